//! Arguments, `runs` and files as scenarios, and what must never depend on them.

use insta::assert_snapshot;
use serde_json::json;

use crate::folder::Folder;

const TRAIN: &str = "\
import argparse, json, torch
parser = argparse.ArgumentParser()
parser.add_argument('--features', type=int, default=4)
parser.add_argument('--config', default='small.json')
args = parser.parse_args()
config = json.load(open(args.config))
x = torch.ones(2, args.features)
y = torch.nn.Linear(config['inputs'], 1)(x)
";

fn project() -> Folder {
    Folder::with(&[
        ("train.py", TRAIN),
        ("small.json", "{\"inputs\": 4}"),
        ("big.json", "{\n  \"inputs\": 64\n}"),
    ])
}

fn messages(folder: &Folder, arguments: &[&str]) -> String {
    folder.tenon(&[&["check", "--format", "concise"], arguments].concat()).stdout
}

#[test]
fn arguments_follow_two_dashes() {
    let folder = project();
    assert_eq!(folder.found(&["train.py"]), [""; 0]);
    assert!(messages(&folder, &["train.py", "--", "--features", "5"]).contains("`--features 5`"));
    assert!(
        messages(&folder, &["train.py", "--", "--feat=64", "--config", "big.json"])
            .contains("no errors")
    );
    assert!(
        messages(&folder, &["train.py", "--", "--widht", "5"]).contains("does not know `--widht`")
    );
    let shapes = folder.tenon(&["shapes", "train.py", "--", "--features", "7"]).stdout;
    assert!(shapes.contains("x: [2, 7]"), "{shapes}");
}

#[test]
fn a_script_may_read_its_arguments_itself() {
    let folder = Folder::with(&[("a.py", "import sys, torch\nx = torch.ones(int(sys.argv[1]))\n")]);
    assert!(folder.tenon(&["shapes", "a.py", "--", "7"]).stdout.contains("x: [7]"));
    assert_eq!(folder.found(&["a.py"]), [""; 0]);
}

#[test]
fn two_dashes_with_no_path_before_them_mark_paths() {
    let folder = project();
    assert!(messages(&folder, &["--", "train.py"]).starts_with("Checked 1 file"));
    assert_snapshot!(folder.tenon(&["check", ".", "--", "-v"]).failure(), @"error: the arguments after `--` are for one script; name one file before them");
}

#[test]
fn runs_are_checked_beside_the_defaults() {
    let folder = project();
    folder.write("tenon.toml", "runs = ['train.py --config big.json']");
    let error = &folder.json(&["check"])["diagnostics"][0];
    assert_snapshot!(error["message"].as_str().unwrap(), @"`torch.nn.Linear(config[\"inputs\"], 1)` takes 64 features, but `x` has shape [2, 4] (with `--config big.json`, and `--features 4`, the default, and `inputs: 64` in `big.json`)");
    let related = error["related"].as_array().unwrap();
    let in_file =
        related.iter().find(|it| it["path"] == json!(folder.root.join("big.json"))).unwrap();
    assert_eq!((&in_file["line"], &in_file["column"]), (&json!(2), &json!(13)));
}

#[test]
fn a_default_is_never_a_number_in_an_assert() {
    let program = TRAIN.replace("torch.ones(2, args.features)", "torch.load('x.pt')")
        + "z = torch.load('z.pt') @ torch.ones(args.features, 1)\n";
    let folder = project();
    folder.write("train.py", program);
    let report = folder.json(&["check"]);
    let checks = report["diagnostics"].as_array().unwrap();
    assert_eq!(checks.len(), 2);
    assert!(checks.iter().all(|it| !it["assertion"].as_str().unwrap().contains('4')), "{checks:?}");
    assert!(checks.iter().all(|it| !it["message"].as_str().unwrap().contains('4')), "{checks:?}");
    let instrumented = folder.tenon(&["instrument", "train.py"]).stdout;
    assert!(instrumented.contains("assert") && !instrumented.contains("== 4"), "{instrumented}");
}

#[test]
fn a_scenario_spares_a_check_but_proves_nothing_under_strict() {
    let folder = project();
    folder.write("train.py", format!("{TRAIN}z = x @ torch.ones(4, 1)\n"));
    assert_eq!(folder.json(&["check"])["summary"]["checks"], 0);
    assert_ne!(folder.json(&["check", "--strict"])["summary"]["checks"], 0);
}

#[test]
fn text_outside_the_project_is_not_read() {
    let folder = project();
    folder.write("inner/pyproject.toml", "");
    folder.write("inner/train.py", TRAIN.replace("small.json", "../big.json"));
    assert_eq!(folder.json(&["check", "inner"])["summary"]["errors"], 0);
    assert!(
        messages(&folder, &["inner/train.py", "--", "--config", "big.json"]).contains("1 error")
    );
}
