//! Going on after an operation that fails, or runs out of fuel.

use tenon_domain::state::{Cell, State};
use tenon_domain::value::{Reason, Value, length};
use tenon_hir::{Expr, ExprId};
use tenon_logic::Pred;

use crate::fuel::Limit;
use crate::{Eval, FrameKind, Machine, Reach, Stop, budget};

/// What an operation began with.
pub(crate) struct Start {
    state: State,
    limit: Limit,
    handlers: usize,
}

impl Machine<'_> {
    pub(crate) fn begin_operation(&mut self) -> Start {
        let start = Start {
            state: self.state.clone(),
            limit: self.fuel.limit(),
            handlers: self.handlers.len(),
        };
        if self.top().frame_kind == FrameKind::Entry {
            let (depth, now) = (self.state.path.depth(), self.symbols.tick());
            (self.top_mut().operation_depth, self.top_mut().operation_start) = (depth, now);
            self.client.operation_began(self);
            // Some is kept back, so that one costly call leaves the rest of the entry something to
            // work with.
            let share = self.fuel.left() / 4 * 3;
            self.fuel.allow(share.max(budget::OPERATION));
        }
        start
    }

    /// Reports the failure of an operation in the checked file, or absorbs its running out of
    /// steps, and goes on with an unknown result.
    pub(crate) fn recover(&mut self, start: Start, result: Eval) -> Eval {
        self.fuel.restore(start.limit);
        self.client.operation_ended(self, &result);
        let (is_entry, path) = (self.top().frame_kind == FrameKind::Entry, &start.state.path);
        let (reason, inside_stub, failure) = match &result {
            Err(Stop::Spent) if is_entry => (Reason::Budget, false, None),
            Err(Stop::Raise(raised)) => match &raised.failure {
                Some(_) if self.failures_are_caught() || path.is_tentative() => return result,
                Some(_) if self.is_past_failing_loop() => (Reason::Forgotten, false, None),
                Some(_) if self.has_suspect_operand() => (Reason::Forgotten, true, None),
                Some(failure) => (Reason::Error, failure.at == self.top().place(), Some(failure)),
                None if is_entry
                    && self.handlers.is_empty()
                    && (path.depth() == 0 || !raised.deliberate) =>
                {
                    (Reason::Unsupported, false, None)
                }
                None => return result,
            },
            Err(Stop::Dead) if is_entry && path.depth() == 0 => (Reason::Unsupported, false, None),
            _ => return result,
        };
        self.trace(&"recover");
        self.state = start.state;
        self.handlers.truncate(start.handlers);
        self.client.recovered(self, failure)?;
        if reason == Reason::Budget {
            self.client.gave_up(self);
        }
        if !inside_stub {
            let activation = self.top();
            let mut touched: Vec<Value> =
                activation.operands.iter().map(|(_, value)| value.clone()).collect();
            // Of the object that a method is called on, only what the method may assign is lost.
            if let Some(Value::Bound(bound)) = &activation.callee {
                touched.retain(|value| !value.same(&bound.1));
            }
            let callee = activation.callee.clone();
            callee.iter().for_each(|callee| self.havoc_effects(callee));
            self.havoc(&touched, Reach::Everything);
            self.havoc_escaped();
        }
        Ok(self.lost(reason))
    }

    /// Whether a callee has come this far only by skipping a loop, and so may have missed what that
    /// loop makes.
    fn is_past_failing_loop(&self) -> bool {
        self.state
            .path
            .since(0)
            .any(|it| it.condition.vars().iter().any(|var| self.past_failing_loops.contains(var)))
    }

    /// With no caller, a list that seems empty is often filled by code that the evaluator did not
    /// run.
    fn has_suspect_operand(&self) -> bool {
        let activation = self.top();
        let is_suspect = |(expr, value): &(ExprId, Value)| {
            matches!(value, Value::List(addr) if matches!(self.cell(*addr), Some(Cell::Items(items)) if self.refutes(&Pred::at_least(&length(items), &1.into()))))
                && !matches!(activation.code.body[*expr], Expr::List(_))
        };
        self.policy.approximates_callees && activation.operands.iter().any(is_suspect)
    }
}
