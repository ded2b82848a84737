//! Each code action, from the cursor to the edited text.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, codes};
use crate::programs::{HEADS, LENET};
use crate::text::Unit;

/// `x` comes from outside, so that it fits is checked at run time.
const LOADED: &str =
    "import torch\n\n\ndef f(path):\n    x = torch.load(path)\n    return x @ torch.zeros(8, 3)\n";

struct Buffer {
    client: Client,
    text: String,
}

impl Buffer {
    fn open(text: &str) -> Buffer {
        let mut client = Client::start(&[]);
        client.open("net.py", text);
        Buffer { client, text: text.to_owned() }
    }

    /// With the cursor at the start of `place`.
    fn actions(&mut self, place: &str, context: Value) -> Vec<Value> {
        let cursor = Unit::Utf16.find(&self.text, place)["start"].take();
        self.client.actions("net.py", &json!({ "start": cursor, "end": cursor }), context)
    }

    fn titles(&mut self, place: &str) -> Vec<String> {
        let actions = self.actions(place, json!({ "diagnostics": [] }));
        actions.iter().map(|action| action["title"].as_str().unwrap().to_owned()).collect()
    }

    /// Applies the action whose title starts so, after which the file must have no diagnostic.
    #[track_caller]
    fn apply(self, place: &str, title: &str) -> String {
        let (edited, left) = self.apply_leaving(place, title);
        assert_eq!(left, [] as [Value; 0], "{edited}");
        edited
    }

    #[track_caller]
    fn apply_leaving(mut self, place: &str, title: &str) -> (String, Vec<Value>) {
        let actions = self.actions(place, json!({ "diagnostics": [] }));
        let chosen =
            actions.iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
        let chosen =
            chosen.unwrap_or_else(|| panic!("no {title:?} among {:?}", self.titles(place)));
        let edited =
            Unit::Utf16.apply(&self.text, &chosen["edit"]["changes"][self.client.uri("net.py")]);
        self.client.replace("net.py", &edited);
        (edited, self.client.pulled("net.py"))
    }
}

#[track_caller]
fn line<'a>(text: &'a str, start: &str) -> &'a str {
    text.lines()
        .map(str::trim)
        .find(|line| line.starts_with(start))
        .unwrap_or_else(|| panic!("{text}"))
}

#[test]
fn a_size_is_corrected_from_the_line_of_the_error_or_from_the_size() {
    for place in ["return self.fc", "400"] {
        assert_eq!(
            Buffer::open(LENET).apply(place, "Change `400` to `576`"),
            LENET.replace("400", "576")
        );
    }
    assert_eq!(Buffer::open(LENET).titles("400"), ["Change `400` to `576`"]);
}

#[test]
fn a_fix_that_would_break_other_code_is_not_offered() {
    let mut buffer = Buffer::open(&format!("{LENET}small = Net()(torch.randn(32, 3, 10, 10))\n"));
    assert_eq!(codes(&buffer.client.pulled("net.py")), ["shape-mismatch"]);
    assert_eq!(buffer.titles("return self.fc"), ["Silence `shape-mismatch` on this line"]);
}

#[test]
fn a_line_is_silenced() {
    let expected = LENET.replace("fc(flat)", "fc(flat)  # tenon: ignore[shape-mismatch]");
    assert_eq!(Buffer::open(LENET).apply("flat)", "Silence"), expected);
}

#[test]
fn the_assert_is_written_with_the_files_line_ends() {
    let edited = Buffer::open(&LOADED.replace('\n', "\r\n")).apply("torch.load", "Write `assert");
    let assertion = line(&edited, "assert");
    assert!(assertion.ends_with("x.shape[-1] == 8"), "{edited}");
    assert_eq!(
        edited,
        LOADED.replace("    return", &format!("    {assertion}\n    return")).replace('\n', "\r\n")
    );
}

#[test]
fn a_constant_branch_is_removed() {
    let text =
        HEADS.replace("    parts =", "    if x.dim() == 2:\n        x = x[None]\n    parts =");
    assert_eq!(Buffer::open(&text).apply("x = x[None]", "Remove the constant branch"), HEADS);
}

#[test]
fn annotating_a_variable_keeps_its_check_where_the_data_comes_in() {
    let (edited, left) = Buffer::open(LOADED).apply_leaving("x = ", "Annotate `x`");
    assert_eq!(codes(&left), ["runtime-check"]);
    assert_eq!(Unit::Utf16.slice(&edited, &left[0]["range"]), "torch.load(path)");
    let annotated = line(&edited, "x: ");
    assert!(annotated.contains(" 8\"]") && annotated.ends_with("= torch.load(path)"), "{edited}");
    assert!(line(&edited, "from jaxtyping import").len() > "from jaxtyping import ".len());
}

#[test]
fn a_parameter_a_result_and_a_function_are_annotated() {
    let text =
        "import torch\n\n\ndef f(x):\n    n, _ = x.shape\n    return x @ torch.zeros(8, 3)\n";
    let shapes = |place, title| {
        let edited = Buffer::open(text).apply(place, title);
        let header = line(&edited, "def f(");
        (header.contains("\"n 8\""), header.contains(" 3\""))
    };
    assert_eq!(shapes("x):", "Annotate `x`"), (true, false));
    assert_eq!(shapes("f(x)", "Annotate the result"), (false, true));
    assert_eq!(shapes("f(x)", "Annotate the function `f`"), (true, true));
}

#[test]
fn an_annotated_file_runs_on_the_oldest_python_without_jaxtyping() {
    let text = "import torch\n\n\ndef flip(x):\n    rows, cols = x.shape\n    return x.T\n\n\n\
                def halves(x):\n    n, = x.shape\n    return x.view(2, n // 2)\n";
    let edited = Buffer::open(text).apply("flip", "Annotate every function");
    assert!(line(&edited, "def flip").contains("\"cols rows\""), "{edited}");
    assert!(line(&edited, "def halves").contains("lambda"), "{edited}");

    let script = "import ast, sys, types\n\
                  sys.modules['torch'] = types.SimpleNamespace(Tensor=object)\n\
                  exec(compile(ast.parse(sys.argv[1], feature_version=(3, 8)), 'net.py', 'exec'), {})";
    // `-S` hides every installed package.
    assert!(
        Command::new("python3").args(["-S", "-c", script, &edited]).status().unwrap().success(),
        "{edited}"
    );
}

#[test]
fn an_editor_that_asks_by_itself_is_offered_only_quick_fixes() {
    let unasked = json!({ "diagnostics": [], "triggerKind": 2 });
    let mut buffer = Buffer::open(LENET);
    assert!(!buffer.titles("maps =").is_empty());
    assert_eq!(buffer.actions("maps =", unasked.clone()), [] as [Value; 0]);
    assert_eq!(buffer.actions("flat)", unasked)[0]["isPreferred"], true);
}

#[test]
fn costly_actions_are_worked_out_when_they_are_picked() {
    let lazy = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let mut client = Client::capable(&[], json!({ "textDocument": { "codeAction": lazy } }));
    let mistake = |n| format!("def f{n}():\n    return nn.Linear({n}, 1)(torch.ones(2, 7))\n");
    let text =
        format!("import torch\nfrom torch import nn\n{}", String::from_iter((11..17).map(mistake)));
    client.open("net.py", &text);
    let all =
        json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let actions =
        client.actions("net.py", &all, json!({ "diagnostics": [], "only": ["quickfix"] }));
    let changes = actions.iter().filter(|it| it["title"].as_str().unwrap().starts_with("Change"));
    let (ready, deferred): (Vec<_>, Vec<_>) = changes.partition(|it| it.get("edit").is_some());
    assert_eq!((ready.len(), deferred.len()), (0, 6));
    assert!(deferred.iter().all(|it| it.get("isPreferred").is_none()));

    let resolved = client.request("codeAction/resolve", deferred[5].clone());
    let edits = &resolved["edit"]["changes"][client.uri("net.py")];
    assert_eq!(Unit::Utf16.apply(&text, edits), text.replace("(16,", "(7,"));
    client.replace("net.py", &format!("\n{text}"));
    assert_eq!(client.error_code("codeAction/resolve", deferred[5].clone()), -32803);
}
