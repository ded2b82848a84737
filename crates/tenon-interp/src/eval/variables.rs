//! Variables: arrays that are converted in place, as a model's weights are.
//!
//! The dtype and properties of one are the fields of an object on the heap. So every alias sees a
//! change, and joining, widening and forgetting need no rules of their own.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell, Record};
use tenon_domain::value::{Array, Builtin, DType, DTypeKind, Instance, Many, Value};
use tenon_hir::Name;

use crate::{Machine, Reach};

/// What a walk over an object whose class has `__holds__` finds.
#[derive(Default)]
pub(crate) struct Holdings {
    /// Each with its dotted path, in which `*` stands for a part that is not known.
    pub variables: Vec<(String, Rc<Array>)>,
    pub holders: Vec<Rc<Instance>>,
    seen: FxHashSet<Addr>,
}

/// The objects that may be the array's state. There are several after a join.
fn states(array: &Array) -> Vec<Addr> {
    let (mut pending, mut found) = (Vec::from_iter(array.properties.get(name!("state"))), vec![]);
    while let Some(state) = pending.pop() {
        match state {
            Value::Object(object) => found.push(object.addr),
            Value::Choice(choice) => pending.extend([&choice.then, &choice.otherwise]),
            _ => {}
        }
    }
    found
}

impl Machine<'_> {
    pub(crate) fn new_variable(&mut self, array: &Array, mut fields: Vec<(Name, Value)>) -> Value {
        // Statements of the imported module that are not run may change it.
        if self.is_importing() {
            fields.iter_mut().for_each(|(_, value)| *value = Value::None);
        }
        let is_float = |dtype: DType| matches!(dtype.kind(), DTypeKind::Float);
        if array.dtype.is_some_and(is_float) {
            fields.push((name!("dtype"), Value::DType(array.dtype)));
        }
        let addr = self.allocate(Cell::Record(Record { fields, ..Record::default() }));
        let (class, made) = (Builtin::Object.class(), self.user_place());
        let state = Value::Object(Rc::new(Instance { addr, class, made, inner: None }));
        let (id, properties) =
            (self.symbols.tick(), [(name!("state"), state)].into_iter().collect());
        Value::Array(Rc::new(Array { id, properties, ..array.clone() }))
    }

    /// `None` for an array that is no variable, or has no such field.
    pub(super) fn variable_field(&self, array: &Array, name: Name) -> Option<Value> {
        let mut values = states(array).into_iter().map(|state| self.field(state, name));
        let first = values.next()??;
        let is_agreed = values.all(|other| other.is_some_and(|other| other.same(first)));
        Some(if is_agreed { first.clone() } else { Value::None })
    }

    /// The array, with the dtype that it has been converted to.
    pub(super) fn converted(&self, value: Value) -> Value {
        let Value::Array(array) = &value else { return value };
        let dtype = match self.variable_field(array, name!("dtype")) {
            None => return value,
            Some(Value::DType(Some(dtype))) => Some(dtype),
            Some(_) => DType::named("a floating dtype"),
        };
        match dtype == array.dtype {
            true => value,
            false => Value::Array(Rc::new(Array { dtype, ..(**array).clone() })),
        }
    }

    /// Sets those of the fields that the variables have. `None` sets all fields to unknown.
    pub(crate) fn restate<'a>(
        &mut self,
        variables: impl IntoIterator<Item = &'a Array>,
        fields: Option<&[(Name, Value)]>,
    ) {
        let mut changes = Vec::new();
        for array in variables {
            let states = states(array);
            changes.extend(states.iter().map(|state| (*state, states.len() == 1)));
        }
        // One of a sequence of layers stands for the others, and they for it.
        let named: FxHashSet<Addr> = changes.iter().map(|(state, _)| *state).collect();
        for (copy, original) in &self.originals {
            match (named.contains(copy), named.contains(original)) {
                (true, false) => changes.push((*original, false)),
                (false, true) => changes.push((*copy, false)),
                _ => {}
            }
        }
        for (state, is_sure) in changes {
            self.fuel.burn(cost::STEP);
            let Some(record) = self.record(state) else { continue };
            let is_sure = is_sure && record.get(name!("is_shared")).is_none();
            let changed = |(name, old): &(Name, Value)| {
                let new = match fields {
                    Some(fields) => &fields.iter().find(|(own, _)| own == name)?.1,
                    None => &Value::None,
                };
                let new = if is_sure || old.same(new) { new } else { &Value::None };
                (!old.same(new)).then(|| (*name, new.clone()))
            };
            for (name, value) in record.fields.iter().filter_map(changed).collect::<Vec<_>>() {
                self.set_field(state, name, value);
            }
        }
    }

    /// Notes that a copy of a model has the very same layers, so that changing one copy tells
    /// nothing of their variables.
    pub(crate) fn share_variables(&mut self, layers: &Value) {
        for (_, array) in self.holdings(layers).variables {
            for state in states(&array) {
                self.set_field(state, name!("is_shared"), Value::None);
            }
        }
    }

    pub(crate) fn holdings(&mut self, root: &Value) -> Holdings {
        let (mut found, mut pending) = (Holdings::default(), vec![(String::new(), root.clone())]);
        while let Some((path, value)) = pending.pop() {
            let below = |part: &str| match path.is_empty() {
                true => part.to_owned(),
                false => format!("{path}.{part}"),
            };
            match &value {
                Value::Array(array) if array.properties.get(name!("state")).is_some() => {
                    found.variables.push((path, array.clone()))
                }
                Value::Choice(choice) => pending.extend(
                    [&choice.then, &choice.otherwise].map(|side| (below("*"), side.clone())),
                ),
                Value::Many(many) => match &**many {
                    Many::When(_, items, _) => {
                        pending.extend(items.iter().map(|item| (below("*"), item.clone())))
                    }
                    Many::Repeat(repeat) => {
                        pending.extend(repeat.group.iter().map(|item| (below("*"), item.clone())))
                    }
                    Many::Run { .. } => {}
                },
                Value::Object(object) if found.seen.insert(object.addr) => {
                    let Value::Str(collection) =
                        self.inherited(object.class, 0, name!("__holds__"))
                    else {
                        continue;
                    };
                    self.fuel.burn(cost::CALL);
                    found.holders.push(object.clone());
                    let parts = self.parts(object.addr, Name::from(&collection));
                    pending.extend(parts.into_iter().rev().map(|(name, it)| (below(&name), it)));
                }
                _ => {}
            }
        }
        found
    }

    /// An object's fields, and then the items of the list or dict in one of them.
    fn parts(&self, owner: Addr, collection: Name) -> Vec<(String, Value)> {
        let Some(record) = self.record(owner) else { return Vec::new() };
        let may_hold = |leaf: &Value| matches!(leaf, Value::Array(_) | Value::Object(_));
        let fields = record.fields.iter().filter(|(_, value)| value.any_leaf(&may_hold));
        let mut parts: Vec<_> = fields.map(|(name, it)| (name.to_string(), it.clone())).collect();
        parts.extend(record.unnamed.iter().map(|value| ("*".into(), value.clone())));
        let Some(Value::List(addr) | Value::Dict(addr)) = record.get(collection) else {
            return parts;
        };
        match self.cell(*addr) {
            Some(Cell::Items(items)) => {
                let known = items.iter().take_while(|item| !item.is_many()).count();
                let name = |at: usize| if at < known { at.to_string() } else { "*".into() };
                parts.extend(items.iter().enumerate().map(|(at, item)| (name(at), item.clone())));
            }
            Some(Cell::Table(table)) => parts.extend(
                table.iter().map(|(key, it)| (key.as_str().unwrap_or("*").into(), it.clone())),
            ),
            _ => {}
        }
        parts
    }

    /// Forgets what unknown code could change in an array, or in the variables of a model. Gives
    /// the objects that an array's other properties are.
    pub(crate) fn havoc_properties(&mut self, value: &Value, reach: Reach) -> Vec<Value> {
        if reach == Reach::Containers || !matches!(value, Value::Array(_) | Value::Object(_)) {
            return Vec::new();
        }
        let variables = self.holdings(value).variables;
        if !variables.is_empty() {
            self.restate(variables.iter().map(|(_, array)| &**array), None);
        }
        let Value::Array(array) = value else { return Vec::new() };
        let is_float = array.dtype.is_none_or(|dtype| dtype.kind() == DTypeKind::Float);
        let traced = array.library.traced.and_then(|name| self.property(array, name));
        self.doubts.has_written |= is_float && traced.is_some_and(|it| it.same(&Value::FALSE));
        let others = array.properties.iter().filter(|(name, _)| *name != name!("state"));
        others.map(|(_, value)| value.clone()).collect()
    }
}
