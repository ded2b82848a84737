//! Built-in functions on numbers, attributes and types.

use std::rc::Rc;

use tenon_domain::value::{Descriptor, Kind, Operator, Reason, Value, View, length};
use tenon_hir::{BinaryOp, CompareOp};
use tenon_logic::{Floor, Int, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::real::is_real;
use crate::eval::{Args, Number, Rounding};
use crate::{Eval, Machine};

pub(super) static FUNCTIONS: &[Native] = &[
    raw("len", |vm, args| {
        let [value] = args.positional.as_slice() else { return Ok(None) };
        Ok(Some(Value::int(vm.length_of(value)?)))
    }),
    raw("isinstance", |vm, args| {
        let [value, classes] = args.positional.as_slice() else { return Ok(None) };
        Ok(Some(Value::Bool(vm.is_instance(value, classes))))
    }),
    cased("issubclass", |vm, args| {
        Ok(Some(Value::Bool(match args.positional.as_slice() {
            [Value::Class(class), classes] => vm.is_subclass(*class, classes),
            _ => vm.fresh_flag(Reason::Unsupported),
        })))
    }),
    raw("callable", |vm, args| {
        Ok(args.positional.first().map(|value| Value::Bool(vm.is_callable(value))))
    }),
    raw("print", |_, _| Ok(Some(Value::None))),
    raw("super", super_),
    raw("getattr", getattr),
    raw("hasattr", |vm, args| {
        Ok(Some(Value::Bool(match args.positional.as_slice() {
            [owner, Value::Str(name)] => probe(vm, owner, name)?.present().0,
            _ => vm.fresh_flag(Reason::Unsupported),
        })))
    }),
    raw("setattr", setattr),
    cased("delattr", |vm, args| {
        let [owner, Value::Str(name)] = args.positional.as_slice() else { return Ok(None) };
        vm.delete_attribute(owner, (&**name).into());
        Ok(Some(Value::None))
    }),
    cased("vars", |_, args| {
        Ok(if let [Value::Object(object)] = args.positional.as_slice() {
            Some(Value::Dict(object.addr))
        } else {
            None
        })
    }),
    raw("locals", |vm, _| Ok(vm.locals())),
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
    raw("min", |vm, args| extremum(vm, args, CompareOp::Lt)),
    raw("max", |vm, args| extremum(vm, args, CompareOp::Gt)),
    cased("abs", abs),
    cased("round", |vm, args| match (args.positional.as_slice(), args.keywords.is_empty()) {
        ([value], true) | ([value, Value::None], true) => rounded(vm, value, Rounding::Nearest),
        ([value @ Value::Int(..), digits], _) if vm.known_int(digits).is_some_and(|it| it >= 0) => {
            Ok(Some(value.clone()))
        }
        ([Value::Int(..), ..], _) => Ok(Some(vm.unknown_of(Kind::Int))),
        ([value, ..], _) => Ok(Number::of(value).map(|_| vm.unknown_of(Kind::Float))),
        _ => Ok(None),
    }),
    cased("ord", |_, args| {
        Ok(args
            .positional
            .first()
            .and_then(|text| text.as_str()?.chars().next())
            .map(|c| Value::int(i64::from(u32::from(c)))))
    }),
    cased("chr", |vm, args| {
        let code = args.positional.first().and_then(|code| vm.known_int(code));
        Ok(code
            .and_then(|code| char::from_u32(code.try_into().ok()?))
            .map(|letter| Value::str(&letter.to_string())))
    }),
];

impl Machine<'_> {
    /// Under `--strict`, calls the `key` of a sort or a search on items that are not known one by
    /// one.
    pub(super) fn try_key(&mut self, items: &[Value], args: &Args) -> Eval<()> {
        match args.keyword("key").filter(|key| !key.is_none() && self.policy.checks_builtins) {
            Some(key) => {
                self.for_any(items, &mut |vm, item| vm.call(key, Args::of([item])).map(drop))
            }
            None => Ok(()),
        }
    }

    pub fn known_int(&self, value: &Value) -> Option<i64> {
        if let Number::Int(term) = Number::of(value)? { self.constant(&term) } else { None }
    }
}

fn super_(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let activation = vm.top();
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

fn probe(vm: &mut Machine<'_>, owner: &Value, name: &str) -> Eval {
    let outer = std::mem::replace(&mut vm.probing, true);
    let found = vm.find_attribute(owner, name.into());
    vm.probing = outer;
    // The stubs may lack what the library has.
    let incomplete = matches!(owner, Value::Module(_) | Value::Array(_)) && !vm.in_stub();
    // A scalar is an array with no axes here, and lacks what a sequence has.
    let may_be_scalar = incomplete
        && matches!(name, "__len__" | "__iter__")
        && matches!(owner, Value::Array(array) if array.library.has_scalars && vm.proves(&Pred::zero(&length(&array.shape))));
    match found? {
        _ if may_be_scalar && vm.presume() => Ok(Value::Absent),
        Value::Absent if incomplete => {
            Ok(Value::choice(vm.fresh_flag(Reason::NoRule), vm.lost(Reason::NoRule), Value::Absent))
        }
        found => Ok(found),
    }
}

fn getattr(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let (Some(owner), Some(name)) = (args.positional.first(), args.positional.get(1)) else {
        return Ok(None);
    };
    let value = vm.each_case(name, &mut |vm, name| match (
        name.unwrapped().as_str(),
        args.positional.get(2),
    ) {
        (Some(name), None) => vm.attribute(owner, name.into()),
        (Some(name), Some(default)) => {
            let found = probe(vm, owner, name)?;
            // An unknown attribute stands for its default too, and keeps its name.
            let found = if let Value::Unknown(_) = owner {
                found.present().1
            } else {
                vm.fill(found, default.clone())
            };
            Ok(vm.resolve(found))
        }
        (None, _) => vm.unsupported().inspect(|member| vm.note_owner(member, owner)),
    })?;
    Ok(Some(value))
}

fn setattr(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let [owner, name, value] = args.positional.as_slice() else { return Ok(None) };
    match (name.as_str(), owner) {
        (Some(name), _) => {
            vm.set_attribute(owner, name.into(), value.clone())?;
            vm.check_store(owner, name.into(), value)?
        }
        (None, Value::Object(object)) => match vm.special(owner, name!("__setattr__"))? {
            Some(hook) => _ = vm.call(&hook, Args::of([name.clone(), value.clone()]))?,
            None => vm.set_unnamed_attribute(object, name, value.clone()),
        },
        _ => {}
    }
    Ok(Some(Value::None))
}

fn extremum(vm: &mut Machine<'_>, args: &Args, better: CompareOp) -> Outcome {
    let items = match args.positional.as_slice() {
        [iterable] if !iterable.is_many() => vm.items_of(iterable)?.to_vec(),
        several => several.to_vec(),
    };
    let Some(items) = vm.concrete(&items) else {
        vm.try_key(&items, args)?;
        if let Some(best) = bound_of_all(vm, &items, args, better) {
            return Ok(Some(best));
        }
        let sample = vm.item_at(&items, &Int::ZERO);
        return Ok(Some(if let (Value::Int(..), 1) = (&sample, items.len()) {
            vm.unknown_of(Kind::Int)
        } else {
            vm.derived(&sample)
        }));
    };
    if items.is_empty() && args.keyword("default").is_none() {
        return vm.refuse("ValueError").map(Some);
    }
    let key = args.keyword("key").filter(|key| !key.is_none());
    let mut best: Option<(Value, Value)> = None;
    for item in items {
        let item = vm.operand(&item);
        let rank = key.map_or(Ok(item.clone()), |key| vm.call(key, Args::of([item.clone()])))?;
        let Some((old, old_rank)) = best.replace((item.clone(), rank.clone())) else { continue };
        best = Some(match (&old_rank, &rank) {
            (Value::Int(a, _), Value::Int(b, _))
                if key.is_none() && (a - b).as_constant().is_none() =>
            {
                let term = vm.state.facts.simplify(&if better == CompareOp::Lt {
                    a.min(b)
                } else {
                    a.max(b)
                });
                let value = if term == *a {
                    old
                } else if term == *b {
                    item
                } else {
                    vm.computed(term)
                };
                (value.clone(), value)
            }
            (Value::Unknown(opaque), _) | (_, Value::Unknown(opaque))
                if key.is_none()
                    && !([&old_rank, &rank].into_iter().any(is_real) && vm.orders_reals()) =>
            {
                let value = vm.opaque(Kind::Number, None, opaque.source.clone());
                (value.clone(), value)
            }
            _ => {
                let wins = vm.compare(better, &rank, &old_rank)?;
                let wins = vm.truth(&wins).map(|wins| vm.simplify(&wins))?;
                (vm.either(&wins, &item, &old), vm.either(&wins, &rank, &old_rank))
            }
        });
    }
    match best.map(|(item, _)| item).or_else(|| args.keyword("default").cloned()) {
        None => vm.refuse("ValueError").map(Some),
        best => Ok(best),
    }
}

/// Of any number of integers: one of them, than which none is better.
fn bound_of_all(
    vm: &mut Machine<'_>,
    items: &[Value],
    args: &Args,
    better: CompareOp,
) -> Option<Value> {
    if vm.in_stub() || !args.keywords.is_empty() || !vm.has_refinements() {
        return None;
    }
    let (len, position) = (tenon_domain::value::length(items), vm.any_position().into());
    let best @ Value::Int(..) = vm.item_at(items, &position) else { return None };
    // With no item it raises.
    let is_there = Pred::less(&position, &len);
    vm.may_raise();
    vm.assume(&is_there);
    let is_best = vm.for_all(&len, &mut |vm, at| {
        let other = vm.item_at(items, at);
        let wins = vm.compare(better, &other, &best)?;
        Ok(!&vm.truth(&wins)?)
    });
    vm.assume(&is_best.ok()?);
    Some(best)
}

fn abs(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let [value] = args.positional.as_slice() else { return Ok(None) };
    Ok(Some(match vm.operand(value) {
        Value::Int(term, _) => {
            let negative = vm.simplify(&Pred::less(&term, &Int::ZERO));
            vm.computed(Int::ite(&negative, &-&term, &term))
        }
        Value::Float(number) => Value::Float(number.abs()),
        Value::Ratio(_) => vm.unknown_of(Kind::Float),
        Value::Unknown(opaque) => {
            let size = vm.applied(&opaque, "abs", opaque.kind);
            vm.note_absolute(value, &size);
            size
        }
        other => vm.call_attribute(&other, name!("__abs__"), Args::default())?,
    }))
}

/// `int`, `round`, `math.floor` and `math.ceil`.
pub(super) fn rounded(vm: &mut Machine<'_>, value: &Value, rounding: Rounding) -> Outcome {
    let value = vm.operand(value);
    Ok(Some(match (&value, Number::of(&value)) {
        (Value::Int(..), _) => value,
        (_, Some(number)) => vm.round_number(&number, rounding),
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
                && let (a, b) = (vm.operand(a), vm.operand(b))
                && Number::of(&a).is_some()
                && Number::of(&b).is_some()
                && let Some(number) = Number::of(&vm.binary(*op, &a, &b)?)
            {
                return Ok(Some(vm.round_number(&number, rounding)));
            }
            Value::int(vm.number_view(opaque, View::Applied(function), Floor::None))
        }
        (Value::Array(_) | Value::Object(_), _) => match vm.special(&value, name!("__int__"))? {
            Some(method) => vm.call(&method, Args::default())?,
            None => vm.unknown_of(Kind::Int),
        },
        _ => return Ok(None),
    }))
}
