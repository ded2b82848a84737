//! A temporary folder with a database over it.

use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use tenon_db::{
    Database, File, Module, Options, Settings, SettingsError, Variables, real_path, resolve_import,
};

pub struct Fixture {
    folder: tempfile::TempDir,
    pub db: Database,
    executed: Arc<Mutex<Vec<String>>>,
}

impl Fixture {
    /// Makes an empty file for each word. The folder `builtin` stands in for the built-in stubs.
    pub fn new(files: &str) -> Fixture {
        let folder = tempfile::tempdir().unwrap();
        let executed = Arc::new(Mutex::new(Vec::new()));
        let log = executed.clone();
        let hook = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(format!("{database_key:?}"));
            }
        };
        let db = Database::build(Some(&folder.path().join("builtin")), Some(Box::new(hook)));
        let fixture = Fixture { folder, db, executed };
        files.split_whitespace().for_each(|file| fixture.write(file, ""));
        fixture
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        let mut path = real_path(self.folder.path());
        path.extend(relative.split('/').filter(|part| !part.is_empty()));
        path
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[cfg(unix)]
    pub fn link(&self, relative: &str, target: &str) {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(self.path(target), self.path(relative)).unwrap();
    }

    pub fn file(&self, relative: &str) -> File {
        File::at(&self.db, &self.path(relative))
    }

    pub fn changed(&mut self, relative: &str) {
        self.db.changed_on_disk(&[self.path(relative)]);
    }

    pub fn settings(&self, relative: &str) -> Result<Settings, SettingsError> {
        Settings::discover_with(&self.path(relative), &Options::default(), &Variables::default())
    }

    pub fn load(&mut self, projects: &[&str]) {
        self.db
            .set_projects(projects.iter().map(|project| self.settings(project).unwrap()).collect());
    }

    /// What an import such as `..a.b` leads to: a relative path, `namespace NAME` or `nothing`.
    pub fn import(&self, from: &str, module: &str) -> String {
        let dotted = module.trim_start_matches('.');
        let level = (module.len() - dotted.len()) as u32;
        match resolve_import(
            &self.db,
            self.file(from),
            level,
            (!dotted.is_empty()).then(|| dotted.into()),
        ) {
            Some(Module::File(file)) => file
                .path(&self.db)
                .strip_prefix(self.path(""))
                .unwrap()
                .to_string_lossy()
                .replace('\\', "/"),
            Some(Module::Namespace(namespace)) => format!("namespace {}", namespace.name(&self.db)),
            None => "nothing".into(),
        }
    }

    /// How often a query ran since the last call.
    pub fn executions(&self, query: &str) -> usize {
        self.executed.lock().unwrap().drain(..).filter(|key| key.starts_with(query)).count()
    }
}
