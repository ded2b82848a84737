//! The folders in which top-level modules are looked for: Tenon's picture of `sys.path`.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Found, is_init, search};
use crate::folder::Folder;
use crate::hir::effects::visit;
use crate::hir::{BodyKey, Expr, Name, Stmt};
use crate::paths::{enclosing_site_packages, real_path};
use crate::project::Project;
use crate::{Db, File, lowered};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Roots {
    /// The project's root, its `src` and the search paths.
    pub local: Vec<Folder>,
    /// Each site-packages, followed by what its `.pth` files add.
    pub installed: Vec<Folder>,
    /// Modules that setuptools installed as editable: the folder that each is in, and its name
    /// there.
    pub editable: FxHashMap<Name, (Folder, Name)>,
}

/// The folder above the file's top package, or its own folder. An untitled buffer has none.
pub(super) fn own_root(db: &dyn Db, file: File) -> Option<&Path> {
    let path = Some(file.path(db)).filter(|path| path.is_absolute())?;
    enclosing_site_packages(path).or_else(|| {
        path.ancestors().skip(1).find(|folder| !db.inputs().folder(db, folder).is_package(db))
    })
}

/// Whether a file is made to be run by its path: it is a notebook, or it has no relative import and
/// either its top level does more than define things or nothing imports it.
#[salsa::tracked(returns(copy))]
pub(super) fn is_script(db: &dyn Db, file: File) -> bool {
    let Some(body) = lowered(db, file).bodies.get(&BodyKey::default()) else { return false };
    let mut is_module = is_init(file.path(db));
    let mut works = file.notebook(db).is_some();
    visit(&body.block, &mut |stmt| match stmt {
        Stmt::ImportFrom { level, .. } => is_module |= *level > 0,
        Stmt::For { .. } | Stmt::While { .. } | Stmt::With { .. } => works = true,
        Stmt::Expr(expr) => works |= matches!(body[*expr], Expr::Call(..)),
        _ => {}
    });
    !is_module && (works || !is_mentioned_as_module(db, file))
}

/// Whether some file of the project could import this one through its package. The import graph
/// cannot be asked, since it rests on the answer.
fn is_mentioned_as_module(db: &dyn Db, file: File) -> bool {
    let Some(stem) = file.path(db).file_stem() else { return false };
    let stem = Name::from(&stem.to_string_lossy());
    let imports_it = |other: &File| {
        let mut found = false;
        for body in lowered(db, *other).bodies.values() {
            visit(&body.block, &mut |stmt| {
                let (module, names) = match stmt {
                    Stmt::Import(names) => (None, names),
                    Stmt::ImportFrom { module, names, .. } => (*module, names),
                    _ => return,
                };
                let mut dotted = names.iter().map(|alias| alias.name).chain(module);
                found |= dotted.any(|it| it.rsplit('.').next() == Some(stem.as_str()));
            });
        }
        found
    };
    let others = crate::project_files(db, file).iter();
    others
        .filter(|other| **other != file && crate::mentions_name(db, **other, stem))
        .any(imports_it)
}

/// The module that setuptools installed as editable under this dotted name, or the namespace
/// package above such a module.
pub(super) fn editable(db: &dyn Db, roots: &Roots, dotted: Name) -> Option<Found> {
    if let Some((folder, name)) = roots.editable.get(&dotted) {
        return Some(search(db, [*folder].into_iter(), name));
    }
    let is_inside = |module: &Name| {
        module.strip_prefix(dotted.as_str()).is_some_and(|rest| rest.starts_with('.'))
    };
    roots.editable.keys().any(is_inside).then_some(Found::Virtual)
}

#[salsa::tracked]
pub(super) fn project_roots(db: &dyn Db, project: Project) -> Roots {
    let settings = project.settings(db);
    let folder = |path: &Path| db.inputs().folder(db, path);
    let mut roots = Roots::default();
    if settings.root.is_absolute() {
        let root = folder(&settings.root);
        roots.local.push(root);
        roots.local.extend(root.subfolder(db, "src"));
    }
    roots.local.extend(settings.search_paths.iter().map(|path| folder(path)));
    for path in settings.environment.iter().flat_map(|environment| &environment.site_packages) {
        let site = folder(path);
        roots.installed.push(site);
        let text = |name: &str| site.file(db, name).map_or("", |file| file.text(db));
        for name in site.listing(db).keys() {
            if name.ends_with(".pth") {
                roots.installed.extend(
                    added_paths(text(name)).map(|added| folder(&real_path(&path.join(added)))),
                );
            } else if name.starts_with("__editable__") && name.ends_with("_finder.py") {
                for (module, place) in finder_mapping(text(name)) {
                    let place = real_path(Path::new(&place));
                    if let (Some(parent), Some(stem)) = (place.parent(), place.file_stem()) {
                        roots
                            .editable
                            .insert(module, (folder(parent), Name::from(&stem.to_string_lossy())));
                    }
                }
            }
        }
    }
    roots
}

/// The lines of a `.pth` file that are paths. Python runs the others; Tenon does not.
fn added_paths(text: &str) -> impl Iterator<Item = &str> {
    let is_path = |line: &&str| {
        !line.is_empty()
            && !["#", "import ", "import\t"].iter().any(|start| line.starts_with(start))
    };
    text.lines().map(str::trim_end).filter(is_path)
}

/// Reads the line `MAPPING = {'package': '/path/to/package'}` that setuptools generates.
fn finder_mapping(text: &str) -> Vec<(Name, String)> {
    let mut characters =
        text.lines().find(|line| line.starts_with("MAPPING")).unwrap_or_default().chars();
    let mut string = || {
        let quote = characters.find(|character| matches!(character, '\'' | '"'))?;
        let mut value = String::new();
        loop {
            match characters.next()? {
                '\\' => value.push(characters.next()?),
                character if character == quote => return Some(value),
                character => value.push(character),
            }
        }
    };
    std::iter::from_fn(|| Some((Name::from(&string()?), string()?))).collect()
}
