//! The project's other tools, which decide how an annotation can be written.

use std::path::Path;

use tenon_db::{Db, File, settings};
use tenon_syntax::mentions;

const DEPENDENCY_LISTS: &[&str] =
    &["pyproject.toml", "requirements.txt", "setup.py", "setup.cfg", "environment.yml"];
const LINTER_SETTINGS: &[&str] =
    &["pyproject.toml", "ruff.toml", ".ruff.toml", ".flake8", "setup.cfg", "tox.ini"];

fn is_mentioned(root: &Path, files: &[&str], word: &str) -> bool {
    let has_word = |path: &Path| {
        path.is_file() && std::fs::read_to_string(path).is_ok_and(|text| mentions(&text, word))
    };
    root.is_absolute() && files.iter().any(|name| has_word(&root.join(name)))
}

/// Whether the project lists jaxtyping, or its environment has it.
pub(super) fn has_jaxtyping(db: &dyn Db, file: File) -> bool {
    let settings = settings(db, file);
    let mut installed = settings.environment.iter().flat_map(|it| &it.site_packages);
    is_mentioned(&settings.root, DEPENDENCY_LISTS, "jaxtyping")
        || installed.any(|folder| folder.join("jaxtyping").is_dir())
}

/// Whether beartype checks each annotation by itself. jaxtyping then knows no axis from another
/// one, and raises on `2*n`.
pub(super) fn has_bare_beartype(text: &str) -> bool {
    mentions(text, "beartype") && !mentions(text, "jaxtyped")
}

/// What to tell a user whose file, which was `before`, has just got its first jaxtyping
/// annotation.
pub fn linter_advice(db: &dyn Db, file: File, before: &str, after: &str) -> Option<&'static str> {
    let is_first = mentions(after, "jaxtyping") && !mentions(before, "jaxtyping");
    (is_first && !is_mentioned(&settings(db, file).root, LINTER_SETTINGS, "F722")).then_some(
        "Ruff and Flake8 take the axes in a jaxtyping annotation for a syntax error. If you use \
         one, add F722 to its `ignore` list.",
    )
}
