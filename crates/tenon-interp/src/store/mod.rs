//! The heap as the machine uses it, and sequences whose items are made on demand.

mod context;
mod effects;
mod havoc;
mod items;
mod memory;
mod template;
pub(crate) mod universal;

pub use havoc::Reach;
pub(crate) use items::Knowledge;
