//! The folders that a file adds to `sys.path`, as far as they follow from its own place.
//!
//! ```python
//! ROOT = Path(__file__).resolve().parents[1]
//! sys.path.insert(0, str(ROOT / "lib"))
//! ```
//!
//! The evaluator needs imports to be resolved, so it cannot be asked. This reads the few forms in
//! which people write such paths.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::graph::top_modules;
use crate::folder::Folder;
use crate::hir::effects::visit;
use crate::hir::{
    Argument, BinaryOp, Body, BodyKey, Expr, ExprId, FStringPart, FunctionCode, FunctionDef, Name,
    Stmt,
};
use crate::paths::{normal, real_path};
use crate::{Db, File, is_first_party, lowered, settings};

/// Longer text is no path, and repeated doubling must not fill the memory.
const MAX_PATH_BYTES: usize = 4096;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Additions {
    /// Before all other folders, in the order of the search.
    pub front: Vec<Addition>,
    /// After all others.
    pub back: Vec<Folder>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Addition {
    pub folder: Folder,
    /// The modules that were imported before it was added.
    pub too_late_for: Vec<Name>,
}

/// What the file adds, and what the modules beside it that it imports do, as `import _init_paths`
/// is meant to.
#[salsa::tracked]
pub(super) fn additions(db: &dyn Db, file: File) -> Additions {
    let Some(folder) = file.path(db).parent().filter(|path| path.is_absolute()) else {
        return Additions::default();
    };
    if !is_first_party(db, file) {
        return Additions::default();
    }
    let listing = db.inputs().folder(db, folder);
    let mut reader = Reader::new(db, file, folder);
    reader.read_module(&|top| listing.file(db, &format!("{top}.py")));
    reader.additions
}

#[salsa::tracked]
fn own_additions(db: &dyn Db, file: File) -> Additions {
    let text = file.text(db);
    let Some(folder) = file.path(db).parent().filter(|_| text.contains("sys.path")) else {
        return Additions::default();
    };
    let mut reader = Reader::new(db, file, folder);
    reader.read_module(&|_| None);
    reader.additions
}

#[derive(Clone)]
enum Value<'db> {
    /// A string or a `Path`.
    Text(String),
    /// Something imported or built in, by its dotted name.
    Global(String),
    Function(&'db FunctionDef),
}

struct Reader<'db> {
    db: &'db dyn Db,
    file: File,
    /// The file's folder, which stands for the working folder.
    folder: &'db Path,
    names: FxHashMap<Name, Option<Value<'db>>>,
    imported: Vec<Name>,
    in_function: bool,
    additions: Additions,
}

impl<'db> Reader<'db> {
    fn new(db: &'db dyn Db, file: File, folder: &'db Path) -> Self {
        let own_path = Value::Text(file.path(db).to_string_lossy().into_owned());
        Reader {
            db,
            file,
            folder,
            names: FxHashMap::from_iter([(Name::from("__file__"), Some(own_path))]),
            imported: Vec::new(),
            in_function: false,
            additions: Additions::default(),
        }
    }

    fn read_module(&mut self, sibling: &dyn Fn(Name) -> Option<File>) {
        let Some(body) = lowered(self.db, self.file).bodies.get(&BodyKey::default()) else {
            return;
        };
        let text = self.file.text(self.db);
        let may_add = text.contains("sys") || text.contains("addsitedir");
        visit(&body.block, &mut |stmt| {
            for top in top_modules(stmt) {
                if let Some(other) = sibling(top).filter(|other| *other != self.file) {
                    let Additions { front, back } = own_additions(self.db, other);
                    front.iter().rev().for_each(|addition| self.prepend(addition.folder));
                    self.additions.back.extend(back);
                }
                self.imported.push(top);
            }
            if may_add {
                self.statement(body, stmt);
            }
        });
    }

    fn statement(&mut self, body: &'db Body, stmt: &'db Stmt) {
        match stmt {
            Stmt::Import(names) => {
                for (alias, top) in names.iter().zip(top_modules(stmt)) {
                    let module = if alias.rename.is_some() { alias.name } else { top };
                    self.bind(alias.rename.unwrap_or(top), Value::Global(module.to_string()));
                }
            }
            Stmt::ImportFrom { level: 0, module: Some(module), names } => {
                for alias in names {
                    let global = Value::Global(format!("{module}.{}", alias.name));
                    self.bind(alias.rename.unwrap_or(alias.name), global);
                }
            }
            Stmt::Function(function) => self.bind(function.name, Value::Function(function)),
            Stmt::Assign { targets, value } => {
                targets.iter().for_each(|target| self.assign(body, *target, *value));
            }
            Stmt::AnnAssign { target, value: Some(value), .. } => {
                self.assign(body, *target, *value);
            }
            Stmt::AugAssign { target, value, .. } if self.is_sys_path(body, *target) => {
                let folders = self.folders(body, *value);
                self.additions.back.extend(folders);
            }
            Stmt::AugAssign { target, .. } | Stmt::For { target, .. } => {
                if let Expr::Name(name) = body[*target] {
                    self.names.insert(name, None);
                }
            }
            Stmt::Expr(call) => drop(self.effect(body, *call)),
            _ => {}
        }
    }

    fn bind(&mut self, name: Name, value: Value<'db>) {
        self.names.insert(name, Some(value));
    }

    fn assign(&mut self, body: &Body, target: ExprId, value: ExprId) {
        match (&body[target], &body[value]) {
            (Expr::Name(name), _) => drop(self.names.insert(*name, self.value(body, value))),
            // `sys.path = [here] + sys.path + [there]`
            (_, &Expr::Binary(left, BinaryOp::Add, right)) if self.is_sys_path(body, target) => {
                self.assign(body, target, left);
                self.folders(body, left).into_iter().rev().for_each(|it| self.prepend(it));
                let folders = self.folders(body, right);
                self.additions.back.extend(folders);
            }
            _ => {}
        }
    }

    fn effect(&mut self, body: &Body, call: ExprId) -> Option<()> {
        let Expr::Call(callee, arguments) = &body[call] else { return None };
        let arguments = positional(arguments)?;
        match (self.value(body, *callee)?, arguments.as_slice()) {
            (Value::Global(name), &[_, path]) if name == "sys.path.insert" => {
                self.prepend(self.folder_at(body, path)?);
            }
            (Value::Global(name), &[path])
                if name == "sys.path.append" || name == "site.addsitedir" =>
            {
                let folder = self.folder_at(body, path)?;
                self.additions.back.push(folder);
            }
            (Value::Global(name), &[paths]) if name == "sys.path.extend" => {
                let folders = self.folders(body, paths);
                self.additions.back.extend(folders);
            }
            // `add_path(lib)`, where that function does the inserting.
            (Value::Function(function), _) if !self.in_function => {
                let FunctionCode::Body(key) = function.code else { return None };
                let inner = lowered(self.db, self.file).bodies.get(&key)?;
                let given: Vec<_> = arguments.iter().map(|it| self.value(body, *it)).collect();
                let outer = self.names.clone();
                let values = given.into_iter().chain(std::iter::repeat(None));
                self.names.extend(function.params.iter().map(|param| param.name).zip(values));
                self.in_function = true;
                visit(&inner.block, &mut |stmt| self.statement(inner, stmt));
                self.in_function = false;
                self.names = outer;
            }
            _ => {}
        }
        Some(())
    }

    fn prepend(&mut self, folder: Folder) {
        self.additions.front.insert(0, Addition { folder, too_late_for: self.imported.clone() });
    }

    fn is_sys_path(&self, body: &Body, expr: ExprId) -> bool {
        matches!(self.value(body, expr), Some(Value::Global(name)) if name == "sys.path")
    }

    fn folders(&self, body: &Body, list: ExprId) -> Vec<Folder> {
        let (Expr::List(items) | Expr::Tuple(items)) = &body[list] else { return Vec::new() };
        items.iter().filter_map(|item| self.folder_at(body, *item)).collect()
    }

    /// A script is run from its own folder or from the project's root.
    fn folder_at(&self, body: &Body, expr: ExprId) -> Option<Folder> {
        let path = self.text(body, expr)?;
        let bases = [self.folder, &settings(self.db, self.file).root];
        let places = bases.into_iter().map(|base| real_path(&normal(&base.join(&path))));
        let mut folders = places.map(|place| self.db.inputs().folder(self.db, &place));
        folders.find(|folder| !folder.listing(self.db).is_empty())
    }

    fn text(&self, body: &Body, expr: ExprId) -> Option<String> {
        match self.value(body, expr)? {
            Value::Text(text) => Some(text),
            Value::Global(name) => match name.as_str() {
                "os.pardir" | "os.path.pardir" => Some("..".into()),
                "os.curdir" | "os.path.curdir" => Some(".".into()),
                "os.sep" | "os.path.sep" => Some("/".into()),
                _ => None,
            },
            Value::Function(_) => None,
        }
    }

    fn value(&self, body: &Body, expr: ExprId) -> Option<Value<'db>> {
        let text = match &body[expr] {
            Expr::Name(name) => {
                let built_in = || Some(Value::Global(name.to_string()));
                return self.names.get(name).map_or_else(built_in, Clone::clone);
            }
            Expr::Attribute(owner, name) => match (self.value(body, *owner)?, name.as_str()) {
                (Value::Global(owner), _) => return Some(Value::Global(format!("{owner}.{name}"))),
                (Value::Text(path), "parent") => ancestor(&path, 1)?,
                _ => return None,
            },
            Expr::Str(text) => text.to_string(),
            Expr::FString(parts) => {
                let part = |part: &FStringPart| match part {
                    FStringPart::Text(text) => Some(text.to_string()),
                    FStringPart::Field { value, plain, .. } => {
                        self.text(body, *value).filter(|_| *plain)
                    }
                };
                parts.iter().map(part).collect::<Option<String>>()?
            }
            &Expr::Binary(left, BinaryOp::Add, right) => {
                self.text(body, left)? + &self.text(body, right)?
            }
            &Expr::Binary(left, BinaryOp::Div, right) => {
                joined(&[self.text(body, left)?, self.text(body, right)?])
            }
            &Expr::Subscript(owner, index) => self.item(body, owner, index)?,
            Expr::Call(callee, arguments) => self.call(body, *callee, arguments)?,
            _ => return None,
        };
        (text.len() <= MAX_PATH_BYTES).then_some(Value::Text(text))
    }

    /// `path.parents[1]`, `os.path.split(path)[0]` and `sys.path[0]`.
    fn item(&self, body: &Body, owner: ExprId, index: ExprId) -> Option<String> {
        let Expr::Int(index) = body[index] else { return None };
        match &body[owner] {
            Expr::Attribute(path, name) if name.as_str() == "parents" => {
                ancestor(&self.text(body, *path)?, usize::try_from(index).ok()? + 1)
            }
            Expr::Call(callee, arguments) if index == 0 => {
                let Value::Global(name) = self.value(body, *callee)? else { return None };
                let &[path] = positional(arguments)?.as_slice() else { return None };
                ancestor(&self.text(body, path).filter(|_| name == "os.path.split")?, 1)
            }
            _ if index == 0 && self.is_sys_path(body, owner) && self.additions.front.is_empty() => {
                Some(self.folder.to_string_lossy().into_owned())
            }
            _ => None,
        }
    }

    fn call(&self, body: &Body, callee: ExprId, arguments: &[Argument]) -> Option<String> {
        let texts = positional(arguments)?.into_iter().map(|it| self.text(body, it));
        let mut texts = texts.collect::<Option<Vec<_>>>()?;
        let (owner, member) = match body[callee] {
            Expr::Attribute(owner, member) => (owner, Some(member)),
            _ => (callee, None),
        };
        let function = match (self.value(body, owner)?, member) {
            (Value::Global(owner), Some(member)) => format!("{owner}.{member}"),
            (Value::Global(function), None) => function,
            (Value::Text(receiver), Some(method)) => {
                texts.insert(0, receiver);
                format!("pathlib.Path.{method}")
            }
            _ => return None,
        };
        match (function.as_str(), texts.as_slice()) {
            ("os.path.join" | "pathlib.Path" | "pathlib.Path.joinpath", _) => Some(joined(&texts)),
            ("str" | "os.fspath" | "pathlib.Path.as_posix" | "os.path.normpath", [path]) => {
                Some(path.clone())
            }
            ("os.path.dirname", [path]) => ancestor(path, 1),
            ("os.getcwd" | "pathlib.Path.cwd", [])
            | (
                "os.path.abspath"
                | "os.path.realpath"
                | "pathlib.Path.resolve"
                | "pathlib.Path.absolute",
                [_],
            ) => Some(normal(&self.folder.join(joined(&texts))).to_string_lossy().into_owned()),
            _ => None,
        }
    }
}

fn positional(arguments: &[Argument]) -> Option<Vec<ExprId>> {
    let plain = |argument: &Argument| match argument {
        Argument::Positional(expr) => Some(*expr),
        _ => None,
    };
    arguments.iter().map(plain).collect()
}

fn joined(parts: &[String]) -> String {
    parts.iter().collect::<PathBuf>().to_string_lossy().into_owned()
}

fn ancestor(path: &str, steps: usize) -> Option<String> {
    Some(Path::new(path).ancestors().nth(steps)?.to_string_lossy().into_owned())
}
