use insta::assert_snapshot;
use tenon_ide::Usage;

use crate::{IMPORTS, with_cursor};

fn hover_among(text: &str, others: &[(&str, &str)]) -> Option<String> {
    with_cursor(text, others, |db, file, cursor| {
        tenon_ide::hover(db, file, &Usage::of(db, file), cursor).map(|hover| hover.contents.plain)
    })
}

fn hover(text: &str) -> String {
    hover_among(text, &[]).unwrap()
}

#[test]
fn the_innermost_expression_answers() {
    assert_eq!(hover("x = torch.ones(2, 3)\n'é😀'; $0x.T.sum(0)\n"), "x: [2, 3] float32");
    assert_eq!(
        hover("x = torch.ones(2, 3)\nx.$0T.sum(0)\n"),
        "x.T: [3, 2] float32, dim_order=(1, 0)"
    );
    assert_eq!(hover("x = torch.ones(2, 3)\nx.T.sum(0)$0\n"), "x.T.sum(0): [2] float32");
    assert_eq!(hover_among("x = torch.ones(2, 3)\n# a $0comment\n", &[]), None);
}

#[test]
fn a_function_shows_its_signature_where_defined_and_where_used() {
    let text = "def split(x):\n    b, n = x.shape\n    assert n % 4 == 0\n    return x.view(b, 4, n // 4)\n";
    let defined = hover(&text.replace("split", "sp$0lit"));
    assert_snapshot!(defined, @"
    split(x: [b, n]) → [b, 4, n // 4]
    Requires:
    n % 4 == 0
    ");
    let library = format!("{IMPORTS}{text}");
    let used =
        hover_among("from lib import split\n$0split(torch.ones(2, 8))\n", &[("lib.py", &library)]);
    assert_eq!(used, Some(defined));
}

#[test]
fn a_layer_shows_its_signature() {
    assert_snapshot!(hover("fc = nn.Linear(400, 120)\n$0fc(torch.ones(400))\n"), @"Linear: [..., 400] → [..., 120]");
}

#[test]
fn callers_add_their_shapes() {
    let text = "def f(x):\n    b, n = x.shape\n    $0y = x.T\n    return y\nf(torch.ones(2, 3))\n";
    let train = ("train.py", "import torch, model\nmodel.f(torch.ones(32, 10))\n");
    assert_eq!(
        hover_among(text, &[train]).unwrap(),
        "y: [n, b] float32, dim_order=(1, 0)\nIn this project's calls: `[3, 2]`, `[10, 32]`"
    );
}

#[test]
fn an_unknown_shape_says_where_it_was_lost() {
    assert_snapshot!(hover("x = torch.load('x.pt')\n\ny = torch.relu(x)\n$0y\n"), @"
    y: [...]
    The shape was lost on line 3: `torch.load` reads it from a file at run time.
    ");
}

#[test]
fn unusual_properties_are_shown() {
    let device = "'cuda' if torch.cuda.is_available() else 'cpu'";
    assert_eq!(
        hover(&format!("$0y = nn.Linear(3, 2)(torch.ones(3)).to({device})\n")),
        "y: [2] float32, device=cpu|cuda, requires_grad=True"
    );
}

#[test]
fn the_general_shape_comes_after_the_one_in_use() {
    let text = "def f(x):\n    $0y = x.sum(-1)[..., None] * torch.ones(3)\nf(torch.ones(8, 5))\n";
    assert_snapshot!(hover(text), @r#"
    y: [b, 3] float32
    In general: `[*x.shape[:-1], 3]`
    In this project's calls: `[8, 3]`
    "#);
}

#[test]
fn a_model_shows_its_layers() {
    let text = "\
class $0Net(nn.Module):
    def __init__(self, classes):
        super().__init__()
        self.body = nn.Sequential(nn.Conv2d(3, 8, 3), nn.MaxPool2d(2))
        self.head = nn.Linear(8, classes)

    def forward(self, x):
        return self.head(self.body(x).mean((2, 3)))
";
    let train = ("train.py", "import torch, model\nmodel.Net(10)(torch.ones(32, 3, 18, 18))\n");
    let shown = hover_among(text, &[train]).unwrap();
    assert_snapshot!(shown.split_once("Layer by layer:\n").unwrap().1, @r#"
    body                  → [b, 8, 8, 8]
      nn.Conv2d(3, 8, 3)  → [b, 8, 16, 16]
      nn.MaxPool2d(2)     → [b, 8, 8, 8]
    head                  → [b, classes]
    "#);
}
