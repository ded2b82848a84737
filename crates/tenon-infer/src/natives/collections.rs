//! The methods of lists, tuples, dicts and sets.

use tenon_db::hir::BinaryOp;
use tenon_logic::{Floor, Int, Pred};

use super::Outcome;
use super::iterables::sorted;
use crate::eval::{Args, Evaluator};
use crate::state::{Addr, Cell};
use crate::value::{Builtin, Kind, Reason, Value, has_many, length};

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

pub(super) fn call(ev: &mut Evaluator<'_>, builtin: Builtin, method: &str, args: &Args) -> Outcome {
    let Some((receiver, rest)) =
        args.positional.split_first().filter(|_| !has_many(&args.positional))
    else {
        return Ok(None);
    };
    Ok(Some(match (method, receiver.unwrapped(), rest) {
        ("fromkeys", keys, [] | [_]) if !matches!(keys, Value::Dict(_)) => {
            let (items, dict) = (ev.items_of(receiver)?, ev.new_dict(Vec::new()));
            ev.for_each(&items, &mut |ev, key| {
                ev.set_builtin_item(&dict, &key, rest.first().cloned().unwrap_or(Value::None))
            })?;
            dict
        }
        ("__len__", inner, []) => Value::int(ev.builtin_length(inner)?),
        ("__iter__", inner, []) => ev.builtin_items(inner).map(|items| ev.new_iterator(items))?,
        ("__contains__", inner, [item]) => Value::Bool(ev.builtin_contains(inner, item)?),
        ("__getitem__", _, [key]) => ev.builtin_item(receiver, key)?,
        ("__setitem__", inner, [key, value]) => {
            ev.set_builtin_item(inner, key, value.clone()).map(|()| Value::None)?
        }
        ("__delitem__", Value::Dict(addr), [key]) => {
            ev.dict_remove(*addr, key).map(|()| Value::None)?
        }
        (_, Value::Dict(addr), _) => return dict(ev, *addr, method, rest, args),
        (_, Value::Set(addr), _) => return set(ev, *addr, method, rest),
        ("index" | "count", inner, [item]) => return search(ev, inner, item, method == "count"),
        (_, Value::List(addr), _) if builtin == Builtin::List => {
            return list(ev, *addr, method, rest, args);
        }
        // A shape is a plain tuple here.
        ("numel", Value::Tuple(items), []) => {
            let sizes = ev.sizes(items);
            Value::int(ev.product(&sizes))
        }
        ("_asdict" | "_replace", _, []) if let Value::Object(object) = receiver => {
            let mut fields = ev.record(object.addr).cloned().unwrap_or_default();
            args.keywords.iter().for_each(|(name, value)| fields.set(*name, value.clone()));
            match method {
                "_asdict" => ev.new_dict(
                    fields
                        .fields
                        .into_iter()
                        .map(|(name, value)| (Value::str(&name), value))
                        .collect(),
                ),
                _ => {
                    ev.construct(object.class, Args { keywords: fields.fields, ..Args::default() })?
                }
            }
        }
        _ => return Ok(None),
    }))
}

fn search(ev: &mut Evaluator<'_>, sequence: &Value, item: &Value, count: bool) -> Outcome {
    let items = ev.builtin_items(sequence)?;
    let Some(items) = ev.concrete(&items) else {
        return Ok(Some(Value::int(ev.fresh_int(Floor::Zero, Reason::Data))));
    };
    let (mut total, mut first) = (Int::ZERO, None);
    for (at, candidate) in items.iter().enumerate().rev() {
        let same = ev.equal(candidate, item)?;
        total = ev.bounded(&total + &Int::ite(&same, &Int::ONE, &Int::ZERO));
        if !same.is_false() {
            let here = Int::from(at as i64);
            first = Some(
                first.map_or(here.clone(), |later| ev.bounded(Int::ite(&same, &here, &later))),
            );
        }
    }
    match if count { Some(total) } else { first } {
        Some(term) => Ok(Some(Value::int(term))),
        None => ev.refuse("ValueError").map(Some),
    }
}

fn list(ev: &mut Evaluator<'_>, addr: Addr, method: &str, rest: &[Value], args: &Args) -> Outcome {
    let own = Value::List(addr);
    match (method, rest) {
        ("append", [item]) => ev.append(addr, [item.clone()]),
        ("__init__", []) => {}
        ("extend" | "__init__", [iterable]) => {
            let more = ev.items_of(iterable)?;
            ev.spend(more.len() as u64 / 8)?;
            let more = ev.abridged(more.to_vec());
            ev.append(addr, more);
        }
        ("clear", []) => ev.store(addr, Vec::new()),
        _ => {
            let items = ev.builtin_items(&own)?;
            let changed = match (method, rest) {
                ("copy", []) => return Ok(Some(ev.new_list(items.to_vec()))),
                ("reverse", []) => ev.reversed(&items),
                ("sort", []) => sorted(ev, &items, args)?,
                ("insert", [at, item]) => {
                    let before = ev.slice_items(&items, &[Value::None, at.clone(), Value::None])?;
                    [
                        before,
                        vec![item.clone()],
                        ev.slice_items(&items, &[at.clone(), Value::None, Value::None])?,
                    ]
                    .concat()
                }
                ("pop", [] | [_]) => {
                    return pop(ev, addr, &items, rest.first().unwrap_or(&Value::int(-1)));
                }
                ("remove", [item]) => {
                    let Some(at) = search(ev, &own, item, false)? else { return Ok(None) };
                    return Ok(pop(ev, addr, &items, &at)?.map(|_| Value::None));
                }
                _ => return Ok(None),
            };
            ev.store(addr, changed);
        }
    }
    Ok(Some(Value::None))
}

fn pop(ev: &mut Evaluator<'_>, addr: Addr, items: &[Value], index: &Value) -> Outcome {
    let Some(at) = ev.position(&Value::List(addr), items, index)? else { return Ok(None) };
    let item = ev.item_at(items, &at);
    let kept = [
        ev.slice_between(items, &Int::ZERO, &at),
        ev.slice_between(items, &(&at + 1), &length(items)),
    ];
    ev.store(addr, kept.concat());
    Ok(Some(ev.resolve(item)))
}

fn dict(ev: &mut Evaluator<'_>, addr: Addr, method: &str, rest: &[Value], args: &Args) -> Outcome {
    let view = |ev: &mut Evaluator<'_>, make: fn(&Value, &Value) -> Value| {
        let table = ev.table(addr);
        let items = ev.table_items(&table, make);
        // A view can be walked again and again, and the keys combine as a set does.
        if method == "keys" {
            Value::Set(ev.allocate(Cell::Items(items.into())))
        } else {
            Value::tuple(items)
        }
    };
    Ok(Some(match (method, rest) {
        ("keys", []) => view(ev, |key, _| key.clone()),
        ("values", []) => view(ev, |_, value| value.clone()),
        ("items", []) => view(ev, |key, value| Value::tuple(vec![key.clone(), value.clone()])),
        ("copy", []) => {
            let table = ev.table(addr);
            ev.new_dict(table)
        }
        ("clear", []) => {
            ev.set_table(addr, Vec::new());
            Value::None
        }
        ("get" | "pop" | "setdefault", [key, default @ ..]) => {
            let found = ev.lookup(addr, key)?;
            let default = default.first().or(args.keyword("default")).cloned();
            let value = match (default, found.present()) {
                (None, (Pred::Const(false), _)) if method == "pop" => {
                    return ev.refuse("KeyError").map(Some);
                }
                (None, (_, value)) if method == "pop" => value,
                // An unknown stands for its default too.
                (_, (_, Value::Unknown(unknown)))
                    if unknown.kind == Kind::Any && unknown.name.is_none() =>
                {
                    Value::Unknown(unknown)
                }
                (default, _) => ev.fill(found, default.unwrap_or(Value::None)),
            };
            match method {
                "pop" => ev.dict_remove(addr, key)?,
                "setdefault" => ev.dict_insert(addr, key.clone(), value.clone()),
                _ => {}
            }
            ev.resolve(value)
        }
        ("update" | "__init__", [] | [_]) => {
            let mut entries =
                rest.first().map_or(Ok(Vec::new()), |source| ev.entries_of(source))?;
            entries.extend(
                args.more_keywords
                    .iter()
                    .map(|more| ev.items_like(more))
                    .map(|many| (many.clone(), many)),
            );
            entries.extend(
                args.keywords.iter().map(|(name, value)| (Value::str(name), value.clone())),
            );
            let mut table = ev.table(addr);
            ev.table_extend(&mut table, entries);
            ev.set_table(addr, table);
            Value::None
        }
        _ => return Ok(None),
    }))
}

fn set(ev: &mut Evaluator<'_>, addr: Addr, method: &str, rest: &[Value]) -> Outcome {
    let own = Value::Set(addr);
    let others: Vec<Value> = match method {
        "add" | "discard" | "remove" => vec![Value::tuple(rest.to_vec())],
        _ => rest
            .iter()
            .map(|other| ev.items_of(other).map(|items| ev.new_set(&items)))
            .collect::<Result<_, _>>()?,
    };
    let op = match (method, others.as_slice()) {
        ("add" | "update" | "union" | "copy", _) => BinaryOp::BitOr,
        ("discard" | "remove" | "difference", _) => BinaryOp::Sub,
        ("intersection" | "isdisjoint", _) => BinaryOp::BitAnd,
        ("issubset", [other]) => return Ok(Some(Value::Bool(ev.is_subset(&own, other)?))),
        ("issuperset", [other]) => return Ok(Some(Value::Bool(ev.is_subset(other, &own)?))),
        _ => return Ok(None),
    };
    let mut result = ev.set_operation(BinaryOp::BitOr, &own, &Value::tuple(Vec::new()))?;
    for other in &others {
        result = ev.set_operation(op, &result, other)?;
    }
    Ok(Some(match method {
        "isdisjoint" => Value::Bool(!&ev.truth(&result)?),
        "add" | "update" | "discard" | "remove" => {
            let items = ev.builtin_items(&result)?;
            ev.store(addr, items.to_vec());
            Value::None
        }
        _ => result,
    }))
}
