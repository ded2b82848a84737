//! `tenon explain`, and the manual's page that it makes.

use serde_json::Value;

use crate::folder::Folder;

fn codes() -> Vec<Value> {
    Folder::with(&[]).json(&["explain"])["codes"].as_array().unwrap().clone()
}

#[test]
fn each_example_gets_its_code_and_no_other() {
    let mut wrong = Vec::new();
    for about in codes() {
        let Some(example) = about["example"].as_str() else { continue };
        let found = Folder::with(&[("a.py", example)]).found(&[]);
        let expected =
            format!(" {} {}", about["severity"].as_str().unwrap(), about["code"].as_str().unwrap());
        if !matches!(&found[..], [one] if one.ends_with(&expected)) {
            wrong.push((expected, found));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn the_manual_ends_with_every_explanation() {
    let folder = Folder::with(&[]);
    let pages: Vec<_> = codes()
        .iter()
        .map(|it| folder.tenon(&["explain", it["code"].as_str().unwrap()]).stdout)
        .collect();
    let manual = include_str!("../../../../docs/diagnostics.md").replace("\r\n", "\n");
    let expected = pages.join("\n");
    assert!(manual.ends_with(&expected), "docs/diagnostics.md should end with:\n{expected}");
    assert_eq!(folder.tenon(&["explain"]).stdout.lines().count(), pages.len());
}
