//! Watches the folders of the user's files that have been read. Editors watch the workspace at
//! most, and some report only their own saves.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;
use tenon_db::{Database, FileKind, is_first_party, settings};

const RECORDS: &str = ".tenon";
/// A program empties a file before it writes it, and the empty file should not be checked.
const SETTLING: Duration = Duration::from_millis(50);

pub(crate) struct Watcher {
    /// `None` where the system has no watches to give. The editor's reports must then do.
    system: Option<RecommendedWatcher>,
    folders: FxHashSet<PathBuf>,
    /// How many files the database had at the last look, unless a watch may have ended since.
    files: Option<usize>,
}

impl Watcher {
    /// `report` is called on another thread.
    pub(crate) fn new(report: impl Fn(Vec<PathBuf>) + Send + 'static) -> Watcher {
        let (sender, changes) = mpsc::channel();
        let gatherer = thread::Builder::new()
            .name("watcher".to_owned())
            .spawn(move || gather(&changes, report));
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too.
            if let Some(event) = event.ok().filter(|it| !matches!(it.kind, EventKind::Access(_))) {
                _ = sender.send(event.paths);
            }
        });
        let system = gatherer.ok().and(system.ok());
        Watcher { system, folders: FxHashSet::default(), files: None }
    }

    /// Begins to watch the folders of the files that have been read since the last call.
    pub(crate) fn follow(&mut self, db: &Database) {
        let Some(system) = &mut self.system else { return };
        if self.files.replace(db.file_count()) == Some(db.file_count()) {
            return;
        }
        let files = db.known_files().into_iter();
        let own = files.filter(|&it| is_first_party(db, it) || it.kind(db) == FileKind::UserStub);
        let folders = own.flat_map(|file| [file.path(db).parent(), Some(&settings(db, file).root)]);
        for folder in folders.flatten().filter(|it| it.is_absolute()) {
            if !self.folders.contains(folder)
                && system.watch(folder, RecursiveMode::NonRecursive).is_ok()
            {
                self.folders.insert(folder.to_owned());
                _ = system.watch(&folder.join(RECORDS), RecursiveMode::NonRecursive);
            }
        }
    }

    /// Has the next call of [`Watcher::follow`] look at every file.
    pub(crate) fn reconsider(&mut self) {
        self.files = None;
    }

    /// A watch ends with its folder, so one that is made again needs another.
    pub(crate) fn forget(&mut self, changed: &Path) {
        if self.folders.remove(changed) || changed.is_dir() {
            self.files = None;
        }
        if let Some(system) = self.system.as_mut().filter(|_| changed.ends_with(RECORDS)) {
            _ = system.watch(changed, RecursiveMode::NonRecursive);
        }
    }
}

/// Reports changes that come close together as one.
fn gather(changes: &mpsc::Receiver<Vec<PathBuf>>, report: impl Fn(Vec<PathBuf>)) {
    while let Ok(mut paths) = changes.recv() {
        thread::sleep(SETTLING);
        paths.extend(changes.try_iter().flatten());
        paths.sort();
        paths.dedup();
        report(paths);
    }
}

/// Whether it is the folder that `tenon run` writes to, or one of the records there.
pub(crate) fn is_record(path: &Path) -> bool {
    let is_inside = path.parent().is_some_and(|folder| folder.ends_with(RECORDS));
    path.ends_with(RECORDS) || (is_inside && path.extension().is_some_and(|it| it == "jsonl"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_of_a_write_are_one_change() {
        let (sender, changes) = mpsc::channel();
        for name in ["b.py", "a.py", "b.py"] {
            sender.send(vec![PathBuf::from(name)]).unwrap();
        }
        drop(sender);
        let (reporter, reports) = mpsc::channel();
        gather(&changes, move |paths| reporter.send(paths).unwrap());
        assert_eq!(reports.iter().collect::<Vec<_>>(), [["a.py", "b.py"].map(PathBuf::from)]);
    }
}
