//! The three uses, in each encoding, with text that is not ASCII before the cursor.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::{CONVOLUTION, MISMATCH, WEAK};
use crate::text::Unit;

const UNITS: [Unit; 2] = [Unit::Utf16, Unit::Utf8];

#[test]
fn diagnostics_follow_typing() {
    for unit in UNITS {
        let mut client = Client::capable(&[], unit.capabilities());
        client.open("net.py", MISMATCH);
        let found = client.pushed("net.py");
        assert_eq!(codes(&found), ["shape-mismatch"]);
        assert_eq!((&found[0]["severity"], &found[0]["source"]), (&json!(1), &json!("tenon")));
        assert!(["fc(x)", "x"].contains(&unit.slice(MISMATCH, &found[0]["range"])), "{found:?}");
        assert_mentions(&found[0]["message"], &["400", "576"]);

        client.change(
            "net.py",
            json!([{ "range": unit.find(MISMATCH, "(x)"), "text": "(x[:, :400])" }]),
        );
        assert_eq!(client.pushed("net.py"), [] as [Value; 0]);
    }
}

#[test]
fn hover_and_hints_use_the_users_names() {
    for unit in UNITS {
        let mut client = Client::capable(&[], unit.capabilities());
        client.open("net.py", CONVOLUTION);
        let name = unit.find(CONVOLUTION, "pooled");
        let hover = client.hover("net.py", name["start"].clone());
        assert_eq!((&hover["range"], &hover["contents"]["kind"]), (&name, &json!("markdown")));
        assert_mentions(&hover["contents"]["value"], &["```python", "[b, 16, h // 2, w // 2]"]);

        let hints = client.hints("net.py");
        let hint = hints.iter().find(|hint| hint["position"] == name["end"]).unwrap();
        assert_eq!(hint["label"], ": [b, 16, h // 2, w // 2]");
    }
}

#[test]
fn the_first_operation_that_needs_a_check_points_to_it() {
    let mut client = Client::capable(&[], UNITS[0].capabilities());
    let uses = "torch.ones(4, 16) @ data\ntorch.ones(2, 16) @ data\n";
    client.open("net.py", &format!("import torch\ndata = torch.load('rows.pt')\n{uses}"));
    let found = client.pushed("net.py");
    let shown = |it: &Value| json!([it["range"]["start"]["line"], it["severity"]]);
    assert_eq!(Vec::from_iter(found.iter().map(shown)), [json!([1, 3]), json!([2, 4])]);
    assert_mentions(&found[1]["message"], &["line 2: assert inserted: `data`"]);
}

#[test]
fn a_quick_fix_tightens_the_annotation_and_the_check_goes() {
    for unit in UNITS {
        let mut client = Client::capable(&[], unit.capabilities());
        client.open("net.py", WEAK);
        let found = client.pushed("net.py");
        assert_eq!((codes(&found), &found[0]["severity"]), (vec!["runtime-check"], &json!(3)));
        assert_mentions(&found[0]["message"], &["x.shape[-1] == 16", "the annotation of `x`"]);

        let actions = client.actions("net.py", &found[0]["range"], json!({ "diagnostics": found }));
        let fix = &actions[0];
        assert_eq!((&fix["kind"], &fix["isPreferred"]), (&json!("quickfix"), &json!(true)));
        assert_eq!(fix["diagnostics"], json!(found));
        let fixed = unit.apply(WEAK, &fix["edit"]["changes"][client.uri("net.py")]);
        assert_eq!(fixed, WEAK.replace("b features", "b 16"));
        client.replace("net.py", &fixed);
        assert_eq!(client.pushed("net.py"), [] as [Value; 0]);
    }
}

#[test]
fn edits_name_their_version_and_actions_keep_to_the_kinds_asked_for() {
    let mut client = Client::capable(
        &[],
        json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }),
    );
    client.open("net.py", "");
    client.replace("net.py", MISMATCH);
    let range = client.pushed("net.py")[0]["range"].take();
    let fixes =
        client.actions("net.py", &range, json!({ "diagnostics": [], "only": ["quickfix"] }));
    assert!(fixes.iter().all(|fix| fix["kind"] == "quickfix"));
    let change = &fixes[0]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], json!({ "uri": client.uri("net.py"), "version": 2 }));
    assert_eq!(Unit::Utf16.apply(MISMATCH, &change["edits"]), MISMATCH.replace("400", "576"));
    let imports = json!({ "diagnostics": [], "only": ["source.organizeImports"] });
    assert_eq!(client.actions("net.py", &range, imports), [] as [Value; 0]);
}

#[test]
fn hover_is_plain_text_for_an_editor_with_no_markdown() {
    let mut client = Client::capable(
        &[],
        json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } }),
    );
    client.open("net.py", CONVOLUTION);
    let contents = client.hover("net.py", Unit::Utf16.find(CONVOLUTION, "pooled")["start"].take())
        ["contents"]
        .take();
    assert_eq!(contents["kind"], "plaintext");
    assert!(contents["value"].as_str().unwrap().starts_with("pooled: "), "{contents}");
}

#[test]
fn hints_keep_to_the_range_asked_for() {
    let mut client = Client::start(&[]);
    client
        .open("a.py", "import torch\na = torch.zeros(1)\nb = torch.zeros(2)\nc = torch.zeros(3)\n");
    let range =
        json!({ "start": { "line": 2, "character": 0 }, "end": { "line": 3, "character": 0 } });
    let hints =
        client.request("textDocument/inlayHint", client.about("a.py", json!({ "range": range })));
    assert_eq!(
        hints.as_array().unwrap().iter().map(|hint| &hint["label"]).collect::<Vec<_>>(),
        [": [2]"]
    );
}
