//! The editor's folders and preferences, and from them the settings of each project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::Value;
use tenon_db::{Environment, Options, Settings, Variables, real_path};
use tenon_ide::Code;
use tower_lsp::lsp_types::Url;

use crate::documents::path_of;
use crate::preferences::Preferences;

/// A workspace folder, or all that is outside them.
struct Scope {
    uri: Option<Url>,
    folder: PathBuf,
    /// What the editor answered when asked for this scope's settings.
    answer: Value,
    preferences: Arc<Preferences>,
}

impl Scope {
    fn new(uri: Option<Url>, folder: &Path) -> Scope {
        Scope { uri, folder: real_path(folder), answer: Value::Null, preferences: Arc::default() }
    }
}

pub(crate) struct Workspace {
    flags: Options,
    /// The settings that came with `initialize`, and the last that the editor sent unasked.
    initial: Value,
    sent: Value,
    folders: Vec<Scope>,
    outside: Scope,
    /// By the folder at which the search began.
    discovered: FxHashMap<PathBuf, (Settings, Vec<String>)>,
}

impl Workspace {
    pub(crate) fn new(flags: Options, initial: Value, folders: Vec<Url>) -> Workspace {
        let outside = Scope::new(None, Path::new("."));
        let discovered = FxHashMap::default();
        let mut workspace = Workspace {
            flags,
            initial,
            sent: Value::Null,
            folders: Vec::new(),
            outside,
            discovered,
        };
        workspace.change_folders(folders, &[]);
        workspace
    }

    pub(crate) fn change_folders(&mut self, added: Vec<Url>, removed: &[Url]) {
        let gone: Vec<PathBuf> =
            removed.iter().chain(&added).filter_map(path_of).map(|path| real_path(&path)).collect();
        self.folders.retain(|scope| !gone.contains(&scope.folder));
        self.folders.extend(
            added
                .into_iter()
                .filter_map(|uri| Some(Scope::new(Some(uri.clone()), &path_of(&uri)?))),
        );
        self.forget_settings();
    }

    pub(crate) fn scopes(&self) -> Vec<Option<Url>> {
        self.folders.iter().chain([&self.outside]).map(|scope| scope.uri.clone()).collect()
    }

    pub(crate) fn set_sent(&mut self, settings: &Value) {
        // Editors that expect to be asked send `null`, and others send the sections of every tool.
        if let Some(section) = settings.get("tenon") {
            self.sent = section.clone();
            self.forget_settings();
        }
    }

    pub(crate) fn set_answers(&mut self, answers: Vec<(Option<Url>, Value)>) {
        for (uri, answer) in answers {
            if let Some(scope) =
                self.folders.iter_mut().chain([&mut self.outside]).find(|scope| scope.uri == uri)
            {
                scope.answer = answer;
            }
        }
        self.forget_settings();
    }

    /// Has the next call of [`Workspace::projects`] read the disk again.
    pub(crate) fn forget_settings(&mut self) {
        self.discovered.clear();
    }

    pub(crate) fn preferences(&self, path: &Path) -> &Arc<Preferences> {
        &self.scope(path).preferences
    }

    /// An untitled buffer goes with the first folder.
    fn scope(&self, path: &Path) -> &Scope {
        let holding = self.folders.iter().filter(|scope| path.starts_with(&scope.folder));
        let first = self.folders.first().filter(|_| path.is_relative());
        holding.max_by_key(|scope| &scope.folder).or(first).unwrap_or(&self.outside)
    }

    /// The projects of the workspace folders and of these open files, and all that is wrong with
    /// their settings.
    pub(crate) fn projects(&mut self, files: &[PathBuf]) -> (Vec<Settings>, Vec<String>) {
        let mut problems = Vec::new();
        for scope in self.folders.iter_mut().chain([&mut self.outside]) {
            let layers =
                [&self.initial, if scope.answer.is_object() { &scope.answer } else { &self.sent }];
            scope.preferences = Arc::new(Preferences::read(&layers, &scope.folder, &mut problems));
        }
        let roots: Vec<PathBuf> = self.folders.iter().map(|scope| scope.folder.clone()).collect();
        let mut starts = roots.clone();
        starts.extend(
            files
                .iter()
                .filter(|file| file.is_absolute())
                .filter_map(|file| Some(file.parent()?.to_owned())),
        );
        if starts.is_empty() {
            starts.push(self.outside.folder.clone());
        }
        let mut projects: Vec<Settings> = Vec::new();
        for start in starts {
            if !self.discovered.contains_key(&start) {
                self.discovered.insert(start.clone(), self.discover(&start));
            }
            let (settings, mistakes) = &self.discovered[&start];
            problems.extend(mistakes.iter().cloned());
            // A plain folder inside a workspace folder is no project of its own.
            let is_plain = settings.file.is_none()
                && !["pyproject.toml", ".git"].iter().any(|mark| settings.root.join(mark).exists());
            let is_covered = is_plain
                && !roots.contains(&start)
                && roots.iter().any(|root| start.starts_with(root));
            if !is_covered && projects.iter().all(|project| project.root != settings.root) {
                projects.push(settings.clone());
            }
        }
        (projects, problems)
    }

    /// With settings that are wrong, checking goes on with those that are left.
    fn discover(&self, start: &Path) -> (Settings, Vec<String>) {
        let preferences = self.preferences(start);
        let mut variables = Variables::of_process();
        variables.virtual_env = preferences.default_python.clone().or(variables.virtual_env);
        let options = overlay(&self.flags, &preferences.options);
        // The folder of an unsaved buffer may not exist, and would then be taken for a file.
        let inside = start.join("buffer.py");
        let error = match Settings::discover_with(&inside, &options, &variables) {
            Ok(settings) => {
                let mistake = settings.check_codes(&Code::names()).err();
                return (settings, mistake.iter().map(ToString::to_string).collect());
            }
            Err(error) => error,
        };
        let without_folders =
            Options { search_paths: Vec::new(), stubs: Vec::new(), exclude: Vec::new(), ..options };
        let without_paths = Options { python: None, ..without_folders.clone() };
        let fewer = [&without_folders, &without_paths].into_iter();
        let settings =
            fewer.flat_map(|options| Settings::discover_with(&inside, options, &variables)).next();
        let without_file = || {
            let root = error.file.as_deref().and_then(Path::parent).unwrap_or(start).to_owned();
            let named = without_folders
                .python
                .as_deref()
                .and_then(|python| Environment::at(python, &variables));
            let environment = named.or_else(|| Environment::discover(&root, &variables));
            let Options { strict, severity, .. } = without_paths.clone();
            Settings {
                root,
                environment,
                strict: strict == Some(true),
                severity,
                ..Settings::default()
            }
        };
        (settings.unwrap_or_else(without_file), vec![error.to_string()])
    }
}

fn overlay(over: &Options, under: &Options) -> Options {
    let (over, under) = (over.clone(), under.clone());
    Options {
        python: over.python.or(under.python),
        search_paths: [over.search_paths, under.search_paths].concat(),
        stubs: [over.stubs, under.stubs].concat(),
        strict: over.strict.or(under.strict),
        exclude: [under.exclude, over.exclude].concat(),
        runs: [under.runs, over.runs].concat(),
        severity: under.severity.into_iter().chain(over.severity).collect(),
    }
}
