//! Silencing a diagnostic with a comment on its line.

use tenon_db::{Db, parse};
use tenon_syntax::{SyntaxKind, TextSize};

use crate::diagnostics::Ignores;
use crate::edit::{Layout, TextEdit};
use crate::outline::token_at;
use crate::{Diagnostic, Place};

pub(super) fn silence(db: &dyn Db, diagnostic: &Diagnostic) -> Option<TextEdit> {
    let Place { file, range } = diagnostic.place;
    let (code, text, root) = (diagnostic.code, file.text(db), parse(db, file).syntax());
    let (ignores, layout) = (Ignores::of(db, file), Layout::new(text));
    let on_line = |offset: TextSize| {
        if let Some(end) = ignores.as_ref().and_then(|ignores| ignores.end_of_codes(offset)) {
            return Some(TextEdit::insert(end, format!(", {code}")));
        }
        let line = layout.line(offset);
        let in_string = token_at(&root, line.end())
            .is_some_and(|token| !token.kind().is_trivia() && token.kind() != SyntaxKind::Newline);
        (!in_string && !text[line].ends_with('\\'))
            .then(|| TextEdit::insert(line.end(), format!("  # tenon: ignore[{code}]")))
    };
    on_line(range.start()).or_else(|| on_line(range.end()))
}
