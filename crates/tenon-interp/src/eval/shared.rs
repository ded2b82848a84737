//! Calls on constants that many entries make: `is_available()` or `get_logger(__name__)` while a
//! module is imported, or a stub's reading of a pattern.
//!
//! Each is evaluated once, in a query of its own, if its result can be told without the evaluator
//! that made it. What it changes is not kept: a global that functions fill is never trusted, and
//! one that they rebind only by a script, which therefore evaluates a module's calls that rebind
//! its own. A variable of the environment is unknown to such a call.

use std::sync::Arc;

use tenon_db::{BodyId, Db, File};
use tenon_domain::value::{Code, Function, Kind, Place, Reason, Source, Value};
use tenon_hir::{FunctionCode, Name, Stmt, effects};

use super::Args;
use crate::client::Deaf;
use crate::{Eval, Machine, Policy, Stop};

/// How deep the tuples of a constant may nest, and how long each may be.
const DEEPEST: u32 = 4;
const MOST_ITEMS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Constant {
    None,
    Bool(bool),
    Int(i64),
    Str(Arc<str>),
    Tuple(Vec<Constant>),
}

impl Constant {
    fn of(value: &Value) -> Option<Constant> {
        Constant::within(value, DEEPEST)
    }

    fn within(value: &Value, depth: u32) -> Option<Constant> {
        match value {
            Value::None => Some(Constant::None),
            Value::Bool(pred) => pred.as_constant().map(Constant::Bool),
            // A number that comes from the user's code keeps its place, to be blamed.
            Value::Int(term, Place::NOWHERE) => term.as_constant().map(Constant::Int),
            Value::Tuple(items) if depth > 0 && items.len() <= MOST_ITEMS => items
                .iter()
                .map(|item| Constant::within(item, depth - 1))
                .collect::<Option<_>>()
                .map(Constant::Tuple),
            Value::Str(text) => Some(Constant::Str(text.clone())),
            _ => None,
        }
    }

    fn value(&self) -> Value {
        match self {
            Constant::None => Value::None,
            Constant::Bool(value) => Value::bool(*value),
            Constant::Int(value) => Value::int(*value),
            Constant::Str(text) => Value::Str(text.clone()),
            Constant::Tuple(items) => Value::tuple(items.iter().map(Constant::value).collect()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Outcome {
    Constant(Constant),
    Undecided,
    Unknown(Reason),
    Spent,
}

impl Outcome {
    fn of(value: &Value) -> Option<Outcome> {
        let is_vague = |leaf: &Value| match leaf {
            Value::Unknown(opaque) => opaque.kind == Kind::Any,
            _ => matches!(leaf, Value::Bool(_) | Value::None),
        };
        match (value, Constant::of(value)) {
            (_, Some(constant)) => Some(Outcome::Constant(constant)),
            _ if value.any_leaf(&|leaf| !is_vague(leaf)) => None,
            _ if !value.any_leaf(&|leaf| !matches!(leaf, Value::Bool(_))) => {
                Some(Outcome::Undecided)
            }
            (Value::Unknown(opaque), _) if let Source::Lost(_, reason) = &opaque.source => {
                Some(Outcome::Unknown(reason.clone()))
            }
            _ => Some(Outcome::Unknown(Reason::Branches)),
        }
    }
}

type Arguments = Vec<(Option<Name>, Constant)>;

#[derive(Debug, PartialEq, Eq)]
struct Summary {
    outcome: Outcome,
    may_raise: bool,
    /// The files whose globals it may rebind.
    rebinds: Vec<File>,
}

/// Its own calls are not shared, so queries form no cycle.
#[salsa::tracked]
fn summary(db: &dyn Db, callee: BodyId, arguments: Arguments, script: bool) -> Option<Summary> {
    let policy = if script {
        Policy::for_script(db, callee.file)
    } else {
        Policy::for_function(db, callee.file)
    };
    let mut machine = Machine::new(db, policy, &Deaf, Box::new(()));
    machine.shares_calls = false;
    // After a panic the caller meets it in its turn, and knows whom to blame.
    let (outcome, may_raise) = crate::caught(|| machine.call_alone(callee, &arguments)).ok()??;
    let rebinding = machine.codes.iter().filter(|code| script && !code.body.globals.is_empty());
    let rebinds = rebinding.map(|code| code.id.file).collect();
    let is_general = !machine.consulted().anything && machine.faults.is_empty();
    is_general.then_some(Summary { outcome, may_raise, rebinds })
}

impl Machine<'_> {
    /// `None` if the call has to be evaluated in place.
    pub(crate) fn shared_call(
        &mut self,
        function: &Function,
        code: &Code,
        args: &Args,
    ) -> Option<Eval> {
        let is_plain = function.scope.is_none()
            && function.class.is_none()
            && matches!(function.def.code, FunctionCode::Body(_))
            && args.more_keywords.is_none();
        let is_running = self.policy.runs_top_level && code.id.file == self.policy.file;
        if !self.shares_calls || self.is_registering() || !is_plain || is_running {
            return None;
        }
        let positional = args.positional.iter().map(|value| (None, value));
        let all = positional.chain(args.keywords.iter().map(|(name, value)| (Some(*name), value)));
        let arguments =
            all.map(|(name, value)| Some((name, Constant::of(value)?))).collect::<Option<_>>()?;
        let shared = summary(self.db, code.id, arguments, self.policy.runs_top_level);
        // Whether the query ran just now must not show in the count of steps.
        tenon_logic::take_work();
        let importer = self.stack.first()?.code.id.file;
        let Summary { outcome, may_raise, .. } =
            shared.as_ref().filter(|it| !it.rebinds.contains(&importer))?;
        if *may_raise {
            self.may_raise();
        }
        Some(match outcome {
            Outcome::Constant(constant) => Ok(constant.value()),
            Outcome::Undecided => Ok(Value::Bool(self.fresh_flag(Reason::Branches))),
            Outcome::Unknown(reason) => Ok(self.lost(reason.clone())),
            Outcome::Spent => Err(Stop::Spent),
        })
    }

    fn call_alone(&mut self, callee: BodyId, arguments: &Arguments) -> Option<(Outcome, bool)> {
        let code = self.module(callee.file).map(|module| self.module_code(module))?;
        let mut definition = None;
        for (position, top) in (0..).zip(&code.body.block) {
            effects::visit(std::slice::from_ref(top), &mut |stmt| match stmt {
                Stmt::Function(def) if def.code == FunctionCode::Body(callee.key) => {
                    definition = Some((position, def))
                }
                _ => {}
            });
        }
        let (position, def) = definition?;
        let mut args = Args::default();
        for (name, constant) in arguments {
            match name {
                Some(name) => args.keywords.push((*name, constant.value())),
                None => args.positional.push(constant.value()),
            }
        }
        let mut found = None;
        self.as_import(|vm| {
            vm.push_statement(&code, code.module, position);
            let function = vm.define_function(&code, def)?;
            let outcome = match vm.call(&function, args) {
                Ok(value) => Outcome::of(&vm.refine(value)),
                Err(stop) => matches!(stop, Stop::Spent).then_some(Outcome::Spent),
            };
            found = outcome.map(|outcome| (outcome, vm.hazards > 0));
            Err(Stop::Dead)
        });
        found
    }
}
