//! What an edit does to files that are not open, and changes that the editor does not report.

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::DEPENDANT;
use crate::text::Unit;

const MODEL: &str = "from torch import nn\n\n\ndef head():\n    return nn.Linear(8, 3)\n";
const TRAIN: &str =
    "import torch\nfrom model import head\n\nhead()(torch.ones(2, 8)) @ torch.ones(3)\n";

/// The next diagnostics for the file that are not empty, or that are.
fn next(client: &mut Client, name: &str, is_empty: bool) -> Vec<Value> {
    let uri = client.uri(name);
    let is_wanted = |it: &Value| {
        let shown = it["params"]["diagnostics"].as_array();
        it["params"]["uri"] == uri && shown.is_some_and(|all| all.is_empty() == is_empty)
    };
    client.wait(is_wanted)["params"]["diagnostics"].as_array().unwrap().clone()
}

#[test]
fn an_edit_that_breaks_a_closed_file_shows_there_and_at_the_edit() {
    let mut client = Client::start(&[("model.py", MODEL), ("train.py", TRAIN)]);
    client.open("model.py", MODEL);
    let broken = MODEL.replace('8', "9");
    client.replace("model.py", &broken);
    assert_eq!(codes(&next(&mut client, "train.py", false)), ["shape-mismatch"]);
    let echo = next(&mut client, "model.py", false).remove(0);
    assert_eq!(Unit::Utf16.slice(&broken, &echo["range"]), "9");
    assert_mentions(&echo["message"], &["this breaks train.py:4", "[2, 8]"]);

    client.replace("model.py", MODEL);
    next(&mut client, "train.py", true);
    while !client.pushed("model.py").is_empty() {}
}

#[test]
fn a_fault_that_names_no_cause_is_shown_at_the_edit_and_stays_there() {
    let other = "import torch, sizes\ntorch.ones(2) @ torch.ones(3)\n";
    let main = DEPENDANT.replace("(2, WIDTH)", "(2, WIDTH + 0)");
    let mut client = Client::start(&[("sizes.py", ""), ("main.py", &main), ("other.py", other)]);
    client.open("sizes.py", "A = 1\nWIDTH = 8\n");
    // The importers have now been checked once, and an old fault is no edit's doing.
    next(&mut client, "other.py", false);
    client.replace("sizes.py", "A = 1\nWIDTH = 9\n");
    let echoes = next(&mut client, "sizes.py", false);
    assert_eq!((echoes.len(), &echoes[0]["range"]["start"]["line"]), (1, &json!(1)));

    client.replace("sizes.py", "B = 2\nA = 1\nWIDTH = 9\n");
    assert_eq!(client.pushed("sizes.py")[0]["range"]["start"]["line"], 2);
}

#[test]
fn opening_a_file_withdraws_what_was_pushed_to_an_editor_that_pulls() {
    let files = [("sizes.py", "WIDTH = 9\n"), ("main.py", DEPENDANT)];
    let mut client = Client::capable(&files, json!({ "textDocument": { "diagnostic": {} } }));
    client.open("sizes.py", "WIDTH = 9\n");
    next(&mut client, "main.py", false);
    client.open("main.py", DEPENDANT);
    next(&mut client, "main.py", true);
    assert_eq!(codes(&client.pulled("main.py")), ["shape-mismatch"]);
}

#[test]
fn a_package_outside_the_workspace_is_read_again_unreported() {
    let mut client = Client::spawn(&[("elsewhere/sizes.py", "WIDTH = 8\n"), ("app/main.py", "")]);
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    client.initialize(json!({
        "capabilities": { "workspace": watching },
        "rootUri": client.uri("app"),
        "initializationOptions": { "searchPaths": [client.path("elsewhere")] },
    }));
    client.open("app/main.py", DEPENDANT);
    assert_eq!(client.pushed("app/main.py"), [] as [Value; 0]);
    client.write("elsewhere/sizes.py", "WIDTH = 9\n");
    while codes(&client.pushed("app/main.py")) != ["shape-mismatch"] {}
}

#[test]
fn after_most_files_are_closed_the_rest_are_still_served() {
    let mut client = Client::start(&[("model.py", MODEL), ("train.py", TRAIN)]);
    client.open("model.py", &MODEL.replace('8', "9"));
    next(&mut client, "train.py", false);
    // Enough for the server to start again with a new database.
    let others: Vec<_> = (0..8).map(|number| format!("other_{number}.py")).collect();
    others.iter().for_each(|name| client.open(name, "WIDTH = 1\n"));
    others.iter().for_each(|name| client.close(name));
    std::thread::sleep(std::time::Duration::from_secs(1));

    client.replace("model.py", MODEL);
    next(&mut client, "train.py", true);
    client.replace("model.py", &MODEL.replace('8', "7"));
    assert_mentions(&next(&mut client, "train.py", false)[0]["message"], &["7 features"]);
}
