//! A check's own assertion, written as an `assert`, discharges it.

use std::path::{Path, PathBuf};

use tenon_db::{Database, Options, Settings, Variables};
use tenon_infer::Detail;

use super::{Candidate, asserts};
use crate::edit::moved;
use crate::{Code, Diagnostic, STACK_SIZE, apply, check};

fn cases(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { cases(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|it| it == "py")).collect()
}

/// For each check of the case that can be written, its assertion and whether it is still there.
fn outcomes(path: &Path, text: &str) -> Vec<(String, bool)> {
    let (mut db, options) = (Database::new(), Options::default());
    let settings = Settings::discover_with(path.parent().unwrap(), &options, &Variables::default());
    db.set_projects(vec![settings.unwrap()]);
    let file = db.open(path, text.to_owned());
    let written = |it: Diagnostic| {
        let (_, site) = it.finding.filter(|_| it.code == Code::RuntimeCheck)?;
        Some((asserts(&db, &it, site, it.check.as_ref()?), it)).filter(|(ways, _)| !ways.is_empty())
    };
    let checks = check(&db, file, Detail::Verdicts).diagnostics.into_iter();
    let mut outcomes = Vec::new();
    for (ways, old) in checks.filter_map(written).collect::<Vec<_>>() {
        let stays = ways.iter().all(|Candidate { edits, .. }| {
            db.change(file, apply(text, edits));
            let is_same = |new: &Diagnostic| {
                new.place.range.start() == moved(old.place.range.start(), edits)
                    && new.shown_assertion() == old.shown_assertion()
            };
            check(&db, file, Detail::Verdicts).diagnostics.iter().any(is_same)
        });
        let line = text[..old.place.range.start().into()].split('\n').count();
        let assertion = old.shown_assertion().unwrap();
        outcomes.push((format!("{}:{line}: {assertion}", path.display()), stays));
    }
    outcomes
}

#[test]
fn an_assert_discharges_its_check_in_every_behaviour_test() {
    let run = || {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
        let texts = cases(&root.join("tests/cases")).into_iter().map(|path| {
            let text = std::fs::read_to_string(&path).unwrap();
            (path, text)
        });
        // Under `--strict` an `assert` must itself be proved or checked.
        let marked =
            texts.filter(|(_, text)| text.contains("  # check") && !text.contains("--strict"));
        marked.flat_map(|(path, text)| outcomes(&path, &text)).collect::<Vec<_>>()
    };
    let all =
        std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run).unwrap().join().unwrap();
    let left: Vec<_> = all.iter().filter(|(_, stays)| *stays).map(|(it, _)| it.as_str()).collect();
    assert!(all.len() >= 15, "only {} checks could be written", all.len());
    assert!(left.is_empty(), "of {} checks, these stay:\n{}", all.len(), left.join("\n"));
}
