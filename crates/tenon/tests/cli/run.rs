//! `tenon run`: the program behaves as under Python, until a check fails.

use crate::folder::Folder;
use crate::python::{POSITIVE, VECTORS};

/// Runs the program both ways, and gives what they agree on.
#[track_caller]
fn same_as_python(folder: &Folder, arguments: &[&str], input: &str) -> (i32, String) {
    let (plain, checked) = (folder.python(arguments, input), folder.run(arguments, input));
    assert_eq!(
        (checked.status, &checked.stdout, &checked.stderr),
        (plain.status, &plain.stdout, &plain.stderr)
    );
    (checked.status, checked.stdout + &checked.stderr)
}

#[test]
fn arguments_streams_and_status_are_the_programs_own() {
    let program = format!(
        "'''Doc.'''\n{POSITIVE}import os, sys\n\
print(sys.argv, sys.path, __name__, __file__, __doc__, __package__, __spec__ and __spec__.name)
print([name for name in sorted(globals()) if not name.startswith('_tenon_')], 'TENON_RUNNER' in os.environ)
print('to stderr', file=sys.stderr)
sys.exit(positive(int(input())))\n"
    );
    let folder = Folder::with(&[
        ("tools/a.py", &program),
        ("tools/__init__.py", ""),
        ("tools/__main__.py", &program),
    ]);
    let own = ["--strict", "--", "-m", "run", "é", ""];
    for start in [&["tools/a.py"][..], &["-m", "tools.a"], &["-m", "tools"], &["tools"]] {
        assert_eq!(same_as_python(&folder, &[start, &own].concat(), "7").0, 7);
        assert!(folder.run(start, "0").last_error_line().contains("`positive` needs"), "{start:?}");
    }
}

#[test]
fn tracebacks_have_the_files_own_lines_and_columns() {
    let library = format!(
        "{POSITIVE}\n\ndef ratio(n: Annotated[int, lambda v: v > 0]):\n    é = 'é'; return positive(n + 1) / (n - 3)\n"
    );
    let script = "import library\nn = int(input())\nprint('é', library.positive(n * 2) + library.ratio(n))\n";
    let folder = Folder::with(&[("library.py", &library), ("a.py", script)]);
    assert!(same_as_python(&folder, &["a.py"], "3").1.contains("line 9, in ratio"));
    assert!(same_as_python(&folder, &["-m", "a"], "3").1.contains("ZeroDivisionError"));
    // The same holds of a file whose checks are written in.
    folder.tenon(&["instrument", "--write", "library.py"]);
    assert!(same_as_python(&folder, &["a.py"], "3").1.contains("ZeroDivisionError"));
}

#[test]
fn programs_that_cannot_start_fail_as_under_python() {
    let files = [
        ("broken.py", "x = (\n"),
        ("a.py", "import broken\n"),
        ("stop.py", "raise KeyboardInterrupt\n"),
    ];
    let folder = Folder::with(&files);
    for arguments in [&["broken.py"][..], &["a.py"], &["-m", "nothing"], &["stop.py"]] {
        assert_ne!(same_as_python(&folder, arguments, "").0, 0);
    }
    assert!(
        folder.tenon(&["run", "none.py"]).failure().starts_with("error: cannot run `none.py`: ")
    );
    assert!(
        folder.tenon(&["run", "--python", "nowhere", "a.py"]).failure().contains("does not exist")
    );
}

#[test]
fn the_programs_modules_may_be_named_like_the_standard_librarys() {
    let files = [
        ("a.py", "import json, signal, own.multiprocessing.spawn\nprint(json.OWN, signal.OWN)\n"),
        ("own/multiprocessing/spawn.py", ""),
        ("json.py", "OWN = 1"),
        ("signal.py", "OWN = 2"),
    ];
    assert_eq!(same_as_python(&Folder::with(&files), &["a.py"], ""), (0, "1 2\n".into()));
}

#[test]
fn a_failure_names_the_line_the_requirement_and_the_value() {
    let folder = Folder::with(&[(
        "a.py",
        &format!("{POSITIVE}\n\nprint('before')\npositive(int(input()))\nprint('after')\n"),
    )]);
    let run = folder.run(&["a.py"], "-4");
    assert_eq!((run.status, run.stdout.as_str()), (1, "before\n"));
    let message =
        "AssertionError: a.py:9: `positive` needs `int(input()) >= 1`, but `int(input())` is -4";
    assert_eq!(run.last_error_line(), message);
    let frames: Vec<_> = run.stderr.lines().filter(|line| line.starts_with("  File")).collect();
    assert!(
        matches!(frames[..], [only] if only.ends_with("a.py\", line 9, in <module>")),
        "{frames:?}"
    );
}

#[test]
fn a_failure_shows_every_operand_whatever_the_program_calls_its_variables() {
    let program = "\
import json, vectors
id, list, len = 1, 2, 3
vectors.dot(json.loads(input()), json.loads(input()))
";
    let run =
        Folder::with(&[&[("a.py", program)][..], &VECTORS].concat()).run(&["a.py"], "[1]\n[1, 2]");
    let values = ["` is [1], of length 1", "` is [1, 2], of length 2", "`json.loads(input()) #2`"];
    assert!(values.iter().all(|value| run.last_error_line().contains(value)), "{}", run.stderr);
}

#[test]
fn modules_found_only_at_run_time_are_checked_and_blame_their_caller() {
    let weigh = "import vectors\n\n\ndef weigh(xs):\n    return vectors.dot(xs, [1, 2])\n";
    let script = "\
import importlib, json, os
module = importlib.import_module('plugins.' + input())
os.chdir('plugins')
print(getattr(module, input())(json.loads(input())))
";
    let files = [("a.py", script), ("plugins/one.py", POSITIVE), ("plugins/two.py", weigh)];
    let folder = Folder::with(&[&files[..], &VECTORS].concat());
    assert_eq!(same_as_python(&folder, &["a.py"], "two\nweigh\n[3, 4]"), (0, "11\n".into()));
    let message = |input| folder.run(&["a.py"], input).last_error_line().replace('\\', "/");
    assert_eq!(
        message("one\npositive\n0"),
        "AssertionError: a.py:4: `positive` needs `n > 0`, but `n` is 0 (required at plugins/one.py:4)"
    );
    assert!(
        message("two\nweigh\n[3]")
            .starts_with("AssertionError: a.py:4: `vectors.dot` needs `len(xs) == 2`, but")
    );
    // No file was changed, and no cached bytecode has the checks.
    assert_eq!(folder.read("plugins/one.py"), POSITIVE.as_bytes());
    assert_eq!(folder.python(&["a.py"], "one\npositive\n0").stdout, "0\n");
}

#[test]
fn a_written_refinement_that_is_known_to_be_violated_stops_the_program() {
    let run = Folder::with(&[("a.py", &format!("{POSITIVE}\n\npositive(0)\n"))]).run(&["a.py"], "");
    assert_eq!(
        run.last_error_line(),
        "AssertionError: a.py:8: `positive` needs `n > 0`, but `n` is 0 (required at a.py:4)"
    );
}

#[test]
fn a_function_passed_for_a_refined_callable_is_wrapped() {
    let library = "\
from typing import Annotated, Callable

Positive = Annotated[int, lambda v: v > 0]


def repeat(step: Callable[[Positive], Positive], times: int):
    return 1 if times == 0 else step(repeat(step, times - 1))


def lend(step: Callable[[Positive], int]):
    return step
";
    let script = "\
import library
amount = int(input())
print(library.repeat(eval('lambda n: n + amount'), 600))
library.lend(abs)(amount)
";
    let folder = Folder::with(&[("library.py", library), ("a.py", script)]);
    assert_eq!(same_as_python(&folder, &["a.py"], "1"), (0, "601\n".into()));
    let message =
        |input| folder.run(&["a.py"], input).last_error_line().replace("AssertionError: ", "");
    assert_eq!(
        message("-1"),
        "a.py:3: `step` must give `result > 0`, but `result` is 0 (required at library.py:6)"
    );
    assert!(
        message("0")
            .starts_with("a.py:4: `step` must be given `argument > 0`, but `argument` is 0")
    );
    let once = folder.instrumented("library.py");
    folder.write("library.py", &once);
    assert_eq!(folder.instrumented("library.py"), once);
}

const WEIGH: &str = "import vectors\n\n\ndef weigh(xs):\n    return vectors.dot(xs, [1, 2])\n";

fn with_weigh(script: &str) -> Folder {
    Folder::with(&[&[("a.py", script), ("library.py", WEIGH)], &VECTORS[..]].concat())
}

#[test]
fn a_failure_is_also_what_its_operation_raises_and_is_recorded_only_if_it_gets_out() {
    let folder = with_weigh(
        "\
import json, pickle
from library import weigh
xs = json.loads(input())
try:
    weigh(xs)
except RuntimeError as error:
    for it in (error, pickle.loads(pickle.dumps(error)), pickle.loads(pickle.dumps(type(error)))('a')):
        print(isinstance(it, AssertionError), isinstance(it, RuntimeError), 'needs' in str(it))
    if not xs:
        raise
",
    );
    let run = folder.run(&["a.py"], "[1]");
    let caught = "True True True\nTrue True True\nTrue True False\n";
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, caught, ""));
    assert!(!folder.root.join(".tenon").exists());
    let run = folder.run(&["a.py"], "[]");
    let line = run.last_error_line();
    assert!(
        line.starts_with("AssertionError: a.py:5:") && line.contains("(RuntimeError: "),
        "{line}"
    );
    assert!(folder.found(&[]).iter().any(|found| found.ends_with("failed-check")));
}

#[test]
fn a_test_runner_sees_the_failures_that_tests_expect_and_records_the_others() {
    let folder = with_weigh(
        "\
import json, unittest
from library import weigh
class Tests(unittest.TestCase):
    def test_refused(self):
        self.assertRaises(RuntimeError, weigh, json.loads('[1]'))
        with self.assertRaisesRegex(RuntimeError, 'length'):
            weigh(json.loads('[1]'))
    def test_wrong(self):
        weigh(json.loads('[1]'))
",
    );
    let run = folder.run(&["-m", "unittest", "a.Tests.test_refused"], "");
    assert!(run.status == 0 && !folder.root.join(".tenon").exists(), "{}", run.stderr);
    assert_eq!(folder.run(&["-m", "unittest", "a.Tests.test_wrong"], "").status, 1);
    assert!(folder.root.join(".tenon/failures.jsonl").exists());
}

#[test]
fn a_spawned_worker_has_the_checks() {
    let script = format!(
        "{POSITIVE}import multiprocessing, library
if __name__ == '__main__':
    with multiprocessing.get_context('spawn').Pool(1) as pool:
        print(pool.map(positive, [1]))
        try:
            pool.map(library.weigh, [[1]])
        except RuntimeError as error:
            print(error)
        pool.map(positive, [int(input())])
"
    );
    let run = with_weigh(&script).run(&["a.py"], "0");
    assert!(run.stdout.starts_with("[1]\nlibrary.py:5: `vectors.dot` needs"), "{}", run.stdout);
    assert_eq!(
        run.last_error_line(),
        "AssertionError: a.py:4: `positive` needs `n > 0`, but `n` is 0"
    );
}

#[test]
fn a_wrapped_function_keeps_its_name_and_attributes() {
    let script = "\
import inspect, pickle
from typing import Annotated, Callable
def use(f: Callable[[int], Annotated[int, lambda v: v > 0]]):
    f.calls += 1
    print(f.__name__, f.__doc__, f.__module__, f(2), f.calls, inspect.signature(f), f == step)
    print(inspect.isfunction(f), pickle.loads(pickle.dumps(f))(3))
def step(n):
    'Doc.'
    step.calls += 10
    return n
step.calls = 0
use(step)
print(step.calls)
";
    let printed = same_as_python(&Folder::with(&[("a.py", script)]), &["a.py"], "");
    assert_eq!(printed, (0, "step Doc. __main__ 2 11 (n) True\nTrue 3\n21\n".into()));
}

#[test]
fn of_a_large_package_only_what_is_refined_or_reached_is_analysed() {
    let padding = format!("{}\n", "#".repeat(300_000));
    let script = "\
import importlib, json, large.reached
large.reached.weigh([1, 2])
getattr(importlib.import_module('large.' + input()), input())(json.loads(input()))
";
    let files = [
        ("a.py", script),
        ("large/__init__.py", &padding),
        ("large/types.py", "from typing import Annotated\nPos = Annotated[int, lambda v: v > 0]\n"),
        ("large/refined.py", "from .types import Pos\ndef f(n: Pos):\n    return n\n"),
        ("large/reached.py", WEIGH),
        ("large/other.py", WEIGH),
    ];
    let folder = Folder::with(&[&files[..], &VECTORS].concat());
    for (input, class) in [
        ("refined\nf\n0", "AssertionError"),
        ("reached\nweigh\n[1]", "AssertionError"),
        ("other\nweigh\n[1]", "RuntimeError"),
    ] {
        let run = folder.run(&["a.py"], input);
        assert!(run.last_error_line().starts_with(class), "{}", run.stderr);
    }
}

const DECLARATIONS: &str = "\
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Generic, Optional, TypeVar
Pos = Annotated[int, lambda v: v > 0]
T = TypeVar('T')
@dataclass(frozen=True)
class Link(Generic[T]):
    head: T
    tail: Optional['Link[T]']
def linked(xs: Link[Pos]):
    return xs.head
def spread(*xs: Pos, **named: Pos):
    pass
class Stack:
    items: Annotated[list[int], lambda v: len(v) < 3]
    size: Annotated[int, lambda v, items: v == len(items)]
    def __init__(self):
        self.items, self.size = [7], 1
    def reset(self, text):
        if json.loads(text) == 0:
            self.items.clear()
    def take(self, text):
        return json.loads(text) or self.items.pop()
    def load(self, text):
        self.items, self.size = json.loads(f'[[7], {text}]')
    def grow(self, text):
        self.size += 1 - int(text)
    def fill(self, text):
        self.items.extend([0] * (2 - int(text)))
        self.size = len(self.items)
@dataclass
class Box:
    n: Pos
class Plain:
    n: Pos
    def put(self, text):
        self.n = int(text)
def listed(xs: list[Pos]):
    return list(xs)
def mapped(xs: dict[str, Pos]):
    return xs
def drawn(xs: Iterable[Pos]):
    return list(xs)
def yielded(text) -> Iterator[Pos]:
    yield int(text)
def relayed(text) -> Iterator[Pos]:
    yield from json.loads(f'[{text}]')
def made(text) -> Callable[[], Pos]:
    return eval(f'lambda: {text}')
def above(n, text) -> Annotated[int, lambda v, n: v > n]:
    n = n - 5
    return int(text)
def either(text) -> Pos | str:
    return json.loads(text)
text = input()
";

#[test]
fn every_way_to_break_an_annotation_stops_the_program_and_no_other_run_changes() {
    for statements in [
        "print(listed(json.loads(f'[2, {text}]')))",
        "print(mapped(json.loads('{\"a\": ' + text + '}')))",
        "print(drawn(iter(json.loads(f'[2, {text}]'))))",
        "print(list(yielded(text)))",
        "print(list(relayed(text)))",
        "print(made(text)())",
        "print(above(0, text))",
        "print(either(text))",
        "box = Box(1)\nbox.n = int(text)",
        "Plain().put(text)",
        "xs: list[Pos] = [1]\nxs.append(int(text))",
        "xs: list[Pos] = [1]\nxs[0] = int(text)",
        "Stack().reset(text)",
        "Stack().take(text)",
        "Stack().load(text)",
        "Stack().grow(text)",
        "Stack().fill(text)",
        "box = Box(1)\nif text: box.n, other = json.loads(f'[{text}, 0]')",
        "xs: list[Pos] = [1, 1]\nxs[0], xs[1] = json.loads(f'[1, {text}]'); print(xs)",
        "spread(*json.loads(f'[{text}]'))",
        "spread(**json.loads('{\"a\": ' + text + '}'))",
        "print(linked(eval(f'Link(1, Link({text}, None))')))",
        "def f():\n    def odd(v):\n        for _ in str(v): v += 2\n        return v % 2 == 1\n    n: Annotated[int, odd] = int(text)\nf()",
        "n: Pos = 1\nfor n in json.loads(f'[{text}]'):\n    print(n)",
        "for _ in range(2):\n    def f(s) -> Pos:\n        return int(s)\n    f(text)",
    ] {
        let folder = Folder::with(&[("a.py", &format!("{DECLARATIONS}{statements}\n"))]);
        assert_eq!(same_as_python(&folder, &["a.py"], "1").0, 0, "{statements}");
        let run = folder.run(&["a.py"], "0");
        assert!(
            run.last_error_line().starts_with("AssertionError: a.py:"),
            "{statements}\n{}",
            run.stderr
        );
    }
}

#[test]
fn a_check_never_uses_up_an_iterator_and_can_be_taken_out_again() {
    let program = format!(
        "{DECLARATIONS}print(listed(iter(json.loads(text))), drawn(iter(json.loads(text))))\n\
         box = Box(1)\nif text: box.n, other = json.loads(text)\nbox.n, other = json.loads(text)  # why\n"
    );
    let folder = Folder::with(&[("a.py", &program)]);
    assert_eq!(same_as_python(&folder, &["a.py"], "[1, 2]"), (0, "[1, 2] [1, 2]\n".into()));
    let once = folder.instrumented("a.py");
    folder.write("a.py", &once);
    assert_eq!(folder.instrumented("a.py"), once);
    assert_eq!(folder.python(&["a.py"], "[1, 2]").stdout, "[1, 2] [1, 2]\n");
}
