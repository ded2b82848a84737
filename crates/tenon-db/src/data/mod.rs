//! Configuration and data files, as far as they decide shapes.
//!
//! Nothing here runs or unpickles anything, and every reader has a bound on its work. A file that
//! is missing, damaged or too large gives `None`.

mod arrays;
mod document;
mod image;
pub(crate) mod json;
pub(crate) mod numbers;
mod table;
mod yaml;

use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub use self::arrays::{ArrayHeader, read_npy, read_npz, read_safetensors};
pub use self::document::{DocumentFormat, Node, parse_document};
pub use self::image::{ImageHeader, read_image};
pub use self::numbers::{number_at, number_range};
pub use self::table::{Column, ColumnType, Dialect, Table, read_gzipped_table, read_table};
pub use crate::folder::EntryKind;
use crate::paths::real_path;
use crate::{Db, File};

const MAX_TEXT_BYTES: u64 = 1 << 20;
const MAX_LISTED: usize = 1000;

/// A path that a program reads, which need not exist. Its contents stay on disk: the queries below
/// read what they need, and run again when the stamp changes.
#[salsa::input(debug)]
pub struct DataFile {
    /// Absolute, with symbolic links followed.
    #[returns(deref)]
    pub path: PathBuf,
    pub(crate) stamp: Stamp,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    /// `None` also for a pipe or a device, which must not be opened.
    kind: Option<EntryKind>,
    bytes: u64,
    pub(crate) modified: Option<SystemTime>,
}

impl Stamp {
    pub(crate) fn of(path: &Path) -> Stamp {
        let Ok(metadata) = fs::metadata(path) else { return Stamp::default() };
        let folder = metadata.is_dir().then_some(EntryKind::Folder);
        Stamp {
            kind: folder.or(metadata.is_file().then_some(EntryKind::File)),
            bytes: metadata.len(),
            modified: metadata.modified().ok(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HeaderFormat {
    Npy,
    Npz,
    Safetensors,
    Image,
    Csv(Dialect),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Header {
    Array(ArrayHeader),
    Arrays(Vec<(String, ArrayHeader)>),
    Image(ImageHeader),
    Table(Table),
}

impl DataFile {
    pub fn at(db: &dyn Db, path: &Path) -> DataFile {
        db.inputs().data_file(db, &real_path(path))
    }
}

#[salsa::tracked(returns(copy))]
pub fn entry_kind(db: &dyn Db, data: DataFile) -> Option<EntryKind> {
    data.stamp(db).kind
}

/// The sorted names in a folder that has few enough.
#[salsa::tracked(returns(as_deref))]
pub fn folder_names(db: &dyn Db, data: DataFile) -> Option<Vec<String>> {
    data.stamp(db).kind.filter(|kind| *kind == EntryKind::Folder)?;
    db.inputs().listed.insert(data.path(db).to_owned());
    let entries = fs::read_dir(data.path(db)).ok()?.take(MAX_LISTED + 1);
    let names = entries.map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut names = names.collect::<Option<Vec<_>>>().filter(|it| it.len() <= MAX_LISTED)?;
    names.sort();
    Some(names)
}

/// A small text file. An editor's buffer may stand in for it, and diagnostics may point into it.
#[salsa::tracked(returns(copy))]
pub fn text_file(db: &dyn Db, data: DataFile) -> Option<File> {
    let stamp = data.stamp(db);
    stamp.kind.filter(|kind| *kind == EntryKind::File && stamp.bytes <= MAX_TEXT_BYTES)?;
    let file = db.inputs().file(db, data.path(db));
    let is_plain = file.error(db).is_none() && file.notebook(db).is_none();
    (is_plain && !is_stand_in(file.text(db).as_bytes())).then_some(file)
}

#[salsa::tracked(returns(clone))]
pub fn file_document(db: &dyn Db, file: File, format: DocumentFormat) -> Option<Arc<Node>> {
    parse_document(file.text(db), format)
}

#[salsa::tracked(returns(as_ref))]
pub fn file_header(db: &dyn Db, data: DataFile, format: HeaderFormat) -> Option<Header> {
    data.stamp(db).kind.filter(|kind| *kind == EntryKind::File)?;
    let reader = BufReader::new(fs::File::open(data.path(db)).ok()?);
    match format {
        HeaderFormat::Npy => read_npy(reader).map(Header::Array),
        HeaderFormat::Npz => read_npz(reader).map(Header::Arrays),
        HeaderFormat::Safetensors => read_safetensors(reader).map(Header::Arrays),
        HeaderFormat::Image => read_image(reader).map(Header::Image),
        HeaderFormat::Csv(dialect) if data.path(db).extension().is_some_and(|it| it == "gz") => {
            read_gzipped_table(reader, &dialect).map(Header::Table)
        }
        HeaderFormat::Csv(dialect) => read_table(reader, &dialect).map(Header::Table),
    }
}

/// Whether this is what Git LFS or git-annex leaves in place of a file that was not fetched.
fn is_stand_in(start: &[u8]) -> bool {
    start.starts_with(b"version https://git-lfs") || start.starts_with(b"/annex/objects/")
}
