//! Recursion whose depth is not known.
//!
//! The function is evaluated on arguments general enough to cover its own recursive calls, which
//! first give nothing and then the result so far, until that stops changing.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_domain::state::Widening;
use tenon_domain::value::{Code, Function, Kind, Reason, Repeat, Source, Value};
use tenon_hir::Name;

use crate::{Eval, Machine, Reach, Stop};

/// How many times the arguments or the result may be widened.
const ROUNDS: usize = 8;
/// How deep a function may recur on known arguments.
const DEEPEST_RECURSION: usize = 40;

/// What recursive calls need from, and tell, the evaluation that covers them.
pub struct Summary {
    result: Option<Repeat>,
    calls: Rc<RefCell<Vec<Vec<Value>>>>,
}

impl Machine<'_> {
    /// Runs a function of the user's.
    pub(crate) fn call_user_function(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        if let Some(outcome) = self.client.calling(self, function, code, &fields) {
            return outcome;
        }
        let result = self.call_or_summarise(function, code, fields);
        self.client.called(self);
        result
    }

    fn call_or_summarise(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        let frame_kind = self.frame_kind_of(code);
        let receiver = function.class.and(fields.first()).map(|(_, value)| value);
        let same_receiver = |other: &Option<Value>| match (receiver, other) {
            (Some(Value::Object(a)), Some(Value::Object(b))) => a.addr == b.addr,
            _ => true,
        };
        let mut active = self.stack.iter().rev().filter(|activation| {
            activation.function.as_ref().is_some_and(|other| Arc::ptr_eq(&other.def, &function.def))
                && same_receiver(&activation.receiver)
        });
        let Some(latest) = active
            .next()
            .filter(|latest| latest.function.as_ref().is_some_and(|f| f.is_same_closure(function)))
        else {
            return self.run_function(function, code, fields, frame_kind, None);
        };
        if let Some(summary) = &latest.summary {
            summary.calls.borrow_mut().push(fields.into_iter().map(|(_, value)| value).collect());
            let result = summary.result.clone().ok_or(Stop::Dead)?;
            let result = self.instantiate(&result, None).pop().ok_or(Stop::Dead)?;
            return Ok(self.assume_result(function, result));
        }
        // A walk over a known structure ends, whatever is undecided on the way.
        let is_new_object = |(name, value): &(Name, Value)| {
            matches!(value, Value::Object(object) if !self.is_immutable(object.class))
                && self
                    .field(latest.scope.frame, *name)
                    .is_some_and(|old| matches!(old, Value::Object(_)) && !old.same(value))
        };
        if (latest.path_depth == self.state.path.depth() || fields.iter().any(is_new_object))
            && (active.count() < DEEPEST_RECURSION || self.unrolls_all())
        {
            return self.run_function(function, code, fields, frame_kind, None);
        }
        if self.unrolls_all() {
            return Err(Stop::Spent);
        } else if let Some(outcome) = self.client.unbounded_recursion(self, function, code, &fields)
        {
            return outcome;
        }

        let result = self.summarise_recursion(function, code, fields)?;
        Ok(self.assume_result(function, result))
    }

    fn summarise_recursion(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        mut fields: Vec<(Name, Value)>,
    ) -> Eval {
        let given: Vec<Value> = fields.iter().map(|(_, value)| value.clone()).collect();
        let (checkpoint, start) = (self.checkpoint(), self.symbols.tick());
        let before = &checkpoint.state;
        let mut widening = Widening::new(self.user_place(), start, None);
        let mut result: Option<Value> = None;
        let mut pure = true;
        for _ in 0..ROUNDS {
            let flag = self.fresh_flag(Reason::Branches);
            self.decide(&flag, true)?;
            let calls = Rc::new(RefCell::new(Vec::new()));
            let born = start..self.symbols.tick();
            let repeat = |value: &Value| Repeat {
                times: 1.into(),
                len: 1.into(),
                group: vec![value.clone()],
                born: born.clone(),
                index: None,
            };
            let summary = Summary { result: result.as_ref().map(repeat), calls: calls.clone() };
            let outcome =
                self.run_assuming(function, code, fields.clone(), Some(Box::new(summary)));
            widening.changed = false;
            for call in calls.take() {
                for ((_, general), passed) in fields.iter_mut().zip(&call) {
                    *general = self.domain().widen(&mut widening, general, passed);
                }
            }
            match outcome {
                Err(Stop::Spent) => return outcome,
                Ok(value) => {
                    let heap = self.state.heap.clone();
                    pure &= before
                        .heap
                        .differences(&heap)
                        .iter()
                        .all(|addr| self.cell_in(&before.heap, *addr).is_none());
                    widening.changed |= result.is_none();
                    result = Some(result.map_or_else(
                        || value.clone(),
                        |old| self.domain().widen(&mut widening, &old, &value),
                    ));
                }
                Err(_) => {}
            }
            self.roll_back(&checkpoint);
            if !widening.changed {
                // What is done to a list that has become unknown on the way goes unseen.
                let blurred =
                    given.iter().zip(&fields).filter(|(given, (_, general))| !given.same(general));
                self.havoc(blurred.map(|(given, _)| given), Reach::Containers);
                let keeps = |value: &Value| {
                    !value.any_leaf(&|leaf| {
                        matches!(
                            leaf,
                            Value::List(_)
                                | Value::Dict(_)
                                | Value::Set(_)
                                | Value::Iterator(_)
                                | Value::Object(_)
                                | Value::Function(_)
                                | Value::Tuple(_)
                        )
                    })
                };
                match result.filter(keeps) {
                    Some(result) if pure => return Ok(result),
                    _ => break,
                }
            }
        }
        if !pure {
            self.havoc(given.iter().chain([&Value::Function(function.clone())]), Reach::Everything);
        }
        let source = if self.policy.checks_builtins {
            Source::Varying(self.user_place())
        } else {
            self.lost_here(Reason::Branches)
        };
        Ok(self.opaque(Kind::Any, None, source))
    }
}
