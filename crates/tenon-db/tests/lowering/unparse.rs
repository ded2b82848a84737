//! Expressions print with the parentheses that they need and no others.

use crate::printed;

#[test]
fn needed_parentheses_stay() {
    for text in [
        "(a + b) * c - (d - e) // (f * g)",
        "(a ** b) ** c ** -d + (-a) ** b + -(a * b)",
        "(a < b) == (not c) and (d or e) and not (f and g)",
        "(a if b else c) if (lambda: d) else lambda e, /, *, f=1: (g := 1)",
        "(a + b).c[1:, ::2, ...](*d or e, f=(1,), **g)[(),]",
        "(1).real + 1.0.real + 1e999 + 1e-7",
        "(await a)(b) + await (c + d) + (yield)",
        "sum(a for a, b in (c if d else e) if (f := a))",
        "[*(a or b), {**(c or d), 1: {2}}]",
        r#"f"{{{a['b']}}} { {1: 2}} {(lambda: 1)}" + "it's \"\\\n\x00\u202eé""#,
    ] {
        assert_eq!(printed(text), text);
    }
}

#[test]
fn other_parentheses_go() {
    assert_eq!(printed("((a * b) + (c ** (d ** e))) - (-(f))"), "a * b + c ** d ** e - -f");
    assert_eq!(
        printed("(not (a < b)) or ((c.d)[(1, 2)])((e for e in (f)))"),
        "not a < b or c.d[1, 2](e for e in f)"
    );
}
