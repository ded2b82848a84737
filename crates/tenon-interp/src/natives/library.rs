//! What the stubs of the standard library cannot say in Python.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Array, Builtin, Field, Flavor, Instance, Kind, Many, Reason, Value};
use tenon_logic::Pred;

use super::builtins::rounded;
use super::{Native, Outcome, cased, raw};
use crate::Machine;
use crate::eval::{Args, Number, Rounding};

fn real(vm: &mut Machine<'_>, args: &Args, function: fn(f64) -> f64) -> Outcome {
    let known: Option<Vec<f64>> =
        args.positional.iter().map(|value| vm.known_float(&Number::of(value)?)).collect();
    let result = match known.as_deref() {
        Some([x]) => function(*x),
        Some([x, base]) => function(*x) / function(*base),
        _ => f64::NAN,
    };
    Ok(Some(if result.is_finite() { Value::Float(result) } else { vm.unknown_of(Kind::Float) }))
}

/// A function that raises for an integer below `least`, which `--strict` must know.
fn partial(vm: &mut Machine<'_>, args: &Args, least: i64, function: fn(f64) -> f64) -> Outcome {
    let (Some(Value::Int(term, _)), true) =
        (args.positional.first(), vm.policy.checks_builtins && !vm.in_stub())
    else {
        return real(vm, args, function);
    };
    let compute = &mut |vm: &mut Machine<'_>, is_defined| match is_defined {
        true => real(vm, args, function).map(|result| result.unwrap_or(Value::None)),
        false => vm.raise("ValueError"),
    };
    vm.cases(&Pred::at_least(term, &least.into()), compute).map(Some)
}

fn rounding(vm: &mut Machine<'_>, args: &Args, rounding: Rounding) -> Outcome {
    args.positional.first().map_or(Ok(None), |value| rounded(vm, value, rounding))
}

pub(super) static MATH: &[Native] = &[
    cased("floor", |vm, args| rounding(vm, args, Rounding::Down)),
    cased("ceil", |vm, args| rounding(vm, args, Rounding::Up)),
    cased("trunc", |vm, args| rounding(vm, args, Rounding::TowardZero)),
    raw("sqrt", |vm, args| partial(vm, args, 0, f64::sqrt)),
    raw("exp", |vm, args| real(vm, args, f64::exp)),
    raw("log", |vm, args| partial(vm, args, 1, f64::ln)),
    raw("log2", |vm, args| partial(vm, args, 1, f64::log2)),
    raw("log10", |vm, args| partial(vm, args, 1, f64::log10)),
    raw("sin", |vm, args| real(vm, args, f64::sin)),
    raw("cos", |vm, args| real(vm, args, f64::cos)),
    raw("fabs", |vm, args| real(vm, args, f64::abs)),
];

pub(super) static INTRINSICS: &[Native] = &[
    raw("form", |_, args| {
        Ok(args
            .positional
            .first()
            .and_then(Value::as_str)
            .map(|name| Value::form(name, Vec::new())))
    }),
    cased("declared_class", |_, args| {
        Ok(Some(match args.positional.first() {
            Some(Value::Unknown(opaque)) if let Kind::Instance(class) = opaque.kind => {
                Value::Class(class)
            }
            _ => Value::None,
        }))
    }),
    cased("make_dataclass", make_dataclass),
    cased("make_namedtuple", make_namedtuple),
    cased("field_names", |vm, args| {
        let class = match args.positional.first() {
            Some(Value::Class(class)) => *class,
            Some(Value::Object(object)) => object.class,
            Some(Value::Unknown(_)) | None => return Ok(None),
            Some(_) => return Ok(Some(Value::None)),
        };
        let fields = vm.fields_of(class);
        let names =
            fields.iter().filter(|field| !field.init_only).map(|field| Value::str(&field.name));
        Ok(Some(if vm.has_fields(class) { Value::tuple(names.collect()) } else { Value::None }))
    }),
    raw("duplicate", |vm, args| {
        Ok(match args.positional.as_slice() {
            // The copy of an unknown object may be changed by itself.
            [Value::Unknown(opaque), _] if opaque.kind == Kind::Any => {
                Some(vm.lost(Reason::Forgotten))
            }
            [value, Value::Bool(Pred::Const(deep))] => Some(
                Duplicator { vm, copies: FxHashMap::default() }
                    .value(value, if *deep { 64 } else { 1 }),
            ),
            _ => None,
        })
    }),
];

fn make_dataclass(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let [Value::Class(class), init, frozen, keyword_only] = args.positional.as_slice() else {
        return Ok(args.positional.first().cloned());
    };
    let (init, frozen, keyword_only) =
        (vm.truth(init)?.is_true(), vm.truth(frozen)?.is_true(), vm.truth(keyword_only)?.is_true());
    let fields = Rc::new(vm.declared_fields(*class, keyword_only));
    // Decorating again with `init=False` leaves the constructor that is there.
    let init = init || matches!(vm.class(*class).flavor, Flavor::Dataclass { init: true, .. });
    if class.builtin().is_none() {
        vm.change_class(*class, |class| class.flavor = Flavor::Dataclass { fields, init, frozen });
    }
    Ok(Some(Value::Class(*class)))
}

fn make_namedtuple(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let (Some(Value::Str(name)), Some(names)) =
        (args.get(0, "typename"), args.get(1, "field_names"))
    else {
        return Ok(None);
    };
    let names: Option<Vec<String>> = match names.as_str() {
        Some(text) => Some(text.replace(',', " ").split_whitespace().map(str::to_owned).collect()),
        None => vm
            .known_items(names)
            .and_then(|items| items.iter().map(|item| Some(item.as_str()?.to_owned())).collect()),
    };
    let defaults = args
        .keyword("defaults")
        .filter(|defaults| !defaults.is_none())
        .map_or(Some(Vec::new()), |defaults| vm.known_items(defaults));
    let (Some(names), Some(defaults)) = (names, defaults) else { return Ok(None) };
    let owner = vm.new_class((&**name).into(), &[Builtin::Tuple.class()]);
    let field = |name: &String| Field {
        name: name.as_str().into(),
        owner,
        annotation: None,
        keyword_only: false,
        init_only: false,
    };
    let fields: Vec<Field> = names.iter().map(field).collect();
    for (field, default) in fields.iter().rev().zip(defaults.into_iter().rev()) {
        vm.set_field(vm.class(owner).attributes, field.name, default);
    }
    vm.change_class(owner, |class| class.flavor = Flavor::NamedTuple(Rc::new(fields)));
    Ok(Some(Value::Class(owner)))
}

struct Duplicator<'a, 'db> {
    vm: &'a mut Machine<'db>,
    copies: FxHashMap<Addr, Addr>,
}

impl Duplicator<'_, '_> {
    fn items(&mut self, items: &[Value], depth: u32) -> Vec<Value> {
        items.iter().map(|item| self.value(item, depth)).collect()
    }

    fn value(&mut self, value: &Value, depth: u32) -> Value {
        self.vm.fuel.burn(cost::STEP);
        match value {
            _ if depth == 0 => value.clone(),
            Value::List(addr) => Value::List(self.cell(*addr, depth)),
            Value::Set(addr) => Value::Set(self.cell(*addr, depth)),
            Value::Dict(addr) => Value::Dict(self.cell(*addr, depth)),
            Value::Object(object)
                if !matches!(self.vm.class(object.class).flavor, Flavor::Enum) =>
            {
                let (addr, inner) = (
                    self.cell(object.addr, depth),
                    object.inner.as_ref().map(|inner| self.value(inner, depth)),
                );
                self.vm.instances.push((addr, object.class));
                Value::Object(Rc::new(Instance { addr, inner, ..**object }))
            }
            Value::Array(array) => {
                let copy = |(name, value): &(_, Value)| (*name, self.value(value, depth));
                let properties = array.properties.iter().map(copy).collect();
                Value::Array(Rc::new(Array {
                    id: self.vm.symbols.tick(),
                    properties,
                    ..(**array).clone()
                }))
            }
            Value::Tuple(items) => Value::tuple(self.items(items, depth - 1)),
            Value::Bound(bound) => Value::bound(bound.0.clone(), self.value(&bound.1, depth - 1)),
            Value::Choice(c) => Value::choice(
                c.guard.clone(),
                self.value(&c.then, depth),
                self.value(&c.otherwise, depth),
            ),
            Value::Many(many) if let Many::When(guard, items, _) = &**many => {
                Value::many(Many::when(guard.clone(), self.items(items, depth)))
            }
            Value::Many(_) => {
                self.vm.share_variables(value);
                value.clone()
            }
            _ => value.clone(),
        }
    }

    fn cell(&mut self, addr: Addr, depth: u32) -> Addr {
        if let Some(copy) = self.copies.get(&addr) {
            return *copy;
        }
        let copy = self.vm.reserve();
        self.copies.insert(addr, copy);
        let Some(mut cell) = self.vm.cell(addr).cloned() else { return copy };
        match &mut cell {
            Cell::Items(items) => *items = Rc::new(self.items(items, depth - 1)),
            Cell::Table(table) => {
                table.iter_mut().for_each(|(_, value)| *value = self.value(value, depth - 1))
            }
            Cell::Record(record) => record
                .fields
                .iter_mut()
                .for_each(|(_, value)| *value = self.value(value, depth - 1)),
        }
        self.vm.write(copy, cell);
        copy
    }
}
