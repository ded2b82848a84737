//! Starting, stopping, and living through bad messages.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions};

fn assert_serves(client: &mut Client) {
    client.open("alive.py", "x = 1\n");
    assert_eq!(client.pushed("alive.py"), [] as [Value; 0]);
}

#[test]
fn offers_only_what_a_type_checker_lacks() {
    let result = Client::spawn(&[]).initialize(json!({ "capabilities": {} }));
    let offered: Vec<_> = result["capabilities"].as_object().unwrap().keys().collect();
    let expected = [
        "codeActionProvider",
        "hoverProvider",
        "inlayHintProvider",
        "notebookDocumentSync",
        "positionEncoding",
        "textDocumentSync",
        "workspace",
    ];
    assert_eq!(offered.len(), expected.len());
    assert!(offered.iter().all(|key| expected.contains(&key.as_str())), "{offered:?}");
    assert_eq!(result["capabilities"]["textDocumentSync"]["change"], 2);
    assert_eq!(result["serverInfo"]["name"], "tenon");
}

#[test]
fn takes_the_first_encoding_that_it_knows() {
    for (wanted, chosen) in [
        (json!(null), "utf-16"),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8"),
        (json!(["utf-32"]), "utf-32"),
    ] {
        let result = Client::spawn(&[])
            .initialize(json!({ "capabilities": { "general": { "positionEncodings": wanted } } }));
        assert_eq!(result["capabilities"]["positionEncoding"], chosen);
    }
}

#[test]
fn exit_after_shutdown_succeeds_with_the_input_still_open() {
    for params in [json!(null), json!({})] {
        let mut client = Client::start(&[]);
        assert_eq!(client.request("shutdown", params), json!(null));
        assert_eq!(
            client.error_code("textDocument/diagnostic", client.about("a.py", json!({}))),
            -32600
        );
        client.notify("exit", json!(null));
        assert_eq!(client.exit_code(), Some(0));
    }
}

#[test]
fn ending_without_shutdown_fails() {
    let mut client = Client::start(&[]);
    client.notify("exit", json!(null));
    assert_eq!(client.exit_code(), Some(1));

    let mut client = Client::start(&[]);
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn a_whole_session_may_be_sent_without_waiting() {
    let mut client = Client::spawn(&[]);
    client.ask("initialize", json!({ "capabilities": {} }));
    client.open("a.py", "x = 1\n");
    let pull = client.ask("textDocument/diagnostic", client.about("a.py", json!({})));
    let shutdown = client.ask("shutdown", json!(null));
    client.notify("exit", json!(null));
    assert_eq!(client.exit_code(), Some(0));
    assert_eq!(client.response(pull)["result"]["items"], json!([]));
    assert_eq!(client.response(shutdown).get("result"), Some(&json!(null)));
}

#[test]
fn initialize_comes_first_and_once() {
    let mut client = Client::spawn(&[]);
    assert_eq!(
        client.error_code("textDocument/diagnostic", client.about("a.py", json!({}))),
        -32002
    );
    client.initialize(json!({ "capabilities": {} }));
    assert_eq!(client.error_code("initialize", json!({ "capabilities": {} })), -32600);
    assert_serves(&mut client);
}

#[test]
fn malformed_messages_get_errors_that_name_the_cause() {
    let mut client = Client::start(&[]);
    let bodies: [(&[u8], i32, &str); 6] = [
        (b"{\"jsonrpc\": ", -32700, "not JSON"),
        (b"", -32700, "not JSON"),
        (b"\xff\xfe", -32700, "not JSON"),
        (&[b'['; 100_000], -32700, "recursion limit"),
        (b"[1, 2]", -32600, "no `method`"),
        (b"{\"jsonrpc\": \"2.0\", \"method\": 7}", -32600, "expected a string"),
    ];
    for (body, code, cause) in bodies {
        client.send_body(body);
        let error = client.response(Value::Null)["error"].take();
        assert_eq!(error["code"], code);
        assert_mentions(&error["message"], &[cause]);
    }
    for (header, cause) in [
        ("Content-Length: many", "`many`"),
        ("Hello: there", "no Content-Length"),
        ("Content-Length: 99999999999", "limit"),
    ] {
        client.send_bytes(format!("{header}\r\n\r\n").as_bytes());
        assert_mentions(&client.response(Value::Null)["error"]["message"], &[cause]);
    }
    client.send_body(br#"{"jsonrpc": "1.0", "id": "old", "method": "shutdown"}"#);
    assert_eq!(client.response("old")["error"]["code"], -32600);
    assert_serves(&mut client);
}

#[test]
fn unknown_methods_documents_and_ids_cost_nothing() {
    let mut client = Client::start(&[]);
    assert_eq!(client.error_code("textDocument/definitely", json!({})), -32601);
    assert_eq!(client.error_code("$/unheardOf", json!({})), -32601);
    assert_eq!(client.error_code("textDocument/hover", json!({ "position": 3 })), -32602);
    client.notify("textDocument/didChange", json!({ "textDocument": 3 }));
    let unopened = json!({ "uri": client.uri("none.py"), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": unopened, "contentChanges": [{ "text": "" }] }),
    );
    client.close("none.py");
    client.notify("$/cancelRequest", json!({ "id": 999 }));
    client.send_body(br#"{"jsonrpc": "2.0", "id": 999, "result": null}"#);
    assert_eq!(client.hover("none.py", json!({ "line": 0, "character": 0 })), json!(null));
    assert_serves(&mut client);
}
