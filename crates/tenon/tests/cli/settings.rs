//! Settings files, and the flags that override them.

use insta::assert_snapshot;

use crate::folder::{Folder, MISTAKE};

#[test]
fn severity_sets_the_exit_status() {
    let folder = Folder::with(&[
        ("a.py", MISTAKE),
        ("pyproject.toml", "[tool.tenon.severity]\nshape-mismatch = 'warning'\n"),
    ]);
    assert_eq!(folder.found(&[]), ["a.py:1 warning shape-mismatch"]);
    assert_eq!(folder.tenon(&["check"]).status, 0);
    folder
        .write("tenon.toml", "severity = { shape-mismatch = 'ignore', unknown-code = 'error' }\n");
    folder.write("b.py", "# tenon: ignore[nothing]\n");
    assert_eq!(folder.found(&[]), ["b.py:1 error unknown-code"]);
    assert_eq!(folder.tenon(&["check"]).status, 1);
}

#[test]
fn exclusions_hold_unless_a_file_is_named() {
    let folder = Folder::with(&[
        ("tenon.toml", "exclude = ['old/']\n"),
        ("old/a.py", MISTAKE),
        ("b.py", MISTAKE),
    ]);
    assert_eq!(folder.found(&[]), ["b.py:1 error shape-mismatch"]);
    assert_eq!(folder.found(&["--exclude", "b.*"]), [""; 0]);
    assert_eq!(folder.found(&["old/a.py"]), ["old/a.py:1 error shape-mismatch"]);
    assert_eq!(folder.found(&["old/a.py", "--force-exclude"]), [""; 0]);
}

#[test]
fn a_project_inside_another_has_its_own_settings() {
    let inner = "exclude = ['c.py']\nseverity.shape-mismatch = 'hint'\n";
    let folder = Folder::with(&[
        ("a.py", MISTAKE),
        ("sub/tenon.toml", inner),
        ("sub/b.py", MISTAKE),
        ("sub/c.py", MISTAKE),
    ]);
    assert_eq!(
        folder.found(&[]),
        ["a.py:1 error shape-mismatch", "sub/b.py:1 hint shape-mismatch"]
    );
}

#[test]
fn a_mistyped_setting_is_named() {
    let message = |text: &str| Folder::with(&[("tenon.toml", text)]).tenon(&["check"]).failure();
    assert_snapshot!(message("\nsearch-path = ['lib']\n"), @"error: tenon.toml:2: unknown setting `search-path`; did you mean `search-paths`?");
    assert_snapshot!(message("severity.shape-mismach = 'hint'\n"), @"error: tenon.toml: unknown diagnostic code `shape-mismach`; did you mean `shape-mismatch`?");
    assert_snapshot!(message("severity.shape-mismatch = 'warn'\n"), @"error: tenon.toml:1: in `severity`: unknown severity `warn`; did you mean `warning`?");
}

#[test]
fn imports_come_from_search_paths_and_the_environment() {
    let module = "import torch\nw = torch.ones(4, 5)\n";
    let folder = Folder::with(&[
        ("a.py", "import torch, weights\ntorch.ones(2, 3) @ weights.w\n"),
        ("lib/weights.py", module),
        ("other/pyvenv.cfg", "version = 3.12.1\n"),
        ("other/lib/python3.12/site-packages/weights.py", module),
    ]);
    assert_eq!(folder.found(&["a.py"]), ["a.py:2 check runtime-check"]);
    for flags in [["--search-path", "lib"], ["--python", "other"]] {
        assert_eq!(folder.found(&["a.py", flags[0], flags[1]]), ["a.py:2 error shape-mismatch"]);
    }
}

#[test]
fn strict_shows_the_checks_on_division() {
    let folder = Folder::with(&[("a.py", "n = int(input())\nshare = 10 // n\n")]);
    assert_eq!(folder.found(&[]), [""; 0]);
    assert_eq!(folder.found(&["--strict"]), ["a.py:1 check runtime-check"]);
}

#[test]
fn the_manuals_example_is_accepted() {
    let manual = include_str!("../../../../docs/settings.md").replace("\r\n", "\n");
    let example = manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::with(&[
        ("pyproject.toml", example),
        ("experiments/a.py", MISTAKE),
        ("b.py", MISTAKE),
    ]);
    ["vendor/x", "shape_rules/x"].iter().for_each(|name| folder.write(name, ""));
    assert_eq!(folder.found(&[]), ["b.py:1 error shape-mismatch"]);
}
