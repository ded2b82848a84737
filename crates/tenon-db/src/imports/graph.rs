//! Who imports whom, among a project's own files.

use rustc_hash::FxHashSet;

use super::{Module, is_init, resolve_import, submodule};
use crate::hir::effects::visit;
use crate::hir::{Expr, Name, Stmt};
use crate::survey::project_files;
use crate::{Db, File, is_first_party, lowered, mentions_name};

/// The user's files that this one imports anywhere, also inside functions, in order of path.
#[salsa::tracked(returns(deref))]
pub fn imported_files(db: &dyn Db, file: File) -> Vec<File> {
    let mut modules = Vec::new();
    each_import(db, file, |stmt| match stmt {
        // `import a.b` also gives access to all that `a` has.
        Stmt::Import(names) => {
            for name in names.iter().map(|alias| alias.name) {
                let packages = name.match_indices('.').map(|(end, _)| Name::from(&name[..end]));
                let dotted = packages.chain([name]);
                modules.extend(dotted.filter_map(|it| resolve_import(db, file, 0, Some(it))));
            }
        }
        Stmt::ImportFrom { level, module, names } => {
            if let Some(parent) = resolve_import(db, file, *level, *module) {
                modules.push(parent);
                modules.extend(names.iter().filter_map(|alias| submodule(db, parent, alias.name)));
            }
        }
        _ => {}
    });
    let own_file = |module| match module {
        Module::File(other) if other != file && is_first_party(db, other) => Some(other),
        _ => None,
    };
    let mut files: Vec<File> = modules.into_iter().filter_map(own_file).collect();
    files.sort_by_key(|file| file.path(db));
    files.dedup();
    files
}

/// Whether the file's code reads an attribute of this name, imports it from a module, or has it as
/// a whole string, as for a setting.
#[salsa::tracked(returns(copy))]
pub fn uses_member(db: &dyn Db, file: File, name: Name) -> bool {
    if !mentions_name(db, file, name) {
        return false;
    }
    let mut is_imported = false;
    each_import(db, file, |stmt| {
        if let Stmt::ImportFrom { names, .. } = stmt {
            is_imported |= names.iter().any(|alias| alias.name == name)
        }
    });
    let is_read = |expr: &Expr| match expr {
        Expr::Attribute(_, own) => *own == name,
        Expr::Str(text) => **text == *name.as_str(),
        _ => false,
    };
    is_imported || lowered(db, file).bodies.values().any(|body| body.exprs.iter().any(is_read))
}

/// Whether [`uses_member`] holds of one of the nearest files that this one imports, directly or
/// not.
#[salsa::tracked(returns(copy))]
pub fn imports_use_member(db: &dyn Db, file: File, name: Name) -> bool {
    const MOST_FILES: usize = 48;
    let (mut files, mut at) = (vec![file], 0);
    while at < files.len() && files.len() < MOST_FILES {
        let new = imported_files(db, files[at]).iter().filter(|it| !files.contains(it));
        files.extend(new.copied().collect::<Vec<_>>());
        at += 1;
    }
    files[1..].iter().any(|other| uses_member(db, *other, name))
}

/// The files of the project that import this one, in order of path. Only those that could are
/// parsed.
#[salsa::tracked(returns(deref))]
pub fn importers(db: &dyn Db, file: File) -> Vec<File> {
    let path = file.path(db);
    let package = path.parent().filter(|_| is_init(path));
    let Some(stem) = package.map_or(path.file_stem(), |folder| folder.file_name()) else {
        return Vec::new();
    };
    let stem = Name::from(&stem.to_string_lossy());
    // `from . import x` reaches a package without naming it.
    let could = |other: File| {
        let after_dot = |(at, _): (usize, &str)| other.text(db)[..at].trim_end().ends_with('.');
        (package.is_some_and(|folder| other.path(db).starts_with(folder))
            && other.text(db).match_indices("import").any(after_dot))
            || mentions_name(db, other, stem)
    };
    let imports = |other: &File| could(*other) && imported_files(db, *other).contains(&file);
    project_files(db, file).iter().copied().filter(imports).collect()
}

/// The files that import one of `files`, directly or through others, the nearest first. It works
/// only as far as it is drawn.
pub fn dependents<'db>(db: &'db dyn Db, files: &[File]) -> impl Iterator<Item = File> + use<'db> {
    let mut found = files.to_vec();
    let mut seen: FxHashSet<File> = files.iter().copied().collect();
    let (mut expanded, mut given) = (0, found.len());
    std::iter::from_fn(move || {
        while given == found.len() {
            let next = importers(db, *found.get(expanded)?);
            found.extend(next.iter().filter(|importer| seen.insert(**importer)));
            expanded += 1;
        }
        given += 1;
        Some(found[given - 1])
    })
}

/// The top-level modules that the file imports and that are nowhere to be found, sorted.
#[salsa::tracked(returns(deref))]
pub fn unresolved_imports(db: &dyn Db, file: File) -> Vec<Name> {
    let mut tops = Vec::new();
    each_import(db, file, |stmt| tops.extend(top_modules(stmt)));
    tops.sort_by_key(|top| top.as_str());
    tops.dedup();
    tops.retain(|&top| !top.is_empty() && !super::exists(db, file, top));
    tops
}

/// The first parts of the names that an absolute import asks for.
pub(super) fn top_modules(stmt: &Stmt) -> Vec<Name> {
    match stmt {
        Stmt::Import(names) => names.iter().map(|alias| alias.name.first_part()).collect(),
        Stmt::ImportFrom { level: 0, module: Some(module), .. } => vec![module.first_part()],
        _ => Vec::new(),
    }
}

fn each_import(db: &dyn Db, file: File, mut action: impl FnMut(&Stmt)) {
    for body in lowered(db, file).bodies.values() {
        visit(&body.block, &mut action);
    }
}
