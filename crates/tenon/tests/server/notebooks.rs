//! Notebook cells get what files get, wherever the cells move.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::text::Unit;

const SETUP: &str = "%%time\nimport torch\nfrom torch import nn\n!pip list";
const LAYER: &str = "fc = nn.Linear(400, 10)\nx = torch.zeros(32, 576)";
const CALL: &str = "label = 'größe 😀'; y = fc(x)";
const NONE: [Value; 0] = [];

fn uri(name: &str) -> String {
    format!("cell:{name}")
}

fn items(cells: &[(&str, &str)]) -> (Vec<Value>, Vec<Value>) {
    let both = |(name, text): &(&str, &str)| {
        let item = json!({ "uri": uri(name), "languageId": "python", "version": 1, "text": text });
        (json!({ "kind": 2, "document": uri(name) }), item)
    };
    cells.iter().map(both).unzip()
}

fn open(client: &mut Client, cells: &[(&str, &str)]) {
    let (cells, texts) = items(cells);
    let notebook = json!({ "uri": client.uri("work.ipynb"), "notebookType": "jupyter-notebook", "version": 1, "cells": cells });
    let params = json!({ "notebookDocument": notebook, "cellTextDocuments": texts });
    client.notify("notebookDocument/didOpen", params);
}

fn change(client: &mut Client, cells: Value) {
    let notebook = json!({ "uri": client.uri("work.ipynb"), "version": 2 });
    let params = json!({ "notebookDocument": notebook, "change": { "cells": cells } });
    client.notify("notebookDocument/didChange", params);
}

fn started() -> Client {
    let mut client = Client::start(&[]);
    open(&mut client, &[("setup", SETUP), ("layer", LAYER), ("call", CALL)]);
    client
}

#[test]
fn the_server_asks_for_python_cells() {
    let offer = Client::spawn(&[]).initialize(json!({ "capabilities": {} }));
    let selector = &offer["capabilities"]["notebookDocumentSync"]["notebookSelector"];
    assert_eq!(selector[0]["cells"][0]["language"], "python");
}

#[test]
fn a_cell_has_its_own_diagnostics_hints_and_hover() {
    let related =
        json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } });
    let mut client = Client::capable(&[], related);
    open(&mut client, &[("setup", SETUP), ("layer", LAYER), ("call", CALL)]);
    let found = client.pulled("cell:call");
    assert_eq!(codes(&found), ["shape-mismatch"]);
    assert_eq!(Unit::Utf16.slice(CALL, &found[0]["range"]), "fc(x)");
    let origin = json!({ "uri": "cell:layer", "range": Unit::Utf16.find(LAYER, "400") });
    let notes = found[0]["relatedInformation"].as_array().unwrap();
    assert!(notes.iter().any(|note| note["location"] == origin), "{notes:?}");
    assert_eq!(client.pulled("cell:layer"), NONE);

    let hints = client.hints("cell:layer");
    assert_eq!(hints.len(), 1);
    assert_eq!(hints[0]["position"], json!({ "line": 1, "character": 1 }));
    let name = Unit::Utf16.find(CALL, "x");
    let hover = client.hover("cell:call", name["start"].clone());
    assert_eq!(hover["range"], name);
    assert_mentions(&hover["contents"]["value"], &["[32, 576]"]);
}

#[test]
fn a_fix_changes_another_cell() {
    let mut client = started();
    let range = client.pulled("cell:call")[0]["range"].take();
    let fix = client.actions("cell:call", &range, json!({ "diagnostics": [] })).remove(0);
    let edits = &fix["edit"]["changes"]["cell:layer"];
    assert_eq!(Unit::Utf16.apply(LAYER, edits), LAYER.replace("400", "576"));

    let edit = json!({ "range": edits[0]["range"], "text": "576" });
    let content = json!({ "document": { "uri": "cell:layer", "version": 2 }, "changes": [edit] });
    change(&mut client, json!({ "textContent": [content] }));
    assert_eq!(client.pulled("cell:call"), NONE);
}

#[test]
fn an_import_is_not_put_above_a_cells_magic() {
    let mut client = Client::start(&[]);
    let (first, function) =
        ("%%time\nimport torch", "def f(x):\n    n, _ = x.shape\n    return x @ torch.ones(8, 3)");
    open(&mut client, &[("first", first), ("function", function)]);
    let range = Unit::Utf16.find(function, "def");
    let only = json!({ "diagnostics": [], "only": ["refactor"] });
    let changes = client.actions("cell:function", &range, only)[0]["edit"]["changes"].take();
    assert!(Unit::Utf16.apply(first, &changes["cell:first"]).starts_with("%%time\n"), "{changes}");
    assert!(Unit::Utf16.apply(function, &changes["cell:function"]).contains("\"n 8\""));
}

#[test]
fn cells_are_inserted_moved_and_deleted() {
    let mut client = started();
    let (cells, texts) = items(&[("cut", "x = x[:, :400]")]);
    let array = json!({ "start": 2, "deleteCount": 0, "cells": cells });
    change(&mut client, json!({ "structure": { "array": array, "didOpen": texts } }));
    assert_eq!(client.pulled("cell:call"), NONE);
    assert_eq!(client.hints("cell:cut")[0]["label"], ": [32, 400]");

    // A move sends no text.
    let (cells, _) = items(&[("call", ""), ("cut", "")]);
    let array = json!({ "start": 2, "deleteCount": 2, "cells": cells });
    change(&mut client, json!({ "structure": { "array": array } }));
    assert_eq!(codes(&client.pulled("cell:call")), ["shape-mismatch"]);
    assert_eq!(client.hints("cell:cut")[0]["label"], ": [32, 400]");

    let array = json!({ "start": 2, "deleteCount": 1 });
    change(
        &mut client,
        json!({ "structure": { "array": array, "didClose": [{ "uri": "cell:call" }] } }),
    );
    client.wait(|it| it["params"] == json!({ "uri": "cell:call", "diagnostics": [] }));
    assert_eq!(client.pulled("cell:cut"), NONE);
}

#[test]
fn diagnostics_are_pushed_to_cells_and_cleared_with_the_notebook() {
    let mut client = started();
    let pushed = client.wait(|it| it["params"]["uri"] == "cell:call")["params"].take();
    assert_eq!(codes(pushed["diagnostics"].as_array().unwrap()), ["shape-mismatch"]);
    let notebook = json!({ "uri": client.uri("work.ipynb") });
    client.notify(
        "notebookDocument/didClose",
        json!({ "notebookDocument": notebook, "cellTextDocuments": [] }),
    );
    client.wait(|it| it["params"] == json!({ "uri": "cell:call", "diagnostics": [] }));
}

#[test]
fn an_indented_cell_keeps_its_columns() {
    let (mut client, indented) = (Client::start(&[]), "  z = 1\n  y = fc(x)");
    open(&mut client, &[("setup", SETUP), ("layer", LAYER), ("call", indented)]);
    assert_eq!(Unit::Utf16.slice(indented, &client.pulled("cell:call")[0]["range"]), "fc(x)");
}

#[test]
fn a_splice_outside_the_notebook_loses_nothing() {
    let mut client = started();
    let array =
        json!({ "start": 9, "deleteCount": 9, "cells": [{ "kind": 2, "document": "cell:no" }] });
    change(&mut client, json!({ "structure": { "array": array } }));
    assert_eq!(codes(&client.pulled("cell:call")), ["shape-mismatch"]);
}

#[test]
fn a_script_with_cells_may_hold_magics() {
    let text = format!("# %%\n%matplotlib inline\n{}\n# %%\n{LAYER}\n%time {CALL}\n", &SETUP[7..]);
    let mut client = Client::start(&[]);
    client.open("cells.py", &text);
    let found = client.pushed("cells.py");
    assert_eq!(codes(&found), ["shape-mismatch"]);
    assert_eq!(Unit::Utf16.slice(&text, &found[0]["range"]), "fc(x)");
}
