//! Iterators from which each pass of a loop draws, and which it may start again:
//!
//! ```python
//! for step in range(steps):
//!     try:
//!         x, y = next(batches)
//!     except StopIteration:
//!         batches = iter(loader)
//! ```
//!
//! How many items are left is forgotten. What they have in common is kept.

use std::rc::Rc;

use tenon_logic::Floor;

use super::Widening;
use crate::Context;
use crate::state::Cell;
use crate::value::{Many, Repeat, Value, same_items};

impl dyn Context + '_ {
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
        let known = match old {
            [only @ Value::Many(many)]
                if let Many::Repeat(repeat) = &**many
                    && w.leftovers.iter().any(|it| it.same(only)) =>
            {
                Some(repeat.group.clone())
            }
            _ => None,
        };
        // The old items are taken twice, so that no container of theirs stands for the rest.
        let outer = (w.first, w.changed);
        (w.first, w.changed) = (false, known.is_none());
        let mut samples = known.unwrap_or_else(|| [self.samples(old), self.samples(old)].concat());
        samples.extend(self.samples(new));
        let item = samples.into_iter().reduce(|all, next| self.widen(w, &all, &next));
        let is_covered = !w.changed;
        (w.first, w.changed) = (outer.0, outer.1 || w.changed);
        let Some(item) = item.filter(|_| !is_covered) else { return old.to_vec() };
        let (len, born) = (self.varying_size(w, Floor::Zero), w.start..self.symbols_mut().tick());
        let repeat = Repeat { times: len.clone(), len, group: vec![item], born, index: None };
        let leftover = Value::many(Many::Repeat(repeat));
        w.leftovers.push(leftover.clone());
        vec![leftover]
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
