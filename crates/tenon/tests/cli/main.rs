//! The command line, tested through the real binary.

mod annotate;
mod check;
mod explain;
mod files;
mod flags;
mod folder;
mod formats;
mod generated;
mod instrument;
mod invariants;
#[cfg(target_os = "linux")]
mod limits;
mod migrate;
mod python;
mod record;
mod recording;
mod run;
mod scenarios;
mod settings;
mod shapes;
mod stubs;
mod with_torch;
