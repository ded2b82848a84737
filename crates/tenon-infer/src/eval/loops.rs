//! Loops. Those with a known, small count are unrolled; the others are summarised by one general
//! pass.

use std::cell::Cell;

use tenon_db::hir::{Block, ExprId};
use tenon_logic::{Floor, Int, Pred};

use super::{Eval, Evaluator, Standing, Stop};
use crate::budget;
use crate::invariant::ClauseMark;
use crate::report::{Detail, Role};
use crate::state::{Label, State, Widening};
use crate::value::{Code, Many, Reason, Repeat, Source, Value};
use crate::verdict::LogMark;

/// How many times the description of a loop's state may be widened.
const ROUNDS: usize = 6;
/// The most passes of a counted loop that are unrolled.
const MOST_UNROLLED: i64 = 1024;
/// A loop with more passes than this goes over data rather than layers, and is unrolled only if
/// they are cheap.
const MOST_LAYERS: i64 = 100;

/// The paths that have left a loop's body early.
#[derive(Default)]
pub(crate) struct Exits {
    breaks: Vec<(State, Value)>,
    continues: Vec<(State, Value)>,
}

/// A point to go back to, dropping what a pass that turned out too narrow has left behind.
pub(crate) struct Mark {
    clauses: ClauseMark,
    log: LogMark,
    returns: usize,
    breaks: usize,
    raised: usize,
}

type Pass<'a, 'db> = &'a mut dyn FnMut(&mut Evaluator<'db>, &Int) -> Eval<()>;

fn is_number_or_point(item: &Value) -> bool {
    match item {
        Value::Tuple(parts) => parts.iter().all(is_number_or_point),
        _ => matches!(item, Value::Int(..)),
    }
}

impl<'db> Evaluator<'db> {
    pub(crate) fn mark(&self) -> Mark {
        let activation = self.top();
        Mark {
            clauses: self.mark_clauses(),
            log: self.log.mark(),
            returns: activation.returns.len(),
            breaks: activation.loops.last().map_or(0, |exits| exits.breaks.len()),
            raised: self.handlers.last().map_or(0, |handlers| handlers.raised.len()),
        }
    }

    /// Whether a path has left for a place where it will be joined with others.
    pub(crate) fn has_left_since(&self, mark: &Mark) -> bool {
        let now = self.mark();
        (now.returns, now.breaks, now.raised) != (mark.returns, mark.breaks, mark.raised)
    }

    pub(crate) fn rewind(&mut self, mark: &Mark) {
        self.rewind_clauses(&mark.clauses);
        self.log.rewind(&mark.log);
        if let Some(handlers) = self.handlers.last_mut() {
            handlers.raised.truncate(mark.raised);
        }
        let activation = self.top_mut();
        activation.returns.truncate(mark.returns);
        if let Some(exits) = activation.loops.last_mut() {
            exits.breaks.truncate(mark.breaks);
        }
    }

    pub(super) fn leave_pass(&mut self, breaks: bool) -> Eval<()> {
        if self.top().loops.is_empty() {
            return Ok(());
        }
        let state = std::mem::take(&mut self.state);
        if let Some(exits) = self.top_mut().loops.last_mut() {
            if breaks { &mut exits.breaks } else { &mut exits.continues }
                .push((state, Value::None));
        }
        Err(Stop::Left)
    }

    /// Runs a loop's body once, and joins the paths that `continue`.
    fn pass(&mut self, code: &Code, body: &Block) -> Eval<()> {
        let result = self.block(code, body).map(|()| Value::None);
        let continues =
            self.top_mut().loops.last_mut().map(|exits| std::mem::take(&mut exits.continues));
        self.rejoin(continues.unwrap_or_default(), result).map(drop)
    }

    /// Runs a loop, then its `else`, and joins the paths that `break`.
    fn with_exits(
        &mut self,
        code: &Code,
        orelse: &Block,
        run: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let before = (self.top().standing == Standing::Entry).then(|| self.state.clone());
        self.top_mut().loops.push(Exits::default());
        let result = run(self);
        let exits = self.top_mut().loops.pop().unwrap_or_default();
        if let (Err(Stop::Spent), Some(before)) = (&result, before) {
            self.state = before;
            self.forget_variables();
            return Ok(());
        }
        let result = result.and_then(|()| self.block(code, orelse));
        self.rejoin(exits.breaks, result.map(|()| Value::None)).map(drop)
    }

    /// After a loop that was given up, nothing that it might have assigned is known.
    fn forget_variables(&mut self) {
        let frame = self.top().scope.frame;
        let fields = self.record(frame).map(|record| record.fields.clone()).unwrap_or_default();
        for (name, value) in fields {
            if !matches!(
                value,
                Value::Import(_) | Value::Module(_) | Value::Class(_) | Value::Function(_)
            ) {
                self.forget([&value], true);
                let unknown = self.lost(Reason::Budget);
                self.set_field(frame, name, unknown);
            }
        }
    }

    pub(super) fn for_loop(
        &mut self,
        code: &Code,
        target: ExprId,
        iterable: ExprId,
        body: &Block,
        orelse: &Block,
    ) -> Eval<()> {
        let value = self.eval(code, iterable)?;
        let items = self.iterate_at(iterable, &value)?;
        self.with_exits(code, orelse, &mut |ev| {
            ev.for_each(&items, &mut |ev, item| {
                ev.assign(code, target, item, Role::Target)?;
                ev.pass(code, body)
            })
        })
    }

    pub(super) fn while_loop(
        &mut self,
        code: &Code,
        test: ExprId,
        body: &Block,
        orelse: &Block,
    ) -> Eval<()> {
        self.with_exits(code, orelse, &mut |ev| {
            // The paths on which the test fails wait among the loop's exits, under the `break`s'
            // own.
            let pass = &mut |ev: &mut Self, _: &Int| {
                let condition = ev.condition(code, test)?;
                ev.branch(&condition, &mut |ev, holds| {
                    if holds { ev.pass(code, body) } else { ev.finish_while(code, orelse) }
                        .map(|()| Value::None)
                })
                .map(drop)
            };
            let (start, depth) = (ev.steps, ev.state.path.depth());
            for _ in 0..ev.most_unrolled() {
                let (before, mark) = (ev.state.clone(), ev.mark());
                ev.spend(1)?;
                pass(ev, &Int::ZERO)?;
                if ev.state.path.depth() > depth {
                    ev.state = before;
                    ev.rewind(&mark);
                    break;
                } else if ev.steps - start > budget::UNROLLING && !ev.is_trying() {
                    break;
                }
            }
            ev.induct(None, pass).unwrap_or_else(|| ev.summarise(None, &Cell::new(false), pass))?;
            Err(Stop::Dead)
        })
    }

    /// Leaves a `while` whose test has failed, by way of its `else`.
    fn finish_while(&mut self, code: &Code, orelse: &Block) -> Eval<()> {
        let own = self.top_mut().loops.pop();
        let result = self.block(code, orelse);
        self.top_mut().loops.extend(own);
        result.and_then(|()| self.leave_pass(true))
    }

    /// Runs `each` on the items of a sequence in turn.
    pub(crate) fn for_each(
        &mut self,
        items: &[Value],
        each: &mut dyn FnMut(&mut Self, Value) -> Eval<()>,
    ) -> Eval<()> {
        let start = self.steps;
        for (done, item) in items.iter().enumerate() {
            self.spend(1)?;
            let is_long = items.len() as i64 > MOST_LAYERS
                && done >= 2
                && self.steps - start > budget::UNROLLING / 32;
            let is_costly = is_long
                || (self.top().standing == Standing::Library
                    && self.idle_since(start) > budget::TABULATING);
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
                    &mut |ev, position| {
                        let group = ev.instantiate(repeat, Some(position));
                        ev.for_each(&group, each)
                    },
                );
            }
            let Value::Many(many) = item else {
                let item = self.resolve(item.clone());
                each(self, item)?;
                continue;
            };
            match &**many {
                Many::When(guard, inner) => {
                    let mut always_fails = false;
                    self.cases(guard, &mut |ev, holds| {
                        let outcome = if holds { ev.for_each(inner, each) } else { Ok(()) };
                        always_fails |= matches!(&outcome, Err(Stop::Raise(raised)) if raised.failure.is_some());
                        outcome.map(|()| Value::None)
                    })?;
                    if always_fails && !self.in_stub() {
                        self.skip_failing_loop()?;
                    }
                }
                Many::Run { len, .. } => {
                    self.counted(len, &Cell::new(false), &mut |ev, position| {
                        let size = ev.item_at(std::slice::from_ref(item), position);
                        each(ev, size)
                    })?
                }
                Many::Repeat(repeat) => {
                    let are_alike = Cell::new(false);
                    self.counted(&repeat.times, &are_alike, &mut |ev, position| {
                        let (group, is_typical) = ev.occurrence(repeat, Some(position));
                        are_alike.set(is_typical);
                        ev.for_each(&group, each)
                    })?;
                }
            }
        }
        Ok(())
    }

    fn counted(&mut self, times: &Int, are_alike: &Cell<bool>, pass: Pass<'_, 'db>) -> Eval<()> {
        let (start, mut done) = (self.steps, 0);
        if let Some(count) = self.constant(times) {
            // A loop too long to unroll still gets two real passes, where state that is carried
            // over goes wrong.
            let unrolled = if count > self.most_unrolled() { 2 } else { count };
            let allowed =
                if count > MOST_LAYERS { budget::UNROLLING / 32 } else { budget::UNROLLING };
            while done < unrolled
                && (done < 2
                    || count - done < 3
                    || self.is_trying()
                    || self.steps - start < allowed)
            {
                self.spend(1)?;
                pass(self, &done.into())?;
                done += 1;
            }
        }
        let left = self.state.facts.simplify(&(times + -done));
        if left != Int::ZERO
            && let Some(outcome) =
                self.induct(Some(&left), &mut |ev, position| pass(ev, &(position + done)))
        {
            return outcome;
        }
        let mut always_fails = false;
        self.branch(&Pred::at_least(&left, &Int::ONE), &mut |ev, runs| {
            if runs {
                let outcome = ev.summarise(Some(&left), are_alike, &mut |ev, position| {
                    pass(ev, &(position + done))
                });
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
        if !self.options.strict {
            let flag = self.fresh_flag(Reason::Unsupported);
            self.decide(&flag, true)?;
            self.log.past_failing_loops.push(flag);
        }
        Ok(())
    }

    /// Whether a costly loop over numbers may be summarised part of the way through.
    fn may_cut_loops(&self) -> bool {
        !(self.is_trying()
            || self.is_proving()
            || self.is_importing()
            || self.refinements.is_evaluating())
    }

    fn most_unrolled(&self) -> i64 {
        if self.is_trying() { i64::MAX } else { MOST_UNROLLED }
    }

    /// The outcome of a loop that is not to be summarised, since it becomes Horn clauses or ends a
    /// trial.
    fn induct(&mut self, times: Option<&Int>, pass: Pass<'_, 'db>) -> Option<Eval<()>> {
        match self.is_trying() {
            true => Some(Err(Stop::Spent)),
            false if self.is_proving() && !self.in_stub() => self.induct_loop(times, pass),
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
        let observed = self.log.mark();
        pass(self, &Int::ZERO)?;
        let (after_first, first_pass) = (self.state.clone(), self.mark());
        let born = self.symbols.tick();
        let counter = self.symbols.fresh(Floor::Zero, Label::None, Source::Varying(place));
        self.log.counters.push(counter);
        let mut widening = Widening::new(place, start, Some(counter));
        let mut head = self.widen_heap(&mut widening, &before.heap);
        if are_alike.get() && !widening.changed && !self.has_unwidened_changes(&before, start) {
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
            head = self.widen_heap(&mut widening, &head);
            if !widening.changed {
                if self.options.detail == Detail::General {
                    self.log.drop_observations(&observed, &first_pass.log);
                }
                if let Some(times) = times {
                    let end = self.symbols.tick();
                    self.close_growth(&widening, times, born..end);
                    let last = Pred::equal(&(&Int::from(counter) + 1), times);
                    if !self.refutes(&last) {
                        self.assume(&last);
                    }
                }
                return Ok(());
            }
            self.rewind(&first_pass);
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
        self.log.counters.push(index);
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
