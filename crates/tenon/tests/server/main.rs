//! The language server, driven as an editor drives it: the real binary, over its standard streams.

mod actions;
mod client;
mod diagnostics;
mod editing;
mod endurance;
mod hints;
mod hover;
mod lifecycle;
mod notebooks;
mod programs;
mod project;
mod recording;
mod settings;
mod text;
mod uses;
mod workspace;
