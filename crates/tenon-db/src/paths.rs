//! The one spelling of each path, so that a file has one identity however it is reached.

use std::path::{Component, Path, PathBuf};

/// The absolute path with symbolic links followed, as far as it exists.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for existing in absolute.ancestors() {
        if let (Ok(mut real), Ok(rest)) =
            (dunce::canonicalize(existing), absolute.strip_prefix(existing))
        {
            real.extend(rest);
            return real;
        }
    }
    absolute
}

/// The place of the folder entry itself: unlike [`real_path`], a link in the last position is not
/// followed.
pub(crate) fn entry_path(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !parent.as_os_str().is_empty() => {
            real_path(parent).join(name)
        }
        _ => real_path(path),
    }
}

/// The innermost folder of installed packages that holds `path`.
pub(crate) fn enclosing_site_packages(path: &Path) -> Option<&Path> {
    path.ancestors()
        .find(|folder| folder.ends_with("site-packages") || folder.ends_with("dist-packages"))
}

/// An absolute path with each `..` taken out, without asking the disk.
pub(crate) fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}
