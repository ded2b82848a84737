//! The built-in stubs, as a read-only file system inside the binary.

use std::path::Path;

use crate::folder::{Entry, EntryKind, Listing};

/// The folder that embedded stubs appear to be in. It is relative, so it is no real file's path.
pub(crate) const ROOT: &str = "<stubs>";

static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stubs.rs"));

pub(crate) fn contains(path: &Path) -> bool {
    path.starts_with(ROOT)
}

fn key(path: &Path) -> String {
    path.iter().skip(1).map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

pub(crate) fn text(path: &Path) -> Option<&'static str> {
    let key = key(path);
    FILES.binary_search_by_key(&key.as_str(), |(name, _)| name).ok().map(|index| FILES[index].1)
}

pub(crate) fn list(path: &Path) -> Listing {
    let mut prefix = key(path);
    if !prefix.is_empty() {
        prefix.push('/');
    }
    let entry = |rest: &str| match rest.split_once('/') {
        Some((folder, _)) => (folder.into(), Entry { kind: EntryKind::Folder, target: None }),
        None => (rest.into(), Entry { kind: EntryKind::File, target: None }),
    };
    FILES.iter().filter_map(|(name, _)| name.strip_prefix(&prefix)).map(entry).collect()
}
