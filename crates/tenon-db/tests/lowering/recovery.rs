//! What half-typed code lowers to. `...` stands for a missing expression.

use crate::{body, lower, printed};

#[test]
fn a_broken_value_keeps_its_statement() {
    assert_eq!(printed("self.fc = nn.Linear(3,\ny = 1"), "self.fc = ...\ny = 1");
    assert_eq!(
        printed("x: = 1\nx += y.\nreturn x.\nraise E("),
        "x: ... = 1\nx += ...\nreturn ...\nraise ..."
    );
}

#[test]
fn a_broken_statement_names_what_it_may_change() {
    assert_eq!(printed("a, b.c d = f(k=1)"), "<broken>(a, b, d)");
    assert_eq!(
        printed("items.append(x, k=\nprint(y.\nz."),
        "<broken>(items)\n<broken>()\n<broken>()"
    );
    assert_eq!(printed("from m import a, b as"), "<broken>(a, b)");
}

#[test]
fn a_broken_header_keeps_its_block() {
    assert_eq!(printed("if x.:\n  a\nelse\n  b"), "if ...:\n    a\nelse:\n    b");
    assert_eq!(printed("for i in\n  a"), "for i in ...:\n    a");
    assert_eq!(printed("with f(x.) as g, h:\n  a"), "with ... as g, h:\n    a");
    assert_eq!(printed("whil x:\n  a"), "if ...:\n    <broken>()\n    a");
    assert_eq!(printed("match x:\n  case [:\n    a"), "match x:\n    case 1j:\n        a");
    assert_eq!(printed("class A(B\n  a"), "class A(...):\n    a");
}

#[test]
fn a_broken_signature_accepts_any_call() {
    assert_eq!(
        printed("def f(a: T, b: , c):\n  a"),
        "def f(a: T, b=..., c, *<args>, **<kwargs>):\n    a"
    );
    assert_eq!(printed("def f(a, *, b\n  a"), "def f(a, *<args>, b, **<kwargs>):\n    a");
    assert_eq!(printed("def f(a):"), "def f(a):\n    return ...");
    assert_eq!(printed("def (a):\n  a"), "<broken>()");
}

#[test]
fn a_broken_yield_still_makes_a_generator() {
    assert!(body(&lower("def f():\n  yield x."), "f").is_generator);
}
