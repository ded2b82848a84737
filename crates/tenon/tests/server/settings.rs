//! Settings from the editor, at the start and while running, and mistakes in settings.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::{CONVOLUTION, DEPENDANT, MISMATCH, WEAK};

fn send(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "tenon": settings } }));
}

#[test]
fn sent_settings_override_the_initial_ones_while_they_last() {
    let mut client = Client::spawn(&[]);
    client.initialize(
        json!({ "capabilities": {}, "initializationOptions": { "showChecks": false } }),
    );
    client.open("net.py", WEAK);
    assert_eq!(client.pushed("net.py").len(), 0);
    send(&mut client, json!({ "showChecks": true }));
    assert_eq!(codes(&client.pushed("net.py")), ["runtime-check"]);
    send(&mut client, json!({}));
    assert_eq!(client.pushed("net.py").len(), 0);
}

#[test]
fn each_folder_is_asked_for_its_own_settings() {
    let mut client = Client::spawn(&[("a/net.py", ""), ("b/net.py", "")]);
    let folders = ["a", "b"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client
        .initialize(json!({ "capabilities": { "workspace": { "configuration": true } }, "workspaceFolders": folders }));
    client.next("workspace/configuration");
    client.open("a/net.py", MISMATCH);
    client.open("b/net.py", MISMATCH);
    assert_eq!(client.pushed("b/net.py")[0]["severity"], 1);

    client.settings.insert(client.uri("b"), json!({ "severity": { "shape-mismatch": "warning" } }));
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    assert_eq!(client.pushed("b/net.py")[0]["severity"], 2);
    assert_eq!(client.pulled("a/net.py")[0]["severity"], 1);
}

#[test]
fn each_kind_of_hint_has_a_switch() {
    let layers = "class Stack(nn.Module):\n    def __init__(self):\n        super().__init__()\n        \
                  self.body = nn.Sequential(nn.Linear(4, 5), nn.Linear(5, 6))\n\n    \
                  def forward(self, x):\n        return self.body(x)\n";
    let mut client = Client::start(&[]);
    client.open("net.py", &[CONVOLUTION, WEAK, layers].join("\n"));
    let kinds = ["bindings", "parameters", "results", "layers", "checks"];
    let mut shown = Vec::new();
    for kind in kinds {
        let switches: serde_json::Map<_, _> =
            kinds.iter().map(|it| (it.to_string(), json!(*it == kind))).collect();
        send(&mut client, json!({ "inlayHints": switches }));
        let hints = client.hints("net.py");
        assert!(
            !hints.is_empty() && hints.iter().all(|hint| !shown.contains(hint)),
            "{kind}: {hints:?}"
        );
        shown.extend(hints);
    }
    send(&mut client, json!({ "inlayHints": { "checks": true } }));
    assert_eq!(client.hints("net.py").len(), shown.len());
}

#[test]
fn the_selected_interpreter_gives_way_to_one_that_is_named() {
    let mut client = Client::start(&[
        ("eight/lib/python3.12/site-packages/sizes.py", "WIDTH = 8\n"),
        ("nine/lib/python3.12/site-packages/sizes.py", "WIDTH = 9\n"),
        ("vendor/sizes.py", "WIDTH = 9\n"),
    ]);
    client.open("main.py", DEPENDANT);
    send(&mut client, json!({ "defaultPython": "nine" }));
    assert_eq!(codes(&client.pulled("main.py")), ["shape-mismatch"]);
    send(&mut client, json!({ "defaultPython": "nine", "python": "${workspaceFolder}/eight" }));
    assert_eq!(client.pulled("main.py").len(), 0);
    send(&mut client, json!({ "python": "eight", "searchPaths": ["vendor"] }));
    assert_eq!(codes(&client.pulled("main.py")), ["shape-mismatch"]);
}

#[test]
fn a_mistyped_setting_is_named_and_the_others_hold() {
    let mut client = Client::start(&[]);
    client.open("net.py", MISMATCH);
    send(
        &mut client,
        json!({ "showCheks": false, "strict": "yes", "severity": { "shape-mismatch": "hint" } }),
    );
    assert_mentions(
        &client.next("window/showMessage")["message"],
        &["`showCheks`", "did you mean `showChecks`?"],
    );
    assert_mentions(
        &client.next("window/showMessage")["message"],
        &["`strict`", "expected a boolean"],
    );
    assert_eq!(client.pulled("net.py")[0]["severity"], 4);
}

#[test]
fn a_folder_that_is_missing_is_named_and_the_other_settings_hold() {
    let mut client = Client::start(&[]);
    client.open("net.py", MISMATCH);
    send(&mut client, json!({ "stubs": ["gone"], "severity": { "shape-mismatch": "hint" } }));
    assert_mentions(&client.next("window/showMessage")["message"], &["gone", "does not exist"]);
    assert_eq!(client.pulled("net.py")[0]["severity"], 4);
}

#[test]
fn a_broken_settings_file_is_reported_once_and_checking_goes_on() {
    let mut client = Client::start(&[("tenon.toml", "\nstritc = true\n")]);
    assert_mentions(
        &client.next("window/showMessage")["message"],
        &["tenon.toml:2", "did you mean `strict`?"],
    );
    client.open("net.py", MISMATCH);
    assert_eq!(codes(&client.pushed("net.py")), ["shape-mismatch"]);
    assert_eq!(client.received("window/showMessage").len(), 0);
}
