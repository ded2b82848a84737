//! A file's new text: as a diff, or on disk in the file's own encoding.

use std::fs;

use annotate_snippets::renderer::{
    DEFAULT_ADDITION_STYLE, DEFAULT_EMPHASIS_STYLE, DEFAULT_REMOVAL_STYLE,
};
use similar::TextDiff;
use tenon_db::{Db, Encoding, File, decode, syntax_errors};
use tenon_ide::Place;

use crate::failure::{Failure, Outcome};
use crate::replace::replace;
use crate::terminal::{has_color, paint, show_path};

/// Why a file cannot be changed. What is inferred of half a file is not true of the whole.
pub fn obstacle(db: &dyn Db, file: File) -> Option<Failure> {
    let name = show_path(file.path(db));
    if let Some(error) = file.error(db) {
        return Some(Failure(format!("{name}: {error}")));
    }
    let error = syntax_errors(db, file).first().filter(|_| file.notebook(db).is_none())?;
    let line = Place { file, range: error.range }.start(db).line;
    Some(Failure(format!("{name}:{line}: {}; the file is left as it is", error.message)))
}

/// A unified diff. Without colour it is in the file's encoding, so that `patch -p0` applies it.
pub fn diff(db: &dyn Db, file: File, new_text: &str) -> Outcome<Vec<u8>> {
    let (mark, encoding) = match file.encoding(db) {
        Encoding::Utf8WithBom => ("\u{feff}", Encoding::Utf8),
        encoding => ("", encoding),
    };
    let (old, new) = (format!("{mark}{}", file.text(db)), format!("{mark}{new_text}"));
    let hunks = TextDiff::from_lines(&old, &new).unified_diff().to_string();
    let name = show_path(file.path(db));
    // The tab tells `patch` where a name with spaces ends.
    let end = if name.contains(' ') { "\t" } else { "" };
    let header = paint(DEFAULT_EMPHASIS_STYLE, &format!("--- {name}{end}\n+++ {name}{end}")) + "\n";
    let hunks = if has_color() {
        hunks.lines().map(color).collect::<String>().into_bytes()
    } else {
        encoding
            .encode(&hunks)
            .map_err(|error| Failure(format!("cannot change `{name}`: {error}")))?
    };
    Ok([header.into_bytes(), hunks].concat())
}

fn color(line: &str) -> String {
    let painted = match line.chars().next() {
        Some('+') => paint(DEFAULT_ADDITION_STYLE, line),
        Some('-') => paint(DEFAULT_REMOVAL_STYLE, line),
        _ => line.to_owned(),
    };
    painted + "\n"
}

/// Replaces the file's contents and nothing else about it. On any failure it stays as it was.
pub fn write(db: &dyn Db, file: File, new_text: &str) -> Outcome<()> {
    let path = file.path(db);
    let fail = |cause: &dyn ToString| {
        Failure(format!("cannot write `{}`: {}", show_path(path), cause.to_string()))
    };
    let bytes = file.encoding(db).encode(new_text).map_err(|error| fail(&error))?;
    let now = fs::read(path).map_err(|error| fail(&error))?;
    if !decode(now).is_ok_and(|(text, _)| text == file.text(db)) {
        return Err(fail(&"it has changed since Tenon read it"));
    }
    replace(path, &bytes).map_err(|error| fail(&error))
}
