//! The shapes that `tenon run --record` has seen, as far as they still hold of the code.
//!
//! Each is stored under a hash of the code that made the value, so it stays with its variable while
//! other code changes, and lapses when that code does.

mod format;
mod slice;
mod steps;
mod storing;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

pub use self::format::{
    Digest, Passing, SeenArray, SeenSize, StoredRun, Unreadable, VERSION, read_line,
    recording_path, stored_path,
};
use self::slice::{Callers, Part, Slicer};
use self::steps::{Kind, Numbering};
pub use self::storing::{Frame, Sighting, Trace};
use crate::data::{DataFile, entry_kind};
use crate::folder::Folder;
use crate::hir::{BodyKey, Expr, ExprId, Name};
use crate::{BodyId, Db, File, Run, is_first_party, runs_of};

/// What makes a folder the root of a project.
const MARKS: &[&str] = &["tenon.toml", "pyproject.toml", ".git"];

pub fn is_project_root(folder: &Path) -> bool {
    MARKS.iter().any(|mark| folder.join(mark).exists())
}

/// One recorded run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recording {
    store: File,
    position: usize,
}

/// What a run has seen of one function or top level.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct RecordedBody {
    pub values: Vec<(Variable, SeenArray)>,
    /// The operations that called it.
    pub callers: Vec<(BodyId, ExprId)>,
    /// The tests of `if` statements, with each outcome that they had.
    pub sides: Vec<(ExprId, bool)>,
}

/// A place at which a name is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: Name,
    pub binder: Binder,
    /// A parameter is written in the body around its function's.
    pub body: BodyKey,
    pub expr: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Assignment,
    /// A `for` or a `with`.
    Header,
    Parameter,
}

/// The file of recordings that counts for a source file: the nearest above, within the project.
#[salsa::tracked(returns(copy))]
pub fn store_of(db: &dyn Db, file: File) -> Option<File> {
    let folder =
        file.path(db).parent().filter(|it| it.is_absolute() && is_first_party(db, file))?;
    store_above(db, db.inputs().folder(db, folder))
}

#[salsa::tracked(returns(copy))]
fn store_above(db: &dyn Db, folder: Folder) -> Option<File> {
    let folders = folder.path(db).ancestors();
    let count = folders.clone().position(is_project_root).map_or(usize::MAX, |at| at + 1);
    let mut paths = folders.take(count).map(recording_path);
    let path = paths.find(|path| entry_kind(db, db.inputs().data_file(db, path)).is_some())?;
    Some(db.inputs().file(db, &path))
}

/// Each line that is not blank, with its number from 0.
#[salsa::tracked(returns(deref))]
pub fn stored_runs(db: &dyn Db, store: File) -> Vec<(u32, Result<StoredRun, Unreadable>)> {
    let lines = crate::line_index(db, store);
    let texts = (0..lines.line_count()).map(|line| (line, lines.line_text(line)));
    let filled = texts.filter(|(_, text)| !text.trim().is_empty());
    filled.map(|(line, text)| (line, read_line(text, VERSION))).collect()
}

/// The runs that went through a file and are scenarios for it, the latest first. Each comes with
/// the command line that has its arguments, if one of the file's does.
#[salsa::tracked(returns(deref))]
pub fn recordings_of(db: &dyn Db, file: File) -> Vec<(Recording, Option<Run>)> {
    let Some(store) = store_of(db, file) else { return Vec::new() };
    let (starts, path) = (runs_of(db, file), stored_path(root_of(db, store), file.path(db)));
    let mut found = Vec::new();
    for (position, (_, run)) in stored_runs(db, store).iter().enumerate().rev() {
        let Ok(run) = run else { continue };
        let mut same = starts.iter().flatten().filter(|_| run.script == path);
        let same = same.find(|it| Digest::of_arguments(&it.arguments) == run.arguments);
        if run.bodies.iter().any(|it| it.path == path) && (same.is_some() || starts.contains(&None))
        {
            found.push((Recording { store, position }, same.cloned()));
        }
    }
    found
}

fn root_of(db: &dyn Db, store: File) -> &Path {
    store.path(db).ancestors().nth(2).unwrap_or(Path::new(""))
}

impl Recording {
    fn run(self, db: &dyn Db) -> Option<&StoredRun> {
        stored_runs(db, self.store).get(self.position)?.1.as_ref().ok()
    }

    /// "the recorded run of `train.py`".
    pub fn title(self, db: &dyn Db) -> String {
        let script = self.run(db).map_or("", |run| &run.script);
        format!(
            "the recorded run of `{}`",
            script.replace(|it: char| it == '`' || it.is_control(), "?")
        )
    }

    pub fn had_arguments(self, db: &dyn Db) -> bool {
        self.run(db).is_some_and(|run| run.arguments.is_some())
    }

    /// Whether a configuration or a data file may no longer be the one that the run read.
    pub fn is_older_than(self, db: &dyn Db, data: DataFile) -> bool {
        let since = self.run(db).map(|run| Duration::from_millis(run.started.saturating_add(1)));
        data.stamp(db).modified > since.and_then(|it| SystemTime::UNIX_EPOCH.checked_add(it))
    }

    pub fn body(self, db: &dyn Db, id: BodyId) -> Option<Arc<RecordedBody>> {
        select_body(db, self, id.file, id.key)
    }

    pub fn bodies(self, db: &dyn Db, file: File) -> &[(BodyKey, Arc<RecordedBody>)] {
        current_bodies(db, file, self)
    }

    /// Whether it has an array in this body, or in one that is defined inside it.
    pub fn has_values_within(self, db: &dyn Db, id: BodyId) -> bool {
        has_values_within(db, self, id.file, id.key)
    }
}

#[salsa::tracked(returns(clone), lru = 4096)]
fn select_body(db: &dyn Db, of: Recording, file: File, key: BodyKey) -> Option<Arc<RecordedBody>> {
    of.bodies(db, file).iter().find(|(own, _)| *own == key).map(|(_, body)| body.clone())
}

#[salsa::tracked(returns(copy), lru = 4096)]
fn has_values_within(db: &dyn Db, of: Recording, file: File, key: BodyKey) -> bool {
    let is_within = |own: &BodyKey| {
        own.strip_prefix(key.as_str()).is_some_and(|it| it.is_empty() || it.starts_with('.'))
    };
    of.bodies(db, file).iter().any(|(own, body)| is_within(own) && !body.values.is_empty())
}

#[salsa::tracked(returns(deref))]
fn current_bodies(db: &dyn Db, file: File, of: Recording) -> Vec<(BodyKey, Arc<RecordedBody>)> {
    let (Some(run), root) = (of.run(db), root_of(db, of.store)) else { return Vec::new() };
    let (path, callers) = (stored_path(root, file.path(db)), callers_in(db, root, run));
    let (mut slicer, mut bodies) = (Slicer::new(db, &callers), Vec::new());
    for stored in run.bodies.iter().filter(|it| it.path == path) {
        let id = BodyId { file, key: stored.name.as_str().into() };
        let Some(steps) = slicer.steps(id) else { continue };
        let mut body = RecordedBody::default();
        let arrays: FxHashMap<_, _> = stored.values.iter().map(|it| (it.code, &it.array)).collect();
        let is_wanted = |name: Name| stored.values.iter().any(|it| it.name == *name);
        for (variable, _, code) in variables(&mut slicer, id, is_wanted) {
            body.values.extend(arrays.get(&code).map(|&array| (variable, array.clone())));
        }
        for (caller, operation, _) in callers.get(&id).into_iter().flatten() {
            let steps = slicer.steps(*caller);
            let found = steps.iter().flat_map(|it| &it.operations).find(|it| it.2 == *operation);
            body.callers.extend(found.map(|it| (*caller, it.0)));
        }
        for step in &steps.steps {
            let Kind::If(sides) = &step.kind else { continue };
            let taken = sides.iter().zip([true, false]).filter(|it| stored.sides.contains(&it.0.0));
            body.sides.extend(taken.map(|(_, outcome)| (step.roots[0], outcome)));
        }
        bodies.push((id.key, Arc::new(body)));
    }
    bodies
}

fn callers_in<'a>(db: &dyn Db, root: &Path, run: &'a StoredRun) -> Callers {
    let mut files = FxHashMap::default();
    let mut id = |path: &'a str, name: &str| BodyId {
        file: *files.entry(path).or_insert_with(|| File::at(db, &root.join(path))),
        key: name.into(),
    };
    let mut callers = Callers::default();
    for body in &run.bodies {
        let own = body.callers.iter().map(|it| (id(&it.path, &it.name), it.call, it.passing));
        let own = own.collect();
        callers.insert(id(&body.path, &body.name), own);
    }
    callers
}

/// The parameters and the bindings of a body, each with its step and the hash of what makes its
/// value.
fn variables(
    slicer: &mut Slicer<'_>,
    id: BodyId,
    is_wanted: impl Fn(Name) -> bool,
) -> Vec<(Variable, Option<usize>, Digest)> {
    let mut found = Vec::new();
    if let Some((home, def)) = slicer.function(id) {
        for param in def.params.iter().filter(|param| is_wanted(param.name)) {
            let (name, binder) = (param.name, Binder::Parameter);
            let variable = Variable { name, binder, body: home.key, expr: param.place };
            found.push((variable, None, slicer.digest(Part::Parameter(id, name))));
        }
    }
    let (Some(steps), mut numbering) = (slicer.steps(id), Numbering::default()) else {
        return found;
    };
    for (position, step) in steps.steps.iter().enumerate() {
        let is_header = matches!(step.kind, Kind::Loop | Kind::With);
        let binder = if is_header { Binder::Header } else { Binder::Assignment };
        for &expr in &step.targets {
            if let Expr::Name(name) = steps.body[expr]
                && is_wanted(name)
            {
                let code = slicer.digest(Part::Step(id, position)).with_text(&name);
                let variable = Variable { name, binder, body: id.key, expr };
                found.push((variable, Some(position), numbering.apart(code)));
            }
        }
    }
    found
}
