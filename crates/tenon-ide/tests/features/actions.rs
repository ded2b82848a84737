use insta::assert_snapshot;
use tenon_ide::{ActionKind, Change, CodeAction, Effort, TextRange, apply, code_actions};

use crate::with_cursor;

/// Each action's title, with the lines that it adds.
fn offered(text: &str, kinds: &[ActionKind]) -> String {
    with_cursor(text, &[], |db, file, cursor| {
        let old = file.text(db);
        let show = |action: &CodeAction| {
            let Change::Edits(edits) = &action.change else { panic!("{action:?}") };
            let new = apply(old, edits);
            let added = new
                .lines()
                .filter(|line| !line.is_empty() && !old.lines().any(|known| known == *line));
            [action.title.clone()]
                .into_iter()
                .chain(added.map(|line| format!("+ {line}")))
                .collect::<Vec<_>>()
        };
        code_actions(db, file, TextRange::empty(cursor), kinds, Effort::Eager)
            .iter()
            .flat_map(show)
            .collect::<Vec<_>>()
            .join("\n")
    })
}

fn fixes(text: &str) -> String {
    offered(text, &[ActionKind::QuickFix])
}

const WEAK: &str =
    "from jaxtyping import Float\ndef f(x: Float[torch.Tensor, \"b features\"], w):\n";

#[test]
fn a_check_goes_with_a_tighter_annotation_or_an_assert() {
    assert_snapshot!(fixes(&format!("{WEAK}    return $0x @ torch.ones(16, 4)\n")), @r#"
    Annotate the axis `features` as `16`
    + def f(x: Float[torch.Tensor, "b 16"], w):
    Write `assert x.shape[-1] == 16`
    +     assert x.shape[-1] == 16
    Silence `runtime-check` on this line
    +     return x @ torch.ones(16, 4)  # tenon: ignore[runtime-check]
    "#);
}

#[test]
fn an_assert_is_not_moved_out_of_its_condition() {
    let offers = fixes(&format!("{WEAK}    return w and $0x @ torch.ones(16, 4)\n"));
    assert!(offers.contains("Silence") && !offers.contains("Write"), "{offers}");
}

#[test]
fn a_layers_size_is_corrected_from_either_place() {
    let at_call = fixes("fc = nn.Linear(400, 120)\nfc($0torch.ones(32, 576))\n");
    assert_snapshot!(at_call, @"
    Change `400` to `576`
    + fc = nn.Linear(576, 120)
    Silence `shape-mismatch` on this line
    + fc(torch.ones(32, 576))  # tenon: ignore[shape-mismatch]
    ");
    assert_eq!(
        fixes("fc = nn.Linear(4$000, 120)\nfc(torch.ones(32, 576))\n"),
        at_call.split("\nSilence").next().unwrap()
    );
}

#[test]
fn a_fix_that_breaks_another_call_is_not_offered() {
    let offers =
        fixes("fc = nn.Linear(400, 120)\nfc(torch.ones(400))\nfc($0torch.ones(32, 576))\n");
    assert!(offers.starts_with("Silence"), "{offers}");
}

#[test]
fn a_constant_branch_is_removed() {
    let text = "def f(x):\n    b, n = x.shape\n    if x.$0dim() == 2:\n        y = x.T\n    else:\n        y = x\n    return y\n";
    assert_snapshot!(fixes(text), @"
    Remove the constant branch
    +     y = x.T
    Silence `constant-branch` on this line
    +     if x.dim() == 2:  # tenon: ignore[constant-branch]
    ");
}

#[test]
fn silencing_joins_a_comment_and_stays_out_of_strings() {
    let mistake = "torch.ones(2, 3) @ $0torch.ones(4, 5)";
    let joined = fixes(&format!("{mistake}  # tenon: ignore[syntax-error] why\n"));
    assert!(joined.ends_with("# tenon: ignore[syntax-error, shape-mismatch] why"), "{joined}");
    assert!(!fixes(&format!("print({mistake}, '''\n''')\n")).contains("Silence"));
}

const PLAIN: &str = "def f(x):\n    b, n = x.shape\n    y = x @ torch.ones(16, 4)\n    return y\n";

#[test]
fn a_parameter_a_function_and_the_file_are_annotated() {
    let text = format!("{}def g(v):\n    return f(v)\n", PLAIN.replace("(x)", "($0x)"));
    assert_snapshot!(offered(&text, ActionKind::ALL), @r#"
    Annotate `x` as `Shaped[Tensor, "b 16"]`
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    + def f(x: 'Shaped[torch.Tensor, "b 16"]'):
    Annotate the function `f`
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    + def f(x: 'Shaped[torch.Tensor, "b 16"]') -> 'Shaped[torch.Tensor, "b 4"]':
    Annotate every function in the file
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    + def f(x: 'Shaped[torch.Tensor, "b 16"]') -> 'Shaped[torch.Tensor, "b 4"]':
    + def g(v: 'Shaped[torch.Tensor, "b 16"]') -> 'Shaped[torch.Tensor, "b 4"]':
    "#);
}

#[test]
fn a_result_and_a_variable_are_annotated() {
    assert_snapshot!(offered(&PLAIN.replace("(x)", "(x)$0"), &[ActionKind::Refactor]), @r#"
    Annotate the result as `Shaped[Tensor, "b 4"]`
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    + def f(x) -> 'Shaped[torch.Tensor, "b 4"]':
    Annotate the function `f`
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    + def f(x: 'Shaped[torch.Tensor, "b 16"]') -> 'Shaped[torch.Tensor, "b 4"]':
    "#);
    assert_snapshot!(offered(&PLAIN.replace("y =", "$0y ="), ActionKind::ALL), @r#"
    Annotate `y` as `Shaped[Tensor, "b 4"]`
    + try:
    +     from jaxtyping import Shaped
    + except ImportError:
    +     pass
    +     y: 'Shaped[torch.Tensor, "b 4"]' = x @ torch.ones(16, 4)
    "#);
}

#[test]
fn most_places_have_no_action() {
    assert_eq!(offered(&PLAIN.replace("return", "$0return"), ActionKind::ALL), "");
}

#[test]
fn a_function_is_annotated_from_anywhere_on_its_signature() {
    for header in ["$0def f(x):", "def f(\n  $0  x,\n):", "def f(x):$0"] {
        let offers = offered(&PLAIN.replace("def f(x):", header), &[ActionKind::Refactor]);
        assert!(offers.contains("Annotate the function `f`"), "{header}: {offers}");
    }
}

#[test]
fn a_softmax_that_other_code_may_want_can_stay_or_go() {
    let net = "net = nn.Sequential(nn.Linear(8, 3), nn.Softmax(dim=1))\n";
    let loss = "$0nn.CrossEntropyLoss()(net(torch.ones(4, 8)), torch.zeros(4).long())\n";
    let offers = fixes(&format!("{net}{loss}"));
    assert_snapshot!(offers.split("\nSilence").next().unwrap(), @"
    Take the logarithm of `net(torch.ones(4, 8))`
    + nn.CrossEntropyLoss()(net(torch.ones(4, 8)).log(), torch.zeros(4).long())
    Change `nn.Softmax(dim=1)` to `nn.Identity()`
    + net = nn.Sequential(nn.Linear(8, 3), nn.Identity())
    ");
}

#[test]
fn a_checks_fixes_are_at_hand_where_it_is_needed() {
    let text = "data = torch.load('rows.pt')\nnn.Linear(16, 4)(data)\n";
    let (at_entry, at_use) =
        (fixes(&format!("$0{text}")), fixes(&text.replace("(data", "($0data")));
    assert!(at_use.contains("data.shape[-1] == 16"), "{at_use}");
    assert_eq!(at_use, at_entry.split("\nSilence").next().unwrap());
}
