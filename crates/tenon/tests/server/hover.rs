//! What hover says, and where it keeps quiet.

use crate::client::Client;
use crate::programs::{HEADS, LENET};
use crate::text::Unit;

/// The plain text of the hover at the `^` in `marked`, which is otherwise a part of `text`.
fn hover_among(files: &[(&str, &str)], text: &str, marked: &str) -> Option<String> {
    let capabilities =
        serde_json::json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } });
    let mut client = Client::capable(files, capabilities);
    client.open("net.py", text);
    let offset = text.find(&marked.replace('^', "")).unwrap() + marked.find('^').unwrap();
    client.hover("net.py", Unit::Utf16.position(text, offset))["contents"]["value"]
        .as_str()
        .map(str::to_owned)
}

fn hover(text: &str, marked: &str) -> String {
    hover_among(&[], text, marked).unwrap_or_else(|| panic!("no hover at {marked}"))
}

#[test]
fn any_expression_shows_its_shape_and_dtype() {
    let text = "import torch\na = torch.zeros(2, 3)\nb = (a.T @ a)[0].long()\n";
    for (marked, expected) in [
        ("^a =", "a: [2, 3] float32"),
        ("a^ =", "a: [2, 3] float32"),
        ("^zeros", "torch.zeros(2, 3): [2, 3] float32"),
        ("a.^T", "a.T: [3, 2] float32, dim_order=(1, 0)"),
        ("^@", "a.T @ a: [3, 3] float32"),
        ("^(a.T", "a.T @ a: [3, 3] float32"),
        ("^[0]", "(a.T @ a)[0]: [3] float32"),
        ("long()^", "(a.T @ a)[0].long(): [3] int64"),
    ] {
        assert_eq!(hover(text, marked), expected, "{marked}");
    }
}

#[test]
fn what_has_no_shape_has_no_hover() {
    for marked in ["^torch.randn", "randn(^32", "^self.fc =", "^return", "^padding", " ^   flat ="]
    {
        assert_eq!(hover_among(&[], LENET, marked), None, "{marked}");
    }
    let text = "import torch\nimport missing\n\ndef f(path):\n    missing.log(path)\n";
    for marked in ["f(^path", "^missing.log", "^log", "log(^path"] {
        assert_eq!(hover_among(&[], text, marked), None, "{marked}");
    }
    assert_eq!(hover_among(&[], HEADS, "^b, t, c"), None);
    assert_eq!(hover_among(&[], "import missing\nx = missing.read()\n", "^x ="), None);
}

#[test]
fn callers_in_the_same_file_add_their_sizes() {
    let text =
        format!("{HEADS}\n\nsplit(torch.zeros(2, 5, 12), 3)\nsplit(torch.zeros(1, 7, 8), 4)\n");
    assert_eq!(
        hover(&text, "(^x, heads"),
        "x: [b, t, c] float32\nIn this project's calls: `[2, 5, 12]`, `[1, 7, 8]`"
    );
    assert_eq!(hover(&text, "^c = "), "In this project's calls: `12`, `8`");
}

#[test]
fn callers_in_files_that_are_not_open_add_theirs() {
    let train = "import torch\nfrom net import split\n\ndef main():\n    split(torch.zeros(2, 5, 12), 3)\n\nmain()\n";
    for (marked, called) in
        [("(^x, heads", "[2, 5, 12]"), ("^parts =", "[2, 5, 3, 4]"), ("^transpose", "[2, 3, 5, 4]")]
    {
        let shown = hover_among(&[("train.py", train)], HEADS, marked).unwrap();
        assert!(shown.ends_with(&format!("\nIn this project's calls: `{called}`")), "{shown}");
    }
}

#[test]
fn a_function_shows_its_signature_and_preconditions_where_it_is_defined_and_used() {
    let expected =
        "split(x: [b, t, c], heads: int) → [b, heads, t, c // heads]\nRequires:\nc % heads == 0";
    assert_eq!(hover(HEADS, "def ^split"), expected);
    let user = "from heads import split\n\ndef f(x):\n    return split(x, 4)\n";
    assert_eq!(hover_among(&[("heads.py", HEADS)], user, "^split(x").unwrap(), expected);
}

#[test]
fn a_layer_shows_its_signature() {
    assert_eq!(hover(LENET, "self.^fc(flat"), "Linear: [..., 400] → [..., 10]");
    let text = format!("{LENET}model = Net()\n");
    assert!(hover(&text, "^model").starts_with("Net.forward(images: [b, 3, h, w]"));
    assert!(hover(LENET, "^MaxPool2d").ends_with("In this project's calls: `[32, 16, 6, 6]`"));
}

#[test]
fn an_unknown_shape_says_where_it_was_lost() {
    let text = "import torch\nimport missing\n\ndata = torch.load('a.pt')\nz = data @ torch.zeros(8, 3)\nw = missing.f(z)\n";
    let lost = hover(text, "^z =");
    assert!(
        lost.starts_with("z: [..., 3]")
            && lost.contains("The shape was lost on line 4: `torch.load`"),
        "{lost}"
    );
    assert!(hover(text, "^w =").starts_with("If this is a tensor, its shape was lost on line 6: "));
}
