//! Built-in functions on iterables.

use tenon_domain::cost;
use tenon_domain::value::{Many, Reason, Value, has_many, length};
use tenon_hir::{BinaryOp, CompareOp};
use tenon_logic::{Int, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::Args;
use crate::{Eval, Machine};

pub(super) static FUNCTIONS: &[Native] = &[
    cased("iter", |vm, args| {
        let [iterable] = args.positional.as_slice() else { return Ok(None) };
        if matches!(iterable, Value::Iterator(_))
            || vm.special(iterable, name!("__next__"))?.is_some()
        {
            return Ok(Some(iterable.clone()));
        }
        let items = vm.items_of(iterable)?;
        Ok(Some(vm.new_iterator(items)))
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
    raw("any", |vm, args| quantify(vm, args, false)),
    raw("all", |vm, args| quantify(vm, args, true)),
];

fn next(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let addr = match args.positional.first() {
        Some(Value::Iterator(addr)) => *addr,
        Some(other) => {
            return vm.call_attribute(other, name!("__next__"), Args::default()).map(Some);
        }
        None => return Ok(None),
    };
    let items = vm.stored(addr);
    let items = vm.settled(&items);
    let (first, rest) = vm.split_first(&items);
    vm.store(addr, rest);
    let value = match (args.positional.get(1), first) {
        (Some(default), first) => vm.fill(first, default.clone()),
        (None, Value::Absent) => return vm.refuse("StopIteration").map(Some),
        (None, first) => first.present().1,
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

fn zip(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(iterables) = vm.concrete(&args.positional) else { return Ok(None) };
    let columns =
        iterables.iter().map(|iterable| vm.items_of(iterable)).collect::<Eval<Vec<_>>>()?;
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
    let items = vm.items_of(iterable)?;
    let pairs = numbered(vm, &items, start)?;
    Ok(Some(vm.new_iterator(pairs)))
}

fn numbered(vm: &mut Machine<'_>, items: &[Value], mut next: Int) -> Eval<Vec<Value>> {
    let mut pairs = Vec::with_capacity(items.len());
    for item in items {
        let single = std::slice::from_ref(item);
        match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner) => pairs.push(Value::many(Many::When(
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
    let items = vm.items_of(iterable)?;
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
                Many::When(guard, inner) => guard.and(&exists(vm, inner, truth)?),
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
