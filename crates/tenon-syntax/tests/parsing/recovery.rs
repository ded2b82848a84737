//! A half-typed line spoils only itself.

use tenon_syntax::{SyntaxKind as K, SyntaxNode};

use crate::{MODEL, parse};

/// The line, the enclosing definitions and the text of each statement that has no block.
fn simple_statements(text: &str) -> Vec<(usize, usize, String)> {
    let is_simple = |node: &SyntaxNode| (K::ExprStmt..=K::TypeAliasStmt).contains(&node.kind());
    let describe = |node: SyntaxNode| {
        let line = text[..node.text_range().start().into()].matches('\n').count();
        let blocks = node.ancestors().filter(|outer| outer.kind() == K::Block).count();
        (line, blocks, node.to_string())
    };
    parse(text).syntax().descendants().filter(is_simple).map(describe).collect()
}

#[test]
fn every_prefix_of_every_line_leaves_the_other_statements_in_place() {
    let lines: Vec<_> = MODEL.lines().collect();
    let whole = simple_statements(MODEL);
    let mut failures = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        let touches = |(first, _, text): &&(usize, usize, String)| {
            (*first..*first + text.lines().count()).contains(&number)
        };
        // Once the quotes of a long string are gone, nothing marks its lines as text.
        let shortest = if line.trim() == "\"\"\"" {
            line.len()
        } else {
            line.len() - line.trim_start().len() + 1
        };
        for end in shortest..line.len() {
            let mut edited = lines.clone();
            edited[number] = &line[..end];
            let found = simple_statements(&edited.join("\n"));
            let lost =
                whole.iter().filter(|statement| !touches(statement)).find(|it| !found.contains(it));
            failures.extend(lost.map(|lost| format!("{:?} loses {lost:?}", edited[number])));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[track_caller]
fn survivors(text: &str) -> Vec<String> {
    assert_eq!(parse(text).errors().len(), 1, "{:?}", parse(text).errors());
    simple_statements(text)
        .into_iter()
        .map(|(_, blocks, text)| format!("{blocks} {text}"))
        .collect()
}

#[test]
fn an_unclosed_bracket_keeps_its_deeper_lines() {
    assert_eq!(
        survivors("x = f(\n  a,\n  g(b,\n)\ny = 1"),
        ["0 x = f(\n  a,\n  g(b,\n)", "0 y = 1"]
    );
    assert_eq!(survivors("f(a,\n  b=1,\n\ny = 1"), ["0 y = 1"]);
    assert_eq!(survivors("def f(\n  a,\n  b:\n  y = 1"), ["1 y = 1"]);
}

#[test]
fn an_unclosed_bracket_does_not_pair_across_a_statement() {
    let parse = parse("x = (\nreturn 1\n)");
    assert!(parse.syntax().children().any(|node| node.kind() == K::ReturnStmt));
}

#[test]
fn a_line_at_the_wrong_depth_stays_in_its_function() {
    for indent in ["", "  ", "      "] {
        assert_eq!(
            survivors(&format!("def f():\n    a = 1\n{indent}b = 2\n    c = 3")),
            ["1 a = 1", "1 b = 2", "1 c = 3"]
        );
    }
}

#[test]
fn new_triple_quotes_do_not_pair_with_the_next_docstring() {
    let text = "def f():\n  \"\"\"Adds\n  a = 1\ndef g():\n  \"\"\"Done.\"\"\"\n  b = 2";
    assert_eq!(survivors(text), ["1 a = 1", "1 \"\"\"Done.\"\"\"", "1 b = 2"]);
}

#[test]
fn a_statement_after_a_semicolon_survives() {
    assert_eq!(survivors("a = 1; b c; d = 2"), ["0 a = 1", "0 d = 2"]);
}
