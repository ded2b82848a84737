//! Applying predicates. They are pure, so one that cannot be read still says the same of the same
//! value each time.

use std::rc::Rc;

use tenon_domain::value::{Function, Reason, Source, Value, same_items};
use tenon_hir::{Expr, FunctionCode, Name};
use tenon_logic::Pred;

use super::contract::Contract;
use crate::eval::Args;
use crate::{Eval, Machine};

/// How many calls are remembered.
const MOST_REMEMBERED: usize = 256;

/// A call whose result is not known.
pub(super) struct Remembered {
    function: Rc<Function>,
    /// With each list followed by its items.
    arguments: Vec<Value>,
    /// The decisions under which it was made, which its result may have been simplified by.
    path: Pred,
    result: Value,
}

/// Whether a predicate allows everything that it does not rule out: a lambda that does not end in
/// `...`.
pub(super) fn is_precise(predicate: &Value) -> bool {
    let Value::Function(function) = predicate else { return false };
    let FunctionCode::Lambda(mut last) = function.def.code else { return true };
    while let Expr::And(_, right) = function.code.body[last] {
        last = right;
    }
    function.code.body[last] != Expr::Ellipsis
}

/// The names of the other parameters or fields that a predicate is about.
pub(super) fn dependencies(predicate: &Function) -> impl Iterator<Item = Name> {
    predicate
        .def
        .params
        .iter()
        .skip(1)
        .filter(|param| param.default.is_none())
        .map(|param| param.name)
}

impl Machine<'_> {
    /// The condition under which a value meets a predicate.
    pub(super) fn holds(
        &mut self,
        contract: &Contract,
        predicate: &Value,
        value: &Value,
    ) -> Eval<Pred> {
        let mut arguments = vec![value.clone()];
        let callee = match predicate {
            Value::Function(function) if function.def.params.is_empty() => return Ok(Pred::TRUE),
            Value::Function(function) => {
                for wanted in dependencies(function) {
                    let Some((_, named)) = contract.values.iter().find(|(name, _)| *name == wanted)
                    else {
                        return Ok(Pred::TRUE);
                    };
                    arguments.push(self.refine(named.clone()));
                }
                predicate.clone()
            }
            constraint => self.attribute(constraint, name!("__tenon_holds__"))?,
        };
        let before = self.state.clone();
        self.refinements.evaluating += 1;
        let outcome =
            self.call(&callee, Args::of(arguments)).and_then(|result| self.truth(&result));
        self.refinements.evaluating -= 1;
        Ok(outcome.unwrap_or_else(|_| {
            self.state = before;
            self.fresh_flag(Reason::Unsupported)
        }))
    }

    /// Makes a call. Inside a predicate, it gives what the same call gave before: there, or in a
    /// test of the user's.
    pub(super) fn consistently(
        &mut self,
        function: &Rc<Function>,
        fields: Vec<(Name, Value)>,
        call: impl FnOnce(&mut Self, Vec<(Name, Value)>) -> Eval,
    ) -> Eval {
        let is_used = self.has_refinements();
        let arguments = (is_used && !self.is_importing()).then(|| self.frozen(&fields)).flatten();
        let Some(arguments) = arguments else { return call(self, fields) };
        let is_same = |known: &&Remembered| {
            known.function.is_same_closure(function)
                && same_items(&known.arguments, &arguments)
                && self.proves(&known.path)
        };
        if self.refinements.is_evaluating()
            && let Some(known) = self.refinements.calls.iter().rfind(is_same)
        {
            return Ok(known.result.clone());
        }
        let (start, path) = (self.symbols.tick(), self.state.path.clone());
        let result = call(self, fields)?;
        let is_new =
            |pred: &Pred| pred.vars().into_iter().any(|var| self.symbols.born(&var.into()) > start);
        let is_unknown = match &result {
            Value::Bool(pred) => is_new(pred) || arguments.iter().any(|argument| matches!(argument, Value::Unknown(_))),
            other => other.any_leaf(
                &|leaf| matches!(leaf, Value::Unknown(opaque) if !matches!(opaque.source, Source::Varying(_))),
            ),
        };
        if is_unknown && self.refinements.calls.len() < MOST_REMEMBERED {
            let (function, path) = (function.clone(), path.condition_since(0));
            self.refinements.calls.push(Remembered {
                function,
                arguments,
                path,
                result: result.clone(),
            });
        }
        Ok(result)
    }

    /// All that a pure function can see of its arguments, if that is little.
    pub(super) fn frozen(&mut self, fields: &[(Name, Value)]) -> Option<Vec<Value>> {
        let is_fixed = |vm: &Self, value: &Value| {
            !value.any_leaf(&|leaf| match leaf {
                Value::Object(object) => !vm.is_immutable(object.class),
                other => matches!(
                    other,
                    Value::List(_) | Value::Set(_) | Value::Dict(_) | Value::Iterator(_)
                ),
            })
        };
        let mut frozen = Vec::new();
        for (_, value) in fields {
            frozen.push(self.refine(value.clone()));
            match value {
                Value::List(addr) => frozen.push(Value::Tuple(self.stored(*addr))),
                _ if is_fixed(self, value) => {}
                _ => return None,
            }
        }
        Some(frozen)
    }
}
