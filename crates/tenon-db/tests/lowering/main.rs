//! Tests of lowering, and of the parser as seen through it.

mod bodies;
mod cpython;
mod edits;
mod index;
mod printer;
mod recovery;
mod unparse;

use tenon_db::hir::{Body, BodyKey};
use tenon_db::lower::Lowered;

const GRAMMAR: &str = include_str!("../../../../tests/fixtures/syntax/grammar.py");
const MODEL: &str = include_str!("../../../../tests/fixtures/syntax/model.py");

fn lower(text: &str) -> Lowered {
    tenon_db::lower::lower(&tenon_syntax::parse(text))
}

fn body<'a>(lowered: &'a Lowered, key: &str) -> &'a Body {
    &lowered.bodies[&BodyKey::from(key)]
}

/// The lowered program, as Python.
fn printed(text: &str) -> String {
    printer::module(&lower(text)).trim_end().to_owned()
}
