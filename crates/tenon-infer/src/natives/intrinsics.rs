//! The intrinsics that `stubs/tenon.py` declares and documents.

use std::rc::Rc;

use tenon_logic::{Floor, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::{Args, Eval, Evaluator, Number};
use crate::report::{FindingKind, Library};
use crate::value::{
    Array, Builtin, DType, DTypeKind, Kind, Many, Reason, Repeat, Value, View, has_many, is_shape,
    length,
};
use crate::verdict::Message;

pub(super) static FUNCTIONS: &[Native] = &[
    raw("tensor", |ev, args| {
        make(ev, Library::Torch, args.get(0, "shape"), dtype(args.get(1, "dtype")))
    }),
    raw("array", |ev, args| {
        make(ev, Library::NumPy, args.get(0, "shape"), dtype(args.get(1, "dtype")))
    }),
    raw("like", |ev, args| {
        let (library, own) = match args.get(0, "model") {
            Some(Value::Array(model)) => (model.library, model.dtype),
            _ => (ev.usual_library().unwrap_or(Library::Torch), None),
        };
        make(
            ev,
            library,
            args.get(1, "shape"),
            args.get(2, "dtype")
                .filter(|given| !given.is_none())
                .map_or(own, |given| dtype(Some(given))),
        )
    }),
    raw("fresh", |ev, args| {
        let least =
            args.get(1, "at_least").and_then(|least| ev.int_of(least, false)).unwrap_or_default();
        let size = ev.fresh_int(
            if least.as_constant() == Some(1) { Floor::One } else { Floor::Zero },
            Reason::Data,
        );
        ev.assume(&Pred::at_least(&size, &least));
        Ok(Some(Value::int(size)))
    }),
    raw("fresh_shape", |ev, args| {
        let run = match args.get(0, "rank").and_then(|rank| ev.int_of(rank, false)) {
            Some(rank) => ev.run_of_length(&rank),
            None => ev.fresh_run(Reason::Data),
        };
        Ok(Some(Value::tuple(ev.settled(&[run]))))
    }),
    raw("unknown", |ev, args| {
        ev.hazards += 1;
        Ok(Some(ev.lost(match args.get(0, "reason") {
            Some(Value::Str(reason)) if !reason.is_empty() => Reason::Stated(reason.clone()),
            _ => Reason::NoRule,
        })))
    }),
    raw("unknown_of", |ev, args| {
        let Some(Value::Class(class)) = args.get(0, "kind") else { return Ok(None) };
        Ok(Some(match class.builtin() {
            Some(Builtin::Bool) => Value::Bool(ev.fresh_flag(Reason::Data)),
            Some(Builtin::Int) => ev.unknown_of(Kind::Int),
            Some(Builtin::Float) => ev.unknown_of(Kind::Float),
            Some(Builtin::Complex) => ev.unknown_of(Kind::Complex),
            Some(Builtin::Str) => ev.unknown_of(Kind::Str),
            _ => ev.lost(Reason::Data),
        }))
    }),
    raw("repeated", |ev, args| {
        let (Some(count), Some(item)) =
            (args.get(0, "count").and_then(|count| ev.int_of(count, false)), args.get(1, "item"))
        else {
            return Ok(None);
        };
        let items = ev.repeated(&count, &mut |ev, position| {
            ev.call(item, Args::of([Value::int(position.clone())]))
        })?;
        Ok(Some(ev.new_list(items)))
    }),
    cased("update", |ev, args| {
        let [target, value] = args.positional.as_slice() else { return Ok(None) };
        ev.update_array(target, value);
        Ok(Some(Value::None))
    }),
    raw("forget", |ev, args| {
        ev.forget(args.values(), true);
        Ok(Some(Value::None))
    }),
    raw("require", |ev, args| {
        let Some((condition, rest)) = args.positional.split_first() else { return Ok(None) };
        let goal = ev.truth(condition)?;
        require(ev, &goal, rest, args)
    }),
    raw("fail", |ev, args| require(ev, &Pred::FALSE, &args.positional, args)),
    raw("warn", |ev, args| {
        let [condition, Value::Str(template), arguments @ ..] = args.positional.as_slice() else {
            return Ok(None);
        };
        if ev.truth(condition).map(|condition| ev.proves(&condition))? {
            ev.warn(Message::new(template, arguments));
        }
        Ok(Some(Value::None))
    }),
    raw("assume", |ev, args| {
        let Some(condition) = args.positional.first() else { return Ok(None) };
        let fact = ev.truth(condition)?;
        if !ev.refutes(&fact) {
            ev.assume(&fact);
        }
        Ok(Some(Value::None))
    }),
    raw("proved", |ev, args| {
        let Some(condition) = args.positional.first() else { return Ok(None) };
        Ok(Some(Value::bool(ev.truth(condition).map(|condition| ev.proves(&condition))?)))
    }),
    raw("is_constant", |ev, args| {
        test(args, |value| match value.unwrapped() {
            Value::None | Value::Str(_) | Value::Ellipsis => true,
            Value::DType(dtype) => dtype.is_some_and(DType::is_exact),
            other => Number::of(other).is_some_and(|number| ev.known_float(&number).is_some()),
        })
    }),
    raw("is_unknown", |ev, args| {
        let is_unknown = |leaf: &Value| matches!(leaf, Value::Unknown(opaque) if !matches!(opaque.kind, Kind::Float | Kind::Complex | Kind::Str | Kind::Bytes));
        Ok(args
            .positional
            .first()
            .map(|value| Value::bool(ev.refine(value.clone()).any_leaf(&is_unknown))))
    }),
    raw("are_ints", |_, args| {
        test(args, |value| matches!(value, Value::Tuple(items) if is_shape(items)))
    }),
    raw("as_tensor", |ev, args| as_array(ev, args, Library::Torch)),
    raw("as_array", |ev, args| as_array(ev, args, Library::NumPy)),
    raw("as_int", |ev, args| {
        Ok(args.positional.first().and_then(|value| ev.sizes(std::slice::from_ref(value)).pop()))
    }),
    raw("as_shape", |ev, args| {
        args.positional.first().map(|value| as_shape(ev, value, true)).transpose()
    }),
    raw("ntuple", |ev, args| {
        let [value, count] = args.positional.as_slice() else { return Ok(None) };
        let Some(count) = ev.known_int(count).filter(|count| (0..64).contains(count)) else {
            return Ok(Some(Value::tuple(vec![ev.fresh_run(Reason::Unsupported)])));
        };
        Ok(ev.map_cases(value, &mut |ev, case| ntuple(ev, case, count).ok().flatten()))
    }),
    raw("shape_of", |ev, args| {
        args.positional.first().map(|value| ev.shape_of(value, 0).map(Value::Tuple)).transpose()
    }),
    raw("prod", |ev, args| {
        let Some(shape) = args.positional.first() else { return Ok(None) };
        let sizes = sizes(ev, shape)?;
        Ok(Some(Value::int(ev.product(&sizes))))
    }),
    raw("find_size", |ev, args| {
        let [shape, wanted] = args.positional.as_slice() else { return Ok(None) };
        let sizes = sizes(ev, shape)?;
        Ok(ev.known_int(wanted).map(|wanted| ev.find_size(&sizes, wanted)))
    }),
    raw("is_mentioned", |ev, args| {
        let name = args.positional.first().and_then(Value::as_str);
        Ok(name
            .map(|name| Value::bool(tenon_db::mentions_name(ev.db, ev.options.file, name.into()))))
    }),
    raw("broadcast", |ev, args| {
        let Some(shapes) = ev.concrete(&args.positional) else {
            return Ok(Some(Value::tuple(vec![ev.fresh_run(Reason::Unsupported)])));
        };
        let mut result = Vec::new();
        for shape in &shapes {
            let shape = sizes(ev, shape)?;
            result = if result.is_empty() { shape } else { ev.broadcast(&result, &shape)? };
        }
        Ok(Some(Value::tuple(result)))
    }),
    raw("name_axes", |ev, args| {
        if let Some((Value::Tuple(shape), names)) = args.positional.split_first() {
            ev.suggest_names(shape, names);
        }
        Ok(Some(Value::None))
    }),
    raw("mark", |_, args| {
        Ok(args.positional.first().map(|value| match value {
            Value::Array(array) => {
                Value::Array(Rc::new(Array { marked: true, ..(**array).clone() }))
            }
            other => other.clone(),
        }))
    }),
    raw("is_marked", |_, args| {
        test(args, |value| matches!(value, Value::Array(array) if array.marked))
    }),
    raw("dtype_named", |_, args| {
        Ok(Some(Value::DType(
            args.positional.first().and_then(|name| DType::named(name.as_str()?)),
        )))
    }),
    raw("dtype_name", |_, args| {
        Ok(Some(
            dtype(args.positional.first())
                .and_then(DType::exact_name)
                .map_or(Value::None, Value::str),
        ))
    }),
    raw("dtype_kind", |_, args| {
        Ok(Some(
            dtype(args.positional.first())
                .map_or(Value::None, |dtype| Value::str(dtype.kind().name())),
        ))
    }),
    raw("is_dtype", |_, args| test(args, |value| matches!(value, Value::DType(_)))),
    raw("torch_result_type", |ev, args| {
        Ok(Some(Value::DType(result_type(ev, &args.positional, Library::Torch))))
    }),
    raw("numpy_result_type", |ev, args| {
        Ok(Some(Value::DType(result_type(ev, &args.positional, Library::NumPy))))
    }),
];

fn test(args: &Args, holds: impl FnOnce(&Value) -> bool) -> Outcome {
    Ok(args.positional.first().map(|value| Value::bool(holds(value))))
}

fn dtype(value: Option<&Value>) -> Option<DType> {
    if let Value::DType(dtype) = value? { *dtype } else { None }
}

fn sizes(ev: &mut Evaluator<'_>, shape: &Value) -> Eval<Vec<Value>> {
    match as_shape(ev, shape, false)? {
        Value::Tuple(sizes) => Ok(Rc::unwrap_or_clone(sizes)),
        _ => Ok(vec![ev.fresh_run(Reason::Branches)]),
    }
}

fn make(
    ev: &mut Evaluator<'_>,
    library: Library,
    shape: Option<&Value>,
    dtype: Option<DType>,
) -> Outcome {
    let Some(shape) = shape else { return Ok(None) };
    let sizes = sizes(ev, shape)?;
    let shape = ev.shape_for_array(&sizes);
    Ok(Some(ev.new_array(library, shape, dtype)))
}

fn require(ev: &mut Evaluator<'_>, goal: &Pred, message: &[Value], args: &Args) -> Outcome {
    let kind = match args.keyword("code").and_then(Value::as_str) {
        Some("invalid-argument") => FindingKind::InvalidArgument,
        Some("index-out-of-range") => FindingKind::IndexOutOfRange,
        _ => FindingKind::ShapeMismatch,
    };
    let template = message.first().and_then(Value::as_str).unwrap_or("cannot take these arguments");
    ev.require(goal, kind, Message::new(template, message.get(1..).unwrap_or_default()))?;
    Ok(Some(Value::None))
}

fn as_array(ev: &mut Evaluator<'_>, args: &Args, library: Library) -> Outcome {
    let Some(value) = args.positional.first() else { return Ok(None) };
    Ok(ev.map_cases(value, &mut |ev, case| match ev.operand(case) {
        Value::Unknown(opaque)
            if !matches!(opaque.kind, Kind::Float | Kind::Complex | Kind::Str | Kind::Bytes) =>
        {
            Some(ev.take_as_array(&opaque, library))
        }
        Value::None if value.leaves() > 1 => None,
        other => Some(other),
    }))
}

/// `unwrap` lets a sequence that holds one sequence stand for it.
fn as_shape(ev: &mut Evaluator<'_>, value: &Value, unwrap: bool) -> Eval {
    let value = ev.operand(value);
    let items = match value.unwrapped() {
        Value::Tuple(items) if is_shape(items) => return Ok(Value::Tuple(items.clone())),
        Value::Choice(_) => {
            return Ok(ev
                .map_cases(&value, &mut |ev, case| {
                    (!case.is_none()).then(|| as_shape(ev, case, unwrap).ok())?
                })
                .unwrap_or(Value::None));
        }
        Value::Unknown(opaque)
            if !ev.is_number(opaque)
                && !matches!(
                    opaque.deferred,
                    Some((_, Value::Int(..), _) | (_, _, Value::Int(..)))
                ) =>
        {
            let sizes = ev.applied(opaque, "sizes", Kind::Any);
            let Value::Unknown(sizes) = &sizes else { return ev.unsupported() };
            return Ok(Value::Tuple(ev.shape_view(sizes)));
        }
        Value::Tuple(_) | Value::List(_) | Value::Range(_) | Value::Iterator(_) => {
            ev.items_of(&value)?
        }
        Value::Array(array) if ev.proves(&Pred::at_least(&length(&array.shape), &1.into())) => {
            ev.items_of(&value)?
        }
        Value::Array(array) if array.library == Library::NumPy && has_many(&array.shape) => {
            return Ok(Value::tuple(vec![ev.fresh_run(Reason::Data)]));
        }
        _ => Rc::new(vec![value.clone()]),
    };
    match items.as_slice() {
        [only] if unwrap && !only.is_many() && !only.same(&value) => as_shape(ev, only, false),
        _ => Ok(Value::tuple(ev.sizes(&items))),
    }
}

fn ntuple(ev: &mut Evaluator<'_>, value: &Value, count: i64) -> Outcome {
    let value = ev.operand(value);
    let items = match value.unwrapped() {
        Value::None => return Ok(None),
        Value::Unknown(opaque)
            if !ev.is_number(opaque) && count != 1 && opaque.deferred.is_none() =>
        {
            (0..count).map(|at| ev.part(opaque, View::Item(at.into()))).collect()
        }
        // Such a parameter may be a tuple after all, so this use of it teaches nothing.
        Value::Unknown(opaque) => vec![Value::int(ev.int_view(opaque))],
        Value::Tuple(_) | Value::List(_) | Value::Range(_) | Value::Iterator(_) => {
            let items = ev.items_of(&value)?;
            match has_many(&items) && ev.constant(&length(&items)).is_none() {
                true => (0..count).map(|_| ev.unknown_of(Kind::Int)).collect(),
                false => items.to_vec(),
            }
        }
        _ => vec![value.clone()],
    };
    let sizes = ev.sizes(&items);
    Ok(Some(Value::tuple(if sizes.len() == 1 {
        ev.multiplied(&sizes, &count.into())
    } else {
        sizes
    })))
}

/// How much say an operand has in promotion. One with less counts only if it is of a higher
/// category.
#[derive(Clone, Copy)]
enum Say {
    Full,
    /// A PyTorch tensor with no dimensions.
    Dimensionless,
    Number,
}

fn operand_types(
    ev: &mut Evaluator<'_>,
    value: &Value,
    library: Library,
    nested: u32,
    found: &mut Vec<(Say, DType)>,
) -> Option<()> {
    let number = |kind: DTypeKind| {
        Some((if nested > 0 { Say::Full } else { Say::Number }, DType::default_for(kind, library)?))
    };
    let single = match value.unwrapped() {
        Value::DType(dtype) => (Say::Full, (*dtype)?),
        Value::Array(array)
            if library == Library::Torch
                && nested == 0
                && ev.proves(&Pred::zero(&length(&array.shape))) =>
        {
            (Say::Dimensionless, array.dtype?)
        }
        Value::Array(array) => (Say::Full, array.dtype?),
        Value::Bool(_) => number(DTypeKind::Bool)?,
        Value::Int(..) | Value::Range(_) => number(DTypeKind::Signed)?,
        Value::Float(_) | Value::Ratio(_) => number(DTypeKind::Float)?,
        Value::Unknown(opaque) if opaque.kind == Kind::Float => number(DTypeKind::Float)?,
        Value::Unknown(opaque) if opaque.kind == Kind::Complex => number(DTypeKind::Complex)?,
        Value::Tuple(_) | Value::List(_) if nested < 32 && found.len() < 1 << 16 => {
            let items = ev.builtin_items(value).ok()?;
            return items
                .iter()
                .try_for_each(|item| operand_types(ev, item, library, nested + 1, found));
        }
        Value::Many(many) => match &**many {
            Many::Run { .. } => number(DTypeKind::Signed)?,
            Many::When(_, items) | Many::Repeat(Repeat { group: items, .. }) => {
                return items
                    .iter()
                    .try_for_each(|item| operand_types(ev, item, library, nested, found));
            }
        },
        _ => return None,
    };
    found.push(single);
    Some(())
}

fn result_type(ev: &mut Evaluator<'_>, operands: &[Value], library: Library) -> Option<DType> {
    let mut found = Vec::new();
    operands.iter().try_for_each(|operand| operand_types(ev, operand, library, 0, &mut found))?;
    let mut by_say: [Option<DType>; 3] = [None; 3];
    for (say, dtype) in found {
        let slot = &mut by_say[say as usize];
        *slot = Some(slot.map_or(Some(dtype), |known| known.promote(dtype, library))?);
    }
    let mut ranks = by_say.into_iter().flatten();
    let strongest = ranks.next().or(DType::default_for(DTypeKind::Float, library))?;
    ranks.try_fold(strongest, |strong, weak| strong.promote_weakly(weak, library))
}
