//! The symbolic evaluator: values, annotations, obligations and signatures.
//!
//! It knows Python, and no tensor operator by name: those are in the stubs, which it runs like any
//! other code.

/// An interned name, interned once.
macro_rules! name {
    ($text:expr) => {{
        static NAME: std::sync::LazyLock<tenon_db::Name> =
            std::sync::LazyLock::new(|| $text.into());
        *NAME
    }};
}

mod budget;
mod crash;
mod describe;
mod driver;
mod effects;
mod enforcement;
mod entry;
mod eval;
mod invariant;
pub mod migration;
mod natives;
mod refinement;
mod report;
mod state;
mod value;
mod verdict;

pub use enforcement::{Guard, GuardKind, Unit, Use, units};
pub use entry::{Entry, entries, evaluate};
pub use report::*;
