//! The record of failed checks: what `tenon run` writes, and what `tenon check` makes of it.

use std::process::Stdio;

use serde_json::Value;

use crate::folder::Folder;
use crate::python::{POSITIVE, python};

const RECORD: &str = ".tenon/failures.jsonl";
const SCRIPT: &str = "from library import positive\n\nn = int(input())\npositive(n)\n";

fn after_a_failure(others: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[&[("library.py", POSITIVE), ("a.py", SCRIPT)], others].concat());
    assert_eq!(folder.run(&["a.py"], "-4").status, 1);
    folder
}

fn lines(folder: &Folder) -> Vec<Value> {
    String::from_utf8(folder.read(RECORD))
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_failed_check_is_a_warning_until_the_record_is_cleared() {
    let folder = after_a_failure(&[]);
    let run = folder.tenon(&["check", "--format", "concise"]);
    let warning =
        "this check failed when the program ran: `positive` needs `n >= 1`, but `n` is -4";
    assert!(run.status == 0 && run.stdout.contains(warning), "{}", run.stdout);
    assert_eq!(folder.found(&[]), ["a.py:4 warning failed-check"]);
    assert_eq!(
        (&lines(&folder)[0]["version"], &lines(&folder)[0]["place"]["path"]),
        (&1.into(), &"a.py".into())
    );

    // The latest witness is shown, and a repeated one is not added.
    for input in ["-5", "-5", "3"] {
        folder.run(&["a.py"], input);
    }
    assert_eq!(lines(&folder).len(), 2);
    assert!(folder.tenon(&["check"]).stdout.contains("`n` is -5"));

    assert_eq!(folder.tenon(&["clear"]).status, 0);
    assert_eq!(folder.found(&[]), ["a.py:3 check runtime-check"]);
    assert_eq!(folder.tenon(&["clear"]).stderr, "No failure is recorded.\n");
}

#[test]
fn the_warning_outlives_comments_but_not_a_change_to_the_code() {
    let folder = after_a_failure(&[]);
    folder.write(
        "a.py",
        format!("# New.\ndef other():\n    pass\n{}", SCRIPT.replace("(n)", "( n )  # why")),
    );
    assert_eq!(folder.found(&[]), ["a.py:7 warning failed-check"]);
    folder.write("a.py", SCRIPT.replace("input()", "input('n: ')"));
    assert_eq!(folder.found(&[]), ["a.py:3 check runtime-check"]);
    folder.write("a.py", SCRIPT);
    folder.write("library.py", POSITIVE.replace("v > 0", "v > -9"));
    assert_eq!(folder.found(&[]), ["a.py:3 check runtime-check"]);
}

#[test]
fn checks_with_the_same_obligation_are_warned_of_too() {
    let other = "from library import positive\n\ncount = int(input())\npositive(count)\npositive(int(input()) * count - 7)\n";
    let folder = after_a_failure(&[("b.py", other)]);
    assert_eq!(
        folder.found(&["b.py"]),
        ["b.py:3 check runtime-check", "b.py:4 warning failed-check"]
    );
    let warning = &folder.json(&["check", "b.py"])["diagnostics"][1];
    assert!(warning["message"].as_str().unwrap().ends_with("but `n` is -4"));
    assert_eq!(warning["related"].as_array().unwrap().last().unwrap()["message"], "it failed here");
    folder.write("a.py", "");
    assert_eq!(folder.found(&["b.py"]), ["b.py:3 check runtime-check"]);
}

#[test]
fn different_predicates_are_different_obligations() {
    let program = "\
from typing import Annotated

first: Annotated[str, lambda v: v.isdigit()] = input()
second: Annotated[str, lambda v: v.isalpha()] = input()
";
    let folder = Folder::with(&[("a.py", program)]);
    assert!(folder.run(&["a.py"], "x").last_error_line().ends_with("but `input()` is 'x'"));
    assert_eq!(folder.found(&[]), ["a.py:3 warning failed-check", "a.py:4 check runtime-check"]);
}

#[test]
fn a_failed_precondition_is_shown_until_its_caller_changes() {
    let script = "import library\n\ngetattr(library, input())(0)\n";
    let folder = Folder::with(&[("library.py", POSITIVE), ("a.py", script)]);
    folder.run(&["a.py"], "positive");
    assert_eq!(folder.found(&[]), ["library.py:4 warning failed-check"]);
    assert_eq!(folder.json(&["check"])["diagnostics"][0]["related"][0]["line"], 3);
    folder.write("a.py", script.replace('0', "1"));
    assert_eq!(folder.found(&[]), [""; 0]);
}

#[test]
fn the_record_is_at_the_projects_root_or_else_beside_the_script() {
    for (mark, record) in [("pyproject.toml", RECORD), ("notes.txt", "tools/.tenon/failures.jsonl")]
    {
        let folder =
            Folder::with(&[(mark, ""), ("tools/library.py", POSITIVE), ("tools/a.py", SCRIPT)]);
        folder.run(&["tools/a.py"], "0");
        assert!(folder.root.join(record).is_file());
        assert_eq!(folder.found(&[]), ["tools/a.py:4 warning failed-check"]);
    }
}

#[test]
fn damaged_lines_are_reported_and_cost_no_other() {
    let folder =
        after_a_failure(&[("b.py", "from library import positive\npositive(7 - len(input()))\n")]);
    let whole = folder.read(RECORD);
    folder.write(RECORD, [&b"{\"version\": 2}\n\xff\x00\n"[..], &whole, &whole[..40]].concat());
    folder.run(&["b.py"], "much too long");
    let mut found = folder.found(&[]);
    found.sort();
    let damaged = [1, 2, 4].map(|line| format!("{RECORD}:{line} warning damaged-record"));
    assert_eq!(found[..3], damaged);
    assert_eq!(found[3..], ["a.py:4 warning failed-check", "b.py:2 warning failed-check"]);
    assert!(
        folder
            .tenon(&["check"])
            .stdout
            .contains("has format version 2, but this Tenon reads version 1")
    );
}

#[test]
fn concurrent_runs_lose_nothing() {
    let folder = Folder::with(&[("library.py", POSITIVE)]);
    let names: Vec<String> = (0..6).map(|number| format!("s{number}.py")).collect();
    names.iter().for_each(|name| {
        folder.write(name, "import sys, library\nlibrary.positive(len(sys.argv) - 1)\n")
    });
    let start = |name: &String| {
        folder.command(&["run", "--python", python(), name]).stderr(Stdio::null()).spawn().unwrap()
    };
    let children: Vec<_> = names.iter().map(start).collect();
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().code() == Some(1)));
    let mut recorded: Vec<_> = lines(&folder)
        .iter()
        .map(|line| line["place"]["path"].as_str().unwrap().to_owned())
        .collect();
    recorded.sort();
    assert_eq!(recorded, names);
}

#[test]
fn a_record_that_cannot_be_written_does_not_hide_the_failure() {
    let folder = Folder::with(&[("library.py", POSITIVE), ("a.py", SCRIPT), (".tenon", "a file")]);
    let run = folder.run(&["a.py"], "0");
    assert!(
        run.stderr.starts_with("tenon: warning: cannot record the failure in "),
        "{}",
        run.stderr
    );
    assert!(run.last_error_line().ends_with("but `n` is 0"));
}

#[test]
fn a_record_of_the_first_release_still_opens() {
    let folder = Folder::with(&[
        ("a.py", include_str!("../../../../tests/fixtures/running/released/a.py")),
        ("library.py", include_str!("../../../../tests/fixtures/running/released/library.py")),
        (RECORD, include_str!("../../../../tests/fixtures/running/released/failures.jsonl")),
    ]);
    assert_eq!(
        folder.found(&[]),
        ["a.py:4 warning failed-check", "library.py:4 warning failed-check"]
    );
}
