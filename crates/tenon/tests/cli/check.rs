//! What `tenon check` reports.

use std::process::Command;

use insta::assert_snapshot;
use serde_json::json;

use crate::folder::{Folder, MISTAKE, WEAK_ANNOTATION, WRONG_NET, notebook};
use crate::python::{feed, python};

#[test]
fn a_check_never_gives_an_operation_as_its_own_condition() {
    let program = "\
import json
from typing import Annotated
class Span:
    low: int
    high: Annotated[int, lambda v, low: v >= low]
    def move(self, text):
        self.low, self.high = json.loads(text)
def positive(text) -> Annotated[int, lambda v: v > 0]:
    return len(text) - 3
";
    let run = Folder::with(&[("a.py", program)]).tenon(&[
        "check",
        "--show-checks",
        "--format",
        "concise",
    ]);
    assert!(run.stdout.contains("the change to `self.high`"), "{}", run.stdout);
    assert!(run.stdout.contains("must hold for the annotation"), "{}", run.stdout);
    assert!(!run.stdout.contains("`self.high` for"), "{}", run.stdout);
}

#[test]
fn an_error_shows_where_each_size_came_from() {
    let run = Folder::with(&[("net.py", WRONG_NET)]).tenon(&["check"]);
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
    assert_snapshot!(run.stdout, @"
    error[shape-mismatch]: `self.fc` takes 400 features, but `x` has shape [32, 576]
      --> net.py:14:16
       |
     9 |         self.fc = nn.Linear(400, 120)
       |                             --- 400 comes from here
    ...
    13 |         x = x.flatten(1)
       |             ------------ [32, 16, 6, 6] becomes [32, 576]
    14 |         return self.fc(x)
       |                ^^^^^^^^^^
    ...
    17 | y = Net()(torch.zeros(32, 3, 8, 8))
       |     ------------------------------- called from here
       |
       = help: change `400` to `576`

    Checked 1 file: 1 error (5 proved, 0 run-time checks).
    ");
}

#[test]
fn the_mended_program_passes() {
    let run = Folder::with(&[("net.py", &WRONG_NET.replace("400", "576"))]).tenon(&["check"]);
    assert_eq!(run.status, 0);
    assert!(run.stdout.starts_with("Checked 1 file: no errors ("), "{}", run.stdout);
}

#[test]
fn a_mistake_in_imported_code_is_at_the_call() {
    let (model, call) = WRONG_NET.split_once("\n\ny = ").unwrap();
    let folder = Folder::with(&[
        ("net.py", model),
        ("train.py", &format!("import torch\nfrom net import Net\ny = {call}")),
    ]);
    assert_eq!(folder.found(&[]), ["train.py:3 error shape-mismatch"]);
    assert_snapshot!(folder.tenon(&["check", "train.py"]).stdout, @"
    error[shape-mismatch]: in `Net.forward`, `self.fc` takes 400 features, but `x` has shape [32, 576]
      --> train.py:3:5
       |
     3 | y = Net()(torch.zeros(32, 3, 8, 8))
       |     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
       |
      ::: net.py:9:29
       |
     9 |         self.fc = nn.Linear(400, 120)
       |                             --- 400 comes from here
    ...
    13 |         x = x.flatten(1)
       |             ------------ [32, 16, 6, 6] becomes [32, 576]
    14 |         return self.fc(x)
       |                ---------- it fails here

    Checked 1 file: 1 error (0 proved, 0 run-time checks).
    ");
}

#[test]
fn a_mistake_that_two_entries_find_is_reported_once() {
    let program = "import torch\ndef f():\n    return torch.ones(2, 3) @ torch.ones(4, 5)\ndef g():\n    return f()\ng()\n";
    assert_eq!(Folder::with(&[("a.py", program)]).found(&[]), ["a.py:3 error shape-mismatch"]);
}

#[test]
fn checks_are_listed_on_request() {
    let folder = Folder::with(&[("a.py", WEAK_ANNOTATION)]);
    let quiet = folder.tenon(&["check"]);
    assert_eq!((quiet.status, quiet.stdout.lines().count()), (0, 1));
    assert_snapshot!(folder.tenon(&["check", "--show-checks"]).stdout, @r#"
    check[runtime-check]: assert inserted: `x.shape[-1] == 16` must hold for `x @ torch.ones(16, 4)`, since the annotation of `x` does not promise it
     --> a.py:7:12
      |
    6 | def project(x: Float[Tensor, "b features"]):
      |             - the annotation of `x` does not promise it
    7 |     return x @ torch.ones(16, 4)
      |            ^^^^^^^^^^^^^^^^^^^^^
      |
      = help: annotate `x` as `Float[Tensor, "b 16"]`

    Checked 1 file: no errors (0 proved, 1 run-time check).
    "#);
    let report = folder.json(&["check"]);
    assert_eq!(report["diagnostics"][0]["severity"], "check");
    assert!(report["diagnostics"][0]["assertion"].as_str().unwrap().contains("16"));
    assert_eq!(
        (&report["summary"]["checks"], &report["summary"]["errors"]),
        (&json!(1), &json!(0))
    );
}

#[test]
fn a_constant_branch_has_a_dead_side() {
    let program = "import torch\ndef rows(x):\n    b, n = x.shape\n    if x.dim() == 3:\n        x = x.flatten(1)\n    return x\n";
    let folder = Folder::with(&[("a.py", program)]);
    assert_eq!(folder.found(&[]), ["a.py:4 hint constant-branch"]);
    let dead = &folder.json(&["check"])["diagnostics"][0]["unnecessary"];
    assert_eq!(
        ["line", "column", "end_line", "end_column"].map(|field| dead[field].clone()),
        [5, 9, 5, 25]
    );
    assert!(!folder.tenon(&["check"]).stdout.contains("hint["));
    assert!(folder.tenon(&["check", "--show-hints"]).stdout.contains("hint[constant-branch]"));
}

#[test]
fn a_syntax_error_spoils_only_its_line() {
    let folder = Folder::with(&[("a.py", &format!("size = 3 +\n{MISTAKE}"))]);
    assert_eq!(folder.found(&[]), ["a.py:1 error syntax-error", "a.py:2 error shape-mismatch"]);
}

#[test]
fn a_comment_silences_its_line() {
    let found = |comment: &str| {
        Folder::with(&[("a.py", &format!("{}{comment}\n", MISTAKE.trim_end()))]).found(&[])
    };
    for comment in [
        "  # tenon: ignore[shape-mismatch]",
        "#tenon:ignore",
        "  # noqa  # tenon: ignore[ syntax-error, shape-mismatch ] why",
    ] {
        assert_eq!(found(comment), [""; 0], "{comment}");
    }
    for comment in [
        "  # tenon: ignore[syntax-error]",
        "; '# tenon: ignore '",
        "\n# tenon: ignore",
        "  # tenon: ignored",
    ] {
        assert_eq!(found(comment), ["a.py:1 error shape-mismatch"], "{comment}");
    }
}

#[test]
fn a_mistyped_code_in_a_comment_is_named() {
    let run =
        Folder::with(&[("a.py", "größe = 3  # tenon: ignore[syntax-error, shape-mismach]\n")])
            .tenon(&["check"]);
    assert_eq!(run.status, 0);
    assert_snapshot!(run.stdout, @"
    warning[unknown-code]: unknown diagnostic code `shape-mismach`; did you mean `shape-mismatch`?
     --> a.py:1:42
      |
    1 | größe = 3  # tenon: ignore[syntax-error, shape-mismach]
      |                                          ^^^^^^^^^^^^^

    Checked 1 file: no errors, 1 warning (0 proved, 0 run-time checks).
    ");
}

#[test]
fn places_in_a_notebook_are_by_cell() {
    let cells = [
        "%matplotlib inline\nimport torch\nfc = torch.nn.Linear(4, 2)",
        "!ls\nfc(torch.ones(3, 5))",
    ];
    let folder = Folder::with(&[("a.ipynb", &notebook(&cells))]);
    let diagnostic = &folder.json(&["check"])["diagnostics"][0];
    assert_eq!((&diagnostic["cell"], &diagnostic["line"]), (&json!(3), &json!(2)));
    assert_snapshot!(folder.tenon(&["check"]).stdout, @"
    error[shape-mismatch]: `fc` takes 4 features, but `torch.ones(3, 5)` has shape [3, 5]
     --> a.ipynb:cell 3:2:1
      |
    2 | fc(torch.ones(3, 5))
      | ^^^^^^^^^^^^^^^^^-^^
      |                  |
      |                  5 comes from here
      |
     ::: a.ipynb:cell 2:3:22
      |
    3 | fc = torch.nn.Linear(4, 2)
      |                      - 4 comes from here
      |
      = help: change `4` to `5`

    Checked 1 file: 1 error (0 proved, 0 run-time checks).
    ");
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with(&[]);
    for number in 0..12 {
        let import = format!(
            "from net{} import Net as Other\nOther()(torch.ones(1, 3, 9, 9))\n",
            (number + 1) % 12
        );
        folder.write(&format!("net{number}.py"), [WRONG_NET, WEAK_ANNOTATION, &import].concat());
    }
    let [one, many] = ["1", "7"].map(|threads| folder.json(&["check", "--threads", threads]));
    assert!(one["summary"]["errors"].as_u64().unwrap() >= 12);
    assert_eq!(one, many);
}

/// The files double until the run is long enough, however fast the machine is.
#[cfg(unix)]
#[test]
fn a_long_run_shows_its_progress_only_in_a_terminal() {
    let in_terminal = "import pty, sys; pty.spawn(sys.argv[1:])";
    let slow = "import torch\nx = torch.zeros(2)\nfor _ in range(100):\n    for _ in range(100):\n        x = x + 1\n";
    let folder = Folder::with(&[]);
    let shows_bar = |count: &usize| {
        (0..*count).for_each(|at| folder.write(&format!("slow_{at}.py"), slow));
        let mut command = Command::new(python());
        command.args(["-c", in_terminal, env!("CARGO_BIN_EXE_tenon"), "check", "-j1"]);
        command.env("TERM", "xterm").current_dir(&folder.root);
        feed(command, "").stdout.contains(&format!("/{count} files"))
    };
    assert!((3..14).map(|power| 1 << power).any(|count| shows_bar(&count)));
    assert_eq!(folder.tenon(&["check", "-j1"]).stderr, "");
}

#[test]
fn the_summary_names_the_environment_and_what_was_not_found() {
    let folder = Folder::with(&[
        ("a.py", "import os, torch, here, gone"),
        ("venv/lib/python3.12/site-packages/here.py", ""),
    ]);
    let summary = &folder.json(&["check", "a.py"])["summary"];
    assert_eq!(summary["environment"], json!(folder.root.join("venv")));
    assert_eq!(summary["unresolved"], json!(["gone"]));
    let run = folder.tenon(&["check", "a.py", "--verbose"]);
    assert!(run.stdout.starts_with("Imports not found, so their values are unknown: `gone`.\n"));
    assert!(run.stderr.contains("venv (Python 3.12)\n"), "{}", run.stderr);
}

#[test]
fn a_cell_that_raises_hides_no_later_cell() {
    let cells = [
        "import torch\nx, y = torch.ones(2, 3), torch.ones(2, 3)",
        "raise SystemExit\ny = torch.ones(3, 3)\nx @ x",
        "y @ y\nx @ torch.ones(4, 5)",
    ];
    let folder = Folder::with(&[("a.ipynb", &notebook(&cells))]);
    let report = folder.json(&["check"]);
    let all = report["diagnostics"].as_array().unwrap().iter();
    let errors =
        all.filter(|it| it["severity"] == "error").map(|it| json!([it["cell"], it["line"]]));
    assert_eq!(errors.collect::<Vec<_>>(), [json!([4, 2])]);
}
