//! Stubs of the user's own.

use crate::folder::Folder;

const PAGE: &str = include_str!("../../../../docs/stubs.md");

/// The first block of the page that is fenced as this language.
fn block(language: &str) -> &'static str {
    PAGE.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
}

#[test]
fn the_documented_stub_gives_the_documented_error() {
    let folder = Folder::with(&[("rules/fastops.py", block("python")), ("train.py", block("py"))]);
    let run = folder.tenon(&["check", "--stubs", "rules", "--format", "concise"]);
    assert_eq!(run.status, 1);
    assert!(run.stdout.starts_with(block("text")), "{}", run.stdout);

    assert_eq!(folder.found(&["train.py"]), [""; 0]);
    folder.write("tenon.toml", "stubs = [\"rules\"]\n");
    assert_eq!(folder.found(&[]), ["train.py:5 error shape-mismatch"]);
}

#[test]
fn a_mistake_in_a_stub_is_reported_at_its_own_line() {
    let folder = Folder::with(&[("train.py", block("py"))]);
    let mistakes = [
        ("return tensor(", "return tensr("),
        ("*x.shape[:-1]", "(1, 2)[2]"),
        ("x.dtype", "x.dtpye"),
    ];
    for (right, wrong) in mistakes {
        folder.write("rules/fastops.py", block("python").replace(right, wrong));
        let mut found = folder.found(&["--stubs", "rules"]);
        found.retain(|line| line.starts_with("rules"));
        assert_eq!(found, ["rules/fastops.py:7 error invalid-stub"]);
    }
}

#[test]
fn a_folder_with_no_init_replaces_only_its_own_modules() {
    let program = "\
import torch
from pkg import kernels, plain

x = kernels.pool_pairs(plain.widen(torch.zeros(3)))
y = torch.sparse.pool_pairs(x)
";
    let folder = Folder::with(&[
        ("rules/pkg/kernels.py", block("python")),
        ("rules/torch/sparse.py", block("python")),
        ("pkg/__init__.py", ""),
        ("pkg/kernels.py", "from _native import pool_pairs\n"),
        ("pkg/plain.py", "def widen(x):\n    return x.repeat(2)\n"),
        ("train.py", program),
    ]);
    assert_eq!(folder.found(&["--stubs", "rules"]), ["train.py:5 error shape-mismatch"]);
}

#[test]
fn a_message_does_not_name_a_private_class_of_a_stub() {
    let stub = "\
from tenon import require

class _Worker:
    def run(self, x):
        require(x.ndim == 1, 'takes a vector, not {} and {}', x.shape, self)

class Job:
    def __init__(self):
        self.worker = _Worker()

    def __call__(self, x):
        self.worker.run(x)
";
    let program = "import jobs, torch\njob = jobs.Job()\njob(torch.ones(2, 3))\n";
    let folder = Folder::with(&[("rules/jobs.py", stub), ("train.py", program)]);
    let said = folder.tenon(&["check", "--stubs", "rules", "train.py"]).stdout;
    assert!(said.contains("`job` takes a vector") && !said.contains("_Worker"), "{said}");
}
