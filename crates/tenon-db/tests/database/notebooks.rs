use serde_json::json;
use tenon_db::{CellLine, syntax_errors};

use crate::fixture::Fixture;

fn python(cell: &str) -> String {
    let fixture = Fixture::new("");
    fixture.write("n.ipynb", json!({"cells": [{"cell_type": "code", "source": cell}]}).to_string());
    fixture.file("n.ipynb").text(&fixture.db).trim_end().to_owned()
}

#[test]
fn code_cells_are_joined_and_lines_map_back() {
    let fixture = Fixture::new("");
    let cells = json!({"cells": [
        {"cell_type": "code", "source": ["a = 1\r\n", "b = 2"], "outputs": [{"text": "x"}]},
        {"cell_type": "markdown", "source": "# Title"},
        {"cell_type": "code", "source": []},
        {"cell_type": "code", "source": "c = 3\nd = 4"},
    ]});
    fixture.write("n.ipynb", format!("\u{feff}{cells}"));
    let file = fixture.file("n.ipynb");
    assert_eq!(file.text(&fixture.db), "a = 1\nb = 2\n\nc = 3\nd = 4\n");
    let notebook = file.notebook(&fixture.db).unwrap();
    assert!(matches!(notebook.locate(1), CellLine { cell: 0, line: 1, .. }));
    assert!(matches!(notebook.locate(4), CellLine { cell: 3, line: 1, .. }));
}

#[test]
fn commands_become_harmless_statements() {
    assert_eq!(
        python("%matplotlib inline\nif x:\n    !echo it's (\ny?"),
        "pass\nif x:\n    pass\npass"
    );
    assert_eq!(python("!pip install \\\n  torch\nx = 1"), "pass\n\nx = 1");
    assert_eq!(python("pip install torch\ncd ..\nrun = 1"), "pass\npass\nrun = 1");
    assert_eq!(python("matplotlib inline\ntime  = 1"), "pass\ntime  = 1");
    assert_eq!(
        python("d['k'] = !ls\nn: str = %pwd"),
        "d['k'] = get_ipython()\nn: str = get_ipython()"
    );
    assert_eq!(python("%%time\n%%writefile a.txt\nit's"), "");
    assert_eq!(python("    # note\ndef f():\n    pass"), "    # note\ndef f():\n    pass");
    assert_eq!(python("files = !ls"), "files = get_ipython()");
    assert_eq!(python("%%bash\nls -l"), "");
    assert_eq!(python("  x = 1\n  y = 2"), "x = 1\ny = 2");
}

#[test]
fn timed_code_still_binds_names() {
    assert_eq!(python("%time x = f(\n  x)"), "pass; x = f(\n  x)");
    assert_eq!(python("%%time\nx = 1"), "pass\nx = 1");
    assert_eq!(python("%time for i in r: x = i"), "for       i in r: x = i");
    assert_eq!(python("%prun -s time -q x = 1"), "pass;            x = 1");
    assert_eq!(python("time x = 1"), "pass;x = 1");
}

#[test]
fn commands_that_bind_names_make_them_unknown() {
    assert_eq!(python("%store -r a b"), "a = get_ipython(); b = get_ipython()");
    assert_eq!(python("%%capture out\nx = 1"), "out = get_ipython()\nx = 1");
    let code = "import torch\nx = 1\n%run other.py\ny = 2";
    assert_eq!(python(code), code.replace("%run other.py", "x = get_ipython()"));
}

#[test]
fn prompts_are_dropped() {
    assert_eq!(python(">>> for i in r:\n...     f(i)\n..."), "for i in r:\n    f(i)");
    assert_eq!(python("In [12]: if a:\n    ...:     b"), "if a:\n    b");
    assert_eq!(python("s = '''\n>>> x\n'''"), "s = '''\n>>> x\n'''");
}

#[test]
fn cells_map_to_the_lines_of_the_json() {
    let fixture = Fixture::new("");
    let stored = r#"{"worksheets": [{"cells": [
        {"cell_type": "markdown", "source": ["Title\n", "text"]},
        {"cell_type": "code", "outputs": [{"source": "x", "loss": NaN}], "input": [
            "  a = 1\n",
            "  b = 2\n  c = 3"]}]}]}"#;
    fixture.write("n.ipynb", stored);
    let file = fixture.file("n.ipynb");
    assert_eq!(file.text(&fixture.db), "a = 1\nb = 2\nc = 3\n");
    let lines = [0, 1, 2].map(|line| file.notebook(&fixture.db).unwrap().locate(line));
    assert_eq!(lines.map(|line| (line.stored_line, line.margin)), [(3, 2), (4, 2), (4, 2)]);
}

#[test]
fn a_cell_that_is_not_python_is_at_most_one_mistake() {
    let fixture = Fixture::new("");
    let prose = "Now we train it.\nIt takes a while, so wait.";
    let cells = json!({"cells": [
        {"cell_type": "code", "source": prose},
        {"cell_type": "code", "source": prose, "metadata": {"vscode": {"languageId": "sql"}}},
        {"cell_type": "code", "source": "x = 1\n1 / 0", "metadata": {"tags": ["raises-exception"]}},
    ]});
    fixture.write("n.ipynb", cells.to_string());
    let file = fixture.file("n.ipynb");
    assert_eq!(syntax_errors(&fixture.db, file).len(), 1);
    assert!(file.text(&fixture.db).ends_with("\n\nx = get_ipython()\n\n"));
}

#[test]
fn python_that_looks_like_a_command_stays() {
    for code in [
        "x = (a\n  % b\n  != c)",
        "s = '''\n!important\nwhy?\n'''",
        "x = a \\\n  % b",
        "x = 1  # why?",
    ] {
        assert_eq!(python(code), code);
    }
}

#[test]
fn other_languages_and_broken_files_have_no_text() {
    let fixture = Fixture::new("");
    let cells = json!([{"cell_type": "code", "source": "x <- 1"}]);
    fixture.write(
        "r.ipynb",
        json!({"cells": cells, "metadata": {"kernelspec": {"language": "R"}}}).to_string(),
    );
    assert_eq!(fixture.file("r.ipynb").text(&fixture.db), "");
    fixture.write("cut.ipynb", "{\"cells\": [");
    assert!(
        fixture
            .file("cut.ipynb")
            .error(&fixture.db)
            .unwrap()
            .to_string()
            .contains("not a Jupyter notebook")
    );
}

#[test]
fn a_legacy_encoding_is_named_as_the_cause() {
    let fixture = Fixture::new("");
    fixture.write(
        "old.ipynb",
        b"{\"cells\": [{\"cell_type\": \"code\",\n\"source\": \"caf\xe9 = 1\"}]}",
    );
    let message = fixture.file("old.ipynb").error(&fixture.db).unwrap().to_string();
    assert!(message.ends_with("line 2 is in another encoding; save it as UTF-8"), "{message}");
}
