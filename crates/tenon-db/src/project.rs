//! Which project a file belongs to, and so which settings hold for it.

use std::path::{Path, PathBuf};

use salsa::Durability;

use crate::paths::enclosing_site_packages;
use crate::{Db, File, FileKind, Name, Run, Scenarios, Settings};

#[salsa::input(debug)]
pub(crate) struct Project {
    pub(crate) settings: Settings,
}

#[salsa::input]
pub(crate) struct Workspace {
    #[returns(deref)]
    pub(crate) projects: Vec<Project>,
    /// Those of all projects: a stub's submodules cannot depend on who imports them.
    #[returns(deref)]
    pub(crate) user_stubs: Vec<PathBuf>,
    /// Stands in while there are no projects.
    #[returns(copy)]
    blank: Project,
}

impl Workspace {
    pub(crate) fn empty(db: &dyn Db) -> Workspace {
        let blank = Project::builder(Settings::default()).durability(Durability::HIGH).new(db);
        Workspace::builder(Vec::new(), Vec::new(), blank).durability(Durability::HIGH).new(db)
    }
}

/// The innermost project that holds the file, else the first that can import it, else the first of
/// all.
#[salsa::tracked(returns(copy))]
pub(crate) fn project_of(db: &dyn Db, file: File) -> Project {
    let workspace = db.inputs().workspace(db);
    let projects = workspace.projects(db);
    let path = file.path(db);
    let root = |project: &&Project| -> &Path { &project.settings(db).root };
    let holding = projects.iter().filter(|project| path.starts_with(root(project)));
    let importing = |project: &&Project| {
        let settings = project.settings(db);
        let installed =
            settings.environment.iter().flat_map(|environment| &environment.site_packages);
        settings
            .stubs
            .iter()
            .chain(&settings.search_paths)
            .chain(installed)
            .any(|folder| path.starts_with(folder))
    };
    let project =
        holding.max_by_key(root).or_else(|| projects.iter().find(importing)).or(projects.first());
    project.copied().unwrap_or_else(|| workspace.blank(db))
}

/// A query that reads this runs again on any change to the project's settings.
pub fn settings(db: &dyn Db, file: File) -> &Settings {
    project_of(db, file).settings(db)
}

#[salsa::tracked(returns(copy))]
pub fn is_strict(db: &dyn Db, file: File) -> bool {
    settings(db, file).strict
}

/// The ways in which the file is started. `None` stands for that with no arguments. There are none
/// under `strict`, whose proofs hold for every start.
#[salsa::tracked(returns(deref))]
pub fn runs_of(db: &dyn Db, file: File) -> Vec<Option<Run>> {
    let settings = settings(db, file);
    let runs = settings.runs.iter().filter(|run| run.script == file.path(db)).cloned().map(Some);
    match settings.scenarios {
        Scenarios::All if !settings.strict => [None].into_iter().chain(runs).collect(),
        Scenarios::OnlyRuns if !settings.strict => runs.collect(),
        _ => Vec::new(),
    }
}

/// Whether the file is the user's own code: neither a stub nor an installed package.
#[salsa::tracked(returns(copy))]
pub fn is_first_party(db: &dyn Db, file: File) -> bool {
    file.kind(db) == FileKind::Source && enclosing_site_packages(file.path(db)).is_none()
}

/// The version of a distribution that `file` can import, from the name of its `.dist-info` folder.
#[salsa::tracked(returns(as_deref))]
pub fn installed_version(db: &dyn Db, file: File, package: Name) -> Option<String> {
    let normal = |name: &str| name.to_ascii_lowercase().replace(['-', '.'], "_");
    let settings = settings(db, file);
    let installed = settings.environment.iter().flat_map(|environment| &environment.site_packages);
    let folders = settings.search_paths.iter().chain(installed);
    folders.flat_map(|path| db.inputs().folder(db, path).listing(db).keys()).find_map(|entry| {
        let (name, version) = entry.strip_suffix(".dist-info")?.rsplit_once('-')?;
        (normal(name) == normal(&package)).then(|| version.to_owned())
    })
}

/// Whether `other` is part of the same project as `file`, rather than a stub or a package that it
/// depends on.
pub fn is_in_project(db: &dyn Db, file: File, other: File) -> bool {
    let is_searched = || outer_paths(db, file).iter().any(|it| other.path(db).starts_with(it));
    let package = |file| crate::module_name(db, file).first_part();
    (is_first_party(db, other) && !is_searched())
        || (other.kind(db) == FileKind::Source && package(file) == package(other))
}

/// The search paths that are outside the file's project.
#[salsa::tracked(returns(deref))]
fn outer_paths(db: &dyn Db, file: File) -> Vec<PathBuf> {
    let settings = settings(db, file);
    settings.search_paths.iter().filter(|it| !it.starts_with(&settings.root)).cloned().collect()
}
