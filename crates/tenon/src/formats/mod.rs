//! The forms in which diagnostics are printed.

pub mod github;
pub mod json;
pub mod migration;
pub mod sarif;
pub mod text;

use clap::ValueEnum;
use serde::Serialize;
use tenon_db::{Db, line_index};
use tenon_ide::{Location, Place, Severity};

use crate::terminal::show_path;
use tenon_ide::Checked;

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
    pub unfollowed: u32,
    pub checks: usize,
    pub errors: usize,
    pub warnings: usize,
    #[serde(flatten)]
    pub surroundings: Surroundings,
}

/// Where imports were looked for, and which were not found.
#[derive(Serialize)]
pub struct Surroundings {
    /// The folder of the first file's environment.
    pub environment: Option<String>,
    /// Top-level modules, sorted.
    pub unresolved: Vec<String>,
}

impl Summary {
    pub fn of(
        files: usize,
        Checked { diagnostics, proved, unfollowed }: &Checked,
        surroundings: Surroundings,
    ) -> Summary {
        let count = |severity| {
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
        };
        let [checks, errors, warnings] =
            [Severity::Check, Severity::Error, Severity::Warning].map(count);
        Summary {
            files,
            proved: *proved,
            unfollowed: *unfollowed,
            checks,
            errors,
            warnings,
            surroundings,
        }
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

/// For a place in a notebook, the line of its JSON, from 1.
fn stored_line(db: &dyn Db, place: Place) -> Option<u32> {
    let notebook = place.file.notebook(db)?;
    let line = line_index(db, place.file).line(place.range.start().into());
    Some(notebook.locate(line).stored_line + 1)
}
