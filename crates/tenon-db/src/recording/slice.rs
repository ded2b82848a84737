//! The code that makes a value: its backward slice through the project, as a hash.
//!
//! ```python
//! path = "train.pt"       # part of the slice of `x`
//! x = torch.load(path)
//! y = nn.Linear(20, 4)(x) # no part of it, so `x` outlives an edit here
//! ```
//!
//! A parameter leads to the calls that the run made. What a function does to its arguments is not
//! followed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::format::{Digest, Passing};
use super::steps::{Access, Change, Kind, Steps, argument_value, reads, steps_of};
use crate::hir::{Argument, BodyKey, Expr, ExprId, FunctionCode, FunctionDef, Name, ParamKind};
use crate::unparse::unparse;
use crate::{BodyId, Db, File, Module, is_first_party, lowered, resolve_import, submodule};

/// The calls of each function that a run made: the calling body, and the hash of the operation.
pub(super) type Callers = FxHashMap<BodyId, Vec<(BodyId, Digest, Passing)>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Step(BodyId, usize),
    /// By the function's body.
    Parameter(BodyId, Name),
    /// A variable of a module or of an enclosing function, at any time.
    Variable(BodyId, Access),
    /// An attribute of a class's instances.
    Member(BodyId, Name),
    /// All that a function gives, or all that a class defines.
    Definition(BodyId),
}

/// A part, with the function or class that is being called back. That one takes the value, so it
/// does not count as making it.
type Node = (Part, Option<BodyId>);

pub(super) struct Slicer<'a> {
    db: &'a dyn Db,
    callers: &'a Callers,
    bodies: FxHashMap<BodyId, Option<Arc<Steps>>>,
    finished: FxHashMap<Node, Digest>,
    /// The state of Tarjan's search for cycles: each open node with its own hash and its edges.
    open: Vec<(Node, Digest, Vec<Node>)>,
    positions: FxHashMap<Node, usize>,
}

/// What one node consists of and leads to.
struct Expansion<'s, 'a> {
    slicer: &'s mut Slicer<'a>,
    callee: Option<BodyId>,
    own: Digest,
    edges: Vec<Node>,
}

fn outer(id: BodyId) -> Option<BodyId> {
    let key = id.key.rsplit_once('.').map_or("", |(outer, _)| outer);
    (!id.key.is_empty()).then(|| BodyId { key: key.into(), ..id })
}

fn is_class(id: BodyId, steps: &Steps) -> bool {
    steps.body.index.is_some() && !id.key.is_empty()
}

impl<'a> Slicer<'a> {
    pub fn new(db: &'a dyn Db, callers: &'a Callers) -> Slicer<'a> {
        let (bodies, finished, open, positions) = Default::default();
        Slicer { db, callers, bodies, finished, open, positions }
    }

    pub fn steps(&mut self, id: BodyId) -> Option<Arc<Steps>> {
        self.bodies.entry(id).or_insert_with(|| steps_of(self.db, id)).clone()
    }

    /// The body and the step that define a function or a class.
    fn definition(&mut self, id: BodyId) -> Option<(BodyId, Arc<Steps>, usize)> {
        let (home, name) = (outer(id)?, id.key.rsplit('.').next()?.split('#').next()?);
        let steps = self.steps(home)?;
        let writers = steps.writers.get(&Name::from(name))?;
        let step = writers.iter().copied().find(|it| defined(&steps, *it) == Some(id.key))?;
        Some((home, steps, step))
    }

    /// A function's definition, and the body that holds it.
    pub fn function(&mut self, id: BodyId) -> Option<(BodyId, Arc<FunctionDef>)> {
        let (home, steps, step) = self.definition(id)?;
        let Kind::Function(def) = &steps.steps[step].kind else { return None };
        Some((home, def.clone()))
    }

    /// For a method: its class, and its name for the instance.
    fn receiver(&mut self, id: BodyId) -> Option<(BodyId, Name)> {
        let (home, def) = self.function(id)?;
        let steps = self.steps(home).filter(|it| is_class(home, it))?;
        let is_static = |it: &ExprId| steps.body[*it] == Expr::Name("staticmethod".into());
        Some((home, def.params.first().filter(|_| !def.decorators.iter().any(is_static))?.name))
    }

    pub fn digest(&mut self, part: Part) -> Digest {
        self.visit((part, None));
        self.finished[&(part, None)]
    }

    /// Gives the position of the earliest open node that this one leads to. The nodes of a cycle
    /// share one hash of all that they reach, so each node is expanded once.
    fn visit(&mut self, node: Node) -> usize {
        if self.finished.contains_key(&node) {
            return usize::MAX;
        } else if let Some(&position) = self.positions.get(&node) {
            return position;
        }
        let mut expansion =
            Expansion { slicer: self, callee: node.1, own: Digest::EMPTY, edges: Vec::new() };
        expansion.expand(node.0);
        let Expansion { own, edges, .. } = expansion;
        let position = self.open.len();
        self.positions.insert(node, position);
        self.open.push((node, own, edges.clone()));
        let earliest = edges.into_iter().map(|edge| self.visit(edge)).fold(position, usize::min);
        if earliest < position {
            return earliest;
        }
        let cycle = self.open.split_off(position);
        let outside = cycle.iter().flat_map(|it| &it.2).filter_map(|it| self.finished.get(it));
        let mut all: Vec<Digest> = outside.copied().chain(cycle.iter().map(|it| it.1)).collect();
        all.sort();
        all.dedup();
        let shared = all.into_iter().fold(Digest::EMPTY, Digest::with);
        self.finished.extend(cycle.into_iter().map(|(node, own, _)| (node, shared.with(own))));
        usize::MAX
    }
}

/// The body that a step defines.
fn defined(steps: &Steps, step: usize) -> Option<BodyKey> {
    match &steps.steps[step].kind {
        Kind::Function(def) if let FunctionCode::Body(key) = def.code => Some(key),
        Kind::Class(key) => Some(*key),
        _ => None,
    }
}

impl Expansion<'_, '_> {
    fn add(&mut self, part: Part) {
        self.edges.push((part, self.callee));
    }

    fn expand(&mut self, part: Part) -> Option<()> {
        let (Part::Step(id, _)
        | Part::Parameter(id, _)
        | Part::Variable(id, _)
        | Part::Member(id, _)
        | Part::Definition(id)) = part;
        let steps = self.slicer.steps(id)?;
        match part {
            Part::Step(_, step) => {
                self.own = steps.steps[step].digest;
                steps.steps[step]
                    .roots
                    .iter()
                    .for_each(|it| self.expression(id, &steps, step, *it));
                self.add(Part::Definition(BodyId { key: defined(&steps, step)?, ..id }));
            }
            Part::Parameter(_, name) => self.parameter(id, name)?,
            Part::Variable(_, access) => self.variable(id, &steps, access),
            Part::Member(_, name) => self.member(id, &steps, name)?,
            Part::Definition(_) if is_class(id, &steps) => self.class(id, &steps),
            Part::Definition(_) if self.callee == Some(id) => {}
            Part::Definition(_) => {
                let receiver = self.slicer.receiver(id).map(|(_, name)| name);
                for (position, step) in steps.steps.iter().enumerate() {
                    let changes_instance = step.changes.iter().any(|it| Some(it.0.0) == receiver);
                    if step.kind == Kind::Outcome || changes_instance {
                        self.guarded(id, &steps, position, None);
                    }
                }
            }
        }
        Some(())
    }

    /// A step, and the headers that decide whether it runs where `reader` does.
    fn guarded(&mut self, id: BodyId, steps: &Steps, step: usize, reader: Option<usize>) {
        self.add(Part::Step(id, step));
        for (header, _) in steps.above(step) {
            let is_shared = reader.is_some_and(|reader| steps.encloses(header, reader));
            if !is_shared && steps.steps[header].kind != Kind::With {
                self.add(Part::Step(id, header));
            }
        }
    }

    fn expression(&mut self, id: BodyId, steps: &Steps, step: usize, expr: ExprId) {
        reads(&steps.body, expr).into_iter().for_each(|it| self.read(id, steps, step, it));
    }

    /// The writers of a variable that may be the last before a step.
    fn read(&mut self, id: BodyId, steps: &Steps, reader: usize, access: Access) {
        let writers = steps.writers.get(&access.0).map_or(&[][..], Vec::as_slice);
        let (earlier, later) = writers.split_at(writers.partition_point(|it| *it < reader));
        let is_binding = |it: usize| change_of(steps, it, access.0) == Some(Change::Binding);
        let last = earlier.iter().rposition(|it| is_binding(*it) && steps.dominates(*it, reader));
        let is_imported = last.is_some_and(|at| is_import(steps, earlier[at]));
        let is_shared = steps.body.index.as_ref().is_some_and(|index| {
            index.rebound_by_functions.contains(&access.0)
                || index.mutated_by_functions.contains(&access.0)
        });
        if is_imported || is_shared {
            return self.add(Part::Variable(id, access));
        }
        let is_outer = steps.body.globals.contains(&access.0);
        if last.is_none() || is_outer {
            self.inherited(id, access);
        }
        // What a method does to `self` counts through the attribute that it changes, and a module
        // stays as it is when its functions are called.
        let is_own = writers.iter().any(|it| is_binding(*it))
            || self.slicer.function(id).is_some_and(|(_, def)| has_parameter(&def, access.0));
        if !is_own || self.slicer.receiver(id).is_some_and(|(_, name)| name == access.0) {
            return;
        }
        earlier[last.unwrap_or(0)..]
            .iter()
            .for_each(|it| self.guarded(id, steps, *it, Some(reader)));
        // The passes before, in the loops that do not bind it anew. `bar.set_description(loss)`
        // does not make the batches of `for x in bar`.
        let loops = steps.above(reader).map(|(header, _)| header).filter(|header| {
            steps.steps[*header].kind == Kind::Loop && last.is_none_or(|at| earlier[at] < *header)
        });
        if let Some(outermost) = loops.last() {
            for &writer in later.iter().take_while(|it| steps.encloses(outermost, **it)) {
                if change_of(steps, writer, access.0) != Some(Change::Method) {
                    self.guarded(id, steps, writer, Some(reader));
                }
            }
        }
    }

    /// What a variable holds when a body begins.
    fn inherited(&mut self, id: BodyId, (name, field): Access) {
        if let Some((class, _)) = self.slicer.receiver(id).filter(|(_, own)| *own == name) {
            return self.add(field.map_or(Part::Definition(class), |it| Part::Member(class, it)));
        } else if self.slicer.function(id).is_some_and(|(_, def)| has_parameter(&def, name)) {
            return self.add(Part::Parameter(id, name));
        }
        let Some(steps) = self.slicer.steps(id) else { return };
        let is_declared =
            steps.body.globals.contains(&name) || steps.body.nonlocals.contains(&name);
        let mut writers = steps.writers.get(&name).into_iter().flatten();
        if id.key.is_empty() {
            steps.writers.get(&"*".into()).into_iter().flatten().for_each(|star| {
                self.imported(id.file, &steps.steps[*star].kind, (name, field));
            });
        } else if is_declared
            || steps.body.index.is_some()
            || !writers.any(|it| change_of(&steps, *it, name) == Some(Change::Binding))
        {
            let mut homes = std::iter::successors(outer(id), |it| outer(*it));
            let home =
                homes.find(|it| self.slicer.steps(*it).is_some_and(|own| !is_class(*it, &own)));
            home.into_iter().for_each(|home| self.add(Part::Variable(home, (name, field))));
        }
    }

    fn variable(&mut self, id: BodyId, steps: &Steps, access: Access) {
        let (name, field) = access;
        let writers = steps.writers.get(&name).map_or(&[][..], Vec::as_slice);
        let is_imported = writers.iter().any(|it| is_import(steps, *it));
        let is_receiver = self.slicer.receiver(id).is_some_and(|(_, own)| own == name);
        // `torch.manual_seed(0)` does not change what `torch.load` is.
        let matters = |(own, change): &(Access, Change)| {
            own.0 == name
                && (*change == Change::Binding
                    || !is_imported
                    || (own.1.is_some() && own.1 == field))
        };
        for &writer in writers.iter().filter(|_| !is_receiver) {
            if steps.steps[writer].changes.iter().any(matters) {
                self.guarded(id, steps, writer, None);
                self.imported(id.file, &steps.steps[writer].kind, access);
            }
        }
        self.inherited(id, access);
        let Some(index) = &steps.body.index else { return };
        if index.rebound_by_functions.contains(&name) || index.mutated_by_functions.contains(&name)
        {
            for &key in lowered(self.slicer.db, id.file).bodies.keys().filter(|it| !it.is_empty()) {
                let other = BodyId { key, ..id };
                let Some(steps) = self.slicer.steps(other) else { continue };
                for &writer in steps.writers.get(&name).into_iter().flatten() {
                    let is_local = change_of(&steps, writer, name) != Some(Change::InPlace)
                        && !steps.body.globals.contains(&name);
                    if !is_local && steps.steps[writer].changes.iter().any(matters) {
                        self.guarded(other, &steps, writer, None);
                    }
                }
            }
        }
    }

    /// What an import takes from another file of the project.
    fn imported(&mut self, file: File, kind: &Kind, (name, field): Access) -> Option<()> {
        let &Kind::Import { level, module, member } = kind else { return None };
        let db = self.slicer.db;
        let mut module = resolve_import(db, file, level, module)?;
        let member = member.map(|it| if it == "*" { name } else { it });
        let names = Vec::from_iter(member.into_iter().chain(field));
        for (at, &name) in names.iter().enumerate() {
            self.variable_of(module, Some((name, names.get(at + 1).copied())))?;
            module = submodule(db, module, name)?;
        }
        self.variable_of(module, None)
    }

    /// One variable of a module, or else all. `None` if the module is not the project's.
    fn variable_of(&mut self, module: Module, access: Option<Access>) -> Option<()> {
        let Module::File(file) = module else { return Some(()) };
        let id = BodyId { file, key: BodyKey::default() };
        let steps = is_first_party(self.slicer.db, file).then(|| self.slicer.steps(id))??;
        match access {
            Some(access) => self.add(Part::Variable(id, access)),
            None => steps.writers.keys().for_each(|it| self.add(Part::Variable(id, (*it, None)))),
        }
        Some(())
    }

    /// A trainer gets nothing from the model that it calls back, but through methods that take no
    /// argument, such as one that makes its batches.
    fn class(&mut self, id: BodyId, steps: &Steps) {
        for (position, step) in steps.steps.iter().enumerate() {
            let is_supplier = matches!(&step.kind, Kind::Function(def)
                if def.params.len() == 1 && def.name != "__init__");
            if !step.changes.is_empty() && (self.callee != Some(id) || is_supplier) {
                self.add(Part::Step(id, position));
            }
        }
    }

    fn member(&mut self, id: BodyId, steps: &Steps, name: Name) -> Option<()> {
        let (home, siblings, header) = self.slicer.definition(id)?;
        self.own_member(id, steps, name);
        if self.edges.is_empty() {
            let bases = &siblings.steps[header].roots;
            bases.iter().for_each(|base| self.expression(home, &siblings, header, *base));
        }
        let class = Expr::Name(siblings.steps[header].changes.first()?.0.0);
        for step in &siblings.steps {
            if let Kind::Class(key) = step.kind
                && step.roots.iter().any(|base| siblings.body[*base] == class)
                && let Some(subclass) = self.slicer.steps(BodyId { key, ..id })
            {
                self.own_member(BodyId { key, ..id }, &subclass, name);
            }
        }
        Some(())
    }

    /// Where one class defines an attribute, or its methods change it.
    fn own_member(&mut self, id: BodyId, steps: &Steps, name: Name) {
        steps.writers.get(&name).into_iter().flatten().for_each(|it| self.add(Part::Step(id, *it)));
        for key in (0..steps.steps.len()).filter_map(|step| defined(steps, step)) {
            let method = BodyId { key, ..id };
            let (Some((_, receiver)), Some(steps)) =
                (self.slicer.receiver(method), self.slicer.steps(method))
            else {
                continue;
            };
            for &writer in steps.writers.get(&receiver).into_iter().flatten() {
                if steps.steps[writer].changes.iter().any(|it| it.0 == (receiver, Some(name))) {
                    self.guarded(method, &steps, writer, None);
                }
            }
        }
    }

    fn parameter(&mut self, id: BodyId, name: Name) -> Option<()> {
        let ((home, siblings, header), (_, def)) =
            (self.slicer.definition(id)?, self.slicer.function(id)?);
        let position = def.params.iter().position(|param| param.name == name)?;
        self.own = Digest::of(&name);
        if let Some(default) = def.params[position].default {
            self.own = self.own.with_text(&unparse(&siblings.body, default));
            self.expression(home, &siblings, header, default);
        }
        let (class, outer_callee) = (self.slicer.receiver(id).map(|(class, _)| class), self.callee);
        for &(caller, operation, passing) in self.slicer.callers.get(&id)? {
            let steps = self.slicer.steps(caller);
            let mut operations = steps.iter().flat_map(|steps| &steps.operations);
            let (Some(steps), Some(&(call, step, _))) =
                (&steps, operations.find(|it| it.2 == operation))
            else {
                self.own = self.own.with_text("gone");
                continue;
            };
            let is_direct = passing == Passing::Direct && !self.slicer.steps(id)?.body.is_generator;
            let receiver = self.slicer.receiver(caller).map(|(_, name)| name);
            let call = Call { steps, expr: call, receiver };
            let given = is_direct.then(|| call.given(&def, position, class.is_some())).flatten();
            let is_callback = given.is_none() && (passing == Passing::Callback || class.is_none());
            self.callee = if is_callback { class.or(Some(id)) } else { outer_callee };
            for expr in given.unwrap_or_else(|| vec![call.expr]) {
                self.own = self.own.with_text(&unparse(&steps.body, expr));
                self.expression(caller, steps, step, expr);
            }
        }
        Some(())
    }
}

struct Call<'a> {
    steps: &'a Steps,
    expr: ExprId,
    /// The name that the calling method has for its instance.
    receiver: Option<Name>,
}

impl Call<'_> {
    /// The arguments that may go to a parameter. `None` if this is no plain call of the function.
    fn given(&self, def: &FunctionDef, position: usize, is_method: bool) -> Option<Vec<ExprId>> {
        let (body, param) = (&self.steps.body, &def.params[position]);
        let Expr::Call(callee, arguments) = &body[self.expr] else { return None };
        let is_named =
            matches!(body[*callee], Expr::Name(it) | Expr::Attribute(_, it) if it == def.name);
        if !is_named && !is_method {
            return None;
        }
        // `Base.forward(self, x)`.
        let has_receiver = matches!(arguments.first(), Some(Argument::Positional(first))
            if self.receiver.is_some_and(|name| body[*first] == Expr::Name(name)));
        let is_unsure = (is_method && has_receiver)
            || matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword)
            || arguments.iter().any(|it| matches!(it, Argument::Star(_)));
        let own = arguments.iter().enumerate().filter(|(at, argument)| match argument {
            Argument::Positional(_) => is_unsure || at + usize::from(is_method) == position,
            Argument::Keyword(name, _) => is_unsure || *name == param.name,
            Argument::Star(_) | Argument::DoubleStar(_) => true,
        });
        Some(own.map(|(_, argument)| argument_value(argument)).collect())
    }
}

fn has_parameter(def: &FunctionDef, name: Name) -> bool {
    def.params.iter().any(|param| param.name == name)
}

fn is_import(steps: &Steps, step: usize) -> bool {
    matches!(steps.steps[step].kind, Kind::Import { .. })
}

fn change_of(steps: &Steps, step: usize, name: Name) -> Option<Change> {
    steps.steps[step].changes.iter().find(|((own, _), _)| *own == name).map(|(_, it)| *it)
}
