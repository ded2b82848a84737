//! `tenon shapes`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::folder::{Folder, WRONG_NET};

const HALVE: &str = "\
import torch
def halve(x):
    b, n = x.shape
    (first,
     second) = x[:, : n // 2], x.sum(1)
    return first
";

/// The line, name and shapes of each binding.
fn bindings(report: &Value) -> Value {
    report["bindings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["line"], it["name"], it["shapes"]]))
        .collect()
}

#[test]
fn text() {
    let run =
        Folder::with(&[("net.py", &WRONG_NET.replace("400", "576"))]).tenon(&["shapes", "net.py"]);
    assert_snapshot!(run.stdout, @"
    net.py
        6  def Net.__init__() -> None
       11  def Net.forward(x: [b, 3, h, w] | [3, h, w]) -> [b, 120] | [16, 120]
               requires h >= 3
               requires w >= 3
               requires (w - 2) * (h - 2) == (36 if x.ndim >= 4 else 576)
       12      x: [b, 16, h - 2, w - 2] | [16, h - 2, w - 2]
       13      x: [b, 576] | [16, 576]
       17  y: [32, 120] float32
    ");
}

#[test]
fn general_shapes_are_in_the_users_names() {
    let folder = Folder::with(&[("a.py", HALVE)]);
    let report = folder.json(&["shapes", "a.py"]);
    assert_eq!(bindings(&report), json!([[4, "first", [["b", "n // 2"]]], [4, "second", [["b"]]]]));
    let function = &report["functions"][0];
    assert_eq!((&function["name"], &function["line"]), (&json!("halve"), &json!(2)));
    assert_eq!(function["path"], json!(folder.root.join("a.py")));
}

#[test]
fn follow_lists_each_shape_in_any_file() {
    let script = |rows: u32| {
        format!("import torch, a\na.halve(torch.ones(2, 8))\na.halve(torch.ones({rows}, 8))\n")
    };
    let folder = Folder::with(&[("a.py", HALVE), ("b.py", &script(3)), ("c.py", &script(5))]);
    let report = folder.json(&["shapes", "--follow", "b.py"]);
    assert_eq!(
        bindings(&report),
        json!([[4, "first", [[2, 4], [3, 4]]], [4, "second", [[2], [3]]]])
    );
    assert_eq!(
        (&report["bindings"][0]["path"], &report["bindings"][0]["dtype"]),
        (&json!(folder.root.join("a.py")), &json!("float32"))
    );
    let both = folder.json(&["shapes", "--follow", "b.py", "c.py"]);
    assert_eq!(bindings(&both)[1], json!([4, "second", [[2], [3], [5]]]));
}

#[test]
fn what_is_unknown_has_its_spelling() {
    let program =
        "import torch\nx = torch.ones(4, 3)\nx = x[x > 0]\ny = torch.as_tensor(unknown())\nn = 3\n";
    let report = Folder::with(&[("a.py", program)]).json(&["shapes", "a.py"]);
    assert_eq!(
        bindings(&report),
        json!([[2, "x", [[4, 3]]], [3, "x", [[null]]], [4, "y", [["*"]]]])
    );
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::with(&[("a.py", "# coding: klingon\n"), ("b.py", "x = = 1\n")]);
    assert_snapshot!(folder.tenon(&["shapes", "a.py", "b.py"]).failure(), @"
    error: a.py: line 1 declares `klingon`, which is not an encoding for Python source
    warning: b.py:1: expected an expression, found `=`; shapes that depend on this are missing
    ");
}
