//! Import statements: what they bind, and resolving that once it is needed.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tenon_db::{BodyId, Db, File, FileKind, Module};
use tenon_domain::value::{Import, Reason, Value};
use tenon_hir::{Alias, Name, Stmt, effects};

use crate::Machine;

pub(crate) struct Imports {
    /// By the importing file, the number of dots and the dotted name.
    modules: FxHashMap<(File, u32, Option<Name>), Option<Module>>,
    /// The imports being resolved. One may lead back to itself, as `from . import x` does in a
    /// package's `__init__`.
    forcing: Vec<Rc<Import>>,
}

impl Default for Imports {
    /// With room for what a small model needs.
    fn default() -> Imports {
        let modules = FxHashMap::with_capacity_and_hasher(100, FxBuildHasher);
        Imports { modules, forcing: Vec::new() }
    }
}

/// What a statement binds if it is an import, with nothing resolved yet.
pub(super) fn bound_imports(
    from: File,
    stmt: &Stmt,
) -> Option<impl Iterator<Item = (Name, Import)>> {
    let star = name!("*");
    let names = aliases(stmt)?.iter().filter(move |alias| alias.name != star);
    Some(names.map(move |alias| bound_by_alias(from, stmt, alias)))
}

/// The same for one name. A package's `__init__` may import hundreds in one statement.
pub(super) fn bound_import(from: File, stmt: &Stmt, name: Name) -> Option<Value> {
    let is_dotted = matches!(stmt, Stmt::Import(_));
    let may_bind = |it: &&Alias| it.rename.map_or(it.name == name || is_dotted, |own| own == name);
    let candidates = aliases(stmt)?.iter().rev().filter(may_bind);
    let found = candidates.map(|it| bound_by_alias(from, stmt, it)).find(|(own, _)| *own == name);
    Some(found.map_or(Value::Absent, |(_, import)| Value::Import(Rc::new(import))))
}

fn aliases(stmt: &Stmt) -> Option<&[Alias]> {
    if let Stmt::Import(names) | Stmt::ImportFrom { names, .. } = stmt { Some(names) } else { None }
}

fn bound_by_alias(from: File, stmt: &Stmt, alias: &Alias) -> (Name, Import) {
    let whole = |module| Import { from, level: 0, module: Some(module), name: None };
    match (stmt, alias.rename) {
        (&Stmt::ImportFrom { level, module, .. }, rename) => {
            (rename.unwrap_or(alias.name), Import { from, level, module, name: Some(alias.name) })
        }
        (_, Some(rename)) => (rename, whole(alias.name)),
        (_, None) => (alias.name.first_part(), whole(alias.name.first_part())),
    }
}

/// Each name that an absolute import of the top level binds, after its package. A star import binds
/// `*`.
fn absolute_imports(db: &dyn Db, file: File) -> Vec<(Name, Name)> {
    let mut imports = Vec::new();
    let Some(body) = tenon_db::body(db, BodyId { file, key: name!("") }) else { return imports };
    effects::visit(&body.block, &mut |stmt| match stmt {
        Stmt::ImportFrom { level: 0, module: Some(module), names }
            if names.iter().any(|alias| alias.name == name!("*")) =>
        {
            imports.push((module.first_part(), name!("*")))
        }
        _ => {
            let absolute = bound_imports(file, stmt).into_iter().flatten();
            let absolute = absolute.filter(|(_, import)| import.level == 0);
            imports.extend(absolute.filter_map(|(name, it)| Some((it.module?.first_part(), name))));
        }
    });
    imports
}

/// The packages that a file's top level imports from, but for the standard library's, each once.
#[salsa::tracked(returns(deref))]
pub(super) fn imported_packages(db: &dyn Db, file: File) -> Vec<Name> {
    let mut seen = FxHashSet::default();
    let packages = absolute_imports(db, file).into_iter().map(|(package, _)| package);
    packages.filter(|it| seen.insert(*it) && !tenon_db::is_standard_library(it)).collect()
}

/// The names that a file's top level imports from a package.
#[salsa::tracked(returns(deref))]
pub(super) fn names_from(db: &dyn Db, file: File, package: Name) -> Vec<Name> {
    let imports = absolute_imports(db, file).into_iter();
    imports.filter(|(own, _)| *own == package).map(|(_, name)| name).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StarSource {
    /// Of the statement in its body.
    pub position: u32,
    pub file: File,
    /// Whether the file's `__all__` is plainly seen to have the name.
    pub is_listed: bool,
}

/// Those of a body's star imports that could give a name, the last first. Each leads past the
/// modules that only pass the name on.
#[salsa::tracked(returns(deref))]
pub(super) fn star_sources(db: &dyn Db, id: BodyId, name: Name) -> Vec<StarSource> {
    let mut sources = direct_sources(db, id, name).to_vec();
    for source in &mut sources {
        let mut seen = FxHashSet::default();
        while seen.insert(source.file)
            && let Some(next) = relayed_from(db, source.file, name)
        {
            (source.file, source.is_listed) = (next.file, next.is_listed);
        }
    }
    sources
}

/// The one star import from which a module may have a name, if it does nothing with it.
#[salsa::tracked(returns(copy))]
fn relayed_from(db: &dyn Db, file: File, name: Name) -> Option<StarSource> {
    let id = BodyId { file, key: name!("") };
    let body = tenon_db::body(db, id).filter(|_| file.kind(db) == FileKind::Source)?;
    let index = body.index.as_ref().filter(|index| !index.stars.is_empty())?;
    let is_touched = |name| {
        index.binders.contains_key(&name)
            || index.mutators.contains_key(&name)
            || index.rebound_by_functions.contains(&name)
            || index.mutated_by_functions.contains(&name)
    };
    let is_relayed = !name.starts_with('_') && !is_touched(name) && !is_touched(name!("__all__"));
    if is_relayed && let [only] = direct_sources(db, id, name) { Some(*only) } else { None }
}

/// A large package has hundreds of star imports.
#[salsa::tracked(returns(deref))]
fn direct_sources(db: &dyn Db, id: BodyId, name: Name) -> Vec<StarSource> {
    let mut sources = Vec::new();
    let Some(body) = tenon_db::body(db, id) else { return sources };
    for &position in body.index.iter().flat_map(|index| &index.stars) {
        effects::visit(std::slice::from_ref(&body.block[position as usize]), &mut |stmt| {
            if let Stmt::ImportFrom { level, module, names } = stmt
                && names.iter().any(|alias| alias.name == name!("*"))
                && let Some(Module::File(file)) =
                    tenon_db::resolve_import(db, id.file, *level, *module)
                && tenon_db::may_export(db, file, name)
            {
                sources.push(StarSource {
                    position,
                    file,
                    is_listed: tenon_db::lists_exports(db, file),
                });
            }
        });
    }
    sources.reverse();
    sources
}

impl Machine<'_> {
    /// Whether a script imports a name that the functions of one of the project's modules assign.
    /// It gets the value of the moment.
    pub(super) fn is_rebound_later(&mut self, value: &Value) -> bool {
        let Value::Import(import) = value else { return false };
        let Some(name) = import.name.filter(|_| self.policy.runs_top_level && !self.is_importing())
        else {
            return false;
        };
        let Some(Module::File(file)) =
            tenon_db::resolve_import(self.db, import.from, import.level, import.module)
        else {
            return false;
        };
        let top = tenon_db::is_in_project(self.db, self.policy.file, file)
            .then(|| tenon_db::body(self.db, BodyId { file, key: name!("") }));
        top.flatten().is_some_and(|body| {
            body.index.as_ref().is_some_and(|index| index.rebound_by_functions.contains(&name))
        })
    }

    /// Resolves the imports that a value stands for.
    pub(crate) fn force(&mut self, value: Value) -> Value {
        let import = match &value {
            Value::Import(import) => import,
            Value::Choice(choice) if value.any_leaf(&|leaf| matches!(leaf, Value::Import(_))) => {
                let (then, otherwise) =
                    (self.force(choice.then.clone()), self.force(choice.otherwise.clone()));
                return if then.same(&otherwise) {
                    then
                } else {
                    Value::choice(choice.guard.clone(), then, otherwise)
                };
            }
            _ => return value,
        };
        let module = *(self.imports.modules.entry((import.from, import.level, import.module)))
            .or_insert_with(|| {
                tenon_db::resolve_import(self.db, import.from, import.level, import.module)
            });
        let found = match (module, import.name) {
            (Some(module), None) => Value::Module(module),
            (Some(module), Some(name)) if self.imports.forcing.contains(import) => {
                tenon_db::submodule(self.db, module, name).map_or(Value::Absent, Value::Module)
            }
            (Some(module), Some(name)) => self.module_attribute(module, name),
            (None, _) => Value::Absent,
        };
        if !matches!(found, Value::Absent) {
            self.imports.forcing.push(import.clone());
            let found = self.force(found);
            self.imports.forcing.pop();
            return found;
        }
        if let (Some(name), true) = (import.name, import.module == Some(name!("tenon"))) {
            self.fault_in_stub(
                import.from,
                |source| source.find(name.as_str()),
                format!("there is no intrinsic `{name}`"),
            );
        }
        let top = import.module.filter(|_| import.level == 0).map(Name::first_part);
        let known = top.is_some_and(|top| {
            tenon_db::is_standard_library(&top) || tenon_db::stub_module(self.db, &top).is_some()
        });
        self.lost(if known { Reason::NoRule } else { Reason::Import })
    }
}
