//! Files as inputs: their text, or why there is none.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::encoding::{DecodeError, Encoding, decode};
use crate::notebook::{Notebook, NotebookError};
use crate::paths::real_path;
use crate::{Db, embedded};

/// The most bytes of Python that Tenon reads from one file.
pub const MAX_SOURCE_BYTES: u64 = 16 << 20;
/// Most of a notebook is outputs, which are skipped.
pub const MAX_NOTEBOOK_BYTES: u64 = 256 << 20;

/// A source file, a stub or an editor's buffer.
#[salsa::input(debug)]
pub struct File {
    /// Absolute, with symbolic links followed. Only embedded stubs and untitled buffers have
    /// relative paths.
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub kind: FileKind,
    /// Whether an editor's buffer stands in for the disk.
    #[returns(copy)]
    pub is_open: bool,
    pub(crate) contents: Contents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    Source,
    BuiltinStub,
    UserStub,
}

impl File {
    /// The file at `path`, read on first use. One that cannot be read has an
    /// [`error`](File::error).
    pub fn at(db: &dyn Db, path: &Path) -> File {
        db.inputs().file(db, &real_path(path))
    }

    /// The Python text, with no byte-order mark and with its own line ends. Empty if the file
    /// cannot be read.
    pub fn text(self, db: &dyn Db) -> &str {
        &self.contents(db).text
    }

    /// Whether the disk now has something else than was read, and no buffer stands in for it.
    pub fn is_outdated(self, db: &dyn Db) -> bool {
        !self.is_open(db) && *self.contents(db) != Contents::read(self.path(db))
    }

    pub fn error(self, db: &dyn Db) -> Option<&ReadError> {
        self.contents(db).error.as_ref()
    }

    /// How the text is stored on disk, to write it back the same way.
    pub fn encoding(self, db: &dyn Db) -> Encoding {
        self.contents(db).encoding
    }

    /// For a notebook, the cells that the lines of the text come from.
    pub fn notebook(self, db: &dyn Db) -> Option<&Notebook> {
        self.contents(db).notebook.as_ref()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    text: Cow<'static, str>,
    encoding: Encoding,
    notebook: Option<Notebook>,
    error: Option<ReadError>,
}

impl Contents {
    pub(crate) fn read(path: &Path) -> Contents {
        Self::try_read(path).unwrap_or_else(Self::failed)
    }

    pub(crate) fn of_buffer(path: &Path, text: String) -> Contents {
        let contents = if is_notebook(path) {
            Self::of_notebook(text.as_bytes())
        } else {
            Self::of_text(text)
        };
        contents.unwrap_or_else(Self::failed)
    }

    fn failed(error: ReadError) -> Contents {
        Contents { error: Some(error), ..Contents::default() }
    }

    fn try_read(path: &Path) -> Result<Contents, ReadError> {
        if embedded::contains(path) {
            let text = embedded::text(path).ok_or(ReadError::NotFound)?;
            return Ok(Contents { text: text.into(), ..Contents::default() });
        }
        if path.is_relative() {
            return Err(ReadError::NotFound);
        }
        if is_notebook(path) {
            return Self::of_notebook(&read_bytes(path, MAX_NOTEBOOK_BYTES)?);
        }
        let bytes = read_bytes(path, MAX_SOURCE_BYTES)?;
        // In the record of failed checks, damage to one line must not cost the others.
        if path.extension().is_some_and(|extension| extension == "jsonl") {
            return Ok(Contents {
                text: String::from_utf8_lossy(&bytes).into_owned().into(),
                ..Contents::default()
            });
        }
        let (text, encoding) = decode(bytes).map_err(ReadError::Decode)?;
        Ok(Contents { text: text.into(), encoding, ..Contents::default() })
    }

    fn of_text(text: String) -> Result<Contents, ReadError> {
        if text.len() as u64 > MAX_SOURCE_BYTES {
            return Err(ReadError::TooLarge { limit: MAX_SOURCE_BYTES });
        }
        Ok(Contents { text: text.into(), ..Contents::default() })
    }

    fn of_notebook(json: &[u8]) -> Result<Contents, ReadError> {
        let (text, notebook) = Notebook::from_json(json).map_err(ReadError::Notebook)?;
        Ok(Contents { notebook: Some(notebook), ..Self::of_text(text)? })
    }
}

fn is_notebook(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb"))
}

pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    // Opening a pipe would wait for a writer.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(ReadError::NotAFile);
    }
    if metadata.len() > limit {
        return Err(ReadError::TooLarge { limit });
    }
    Ok(fs::read(path)?)
}

/// Why a file has no text. It prints as a clause to follow the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    NotFound,
    NotAFile,
    Io(String),
    TooLarge { limit: u64 },
    Decode(DecodeError),
    Notebook(NotebookError),
}

impl ReadError {
    /// The line at fault, from 1, where there is one.
    pub fn line(&self) -> Option<u32> {
        match self {
            ReadError::Decode(error) => error.line(),
            _ => None,
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        match error.kind() {
            io::ErrorKind::NotFound => ReadError::NotFound,
            _ => ReadError::Io(error.to_string()),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::NotFound => write!(f, "the file does not exist"),
            ReadError::NotAFile => write!(f, "this is not a regular file"),
            ReadError::Io(cause) => write!(f, "the file cannot be read: {cause}"),
            ReadError::TooLarge { limit } => {
                write!(f, "the file is larger than Tenon's limit of {} MiB", limit >> 20)
            }
            ReadError::Decode(error) => error.fmt(f),
            ReadError::Notebook(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}
