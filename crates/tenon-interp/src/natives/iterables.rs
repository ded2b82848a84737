//! Built-in functions on iterables.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::Label;
use tenon_domain::value::{Many, Reason, Source, Value, has_many, length};
use tenon_hir::{BinaryOp, CompareOp, Expr, ExprId};
use tenon_logic::{Floor, Int, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::{Args, Input, Until};
use crate::{Eval, Machine, Raised};

pub(super) static FUNCTIONS: &[Native] = &[
    cased("iter", |vm, args| {
        let [iterable] = args.positional.as_slice() else { return Ok(None) };
        vm.iterator_of(iterable).map(Some)
    }),
    cased("next", next),
    raw("zip", zip),
    raw("enumerate", enumerate),
    cased("reversed", |vm, args| {
        let [sequence] = args.positional.as_slice() else { return Ok(None) };
        let items = vm.items_of(sequence)?;
        let items = vm.reversed(&items);
        Ok(Some(vm.new_iterator(items)))
    }),
    cased("sorted", |vm, args| {
        let [iterable] = args.positional.as_slice() else { return Ok(None) };
        let items = vm.items_of(iterable)?;
        let items = sorted(vm, &items, args)?;
        Ok(Some(vm.new_list(items)))
    }),
    raw("sum", sum),
    raw("_step", |vm, args| {
        let [generator, sent, thrown] = args.positional.as_slice() else { return Ok(None) };
        let Some(generator) = vm.as_generator(generator) else { return Ok(None) };
        let input = if thrown.is_none() {
            Input::Send(sent.clone())
        } else {
            Input::Throw(Rc::new(Raised {
                exception: thrown.clone(),
                failure: None,
                deliberate: true,
            }))
        };
        let (present, item) = vm.step(generator, input)?.present();
        let item = if matches!(item, Value::Absent) { Value::None } else { item };
        Ok(Some(Value::tuple(vec![Value::Bool(present), item])))
    }),
    raw("_catches", |vm, args| {
        let generator = args.positional.first().and_then(|generator| vm.as_generator(generator));
        Ok(Some(Value::bool(generator.is_some_and(|generator| vm.generator_catches(generator)))))
    }),
    raw("_is_generator", |vm, args| {
        Ok(args.positional.first().map(|value| Value::bool(vm.as_generator(value).is_some())))
    }),
    raw("any", |vm, args| quantify(vm, args, false)),
    raw("all", |vm, args| quantify(vm, args, true)),
];

fn next(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let first = match args.positional.as_slice() {
        [iterator @ Value::Iterator(_)] | [iterator, _] => vm.pull(iterator)?,
        [other] => return vm.call_attribute(other, name!("__next__"), Args::default()).map(Some),
        _ => return Ok(None),
    };
    let value = match (args.positional.get(1), first) {
        (Some(default), first) => vm.fill(first, default.clone()),
        (None, Value::Absent) => return vm.refuse("StopIteration").map(Some),
        (None, first) => {
            let (present, first) = first.present();
            if !vm.proves(&present) {
                vm.may_raise();
            }
            first
        }
    };
    Ok(Some(vm.resolve(value)))
}

/// A sequence of `len` items, written out if that is a small number.
fn tabulate<'db>(
    vm: &mut Machine<'db>,
    len: &Int,
    item: &mut dyn FnMut(&mut Machine<'db>, &Int) -> Eval,
) -> Eval<Vec<Value>> {
    match vm.constant(len).filter(|len| *len <= 256) {
        Some(len) => (0..len).map(|at| item(vm, &at.into())).collect(),
        None => vm.repeated(len, item),
    }
}

fn columns_of(vm: &mut Machine<'_>, rows: &[Value]) -> Outcome {
    let count = length(rows);
    let at = vm.symbols.fresh(Floor::Zero, Label::None, Source::Varying(vm.user_place()));
    // A row that is `None` would fail.
    let row_at = |vm: &mut Machine<'_>, at: &Int| {
        let row = vm.item_at(rows, at);
        let row =
            vm.map_cases(&row, &mut |_, case| (!case.is_none()).then(|| case.unwrapped().clone()));
        if let Some(Value::Tuple(row)) = row { Some(row) } else { None }
    };
    let Some(fields) = row_at(vm, &at.into()) else { return Ok(None) };
    if has_many(&fields) || !(vm.proves(&Pred::at_least(&count, &Int::ONE)) || vm.presume()) {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for field in 0..fields.len() {
        columns.push(Value::tuple(tabulate(vm, &count, &mut |vm, at| match row_at(vm, at) {
            Some(row) if row.len() == fields.len() => Ok(row[field].clone()),
            _ => vm.unsupported(),
        })?));
    }
    Ok(Some(vm.new_iterator(columns)))
}

fn zip(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(iterables) = vm.concrete(&args.positional) else {
        return columns_of(vm, &args.positional);
    };
    if iterables.iter().any(|iterable| vm.as_generator(iterable).is_some()) {
        return lazily(vm, "_zip", Args::of(iterables));
    }
    let columns =
        iterables.iter().map(|iterable| vm.ordered_items(iterable)).collect::<Eval<Vec<_>>>()?;
    // The same iterator twice, as in `zip(*[iter(xs)] * 2)`, deals its items out in turn.
    if iterables
        .iter()
        .enumerate()
        .any(|(at, a)| matches!(a, Value::Iterator(_)) && iterables[..at].iter().any(|b| a.same(b)))
    {
        return Ok(None);
    }
    let rows = if columns.iter().any(|column| has_many(column)) {
        let len = columns
            .iter()
            .map(|column| length(column))
            .reduce(|a, b| vm.state.facts.simplify(&a.min(&b)));
        tabulate(vm, &len.unwrap_or_default(), &mut |vm, at| {
            Ok(Value::tuple(columns.iter().map(|column| vm.item_at(column, at)).collect()))
        })?
    } else {
        let len = columns.iter().map(|column| column.len()).min().unwrap_or(0);
        (0..len)
            .map(|at| Value::tuple(columns.iter().map(|column| column[at].clone()).collect()))
            .collect()
    };
    // An iterator keeps what was not drawn. Those before the shortest lose one item more.
    let count = vm.state.facts.simplify(&length(&rows));
    let mut has_ended = Pred::FALSE;
    for (iterable, column) in iterables.iter().zip(&columns) {
        let len = length(column);
        if let Value::Iterator(addr) = iterable
            && len != count
        {
            let drawn = vm.clamp(
                &(&count + &Int::ite(&vm.simplify(&has_ended), &Int::ZERO, &Int::ONE)),
                &len,
            );
            let rest = vm.slice_between(column, &drawn, &len);
            vm.store(*addr, rest);
        }
        has_ended = has_ended.or(&Pred::equal(&len, &count));
    }
    Ok(Some(vm.new_iterator(rows)))
}

fn enumerate(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(iterable) = args.get(0, "iterable").filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let Some(start) = args.get(1, "start").map_or(Some(Int::ZERO), |start| vm.int_of(start, false))
    else {
        return Ok(None);
    };
    let is_kept = |(expr, value): &(ExprId, Value)| {
        value.same(iterable)
            && matches!(vm.top().code.body[*expr], Expr::Name(_) | Expr::Attribute(..))
    };
    if vm.as_generator(iterable).is_some()
        || (matches!(iterable, Value::Iterator(_)) && vm.top().operands.iter().any(is_kept))
    {
        return lazily(vm, "_enumerate", Args::of([iterable.clone(), Value::int(start)]));
    }
    let items = vm.ordered_items(iterable)?;
    let pairs = numbered(vm, &items, start)?;
    Ok(Some(vm.new_iterator(pairs)))
}

fn numbered(vm: &mut Machine<'_>, items: &[Value], mut next: Int) -> Eval<Vec<Value>> {
    let mut pairs = Vec::with_capacity(items.len());
    for item in items {
        let single = std::slice::from_ref(item);
        match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner, _) => pairs.push(Value::many(Many::when(
                    guard.clone(),
                    numbered(vm, inner, next.clone())?,
                ))),
                _ => pairs.extend(vm.repeated(&many.len(), &mut |vm, at| {
                    Ok(Value::tuple(vec![Value::int(&next + at), vm.item_at(single, at)]))
                })?),
            },
            _ => pairs.push(Value::tuple(vec![Value::int(next.clone()), item.clone()])),
        }
        next = vm.bounded(&next + &length(single));
    }
    Ok(pairs)
}

pub(super) fn sorted(vm: &mut Machine<'_>, items: &[Value], args: &Args) -> Eval<Vec<Value>> {
    let unordered = |vm: &mut Machine<'_>| Ok(vec![vm.shuffled(items, length(items))]);
    let reverse = args.keyword("reverse").map_or(Ok(Pred::FALSE), |reverse| vm.truth(reverse))?;
    let (Some(items), Some(reverse)) = (vm.concrete(items), reverse.as_constant()) else {
        vm.try_key(items, args)?;
        return unordered(vm);
    };
    let mut sorted: Vec<(Value, Value)> = Vec::new();
    for item in items {
        let key = args
            .keyword("key")
            .filter(|key| !key.is_none())
            .map_or(Ok(item.clone()), |key| vm.call(key, Args::of([item.clone()])))?;
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            vm.spend(cost::SIMPLIFY)?;
            let middle = usize::midpoint(low, high);
            let before = vm.compare(
                if reverse { CompareOp::Gt } else { CompareOp::Lt },
                &key,
                &sorted[middle].0,
            )?;
            let before = vm.truth(&before)?;
            match vm.simplify(&before).as_constant() {
                Some(true) => high = middle,
                Some(false) => low = middle + 1,
                None => return unordered(vm),
            }
        }
        sorted.insert(low, (key, item));
    }
    Ok(sorted.into_iter().map(|(_, item)| item).collect())
}

fn sum(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(iterable) = args.positional.first().filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let items = vm.items_of(iterable)?;
    let start = args.get(1, "start").cloned().unwrap_or(Value::int(0));
    // In a list, so that a loop of unknown length sees it change.
    let Value::List(total) = vm.new_list(vec![start]) else { return Ok(None) };
    let read = |vm: &mut Machine<'_>| {
        let items = vm.stored(total);
        vm.item_at(&items, &Int::ZERO)
    };
    vm.for_each(&items, &mut |vm, item| {
        let before = read(vm);
        let after = vm.binary(BinaryOp::Add, &before, &item)?;
        vm.store(total, vec![after]);
        Ok(())
    })?;
    Ok(Some(read(vm)))
}

fn quantify(vm: &mut Machine<'_>, args: &Args, all: bool) -> Outcome {
    let Some(iterable) = args.positional.first().filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let items = match vm.as_generator(iterable) {
        Some(generator) => vm.gathered(generator, Until::Truth(!all))?,
        None => vm.items_of(iterable)?,
    };
    // `all` holds where no item is false.
    let found = exists(vm, &items, !all)?;
    Ok(Some(Value::Bool(if all { !&found } else { found })))
}

/// The condition under which some item has this truth.
fn exists(vm: &mut Machine<'_>, items: &[Value], truth: bool) -> Eval<Pred> {
    let mut found = Pred::FALSE;
    for item in items {
        let here = match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner, _) => guard.and(&exists(vm, inner, truth)?),
                Many::Repeat(repeat) if vm.follows_items() => {
                    !&vm.for_all(&repeat.times, &mut |vm, at| {
                        let group = vm.instantiate(repeat, Some(at));
                        Ok(!&exists(vm, &group, truth)?)
                    })?
                }
                Many::Repeat(repeat) => match exists(vm, &repeat.group, truth)? {
                    Pred::Const(always) => {
                        Pred::Const(always).and(&Pred::at_least(&repeat.times, &Int::ONE))
                    }
                    _ => vm.fresh_flag(Reason::Data),
                },
                Many::Run { len, .. } => Pred::Const(truth).and(&Pred::at_least(len, &Int::ONE)),
            },
            _ if truth => vm.truth(item)?,
            _ => !&vm.truth(item)?,
        };
        found = found.or(&vm.simplify(&here));
        if found.weight() > 48 {
            found = vm.fresh_flag(Reason::Branches);
        }
    }
    Ok(found)
}

/// Leaves a built-in to its version in the stub, which draws from a generator only when it is drawn
/// from.
fn lazily(vm: &mut Machine<'_>, name: &str, args: Args) -> Outcome {
    let function = vm.stub_member("builtins", name.into());
    vm.call(&function, args).map(Some)
}
