//! A body as a flat list of steps, each with what it reads, binds and changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::format::Digest;
use crate::hir::effects::is_mutator;
use crate::hir::{
    Argument, Body, BodyKey, Clause, ComprehensionKind, Expr, ExprId, FStringPart, FunctionCode,
    FunctionDef, Name, Stmt,
};
use crate::unparse::{binary_operator, unparse};
use crate::{BodyId, Db, File};

/// A variable, with the attribute that is taken of it at once.
pub(super) type Access = (Name, Option<Name>);

/// A simple statement, one name of an import, or the header of a compound statement.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Step {
    /// Of its text, without annotations.
    pub digest: Digest,
    /// What it evaluates.
    pub roots: Vec<ExprId>,
    /// The plain names that it assigns.
    pub targets: Vec<ExprId>,
    pub changes: Vec<(Access, Change)>,
    pub kind: Kind,
    /// The header above it, and the number of its block there.
    pub parent: Option<(usize, usize)>,
    /// The position after the last step inside it.
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    /// The variable gets another value.
    Binding,
    /// A store into its value, a method that is known to change it, or a `:=`.
    InPlace,
    /// Any other method whose result is dropped.
    Method,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// It returns or yields, or calls a method of `super()` for its effect.
    Outcome,
    Loop,
    With,
    /// With the hash of each side, and whether that side ends by leaving the block.
    If([(Digest, bool); 2]),
    Function(Arc<FunctionDef>),
    Class(BodyKey),
    Import {
        level: u32,
        module: Option<Name>,
        member: Option<Name>,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Steps {
    pub body: Arc<Body>,
    /// In the order of the text.
    pub steps: Vec<Step>,
    /// The steps that bind or change each variable.
    pub writers: FxHashMap<Name, Vec<usize>>,
    /// Each call, and each other root, with its step and a hash that tells it from the rest. That
    /// of a call leaves out the arguments.
    pub operations: Vec<(ExprId, usize, Digest)>,
}

pub(super) fn steps_of(db: &dyn Db, id: BodyId) -> Option<Arc<Steps>> {
    flatten(db, id.file, id.key)
}

#[salsa::tracked(returns(clone), lru = 4096)]
fn flatten(db: &dyn Db, file: File, key: BodyKey) -> Option<Arc<Steps>> {
    let body = crate::body(db, BodyId { file, key })?;
    let mut builder = Builder { body: &body, steps: Vec::new(), numbering: Numbering::default() };
    builder.block(&body.block, None);
    let Builder { steps, mut numbering, .. } = builder;
    let (mut writers, mut operations) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
    for (position, step) in steps.iter().enumerate() {
        for ((name, _), _) in &step.changes {
            let known = writers.entry(*name).or_default();
            known.extend((known.last() != Some(&position)).then_some(position));
        }
        for &root in &step.roots {
            walk(&body, root, &mut |expr| {
                let digest = match body[expr] {
                    Expr::Call(callee, _) => Digest::of("call").with_text(&unparse(&body, callee)),
                    _ if expr == root => Digest::of(&unparse(&body, expr)),
                    _ => return,
                };
                operations.push((expr, position, numbering.apart(digest)));
            });
        }
    }
    Some(Arc::new(Steps { body, steps, writers, operations }))
}

/// Tells equal hashes apart by their order.
#[derive(Default)]
pub(super) struct Numbering(FxHashMap<Digest, usize>);

impl Numbering {
    pub fn apart(&mut self, digest: Digest) -> Digest {
        let count = self.0.entry(digest).or_default();
        *count += 1;
        digest.with_number(*count)
    }
}

impl Steps {
    /// The headers above a step, from the innermost, each with the number of the block.
    pub fn above(&self, step: usize) -> impl Iterator<Item = (usize, usize)> {
        std::iter::successors(self.steps[step].parent, |(header, _)| self.steps[*header].parent)
    }

    pub fn encloses(&self, header: usize, step: usize) -> bool {
        header < step && step < self.steps[header].end
    }

    /// Whether a step has run each time that a later one does.
    pub fn dominates(&self, earlier: usize, later: usize) -> bool {
        let Step { parent, kind, .. } = &self.steps[earlier];
        if self.encloses(earlier, later) {
            return true;
        }
        // A `with` is no condition on its block.
        let mut blocks = parent.iter().copied().chain(self.above(earlier).skip(1));
        let block = blocks.find(|(header, _)| self.steps[*header].kind != Kind::With);
        *kind != Kind::Loop && block.is_none_or(|block| self.above(later).any(|it| it == block))
    }

    /// The sides of `if` statements that a run has taken to get to a step.
    pub fn sides_before(&self, step: usize) -> impl Iterator<Item = Digest> {
        self.steps[..step].iter().enumerate().filter_map(move |(header, it)| {
            let Kind::If(sides) = &it.kind else { return None };
            let side = match self.above(step).find(|(own, _)| *own == header) {
                Some((_, block)) => block,
                None if self.dominates(header, step) => 1 - sides.iter().position(|it| it.1)?,
                None => return None,
            };
            Some(sides[side].0)
        })
    }
}

struct Builder<'a> {
    body: &'a Body,
    steps: Vec<Step>,
    numbering: Numbering,
}

impl Builder<'_> {
    fn block(&mut self, block: &[Stmt], parent: Option<(usize, usize)>) {
        for stmt in block {
            let header = self.steps.len();
            let blocks = self.statement(stmt, parent);
            for (number, inner) in blocks.iter().enumerate() {
                self.block(inner, Some((header, number)));
                self.steps[header].end = self.steps.len();
            }
        }
    }

    /// Adds the steps of a statement itself, and gives its blocks.
    fn statement<'s>(&mut self, stmt: &'s Stmt, parent: Option<(usize, usize)>) -> Vec<&'s [Stmt]> {
        let (body, position) = (self.body, self.steps.len());
        let mut add = |word: &str, kind, roots: &[ExprId], targets: &[ExprId]| {
            let step = Step::new(body, word, kind, roots, targets);
            self.steps.push(Step { parent, end: self.steps.len() + 1, ..step });
        };
        let mut bound = Vec::new();
        let mut blocks: Vec<&[Stmt]> = Vec::new();
        match stmt {
            Stmt::Expr(expr) => add("", Kind::Plain, &[*expr], &[]),
            Stmt::Assign { targets, value } => add("=", Kind::Plain, &[*value], targets),
            Stmt::AnnAssign { target, value: Some(value), .. } => {
                add("=", Kind::Plain, &[*value], &[*target])
            }
            Stmt::AugAssign { target, op, value } => {
                add(binary_operator(*op).0, Kind::Plain, &[*target, *value], &[*target])
            }
            Stmt::Return(value) => add("return", Kind::Outcome, &[*value], &[]),
            Stmt::Assert { test: expr, .. } | Stmt::Raise(expr) => {
                add("stop", Kind::Plain, &[*expr], &[])
            }
            Stmt::Delete(targets) => {
                let is_part = |it: &ExprId| !matches!(body[*it], Expr::Name(_));
                add(
                    "del",
                    Kind::Plain,
                    &[],
                    &Vec::from_iter(targets.iter().copied().filter(is_part)),
                )
            }
            Stmt::If { test, then, orelse } => {
                let own = self.numbering.apart(Digest::of("if").with_text(&unparse(body, *test)));
                let side = |number, block: &[Stmt]| (own.with_number(number), leaves(block));
                add("if", Kind::If([side(0, then), side(1, orelse)]), &[*test], &[]);
                blocks = vec![then, orelse];
            }
            Stmt::While { test, body, orelse } => {
                add("while", Kind::Loop, &[*test], &[]);
                blocks = vec![body, orelse];
            }
            Stmt::For { target, iterable, body, orelse } => {
                add("for", Kind::Loop, &[*iterable], &[*target]);
                blocks = vec![body, orelse];
            }
            Stmt::With { items, body } => {
                let managers = Vec::from_iter(items.iter().map(|it| it.manager));
                let targets = Vec::from_iter(items.iter().filter_map(|it| it.target));
                add("with", Kind::With, &managers, &targets);
                blocks = vec![body];
            }
            Stmt::Try(it) => {
                add("try", Kind::Plain, &[], &[]);
                blocks.push(&it.body);
                blocks.extend(it.handlers.iter().map(|handler| &*handler.body));
                blocks.extend([&*it.orelse, &*it.finally]);
            }
            Stmt::Match { subject, cases } => {
                add("match", Kind::Plain, &[*subject], &[]);
                blocks.extend(cases.iter().map(|case| &*case.body));
            }
            Stmt::Function(def) => {
                add("def", Kind::Function(def.clone()), &def.decorators, &[]);
                bound.push(def.name);
            }
            Stmt::Class(def) => {
                let bases = def.arguments.iter().map(argument_value);
                let roots = Vec::from_iter(def.decorators.iter().copied().chain(bases));
                add("class", Kind::Class(def.body), &roots, &[]);
                bound.push(def.name);
            }
            Stmt::Import(names) => {
                for alias in names {
                    let package = alias.name.first_part();
                    let module = alias.rename.map_or(package, |_| alias.name);
                    let kind = Kind::Import { level: 0, module: Some(module), member: None };
                    add(&module, kind, &[], &[]);
                    bound.push(alias.rename.unwrap_or(package));
                }
            }
            &Stmt::ImportFrom { level, module, ref names } => {
                for alias in names {
                    let text = format!("{level} {}.{}", module.unwrap_or_default(), alias.name);
                    add(&text, Kind::Import { level, module, member: Some(alias.name) }, &[], &[]);
                    bound.push(alias.rename.unwrap_or(alias.name));
                }
            }
            Stmt::Broken(names) => {
                for name in names {
                    add("broken", Kind::Plain, &[], &[]);
                    bound.push(*name);
                }
            }
            Stmt::AnnAssign { value: None, .. } | Stmt::Break | Stmt::Continue => {}
        }
        for (step, name) in self.steps[position..].iter_mut().zip(bound) {
            step.changes.push(((name, None), Change::Binding));
        }
        if let Stmt::Expr(expr) = stmt {
            self.steps[position].note_call(body, *expr);
        }
        blocks
    }
}

fn leaves(block: &[Stmt]) -> bool {
    matches!(block.last(), Some(Stmt::Return(_) | Stmt::Raise(_) | Stmt::Break | Stmt::Continue))
}

impl Step {
    fn new(body: &Body, word: &str, kind: Kind, roots: &[ExprId], targets: &[ExprId]) -> Step {
        let texts = targets.iter().chain(roots).map(|expr| unparse(body, *expr));
        let digest = texts.fold(Digest::of(word), |all, text| all.with_text(&text));
        let (roots, changes) = (roots.to_vec(), Vec::new());
        let mut step =
            Step { digest, roots, targets: Vec::new(), changes, kind, parent: None, end: 0 };
        targets.iter().for_each(|target| step.assign(body, *target));
        for root in step.roots.clone() {
            walk(body, root, &mut |expr| match body[expr] {
                Expr::Walrus(name, _) => step.changes.push(((name, None), Change::InPlace)),
                Expr::Yield(_) | Expr::YieldFrom(_) if step.kind == Kind::Plain => {
                    step.kind = Kind::Outcome
                }
                _ => {}
            });
        }
        step
    }

    fn assign(&mut self, body: &Body, target: ExprId) {
        match &body[target] {
            Expr::Name(name) => {
                self.targets.push(target);
                self.changes.push(((*name, None), Change::Binding));
            }
            Expr::Tuple(parts) | Expr::List(parts) => {
                parts.iter().for_each(|part| self.assign(body, *part))
            }
            Expr::Starred(inner) => self.assign(body, *inner),
            _ => self.changes.extend(owner(body, target).map(|it| (it, Change::InPlace))),
        }
    }

    /// A method that is called for its effect may change its object.
    fn note_call(&mut self, body: &Body, call: ExprId) {
        let Expr::Call(callee, _) = body[call] else { return };
        let Expr::Attribute(base, method) = body[callee] else { return };
        if matches!(body[base], Expr::Call(it, _) if body[it] == Expr::Name("super".into())) {
            self.kind = Kind::Outcome;
        }
        let is_sure = is_mutator(&method) || method.ends_with('_');
        let change = if is_sure { Change::InPlace } else { Change::Method };
        self.changes.extend(owner(body, base).map(|it| (it, change)));
    }
}

/// The variable, and its attribute, that a chain of attributes and items starts at.
fn owner(body: &Body, expr: ExprId) -> Option<Access> {
    match body[expr] {
        Expr::Name(name) => Some((name, None)),
        Expr::Attribute(base, field) if let Expr::Name(name) = body[base] => {
            Some((name, Some(field)))
        }
        Expr::Attribute(base, _) | Expr::Subscript(base, _) => owner(body, base),
        _ => None,
    }
}

pub(super) fn argument_value(argument: &Argument) -> ExprId {
    match *argument {
        Argument::Positional(expr)
        | Argument::Keyword(_, expr)
        | Argument::Star(expr)
        | Argument::DoubleStar(expr) => expr,
    }
}

/// The variables that an expression takes from around it.
pub(super) fn reads(body: &Body, root: ExprId) -> Vec<Access> {
    let (mut found, mut own, mut bases) = (Vec::new(), Vec::new(), Vec::new());
    walk(body, root, &mut |expr| match &body[expr] {
        Expr::Attribute(base, field) if let Expr::Name(name) = body[*base] => {
            found.push((name, Some(*field)));
            bases.push(*base);
        }
        Expr::Name(name) if bases.last() != Some(&expr) => found.push((*name, None)),
        Expr::Lambda(def) => own.extend(def.params.iter().map(|param| param.name)),
        Expr::Comprehension(it) => {
            for clause in &it.clauses {
                let Clause::For { target, iterable } = *clause else { continue };
                // In `[f(x) for x in x]`, the last is the outer one.
                let outer = reads(body, iterable);
                let names = reads(body, target).into_iter().map(|(name, _)| name);
                own.extend(names.filter(|name| outer.iter().all(|(other, _)| other != name)));
            }
        }
        _ => {}
    });
    found.retain(|(name, _)| !own.contains(name));
    found
}

/// Visits an expression, and then its parts.
fn walk(body: &Body, expr: ExprId, each: &mut dyn FnMut(ExprId)) {
    each(expr);
    let parts: Vec<ExprId> = match &body[expr] {
        Expr::FString(parts) => Vec::from_iter(parts.iter().filter_map(|part| match part {
            FStringPart::Field { value, .. } => Some(*value),
            FStringPart::Text(_) => None,
        })),
        Expr::Template(all) | Expr::Tuple(all) | Expr::List(all) | Expr::Set(all) => all.to_vec(),
        Expr::Attribute(only, _)
        | Expr::Unary(_, only)
        | Expr::Walrus(_, only)
        | Expr::Starred(only)
        | Expr::Await(only)
        | Expr::Yield(Some(only))
        | Expr::YieldFrom(only) => vec![*only],
        Expr::Subscript(a, b) | Expr::Binary(a, _, b) | Expr::And(a, b) | Expr::Or(a, b) => {
            vec![*a, *b]
        }
        Expr::Slice { lower, upper, step } => {
            [*lower, *upper, *step].into_iter().flatten().collect()
        }
        Expr::Call(callee, arguments) => {
            [*callee].into_iter().chain(arguments.iter().map(argument_value)).collect()
        }
        Expr::Compare(first, rest) => {
            [*first].into_iter().chain(rest.iter().map(|it| it.1)).collect()
        }
        Expr::Conditional { test, then, orelse } => vec![*test, *then, *orelse],
        Expr::Lambda(def) => {
            let code = if let FunctionCode::Lambda(code) = def.code { Some(code) } else { None };
            def.params.iter().filter_map(|param| param.default).chain(code).collect()
        }
        Expr::Dict(items) => {
            items.iter().flat_map(|(key, it)| [*key, Some(*it)]).flatten().collect()
        }
        Expr::Comprehension(it) => {
            let key = if let ComprehensionKind::Dict { key } = it.kind { Some(key) } else { None };
            let clauses = it.clauses.iter().map(|clause| match *clause {
                Clause::For { iterable: expr, .. } | Clause::If(expr) => expr,
            });
            clauses.chain(key).chain([it.element]).collect()
        }
        _ => Vec::new(),
    };
    parts.into_iter().for_each(|part| walk(body, part, each));
}
