//! Arithmetic on Python numbers.

use std::rc::Rc;

use tenon_domain::value::{Kind, Place, Reason, Value};
use tenon_hir::BinaryOp;
use tenon_logic::{Floor, Int, Pred};

use crate::{Eval, Machine};

#[derive(Clone)]
pub(crate) enum Number {
    Int(Int),
    Float(f64),
    Ratio(Int, Int),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Up,
    TowardZero,
    Nearest,
}

impl Number {
    pub fn of(value: &Value) -> Option<Number> {
        Some(match value.unwrapped() {
            Value::Int(term, _) => Number::Int(term.clone()),
            Value::Bool(pred) => Number::Int(Int::ite(pred, &Int::ONE, &Int::ZERO)),
            Value::Float(number) => Number::Float(*number),
            Value::Ratio(ratio) => Number::Ratio(ratio.0.clone(), ratio.1.clone()),
            _ => return None,
        })
    }

    /// As a numerator and a positive denominator. Only floats that multiply without rounding
    /// qualify.
    pub fn fraction(&self) -> Option<(Int, Int)> {
        match self {
            Number::Int(term) => Some((term.clone(), Int::ONE)),
            Number::Ratio(a, b) => Some((a.clone(), b.clone())),
            Number::Float(number) => (0..=10).map(|power| 1_i64 << power).find_map(|scale| {
                let scaled = number * scale as f64;
                (scaled.fract() == 0.0 && scaled.abs() < 1e9)
                    .then(|| ((scaled as i64).into(), scale.into()))
            }),
        }
    }
}

/// 256 for the mask 255, if the term is all ones.
fn mask_size(mask: &Int) -> Option<Int> {
    let size = mask.as_constant()?.checked_add(1)?;
    (size > 1 && size.count_ones() == 1).then(|| size.into())
}

/// `None` where the result is no integer term.
pub(super) fn integer_operation(op: BinaryOp, a: &Int, b: &Int) -> Option<Int> {
    let power = |base: &Int, most: i64| {
        let exponent = b.as_constant().filter(|exponent| (0..=most).contains(exponent))?;
        Some((0..exponent).fold(Int::ONE, |product, _| &product * base))
    };
    let bitwise =
        |combine: fn(i64, i64) -> i64| Some(combine(a.as_constant()?, b.as_constant()?).into());
    match op {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Sub => Some(a - b),
        BinaryOp::Mul => Some(a * b),
        BinaryOp::FloorDiv => Some(a.floor_div(b)),
        BinaryOp::Mod => Some(a.modulo(b)),
        BinaryOp::Pow => power(a, if a.as_constant().is_some() { 62 } else { 4 }),
        BinaryOp::LShift => Some(a * &power(&2.into(), 60)?),
        BinaryOp::RShift => Some(a.floor_div(&power(&2.into(), 60)?)),
        BinaryOp::BitAnd if let Some(size) = mask_size(b) => Some(a.modulo(&size)),
        BinaryOp::BitAnd if let Some(size) = mask_size(a) => Some(b.modulo(&size)),
        BinaryOp::BitAnd => bitwise(|a, b| a & b),
        BinaryOp::BitOr => bitwise(|a, b| a | b),
        BinaryOp::BitXor => bitwise(|a, b| a ^ b),
        BinaryOp::Div | BinaryOp::MatMul => None,
    }
}

fn float_operation(op: BinaryOp, a: f64, b: f64) -> Option<f64> {
    let remainder = || if a % b != 0.0 && (a % b < 0.0) != (b < 0.0) { a % b + b } else { a % b };
    let result = match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div if b != 0.0 => a / b,
        BinaryOp::FloorDiv => ((a - remainder()) / b).round(),
        BinaryOp::Mod => remainder(),
        BinaryOp::Pow => a.powf(b),
        _ => return None,
    };
    (!result.is_nan()).then_some(result)
}

impl Machine<'_> {
    pub(crate) fn known_float(&self, number: &Number) -> Option<f64> {
        match number {
            Number::Int(term) => Some(self.constant(term)? as f64),
            Number::Float(number) => Some(*number),
            Number::Ratio(a, b) => Some(self.constant(a)? as f64 / self.constant(b)? as f64),
        }
    }

    /// An integer that the running code has computed.
    pub(crate) fn computed(&mut self, term: Int) -> Value {
        let from = if self.in_stub() { Place::NOWHERE } else { self.top().place() };
        if term.as_constant().is_some() {
            return Value::Int(term, from);
        }
        self.fuel.burn(u64::from(term.weight()));
        Value::Int(self.bounded(term), from)
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, a: &Number, b: &Number) -> Eval {
        let divides = matches!(op, BinaryOp::Div | BinaryOp::FloorDiv | BinaryOp::Mod);
        match b {
            Number::Int(divisor) if divides => self.require_divisor(divisor)?,
            Number::Ratio(divisor, _) if divides && self.policy.checks_builtins => {
                self.require_divisor(divisor)?
            }
            Number::Float(0.0) if divides && self.policy.checks_builtins => {
                self.require_divisor(&Int::ZERO)?
            }
            _ => {}
        }
        if let (Number::Int(x), Number::Int(y)) = (a, b) {
            let simple = |term: &Int| {
                if matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) {
                    term.clone()
                } else {
                    self.state.facts.simplify(term)
                }
            };
            let (x, y) = (simple(x), simple(y));
            match integer_operation(op, &x, &y) {
                Some(term) => {
                    return Ok(self.computed(if divides {
                        self.state.facts.simplify(&term)
                    } else {
                        term
                    }));
                }
                None if op == BinaryOp::Div
                    || (op == BinaryOp::Pow && self.refutes(&Pred::at_least(&y, &Int::ZERO))) => {}
                None if op == BinaryOp::Pow && !self.proves(&Pred::at_least(&y, &Int::ZERO)) => {
                    return Ok(self.defer(
                        tenon_domain::value::Operator::Binary(op),
                        &Value::int(x),
                        &Value::int(y),
                    ));
                }
                None if matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor) => {
                    return Ok(Value::int(self.bitwise(op, &x, &y)));
                }
                None => {
                    let positive = matches!(op, BinaryOp::Pow | BinaryOp::LShift)
                        && self.proves(&Pred::at_least(&x, &Int::ONE));
                    return Ok(Value::int(self.fresh_int(
                        if positive { Floor::One } else { Floor::None },
                        Reason::Unsupported,
                    )));
                }
            }
        }
        if let (Some(x), Some(y)) = (self.known_float(a), self.known_float(b)) {
            return Ok(float_operation(op, x, y)
                .map_or_else(|| self.unknown_of(Kind::Float), Value::Float));
        }
        Ok(self.fraction_operation(op, a, b).unwrap_or_else(|| {
            let [a, b] = [a, b].map(|number| match number {
                Number::Int(term) => Value::int(term.clone()),
                Number::Float(number) => Value::Float(*number),
                Number::Ratio(a, b) => Value::Ratio(Rc::new((a.clone(), b.clone()))),
            });
            self.defer(tenon_domain::value::Operator::Binary(op), &a, &b)
        }))
    }

    /// An integer within the bounds that the bits of the operands give.
    fn bitwise(&mut self, op: BinaryOp, a: &Int, b: &Int) -> Int {
        let result = self.fresh_int(Floor::None, Reason::Unsupported);
        let up_to = |most: &Int| Pred::non_negative(&result).and(&Pred::at_least(most, &result));
        let facts = match op {
            BinaryOp::BitAnd => {
                Pred::all([a, b].map(|it| Pred::non_negative(it).implies(&up_to(it))))
            }
            _ => Pred::non_negative(a).and(&Pred::non_negative(b)).implies(&up_to(&(a + b))),
        };
        if self.has_refinements() {
            self.assume(&facts);
        }
        result
    }

    /// Whether a float holds the integer exactly. Outside `--strict` it is taken to, as is any
    /// size.
    fn is_exact_as_float(&self, term: &Int) -> bool {
        let (bounds, mut is_size) = (self.state.facts.bounds(term), true);
        term.visit_vars(&mut |var| is_size &= var.lower_bound().is_some());
        !self.policy.checks_builtins
            || is_size
            || (bounds.at_least(-(1 << 40)) && bounds.at_most(1 << 40))
    }

    /// Exact arithmetic, for as long as floats would compute the same: once a quotient has been
    /// rounded, it may only be shifted by whole numbers.
    fn fraction_operation(&mut self, op: BinaryOp, a: &Number, b: &Number) -> Option<Value> {
        let ((p, q), (r, s)) = (a.fraction()?, b.fraction()?);
        if !self.is_exact_as_float(&p) || !self.is_exact_as_float(&r) {
            return None;
        }
        let exact =
            |denominator: &Int| denominator.as_constant().is_some_and(|d| d.count_ones() == 1);
        let (numerator, denominator) = match op {
            BinaryOp::Add if (exact(&q) && exact(&s)) || q == Int::ONE || s == Int::ONE => {
                (&(&p * &s) + &(&r * &q), &q * &s)
            }
            BinaryOp::Sub if (exact(&q) && exact(&s)) || q == Int::ONE || s == Int::ONE => {
                (&(&p * &s) - &(&r * &q), &q * &s)
            }
            BinaryOp::Mul if exact(&q) && exact(&s) => (&p * &r, &q * &s),
            BinaryOp::Div | BinaryOp::FloorDiv
                if exact(&q) && exact(&s) && self.proves(&Pred::at_least(&r, &Int::ONE)) =>
            {
                let (numerator, denominator) = (&p * &s, &q * &r);
                if op == BinaryOp::Div {
                    (numerator, denominator)
                } else {
                    (numerator.floor_div(&denominator), Int::ONE)
                }
            }
            _ => return None,
        };
        (numerator.weight() + denominator.weight() <= 24)
            .then(|| Value::Ratio(Rc::new((numerator, denominator))))
    }

    pub(crate) fn round_number(&mut self, number: &Number, rounding: Rounding) -> Value {
        let term = match (number, self.known_float(number)) {
            (Number::Int(term), _) => Some(term.clone()),
            (_, Some(float)) => {
                let rounded = match rounding {
                    Rounding::Down => float.floor(),
                    Rounding::Up => float.ceil(),
                    Rounding::TowardZero => float.trunc(),
                    Rounding::Nearest => float.round_ties_even(),
                };
                (rounded.abs() < 1e18).then(|| (rounded as i64).into())
            }
            _ => number.fraction().and_then(|(a, b)| {
                let (down, up) = (a.floor_div(&b), (&(&a + &b) + -1).floor_div(&b));
                match rounding {
                    Rounding::Down => Some(down),
                    Rounding::Up => Some(up),
                    Rounding::TowardZero => {
                        Some(Int::ite(&self.simplify(&Pred::at_least(&a, &Int::ZERO)), &down, &up))
                    }
                    Rounding::Nearest => (down == up).then_some(down),
                }
            }),
        };
        match term {
            Some(term) => self.computed(self.state.facts.simplify(&term)),
            None => self.unknown_of(Kind::Int),
        }
    }
}
