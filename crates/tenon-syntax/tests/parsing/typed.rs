//! Typed nodes find their parts.

use tenon_syntax::ast::{self, AstNode};
use tenon_syntax::{Python, TextRange, TextSize};

use crate::parse;

/// The innermost `N` around the first occurrence of `needle`.
fn find<N: AstNode<Language = Python>>(text: &str, needle: &str) -> N {
    let start = TextSize::try_from(text.find(needle).unwrap()).unwrap();
    ast::covering(&parse(text).syntax(), TextRange::at(start, TextSize::of(needle))).unwrap()
}

fn texts<T: ToString>(parts: impl IntoIterator<Item = T>) -> Vec<String> {
    parts.into_iter().map(|part| part.to_string()).collect()
}

#[test]
fn definitions() {
    let text = "class A(B):\n  @d\n  def f(x, *, y: T = 1, z=2) -> R:\n    'doc'\n    return x";
    let function: ast::FunctionDef = find(text, "y");
    assert_eq!(texts(function.name()), ["f"]);
    assert_eq!(texts(function.decorators().filter_map(|decorator| decorator.value())), ["d"]);
    assert_eq!(texts(function.returns()), ["R"]);
    let params: Vec<_> = function.param_list().unwrap().params().collect();
    assert_eq!(texts(params.iter().filter_map(ast::Param::name)), ["x", "y", "z"]);
    assert_eq!(texts(params.iter().filter_map(ast::Param::annotation)), ["T"]);
    assert_eq!(texts(params.iter().filter_map(ast::Param::default)), ["1", "2"]);
    let statements = function.body().unwrap().statements();
    assert_eq!(
        statements.map(|statement| statement.is_string()).collect::<Vec<_>>(),
        [true, false]
    );
    assert_eq!(texts(find::<ast::ClassDef>(text, "y").arg_list()), ["(B)"]);
}

#[test]
fn imports() {
    let import: ast::ImportFromStmt = find("from ....a . b import (c as d, e)", "e");
    assert_eq!((import.level(), import.module().as_deref()), (4, Some("a.b")));
    assert_eq!(texts(import.aliases().filter_map(|alias| alias.name())), ["c", "e"]);
    assert_eq!(texts(import.aliases().filter_map(|alias| alias.rename())), ["d"]);
}

#[test]
fn assignments_and_calls() {
    let text = "a = b.c = ((f(1, *r, k=2)))";
    let assignment: ast::AssignStmt = find(text, "a");
    assert_eq!(texts(assignment.targets()), ["a", "b.c"]);
    assert_eq!(assignment.value().unwrap().without_parentheses().to_string(), "f(1, *r, k=2)");
    let arguments = find::<ast::CallExpr>(text, "2").arg_list().unwrap();
    assert_eq!(texts(arguments.positional()), ["1", "*r"]);
    assert_eq!(texts(arguments.keywords().filter_map(|keyword| keyword.value())), ["2"]);
}

#[test]
fn branches() {
    let statement: ast::IfStmt = find("if a: b\nelif c:  # note\n  d\nelse:\n  e", "a");
    assert!(statement.body().unwrap().is_inline());
    let elif = statement.elif_clauses().next().unwrap();
    assert_eq!(texts(elif.test()), ["c"]);
    assert!(!elif.body().unwrap().is_inline());
    assert_eq!(texts(statement.else_clause().unwrap().body()), ["e"]);
}

#[test]
fn a_range_past_the_text_covers_nothing() {
    assert_eq!(
        ast::covering::<ast::Module>(&parse("a").syntax(), TextRange::new(0.into(), 2.into())),
        None
    );
}
