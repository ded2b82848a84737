//! Evaluating both sides of a condition that is not decided.

use tenon_domain::cost;
use tenon_domain::state::State;
use tenon_domain::value::{Reason, Source, Value};
use tenon_logic::Pred;

use crate::{Eval, FrameKind, Machine, Stop};

impl Machine<'_> {
    /// A branch of the running code. `run` is told which side it is on.
    pub(crate) fn branch(
        &mut self,
        condition: &Pred,
        run: &mut dyn FnMut(&mut Self, bool) -> Eval,
    ) -> Eval {
        match self.simplify(condition) {
            Pred::Const(holds) => run(self, holds),
            condition => {
                let trusted = match self.top().frame_kind {
                    FrameKind::Entry => true,
                    FrameKind::Helper => self.policy.trusts_helper_branches,
                    FrameKind::Library => self.in_sibling(),
                    FrameKind::Stub => false,
                };
                self.fork(&condition, !trusted, run)
            }
        }
    }

    /// A branch that chooses between two ways of doing something. In a callee, a test that the
    /// machine has failed to follow is often what keeps this very argument from the wrong side:
    ///
    /// ```python
    /// if is_ragged(rows):
    ///     return pad(rows)
    /// return np.array(rows)
    /// ```
    pub(super) fn dispatch(
        &mut self,
        condition: &Pred,
        run: &mut dyn FnMut(&mut Self, bool) -> Eval,
    ) -> Eval {
        let is_callee = matches!(self.top().frame_kind, FrameKind::Helper | FrameKind::Library);
        if !is_callee || !self.policy.excuses_suspect_failures || condition.as_constant().is_some()
        {
            return self.branch(condition, run);
        }
        let condition = self.simplify(condition);
        let (mut is_missed, mut is_open) = (false, 0);
        for source in self.sources(&condition) {
            if let Source::Lost(_, reason) = source {
                is_missed |= !matches!(reason, Reason::Data | Reason::Stated(_));
                is_open = 1;
            }
        }
        self.top_mut().open_tests += is_open;
        let result =
            if is_missed { self.fork(&condition, true, run) } else { self.branch(&condition, run) };
        self.top_mut().open_tests -= is_open;
        result
    }

    /// A split into cases that the evaluator makes for itself.
    pub fn cases(
        &mut self,
        condition: &Pred,
        run: &mut dyn FnMut(&mut Self, bool) -> Eval,
    ) -> Eval {
        match self.simplify(condition) {
            Pred::Const(holds) => run(self, holds),
            condition => self.fork(&condition, true, run),
        }
    }

    /// Runs on each of the values that `value` may be.
    pub(crate) fn each_case(
        &mut self,
        value: &Value,
        run: &mut dyn FnMut(&mut Self, Value) -> Eval,
    ) -> Eval {
        match value {
            Value::Choice(choice) => self.cases(&choice.guard, &mut |vm, holds| {
                vm.each_case(if holds { &choice.then } else { &choice.otherwise }, run)
            }),
            Value::Absent => Err(Stop::Dead),
            leaf => {
                let leaf = self.refine(leaf.clone());
                run(self, leaf)
            }
        }
    }

    /// Maps the values that `value` may be, by a function that has no effects.
    pub(crate) fn map_cases(
        &mut self,
        value: &Value,
        map: &mut dyn FnMut(&mut Self, &Value) -> Option<Value>,
    ) -> Option<Value> {
        let Value::Choice(choice) = value else { return map(self, value) };
        let guard = self.simplify(&choice.guard);
        let then = if guard.is_false() { None } else { self.map_cases(&choice.then, map) };
        let otherwise = if guard.is_true() { None } else { self.map_cases(&choice.otherwise, map) };
        match (then, otherwise) {
            (Some(then), Some(otherwise)) => Some(self.either(&guard, &then, &otherwise)),
            (then, otherwise) => then.or(otherwise),
        }
    }

    pub(crate) fn decide(&mut self, condition: &Pred, tentative: bool) -> Eval<()> {
        self.state.path =
            self.state.path.then(condition.clone(), self.state.facts.clone(), tentative);
        self.assume(condition);
        if self.state.facts.is_impossible() { Err(Stop::Dead) } else { Ok(()) }
    }

    fn fork(
        &mut self,
        condition: &Pred,
        tentative: bool,
        run: &mut dyn FnMut(&mut Self, bool) -> Eval,
    ) -> Eval {
        self.spend(cost::FORK)?;
        if self.fuel.needs_certainty {
            return Err(Stop::Spent);
        }
        self.trace(&"fork");

        let before = self.state.clone();
        let (path, began) = (before.path.clone(), self.symbols.now());
        let first = self.decide(condition, tentative).and_then(|()| run(self, true));
        if let Err(Stop::Spent) = first {
            return first;
        }
        let first_state = std::mem::replace(&mut self.state, before);
        let second = self.decide(&!condition, tentative).and_then(|()| run(self, false));
        // A branch that only prints or logs loses nothing.
        let is_idle = matches!((&first, &second), (Ok(a), Ok(b)) if a.same(b) && self.agrees_with(&first_state, began));
        if !self.in_stub() && !is_idle {
            self.charge_imprecision(cost::UNDECIDED_BRANCH);
            self.spend(0)?;
        }
        let (value, lost_state, stop) = match (first, second) {
            (_, Err(Stop::Spent)) => return Err(Stop::Spent),
            (Ok(a), Ok(b)) => return Ok(self.domain().join_with(first_state, &a, &b)),
            (Ok(value), Err(stop)) => {
                (value, std::mem::replace(&mut self.state, first_state), stop)
            }
            (Err(stop), Ok(value)) => (value, first_state, stop),
            (Err(a), Err(b)) => return Err(self.both_stop(first_state, a, b)),
        };
        if let Stop::Raise(raised) = &stop {
            self.client.side_raised(self, &path, raised);
        }
        // With the other side gone for good, the condition is a plain fact.
        if !self.hand_over(lost_state, stop) && self.state.path.depth() == path.depth() + 1 {
            self.state.path = path;
        }
        Ok(value)
    }

    /// Whether another state has the same in each cell that is older than `time`.
    pub(super) fn agrees_with(&self, other: &State, time: u32) -> bool {
        other.heap.differences(&self.state.heap).iter().all(|addr| self.memory.born(*addr) > time)
    }

    /// Ends a path while others go on. Tells whether its state is kept, to be joined later.
    pub(crate) fn hand_over(&mut self, state: State, stop: Stop) -> bool {
        match (stop, self.handlers.last_mut()) {
            (Stop::Raise(raised), Some(handlers)) => handlers.raised.push((state, raised)),
            (Stop::Left, _) => {}
            _ => return false,
        }
        true
    }

    /// Of two stopped sides, the current state being the second's, picks the one to pass on.
    fn both_stop(&mut self, first_state: State, first: Stop, second: Stop) -> Stop {
        let weight = |stop: &Stop| match stop {
            Stop::Raise(raised) => 2 + u8::from(raised.failure.is_some()),
            Stop::Left => 1,
            _ => 0,
        };
        let (kept, lost, state) = match weight(&first) >= weight(&second) {
            true => (first, second, std::mem::replace(&mut self.state, first_state)),
            false => (second, first, first_state),
        };
        self.hand_over(state, lost);
        kept
    }

    /// Joins the path that gave `result` with paths that left earlier for the same place.
    pub(crate) fn rejoin(&mut self, mut paths: Vec<(State, Value)>, result: Eval) -> Eval {
        if paths.is_empty() || matches!(result, Err(Stop::Spent)) {
            return result;
        }
        let state = std::mem::take(&mut self.state);
        match result {
            Ok(value) => paths.push((state, value)),
            Err(stop) => _ = self.hand_over(state, stop),
        }
        self.domain().join_paths(paths).ok_or(Stop::Dead)
    }
}
