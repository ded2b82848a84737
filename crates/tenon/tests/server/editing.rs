//! Order, cancellation and odd positions.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::{CONVOLUTION, MISMATCH, many_models};
use crate::text::Unit;

const CONTENT_MODIFIED: i32 = -32801;

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

#[test]
fn a_request_sees_exactly_the_edits_before_it_or_is_refused() {
    let text = |size: u32| format!("import torch\nx = torch.zeros({size})\n");
    let mut client = Client::start(&[]);
    client.open("a.py", &text(0));
    let mut hovers = Vec::new();
    for size in 1..=300 {
        client.replace("a.py", &text(size));
        hovers.push((
            size,
            client.ask("textDocument/hover", client.about("a.py", json!({ "position": at(1, 0) }))),
        ));
    }
    for (size, id) in hovers {
        let response = client.response(id);
        if size == 300 || response["error"]["code"] != CONTENT_MODIFIED {
            assert_mentions(&response["result"]["contents"]["value"], &[&format!("[{size}]")]);
        }
    }
}

#[test]
fn a_request_outlives_edits_to_other_files() {
    let mut client = Client::start(&[]);
    client.open("other.py", "");
    client.open("many.py", &many_models(50));
    let position = Unit::Utf16.find(CONVOLUTION, "pooled")["start"].take();
    let hover =
        client.ask("textDocument/hover", client.about("many.py", json!({ "position": position })));
    for number in 0..50 {
        client.replace("other.py", &format!("x = {number}\n"));
    }
    assert_mentions(
        &client.response(hover)["result"]["contents"]["value"],
        &["[b, 16, h // 2, w // 2]"],
    );
}

#[test]
fn a_cancelled_request_is_answered_as_such() {
    let mut client = Client::start(&[]);
    client.open("many.py", &many_models(2000));
    let pull = json!({ "id": "slow", "method": "textDocument/diagnostic", "params": client.about("many.py", json!({})) });
    let frames = [pull, json!({ "method": "$/cancelRequest", "params": { "id": "slow" } })].map(
        |mut message| {
            message["jsonrpc"] = json!("2.0");
            format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
        },
    );
    client.send_bytes(frames.concat().as_bytes());
    assert_eq!(client.response("slow")["error"]["code"], -32800);
    client.replace("many.py", MISMATCH);
    assert_eq!(codes(&client.pushed("many.py")), ["shape-mismatch"]);
}

#[test]
fn positions_outside_the_text_move_to_the_nearest_inside() {
    let mut client = Client::start(&[]);
    client.open("a.py", "import torch # 😀\nx = torch.zeros(2");
    let insert =
        |start, end, text| json!({ "range": { "start": start, "end": end }, "text": text });
    let far = u32::MAX;
    let changes = [
        insert(at(far, far), at(far, far), ", 3"),
        insert(at(1, 999), at(1, 999), ")\n"),
        insert(at(0, 16), at(0, 16), "inside a character"),
        insert(at(1, 17), at(1, 16), "7"),
    ];
    client.change("a.py", json!(changes));
    assert_eq!(client.hints("a.py")[0]["label"], ": [7, 3]");
    assert_eq!(client.hover("a.py", at(far, far)), json!(null));
    let backwards = json!({ "start": at(far, 0), "end": at(99, far) });
    assert_eq!(
        client
            .actions("a.py", &backwards, json!({ "diagnostics": [], "only": ["quickfix"] }))
            .len(),
        0
    );
}

#[test]
fn half_a_surrogate_pair_keeps_its_place() {
    let mut client = Client::start(&[]);
    client.open("a.py", "");
    let document = json!({ "uri": client.uri("a.py"), "version": 1 });
    let changes = r#"[{"text": "import torch; s = '\ud83d'; x = torch.zeros(2)"}]"#;
    let params = format!(r#"{{"textDocument": {document}, "contentChanges": {changes}}}"#);
    client.send_body(
        format!(r#"{{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {params}}}"#)
            .as_bytes(),
    );
    assert_eq!(client.hints("a.py")[0]["position"], at(0, 24));
}
