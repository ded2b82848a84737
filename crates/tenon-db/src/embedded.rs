//! The built-in stubs, as a read-only file system inside the binary.

use std::ops::Range;
use std::path::Path;

use tenon_hir::packed::Packed;

use crate::folder::{Entry, EntryKind, Listing};

/// The folder that embedded stubs appear to be in. It is relative, so it is no real file's path.
pub(crate) const ROOT: &str = "<stubs>";

/// Each with its text, and where its bodies are in `PACKED`.
static FILES: &[(&str, &str, Range<usize>)] = include!(concat!(env!("OUT_DIR"), "/stubs.rs"));
static PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/stubs.bin"));

pub(crate) fn contains(path: &Path) -> bool {
    path.starts_with(ROOT)
}

fn key(path: &Path) -> String {
    path.iter().skip(1).map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

fn find(path: &Path) -> Option<&'static (&'static str, &'static str, Range<usize>)> {
    let key = key(path);
    FILES.binary_search_by_key(&key.as_str(), |(name, ..)| name).ok().map(|index| &FILES[index])
}

pub(crate) fn text(path: &Path) -> Option<&'static str> {
    Some(find(path)?.1)
}

/// A stub's bodies, which were lowered when Tenon was built.
pub(crate) fn bodies(path: &Path) -> Option<Packed> {
    let (_, _, range) = Some(path).filter(|path| contains(path)).and_then(find)?;
    Packed::new(&PACKED[range.clone()]).ok()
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
    FILES.iter().filter_map(|(name, ..)| name.strip_prefix(&prefix)).map(entry).collect()
}
