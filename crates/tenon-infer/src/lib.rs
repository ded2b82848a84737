//! The symbolic evaluator.
