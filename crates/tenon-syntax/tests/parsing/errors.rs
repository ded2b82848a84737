//! The place and wording of errors.

use crate::parse;

const MISTAKES: &[&str] = &[
    "x = (1, 2\ny = 3",
    "x = f(a[1)",
    "x = 1)",
    "x = 'abc\ny = 1",
    "x = '''abc\ny = 1",
    "x = f'{a'\ny = 1",
    "x = f'a}'",
    "x = f'{}'",
    "x = f'{a!x}'",
    "x = 'a' b'b'",
    "x = 'a' t'b'",
    "x = 017",
    "x = 1 ? 2",
    "x = a\u{a0}+ b",
    "x = 1 \\ 2",
    "x = \0",
    "x = a +  # comment",
    "x = a.",
    "x = a if b",
    "x = [1 2]",
    "x = (*a)",
    "x = [*a for a in b]",
    "print 'a'",
    "a, f() = 1",
    "a, b += 1",
    "del 1",
    "for f() in a: pass",
    "f(a=1, b)",
    "f(a for a in b, 1)",
    "from a import",
    "import a as",
    "a;;",
    "if a\n  b",
    "if a = 1:\n  b",
    "if a:\nb",
    "else:\n  b",
    "fi a:\n  b",
    "try:\n  a\nb",
    "@a\nb",
    "def (a): pass",
    "def f: pass",
    "def f(a=1, b): pass",
    "def f(**a, b): pass",
    "def f(*a, *b): pass",
    "def f(*): pass",
    "match a:\n  b",
    "match a:\n  case +1: pass",
    "a()\n  b\n  c\nd",
    "if a:\n    b\n  c",
    "if a:\n\tb\n        c",
];

#[test]
fn each_mistake_gets_one_error_at_its_cause() {
    let describe = |text: &&str| {
        let parse = parse(text);
        let [error] = parse.errors() else { panic!("{text:?} gives {:?}", parse.errors()) };
        let (before, after) =
            (&text[..error.range.start().into()], &text[error.range.end().into()..]);
        let marked = format!("{before}«{}»{after}", &text[error.range]);
        format!(
            "{:<32}{}\n",
            marked.replace('\n', "⏎").replace('\t', "⇥").replace('\0', "␀"),
            error.message
        )
    };
    insta::assert_snapshot!(MISTAKES.iter().map(describe).collect::<String>());
}
