//! Watches the folders of the user's files that have been read. Editors watch the workspace at
//! most, and some report only their own saves.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, SystemTime};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;
use tenon_db::{Database, File, FileKind, is_first_party, settings};

const RECORDS: &str = ".tenon";
/// A program empties a file before it writes it, and the empty file should not be checked.
const SETTLING: Duration = Duration::from_millis(50);
/// The coarsest clock of a file system.
const TICK: Duration = Duration::from_secs(2);

pub(crate) struct Watcher {
    /// `None` where the system has no watches to give. The editor's reports must then do.
    system: Option<RecommendedWatcher>,
    folders: FxHashSet<PathBuf>,
    /// How many files the database had at the last look, unless a watch may have ended since.
    files: Option<usize>,
    changes: mpsc::Sender<Vec<PathBuf>>,
    /// No file has been read before this.
    began: SystemTime,
}

impl Watcher {
    /// `report` is called on another thread.
    pub(crate) fn new(report: impl Fn(Vec<PathBuf>) + Send + 'static) -> Watcher {
        let (sender, changes) = mpsc::channel();
        let gatherer = thread::Builder::new()
            .name("watcher".to_owned())
            .spawn(move || gather(&changes, report));
        let own_sender = sender.clone();
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too.
            if let Some(event) = event.ok().filter(|it| !matches!(it.kind, EventKind::Access(_))) {
                _ = sender.send(event.paths);
            }
        });
        let system = gatherer.ok().and(system.ok());
        let (folders, began) = (FxHashSet::default(), SystemTime::now() - TICK);
        Watcher { system, folders, files: None, changes: own_sender, began }
    }

    /// Begins to watch the folders of the files that have been read since the last call.
    pub(crate) fn follow(&mut self, db: &Database) {
        let Some(system) = &mut self.system else { return };
        if self.files.replace(db.file_count()) == Some(db.file_count()) {
            return;
        }
        let mut own = db.known_files();
        own.retain(|&it| is_first_party(db, it) || it.kind(db) == FileKind::UserStub);
        let folders =
            own.iter().flat_map(|it| [it.path(db).parent(), Some(&settings(db, *it).root)]);
        let mut new = FxHashSet::default();
        for folder in folders.flatten().filter(|it| it.is_absolute()) {
            if !self.folders.contains(folder)
                && system.watch(folder, RecursiveMode::NonRecursive).is_ok()
            {
                self.folders.insert(folder.to_owned());
                new.insert(folder);
                _ = system.watch(&folder.join(RECORDS), RecursiveMode::NonRecursive);
            }
        }
        own.retain(|file| file.path(db).parent().is_some_and(|folder| new.contains(folder)));
        self.catch_up(db, &own);
    }

    /// Reports the files that changed after they were read, and before their folder was watched.
    fn catch_up(&self, db: &Database, files: &[File]) {
        let is_old = |file: &File| {
            file.path(db).metadata().and_then(|it| it.modified()).is_ok_and(|at| at < self.began)
        };
        for file in files.iter().filter(|file| !is_old(file) && file.is_outdated(db)) {
            _ = self.changes.send(vec![file.path(db).to_owned()]);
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
    fn a_change_between_reading_and_watching_is_reported() {
        let (folder, db) = (tempfile::tempdir().unwrap(), Database::new());
        let (reporter, reports) = mpsc::channel();
        let mut watcher = Watcher::new(move |paths| _ = reporter.send(paths));
        let [changed, _same] = ["a.py", "b.py"].map(|name| {
            std::fs::write(folder.path().join(name), "WIDTH = 8\n").unwrap();
            File::at(&db, &folder.path().join(name)).path(&db)
        });
        std::fs::write(changed, "WIDTH = 9\n").unwrap();
        watcher.follow(&db);
        assert_eq!(reports.recv_timeout(Duration::from_secs(60)).unwrap(), [changed]);
    }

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
