//! Places in files, and the way from the evaluator's sites to them.

use tenon_db::{ColumnUnit, Db, File, line_index, source_map};
use tenon_infer::Site;
use tenon_syntax::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: File,
    pub range: TextRange,
}

/// A position as people count it: from 1, in characters, and in a notebook from the start of the
/// cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub cell: Option<u32>,
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub fn of(db: &dyn Db, site: Site) -> Option<Place> {
        Some(Place { file: site.body.file, range: source_map(db, site.body)?.range(site.expr) })
    }

    /// The statement that holds the site.
    pub fn of_statement(db: &dyn Db, site: Site) -> Option<Place> {
        Some(Place { file: site.body.file, range: source_map(db, site.body)?.statement(site.expr) })
    }

    pub fn text(self, db: &dyn Db) -> &str {
        self.file.text(db).get(std::ops::Range::<usize>::from(self.range)).unwrap_or_default()
    }

    pub fn start(self, db: &dyn Db) -> Location {
        Location::of(db, self.file, self.range.start())
    }

    pub fn end(self, db: &dyn Db) -> Location {
        Location::of(db, self.file, self.range.end())
    }
}

impl Location {
    fn of(db: &dyn Db, file: File, offset: TextSize) -> Location {
        if let Some(error) = file.error(db) {
            return Location { cell: None, line: error.line().unwrap_or(1), column: 1 };
        }
        let position = line_index(db, file).position(offset.into(), ColumnUnit::Character);
        let in_cell = file.notebook(db).map(|notebook| notebook.locate(position.line));
        Location {
            cell: in_cell.map(|found| found.cell + 1),
            line: in_cell.map_or(position.line, |found| found.line) + 1,
            column: in_cell.map_or(0, |found| found.margin) + position.column + 1,
        }
    }
}

/// The start of some code, on one line and short enough for a sentence.
pub(crate) fn excerpt(text: &str, limit: usize) -> String {
    let line = text.split(['\r', '\n']).next().unwrap_or_default().trim_end();
    if line.len() == text.len() && line.chars().nth(limit).is_none() {
        return line.to_owned();
    }
    line.chars().take(limit - 1).chain(['…']).collect()
}
