//! After any edit to a file's top level, the reports that are kept equal those that are made anew.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use tenon_db::{Database, File};
use tenon_infer::{Detail, Report, entries, evaluate};

/// Where `TENON_EDITED` names a folder, all of its programs are edited instead.
const PROGRAMS: usize = 24;
const EDITS: usize = 4;

fn programs_in(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            programs_in(&path, found);
        } else if path.extension().is_some_and(|it| it == "py") {
            found.push(path);
        }
    }
}

/// The text, cut before each line that begins a statement of the top level.
fn statements(text: &str) -> Vec<String> {
    let root = tenon_syntax::parse(text).syntax();
    let mut cuts: Vec<usize> = root.children().map(|it| it.text_range().start().into()).collect();
    cuts.retain(|at| text[..*at].ends_with('\n'));
    let cuts = [vec![0], cuts, vec![text.len()]].concat();
    cuts.windows(2).map(|pair| text[pair[0]..pair[1]].to_owned()).collect()
}

fn edit(rng: &mut Rng, text: &str) -> String {
    let mut all = statements(text);
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let words: Vec<&str> = words.filter(|it| it.starts_with(char::is_alphabetic)).collect();
    let word = if rng.u8(..4) == 0 { "unheard_of" } else { rng.choice(words).unwrap_or("a") };
    let (from, to) = (rng.usize(..all.len()), rng.usize(..all.len()));
    let new = match rng.u8(..10) {
        0 => format!("{word} = {}\n", rng.u8(..9)),
        1 => format!("{word} =\n"),
        2 => format!("{word}\n"),
        3 => format!("def {word}(x=3):\n    return x\n"),
        4 => format!("import numpy as {word}\n"),
        5 => format!("{word}.append(2)\n"),
        6 => "from math import *\n".to_owned(),
        7 => all[from].clone(),
        8 => std::mem::take(&mut all[from]),
        _ => {
            all[from].clear();
            String::new()
        }
    };
    all.insert(to, new);
    all.concat()
}

fn reports(db: &Database, file: File) -> Vec<Report> {
    let both = |entry| [Detail::Verdicts, Detail::Hints].map(|it| evaluate(db, entry, it).clone());
    entries(db, file).iter().copied().flat_map(both).collect()
}

fn edit_and_compare(db: &mut Database, rng: &mut Rng, path: &Path) {
    let mut text = fs::read_to_string(path).unwrap();
    let file = db.open(path, text.clone());
    reports(db, file);
    for _ in 0..EDITS {
        let edited = edit(rng, &text);
        db.change(file, edited.clone());
        let kept = reports(db, file);
        // Every entry depends on whether its file is open.
        db.close(file);
        db.open(path, edited.clone());
        for (kept, fresh) in kept.iter().zip(&reports(db, file)) {
            assert!(kept == fresh, "{path:?}\n{text}\nbecame\n{edited}\n{kept:#?}\n{fresh:#?}");
        }
        text = edited;
    }
    db.close(file);
}

#[test]
fn kept_reports_equal_fresh_ones() {
    let test = || {
        let (root, mut paths) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), Vec::new());
        let other = std::env::var_os("TENON_EDITED").map(PathBuf::from);
        let own = [root.join("examples"), root.join("tests/cases")];
        other
            .clone()
            .map_or(own.into(), |it| vec![it])
            .iter()
            .for_each(|it| programs_in(it, &mut paths));
        paths.sort();
        let (mut db, mut rng) = (Database::new(), Rng::with_seed(1));
        rng.shuffle(&mut paths);
        let chosen = if other.is_some() { &paths[..] } else { &paths[..PROGRAMS] };
        chosen.iter().for_each(|path| edit_and_compare(&mut db, &mut rng, path));
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}
