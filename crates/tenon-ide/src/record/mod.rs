//! What `tenon run` leaves in `.tenon`: the shapes that it has seen, and the checks that failed.
//!
//! Each failure is one line of JSON in `failures.jsonl`. Lines are only ever appended, under a
//! lock, so neither another run nor a crash can spoil an earlier one.

mod anchor;
mod recording;
mod seen;
mod warnings;

use std::fs::{self, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenon_db::recording::{is_project_root, read_line, recording_path};
use tenon_infer::Check;

pub use self::anchor::Anchor;
pub(crate) use self::seen::{Evidence, Seen, is_whole, recorded, seen, write_seen};
pub(crate) use self::warnings::add_warnings;

/// The version of the format, which each line carries.
const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FailedCheck {
    /// The operation, the parameter or the field.
    pub place: Anchor,
    /// The call that is to blame, if the place is not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caller: Option<Anchor>,
    /// What was required, and the shapes or values that did not meet it.
    pub witness: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub obligation: Option<Obligation>,
}

/// The run-time check that [`check`](crate::check) shows at a place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Obligation {
    assertion: String,
    canonical: String,
}

impl Obligation {
    pub(crate) fn of(check: &Check) -> Obligation {
        Obligation { assertion: check.assertion.clone(), canonical: check.canonical.clone() }
    }
}

#[derive(Serialize)]
struct Line<'a> {
    version: u64,
    #[serde(flatten)]
    failure: &'a FailedCheck,
}

/// The record of one project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    root: PathBuf,
}

impl Record {
    /// Where a run of a script in this folder records: at the project's root, or here if there is
    /// no project.
    pub fn for_run(folder: &Path) -> Record {
        Record {
            root: folder
                .ancestors()
                .find(|folder| is_project_root(folder))
                .unwrap_or(folder)
                .to_owned(),
        }
    }

    /// The record that counts for the files of this folder, if there is one: the nearest above,
    /// within the project.
    pub fn find(folder: &Path) -> Option<Record> {
        let records = folder
            .ancestors()
            .filter(|folder| folder.is_absolute())
            .map(|root| Record { root: root.into() });
        records
            .into_iter()
            .find(|it| it.files().next().is_some() || is_project_root(&it.root))
            .filter(|it| it.files().next().is_some())
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self) -> PathBuf {
        self.root.join(".tenon").join("failures.jsonl")
    }

    pub fn recording_path(&self) -> PathBuf {
        recording_path(&self.root)
    }

    /// Those of the failures and of the shapes that exist.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        [self.path(), self.recording_path()].into_iter().filter(|path| path.exists())
    }

    fn make_folder(&self) -> io::Result<PathBuf> {
        let folder = self.root.join(".tenon");
        match fs::create_dir(&folder) {
            // Witnesses hold the user's data.
            Ok(()) => fs::write(folder.join(".gitignore"), "*\n")?,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
        Ok(folder)
    }

    /// Adds a failure, unless the last one of the same check and caller had the same witness.
    pub fn add(&self, failure: &FailedCheck) -> io::Result<()> {
        self.make_folder()?;
        let mut file = OpenOptions::new().read(true).append(true).create(true).open(self.path())?;
        // Where a file system has no locks, one write to the end is still whole on nearly all.
        let _ = file.lock();
        let mut earlier = Vec::new();
        file.read_to_end(&mut earlier)?;
        let earlier = String::from_utf8_lossy(&earlier);
        let mut known =
            earlier.lines().rev().filter_map(|line| read_line::<FailedCheck>(line, VERSION).ok());
        if known
            .find(|known| known.is_same_check(failure))
            .is_some_and(|known| known.witness == failure.witness)
        {
            return Ok(());
        }
        // A crash may have left half a line.
        let start = if earlier.is_empty() || earlier.ends_with('\n') { "" } else { "\n" };
        file.write_all(
            format!("{start}{}\n", serde_json::to_string(&Line { version: VERSION, failure })?)
                .as_bytes(),
        )?;
        file.sync_all()
    }
}

impl FailedCheck {
    fn is_same_check(&self, other: &FailedCheck) -> bool {
        let same_caller = match (&self.caller, &other.caller) {
            (Some(own), Some(other)) => own.is_same_code(other),
            (own, other) => own.is_none() && other.is_none(),
        };
        self.place.is_same_code(&other.place) && same_caller && self.obligation == other.obligation
    }
}
