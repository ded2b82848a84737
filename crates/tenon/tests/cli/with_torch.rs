//! Tenon's answers against real PyTorch and jaxtyping. These run only if `TENON_TEST_TORCH_PYTHON`
//! names an interpreter.

use serde_json::json;

use crate::annotate::annotated_program;
use crate::folder::Folder;
use crate::migrate::{MODELS, space};
use crate::python::torch_python;

/// What the script prints, or `None` where there is no PyTorch.
fn python(make: impl FnOnce() -> Folder, script: &str) -> Option<String> {
    let python = torch_python()?;
    let run = make().interpret(&python, &["-c", script], "");
    assert_eq!(run.status, 0, "{}", run.stderr);
    Some(run.stdout)
}

#[test]
fn annotations_pass_jaxtypings_checker_and_reject_a_wrong_call() {
    let script = "\
import jaxtyping, torch
with jaxtyping.install_import_hook('program', 'beartype.beartype'):
    import program
program.exercise()
try:
    program.by_rank(torch.ones(2, 7))
except jaxtyping.TypeCheckError:
    print('rejected')
";
    for version in ["3.8", "3.10"] {
        let printed = python(|| annotated_program(version), script);
        assert!(printed.is_none_or(|printed| printed == "rejected\n"));
    }
}

#[test]
fn an_annotated_program_runs_without_jaxtyping() {
    let script = "import sys\nsys.modules['jaxtyping'] = None\nimport program\nprogram.exercise()\nprint('ran')";
    assert!(python(|| annotated_program("3.10"), script).is_none_or(|printed| printed == "ran\n"));
}

#[test]
fn static_typings_run() {
    let questions = [
        ("Net", "", "5 <= x.shape[0] <= 20 and x.shape[2] > 40"),
        ("Net", "channels=2", "x.ndim == 3"),
        ("Grey", "", "True"),
        ("Attention", "12, heads=3", "mask.ndim == 3 and x.shape[1] > 4"),
        ("chain", "", "y.shape[0] > 2"),
        ("twice_as_long", "", "y.shape[0] > 9"),
        ("any_rank", "", "x.ndim == 5"),
        ("one_way", "", "True"),
    ];
    let make = || {
        let cases = questions.map(|(name, init, constraint)| {
            let is_class = name.starts_with(char::is_uppercase);
            let flags = ["--where", constraint, "--init", init];
            let callee = if is_class { format!("{name}({init})") } else { name.to_owned() };
            json!([
                callee,
                constraint,
                space(name, &flags[..if is_class { 4 } else { 2 }])["static"]
            ])
        });
        Folder::with(&[("models.py", MODELS), ("cases.json", &json!(cases).to_string())])
    };
    let script = "\
import json, models, torch
for callee, constraint, shapes in json.load(open('cases.json')):
    tensors = {name: torch.ones(shape) for name, shape in shapes.items()}
    eval(callee, vars(models))(**tensors)
    print(eval(constraint, tensors))
";
    assert!(python(make, script).is_none_or(|printed| printed == "True\n".repeat(questions.len())));
}
