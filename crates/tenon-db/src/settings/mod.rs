//! A project's settings: what its settings file says, overridden by flags or by the editor.

mod options;
mod runs;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use self::options::{Document, unknown};
pub use self::options::{Level, Options, nearest};
pub use self::runs::{Run, Scenarios};
use crate::environment::{Environment, PythonVersion, Variables};
use crate::paths::real_path;

/// Settings ready for use: every path is real, and the environment has been found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub root: PathBuf,
    /// Whether no settings, `pyproject.toml` or `.git` mark the root.
    pub has_guessed_root: bool,
    /// The `tenon.toml` or `pyproject.toml` that the settings come from.
    pub file: Option<PathBuf>,
    pub environment: Option<Environment>,
    pub search_paths: Vec<PathBuf>,
    pub stubs: Vec<PathBuf>,
    pub strict: bool,
    pub exclude: Exclusions,
    pub runs: Vec<Run>,
    pub scenarios: Scenarios,
    /// By diagnostic code.
    pub severity: BTreeMap<String, Level>,
    /// The oldest version that `requires-python` allows.
    pub requires_python: Option<PythonVersion>,
    /// The Hugging Face cache.
    pub hub_cache: Option<PathBuf>,
}

/// A mistake in the settings, with the file and line where it is in one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingsError {
    pub file: Option<PathBuf>,
    pub line: Option<u32>,
    pub message: String,
}

impl Settings {
    /// The settings for a file or folder. Relative paths in `overrides` start at the current
    /// folder.
    pub fn discover(path: &Path, overrides: &Options) -> Result<Settings, SettingsError> {
        Settings::discover_with(path, overrides, &Variables::of_process())
    }

    pub fn discover_with(
        path: &Path,
        overrides: &Options,
        variables: &Variables,
    ) -> Result<Settings, SettingsError> {
        let path = real_path(path);
        let start = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
        let Found { root, file, options, requires_python } = Found::above(start)?;
        let flags = Origin { file: None, base: Path::new(""), variables };
        let written = Origin { file: file.as_deref(), base: &root, variables };
        let environment = match (&overrides.python, &options.python) {
            (Some(python), _) => Some(flags.environment(python)?),
            (None, Some(python)) => Some(written.environment(python)?),
            (None, None) => Environment::discover(&root, variables),
        };
        let mut settings = Settings {
            environment,
            strict: overrides.strict.or(options.strict).unwrap_or(false),
            severity: options
                .severity
                .iter()
                .chain(&overrides.severity)
                .map(|(code, level)| (code.clone(), *level))
                .collect(),
            requires_python,
            hub_cache: variables.hub_cache.as_deref().map(real_path),
            ..Settings::default()
        };
        for (origin, options) in [(&flags, overrides), (&written, &options)] {
            settings.search_paths.extend(origin.folders("search path", &options.search_paths)?);
            settings.stubs.extend(origin.folders("stubs folder", &options.stubs)?);
        }
        for (origin, options) in [(&written, &options), (&flags, overrides)] {
            for line in &options.runs {
                let fail = |cause| origin.error(format!("in `runs`: `{line}` {cause}"));
                settings.runs.push(Run::parse(line, &root).map_err(fail)?);
            }
        }
        let python_path = variables.python_path.iter().filter(|folder| folder.is_dir());
        settings.search_paths.extend(python_path.map(|folder| real_path(folder)));
        let mut matcher = GitignoreBuilder::new(&root);
        for (origin, options) in [(&written, &options), (&flags, overrides)] {
            for pattern in &options.exclude {
                matcher
                    .add_line(None, pattern)
                    .map_err(|error| origin.error(format!("in `exclude`: {error}")))?;
                settings.exclude.patterns.push(pattern.clone());
            }
        }
        settings.exclude.matcher =
            Some(matcher.build().map_err(|error| written.error(format!("in `exclude`: {error}")))?);
        let has_guessed_root = file.is_none() && !is_marked(&root);
        Ok(Settings { root, has_guessed_root, file, ..settings })
    }

    /// The oldest Python that code written for this project must run on.
    pub fn target_version(&self) -> PythonVersion {
        let installed = self.environment.as_ref().and_then(|environment| environment.version);
        self.requires_python.or(installed).unwrap_or(PythonVersion::OLDEST)
    }

    /// The folder that holds all of the project. A root that nothing marks may be one folder of a
    /// download, with the data beside it.
    pub fn extent(&self) -> &Path {
        self.root.parent().filter(|_| self.has_guessed_root).unwrap_or(&self.root)
    }

    /// Whether `exclude` names this real path, or a folder of the project that holds it.
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        match (&self.exclude.matcher, path.strip_prefix(&self.root)) {
            (Some(matcher), Ok(relative))
                if relative.is_relative() && !relative.as_os_str().is_empty() =>
            {
                matcher.matched_path_or_any_parents(relative, is_folder).is_ignore()
            }
            _ => false,
        }
    }

    /// Fails if the `severity` table has a code that is not among `known`.
    pub fn check_codes(&self, known: &[&str]) -> Result<(), SettingsError> {
        match self.severity.keys().find(|code| !known.contains(&code.as_str())) {
            None => Ok(()),
            Some(code) => Err(SettingsError {
                file: self.file.clone(),
                line: None,
                message: unknown("diagnostic code", code, known),
            }),
        }
    }
}

/// Patterns in the syntax of `.gitignore`, relative to the project's root.
#[derive(Clone, Debug, Default)]
pub struct Exclusions {
    pub patterns: Vec<String>,
    matcher: Option<Gitignore>,
}

impl PartialEq for Exclusions {
    fn eq(&self, other: &Exclusions) -> bool {
        self.patterns == other.patterns
    }
}

impl Eq for Exclusions {}

fn is_marked(folder: &Path) -> bool {
    ["pyproject.toml", ".git"].iter().any(|name| folder.join(name).exists())
}

/// What the folders above a path say about its project.
struct Found {
    root: PathBuf,
    file: Option<PathBuf>,
    options: Options,
    requires_python: Option<PythonVersion>,
}

impl Found {
    fn above(start: &Path) -> Result<Found, SettingsError> {
        let mut requires_python = None;
        for folder in start.ancestors() {
            let pyproject = Document::read(folder.join("pyproject.toml"))?;
            requires_python = requires_python.or_else(|| pyproject.as_ref()?.requires_python());
            for document in
                [Document::read(folder.join("tenon.toml"))?, pyproject].into_iter().flatten()
            {
                if let Some(options) = document.options()? {
                    return Ok(Found {
                        root: folder.to_owned(),
                        file: Some(document.path),
                        options,
                        requires_python,
                    });
                }
            }
        }
        // A package is never the root: its modules would hide installed ones of the same name.
        let marked = start.ancestors().find(|folder| is_marked(folder));
        let root = marked
            .or_else(|| start.ancestors().find(|folder| !folder.join("__init__.py").exists()));
        Ok(Found {
            root: root.unwrap_or(start).to_owned(),
            file: None,
            options: Options::default(),
            requires_python,
        })
    }
}

/// Where some options were written, which gives their paths a meaning and their errors a place.
struct Origin<'a> {
    file: Option<&'a Path>,
    base: &'a Path,
    variables: &'a Variables,
}

impl Origin<'_> {
    fn error(&self, message: String) -> SettingsError {
        SettingsError { file: self.file.map(Path::to_owned), line: None, message }
    }

    fn locate(&self, path: &Path) -> PathBuf {
        match (path.strip_prefix("~"), &self.variables.home) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.base.join(path),
        }
    }

    fn folders(&self, role: &str, paths: &[PathBuf]) -> Result<Vec<PathBuf>, SettingsError> {
        let check = |path: &PathBuf| match real_path(&self.locate(path)) {
            folder if folder.is_dir() => Ok(folder),
            other if other.exists() => {
                Err(self.error(format!("the {role} `{}` is not a folder", path.display())))
            }
            _ => Err(self.error(format!("the {role} `{}` does not exist", path.display()))),
        };
        paths.iter().map(check).collect()
    }

    fn environment(&self, python: &Path) -> Result<Environment, SettingsError> {
        let base = real_path(&self.base.join("."));
        let on_path =
            || self.variables.programs(python, &base).next().filter(|_| python.iter().count() == 1);
        let named = Some(self.locate(python)).filter(|place| place.exists());
        let Some(place) =
            named.and_then(|place| self.variables.behind_shim(place, &base)).or_else(on_path)
        else {
            return Err(
                self.error(format!("the Python environment `{}` does not exist", python.display()))
            );
        };
        Environment::at(&place, self.variables).ok_or_else(|| {
            let place = place.display();
            self.error(format!(
                "found no site-packages for `{place}`; name a Python environment's folder or its interpreter"
            ))
        })
    }
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: {}", file.display(), self.message),
            (Some(file), None) => write!(f, "{}: {}", file.display(), self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for SettingsError {}
