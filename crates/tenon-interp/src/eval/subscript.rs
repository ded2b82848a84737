//! Reading, storing and deleting items.

use std::rc::Rc;

use tenon_domain::value::{Flavor, Form, Kind, Opaque, Reason, Value, View, has_many, length};
use tenon_logic::{Floor, Int, Pred};

use super::Args;
use crate::{Eval, Machine, Reach};

impl Machine<'_> {
    pub(crate) fn item(&mut self, owner: &Value, key: &Value) -> Eval {
        if let (Value::Tuple(items), Value::Int(index, _)) = (owner, key)
            && let Some(index) = index.as_constant()
            && !has_many(items)
            && let Some(item) =
                usize::try_from(if index < 0 { index + items.len() as i64 } else { index })
                    .ok()
                    .and_then(|at| items.get(at))
        {
            return Ok(self.resolve(item.clone()));
        }
        let owner = &self.indexed(owner, key);
        match self.special(owner, name!("__getitem__"))? {
            Some(method) if matches!(key, Value::Choice(_)) && !super::operator::is_vague(key) => {
                self.each_case(key, &mut |vm, key| vm.call(&method, Args::of([key])))
            }
            Some(method) => {
                let key = self.index_key(key);
                self.call(&method, Args::of([key]))
            }
            None => self.builtin_item(owner, key),
        }
    }

    /// An index with its parts as what they are known to be.
    fn index_key(&mut self, key: &Value) -> Value {
        let single = |vm: &mut Self, key: &Value| match key {
            Value::Unknown(opaque) if opaque.kind == Kind::Number => {
                Value::int(vm.int_view(opaque))
            }
            _ => vm.operand(key),
        };
        match key {
            Value::Tuple(parts) if parts.iter().any(|part| matches!(part, Value::Unknown(_))) => {
                Value::tuple(parts.iter().map(|part| single(self, part)).collect())
            }
            _ => single(self, key),
        }
    }

    /// An unknown that is indexed as only an array can be is one.
    fn indexed(&mut self, owner: &Value, key: &Value) -> Value {
        let owner = self.operand(owner);
        let Value::Unknown(opaque) = &owner else { return owner };
        let basic = |part: &Value| matches!(part, Value::Slice(_) | Value::None | Value::Ellipsis);
        let telling = match key {
            Value::Tuple(parts) => parts.iter().any(basic),
            _ => matches!(key, Value::None | Value::Ellipsis),
        };
        // `frame.iloc[:, 0]` is indexed like an array, but is none.
        let accessor = opaque.name.as_ref().is_none_or(|name| name.ends_with("loc"));
        // One that was an array on another path may be a tuple on this one.
        let has_shape = |library| {
            opaque.seen(&View::Shape).is_some() && opaque.seen(&View::IsArray(library)).is_none()
        };
        match self.usual_library().filter(|library| {
            opaque.kind == Kind::Any && ((telling && !accessor) || has_shape(*library))
        }) {
            Some(library) => self.take_as_array(opaque, library),
            None => owner,
        }
    }

    pub(crate) fn builtin_item(&mut self, owner: &Value, key: &Value) -> Eval {
        if let Value::Choice(_) = owner {
            return self.each_case(owner, &mut |vm, case| vm.item(&case, key));
        }
        let arguments =
            || if let Value::Tuple(parts) = key { parts.to_vec() } else { vec![key.clone()] };
        match (owner.unwrapped(), key) {
            (Value::Tuple(_) | Value::List(_) | Value::Range(_), Value::Slice(slice)) => {
                let items = self.builtin_items(owner)?;
                let items = self.slice_items(&items, slice)?;
                Ok(self.sequence_like(owner, items))
            }
            (Value::Tuple(_) | Value::List(_) | Value::Range(_), _) => {
                let items = self.builtin_items(owner)?;
                let Some(position) = self.position(owner, &items, key)? else {
                    self.havoc(items.iter(), Reach::Containers);
                    let unknown = self.unsupported()?;
                    self.note_candidates(&unknown, &items);
                    return Ok(unknown);
                };
                let item = self.item_at(&items, &position);
                Ok(self.resolve(item))
            }
            (Value::Str(text), _) => {
                self.require_unknown_index(owner, key).map(|()| self.substring(text, key))
            }
            (Value::Dict(addr), _) => {
                let (present, value) = self.lookup(*addr, key)?.present();
                let missing = self.special(owner, name!("__missing__"))?;
                self.cases(&present, &mut |vm, present| match &missing {
                    _ if present => Ok(vm.resolve(value.clone())),
                    Some(method) => vm.call(method, Args::of([key.clone()])),
                    None => vm.refuse("KeyError"),
                })
            }
            (Value::Unknown(opaque), _) => {
                self.require_unknown_index(owner, key).map(|()| self.unknown_item(opaque, key))
            }
            (Value::Form(form), _) => {
                Ok(Value::Form(Rc::new(Form { name: form.name, arguments: arguments() })))
            }
            (Value::Class(class), Value::Str(name))
                if matches!(self.class(*class).flavor, Flavor::Enum) =>
            {
                self.attribute(owner, (&**name).into())
            }
            (Value::Class(class), _) if matches!(self.class(*class).flavor, Flavor::Enum) => {
                self.unsupported()
            }
            (Value::Class(class), _) if class.builtin().is_some() => {
                Ok(Value::form(&self.class(*class).name, arguments()))
            }
            (Value::Class(class), _) => Ok(self.subscripted_class(*class, arguments())),
            (Value::None, _) => self.refuse("TypeError"),
            _ => self.unsupported(),
        }
    }

    fn unknown_item(&mut self, opaque: &Opaque, key: &Value) -> Value {
        self.may_raise();
        match key {
            _ if opaque.kind == Kind::Str => self.unknown_of(Kind::Str),
            _ if let Some(value) = self.declared_value(opaque) => value,
            Value::Int(index, _) => self.part(opaque, View::Item(self.state.facts.simplify(index))),
            Value::Str(key) => self.part(opaque, View::Key(key.clone())),
            _ => self.opaque(Kind::Any, None, opaque.source.clone()),
        }
    }

    /// Where an index points, requiring that it is within the items.
    pub(crate) fn position(
        &mut self,
        owner: &Value,
        items: &[Value],
        key: &Value,
    ) -> Eval<Option<Int>> {
        let index = match key {
            Value::Array(_) => Some(self.fresh_int(Floor::None, Reason::Data)),
            // An unknown may be a slice, unless it has a name: `dims[i]`.
            Value::Unknown(opaque)
                if opaque.kind == Kind::Any
                    && opaque.name.is_none()
                    && opaque.deferred.is_none()
                    && !self.in_stub()
                    && !self.policy.checks_builtins =>
            {
                None
            }
            _ => self.int_of(key, false),
        };
        let Some(index) = index.map(|index| self.state.facts.simplify(&index)) else {
            return Ok(None);
        };
        let len = length(items);
        let negative = self.simplify(&Pred::less(&index, &Int::ZERO));
        let within = match negative.as_constant() {
            Some(true) => Pred::at_least(&len, &-&index),
            Some(false) => Pred::less(&index, &len),
            None => Pred::at_least(&len, &-&index).and(&Pred::less(&index, &len)),
        };
        if !self.require_index(&within, owner, &index, &len)? {
            return Ok(None);
        }
        Ok(Some(Int::ite(&negative, &(&len + &index), &index)))
    }

    pub(crate) fn set_item(&mut self, owner: &Value, key: &Value, value: Value) -> Eval<()> {
        let owner = &self.indexed(owner, key);
        if let Value::Unknown(_) = owner {
            self.require_unknown_index(owner, key)?;
        }
        match self.special(owner, name!("__setitem__"))? {
            Some(method) => {
                let args = Args::of([self.index_key(key), self.operand(&value)]);
                self.call(&method, args).map(drop)
            }
            None => self.set_builtin_item(owner, key, value),
        }
    }

    pub(crate) fn set_builtin_item(
        &mut self,
        owner: &Value,
        key: &Value,
        value: Value,
    ) -> Eval<()> {
        match (owner.unwrapped(), key) {
            (Value::Choice(_), _) => {
                _ = self.each_case(owner, &mut |vm, case| {
                    vm.set_item(&case, key, value.clone()).map(|()| Value::None)
                })?
            }
            (Value::Dict(addr), _) => self.dict_insert(*addr, key.clone(), value),
            (Value::List(addr), Value::Slice(slice)) if slice[2].is_none() => {
                let (items, new) = (self.stored(*addr), self.items_of(&value)?);
                let before = if slice[0].is_none() {
                    Vec::new()
                } else {
                    self.slice_items(&items, &[Value::None, slice[0].clone(), Value::None])?
                };
                let after = if slice[1].is_none() {
                    Vec::new()
                } else {
                    self.slice_items(&items, &[slice[1].clone(), Value::None, Value::None])?
                };
                self.store(*addr, [before.as_slice(), &new, &after].concat());
            }
            (Value::List(addr), _) => {
                let items = self.builtin_items(owner)?;
                match self.position(owner, &items, key)? {
                    Some(position) => {
                        let items = self.replaced(&items, &position, value);
                        self.store_same_length(*addr, items);
                    }
                    None => self.havoc([owner], Reach::Containers),
                }
            }
            (Value::Unknown(opaque), _) => opaque
                .views
                .borrow_mut()
                .retain(|(view, _)| !matches!(view, View::Item(_) | View::Key(_) | View::Has(_))),
            _ => {}
        }
        Ok(())
    }

    fn replaced(&mut self, items: &[Value], position: &Int, value: Value) -> Vec<Value> {
        let len = length(items);
        let pinned =
            self.constant(position).or_else(|| self.constant(&(&len - position))).is_some();
        if pinned {
            let (before, after) = (
                self.slice_between(items, &Int::ZERO, position),
                self.slice_between(items, &(position + 1), &len),
            );
            return [before, vec![value], after].concat();
        } else if !has_many(items) && items.len() <= 16 {
            let choose = |(at, old): (usize, &Value)| {
                let here = self.simplify(&Pred::equal(position, &(at as i64).into()));
                self.either(&here, &value, old)
            };
            return items.iter().enumerate().map(choose).collect();
        }
        if let Some(stored) = self.with_stored_int(items, position, &value) {
            return vec![stored];
        }
        if items.iter().chain([&value]).any(|item| self.is_data(item)) {
            return vec![self.repeat_with(len, |vm| vm.any_of(&[items, &[value]].concat()))];
        }
        let old = self.item_at(items, position);
        let uniform = items.len() == 1 || !has_many(items);
        vec![self.repeat_with(len, |vm| {
            if uniform { vm.any_of(&[old, value]) } else { vm.lost(Reason::Branches) }
        })]
    }

    pub(super) fn delete_item(&mut self, owner: &Value, key: &Value) -> Eval {
        if let Some(method) = self.special(owner, name!("__delitem__"))? {
            return self.call(&method, Args::of([key.clone()]));
        }
        match (owner.unwrapped(), key) {
            (Value::Dict(addr), _) => self.dict_remove(*addr, key)?,
            (Value::List(_), Value::Slice(_)) => {
                self.set_builtin_item(owner, key, Value::tuple(Vec::new()))?
            }
            (Value::List(_), _) => {
                _ = self.call_attribute(owner.unwrapped(), name!("pop"), Args::of([key.clone()]))?
            }
            _ => self.havoc([owner], Reach::Containers),
        }
        Ok(Value::None)
    }
}
