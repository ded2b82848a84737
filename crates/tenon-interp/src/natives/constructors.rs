//! Calling the built-in types, and the methods of `object`, `property` and numbers.

use std::rc::Rc;

use tenon_domain::value::{Builtin, Descriptor, Kind, Reason, Value};
use tenon_logic::{Floor, Int, Pred};

use super::Outcome;
use super::builtins::rounded;
use crate::eval::{Args, Number, Rounding};
use crate::{Eval, Machine};

impl Machine<'_> {
    pub(crate) fn construct_builtin(&mut self, builtin: Builtin, args: Args) -> Eval {
        if builtin == Builtin::Dict {
            let dict = self.new_dict(Vec::new());
            return self
                .call_native_method(builtin.class(), name!("update"), args.with_first(dict.clone()))
                .map(|_| dict);
        }
        self.in_cases(args, &mut |vm, args| construct(vm, builtin, args))
    }
}

fn construct(vm: &mut Machine<'_>, builtin: Builtin, args: &Args) -> Outcome {
    if let (Builtin::Int | Builtin::Float, [Value::Unknown(_) | Value::Str(_) | Value::None, ..]) =
        (builtin, args.positional.as_slice())
        && !matches!(&args.positional[0], Value::Str(text) if text.trim().parse::<i64>().is_ok())
    {
        vm.may_raise();
    }
    Ok(Some(match (builtin, args.positional.as_slice()) {
        (Builtin::Tuple, []) => Value::tuple(Vec::new()),
        (Builtin::Tuple, [iterable]) => Value::Tuple(vm.ordered_items(iterable)?),
        (Builtin::List | Builtin::Set | Builtin::FrozenSet, [] | [_]) => {
            let items = args.positional.first().map_or(Ok(Rc::default()), |iterable| {
                if builtin == Builtin::List {
                    vm.ordered_items(iterable)
                } else {
                    vm.items_of(iterable)
                }
            })?;
            if builtin == Builtin::List { vm.new_list(items.to_vec()) } else { vm.new_set(&items) }
        }
        (Builtin::Bool, [value]) => Value::Bool(vm.truth(value)?),
        (Builtin::Bool, []) => Value::FALSE,
        (Builtin::Int, []) => Value::int(0),
        (Builtin::Int, [Value::Str(text)]) => match text.trim().parse::<i64>() {
            Ok(number) => vm.computed(number.into()),
            Err(_) => vm.unknown_of(Kind::Int),
        },
        (Builtin::Int, [value]) => return rounded(vm, value, Rounding::TowardZero),
        (Builtin::Int, _) => vm.unknown_of(Kind::Int),
        (Builtin::Float, []) => Value::Float(0.0),
        (Builtin::Float, [Value::Str(text)]) => {
            text.trim().parse().map_or_else(|_| vm.unknown_of(Kind::Float), Value::Float)
        }
        (Builtin::Float, [value]) => match (vm.operand(value), Number::of(value)) {
            (_, Some(number)) if let Some(known) = vm.known_float(&number) => Value::Float(known),
            (_, Some(number)) if let Some(fraction) = number.fraction() => {
                Value::Ratio(Rc::new(fraction))
            }
            (Value::Unknown(opaque), _) => vm.applied(&opaque, "float", Kind::Float),
            // An array of unknown size is not worth a check.
            (Value::Array(array), _)
                if array.shape.iter().any(|size| vm.known_int(size).is_none()) =>
            {
                vm.may_raise();
                vm.unknown_of(Kind::Float)
            }
            (value, _) if let Some(method) = vm.special(&value, name!("__float__"))? => {
                vm.call(&method, Args::default())?
            }
            _ => vm.unknown_of(Kind::Float),
        },
        (Builtin::Complex, _) => vm.unknown_of(Kind::Complex),
        (Builtin::Bytes, _) => vm.unknown_of(Kind::Bytes),
        (Builtin::Str, []) => Value::str(""),
        (Builtin::Str, [value @ Value::Object(object)])
            if let Value::Function(own) = vm.inherited(object.class, 0, name!("__str__"))
                && own.code.is_stub() =>
        {
            vm.call_function(&own, Args::of([value.clone()]))?
        }
        (Builtin::Str, [value, ..]) => match (vm.text_of(value), value) {
            (Some(text), _) => vm.string(text),
            (_, Value::Unknown(opaque)) if opaque.kind == Kind::Str => value.clone(),
            // The digits of a number name no setting, which is what a known prefix tells.
            (_, Value::Int(..)) => vm.string_starting(""),
            _ => vm.unknown_of(Kind::Str),
        },
        (Builtin::Slice, [stop]) => Value::Slice(Rc::new([Value::None, stop.clone(), Value::None])),
        (Builtin::Slice, [start, stop, step @ ..]) => Value::Slice(Rc::new([
            start.clone(),
            stop.clone(),
            step.first().cloned().unwrap_or(Value::None),
        ])),
        (Builtin::Range, bounds) => {
            let term = |bound| {
                vm.int_of(bound, true).unwrap_or_else(|| vm.fresh_int(Floor::None, Reason::Data))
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
            vm.class_of(value).map_or_else(|| vm.lost(Reason::NoRule), Value::Class)
        }
        (Builtin::Object, []) => vm.new_object(Builtin::Object.class(), Vec::new(), None),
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

pub(super) fn call(vm: &mut Machine<'_>, method: &str, args: &Args) -> Outcome {
    Ok(Some(match (method, args.positional.as_slice()) {
        ("__init__" | "__init_subclass__", _) => Value::None,
        ("__new__", [Value::Class(class), rest @ ..]) => {
            vm.allocate_instance(*class, &Args { positional: rest.to_vec(), ..args.clone() })?
        }
        ("__setattr__", [owner @ Value::Object(object), name, value]) => {
            match name.as_str() {
                Some(name) => vm.set_object_attribute(owner, object, name.into(), value.clone())?,
                None => vm.set_unnamed_attribute(object, name, value.clone()),
            }
            Value::None
        }
        ("__delattr__", [owner, Value::Str(name)]) => {
            vm.delete_attribute(owner, (&**name).into());
            Value::None
        }
        ("__getattribute__", [owner @ Value::Object(object), Value::Str(name)]) => {
            let (present, value) = vm.object_attribute(owner, object, (&**name).into())?.present();
            vm.cases(&present, &mut |vm, present| {
                if present { Ok(vm.resolve(value.clone())) } else { vm.raise("AttributeError") }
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
        ("bit_length", [value]) => vm.known_int(value).map_or_else(
            || vm.unknown_of(Kind::Int),
            |n| Value::int(i64::from(64 - n.unsigned_abs().leading_zeros())),
        ),
        ("is_integer", [Value::Float(number)]) => Value::bool(number.fract() == 0.0),
        ("is_integer", [Value::Ratio(ratio)]) => Value::Bool(Pred::zero(&ratio.0.modulo(&ratio.1))),
        _ => return Ok(None),
    }))
}
