//! The ranks, options and names that hints take from how the code is used.

use insta::assert_snapshot;
use tenon_ide::{HintOptions, InlayHint, TextEdit, Usage, apply, inlay_hints};

use crate::with_cursor;

/// The lines that have hints, when `train.py` is `script` with the usual imports.
fn hinted(text: &str, script: &str) -> String {
    let script = format!("import torch\nfrom model import *\n{script}\n");
    with_cursor(text, &[("train.py", &script)], |db, file, _| {
        let hints = inlay_hints(db, file, &Usage::of(db, file), &HintOptions::default());
        let show = |hint: &InlayHint| TextEdit::insert(hint.offset, format!("«{}»", hint.label));
        let shown = apply(file.text(db), &hints.iter().map(show).collect::<Vec<_>>());
        shown.lines().filter(|it| it.contains('«')).map(str::trim).collect::<Vec<_>>().join("\n")
    })
}

const HEAD: &str = "\
class Head(nn.Module):
    def __init__(self, hidden, classes, pool=False):
        super().__init__()
        self.pool = pool
        self.fc = nn.Linear(hidden, classes)

    def forward(self, x):
        if self.pool:
            x = x.mean(1)
        y = self.fc(x)

    def freeze(self):
        self.fc = wrap(self.fc)
";

#[test]
fn callers_give_ranks_and_options_and_the_other_branch_keeps_its_hints() {
    assert_snapshot!(hinted(HEAD, "Head(64, 10)(torch.ones(8, 20, 64))"), @r#"
    def forward(self, x«: [b, 20, hidden]»):
    x«: [b, hidden]» = x.mean(1)
    y«: [b, 20, classes]» = self.fc(x)
    "#);
}

#[test]
fn a_size_on_which_callers_differ_gets_a_name() {
    let calls = "head = Head(64, 10)\nhead(torch.ones(8, 20, 64))\nhead(torch.ones(8, 30, 64))";
    assert!(hinted(HEAD, calls).ends_with("y«: [b, t, classes]» = self.fc(x)"));
}

const SPLIT: &str =
    "def split(x, heads):\n    y = x.view(x.size(0), -1, heads, x.size(-1) // heads)\n";

#[test]
fn with_no_caller_a_comment_gives_the_rank_and_names() {
    let commented = SPLIT.replace(":\n", ":\n    \"\"\"x: tokens of shape (B, T, D)\"\"\"\n");
    assert_snapshot!(hinted(&commented, ""), @r#"
    def split(x«: [B, T, D]», heads):
    y«: [B, T, heads, D // heads]» = x.view(x.size(0), -1, heads, x.size(-1) // heads)
    "#);
}

#[test]
fn a_comment_that_cannot_be_true_is_passed_over() {
    let text = "def f(x):  # (B, T, C)\n    rows, cols = x.shape\n";
    assert_eq!(hinted(text, ""), "def f(x«: [rows, cols]»):  # (B, T, C)");
}

#[test]
fn with_no_comment_the_lowest_rank_is_taken_only_if_that_is_clearer() {
    assert_snapshot!(hinted(SPLIT, ""), @r#"
    def split(x«: [b, t, d]», heads):
    y«: [b, t, heads, d // heads]» = x.view(x.size(0), -1, heads, x.size(-1) // heads)
    "#);
    let plain = "def f(x):\n    y = nn.Linear(8, 4)(x)\n";
    assert_eq!(hinted(plain, ""), "def f(x«: [..., 8]»):\ny«: [..., 4]» = nn.Linear(8, 4)(x)");
}

#[test]
fn names_follow_a_value_into_a_call_and_out_of_one() {
    let text = "\
def scale(v):
    u = v * 2
def rows(m):
    n_rows, n_cols = m.shape
def main(x, z):
    batch, seq = x.shape
    scale(x)
    rows(z)
";
    assert_snapshot!(hinted(text, ""), @r#"
    def scale(v«: [batch, seq]»):
    u«: [batch, seq]» = v * 2
    def rows(m«: [n_rows, n_cols]»):
    def main(x«: [batch, seq]», z«: [n_rows, n_cols]»):
    "#);
}

#[test]
fn a_made_up_name_does_not_clash_with_a_variable() {
    let text = "def f(x):\n    h = nn.Conv2d(3, 8, 1)(x)\n";
    assert_eq!(hinted(text, "").lines().last(), Some("h«: [b, 8, H, W]» = nn.Conv2d(3, 8, 1)(x)"));
}

#[test]
fn a_long_formula_gets_a_name() {
    let text = "def f(x, k, s):\n    y = nn.functional.max_pool2d(x, k, s)\n";
    let script = "for k in 4, 5: f(torch.ones(2, 3, 10 * k * k, 11 * k * k), k, k + 1)";
    assert!(hinted(text, script).contains("y«: [b, 3, h', w']»"), "{}", hinted(text, script));
}

#[test]
fn sizes_that_differ_from_pass_to_pass_share_one_name() {
    let text = "for size in 64, 32:\n    x = torch.ones(size, 8)\n    y = x.T\n";
    assert_snapshot!(hinted(text, ""), @r#"
    x«: [size, 8]» = torch.ones(size, 8)
    y«: [8, size]» = x.T
    "#);
}

#[test]
fn the_hints_of_a_line_fit_together() {
    let text = "def f(x):\n    batch_size, length, width = x.shape\n    q, k, v = x, x, x\n";
    assert_eq!(
        hinted(text, "").lines().last(),
        Some("q«: [batch_size, length, width]», k, v = x, x, x")
    );
}

#[test]
fn a_need_is_not_shown_as_the_shape() {
    let text = "x = torch.load('x.pt')\ny = nn.Linear(5, 2)(x)\n";
    let expected = "x«: needs [..., 5]» = torch.load('x.pt')\ny«: [..., 2]» = nn.Linear(5, 2)(x)";
    assert_eq!(hinted(text, ""), expected);
}
