//! The heap as the machine uses it, and sequences whose items are made on demand.

mod context;
mod items;
mod memory;
mod template;

pub(crate) use items::Knowledge;
pub use memory::Reach;
