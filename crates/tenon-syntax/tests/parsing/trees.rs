//! The trees of valid programs.

use tenon_syntax::{SyntaxKind, View, mentions};

use crate::{GRAMMAR, MODEL, parse};

/// Writes a node as `Kind[children]`, with each statement and clause on its own line.
fn outline(node: View<'_>, depth: usize) -> String {
    if !node.is_node() {
        return node.text().to_owned();
    }
    let kind = node.kind();
    let starts_line =
        kind.is_statement() || (SyntaxKind::ElifClause..=SyntaxKind::CaseClause).contains(&kind);
    let children = node.children().filter(|child| child.kind() != SyntaxKind::Newline);
    let inner: Vec<_> =
        children.map(|child| outline(child, depth + usize::from(starts_line))).collect();
    let inner = inner.join(" ").replace(" \n", "\n");
    match kind {
        SyntaxKind::NameExpr | SyntaxKind::LiteralExpr => inner,
        _ if starts_line => format!("\n{}{kind:?}<{inner}>", "  ".repeat(depth)),
        _ => format!("{kind:?}<{inner}>"),
    }
}

#[track_caller]
fn valid(text: &str) -> String {
    let parse = parse(text);
    assert_eq!(parse.errors(), [], "in {text:?}");
    outline(parse.view(), 0)
}

#[test]
fn the_whole_grammar() {
    insta::assert_snapshot!(valid(GRAMMAR));
}

#[test]
fn trivia_stays_outside_the_nodes_that_it_borders() {
    insta::assert_snapshot!(format!(
        "{:#?}",
        parse("# a\nif x:  # b\n\n  f( 1 )  # c\n# d\n").syntax()
    ));
}

#[test]
fn line_endings_tabs_and_a_byte_order_mark_change_no_structure() {
    let expected = valid(MODEL);
    for ending in ["\r\n", "\r"] {
        assert_eq!(valid(&MODEL.replace('\n', ending)).replace(ending, "\n"), expected);
    }
    assert_eq!(valid(&MODEL.replace("    ", "\t")).replace('\t', "    "), expected);
    assert_eq!(valid(&format!("\u{feff}{MODEL}")), expected);
    assert_eq!(valid(&MODEL.replace("\ndef", "\n  \x0cdef")), expected);
    assert_eq!(valid(MODEL.trim_end()), expected);
}

#[test]
fn odd_but_valid_spellings() {
    let same = |odd: &str, plain: &str| assert_eq!(valid(odd), valid(plain));
    same("x = 1if y else 2", "x = 1 if y else 2");
    same("x = [0x1for y]", "x = [0x1f or y]");
    same("1..real", "1. .real");
    same("if x:\n\\\n  a\n  b", "if x:\n  a\n  b");
    same("if x:\n  a\n  \\\nb", "if x:\n  a\n  b");
    same("if x:\n  a = (1 +\n2)\n  b", "if x:\n  a = (1 + 2)\n  b");
    same("x = 1 \\\r\n + 2", "x = 1 + 2");
    same("\n \n# only a comment", "");
    assert_eq!(valid("größe = 变量.π"), "Module<\nAssignStmt<größe = AttributeExpr<变量 . π>>>");
}

#[test]
fn a_word_is_mentioned_only_whole() {
    assert!(mentions("import torch.nn", "torch"));
    assert!(mentions("torchvision, torch", "torch"));
    assert!(mentions("\u{feff}größe=1", "größe"));
    for text in ["torchvision", "_torch", "torch2", "étorch", "torchtorch", ""] {
        assert!(!mentions(text, "torch"), "{text}");
    }
    assert!(!mentions("a b", ""));
}
