//! The symbolic evaluator.

mod report;

pub use report::*;
