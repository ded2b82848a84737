//! A clause's premises as Z3 expressions.

use tenon_logic::{Int, Pred};
use z3::SatResult;
use z3::ast::{Bool, Int as Z3Int};

use super::{Premises, System};
use crate::smt::solver;
use crate::translate::Translator;

/// For one question about one clause, in Z3's resource units.
pub(super) const CLAUSE_BUDGET: u32 = 150_000;

impl Translator {
    pub(super) fn arguments(&mut self, arguments: &[Int]) -> Vec<Z3Int> {
        arguments.iter().map(|argument| self.int(argument)).collect()
    }

    /// The facts, and what the invariants say of the applications.
    pub(super) fn premises(
        &mut self,
        system: &System,
        invariants: &[Vec<Pred>],
        body: &Premises,
    ) -> Vec<Bool> {
        let mut known: Vec<Bool> = body.facts.iter().map(|fact| self.pred(fact)).collect();
        for (flag, applied) in &body.applications {
            let relation = &system.relations[applied.relation];
            let holds = invariants[applied.relation]
                .iter()
                .map(|lemma| relation.apply(lemma, &applied.arguments));
            let holds: Vec<Bool> = holds.map(|lemma| self.pred(&lemma)).collect();
            known.push(self.pred(&Pred::Flag(*flag, true)).implies(Bool::and(&holds)));
        }
        known
    }
}

/// Whether the invariants contradict a query.
pub(super) fn rules_out(system: &System, invariants: &[Vec<Pred>], query: &Premises) -> bool {
    let is_refuted = |translator: &mut Translator| {
        let (known, solver) =
            (translator.premises(system, invariants, query), solver(CLAUSE_BUDGET));
        known.iter().chain(&translator.definitions).for_each(|assertion| solver.assert(assertion));
        solver.check() == SatResult::Unsat
    };
    let mut linear = Translator::linear();
    is_refuted(&mut linear) || (linear.has_products() && is_refuted(&mut Translator::default()))
}
