//! The methods of lists, tuples, dicts and sets.

use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Builtin, Kind, Reason, Value, has_many, length};
use tenon_hir::BinaryOp;
use tenon_logic::{Floor, Int, Pred};

use super::Outcome;
use super::iterables::sorted;
use crate::Machine;
use crate::eval::Args;

pub(super) fn has_method(builtin: Builtin, name: &str) -> bool {
    let container = matches!(name, "__len__" | "__iter__" | "__contains__");
    let stores =
        matches!(name, "__init__" | "__getitem__" | "__setitem__" | "pop" | "clear" | "copy");
    match builtin {
        Builtin::Tuple => {
            container
                || matches!(
                    name,
                    "__getitem__" | "index" | "count" | "numel" | "_replace" | "_asdict"
                )
        }
        Builtin::List => {
            container
                || stores
                || matches!(
                    name,
                    "append"
                        | "extend"
                        | "insert"
                        | "remove"
                        | "reverse"
                        | "sort"
                        | "index"
                        | "count"
                )
        }
        Builtin::Dict => {
            container
                || stores
                || matches!(
                    name,
                    "__delitem__"
                        | "get"
                        | "keys"
                        | "values"
                        | "items"
                        | "update"
                        | "setdefault"
                        | "popitem"
                        | "fromkeys"
                )
        }
        Builtin::Set | Builtin::FrozenSet => {
            container
                || matches!(
                    name,
                    "add" | "update" | "discard" | "remove" | "pop" | "clear" | "copy"
                )
                || matches!(
                    name,
                    "union"
                        | "intersection"
                        | "difference"
                        | "issubset"
                        | "issuperset"
                        | "isdisjoint"
                )
        }
        _ => false,
    }
}

pub(super) fn call(vm: &mut Machine<'_>, builtin: Builtin, method: &str, args: &Args) -> Outcome {
    let Some((receiver, rest)) =
        args.positional.split_first().filter(|_| !has_many(&args.positional))
    else {
        return Ok(None);
    };
    Ok(Some(match (method, receiver.unwrapped(), rest) {
        ("fromkeys", keys, [] | [_]) if !matches!(keys, Value::Dict(_)) => {
            let (items, dict) = (vm.items_of(receiver)?, vm.new_dict(Vec::new()));
            vm.for_each(&items, &mut |vm, key| {
                vm.set_builtin_item(&dict, &key, rest.first().cloned().unwrap_or(Value::None))
            })?;
            dict
        }
        ("__len__", inner, []) => Value::int(vm.builtin_length(inner)?),
        ("__iter__", inner, []) => vm.builtin_items(inner).map(|items| vm.new_iterator(items))?,
        ("__contains__", inner, [item]) => Value::Bool(vm.builtin_contains(inner, item)?),
        ("__getitem__", _, [key]) => vm.builtin_item(receiver, key)?,
        ("__setitem__", inner, [key, value]) => {
            vm.set_builtin_item(inner, key, value.clone()).map(|()| Value::None)?
        }
        ("__delitem__", Value::Dict(addr), [key]) => {
            vm.dict_remove(*addr, key).map(|()| Value::None)?
        }
        (_, Value::Dict(addr), _) => return dict(vm, *addr, method, rest, args),
        (_, Value::Set(addr), _) => return set(vm, *addr, method, rest),
        ("index" | "count", inner, [item]) => return search(vm, inner, item, method == "count"),
        (_, Value::List(addr), _) if builtin == Builtin::List => {
            return list(vm, *addr, method, rest, args);
        }
        // A shape is a plain tuple here.
        ("numel", Value::Tuple(items), []) => {
            let sizes = vm.sizes(items);
            Value::int(vm.product(&sizes))
        }
        ("_asdict" | "_replace", _, []) if let Value::Object(object) = receiver => {
            let mut fields = vm.record(object.addr).cloned().unwrap_or_default();
            args.keywords.iter().for_each(|(name, value)| fields.set(*name, value.clone()));
            match method {
                "_asdict" => vm.new_dict(
                    fields
                        .fields
                        .into_iter()
                        .map(|(name, value)| (Value::str(&name), value))
                        .collect(),
                ),
                _ => {
                    vm.construct(object.class, Args { keywords: fields.fields, ..Args::default() })?
                }
            }
        }
        _ => return Ok(None),
    }))
}

fn search(vm: &mut Machine<'_>, sequence: &Value, item: &Value, count: bool) -> Outcome {
    let items = vm.builtin_items(sequence)?;
    let Some(items) = vm.concrete(&items) else {
        vm.may_raise();
        return Ok(Some(Value::int(vm.fresh_int(Floor::Zero, Reason::Data))));
    };
    let (mut total, mut first, mut is_sure) = (Int::ZERO, None, count);
    for (at, candidate) in items.iter().enumerate().rev() {
        let same = vm.equal(candidate, item)?;
        is_sure |= same.is_true();
        total = vm.bounded(&total + &Int::ite(&same, &Int::ONE, &Int::ZERO));
        if !same.is_false() {
            let here = Int::from(at as i64);
            first = Some(
                first.map_or(here.clone(), |later| vm.bounded(Int::ite(&same, &here, &later))),
            );
        }
    }
    if !is_sure && first.is_some() {
        vm.may_raise();
    }
    match if count { Some(total) } else { first } {
        Some(term) => Ok(Some(Value::int(term))),
        None => vm.refuse("ValueError").map(Some),
    }
}

fn list(vm: &mut Machine<'_>, addr: Addr, method: &str, rest: &[Value], args: &Args) -> Outcome {
    let own = Value::List(addr);
    match (method, rest) {
        ("append", [item]) => vm.append(addr, [item.clone()]),
        ("__init__", []) => {}
        ("extend" | "__init__", [iterable]) => {
            let more = vm.items_of(iterable)?;
            vm.spend(cost::copy(more.len()))?;
            let more = vm.abridged(more.to_vec());
            vm.append(addr, more);
        }
        ("clear", []) => vm.store(addr, Vec::new()),
        _ => {
            let items = vm.builtin_items(&own)?;
            let changed = match (method, rest) {
                ("copy", []) => return Ok(Some(vm.new_list(items.to_vec()))),
                ("reverse", []) => vm.reversed(&items),
                ("sort", []) => sorted(vm, &items, args)?,
                ("insert", [at, item]) => {
                    let before = vm.slice_items(&items, &[Value::None, at.clone(), Value::None])?;
                    [
                        before,
                        vec![item.clone()],
                        vm.slice_items(&items, &[at.clone(), Value::None, Value::None])?,
                    ]
                    .concat()
                }
                ("pop", [] | [_]) => {
                    return pop(vm, addr, &items, rest.first().unwrap_or(&Value::int(-1)));
                }
                ("remove", [item]) => {
                    let Some(at) = search(vm, &own, item, false)? else { return Ok(None) };
                    return Ok(pop(vm, addr, &items, &at)?.map(|_| Value::None));
                }
                _ => return Ok(None),
            };
            vm.store(addr, changed);
        }
    }
    Ok(Some(Value::None))
}

fn pop(vm: &mut Machine<'_>, addr: Addr, items: &[Value], index: &Value) -> Outcome {
    let Some(at) = vm.position(&Value::List(addr), items, index)? else { return Ok(None) };
    let item = vm.item_at(items, &at);
    let kept = [
        vm.slice_between(items, &Int::ZERO, &at),
        vm.slice_between(items, &(&at + 1), &length(items)),
    ];
    vm.store(addr, kept.concat());
    Ok(Some(vm.resolve(item)))
}

fn dict(vm: &mut Machine<'_>, addr: Addr, method: &str, rest: &[Value], args: &Args) -> Outcome {
    let view = |vm: &mut Machine<'_>, make: fn(&Value, &Value) -> Value| {
        let table = vm.table(addr);
        let items = vm.table_items(&table, make);
        // A view can be walked again and again, and the keys combine as a set does.
        if method == "keys" {
            let keys = vm.allocate(Cell::Items(items.into()));
            vm.ordered_sets.insert(keys);
            Value::Set(keys)
        } else {
            Value::tuple(items)
        }
    };
    Ok(Some(match (method, rest) {
        ("keys", []) => view(vm, |key, _| key.clone()),
        ("values", []) => view(vm, |_, value| value.clone()),
        ("items", []) => view(vm, |key, value| Value::tuple(vec![key.clone(), value.clone()])),
        ("copy", []) => {
            let table = vm.table(addr);
            vm.new_dict(table)
        }
        ("clear", []) => {
            vm.set_table(addr, Vec::new());
            Value::None
        }
        ("get" | "pop" | "setdefault", [key, default @ ..]) => {
            let found = vm.lookup(addr, key)?;
            let default = default.first().or(args.keyword("default")).cloned();
            let value = match (default, found.present()) {
                (None, (Pred::Const(false), _)) if method == "pop" => {
                    return vm.refuse("KeyError").map(Some);
                }
                (None, (_, value)) if method == "pop" => value,
                // An unknown stands for its default too.
                (_, (_, Value::Unknown(unknown)))
                    if unknown.kind == Kind::Any && unknown.name.is_none() =>
                {
                    Value::Unknown(unknown)
                }
                (default, _) => vm.fill(found, default.unwrap_or(Value::None)),
            };
            match method {
                "pop" => vm.dict_remove(addr, key)?,
                "setdefault" => vm.dict_insert(addr, key.clone(), value.clone()),
                _ => {}
            }
            vm.resolve(value)
        }
        ("update" | "__init__", [] | [_]) => {
            let mut entries =
                rest.first().map_or(Ok(Vec::new()), |source| vm.entries_of(source))?;
            entries.extend(
                args.more_keywords
                    .iter()
                    .map(|more| vm.items_like(more))
                    .map(|many| (many.clone(), many)),
            );
            entries.extend(
                args.keywords.iter().map(|(name, value)| (Value::str(name), value.clone())),
            );
            let mut table = vm.table(addr);
            vm.table_extend(&mut table, entries);
            vm.set_table(addr, table);
            Value::None
        }
        _ => return Ok(None),
    }))
}

fn set(vm: &mut Machine<'_>, addr: Addr, method: &str, rest: &[Value]) -> Outcome {
    let own = Value::Set(addr);
    let others: Vec<Value> = match method {
        "add" | "discard" | "remove" => vec![Value::tuple(rest.to_vec())],
        _ => rest
            .iter()
            .map(|other| vm.items_of(other).map(|items| vm.new_set(&items)))
            .collect::<Result<_, _>>()?,
    };
    let op = match (method, others.as_slice()) {
        ("add" | "update" | "union" | "copy", _) => BinaryOp::BitOr,
        ("discard" | "remove" | "difference", _) => BinaryOp::Sub,
        ("intersection" | "isdisjoint", _) => BinaryOp::BitAnd,
        ("issubset", [other]) => return Ok(Some(Value::Bool(vm.is_subset(&own, other)?))),
        ("issuperset", [other]) => return Ok(Some(Value::Bool(vm.is_subset(other, &own)?))),
        _ => return Ok(None),
    };
    if let ("remove", [item]) = (method, rest) {
        let is_there = vm.contains(&own, item)?;
        if vm.refutes(&is_there) {
            return vm.refuse("KeyError").map(Some);
        } else if !vm.proves(&is_there) {
            vm.may_raise();
        }
    }
    let mut result = vm.set_operation(BinaryOp::BitOr, &own, &Value::tuple(Vec::new()))?;
    for other in &others {
        result = vm.set_operation(op, &result, other)?;
    }
    Ok(Some(match method {
        "isdisjoint" => Value::Bool(!&vm.truth(&result)?),
        "add" | "update" | "discard" | "remove" => {
            let items = vm.builtin_items(&result)?;
            vm.store(addr, items.to_vec());
            Value::None
        }
        _ => result,
    }))
}
