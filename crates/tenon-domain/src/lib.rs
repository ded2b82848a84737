//! The abstract domain: symbolic values, the heap, symbols and facts, with their join and widening.
//!
//! It evaluates nothing, and knows of no verdict.

mod context;
pub mod cost;
pub mod state;
pub mod value;

pub use context::Context;
