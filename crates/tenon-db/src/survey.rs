//! The Python files and notebooks of a project, found at a bounded cost: a project may also hold a
//! data set of a million files.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::Gitignore;

use crate::project::{Project, project_of};
use crate::{Db, File};

/// The most folder entries that are looked at in all, the shallowest first.
const MAX_ENTRIES: usize = 50_000;
/// A folder that shows this many entries with no source among them holds data.
const MAX_ENTRIES_WITHOUT_SOURCE: usize = 256;
/// A folder with no source, whose first subfolders all hold data, has one of them for each class.
const SAMPLED_CLASSES: usize = 4;
/// Folders of other people's code, which projects do not always list in `.gitignore`.
pub const FOREIGN_FOLDERS: &[&str] =
    &["__pycache__", "node_modules", "site-packages", "dist-packages"];

#[salsa::input]
pub(crate) struct Survey {
    #[returns(deref)]
    pub(crate) root: PathBuf,
    /// Sorted.
    #[returns(deref)]
    pub(crate) sources: Vec<PathBuf>,
}

/// The user's Python files and notebooks in the project of `file`, open buffers included, in order
/// of path. What is hidden, ignored by Git or excluded is left out, as are environments and stubs.
pub fn project_files(db: &dyn Db, file: File) -> &[File] {
    files_of(db, project_of(db, file))
}

#[salsa::tracked(returns(deref))]
fn files_of(db: &dyn Db, project: Project) -> Vec<File> {
    let settings = project.settings(db);
    if !settings.root.is_absolute() {
        return Vec::new();
    }
    let is_wanted = |path: &&PathBuf| {
        !settings.excludes(path, false) && !settings.stubs.iter().any(|it| path.starts_with(it))
    };
    let sources = db.inputs().survey(db, &settings.root).sources(db);
    sources.iter().filter(is_wanted).map(|path| db.inputs().file(db, path)).collect()
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix == "py" || suffix == "ipynb")
}

impl Survey {
    /// Whether a change at `path` can add a source or remove one. `is_open` is for a buffer there.
    pub(crate) fn is_outdated_by(self, db: &dyn Db, path: &Path, is_open: bool) -> bool {
        let (root, sources) = (self.root(db), self.sources(db));
        if !path.starts_with(root) {
            return root.starts_with(path);
        }
        let held_source = sources
            .get(sources.partition_point(|source| source.as_path() < path))
            .is_some_and(|source| source.starts_with(path));
        if is_source(path) {
            return held_source != (is_open || path.is_file());
        }
        held_source || path.is_dir() || path.ends_with(".gitignore")
    }
}

/// The sources under `root`, in no order. Links are not followed.
pub(crate) fn walk(root: &Path) -> Vec<PathBuf> {
    let mut sources = Vec::new();
    let mut entries_left = MAX_ENTRIES;
    let mut queue = VecDeque::from([(root.to_owned(), Vec::<Arc<Gitignore>>::new())]);
    while let Some((folder, mut ignores)) = queue.pop_front().filter(|_| entries_left > 0) {
        let Some(found) = candidates(&folder, folder == root, &mut entries_left) else { continue };
        let has = |name: &str| found.iter().any(|(path, _)| path.ends_with(name));
        let is_environment = has("pyvenv.cfg") || has("conda-meta");
        if folder != root && (is_environment || are_classes(&found, &mut entries_left)) {
            continue;
        }
        if has(".gitignore") {
            ignores.push(Arc::new(Gitignore::new(folder.join(".gitignore")).0));
        }
        for (path, kind) in found {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let matches = ignores.iter().rev().map(|ignore| ignore.matched(&path, kind.is_dir()));
            let is_ignored =
                matches.into_iter().find(|it| !it.is_none()).is_some_and(|it| it.is_ignore());
            if is_ignored || name.starts_with('.') || FOREIGN_FOLDERS.contains(&name.as_ref()) {
                continue;
            }
            if kind.is_dir() {
                queue.push_back((path, ignores.clone()));
            } else if is_source(&path) {
                sources.push(path);
            }
        }
    }
    sources
}

type Entry = (PathBuf, fs::FileType);

/// Whether a folder's candidates are the classes of a data set, to judge by the first of many.
fn are_classes(found: &[Entry], left: &mut usize) -> bool {
    let folders = || found.iter().filter(|(_, kind)| kind.is_dir());
    folders().count() > 2 * SAMPLED_CLASSES
        && !found.iter().any(|(path, _)| is_source(path))
        && folders().take(SAMPLED_CLASSES).all(|(path, _)| candidates(path, false, left).is_none())
}

/// A folder's sources, subfolders and telling files, in order of name. `None` for a folder of data.
fn candidates(folder: &Path, is_root: bool, left: &mut usize) -> Option<Vec<Entry>> {
    let mut found = Vec::new();
    let mut holds_code = is_root;
    for (count, entry) in fs::read_dir(folder).into_iter().flatten().flatten().enumerate() {
        if !holds_code && count == MAX_ENTRIES_WITHOUT_SOURCE {
            // A package may have hundreds of subpackages and one file of its own.
            holds_code = folder.join("__init__.py").is_file();
            if !holds_code {
                return None;
            }
        }
        let Some(fewer) = left.checked_sub(1) else { break };
        *left = fewer;
        let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
        holds_code |= is_source(&path);
        let is_telling = path.ends_with(".gitignore") || path.ends_with("pyvenv.cfg");
        if kind.is_dir() || (kind.is_file() && (is_source(&path) || is_telling)) {
            found.push((path, kind));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    Some(found)
}
