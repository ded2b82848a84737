//! The symbolic evaluator, split by construct.

mod arguments;
mod assign;
mod attribute;
mod bounds;
mod branch;
mod broadcast;
mod call;
mod class;
mod compare;
mod dict;
mod effort;
mod exceptions;
mod expr;
mod imports;
mod instance;
mod iteration;
mod loops;
mod namespace;
mod number;
mod operator;
mod pattern;
mod recursion;
mod registry;
mod scope;
mod sequence;
mod shape;
mod shared;
mod stmt;
mod subscript;
mod trace;
mod types;
mod unknown;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenon_db::hir::ExprId;
use tenon_db::{BodyId, Db, File};
use tenon_logic::{Int, Pred};

pub(crate) use arguments::Args;
pub(crate) use exceptions::Raised;
pub(crate) use loops::Mark;
pub(crate) use namespace::NamespaceId;
pub(crate) use number::{Number, Rounding};
pub(crate) use recursion::Summary;
pub(crate) use scope::{Scope, ScopeKind};
pub(crate) use sequence::positions;
pub(crate) use shape::whole;
pub(crate) use unknown::identity;

use crate::budget;
use crate::report::Detail;
use crate::state::{Addr, Memory, State, Symbols};
use crate::value::{Class, ClassId, Code, Function, Operator, Place, Reason, Value};
use crate::verdict::Log;

/// Why evaluation does not go on along this path.
pub(crate) enum Stop {
    /// The path's state has been handed to a `return`, `break`, `continue` or exception handler.
    Left,
    /// The path cannot be taken.
    Dead,
    Raise(Rc<Raised>),
    /// The budget of steps ran out.
    Spent,
}

pub(crate) type Eval<T = Value> = Result<T, Stop>;

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub file: File,
    pub detail: Detail,
    pub strict: bool,
    /// Whether the entry is a file's top level.
    pub script: bool,
    /// Whether the functions that the entry calls may be evaluated roughly.
    pub sketches: bool,
}

impl Options {
    pub fn new(db: &dyn Db, file: File, detail: Detail, script: bool) -> Options {
        let strict = tenon_db::is_strict(db, file);
        Options { file, detail, strict, script, sketches: !script && !strict }
    }
}

/// Whose code is running, which decides what is reported of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The entry's own code.
    Entry,
    /// Other code of the entry's file.
    Helper,
    Library,
    Stub,
}

pub(crate) type Operands = SmallVec<[(ExprId, Value); 3]>;

/// One running body.
pub(crate) struct Activation {
    pub code: Rc<Code>,
    pub scope: Rc<Scope>,
    pub standing: Standing,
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
    pub returns: Vec<(State, Value)>,
    pub loops: Vec<loops::Exits>,
    pub yields: Option<Addr>,
    pub summary: Option<Box<recursion::Summary>>,
}

impl Activation {
    pub fn new(code: Rc<Code>, scope: Rc<Scope>, standing: Standing) -> Activation {
        Activation {
            code,
            scope,
            standing,
            function: None,
            receiver: None,
            at: ExprId(0),
            operands: Operands::new(),
            callee: None,
            path_depth: 0,
            operation_depth: 0,
            operation_start: 0,
            is_root: false,
            returns: Vec::new(),
            loops: Vec::new(),
            yields: None,
            summary: None,
        }
    }

    pub fn place(&self) -> Place {
        self.code.place(self.at)
    }
}

pub(crate) struct Evaluator<'db> {
    pub db: &'db dyn Db,
    pub options: Options,
    pub state: State,
    pub memory: Memory,
    pub symbols: Symbols,
    pub stack: Vec<Activation>,
    /// The enclosing `try` statements, across calls.
    pub handlers: Vec<exceptions::Handlers>,
    pub log: Log,
    pub steps: u64,
    /// The count of steps at which the current piece of work is given up.
    pub limit: u64,
    pub effort: effort::Effort,
    stack_start: usize,
    pub codes: Vec<Rc<Code>>,
    loaded: FxHashMap<BodyId, Option<Rc<Code>>>,
    namespaces: namespace::Namespaces,
    imports: imports::Imports,
    registries: registry::Registries,
    pub classes: Vec<Rc<Class>>,
    /// By library.
    array_classes: [Option<ClassId>; 2],
    /// The objects that have been made, oldest first.
    pub instances: Vec<(Addr, ClassId)>,
    /// For an object copied out of a sequence of unknown length, the one that it was copied from.
    pub originals: FxHashMap<Addr, Addr>,
    /// Operations on unknown values, so that doing one again gives the same unknown.
    deferred: Vec<(Operator, Value)>,
    /// Pairs of shapes of unknown rank, and the flag that says they are equal.
    compared_runs: Vec<(Value, Value, Pred)>,
    /// The variables that stand for terms too large to keep.
    abbreviations: FxHashMap<Int, Int>,
    /// Whether `hasattr` or its kin is asking, so that an attribute need not exist.
    pub probing: bool,
    /// How deep a comparison has gone into containers.
    nesting: u32,
    /// Counts what might have raised an exception without the evaluator's seeing it.
    pub hazards: u32,
    pub refinements: crate::refinement::Cache,
    pub verifier: crate::invariant::Verifier,
    pub layer_signatures: FxHashMap<Addr, Option<String>>,
    /// Functions that the entry's own code has defined, to be evaluated as entries in their turn.
    pub closures: Vec<Rc<Function>>,
    /// Functions on which an earlier attempt panicked.
    pub skipped: Vec<BodyId>,
    /// Whether a call on constants may be answered by a query.
    shares_calls: bool,
}

impl<'db> Evaluator<'db> {
    pub fn new(db: &'db dyn Db, options: Options) -> Evaluator<'db> {
        tenon_logic::take_work();
        let mut evaluator = Evaluator {
            db,
            options,
            state: State::default(),
            memory: Memory::default(),
            symbols: Symbols::default(),
            stack: Vec::with_capacity(32),
            handlers: Vec::new(),
            log: Log::default(),
            steps: 0,
            limit: budget::IMPORT,
            effort: effort::Effort::default(),
            stack_start: bounds::stack_position(),
            codes: Vec::new(),
            loaded: FxHashMap::default(),
            namespaces: namespace::Namespaces::default(),
            imports: imports::Imports::default(),
            registries: registry::Registries::default(),
            classes: Vec::new(),
            array_classes: [None; 2],
            instances: Vec::new(),
            originals: FxHashMap::default(),
            deferred: Vec::new(),
            compared_runs: Vec::new(),
            abbreviations: FxHashMap::default(),
            probing: false,
            nesting: 0,
            hazards: 0,
            refinements: crate::refinement::Cache::default(),
            verifier: crate::invariant::Verifier::default(),
            layer_signatures: FxHashMap::default(),
            closures: Vec::new(),
            skipped: Vec::new(),
            shares_calls: true,
        };
        evaluator.define_builtin_classes();
        evaluator
    }

    pub fn top(&self) -> &Activation {
        self.stack.last().expect("evaluation always runs in an activation")
    }

    pub fn top_mut(&mut self) -> &mut Activation {
        self.stack.last_mut().expect("evaluation always runs in an activation")
    }

    /// The innermost activation that is not a stub's.
    pub fn user(&self) -> Option<&Activation> {
        self.stack.iter().rev().find(|activation| activation.standing != Standing::Stub)
    }

    pub fn user_place(&self) -> Place {
        self.user().map_or(Place::NOWHERE, Activation::place)
    }

    pub fn in_stub(&self) -> bool {
        self.stack.last().is_some_and(|activation| activation.standing == Standing::Stub)
    }

    pub fn standing_of(&self, code: &Code) -> Standing {
        match code.is_stub() {
            true => Standing::Stub,
            // In a trial, a failure ends the call.
            false if self.log.ledger.is_some() => Standing::Library,
            false
                if code.id.file == self.options.file
                    && !self.is_importing()
                    && !self.refinements.is_evaluating() =>
            {
                Standing::Helper
            }
            false => Standing::Library,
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
            self.steps += 4 + u64::from(fact.weight());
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
        let standing = activation.standing;
        if standing == Standing::Stub {
            activation.at = at;
            return run(self);
        }
        (activation.at, activation.operands) = (at, operands());
        if standing == Standing::Entry {
            self.effort.began = self.steps;
        }
        // A keystroke waits until evaluation notices it.
        self.db.unwind_if_revision_cancelled();
        let result = if standing == Standing::Library {
            run(self).inspect(|value| self.record_result(value))
        } else {
            let checkpoint = self.checkpoint();
            let result = run(self);
            self.recover(checkpoint, result)
        };
        self.top_mut().callee = None;
        result
    }

    pub fn unsupported(&mut self) -> Eval {
        self.hazards += 1;
        Ok(self.lost(Reason::Unsupported))
    }
}
