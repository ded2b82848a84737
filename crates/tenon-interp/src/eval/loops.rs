//! Loops. Those with a known, small count are unrolled; the others are summarised by one general
//! pass.

use std::cell::Cell;

use tenon_domain::cost;
use tenon_domain::state::{Addr, Label, State, Widening};
use tenon_domain::value::{Code, Many, Reason, Repeat, Source, Value};
use tenon_hir::{Block, ExprId};
use tenon_logic::{Floor, Int, Pred};

use crate::{Eval, FrameKind, Loops, Machine, Pass, Reach, Stop, budget};

/// How many times the description of a loop's state may be widened.
const ROUNDS: usize = 8;
/// The most passes of a counted loop that are unrolled.
const MOST_UNROLLED: i64 = 1024;
/// A loop with more passes than this goes over data rather than layers, and is unrolled only if
/// they are cheap.
const MOST_LAYERS: i64 = 100;

/// The paths that have left a loop's body early.
#[derive(Default)]
pub(crate) struct Exits {
    pub breaks: Vec<(State, Value)>,
    pub continues: Vec<(State, Value)>,
    /// The states in which `any` or `all` may have stopped.
    pub possible_breaks: Vec<State>,
}

pub(super) fn is_number_or_point(item: &Value) -> bool {
    match item {
        Value::Tuple(parts) => parts.iter().all(is_number_or_point),
        _ => matches!(item, Value::Int(..)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
}

impl<'db> Machine<'db> {
    pub(super) fn leave_pass(&mut self, jump: Jump) -> Eval<()> {
        if self.top().loops.is_empty() {
            return Ok(());
        }
        let state = std::mem::take(&mut self.state);
        if let Some(exits) = self.top_mut().loops.last_mut() {
            if jump == Jump::Break { &mut exits.breaks } else { &mut exits.continues }
                .push((state, Value::None));
        }
        Err(Stop::Left)
    }

    /// Runs a loop's body once, and joins the paths that `continue`.
    pub(super) fn pass(&mut self, code: &Code, body: &Block) -> Eval<()> {
        let result = self.block(code, body).map(|()| Value::None);
        let continues =
            self.top_mut().loops.last_mut().map(|exits| std::mem::take(&mut exits.continues));
        self.rejoin(continues.unwrap_or_default(), result).map(drop)
    }

    /// Runs a loop, then its `else`, and joins the paths that `break`.
    pub(super) fn with_exits(
        &mut self,
        code: &Code,
        orelse: &Block,
        run: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let before = (self.top().frame_kind == FrameKind::Entry).then(|| self.state.clone());
        self.top_mut().loops.push(Exits::default());
        let result = run(self);
        let exits = self.top_mut().loops.pop().unwrap_or_default();
        if let (Err(Stop::Spent), Some(before)) = (&result, before) {
            self.state = before;
            self.client.gave_up(self);
            self.havoc_variables();
            return Ok(());
        }
        let result = result.and_then(|()| self.block(code, orelse));
        self.rejoin(exits.breaks, result.map(|()| Value::None)).map(drop)
    }

    /// Runs a loop that gathers items into a list, and joins the paths that leave it early. Where
    /// it only may have left, that counts if going on changed something:
    ///
    /// ```python
    /// any(line == wanted for line in reader)  # `reader` may have stopped at any line
    /// ```
    pub(super) fn until_break(
        &mut self,
        into: Addr,
        run: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        self.top_mut().loops.push(Exits::default());
        let result = run(self).map(|()| Value::None);
        let exits = self.top_mut().loops.pop().unwrap_or_default();
        self.rejoin(exits.breaks, result)?;
        let began = self.memory.born(into) - 1;
        for mut state in exits.possible_breaks {
            if !self.agrees_with(&state, began) {
                self.spend(0)?;
                *state.heap.slot(into) = self.state.heap.get(into).cloned();
                (state.path, state.facts) = (self.state.path.clone(), self.state.facts.clone());
                self.domain().join_with(state, &Value::None, &Value::None);
            }
        }
        Ok(())
    }

    /// After a loop that was given up, nothing that it might have assigned is known.
    fn havoc_variables(&mut self) {
        let frame = self.top().scope.frame;
        let fields = self.record(frame).map(|record| record.fields.clone()).unwrap_or_default();
        for (name, value) in fields {
            if !matches!(
                value,
                Value::Import(_) | Value::Module(_) | Value::Class(_) | Value::Function(_)
            ) {
                self.havoc([&value], Reach::Everything);
                let unknown = self.lost(Reason::Budget);
                self.set_field(frame, name, unknown);
            }
        }
    }

    pub(super) fn while_loop(
        &mut self,
        code: &Code,
        test: ExprId,
        body: &Block,
        orelse: &Block,
    ) -> Eval<()> {
        self.with_exits(code, orelse, &mut |vm| {
            // The paths on which the test fails wait among the loop's exits, under the `break`s'
            // own.
            let pass = &mut |vm: &mut Self, _: &Int| {
                let condition = vm.condition(code, test)?;
                vm.branch(&condition, &mut |vm, holds| {
                    if holds { vm.pass(code, body) } else { vm.finish_while(code, orelse) }
                        .map(|()| Value::None)
                })
                .map(drop)
            };
            if vm.resuming().is_some() {
                vm.pass(code, body)?;
            }
            let (start, depth) = (vm.fuel.used(), vm.state.path.depth());
            for _ in 0..vm.most_unrolled() {
                let checkpoint = vm.checkpoint();
                vm.spend(cost::STEP)?;
                pass(vm, &Int::ZERO)?;
                if vm.state.path.depth() > depth {
                    vm.roll_back(&checkpoint);
                    break;
                } else if vm.fuel.used() - start > budget::UNROLLING && !vm.unrolls_all() {
                    break;
                }
            }
            vm.induct(None, pass).unwrap_or_else(|| vm.summarise(None, &Cell::new(false), pass))?;
            Err(Stop::Dead)
        })
    }

    /// Leaves a `while` whose test has failed, by way of its `else`.
    fn finish_while(&mut self, code: &Code, orelse: &Block) -> Eval<()> {
        let own = self.top_mut().loops.pop();
        let result = self.block(code, orelse);
        self.top_mut().loops.extend(own);
        result.and_then(|()| self.leave_pass(Jump::Break))
    }

    /// Runs `each` on the items of a sequence in turn.
    pub(crate) fn for_each(
        &mut self,
        items: &[Value],
        each: &mut dyn FnMut(&mut Self, Value) -> Eval<()>,
    ) -> Eval<()> {
        let start = self.fuel.used();
        for (done, item) in items.iter().enumerate() {
            self.spend(cost::STEP)?;
            let is_long = items.len() as i64 > MOST_LAYERS
                && done >= 2
                && self.fuel.used() - start > budget::UNROLLING / 32;
            let is_costly = is_long
                || (self.top().frame_kind == FrameKind::Library
                    && self.idle_since(start) > budget::TABULATING);
            // Any number of unknown items stands for the numbers before them too, as in `count()`.
            if let [rest @ .., Value::Many(many)] = &items[done..]
                && done >= 2
                && self.fuel.used() - start > budget::UNROLLING / 32
                && matches!(&**many, Many::Repeat(it) if matches!(it.group[..], [Value::Unknown(_)]))
                && rest.len() > 4
                && rest.iter().all(is_number_or_point)
                && self.may_cut_loops()
            {
                let more = [self.any_items(Reason::Unsupported)];
                return self.for_each(&more, each);
            }
            if is_costly
                && self.may_cut_loops()
                && items.len() - done > 4
                && items[done..].iter().all(is_number_or_point)
            {
                let rest = self.shuffled(&items[done..], ((items.len() - done) as i64).into());
                let Value::Many(many) = &rest else { break };
                let Many::Repeat(repeat) = &**many else { break };
                return self.summarise(
                    Some(&repeat.times),
                    &Cell::new(false),
                    &mut |vm, position| {
                        let group = vm.instantiate(repeat, Some(position));
                        vm.for_each(&group, each)
                    },
                );
            }
            let Value::Many(many) = item else {
                let item = self.resolve(item.clone());
                each(self, item)?;
                continue;
            };
            match &**many {
                Many::When(guard, inner, _) => {
                    let mut always_fails = false;
                    self.cases(guard, &mut |vm, holds| {
                        let outcome = if holds { vm.for_each(inner, each) } else { Ok(()) };
                        always_fails |=
                            holds && matches!(&outcome, Err(Stop::Dead | Stop::Raise(_)));
                        outcome.map(|()| Value::None)
                    })?;
                    if always_fails && !self.in_stub() {
                        self.skip_failing_loop()?;
                    }
                }
                Many::Run { len, .. } => {
                    self.counted(len, &Cell::new(false), &mut |vm, position| {
                        let size = vm.item_at(std::slice::from_ref(item), position);
                        each(vm, size)
                    })?
                }
                Many::Repeat(repeat) => {
                    let are_alike = Cell::new(false);
                    self.counted(&repeat.times, &are_alike, &mut |vm, position| {
                        let (group, is_typical) = vm.occurrence(repeat, Some(position));
                        are_alike.set(is_typical);
                        vm.for_each(&group, each)
                    })?;
                }
            }
        }
        Ok(())
    }

    fn counted(&mut self, times: &Int, are_alike: &Cell<bool>, pass: Pass<'_, 'db>) -> Eval<()> {
        let (start, mut done) = (self.fuel.used(), 0);
        if let Some(count) = self.constant(times) {
            // A loop too long to unroll still gets two real passes, where state that is carried
            // over goes wrong.
            let unrolled = if count > self.most_unrolled() { 2 } else { count };
            let allowed =
                if count > MOST_LAYERS { budget::UNROLLING / 32 } else { budget::UNROLLING };
            while done < unrolled
                && (done < 2
                    || count - done < 3
                    || self.unrolls_all()
                    || self.fuel.used() - start < allowed)
            {
                self.spend(cost::STEP)?;
                pass(self, &done.into())?;
                done += 1;
            }
        }
        let left = self.state.facts.simplify(&(times + -done));
        let (began, mut learned) = (self.symbols.tick(), None);
        // What it takes to finish a pass on any item holds of them all once the loop is done.
        self.remaining_passes(&left, are_alike, &mut |vm, position| {
            let earlier = vm.state.facts.len();
            learned = None;
            pass(vm, &(position + done))?;
            learned = position
                .as_var()
                .filter(|_| vm.follows_items())
                .map(|counter| (counter, vm.state.facts.since(earlier)));
            Ok(())
        })?;
        if let Some((counter, facts)) = learned {
            self.generalise_loop((counter, &left), &facts, began);
        }
        Ok(())
    }

    fn remaining_passes(
        &mut self,
        left: &Int,
        are_alike: &Cell<bool>,
        pass: Pass<'_, 'db>,
    ) -> Eval<()> {
        if *left != Int::ZERO
            && let Some(outcome) = self.induct(Some(left), pass)
        {
            return outcome;
        }
        let mut always_fails = false;
        self.branch(&Pred::at_least(left, &Int::ONE), &mut |vm, runs| {
            if runs {
                let outcome = vm.summarise(Some(left), are_alike, pass);
                always_fails = matches!(outcome, Err(Stop::Dead | Stop::Raise(_)));
                outcome?;
            }
            Ok(Value::None)
        })?;
        if always_fails { self.skip_failing_loop() } else { Ok(()) }
    }

    /// It is likelier that the evaluator has misread the body than that the loop is meant never to
    /// run.
    fn skip_failing_loop(&mut self) -> Eval<()> {
        if self.policy.excuses_suspect_failures {
            let flag = self.fresh_flag(Reason::Unsupported);
            self.decide(&flag, true)?;
            self.past_failing_loops.extend(flag.vars());
        }
        Ok(())
    }

    pub fn is_exact(&self) -> bool {
        self.policy.keeps_all_facts
    }

    /// Whether the running code's loops and recursion go to the client.
    pub fn delegates_loops(&self) -> bool {
        self.policy.loops == Loops::Delegate
            && !self.is_importing()
            && !self.refinements.is_evaluating()
    }

    /// Whether the running code's loops and recursion are followed to their ends.
    pub fn unrolls_all(&self) -> bool {
        self.policy.loops == Loops::Unroll && !self.is_importing()
    }

    /// Whether a costly loop over numbers may be summarised part of the way through.
    fn may_cut_loops(&self) -> bool {
        !(self.unrolls_all()
            || self.delegates_loops()
            || self.is_importing()
            || self.refinements.is_evaluating())
    }

    fn most_unrolled(&self) -> i64 {
        if self.unrolls_all() { i64::MAX } else { MOST_UNROLLED }
    }

    /// The outcome of a loop that is not to be summarised, since it becomes Horn clauses or ends a
    /// trial.
    fn induct(&mut self, times: Option<&Int>, pass: Pass<'_, 'db>) -> Option<Eval<()>> {
        match self.unrolls_all() {
            true => Some(Err(Stop::Spent)),
            false if self.delegates_loops() && !self.in_stub() => {
                self.client.unbounded_loop(self, times, pass)
            }
            false => None,
        }
    }

    /// Evaluates a loop that runs at least once, and `times` times if that is given. The first pass
    /// is evaluated as it is. Then comes a pass from a state that is widened until it covers its
    /// own outcome. The first pass stands for all if it leaves the state as it was, and sets
    /// `are_alike` because its position played no part.
    fn summarise(
        &mut self,
        times: Option<&Int>,
        are_alike: &Cell<bool>,
        pass: Pass<'_, 'db>,
    ) -> Eval<()> {
        let (place, start, before) = (self.user_place(), self.symbols.tick(), self.state.clone());
        let (observed, started) = (self.mark(), self.started.len());
        pass(self, &Int::ZERO)?;
        // The pass that starts a generator is unlike the rest, which find it at a `yield`.
        if self.started[started..].iter().any(|generator| self.memory.born(*generator) < start) {
            let later = &mut |vm: &mut Self, position: &Int| pass(vm, &(position + 1));
            return match times {
                Some(times) => self.remaining_passes(&(times + -1), are_alike, later),
                None => self.summarise(None, are_alike, later),
            };
        }
        let (after_first, first_pass) = (self.state.clone(), self.mark());
        let born = self.symbols.tick();
        let counter = self.symbols.fresh(Floor::Zero, Label::None, Source::Varying(place));
        self.counters.push(counter);
        let mut widening = Widening::new(place, start, Some(counter));
        let mut head = self.domain().widen_heap(&mut widening, &before.heap);
        if are_alike.get()
            && !widening.changed
            && !self.domain().has_unwidened_changes(&before, start)
        {
            return Ok(());
        }
        for _ in 0..ROUNDS {
            self.state = State { heap: head.clone(), ..after_first.clone() };
            if let Some(times) = times {
                self.assume(&Pred::less(&counter.into(), times));
            }
            match pass(self, &counter.into()) {
                Ok(()) => {}
                Err(Stop::Spent) => return Err(Stop::Spent),
                Err(_) => {
                    self.state = after_first;
                    return Ok(());
                }
            }
            head = self.domain().widen_heap(&mut widening, &head);
            if !widening.changed {
                if self.policy.seeks_general_shapes {
                    self.client.retract_values(self, &observed, &first_pass);
                }
                if let Some(times) = times {
                    let end = self.symbols.tick();
                    self.domain().close_growth(&widening, times, born..end);
                    let last = Pred::equal(&(&Int::from(counter) + 1), times);
                    if !self.refutes(&last) {
                        self.assume(&last);
                    }
                }
                return Ok(());
            }
            self.rewind(&first_pass);
        }
        // The values of the first pass must not be shown as those of all.
        if self.policy.reports_expressions && !self.in_stub() {
            self.havoc_variables();
            let position = self.fresh_int(Floor::Zero, Reason::Budget);
            _ = pass(self, &position);
        }
        Err(Stop::Spent)
    }

    /// A sequence of `times` values, made by evaluating `make` once, for any position.
    pub(crate) fn repeated(
        &mut self,
        times: &Int,
        make: &mut dyn FnMut(&mut Self, &Int) -> Eval,
    ) -> Eval<Vec<Value>> {
        if let Some(count) = self.constant(times).filter(|count| *count <= 4) {
            return (0..count).map(|position| make(self, &position.into())).collect();
        }
        let times = self.state.facts.simplify(&times.max(&Int::ZERO));
        let start = self.symbols.tick();
        let index =
            self.symbols.fresh(Floor::Zero, Label::None, Source::Varying(self.user_place()));
        self.counters.push(index);
        if self.proves(&Pred::at_least(&times, &Int::ONE)) {
            self.assume(&Pred::less(&index.into(), &times));
        }
        let earlier = self.state.facts.len();
        let group = vec![make(self, &index.into())?];
        if self.is_exact() {
            self.note_item_facts(start, Pred::less(&index.into(), &times), earlier);
        }
        let (born, index) = (start..self.symbols.tick(), Some((index, Int::ZERO)));
        Ok(vec![Value::many(Many::Repeat(Repeat {
            len: times.clone(),
            times,
            group,
            born,
            index,
        }))])
    }
}
