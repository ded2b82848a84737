//! `raise`, `try` and `with`, and recovering from what goes wrong inside an operation.

use std::rc::Rc;

use tenon_domain::state::{Cell, State};
use tenon_domain::value::{Code, Reason, Value, length};
use tenon_hir::{Block, Expr, ExprId, Handler, Try, WithItem};
use tenon_logic::Pred;

use super::Args;
use crate::fuel::Limit;
use crate::{Eval, Failure, FrameKind, Machine, Reach, Role, Stop, budget};

pub struct Raised {
    /// An instance, a class, or unknown.
    pub exception: Value,
    /// Present where an obligation failed.
    pub failure: Option<Failure>,
    /// Whether the user's own `raise` made it, and so the code that follows is meant to be
    /// unreachable.
    pub deliberate: bool,
}

/// One enclosing `try`.
pub(crate) struct Handlers {
    pub raised: Vec<(State, Rc<Raised>)>,
    /// Whether it catches what a failed obligation raises, so that the failure is no mistake.
    catches_failures: bool,
}

impl Handlers {
    pub fn new(catches_failures: bool) -> Handlers {
        Handlers { raised: Vec::new(), catches_failures }
    }
}

/// What an operation began with.
pub(crate) struct Start {
    state: State,
    limit: Limit,
    handlers: usize,
}

/// The classes under which the libraries raise what Tenon reports.
const FAILURES: [&str; 8] = [
    "BaseException",
    "Exception",
    "RuntimeError",
    "ValueError",
    "IndexError",
    "LookupError",
    "AssertionError",
    "ZeroDivisionError",
];

impl Machine<'_> {
    pub(crate) fn raise<T>(&mut self, class: &str) -> Eval<T> {
        let exception = self.stub_member("builtins", class.into());
        Err(Stop::Raise(Rc::new(Raised { exception, failure: None, deliberate: false })))
    }

    /// What Python would refuse. That tells which side of a branch is meant, or is for a `try` to
    /// catch; anywhere else it is likelier that the evaluator has missed something, and the result
    /// is unknown.
    pub(crate) fn refuse(&mut self, class: &str) -> Eval {
        if self.handlers.is_empty() && self.state.path.depth() == self.top().path_depth {
            self.unsupported()
        } else {
            self.raise(class)
        }
    }

    pub fn is_in_try(&self) -> bool {
        !self.handlers.is_empty()
    }

    pub fn failures_are_caught(&self) -> bool {
        self.handlers.iter().any(|handlers| handlers.catches_failures)
    }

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
        if !inside_stub {
            let activation = self.top();
            let mut touched: Vec<Value> =
                activation.operands.iter().map(|(_, value)| value.clone()).collect();
            match &activation.callee {
                // Calling a layer or a method is not taken to rebuild it.
                Some(Value::Bound(bound)) => touched.retain(|value| !value.same(&bound.1)),
                Some(function @ Value::Function(_)) => touched.push(function.clone()),
                _ => {}
            }
            self.havoc(&touched, Reach::Objects);
        }
        Ok(self.lost(reason))
    }

    /// Whether a callee has come this far only by skipping a loop, and so may have missed what that
    /// loop makes.
    fn is_past_failing_loop(&self) -> bool {
        self.state
            .path
            .since(0)
            .any(|decision| self.past_failing_loops.contains(&decision.condition))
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

    pub(super) fn try_statement(&mut self, code: &Code, stmt: &Try) -> Eval<()> {
        let returns = self.top().returns.len();
        let result = match stmt.handlers.is_empty() {
            true => self.block(code, &stmt.body),
            false => self
                .guarded(code, &stmt.handlers, &stmt.orelse, &mut |vm| vm.block(code, &stmt.body)),
        };
        if stmt.finally.is_empty() {
            return result;
        }
        self.finally(returns, result, &mut |vm| vm.block(code, &stmt.finally))
    }

    /// Runs `last` on the path that gave `result`, and on those that have returned since there were
    /// `returns`.
    fn finally(
        &mut self,
        returns: usize,
        result: Eval<()>,
        last: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        if matches!(result, Err(Stop::Spent)) {
            return result;
        }
        let through = std::mem::take(&mut self.state);
        for (state, value) in self.top_mut().returns.split_off(returns) {
            self.state = state;
            match last(self) {
                Ok(()) => _ = self.leave_function(value),
                Err(Stop::Spent) => return Err(Stop::Spent),
                Err(_) => {}
            }
        }
        self.state = through;
        result.and_then(|()| last(self))
    }

    fn guarded(
        &mut self,
        code: &Code,
        handlers: &[Handler],
        orelse: &Block,
        body: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let mut classes = Vec::new();
        for handler in handlers {
            classes.push(handler.class.map(|class| self.eval(code, class)).transpose()?);
        }
        let catches_failures = classes.iter().flatten().any(|class| self.catches_failures(class))
            || classes.iter().any(Option::is_none);
        let (before, hazards) = (self.state.clone(), self.hazards);
        self.handlers.push(Handlers::new(catches_failures));
        let mut result = body(self);
        let mut raised = self.handlers.pop().map(|handlers| handlers.raised).unwrap_or_default();
        match result {
            Err(Stop::Spent) => return result,
            Err(Stop::Raise(exception)) => {
                raised.push((std::mem::take(&mut self.state), exception));
                result = Err(Stop::Dead);
            }
            _ => {}
        }
        if self.hazards != hazards {
            let exception = self.lost(Reason::Call);
            raised.push((before, Rc::new(Raised { exception, failure: None, deliberate: false })));
        }
        let result = result.and_then(|()| self.block(code, orelse));
        let mut outcomes = vec![(std::mem::take(&mut self.state), result)];
        for (state, exception) in raised {
            self.state = state;
            let result = self.handle(code, handlers, &classes, &exception);
            outcomes.push((std::mem::take(&mut self.state), result));
        }
        self.merge_outcomes(outcomes)
    }

    /// Joins the outcomes that go on. If none does, passes on the weightiest stop.
    fn merge_outcomes(&mut self, mut outcomes: Vec<(State, Eval<()>)>) -> Eval<()> {
        outcomes.sort_by_key(|(_, result)| match result {
            Err(Stop::Dead) => 0,
            Err(Stop::Left) => 1,
            Err(Stop::Raise(_)) => 2,
            Ok(()) => 3,
            Err(Stop::Spent) => 4,
        });
        let Some((state, result)) = outcomes.pop() else { return Err(Stop::Dead) };
        let mut others = Vec::new();
        for (state, other) in outcomes {
            match other {
                Ok(()) => others.push((state, Value::None)),
                Err(stop) => _ = self.hand_over(state, stop),
            }
        }
        self.state = state;
        self.rejoin(others, result.map(|()| Value::None)).map(drop)
    }

    fn catches_failures(&self, class: &Value) -> bool {
        match class {
            Value::Tuple(classes) => classes.iter().any(|class| self.catches_failures(class)),
            Value::Class(class) => FAILURES.contains(&self.class(*class).name.as_str()),
            _ => true,
        }
    }

    fn handle(
        &mut self,
        code: &Code,
        handlers: &[Handler],
        classes: &[Option<Value>],
        raised: &Rc<Raised>,
    ) -> Eval<()> {
        let unknown = matches!(raised.exception, Value::Unknown(_));
        let (Some(handler), Some(class)) = (handlers.first(), classes.first()) else {
            return Err(if unknown && raised.failure.is_none() {
                Stop::Dead
            } else {
                Stop::Raise(raised.clone())
            });
        };
        let caught = match (class, &raised.exception) {
            (_, _) if raised.failure.is_some() => {
                Pred::Const(class.as_ref().is_none_or(|class| self.catches_failures(class)))
            }
            (_, Value::Unknown(_)) => self.fresh_flag(Reason::Call),
            (None, _) => Pred::TRUE,
            (Some(class), Value::Class(thrown)) => self.is_subclass(*thrown, class),
            (Some(class), thrown) => self.is_instance(thrown, class),
        };
        // The decision stays on the path: code that handles an unseen exception may never run.
        let depth = self.state.path.depth();
        let result = self.cases(&caught, &mut |vm, caught| {
            if !caught {
                return vm
                    .handle(code, &handlers[1..], &classes[1..], raised)
                    .map(|()| Value::None);
            }
            if let Some(name) = handler.name {
                let exception = if let Value::Object(_) = raised.exception {
                    raised.exception.clone()
                } else {
                    vm.lost(Reason::Call)
                };
                vm.bind(code, name, exception);
            }
            vm.block(code, &handler.body).map(|()| Value::None)
        });
        if unknown && result.is_ok() && self.state.path.depth() == depth {
            let flag = self.fresh_flag(Reason::Call);
            self.decide(&flag, true)?;
        }
        result.map(drop)
    }

    pub(super) fn with_statement(
        &mut self,
        code: &Code,
        items: &[WithItem],
        body: &Block,
    ) -> Eval<()> {
        let Some(item) = items.first() else { return self.block(code, body) };
        let manager = self.eval(code, item.manager)?;
        let operands = || [(item.manager, manager.clone())].into_iter().collect();
        let entered = self.operation(item.manager, operands, |vm| {
            vm.call_attribute(&manager, name!("__enter__"), Args::default())
        })?;
        if let Some(target) = item.target {
            self.assign(code, target, entered, Role::Target)?;
        }
        let mut inner = |vm: &mut Self| vm.with_statement(code, &items[1..], body);
        if swallows_exceptions(code, item) {
            let ignore = [Handler { class: None, name: None, body: Box::default() }];
            return self.guarded(code, &ignore, &Block::default(), &mut inner);
        }
        let returns = self.top().returns.len();
        let result = inner(self);
        if !matches!(manager, Value::Object(_)) {
            return result;
        }
        self.finally(returns, result, &mut |vm| {
            let exit = |vm: &mut Self| {
                vm.call_attribute(&manager, name!("__exit__"), Args::of(vec![Value::None; 3]))
            };
            vm.operation(item.manager, Default::default, exit).map(drop)
        })
    }
}

/// `pytest.raises`, `assertRaises`, `contextlib.suppress` and their kin: what fails inside is meant
/// to.
fn swallows_exceptions(code: &Code, item: &WithItem) -> bool {
    let Expr::Call(callee, _) = code.body[item.manager] else { return false };
    matches!(code.body[callee], Expr::Name(name) | Expr::Attribute(_, name) if name.contains("aises") || name == "suppress")
}
