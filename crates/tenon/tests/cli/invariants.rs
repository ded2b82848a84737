//! Verdicts on loops and recursion against Python: counterexamples fail there, and what is proved
//! does not.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::folder::Folder;
use crate::python::{python, torch_python};

const DRIVER: (&str, &str) =
    ("failures.py", include_str!("../../../../tests/fixtures/invariants/failures.py"));

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../../../tests/cases/invariants/", $name, ".py"))
    };
}

fn diagnostics(folder: &Folder) -> Vec<Value> {
    folder.json(&["check", "--strict", "program.py"])["diagnostics"].as_array().unwrap().clone()
}

/// The line of each error that comes with a call, and the call.
fn counterexamples(found: &[Value]) -> Vec<(u64, String)> {
    let call = |it: &Value| {
        Some(
            it["message"].as_str()?.split_once("in the call `")?.1.trim_end_matches('`').to_owned(),
        )
    };
    found.iter().filter_map(|it| Some((it["line"].as_u64()?, call(it)?))).collect()
}

/// For each call, the lines of its traceback; none if it returns.
fn tracebacks(folder: &Folder, interpreter: &str, calls: &[String]) -> Vec<Vec<u64>> {
    let run =
        folder.interpret(interpreter, &["failures.py", "program.py"], &json!(calls).to_string());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}", run.stderr))
}

#[track_caller]
fn assert_fail_as_reported(folder: &Folder, interpreter: &str, found: &[Value]) {
    let (lines, calls): (Vec<u64>, Vec<String>) = counterexamples(found).into_iter().unzip();
    for ((traceback, line), call) in
        tracebacks(folder, interpreter, &calls).iter().zip(lines).zip(&calls)
    {
        assert_eq!(traceback.last(), Some(&line), "{call}");
    }
}

#[track_caller]
fn assert_all_errors_are_shown(program: &str, interpreter: &str) {
    let folder = Folder::with(&[DRIVER, ("program.py", program)]);
    let found = diagnostics(&folder);
    assert_eq!(counterexamples(&found).len(), program.matches("# error:").count());
    assert_fail_as_reported(&folder, interpreter, &found);
}

#[test]
fn counterexamples_fail_in_python_on_the_reported_line() {
    for program in [
        case!("searches"),
        case!("sorts"),
        case!("lists"),
        case!("tables"),
        case!("arithmetic"),
        case!("higher_order"),
    ] {
        assert_all_errors_are_shown(program, python());
    }
}

#[test]
fn counterexamples_on_tensors_fail_in_pytorch() {
    if let Some(interpreter) = torch_python() {
        assert_all_errors_are_shown(case!("tensors"), &interpreter);
    }
}

#[test]
fn counterexamples_to_refinements_stop_at_their_asserts() {
    let folder =
        Folder::with(&[DRIVER, ("program.py", case!("records")), ("user.py", "import program\n")]);
    let calls: Vec<String> =
        counterexamples(&diagnostics(&folder)).into_iter().map(|(_, call)| call).collect();
    assert_eq!(calls.len(), case!("records").matches("# error:").count());
    assert!(tracebacks(&folder, python(), &calls).iter().all(Vec::is_empty));
    folder.write("program.py", folder.instrumented("program.py"));
    assert!(tracebacks(&folder, python(), &calls).iter().all(|traceback| !traceback.is_empty()));
}

#[test]
fn a_counterexample_gives_the_calls_that_lead_to_the_failure() {
    let program = "\
def down(xs, i):
    return xs[i] if i > 1 else down(xs, i + 1)


def main(xs: list[int]):
    if len(xs) > 1:
        return down(xs, 0)
";
    let found = diagnostics(&Folder::with(&[("program.py", program)]));
    let [(2, call)] = &counterexamples(&found)[..] else { panic!("{found:?}") };
    let list = call.strip_prefix("main(").unwrap().trim_end_matches(')');
    let steps = found[0]["related"].as_array().unwrap().iter();
    let steps =
        steps.map(|step| format!("{}: {}", step["line"], step["message"].as_str().unwrap()));
    let mut steps: Vec<String> = steps.filter(|step| step.contains("call")).collect();
    steps.sort_by_key(|step| step[3..].to_owned());
    let expected = [(7, 1, 0), (2, 2, 1), (2, 3, 2)]
        .map(|(line, step, i)| format!("{line}: call {step}: `down({list}, {i})`"));
    assert_eq!(steps, expected);
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// One line that may fail, or that changes `i`, `j` or `ys`.
fn statement(random: &mut Rng) -> String {
    let terms = ["i", "j", "i + 1", "j - 1", "i - j", "(i + j) // 2", "len(ys) - 1", "n", "0", "1"];
    let [a, b] = [(); 2].map(|()| pick(random, &terms));
    let (list, order) = (pick(random, &["xs", "ys"]), pick(random, &["<", "<=", "!="]));
    let simple = match random.u8(..10) {
        0 | 1 => format!("total += {list}[{a}]"),
        2 => format!("ys[{a}] = {b}"),
        3 => format!("ys.append({a})"),
        4 => format!("ys = {}", pick(random, &["ys[1:]", "ys + [i]", "xs[:j]", "xs"])),
        5 => format!("j = {a}"),
        6 => format!("j {}= 1", pick(random, &["+", "-"])),
        7 => format!("assert {a} {order} {b} + 1"),
        8 => format!("total += 1 // ({a} + 1)"),
        _ => return format!("if {a} {order} {b}: return total"),
    };
    match random.u8(..4) {
        0 => format!("if {} {order} {}: {simple}", pick(random, &terms), pick(random, &terms)),
        1 => format!("if 0 <= {a} < len({list}): {simple}"),
        _ => simple,
    }
}

/// A function `f{number}(xs, n)` that always ends.
fn function(random: &mut Rng, number: usize) -> String {
    let lines = |random: &mut Rng, indent: &str| -> String {
        (0..random.usize(1..4)).map(|_| format!("{indent}{}\n", statement(random))).collect()
    };
    let (bound, start) =
        (pick(random, &["size", "size - 1", "n"]), pick(random, &["0", "1", "len(xs) - 1"]));
    let head = format!(
        "def f{number}(xs: list[int], n: int):\n    size, ys = len(xs), [0] * len(xs)\n    total, i, j = 0, 0, {start}\n"
    );
    let (body, last) = (lines(random, "        "), statement(random));
    match random.u8(..3) {
        0 => format!("{head}    for i in range({bound}):\n{body}    {last}\n"),
        1 => format!("{head}    while i < {bound}:\n{body}        i += 1\n    {last}\n"),
        _ => format!(
            "{head}    j = g{number}(xs, ys, n, size, i, j, total)\n    {last}\n\
             def g{number}(xs, ys, n, size, i, j, total):\n    if i < {bound}:\n{body}        \
             return g{number}(xs, ys, n, size, i + 1, j, total)\n    return j\n"
        ),
    }
}

/// `TENON_TEST_SEEDS=50` tries more.
#[test]
fn generated_loops_that_are_proved_never_fail() {
    let seeds = std::env::var("TENON_TEST_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let lists = ["[]", "[0]", "[1, -1]", "[2, 0, 1]", "[0, 1, 2, 3]", "[5] * 7"];
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let functions: Vec<String> = (0..24).map(|number| function(&mut random, number)).collect();
        let folder = Folder::with(&[DRIVER, ("program.py", &functions.concat())]);
        let found = diagnostics(&folder);
        let (mut first_line, mut calls) = (1, Vec::new());
        for (number, text) in functions.iter().enumerate() {
            let lines = first_line..first_line + text.lines().count() as u64;
            first_line = lines.end;
            if found.iter().all(|it| {
                it["severity"] == "hint" || !lines.contains(&it["line"].as_u64().unwrap())
            }) {
                proved += 1;
                calls.extend(
                    lists
                        .iter()
                        .flat_map(|xs| (-2..9).map(move |n| format!("f{number}({xs}, {n})"))),
                );
            }
        }
        for (traceback, call) in tracebacks(&folder, python(), &calls).iter().zip(&calls) {
            let text = &functions[call[1..call.find('(').unwrap()].parse::<usize>().unwrap()];
            assert!(traceback.is_empty(), "seed {seed}: {call} fails\n{text}");
        }
        assert_fail_as_reported(&folder, python(), &found);
        refuted += counterexamples(&found).len();
    }
    assert!(proved >= 3 && refuted >= 3, "{proved} proved, {refuted} refuted");
}
