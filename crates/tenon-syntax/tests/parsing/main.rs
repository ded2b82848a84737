//! Tests of the parser. The comparison with CPython is among the tests of lowering, in `tenon-db`.

mod errors;
mod limits;
mod recovery;
mod trees;
mod typed;

use tenon_syntax::{Parse, SyntaxKind};

const GRAMMAR: &str = include_str!("../../../../tests/fixtures/syntax/grammar.py");
const MODEL: &str = include_str!("../../../../tests/fixtures/syntax/model.py");

/// Parses, and checks what must hold for any text.
#[track_caller]
fn parse(text: &str) -> Parse {
    let parse = tenon_syntax::parse(text);
    assert!(parse.syntax().text() == text, "the tree lost part of {text:?}");
    for error in parse.errors() {
        assert!(
            text.get(std::ops::Range::<usize>::from(error.range)).is_some(),
            "{error:?} in {text:?}"
        );
    }
    assert!(
        parse.errors().is_sorted_by_key(|error| error.range.start()),
        "{:?} in {text:?}",
        parse.errors()
    );
    let mut kinds = parse.syntax().descendants().map(|node| node.kind());
    let is_spoiled =
        kinds.any(|kind| matches!(kind, SyntaxKind::BrokenStmt | SyntaxKind::ErrorExpr));
    assert!(!is_spoiled || !parse.errors().is_empty(), "no error explains the tree of {text:?}");
    parse
}
