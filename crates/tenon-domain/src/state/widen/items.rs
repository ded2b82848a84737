//! Sequences that a loop changes and reads. Their order is forgotten, and what their items have in
//! common is kept:
//!
//! ```python
//! for step in range(steps):
//!     x, y = next(batches)
//!     memory.append((x, y))
//!     earlier, _ = random.choice(memory)
//! ```

use std::rc::Rc;

use tenon_logic::{Floor, Int};

use super::Widening;
use crate::Context;
use crate::state::Cell;
use crate::value::{Many, Repeat, Value, same_items};

impl dyn Context + '_ {
    /// An item that covers these, and the placeholder's if there is one. Notes a change unless that
    /// one does.
    pub(super) fn common_item(
        &mut self,
        w: &mut Widening,
        placeholder: Option<&Value>,
        items: &[Value],
    ) -> Option<Value> {
        let known = placeholder.and_then(|it| match it {
            Value::Many(many) if let Many::Repeat(repeat) = &**many => {
                repeat.group.first().cloned()
            }
            _ => None,
        });
        if let Some(Value::Unknown(_)) = known {
            return known;
        }
        let (mut samples, mut is_optional) = match known {
            Some(Value::Choice(choice)) => (vec![choice.then.clone()], true),
            Some(item) => (vec![item], false),
            // They are taken twice, so that no container of theirs stands for the rest.
            None => (self.samples(items), false),
        };
        w.changed |= placeholder.is_none();
        samples.extend(self.samples(items));
        if samples.iter().any(Value::is_none) {
            w.changed |= !std::mem::replace(&mut is_optional, true);
            samples.retain(|sample| !sample.is_none());
        }
        // No number here grows at a rate.
        let first = std::mem::replace(&mut w.first, false);
        let item = samples.into_iter().reduce(|all, next| self.widen(w, &all, &next));
        w.first = first;
        item.map(|item| match is_optional && !matches!(item, Value::Unknown(_)) {
            true => Value::choice(self.varying_flag(w), item, Value::None),
            false => item,
        })
    }

    /// `len` items like this one, each with sizes of its own where those vary.
    pub(super) fn repeat_item(&mut self, w: &Widening, item: Value, len: Int) -> Value {
        let born = w.start..self.symbols_mut().tick();
        Value::many(Many::Repeat(Repeat {
            times: len.clone(),
            len,
            group: vec![item],
            born,
            index: None,
        }))
    }

    /// Any number of items that cover both `old` and `new`; `old` itself if it does.
    pub(super) fn widen_drawn(
        &mut self,
        w: &mut Widening,
        old: &[Value],
        new: &[Value],
    ) -> Vec<Value> {
        if same_items(old, new) {
            return old.to_vec();
        }
        let known =
            old.first().filter(|only| old.len() == 1 && w.leftovers.iter().any(|it| it.same(only)));
        let items = if known.is_some() { new.to_vec() } else { [old, new].concat() };
        let had_changed = std::mem::take(&mut w.changed);
        let item = self.common_item(w, known, &items).filter(|_| w.changed);
        w.changed |= had_changed;
        let Some(item) = item else { return old.to_vec() };
        let len = self.varying_size(w, Floor::Zero);
        w.leftovers.push(self.repeat_item(w, item, len));
        w.leftovers.last().into_iter().cloned().collect()
    }

    /// One iterator that covers an old one and those that the pass may have put in its place.
    pub(super) fn widen_iterators(
        &mut self,
        w: &mut Widening,
        old: &Value,
        new: &Value,
    ) -> Option<Value> {
        if w.counter.is_none() || old.same(new) {
            return None;
        }
        let (before, after) = (self.left_in(old)?, self.left_in(new)?);
        let (own, before) = match old {
            Value::Iterator(addr) if let Some(Cell::Items(items)) = w.remade.get(addr) => {
                (*addr, items.to_vec())
            }
            _ => {
                w.changed = true;
                (self.reserve(), before)
            }
        };
        let items = self.widen_drawn(w, &before, &after);
        w.remade.insert(own, Cell::Items(Rc::new(items)));
        Some(Value::Iterator(own))
    }

    /// The items that are left in all the iterators that a value may be.
    fn left_in(&self, value: &Value) -> Option<Vec<Value>> {
        match value {
            Value::Iterator(addr) => match &**self.cell_in(&self.state().heap, *addr)? {
                Cell::Items(items) => Some(items.to_vec()),
                _ => None,
            },
            Value::Choice(choice) => {
                Some([self.left_in(&choice.then)?, self.left_in(&choice.otherwise)?].concat())
            }
            _ => None,
        }
    }
}
