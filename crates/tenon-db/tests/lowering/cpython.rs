//! Compares the parser and the lowering with CPython's `ast`, on a sample of the standard library.
//!
//! `TENON_TEST_PYTHON` names another interpreter than `python3`. `TENON_TEST_CORPUS` names a folder
//! to compare in full.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tenon_db::lower::lower;
use tenon_syntax::{SyntaxKind as K, SyntaxNode, TextRange};

use crate::printer;

const SCRIPT: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/syntax/compare_with_cpython.py");

#[test]
fn real_code_has_the_structure_that_cpython_gives_it() {
    let corpus = env::var_os("TENON_TEST_CORPUS");
    let mut python = Command::new(env::var_os("TENON_TEST_PYTHON").unwrap_or("python3".into()))
        .args([SCRIPT, if corpus.is_some() { "1" } else { "15" }])
        .args(corpus)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("this test needs Python");
    let mut replies = python.stdin.take().unwrap();
    for line in BufReader::new(python.stdout.take().unwrap()).lines() {
        let text: String = serde_json::from_str(&line.unwrap()).unwrap();
        replies.write_all(format!("{}\n", describe(&text)).as_bytes()).unwrap();
    }
    assert!(python.wait().unwrap().success(), "the differences are listed above");
}

fn describe(text: &str) -> Value {
    let parse = tenon_syntax::parse(text);
    let problem = match parse.errors() {
        [] => (parse.syntax().text() != text)
            .then(|| "the tree does not print back as the text".to_owned()),
        [error, ..] => Some(format!("{error:?}")),
    };
    let (mut nodes, mut field_nodes) = (Vec::new(), Vec::new());
    for node in parse.syntax().descendants() {
        if let Some((kind, range)) = as_in_cpython(&node) {
            let in_field = node.ancestors().any(|outer| outer.kind() == K::FStringField);
            let entry = (u32::from(range.start()), u32::from(range.end()), format!("{kind:?}"));
            if in_field { &mut field_nodes } else { &mut nodes }.push(entry);
        }
    }
    json!({"problem": problem, "nodes": nodes, "field_nodes": field_nodes, "lowered": printer::module(&lower(&parse))})
}

/// The kind and range of the node's counterpart, if it has one.
fn as_in_cpython(node: &SyntaxNode) -> Option<(K, TextRange)> {
    let (kind, range, parent) = (node.kind(), node.text_range(), node.parent()?);
    let first_token = |node: &SyntaxNode| {
        node.children_with_tokens()
            .filter_map(|it| it.into_token())
            .find(|it| !it.kind().is_trivia() && it.kind() != K::Newline)
    };
    let operator = |node| first_token(node).map(|token| token.kind());
    match kind {
        K::ParenExpr | K::ParenPattern | K::KeywordPattern => None,
        K::BoolExpr if parent.kind() == kind && operator(&parent) == operator(node) => None,
        K::GeneratorExpr if operator(node).is_none() => Some((kind, parent.text_range())),
        K::FunctionDef | K::ClassDef => {
            Some((kind, TextRange::new(first_token(node)?.text_range().start(), range.end())))
        }
        K::ElifClause => {
            Some((K::IfStmt, TextRange::new(range.start(), parent.text_range().end())))
        }
        K::CapturePattern => Some((K::AsPattern, range)),
        _ => (kind.is_statement() || kind == K::ExceptClause || kind >= K::NameExpr)
            .then_some((kind, range)),
    }
}
