//! What the editor shows of a recorded run.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::text::Unit;

const TORCH: &str = include_str!("../../../../tests/fixtures/running/little_torch.py");
const SCRIPT: &str = "\
import torch

for name in ['32x20', '8x20']:
    x = torch.load(name)
    y = x @ torch.ones(20, 4)
known = torch.ones(3)
";

fn labels(client: &mut Client) -> Vec<Value> {
    client.hints("a.py").iter().map(|hint| hint["label"].clone()).collect()
}

#[test]
fn a_new_recording_is_noticed_shown_as_seen_and_turned_into_an_annotation() {
    let files = [("a.py", SCRIPT), ("tenon.toml", ""), ("site-packages/torch.py", TORCH)];
    let capabilities = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    let mut client = Client::capable(&files, capabilities);
    client.open("a.py", SCRIPT);
    assert!(codes(&client.pushed("a.py")).contains(&"runtime-check"));
    assert_eq!(labels(&mut client)[0], ": needs [..., 20]");

    let mut run = Command::new(env!("CARGO_BIN_EXE_tenon"));
    run.args(["run", "--record", "a.py"]).current_dir(client.path(""));
    assert!(run.env("PYTHONPATH", client.path("site-packages")).status().unwrap().success());
    // The editor reports no file, so the server has to notice by itself.
    while labels(&mut client) != [": seen [n, 20]", ": seen [n, 4]", ": [3]"] {
        client.next("workspace/inlayHint/refresh");
    }
    let at = json!({ "line": 3, "character": 4 });
    let words = "Seen in the recorded run of `a.py`: `[n, 20] float32`, where `n` was 8 to 32";
    assert_mentions(&client.hover("a.py", at.clone())["contents"]["value"], &[words]);

    let actions =
        client.actions("a.py", &json!({ "start": at, "end": at }), json!({ "diagnostics": [] }));
    let title = "Annotate `x` as `Float[Tensor, \"n 20\"]`, as seen in the recorded run of `a.py`";
    let action =
        actions.iter().find(|it| it["title"] == title).unwrap_or_else(|| panic!("{actions:?}"));
    let annotated = Unit::Utf16.apply(SCRIPT, &action["edit"]["changes"][client.uri("a.py")]);
    assert!(annotated.contains("\"n 20\"]") && action["kind"] == "quickfix", "{annotated}");

    client.replace("a.py", &SCRIPT.replace("20, 4", "20, 5"));
    assert_eq!(labels(&mut client), [": seen [n, 20]", ": seen [n, 5]", ": [3]"]);
    client.replace("a.py", &SCRIPT.replace("20, 4", "21, 4"));
    let found = client.pulled("a.py");
    assert_mentions(&found[0]["message"], &["in the recorded run of `a.py`"]);
    client.replace("a.py", &SCRIPT.replace("x20", "x21").replace("20, 4", "21, 4"));
    assert_eq!(labels(&mut client)[0], ": needs [..., 21]");
}
