//! Diagnostics in SARIF 2.1.0, for code scanning.

use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};
use tenon_db::Db;
use tenon_ide::{Code, Diagnostic, Note, Place, Severity};

use super::stored_line;
use crate::terminal::relative;

pub fn report(db: &dyn Db, diagnostics: &[Diagnostic]) -> String {
    let driver = json!({
        "name": "Tenon",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Code::ALL.iter().map(|&code| rule(code)).collect::<Value>(),
    });
    let results: Value = diagnostics.iter().map(|diagnostic| result(db, diagnostic)).collect();
    let run =
        json!({"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results});
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    format!("{:#}\n", json!({"$schema": schema, "version": "2.1.0", "runs": [run]}))
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Check | Severity::Hint => "note",
    }
}

fn rule(code: Code) -> Value {
    let about = code.about();
    json!({
        "id": about.name,
        "shortDescription": {"text": about.summary},
        "fullDescription": {"text": about.explanation.replace('\n', " ")},
        "help": {"text": about.explanation, "markdown": code.explain()},
        "defaultConfiguration": {"level": level(about.severity)},
    })
}

fn result(db: &dyn Db, diagnostic: &Diagnostic) -> Value {
    let related = |(id, note): (usize, &Note)| json!({"id": id, "physicalLocation": location(db, note.place), "message": message(db, note.place, &note.message)});
    let text = [vec![diagnostic.full_message()], diagnostic.help.clone()].concat().join("; ");
    json!({
        "ruleId": diagnostic.code.name(),
        "level": level(diagnostic.severity),
        "message": message(db, diagnostic.place, &text),
        "locations": [{"physicalLocation": location(db, diagnostic.place)}],
        "relatedLocations": diagnostic.related.iter().enumerate().map(related).collect::<Value>(),
    })
}

fn message(db: &dyn Db, place: Place, text: &str) -> Value {
    let start = place.start(db);
    let cell =
        start.cell.map(|cell| format!("cell {cell}, line {}: ", start.line)).unwrap_or_default();
    // Braces would be placeholders, and `](` the middle of a link.
    json!({"text": cell + &text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

/// A region counts the file's own lines. For a place in a cell it is the line of the notebook's
/// JSON.
fn location(db: &dyn Db, place: Place) -> Value {
    let (start, end) = (place.start(db), place.end(db));
    let region = match stored_line(db, place) {
        Some(line) => json!({"startLine": line}),
        None => json!({
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        }),
    };
    json!({"artifactLocation": {"uri": uri(place.file.path(db))}, "region": region})
}

fn uri(path: &Path) -> String {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = relative(path);
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let encoded = percent_encode(text.trim_start_matches('/').as_bytes(), RESERVED);
    if path.is_relative() { encoded.to_string() } else { format!("file:///{encoded}") }
}
