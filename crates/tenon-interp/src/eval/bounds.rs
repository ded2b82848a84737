//! Keeps the stack, and values that can double at each statement, within bounds.

use tenon_domain::cost;
use tenon_domain::value::{Reason, Value, length};
use tenon_hir::ExprId;

use crate::{Eval, Machine, Reach, budget};

/// Where the top of the stack is.
pub(crate) fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// Takes one from `room` for each part of the value, shared or not. Fails when there is no more.
fn measure(value: &Value, room: &mut usize) -> Option<()> {
    *room = room.checked_sub(1)?;
    match value {
        Value::Tuple(items) => items.iter().try_for_each(|item| measure(item, room)),
        Value::Choice(choice) => {
            measure(&choice.then, room).and_then(|()| measure(&choice.otherwise, room))
        }
        _ => Some(()),
    }
}

impl Machine<'_> {
    /// The items, or only their number and what they have in common if there are too many.
    pub(crate) fn abridged(&mut self, items: Vec<Value>) -> Vec<Value> {
        if items.len() <= budget::LONGEST_SEQUENCE {
            items
        } else {
            vec![self.shuffled(&items, length(&items))]
        }
    }

    /// Adds the items of `*iterable`.
    pub(super) fn spread(
        &mut self,
        into: &mut Vec<Value>,
        at: ExprId,
        iterable: &Value,
    ) -> Eval<()> {
        let items = self.iterate_at(at, iterable)?;
        self.fuel.burn(cost::copy(items.len()));
        into.extend(items.iter().cloned());
        *into = self.abridged(std::mem::take(into));
        Ok(())
    }

    /// The value, unless it is a tuple of tuples that would take too long to compare or join.
    pub(super) fn unless_overgrown(&mut self, value: Value) -> Value {
        let mut room = budget::LARGEST_TUPLE;
        let fits = measure(&value, &mut room).is_some();
        self.fuel.burn(cost::scan(budget::LARGEST_TUPLE - room));
        if fits {
            return value;
        }
        self.havoc([&value], Reach::Everything);
        self.lost(Reason::Budget)
    }
}
