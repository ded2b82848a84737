use tenon_db::{FileKind, Level, Options, Settings, Variables, is_strict};

use crate::fixture::Fixture;

const PYPROJECT: &str = "\u{feff}[project]\r\nrequires-python = '>=3.10, <4'\r\n[tool.tenon]\r\nstrict = true\r\n\
    search-paths = ['lib']\r\nexclude = ['build', '*_pb2.py']\r\n[tool.tenon.severity]\r\nshape-mismach = 'warning'\r\n";

#[test]
fn settings_are_found_upwards() {
    let fixture = Fixture::new("p/lib/a.py p/sub/pyproject.toml p/sub/a.py");
    fixture.write("p/pyproject.toml", PYPROJECT);
    let settings = fixture.settings("p/sub/a.py").unwrap();
    assert_eq!((&settings.root, settings.strict), (&fixture.path("p"), true));
    assert_eq!(settings.search_paths, [fixture.path("p/lib")]);
    assert_eq!(settings.target_version().to_string(), "3.10");
    assert_eq!(settings.severity["shape-mismach"], Level::Warning);
    let mistake = settings.check_codes(&["shape-mismatch", "syntax"]).unwrap_err();
    assert_eq!(
        mistake.message,
        "unknown diagnostic code `shape-mismach`; did you mean `shape-mismatch`?"
    );
    let excluded = |path| settings.excludes(&fixture.path(path), false);
    assert!(excluded("p/build/a.py") && excluded("p/sub/a_pb2.py"));
    assert!(!excluded("p/sub/a.py") && !excluded("build/a.py"));
}

#[test]
fn overrides_come_first() {
    let fixture = Fixture::new("p/lib/a.py more/a.py");
    fixture.write("p/pyproject.toml", PYPROJECT);
    let flags = Options {
        strict: Some(false),
        search_paths: vec![fixture.path("more")],
        ..Options::default()
    };
    let settings =
        Settings::discover_with(&fixture.path("p"), &flags, &Variables::default()).unwrap();
    assert!(!settings.strict);
    assert_eq!(settings.search_paths, [fixture.path("more"), fixture.path("p/lib")]);
}

#[test]
fn with_no_settings_the_root_is_a_project_or_above_the_package() {
    let fixture = Fixture::new("a/.git/HEAD a/x/m.py b/package/__init__.py c/x/m.py");
    fixture.write("c/pyproject.toml", "another tool's [mistake");
    for (path, root) in [("a/x/m.py", "a"), ("b/package", "b"), ("c/x", "c")] {
        assert_eq!(fixture.settings(path).unwrap().root, fixture.path(root));
    }
}

#[test]
fn mistakes_are_named() {
    let cases: [(&[u8], _, _); 9] = [
        (
            b"\nsearch_path = []",
            Some(2),
            "unknown setting `search_path`; did you mean `search-paths`?",
        ),
        (b"[tool.tenon]", Some(1), "settings in tenon.toml go at the top level"),
        (
            b"exclude = []\nstrict = 'yes'",
            Some(2),
            "in `strict`: invalid type: string \"yes\", expected a boolean",
        ),
        (
            b"[severity]\na = 'warn'",
            Some(2),
            "in `severity`: unknown severity `warn`; did you mean `warning`?",
        ),
        (b"\n\nstrict = ", Some(3), ""),
        (b"stubs = 'gone'", None, "the stubs folder `gone` does not exist"),
        (b"python = '.'", None, "found no site-packages"),
        (b"exclude = ['{a']", None, "in `exclude`"),
        (b"\xff\xfea\0", None, "the file is in UTF-16"),
    ];
    let fixture = Fixture::new("");
    for (text, line, message) in cases {
        fixture.write("tenon.toml", text);
        let error = fixture.settings("").unwrap_err();
        assert!(error.message.starts_with(message), "{error}");
        assert_eq!((error.line, error.file), (line, Some(fixture.path("tenon.toml"))));
    }
}

#[test]
fn projects_keep_their_own_settings_and_can_change_them() {
    let mut fixture = Fixture::new("a/tenon.toml a/m.py a/rules/r.py a/b/m.py");
    fixture.write("a/b/tenon.toml", "strict = true");
    fixture.load(&["a", "a/b"]);
    let (outer, inner, rule) =
        (fixture.file("a/x/f.py"), fixture.file("a/b/x/f.py"), fixture.file("a/rules/r.py"));
    assert!(!is_strict(&fixture.db, outer) && is_strict(&fixture.db, inner));
    assert_eq!(
        [fixture.import("a/x/f.py", "m"), fixture.import("a/b/x/f.py", "m")],
        ["a/m.py", "a/b/m.py"]
    );
    assert_eq!(
        (fixture.import("a/m.py", "r").as_str(), rule.kind(&fixture.db)),
        ("nothing", FileKind::Source)
    );
    fixture.write("a/tenon.toml", "strict = true\nstubs = ['rules']");
    fixture.load(&["a", "a/b"]);
    assert!(is_strict(&fixture.db, outer));
    assert_eq!(
        (fixture.import("a/m.py", "r").as_str(), rule.kind(&fixture.db)),
        ("a/rules/r.py", FileKind::UserStub)
    );
}

#[test]
fn runs_are_command_lines() {
    let fixture = Fixture::new("p/train.py p/src/lab/fit.py");
    let runs = |lines: &str| {
        fixture.write("p/tenon.toml", format!("runs = [{lines}]"));
        fixture.settings("p").map(|settings| settings.runs).map_err(|error| error.message)
    };
    let found = runs(r#""train.py --name 'a b'", "python -m lab.fit""#).unwrap();
    assert_eq!(
        (&found[0].script, &found[0].folder),
        (&fixture.path("p/train.py"), &fixture.path("p"))
    );
    assert_eq!(found[0].arguments, ["--name", "a b"]);
    assert_eq!(found[1].script, fixture.path("p/src/lab/fit.py"));
    assert_eq!(
        runs("'trian.py -v'").unwrap_err(),
        "in `runs`: `trian.py -v` must start with a script, and `trian.py` does not exist"
    );
    assert!(runs(r#""train.py 'a""#).unwrap_err().ends_with("has a quote that is not closed"));
}
