//! Calling the built-in types, and the methods of `object`, `property` and numbers.

use std::rc::Rc;

use tenon_logic::{Floor, Int, Pred};

use super::Outcome;
use super::builtins::rounded;
use crate::eval::{Args, Eval, Evaluator, Number, Rounding};
use crate::value::{Builtin, Descriptor, Kind, Reason, Value};

impl Evaluator<'_> {
    pub(crate) fn construct_builtin(&mut self, builtin: Builtin, args: Args) -> Eval {
        if builtin == Builtin::Dict {
            let dict = self.new_dict(Vec::new());
            return self
                .call_native_method(builtin.class(), name!("update"), args.with_first(dict.clone()))
                .map(|_| dict);
        }
        self.in_cases(args, &mut |ev, args| construct(ev, builtin, args))
    }
}

fn construct(ev: &mut Evaluator<'_>, builtin: Builtin, args: &Args) -> Outcome {
    Ok(Some(match (builtin, args.positional.as_slice()) {
        (Builtin::Tuple, []) => Value::tuple(Vec::new()),
        (Builtin::Tuple, [iterable]) => Value::Tuple(ev.items_of(iterable)?),
        (Builtin::List | Builtin::Set | Builtin::FrozenSet, [] | [_]) => {
            let items = args
                .positional
                .first()
                .map_or(Ok(Rc::default()), |iterable| ev.items_of(iterable))?;
            if builtin == Builtin::List { ev.new_list(items.to_vec()) } else { ev.new_set(&items) }
        }
        (Builtin::Bool, [value]) => Value::Bool(ev.truth(value)?),
        (Builtin::Bool, []) => Value::FALSE,
        (Builtin::Int, []) => Value::int(0),
        (Builtin::Int, [Value::Str(text)]) => match text.trim().parse::<i64>() {
            Ok(number) => ev.computed(number.into()),
            Err(_) => ev.unknown_of(Kind::Int),
        },
        (Builtin::Int, [value]) => return rounded(ev, value, Rounding::TowardZero),
        (Builtin::Int, _) => ev.unknown_of(Kind::Int),
        (Builtin::Float, []) => Value::Float(0.0),
        (Builtin::Float, [Value::Str(text)]) => {
            text.trim().parse().map_or_else(|_| ev.unknown_of(Kind::Float), Value::Float)
        }
        (Builtin::Float, [value]) => match (ev.operand(value), Number::of(value)) {
            (_, Some(number)) if let Some(known) = ev.known_float(&number) => Value::Float(known),
            (_, Some(number)) if let Some(fraction) = number.fraction() => {
                Value::Ratio(Rc::new(fraction))
            }
            (Value::Unknown(opaque), _) => ev.applied(&opaque, "float", Kind::Float),
            _ => ev.unknown_of(Kind::Float),
        },
        (Builtin::Complex, _) => ev.unknown_of(Kind::Complex),
        (Builtin::Bytes, _) => ev.unknown_of(Kind::Bytes),
        (Builtin::Str, []) => Value::str(""),
        (Builtin::Str, [value, ..]) => match (ev.text_of(value), value) {
            (Some(text), _) => ev.string(text),
            (_, Value::Unknown(opaque)) if opaque.kind == Kind::Str => value.clone(),
            // The digits of a number name no setting, which is what a known prefix tells.
            (_, Value::Int(..)) => ev.string_starting(""),
            _ => ev.unknown_of(Kind::Str),
        },
        (Builtin::Slice, [stop]) => Value::Slice(Rc::new([Value::None, stop.clone(), Value::None])),
        (Builtin::Slice, [start, stop, step @ ..]) => Value::Slice(Rc::new([
            start.clone(),
            stop.clone(),
            step.first().cloned().unwrap_or(Value::None),
        ])),
        (Builtin::Range, bounds) => {
            let term = |bound| {
                ev.int_of(bound, true).unwrap_or_else(|| ev.fresh_int(Floor::None, Reason::Data))
            };
            Value::Range(Rc::new(match bounds.iter().map(term).collect::<Vec<Int>>().as_slice() {
                [stop] => [Int::ZERO, stop.clone(), Int::ONE],
                [start, stop] => [start.clone(), stop.clone(), Int::ONE],
                [start, stop, step] if *step != Int::ZERO => {
                    [start.clone(), stop.clone(), step.clone()]
                }
                _ => return Ok(None),
            }))
        }
        (Builtin::Type, [value]) => {
            ev.class_of(value).map_or_else(|| ev.lost(Reason::NoRule), Value::Class)
        }
        (Builtin::Object, []) => ev.new_object(Builtin::Object.class(), Vec::new(), None),
        (Builtin::Property, _) => {
            let Some(get) = args.get(0, "fget").cloned() else { return Ok(None) };
            Value::Descriptor(Rc::new(Descriptor::Property {
                get,
                set: args.get(1, "fset").filter(|set| !set.is_none()).cloned(),
            }))
        }
        _ => return Ok(None),
    }))
}

pub(super) fn call(ev: &mut Evaluator<'_>, method: &str, args: &Args) -> Outcome {
    Ok(Some(match (method, args.positional.as_slice()) {
        ("__init__" | "__init_subclass__", _) => Value::None,
        ("__new__", [Value::Class(class), rest @ ..]) => {
            ev.allocate_instance(*class, &Args { positional: rest.to_vec(), ..args.clone() })?
        }
        ("__setattr__", [owner @ Value::Object(object), name, value]) => {
            match name.as_str() {
                Some(name) => ev.set_object_attribute(owner, object, name.into(), value.clone())?,
                None => ev.set_unnamed_attribute(object, name, value.clone()),
            }
            Value::None
        }
        ("__delattr__", [owner, Value::Str(name)]) => {
            ev.delete_attribute(owner, (&**name).into());
            Value::None
        }
        ("__getattribute__", [owner @ Value::Object(object), Value::Str(name)]) => {
            let (present, value) = ev.object_attribute(owner, object, (&**name).into())?.present();
            ev.cases(&present, &mut |ev, present| {
                if present { Ok(ev.resolve(value.clone())) } else { ev.raise("AttributeError") }
            })?
        }
        ("setter" | "getter" | "deleter", [old @ Value::Descriptor(descriptor), function]) => {
            match (&**descriptor, method) {
                (Descriptor::Property { get, .. }, "setter") => {
                    Value::Descriptor(Rc::new(Descriptor::Property {
                        get: get.clone(),
                        set: Some(function.clone()),
                    }))
                }
                (Descriptor::Property { set, .. }, "getter") => {
                    Value::Descriptor(Rc::new(Descriptor::Property {
                        get: function.clone(),
                        set: set.clone(),
                    }))
                }
                _ => old.clone(),
            }
        }
        ("bit_length", [value]) => ev.known_int(value).map_or_else(
            || ev.unknown_of(Kind::Int),
            |n| Value::int(i64::from(64 - n.unsigned_abs().leading_zeros())),
        ),
        ("is_integer", [Value::Float(number)]) => Value::bool(number.fract() == 0.0),
        ("is_integer", [Value::Ratio(ratio)]) => Value::Bool(Pred::zero(&ratio.0.modulo(&ratio.1))),
        _ => return Ok(None),
    }))
}
