//! The preferred quick fix is right, or there is none.

use tenon_ide::{ActionKind, Change, Detail, Effort, apply, check, code_actions};

use crate::with_cursor;

/// The lines that the preferred fix for the first diagnostic writes.
fn preferred_among(text: &str, others: &[(&str, &str)]) -> Option<String> {
    with_cursor(text, others, |db, file, _| {
        let range = check(db, file, Detail::Verdicts).diagnostics[0].place.range;
        let actions = code_actions(db, file, range, &[ActionKind::QuickFix], Effort::Eager);
        let Change::Edits(edits) = actions.into_iter().find(|it| it.is_preferred)?.change else {
            panic!("a preferred fix has been tried")
        };
        let (old, new) = (file.text(db), apply(file.text(db), &edits));
        let added = new.lines().filter(|line| !old.lines().any(|known| known == *line));
        Some(added.map(str::trim).filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n"))
    })
}

#[track_caller]
fn assert_fix(text: &str, expected: &str) {
    assert_eq!(preferred_among(text, &[]).as_deref(), Some(expected));
}

#[test]
fn the_input_is_mended_where_that_is_the_mistake() {
    assert_fix(
        "x = torch.ones(32, 1, 28, 28)\nnn.Linear(784, 10)(x)\n",
        "nn.Linear(784, 10)(x.flatten(1))",
    );
    assert_fix(
        "x = torch.ones(8, 32, 48, 3)\nnn.Conv2d(3, 16, 3)(x / 2)\n",
        "nn.Conv2d(3, 16, 3)((x / 2).permute(0, 3, 1, 2))",
    );
    assert_fix(
        "q, k = torch.ones(4, 10, 16), torch.ones(4, 12, 16)\nq @ k\n",
        "q @ k.transpose(-2, -1)",
    );
    assert_fix(
        "x = torch.ones(32, 28, 28)\nnn.Conv2d(1, 4, 3)(x)\n",
        "nn.Conv2d(1, 4, 3)(x.unsqueeze(1))",
    );
    assert_fix(
        "x = torch.ones(5, 3)\ntotal = x.sum(dim=1)\nx / total\n",
        "total = x.sum(dim=1, keepdim=True)",
    );
    assert_fix(
        "ids = torch.ones(2, 4)\nnn.Embedding(9, 3)(ids)\n",
        "nn.Embedding(9, 3)(ids.long())",
    );
    assert_fix(
        "y, target = nn.Linear(8, 1)(torch.ones(32, 8)), torch.ones(32)\n((y - target) ** 2).mean()\n",
        "((y.squeeze(-1) - target) ** 2).mean()",
    );
}

#[test]
fn numpy_is_mended_in_its_own_words() {
    let start = "import numpy as np\nx = np.ones((5, 3, 2))\n";
    assert_fix(&format!("{start}x @ np.ones((6, 4))\n"), "x.reshape(len(x), -1) @ np.ones((6, 4))");
    assert_fix(&format!("{start}x - x.mean(axis=1)\n"), "x - x.mean(axis=1, keepdims=True)");
}

#[test]
fn where_two_mends_work_neither_is_preferred() {
    assert_eq!(preferred_among("q = torch.ones(4, 10, 16)\nk = q + 1\nq @ k\n", &[]), None);
    assert_eq!(preferred_among("fc = nn.Linear(32, 1)\nfc(torch.ones(32, 64))\n", &[]), None);
}

#[test]
fn a_fix_that_breaks_an_importing_file_is_not_offered() {
    let text = "fc = nn.Linear(400, 1)\ndef f():\n    return fc(torch.ones(2, 576))\n";
    assert_fix(text, "fc = nn.Linear(576, 1)");
    let user = ("train.py", "import torch, model\nmodel.fc(torch.ones(2, 400))\n");
    assert_eq!(preferred_among(text, &[user]), None);
}

const FLOAT: &str = "from jaxtyping import Float\nfrom torch import Tensor\n";

#[test]
fn an_axis_changes_in_every_annotation_that_shares_it() {
    let header =
        "def f(x: Float[Tensor, \"b d\"], y: Float[Tensor, \"b d\"]) -> Float[Tensor, \"b 2*d\"]:";
    let text =
        format!("{FLOAT}{header}\n    x @ torch.ones(16)\n    return torch.cat([x, y], 1)\n");
    assert_fix(&text, &header.replace("d\"", "16\""));
    let header = "def f(x: Float[Tensor, \"b n\"], mask: Float[Tensor, \"b m\"]):";
    assert_fix(&format!("{FLOAT}{header}\n    return x * mask\n"), &header.replace("b m", "b n"));
}

#[test]
fn a_refinement_is_added_to_what_is_written() {
    let start = "from typing import Annotated\ndef g(n: Annotated[int, lambda v: v > 0]): pass\n";
    assert_fix(
        &format!("{start}def f(size: Annotated[int, lambda v: v < 9 and ...]):\n    g(size)\n"),
        "def f(size: Annotated[int, lambda v: v < 9 and ..., lambda size: size >= 1 and ...]):",
    );
}

#[test]
fn unknown_data_gets_an_assert() {
    assert_fix(
        "fc = nn.Linear(16, 4)\nout = fc(torch.load('rows.pt'))\n",
        "value = torch.load('rows.pt')\nassert value.ndim >= 1 and value.shape[-1] == 16\nout = fc(value)",
    );
}

#[test]
fn a_stub_says_how_to_mend_a_property() {
    let start = "x, fc = torch.ones(4, 8), nn.Linear(8, 3)\n";
    for (mistake, mended) in [
        ("x.cuda() + x * 2", "x.cuda() + (x * 2).to(x.cuda().device)"),
        ("fc.cuda()\nfc(x)", "fc(x.to(next(fc.parameters()).device))"),
        ("fc.half()\nfc(x)", "fc(x.half())"),
        ("fc(x).numpy()", "fc(x).detach().numpy()"),
        ("x.t().view(-1)", "x.t().reshape(-1)"),
        (
            "y = torch.ones(5, 7, 3)\nh, w, c = y.shape\ny.reshape(c, h, w)",
            "y.permute(2, 0, 1).reshape(c, h, w)",
        ),
        ("y = fc(x).log_softmax(0)\nnn.NLLLoss()(y, x.argmax(1))", "y = fc(x).log_softmax(1)"),
        (
            "rnn = nn.GRU(8, 2)\nfor b in torch.utils.data.DataLoader(torch.ones(8, 5, 8), 4):\n    rnn(b)",
            "rnn = nn.GRU(8, 2, batch_first=True)",
        ),
    ] {
        assert_fix(&format!("{start}{mistake}\n"), mended);
    }
}

const SCORES: &str = "import torch.nn.functional as F\nx, y = torch.ones(4, 8), torch.zeros(4).long()\none, fc = nn.Linear(8, 1)(x), nn.Linear(8, 3)\n";

#[test]
fn a_single_score_gets_a_sigmoid_or_a_threshold() {
    for (mistake, mended) in [
        ("F.softmax(one, dim=1)", "one.sigmoid()"),
        ("soft = nn.Softmax(1)\nsoft(one)", "one.sigmoid()"),
        (
            "nn.Sequential(nn.Linear(8, 1), nn.Softmax(dim=1))(x)",
            "nn.Sequential(nn.Linear(8, 1), nn.Sigmoid())(x)",
        ),
        ("one.argmax(1)", "one.gt(0).long().squeeze(-1)"),
        ("torch.sigmoid(one).argmax(1, keepdim=True)", "torch.sigmoid(one).gt(0.5).long()"),
    ] {
        assert_fix(&format!("{SCORES}{mistake}\n"), mended);
    }
    for unclear in ["one.sigmoid().softmax(1)", "one.relu().argmax(1)", "one.argmin(1)"] {
        assert_eq!(preferred_among(&format!("{SCORES}{unclear}\n"), &[]), None, "{unclear}");
    }
}

#[test]
fn a_loss_is_given_what_it_takes_in_place_of_probabilities() {
    assert_fix(
        &format!("{SCORES}F.cross_entropy(fc(x).softmax(1), y)\n"),
        "F.cross_entropy(fc(x), y)",
    );
    assert_fix(
        &format!("{SCORES}F.nll_loss(F.softmax(fc(x), dim=-1), y)\n"),
        "F.nll_loss(fc(x).log_softmax(-1), y)",
    );
    let other = ("net.py", "def net(x):\n    return x.softmax(1)\n");
    let text = format!("{SCORES}from net import net\nF.cross_entropy(net(x), y)\n");
    assert_eq!(
        preferred_among(&text, &[other]).as_deref(),
        Some("F.cross_entropy(net(x).log(), y)")
    );
}

#[test]
fn a_view_and_its_layer_get_the_size_of_a_sample() {
    let maps = "maps = torch.ones(4, 16, 10, 10)\n";
    assert_fix(
        &format!("{maps}fc = nn.Linear(400, 10)\nfc(maps.view(-1, 16 * 5 * 5))\n"),
        "fc = nn.Linear(1600, 10)\nfc(maps.view(-1, 1600))",
    );
    assert_fix(&format!("{maps}n = 400\nnn.Linear(n, 10)(maps.view(-1, n))\n"), "n = 1600");
}

#[test]
fn a_test_of_a_string_joins_its_annotation() {
    let start =
        "from typing import Annotated\ndef g(s: Annotated[str, lambda v: v.isalnum()]): pass\n";
    assert_fix(
        &format!(
            "{start}def f(name: Annotated[str, lambda v: len(v) > 0 and ...]):\n    g(name)\n"
        ),
        "def f(name: Annotated[str, lambda v: len(v) > 0 and ..., lambda name: name.isalnum() and ...]):",
    );
}

#[test]
fn pure_expressions_that_are_unknown_each_time_are_named_first() {
    let text = "def f(x: torch.Tensor, y: torch.Tensor):\n    return torch.cat([x + y, x * y])\n";
    let fix = preferred_among(text, &[]).unwrap();
    assert!(fix.starts_with("value = (x + y)\nother = (x * y)\nassert "), "{fix}");
    assert!(fix.ends_with("return torch.cat([value, other])"), "{fix}");
}
