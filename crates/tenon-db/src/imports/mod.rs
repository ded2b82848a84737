//! From an import statement to a module.
//!
//! An absolute import looks in the user's stubs, the built-in stubs, what the file inserts in
//! `sys.path`, the file's own root, the project's root and its `src`, the search paths, the
//! environment, and what the file appends to `sys.path`, in that order.

mod graph;
mod roots;
mod standard_library;
mod stubs;
mod sys_path;

use std::path::Path;

use rustc_hash::FxHashSet;

pub use self::graph::{
    dependents, imported_files, importers, imports_use_member, unresolved_imports, uses_member,
};
use self::roots::{editable, is_script, own_root, project_roots};
pub use self::standard_library::is_standard_library;
use self::stubs::{Stub, stub, stub_roots};
use crate::folder::Folder;
use crate::hir::Name;
use crate::paths::enclosing_site_packages;
use crate::project::project_of;
use crate::{Db, File, FileKind, is_first_party};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Module {
    /// A plain module, or a package's `__init__.py`.
    File(File),
    Namespace(Namespace),
}

/// A package with no `__init__.py`. Equal ones are made only once.
#[salsa::input(debug)]
pub struct Namespace {
    /// Dotted. Empty for a folder that only a relative import reaches.
    #[returns(copy)]
    pub name: Name,
    #[returns(deref)]
    portions: Vec<Folder>,
}

impl Module {
    /// The dotted name.
    pub fn name(self, db: &dyn Db) -> Name {
        match self {
            Module::File(file) => module_name(db, file),
            Module::Namespace(namespace) => namespace.name(db),
        }
    }

    fn namespace(db: &dyn Db, name: Name, portions: Vec<Folder>) -> Module {
        Module::Namespace(db.inputs().namespace(db, name, portions))
    }
}

/// The module that `from` means by `level` dots and then `dotted`.
#[salsa::tracked(returns(copy))]
pub fn resolve_import(db: &dyn Db, from: File, level: u32, dotted: Option<Name>) -> Option<Module> {
    let mut parts = dotted.iter().flat_map(|dotted| dotted.as_str().split('.')).map(Name::from);
    let first = match (level, from.kind(db)) {
        (0, _) => top_level(db, from, parts.next()?)?,
        (_, FileKind::Source) => enclosing_package(db, from, level)?,
        // By name, not by folder: the package may be in another root of stubs, or be the real one.
        (_, FileKind::BuiltinStub | FileKind::UserStub) => {
            let mut package = module_name(db, from).as_str();
            for _ in u32::from(is_init(from.path(db)))..level {
                package = package.rsplit_once('.')?.0;
            }
            resolve_import(db, from, 0, Some(package.into()))?
        }
    };
    parts.try_fold(first, |parent, name| submodule(db, parent, name))
}

/// The module `name` inside the package `parent`.
#[salsa::tracked(returns(copy))]
pub fn submodule(db: &dyn Db, parent: Module, name: Name) -> Option<Module> {
    let parent_name = parent.name(db);
    let dotted = if parent_name.is_empty() {
        parent_name
    } else {
        Name::from(&format!("{parent_name}.{name}"))
    };
    let own_folder;
    let portions = match parent {
        Module::Namespace(namespace) => namespace.portions(db),
        Module::File(file) if file.kind(db) != FileKind::Source => return stub_module(db, &dotted),
        Module::File(file) if is_init(file.path(db)) => {
            own_folder = [db.inputs().folder(db, file.path(db).parent()?)];
            &own_folder
        }
        Module::File(_) => return None,
    };
    let stub = if stub(db, parent_name) == Some(Stub::Overlay) { stub(db, dotted) } else { None };
    overlaid(db, dotted, stub, || match search(db, portions.iter().copied(), &name) {
        Found::Portions(found) if found.is_empty() => {
            let projects = db.inputs().workspace(db).projects(db);
            let mut installed = projects.iter().map(|it| project_roots(db, *it));
            installed.find_map(|it| editable(db, it, dotted)).unwrap_or(Found::Portions(found))
        }
        found => found,
    })
}

/// The stub of a module, whatever is installed.
pub fn stub_module(db: &dyn Db, dotted: &str) -> Option<Module> {
    let dotted = Name::from(dotted);
    overlaid(db, dotted, stub(db, dotted), || Found::Portions(Vec::new()))
}

/// The one module in the same folder whose top level has a `def` or `class` of this name. Nothing
/// is parsed.
#[salsa::tracked(returns(copy))]
pub fn sibling_defining(db: &dyn Db, file: File, name: Name) -> Option<File> {
    let folder = db.inputs().folder(db, file.path(db).parent().filter(|path| path.is_absolute())?);
    let defines = |sibling: &File| defined_names(db, *sibling).contains(&name);
    let mut found = folder.sources(db).filter(|_| !name.is_empty()).filter(defines);
    found.next().filter(|_| found.next().is_none())
}

/// The names after a `def` or `class` that begins a line other than the first.
#[salsa::tracked]
fn defined_names(db: &dyn Db, file: File) -> FxHashSet<Name> {
    let text = file.text(db);
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    let name = |end: usize| {
        let line = &text[end + 1..];
        let rest = line.strip_prefix("def ").or_else(|| line.strip_prefix("class "))?;
        Some(Name::from(&rest[..rest.find(['(', ':', '[', '\n'])?]))
    };
    ends.filter_map(name).collect()
}

/// The dotted name of the file as a module.
#[salsa::tracked(returns(copy))]
pub fn module_name(db: &dyn Db, file: File) -> Name {
    let path = file.path(db);
    let root = match file.kind(db) {
        FileKind::Source => own_root(db, file),
        _ => stub_roots(db)
            .iter()
            .map(|root| root.path(db))
            .filter(|root| path.starts_with(root))
            .max(),
    };
    let module = if is_init(path) { path.with_file_name("") } else { path.with_extension("") };
    dotted_name(root.and_then(|root| module.strip_prefix(root).ok()).unwrap_or(&module))
}

fn dotted_name(relative: &Path) -> Name {
    Name::from(&relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("."))
}

fn is_init(path: &Path) -> bool {
    path.ends_with("__init__.py")
}

fn top_level(db: &dyn Db, from: File, name: Name) -> Option<Module> {
    if from.kind(db) == FileKind::BuiltinStub {
        return stub_module(db, &name);
    }
    overlaid(db, name, stub(db, name), || find(db, from, name))
}

/// Whether the interpreter would find a top-level module, be it one that Tenon cannot read.
fn exists(db: &dyn Db, from: File, name: Name) -> bool {
    is_standard_library(&name)
        || name.as_str() == "__main__"
        || stub(db, name).is_some()
        || !matches!(find(db, from, name), Found::Portions(portions) if portions.is_empty())
}

fn find(db: &dyn Db, from: File, name: Name) -> Found {
    let roots = project_roots(db, project_of(db, from));
    let folder = |path| db.inputs().folder(db, path);
    let own = own_root(db, from).filter(|_| from.kind(db) == FileKind::Source).map(folder);
    let added = sys_path::additions(db, from);
    let inserted = added.front.iter().filter(|it| !it.too_late_for.contains(&name));
    let local = own.into_iter().chain(roots.local.iter().copied());
    if is_standard_library(&name) {
        // The standard library comes before installed packages, and before any namespace package.
        let local = local.filter(|root| enclosing_site_packages(root.path(db)).is_none());
        return match search(db, local, &name) {
            Found::Portions(_) => Found::Unreadable,
            found => found,
        };
    }
    // `python pkg/train.py` finds `pkg/config.py` as `config`, though `pkg` is a package. A module
    // that such a script imports finds it too, so there it is the last resort.
    let beside = (from.path(db).parent())
        .filter(|path| path.is_absolute() && is_first_party(db, from))
        .map(folder)
        .filter(|beside| Some(*beside) != own)
        .filter(|beside| matches!(search(db, [*beside].into_iter(), &name), Found::File(_)))
        .filter(|_| from.path(db).file_stem().is_none_or(|stem| stem != name.as_str()));
    let folders = (inserted.map(|addition| addition.folder))
        .chain(beside.filter(|_| is_script(db, from)))
        .chain(local)
        .chain(roots.installed.iter().copied())
        .chain(added.back.iter().copied());
    match search(db, folders, &name) {
        Found::Portions(portions) => editable(db, roots, name).unwrap_or_else(|| {
            if portions.is_empty() {
                search(db, beside.into_iter(), &name)
            } else {
                Found::Portions(portions)
            }
        }),
        found => found,
    }
}

/// The package `level` folders above a source file.
fn enclosing_package(db: &dyn Db, from: File, level: u32) -> Option<Module> {
    let path = from.path(db).ancestors().nth(level as usize).filter(|path| path.is_absolute())?;
    let folder = db.inputs().folder(db, path);
    if let Some(init) = folder.file(db, "__init__.py") {
        return Some(Module::File(init));
    }
    let name = enclosing_site_packages(path)
        .and_then(|root| path.strip_prefix(root).ok())
        .map(dotted_name);
    Some(Module::namespace(db, name.unwrap_or_default(), vec![folder]))
}

enum Found {
    File(File),
    /// A module whose source Tenon does not have.
    Unreadable,
    /// The parts of a namespace package; none if there is no such module.
    Portions(Vec<Folder>),
    /// A namespace package that only holds packages installed as editable.
    Virtual,
}

/// Looks for one undotted name as Python's path finder does.
fn search(db: &dyn Db, folders: impl Iterator<Item = Folder>, name: &str) -> Found {
    let mut portions = Vec::new();
    for folder in folders {
        let package = folder.subfolder(db, name);
        let init = package.and_then(|package| package.file(db, "__init__.py"));
        if let Some(file) = init.or_else(|| folder.file(db, &format!("{name}.py"))) {
            return Found::File(file);
        }
        if folder.has_extension_module(db, name) {
            return Found::Unreadable;
        }
        portions.extend(package.filter(|package| !portions.contains(package)));
    }
    Found::Portions(portions)
}

/// The module's stub if it has one, else the real module.
fn overlaid(
    db: &dyn Db,
    dotted: Name,
    stub: Option<Stub>,
    real: impl FnOnce() -> Found,
) -> Option<Module> {
    if let Some(Stub::File(file)) = stub {
        return Some(Module::File(file));
    }
    match real() {
        Found::File(file) => Some(Module::File(file)),
        Found::Portions(portions) if !portions.is_empty() => {
            Some(Module::namespace(db, dotted, portions))
        }
        Found::Virtual => Some(Module::namespace(db, dotted, Vec::new())),
        Found::Portions(_) | Found::Unreadable => {
            stub.map(|_| Module::namespace(db, dotted, Vec::new()))
        }
    }
}
