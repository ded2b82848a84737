//! The intrinsics that `stubs/tenon.py` declares and documents.

use std::rc::Rc;

use tenon_domain::value::{
    Array, Builtin, DType, DTypeKind, Kind, Library, Many, Reason, Repeat, Value, View, has_many,
    is_shape, length,
};
use tenon_logic::{Floor, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::{Args, Number};
use crate::{Eval, Machine, Message, Mistake, Reach, Violation};

pub(super) static FUNCTIONS: &[Native] = &[
    raw("new_array", |vm, args| {
        let Some(library) = library(vm, args) else { return Ok(None) };
        make(vm, library, args.get(1, "shape"), dtype(args.get(2, "dtype")))
    }),
    raw("_of_library", |_, args| {
        let [function, package] = args.positional.as_slice() else { return Ok(None) };
        let function =
            function.as_str().and_then(|name| super::supplied(name!("tenon"), name.into()));
        Ok(function.map(|function| Value::bound(function, package.clone())))
    }),
    raw("presumed", |vm, _| Ok(Some(Value::Bool(Pred::Const(vm.presume()))))),
    raw("itself", |vm, args| {
        if let Some(Value::Array(array)) = args.positional.first() {
            vm.aliases.given_back = Some(array.id);
        }
        Ok(args.positional.first().cloned())
    }),
    raw("may_be", |vm, args| {
        let [original, result] = args.positional.as_slice() else { return Ok(None) };
        let (Value::Array(original), Value::Array(array)) = (original, result) else {
            return Ok(Some(result.clone()));
        };
        let id = vm.symbols.tick();
        vm.aliases.may_be_same(original.id, id);
        Ok(Some(Value::Array(Rc::new(Array { id, ..(**array).clone() }))))
    }),
    raw("like", |vm, args| {
        let (library, own) = match args.get(0, "model") {
            Some(Value::Array(model)) => (model.library, model.dtype),
            _ => match vm.likeliest_library() {
                Some(library) => (library, None),
                None => return Ok(None),
            },
        };
        make(
            vm,
            library,
            args.get(1, "shape"),
            args.get(2, "dtype")
                .filter(|given| !given.is_none())
                .map_or(own, |given| dtype(Some(given))),
        )
    }),
    raw("fresh", |vm, args| {
        let least =
            args.get(1, "at_least").and_then(|least| vm.int_of(least, false)).unwrap_or_default();
        let size = vm.fresh_int(
            if least.as_constant() == Some(1) { Floor::One } else { Floor::Zero },
            Reason::Data,
        );
        vm.assume(&Pred::at_least(&size, &least));
        Ok(Some(Value::int(size)))
    }),
    raw("fresh_shape", |vm, args| {
        let run = match args.get(0, "rank").and_then(|rank| vm.int_of(rank, false)) {
            Some(rank) => vm.run_of_length(&rank),
            None => vm.fresh_run(Reason::Data),
        };
        Ok(Some(Value::tuple(vm.settled(&[run]))))
    }),
    raw("unknown", |vm, args| {
        vm.may_raise();
        Ok(Some(vm.lost(match args.get(0, "reason") {
            Some(Value::Str(reason)) if !reason.is_empty() => Reason::Stated(reason.clone()),
            _ => Reason::NoRule,
        })))
    }),
    raw("unknown_of", |vm, args| {
        let Some(Value::Class(class)) = args.get(0, "kind") else { return Ok(None) };
        Ok(Some(match class.builtin() {
            Some(Builtin::Bool) => Value::Bool(vm.fresh_flag(Reason::Data)),
            Some(Builtin::Int) => vm.unknown_of(Kind::Int),
            Some(Builtin::Float) => vm.unknown_of(Kind::Float),
            Some(Builtin::Complex) => vm.unknown_of(Kind::Complex),
            Some(Builtin::Str) => vm.unknown_of(Kind::Str),
            _ => vm.lost(Reason::Data),
        }))
    }),
    raw("repeated", |vm, args| {
        let (Some(count), Some(item)) =
            (args.get(0, "count").and_then(|count| vm.int_of(count, false)), args.get(1, "item"))
        else {
            return Ok(None);
        };
        let items = vm.repeated(&count, &mut |vm, position| {
            vm.call(item, Args::of([Value::int(position.clone())]))
        })?;
        Ok(Some(vm.new_list(items)))
    }),
    cased("update", |vm, args| {
        let [target, value] = args.positional.as_slice() else { return Ok(None) };
        vm.update_array(target, value);
        Ok(Some(Value::None))
    }),
    raw("forget", |vm, args| {
        vm.havoc(args.values(), Reach::Everything);
        Ok(Some(Value::None))
    }),
    raw("require", |vm, args| {
        let Some((condition, rest)) = args.positional.split_first() else { return Ok(None) };
        let goal = vm.truth(condition)?;
        require(vm, &goal, rest, args)
    }),
    raw("fail", |vm, args| require(vm, &Pred::FALSE, &args.positional, args)),
    raw("warn", |vm, args| {
        let [condition, Value::Str(template), arguments @ ..] = args.positional.as_slice() else {
            return Ok(None);
        };
        if vm.truth(condition).map(|condition| vm.proves(&condition))? {
            let mistake = args.keyword("code").and_then(|code| Mistake::named(code.as_str()?));
            let fixes = args.keyword("fixes");
            vm.client.warning(vm, mistake, Message { fixes, ..Message::new(template, arguments) });
        }
        Ok(Some(Value::None))
    }),
    raw("assume", |vm, args| {
        let Some(condition) = args.positional.first() else { return Ok(None) };
        let fact = vm.truth(condition)?;
        if !vm.refutes(&fact) {
            vm.assume(&fact);
        }
        Ok(Some(Value::None))
    }),
    raw("proved", |vm, args| {
        let Some(condition) = args.positional.first() else { return Ok(None) };
        Ok(Some(Value::bool(vm.truth(condition).map(|condition| vm.proves(&condition))?)))
    }),
    raw("is_constant", |vm, args| test(args, |value| is_constant(vm, value))),
    raw("is_constant_tuple", |vm, args| {
        test(
            args,
            |value| matches!(value, Value::Tuple(items) if items.iter().all(|it| is_constant(vm, it))),
        )
    }),
    raw("is_read_shape", |vm, args| {
        let is_it = |value: &Value| matches!((value, &vm.last_shape), (Value::Tuple(a), Some(b)) if Rc::ptr_eq(a, b));
        Ok(args.positional.first().map(|value| Value::bool(is_it(value))))
    }),
    raw("is_unknown", |vm, args| {
        let is_unknown = |leaf: &Value| matches!(leaf, Value::Unknown(opaque) if !matches!(opaque.kind, Kind::Float | Kind::Complex | Kind::Str | Kind::Bytes));
        Ok(args
            .positional
            .first()
            .map(|value| Value::bool(vm.refine(value.clone()).any_leaf(&is_unknown))))
    }),
    raw("are_ints", |_, args| {
        test(args, |value| matches!(value, Value::Tuple(items) if is_shape(items)))
    }),
    raw("as_array_of", as_array),
    raw("as_int", |vm, args| {
        Ok(args.positional.first().and_then(|value| vm.sizes(std::slice::from_ref(value)).pop()))
    }),
    raw("as_shape", |vm, args| {
        args.positional.first().map(|value| as_shape(vm, value, true)).transpose()
    }),
    raw("ntuple", |vm, args| {
        let [value, count] = args.positional.as_slice() else { return Ok(None) };
        let Some(count) = vm.known_int(count).filter(|count| (0..64).contains(count)) else {
            return Ok(Some(Value::tuple(vec![vm.fresh_run(Reason::Unsupported)])));
        };
        Ok(vm.map_cases(value, &mut |vm, case| ntuple(vm, case, count).ok().flatten()))
    }),
    raw("shape_of", |vm, args| {
        args.positional.first().map(|value| vm.shape_of(value, 0).map(Value::Tuple)).transpose()
    }),
    raw("prod", |vm, args| {
        let Some(shape) = args.positional.first() else { return Ok(None) };
        let sizes = sizes(vm, shape)?;
        Ok(Some(Value::int(vm.product(&sizes))))
    }),
    raw("find_size", |vm, args| {
        let [shape, wanted] = args.positional.as_slice() else { return Ok(None) };
        let sizes = sizes(vm, shape)?;
        Ok(vm.known_int(wanted).map(|wanted| vm.find_size(&sizes, wanted)))
    }),
    raw("is_mentioned", |vm, args| {
        let name = args.positional.first().and_then(Value::as_str);
        Ok(name
            .map(|name| Value::bool(tenon_db::mentions_name(vm.db, vm.policy.file, name.into()))))
    }),
    raw("broadcast", |vm, args| {
        let Some(shapes) = vm.concrete(&args.positional) else {
            return Ok(Some(Value::tuple(vec![vm.fresh_run(Reason::Unsupported)])));
        };
        let mut result = Vec::new();
        for shape in &shapes {
            let shape = sizes(vm, shape)?;
            result = if result.is_empty() { shape } else { vm.broadcast(&result, &shape)? };
        }
        Ok(Some(Value::tuple(result)))
    }),
    raw("name_axes", |vm, args| {
        if let Some((Value::Tuple(shape), names)) = args.positional.split_first() {
            vm.client.axes_named(vm, shape, names);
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
    raw("result_type", |vm, args| {
        Ok(library(vm, args)
            .map(|library| Value::DType(result_type(vm, &args.positional[1..], library))))
    }),
];

fn is_constant(vm: &mut Machine<'_>, value: &Value) -> bool {
    match value.unwrapped() {
        Value::None | Value::Str(_) | Value::Ellipsis => true,
        Value::DType(dtype) => dtype.is_some_and(DType::is_exact),
        other => Number::of(other).is_some_and(|number| vm.known_float(&number).is_some()),
    }
}

fn test(args: &Args, holds: impl FnOnce(&Value) -> bool) -> Outcome {
    Ok(args.positional.first().map(|value| Value::bool(holds(value))))
}

fn dtype(value: Option<&Value>) -> Option<DType> {
    if let Value::DType(dtype) = value? { *dtype } else { None }
}

fn sizes(vm: &mut Machine<'_>, shape: &Value) -> Eval<Vec<Value>> {
    match as_shape(vm, shape, false)? {
        Value::Tuple(sizes) => Ok(Rc::unwrap_or_clone(sizes)),
        _ => Ok(vec![vm.fresh_run(Reason::Branches)]),
    }
}

fn make(
    vm: &mut Machine<'_>,
    library: Library,
    shape: Option<&Value>,
    dtype: Option<DType>,
) -> Outcome {
    let Some(shape) = shape else { return Ok(None) };
    let sizes = sizes(vm, shape)?;
    let shape = vm.shape_for_array(&sizes);
    let properties = vm.inherited_properties(library, dtype.map(DType::kind))?;
    let mut array = vm.new_array(library, shape, dtype);
    if let Value::Array(array) = &mut array {
        Rc::make_mut(array).properties = properties;
    }
    Ok(Some(array))
}

/// The library that the first argument names.
fn library(vm: &mut Machine<'_>, args: &Args) -> Option<Library> {
    vm.library_named(args.positional.first()?)
}

fn require(vm: &mut Machine<'_>, goal: &Pred, message: &[Value], args: &Args) -> Outcome {
    let kind = match args.keyword("code").and_then(Value::as_str) {
        Some("invalid-argument") => Violation::InvalidArgument,
        Some("index-out-of-range") => Violation::IndexOutOfRange,
        code => code.and_then(Mistake::named).map_or(Violation::ShapeMismatch, Violation::Stated),
    };
    let template = message.first().and_then(Value::as_str).unwrap_or("cannot take these arguments");
    let message = Message::new(template, message.get(1..).unwrap_or_default());
    vm.require(goal, kind, Message { fixes: args.keyword("fixes"), ..message })?;
    Ok(Some(Value::None))
}

fn as_array(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let (Some(library), Some(value)) = (library(vm, args), args.get(1, "value")) else {
        return Ok(None);
    };
    Ok(vm.map_cases(value, &mut |vm, case| match vm.operand(case) {
        Value::Unknown(opaque)
            if !matches!(opaque.kind, Kind::Float | Kind::Complex | Kind::Str | Kind::Bytes) =>
        {
            Some(vm.take_as_array(&opaque, library))
        }
        Value::None if value.leaves() > 1 => None,
        other => Some(other),
    }))
}

/// `unwrap` lets a sequence that holds one sequence stand for it.
fn as_shape(vm: &mut Machine<'_>, value: &Value, unwrap: bool) -> Eval {
    let value = vm.operand(value);
    let items = match value.unwrapped() {
        Value::Tuple(items) if is_shape(items) => return Ok(Value::Tuple(items.clone())),
        Value::Choice(_) => {
            return Ok(vm
                .map_cases(&value, &mut |vm, case| {
                    (!case.is_none()).then(|| as_shape(vm, case, unwrap).ok())?
                })
                .unwrap_or(Value::None));
        }
        Value::Unknown(opaque)
            if !vm.is_number(opaque)
                && !matches!(
                    opaque.deferred,
                    Some((_, Value::Int(..), _) | (_, _, Value::Int(..)))
                ) =>
        {
            let sizes = vm.applied(opaque, "sizes", Kind::Any);
            let Value::Unknown(sizes) = &sizes else { return vm.unsupported() };
            return Ok(Value::Tuple(vm.shape_view(sizes)));
        }
        Value::Tuple(_) | Value::List(_) | Value::Range(_) | Value::Iterator(_) => {
            vm.items_of(&value)?
        }
        Value::Array(array) if vm.proves(&Pred::at_least(&length(&array.shape), &1.into())) => {
            vm.items_of(&value)?
        }
        Value::Array(array) if array.library.has_scalars && has_many(&array.shape) => {
            return Ok(Value::tuple(vec![vm.fresh_run(Reason::Data)]));
        }
        _ => Rc::new(vec![value.clone()]),
    };
    match items.as_slice() {
        [only] if unwrap && !only.is_many() && !only.same(&value) => as_shape(vm, only, false),
        _ => Ok(Value::tuple(vm.sizes(&items))),
    }
}

fn ntuple(vm: &mut Machine<'_>, value: &Value, count: i64) -> Outcome {
    let value = vm.operand(value);
    let items = match value.unwrapped() {
        Value::None => return Ok(None),
        Value::Unknown(opaque)
            if !vm.is_number(opaque) && count != 1 && opaque.deferred.is_none() =>
        {
            (0..count).map(|at| vm.part(opaque, View::Item(at.into()))).collect()
        }
        // Such a parameter may be a tuple after all, so this use of it teaches nothing.
        Value::Unknown(opaque) => vec![Value::int(vm.int_view(opaque))],
        Value::Tuple(_) | Value::List(_) | Value::Range(_) | Value::Iterator(_) => {
            let items = vm.items_of(&value)?;
            match has_many(&items) && vm.constant(&length(&items)).is_none() {
                true => (0..count).map(|_| vm.unknown_of(Kind::Int)).collect(),
                false => items.to_vec(),
            }
        }
        _ => vec![value.clone()],
    };
    let sizes = vm.sizes(&items);
    Ok(Some(Value::tuple(if sizes.len() == 1 {
        vm.multiplied(&sizes, &count.into())
    } else {
        sizes
    })))
}

/// How much say an operand has in promotion. One with less counts only if it is of a higher
/// category.
#[derive(Clone, Copy)]
enum Say {
    Full,
    /// An array with no axes, in a library that gives it less.
    Dimensionless,
    Number,
}

fn operand_types(
    vm: &mut Machine<'_>,
    value: &Value,
    library: Library,
    nested: u32,
    found: &mut Vec<(Say, DType)>,
) -> Option<()> {
    let number = |kind: DTypeKind| {
        Some((if nested > 0 { Say::Full } else { Say::Number }, DType::default_for(kind, library)?))
    };
    let value = &vm.through_array_method(value.clone()).ok()?;
    let single = match value.unwrapped() {
        Value::DType(dtype) => (Say::Full, (*dtype)?),
        Value::Array(array)
            if library.weak_without_axes
                && nested == 0
                && vm.proves(&Pred::zero(&length(&array.shape))) =>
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
            let items = vm.builtin_items(value).ok()?;
            return items
                .iter()
                .try_for_each(|item| operand_types(vm, item, library, nested + 1, found));
        }
        Value::Many(many) => match &**many {
            Many::Run { .. } => number(DTypeKind::Signed)?,
            Many::When(_, items, _) | Many::Repeat(Repeat { group: items, .. }) => {
                return items
                    .iter()
                    .try_for_each(|item| operand_types(vm, item, library, nested, found));
            }
        },
        _ => return None,
    };
    found.push(single);
    Some(())
}

fn result_type(vm: &mut Machine<'_>, operands: &[Value], library: Library) -> Option<DType> {
    let mut found = Vec::new();
    operands.iter().try_for_each(|operand| operand_types(vm, operand, library, 0, &mut found))?;
    let mut by_say: [Option<DType>; 3] = [None; 3];
    for (say, dtype) in found {
        let slot = &mut by_say[say as usize];
        *slot = Some(slot.map_or(Some(dtype), |known| known.promote(dtype, library))?);
    }
    let mut ranks = by_say.into_iter().flatten();
    let strongest = ranks.next().or(DType::default_for(DTypeKind::Float, library))?;
    ranks.try_fold(strongest, |strong, weak| strong.promote_weakly(weak, library))
}
