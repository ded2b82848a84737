//! The machine: an abstract interpreter for Python over symbolic values.
//!
//! It knows Python, and no library by name: those are in the stubs, which it runs like any other
//! code. It tells a [`Client`] what happens, and does not know who is listening.

#[macro_use]
extern crate tenon_hir;

pub mod budget;
mod client;
mod entry;
mod eval;
mod fault;
mod fuel;
mod machine;
mod mistake;
mod natives;
mod obligation;
mod policy;
pub mod refinement;
mod rollback;
mod scenario;
mod store;
mod watch;

pub use client::{Client, Pass, Role, Test};
pub use eval::{Args, Raised};
pub use fault::{Fault, FaultKind, caught, quote, subject};
pub use fuel::Fuel;
pub use machine::{Activation, Eval, FrameKind, Machine, Operands, Stop};
pub use mistake::Mistake;
pub use obligation::{Applied, Failure, Message, Obligation, Violation};
pub use policy::{Loops, Policy};
pub use rollback::{Checkpoint, Mark};
pub use scenario::{Consulted, Pick, Premise, Scenario, Switches};
pub use store::Reach;
