use insta::assert_snapshot;
use tenon_ide::{HintOptions, InlayHint, TextEdit, Usage, apply, inlay_hints};

use crate::{IMPORTS, with_cursor};

const NONE: HintOptions = HintOptions {
    bindings: false,
    parameters: false,
    results: false,
    layers: false,
    asserts: false,
    max_length: 40,
};

/// The text with each hint in angle quotes.
fn hinted(text: &str, options: HintOptions) -> String {
    with_cursor(text, &[], |db, file, _| {
        let hints = inlay_hints(db, file, &Usage::of(db, file), &options);
        let show = |hint: &InlayHint| TextEdit::insert(hint.offset, format!("«{}»", hint.label));
        apply(file.text(db), &hints.iter().map(show).collect::<Vec<_>>()).replace(IMPORTS, "")
    })
}

const NET: &str = "\
class Net(nn.Module):
    def __init__(self):
        super().__init__()
        self.body = nn.Sequential(
            nn.Linear(8, 4),
            nn.ReLU(),
        )

    def forward(self, x, mask: torch.Tensor):
        b, n = x.shape
        assert mask.shape == (b, 1)
        y = self.body(x)
        return y * mask
";

#[test]
fn hints_are_where_annotations_would_be() {
    assert_snapshot!(hinted(NET, HintOptions::default()), @"
    class Net(nn.Module):
        def __init__(self):
            super().__init__()
            self.body = nn.Sequential(
                nn.Linear(8, 4)«-> [b, 4]»,
                nn.ReLU()«-> [b, 4]»,
            )

        def forward(self, x«: [b, 8]», mask: torch.Tensor«[b, 1]»)«-> [b, 4]»:
            b, n = x.shape
            assert mask.shape == (b, 1)
            y«: [b, 4]» = self.body(x)
            return y * mask
    ");
}

#[test]
fn each_kind_has_a_switch() {
    let count = |options| hinted(NET, options).matches('«').count();
    assert_eq!(count(NONE), 0);
    assert_eq!(count(HintOptions { parameters: true, ..NONE }), 2);
    assert_eq!(count(HintOptions { results: true, ..NONE }), 1);
    assert_eq!(count(HintOptions { layers: true, ..NONE }), 2);
    assert_eq!(count(HintOptions { bindings: true, ..NONE }), 1);
}

#[test]
fn what_is_written_or_unknown_gets_no_hint() {
    let text = "from jaxtyping import Float\ndef f(x: Float[torch.Tensor, 'b 3']): pass\ndef g(y):\n    z = torch.relu(y)\n";
    assert_eq!(hinted(text, HintOptions::default()), text);
}

#[test]
fn an_inserted_assert_is_shown_on_request() {
    let text = "from jaxtyping import Float\ndef f(x: Float[torch.Tensor, 'b n']):\n    x @ torch.ones(16, 4)\n";
    assert_eq!(hinted(text, HintOptions::default()), text);
    assert_snapshot!(hinted(text, HintOptions { asserts: true, ..NONE }), @"
    from jaxtyping import Float
    def f(x: Float[torch.Tensor, 'b n']):
        x @ torch.ones(16, 4)«assert x.shape[-1] == 16»
    ");
}
