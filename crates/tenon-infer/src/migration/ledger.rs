//! What the evaluator records during a trial. Facts alone will not do: a join forgets some, and
//! none has a place.

use tenon_db::hir::{Expr, ExprId};
use tenon_logic::{Facts, Pred};

use crate::eval::{Eval, Evaluator, Raised};
use crate::report::FindingKind;
use crate::state::Path;
use crate::value::{Code, Kind, Place, Reason, Source, Value};

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    pub demands: Vec<Demand>,
    pub(super) tests: Vec<Test>,
    /// The calls that took a tensor into code that cannot be seen.
    pub(super) unseen: Vec<Place>,
    /// Whether the facts may rule out an input that works.
    pub(super) is_too_strong: bool,
    /// How many operations outside the stubs have ended well.
    pub(super) operations: u32,
    pub(super) goals: Goals,
    /// The constraint of the question that is being evaluated.
    pub(super) constraint: Option<usize>,
}

/// What becomes of a goal about the inputs once it is recorded.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Goals {
    #[default]
    Assumed,
    /// It teaches nothing, so that later goals are still told in the inputs' own sizes.
    SetAside,
}

/// Where the guard holds, the call works only if the goal does.
#[derive(Clone)]
pub(crate) struct Demand {
    pub(super) origin: Origin,
    pub(super) guard: Pred,
    pub(super) goal: Pred,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// An operation that needs shapes to fit.
    Shapes(Place),
    /// Any other: an `assert`, a test that leads to a `raise`, a dtype.
    Other(Place),
    Constraint(usize),
}

impl Origin {
    pub fn place(self) -> Option<Place> {
        match self {
            Origin::Shapes(place) | Origin::Other(place) => Some(place),
            Origin::Constraint(_) => None,
        }
    }
}

/// One evaluation of the test of a branch.
#[derive(Clone)]
pub(super) struct Test {
    pub place: Place,
    pub condition: Pred,
    pub guard: Pred,
    pub facts: Facts,
    pub compares_shapes: bool,
}

impl Evaluator<'_> {
    fn is_recording(&self) -> bool {
        self.log.ledger.is_some() && !self.is_importing()
    }

    /// Records an obligation that is not proved. Tells whether it is set aside.
    pub(crate) fn record_obligation(&mut self, goal: &Pred, kind: FindingKind) -> bool {
        if !self.is_recording() {
            return false;
        }
        let (place, guard, is_caught) =
            (self.user_place(), self.state.path.condition_since(0), self.failures_are_caught());
        let is_on_inputs = !goal.is_false() && self.sources(goal).all(|source| source.is_input());
        let Some(ledger) = &mut self.log.ledger else { return false };
        if is_caught {
            ledger.is_too_strong |= !goal.is_false();
            return false;
        }
        let origin = match (ledger.constraint, kind) {
            (Some(index), _) => Origin::Constraint(index),
            (
                _,
                FindingKind::ShapeMismatch
                | FindingKind::IndexOutOfRange
                | FindingKind::RefinementViolated,
            ) => Origin::Shapes(place),
            _ => Origin::Other(place),
        };
        ledger.demands.push(Demand { origin, guard, goal: goal.clone() });
        is_on_inputs && ledger.goals == Goals::SetAside
    }

    /// Records that one side of a fork on `path` raises, which leaves the side that is running.
    pub(crate) fn record_raise(&mut self, path: &Path, raised: &Raised) {
        if !self.is_recording() || !self.handlers.is_empty() {
            return;
        }
        let Some(goal) =
            self.state.path.since(path.depth()).last().map(|taken| taken.condition.clone())
        else {
            return;
        };
        let (here, in_stub) = (self.user_place(), self.in_stub());
        let Some(ledger) = &mut self.log.ledger else { return };
        // Such an exception means that the rule does not cover the case.
        ledger.is_too_strong |= in_stub
            && raised.failure.is_none()
            && !raised.deliberate
            && ledger.constraint.is_none();
        let opposite = !&goal;
        let test =
            ledger.tests.iter().rfind(|test| test.condition == goal || test.condition == opposite);
        let origin = ledger
            .constraint
            .map_or(Origin::Other(test.map_or(here, |test| test.place)), Origin::Constraint);
        ledger.demands.push(Demand { origin, guard: path.condition_since(0), goal });
    }

    /// Records the operation that has just given `value`, if it is a call that cannot be seen and
    /// took a tensor.
    pub(crate) fn record_result(&mut self, value: &Value) {
        let Some(ledger) = &mut self.log.ledger else { return };
        ledger.operations += 1;
        let Value::Unknown(opaque) = value else { return };
        let Source::Lost(place, reason) = &opaque.source else { return };
        let activation = self.top();
        if !self.is_recording()
            || opaque.kind != Kind::Any
            || matches!(reason, Reason::Data | Reason::Branches)
            || !matches!(
                activation.code.body.exprs.get(activation.at.0 as usize),
                Some(Expr::Call(..))
            )
        {
            return;
        }
        let is_array = |value: &Value| value.any_leaf(&|leaf| matches!(leaf, Value::Array(_)));
        let takes_array = activation.operands.clone().iter().any(|(_, operand)| match operand {
            Value::Tuple(items) => items.iter().any(is_array),
            Value::List(addr) => self.stored(*addr).iter().any(is_array),
            other => is_array(other),
        });
        let place = place.known().unwrap_or(self.user_place());
        if let Some(ledger) = self.log.ledger.as_mut().filter(|_| takes_array) {
            ledger.unseen.push(place);
        }
    }

    /// The truth of the test of an `if`, a statement's or an expression's.
    pub(crate) fn branch_test(&mut self, code: &Code, test: ExprId) -> Eval<Pred> {
        let (comparisons, reads) = (self.log.size_comparisons, self.log.shape_reads);
        let condition = self.condition(code, test)?;
        self.note_test(&condition);
        if self.is_recording()
            && !code.is_stub()
            && let Some(ledger) = &mut self.log.ledger
        {
            // Two shapes that are the very same are equal with no size compared.
            let is_settled =
                condition.as_constant().is_some() && matches!(code.body[test], Expr::Compare(..));
            ledger.tests.push(Test {
                place: code.place(test),
                condition: condition.clone(),
                guard: self.state.path.condition_since(0),
                facts: self.state.facts.clone(),
                compares_shapes: self.log.shape_reads != reads
                    && (self.log.size_comparisons != comparisons || is_settled),
            });
        }
        Ok(condition)
    }
}
