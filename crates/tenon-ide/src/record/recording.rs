//! Writing the shapes of a run to `.tenon/shapes.jsonl`, and telling of lines that cannot be read.
//!
//! The file is replaced in one step, under a lock, so a reader sees the old or the new, and runs
//! that end together lose nothing.

use std::fs::{self, File as DiskFile};
use std::io::{self, Write};

use tenon_db::recording::{StoredRun, Unreadable, VERSION, read_line, store_of, stored_runs};
use tenon_db::{Db, File, MAX_SOURCE_BYTES, line_index};
use tenon_syntax::TextRange;

use super::Record;
use crate::{Code, Diagnostic, Place};

/// Of how many scripts the latest run is kept.
const MOST_SCRIPTS: usize = 16;

impl Record {
    /// Puts a run in the place of the script's earlier one. Lines of other versions stay.
    pub fn keep_run(&self, run: &StoredRun) -> io::Result<()> {
        let (folder, path) = (self.make_folder()?, self.recording_path());
        let lock = DiskFile::create(folder.join("shapes.lock"))?;
        // Where a file system has no locks, the last writer wins.
        let _ = lock.lock();
        let earlier = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            other => other?,
        };
        let (mut foreign, mut runs) = (Vec::new(), Vec::new());
        for line in earlier.split_inclusive(|byte| *byte == b'\n').map(<[u8]>::trim_ascii_end) {
            match read_line::<StoredRun>(&String::from_utf8_lossy(line), VERSION) {
                Ok(other) if other.script != run.script => runs.push(line),
                Ok(other) if other.started > run.started => return Ok(()),
                Err(Unreadable::OtherVersion { .. }) => foreign.push(line),
                Ok(_) | Err(Unreadable::Damaged(_)) => {}
            }
        }
        let own = serde_json::to_vec(run)?;
        let text = |runs: &[&[u8]]| [&foreign[..], runs, &[&own, b""]].concat().join(&b'\n');
        let mut texts = (runs.len().saturating_sub(MOST_SCRIPTS - 1)..=runs.len())
            .map(|oldest| text(&runs[oldest..]));
        let text = texts.find(|text| text.len() as u64 <= MAX_SOURCE_BYTES).ok_or_else(|| {
            io::Error::other(format!("it would be larger than {} MiB", MAX_SOURCE_BYTES >> 20))
        })?;
        let mut new = tempfile::NamedTempFile::new_in(&folder)?;
        new.write_all(&text)?;
        new.as_file().set_permissions(lock.metadata()?.permissions())?;
        new.as_file().sync_all()?;
        new.persist(path)?;
        Ok(())
    }
}

/// A warning for each part of the file's recording that is skipped.
pub(super) fn damage(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let Some(file) = store_of(db, file) else { return Vec::new() };
    let warning = |range, message| Diagnostic {
        help: vec!["`tenon clear` removes the recorded shapes".to_owned()],
        ..Diagnostic::new(Code::DamagedRecord, Place { file, range }, message)
    };
    let whole = file.error(db).map(|error| {
        warning(TextRange::default(), format!("the recorded shapes are skipped: {error}"))
    });
    let lines = stored_runs(db, file).iter().filter_map(|(line, run)| {
        let (cause, start) = (run.as_ref().err()?, line_index(db, file).line_range(*line).start);
        let message = format!("this line of the recorded shapes {cause}, and is skipped");
        Some(warning(TextRange::empty(start.into()), message))
    });
    whole.into_iter().chain(lines).collect()
}
