use serde_json::json;
use tenon_db::CellLine;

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
    assert_eq!(notebook.locate(1), CellLine { cell: 0, line: 1 });
    assert_eq!(notebook.locate(4), CellLine { cell: 3, line: 1 });
}

#[test]
fn commands_become_harmless_statements() {
    assert_eq!(
        python("%matplotlib inline\nif x:\n    !echo it's (\ny?"),
        "pass\nif x:\n    pass\npass"
    );
    assert_eq!(python("!pip install \\\n  torch\nx = 1"), "pass\n\nx = 1");
    assert_eq!(python("pip install torch\ncd ..\nrun = 1"), "pass\npass\nrun = 1");
    assert_eq!(python("files = !ls"), "files = get_ipython()");
    assert_eq!(python("%%bash\nls -l"), "");
    assert_eq!(python("  x = 1\n  y = 2"), "x = 1\ny = 2");
}

#[test]
fn timed_code_still_binds_names() {
    assert_eq!(python("%time x = f(\n  x)"), "pass; x = f(\n  x)");
    assert_eq!(python("%%time\nx = 1"), "pass\nx = 1");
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
