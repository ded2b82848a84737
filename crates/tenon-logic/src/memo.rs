//! What rewriting has found out under one set of facts, and the count of its work.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use crate::{Atom, Bounds, Facts, Int, Pred};

/// What rewriting an operator counts as, besides its parts.
const OPERATOR_WORK: u64 = 8;
/// A test is simplified several times on its way to a branch or a verdict, and seldom later.
const MOST_DECIDED: usize = 12;
/// Reading each size of a shape supposes the same few things of its rank.
const MOST_SUPPOSED: usize = 16;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
    /// Grows by the part of that work which the same question would not take again.
    static ONE_OFF: Cell<u64> = const { Cell::new(0) };
}

/// How much rewriting this thread has done since it last asked, in atoms visited. It depends on the
/// terms alone, so that a budget can be charged with it.
pub fn take_work() -> u64 {
    WORK.take()
}

#[inline]
pub(crate) fn count_work(atoms: u64) {
    WORK.set(WORK.get() + atoms);
}

#[derive(Default)]
pub(crate) struct Memo {
    rewritten: RefCell<FxHashMap<Atom, Option<Int>>>,
    bounds: RefCell<FxHashMap<Atom, Bounds>>,
    /// The latest last.
    decided: RefCell<Vec<Decided>>,
    supposed: RefCell<Vec<Supposed>>,
}

struct Decided {
    asked: Pred,
    answer: Pred,
    /// What asking again counts as, so that a budget lasts equally long with or without this.
    work: u64,
}

struct Supposed {
    fact: Pred,
    facts: Facts,
    work: u64,
}

/// A copy of the facts is about to change, so it starts empty.
impl Clone for Memo {
    fn clone(&self) -> Memo {
        Memo::default()
    }
}

impl Memo {
    pub fn clear(&mut self) {
        self.rewritten.get_mut().clear();
        self.bounds.get_mut().clear();
        self.decided.get_mut().clear();
        self.supposed.get_mut().clear();
    }

    #[inline]
    pub fn rewritten(&self, atom: &Atom, rewrite: impl FnOnce() -> Option<Int>) -> Option<Int> {
        if let Some(known) = self.rewritten.borrow().get(atom) {
            return known.clone();
        }
        let (work, one_off) = (WORK.get(), ONE_OFF.get());
        count_work(OPERATOR_WORK);
        let rewritten = rewrite();
        ONE_OFF.set(one_off + (WORK.get() - work));
        self.rewritten.borrow_mut().insert(atom.clone(), rewritten.clone());
        rewritten
    }

    #[inline]
    pub fn bounds(&self, atom: &Atom, find: impl FnOnce() -> Bounds) -> Bounds {
        if let Some(known) = self.bounds.borrow().get(atom) {
            return *known;
        }
        let bounds = find();
        self.bounds.borrow_mut().insert(atom.clone(), bounds);
        bounds
    }

    #[inline]
    pub fn decided(&self, pred: &Pred, decide: impl FnOnce() -> Pred) -> Pred {
        if let Some(known) = self.decided.borrow().iter().rfind(|known| known.asked == *pred) {
            count_work(known.work);
            return known.answer.clone();
        }
        let (work, one_off) = (WORK.get(), ONE_OFF.get());
        let answer = decide();
        let work = (WORK.get() - work) - (ONE_OFF.get() - one_off);
        let mut decided = self.decided.borrow_mut();
        if decided.len() == MOST_DECIDED {
            decided.drain(..MOST_DECIDED / 2);
        }
        decided.push(Decided { asked: pred.clone(), answer: answer.clone(), work });
        answer
    }

    /// `suppose` gives `None` if the fact adds nothing.
    pub fn supposed(&self, fact: &Pred, suppose: impl FnOnce() -> Option<Facts>) -> Option<Facts> {
        if let Some(known) = self.supposed.borrow().iter().find(|known| known.fact == *fact) {
            count_work(known.work);
            return Some(known.facts.clone());
        }
        let before = WORK.get();
        let facts = suppose()?;
        let (mut supposed, work) = (self.supposed.borrow_mut(), WORK.get() - before);
        if supposed.len() < MOST_SUPPOSED {
            supposed.push(Supposed { fact: fact.clone(), facts: facts.clone(), work });
        }
        Some(facts)
    }
}
