//! The recording as it is stored: one line of JSON for each run.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The version of the format, which each line carries.
pub const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredRun {
    pub version: u64,
    /// A stored path, or the name of a module from outside the project.
    pub script: String,
    /// A hash of the script's arguments, if it had any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arguments: Option<Digest>,
    /// In milliseconds since 1970.
    pub started: u64,
    pub(super) bodies: Vec<StoredBody>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct StoredBody {
    pub path: String,
    /// Empty for the top level.
    pub name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub callers: Vec<StoredCaller>,
    /// The sides of `if` statements that the run took.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sides: Vec<Digest>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<StoredValue>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct StoredCaller {
    pub path: String,
    pub name: String,
    pub call: Digest,
    pub passing: Passing,
}

/// How a function got its arguments from the project's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Passing {
    /// As they are written in the call.
    Direct,
    /// From a library that the function or its object was handed to, as a trainer.
    Callback,
    /// From an object of its own kind, which may pass it its own results, as `nn.Sequential`.
    Chained,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct StoredValue {
    pub name: String,
    /// Of the code that made it.
    pub code: Digest,
    #[serde(flatten)]
    pub array: SeenArray,
}

/// All the arrays that one name was bound to at one place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SeenArray {
    /// With its package: `torch.Tensor`.
    pub class: String,
    /// `None` if it varied.
    pub dtype: Option<String>,
    /// One for each rank.
    pub shapes: Vec<Vec<SeenSize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum SeenSize {
    Fixed(u64),
    /// The least and the greatest.
    Varying([u64; 2]),
}

impl SeenSize {
    fn bounds(self) -> [u64; 2] {
        match self {
            SeenSize::Fixed(size) => [size; 2],
            SeenSize::Varying(bounds) => bounds,
        }
    }

    fn join(self, other: SeenSize) -> SeenSize {
        let ([a, b], [c, d]) = (self.bounds(), other.bounds());
        if self == other { self } else { SeenSize::Varying([a.min(c), b.max(d)]) }
    }

    pub fn number(self) -> Option<i64> {
        if let SeenSize::Fixed(size) = self { size.try_into().ok() } else { None }
    }
}

impl SeenArray {
    /// What stands for both. Arrays of two libraries have nothing in common.
    pub fn join(mut self, other: &SeenArray) -> Option<SeenArray> {
        self.dtype.take_if(|own| other.dtype.as_ref() != Some(own));
        for shape in &other.shapes {
            match self.shapes.iter_mut().find(|own| own.len() == shape.len()) {
                Some(own) => own.iter_mut().zip(shape).for_each(|(a, b)| *a = a.join(*b)),
                None => self.shapes.push(shape.clone()),
            }
        }
        self.shapes.sort_by_key(Vec::len);
        (self.class == other.class).then_some(self)
    }

    /// The package and the name of the class.
    pub fn library(&self) -> (&str, &str) {
        self.class.split_once('.').unwrap_or_default()
    }
}

/// A hash by FNV-1a, which stays the same from one release to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Digest(u64);

impl Digest {
    pub const EMPTY: Digest = Digest(0xcbf2_9ce4_8422_2325);

    pub fn with_bytes(self, bytes: impl IntoIterator<Item = u8>) -> Digest {
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Digest(bytes.into_iter().fold(self.0, step))
    }

    pub(super) fn of(text: &str) -> Digest {
        Digest::EMPTY.with_text(text)
    }

    pub(super) fn with_text(self, text: &str) -> Digest {
        self.with_bytes(text.bytes().chain([0xff]))
    }

    pub(super) fn with_number(self, number: usize) -> Digest {
        self.with_bytes((number as u64).to_le_bytes())
    }

    pub(super) fn with(self, other: Digest) -> Digest {
        self.with_bytes(other.0.to_le_bytes())
    }

    pub(super) fn of_arguments(arguments: &[String]) -> Option<Digest> {
        let all = arguments.iter().fold(Digest::EMPTY, |all, word| all.with_text(word));
        (!arguments.is_empty()).then_some(all)
    }
}

impl From<Digest> for String {
    fn from(digest: Digest) -> String {
        format!("{:016x}", digest.0)
    }
}

impl TryFrom<String> for Digest {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Digest, Self::Error> {
        u64::from_str_radix(&text, 16).map(Digest)
    }
}

/// Why a line of a file in `.tenon` is skipped. It prints as a clause about that line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Damaged(Option<String>),
    OtherVersion { found: u64, known: u64 },
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Unreadable::Damaged(None) => f.write_str("is damaged"),
            Unreadable::Damaged(Some(cause)) => write!(f, "is damaged ({cause})"),
            Unreadable::OtherVersion { found, known } => {
                write!(f, "has format version {found}, but this Tenon reads version {known}")
            }
        }
    }
}

/// The object on a line, which must have the `known` version.
pub fn read_line<T: DeserializeOwned>(line: &str, known: u64) -> Result<T, Unreadable> {
    let damaged = |cause: &dyn ToString| Unreadable::Damaged(Some(cause.to_string()));
    let value: serde_json::Value = serde_json::from_str(line).or(Err(Unreadable::Damaged(None)))?;
    match value["version"].as_u64() {
        Some(found) if found != known => Err(Unreadable::OtherVersion { found, known }),
        Some(_) => serde_json::from_value(value).map_err(|error| damaged(&error)),
        None => Err(damaged(&"it has no format version")),
    }
}

/// From the folder that holds `.tenon`, with `/` between its parts. Absolute for a file outside it.
pub fn stored_path(root: &Path, path: &Path) -> String {
    match path.strip_prefix(root) {
        Ok(relative) => Vec::from_iter(relative.iter().map(|it| it.to_string_lossy())).join("/"),
        Err(_) => path.to_string_lossy().into_owned(),
    }
}

/// Where the recording of the project in this folder is.
pub fn recording_path(root: &Path) -> PathBuf {
    root.join(".tenon").join("shapes.jsonl")
}
