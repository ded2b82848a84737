//! What keeps verdicts gradual. An imprecise annotation may stand for any stronger one, so a
//! failure is an error only if none of those would rule it out.

use tenon_domain::Context as _;
use tenon_domain::value::{Reason, Source};
use tenon_interp::FrameKind;
use tenon_interp::refinement::Inputs;
use tenon_logic::{Int, Pred, Var};
use tenon_solver::Answer;

use super::Circumstances;
use crate::clients::{Checker, Clients};
use crate::report::FindingKind;

impl Checker<'_> {
    fn source_of(&self, var: Var) -> Option<&Source> {
        Some(&self.symbols().get(var)?.source)
    }

    /// For a goal about precise values: whether a solution that breaks it is a counterexample.
    pub(super) fn precision(&mut self, goal: &Pred) -> Option<bool> {
        let is_precise =
            |pred: &Pred| self.sources(pred).all(|it| matches!(it, Source::Precise(_)));
        if is_precise(goal) {
            return Some(self.state().facts.relevant_to(goal).iter().all(is_precise));
        }
        self.fails_whatever_is_left_out(goal).then_some(true)
    }

    /// The unknown part of an annotation cannot name a later parameter. So `1 // (y - x)` fails for
    /// an imprecise `x` whatever that stands for, if a later and precise `y` can be made equal to
    /// it.
    fn fails_whatever_is_left_out(&mut self, goal: &Pred) -> bool {
        let (Pred::Ne(term) | Pred::Ge(term) | Pred::Eq(term)) = goal else { return false };
        let is_written = |pred: &Pred| {
            self.sources(pred).all(|it| matches!(it, Source::Written(_) | Source::Precise(_)))
        };
        let Some(&last) = goal.vars().iter().max().filter(|_| is_written(goal)) else {
            return false;
        };
        let facts = self.state().facts.relevant_to(goal);
        let (own, others): (Vec<Pred>, Vec<Pred>) =
            facts.into_iter().partition(|fact| fact.vars().contains(&last));
        let is_earlier =
            |fact: &Pred| is_written(fact) && fact.vars().iter().all(|var| *var <= last);
        if !matches!(self.source_of(last), Some(Source::Precise(_))) || !own.iter().all(is_earlier)
        {
            return false;
        }
        // The values that make the term 0 or -1.
        let candidates = [&Int::from(last) - term, &Int::from(last) + term];
        let candidates = candidates.iter().flat_map(|it| [it.clone(), it + 1, it + -1]);
        candidates.into_iter().any(|value| {
            let with =
                |pred: &Pred| pred.substitute(&mut |var| (var == last).then(|| value.clone()));
            let floor = last.lower_bound().map(|low| Pred::at_least(&value, &low.into()));
            let is_allowed = Pred::all(own.iter().map(with).chain(floor));
            !Pred::non_negative(&value).vars().contains(&last)
                && with(goal).is_false()
                && tenon_solver::satisfiable(&others, &!&is_allowed) == Answer::No
        })
    }

    /// Whether every input that the facts allow gets here: nothing that Tenon cannot read has had a
    /// chance to turn some away, and no stronger annotation could.
    pub(super) fn is_surely_reached(&self) -> bool {
        let (state, refinements) = (self.state(), self.refinements());
        let is_lost = |fact: &Pred| self.sources(fact).any(|it| matches!(it, Source::Lost(..)));
        let is_precise = |source| matches!(source, Source::Precise(_) | Source::Varying(_));
        !state.path.is_tentative()
            && refinements.inputs() != Inputs::PartlyHidden
            && !refinements.is_screened()
            && self.sources(&state.path.condition_since(0)).all(is_precise)
            && !state.facts.since(0).iter().any(is_lost)
    }

    /// Whether a stronger annotation on one of the entry's parameters could rule out this path.
    pub(super) fn is_avoidable(&self) -> bool {
        let can_be_annotated = |source| match source {
            Source::Written(_) => true,
            Source::Parameter(place) => self.refinements().name_at(place).is_some(),
            _ => false,
        };
        !self.policy().runs_top_level
            && self.sources(&self.state().path.condition_since(0)).any(can_be_annotated)
    }

    /// A sure failure is not reported on a path that may be dead, nor inside a `try`. That the path
    /// is dead is then a check.
    pub(super) fn check_unreported(&mut self, kind: FindingKind, circumstances: Circumstances<'_>) {
        let is_wanted = self.policy().checks_builtins || kind == FindingKind::RefinementViolated;
        if is_wanted && (self.state().path.is_tentative() || self.failures_are_caught()) {
            let is_dead = !&self.state().path.condition_since(0);
            let unknown = self.fresh_flag(Reason::Branches);

            if tenon_solver::satisfiable(&self.state().facts.relevant_to(&is_dead), &!&is_dead)
                != Answer::No
                && (is_dead.is_false() || !self.is_precondition(&is_dead, circumstances))
            {
                self.check_in_words(&unknown, kind, circumstances);
            }
        }
    }

    /// A written refinement, and under `--strict` any obligation, is a check even where no assert
    /// can say it.
    pub(super) fn check_in_words(
        &mut self,
        goal: &Pred,
        kind: FindingKind,
        circumstances: Circumstances<'_>,
    ) {
        let is_own = |frame_kind| matches!(frame_kind, FrameKind::Entry | FrameKind::Helper);
        let (Some(own), Some(user)) =
            (self.stack().iter().rposition(|it| is_own(it.frame_kind)), self.user())
        else {
            return;
        };
        let is_owed = match kind {
            FindingKind::RefinementViolated => is_own(user.frame_kind),
            FindingKind::ShapeMismatch | FindingKind::InvalidArgument => false,
            _ => {
                self.policy().checks_builtins
                    && tenon_db::is_first_party(self.db(), user.code.id.file)
            }
        };
        if !is_owed
            || circumstances.is_handled
            || self.prover().will_judge(self.stack()[own].place())
            || self.refinements().is_evaluating()
            || self.is_precondition(goal, circumstances)
        {
            return;
        } else if self.solve(&!goal) == Answer::No {
            return self.count_proved();
        }
        if kind == FindingKind::RefinementViolated {
            self.instrumenter_mut().note_unenforced();
        }
        let cause =
            self.sources(goal).min_by_key(|it| (!matches!(it, Source::Lost(..)), it.is_input()));
        let check = cause.and_then(|cause| self.prover_mut().plain_check(own, goal, Some(cause)));
        self.log_mut().findings.extend(check);
    }
}
