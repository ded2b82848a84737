//! Diagnostics for programs.

use serde_json::{Value, json};
use tenon_db::{Db, File};
use tenon_ide::{Diagnostic, Location, Note, Place};

use super::Summary;

pub fn report(db: &dyn Db, diagnostics: &[Diagnostic], summary: &Summary) -> String {
    let diagnostics: Value = diagnostics.iter().map(|it| diagnostic(db, it)).collect();
    format!("{}\n", json!({"diagnostics": diagnostics, "summary": summary}))
}

fn diagnostic(db: &dyn Db, diagnostic: &Diagnostic) -> Value {
    let note = |note: &Note| spanned(db, note.place, json!({"message": note.message}));
    let mut fields = json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "related": diagnostic.related.iter().map(note).collect::<Value>(),
        "help": diagnostic.help,
    });
    if let Some(check) = &diagnostic.check {
        fields["assertion"] = json!(diagnostic.shown_assertion());
        fields["reason"] = json!(check.reason);
    }
    if let Some(range) = diagnostic.unnecessary {
        fields["unnecessary"] = spanned(db, Place { range, ..diagnostic.place }, json!({}));
    }
    spanned(db, diagnostic.place, fields)
}

pub fn spanned(db: &dyn Db, place: Place, mut fields: Value) -> Value {
    let (start, end) = (place.start(db), place.end(db));
    fields["column"] = json!(start.column);
    fields["end_line"] = json!(end.line);
    fields["end_column"] = json!(end.column);
    located(db, place.file, start, fields)
}

/// Adds `path`, `line` and, in a notebook, `cell` to an object.
pub fn located(db: &dyn Db, file: File, location: Location, mut fields: Value) -> Value {
    fields["path"] = json!(file.path(db).to_string_lossy());
    fields["line"] = json!(location.line);
    if let Some(cell) = location.cell {
        fields["cell"] = json!(cell);
    }
    fields
}
