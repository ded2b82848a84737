//! The Python files and notebooks in a folder.

use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use tenon_db::{FOREIGN_FOLDERS, Settings};

/// Every source under the real path `folder`, in order of name, or why a part of it could not be
/// listed.
///
/// It leaves out what is hidden, ignored by Git or excluded by the settings, as well as
/// environments and the user's stubs. Links to files count. Links to folders are not followed, so
/// they cannot loop.
pub fn sources(
    folder: &Path,
    settings: &Settings,
) -> impl Iterator<Item = Result<PathBuf, String>> + use<> {
    let settings = settings.clone();
    let is_wanted = move |entry: &DirEntry| {
        let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
        let is_foreign = || {
            FOREIGN_FOLDERS.iter().any(|name| path.ends_with(name))
                || settings.stubs.iter().any(|stubs| stubs == path)
                || ["pyvenv.cfg", "conda-meta"].iter().any(|mark| path.join(mark).exists())
        };
        !(settings.excludes(path, is_folder) || is_folder && is_foreign())
    };
    // An environment's own `.gitignore` hides all of it, even from someone who names a package
    // inside.
    let is_installed =
        folder.ancestors().any(|above| FOREIGN_FOLDERS.iter().any(|name| above.ends_with(name)));
    let mut walk = WalkBuilder::new(folder);
    walk.require_git(false)
        .parents(!is_installed)
        .git_global(false)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(is_wanted);
    walk.build().filter_map(|entry| match entry {
        Ok(entry) => is_source(&entry).then(|| Ok(entry.into_path())),
        Err(error) => error.is_io().then(|| Err(error.to_string())),
    })
}

fn is_source(entry: &DirEntry) -> bool {
    let has_suffix =
        entry.path().extension().is_some_and(|suffix| suffix == "py" || suffix == "ipynb");
    has_suffix
        && entry
            .file_type()
            .is_some_and(|kind| kind.is_file() || kind.is_symlink() && entry.path().is_file())
}
