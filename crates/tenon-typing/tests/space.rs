//! The answers about small terms.

use tenon_db::hir::{BodyKey, Stmt};
use tenon_db::lower::lower;
use tenon_typing::{Program, Space, Type};

/// The benchmarks of chapter 3 of Mahmoud's *Theory and Applications for Gradual Type Migration*.
const TERMS: [(&str, &str); 12] = [
    ("lambda x: x(succ(x))", "yes yes yes yes; x: Any"),
    ("lambda x: x(succ(x(True)))", "no yes yes yes; x: Callable[[Any], int]"),
    ("lambda x: plus(x(4), x(True))", "no yes yes yes; x: Callable[[Any], int]"),
    ("(lambda x: x)(4)", "no yes yes yes; x: int"),
    ("succ((lambda y: y)((lambda x: x)(True)))", "no no yes yes; y: int, x: Any"),
    ("lambda x: x", "no no no yes; x: int"),
    (
        "lambda x: lambda y: y(x)(x)",
        "no no no yes; x: int, y: Callable[[int], Callable[[int], int]]",
    ),
    ("lambda x: (lambda y: x)(x)(x)", "no no no yes; x: Any, y: int"),
    (
        "lambda x: (lambda f: (lambda a: lambda b: a)(f)(f(x)))(lambda z: 1)",
        "no no no yes; x: int, f: Any, a: int, b: int, z: int",
    ),
    ("lambda x: x(x)", "no no no unknown"),
    (
        "(lambda x: lambda y: y(x(lambda a: a))(x(lambda b: lambda c: b)))(lambda d: d(d))",
        "no no no",
    ),
    (
        "(lambda h: (lambda x: h(lambda v: x(x)(v)))(lambda x: h(lambda v: x(x)(v))))\
         (lambda e: lambda m: m(lambda x: x)(lambda m: lambda n: e(m)(e(n)))\
         (lambda m: lambda v: e(m(v))))",
        "no no no",
    ),
];

const PRELUDE: &str = "
import library
def succ(n: int) -> int: ...
def plus(a: int, b: int) -> int: ...
def twice(f: Callable[[int], bool]): ...
";

/// That of the first function.
fn program(code: &str) -> Program {
    let parse = tenon_syntax::parse(&format!("{code}{PRELUDE}"));
    assert!(parse.errors().is_empty(), "{code}");
    let file = lower(&parse);
    let module = &file.bodies[&BodyKey::default()];
    let Stmt::Function(def) = &module.block[0] else { panic!("no function in {code}") };
    Program::of(&file, module, def, &[])
}

fn answers(code: &str) -> String {
    let Space { singleton, top, finite, maximal, typing } = program(code).space().unwrap();
    let word = |it: Option<bool>| it.map_or("unknown", |it| if it { "yes" } else { "no" });
    let typing = typing.map(|all| Vec::from_iter(all.iter().map(|(x, it)| format!("{x}: {it}"))));
    let typing = typing.map_or(String::new(), |all| format!("; {}", all.join(", ")));
    [singleton, top, finite, maximal].map(word).join(" ") + &typing
}

#[test]
fn the_dissertations_terms_get_its_answers() {
    for (term, expected) in TERMS {
        let found = answers(&format!("def f(): return {term}"));
        assert!(found.starts_with(expected), "{term}: {found}");
    }
}

#[test]
fn statements_keywords_and_written_types_count() {
    for (code, expected) in [
        ("def f(n):\n  total = 0\n  for i in range(n): total += i", "no yes yes yes; n: int"),
        ("def f(a, b=True): return plus(b=a, a=1)", "no yes yes yes; a: int, b: bool"),
        ("def f(g: Callable[[Any], int]): g(1)", "no yes yes yes; g: Callable[[int], int]"),
        ("def f(g: Callable) -> bool: return g()", "no yes yes yes; g: Callable[[], bool]"),
        ("def f(xs, n: int): return len(xs) + xs.size + n", "yes yes yes yes; xs: Any, n: int"),
        ("def f(g): return g(1) + g(1, 2)", "yes yes yes yes; g: Any"),
        ("def f(n): return succ(True) + n", "no yes yes yes; n: int"),
    ] {
        assert_eq!(answers(code), expected, "{code}");
    }
}

#[test]
fn what_depends_on_an_unread_type_is_unknown() {
    assert_eq!(answers("def f(x): library.use(x)"), "unknown unknown unknown unknown");
    assert_eq!(answers("def f(x, y): library.use(x)"), "no no no unknown");
}

#[test]
fn a_parameter_has_one_type_for_each_way_of_calling_it() {
    let uses = |body: &str| {
        let uses = program(&format!("def f(g, x): return {body}")).uses("g".into())?;
        Some(uses.iter().map(Type::to_string).collect::<Vec<_>>().join(" & "))
    };
    for (body, expected) in [
        ("succ(g(1))", Some("Callable[[int], int]")),
        ("g(1) + 1, g(2)", Some("Callable[[int], Any]")),
        ("g(x)(True)", Some("Callable[[Any], Callable[[bool], Any]]")),
        ("twice(g)", Some("Callable[[int], bool]")),
        ("plus(g(4), g(True))", Some("Callable[[bool], int] & Callable[[int], int]")),
        ("g('a'), succ(g(1))", Some("Callable[[str], Any] & Callable[[int], int]")),
        ("g(1), g(x)", Some("Callable[[Any], Any]")),
        ("g(1), library.use(g)", Some("")),
        ("g(size=1)", Some("")),
        ("g(succ(g))", None),
    ] {
        assert_eq!(uses(body).as_deref(), expected, "{body}");
    }
}

fn term(random: &mut fastrand::Rng, depth: u32) -> String {
    match random.u32(..if depth == 0 { 4 } else { 9 }) {
        0 | 1 => "x".into(),
        2 => "y".into(),
        3 => ["1", "True"][random.usize(..2)].into(),
        4 | 5 => format!("succ({})", term(random, depth - 1)),
        _ => format!("{}({})", ["x", "y"][random.usize(..2)], term(random, depth - 1)),
    }
}

#[test]
fn a_maximal_typing_once_written_is_a_singleton() {
    let (mut random, mut written) = (fastrand::Rng::with_seed(15), 0);
    for _ in 0..25 {
        let body = format!("{}, {}", term(&mut random, 3), term(&mut random, 3));
        let space = program(&format!("def f(x, y): return {body}")).space().unwrap();
        assert!(space.top != Some(true) || space.finite == Some(true), "{body}");
        let Some([(_, x), (_, y)]) = space.typing.as_deref() else { continue };
        let again = program(&format!("def f(x: {x}, y: {y}): return {body}")).space().unwrap();
        assert_eq!((again.singleton, again.top), (Some(true), Some(true)), "{body}");
        written += 1;
    }
    assert!(written > 15, "{written}");
}
