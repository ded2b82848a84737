//! Inlay hints, as they stand in the text.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions};
use crate::programs::{LENET, WEAK};
use crate::text::Unit;

/// The lines that have hints, with each hint between `«` and `»`.
fn hinted(text: &str, settings: Value) -> Vec<String> {
    let mut client = Client::spawn(&[]);
    client.initialize(
        json!({ "capabilities": {}, "initializationOptions": { "inlayHints": settings } }),
    );
    client.open("net.py", text);
    let insertion = |hint: &Value| {
        let label = format!("«{}»", hint["label"].as_str().unwrap());
        json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": label })
    };
    let shown = Unit::Utf16.apply(text, &client.hints("net.py").iter().map(insertion).collect());
    shown.lines().filter(|line| line.contains('«')).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn layers_parameters_results_and_bindings_have_hints() {
    let expected = [
        "nn.Conv2d(3, 16, 3, padding=1)«-> [b, 16, 10, 10]»,",
        "nn.ReLU()«-> [b, 16, 10, 10]»,",
        "nn.MaxPool2d(2)«-> [b, 16, 5, 5]»,",
        "def forward(self, images«: [b, 3, 10, 10]»)«-> [b, 10]»:",
        "maps«: [b, 16, 5, 5]» = self.features(images)",
        "flat«: [b, 400]» = maps.flatten(1)",
        "scores«: [32, 10]» = Net()(torch.randn(32, 3, 10, 10))",
    ];
    assert_eq!(hinted(&LENET.replace("12", "10"), json!({})), expected);
}

#[test]
fn the_tooltip_has_what_the_label_leaves_out() {
    let mut client = Client::start(&[]);
    client.open("net.py", LENET);
    assert_mentions(&client.hints("net.py")[0]["tooltip"], &["float32", "calls: [32, 16, 12, 12]"]);
}

#[test]
fn alternatives_that_come_from_a_branch_stay() {
    let text =
        "import torch\n\ndef f(flag):\n    x = torch.zeros(2, 3) if flag else torch.zeros(3)\n";
    assert_eq!(
        hinted(text, json!({})),
        ["x«: [2, 3] | [3]» = torch.zeros(2, 3) if flag else torch.zeros(3)"]
    );
}

#[test]
fn on_one_line_only_layers_that_change_the_shape_have_hints() {
    let text = "import torch\nfrom torch import nn\n\
                nn.Sequential(nn.Linear(4, 5), nn.ReLU(), nn.Linear(5, 6))(torch.zeros(4))\n";
    let expected = "nn.Sequential(nn.Linear(4, 5)«-> [5]», nn.ReLU(), nn.Linear(5, 6)«-> [6]»)(torch.zeros(4))";
    assert_eq!(hinted(text, json!({})), [expected]);
}

#[test]
fn hints_are_short() {
    let text = "import torch\n\ndef f(x):\n    _, height = x.shape\n    y = x[:, ::2]\n";
    assert_eq!(hinted(text, json!({}))[1], "y«: [b, (height + 1) // 2]» = x[:, ::2]");
    assert_eq!(hinted(text, json!({ "maxLength": 12 }))[1], "y«: [b, …]» = x[:, ::2]");
}

#[test]
fn a_shape_that_says_nothing_has_no_hint() {
    let text = "import torch\n\ndef f(x):\n    y = torch.softmax(x, -1) * x.shape[-1]\n    z = y.sum(-1, True)\n";
    assert_eq!(hinted(text, json!({})), ["z«: [..., 1]» = y.sum(-1, True)"]);
}

#[test]
fn a_written_shape_is_not_repeated_and_asserts_are_optional() {
    assert!(
        hinted(WEAK, json!({}))
            .iter()
            .all(|line| !line.contains("assert") && !line.contains("\"]«"))
    );
    let only_checks = json!({ "checks": true, "bindings": false, "results": false });
    assert_eq!(
        hinted(WEAK, only_checks),
        ["label = \"größe 😀\"; y = self.fc(x)«assert x.shape[-1] == 16»"]
    );
}

#[test]
fn one_switch_turns_all_hints_off() {
    assert_eq!(hinted(LENET, json!({ "enabled": false })), [""; 0]);
}

#[test]
fn hints_from_callers_come_after_the_first_answer_and_outlast_an_edit() {
    let model = "import torch\n\ndef f(x):\n    y = x @ torch.ones(8, 4)\n";
    let train = ("train.py", "import torch, net\nnet.f(torch.ones(2, 5, 8))\n");
    let refreshing = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    let mut client = Client::capable(&[train], refreshing);
    client.open("net.py", model);
    while client.hints("net.py").last().unwrap()["label"] != ": [b, 5, 4]" {
        client.next("workspace/inlayHint/refresh");
    }
    client.replace("net.py", &model.replace("4)", "6)"));
    assert_eq!(client.hints("net.py").last().unwrap()["label"], ": [b, 5, 6]");
}
