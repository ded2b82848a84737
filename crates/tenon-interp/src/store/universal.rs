//! Facts about all the items of a sequence of unknown length, which `all`, `in`, `max` and a
//! validating loop establish.
//!
//! The logic has no quantifiers. Such a fact is kept aside, and is assumed of each position at
//! which the sequence is read:
//!
//! ```python
//! if all(x > 0 for x in xs):   # flag => xs[c] > 0, for every c
//!     100 // xs[i]             # flag => xs[i] > 0
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::state::Label;
use tenon_domain::value::{Reason, Repeat, Source};
use tenon_logic::{Floor, Int, Pred, Var};

use crate::{Eval, Machine};

/// How many of the latest facts are tried on a new read, and of the latest reads on a new fact.
const MOST_MATCHES: usize = 8;

/// A variable of the item at one position of a sequence.
#[derive(Clone)]
pub(super) struct Read {
    /// Its index counts from zero.
    pub sequence: Rc<Repeat>,
    pub position: Int,
    /// The variable of the sequence's group that it is a copy of.
    original: Var,
}

/// `body` holds for each value of `bound`.
struct Universal {
    bound: Var,
    body: Pred,
    /// The sequences that it reads, each with how far from `bound`.
    triggers: Vec<(u32, Int)>,
}

#[derive(Default)]
pub(crate) struct Universals {
    pub(super) reads: FxHashMap<Var, Read>,
    /// The sequences and positions that have been read, in order.
    history: Vec<(u32, Int)>,
    facts: Vec<Rc<Universal>>,
    /// The reads that an instance of a fact makes lead to no further instances.
    is_matching: bool,
}

impl Machine<'_> {
    /// Whether any item has been read that could be read again.
    pub fn follows_items(&self) -> bool {
        !self.universals.reads.is_empty()
    }

    /// Notes the variables of an item that has been read, and assumes what is known of all items.
    pub(super) fn note_read(&mut self, repeat: &Repeat, position: &Int) {
        let Some((index, _)) = repeat.index else { return };
        let sequence = Rc::new(Repeat { index: Some((index, Int::ZERO)), ..repeat.clone() });
        let position = self.state.facts.simplify(position);
        for (original, copy) in self.item_variables(repeat, &position).clone() {
            if let Some(copy) = copy.as_var().filter(|_| original != index) {
                let read =
                    Read { sequence: sequence.clone(), position: position.clone(), original };
                self.universals.reads.entry(copy).or_insert(read);
            }
        }
        if !self.universals.is_matching {
            let read = (repeat.born.start, position);
            let is_about = |fact: &&Rc<Universal>| fact.triggers.iter().any(|it| it.0 == read.0);
            let facts = self.universals.facts.iter().rev().filter(is_about).take(MOST_MATCHES);
            for fact in facts.cloned().collect::<Vec<_>>() {
                self.match_read(&fact, &read);
            }
            self.universals.history.push(read);
        }
    }

    /// The same variable of the item at another position.
    pub(super) fn read_again(&mut self, read: &Read, position: &Int) -> Option<Int> {
        self.instantiate(&read.sequence, Some(position));
        self.item_variables(&read.sequence, position).get(&read.original).cloned()
    }

    fn match_read(&mut self, fact: &Universal, (sequence, position): &(u32, Int)) {
        let outer = std::mem::replace(&mut self.universals.is_matching, true);
        for (_, offset) in fact.triggers.iter().filter(|(own, _)| own == sequence) {
            let value = position - offset;
            let instance = fact.body.substitute(&mut |var| self.instance(var, fact.bound, &value));
            self.assume(&instance);
        }
        self.universals.is_matching = outer;
    }

    fn instance(&mut self, var: Var, bound: Var, value: &Int) -> Option<Int> {
        if var == bound {
            return Some(value.clone());
        }
        let read = self.universals.reads.get(&var)?.clone();
        let position = read.position.substitute(&mut |var| self.instance(var, bound, value));
        (position != read.position).then(|| {
            let again = self.read_again(&read, &position);
            again.unwrap_or_else(|| self.fresh_int(var.floor, Reason::Unsupported))
        })
    }

    /// Whether a variable is a function of `bound` and of what was there before `start`.
    fn is_determined(&self, var: Var, bound: Var, start: u32) -> bool {
        let is_read = |read: &Read| {
            let mut is_known = read.sequence.born.end <= start;
            read.position.visit_vars(&mut |var| is_known &= self.is_determined(var, bound, start));
            is_known
        };
        var == bound
            || self.symbols.born(&var.into()) < start
            || self.universals.reads.get(&var).is_some_and(is_read)
    }

    /// Where `guard` holds, these facts hold for each value of `bound` below `times`. Those that
    /// depend on anything else that was made since `start` are dropped.
    pub(crate) fn generalise(
        &mut self,
        guard: &Pred,
        (bound, times): (Var, &Int),
        facts: &[Pred],
        start: u32,
    ) {
        let is_kept =
            |fact: &&Pred| fact.vars().into_iter().all(|var| self.is_determined(var, bound, start));
        let body = Pred::all(facts.iter().filter(is_kept).cloned());
        let mut triggers = Vec::new();
        for read in body.vars().iter().filter_map(|var| self.universals.reads.get(var)) {
            let trigger = (read.sequence.born.start, &read.position - &bound.into());
            if self.symbols.born(&trigger.1) < start && !triggers.contains(&trigger) {
                triggers.push(trigger);
            }
        }
        if triggers.is_empty() {
            return;
        }
        // The instances say that the position is not negative: the variable's floor says it here.
        let position = self.symbols.fresh(Floor::None, Label::None, self.lost_here(Reason::Data));
        let body = body.substitute(&mut |var| {
            let outer = std::mem::replace(&mut self.universals.is_matching, true);
            let instance = self.instance(var, bound, &position.into());
            self.universals.is_matching = outer;
            instance
        });
        let within = Pred::non_negative(&position.into()).and(&Pred::less(&position.into(), times));
        let body = guard.and(&within).implies(&body);
        let fact = Rc::new(Universal { bound: position, body, triggers });
        let is_about = |read: &&(u32, Int)| {
            fact.triggers.iter().any(|it| it.0 == read.0) && self.symbols.born(&read.1) < start
        };
        let earlier = self.universals.history.iter().rev().filter(is_about).take(MOST_MATCHES);
        for read in earlier.cloned().collect::<Vec<_>>() {
            self.match_read(&fact, &read);
        }
        self.universals.facts.push(fact);
    }

    /// The same on the running path, which has come through every pass of a loop.
    pub(crate) fn generalise_loop(&mut self, range: (Var, &Int), facts: &[Pred], start: u32) {
        // Not `Lost`, which would say that something unknown has turned inputs away.
        let is_done = Pred::Flag(
            self.symbols.fresh(Floor::None, Label::None, Source::Varying(self.user_place())),
            true,
        );
        self.assume(&is_done);
        self.generalise(&is_done, range, facts, start);
    }

    /// The condition under which `holds` is true at every position below `times`.
    pub(crate) fn for_all(
        &mut self,
        times: &Int,
        holds: &mut dyn FnMut(&mut Self, &Int) -> Eval<Pred>,
    ) -> Eval<Pred> {
        let (all, start) = (self.fresh_flag(Reason::Data), self.symbols.tick());
        let position = self.any_position();
        let body = holds(self, &position.into())?;
        if let Some(always) = body.as_constant() {
            return Ok(Pred::Const(always).or(&Pred::less(times, &Int::ONE)));
        }
        // If it fails anywhere, let that be here.
        self.assume(&all.or(&Pred::less(&position.into(), times).and(&!&body)));
        self.generalise(&all, (position, times), body.conjuncts(), start);
        Ok(all)
    }

    pub(crate) fn any_position(&mut self) -> Var {
        self.symbols.fresh(Floor::Zero, Label::None, Source::Varying(self.user_place()))
    }
}
