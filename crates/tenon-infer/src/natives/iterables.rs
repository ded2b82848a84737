//! Built-in functions on iterables.

use tenon_db::hir::{BinaryOp, CompareOp};
use tenon_logic::{Int, Pred};

use super::{Native, Outcome, cased, raw};
use crate::eval::{Args, Eval, Evaluator};
use crate::value::{Many, Reason, Value, has_many, length};

pub(super) static FUNCTIONS: &[Native] = &[
    cased("iter", |ev, args| {
        let [iterable] = args.positional.as_slice() else { return Ok(None) };
        if matches!(iterable, Value::Iterator(_))
            || ev.special(iterable, name!("__next__"))?.is_some()
        {
            return Ok(Some(iterable.clone()));
        }
        let items = ev.items_of(iterable)?;
        Ok(Some(ev.new_iterator(items)))
    }),
    cased("next", next),
    raw("zip", zip),
    raw("enumerate", enumerate),
    cased("reversed", |ev, args| {
        let [sequence] = args.positional.as_slice() else { return Ok(None) };
        let items = ev.items_of(sequence)?;
        let items = ev.reversed(&items);
        Ok(Some(ev.new_iterator(items)))
    }),
    cased("sorted", |ev, args| {
        let [iterable] = args.positional.as_slice() else { return Ok(None) };
        let items = ev.items_of(iterable)?;
        let items = sorted(ev, &items, args)?;
        Ok(Some(ev.new_list(items)))
    }),
    raw("sum", sum),
    raw("any", |ev, args| quantify(ev, args, false)),
    raw("all", |ev, args| quantify(ev, args, true)),
];

fn next(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let addr = match args.positional.first() {
        Some(Value::Iterator(addr)) => *addr,
        Some(other) => {
            return ev.call_attribute(other, name!("__next__"), Args::default()).map(Some);
        }
        None => return Ok(None),
    };
    let items = ev.stored(addr);
    let items = ev.settled(&items);
    let (first, rest) = ev.split_first(&items);
    ev.store(addr, rest);
    let value = match (args.positional.get(1), first) {
        (Some(default), first) => ev.fill(first, default.clone()),
        (None, Value::Absent) => return ev.refuse("StopIteration").map(Some),
        (None, first) => first.present().1,
    };
    Ok(Some(ev.resolve(value)))
}

/// A sequence of `len` items, written out if that is a small number.
fn tabulate<'db>(
    ev: &mut Evaluator<'db>,
    len: &Int,
    item: &mut dyn FnMut(&mut Evaluator<'db>, &Int) -> Eval,
) -> Eval<Vec<Value>> {
    match ev.constant(len).filter(|len| *len <= 256) {
        Some(len) => (0..len).map(|at| item(ev, &at.into())).collect(),
        None => ev.repeated(len, item),
    }
}

fn zip(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let Some(iterables) = ev.concrete(&args.positional) else { return Ok(None) };
    let columns =
        iterables.iter().map(|iterable| ev.items_of(iterable)).collect::<Eval<Vec<_>>>()?;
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
            .reduce(|a, b| ev.state.facts.simplify(&a.min(&b)));
        tabulate(ev, &len.unwrap_or_default(), &mut |ev, at| {
            Ok(Value::tuple(columns.iter().map(|column| ev.item_at(column, at)).collect()))
        })?
    } else {
        let len = columns.iter().map(|column| column.len()).min().unwrap_or(0);
        (0..len)
            .map(|at| Value::tuple(columns.iter().map(|column| column[at].clone()).collect()))
            .collect()
    };
    Ok(Some(ev.new_iterator(rows)))
}

fn enumerate(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let Some(iterable) = args.get(0, "iterable").filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let Some(start) = args.get(1, "start").map_or(Some(Int::ZERO), |start| ev.int_of(start, false))
    else {
        return Ok(None);
    };
    let items = ev.items_of(iterable)?;
    let pairs = numbered(ev, &items, start)?;
    Ok(Some(ev.new_iterator(pairs)))
}

fn numbered(ev: &mut Evaluator<'_>, items: &[Value], mut next: Int) -> Eval<Vec<Value>> {
    let mut pairs = Vec::with_capacity(items.len());
    for item in items {
        let single = std::slice::from_ref(item);
        match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner) => pairs.push(Value::many(Many::When(
                    guard.clone(),
                    numbered(ev, inner, next.clone())?,
                ))),
                _ => pairs.extend(ev.repeated(&many.len(), &mut |ev, at| {
                    Ok(Value::tuple(vec![Value::int(&next + at), ev.item_at(single, at)]))
                })?),
            },
            _ => pairs.push(Value::tuple(vec![Value::int(next.clone()), item.clone()])),
        }
        next = ev.bounded(&next + &length(single));
    }
    Ok(pairs)
}

pub(super) fn sorted(ev: &mut Evaluator<'_>, items: &[Value], args: &Args) -> Eval<Vec<Value>> {
    let unordered = |ev: &mut Evaluator<'_>| Ok(vec![ev.shuffled(items, length(items))]);
    let reverse = args.keyword("reverse").map_or(Ok(Pred::FALSE), |reverse| ev.truth(reverse))?;
    let (Some(items), Some(reverse)) = (ev.concrete(items), reverse.as_constant()) else {
        return unordered(ev);
    };
    let mut sorted: Vec<(Value, Value)> = Vec::new();
    for item in items {
        let key = args
            .keyword("key")
            .filter(|key| !key.is_none())
            .map_or(Ok(item.clone()), |key| ev.call(key, Args::of([item.clone()])))?;
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            ev.spend(2)?;
            let middle = usize::midpoint(low, high);
            let before = ev.compare(
                if reverse { CompareOp::Gt } else { CompareOp::Lt },
                &key,
                &sorted[middle].0,
            )?;
            let before = ev.truth(&before)?;
            match ev.simplify(&before).as_constant() {
                Some(true) => high = middle,
                Some(false) => low = middle + 1,
                None => return unordered(ev),
            }
        }
        sorted.insert(low, (key, item));
    }
    Ok(sorted.into_iter().map(|(_, item)| item).collect())
}

fn sum(ev: &mut Evaluator<'_>, args: &Args) -> Outcome {
    let Some(iterable) = args.positional.first().filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let items = ev.items_of(iterable)?;
    let start = args.get(1, "start").cloned().unwrap_or(Value::int(0));
    // In a list, so that a loop of unknown length sees it change.
    let Value::List(total) = ev.new_list(vec![start]) else { return Ok(None) };
    let read = |ev: &mut Evaluator<'_>| {
        let items = ev.stored(total);
        ev.item_at(&items, &Int::ZERO)
    };
    ev.for_each(&items, &mut |ev, item| {
        let before = read(ev);
        let after = ev.binary(BinaryOp::Add, &before, &item)?;
        ev.store(total, vec![after]);
        Ok(())
    })?;
    Ok(Some(read(ev)))
}

fn quantify(ev: &mut Evaluator<'_>, args: &Args, all: bool) -> Outcome {
    let Some(iterable) = args.positional.first().filter(|iterable| !iterable.is_many()) else {
        return Ok(None);
    };
    let items = ev.items_of(iterable)?;
    // `all` holds where no item is false.
    let found = exists(ev, &items, !all)?;
    Ok(Some(Value::Bool(if all { !&found } else { found })))
}

/// The condition under which some item has this truth.
fn exists(ev: &mut Evaluator<'_>, items: &[Value], truth: bool) -> Eval<Pred> {
    let mut found = Pred::FALSE;
    for item in items {
        let here = match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner) => guard.and(&exists(ev, inner, truth)?),
                Many::Repeat(repeat) => match exists(ev, &repeat.group, truth)? {
                    Pred::Const(always) => {
                        Pred::Const(always).and(&Pred::at_least(&repeat.times, &Int::ONE))
                    }
                    _ => ev.fresh_flag(Reason::Data),
                },
                Many::Run { len, .. } => Pred::Const(truth).and(&Pred::at_least(len, &Int::ONE)),
            },
            _ if truth => ev.truth(item)?,
            _ => !&ev.truth(item)?,
        };
        found = found.or(&ev.simplify(&here));
        if found.weight() > 48 {
            found = ev.fresh_flag(Reason::Branches);
        }
    }
    Ok(found)
}
