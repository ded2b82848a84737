//! Proving what loops and recursion leave open, with no annotations.
//!
//! An entry's ordinary evaluation makes cheap guesses about what changes, and notes as [`Doubts`]
//! the obligations that those do not settle. Only then is the entry evaluated again. This time each
//! loop and recursion gets an unknown relation, and its passes and the obligations become Horn
//! clauses. What is still not proved is an error if the entry can be run on concrete arguments and
//! seen to fail, and otherwise a check.

mod clauses;
mod counterexample;
mod general;
mod guesses;
mod induction;
mod items;
mod layout;
mod names;
mod pattern;
mod sample;
mod verify;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::BodyId;
use tenon_logic::Pred;

pub(crate) use clauses::ClauseMark;
pub(crate) use counterexample::Subject;

use crate::eval::{Eval, Evaluator, Options, Standing, Stop};
use crate::report::{Finding, FindingKind, Invariants, Report, Site};
use crate::value::{Code, Source};

#[derive(Default)]
enum Phase {
    /// The ordinary evaluation.
    #[default]
    Surveying,
    Proving,
    /// Running on concrete arguments.
    Trying(Box<counterexample::Trial>),
}

/// What the ordinary evaluation could not settle.
#[derive(Default)]
struct Doubts {
    /// By the innermost operation in the checked file: the check that it needs if nothing more is
    /// found out.
    obligations: FxHashMap<Site, Finding>,
    /// The operations that fail, in an entry that can be run to show how.
    failures: FxHashSet<Site>,
    /// The functions whose recursion has no known depth, each with the entry's operation that leads
    /// there.
    recursions: FxHashSet<(BodyId, Site)>,
}

impl Doubts {
    fn has(&self, site: Site) -> bool {
        self.obligations.contains_key(&site) || self.failures.contains(&site)
    }
}

/// What the entry's annotations say of its parameters.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Inputs {
    /// Nothing, so that all that depends on them is the callers' to meet.
    Bare,
    /// The same, of a function that also sees the variables of the one around it.
    BareInside,
    #[default]
    Imprecise,
    /// Some may have any value that the facts allow.
    Precise,
    /// The same, but the annotations rule out more than the facts do, so that a model may be no
    /// counterexample.
    PartlyHidden,
}

/// What the second evaluation finds.
#[derive(Default)]
struct Outcome {
    /// The operations, inner and outer, that had an obligation; those that had one that is not
    /// proved; and those that had one that is not even the callers' to meet.
    visited: FxHashSet<Site>,
    unproved: FxHashSet<Site>,
    unsettled: FxHashSet<Site>,
    /// Each with the entry's operation that leads to it.
    checks: Vec<(Site, Finding)>,
    errors: Vec<Finding>,
    invariants: Vec<Invariants>,
    proved: u32,
}

#[derive(Default)]
pub(crate) struct Verifier {
    phase: Phase,
    doubts: Doubts,
    outcome: Outcome,
    clauses: clauses::Clauses,
    items: items::Knowledge,
    recursions: Vec<std::rc::Rc<induction::Recursion>>,
    pub inputs: Inputs,
}

impl Evaluator<'_> {
    /// Evaluates an entry, and then settles what that leaves in doubt.
    pub(crate) fn run_verified(&mut self, entry: BodyId) -> Report {
        let mut report = self.run(entry);
        if let Some(Verifier { doubts, outcome, .. }) = self.prove(entry) {
            outcome.amend(&mut report, doubts);
        }
        report
    }

    /// After an entry's ordinary evaluation: the operations whose obligations its invariants prove.
    pub(crate) fn proved_by_invariants(&mut self, entry: BodyId) -> FxHashSet<Site> {
        self.prove(entry)
            .map(|Verifier { outcome, .. }| &outcome.visited - &outcome.unproved)
            .unwrap_or_default()
    }

    fn prove(&mut self, entry: BodyId) -> Option<Verifier> {
        let doubts = std::mem::take(&mut self.verifier.doubts);
        let hides_obligations = self.options.strict && !doubts.recursions.is_empty();
        if doubts.obligations.is_empty() && doubts.failures.is_empty() && !hides_obligations {
            return None;
        }
        let mut prover = self.another(Phase::Proving);
        prover.verifier.doubts = doubts;
        prover.run(entry);
        Some(prover.verifier)
    }

    fn another(&self, phase: Phase) -> Self {
        let mut other =
            Evaluator::new(self.db, Options { detail: crate::Detail::Verdicts, ..self.options });
        (other.verifier.phase, other.skipped) = (phase, self.skipped.clone());
        other
    }
}

impl Outcome {
    fn amend(self, report: &mut Report, doubts: Doubts) {
        let is_proved = |site: &Site| self.visited.contains(site) && !self.unproved.contains(site);
        let has_error = |site: &Site| self.errors.iter().any(|error| error.site == *site);
        report.findings.retain(|Finding { kind, site, .. }| match kind {
            FindingKind::RuntimeCheck => {
                let leads_to_error =
                    self.errors.iter().flat_map(|error| &error.related).any(|it| it.site == *site);
                (self.unsettled.contains(site) || !self.visited.contains(site))
                    && !has_error(site)
                    && !leads_to_error
            }
            _ if !kind.is_failure() || !doubts.has(*site) => true,
            // The place was reached under a guess that may cover more than can happen, and an
            // `assert` often says so.
            FindingKind::AssertionFails
                if doubts.obligations.contains_key(site)
                    && self.checks.iter().any(|(_, check)| check.site == *site) =>
            {
                false
            }
            _ => !is_proved(site) && !has_error(site),
        });
        let mut unvisited: Vec<Finding> = doubts.obligations.into_values().collect();
        unvisited.retain(|check| !self.visited.contains(&check.site) && self.errors.is_empty());
        unvisited.sort_by_key(|check| (check.site.body.key.as_str(), check.site.expr));
        let errors = self.errors.into_iter().map(|error| (error.site, error));
        for (outer, finding) in
            errors.chain(self.checks).chain(unvisited.into_iter().map(|check| (check.site, check)))
        {
            let stands_for_it = |other: &Finding| {
                (other.site == finding.site || other.site == outer)
                    && (other.kind.is_failure()
                        || other.kind == finding.kind
                        || other.kind == FindingKind::AxesAssumedEqual)
            };
            if !report.findings.iter().any(stands_for_it) {
                report.findings.push(finding);
            }
        }
        report.proved = report.proved.max(self.proved);
        report.invariants = self.invariants;
    }
}

impl FindingKind {
    /// Whether it reports an obligation that fails.
    fn is_failure(self) -> bool {
        use FindingKind::*;
        matches!(
            self,
            ShapeMismatch
                | InvalidArgument
                | RefinementViolated
                | IndexOutOfRange
                | DivisionByZero
                | AssertionFails
        )
    }
}

impl Evaluator<'_> {
    /// Whether joins keep every fact, whatever it costs.
    pub(crate) fn is_exact(&self) -> bool {
        self.options.strict || matches!(self.verifier.phase, Phase::Proving)
    }

    /// Whether the running code's loops and recursion become clauses.
    pub(crate) fn is_proving(&self) -> bool {
        matches!(self.verifier.phase, Phase::Proving)
            && !self.is_importing()
            && !self.refinements.is_evaluating()
    }

    /// The entry's running operation, and the innermost activation of the checked file.
    fn blamed(&self) -> Option<(Site, usize)> {
        let is_own = |standing| matches!(standing, Standing::Entry | Standing::Helper);
        let outer = self.stack.iter().find(|activation| is_own(activation.standing))?;
        Some((
            self.site(outer.place())?,
            self.stack.iter().rposition(|activation| is_own(activation.standing))?,
        ))
    }

    fn is_verified(&self, kind: FindingKind) -> bool {
        (self.options.strict || kind == FindingKind::RefinementViolated)
            && !self.refinements.is_evaluating()
            && !self.failures_are_caught()
    }

    fn varies(&self, pred: &Pred) -> bool {
        self.sources(pred).any(|source| matches!(source, Source::Varying(_)))
    }

    /// Sees each obligation first, simplified. Gives its outcome where the ordinary rules do not
    /// apply.
    pub(crate) fn intercept(
        &mut self,
        goal: &Pred,
        kind: FindingKind,
        is_shown: bool,
    ) -> Option<Eval<()>> {
        match self.verifier.phase {
            Phase::Surveying
                if !goal.is_true() && (is_shown || goal.is_false()) && self.is_verified(kind) =>
            {
                self.doubt_goal(goal);
                return None;
            }
            Phase::Proving
                if is_shown && self.is_verified(kind) && !self.is_left_to_callers(goal) =>
            {
                self.add_query(goal)
            }
            Phase::Trying(_) if !goal.is_false() => {}
            _ => return None,
        }
        self.assume(goal);
        Some(if self.state.facts.is_impossible() { Err(Stop::Dead) } else { Ok(()) })
    }

    /// Whether a goal that is not proved needs no check, although it is not about bare parameters
    /// alone.
    pub(crate) fn is_left_to_callers(&self, goal: &Pred) -> bool {
        let is_of_callers = |source| matches!(source, Source::Parameter(_) | Source::Varying(_));
        match self.verifier.inputs {
            _ if !self.options.strict || self.log.audit.is_some() => false,
            Inputs::Bare => self.varies(goal) && self.sources(goal).all(is_of_callers),
            Inputs::BareInside => self.sources(goal).any(is_of_callers),
            _ => false,
        }
    }

    fn has_bare_inputs(&self) -> bool {
        matches!(self.verifier.inputs, Inputs::Bare | Inputs::BareInside)
    }

    /// Notes that the running operation fails, so that arguments are sought on which it does.
    pub(crate) fn doubt_failure(&mut self) {
        if matches!(
            (&self.verifier.phase, self.verifier.inputs),
            (Phase::Surveying, Inputs::Precise | Inputs::PartlyHidden)
        ) {
            let site = self.blamed().and_then(|(_, inner)| self.site(self.stack[inner].place()));
            self.verifier.doubts.failures.extend(site);
        }
    }

    fn doubt_goal(&mut self, goal: &Pred) {
        let is_of_callers = |source: Source| matches!(source, Source::Parameter(_));
        if !goal.is_false() && (self.has_bare_inputs() || self.sources(goal).all(is_of_callers)) {
            return;
        }
        let Some((_, inner)) = self.blamed() else { return };
        let Some(site) = self.site(self.stack[inner].place()) else { return };
        if self.verifier.doubts.obligations.contains_key(&site) {
            return;
        }
        let facts = if goal.is_false() {
            vec![self.state.path.condition_since(0)]
        } else {
            self.state.facts.relevant_to(goal)
        };
        let follows_recursion = self.stack.iter().any(|activation| activation.summary.is_some())
            || (self.options.strict && !self.verifier.doubts.recursions.is_empty());
        if follows_recursion
            || self.verifier.inputs == Inputs::PartlyHidden
            || facts.iter().chain([goal]).any(|fact| self.varies(fact))
        {
            self.note_unsettled();
            let check = self.plain_check(inner, goal);
            self.verifier.doubts.obligations.extend(check.map(|check| (site, check)));
        }
    }

    /// Notes that the ordinary evaluation summarises a recursion, and so does not judge the
    /// obligations inside it.
    pub(crate) fn doubt_recursion(&mut self, code: &Code) {
        let is_wanted = self.options.strict || self.reads_refinements(code);
        if matches!(self.verifier.phase, Phase::Surveying) && is_wanted && !self.has_bare_inputs() {
            let outer = self.blamed().map(|(outer, _)| (code.id, outer));
            self.verifier.doubts.recursions.extend(outer);
        }
    }
}
