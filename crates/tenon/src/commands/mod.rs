//! The subcommands. Each has its `Arguments` and a `run`.

pub mod annotate;
pub mod check;
pub mod clear;
pub mod completions;
pub mod explain;
pub mod instrument;
pub mod migrate;
pub mod run;
pub mod server;
pub mod shapes;
