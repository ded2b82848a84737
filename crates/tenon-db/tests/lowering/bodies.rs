//! What valid programs lower to.

use tenon_db::hir::{BodyKey, Expr, ExprId};

use crate::{GRAMMAR, MODEL, body, lower, printed};

#[test]
fn the_whole_grammar() {
    insta::assert_snapshot!(printed(GRAMMAR));
}

#[test]
fn keys_are_dotted_paths_and_count_redefinitions() {
    let lowered = lower(
        "class A:\n  def f(): pass\n  if a:\n    def f():\n      def g(): pass\ndef f(): lambda: 1",
    );
    let mut keys: Vec<_> = lowered.bodies.keys().map(|key| key.as_str()).collect();
    keys.sort_unstable();
    assert_eq!(keys, ["", "A", "A.f", "A.f#2", "A.f#2.g", "f"]);
}

#[test]
fn an_edit_changes_only_its_own_body() {
    let before = lower(MODEL);
    let changed = |text: String| {
        let after = lower(&text).bodies;
        before
            .bodies
            .iter()
            .filter(|(key, body)| after[key] != **body)
            .map(|(key, _)| key.as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(changed(MODEL.replace("x * scale", "x * scale * 2")), ["Net.forward"]);
    assert_eq!(changed(MODEL.replace("width: int = 16", "width: int = 32")), ["Net"]);
    let cosmetic =
        MODEL.replace("x * scale", "(x  * (scale))  # note\n").replace("Runs", "Applies");
    assert_eq!(changed(cosmetic.replace('\n', "\r\n")), [""; 0]);
}

#[test]
fn the_source_map_gives_expressions_and_their_statements() {
    let text = "@d\ndef f(p):\n  if (é + 1):\n    return\n  elif a: raise\n  g((b, c))";
    let lowered = lower(text);
    let places = |key: &str| {
        let map = &lowered.maps[&BodyKey::from(key)];
        let ids = (0..body(&lowered, key).exprs.len() as u32).map(ExprId);
        ids.map(|id| (&text[map.range(id)], text[map.statement(id)].lines().next().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(places(""), [("d", "@d"), ("f", "@d"), ("p", "@d")]);
    let (test, call) = ("if (é + 1):", "g((b, c))");
    let branches =
        [("é", test), ("1", test), ("é + 1", test), ("return", "return"), ("a", "elif a: raise")];
    let rest =
        [("raise", "raise"), ("g", call), ("b", call), ("c", call), ("(b, c)", call), (call, call)];
    assert_eq!(places("f"), [&branches[..], &rest].concat());
}

#[test]
fn declarations_and_generators() {
    let lowered = lower(
        "def f():\n  global a, b\n  if c:\n    nonlocal d; global a\n  lambda: (yield)\n  def g(): yield",
    );
    let f = body(&lowered, "f");
    assert_eq!((&*f.globals, &*f.nonlocals), (&["a".into(), "b".into()][..], &["d".into()][..]));
    assert!(!f.is_generator && body(&lowered, "f.g").is_generator);
}

#[track_caller]
fn lowers_to(text: &str, expected: Expr) {
    assert_eq!(body(&lower(&format!("_ = {text}")), "").exprs.last(), Some(&expected));
}

#[test]
fn numbers() {
    lowers_to("0X_fF", Expr::Int(255));
    lowers_to("0b1_1", Expr::Int(3));
    lowers_to("0_0", Expr::Int(0));
    lowers_to("9_223_372_036_854_775_807", Expr::Int(i64::MAX));
    lowers_to("9223372036854775808", Expr::BigInt);
    lowers_to("01_0.e-1", Expr::Float(1.0_f64.to_bits()));
    lowers_to("1e3J", Expr::Imaginary("1e3J".into()));
}

#[test]
fn strings() {
    lowers_to(
        r#"'\x41\101\u00e9\U0001F600\q\é\n' R"\n" f'{{\}}' u''"#,
        Expr::Str("AAé😀\\q\\é\n\\n{\\}".into()),
    );
    lowers_to("'''a\r\nb\\\r\nc\rd''' r'\\\r\n'", Expr::Str("a\nbc\nd\\\n".into()));
    lowers_to("Rb'a' b'b'", Expr::Bytes);
    assert_eq!(printed(r"_ = 'a\N{BULLET}b', '\ud800'"), r#"_ = (f"a{...}", f"{...}")"#);
}

#[test]
fn names_are_normalised() {
    lowers_to("ﬁµ", Expr::Name("fi\u{3bc}".into()));
}

#[test]
fn the_deepest_programs_fit_a_small_stack() {
    let work = || {
        let blocks: String =
            (0..99).map(|depth| format!("{}def f():\n", " ".repeat(depth))).collect();
        let indent = " ".repeat(99);
        let elifs = format!("{indent}if a: a\n{}", format!("{indent}elif a: a\n").repeat(2000));
        let chain = |link: &str, length| format!("a{}", link.repeat(length));
        let nested =
            format!("{}{}{}", "[a for a in ".repeat(390), chain(".a", 200), "]".repeat(390));
        for (deep, fits) in [
            (chain(" + a", 999), true),
            (chain(".a", 999), true),
            (nested, true),
            (chain("()", 9999), false),
        ] {
            let text = format!("{blocks}{elifs}{indent}x = {deep}");
            assert!(lower(&text) == lower(&text));
            assert!(printed(&text).ends_with(&format!("x = {}", if fits { &deep } else { "..." })));
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}
