//! Obligations and their verdicts: proved, error, precondition or check.

mod assertion;
mod audit;
mod blame;
mod log;
mod phrase;
mod probe;
mod reading;

use std::rc::Rc;

use tenon_db::hir::{CompareOp, Expr, ExprId};
use tenon_db::{BodyId, File, FileKind};
use tenon_logic::{Int, Pred};
use tenon_solver::Answer;

pub(crate) use audit::Audit;
pub(crate) use blame::{Failure, Message, quote, subject};
pub(crate) use log::{Log, LogMark, Observed};

use crate::eval::{Eval, Evaluator, Operands, Raised, Standing, Stop};
use crate::invariant::Inputs;
use crate::report::{Finding, FindingKind, Site};
use crate::value::{Code, Place, Reason, Source, Value, is_shape};

/// How many questions one function may put to the solver, outside `--strict`.
const MOST_QUESTIONS: u32 = 150;
/// The most atoms that such a question may have, if it is linear.
const HEAVIEST_QUESTION: u32 = 64;

impl Evaluator<'_> {
    /// An obligation of an operator or an annotation. What is not proved becomes a precondition or
    /// a check.
    pub(crate) fn require(
        &mut self,
        goal: &Pred,
        kind: FindingKind,
        message: Message<'_>,
    ) -> Eval<()> {
        self.oblige(
            goal,
            kind,
            message,
            kind != FindingKind::IndexOutOfRange || self.options.strict,
        )
    }

    fn oblige(
        &mut self,
        goal: &Pred,
        kind: FindingKind,
        message: Message<'_>,
        shown: bool,
    ) -> Eval<()> {
        let (asked, goal) = (goal, self.simplify(goal));
        if let Some(outcome) = self.intercept(&goal, kind, shown) {
            return outcome;
        } else if goal.is_true() {
            tenon_solver::record_normal_form();
            self.count_proved();
            return Ok(());
        } else if self.record_obligation(&goal, kind) {
            return Ok(());
        }
        // A goal about data from outside can nearly always be met, and those that cannot are seldom
        // subtle.
        let worth_asking = self.options.strict
            || self.sources(&goal).all(|source| !matches!(source, Source::Lost(..)));
        if goal.is_false() || (shown && worth_asking && self.solve(&goal) == Answer::No) {
            return Err(self.failure(kind, &message, None));
        }
        if shown && self.sources(&goal).all(|source| matches!(source, Source::Precise(_))) {
            let facts = self.state.facts.relevant_to(&goal);
            let precise = facts
                .iter()
                .all(|fact| self.sources(fact).all(|source| matches!(source, Source::Precise(_))));
            match self.solve(&!&goal) {
                Answer::No => {
                    self.count_proved();
                    self.assume(&goal);
                    return Ok(());
                }
                Answer::Yes(model)
                    if precise
                        && !self.state.path.is_tentative()
                        && self.verifier.inputs != Inputs::PartlyHidden =>
                {
                    if self.failures_are_caught() {
                        return Err(self.failure(kind, &message, Some(&model)));
                    }
                    // Other inputs get past it, and must not be found to fail in the same way
                    // further on.
                    self.doubt_failure();
                    let failure = self.describe_failure(kind, &message, Some(&model));
                    self.report_failure(&failure)?;
                    if self.log.audit.is_some() {
                        self.insert_check(&goal, kind, message.assertion);
                    }
                    self.assume(&goal);
                    return Ok(());
                }
                _ => {}
            }
        }
        let follows_error =
            self.sources(&goal).any(|source| matches!(source, Source::Lost(_, Reason::Error)));
        if (shown && !follows_error && !self.is_left_to_callers(&goal)) || self.is_audited(&goal) {
            let (checks, proved) = (self.log.checks.len(), self.log.proved.len());
            self.insert_check(&goal, kind, message.assertion);
            // Simplifying takes apart a size that depends on an earlier branch, which can be read
            // only as a whole.
            let is_unstated = (checks, proved) == (self.log.checks.len(), self.log.proved.len());
            if is_unstated && matches!(asked, Pred::Eq(_)) && matches!(goal, Pred::Or(_)) {
                self.insert_check(asked, kind, message.assertion);
            }
        }
        self.assume(&goal);
        if self.state.facts.is_impossible() { Err(Stop::Dead) } else { Ok(()) }
    }

    pub(crate) fn sources(&self, pred: &Pred) -> impl Iterator<Item = Source> + use<'_> {
        let (symbols, too_large) = (&self.symbols, Source::Lost(Place::NOWHERE, Reason::Budget));
        pred.vars().into_iter().map(move |var| {
            symbols.get(var).map_or(too_large.clone(), |symbol| symbol.source.clone())
        })
    }

    /// Whether the facts allow `goal` to hold.
    pub(crate) fn solve(&mut self, goal: &Pred) -> Answer {
        self.log.questions += 1;
        if (self.log.questions > MOST_QUESTIONS && !self.options.strict) || self.is_importing() {
            return Answer::Unknown;
        }
        let facts = self.state.facts.relevant_to(goal);
        let weight: u32 = facts.iter().chain([goal]).map(Pred::weight).sum();
        let heaviest = if facts.iter().chain([goal]).all(Pred::is_linear) {
            HEAVIEST_QUESTION
        } else {
            HEAVIEST_QUESTION / 4
        };
        if weight > heaviest && !self.options.strict {
            return Answer::Unknown;
        }
        self.steps += 200;
        tenon_solver::satisfiable(&facts, goal)
    }

    fn count_proved(&mut self) {
        let own =
            self.stack.iter().rev().find(|activation| {
                matches!(activation.standing, Standing::Entry | Standing::Helper)
            });
        if let Some(place) = own
            .map(|activation| activation.place())
            .filter(|place| self.log.proved.last() != Some(place))
        {
            self.log.proved.push(place);
        }
    }

    fn failure(
        &mut self,
        kind: FindingKind,
        message: &Message<'_>,
        model: Option<&tenon_solver::Model>,
    ) -> Stop {
        self.doubt_failure();
        let failure = Some(self.describe_failure(kind, message, model));
        Stop::Raise(Rc::new(Raised {
            exception: self.lost(Reason::Error),
            failure,
            deliberate: false,
        }))
    }

    pub(crate) fn require_divisor(&mut self, divisor: &Int) -> Eval<()> {
        match divisor.as_constant() {
            Some(0) if self.in_stub() || !self.handlers.is_empty() => {
                self.raise("ZeroDivisionError")
            }
            Some(value) if value != 0 && !self.options.strict => Ok(()),
            _ if self.in_stub() => Ok(()),
            _ => self.oblige(
                &!&Pred::zero(divisor),
                FindingKind::DivisionByZero,
                Message::new("divides by zero", &[]),
                self.options.strict,
            ),
        }
    }

    /// Requires that an index is within a sequence. Gives false where it is not, but that is no
    /// sure mistake.
    pub(crate) fn require_index(
        &mut self,
        within: &Pred,
        owner: &Value,
        index: &Int,
        len: &Int,
    ) -> Eval<bool> {
        let is_shape = matches!(owner, Value::Tuple(items) if is_shape(items));
        if self.refutes(within) {
            if self.in_stub() || !self.handlers.is_empty() {
                self.stub_mistake(|| "an index is out of range".into());
                return self.raise("IndexError");
            }
            // A list that seems empty is often filled by code that the evaluator did not run, such
            // as a callback.
            if *len == Int::ZERO
                && (!is_shape || self.state.path.depth() > 0)
                && !self.options.strict
            {
                return Ok(false);
            }
        }
        let given = if is_shape { owner.clone() } else { Value::int(len.clone()) };
        let template = if is_shape {
            "has index {}, but there are only the sizes {}"
        } else {
            "has index {}, but the length is {}"
        };
        let shown = self.options.strict && !self.in_stub();
        self.oblige(
            within,
            FindingKind::IndexOutOfRange,
            Message::new(template, &[Value::int(index.clone()), given]),
            shown,
        )?;
        Ok(true)
    }

    pub(crate) fn assert_statement(&mut self, code: &Code, test: ExprId) -> Eval<()> {
        let comparisons = self.log.size_comparisons;
        let condition = self.condition(code, test)?;
        let on_numbers = self.log.size_comparisons != comparisons || self.options.strict;
        // Only the assumption that sizes are at least 1 may have ruled out that something is empty.
        let tests_zero = matches!(&code.body[test], Expr::Compare(_, rest) if matches!(**rest, [(CompareOp::Eq, zero)] if code.body[zero] == Expr::Int(0)));
        if condition.is_false() && tests_zero && self.options.sketches {
            return Ok(());
        } else if condition.is_false() && (!on_numbers || code.is_stub()) {
            return Err(Stop::Raise(Rc::new(Raised {
                exception: self.lost(Reason::Call),
                failure: None,
                deliberate: true,
            })));
        }
        let (strict, message) = (self.options.strict, Message::new("does not hold", &[]));
        let outcome = self.operation(test, Operands::new, |ev| {
            ev.oblige(&condition, FindingKind::AssertionFails, message, strict)
                .map(|()| Value::None)
        })?;
        // What follows a failed assertion does not run, and must not be held to what the assertion
        // rules out.
        if outcome.is_none() || !condition.is_false() { Ok(()) } else { Err(Stop::Dead) }
    }

    /// A test on numbers certainly leads to a `raise`: the code's own check has failed.
    pub(crate) fn guard_raises(
        &mut self,
        code: &Code,
        test: ExprId,
        exception: ExprId,
    ) -> Eval<()> {
        let class = if let Expr::Call(class, _) = code.body[exception] { class } else { exception };
        let Expr::Name(class) = code.body[class] else { return Ok(()) };
        // Under another test of the entry's, it is how the code refuses that case.
        if self.top().standing == Standing::Entry
            && self.state.path.depth() > 0
            && !self.options.strict
        {
            return Ok(());
        }
        if !matches!(class.as_str(), "ValueError" | "RuntimeError" | "AssertionError" | "Exception")
        {
            return Ok(());
        }
        let arguments = [Value::str(&class)];
        self.operation(test, Operands::new, |ev| {
            Err(ev.failure(
                FindingKind::AssertionFails,
                &Message::new("leads to `raise {}`", &arguments),
                None,
            ))
        })?;
        Ok(())
    }

    /// Notes a mistake in one of the user's stubs, at the expression nearest to an offset in its
    /// text.
    pub(crate) fn fault_in_stub(
        &mut self,
        file: File,
        offset: impl FnOnce(&str) -> Option<usize>,
        message: String,
    ) {
        if file.kind(self.db) != FileKind::UserStub {
            return;
        }
        let (offset, lowered) =
            (offset(file.text(self.db)).unwrap_or(0), tenon_db::lowered(self.db, file));
        let places = lowered
            .bodies
            .iter()
            .flat_map(|(key, body)| (0..body.exprs.len() as u32).map(move |at| (*key, ExprId(at))));
        let distance = |(key, expr): &(_, ExprId)| {
            let range = lowered.maps[key].range(*expr);
            (usize::from(range.start()).abs_diff(offset), range.start(), range.len())
        };
        self.log.faults.extend(places.min_by_key(distance).map(|(key, expr)| Finding {
            kind: FindingKind::InvalidStub,
            site: Site { body: BodyId { file, key }, expr },
            message,
            related: Vec::new(),
            check: None,
            fixes: Vec::new(),
        }));
    }

    /// Notes a mistake in the running stub, if it is one of the user's.
    pub(crate) fn stub_mistake(&mut self, what: impl FnOnce() -> String) {
        if let Some(activation) =
            self.stack.last().filter(|activation| activation.code.kind == FileKind::UserStub)
        {
            let finding = self.finding(FindingKind::InvalidStub, activation.place(), what());
            self.log.faults.push(finding);
        }
    }
}
