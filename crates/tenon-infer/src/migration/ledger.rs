//! What the evaluator records during a trial. Facts alone will not do: a join forgets some, and
//! none has a place.

use tenon_domain::Context as _;
use tenon_domain::state::Path;
use tenon_domain::value::{Kind, Place, Reason, Source, Value};
use tenon_hir::Expr;
use tenon_interp::Raised;
use tenon_logic::{Facts, Pred};

use crate::clients::{Clients, Recorder};
use crate::report::FindingKind;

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

impl Recorder<'_> {
    fn is_recording(&self) -> bool {
        self.ledger().is_some() && !self.is_importing()
    }

    /// Records an obligation that is not proved. Tells whether it is set aside.
    pub(crate) fn record_obligation(&mut self, goal: &Pred, kind: FindingKind) -> bool {
        if !self.is_recording() {
            return false;
        }
        let (place, guard, is_caught) =
            (self.user_place(), self.state().path.condition_since(0), self.failures_are_caught());
        let is_on_inputs = !goal.is_false() && self.sources(goal).all(|source| source.is_input());
        let Some(ledger) = self.ledger_mut() else { return false };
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
        if !self.is_recording() || self.is_in_try() {
            return;
        }
        let Some(goal) =
            self.state().path.since(path.depth()).last().map(|taken| taken.condition.clone())
        else {
            return;
        };
        let (here, in_stub) = (self.user_place(), self.in_stub());
        let Some(ledger) = self.ledger_mut() else { return };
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
        let Some(ledger) = self.ledger_mut() else { return };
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
        if let Some(ledger) = self.ledger_mut().as_mut().filter(|_| takes_array) {
            ledger.unseen.push(place);
        }
    }

    pub(crate) fn record_test(&mut self, test: &tenon_interp::Test<'_>) {
        if !self.is_recording() {
            return;
        }
        // Two shapes that are the very same are equal with no size compared.
        let is_settled = test.condition.as_constant().is_some()
            && matches!(test.code.body[test.place.expr], Expr::Compare(..));
        let test = Test {
            place: test.place,
            condition: test.condition.clone(),
            guard: self.state().path.condition_since(0),
            facts: self.state().facts.clone(),
            compares_shapes: test.reads_shape && (test.compares_sizes || is_settled),
        };
        if let Some(ledger) = self.ledger_mut() {
            ledger.tests.push(test);
        }
    }
}
