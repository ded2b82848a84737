//! The machine's clients: checking, describing, proving, instrumenting and migrating.
//!
//! Each owns its state, and sees the machine only through its public methods.

#[macro_use]
extern crate tenon_hir;

mod anchored;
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
mod usage;
mod verdict;

pub use entry::{Entry, entries, evaluate, evaluate_as_recorded, evaluate_as_used};
pub use instrument::{Guard, GuardKind, INITIAL, Unit, Use, units};
pub use report::*;
pub use usage::{Axis, Call, FunctionUse, Given, Options, Uses};
