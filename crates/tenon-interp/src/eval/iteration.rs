//! What iterating over a value gives. It is a sequence, so a generator is run to its end.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::Cell;
use tenon_domain::value::{Flavor, Items, Kind, Reason, Value, View, length};
use tenon_hir::ExprId;
use tenon_logic::{Floor, Int};

use super::Args;
use super::exceptions::Handlers;
use crate::{Eval, Machine, Stop};

/// How many items are drawn from an iterator that may be endless.
const MOST_DRAWN: usize = 48;

impl Machine<'_> {
    /// The items of the value of an expression in the running code.
    pub(super) fn iterate_at(&mut self, at: ExprId, value: &Value) -> Eval<Items> {
        if let Value::Tuple(_) | Value::List(_) | Value::Range(_) = value {
            self.top_mut().at = at;
            return self.items_of(value);
        }
        match self.operation(
            at,
            || [(at, value.clone())].into_iter().collect(),
            |vm| vm.ordered_items(value).map(Value::Tuple),
        )? {
            Value::Tuple(items) => Ok(items),
            unknown => Ok(Rc::new(vec![self.items_like(&unknown)])),
        }
    }

    /// The items of a tuple or a list, if they are known one by one.
    pub(crate) fn known_items(&mut self, value: &Value) -> Option<Vec<Value>> {
        let items = match value.unwrapped() {
            Value::Tuple(items) => items.clone(),
            Value::List(addr) => self.stored(*addr),
            _ => return None,
        };
        self.concrete(&items)
    }

    pub(crate) fn items_of(&mut self, value: &Value) -> Eval<Items> {
        let value = &self.operand(value);
        if let Some(method) = self.special(value, name!("__iter__"))? {
            let iterator = self.call(&method, Args::default())?;
            if let Some(generator) = self.as_generator(&iterator) {
                return self.gathered(generator, super::Until::End);
            }
            return if let Value::Object(_) = iterator {
                self.draw(&iterator)
            } else {
                self.builtin_items(&iterator)
            };
        }
        self.builtin_items(value)
    }

    pub(crate) fn builtin_items(&mut self, value: &Value) -> Eval<Items> {
        let items = match value.unwrapped() {
            Value::Tuple(items) => items.clone(),
            Value::List(addr) | Value::Set(addr) => self.stored(*addr),
            Value::Iterator(addr) => {
                let items = self.stored(*addr);
                self.write(*addr, Cell::Items(Rc::default()));
                items
            }
            Value::Dict(addr) => {
                let table = self.table(*addr);
                Rc::new(self.table_items(&table, |key, _| key.clone()))
            }
            Value::Range(range) => self.range_items(range),
            Value::Str(text) => Rc::new(
                text.chars().map(|letter| Value::str(letter.encode_utf8(&mut [0; 4]))).collect(),
            ),
            Value::Choice(_) => {
                match self.each_case(value, &mut |vm, case| vm.items_of(&case).map(Value::Tuple))? {
                    Value::Tuple(items) => items,
                    _ => Rc::new(vec![self.any_items(Reason::Branches)]),
                }
            }
            Value::Unknown(opaque) => {
                let len = self.number_view(opaque, View::Len, Floor::Zero);
                if let Some(items) = self.declared_items(opaque, &len) {
                    return Ok(items);
                }
                let kind = if opaque.kind == Kind::Str { Kind::Str } else { Kind::Any };
                match self.constant(&len).filter(|len| *len <= 16) {
                    Some(len) => Rc::new(
                        (0..len).map(|at| self.part(opaque, View::Item(at.into()))).collect(),
                    ),
                    None => Rc::new(vec![
                        self.repeat_with(len, |vm| vm.opaque(kind, None, opaque.source.clone())),
                    ]),
                }
            }
            Value::Class(class) if matches!(self.class(*class).flavor, Flavor::Enum) => {
                Rc::new(self.enum_members(*class))
            }
            Value::Object(_)
                if self.special(value, name!("__getitem__"))?.is_some()
                    && self.special(value, name!("__len__"))?.is_some() =>
            {
                let len = self.length_of(value)?;
                Rc::new(self.repeated(&len, &mut |vm, position| {
                    vm.item(value, &Value::int(position.clone()))
                })?)
            }
            Value::None | Value::Int(..) | Value::Float(_) | Value::Bool(_) => {
                let unknown = self.refuse("TypeError")?;
                Rc::new(vec![self.items_like(&unknown)])
            }
            _ => Rc::new(vec![self.any_items(Reason::Unsupported)]),
        };
        self.fuel.burn(cost::copy(items.len()));
        Ok(if tenon_domain::value::has_many(&items) {
            Rc::new(self.settled(&items))
        } else {
            items
        })
    }

    /// Calls `__next__` until it stops, or for long enough.
    fn draw(&mut self, iterator: &Value) -> Eval<Items> {
        let mut items = Vec::new();
        while items.len() < MOST_DRAWN {
            let before = self.state.clone();
            self.handlers.push(Handlers::for_protocol());
            let next = self.call_attribute(iterator, name!("__next__"), Args::default());
            let certain = self.handlers.pop().is_some_and(|handlers| handlers.raised.is_empty());
            match next {
                Ok(Value::Unknown(_)) => break,
                Ok(item) if certain => items.push(item),
                Err(Stop::Raise(raised)) if certain && raised.failure.is_none() => {
                    return Ok(Rc::new(items));
                }
                Err(Stop::Spent) => return Err(Stop::Spent),
                _ => {
                    self.state = before;
                    break;
                }
            }
        }
        if let Value::Object(object) = iterator {
            let names: Vec<_> = self
                .record(object.addr)
                .iter()
                .flat_map(|record| &record.fields)
                .map(|(name, _)| *name)
                .collect();
            for name in names {
                let unknown = self.lost(Reason::Forgotten);
                self.set_field(object.addr, name, unknown);
            }
        }
        items.push(self.any_items(Reason::Unsupported));
        Ok(Rc::new(items))
    }

    pub(crate) fn length_of(&mut self, value: &Value) -> Eval<Int> {
        let value = &self.operand(value);
        let len = match self.special(value, name!("__len__"))? {
            Some(method) => self.call(&method, Args::default())?,
            None => return self.builtin_length(value),
        };
        Ok(self
            .int_of(&len, true)
            .unwrap_or_else(|| self.fresh_int(Floor::Zero, Reason::Unsupported)))
    }

    pub(crate) fn builtin_length(&mut self, value: &Value) -> Eval<Int> {
        let len = match value.unwrapped() {
            Value::Tuple(items) => length(items),
            Value::Str(text) => (text.chars().count() as i64).into(),
            Value::Unknown(opaque) if opaque.seen(&View::Shape).is_some() => {
                let shape = self.shape_view(opaque);
                let first = self.item_at(&shape, &Int::ZERO);
                self.int_of(&first, false).unwrap_or_default()
            }
            Value::Unknown(opaque) => {
                self.may_raise();
                self.number_view(opaque, View::Len, Floor::Zero)
            }
            Value::Int(..) | Value::Bool(_) | Value::Float(_) | Value::Ratio(_) => {
                self.refuse("TypeError")?;
                self.fresh_int(Floor::Zero, Reason::Unsupported)
            }
            Value::Choice(_) => {
                let len =
                    self.each_case(value, &mut |vm, case| vm.length_of(&case).map(Value::int))?;
                self.int_of(&len, false).unwrap_or_default()
            }
            // The keys and values of a dict are iterators here, and have a length.
            Value::Iterator(addr) => length(&self.stored(*addr)),
            Value::Object(_) | Value::Array(_) => self.fresh_int(Floor::Zero, Reason::Unsupported),
            other => length(&self.builtin_items(other)?),
        };
        Ok(self.state.facts.simplify(&len))
    }
}
