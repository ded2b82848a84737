//! `tenon instrument`: what it inserts, and what the program then does.

use crate::folder::{Folder, notebook};
use crate::python::{POSITIVE, VECTORS, torch_python};

const ORDER: &str = include_str!("../../../../tests/fixtures/running/order.py");

/// The lines that instrumenting adds or changes, without the definitions that every file gets.
fn changes(files: &[(&str, &str)]) -> Vec<String> {
    let instrumented = Folder::with(&[files, &VECTORS].concat()).instrumented(files[0].0);
    let is_new = |line: &&str| {
        line.contains("_tenon_") && !line.starts_with("def _tenon_") && !line.contains("\"\"\"")
    };
    let condition = |line: &str| line.split(", _tenon_failure(").next().unwrap().trim().to_owned();
    let own = instrumented
        .split("\n\n\n")
        .filter(|part| !part.starts_with("def _tenon_") || part.contains("assert "));
    let lines =
        own.chain(instrumented.rsplit("if found else requirement").next()).flat_map(str::lines);
    let mut changed: Vec<String> = Vec::new();
    for line in lines.filter(is_new).filter(|line| !line.contains("__dict__")).map(condition) {
        changed.extend((!changed.contains(&line)).then_some(line));
    }
    changed
}

/// The last line of what the instrumented module says to a caller that Tenon never saw.
fn answer(module: &str, call: &str) -> String {
    let folder = Folder::with(&[&[("library.py", module)][..], &VECTORS].concat());
    assert_eq!(folder.tenon(&["instrument", "--write", "library.py"]).status, 0);
    assert_eq!(
        folder.instrumented("library.py").as_bytes(),
        folder.read("library.py"),
        "a second run adds nothing"
    );
    let run = folder.python(&["-c", &format!("from library import *; print({call})")], "");
    if run.status == 0 { run.stdout.trim().to_owned() } else { run.last_error_line().to_owned() }
}

#[test]
fn an_assert_holds_only_what_was_not_proved() {
    let program = "\
from typing import Annotated


def digit(n: Annotated[int, lambda v: 0 <= v and v < 10]):
    return n


size = len(input())
digit(3)
digit(size)  # a comment
";
    assert_eq!(changes(&[("a.py", program)]), ["assert size <= 9"]);
    let folder = Folder::with(&[("a.py", program)]);
    folder.write("checked.py", folder.instrumented("a.py"));
    assert_eq!(folder.python(&["checked.py"], "short").status, 0);
    let failed = folder.python(&["checked.py"], "rather long");
    assert_eq!(
        failed.last_error_line(),
        "AssertionError: `digit` needs `size <= 9`, but `size` is 11"
    );
    assert_eq!(folder.found(&["checked.py"]), [""; 0]);
}

#[test]
fn a_script_that_is_proved_stays_as_it_is() {
    let program =
        format!("{POSITIVE}\n\ndef twice(n):\n    return positive(n) * 2\n\n\nprint(twice(3))\n");
    let folder = Folder::with(&[("a.py", &program)]);
    assert_eq!(folder.instrumented("a.py"), program);
    assert_eq!(folder.tenon(&["instrument", "--diff", "a.py"]).stdout, "");
}

#[test]
fn functions_are_guarded_once_unseen_code_can_call_them() {
    let script = format!("{POSITIVE}\n\nprint(positive(3))\n");
    assert_eq!(
        changes(&[("script.py", &script), ("user.py", "import script\n")]),
        ["assert n > 0"]
    );
    let passed_on = format!("import hooks\n{script}hooks.register(positive)\n");
    assert_eq!(changes(&[("script.py", &passed_on)]), ["assert n > 0"]);
}

#[test]
fn order_short_circuits_and_single_evaluation_are_kept() {
    let folder = Folder::with(&[&[("a.py", ORDER)][..], &VECTORS].concat());
    folder.write("checked.py", folder.instrumented("a.py"));
    let good = [
        "1", "2", "3", "4", "5", "6", "[1]", "[2]", "7", "8", "9", "1", "2", "3", "4", "5", "6",
        "7",
    ];
    let input = |values: &[&str]| format!("[{}]", values.join(", "));
    let plain = folder.python(&["a.py"], &input(&good));
    assert_eq!((plain.status, plain.stderr.as_str()), (0, ""));
    assert_eq!(folder.python(&["checked.py"], &input(&good)).stdout, plain.stdout);
    assert_eq!(folder.run(&["a.py"], &input(&good)).stdout, plain.stdout);
    for spoiled in (1..good.len()).filter(|at| *at != 6) {
        let mut values = good;
        values[spoiled] = if spoiled == 7 { "[1, 2]" } else { "0" };
        let run = folder.python(&["checked.py"], &input(&values));
        assert!(
            run.last_error_line().starts_with("AssertionError: "),
            "value {spoiled}: {}",
            run.stderr
        );
        assert!(
            run.stdout.ends_with(&format!("read {}\n", spoiled + 1)),
            "value {spoiled}: {}",
            run.stdout
        );
    }
}

#[test]
fn instrumenting_again_adds_nothing_and_follows_edits() {
    let folder = Folder::with(&[&[("a.py", ORDER)][..], &VECTORS].concat());
    let once = folder.instrumented("a.py");
    folder.write("a.py", &once);
    assert_eq!(folder.instrumented("a.py"), once);
    assert_eq!(folder.tenon(&["instrument", "--write", "a.py"]).stderr, "No check to add.\n");

    folder.write(
        "b.py",
        format!("{POSITIVE}\n\nn = int(input())\nprint(2 * positive(n - 1), positive(n))\n"),
    );
    let edited = folder.instrumented("b.py").replace("int(input())", "5");
    folder.write("b.py", edited);
    assert_eq!(
        folder.instrumented("b.py"),
        format!("{POSITIVE}\n\nn = 5\nprint(2 * positive(n - 1), positive(n))\n")
    );
}

#[test]
fn an_operand_that_a_formatter_has_stripped_keeps_its_meaning() {
    let folder = Folder::with(&[(
        "a.py",
        "n = 2\nprint(3 * _tenon_check_1(\n    n\n    + 1,\n    n,\n))\n",
    )]);
    assert_eq!(folder.instrumented("a.py"), "n = 2\nprint(3 * (n\n    + 1))\n");
}

#[test]
fn encoding_line_ends_and_indentation_are_the_files_own() {
    let text = b"# coding: latin-1\r\n'''Caf\xe9.'''\r\nfrom typing import Annotated\r\n\
def f(n: Annotated[int, lambda v: v > 0]):\r\n\t'''Doc.'''\r\n\treturn n  # \xe9\r\n";
    let folder = Folder::with(&[]);
    folder.write("a.py", text);
    assert!(folder.tenon(&["instrument", "--diff", "a.py"]).stdout.contains("+\tassert n > 0, "));
    assert_eq!(folder.read("a.py"), text);
    assert_eq!(
        folder.tenon(&["instrument", "--write", "a.py"]).stderr,
        "`a.py` now has 1 run-time check.\n"
    );
    let written = folder.read("a.py");
    assert!(written.ends_with(b"{\"n\": n})\r\n\treturn n  # \xe9\r\n"));
    assert!(
        written.split(|byte| *byte == b'\n').all(|line| line.is_empty() || line.ends_with(b"\r"))
    );
    let run = folder.python(&["-c", "import a; print(ascii(a.__doc__), a.f.__doc__)"], "");
    assert_eq!(run.stdout, "'Caf\\xe9.' Doc.\n");
}

#[test]
fn written_refinements_are_enforced_on_entry() {
    let module = "\
from dataclasses import dataclass
from typing import Annotated, Optional

LIMIT = 8


def is_word(text):
    return all(letter.isalpha() for letter in text)


def Range(low, high):
    return Annotated[int, lambda v: low <= v < high]


def get(xs: list, i: Annotated[int, lambda v, xs: 0 <= v < len(xs)]): return xs[i]


def month(number: Optional[Range(1, 13)] = None, price: Annotated[str, lambda v: v != '$1'] = ''):
    return number


def join(words: list[Annotated[str, is_word]], LIMIT: Annotated[int, lambda v: v < LIMIT and ...]):
    return ' '.join(words)


@dataclass(frozen=True)
class Span:
    start: int
    end: Annotated[int, lambda v, start: v >= start]
";
    let needs = |call| answer(module, call).replace("AssertionError: ", "");
    assert_eq!(
        needs("get([7], 0), month(), month(12), join(['a'], 7), Span(1, 1).end"),
        "7 None 12 a 1"
    );
    assert_eq!(
        needs("get([7], -1)"),
        "`get` needs `0 <= i < len(xs)`, but `i` is -1 and `xs` is [7], of length 1"
    );
    assert_eq!(
        needs("month(13)"),
        "`month` needs `number is None or 1 <= number < 13`, but `number` is 13"
    );
    assert!(needs("month(1, '$1')").ends_with("but `price` is '$1'"));
    assert!(needs("join(['a', '1'], 0)").ends_with("but `words` is ['a', '1']"));
    assert!(needs("join([], 8)").ends_with("but `LIMIT` is 8"));
    assert_eq!(
        needs("Span(2, 1)"),
        "`Span` needs `self.end >= self.start`, but `self.end` is 1 and `self.start` is 2"
    );
}

#[test]
fn inferred_preconditions_and_results_are_enforced() {
    let module = "\
from typing import Annotated

import vectors


def weigh(xs, wanted=True):
    return vectors.dot(xs, [1, 2, 3]) if wanted else 0


def before(n: int) -> Annotated[int, lambda v: v >= 0]:
    return n - 1
";
    assert_eq!(answer(module, "weigh([1, 1, 1]), weigh([], False), before(1)"), "6 0 0");
    let wrong = "AssertionError: `vectors.dot` needs `len(xs) == 3`, but `xs` is [1], of length 1";
    assert_eq!(answer(module, "weigh([1])"), wrong);
    assert_eq!(
        answer(module, "before(0)"),
        "AssertionError: the result needs `(n - 1) >= 0`, but `n - 1` is -1"
    );
}

#[test]
fn a_result_with_a_counterexample_is_checked_although_it_is_an_error() {
    let module = "\
from typing import Annotated

Natural = Annotated[int, lambda v: v >= 0]


def before(n: Natural) -> Natural:
    return n - 1
";
    assert_eq!(answer(module, "before(1)"), "0");
    assert!(answer(module, "before(0)").starts_with("AssertionError: the result needs "));
}

#[test]
fn an_assert_in_a_loop_is_true_of_every_pass() {
    let program = "\
import json

import vectors

rows = json.loads(input())
first = rows[0]
for _ in range(3):
    vectors.dot(first, [1, 2])
for row, weights in zip(rows, [[1, 2], [1, 2, 3]]):
    vectors.dot(row, weights)
";
    assert_eq!(changes(&[("a.py", program)]), ["assert len(first) == 2"]);
}

#[test]
fn a_failure_that_the_program_catches_is_left_to_it() {
    let module = "\
import vectors


def weigh(xs):
    return vectors.dot(xs, [1, 2])


def weigh_or_zero(xs):
    try:
        return weigh(xs) + vectors.dot(xs, xs[:2])
    except RuntimeError:
        return 0
";
    assert_eq!(answer(module, "weigh_or_zero([1])"), "0");
}

#[test]
fn nothing_relies_on_what_other_code_replaces() {
    let module = "\
import vectors


class Scale:
    def __init__(self):
        self.weights = [1, 2]

    def weigh(self, xs):
        return vectors.dot(xs, self.weights)
";
    assert_eq!(changes(&[("scale.py", module)]), ["assert len(xs) == 2"]);
    let patch =
        "import scale\nit = scale.Scale()\nit.weights = [1, 2, 3]\nprint(it.weigh([1, 1, 1]))\n";
    let subclass = "\
from scale import Scale


class Middle(Scale):
    pass


class Wide(Middle):
    def __init__(self):
        self.weights = [1, 2, 3]


print(Wide().weigh([1, 1, 1]))
";
    for user in [patch, subclass] {
        let files = [("scale.py", module), ("user.py", user)];
        assert_eq!(changes(&files), [""; 0]);
        let run = Folder::with(&[&files[..], &VECTORS].concat()).run(&["user.py"], "");
        assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("6\n", ""));
    }
}

#[test]
fn a_silenced_line_and_a_compiled_function_get_no_assert() {
    let program = format!(
        "{POSITIVE}\n\n@numba.njit\ndef fast(n):\n    return positive(n)\n\n\ndef slow(n):\n    return positive(n)  # tenon: ignore[runtime-check]\n"
    );
    assert_eq!(changes(&[("a.py", &program)]), ["assert n > 0"]);
}

#[test]
fn what_cannot_be_instrumented_is_refused_and_left_alone() {
    let folder = Folder::with(&[
        ("broken.py", "x = (\n"),
        ("book.ipynb", &notebook(&["x = 1"])),
        ("d/a.py", ""),
    ]);
    assert!(
        folder
            .tenon(&["instrument", "--write", "broken.py"])
            .failure()
            .starts_with("error: broken.py:1: ")
    );
    assert_eq!(folder.read("broken.py"), b"x = (\n");
    assert!(
        folder
            .tenon(&["instrument", "book.ipynb"])
            .failure()
            .contains("notebooks are not instrumented")
    );
    assert!(folder.tenon(&["instrument", "d"]).failure().contains("is a folder"));
    assert!(folder.tenon(&["instrument", "none.py"]).failure().contains("does not exist"));
    assert!(
        folder
            .tenon(&["instrument", "--diff", "--write", "d/a.py"])
            .failure()
            .contains("cannot be used with")
    );
}

#[test]
fn asserts_on_shapes_accept_all_that_the_libraries_do() {
    let Some(python) = torch_python() else { return };
    let folder = Folder::with(&[(
        "shapes.py",
        include_str!("../../../../tests/fixtures/running/shapes.py"),
    )]);
    assert_eq!(folder.tenon(&["instrument", "--write", "shapes.py"]).status, 0);
    let run = folder.interpret(
        &python,
        &["-"],
        include_str!("../../../../tests/fixtures/running/shapes_caller.py"),
    );
    assert_eq!((run.stdout.as_str(), run.status), ("", 0), "{}", run.stderr);
}
