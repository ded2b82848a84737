//! The formats of `tenon check`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::folder::{Folder, WRONG_NET, notebook};

/// Text that means something in each format.
fn awkward() -> Folder {
    Folder::with(&[
        ("é, 100%.py", "é = 1  # tenon: ignore[{0}%0A::\u{1b}c]\n"),
        ("n.ipynb", &notebook(&["a = 1", "b = 2\nc = = 3"])),
    ])
}

#[test]
fn concise() {
    assert_snapshot!(awkward().tenon(&["check", "--format", "concise"]).stdout, @"
    n.ipynb:cell 3:2:5: error[syntax-error]: expected an expression, found `=`
    é, 100%.py:1:24: warning[unknown-code]: unknown diagnostic code `{0}%0A::�c`; `tenon explain` lists the codes
    Checked 2 files: 1 error, 1 warning (0 proved, 0 run-time checks).
    ");
}

#[test]
fn text_holds_no_control_character() {
    let run = awkward().tenon(&["check"]);
    assert!(
        run.stdout.contains("unknown-code") && !run.stdout.contains('\u{1b}'),
        "{}",
        run.stdout
    );
}

#[test]
fn github() {
    assert_snapshot!(awkward().tenon(&["check", "--format", "github"]).stdout, @"
    ::error title=Tenon (syntax-error),file=n.ipynb,line=1::n.ipynb:cell 3:2:5: expected an expression, found `=`
    ::warning title=Tenon (unknown-code),file=é%2C 100%25.py,line=1,col=24,endColumn=34::é, 100%25.py:1:24: unknown diagnostic code `{0}%250A::�c`; `tenon explain` lists the codes
    ");
}

#[test]
fn sarif() {
    let log: Value =
        serde_json::from_str(&awkward().tenon(&["check", "--format", "sarif"]).stdout).unwrap();
    let run = &log["runs"][0];
    assert_eq!(
        (&log["version"], &run["columnKind"]),
        (&json!("2.1.0"), &json!("unicodeCodePoints"))
    );
    let [in_cell, in_file] = [0, 1].map(|index| &run["results"][index]);
    assert!(in_cell["message"]["text"].as_str().unwrap().starts_with("cell 3, line 2: "));
    assert_eq!(
        in_cell["locations"],
        json!([{"physicalLocation": {"artifactLocation": {"uri": "n.ipynb"}, "region": {"startLine": 1}}}])
    );
    assert!(in_file["message"]["text"].as_str().unwrap().contains("{{0}}"));
    let region = json!({"startLine": 1, "startColumn": 24, "endLine": 1, "endColumn": 34});
    let location = json!({"artifactLocation": {"uri": "%C3%A9%2C%20100%25.py"}, "region": region});
    assert_eq!(
        (&in_file["level"], &in_file["locations"][0]["physicalLocation"]),
        (&json!("warning"), &location)
    );
    assert!(
        run["tool"]["driver"]["rules"]
            .as_array()
            .unwrap()
            .iter()
            .any(|rule| rule["id"] == in_file["ruleId"])
    );
}

#[test]
fn json_has_absolute_paths_and_counts_characters() {
    let folder =
        Folder::with(&[("net.py", &WRONG_NET.replace("self.fc = ", "é = '😀'; self.fc = "))]);
    let report = folder.json(&["check"]);
    let (diagnostic, path) = (&report["diagnostics"][0], json!(folder.root.join("net.py")));
    assert_eq!(
        (&diagnostic["path"], &diagnostic["line"], &diagnostic["end_line"]),
        (&path, &json!(14), &json!(14))
    );
    assert_eq!(
        (&diagnostic["severity"], &diagnostic["code"]),
        (&json!("error"), &json!("shape-mismatch"))
    );
    let origin =
        diagnostic["related"].as_array().unwrap().iter().find(|note| note["line"] == 9).unwrap();
    assert_eq!((&origin["path"], &origin["column"]), (&path, &json!(38)));
    assert_eq!((&report["summary"]["files"], &report["summary"]["errors"]), (&json!(1), &json!(1)));
}
