//! From what a running program tells, by lines and columns, to what is stored.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::format::{
    Digest, Passing, SeenArray, StoredBody, StoredCaller, StoredRun, StoredValue, VERSION,
    stored_path,
};
use super::slice::Slicer;
use super::steps::{Kind, steps_of};
use super::{callers_in, variables};
use crate::hir::{Expr, FunctionCode, Name};
use crate::{BodyId, Db, File, line_index, lowered, source_map};

/// All that a run has told so far. Its files must have the texts that it loaded.
pub struct Trace {
    pub script: String,
    pub arguments: Vec<String>,
    pub started: u64,
    pub sightings: Vec<Sighting>,
    /// A function by its first line, with a frame that called it.
    pub calls: Vec<((File, u32), Frame, Passing)>,
}

/// One value that a name was bound to.
pub struct Sighting {
    pub file: File,
    /// From 1, and in bytes from 0, as in Python's trees.
    pub line: u32,
    pub column: u32,
    pub name: Name,
    /// `None` for any other value.
    pub array: Option<SeenArray>,
}

/// Where a running body is.
pub struct Frame {
    pub file: File,
    pub line: u32,
    /// The line and column at which its operation ends. Python tells from version 3.11 on.
    pub end: Option<[u32; 2]>,
}

fn offset(db: &dyn Db, file: File, line: u32, column: u32) -> Option<u32> {
    let lines = line_index(db, file);
    let line = line.checked_sub(1).filter(|it| *it < lines.line_count())?;
    lines.line_range(line).start.checked_add(column)
}

fn bodies(db: &dyn Db, file: File) -> impl Iterator<Item = BodyId> {
    lowered(db, file).bodies.keys().map(move |&key| BodyId { file, key })
}

/// The functions of a file by their first lines, which are those of their decorators.
fn functions(db: &dyn Db, file: File) -> FxHashMap<u32, BodyId> {
    let mut found = FxHashMap::default();
    for id in bodies(db, file) {
        let (Some(steps), Some(map)) = (steps_of(db, id), source_map(db, id)) else { continue };
        for step in &steps.steps {
            if let Kind::Function(def) = &step.kind
                && let FunctionCode::Body(key) = def.code
            {
                let line = line_index(db, file).line(map.statement(def.place).start().into());
                found.insert(line + 1, BodyId { file, key });
            }
        }
    }
    found
}

/// The calls and roots of a file: each with its body, its hash, its range and whether it is a call.
type Operations = Vec<(BodyId, Digest, [u32; 2], bool)>;

fn operations(db: &dyn Db, file: File) -> Operations {
    let mut found = Vec::new();
    for id in bodies(db, file) {
        let (Some(steps), Some(map)) = (steps_of(db, id), source_map(db, id)) else { continue };
        found.extend(steps.operations.iter().map(|&(expr, _, digest)| {
            let range = [map.range(expr).start().into(), map.range(expr).end().into()];
            (id, digest, range, matches!(steps.body[expr], Expr::Call(..)))
        }));
    }
    found
}

/// The operations that a frame may be in.
fn operations_at(db: &dyn Db, frame: &Frame, all: &Operations) -> Vec<(BodyId, Digest)> {
    let end = frame.end.and_then(|[line, column]| offset(db, frame.file, line, column));
    let lines = line_index(db, frame.file);
    let is_on_line = |[start, end]: [u32; 2]| {
        (lines.line(start) + 1..=lines.line(end) + 1).contains(&frame.line)
    };
    // Drawing an item ends where the whole `for` statement does, often with a call of a later line.
    let here = all.iter().filter(|it| is_on_line(it.2));
    match here.clone().find(|(.., range, is_call)| *is_call && Some(range[1]) == end) {
        Some(call) => vec![(call.0, call.1)],
        None => here.map(|it| (it.0, it.1)).collect(),
    }
}

impl Trace {
    /// For the project in the folder `root`.
    pub fn stored(self, db: &dyn Db, root: &Path) -> StoredRun {
        let name = |id: BodyId| (stored_path(root, id.file.path(db)), id.key.to_string());
        let mut all: BTreeMap<(String, String), StoredBody> = BTreeMap::new();
        let empty = |(path, name): &(String, String)| StoredBody {
            path: path.clone(),
            name: name.clone(),
            ..StoredBody::default()
        };
        let (mut starts, mut calls) = (FxHashMap::default(), FxHashMap::default());
        for &((file, line), ref frame, passing) in &self.calls {
            let starts = starts.entry(file).or_insert_with(|| functions(db, file));
            let Some(&function) = starts.get(&line) else { continue };
            let calls = calls.entry(frame.file).or_insert_with(|| operations(db, frame.file));
            let callers = &mut all.entry(name(function)).or_insert_with_key(empty).callers;
            for (caller, call) in operations_at(db, frame, calls) {
                let (path, name) = name(caller);
                callers.push(StoredCaller { path, name, call, passing });
            }
            callers.sort();
            callers.dedup();
        }
        let arguments = Digest::of_arguments(&self.arguments);
        let (script, started, bodies_so_far) = (self.script, self.started, all.values().cloned());
        let mut run = StoredRun {
            version: VERSION,
            script,
            arguments,
            started,
            bodies: bodies_so_far.collect(),
        };

        let mut seen: FxHashMap<File, FxHashMap<(u32, Name), Option<SeenArray>>> =
            Default::default();
        for Sighting { file, line, column, name, array } in self.sightings {
            let Some(at) = offset(db, file, line, column) else { continue };
            let known = seen.entry(file).or_default().entry((at, name)).or_insert(array.clone());
            *known = known.take().zip(array).and_then(|(known, new)| known.join(&new));
        }
        let callers = callers_in(db, root, &run);
        let mut slicer = Slicer::new(db, &callers);
        for (id, seen) in
            seen.iter().flat_map(|(file, it)| bodies(db, *file).map(move |id| (id, it)))
        {
            let Some(steps) = slicer.steps(id) else { continue };
            for (variable, step, code) in variables(&mut slicer, id, |_| true) {
                let map = source_map(db, BodyId { key: variable.body, ..id });
                let start = map.map(|map| map.range(variable.expr).start().into());
                let Some(array) = start.and_then(|at| seen.get(&(at, variable.name))) else {
                    continue;
                };
                let (body, name) = (all.entry(name(id)).or_insert_with_key(empty), variable.name);
                body.sides.extend(step.into_iter().flat_map(|step| steps.sides_before(step)));
                body.sides.sort();
                body.sides.dedup();
                let value = |array| StoredValue { name: name.to_string(), code, array };
                body.values.extend(array.clone().map(value));
            }
        }
        run.bodies = all.into_values().collect();
        run
    }
}

impl StoredRun {
    /// How many places it has an array for.
    pub fn array_count(&self) -> usize {
        self.bodies.iter().map(|body| body.values.len()).sum()
    }
}
