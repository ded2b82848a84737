//! Extreme input gets an error, on a small stack, and the code after it survives.

use tenon_syntax::SyntaxKind;
use tenon_syntax::limits::{BLOCK_NESTING, ELIF_CHAIN, EXPRESSION_HEIGHT};

use crate::parse;

/// The first error. Parsing, comparing and dropping the tree all happen on a stack of 1 MiB.
fn first_error(text: String) -> Option<String> {
    let work = move || {
        let text = text + "\nimport last\n";
        let tree = parse(&text);
        assert!(tree == tenon_syntax::parse(&text));
        assert_eq!(
            tree.syntax().last_child().map(|node| node.kind()),
            Some(SyntaxKind::ImportStmt)
        );
        tree.errors().first().map(|error| error.message.clone())
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap()
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

fn blocks(depth: usize) -> String {
    (0..depth).map(|level| " ".repeat(level) + "if a:\n").collect::<String>() + &" ".repeat(depth)
}

#[test]
fn deep_nesting() {
    let brackets = [
        ("(", ")"),
        ("[", "]"),
        ("{1: ", "}"),
        ("f(a=", ")"),
        ("a[1:", "]"),
        ("[a for a in ", "]"),
    ];
    let prefixes = ["-", "not ", "lambda: ", "a if a else ", "a ** "].map(|prefix| (prefix, ""));
    for (open, close) in brackets.into_iter().chain(prefixes).chain([("lambda a=", ": 1")]) {
        assert_eq!(first_error(nest(open, "a", close, 200)), None, "{open}");
        let error = first_error(nest(open, "a", close, 50_000));
        assert_eq!(
            error.unwrap(),
            "this expression is nested more than 400 levels deep; split it up",
            "{open}"
        );
    }
    let pattern = format!("match a:\n case {}: pass", nest("[", "a", "]", 50_000));
    assert!(first_error(pattern).unwrap().contains("nested more than 400"));
}

#[test]
fn deep_fstrings() {
    assert_eq!(first_error(nest("f'{", "a", "}'", 150)), None);
    assert!(first_error(nest("f'{", "a", "}'", 50_000)).unwrap().contains("braces"));
    assert!(
        first_error(format!("f'{}'", nest("{a:", "", "}", 50_000))).unwrap().contains("braces")
    );
}

#[test]
fn long_chains() {
    for link in [" + a", ".a", "[a]", " or a"] {
        assert_eq!(first_error(nest("", "a", link, EXPRESSION_HEIGHT - 1)), None);
        let error = first_error(nest("", "a", link, 100_000));
        assert_eq!(
            error.unwrap(),
            "this expression is more than 1000 operations deep; split it up"
        );
    }
    let chains_in_brackets = nest("(", "a", &format!("{})", " + a".repeat(900)), 100);
    assert!(first_error(chains_in_brackets).unwrap().contains("1000 operations"));
}

#[test]
fn wide_code_has_no_limit() {
    for link in [", a", " < a", " = a", "; a", "\na"] {
        assert_eq!(first_error(nest("", "a", link, 100_000)), None);
    }
}

#[test]
fn deep_blocks_and_long_elif_chains() {
    assert_eq!(first_error(blocks(BLOCK_NESTING) + &nest("f(", "a", ")", 399)), None);
    assert_eq!(
        first_error(blocks(2000) + "a").unwrap(),
        "this block is nested more than 100 levels deep"
    );
    let chain = |length| nest("", "if a: a", "\nelif a:\n a", length);
    assert_eq!(first_error(chain(ELIF_CHAIN)), None);
    assert_eq!(
        first_error(chain(50_000)).unwrap(),
        "this chain has more than 1000 `elif`s; split it up"
    );
}

/// Each of these would take minutes if recovery went back over the text for every repeat.
#[test]
fn repeated_mistakes() {
    for piece in [
        "(",
        ")",
        "(]",
        "(\n",
        "f'{a\n",
        "f'{(",
        "\\'''\n",
        "'",
        "@a\n",
        "try:\n",
        "a = (\n\n",
        "if (a,\n ",
        "; ",
    ] {
        assert!(first_error(piece.repeat(50_001)).is_some(), "{piece}");
    }
    assert!(first_error(format!("def f({}", "a=(, ".repeat(50_000))).is_some());
    assert!(first_error(format!("a = (\n{}", "\n".repeat(200_000))).is_some());
}
