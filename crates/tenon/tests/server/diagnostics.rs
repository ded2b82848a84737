//! How diagnostics, counts and progress reach the editor.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::{CONVOLUTION, DEPENDANT, MISMATCH, WEAK};
use crate::text::Unit;

fn pulling() -> Value {
    let refresh = json!({ "refreshSupport": true });
    json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": refresh, "inlayHint": refresh } })
}

#[test]
fn a_syntax_error_is_not_repeated_and_hides_no_shape_error() {
    let mut client = Client::start(&[]);
    client.open("net.py", &MISMATCH.replace("label =", "half = 1 +\nlabel ="));
    assert_eq!(codes(&client.pushed("net.py")), ["shape-mismatch"]);
}

#[test]
fn related_places_are_links_or_else_lines_of_the_message() {
    let capabilities =
        json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } });
    let mut client = Client::capable(&[], capabilities);
    client.open("net.py", MISMATCH);
    let related = client.pushed("net.py")[0]["relatedInformation"].take();
    let origin = json!({ "uri": client.uri("net.py"), "range": Unit::Utf16.find(MISMATCH, "400") });
    assert!(related.as_array().unwrap().iter().any(|note| note["location"] == origin), "{related}");

    let mut client = Client::start(&[]);
    client.open("net.py", MISMATCH);
    let found = client.pushed("net.py").remove(0);
    assert_eq!(found.get("relatedInformation"), None);
    assert_mentions(&found["message"], &["\nline 4: "]);
}

#[test]
fn a_dead_branch_is_tagged_unnecessary() {
    let text = CONVOLUTION.replace(
        "        return",
        "        if pooled.dim() == 3:\n            print(1)\n        return",
    );
    let mut client = Client::start(&[]);
    client.open("net.py", &text);
    let found = client.pushed("net.py");
    assert!(found.iter().all(|diagnostic| diagnostic["severity"] == 4));
    let faded: Vec<_> =
        found.iter().filter(|diagnostic| diagnostic["tags"] == json!([1])).collect();
    assert_eq!(
        faded.iter().map(|it| Unit::Utf16.slice(&text, &it["range"]).trim()).collect::<Vec<_>>(),
        ["print(1)"]
    );
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut client = Client::start(&[]);
    client.open("net.py", MISMATCH);
    assert_eq!(client.pushed("net.py").len(), 1);
    client.close("net.py");
    assert_eq!(
        client.next("textDocument/publishDiagnostics"),
        json!({ "uri": client.uri("net.py"), "diagnostics": [] })
    );
}

#[test]
fn an_editor_that_pulls_is_told_what_is_unchanged_and_is_pushed_nothing() {
    let mut client = Client::spawn(&[]);
    let offer = client.initialize(json!({ "capabilities": pulling() }));
    assert_eq!(offer["capabilities"]["diagnosticProvider"]["interFileDependencies"], true);
    client.open("net.py", MISMATCH);
    let first = client.request("textDocument/diagnostic", client.about("net.py", json!({})));
    assert_eq!(
        (&first["kind"], codes(first["items"].as_array().unwrap())),
        (&json!("full"), vec!["shape-mismatch"])
    );

    let again = client.about("net.py", json!({ "previousResultId": first["resultId"] }));
    client.replace("net.py", &format!("{MISMATCH}# more\n"));
    let second = client.request("textDocument/diagnostic", again.clone());
    assert_eq!(second, json!({ "kind": "unchanged", "resultId": first["resultId"] }));

    client.replace("net.py", &MISMATCH.replace("400", "576"));
    assert_eq!(client.request("textDocument/diagnostic", again)["items"], json!([]));
    assert_eq!(client.received("textDocument/publishDiagnostics"), [] as [Value; 0]);
}

#[test]
fn a_file_that_is_not_open_can_be_pulled() {
    assert_eq!(codes(&Client::start(&[("net.py", MISMATCH)]).pulled("net.py")), ["shape-mismatch"]);
}

#[test]
fn an_editor_that_pulls_is_asked_to_refresh_dependants() {
    let mut client = Client::capable(&[], pulling());
    client.open("sizes.py", "WIDTH = 8\n");
    client.open("main.py", DEPENDANT);
    assert_eq!(client.pulled("main.py"), [] as [Value; 0]);
    assert_eq!(client.hints("main.py")[0]["label"], ": [2, 8]");

    client.replace("sizes.py", "WIDTH = 9\n");
    client.next("workspace/diagnostic/refresh");
    client.next("workspace/inlayHint/refresh");
    assert_eq!(codes(&client.pulled("main.py")), ["shape-mismatch"]);
    assert_eq!(client.hints("main.py")[0]["label"], ": [2, 9]");
}

#[test]
fn counts_follow_the_verdicts() {
    let mut client = Client::capable(&[], json!({ "experimental": { "tenonCounts": true } }));
    client.open("net.py", WEAK);
    let weak = client.next("tenon/counts");
    assert_eq!(
        (&weak["uri"], &weak["checked"], &weak["wrong"]),
        (&json!(client.uri("net.py")), &json!(1), &json!(0))
    );

    client.replace("net.py", &WEAK.replace("features", "16"));
    let tight = client.next("tenon/counts");
    assert_eq!((&tight["checked"], &tight["wrong"]), (&json!(0), &json!(0)));
    assert!(tight["proved"].as_u64() > weak["proved"].as_u64(), "{weak} {tight}");

    client.replace("net.py", &WEAK.replace("features", "17"));
    assert_eq!(client.next("tenon/counts")["wrong"], 1);
}

#[test]
fn long_work_shows_its_progress() {
    let mut client = Client::spawn(&[]);
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    client.initialize(
        json!({ "capabilities": capabilities, "initializationOptions": { "progressDelay": 0 } }),
    );
    client.open("many.py", &crate::programs::many_models(300));
    let token = client.next("window/workDoneProgress/create")["token"].take();
    let begin = client.next("$/progress");
    assert_eq!((&begin["token"], &begin["value"]["kind"]), (&token, &json!("begin")));
    client
        .wait(|message| message["params"] == json!({ "token": token, "value": { "kind": "end" } }));
}
