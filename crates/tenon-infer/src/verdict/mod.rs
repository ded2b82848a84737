//! Obligations and their verdicts: proved, error, precondition or check.

mod assertion;

mod blame;
mod gradual;
mod log;
mod origin;
mod phrase;
mod probe;
mod reading;
mod remedy;

use assertion::Circumstances;
pub(crate) use assertion::Inserted;
pub(crate) use blame::Explanation;
pub(crate) use log::{Log, LogMark};
pub(crate) use origin::user_of;
use tenon_domain::value::{Reason, Source};
use tenon_interp::{Eval, Failure, FrameKind, Message, Obligation};
use tenon_logic::Pred;
use tenon_solver::Answer;

use crate::clients::{Checker, Clients};
use crate::report::FindingKind;

impl Checker<'_> {
    /// What is not proved becomes an error, a precondition or a check.
    pub(crate) fn judge(&mut self, obligation: Obligation<'_>) -> Eval<()> {
        let Obligation { goal, kind, message, needs_check: shown } = obligation;
        let (is_handled, kind) = (self.catches(kind), FindingKind::from(kind));
        let (asked, goal) = (goal, self.simplify(goal));
        let applied = message.predicate.filter(|_| !goal.is_true());
        let assertion = applied.and_then(|it| self.instrumenter_mut().written_condition(&it));
        applied.and_then(|it| self.instrumenter_mut().note_change(&goal, &it));
        let circumstances = Circumstances {
            fallback: assertion.as_deref(),
            is_promise: applied.is_some_and(|it| it.is_promise && it.predicate.is_some()),
            is_handled,
        };
        if let Some(outcome) = self.prover_mut().intercept(&goal, kind, shown) {
            return outcome;
        } else if goal.is_true() {
            tenon_solver::record_normal_form();
            self.count_proved();
            return Ok(());
        } else if self.recorder_mut().record_obligation(&goal, kind) {
            return Ok(());
        }
        // A goal about data from outside can nearly always be met, and those that cannot are seldom
        // subtle.
        let worth_asking = self.policy().checks_builtins
            || self.sources(&goal).all(|source| !matches!(source, Source::Lost(..)));
        if goal.is_false() || (shown && worth_asking && self.solve(&goal) == Answer::No) {
            if self.audit().is_some()
                && circumstances.fallback.is_some()
                && self.top().callee.is_none()
            {
                self.insert_check(
                    &Pred::FALSE,
                    kind,
                    Circumstances { is_promise: true, ..circumstances },
                );
            }
            self.check_unreported(kind, circumstances);
            let failure = self.failure(kind, &message, None);
            return Err(self.fail(failure));
        }
        if shown && let Some(precise) = self.precision(&goal) {
            match self.solve(&!&goal) {
                Answer::No => {
                    self.count_proved();
                    self.assume(&goal);
                    return Ok(());
                }
                Answer::Yes(model) if precise && self.is_surely_reached() => {
                    if is_handled {
                        let failure = self.failure(kind, &message, Some(&model));
                        return Err(self.fail(failure));
                    }
                    // Other inputs get past it, and must not be found to fail in the same way
                    // further on.
                    self.prover_mut().note_failure();
                    let failure = self.describe_failure(kind, &message, Some(&model));
                    self.report_failure(&failure)?;
                    if self.audit().is_some() {
                        self.insert_check(&goal, kind, circumstances);
                    }
                    self.assume(&goal);
                    return Ok(());
                }
                _ => {}
            }
        }
        let follows_error =
            self.sources(&goal).any(|source| matches!(source, Source::Lost(_, Reason::Error)));
        if (shown && !follows_error && !self.prover().is_left_to_callers(&goal))
            || self.is_audited(&goal)
        {
            let (checks, proved) = (self.log().checks.len(), self.log().proved.len());
            self.insert_check(&goal, kind, circumstances);
            // Simplifying takes apart a size that depends on an earlier branch, which can be read
            // only as a whole.
            let is_unstated =
                (checks, proved) == (self.log().checks.len(), self.log().proved.len());
            if is_unstated && matches!(asked, Pred::Eq(_)) && matches!(goal, Pred::Or(_)) {
                self.insert_check(asked, kind, circumstances);
            }
            if (checks, proved) == (self.log().checks.len(), self.log().proved.len()) {
                self.check_in_words(&goal, kind, circumstances);
            }
        }
        self.assume_or_stop(&goal)
    }

    fn count_proved(&mut self) {
        let own = self.stack().iter().rev().find(|activation| {
            matches!(activation.frame_kind, FrameKind::Entry | FrameKind::Helper)
        });
        if let Some(place) = own
            .map(|activation| activation.place())
            .filter(|place| self.log().proved.last() != Some(place))
        {
            self.log_mut().proved.push(place);
        }
    }

    pub(crate) fn failure(
        &mut self,
        kind: FindingKind,
        message: &Message<'_>,
        model: Option<&tenon_solver::Model>,
    ) -> Failure {
        self.prover_mut().note_failure();
        Failure {
            at: self.user_place(),
            explanation: Box::new(self.describe_failure(kind, message, model)),
        }
    }
}
