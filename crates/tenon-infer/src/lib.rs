//! The machine's clients: checking, describing, proving, instrumenting and migrating.
//!
//! Each owns its state, and sees the machine only through its public methods.

#[macro_use]
extern crate tenon_hir;

mod clients;
mod crash;
mod describe;
mod driver;
mod entry;
mod instrument;
mod invariant;
pub mod migration;
mod report;
mod scenario;
mod verdict;

pub use entry::{Entry, entries, evaluate};
pub use instrument::{Guard, GuardKind, INITIAL, Unit, Use, units};
pub use report::*;
