//! Which files are checked, and files as people save them.

use insta::assert_snapshot;

use crate::folder::{Folder, MISTAKE, WRONG_NET, notebook};

const BROKEN: &str = "x = = 1\n";

#[test]
fn folders_are_searched_for_the_users_own_code() {
    let skipped = ["built/a.py", ".hidden/a.py", "env/lib/a.py", "node_modules/a.py", "notes.txt"];
    let folder = Folder::with(&[
        (".gitignore", "built/\n"),
        ("env/pyvenv.cfg", ""),
        ("b.py", BROKEN),
        ("mön ey/a.py", BROKEN),
    ]);
    skipped.iter().for_each(|name| folder.write(name, BROKEN));
    assert_eq!(
        folder.found(&[]),
        ["b.py:1 error syntax-error", "mön ey/a.py:1 error syntax-error"]
    );
    assert_eq!(folder.found(&skipped).len(), skipped.len());
    assert_eq!(folder.found(&["b.py", ".", "./b.py"]).len(), 2);
}

#[test]
fn an_installed_package_is_checked_if_it_is_named() {
    let folder =
        Folder::with(&[(".venv/.gitignore", "*\n"), (".venv/site-packages/pkg/a.py", BROKEN)]);
    assert_eq!(folder.found(&[".venv/site-packages/pkg"]).len(), 1);
}

#[test]
fn an_empty_folder_is_no_error() {
    let run = Folder::with(&[]).tenon(&["check"]);
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (0, "warning: found no Python file or notebook\n")
    );
}

#[cfg(unix)]
#[test]
fn links_and_their_loops() {
    let folder = Folder::with(&[("src/a.py", BROKEN), ("elsewhere/b.py", BROKEN)]);
    let links = [
        ("src/again.py", "a.py"),
        ("src/b.py", "../elsewhere/b.py"),
        ("src/up", ".."),
        ("src/self.py", "self.py"),
        ("src/gone.py", "nothing"),
    ];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, folder.root.join(link)).unwrap();
    }
    let expected = ["elsewhere/b.py:1 error syntax-error", "src/a.py:1 error syntax-error"];
    assert_eq!(folder.found(&["src"]), expected);
    assert_eq!(folder.found(&["src/up/src/up"]), expected);
    assert!(folder.tenon(&["check", "src/self.py"]).failure().contains("symbolic links"));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = Folder::with(&[("c.ipynb", "{\"cells\": 3}"), ("d.py", BROKEN)]);
    folder.write(
        "a.py",
        "\u{feff}x = 1".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    folder.write("b.py", b"x = 1\n# caf\xe9\n");
    assert_eq!(folder.found(&["b.py"]), ["b.py:2 error unreadable-file"]);
    let run = folder.tenon(&["check"]);
    assert_eq!(run.status, 1);
    assert_snapshot!(run.stdout, @"
    error[unreadable-file]: the file is in UTF-16, which Python cannot read; save it as UTF-8
    --> a.py

    error[unreadable-file]: byte 0xe9 on line 2 is not valid UTF-8; save the file as UTF-8, or declare its encoding with `# coding: NAME`
    --> b.py

    error[unreadable-file]: the file is not a Jupyter notebook: invalid type: integer `3`, expected a sequence at line 1 column 11
    --> c.ipynb

    error[syntax-error]: expected an expression, found `=`
     --> d.py:1:5
      |
    1 | x = = 1
      |     ^

    Checked 4 files: 4 errors (0 proved, 0 run-time checks).
    ");
}

#[test]
fn line_ends_and_marks_change_nothing() {
    let report = |text: &str| Folder::with(&[("net.py", text)]).tenon(&["check"]).stdout;
    let clean = report(WRONG_NET);
    assert!(clean.contains("net.py:14:"), "{clean}");
    for text in [
        WRONG_NET.replace('\n', "\r\n"),
        WRONG_NET.replace('\n', "\r"),
        format!("\u{feff}{}", WRONG_NET.trim_end()),
    ] {
        assert_eq!(report(&text), clean);
    }
}

#[test]
fn tabs_form_feeds_and_declared_encodings_change_nothing() {
    let text = format!("# coding: latin-1\n{}", WRONG_NET.replace("self.fc", "self.tête"));
    let saved = text.replace("    ", "\t").replace("class", "\x0cclass");
    let folder = Folder::with(&[("clean.py", &text.replace("latin-1", "utf-8"))]);
    folder.write("mön ey.py", saved.chars().map(|letter| letter as u8).collect::<Vec<_>>());
    let found = folder.json(&["check"])["diagnostics"].take();
    assert!(found[0]["message"].as_str().unwrap().starts_with("`self.tête` takes 400"), "{found}");
    assert_eq!(
        (&found[0]["message"], &found[0]["line"]),
        (&found[1]["message"], &found[1]["line"])
    );
}

#[test]
fn settings_and_notebooks_as_windows_saves_them() {
    let folder = Folder::with(&[
        ("tenon.toml", "\u{feff}[severity]\r\nshape-mismatch = 'warning'\r\n"),
        ("A.IPYNB", &format!("\u{feff}{}\r\n", notebook(&[&MISTAKE.replace('\n', "\r\n")]))),
    ]);
    assert_eq!(folder.found(&["A.IPYNB"]), ["A.IPYNB:1 warning shape-mismatch"]);
}

#[test]
fn an_error_at_the_very_end_is_shown() {
    for text in ["x = (", "def f():\n", "x = '''é", "\\", "if x:\r\n"] {
        let run = Folder::with(&[("a.py", text)]).tenon(&["check"]);
        assert!(
            run.status == 1 && run.stdout.contains("--> a.py:"),
            "{text:?}: {}{}",
            run.stdout,
            run.stderr
        );
    }
}
