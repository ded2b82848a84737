//! Tests of the database on real folders.

mod data;
mod encodings;
mod environments;
mod files;
mod fixture;
mod graph;
mod imports;
mod lines;
mod notebooks;
mod settings;
