//! Runs the programs whose comments say what Tenon must find. `tests/cases/README.md` has the
//! notation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;
use serde_json::Value;

const MARKERS: [&str; 10] = [
    "shape",
    "required",
    "dtype",
    "error",
    "warning",
    "hint",
    "check",
    "signature",
    "requires",
    "invariant",
];

struct Case {
    name: String,
    path: PathBuf,
    text: String,
}

/// Something that Tenon says of a line.
struct Fact {
    line: u64,
    marker: String,
    text: String,
    message: String,
}

impl Fact {
    fn meets(&self, line: u64, marker: &str, wanted: &str) -> bool {
        let is_coded = matches!(marker, "error" | "warning" | "hint");
        let (text, words) = wanted.split_once(" \"").filter(|_| is_coded).unwrap_or((wanted, ""));
        let matches = text.is_empty() || self.text == text;
        (self.line, self.marker.as_str()) == (line, marker)
            && matches
            && self.message.contains(words.trim_end_matches('"'))
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.file_name().unwrap().to_string_lossy().starts_with('_'));
    paths.sort();
    let nested = paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] });
    nested.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

fn programs(folder: &str) -> Vec<Case> {
    let case = |path: PathBuf| Case {
        name: path.display().to_string(),
        text: fs::read_to_string(&path).unwrap(),
        path,
    };
    files(&root().join(folder), "py").into_iter().map(case).collect()
}

fn tenon(command: &str, flags: &[&str], path: &Path) -> Value {
    let mut tenon = Command::new(env!("CARGO_BIN_EXE_tenon"));
    tenon.args([command, "--format", "json", "--threads", "1"]).arg(path).args(flags);
    let output =
        tenon.current_dir(path.parent().unwrap()).env_remove("VIRTUAL_ENV").output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
        panic!("{}: {}", path.display(), String::from_utf8_lossy(&output.stderr))
    })
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

fn words(value: &Value, null: &str) -> String {
    match value {
        Value::Null => null.to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn facts(case: &Case, flags: &[&str]) -> Vec<Fact> {
    let without =
        |own: &[&str]| flags.iter().copied().filter(|flag| !own.contains(flag)).collect::<Vec<_>>();
    let is_here = |item: &&Value| {
        Path::new(item["path"].as_str().unwrap()).file_name() == case.path.file_name()
    };
    let fact = |item: &Value, marker: &str, text: String| Fact {
        line: item["line"].as_u64().unwrap(),
        marker: marker.to_owned(),
        text,
        message: words(&item["message"], ""),
    };
    let mut facts: Vec<Fact> = Vec::new();
    for found in
        list(&tenon("check", &without(&["--follow", "--any-checks"]), &case.path)["diagnostics"])
    {
        let severity = found["severity"].as_str().unwrap();
        facts.push(fact(
            found,
            severity,
            words(&found[if severity == "check" { "assertion" } else { "code" }], ""),
        ));
    }
    let shapes = tenon("shapes", &without(&["--any-checks"]), &case.path);
    for binding in list(&shapes["bindings"]).filter(is_here) {
        let shape = |shape| {
            format!("[{}]", list(shape).map(|dim| words(dim, "?")).collect::<Vec<_>>().join(", "))
        };
        let new = fact(
            binding,
            "shape",
            list(&binding["shapes"]).map(shape).collect::<Vec<_>>().join(" | "),
        );
        match facts.iter_mut().find(|old| (old.line, &old.marker) == (new.line, &new.marker)) {
            Some(old) => old.text += &format!(", {}", new.text),
            None => facts.push(new),
        }
        facts.extend(binding["required"].as_array().map(|shapes| {
            fact(binding, "required", shapes.iter().map(shape).collect::<Vec<_>>().join(" | "))
        }));
        facts.push(fact(binding, "dtype", words(&binding["dtype"], "unknown")));
    }
    for function in list(&shapes["functions"]).filter(is_here) {
        facts.push(fact(function, "signature", words(&function["signature"], "")));
        facts.extend(
            list(&function["preconditions"])
                .map(|text| fact(function, "requires", words(text, ""))),
        );
        facts.extend(
            list(&function["invariants"]).map(|text| fact(function, "invariant", words(text, ""))),
        );
    }
    facts
}

fn failures(case: &Case) -> Vec<String> {
    let flag_lines = case.text.lines().filter_map(|line| line.strip_prefix("# flags:"));
    let flags: Vec<&str> = flag_lines.flat_map(str::split_whitespace).collect();
    let (mut facts, mut failures) = (facts(case, &flags), Vec::new());
    for (line, text) in (1..).zip(case.text.lines()) {
        for comment in text.split("  # ").skip(1) {
            let (marker, wanted) = comment.split_once(": ").unwrap_or((comment, ""));
            if !MARKERS.contains(&marker) {
                continue;
            } else if let Some(at) =
                facts.iter().position(|fact| fact.meets(line, marker, wanted.trim()))
            {
                facts.remove(at);
                continue;
            }
            let near = facts.iter().filter(|fact| fact.line == line && fact.marker == marker);
            let found: Vec<_> = near
                .map(|fact| format!("{} {}", fact.text, fact.message).trim().to_owned())
                .collect();
            failures.push(format!("{}:{line}: expected `{comment}`, found {found:?}", case.name));
        }
    }
    for Fact { line, marker, text, message } in facts {
        if marker == "error"
            || marker == "warning"
            || (marker == "check" && !flags.contains(&"--any-checks"))
        {
            failures.push(format!("{}:{line}: unexpected {marker}: {text} {message:?}", case.name));
        }
    }
    failures
}

fn run(mut cases: Vec<Case>) {
    let wanted = std::env::var("CASE").unwrap_or_default();
    cases.retain(|case| case.name.contains(&wanted));
    let failures: Vec<String> = cases.par_iter().flat_map(failures).collect();
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n"));
}

#[test]
fn cases() {
    let cases = programs("tests/cases");
    assert!(!cases.is_empty());
    run(cases);
}

#[test]
fn examples() {
    run(programs("examples"));
}

#[test]
fn manual() {
    let (scratch, mut cases) = (tempfile::tempdir().unwrap(), Vec::new());
    let mut pages = files(&root().join("docs"), "md");
    // That page is what `tenon explain` prints, and is tested with it.
    pages.retain(|page| !page.ends_with("diagnostics.md"));
    for page in pages.into_iter().chain([root().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for (number, rest) in (1..).zip(text.split("\n```python\n").skip(1)) {
            let text = rest.split("```").next().unwrap().to_owned();
            let path = scratch.path().join(format!("block_{}.py", cases.len()));
            fs::write(&path, &text).unwrap();
            cases.push(Case { name: format!("{}, block {number}", page.display()), path, text });
        }
    }
    run(cases);
}
