//! `tenon run --record`: what it keeps, what `check` and `shapes` make of it, and when it lapses.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::folder::{Folder, Run};
use crate::python::{feed, python, torch_python};

const STORE: &str = ".tenon/shapes.jsonl";
const TORCH: &str = include_str!("../../../../tests/fixtures/running/little_torch.py");
const TRAIN: &str = include_str!("../../../../tests/fixtures/running/recorded/train.py");
const DATA: &str = include_str!("../../../../tests/fixtures/running/recorded/data.py");
const LOAD: &str = "import torch\nx = torch.load('32x20')\ny = x @ torch.ones(20, 4)\n";

fn project(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("tenon.toml", ""), ("site-packages/torch.py", TORCH)], files].concat())
}

fn command(folder: &Folder, program: &[&str]) -> Command {
    let mut command =
        folder.command(&[&["run", "--record", "--python", python()], program].concat());
    command.env("PYTHONPATH", folder.root.join("site-packages"));
    command
}

#[track_caller]
fn record(folder: &Folder, program: &[&str]) -> Run {
    let run = feed(command(folder, program), "");
    assert_eq!((run.status, &*run.stderr), (0, ""));
    run
}

#[track_caller]
fn recorded(files: &[(&str, &str)]) -> Folder {
    let folder = project(files);
    record(&folder, &[files[0].0]);
    folder
}

fn errors(folder: &Folder, arguments: &[&str]) -> Vec<String> {
    let run = folder.tenon(&[&["check", "--format", "concise"], arguments].concat());
    let is_fault = |line: &&str| line.contains("error[") || line.contains("warning[");
    run.stdout.lines().filter(is_fault).map(str::to_owned).collect()
}

/// `x: [32, 20]` for each binding whose shape comes from the run.
fn seen(folder: &Folder, file: &str) -> Vec<String> {
    let shapes = folder.json(&["shapes", file]);
    let seen = shapes["bindings"].as_array().unwrap().iter().filter(|it| it["seen"] == true);
    seen.map(|it| format!("{}: {}", it["name"].as_str().unwrap(), it["shapes"][0])).collect()
}

fn runs(folder: &Folder) -> Vec<Value> {
    let text = String::from_utf8(folder.read(STORE)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn edit(folder: &Folder, name: &str, old: &str, new: &str) {
    let text = String::from_utf8(folder.read(name)).unwrap();
    assert!(text.contains(old), "{old}");
    folder.write(name, text.replace(old, new));
}

#[test]
fn the_next_edits_mistake_is_an_error_until_the_recording_is_cleared() {
    let folder = recorded(&[("a.py", LOAD)]);
    assert_eq!(seen(&folder, "a.py"), ["x: [32,20]", "y: [32,4]"]);
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
    edit(&folder, "a.py", "20, 4", "20, 5");
    assert_eq!(seen(&folder, "a.py"), ["x: [32,20]", "y: [32,5]"]);
    edit(&folder, "a.py", "20, 5", "21, 5");
    let [error] = &errors(&folder, &["a.py"])[..] else { panic!() };
    assert!(error.starts_with("a.py:3:5: error[shape-mismatch]"), "{error}");
    assert!(error.ends_with("(with `x: [32, 20]` in the recorded run of `a.py`)"), "{error}");
    assert_eq!(errors(&folder, &["a.py", "--strict"]), [""; 0]);
    assert_eq!(folder.tenon(&["clear"]).stderr, format!("Removed `{STORE}`.\n"));
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
}

#[test]
fn no_recorded_number_goes_into_an_assert_or_an_annotation() {
    let script = "import torch\nx = torch.load('32x20')\nw = torch.load('20x4')\n\n\ndef f(a):\n    return a @ torch.ones(4, 2)\n\n\nf(x @ w)\n";
    let folder = project(&[("a.py", script)]);
    let written = || {
        let annotated = folder.tenon(&["annotate", "--as-used", "a.py"]).stdout;
        (
            folder.instrumented("a.py"),
            annotated,
            folder.json(&["check", "a.py"])["diagnostics"].clone(),
        )
    };
    let before = written();
    record(&folder, &["a.py"]);
    assert_eq!((written(), seen(&folder, "a.py").len()), (before, 2));
}

#[test]
fn a_size_that_varied_stays_symbolic_however_late() {
    let script =
        "import torch\nfor name in ['32x20'] * 500 + ['8x20']:\n    x = torch.load(name)\n";
    let folder = recorded(&[("a.py", script)]);
    assert_eq!(seen(&folder, "a.py"), ["x: [\"n\",20]"]);
    folder.write("a.py", format!("{script}    torch.ones(4, 16) @ x\n"));
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
    folder.write("a.py", format!("{script}    x @ torch.ones(16, 4)\n"));
    assert!(errors(&folder, &["a.py"])[0].contains("with `x: [8..32, 20]` in the recorded run"));
}

#[test]
fn a_shape_lapses_only_with_the_code_that_made_it() {
    let script = "\
import torch
import data
from data import Source


def load(name, unused):
    rows = torch.load(name)
    return rows


width, other = 20, 3
extra = 1
first = load(f'32x{width}', extra)
second = Source('7').get()
third = torch.load(data.NAME)
for step in range(2):
    fourth = torch.load('2')
    fourth = torch.load(f'{fourth.shape[0]}x5')
";
    let data = "\
import torch
NAME = '9'
UNUSED = 1
class Source:
    def __init__(self, name):
        self.name = name
    def get(self):
        return torch.load(self.name)
";
    let folder = recorded(&[("a.py", script), ("data.py", data)]);
    let all = ["rows", "first", "second", "third", "fourth", "fourth"];
    for (file, old, new, lapsed) in [
        ("a.py", "import data", "# Why.\nimport data, os\ntorch.manual_seed(0)", &[][..]),
        ("a.py", "    return rows", "    print(rows.shape)\n    return ( rows )  # so", &[]),
        ("a.py", "rows = torch", "rows: torch.Tensor = torch", &[]),
        ("a.py", "range(2)", "range(3)", &[]),
        ("data.py", "UNUSED = 1", "UNUSED = 2\ndef more(): pass", &[]),
        ("a.py", "extra = 1", "extra = 2", &[1]),
        ("a.py", "20, 3", "21, 3", &[0, 1]),
        ("a.py", "load(name)", "load(name[1:])", &[0, 1]),
        ("a.py", "Source('7')", "Source('8')", &[2]),
        ("data.py", "self.name = name", "self.name = name * 2", &[2]),
        ("data.py", "'9'", "'6'", &[3]),
        ("a.py", "x5", "x6", &[5]),
        ("a.py", "load('2')", "load('3')", &[4, 5]),
    ] {
        edit(&folder, file, old, new);
        let names = seen(&folder, "a.py");
        let names: Vec<_> = names.iter().map(|it| it.split(':').next().unwrap()).collect();
        // `first` still follows from `rows` where only its other argument has changed.
        let is_kept = |at: &usize| !lapsed.contains(at) || lapsed == [1];
        assert_eq!(
            names,
            Vec::from_iter((0..all.len()).filter(is_kept).map(|at| all[at])),
            "{new}"
        );
        folder.write("a.py", script);
        folder.write("data.py", data);
    }
}

#[test]
fn a_model_that_a_library_calls_back_is_checked_on_its_batches() {
    let script = "\
import torch
class Model:
    def __init__(self):
        self.weight = torch.ones(20, 4)
    def step(self, batch):
        return batch @ self.weight
torch.drive(Model(), [torch.load('32x20')])
";
    let folder = recorded(&[("a.py", script)]);
    edit(&folder, "a.py", "20, 4", "24, 4");
    assert!(errors(&folder, &["a.py"])[0].starts_with("a.py:6:16: error[shape-mismatch]"));
    edit(&folder, "a.py", "32x20", "32x24");
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
}

#[test]
fn a_run_says_nothing_of_the_branches_and_calls_that_it_did_not_make() {
    let script = "\
import sys, torch
def load(name):
    rows = torch.load(name)
    return rows
x = load('32x20')
if sys.stdin.read():
    y = x @ torch.ones(7, 4)
else:
    y = x @ torch.ones(20, 4)
";
    let folder = recorded(&[("a.py", script)]);
    folder.write("a.py", format!("{script}z = load('32x9') @ torch.ones(9, 1)\nmatch input():\n    case 'a': x @ torch.ones(7, 4)\n"));
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
    edit(&folder, "a.py", "20, 4", "21, 4");
    assert!(errors(&folder, &["a.py"])[0].starts_with("a.py:9:9: error"));
}

#[test]
fn only_a_failure_that_gets_out_leaves_its_shapes() {
    let library = "import torch\ndef project(x):\n    return x @ torch.ones(20, 4)\n";
    let script = "import torch, library\nx = torch.load('3x3')\ntry:\n    library.project(x)\nexcept RuntimeError:\n    pass\n";
    let folder = recorded(&[("a.py", script), ("library.py", library)]);
    assert_eq!(errors(&folder, &[]), [""; 0]);
    edit(&folder, "a.py", "pass", "raise");
    assert_eq!(feed(command(&folder, &["a.py"]), "").status, 1);
    assert!(errors(&folder, &["library.py"]).concat().contains("with `x: [3, 3]` in the recorded"));
}

#[test]
fn a_run_is_not_mixed_with_other_arguments_or_a_later_configuration() {
    let script = "\
import argparse, json, torch
parser = argparse.ArgumentParser()
parser.add_argument('--width', type=int, default=4)
parser.add_argument('--token')
width = parser.parse_args().width
x = torch.load(f'32x{width}')
x @ torch.ones(width, 2)
depth = json.load(open('config.json'))['depth']
z = torch.load(f'32x{depth}')
z @ torch.ones(depth, 2)
";
    let folder = project(&[("a.py", script), ("config.json", "{\"depth\": 3}")]);
    record(&folder, &["a.py", "--width", "5", "--token", "secret"]);
    folder.write("config.json", "{\"depth\": 6}");
    assert_eq!(errors(&folder, &["a.py"]), [""; 0]);
    assert!(!String::from_utf8(folder.read(STORE)).unwrap().contains("secret"));
    edit(&folder, "a.py", "ones(width,", "ones(width + 1,");
    assert_eq!(errors(&folder, &["a.py", "--", "--width", "6"]), [""; 0]);
    assert_eq!(errors(&folder, &["a.py", "--", "--width", "5", "--token", "secret"]).len(), 1);
}

#[test]
fn recording_changes_nothing_in_the_program_and_keeps_only_what_is_always_an_array() {
    let script = "\
'Doc.'
import torch, empty
class Lazy:
    size = 3
    @property
    def shape(self):
        print('asked')
def f(a, *rest, b=None, **more):
    'Its doc.'
    (c, *d), e = [a, 1], 2
    with open(__file__) as file: g = locals()
    return sorted(g)
for maybe in (torch.load('2'), None): kept = torch.load('3'); lazy = Lazy()
print(__doc__, f.__doc__, f(kept), sorted(vars(Lazy)))
";
    let folder = project(&[("a.py", script), ("empty.py", "")]);
    let mut plain = Command::new(python());
    plain
        .arg("a.py")
        .current_dir(&folder.root)
        .env("PYTHONPATH", folder.root.join("site-packages"));
    assert_eq!(record(&folder, &["a.py"]).stdout, feed(plain, "").stdout);
    let bodies = runs(&folder)[0]["bodies"].as_array().unwrap().clone();
    let values = bodies.iter().flat_map(|body| body["values"].as_array().into_iter().flatten());
    assert_eq!(Vec::from_iter(values.map(|it| &it["name"])), ["kept", "a", "c"]);
}

#[test]
fn workers_and_a_run_that_fails_are_recorded() {
    let script = "\
import multiprocessing, sys, torch
def work(name):
    x = torch.load(name)
if __name__ == '__main__':
    for method, name in (('spawn', '2x3'), (multiprocessing.get_all_start_methods()[0], '5x3')):
        with multiprocessing.get_context(method).Pool(1) as pool:
            pool.map(work, [name])
    raise ValueError
";
    let folder = project(&[("a.py", script)]);
    assert_eq!(feed(command(&folder, &["-m", "a"]), "").last_error_line(), "ValueError");
    let run = &runs(&folder)[0];
    let work = run["bodies"].as_array().unwrap().iter().find(|it| it["name"] == "work").unwrap();
    assert_eq!(
        (&run["script"], &work["values"][0]["shapes"]),
        (&json!("a.py"), &json!([[[2, 5], 3]]))
    );
}

#[test]
fn concurrent_runs_lose_nothing_and_a_later_run_replaces_its_scripts() {
    let folder = project(&[]);
    let names: Vec<String> = (0..5).map(|number| format!("s{number}.py")).collect();
    names.iter().for_each(|name| folder.write(name, LOAD));
    let start = |name: &String| command(&folder, &[name]).stdin(Stdio::null()).spawn().unwrap();
    let children: Vec<_> = names.iter().map(start).collect();
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    edit(&folder, "s0.py", "32x", "16x");
    record(&folder, &["s0.py"]);
    let mut scripts =
        Vec::from_iter(runs(&folder).iter().map(|it| it["script"].as_str().unwrap().to_owned()));
    scripts.sort();
    assert_eq!((scripts, &*seen(&folder, "s0.py")[0]), (names, "x: [16,20]"));
}

#[test]
fn damaged_and_newer_lines_are_reported_and_cost_no_other() {
    let folder = recorded(&[("a.py", LOAD)]);
    let whole = folder.read(STORE);
    folder.write(STORE, [&b"{\"version\": 2}\n\xff\x00\n"[..], &whole, &whole[..40]].concat());
    let found = errors(&folder, &["a.py"]);
    assert_eq!((found.len(), seen(&folder, "a.py").len()), (3, 2));
    assert!(found.iter().all(|it| it.starts_with(STORE) && it.contains("warning[damaged-record]")));
    assert!(found[0].contains("has format version 2, but this Tenon reads version 1"));
    record(&folder, &["a.py"]);
    assert_eq!(Vec::from_iter(runs(&folder).iter().map(|it| it["version"].clone())), [2, 1]);
}

#[test]
fn a_run_that_records_nothing_says_why_and_goes_on() {
    let folder = project(&[("a.py", LOAD), ("b.py", "n = 3\n")]);
    let run = feed(command(&folder, &["b.py"]), "");
    assert_eq!(
        (run.status, &*run.stderr),
        (0, "tenon: no tensor or array was seen in the project's files\n")
    );
    std::fs::remove_dir_all(folder.root.join(".tenon")).unwrap();
    folder.write(".tenon", "a file");
    let run = feed(command(&folder, &["a.py"]), "");
    assert!(
        run.status == 0 && run.stderr.starts_with("tenon: warning: cannot record the shapes in "),
        "{}",
        run.stderr
    );
}

#[test]
fn a_recording_of_version_1_still_opens() {
    let stored = include_str!("../../../../tests/fixtures/running/recorded/shapes.jsonl");
    let folder = Folder::with(&[("train.py", TRAIN), ("data.py", DATA), (STORE, stored)]);
    assert_eq!(seen(&folder, "train.py"), ["y: [\"n\",4]"]);
    edit(&folder, "train.py", "20, 4", "21, 4");
    let found = errors(&folder, &[]);
    assert!(!found.is_empty() && found.iter().all(|it| it.contains("recorded run of `train.py`")));
}

#[test]
fn real_arrays_are_recorded_and_a_compiler_sees_no_probe() {
    let Some(interpreter) = torch_python() else { return };
    let script = "\
import pickle, numpy, torch
def double(x):
    y = x * 2
    return y
array = pickle.loads(pickle.dumps(numpy.ones((2, 3), 'int8')))
weight = pickle.loads(pickle.dumps(torch.nn.Linear(3, 4).weight))
torch.compile(double, backend='eager', fullgraph=True)(weight)
";
    let folder = Folder::with(&[("a.py", script)]);
    let run = feed(folder.command(&["run", "--record", "--python", &interpreter, "a.py"]), "");
    assert_eq!(run.status, 0, "{}", run.stderr);
    let shapes = folder.tenon(&["shapes", "a.py"]).stdout;
    assert!(
        shapes.contains("array: seen [2, 3] int8")
            && shapes.contains("weight: seen [4, 3] float32"),
        "{shapes}"
    );
}
