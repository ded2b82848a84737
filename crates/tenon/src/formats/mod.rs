//! The forms in which diagnostics are printed.

pub mod github;
pub mod json;
pub mod migration;
pub mod sarif;
pub mod text;

use clap::ValueEnum;
use serde::Serialize;
use tenon_db::Db;
use tenon_ide::{Diagnostic, Location, Place, Severity};

use crate::terminal::show_path;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

#[derive(Serialize)]
pub struct Summary {
    pub files: usize,
    pub proved: u32,
    pub checks: usize,
    pub errors: usize,
    pub warnings: usize,
}

impl Summary {
    pub fn of(files: usize, proved: u32, diagnostics: &[Diagnostic]) -> Summary {
        let count = |severity| {
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
        };
        let [checks, errors, warnings] =
            [Severity::Check, Severity::Error, Severity::Warning].map(count);
        Summary { files, proved, checks, errors, warnings }
    }
}

/// `net.py`, or `train.ipynb:cell 3`.
fn show_source(db: &dyn Db, place: Place) -> String {
    let cell = place.start(db).cell.map(|cell| format!(":cell {cell}")).unwrap_or_default();
    show_path(place.file.path(db)) + &cell
}

/// `net.py:17:20`.
fn show_place(db: &dyn Db, place: Place) -> String {
    let Location { line, column, .. } = place.start(db);
    format!("{}:{line}:{column}", show_source(db, place))
}
