//! No edit makes the parser or the lowering panic or lose text.

use fastrand::Rng;
use tenon_db::hir::ExprId;
use tenon_db::lower::lower;
use tenon_syntax::SyntaxKind;

use crate::{GRAMMAR, MODEL, printer};

const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "'", "\"", "\"\"\"", "f\"", "rf'{", "\\", "\\N{", "\\x", "\n",
    "\r", "\n    ", "\t", " ", "#", ":", ",", ";", "=", "*", "/", ".", "!", "@", "é", "\u{feff}",
    "\0", "0", " if ", " else ", " for ", " as ", "def ", "lambda ", "async ", "case ", "yield ",
];

fn edit(text: &mut String, rng: &mut Rng) {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + rng.usize(..12));
    let piece = PIECES[rng.usize(..PIECES.len())];
    match rng.u8(..20) {
        0 => text.truncate(start),
        1..7 => text.replace_range(start..end, ""),
        7..10 => text.replace_range(start..end, piece),
        _ => text.insert_str(start, piece),
    }
}

/// Says whether the text has an error.
fn check(text: &str) -> bool {
    let parse = tenon_syntax::parse(text);
    assert!(parse.syntax().text() == text);
    assert!(
        parse
            .errors()
            .iter()
            .all(|error| text.get(std::ops::Range::<usize>::from(error.range)).is_some())
    );
    assert!(parse.errors().is_sorted_by_key(|error| error.range.start()));
    let mut kinds = parse.syntax().descendants().map(|node| node.kind());
    assert!(
        !parse.errors().is_empty()
            || !kinds.any(|kind| matches!(kind, SyntaxKind::BrokenStmt | SyntaxKind::ErrorExpr))
    );
    let lowered = lower(&parse);
    printer::module(&lowered);
    for (key, body) in &lowered.bodies {
        for id in (0..body.exprs.len() as u32).map(ExprId) {
            let map = &lowered.maps[key];
            assert!(
                map.statement(id).contains_range(map.range(id))
                    && text.len() >= map.statement(id).end().into()
            );
        }
    }
    !parse.errors().is_empty()
}

#[test]
fn random_edits() {
    let rounds = std::env::var("TENON_TEST_EDITS").map_or(3000, |rounds| rounds.parse().unwrap());
    let mut broken = 0;
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let mut text = if rng.bool() { GRAMMAR } else { MODEL }.to_owned();
        for _ in 0..rng.usize(1..30) {
            edit(&mut text, &mut rng);
        }
        let outcome = std::panic::catch_unwind(|| check(&text));
        broken += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed} gives {text:?}")));
    }
    assert!(broken > rounds / 2, "the edits are too mild to test recovery");
}
