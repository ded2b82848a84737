//! Long runs of edits, and faults in Tenon itself.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, codes};
use crate::programs::{CONVOLUTION, DEPENDANT, MISMATCH, WEAK};
use crate::text::Unit;

const EDITS_IN_A_ROUND: u32 = 500;

const PIECES: &[&str] = &[
    "", "1", "16", "x", "(", ")", "[", ",", ".T", " ", "\n", "\r\n", "\r", "\"", "#", "é", "😀",
    "if x:", "def ", " + x",
];

/// Makes small edits anywhere and, more often, undoes the last, so that the text stays close to a
/// real program.
struct Typist<'a> {
    name: &'a str,
    text: String,
    undo: Vec<(usize, usize, String)>,
}

impl Typist<'_> {
    fn edit(&mut self, random: &mut fastrand::Rng, unit: Unit) -> Value {
        let undoing = self.undo.len() > random.usize(..5);
        let (start, end, new) =
            if undoing { self.undo.pop().unwrap() } else { self.invent(random) };
        if !undoing {
            self.undo.push((start, start + new.len(), self.text[start..end].to_owned()));
        }
        // No position lies between CR and LF, so there the whole text is sent.
        let splits_line_end = [start, end]
            .iter()
            .any(|&at| self.text[..at].ends_with('\r') && self.text[at..].starts_with('\n'));
        let range = unit.range(&self.text, start, end);
        self.text.replace_range(start..end, &new);
        if splits_line_end {
            json!({ "text": self.text })
        } else {
            json!({ "range": range, "text": new })
        }
    }

    fn invent(&self, random: &mut fastrand::Rng) -> (usize, usize, String) {
        let digits: Vec<_> =
            self.text.match_indices(|it: char| it.is_ascii_digit()).map(|(at, _)| at).collect();
        if let Some(at) = random.choice(digits).filter(|_| random.bool()) {
            return (at, at + 1, random.u8(1..10).to_string());
        }
        let start = self.text.floor_char_boundary(random.usize(..=self.text.len()));
        let end = self.text.floor_char_boundary(start + random.usize(..4));
        (start, end, PIECES[random.usize(..PIECES.len())].to_owned())
    }
}

/// Without the faults of other files, whose place depends on the order of the edits.
fn own(mut diagnostics: Vec<Value>) -> Vec<Value> {
    diagnostics.retain(|it| !it["message"].as_str().unwrap().starts_with("this breaks "));
    diagnostics
}

/// Types at random into the files, and now and then compares all with what a fresh server says.
/// Gives the number of diagnostics and of hints that were compared.
fn type_at_random(files: &[(&str, &str)], seed: u64, unit: Unit, rounds: u32) -> (usize, usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut typists: Vec<_> = files
        .iter()
        .map(|&(name, text)| Typist { name, text: text.to_owned(), undo: Vec::new() })
        .collect();
    let mut client = Client::capable(&[], unit.capabilities());
    files.iter().for_each(|(name, text)| client.open(name, text));
    let mut compared = (0, 0);
    for _ in 0..rounds {
        for _ in 0..EDITS_IN_A_ROUND {
            let typist = &mut typists[random.usize(..files.len())];
            let changes: Vec<_> =
                (0..random.usize(1..3)).map(|_| typist.edit(&mut random, unit)).collect();
            client.change(typist.name, json!(changes));
            let cursor = unit.position(
                &typist.text,
                typist.text.floor_char_boundary(random.usize(..=typist.text.len())),
            );
            // Some edits are analysed to the end, some are cancelled halfway, and some are never
            // looked at.
            match random.u8(..100) {
                0..6 => drop(client.pulled(files[random.usize(..files.len())].0)),
                6..9 => drop(client.hover(typist.name, cursor)),
                9 => drop(client.actions(
                    typist.name,
                    &json!({ "start": cursor, "end": cursor }),
                    json!({ "diagnostics": [] }),
                )),
                _ => {}
            }
        }
        let mut fresh = Client::capable(&[], unit.capabilities());
        typists.iter().for_each(|typist| fresh.open(typist.name, &typist.text));
        for Typist { name, text, .. } in &typists {
            let (diagnostics, hints) = (own(fresh.pulled(name)), fresh.hints(name));
            assert!(!codes(&diagnostics).contains(&"internal-error"), "{diagnostics:?}\n{text}");
            assert_eq!(own(client.pulled(name)), diagnostics, "seed {seed}, {name}:\n{text}");
            assert_eq!(client.hints(name), hints, "seed {seed}, {name}:\n{text}");
            client.change(name, json!([]));
            assert_eq!(own(client.pushed(name)), diagnostics, "seed {seed}, {name}:\n{text}");
            compared = (compared.0 + diagnostics.len(), compared.1 + hints.len());
        }
        // Advice is of type 3, and a fault of the server's is graver.
        let mut shown = client.received("window/showMessage");
        shown.retain(|message| message["type"] != 3);
        assert_eq!(shown, [] as [Value; 0]);
        client.received("textDocument/publishDiagnostics");
    }
    compared
}

#[test]
fn after_random_edits_to_files_that_import_each_other_the_results_equal_a_fresh_servers() {
    let user = "import torch\nfrom stem import Stem\nfrom head import Head\n\n\
                y = Stem()(torch.zeros(2, 3, 8, 8))\nz = Head()(0, 0, y.mean((2, 3)))\n";
    let files = [
        ("sizes.py", "WIDTH = 8\n"),
        ("main.py", DEPENDANT),
        ("stem.py", CONVOLUTION),
        ("head.py", WEAK),
        ("user.py", user),
        ("net.py", MISMATCH),
    ];
    for (seed, unit) in [(1, Unit::Utf16), (2, Unit::Utf8)] {
        let (diagnostics, hints) = type_at_random(&files, seed, unit, 6);
        assert!(
            diagnostics > 6 && hints > 6,
            "only {diagnostics} diagnostics and {hints} hints were compared"
        );
    }
}

#[test]
fn after_random_edits_to_real_programs_the_results_equal_a_fresh_servers() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folders = ["examples", "tests/fixtures/syntax"]
        .map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut paths: Vec<_> =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "py"));
    paths.sort();
    let texts: Vec<_> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let names = paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap());
    let files: Vec<_> = names.zip(texts.iter().map(String::as_str)).collect();
    let (diagnostics, hints) = type_at_random(&files, 3, Unit::Utf16, 4);
    assert!(
        diagnostics > 4 && hints > 250,
        "only {diagnostics} diagnostics and {hints} hints were compared"
    );
}

/// Only a debug build can be made to panic.
#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_one_function_and_is_reported_once() {
    let text = r#"import torch


class Net:
    def doomed(self, x):
        return x.T

    def sound(self):
        return torch.zeros(2, 3) @ torch.zeros(4, 5)


def caller():
    unknown = Net().doomed(torch.zeros(2, 3))
    return unknown, torch.zeros(6) + torch.zeros(7)


Net().doomed(0)
last = torch.zeros(8)
"#;
    let mut client =
        Client::spawn_with(&[], &[("TENON_PANIC_IN", "doomed"), ("RUST_BACKTRACE", "0")]);
    client.initialize(json!({ "capabilities": {} }));
    client.open("net.py", text);
    let found = client.pushed("net.py");
    assert_eq!(codes(&found), ["internal-error", "shape-mismatch", "shape-mismatch"]);
    assert_eq!(found[0]["range"], Unit::Utf16.find(text, "doomed"));
    assert_eq!(client.hints("net.py").last().unwrap()["label"], ": [8]");
    assert_eq!(client.received("window/showMessage"), [] as [Value; 0]);

    client.replace("net.py", &text.replace("doomed", "spared"));
    assert_eq!(codes(&client.pushed("net.py")), ["shape-mismatch", "shape-mismatch"]);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_level_over_ten_thousand_edits() {
    let mut client = Client::start(&[]);
    let model = "import torch\n\n\nclass Stem:\n    def forward(self, n):\n        pooled = torch.zeros(n, 16)\n";
    client.open("net.py", model);
    // Each edit brings a new size, a new variable and a new class, as typing does.
    let mut resident_after = |edits: std::ops::Range<u32>| -> u64 {
        for edit in edits {
            let text = model
                .replace("16", &(edit + 1).to_string())
                .replace("pooled", &format!("pooled{edit}"));
            client.replace("net.py", &text.replace("Stem", &format!("Stem{edit}")));
            assert_eq!(client.pushed("net.py").len(), 0);
        }
        let status = fs::read_to_string(format!("/proc/{}/status", client.pid())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        line.trim().trim_end_matches(" kB").parse().unwrap()
    };
    let (early, late) = (resident_after(0..2_000), resident_after(2_000..10_000));
    println!("resident: {early} KiB after 2,000 edits, {late} KiB after 10,000");
    assert!(late < early + 8 * 1024, "grew from {early} KiB to {late} KiB");
}
