//! The intrinsics for the properties of arrays, and for knowing how much of a program is in sight.

use std::rc::Rc;

use tenon_db::File;
use tenon_domain::value::{Array, Instance, Place, Value};
use tenon_hir::Name;
use tenon_logic::Int;

use super::{Native, raw};
use crate::{Args, FrameKind, Machine};

pub(super) static INTRINSICS: &[Native] = &[
    raw("with_properties", |vm, args| {
        Ok(args.positional.first().and_then(|value| stated(vm, value, &args.keywords)))
    }),
    raw("property_of", |vm, args| {
        let [value, Value::Str(name)] = args.positional.as_slice() else { return Ok(None) };
        Ok(Some(property(vm, value, name.into())))
    }),
    raw("passed_on", |vm, args| {
        let [result, source, names @ ..] = args.positional.as_slice() else { return Ok(None) };
        let names = names.iter().filter_map(Value::as_str).map(Name::from);
        let properties: Vec<_> = names.map(|name| (name, property(vm, source, name))).collect();
        Ok(stated(vm, result, &properties))
    }),
    raw("disagree", |vm, args| {
        let [Value::Str(name), values @ ..] = args.positional.as_slice() else { return Ok(None) };
        let values = values.iter().map(|value| property(vm, value, name.into()));
        let mut known = values.filter(|value| !value.is_none());
        let differs = known.next().is_some_and(|first| known.any(|other| !other.same(&first)));
        Ok(Some(Value::bool(differs)))
    }),
    raw("variable", |vm, args| {
        Ok(args.positional.first().and_then(|value| {
            vm.map_cases(value, &mut |vm, case| match vm.operand(case) {
                Value::Array(array) => Some(vm.new_variable(&array, args.keywords.to_vec())),
                _ => Some(case.clone()),
            })
        }))
    }),
    raw("restate", |vm, args| {
        let Some(root) = args.positional.first() else { return Ok(None) };
        let variables = vm.holdings(root).variables;
        vm.restate(variables.iter().map(|(_, array)| &**array), Some(&args.keywords));
        Ok(Some(Value::None))
    }),
    raw("variables_of", |vm, args| {
        let Some(root) = args.positional.first() else { return Ok(None) };
        let variables = vm.holdings(root).variables.into_iter();
        let certain = variables.filter(|(path, _)| !path.contains('*'));
        let table = certain.map(|(path, it)| (Value::str(&path), Value::Array(it))).collect();
        Ok(Some(vm.new_dict(table)))
    }),
    raw("holders_in", |vm, args| {
        let Some((root, names)) = args.positional.split_first() else { return Ok(None) };
        let names: Vec<Name> = names.iter().filter_map(Value::as_str).map(Name::from).collect();
        let mut holders = vm.holdings(root).holders;
        holders.retain(|it| names.is_empty() || names.iter().any(|name| has_own(vm, it, *name)));
        Ok(Some(vm.new_list(holders.into_iter().map(Value::Object).collect())))
    }),
    raw("note_write", |vm, _| {
        vm.doubts.has_written = true;
        Ok(Some(Value::None))
    }),
    raw("is_same_size", |_, args| {
        let is_same = matches!(&args.positional[..], [Value::Int(a, here), Value::Int(b, there)]
            if a == b && (a.as_constant().is_none() || (here == there && here.known().is_some())));
        Ok(Some(Value::bool(is_same)))
    }),
    raw("this_call", |vm, args| Ok(args.positional.first().map(|input| this_call(vm, input)))),
    raw("is_script", |vm, _| Ok(Some(Value::bool(vm.policy.runs_top_level)))),
    raw("is_own_code", |vm, _| {
        let kind = vm.user().map(|user| user.frame_kind);
        Ok(Some(Value::bool(matches!(kind, Some(FrameKind::Entry | FrameKind::Helper)))))
    }),
    raw("has_entered_unknown", |vm, _| Ok(Some(Value::bool(vm.doubts.has_entered)))),
    raw("is_used", |vm, args| Ok(Some(is_used(vm, args, Some(vm.policy.file))))),
    raw("is_used_unseen", |vm, args| {
        let own = Some(vm.policy.file).filter(|_| !vm.policy.runs_top_level);
        Ok(Some(is_used(vm, args, own)))
    }),
];

/// Three places, each that of a number: the user's call, its operand `input`, and the making of the
/// layer that is running. Either of the last two may be nowhere.
fn this_call(vm: &Machine<'_>, input: &Value) -> Value {
    let Some(user) = vm.user() else { return Value::None };
    let stubs = vm.stack.iter().rev().take_while(|it| it.frame_kind == FrameKind::Stub);
    let layers: Vec<_> = stubs
        .filter_map(
            |it| if let Some(Value::Object(layer)) = &it.receiver { Some(layer) } else { None },
        )
        .collect();
    // A container's call does more than this layer's.
    let is_alone = layers.iter().all(|layer| layer.addr == layers[0].addr);
    let operand = user.operand_for(input).filter(|_| is_alone).map(|it| user.code.place(it));
    let places = [Some(user.place()), operand, layers.first().map(|layer| layer.made)];
    Value::tuple(places.map(|it| Value::Int(Int::ZERO, it.unwrap_or(Place::NOWHERE))).into())
}

/// Whether `own`, or a file that the checked one imports, uses one of the names.
fn is_used(vm: &Machine<'_>, args: &Args, own: Option<File>) -> Value {
    let mut names = args.positional.iter().filter_map(Value::as_str).map(Name::from);
    Value::bool(names.any(|name| {
        own.is_some_and(|file| tenon_db::uses_member(vm.db, file, name))
            || tenon_db::imports_use_member(vm.db, vm.policy.file, name)
    }))
}

fn property(vm: &mut Machine<'_>, value: &Value, name: Name) -> Value {
    let Value::Array(array) = vm.refine(value.clone()) else { return Value::None };
    vm.property(&array, name).map_or(Value::None, |known| vm.refine(known))
}

/// The array with these properties. `None` takes one away.
fn stated(vm: &mut Machine<'_>, value: &Value, properties: &[(Name, Value)]) -> Option<Value> {
    vm.map_cases(value, &mut |vm, case| {
        let Value::Array(array) = vm.operand(case) else { return Some(case.clone()) };
        let is_kept = |name: &Name| properties.iter().all(|(other, _)| other != name);
        let kept = array.properties.iter().filter(|(name, _)| is_kept(name));
        let given = properties.iter().filter(|(_, value)| !value.is_none());
        let properties = kept.chain(given).cloned().collect();
        Some(Value::Array(Rc::new(Array { properties, ..(*array).clone() })))
    })
}

/// Whether the object has this field, or its class has such a method outside the stubs.
fn has_own(vm: &mut Machine<'_>, object: &Instance, name: Name) -> bool {
    vm.field(object.addr, name).is_some()
        || matches!(vm.inherited(object.class, 0, name), Value::Function(it) if !it.code.is_stub())
}
