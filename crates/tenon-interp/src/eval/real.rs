//! Reasoning about the order of floats that are not known.
//!
//! Each has a flag that says it is NaN, and an integer *rank* that keeps the order of the numbers.
//! The *landmarks*, which are zero, the infinities and the numbers of six digits, have fixed ranks
//! with room between them. Arithmetic gives only bounds. Rounding is monotone, so the bounds of a
//! result are what the machine computes from those of the operands:
//!
//! ```python
//! 1 - p     # within [0, 1] if `p` is
//! lr / 2    # not known to be positive if only `lr > 0`: it may underflow
//! ```

use tenon_domain::state::{Label, Symbol};
use tenon_domain::value::{Kind, Opaque, Operator, Reason, Source, Value, View};
use tenon_hir::{BinaryOp, CompareOp};
use tenon_logic::{Floor, Int, Pred, Var};

use super::Number;
use super::compare::compare_ints;
use crate::Machine;

/// The sizes of the finite landmarks other than zero. Integers up to the greatest are exact.
const SMALLEST: f64 = 1e-290;
const GREATEST: f64 = 1e15;
/// The bits of a landmark that its rank leaves out, so that ranks can be subtracted.
const DROPPED: u32 = 11;

const RANK: View = View::Applied("rank");
const NAN: View = View::Applied("nan");

/// The least and the greatest value of a number that is not NaN.
type Interval = [f64; 2];

struct Real {
    is_nan: Pred,
    rank: Int,
}

fn rank_of(landmark: f64) -> i64 {
    let size = (landmark.abs().to_bits() >> DROPPED) as i64;
    if landmark < 0.0 { -size } else { size }
}

fn near_rank(rank: i64) -> f64 {
    let size = rank.unsigned_abs().min(rank_of(f64::INFINITY) as u64);
    f64::from_bits(size << DROPPED).copysign(rank as f64)
}

fn nearest_landmark(number: f64) -> f64 {
    match number.abs() {
        size if size.is_infinite() => number,
        size if size < SMALLEST => 0.0,
        _ => format!("{:.5e}", number.clamp(-GREATEST, GREATEST)).parse().unwrap_or_default(),
    }
}

/// A landmark near `number` that passes the test, which all lower ones pass too.
fn landmark_below(number: f64, is_low_enough: impl Fn(f64) -> bool) -> f64 {
    let near = nearest_landmark(number);
    let lower = nearest_landmark(near - near.abs() * 2e-5);
    let candidates = [near, lower, GREATEST, 0.0, -SMALLEST];
    candidates.into_iter().find(|it| !it.is_nan() && is_low_enough(*it)).unwrap_or(-f64::INFINITY)
}

/// The least rank of a number that is at least this.
fn least_rank(low: f64) -> Option<i64> {
    let landmark = landmark_below(low, |landmark| landmark <= low);
    (low > -f64::INFINITY).then(|| rank_of(landmark) + i64::from(landmark < low))
}

/// The least number whose rank is at least this.
fn least_number(rank: Option<i64>) -> f64 {
    let Some(rank) = rank else { return -f64::INFINITY };
    let landmark = landmark_below(near_rank(rank), |landmark| rank_of(landmark) <= rank);
    if rank_of(landmark) < rank { landmark.next_up() } else { landmark }
}

/// `None` if the result may be NaN, or the operation may fail.
fn combine(op: BinaryOp, a: Interval, b: Interval) -> Option<Interval> {
    let has_zero = |[low, high]: Interval| low <= 0.0 && 0.0 <= high;
    let is_endless = |bounds: Interval| bounds.iter().any(|bound| bound.is_infinite());
    let operation: fn(f64, f64) -> f64 = match op {
        BinaryOp::Add => |a, b| a + b,
        BinaryOp::Sub => |a, b| a - b,
        BinaryOp::Mul if !(has_zero(a) && is_endless(b) || has_zero(b) && is_endless(a)) => {
            |a, b| a * b
        }
        BinaryOp::Div if !has_zero(b) => |a, b| a / b,
        _ => return None,
    };
    let corners = a.map(|a| b.map(|b| operation(a, b))).concat();
    let extreme = |pick: fn(f64, f64) -> f64| corners.iter().copied().reduce(pick);
    corners
        .iter()
        .all(|corner| !corner.is_nan())
        .then_some([extreme(f64::min)?, extreme(f64::max)?])
}

/// Whether it is declared or computed to be a float, rather than only having a number as default.
pub(crate) fn is_real(value: &Value) -> bool {
    matches!(value, Value::Unknown(it) if matches!(it.kind, Kind::Float | Kind::Number) && !it.optional)
}

impl Machine<'_> {
    /// Only written refinements and `--strict` have a use for it.
    pub(crate) fn orders_reals(&mut self) -> bool {
        (self.refinements.is_evaluating() || !self.in_stub()) && self.has_refinements()
    }

    /// The truth of a comparison of numbers, of which one at least is unknown.
    pub(crate) fn compare_reals(&mut self, op: CompareOp, a: &Value, b: &Value) -> Option<Pred> {
        // Other unknowns are tested for equality as integers.
        let is_order = !matches!(op, CompareOp::Eq | CompareOp::NotEq)
            && (self.refinements.is_evaluating() || self.policy.checks_builtins);
        let is_number = |value: &Value| match value {
            Value::Unknown(opaque) if !is_real(value) => {
                is_order && matches!(opaque.kind, Kind::Any | Kind::Number)
            }
            _ => is_real(value) || Number::of(value).is_some(),
        };
        if !(is_number(a)
            && is_number(b)
            && Number::of(a).and(Number::of(b)).is_none()
            && self.orders_reals())
        {
            return None;
        }
        let (a, b) = (self.real(a)?, self.real(b)?);
        let (is_nan, in_order) = (a.is_nan.or(&b.is_nan), compare_ints(op, &a.rank, &b.rank));
        Some(if op == CompareOp::NotEq { is_nan.or(&in_order) } else { (!&is_nan).and(&in_order) })
    }

    pub(crate) fn real_is_nonzero(&mut self, value: &Value) -> Option<Pred> {
        self.compare_reals(CompareOp::NotEq, value, &Value::Float(0.0))
    }

    /// Notes that `result` is the absolute value of `operand`.
    pub(crate) fn note_absolute(&mut self, operand: &Value, result: &Value) {
        if is_real(operand)
            && self.orders_reals()
            && let (Some(operand), Some(result)) = (self.real(operand), self.real(result))
        {
            self.assume(&Pred::ite(&operand.is_nan, &result.is_nan, &!&result.is_nan));
            self.assume(&Pred::equal(&result.rank, &operand.rank.max(&-&operand.rank)));
        }
    }

    fn real(&mut self, value: &Value) -> Option<Real> {
        let (real, bounds) = match value {
            Value::Unknown(opaque) => {
                let [is_nan, rank] = [NAN, RANK].map(|view| self.real_variable(opaque, view));
                let bounds = match &opaque.deferred {
                    Some((Operator::Binary(op), a, b)) => (self.interval(a).zip(self.interval(b)))
                        .and_then(|(a, b)| combine(*op, a, b)),
                    _ => None,
                };
                (Real { is_nan: Pred::Flag(is_nan, true), rank: rank.into() }, bounds)
            }
            _ => match self.interval(value)? {
                [low, high] if low == high && nearest_landmark(low) == low => {
                    return Some(Real { is_nan: Pred::FALSE, rank: rank_of(low).into() });
                }
                bounds => {
                    let rank = self.fresh_int(Floor::None, Reason::Unsupported);
                    (Real { is_nan: Pred::FALSE, rank }, Some(bounds))
                }
            },
        };
        if let Some([low, high]) = bounds {
            self.assume(&!&real.is_nan);
            for (rank, least) in [(real.rank.clone(), low), (-&real.rank, -high)] {
                if let Some(least) = least_rank(least) {
                    self.assume(&Pred::at_least(&rank, &least.into()));
                }
            }
        }
        Some(real)
    }

    fn real_variable(&mut self, opaque: &Opaque, view: View) -> Var {
        if let Some(Value::Int(term, _)) = opaque.seen(&view)
            && let Some(var) = term.as_var()
        {
            return var;
        }
        // Bounds allow more than can be computed, so a value within them is no counterexample.
        let is_computed = opaque.deferred.is_some() || opaque.name.is_none();
        let source = match opaque.source {
            Source::Precise(place) if is_computed => Source::Written(place),
            ref source => source.clone(),
        };
        let symbol = Symbol { label: Label::None, source, born: opaque.born };
        let var = self.symbols.add(Floor::None, symbol);
        if let Some(name) = opaque.name.clone().filter(|_| !is_computed) {
            self.refinements.reals.insert(var, (name, view == NAN));
        }
        opaque.views.borrow_mut().push((view, Value::int(var)));
        var
    }

    fn interval(&mut self, value: &Value) -> Option<Interval> {
        let of_term = |vm: &Self, term: &Int| {
            let bounds = vm.state.facts.bounds(term);
            // An integer too large to be a float raises where it meets one.
            let exact = |bound: Option<i64>, otherwise: f64| {
                bound.map(|it| it as f64).filter(|it| it.abs() <= GREATEST).unwrap_or(otherwise)
            };
            [exact(bounds.low, f64::MIN), exact(bounds.high, f64::MAX)]
        };
        let value = self.refine(value.clone());
        match (&value, Number::of(&value)) {
            (_, Some(Number::Float(number))) => (!number.is_nan()).then_some([number; 2]),
            (_, Some(Number::Int(term))) => Some(of_term(self, &term)),
            (_, Some(Number::Ratio(a, b))) => {
                combine(BinaryOp::Div, of_term(self, &a), of_term(self, &b))
            }
            (Value::Choice(choice), _) => {
                let sides =
                    [(choice.guard.clone(), &choice.then), (!&choice.guard, &choice.otherwise)];
                let [a, b] = sides.map(|(guard, side)| {
                    self.under(&self.state.facts.supposing(&guard), |vm| vm.interval(side))
                });
                a.zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])])
            }
            (Value::Unknown(_), _) => {
                let real = self.real(&value).filter(|real| self.refutes(&real.is_nan))?;
                let bounds = self.state.facts.bounds(&self.state.facts.simplify(&real.rank));
                Some([least_number(bounds.low), -least_number(bounds.high.map(|high| -high))])
            }
            _ => None,
        }
    }

    /// What a solution's value for a variable says of a float, in words.
    pub fn real_example(&self, var: Var, value: i64) -> Option<String> {
        let (name, is_nan_flag) = self.refinements.reals.get(&var)?;
        if *is_nan_flag {
            return (value > 0).then(|| format!("{name} = nan"));
        }
        let landmark = nearest_landmark(near_rank(value));
        Some(match value.cmp(&rank_of(landmark)) {
            std::cmp::Ordering::Equal => format!("{name} = {landmark}"),
            std::cmp::Ordering::Less => format!("{name} is just below {landmark}"),
            std::cmp::Ordering::Greater => format!("{name} is just above {landmark}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_survives_the_way_through_ranks() {
        let sizes = [0.0, 5e-324, 1e-290, 0.1, 1.0 / 3.0, 1.0, 1e15, 1e300, f64::INFINITY];
        for exact in sizes.into_iter().flat_map(|size| [size, -size]) {
            for low in [exact.next_down(), exact, exact.next_up()] {
                let weakened = least_number(least_rank(low));
                assert!(weakened <= low, "{low} became {weakened}");
                assert!(low <= 0.0 || weakened > 0.0, "{low} lost its sign");
            }
        }
        assert_eq!([0.0, 0.1, -1.0].map(|low| least_number(least_rank(low))), [0.0, 0.1, -1.0]);
    }
}
