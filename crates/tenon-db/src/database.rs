//! The salsa database, and every way in which the outside world changes it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::{DashMap, DashSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use salsa::{Database as _, Durability, Setter};

use crate::data::{DataFile, Stamp};
use crate::file::Contents;
use crate::folder::{self, Entry, EntryKind, Folder, Listing};
use crate::hir::Name;
use crate::imports::Namespace;
use crate::paths::{enclosing_site_packages, entry_path, real_path};
use crate::project::{Project, Workspace};
use crate::survey::{self, Survey};
use crate::{File, FileKind, Settings, embedded};

#[salsa::db]
pub trait Db: salsa::Database {
    #[doc(hidden)]
    fn inputs(&self) -> &Inputs;
}

/// Clone it for each thread. A method that takes `&mut self` cancels the queries of all other
/// clones (they unwind with [`salsa::Cancelled`]) and waits until those clones are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    inputs: Arc<Inputs>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn inputs(&self) -> &Inputs {
        &self.inputs
    }
}

// The tables only ever gain finished entries, so a cancelled query cannot leave them half changed.
impl std::panic::RefUnwindSafe for Inputs {}

pub type EventHook = Box<dyn Fn(salsa::Event) + Send + Sync>;

impl Default for Database {
    fn default() -> Database {
        Database::new()
    }
}

impl Database {
    /// A database with no project. It reads built-in stubs from the folder in `TENON_STUBS`, if
    /// that is set.
    pub fn new() -> Database {
        Database::build(stubs_from_environment().as_deref(), None)
    }

    /// Like [`Database::new`], and calls `hook` on each salsa event.
    pub fn with_event_hook(hook: impl Fn(salsa::Event) + Send + Sync + 'static) -> Database {
        Database::build(stubs_from_environment().as_deref(), Some(Box::new(hook)))
    }

    /// `builtin_stubs` is a folder to read instead of the embedded stubs.
    pub fn build(builtin_stubs: Option<&Path>, hook: Option<EventHook>) -> Database {
        let builtin_stubs = builtin_stubs.map_or_else(|| embedded::ROOT.into(), real_path);
        let inputs = Arc::new(Inputs { builtin_stubs, ..Inputs::default() });
        Database { storage: salsa::Storage::new(hook), inputs }
    }

    /// Sets the projects and their settings. The first one also stands for files that belong to
    /// none.
    pub fn set_projects(&mut self, projects: Vec<Settings>) {
        self.trigger_cancellation();
        let workspace = self.inputs.workspace(self);
        let user_stubs: Vec<PathBuf> =
            projects.iter().flat_map(|settings| settings.stubs.clone()).collect();
        let mut unclaimed = workspace.projects(self).to_vec();
        let mut claim = |settings: Settings| {
            let Some(index) =
                unclaimed.iter().position(|old| old.settings(self).root == settings.root)
            else {
                return Project::builder(settings).durability(Durability::HIGH).new(self);
            };
            let project = unclaimed.remove(index);
            if *project.settings(self) != settings {
                project.set_settings(self).to(settings);
            }
            project
        };
        let projects: Vec<Project> = projects.into_iter().map(&mut claim).collect();
        if workspace.projects(self) != projects {
            workspace.set_projects(self).to(projects);
        }
        if workspace.user_stubs(self) != user_stubs {
            workspace.set_user_stubs(self).to(user_stubs);
            for file in self.known_files() {
                let kind = self.inputs.kind_of(self, file.path(self));
                if file.kind(self) != kind {
                    file.set_kind(self).to(kind);
                }
            }
        }
    }

    /// Lets an editor's buffer stand in for the file at `path`, which need not exist.
    pub fn open(&mut self, path: &Path, text: String) -> File {
        self.open_at(real_path(path), text)
    }

    /// Opens a buffer that has no place on disk. `name` tells it from other such buffers.
    pub fn open_untitled(&mut self, name: &str, text: String) -> File {
        self.open_at(
            format!("untitled:{}", name.strip_prefix("untitled:").unwrap_or(name)).into(),
            text,
        )
    }

    fn open_at(&mut self, path: PathBuf, text: String) -> File {
        self.trigger_cancellation();
        let file = self.inputs.file(self, &path);
        if self.inputs.buffers.insert(path.clone()) {
            file.set_is_open(self).to(true);
            self.refresh(&[path]);
        }
        self.change(file, text);
        file
    }

    /// Replaces the text of an open buffer. A file that is not open stays as it is.
    pub fn change(&mut self, file: File, text: String) {
        if file.is_open(self) {
            self.update(file, Contents::of_buffer(file.path(self), text));
        }
    }

    /// Drops a buffer, so that the disk counts again.
    pub fn close(&mut self, file: File) {
        if file.is_open(self) {
            file.set_is_open(self).to(false);
            let path = file.path(self).to_owned();
            self.inputs.buffers.remove(&path);
            self.refresh(&[path]);
        }
    }

    /// Takes note that these files or folders were created, changed or deleted. A folder counts for
    /// all it holds.
    pub fn changed_on_disk(&mut self, paths: &[PathBuf]) {
        self.trigger_cancellation();
        let paths: Vec<PathBuf> =
            paths.iter().flat_map(|path| [real_path(path), entry_path(path)]).collect();
        self.refresh(&paths);
    }

    /// Whether a program's configuration or data was looked for at this path, or listed with it.
    pub fn reads_data_at(&self, path: &Path) -> bool {
        [real_path(path), entry_path(path)].iter().any(|path| {
            self.inputs.data_files.contains_key(path)
                || path.parent().is_some_and(|folder| self.inputs.listed.contains(folder))
        })
    }

    pub fn file_count(&self) -> usize {
        self.inputs.files.len()
    }

    /// Every file that was read so far, in no particular order.
    pub fn known_files(&self) -> Vec<File> {
        self.inputs.files.iter().map(|entry| *entry.value()).collect()
    }

    fn refresh(&mut self, paths: &[PathBuf]) {
        let changed: FxHashSet<&Path> = paths.iter().map(PathBuf::as_path).collect();
        let above: FxHashSet<&Path> = paths.iter().flat_map(|path| path.ancestors()).collect();
        let is_inside = |path: &Path| path.ancestors().any(|ancestor| changed.contains(ancestor));
        for file in self.known_files() {
            if is_inside(file.path(self)) && !file.is_open(self) {
                self.update(file, Contents::read(file.path(self)));
            }
        }
        let folders: Vec<Folder> = self.inputs.folders.iter().map(|entry| *entry.value()).collect();
        for folder in folders {
            let path = folder.path(self);
            if above.contains(path) || is_inside(path) {
                let listing = self.inputs.list(path);
                if *folder.listing(self) != listing {
                    folder.set_listing(self).to(listing);
                }
            }
        }
        let data_files: Vec<DataFile> =
            self.inputs.data_files.iter().map(|it| *it.value()).collect();
        for data in data_files {
            let path = data.path(self);
            if above.contains(path) || is_inside(path) {
                // Two writes may fall in one tick of the file system's clock.
                let is_named = changed.iter().any(|it| *it == path || it.parent() == Some(path));
                let stamp = Stamp::of(path);
                if is_named || *data.stamp(self) != stamp {
                    data.set_stamp(self).to(stamp);
                }
            }
        }
        let surveys: Vec<Survey> = self.inputs.surveys.iter().map(|entry| *entry.value()).collect();
        for survey in surveys {
            let is_open = |path: &Path| self.inputs.buffers.contains(path);
            if changed.iter().any(|path| survey.is_outdated_by(self, path, is_open(path))) {
                let sources = self.inputs.sources_under(survey.root(self));
                if survey.sources(self) != sources {
                    survey.set_sources(self).to(sources);
                }
            }
        }
    }

    fn update(&mut self, file: File, contents: Contents) {
        if *file.contents(self) != contents {
            file.set_contents(self).to(contents);
        }
    }
}

fn stubs_from_environment() -> Option<PathBuf> {
    std::env::var_os("TENON_STUBS").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// The salsa inputs, each made on first use. Paths here are already real.
#[derive(Default)]
pub struct Inputs {
    pub(crate) builtin_stubs: PathBuf,
    workspace: OnceLock<Workspace>,
    files: DashMap<PathBuf, File, FxBuildHasher>,
    folders: DashMap<PathBuf, Folder, FxBuildHasher>,
    namespaces: DashMap<(Name, Vec<Folder>), Namespace, FxBuildHasher>,
    surveys: DashMap<PathBuf, Survey, FxBuildHasher>,
    data_files: DashMap<PathBuf, DataFile, FxBuildHasher>,
    /// The folders of data whose names were read.
    pub(crate) listed: DashSet<PathBuf, FxBuildHasher>,
    buffers: DashSet<PathBuf, FxBuildHasher>,
}

impl Inputs {
    pub(crate) fn workspace(&self, db: &dyn Db) -> Workspace {
        *self.workspace.get_or_init(|| Workspace::empty(db))
    }

    pub(crate) fn file(&self, db: &dyn Db, path: &Path) -> File {
        if let Some(file) = self.files.get(path) {
            return *file;
        }
        let kind = self.kind_of(db, path);
        let durability = if embedded::contains(path) {
            Durability::NEVER_CHANGE
        } else if enclosing_site_packages(path).is_some() {
            Durability::HIGH
        } else {
            Durability::LOW
        };
        let builder = File::builder(path.to_owned(), kind, false, Contents::read(path))
            .durability(durability.max(Durability::HIGH))
            .path_durability(Durability::NEVER_CHANGE)
            .is_open_durability(durability)
            .contents_durability(durability);
        *self.files.entry(path.to_owned()).or_insert_with(|| builder.new(db))
    }

    pub(crate) fn folder(&self, db: &dyn Db, path: &Path) -> Folder {
        if let Some(folder) = self.folders.get(path) {
            return *folder;
        }
        let durability =
            if embedded::contains(path) { Durability::NEVER_CHANGE } else { Durability::HIGH };
        let builder = Folder::builder(path.to_owned(), self.list(path))
            .path_durability(Durability::NEVER_CHANGE)
            .listing_durability(durability);
        *self.folders.entry(path.to_owned()).or_insert_with(|| builder.new(db))
    }

    pub(crate) fn namespace(&self, db: &dyn Db, name: Name, portions: Vec<Folder>) -> Namespace {
        let builder =
            Namespace::builder(name, portions.clone()).durability(Durability::NEVER_CHANGE);
        *self.namespaces.entry((name, portions)).or_insert_with(|| builder.new(db))
    }

    pub(crate) fn data_file(&self, db: &dyn Db, path: &Path) -> DataFile {
        let data = || {
            DataFile::builder(path.to_owned(), Stamp::of(path))
                .path_durability(Durability::NEVER_CHANGE)
                .stamp_durability(Durability::MEDIUM)
                .new(db)
        };
        *self.data_files.entry(path.to_owned()).or_insert_with(data)
    }

    pub(crate) fn survey(&self, db: &dyn Db, root: &Path) -> Survey {
        let survey = || {
            Survey::builder(root.to_owned(), self.sources_under(root))
                .durability(Durability::HIGH)
                .new(db)
        };
        *self.surveys.entry(root.to_owned()).or_insert_with(survey)
    }

    fn sources_under(&self, root: &Path) -> Vec<PathBuf> {
        let mut sources = survey::walk(root);
        let is_own = |path: &PathBuf| {
            path.starts_with(root)
                && survey::is_source(path)
                && enclosing_site_packages(path).is_none()
        };
        sources.extend(self.buffers.iter().map(|buffer| buffer.clone()).filter(is_own));
        sources.sort();
        sources.dedup();
        sources
    }

    fn kind_of(&self, db: &dyn Db, path: &Path) -> FileKind {
        if path.starts_with(&self.builtin_stubs) {
            FileKind::BuiltinStub
        } else if self.workspace(db).user_stubs(db).iter().any(|root| path.starts_with(root)) {
            FileKind::UserStub
        } else {
            FileKind::Source
        }
    }

    /// What the disk has in a folder, and what it would have if every buffer were saved.
    fn list(&self, path: &Path) -> Listing {
        if embedded::contains(path) {
            return embedded::list(path);
        }
        let mut listing = folder::list(path);
        for buffer in self
            .buffers
            .iter()
            .filter(|buffer| buffer.extension().is_some_and(|suffix| suffix == "py"))
        {
            let mut parts = buffer.strip_prefix(path).into_iter().flatten();
            if let Some(name) = parts.next().and_then(|name| name.to_str()) {
                let kind = if parts.next().is_some() { EntryKind::Folder } else { EntryKind::File };
                if kind == EntryKind::File || !name.contains('.') {
                    listing.entry(name.into()).or_insert(Entry { kind, target: None });
                }
            }
        }
        listing
    }
}
