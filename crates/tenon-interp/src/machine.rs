//! The machine's state, and the operation as its unit of blame and of recovery.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_db::{BodyId, Db, TopLevel};
use tenon_domain::cost;
use tenon_domain::state::{Addr, Memory, State, Symbols, Table};
use tenon_domain::value::{
    Class, ClassId, Code, Function, Items, Operator, Place, Reason, Scope, ScopeKind, Site, Source,
    Value,
};
use tenon_hir::{ExprId, Name};
use tenon_logic::{Int, Pred, Var};

use crate::eval::{
    Aliases, Doubts, Exits, Handlers, Imports, Libraries, Namespaces, Registries, Run, Summary,
    stack_position,
};
use crate::scenario::World;
use crate::store::Knowledge;
use crate::{Client, Fault, Fuel, Policy, Raised, refinement};

/// Why evaluation does not go on along this path.
pub enum Stop {
    /// The path's state has been handed to a `return`, `break`, `continue` or exception handler.
    Left,
    /// The path cannot be taken.
    Dead,
    Raise(Rc<Raised>),
    /// The budget of steps ran out.
    Spent,
}

pub type Eval<T = Value> = Result<T, Stop>;

/// Whose code is running, which decides what is reported of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    /// The entry's own code.
    Entry,
    /// Other code of the entry's file.
    Helper,
    Library,
    Stub,
}

pub type Operands = SmallVec<[(ExprId, Value); 3]>;

/// One running body.
pub struct Activation {
    pub code: Rc<Code>,
    pub scope: Rc<Scope>,
    pub frame_kind: FrameKind,
    pub function: Option<Rc<Function>>,
    /// The first argument, which `super()` needs.
    pub receiver: Option<Value>,
    /// The operation in progress and its operands. Stubs do not keep these.
    pub at: ExprId,
    pub operands: Operands,
    pub callee: Option<Value>,
    /// The number of decisions on the path when it began.
    pub path_depth: u32,
    /// For the entry's own code: the number of decisions, and the clock, when the operation began.
    pub operation_depth: u32,
    pub operation_start: u32,
    /// Whether it stands for the unseen caller of an entry.
    pub is_root: bool,
    /// In a callee: how many tests on unknown values enclose the running statement.
    pub(crate) open_tests: u32,
    pub(crate) returns: Vec<(State, Value)>,
    pub(crate) loops: Vec<Exits>,
    pub(crate) generator: Option<Box<Run>>,
    /// The exceptions whose handlers are running.
    pub(crate) handling: Vec<Rc<Raised>>,
    pub(crate) summary: Option<Box<Summary>>,
}

impl Activation {
    /// For `at`, in a top level that is at no expression. Its first may be in any statement.
    pub(crate) const NOWHERE: ExprId = ExprId(u32::MAX);

    /// The operand of the running operation that is this array.
    pub fn operand_for(&self, array: &Value) -> Option<ExprId> {
        let Value::Array(array) = array else { return None };
        let is_it = |value: &Value| match value {
            Value::Array(other) => other.id == array.id,
            Value::Unknown(opaque) => opaque.id == array.id,
            _ => false,
        };
        Some(self.operands.iter().find(|(_, value)| is_it(value))?.0)
    }

    pub fn new(code: Rc<Code>, scope: Rc<Scope>, frame_kind: FrameKind) -> Activation {
        Activation {
            at: if code.id.key.is_empty() { Activation::NOWHERE } else { ExprId(0) },
            code,
            scope,
            frame_kind,
            function: None,
            receiver: None,
            operands: Operands::new(),
            callee: None,
            path_depth: 0,
            operation_depth: 0,
            operation_start: 0,
            is_root: false,
            open_tests: 0,
            returns: Vec::new(),
            loops: Vec::new(),
            generator: None,
            handling: Vec::new(),
            summary: None,
        }
    }

    /// Whether it is the evaluation that covers a recursion of unknown depth.
    pub fn is_summary(&self) -> bool {
        self.summary.is_some()
    }

    pub fn place(&self) -> Place {
        if self.at == Activation::NOWHERE { Place::NOWHERE } else { self.code.place(self.at) }
    }
}

pub struct Machine<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) policy: Policy,
    pub(crate) client: &'static dyn Client,
    /// What the client has gathered. The machine only carries it.
    notes: Box<dyn Any>,
    pub(crate) state: State,
    pub(crate) memory: Memory,
    pub(crate) symbols: Symbols,
    pub(crate) stack: Vec<Activation>,
    /// The enclosing `try` statements, across calls.
    pub(crate) handlers: Vec<Handlers>,
    pub(crate) fuel: Fuel,
    /// Mistakes in annotations and stubs, which hold on every path.
    pub(crate) faults: Vec<Fault>,
    /// The variables that count the passes of loops.
    pub(crate) counters: Vec<Var>,
    /// The flags that mark the paths past a loop whose every pass fails.
    pub(crate) past_failing_loops: Vec<Var>,
    /// The sides of the last equality that a stub found false.
    pub(crate) mismatch: Option<(Value, Value)>,
    /// These two only grow, and so tell whether a test was one on shapes.
    pub(crate) size_comparisons: u32,
    pub(crate) shape_reads: u32,
    /// The shape that was read last.
    pub(crate) last_shape: Option<Items>,
    /// Counts the reads of a number that running code has stored in a class, which any call may
    /// change.
    pub(crate) counters_read: u32,
    /// Counts the comparisons that an assumed fact has settled.
    pub(crate) assumptions_used: u32,
    /// Whether a convention has stood in for knowledge.
    has_presumed: bool,
    /// Whether a call has been unknown, or given up.
    pub(crate) has_missed_calls: bool,
    pub(crate) stack_start: usize,
    pub(crate) codes: Vec<Rc<Code>>,
    pub(crate) loaded: FxHashMap<BodyId, Option<Rc<Code>>>,
    pub(crate) namespaces: Namespaces<'db>,
    /// That of the entry's file, where it is read by name.
    pub(crate) top_level: Option<TopLevel<'db>>,
    pub(crate) imports: Imports,
    pub(crate) registries: Registries,
    pub(crate) classes: Vec<Rc<Class>>,
    pub(crate) libraries: Libraries,
    pub(crate) aliases: Aliases,
    pub(crate) doubts: Doubts,
    /// The sets that stand for the keys of a dict, and so have an order.
    pub(crate) ordered_sets: FxHashSet<Addr>,
    /// The iterators whose items have been drawn one by one.
    pub(crate) drawn: FxHashSet<Addr>,
    /// The generators that `next` has started.
    pub(crate) started: Vec<Addr>,
    /// Functions that unknown code has got hold of, and that assign something.
    pub(crate) escaped: Vec<Value>,
    /// The classes whose metaclass is making them.
    pub(crate) unfinished_classes: Vec<(ClassId, Table)>,
    /// The objects that have been made, oldest first.
    pub(crate) instances: Vec<(Addr, ClassId)>,
    /// For an object copied out of a sequence of unknown length, the one that it was copied from.
    pub(crate) originals: FxHashMap<Addr, Addr>,
    /// Operations on unknown values, so that doing one again gives the same unknown.
    pub(crate) deferred: Vec<(Operator, Value)>,
    /// Pairs of shapes of unknown rank, and the flag that says they are equal.
    pub(crate) compared_runs: Vec<(Value, Value, Pred)>,
    /// The variables that stand for terms too large to keep.
    pub(crate) abbreviations: FxHashMap<Int, Int>,
    /// By their text, under [`Policy::doubts_flags`].
    pub(crate) doubted_flags: FxHashMap<String, Pred>,
    /// Whether `hasattr` or its kin is asking, so that an attribute need not exist.
    pub(crate) probing: bool,
    /// How deep a comparison has gone into containers.
    pub(crate) nesting: u32,
    /// Counts what might have raised an exception without the evaluator's seeing it.
    pub(crate) hazards: u32,
    pub(crate) universals: crate::store::universal::Universals,
    pub(crate) refinements: refinement::Cache,
    pub(crate) items: Knowledge,
    /// Functions that the entry's own code has defined, to be evaluated as entries in their turn.
    pub(crate) closures: Vec<Rc<Function>>,
    /// Functions on which an earlier attempt panicked.
    pub(crate) skipped: Vec<BodyId>,
    /// Whether a call on constants may be answered by a query.
    pub(crate) shares_calls: bool,
    pub(crate) world: World,
}

impl<'db> Machine<'db> {
    pub fn new(
        db: &'db dyn Db,
        policy: Policy,
        client: &'static dyn Client,
        notes: Box<dyn Any>,
    ) -> Machine<'db> {
        tenon_logic::take_work();
        let mut machine = Machine {
            db,
            policy,
            client,
            notes,
            state: State::default(),
            memory: Memory::default(),
            symbols: Symbols::default(),
            stack: Vec::with_capacity(32),
            handlers: Vec::new(),
            fuel: Fuel::default(),
            faults: Vec::new(),
            counters: Vec::new(),
            past_failing_loops: Vec::new(),
            mismatch: None,
            size_comparisons: 0,
            shape_reads: 0,
            last_shape: None,
            counters_read: 0,
            assumptions_used: 0,
            has_presumed: false,
            has_missed_calls: false,
            stack_start: stack_position(),
            codes: Vec::with_capacity(256),
            loaded: FxHashMap::with_capacity_and_hasher(200, FxBuildHasher),
            namespaces: Namespaces::default(),
            top_level: None,
            imports: Imports::default(),
            registries: Registries::default(),
            classes: Vec::new(),
            libraries: Libraries::default(),
            aliases: Aliases::default(),
            doubts: Doubts::default(),
            ordered_sets: FxHashSet::default(),
            drawn: FxHashSet::default(),
            started: Vec::new(),
            escaped: Vec::new(),
            unfinished_classes: Vec::new(),
            instances: Vec::new(),
            originals: FxHashMap::default(),
            deferred: Vec::new(),
            compared_runs: Vec::new(),
            abbreviations: FxHashMap::default(),
            doubted_flags: FxHashMap::default(),
            probing: false,
            nesting: 0,
            hazards: 0,
            refinements: refinement::Cache::default(),
            universals: Default::default(),
            items: Knowledge::default(),
            closures: Vec::new(),
            skipped: Vec::new(),
            shares_calls: true,
            world: World::default(),
        };
        machine.fuel.allow(crate::budget::IMPORT);
        machine.define_builtin_classes();
        machine
    }

    pub fn db(&self) -> &'db dyn Db {
        self.db
    }

    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// Makes a run inside this one, under another policy.
    pub fn under_policy<T>(&mut self, policy: Policy, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.policy, policy);
        let result = run(self);
        self.policy = outer;
        result
    }

    #[inline]
    pub fn notes<Notes: Any>(&self) -> &Notes {
        self.notes.downcast_ref().expect("a client asks for the notes that it gave")
    }

    #[inline]
    pub fn notes_mut<Notes: Any>(&mut self) -> &mut Notes {
        self.notes.downcast_mut().expect("a client asks for the notes that it gave")
    }

    /// The running bodies, outermost first.
    pub fn stack(&self) -> &[Activation] {
        &self.stack
    }

    /// The bodies that have been loaded. A [`Place`] indexes them.
    pub fn codes(&self) -> &[Rc<Code>] {
        &self.codes
    }

    pub fn classes(&self) -> &[Rc<Class>] {
        &self.classes
    }

    pub fn counters(&self) -> &[Var] {
        &self.counters
    }

    pub fn refinements(&self) -> &refinement::Cache {
        &self.refinements
    }

    pub fn take_mismatch(&mut self) -> Option<(Value, Value)> {
        self.mismatch.take()
    }

    /// The functions that are taken for unknown code.
    pub fn skipped(&self) -> &[BodyId] {
        &self.skipped
    }

    pub fn skip(&mut self, functions: &[BodyId]) {
        self.skipped.extend(functions);
    }

    pub fn site(&self, place: Place) -> Option<Site> {
        let code = self
            .codes
            .get(place.code as usize)
            .filter(|code| (place.expr.0 as usize) < code.body.exprs.len())?;
        Some(Site { body: code.id, expr: place.expr })
    }

    pub fn sources(&self, pred: &Pred) -> impl Iterator<Item = Source> + use<'_> {
        let (symbols, too_large) = (&self.symbols, Source::Lost(Place::NOWHERE, Reason::Budget));
        pred.vars().into_iter().map(move |var| {
            symbols.get(var).map_or(too_large.clone(), |symbol| symbol.source.clone())
        })
    }

    pub fn variables(&self, activation: usize) -> Vec<(Name, Value)> {
        let Activation { code, scope, .. } = &self.stack[activation];
        if scope.kind == ScopeKind::Script {
            self.watch_all(code.module);
        }
        self.record(scope.frame).map(|record| record.fields.clone()).unwrap_or_default()
    }

    /// Whether a convention may stand in for what is not known. If so, that is noted, since no
    /// error may rest on it.
    pub(crate) fn presume(&mut self) -> bool {
        self.has_presumed |= self.policy.presumes;
        self.policy.presumes
    }

    pub fn has_presumed(&self) -> bool {
        self.has_presumed
    }

    pub fn top(&self) -> &Activation {
        self.stack.last().expect("evaluation always runs in an activation")
    }

    pub fn top_mut(&mut self) -> &mut Activation {
        self.stack.last_mut().expect("evaluation always runs in an activation")
    }

    /// The innermost activation that is not a stub's.
    pub fn user(&self) -> Option<&Activation> {
        self.stack.iter().rev().find(|activation| activation.frame_kind != FrameKind::Stub)
    }

    pub fn user_place(&self) -> Place {
        self.user().map_or(Place::NOWHERE, Activation::place)
    }

    /// Whether the running code is in another file of the project, and is treated as the entry's
    /// own file is.
    pub(crate) fn in_sibling(&self) -> bool {
        self.top().code.is_in_project
            && self.policy.trusts_helper_branches
            && !self.policy.failures_end_calls
            && !self.is_importing()
            && !self.refinements.is_evaluating()
    }

    pub fn in_stub(&self) -> bool {
        self.stack.last().is_some_and(|activation| activation.frame_kind == FrameKind::Stub)
    }

    pub fn frame_kind_of(&self, code: &Code) -> FrameKind {
        match code.is_stub() {
            true => FrameKind::Stub,

            false if self.policy.failures_end_calls => FrameKind::Library,
            false
                if code.id.file == self.policy.file
                    && !self.is_importing()
                    && !self.refinements.is_evaluating() =>
            {
                FrameKind::Helper
            }
            false => FrameKind::Library,
        }
    }

    pub fn simplify(&self, pred: &Pred) -> Pred {
        self.state.facts.simplify_pred(pred)
    }

    pub fn proves(&self, pred: &Pred) -> bool {
        self.simplify(pred).is_true()
    }

    pub fn refutes(&self, pred: &Pred) -> bool {
        self.simplify(pred).is_false()
    }

    pub fn constant(&self, term: &Int) -> Option<i64> {
        term.as_constant().or_else(|| self.state.facts.simplify(term).as_constant())
    }

    pub fn assume(&mut self, fact: &Pred) {
        if !fact.is_true() {
            self.fuel.burn(cost::FACT + u64::from(fact.weight()));
            self.state.facts.assume(fact);
            self.link_ranks(fact);
        }
    }

    /// Runs an operation of the user's. A mistake or a spent budget inside it is dealt with here if
    /// it can be.
    pub fn operation(
        &mut self,
        at: ExprId,
        operands: impl FnOnce() -> Operands,
        run: impl FnOnce(&mut Self) -> Eval,
    ) -> Eval {
        let activation = self.top_mut();
        let frame_kind = activation.frame_kind;
        if frame_kind == FrameKind::Stub {
            activation.at = at;
            return run(self);
        }
        (activation.at, activation.operands) = (at, operands());
        if frame_kind == FrameKind::Entry {
            self.fuel.began = self.fuel.used();
        }
        // A keystroke waits until evaluation notices it.
        self.db.unwind_if_revision_cancelled();
        let result = if frame_kind == FrameKind::Library && !self.in_sibling() {
            let result = run(self);
            self.client.operation_ended(self, &result);
            result
        } else {
            let checkpoint = self.begin_operation();
            let result = run(self);
            self.recover(checkpoint, result)
        };
        self.top_mut().callee = None;
        result
    }

    pub fn unsupported(&mut self) -> Eval {
        self.may_raise();
        Ok(self.lost(Reason::Unsupported))
    }
}
