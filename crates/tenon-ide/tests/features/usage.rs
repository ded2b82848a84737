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

#[test]
fn a_branch_for_older_libraries_has_hints() {
    let text = "\
class Attention(nn.Module):
    def __init__(self):
        super().__init__()
        self.flash = hasattr(nn.functional, 'scaled_dot_product_attention')
        if not self.flash:
            self.register_buffer('mask', torch.ones(1, 64, 64))

    def forward(self, q):
        b, t, d = q.shape
        if self.flash:
            y = nn.functional.scaled_dot_product_attention(q, q, q)
        else:
            y = (q @ q.mT).masked_fill(self.mask[:, :t, :t] == 0, 0)
";
    let shown = hinted(text, "");
    assert!(shown.contains("y«: [b, t, t]» = (q @ q.mT)"), "{shown}");
}

#[test]
fn a_guessed_rank_has_the_batch_of_the_other_operand() {
    let text = "\
def attend(query, key):
    batch, heads, t, d = key.shape
    scores = query @ key.transpose(2, 3)
    out = scores.transpose(1, 2)
";
    let last = "out«: [batch, n, heads, t]» = scores.transpose(1, 2)";
    assert_eq!(hinted(text, "").lines().last(), Some(last));
}

#[test]
fn an_option_adds_no_axis() {
    let text = "\
class Norm(nn.Module):
    def __init__(self, config):
        super().__init__()
        self.eps = config.eps

    def forward(self, x):  # (B, T, C)
        y = x + self.eps
";
    assert_eq!(hinted(text, "").lines().last(), Some("y«: [B, T, C]» = x + self.eps"));
}

#[test]
fn only_a_batch_is_called_b() {
    let text = "\
def f(x, mask):
    batch, seq = x.shape
    y = mask.sum()
";
    let script = "for n in 3, 4: f(torch.ones(n + 4, n + 8), torch.ones(n, 2 * n))";
    assert_eq!(
        hinted(text, script).lines().next(),
        Some("def f(x«: [batch, seq]», mask«: [n, m]»):")
    );
}

#[test]
fn an_array_that_only_some_calls_pass_shares_the_batch() {
    let text = "def f(x, extra=None):\n    y = x * 2\n";
    let script = "f(torch.ones(5, 8))\nf(torch.ones(6, 8), torch.ones(6, 3))";
    assert_eq!(
        hinted(text, script).lines().next(),
        Some("def f(x«: [b, 8]», extra«: [b, 3]»=None):")
    );
}

#[test]
fn a_muddled_shape_is_left_to_hover() {
    let text = "def f(t):\n    args = t[:, None] * torch.arange(8)[None]\n";
    let early = with_cursor(text, &[], |db, file, _| {
        inlay_hints(db, file, &Usage::default(), &HintOptions::default())
    });
    assert_eq!(early, []);
}

#[test]
fn a_length_that_grows_in_a_loop_has_a_name() {
    let text = "\
def extend(idx, steps):  # idx: (b, t)
    for _ in range(steps):
        last = idx if idx.size(1) <= 8 else idx[:, -8:]
        idx = torch.cat((idx, last[:, :1]), 1)
    return idx
";
    let shown = hinted(text, "extend(torch.tensor([[ord(it) for it in input()]]), 500)");
    assert!(shown.contains("last«: [b, ") && !shown.contains(['?', '|']), "{shown}");
}
