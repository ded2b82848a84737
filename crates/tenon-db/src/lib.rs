//! Files, settings, environments, imports and lowered bodies.

pub mod hir;
pub mod lower;
