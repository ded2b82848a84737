//! Proving what loops and recursion leave open, with no annotations.
//!
//! An entry's ordinary evaluation makes cheap guesses about what changes, and notes as
//! [`Unresolved`] the obligations that those do not settle. Only then is the entry evaluated again.
//! This time each loop and recursion gets an unknown relation, and its passes and the obligations
//! become Horn clauses. What is still not proved is an error if the entry can be run on concrete
//! arguments and seen to fail, and otherwise a check.

mod clauses;
mod counterexample;
mod general;
mod guesses;
mod induction;

mod layout;
mod names;
mod pattern;
mod sample;
mod verify;

pub(crate) use clauses::ClauseMark;
pub(crate) use counterexample::Subject;
use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::BodyId;
use tenon_domain::Context as _;
use tenon_domain::value::{Code, Place, Source};
use tenon_interp::refinement::Inputs;
use tenon_interp::{Eval, FrameKind, Loops, Machine, Policy};
use tenon_logic::Pred;

use crate::clients::{Clients, Prover};
use crate::report::{Finding, FindingKind, Invariants, Report, Site};

/// Outside `--strict`, an entry that took more steps than this keeps its checks, since a proof
/// costs many times as much.
const MOST_STEPS: u64 = 500_000;

#[derive(Default)]
enum Phase {
    /// The ordinary evaluation.
    #[default]
    Surveying,
    Proving,
    /// Running on concrete arguments.
    Trying(Box<counterexample::Trial>),
}

impl Phase {
    fn policy(&self, outer: &Policy) -> Policy {
        match self {
            Phase::Surveying => *outer,
            Phase::Proving => Policy { loops: Loops::Delegate, keeps_all_facts: true, ..*outer },
            Phase::Trying(_) => {
                Policy { loops: Loops::Unroll, keeps_all_facts: outer.spares_no_effort, ..*outer }
            }
        }
    }
}

/// What the ordinary evaluation could not settle.
#[derive(Default)]
struct Unresolved {
    /// By the innermost operation in the checked file: the check that it needs if nothing more is
    /// found out.
    obligations: FxHashMap<Site, Finding>,
    /// The operations that fail, in an entry that can be run to show how.
    failures: FxHashSet<Site>,
    /// The functions whose recursion has no known depth, each with the entry's operation that leads
    /// there.
    recursions: FxHashSet<(BodyId, Site)>,
}

impl Unresolved {
    fn has(&self, site: Site) -> bool {
        self.obligations.contains_key(&site) || self.failures.contains(&site)
    }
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
    unresolved: Unresolved,
    outcome: Outcome,
    clauses: clauses::Clauses,

    recursions: Vec<std::rc::Rc<induction::Recursion>>,
}

impl<'db> Prover<'db> {
    /// Evaluates an entry, and then settles what that leaves in doubt.
    pub(crate) fn run_verified(&mut self, entry: BodyId) -> Report {
        let mut report = self.checker_mut().run(entry);
        if let Some(Verifier { unresolved, outcome, .. }) = self.prove(entry) {
            outcome.amend(&mut report, unresolved);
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
        let unresolved = std::mem::take(&mut self.verifier_mut().unresolved);
        let hides_obligations = self.policy().checks_builtins && !unresolved.recursions.is_empty();
        if unresolved.obligations.is_empty() && unresolved.failures.is_empty() && !hides_obligations
        {
            return None;
        }
        if self.fuel().used() > MOST_STEPS && !self.policy().spares_no_effort {
            return Some(Verifier { unresolved, ..Verifier::default() });
        }
        let mut prover = self.another(Phase::Proving);
        prover.verifier_mut().unresolved = unresolved;
        prover.checker_mut().run(entry);
        Some(std::mem::take(prover.verifier_mut()))
    }

    fn another(&self, phase: Phase) -> Machine<'db> {
        let mut other = crate::clients::machine(
            self.db(),
            phase.policy(self.policy()),
            crate::Detail::Verdicts,
        );
        other.verifier_mut().phase = phase;
        other.skip(self.skipped());
        other.set_scenario(self.scenario().cloned());
        other
    }
}

impl Outcome {
    fn amend(self, report: &mut Report, unresolved: Unresolved) {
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
            _ if !kind.is_failure() || !unresolved.has(*site) => true,
            // The place was reached under a guess that may cover more than can happen, and an
            // `assert` often says so.
            FindingKind::AssertionFails
                if unresolved.obligations.contains_key(site)
                    && self.checks.iter().any(|(_, check)| check.site == *site) =>
            {
                false
            }
            _ => !is_proved(site) && !has_error(site),
        });
        let mut unvisited: Vec<Finding> = unresolved.obligations.into_values().collect();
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

impl Prover<'_> {
    /// The entry's running operation, and the innermost activation of the checked file.
    fn blamed(&self) -> Option<(Site, usize)> {
        let is_own = |frame_kind| matches!(frame_kind, FrameKind::Entry | FrameKind::Helper);
        let outer = self.stack().iter().find(|activation| is_own(activation.frame_kind))?;
        Some((
            self.site(outer.place())?,
            self.stack().iter().rposition(|activation| is_own(activation.frame_kind))?,
        ))
    }

    fn is_verified(&self, kind: FindingKind) -> bool {
        (self.policy().checks_builtins
            || kind == FindingKind::RefinementViolated
            || (kind == FindingKind::ShapeMismatch
                && self.refinements().inputs() == Inputs::Precise))
            && !self.refinements().is_evaluating()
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
        match self.verifier().phase {
            Phase::Surveying
                if !goal.is_true() && (is_shown || goal.is_false()) && self.is_verified(kind) =>
            {
                self.note_open_goal(goal);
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
        Some(self.assume_or_stop(goal))
    }

    /// Whether a goal that is not proved needs no check, although it is not about bare parameters
    /// alone.
    pub(crate) fn is_left_to_callers(&self, goal: &Pred) -> bool {
        let is_of_callers = |source| matches!(source, Source::Parameter(_) | Source::Varying(_));
        match self.refinements().inputs() {
            _ if !self.policy().checks_builtins || self.audit().is_some() => false,
            Inputs::Bare => self.varies(goal) && self.sources(goal).all(is_of_callers),
            Inputs::BareInside => self.sources(goal).any(is_of_callers),
            _ => false,
        }
    }

    /// Whether an obligation there has been kept for the search for invariants, which leaves a
    /// check if it fails.
    pub(crate) fn will_judge(&self, place: Place) -> bool {
        self.site(place)
            .is_some_and(|site| self.verifier().unresolved.obligations.contains_key(&site))
    }

    fn has_bare_inputs(&self) -> bool {
        matches!(self.refinements().inputs(), Inputs::Bare | Inputs::BareInside)
    }

    /// Notes that the running operation fails, so that arguments are sought on which it does.
    pub(crate) fn note_failure(&mut self) {
        if matches!(
            (&self.verifier().phase, self.refinements().inputs()),
            (Phase::Surveying, Inputs::Precise | Inputs::PartlyHidden)
        ) {
            let site = self.blamed().and_then(|(_, inner)| self.site(self.stack()[inner].place()));
            self.verifier_mut().unresolved.failures.extend(site);
        }
    }

    fn note_open_goal(&mut self, goal: &Pred) {
        let is_of_callers = |source: Source| matches!(source, Source::Parameter(_));
        if !goal.is_false() && (self.has_bare_inputs() || self.sources(goal).all(is_of_callers)) {
            return;
        }
        let Some((_, inner)) = self.blamed() else { return };
        let Some(site) = self.site(self.stack()[inner].place()) else { return };
        // A fact about all items, as from `all(...)`, would not survive the search for invariants.
        if self.verifier().unresolved.obligations.contains_key(&site)
            || (self.follows_items()
                && !goal.is_false()
                && self.solve(&!goal) == tenon_solver::Answer::No)
        {
            return;
        }
        let facts = if goal.is_false() {
            vec![self.state().path.condition_since(0)]
        } else {
            self.state().facts.relevant_to(goal)
        };
        let follows_recursion = self.stack().iter().any(|activation| activation.is_summary())
            || (self.policy().checks_builtins && !self.verifier().unresolved.recursions.is_empty());
        if follows_recursion
            || self.refinements().inputs() == Inputs::PartlyHidden
            || facts.iter().chain([goal]).any(|fact| self.varies(fact))
        {
            self.instrumenter_mut().note_unsettled();
            let check = self.plain_check(inner, goal, None);
            self.verifier_mut().unresolved.obligations.extend(check.map(|check| (site, check)));
        }
    }

    /// Notes that the ordinary evaluation summarises a recursion, and so does not judge the
    /// obligations inside it.
    pub(crate) fn note_recursion(&mut self, code: &Code) {
        let is_wanted = self.policy().checks_builtins || self.reads_refinements(code);
        if matches!(self.verifier().phase, Phase::Surveying) && is_wanted && !self.has_bare_inputs()
        {
            let outer = self.blamed().map(|(outer, _)| (code.id, outer));
            self.verifier_mut().unresolved.recursions.extend(outer);
        }
    }
}
