//! Giving verdicts on the obligations that one function has left as queries.

use rustc_hash::FxHashSet;
use tenon_domain::Context as _;
use tenon_domain::value::Source;
use tenon_logic::{Pred, Var};
use tenon_solver::horn::{self, Premises, Verdict};

use super::Phase;
use super::clauses::{Depth, Open, Query};
use super::counterexample::Subject;
use crate::clients::{Clients, Prover};
use crate::report::{Finding, Invariants, Site};

/// How many of a function's obligations are put to the solver.
const MOST_QUERIES: usize = 200;

struct Pending<'a> {
    query: &'a Query,
    open: &'a Open,
    verdict: Verdict,
    /// Where the values that it depends on come from.
    roots: Vec<Source>,
}

impl Prover<'_> {
    /// Settles the queries so far. `subject` is what was evaluated; none for a script.
    pub(crate) fn verify(&mut self, subject: Option<Subject>) {
        if !matches!(self.verifier().phase, Phase::Proving) {
            return;
        }
        let queries = std::mem::take(&mut self.verifier_mut().clauses.queries);
        let (mut pending, mut unproved) = (Vec::new(), Vec::new());
        for query in &queries {
            match &query.open {
                Some(open)
                    if self.varies(&open.goal) || self.verifier().unresolved.has(query.inner) =>
                {
                    pending.push(Pending {
                        query,
                        open,
                        verdict: Verdict::Unknown,
                        roots: Vec::new(),
                    });
                }
                // The ordinary evaluation has said all that there is to say.
                Some(_) => unproved.push(query),
                None => {}
            }
        }
        let contexts = self.contexts();
        let inputs = subject.as_ref().map_or(Vec::new(), |subject| self.free_variables(subject));
        let invariants = self.solve_queries(&mut pending, &contexts, &inputs, Depth::Lengths);
        let error = self.refute(&pending, subject.as_ref());
        // They suppose that each obligation is met, and so would mislead where one is not.
        self.verifier_mut()
            .outcome
            .invariants
            .extend(invariants.into_iter().filter(|_| error.is_none()));
        if error.is_none() && self.verifier().clauses.has_rules_of_items() {
            let (mut possible, unknown) =
                pending.into_iter().partition(|left| left.verdict != Verdict::Unknown);
            self.solve_queries(&mut possible, &contexts, &inputs, Depth::Items);
            pending = possible.into_iter().chain::<Vec<_>>(unknown).collect();
        }
        let outcome = &mut self.verifier_mut().outcome;
        // One mistake tends to spoil the proofs of what follows it.
        let checked = pending.iter().filter(|left| !left.is_precondition() && error.is_none());
        let unsettled = unproved.iter().copied().chain(checked.clone().map(|left| left.query));
        outcome.unsettled.extend(unsettled.flat_map(|query| [query.outer, query.inner]));
        unproved.extend(pending.iter().map(|left| left.query));
        outcome.visited.extend(queries.iter().flat_map(|query| [query.outer, query.inner]));
        outcome.unproved.extend(unproved.iter().flat_map(|query| [query.outer, query.inner]));
        let proved: FxHashSet<Site> = queries
            .iter()
            .map(|query| query.inner)
            .filter(|site| !outcome.unproved.contains(site))
            .collect();
        outcome.proved += proved.len() as u32;
        outcome.checks.extend(checked.map(|left| (left.query.outer, left.open.check.clone())));
        outcome.errors.extend(error);
    }

    /// Keeps those that are not proved.
    fn solve_queries(
        &mut self,
        pending: &mut Vec<Pending<'_>>,
        contexts: &[Vec<Var>],
        inputs: &[Var],
        depth: Depth,
    ) -> Vec<Invariants> {
        if pending.is_empty() {
            return Vec::new();
        }
        let goals: Vec<&Open> = pending.iter().take(MOST_QUERIES).map(|left| left.open).collect();
        let mut inputs = inputs.to_vec();
        for var in goals.iter().flat_map(|open| open.goal.vars()).take(8) {
            inputs.extend((!inputs.contains(&var)).then_some(var));
        }
        let system = self.system(contexts, &goals, inputs, depth);
        let solution = horn::solve(&system);
        for ((left, verdict), premises) in
            pending.iter_mut().zip(solution.verdicts).zip(&system.queries)
        {
            (left.verdict, left.roots) = (verdict, self.roots(&left.open.goal, premises));
        }
        pending.retain(|left| left.verdict != Verdict::Impossible);
        self.describe_invariants(&solution.invariants)
    }

    fn refute(&mut self, pending: &[Pending<'_>], subject: Option<&Subject>) -> Option<Finding> {
        let is_lost =
            |left: &Pending<'_>| left.roots.iter().any(|source| matches!(source, Source::Lost(..)));
        let suspects = pending
            .iter()
            .filter(|left| !left.is_precondition() && (subject.is_some() || !is_lost(left)));
        let sites: FxHashSet<Site> = suspects.map(|left| left.query.inner).collect();
        let hints = pending.iter().filter_map(|left| {
            if let Verdict::Possible(model) = &left.verdict { Some(model) } else { None }
        });
        (!sites.is_empty() && (subject.is_none() || !self.refinements().is_screened()))
            .then(|| self.counterexample(subject, sites, &hints.collect::<Vec<_>>()))?
    }

    /// The sources of the variables that facts and relations connect to a goal.
    fn roots(&self, goal: &Pred, premises: &Premises) -> Vec<Source> {
        let mut groups: Vec<Vec<Var>> = premises.facts.iter().map(Pred::vars).collect();
        for (_, applied) in &premises.applications {
            let mut vars = Vec::new();
            applied.arguments.iter().for_each(|term| term.visit_vars(&mut |var| vars.push(var)));
            groups.push(vars);
        }
        let mut reached: FxHashSet<Var> =
            if goal.is_false() { groups.concat() } else { goal.vars() }.into_iter().collect();
        while let Some(next) =
            groups.iter().position(|group| group.iter().any(|var| reached.contains(var)))
        {
            reached.extend(groups.swap_remove(next));
        }
        reached
            .into_iter()
            .filter_map(|var| Some(self.symbols().get(var)?.source.clone()))
            .collect()
    }
}

impl Pending<'_> {
    fn is_precondition(&self) -> bool {
        let mut inputs =
            self.roots.iter().filter(|source| !matches!(source, Source::Varying(_))).peekable();
        inputs.peek().is_some() && inputs.all(|source| matches!(source, Source::Parameter(_)))
    }
}
