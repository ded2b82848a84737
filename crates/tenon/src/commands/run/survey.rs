//! Which files of a large package are worth analysing before the program can start.
//!
//! An inferred check only foretells an operation's own failure, so leaving it out loses a message.
//! A written refinement has nothing else to enforce it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use tenon_db::Settings;
use tenon_ide::sources;
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, mentions};

/// The bytes of source past which a package is large. So much takes about half a second.
const LARGE: u64 = 256 << 10;

/// The files that may write a refinement. `None` if the package is small, so that all are wanted.
pub fn wanted_files(package: &Path, settings: &Settings) -> Option<Vec<String>> {
    let modules = |folder| {
        sources(folder, settings).flatten().filter(|it| it.extension().is_some_and(|it| it == "py"))
    };
    let own: Vec<PathBuf> = modules(package).collect();
    if own.iter().filter_map(|path| fs::metadata(path).ok()).map(|it| it.len()).sum::<u64>() < LARGE
    {
        return None;
    }
    // An alias may come from a module beside the package.
    let beside =
        fs::read_dir(package.parent()?).into_iter().flatten().flatten().map(|it| it.path());
    let beside = beside.filter(|path| path.extension().is_some_and(|it| it == "py"));
    let read = |path: PathBuf| Some((String::from_utf8_lossy(&fs::read(&path).ok()?).into(), path));
    let mut others: Vec<(String, PathBuf)> =
        own.into_iter().chain(beside).filter_map(read).collect();
    let mut words = BTreeSet::from(["Annotated".to_owned(), "jaxtyping".to_owned()]);
    let mut wanted: Vec<(SyntaxNode, PathBuf)> = Vec::new();
    loop {
        let known = words.len();
        let found = others.extract_if(.., |(text, _)| words.iter().any(|it| mentions(text, it)));
        wanted.extend(found.map(|(text, path)| (tenon_syntax::parse(&text).syntax(), path)));
        for statement in wanted.iter().flat_map(|(root, _)| root.children()) {
            words.extend(aliases(&statement, &words));
        }
        if words.len() == known {
            return Some(wanted.iter().map(|(_, path)| path.to_string_lossy().into()).collect());
        }
    }
}

/// The names that a top-level statement gives to types made with one of the `words`.
fn aliases(statement: &SyntaxNode, words: &BTreeSet<String>) -> Vec<String> {
    let has_word = |node: SyntaxNode| {
        let text = node.to_string();
        words.iter().any(|word| mentions(&text, word))
    };
    let names = statement.descendants_with_tokens().filter(|part| part.kind() == Name);
    let count = match statement.kind() {
        ImportFromStmt if mentions(&statement.to_string(), "jaxtyping") => usize::MAX,
        AssignStmt | AnnAssignStmt | TypeAliasStmt => {
            let is_type = |value: &SyntaxNode| !matches!(value.kind(), ListExpr | DictExpr);
            statement.last_child().filter(is_type).is_some_and(has_word).into()
        }
        FunctionDef => {
            statement.descendants().filter(|it| it.kind() == ReturnStmt).any(has_word).into()
        }
        _ => 0,
    };
    names.map(|name| name.to_string()).filter(|name| name != "type").take(count).collect()
}
