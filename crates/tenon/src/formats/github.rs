//! Diagnostics as the workflow commands that GitHub Actions turns into annotations.

use tenon_db::Db;
use tenon_ide::{Diagnostic, Severity};

use super::{show_place, stored_line};
use crate::terminal::{one_line, relative};

pub fn report(db: &dyn Db, diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| command(db, diagnostic)).collect()
}

fn command(db: &dyn Db, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Check | Severity::Hint => "notice",
    };
    let place = diagnostic.place;
    let (start, end) = (place.start(db), place.end(db));
    // A cell's lines are not the file's, and GitHub takes columns only within one line.
    let span = match stored_line(db, place) {
        Some(line) => format!(",line={line}"),
        None if start.line == end.line => {
            format!(",line={},col={},endColumn={}", start.line, start.column, end.column)
        }
        None => format!(",line={},endLine={}", start.line, end.line),
    };
    let file = escape(&relative(place.file.path(db)).to_string_lossy())
        .replace(':', "%3A")
        .replace(',', "%2C");
    // The log shows the message alone, so it repeats the place.
    let mut lines = vec![format!("{}: {}", show_place(db, place), diagnostic.full_message())];
    lines.extend(
        diagnostic
            .related
            .iter()
            .map(|note| format!("{}: {}", show_place(db, note.place), note.message)),
    );
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let message = lines.iter().map(|line| one_line(line)).collect::<Vec<_>>().join("\n");
    format!("::{level} title=Tenon ({}),file={file}{span}::{}\n", diagnostic.code, escape(&message))
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
