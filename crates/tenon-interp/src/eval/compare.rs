//! Comparisons, membership and truth.

use std::hash::BuildHasher;

use tenon_domain::cost;
use tenon_domain::state::Label;
use tenon_domain::value::{
    Code, Kind, Many, Opaque, Operator, Reason, Source, Value, View, length,
};
use tenon_hir::{CompareOp, ExprId, Name};
use tenon_logic::{Facts, Floor, Int, Pred, Var};

use super::operator::is_vague;
use super::{Args, Number};
use crate::{Eval, Machine, Stop};

pub(super) fn compare_ints(op: CompareOp, a: &Int, b: &Int) -> Pred {
    match op {
        CompareOp::Lt => Pred::less(a, b),
        CompareOp::LtEq => Pred::at_least(b, a),
        CompareOp::Gt => Pred::less(b, a),
        CompareOp::GtEq => Pred::at_least(a, b),
        CompareOp::NotEq | CompareOp::IsNot | CompareOp::NotIn => !&Pred::equal(a, b),
        CompareOp::Eq | CompareOp::Is | CompareOp::In => Pred::equal(a, b),
    }
}

fn compare_known<T: PartialOrd>(op: CompareOp, a: T, b: T) -> Pred {
    Pred::Const(match op {
        CompareOp::Lt => a < b,
        CompareOp::LtEq => a <= b,
        CompareOp::Gt => a > b,
        CompareOp::GtEq => a >= b,
        CompareOp::NotEq => a != b,
        _ => a == b,
    })
}

fn methods(op: CompareOp) -> [Name; 3] {
    let (method, reflected) = match op {
        CompareOp::Lt => (name!("__lt__"), name!("__gt__")),
        CompareOp::LtEq => (name!("__le__"), name!("__ge__")),
        CompareOp::Gt => (name!("__gt__"), name!("__lt__")),
        CompareOp::GtEq => (name!("__ge__"), name!("__le__")),
        CompareOp::NotEq => (name!("__ne__"), name!("__ne__")),
        _ => (name!("__eq__"), name!("__eq__")),
    };
    [method, reflected, method]
}

impl Machine<'_> {
    pub(super) fn compare_chain(
        &mut self,
        code: &Code,
        at: ExprId,
        left: (ExprId, Value),
        rest: &[(CompareOp, ExprId)],
    ) -> Eval {
        let Some(((op, next), rest)) = rest.split_first() else { return Ok(Value::TRUE) };
        let right = (*next, self.eval(code, *next)?);
        let result = self.operation(
            at,
            || [left.clone(), right.clone()].into_iter().collect(),
            |vm| vm.compare(*op, &left.1, &right.1),
        )?;
        if rest.is_empty() {
            return Ok(result);
        }
        self.spend(0)?;
        let holds = self.truth(&result)?;
        self.branch(&holds, &mut |vm, holds| {
            if holds { vm.compare_chain(code, at, right.clone(), rest) } else { Ok(Value::FALSE) }
        })
    }

    pub(crate) fn compare(&mut self, op: CompareOp, a: &Value, b: &Value) -> Eval {
        let pred = match op {
            CompareOp::Is => self.identical(a, b),
            CompareOp::IsNot => !&self.identical(a, b),
            CompareOp::In => self.contains(b, a)?,
            CompareOp::NotIn => !&self.contains(b, a)?,
            _ => return self.compare_values(op, a, b),
        };
        Ok(Value::Bool(pred))
    }

    fn compare_values(&mut self, op: CompareOp, a: &Value, b: &Value) -> Eval {
        if let (Value::Int(x, _), Value::Int(y, _)) = (a, b) {
            if !self.in_stub() {
                self.size_comparisons += 1;
            } else if op == CompareOp::Eq && x != y {
                self.mismatch = Some((a.clone(), b.clone()));
            }
            return Ok(Value::Bool(self.compare_sizes(op, x, y)));
        }
        let equality = matches!(op, CompareOp::Eq | CompareOp::NotEq);
        let signed = |equal: Pred| Value::Bool(if op == CompareOp::Eq { equal } else { !&equal });
        if equality && (a.is_none() || b.is_none()) {
            return Ok(signed(self.identical(a, b)));
        }
        let (a, b) = (&self.operand(a), &self.operand(b));
        match (a, b) {
            (Value::Choice(_), _) => {
                return self.each_case(a, &mut |vm, a| vm.compare_values(op, &a, b));
            }
            (_, Value::Choice(_)) => {
                return self.each_case(b, &mut |vm, b| vm.compare_values(op, a, &b));
            }
            _ => {}
        }
        if let Some(result) = self.overloaded(methods(op), a, b)? {
            return Ok(result);
        } else if op == CompareOp::NotEq
            && let Some(result) = self.overloaded(methods(CompareOp::Eq), a, b)?
        {
            return Ok(Value::Bool(!&self.truth(&result)?));
        } else if equality && matches!((a, b), (Value::Object(_), Value::Object(_))) && a.same(b) {
            return Ok(signed(Pred::TRUE));
        }
        let (a, b) = (a.unwrapped(), b.unwrapped());
        let pred = match (a, b, Number::of(a), Number::of(b)) {
            (.., Some(x), Some(y)) => self.compare_numbers(op, &x, &y),
            (Value::Str(x), Value::Str(y), ..) => compare_known(op, x, y),
            _ if (is_vague(a) || Number::of(a).is_some())
                && (is_vague(b) || Number::of(b).is_some()) =>
            {
                let deferred = self.defer(Operator::Compare(op), a, b);
                let scalar = |value: &Value| !matches!(value, Value::Unknown(opaque) if !self.is_number(opaque) && opaque.kind != Kind::Str);
                if !(scalar(a) && scalar(b)) {
                    return Ok(deferred);
                }
                self.truth(&deferred)?
            }
            _ if equality => {
                let truth = signed(self.equal_otherwise(a, b)?);
                return Ok(self.mask_or(truth, a, b));
            }
            (Value::Tuple(x), Value::Tuple(y), ..) => self.compare_tuples(op, x, y)?,
            (Value::Set(_), Value::Set(_), ..)
                if matches!(op, CompareOp::LtEq | CompareOp::GtEq) =>
            {
                if op == CompareOp::LtEq {
                    self.is_subset(a, b)?
                } else {
                    self.is_subset(b, a)?
                }
            }
            (Value::None, ..) | (_, Value::None, ..) => return self.refuse("TypeError"),
            (Value::Unknown(_), ..) | (_, Value::Unknown(_), ..) => {
                let truth = Value::Bool(self.fresh_flag(Reason::Unsupported));
                return Ok(self.mask_or(truth, a, b));
            }
            _ => self.fresh_flag(Reason::Unsupported),
        };
        Ok(Value::Bool(pred))
    }

    /// The result of a comparison, with this truth. It is an array if a value from unknown code is
    /// one: `labels == "cat"`.
    fn mask_or(&mut self, truth: Value, a: &Value, b: &Value) -> Value {
        let source = [a, b].into_iter().find_map(|side| match side {
            Value::Unknown(it) if it.kind == Kind::Any && !it.source.is_input() => {
                Some(it.source.clone())
            }
            _ => None,
        });
        let Some(source) = source.filter(|_| !self.in_stub()) else { return truth };
        let mask = Opaque::new(self.symbols.tick(), Kind::Any, None, source);
        mask.views.borrow_mut().push((View::Truth, truth));
        Value::Unknown(mask.into())
    }

    /// Compares two integers of the user's. A symbolic size is taken to be at least 1, so that
    /// products cancel, but that is an assumption, and does not settle whether data is empty:
    ///
    /// ```python
    /// boxes = detect(image)
    /// if boxes.shape[0] == 0: ...
    /// ```
    pub(super) fn compare_sizes(&mut self, op: CompareOp, a: &Int, b: &Int) -> Pred {
        let result = compare_ints(op, a, b);
        if self.in_stub() || (a - b).as_constant().is_some() {
            return result;
        }
        let Some(holds) =
            result.as_constant().or_else(|| Facts::default().simplify_pred(&result).as_constant())
        else {
            return result;
        };
        let mut is_data = false;
        let mut emptied = |var: Var| {
            (var.floor == Floor::One).then(|| {
                is_data |= self.symbols.get(var).is_some_and(|symbol| {
                    matches!(
                        (&symbol.label, &symbol.source),
                        (Label::Size(..) | Label::Product(..), Source::Lost(..))
                    )
                });
                Int::ZERO
            })
        };
        let (empty_a, empty_b) = (a.substitute(&mut emptied), b.substitute(&mut emptied));
        if compare_ints(op, &empty_a, &empty_b).as_constant() != Some(!holds) {
            return result;
        }
        self.assumptions_used += 1;
        if is_data && result.as_constant().is_some() {
            self.fresh_flag(Reason::Data)
        } else {
            result
        }
    }

    fn compare_numbers(&mut self, op: CompareOp, a: &Number, b: &Number) -> Pred {
        match (a, b, self.known_float(a), self.known_float(b)) {
            (Number::Int(x), Number::Int(y), ..) => compare_ints(op, x, y),
            (.., Some(x), Some(y)) => compare_known(op, x, y),
            _ => match a.fraction().zip(b.fraction()) {
                Some(((p, q), (r, s))) => compare_ints(op, &(&p * &s), &(&r * &q)),
                None => self.fresh_flag(Reason::Unsupported),
            },
        }
    }

    fn compare_tuples(&mut self, op: CompareOp, a: &[Value], b: &[Value]) -> Eval<Pred> {
        let (Some(a), Some(b)) = (self.concrete(a), self.concrete(b)) else {
            return Ok(self.fresh_flag(Reason::Unsupported));
        };
        // Items after the first that differ are never looked at.
        let mut steps = Vec::new();
        for (x, y) in a.iter().zip(&b) {
            let same = self.equal(x, y)?;
            let is_last = same.is_false();
            let ordered = match (x, y) {
                _ if same.is_true() => continue,
                (Value::Array(_), _) | (_, Value::Array(_)) if !steps.is_empty() => {
                    self.fresh_flag(Reason::Data)
                }
                _ => self.compare_values(op, x, y).and_then(|ordered| self.truth(&ordered))?,
            };
            steps.push((same, ordered));
            if is_last {
                break;
            }
        }
        let by_length = compare_known(op, a.len(), b.len());
        Ok(steps.iter().rfold(by_length, |later, (same, ordered)| Pred::ite(same, &later, ordered)))
    }

    /// `a == b`, as containers ask it.
    pub(crate) fn equal(&mut self, a: &Value, b: &Value) -> Eval<Pred> {
        match (a, b) {
            (Value::Str(x), Value::Str(y)) => Ok(Pred::Const(x == y)),
            (Value::DType(_), Value::DType(_)) => Ok(self.identical(a, b)),
            _ if a.same(b) => Ok(Pred::TRUE),
            (Value::Array(_), _) | (_, Value::Array(_)) if !a.is_none() && !b.is_none() => {
                Ok(self.fresh_flag(Reason::Data))
            }
            _ => {
                self.spend(cost::STEP)?;
                let result = self.compare_values(CompareOp::Eq, a, b)?;
                let truth = self.truth(&result)?;
                Ok(self.simplify(&truth))
            }
        }
    }

    /// Equality of values that are not both numbers or both strings.
    fn equal_otherwise(&mut self, a: &Value, b: &Value) -> Eval<Pred> {
        use Value::{DType, Dict, List, Object, Range, Set, Str, Tuple, Unknown};
        Ok(match (a, b) {
            (DType(Some(x)), DType(Some(y))) if let Some(equal) = x.equals(*y) => {
                Pred::Const(equal)
            }
            (DType(_), DType(_) | Str(_) | Value::Class(_))
            | (Str(_) | Value::Class(_), DType(_)) => self.fresh_flag(Reason::Unsupported),
            _ if a.same(b) => Pred::TRUE,
            (Unknown(opaque), Str(text)) | (Str(text), Unknown(opaque)) => {
                self.equals_text(opaque, text)
            }
            (Unknown(_), _) | (_, Unknown(_)) => {
                let deferred = self.defer(Operator::Compare(CompareOp::Eq), a, b);
                self.truth(&deferred)?
            }
            (Tuple(_), Tuple(_)) | (List(_), List(_)) | (Range(_), Range(_)) => {
                let (x, y) = (self.items_of(a)?, self.items_of(b)?);
                self.nested(|vm| vm.sequences_equal(&x, &y))?
            }
            (Set(_), Set(_)) => self.is_subset(a, b)?.and(&self.is_subset(b, a)?),
            (Dict(x), Dict(y)) => {
                let (x, y) = (self.table(*x), self.table(*y));
                match (x.is_empty(), y.is_empty()) {
                    (true, true) => Pred::TRUE,
                    (false, false) => self.fresh_flag(Reason::Unsupported),
                    _ => !&self.truth(if x.is_empty() { b } else { a })?,
                }
            }
            (Value::Slice(x), Value::Slice(y)) => self.sequences_equal(&**x, &**y)?,
            (Object(x), Object(y)) if x.class == y.class && self.has_fields(x.class) => {
                self.fresh_flag(Reason::Unsupported)
            }
            (Object(object), _) | (_, Object(object)) if self.class(object.class).open => {
                self.fresh_flag(Reason::Unsupported)
            }
            _ => Pred::FALSE,
        })
    }

    /// Runs a comparison of containers, which may contain themselves.
    fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.nesting += 1;
        let result = if self.nesting > 32 { Err(Stop::Spent) } else { run(self) };
        self.nesting -= 1;
        result
    }

    /// Strings are told apart by a number, so that a value cannot equal two of them.
    fn equals_text(&mut self, opaque: &Opaque, text: &str) -> Pred {
        let prefix = opaque.seen(&View::Applied("prefix"));
        if !matches!(opaque.kind, Kind::Any | Kind::Str)
            || prefix.is_some_and(|prefix| prefix.as_str().is_some_and(|p| !text.starts_with(p)))
        {
            return Pred::FALSE;
        }
        self.compared_with(opaque, text);
        let code = (rustc_hash::FxBuildHasher.hash_one(text) >> 24) as i64;
        Pred::equal(&self.number_view(opaque, View::Applied("text"), Floor::None), &code.into())
    }

    pub fn is_none(&mut self, value: &Value) -> Pred {
        match value {
            Value::None => Pred::TRUE,
            Value::Choice(choice) => Pred::ite(
                &choice.guard,
                &self.is_none(&choice.then),
                &self.is_none(&choice.otherwise),
            ),
            Value::Unknown(opaque)
                if opaque.deferred.is_none() && (opaque.kind == Kind::Any || opaque.optional) =>
            {
                let arrays = opaque.asked_libraries().into_iter().map(View::IsArray);
                if arrays.chain([View::IsInt]).any(|view| self.has_learned(opaque, &view)) {
                    Pred::FALSE
                } else {
                    self.flag_view(opaque, View::IsNone)
                }
            }
            _ => Pred::FALSE,
        }
    }

    fn identical(&mut self, a: &Value, b: &Value) -> Pred {
        use Value::{Array, Bool, Choice, Unknown};
        match (a, b) {
            (Value::None, other) | (other, Value::None) => self.is_none(other),
            (Choice(c), other) | (other, Choice(c)) => Pred::ite(
                &c.guard,
                &self.identical(&c.then, other),
                &self.identical(&c.otherwise, other),
            ),
            (Bool(x), Bool(y)) => Pred::ite(x, y, &!y),
            (Value::DType(x), Value::DType(y)) => x
                .zip(*y)
                .and_then(|(x, y)| x.equals(y))
                .map_or_else(|| self.fresh_flag(Reason::Data), Pred::Const),
            _ if a.same(b) => Pred::TRUE,
            (Unknown(opaque), Bool(Pred::Const(value)))
            | (Bool(Pred::Const(value)), Unknown(opaque)) => {
                let truth = self.unknown_truth(opaque);
                self.flag_view(opaque, View::IsInstance(name!("bool"))).and(&if *value {
                    truth
                } else {
                    !&truth
                })
            }
            (Unknown(opaque), Value::Ellipsis) | (Value::Ellipsis, Unknown(opaque))
                if opaque.kind != Kind::Any =>
            {
                Pred::FALSE
            }
            (Array(x), Array(y)) if x.id == y.id || self.in_stub() => Pred::Const(x.id == y.id),
            (Value::Int(x, _), Value::Int(y, _)) => Pred::equal(x, y),
            (Unknown(_), _) | (_, Unknown(_)) | (Array(_), Array(_)) => {
                self.fresh_flag(Reason::Unsupported)
            }
            _ => Pred::FALSE,
        }
    }

    pub(crate) fn contains(&mut self, container: &Value, item: &Value) -> Eval<Pred> {
        let container = &self.operand(container);
        if let Some(method) = self.special(container, name!("__contains__"))? {
            let result = self.call(&method, Args::of([item.clone()]))?;
            return self.truth(&result);
        }
        self.builtin_contains(
            if matches!(container.unwrapped(), Value::Object(_)) {
                container
            } else {
                container.unwrapped()
            },
            item,
        )
    }

    pub(crate) fn builtin_contains(&mut self, container: &Value, item: &Value) -> Eval<Pred> {
        match (container, item.unwrapped()) {
            (Value::Str(text), Value::Str(part)) => Ok(Pred::Const(text.contains(&**part))),
            (Value::Unknown(opaque), Value::Str(key)) => {
                Ok(self.flag_view(opaque, View::Has(format!("[{key}]").as_str().into())))
            }
            (Value::Unknown(_) | Value::Str(_) | Value::Array(_), _) => {
                Ok(self.fresh_flag(Reason::Data))
            }
            (Value::Choice(_), _) => {
                let result = self.each_case(container, &mut |vm, case| {
                    vm.contains(&case, item).map(Value::Bool)
                })?;
                self.truth(&result)
            }
            (Value::Dict(addr), _) => Ok(self.lookup(*addr, item)?.present().0),
            (Value::Range(range), Value::Int(term, _)) if range[2] == Int::ONE => {
                Ok(Pred::at_least(term, &range[0]).and(&Pred::less(term, &range[1])))
            }
            _ => {
                let items = self.items_of(container)?;
                self.among(&items, item)
            }
        }
    }

    pub(crate) fn among(&mut self, items: &[Value], item: &Value) -> Eval<Pred> {
        let mut found = Pred::FALSE;
        for candidate in items {
            let here = match candidate {
                Value::Many(many) => match &**many {
                    Many::When(guard, inner, _) => guard.and(&self.among(inner, item)?),
                    _ => match self.concrete(std::slice::from_ref(candidate)) {
                        Some(concrete) => self.among(&concrete, item)?,
                        None if self.has_refinements() && !self.in_stub() => {
                            let items = std::slice::from_ref(candidate);
                            !&self.for_all(&many.len(), &mut |vm, at| {
                                let own = vm.item_at(items, at);
                                Ok(!&vm.equal(&own, item)?)
                            })?
                        }
                        None => self.fresh_flag(Reason::Unsupported),
                    },
                },
                _ => self.equal(candidate, item)?,
            };
            if !here.is_false() {
                found = found.or(&here);
            }
            if found.is_true() {
                break;
            } else if found.weight() > 24 {
                return Ok(self.fresh_flag(Reason::Unsupported));
            }
        }
        Ok(found)
    }

    fn unknown_truth(&mut self, opaque: &Opaque) -> Pred {
        if let Some(truth) = self.deferred_truth(opaque) {
            return truth;
        }
        let truth = match opaque.kind {
            Kind::Int => !&Pred::zero(&self.int_view(opaque)),
            _ => self.flag_view(opaque, View::Truth),
        };
        match opaque.seen(&View::IsNone) {
            Some(Value::Bool(none)) => (!&none).and(&truth),
            _ => truth,
        }
    }

    pub fn truth(&mut self, value: &Value) -> Eval<Pred> {
        let nonzero = |term: &Int| !&Pred::zero(term);
        Ok(match value {
            Value::Bool(pred) => pred.clone(),
            Value::None | Value::Absent => Pred::FALSE,
            Value::Int(term, _) => self.compare_sizes(CompareOp::NotEq, term, &Int::ZERO),
            Value::Float(number) => Pred::Const(*number != 0.0),
            Value::Ratio(ratio) => nonzero(&ratio.0),
            Value::Str(text) => Pred::Const(!text.is_empty()),
            Value::Tuple(_) | Value::List(_) | Value::Set(_) | Value::Dict(_) | Value::Range(_) => {
                Pred::at_least(&length(&self.items_of(value)?), &Int::ONE)
            }
            Value::Choice(choice) => Pred::ite(
                &choice.guard,
                &self.truth(&choice.then)?,
                &self.truth(&choice.otherwise)?,
            ),
            Value::Unknown(_)
                if super::real::is_real(value)
                    && let Some(truth) = self.real_is_nonzero(value) =>
            {
                truth
            }
            Value::Unknown(opaque) => self.unknown_truth(opaque),
            Value::Array(_) | Value::Object(_) => {
                for name in [name!("__bool__"), name!("__len__")] {
                    if let Some(method) = self.special(value, name)? {
                        let result = self.call(&method, Args::default())?;
                        return if matches!(result, Value::Object(_) | Value::Array(_)) {
                            Ok(self.fresh_flag(Reason::Data))
                        } else {
                            self.truth(&result)
                        };
                    }
                }
                match value {
                    Value::Object(object) if object.inner.is_some() => {
                        return self.truth(value.unwrapped());
                    }
                    Value::Object(object) if !self.class(object.class).open => Pred::TRUE,
                    _ => self.fresh_flag(Reason::Data),
                }
            }
            _ => Pred::TRUE,
        })
    }
}
