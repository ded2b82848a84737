//! What is known on one path. Copying is cheap, so that a branch can start from its parent's
//! knowledge.

use std::rc::Rc;

use crate::memo::Memo;
use crate::table::Table;
use crate::{Atom, Bounds, Int, Pred, Term, Var};
use smallvec::SmallVec;

/// How many of the latest facts are looked at again when something is learned about their
/// variables.
const REVISITED: usize = 48;
/// How many times in a row one conclusion may lead to another.
const PROPAGATION: u32 = 4;

struct Entry {
    fact: Pred,
    mask: u64,
    earlier: Option<Rc<Entry>>,
}

impl Drop for Entry {
    fn drop(&mut self) {
        // In a loop: a long list would overflow the stack.
        let mut next = self.earlier.take();
        while let Some(mut entry) = next.and_then(Rc::into_inner) {
            next = entry.earlier.take();
        }
    }
}

/// The facts in solved form, which is all that rewriting reads.
#[derive(Clone, Default)]
pub(crate) struct Solved {
    /// Atoms that equal something simpler.
    pub equal: Table<Atom, Int>,
    /// Products that equal something simpler, as `heads * (width // heads)` may equal `width`.
    products: Option<Rc<Vec<(Term, Int)>>>,
    /// Bounds of sums that have no constant, no common divisor and a positive last coefficient.
    pub bounds: Table<Int, Bounds>,
    /// The same for single atoms, which are asked about most.
    pub atom_bounds: Table<Atom, Bounds>,
    /// The truth of flags, of equations that are false, and of disjunctions and their negations.
    pub literals: Table<Pred, bool>,
    /// The variables that any of these mention.
    pub mask: u64,
    pub memo: Memo,
}

impl Solved {
    pub fn products(&self) -> &[(Term, Int)] {
        self.products.as_deref().map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Default)]
pub struct Facts {
    latest: Option<Rc<Entry>>,
    len: usize,
    impossible: bool,
    pub(crate) solved: Rc<Solved>,
}

impl Facts {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether the facts are seen to contradict each other. A solver may find more contradictions.
    pub fn is_impossible(&self) -> bool {
        self.impossible
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.latest.as_deref(), |entry| entry.earlier.as_deref())
    }

    /// The facts after the first `count`, oldest first.
    pub fn since(&self, count: usize) -> Vec<Pred> {
        let mut facts: Vec<Pred> =
            self.entries().take(self.len.saturating_sub(count)).map(|e| e.fact.clone()).collect();
        facts.reverse();
        facts
    }

    /// Whether the two are copies, with nothing learned since.
    pub fn is_same(&self, other: &Facts) -> bool {
        Rc::ptr_eq(&self.solved, &other.solved)
    }

    /// The facts that are connected to `goal` through shared variables, oldest first.
    pub fn relevant_to(&self, goal: &Pred) -> Vec<Pred> {
        let (mut vars, mut mask) = (goal.vars(), goal.mask());
        let entries: Vec<&Entry> = self.entries().collect();
        let mut taken = vec![false; entries.len()];
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (entry, taken) in entries.iter().zip(&mut taken).filter(|(_, taken)| !**taken) {
                if entry.mask & mask == 0 {
                    continue;
                }
                let own = entry.fact.vars();
                if own.iter().any(|var| vars.contains(var)) {
                    let new: Vec<Var> = own.into_iter().filter(|var| !vars.contains(var)).collect();
                    grew |= !new.is_empty();
                    vars.extend(new);
                    mask |= entry.mask;
                    *taken = true;
                }
            }
        }
        entries
            .iter()
            .zip(taken)
            .rev()
            .filter(|(_, taken)| *taken)
            .map(|(entry, _)| entry.fact.clone())
            .collect()
    }

    pub fn assume(&mut self, fact: &Pred) {
        for part in fact.conjuncts() {
            let part = self.simplify_pred(part);
            if !part.is_true() {
                self.record(&part);
                self.learn(&part, PROPAGATION);
            }
        }
    }

    /// These facts and one more.
    pub fn supposing(&self, fact: &Pred) -> Facts {
        let suppose = || {
            let mut facts = self.clone();
            facts.assume(fact);
            (!facts.is_same(self)).then_some(facts)
        };
        self.solved.memo.supposed(fact, suppose).unwrap_or_else(|| self.clone())
    }

    fn solved_mut(&mut self) -> &mut Solved {
        let solved = Rc::make_mut(&mut self.solved);
        solved.memo.clear();
        solved
    }

    fn record(&mut self, fact: &Pred) {
        self.latest = Some(Rc::new(Entry {
            fact: fact.clone(),
            mask: fact.mask(),
            earlier: self.latest.take(),
        }));
        self.len += 1;
    }

    /// Adds a simplified fact to the solved form.
    fn learn(&mut self, fact: &Pred, fuel: u32) {
        self.solved_mut().mask |= fact.mask();
        match fact {
            Pred::Const(value) => self.impossible |= !value,
            Pred::And(parts) => return parts.iter().for_each(|part| self.conclude(part, fuel)),
            Pred::Eq(e) => self.learn_equation(e, fuel),
            Pred::Ge(e) => self.learn_bound(e, fuel),
            Pred::Ne(e) if self.bounds(e).at_least(0) => self.learn_bound(&(e + -1), fuel),
            Pred::Ne(e) if self.bounds(e).at_most(0) => self.learn_bound(&(&-e + -1), fuel),
            Pred::Ne(_) | Pred::Flag(..) => self.learn_literal(fact),
            Pred::Or(parts) => {
                self.learn_literal(fact);
                return self.learn_hull(parts, fuel);
            }
        }
        self.revisit(fact, fuel);
    }

    fn learn_literal(&mut self, fact: &Pred) {
        let literals = &mut self.solved_mut().literals;
        match fact {
            Pred::Flag(var, holds) => literals.insert(Pred::Flag(*var, true), *holds),
            Pred::Ne(_) => literals.insert(!fact, false),
            _ => {
                literals.insert(!fact, false);
                literals.insert(fact.clone(), true);
            }
        }
    }

    fn conclude(&mut self, fact: &Pred, fuel: u32) {
        if fuel > 0 && !self.impossible {
            let fact = self.simplify_once(fact);
            if !fact.is_true() {
                self.learn(&fact, fuel - 1);
            }
        }
    }

    /// Learns again those earlier facts that the new one may have simplified.
    fn revisit(&mut self, new: &Pred, fuel: u32) {
        if fuel == 0 || self.impossible {
            return;
        }
        let (mask, solved) = (new.mask(), matches!(new, Pred::Eq(_)));
        let mut vars = SmallVec::<[Var; 8]>::new();
        new.visit_vars(&mut |var| vars.push(var));
        let shares = |fact: &Pred| {
            let mut shares = false;
            if fact.mask() & mask != 0 {
                fact.visit_vars(&mut |var| shares |= vars.contains(&var));
            }
            shares
        };
        let latest = self.latest.clone();
        let entries = std::iter::successors(latest.as_deref(), |entry| entry.earlier.as_deref());
        for Entry { fact, .. } in entries.take(REVISITED).filter(|entry| entry.mask & mask != 0) {
            match fact {
                // A recorded disjunction would simplify to true, so look at its parts.
                Pred::Or(parts) => {
                    let mut changes = parts
                        .iter()
                        .filter(|part| shares(part))
                        .map(|it| (it, self.simplify_pred(it)));
                    if changes
                        .find(|(part, simpler)| simpler != *part)
                        .is_some_and(|(_, it)| !it.is_true())
                    {
                        self.conclude(
                            &Pred::any(parts.iter().map(|part| self.simplify_pred(part))),
                            fuel,
                        );
                    }
                }
                _ if (solved || matches!(fact, Pred::And(_))) && fact != new && shares(fact) => {
                    self.conclude(fact, fuel)
                }
                _ => {}
            }
        }
    }

    /// `n == 3 or n == 4` bounds `n`.
    fn learn_hull(&mut self, parts: &[Pred], fuel: u32) {
        let Some(Pred::Eq(first)) = parts.first() else { return };
        let values: Option<Vec<i64>> = (parts.iter())
            .map(|part| match part {
                Pred::Eq(e) if e.terms() == first.terms() => Some(-e.constant()),
                _ => None,
            })
            .collect();
        let values = values.unwrap_or_default();
        if let (Some(&low), Some(&high)) = (values.iter().min(), values.iter().max()) {
            let sum = first.with_constant(0);
            self.conclude(
                &Pred::at_least(&sum, &low.into()).and(&Pred::at_least(&high.into(), &sum)),
                fuel,
            );
        }
    }

    fn learn_bound(&mut self, e: &Int, fuel: u32) {
        let Some(last) = e.terms().last() else { return };
        let (sum, new) = if last.coefficient > 0 {
            (e.with_constant(0), Bounds { low: Some(-e.constant()), high: None })
        } else {
            (-&e.with_constant(0), Bounds { low: None, high: Some(e.constant()) })
        };
        let bounds = self.bounds(&sum).intersect(new);
        match (bounds.low, bounds.high) {
            (Some(low), Some(high)) if low > high => self.impossible = true,
            (Some(low), Some(high)) if low == high => {
                self.conclude(&Pred::equal(&sum, &low.into()), fuel)
            }
            _ => {}
        }
        match sum.as_atom() {
            Some(atom) => self.solved_mut().atom_bounds.insert(atom.clone(), bounds),
            None => self.solved_mut().bounds.insert(sum, bounds),
        };
    }

    fn learn_equation(&mut self, e: &Int, fuel: u32) {
        let Some(term) = eliminated_term(e) else { return };
        let rest = &Int::product(term.coefficient, term.factors.clone()) - e;
        let value = if term.coefficient < 0 { -&rest } else { rest };
        let term = Term { coefficient: term.coefficient.abs(), factors: term.factors.clone() };
        let known = self.bounds(&Int::product(term.coefficient, term.factors.clone()));
        let positive: Vec<Int> = match self.bounds(&value).at_least(1) {
            true => term.factors.iter().map(|atom| atom.clone().into()).collect(),
            false => Vec::new(),
        };
        if positive.iter().all(|factor| self.bounds(factor).at_least(0))
            && positive.len() + term.coefficient as usize > 2
        {
            positive
                .iter()
                .for_each(|factor| self.conclude(&Pred::at_least(factor, &Int::ONE), fuel));
        }
        let solved = self.solved_mut();
        match (term.coefficient, &*term.factors) {
            (1, [atom]) => solved.equal.insert(atom.clone(), value.clone()),
            _ => Rc::make_mut(solved.products.get_or_insert_default()).push((term, value.clone())),
        }
        if let Some(low) = known.low {
            self.conclude(&Pred::at_least(&value, &low.into()), fuel);
        }
        if let Some(high) = known.high {
            self.conclude(&Pred::at_least(&high.into(), &value), fuel);
        }
    }
}

/// The term that an equation is solved for: the one with the youngest variable, and of those the
/// largest, so that sizes are told in the oldest names and rewriting ends.
fn eliminated_term(e: &Int) -> Option<&Term> {
    e.terms().iter().max_by_key(|term| {
        let mut youngest = 0;
        term.factors
            .iter()
            .for_each(|atom| atom.visit_vars(&mut |var| youngest = youngest.max(var.id)));
        (youngest, term.factors.iter().map(Atom::weight).sum::<u32>())
    })
}
