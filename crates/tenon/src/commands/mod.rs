//! The subcommands. Each has its `Arguments` and a `run`.

pub mod annotate;
pub mod check;
pub mod completions;
pub mod explain;
pub mod server;
pub mod shapes;
