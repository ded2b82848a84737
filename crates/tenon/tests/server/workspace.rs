//! Buffers, folders and the disk.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, assert_mentions, codes};
use crate::programs::{DEPENDANT, MISMATCH};

const NONE: [Value; 0] = [];

fn watching() -> Value {
    json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } })
}

fn report(client: &mut Client, name: &str, kind: u8) {
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri(name), "type": kind }] }),
    );
}

#[test]
fn an_unsaved_buffer_stands_for_its_file_until_it_is_closed() {
    let mut client = Client::start(&[("sizes.py", "WIDTH = 8\n")]);
    client.open("main.py", DEPENDANT);
    assert_eq!(client.pushed("main.py"), NONE);
    client.open("sizes.py", "WIDTH = 8\n");
    client.replace("sizes.py", "WIDTH = 9\n");
    assert_eq!(codes(&client.pushed("main.py")), ["shape-mismatch"]);
    client.close("sizes.py");
    assert_eq!(client.pushed("main.py"), NONE);
}

#[test]
fn an_untitled_buffer_imports_from_the_workspace() {
    let mut client = Client::start(&[("sizes.py", "WIDTH = 9\n")]);
    client.open("untitled:Untitled-1", DEPENDANT);
    assert_eq!(codes(&client.pushed("untitled:Untitled-1")), ["shape-mismatch"]);
}

#[test]
fn another_scheme_does_not_stand_for_the_file() {
    let mut client = Client::start(&[("sizes.py", "WIDTH = 8\n")]);
    client.open(&client.uri("sizes.py").replacen("file:", "git:", 1), "WIDTH = 9\n");
    client.open("main.py", DEPENDANT);
    assert_eq!(client.pushed("main.py"), NONE);
}

#[test]
fn a_file_outside_any_workspace_imports_its_neighbours() {
    let mut client = Client::spawn(&[("loose/sizes.py", "WIDTH = 9\n")]);
    client.initialize(json!({ "capabilities": {} }));
    client.open("loose/main.py", DEPENDANT);
    assert_eq!(codes(&client.pushed("loose/main.py")), ["shape-mismatch"]);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_twice_through_a_link_keeps_both_texts() {
    let mut client = Client::start(&[("net.py", "")]);
    std::os::unix::fs::symlink(client.path("net.py"), client.path("link.py")).unwrap();
    client.open("link.py", MISMATCH);
    client.open("net.py", "x = 1\n");
    assert_eq!(codes(&client.pushed("link.py")), ["shape-mismatch"]);
    assert_eq!(client.pushed("net.py"), NONE);
}

#[test]
fn watched_files_are_created_changed_and_deleted() {
    let mut client = Client::capable(&[], watching());
    let registration = client.next("client/registerCapability")["registrations"][0].take();
    assert_eq!(registration["registerOptions"]["watchers"][0], json!({ "globPattern": "**/*.py" }));
    client.open("main.py", DEPENDANT);
    let unresolved = client.pushed("main.py");

    client.write("sizes/__init__.py", "WIDTH = 9\n");
    report(&mut client, "sizes", 1);
    assert_eq!(codes(&client.pushed("main.py")), ["shape-mismatch"]);
    client.write("sizes/__init__.py", "WIDTH = 8\n");
    report(&mut client, "sizes/__init__.py", 2);
    assert_eq!(client.pushed("main.py"), NONE);
    client.write("sizes/__init__.py", "WIDTH = 7\n");
    report(&mut client, "sizes/__init__.py", 2);
    assert_eq!(codes(&client.pushed("main.py")), ["shape-mismatch"]);
    std::fs::remove_dir_all(client.path("sizes")).unwrap();
    report(&mut client, "sizes", 3);
    assert_eq!(client.pushed("main.py"), unresolved);
}

#[test]
fn without_watching_a_save_rereads_the_disk() {
    let mut client = Client::start(&[("sizes.py", "WIDTH = 8\n")]);
    client.open("main.py", DEPENDANT);
    assert_eq!(client.pushed("main.py"), NONE);
    client.write("sizes.py", "WIDTH = 9\n");
    client.notify("textDocument/didSave", client.about("main.py", json!({})));
    assert_eq!(codes(&client.pushed("main.py")), ["shape-mismatch"]);
}

#[test]
fn each_workspace_folder_has_its_own_modules() {
    let mut client = Client::spawn(&[("a/sizes.py", "WIDTH = 8\n"), ("b/sizes.py", "WIDTH = 9\n")]);
    let [a, b] = ["a", "b"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client.initialize(json!({ "capabilities": {}, "workspaceFolders": [a] }));
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [b], "removed": [] } }),
    );
    client.open("a/scripts/main.py", DEPENDANT);
    client.open("b/scripts/main.py", DEPENDANT);
    assert_eq!(client.pushed("a/scripts/main.py"), NONE);
    assert_eq!(codes(&client.pushed("b/scripts/main.py")), ["shape-mismatch"]);

    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": [b] } }),
    );
    assert!(!codes(&client.pushed("b/scripts/main.py")).contains(&"shape-mismatch"));
}

#[test]
fn an_edited_settings_file_takes_effect() {
    let mut client = Client::capable(&[], watching());
    client.open("net.py", MISMATCH);
    assert_eq!(client.pushed("net.py")[0]["severity"], 1);
    client.write("pyproject.toml", "[tool.tenon.severity]\nshape-mismatch = 'warning'\n");
    report(&mut client, "pyproject.toml", 1);
    assert_eq!(client.pushed("net.py")[0]["severity"], 2);
    client.write("pyproject.toml", "[tool.tenon]\nexclude = ['net.py']\n");
    report(&mut client, "pyproject.toml", 2);
    assert_eq!(client.pushed("net.py"), NONE);
}

#[test]
fn a_package_that_is_installed_is_noticed() {
    let packages = ".venv/lib/python3.12/site-packages";
    let watching = json!({ "dynamicRegistration": true, "relativePatternSupport": true });
    let files = [(&*format!("{packages}/other.py"), ""), (".venv/pyvenv.cfg", "")];
    let mut client =
        Client::capable(&files, json!({ "workspace": { "didChangeWatchedFiles": watching } }));
    let wanted = json!({ "baseUri": client.uri(packages), "pattern": "*.dist-info" });
    client.wait(|it| {
        it["params"]["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"] == wanted
    });
    client.open("main.py", DEPENDANT);
    assert!(!codes(&client.pushed("main.py")).contains(&"shape-mismatch"));

    client.write(&format!("{packages}/sizes/__init__.py"), "WIDTH = 9\n");
    report(&mut client, &format!("{packages}/sizes-1.0.dist-info"), 1);
    assert_eq!(codes(&client.pushed("main.py")), ["shape-mismatch"]);
}

#[test]
fn a_check_that_fails_in_a_run_is_a_warning_until_the_record_is_cleared() {
    let text = "from typing import Annotated\n\ndef f(n: Annotated[int, lambda v: v > 0]):\n    pass\n\n\
                import sys\nn = int(sys.argv[1])\nf(n)\n";
    let mut client = Client::capable(&[("a.py", text), ("tenon.toml", "")], watching());
    let folder = client.path("");
    let tenon = |arguments: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_tenon"))
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .code()
    };
    client.open("a.py", text);
    assert_eq!(codes(&client.pushed("a.py")), ["runtime-check"]);

    assert_eq!(tenon(&["run", "a.py", "0"]), Some(1));
    report(&mut client, ".tenon/failures.jsonl", 1);
    let found = client.pushed("a.py");
    assert_eq!((codes(&found), &found[0]["severity"]), (vec!["failed-check"], &json!(2)));
    assert_mentions(&found[0]["message"], &["`n` is 0"]);

    assert_eq!(tenon(&["clear"]), Some(0));
    report(&mut client, ".tenon/failures.jsonl", 3);
    assert_eq!(codes(&client.pushed("a.py")), ["runtime-check"]);
}

#[test]
fn saving_a_configuration_updates_its_script() {
    let mut client = Client::capable(&[("config.yaml", "width: 8\n")], watching());
    let script = "import torch, yaml\nwidth = yaml.safe_load(open('config.yaml'))['width']\n\
                  y = torch.ones(width) + torch.ones(8)\n";
    client.open("main.py", script);
    assert_eq!(client.pushed("main.py"), NONE);
    std::fs::write(client.path("config.yaml"), "# Wider\nwidth: 9\n").unwrap();
    report(&mut client, "config.yaml", 2);
    let found = client.pushed("main.py");
    assert_mentions(&found[0]["message"], &["`width: 9` in `config.yaml`"]);
}
