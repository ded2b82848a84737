//! Built-in functions on numbers, attributes and types.

use std::rc::Rc;

use tenon_db::hir::{BinaryOp, CompareOp};
use tenon_logic::{Floor, Int, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::{Args, Eval, Evaluator, Number, Rounding};
use crate::value::{Descriptor, Kind, Operator, Reason, Value, View};

pub(super) static FUNCTIONS: &[Native] = &[
    raw("len", |ev, args| {
        let [value] = args.positional.as_slice() else { return Ok(None) };
        Ok(Some(Value::int(ev.length_of(value)?)))
    }),
    raw("isinstance", |ev, args| {
        let [value, classes] = args.positional.as_slice() else { return Ok(None) };
        Ok(Some(Value::Bool(ev.is_instance(value, classes))))
    }),
    cased("issubclass", |ev, args| {
        Ok(Some(Value::Bool(match args.positional.as_slice() {
            [Value::Class(class), classes] => ev.is_subclass(*class, classes),
            _ => ev.fresh_flag(Reason::Unsupported),
        })))
    }),
    raw("callable", |ev, args| {
        Ok(args.positional.first().map(|value| Value::Bool(ev.is_callable(value))))
    }),
    raw("print", |_, _| Ok(Some(Value::None))),
    raw("super", super_),
    raw("getattr", getattr),
    raw("hasattr", |ev, args| {
        Ok(Some(Value::Bool(match args.positional.as_slice() {
            [owner, Value::Str(name)] => probe(ev, owner, name)?.present().0,
            _ => ev.fresh_flag(Reason::Unsupported),
        })))
    }),
    raw("setattr", setattr),
    cased("delattr", |ev, args| {
        let [owner, Value::Str(name)] = args.positional.as_slice() else { return Ok(None) };
        ev.delete_attribute(owner, (&**name).into());
        Ok(Some(Value::None))
    }),
    cased("vars", |_, args| {
        Ok(if let [Value::Object(object)] = args.positional.as_slice() {
            Some(Value::Dict(object.addr))
        } else {
            None
        })
    }),
    raw("locals", |ev, _| Ok(ev.locals())),
    raw("staticmethod", |_, args| {
        Ok(args
            .positional
            .first()
            .map(|f| Value::Descriptor(Rc::new(Descriptor::Static(f.clone())))))
    }),
    raw("classmethod", |_, args| {
        Ok(args
            .positional
            .first()
            .map(|f| Value::Descriptor(Rc::new(Descriptor::OfClass(f.clone())))))
    }),
    raw("min", |ev, args| extremum(ev, args, CompareOp::Lt)),
    raw("max", |ev, args| extremum(ev, args, CompareOp::Gt)),
    cased("abs", abs),
    cased("round", |ev, args| match (args.positional.as_slice(), args.keywords.is_empty()) {
        ([value], true) | ([value, Value::None], true) => rounded(ev, value, Rounding::Nearest),
        ([value @ Value::Int(..), ..], _) => Ok(Some(value.clone())),
        ([value, ..], _) => Ok(Number::of(value).map(|_| ev.unknown_of(Kind::Float))),
        _ => Ok(None),
    }),
    cased("ord", |_, args| {
        Ok(args
            .positional
            .first()
            .and_then(|text| text.as_str()?.chars().next())
            .map(|c| Value::int(i64::from(u32::from(c)))))
    }),
    cased("chr", |ev, args| {
        let code = args.positional.first().and_then(|code| ev.known_int(code));
        Ok(code
            .and_then(|code| char::from_u32(code.try_into().ok()?))
            .map(|letter| Value::str(&letter.to_string())))
    }),
];

impl Evaluator<'_> {
    pub(crate) fn known_int(&self, value: &Value) -> Option<i64> {
        if let Number::Int(term) = Number::of(value)? { self.constant(&term) } else { None }
    }
}

fn super_(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let activation = ev.top();
    let class = activation.function.as_ref().and_then(|function| function.class);
    Ok(match (args.positional.as_slice(), class, &activation.receiver) {
        ([Value::Class(class), receiver], ..) => {
            Some(Value::Super(*class, Rc::new(receiver.clone())))
        }
        ([_, receiver], Some(class), _) | ([], Some(class), Some(receiver)) => {
            Some(Value::Super(class, Rc::new(receiver.clone())))
        }
        _ => None,
    })
}

fn probe(ev: &mut Evaluator<'_>, owner: &Value, name: &str) -> Eval {
    let outer = std::mem::replace(&mut ev.probing, true);
    let found = ev.find_attribute(owner, name.into());
    ev.probing = outer;
    // The stubs may lack what the library has.
    let incomplete = matches!(owner, Value::Module(_) | Value::Array(_)) && !ev.in_stub();
    match found? {
        Value::Absent if incomplete => {
            Ok(Value::choice(ev.fresh_flag(Reason::NoRule), ev.lost(Reason::NoRule), Value::Absent))
        }
        found => Ok(found),
    }
}

fn getattr(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let (Some(owner), Some(name)) = (args.positional.first(), args.positional.get(1)) else {
        return Ok(None);
    };
    let value = ev.each_case(name, &mut |ev, name| match (
        name.unwrapped().as_str(),
        args.positional.get(2),
    ) {
        (Some(name), None) => ev.attribute(owner, name.into()),
        (Some(name), Some(default)) => {
            let found = probe(ev, owner, name)?;
            // An unknown attribute stands for its default too, and keeps its name.
            let found = if let Value::Unknown(_) = owner {
                found.present().1
            } else {
                ev.fill(found, default.clone())
            };
            Ok(ev.resolve(found))
        }
        (None, _) => ev.unsupported(),
    })?;
    Ok(Some(value))
}

fn setattr(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let [owner, name, value] = args.positional.as_slice() else { return Ok(None) };
    match (name.as_str(), owner) {
        (Some(name), _) => ev.set_attribute(owner, name.into(), value.clone())?,
        (None, Value::Object(object)) => match ev.special(owner, name!("__setattr__"))? {
            Some(hook) => _ = ev.call(&hook, Args::of([name.clone(), value.clone()]))?,
            None => ev.set_unnamed_attribute(object, name, value.clone()),
        },
        _ => {}
    }
    Ok(Some(Value::None))
}

fn extremum(ev: &mut Evaluator<'_>, args: &Args, better: CompareOp) -> Outcome {
    let items = match args.positional.as_slice() {
        [iterable] if !iterable.is_many() => ev.items_of(iterable)?.to_vec(),
        several => several.to_vec(),
    };
    let Some(items) = ev.concrete(&items) else {
        let sample = ev.item_at(&items, &Int::ZERO);
        return Ok(Some(if let (Value::Int(..), 1) = (&sample, items.len()) {
            ev.unknown_of(Kind::Int)
        } else {
            ev.derived(&sample)
        }));
    };
    let key = args.keyword("key").filter(|key| !key.is_none());
    let mut best: Option<(Value, Value)> = None;
    for item in items {
        let item = ev.operand(&item);
        let rank = key.map_or(Ok(item.clone()), |key| ev.call(key, Args::of([item.clone()])))?;
        let Some((old, old_rank)) = best.replace((item.clone(), rank.clone())) else { continue };
        best = Some(match (&old_rank, &rank) {
            (Value::Int(a, _), Value::Int(b, _))
                if key.is_none() && (a - b).as_constant().is_none() =>
            {
                let term = ev.state.facts.simplify(&if better == CompareOp::Lt {
                    a.min(b)
                } else {
                    a.max(b)
                });
                let value = if term == *a {
                    old
                } else if term == *b {
                    item
                } else {
                    ev.computed(term)
                };
                (value.clone(), value)
            }
            (Value::Unknown(opaque), _) | (_, Value::Unknown(opaque)) if key.is_none() => {
                let value = ev.opaque(Kind::Number, None, opaque.source.clone());
                (value.clone(), value)
            }
            _ => {
                let wins = ev.compare(better, &rank, &old_rank)?;
                let wins = ev.truth(&wins).map(|wins| ev.simplify(&wins))?;
                (ev.either(&wins, &item, &old), ev.either(&wins, &rank, &old_rank))
            }
        });
    }
    Ok(best.map(|(item, _)| item).or_else(|| args.keyword("default").cloned()))
}

fn abs(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let [value] = args.positional.as_slice() else { return Ok(None) };
    Ok(Some(match ev.operand(value) {
        Value::Int(term, _) => {
            let negative = ev.simplify(&Pred::less(&term, &Int::ZERO));
            ev.computed(Int::ite(&negative, &-&term, &term))
        }
        Value::Float(number) => Value::Float(number.abs()),
        Value::Ratio(_) => ev.unknown_of(Kind::Float),
        Value::Unknown(opaque) => ev.applied(&opaque, "abs", opaque.kind),
        other => ev.call_attribute(&other, name!("__abs__"), Args::default())?,
    }))
}

/// `int`, `round`, `math.floor` and `math.ceil`.
pub(super) fn rounded(ev: &mut Evaluator<'_>, value: &Value, rounding: Rounding) -> Outcome {
    let value = ev.operand(value);
    Ok(Some(match (&value, Number::of(&value)) {
        (Value::Int(..), _) => value,
        (_, Some(number)) => ev.round_number(&number, rounding),
        (Value::Unknown(opaque), _) => {
            let function = match rounding {
                Rounding::TowardZero => "int",
                Rounding::Nearest => "round",
                Rounding::Down => "math.floor",
                Rounding::Up => "math.ceil",
            };
            // `math.ceil(size / stride)` on what has since turned out to be integers.
            if let Some((Operator::Binary(op @ (BinaryOp::Div | BinaryOp::Mul)), a, b)) =
                &opaque.deferred
                && opaque.seen(&View::Applied(function)).is_none()
                && let (a, b) = (ev.operand(a), ev.operand(b))
                && Number::of(&a).is_some()
                && Number::of(&b).is_some()
                && let Some(number) = Number::of(&ev.binary(*op, &a, &b)?)
            {
                return Ok(Some(ev.round_number(&number, rounding)));
            }
            Value::int(ev.number_view(opaque, View::Applied(function), Floor::None))
        }
        (Value::Array(_) | Value::Object(_), _) => match ev.special(&value, name!("__int__"))? {
            Some(method) => ev.call(&method, Args::default())?,
            None => ev.unknown_of(Kind::Int),
        },
        _ => return Ok(None),
    }))
}
