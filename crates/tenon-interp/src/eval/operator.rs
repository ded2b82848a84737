//! Binary and unary operators.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::value::{Array, Kind, Library, Opaque, Operator, Reason, Source, Value, View};
use tenon_hir::{BinaryOp, Name, UnaryOp};
use tenon_logic::{Int, Pred};

use super::{Args, Number};
use crate::{Eval, FrameKind, Machine, Reach, budget};

/// The method, its reflection and its in-place form.
fn methods(op: BinaryOp) -> [Name; 3] {
    macro_rules! of {
        ($word:literal) => {
            [
                name!(concat!("__", $word, "__")),
                name!(concat!("__r", $word, "__")),
                name!(concat!("__i", $word, "__")),
            ]
        };
    }
    match op {
        BinaryOp::Add => of!("add"),
        BinaryOp::Sub => of!("sub"),
        BinaryOp::Mul => of!("mul"),
        BinaryOp::MatMul => of!("matmul"),
        BinaryOp::Div => of!("truediv"),
        BinaryOp::FloorDiv => of!("floordiv"),
        BinaryOp::Mod => of!("mod"),
        BinaryOp::Pow => of!("pow"),
        BinaryOp::LShift => of!("lshift"),
        BinaryOp::RShift => of!("rshift"),
        BinaryOp::BitAnd => of!("and"),
        BinaryOp::BitOr => of!("or"),
        BinaryOp::BitXor => of!("xor"),
    }
}

/// Whether a choice is among numbers and unknowns alone, so that an operation on it can wait.
pub(super) fn is_vague(value: &Value) -> bool {
    let is_array = |leaf: &Value| matches!(leaf, Value::Unknown(opaque) if matches!(opaque.kind, Kind::Array(_)));
    value.any_leaf(&|leaf| matches!(leaf, Value::Unknown(_)))
        && !value.any_leaf(&|leaf| {
            is_array(leaf)
                || !matches!(
                    leaf,
                    Value::Unknown(_)
                        | Value::Int(..)
                        | Value::Float(_)
                        | Value::Ratio(_)
                        | Value::Bool(_)
                )
        })
}

impl Machine<'_> {
    pub fn binary(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Eval {
        if let (Value::Int(x, _), Value::Int(y, _)) = (a, b) {
            return self.arithmetic(op, &Number::Int(x.clone()), &Number::Int(y.clone()));
        }
        let (a, b) = (&self.operand(a), &self.operand(b));
        let takes_any = matches!(a, Value::Array(_)) || matches!(b, Value::Array(_));
        match (a, b) {
            (Value::Choice(_), _) if !is_vague(a) && !takes_any => {
                return self.each_case(a, &mut |vm, a| vm.binary(op, &a, b));
            }
            (_, Value::Choice(_)) if !is_vague(b) && !takes_any => {
                return self.each_case(b, &mut |vm, b| vm.binary(op, a, &b));
            }
            (Value::Choice(_), Value::Array(array)) | (Value::Array(array), Value::Choice(_)) => {
                let [a, b] = [a, b].map(|operand| self.merged_operand(operand, array.library));
                return self
                    .overloaded(methods(op), &a, &b)?
                    .map_or_else(|| self.unsupported(), Ok);
            }
            (Value::Unknown(option), Value::Array(array))
            | (Value::Array(array), Value::Unknown(option))
                if op != BinaryOp::MatMul && self.is_taken_for_number(option, array) =>
            {
                let number = self.unknown_of(Kind::Number);
                let [a, b] = [a, b].map(|it| if let Value::Array(_) = it { it } else { &number });
                return self.binary(op, a, b);
            }
            _ => {}
        }
        if let Some(result) = self.overloaded(methods(op), a, b)? {
            return Ok(result);
        }
        self.builtin_binary(op, a.unwrapped(), b.unwrapped())
    }

    /// For hints, a constructor's option adds no axis to the array that a method combines it with.
    /// One that is not part of a configuration may be a weight, so the array must have two axes.
    ///
    /// ```python
    /// variance + self.eps  # self.eps = config.eps
    /// ```
    fn is_taken_for_number(&self, option: &Opaque, array: &Array) -> bool {
        let (Source::Parameter(place), true) = (&option.source, self.policy.assumes_no_stretching)
        else {
            return false;
        };
        let entry = self.stack.iter().find(|it| it.frame_kind == FrameKind::Entry);
        let Some(method) = entry.and_then(|it| it.function.as_ref()) else { return false };
        let is_field = option.name.as_ref().is_some_and(|name| name.contains('.'));
        method.class.is_some()
            && method.def.params.iter().all(|param| method.code.place(param.place) != *place)
            && option.kind == Kind::Any
            && option.seen(&View::Shape).is_none()
            && (is_field || array.shape.iter().filter(|size| !size.is_many()).count() >= 2)
    }

    /// One value for a choice that is combined with an array, so that the operator's rule runs
    /// once.
    fn merged_operand(&mut self, value: &Value, library: Library) -> Value {
        if !matches!(value, Value::Choice(_)) {
            return value.clone();
        }
        let numeric = |vm: &Self, leaf: &Value| {
            Number::of(leaf).is_some()
                || leaf.is_none()
                || matches!(leaf, Value::Unknown(opaque) if vm.is_number(opaque))
        };
        if !value.any_leaf(&|leaf| !numeric(self, leaf)) {
            return self.unknown_of(Kind::Number);
        }
        let merged = self.map_cases(value, &mut |vm, case| match vm.operand(case) {
            Value::None => None,
            array @ Value::Array(_) => Some(array),
            other => vm.shape_of(&other, 0).ok().map(|shape| vm.new_array(library, shape, None)),
        });
        merged
            .filter(|merged| matches!(merged, Value::Array(_)))
            .unwrap_or_else(|| self.lost(Reason::Branches))
    }

    /// Tries the method of the left operand, then the reflected one of the right.
    pub(super) fn overloaded(
        &mut self,
        [method, reflected, _]: [Name; 3],
        a: &Value,
        b: &Value,
    ) -> Eval<Option<Value>> {
        let mut attempts = [(a, method, b), (b, reflected, a)];
        // A subclass on the right that has a reflection of its own goes first.
        if let (Value::Object(x), Value::Object(y)) = (a, b)
            && self.class(y.class).mro[1..].contains(&x.class)
            && !self.inherited(y.class, 0, reflected).same(&self.inherited(x.class, 0, reflected))
        {
            attempts.reverse();
        }
        for (receiver, name, other) in attempts {
            if let Some(method) = self.special(receiver, name)? {
                let result = self.call(&method, Args::of([other.clone()]))?;
                if !matches!(result, Value::NotImplemented) {
                    return Ok(Some(result));
                }
            }
        }
        Ok(None)
    }

    fn builtin_binary(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Eval {
        use Value::{Bool, Dict, List, Set, Str, Tuple, Unknown};
        let is_sequence = |value: &Value| matches!(value, Tuple(_) | List(_));
        let is_type = |value: &Value| matches!(value, Value::Class(_) | Value::Form(_));
        match (op, a, b) {
            (BinaryOp::BitAnd, Bool(x), Bool(y)) => Ok(Bool(x.and(y))),
            (BinaryOp::BitOr, Bool(x), Bool(y)) => Ok(Bool(x.or(y))),
            (BinaryOp::BitXor, Bool(x), Bool(y)) => Ok(Bool(Pred::ite(x, &!y, y))),
            _ if let (Some(x), Some(y)) = (Number::of(a), Number::of(b)) => {
                self.arithmetic(op, &x, &y)
            }
            (BinaryOp::Add, Str(x), Str(y)) => Ok(self.string(format!("{x}{y}"))),
            (BinaryOp::Add, Str(prefix), _) => Ok(self.string_starting(prefix)),
            (BinaryOp::Mod, Str(template), _) => Ok(self.percent_format(template, b)),
            (BinaryOp::Mul, Str(text), Value::Int(times, _))
            | (BinaryOp::Mul, Value::Int(times, _), Str(text)) => {
                let times = self.constant(times).map(|times| times.max(0) as usize);
                let times = times
                    .filter(|times| times.saturating_mul(text.len()) <= budget::LONGEST_STRING);
                Ok(times.map_or_else(
                    || self.unknown_of(Kind::Str),
                    |times| Value::str(&text.repeat(times)),
                ))
            }
            (BinaryOp::Add, Tuple(_), Tuple(_)) | (BinaryOp::Add, List(_), List(_)) => {
                self.concatenate(a, a, b)
            }
            // An unknown could be an array, unless the sequence holds something that no array
            // would.
            (BinaryOp::Add, Unknown(_) | Value::Choice(_), known)
            | (BinaryOp::Add, known, Unknown(_) | Value::Choice(_))
                if is_sequence(known) =>
            {
                // It may be an array too, to which the items are added one by one.
                let is_open = |it: &Value| matches!(it, Value::Unknown(it) if it.kind == Kind::Any);
                let is_numeric = |items: Vec<Value>| {
                    !items.is_empty() && items.iter().all(|it| Number::of(it).is_some())
                };
                let may_be_array = !self.in_stub()
                    && (is_open(a) || is_open(b))
                    && self.known_items(known).is_some_and(is_numeric);
                if may_be_array && !self.presume() {
                    self.unsupported()
                } else {
                    self.concatenate(known, a, b)
                }
            }
            (BinaryOp::Mul, sequence, times) | (BinaryOp::Mul, times, sequence)
                if is_sequence(sequence) =>
            {
                let Some(times) = self.int_of(times, false) else { return self.unsupported() };
                let items = self.items_of(sequence)?;
                let items = self.multiplied(&items, &times);
                Ok(self.sequence_like(sequence, items))
            }
            // The keys of a dict are a set here, and combine with any sequence.
            (_, Set(_), Set(_) | Tuple(_) | List(_)) => self.set_operation(op, a, b),
            (BinaryOp::BitOr, Dict(_), Dict(_) | Unknown(_)) => {
                let mut table = self.entries_of(a)?;
                self.entries_of(b)?
                    .into_iter()
                    .for_each(|(key, value)| self.table_insert(&mut table, key, value));
                Ok(self.new_dict(table))
            }
            (BinaryOp::BitOr, ..) if is_type(a) || is_type(b) => {
                Ok(Value::form("Union", vec![a.clone(), b.clone()]))
            }
            (_, Value::None, _) | (_, _, Value::None) => self.refuse("TypeError"),
            (BinaryOp::Div | BinaryOp::FloorDiv | BinaryOp::Mod, ..)
                if self.policy.checks_builtins
                    && [a, b].iter().all(|it| {
                        (is_vague(it) || Number::of(it).is_some()) && self.kind_of(it) != Kind::Str
                    }) =>
            {
                self.require_unknown_divisor(b).map(|()| self.defer(Operator::Binary(op), a, b))
            }
            _ if is_vague(a) || is_vague(b) => Ok(self.defer(Operator::Binary(op), a, b)),
            _ => self.unsupported(),
        }
    }

    fn concatenate(&mut self, model: &Value, a: &Value, b: &Value) -> Eval {
        let (a, b) = (self.items_of(a)?, self.items_of(b)?);
        let items = [a.as_slice(), b.as_slice()].concat();
        self.spend(cost::copy(items.len()))?;
        let items = self.abridged(items);
        Ok(self.sequence_like(model, items))
    }

    pub(crate) fn sequence_like(&mut self, model: &Value, items: Vec<Value>) -> Value {
        if let Value::List(_) = model.unwrapped() {
            self.new_list(items)
        } else {
            Value::Tuple(Rc::new(items))
        }
    }

    pub(super) fn in_place(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Eval {
        let a = &self.operand(a);
        if let Some(method) = self.special(a, methods(op)[2])? {
            let b = if let Value::Array(array) = a {
                self.merged_operand(b, array.library)
            } else {
                b.clone()
            };
            let b = self.operand(&b);
            let result = self.call(&method, Args::of([b]))?;
            if !matches!(result, Value::NotImplemented) {
                return Ok(result);
            }
        }
        let method = match (op, a.unwrapped()) {
            (BinaryOp::Add, Value::List(_)) => name!("extend"),
            (BinaryOp::BitOr, Value::Dict(_) | Value::Set(_)) => name!("update"),
            (_, Value::Choice(_)) if !is_vague(a) => {
                return self.each_case(a, &mut |vm, a| vm.in_place(op, &a, b));
            }
            (_, Value::List(addr) | Value::Set(addr)) => {
                if let Value::List(new) | Value::Set(new) = self.binary(op, a, b)? {
                    let items = self.stored(new);
                    self.store(*addr, items.to_vec());
                }
                return Ok(a.clone());
            }
            // A base that is not known may have the method.
            (_, Value::Object(object)) if self.class(object.class).open => {
                self.havoc([a], Reach::Objects);
                return self.binary(op, a, b);
            }
            _ => return self.binary(op, a, b),
        };
        self.call_attribute(a, method, Args::of([b.clone()])).map(|_| a.clone())
    }

    pub(super) fn unary(&mut self, op: UnaryOp, value: &Value) -> Eval {
        let value = &self.operand(value);
        let name = match op {
            UnaryOp::Neg => name!("__neg__"),
            UnaryOp::Invert => name!("__invert__"),
            _ => name!("__pos__"),
        };
        if let Some(method) = self.special(value, name)? {
            return self.call(&method, Args::default());
        }
        match (op, value) {
            (UnaryOp::Neg, Value::Int(term, _)) => Ok(self.computed(-term)),
            (UnaryOp::Neg, _) => self.binary(BinaryOp::Mul, &Value::int(-1), value),
            (UnaryOp::Invert, _) => self.binary(BinaryOp::Sub, &Value::int(Int::from(-1)), value),
            _ => Ok(value.clone()),
        }
    }
}
