//! `raise` and `try`.

use std::rc::Rc;

use tenon_domain::state::{Addr, Heap, State};
use tenon_domain::value::{Code, Reason, Value};
use tenon_hir::{Block, Handler, Stmt, Try, effects};
use tenon_logic::Pred;

use super::loops::Jump;
use crate::{Eval, Failure, Machine, Stop, Violation};

pub struct Raised {
    /// An instance, a class, or unknown.
    pub exception: Value,
    /// Present where an obligation failed.
    pub failure: Option<Failure>,
    /// Whether the user's own `raise` made it, and so the code that follows is meant to be
    /// unreachable.
    pub deliberate: bool,
}

/// What a failed obligation is, inside a `try` or a `with`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failures {
    Mistakes,
    Expected,
    /// Those whose class is among these of [`FAILURES`], by bit.
    Caught(u8),
}

/// One enclosing `try`.
pub(crate) struct Handlers {
    pub raised: Vec<(State, Rc<Raised>)>,
    /// Which of [`FAILURES`] it catches, by bit. A failed obligation may then be no mistake.
    catches_failures: u8,
    /// For a `try` of the program's: the state in which it began, and the time.
    start: Option<(State, u32)>,
    /// The join of the states in which something may have raised unseen, and the heap of the last
    /// of them.
    unseen: Option<(State, Heap)>,
}

impl Handlers {
    /// For an exception that is part of a protocol, such as `StopIteration`.
    pub fn for_protocol() -> Handlers {
        Handlers { raised: Vec::new(), catches_failures: 0, start: None, unseen: None }
    }
}

impl Raised {
    /// Whether it only stands for what unknown code might raise.
    pub(super) fn is_unseen(&self) -> bool {
        matches!(self.exception, Value::Unknown(_)) && self.failure.is_none() && !self.deliberate
    }
}

pub(super) type Action<'a, 'db> = &'a mut dyn FnMut(&mut Machine<'db>) -> Eval<()>;
type Caught = Vec<(State, Rc<Raised>)>;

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

fn only_raises(block: &Block) -> bool {
    let mut may_leave = false;
    effects::visit(block, &mut |stmt| {
        may_leave |= matches!(stmt, Stmt::Return(_) | Stmt::Break | Stmt::Continue)
    });
    !may_leave && matches!(block.last(), Some(Stmt::Raise(_)))
}

fn bit_of(class: &str) -> u8 {
    FAILURES.iter().position(|name| *name == class).map_or(0, |at| 1 << at)
}

impl<'db> Machine<'db> {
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

    /// Whether the program itself has a `try` or a `with` that may see an exception.
    pub(super) fn may_be_handled(&self) -> bool {
        self.handlers.iter().any(|handlers| handlers.start.is_some())
    }

    pub fn failures_are_caught(&self) -> bool {
        self.handlers.iter().any(|handlers| handlers.catches_failures != 0)
    }

    /// Whether a handler is for the very exception that such a failure raises.
    pub fn catches(&self, kind: Violation) -> bool {
        let own: &[&str] = match kind {
            Violation::IndexOutOfRange => &["IndexError", "LookupError"],
            Violation::DivisionByZero => &["ZeroDivisionError"],
            Violation::AssertionFails | Violation::RefinementViolated => &["AssertionError"],
            _ => return self.failures_are_caught(),
        };
        let classes = own.iter().chain(&FAILURES[..2]).fold(0, |all, name| all | bit_of(name));
        self.handlers.iter().any(|handlers| handlers.catches_failures & classes != 0)
    }

    /// Whether a sure failure is only an exception, which a `try` may or may not catch.
    pub(crate) fn merely_raises(&self, kind: Violation) -> bool {
        if self.policy.checks_builtins { self.catches(kind) } else { self.is_in_try() }
    }

    /// Notes that the running code may raise an exception that the machine does not see. A handler
    /// then finds the state as it is here:
    ///
    /// ```python
    /// try:
    ///     n = 4
    ///     download()
    /// except OSError:
    ///     assert n == 4
    /// ```
    pub fn may_raise(&mut self) {
        self.hazards += 1;
        let Some(at) = self.handlers.iter().rposition(|handlers| handlers.start.is_some()) else {
            return;
        };
        let Some((start, began)) = self.handlers[at].start.clone() else { return };
        let (heap, updated) = (self.state.heap.clone(), self.state.updated.clone());
        let mut joined = State { heap: heap.clone(), updated, ..start };
        if let Some((mut earlier, last)) = self.handlers[at].unseen.take() {
            let is_old = |addr: &Addr| {
                self.memory.born(*addr) < began || self.memory.imported(*addr).is_some()
            };
            if !last.differences(&heap).iter().any(is_old) {
                self.handlers[at].unseen = Some((earlier, last));
                return;
            }
            for addr in earlier.heap.differences(&heap) {
                if !is_old(&addr) && self.record(addr).is_some_and(|record| record.is_frame) {
                    *earlier.heap.slot(addr) = heap.get(addr).cloned();
                }
            }
            let now = std::mem::replace(&mut self.state, joined);
            self.domain().join_with(earlier, &Value::None, &Value::None);
            joined = std::mem::replace(&mut self.state, now);
        }
        self.handlers[at].unseen = Some((joined, heap));
    }

    /// Lets an exception go on outward.
    pub(super) fn reraise<T>(&mut self, raised: Rc<Raised>) -> Eval<T> {
        if !raised.is_unseen() {
            return Err(Stop::Raise(raised));
        }
        self.may_raise();
        Err(Stop::Dead)
    }

    /// Runs `body`, and gives the paths on which it raises apart from its outcome.
    pub(super) fn catching(
        &mut self,
        failures: Failures,
        body: Action<'_, 'db>,
    ) -> (Eval<()>, Caught) {
        let start = Some((self.state.clone(), self.symbols.tick()));
        self.handlers.push(Handlers {
            catches_failures: match failures {
                Failures::Mistakes => 0,
                Failures::Expected => u8::MAX,
                Failures::Caught(classes) => classes,
            },
            start,
            ..Handlers::for_protocol()
        });
        let mut result = body(self);
        let Handlers { mut raised, unseen, .. } =
            self.handlers.pop().unwrap_or_else(Handlers::for_protocol);
        if let Err(Stop::Raise(exception)) = result {
            raised.push((std::mem::take(&mut self.state), exception));
            result = Err(Stop::Dead);
        }
        if let Some((mut state, _)) = unseen {
            // Code that handles an unseen exception may never run.
            let flag = self.fresh_flag(Reason::Call);
            state.path = state.path.then(flag.clone(), state.facts.clone(), true);
            state.facts.assume(&flag);
            raised.push((
                state,
                Rc::new(Raised {
                    exception: self.lost(Reason::Call),
                    failure: None,
                    deliberate: false,
                }),
            ));
        }
        (result, raised)
    }

    /// The value of `run`, which is `Absent` where it raises, as a protocol's method does to say
    /// that it has none.
    pub(crate) fn absent_if_raised(&mut self, run: &mut dyn FnMut(&mut Self) -> Eval) -> Eval {
        let path = self.state.path.clone();
        self.handlers.push(Handlers::for_protocol());
        let result = run(self);
        let raised = self.handlers.pop().map(|handlers| handlers.raised).unwrap_or_default();
        let result = match result {
            Err(Stop::Raise(raised)) if raised.failure.is_none() => Ok(Value::Absent),
            other => other,
        };
        let result = self.rejoin(
            raised.into_iter().map(|(state, _)| (state, Value::Absent)).collect(),
            result,
        )?;
        self.state.path = path;
        Ok(result)
    }

    pub(super) fn try_statement(&mut self, code: &Code, stmt: &Try) -> Eval<()> {
        self.with_finally(code, &stmt.finally, &mut |vm| {
            if stmt.handlers.is_empty() {
                vm.block(code, &stmt.body)
            } else {
                vm.guarded(code, stmt)
            }
        })
    }

    pub(super) fn with_finally(
        &mut self,
        code: &Code,
        last: &Block,
        body: Action<'_, 'db>,
    ) -> Eval<()> {
        if last.is_empty() {
            return body(self);
        }
        let mut may_discard = false;
        effects::visit(last, &mut |stmt| {
            may_discard |= matches!(stmt, Stmt::Return(_) | Stmt::Break | Stmt::Continue)
        });
        let failures = (may_discard || self.is_in_try() || self.policy.checks_builtins)
            .then_some(Failures::Mistakes);
        self.unwinding(failures, body, &mut |vm, _| vm.block(code, last).map(|()| Pred::FALSE))
    }

    /// Runs `body`, and then `last` on each path that leaves it. `last` is told the exception, and
    /// says where that goes no further. With no `failures`, paths that raise are left alone, since
    /// nothing would see them again.
    pub(super) fn unwinding(
        &mut self,
        failures: Option<Failures>,
        body: Action<'_, 'db>,
        last: &mut dyn FnMut(&mut Self, Option<&Raised>) -> Eval<Pred>,
    ) -> Eval<()> {
        let own = self.top();
        let returns = own.returns.len();
        let (breaks, continues) =
            own.loops.last().map_or((0, 0), |exits| (exits.breaks.len(), exits.continues.len()));
        let (result, raised) = match failures {
            Some(failures) => self.catching(failures, body),
            None => (body(self), Vec::new()),
        };
        if matches!(result, Err(Stop::Spent)) {
            return result;
        }
        let own = self.top_mut();
        let mut leaving: Vec<_> =
            own.returns.split_off(returns).into_iter().map(|path| (path, None)).collect();
        if let Some(exits) = own.loops.last_mut() {
            leaving.extend(exits.breaks.drain(breaks..).map(|path| (path, Some(Jump::Break))));
            leaving.extend(
                exits.continues.drain(continues..).map(|path| (path, Some(Jump::Continue))),
            );
        }
        let result = result.and_then(|()| last(self, None).map(drop));
        let mut outcomes = vec![(std::mem::take(&mut self.state), result)];
        for ((state, value), jump) in leaving {
            self.state = state;
            let result = last(self, None).and_then(|_| match jump {
                Some(jump) => self.leave_pass(jump),
                None => self.leave_function(value),
            });
            outcomes.push((std::mem::take(&mut self.state), result));
        }
        for (state, exception) in raised {
            self.state = state;
            let result = last(self, Some(&exception)).and_then(|is_swallowed| {
                self.cases(&is_swallowed, &mut |vm, is_swallowed| {
                    if is_swallowed { Ok(Value::None) } else { vm.reraise(exception.clone()) }
                })
                .map(drop)
            });
            outcomes.push((std::mem::take(&mut self.state), result));
        }
        self.merge_outcomes(outcomes)
    }

    fn guarded(&mut self, code: &Code, stmt: &Try) -> Eval<()> {
        let mut classes = Vec::new();
        for handler in &stmt.handlers {
            classes.push(handler.class.map(|class| self.eval(code, class)).transpose()?);
        }
        // A handler that logs and raises again expects nothing.
        let mut ending = classes
            .iter()
            .zip(&stmt.handlers)
            .filter(|(_, it)| !only_raises(&it.body))
            .map(|(class, _)| class);
        let is_expected = ending
            .clone()
            .any(|class| class.as_ref().is_none_or(|class| self.catches_failures(class)));
        let named = ending.try_fold(0, |all, class| Some(all | self.classes_in(class.as_ref()?)?));
        let failures = if is_expected {
            named.map_or(Failures::Expected, Failures::Caught)
        } else {
            Failures::Mistakes
        };
        let (result, raised) = self.catching(failures, &mut |vm| vm.block(code, &stmt.body));
        if matches!(result, Err(Stop::Spent)) {
            return result;
        }
        let result = result.and_then(|()| self.block(code, &stmt.orelse));
        let mut outcomes = vec![(std::mem::take(&mut self.state), result)];
        for (state, exception) in raised {
            self.state = state;
            self.top_mut().handling.push(exception.clone());
            let result = self.handle(code, &stmt.handlers, &classes, &exception);
            self.top_mut().handling.pop();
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

    /// Which of [`FAILURES`] a handler names, if that is known.
    fn classes_in(&self, class: &Value) -> Option<u8> {
        match class {
            Value::Tuple(classes) => {
                classes.iter().try_fold(0, |all, it| Some(all | self.classes_in(it)?))
            }
            Value::Class(class) => Some(bit_of(&self.class(*class).name)),
            _ => None,
        }
    }

    pub(super) fn catches_failures(&self, class: &Value) -> bool {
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
        let (Some(handler), Some(class)) = (handlers.first(), classes.first()) else {
            return self.reraise(raised.clone());
        };
        let caught = match (class, &raised.exception) {
            (_, _) if raised.failure.is_some() => {
                Pred::Const(class.as_ref().is_none_or(|class| self.catches_failures(class)))
            }
            (None, _) => Pred::TRUE,
            (_, Value::Unknown(_)) => self.fresh_flag(Reason::Call),
            (Some(class), Value::Class(thrown)) => self.is_subclass(*thrown, class),
            (Some(class), thrown) => self.is_instance(thrown, class),
        };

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

        result.map(drop)
    }
}
