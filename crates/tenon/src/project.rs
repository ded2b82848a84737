//! From the flags and paths on the command line to a database and the files to work on.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::{Args, ValueHint};
use tenon_db::{Database, Options, Run, Scenarios, Settings, real_path};
use tenon_ide::{Code, sources};

use crate::failure::{Failure, Outcome};
use crate::terminal::warn;

/// The flags that override settings.
#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingFlags {
    /// The interpreter, or the folder, of the environment whose packages are imported
    #[arg(long, value_name = "ENV", value_hint = ValueHint::AnyPath)]
    python: Option<PathBuf>,
    /// Look for imports here before the environment (repeatable)
    #[arg(long = "search-path", value_name = "DIR", value_hint = ValueHint::DirPath)]
    search_paths: Vec<PathBuf>,
    /// Read shape rules of your own from here (repeatable)
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    stubs: Vec<PathBuf>,
    /// Also show the checks on indexing, division and `assert`, and read a bare `int` as any
    /// integer
    #[arg(long)]
    strict: bool,
}

impl SettingFlags {
    pub fn options(self) -> Options {
        let SettingFlags { python, search_paths, stubs, strict } = self;
        Options {
            python,
            search_paths,
            stubs,
            strict: strict.then_some(true),
            ..Options::default()
        }
    }
}

/// The flags of the commands that take folders.
#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct ExclusionFlags {
    /// Leave out what this `.gitignore` pattern matches (repeatable)
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Leave out an excluded file even if it is named
    #[arg(long)]
    force_exclude: bool,
}

/// The scenario that the command line asks for.
#[derive(Args)]
#[command(next_help_heading = None)]
pub struct ScriptFlags {
    /// The script's own arguments
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

impl ScriptFlags {
    /// With no path before it, `--` only marks what follows as paths.
    pub fn split(self, named: Vec<PathBuf>) -> Outcome<(Vec<PathBuf>, Start)> {
        match named.as_slice() {
            _ if self.arguments.is_empty() => Ok((named, Start::Usual)),
            [] => Ok((self.arguments.into_iter().map(PathBuf::from).collect(), Start::Usual)),
            [script] if !is_folder(script)? => {
                let arguments = self.arguments.iter().map(|it| it.to_string_lossy().into_owned());
                let (script, folder) = (real_path(script), real_path(Path::new(".")));
                Ok((named, Start::Only(Run { script, arguments: arguments.collect(), folder })))
            }
            _ => Err(Failure(
                "the arguments after `--` are for one script; name one file before them".into(),
            )),
        }
    }
}

/// How the scripts are taken to be started.
pub enum Start {
    /// With their default arguments, and as the settings say.
    Usual,
    Only(Run),
    /// In any way: for results that are written into the program.
    Unknown,
}

pub struct Project {
    /// Never dropped: the process ends sooner than the tables are freed.
    pub db: ManuallyDrop<Database>,
    /// Real, distinct and in order.
    pub paths: Vec<PathBuf>,
}

impl Project {
    /// The named files, and the sources in the named folders.
    pub fn open(
        named: &[PathBuf],
        flags: SettingFlags,
        exclusions: Option<ExclusionFlags>,
        start: Start,
    ) -> Outcome<Project> {
        let force_exclude = exclusions.as_ref().is_some_and(|flags| flags.force_exclude);
        let options = Options {
            exclude: exclusions.map(|flags| flags.exclude).unwrap_or_default(),
            ..flags.options()
        };
        let mut projects = Projects { options, found: Vec::new(), visited: BTreeSet::new() };
        let mut paths = BTreeSet::new();
        for path in named {
            let is_folder = is_folder(path)?;
            let path = real_path(path);
            let settings = projects.discover(if is_folder {
                &path
            } else {
                path.parent().unwrap_or(&path)
            })?;
            if is_folder {
                for source in sources(&path, &settings) {
                    match source {
                        Ok(source) if projects.excludes_nested(&path, &source)? => {}
                        Ok(source) if source.is_symlink() => drop(paths.insert(real_path(&source))),
                        Ok(source) => drop(paths.insert(source)),
                        Err(cause) => warn(&cause),
                    }
                }
            } else if !(force_exclude && settings.excludes(&path, false)) {
                paths.insert(path);
            }
        }
        if paths.is_empty() && !force_exclude {
            warn("found no Python file or notebook");
        }
        for settings in &mut projects.found {
            match &start {
                Start::Usual => {}
                Start::Only(run) => {
                    if settings.strict {
                        warn("`strict` proves things of every run, so the arguments are not used");
                    }
                    (settings.scenarios, settings.runs) = (Scenarios::OnlyRuns, vec![run.clone()]);
                }
                Start::Unknown => settings.scenarios = Scenarios::None,
            }
        }
        let mut db = Database::new();
        db.set_projects(projects.found);
        Ok(Project { db: ManuallyDrop::new(db), paths: paths.into_iter().collect() })
    }
}

fn is_folder(path: &Path) -> Outcome<bool> {
    fs::metadata(path).map(|metadata| metadata.is_dir()).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Failure(format!("`{}` does not exist", path.display())),
        _ => Failure(format!("cannot open `{}`: {error}", path.display())),
    })
}

struct Projects {
    options: Options,
    found: Vec<Settings>,
    /// The folders that were looked at for settings of their own.
    visited: BTreeSet<PathBuf>,
}

impl Projects {
    fn discover(&mut self, folder: &Path) -> Outcome<Settings> {
        let settings = Settings::discover(folder, &self.options)?;
        settings.check_codes(&Code::names())?;
        if self.found.iter().all(|known| known.root != settings.root) {
            self.found.push(settings.clone());
        }
        Ok(settings)
    }

    /// Finds the projects between a named folder and a source in it, and asks whether one leaves
    /// the source out.
    fn excludes_nested(&mut self, named: &Path, source: &Path) -> Outcome<bool> {
        for folder in source.ancestors().skip(1).take_while(|folder| *folder != named) {
            let has_settings =
                || ["tenon.toml", "pyproject.toml"].iter().any(|name| folder.join(name).is_file());
            if self.visited.insert(folder.to_owned()) && has_settings() {
                self.discover(folder)?;
            }
        }
        let mut nested = self
            .found
            .iter()
            .filter(|project| project.root != named && project.root.starts_with(named));
        Ok(nested.any(|project| project.excludes(source, false)))
    }
}
