//! Folder listings as inputs. Imports read these and never ask the disk, so they are resolved again
//! exactly when a listing changes, and names are case-sensitive on every platform, as they are for
//! Python.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::paths::real_path;
use crate::{Db, File};

#[salsa::input(debug)]
pub struct Folder {
    #[returns(deref)]
    pub(crate) path: PathBuf,
    pub(crate) listing: Listing,
}

pub(crate) type Listing = BTreeMap<Box<str>, Entry>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: EntryKind,
    /// Where a symbolic link leads.
    pub target: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
}

impl Folder {
    fn child(self, db: &dyn Db, name: &str, kind: EntryKind) -> Option<PathBuf> {
        let entry = self.listing(db).get(name).filter(|entry| entry.kind == kind)?;
        Some(entry.target.clone().unwrap_or_else(|| self.path(db).join(name)))
    }

    pub(crate) fn file(self, db: &dyn Db, name: &str) -> Option<File> {
        self.child(db, name, EntryKind::File).map(|path| db.inputs().file(db, &path))
    }

    pub(crate) fn subfolder(self, db: &dyn Db, name: &str) -> Option<Folder> {
        self.child(db, name, EntryKind::Folder).map(|path| db.inputs().folder(db, &path))
    }

    pub(crate) fn sources(self, db: &dyn Db) -> impl Iterator<Item = File> {
        self.listing(db)
            .keys()
            .filter(|name| name.ends_with(".py"))
            .filter_map(move |name| self.file(db, name))
    }

    pub(crate) fn is_package(self, db: &dyn Db) -> bool {
        self.listing(db).contains_key("__init__.py")
    }

    /// Whether the module is here as a compiled extension, such as
    /// `name.cpython-312-x86_64-linux-gnu.so`.
    pub(crate) fn has_extension_module(self, db: &dyn Db, name: &str) -> bool {
        let prefix = format!("{name}.");
        let from_prefix = self.listing(db).range(Box::from(prefix.as_str())..);
        from_prefix
            .take_while(|(entry, _)| entry.starts_with(&prefix))
            .any(|(entry, _)| is_extension(entry))
    }
}

fn is_extension(name: &str) -> bool {
    name.ends_with(".so") || name.ends_with(".pyd")
}

/// Lists what can take part in an import, and what tells a package's version. A folder that cannot
/// be read is empty.
pub(crate) fn list(path: &Path) -> Listing {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    entries.filter_map(|entry| importable(&entry)).collect()
}

fn importable(entry: &fs::DirEntry) -> Option<(Box<str>, Entry)> {
    let name = entry.file_name().into_string().ok()?;
    let kind = if name.ends_with(".py") || name.ends_with(".pth") || is_extension(&name) {
        EntryKind::File
    } else if (name.contains('.') && !name.ends_with(".dist-info")) || name == "__pycache__" {
        return None;
    } else {
        EntryKind::Folder
    };
    let mut file_type = entry.file_type().ok()?;
    let mut target = None;
    if file_type.is_symlink() {
        file_type = fs::metadata(entry.path()).ok()?.file_type();
        target = Some(real_path(&entry.path()));
    }
    let fits = if kind == EntryKind::File { file_type.is_file() } else { file_type.is_dir() };
    fits.then(|| (name.into(), Entry { kind, target }))
}
