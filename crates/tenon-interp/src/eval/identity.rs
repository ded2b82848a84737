//! The identities of arrays: which two are the same, and changing one in place.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::value::{Array, Reason, Value, same_items};

use crate::{Eval, Machine};

#[derive(Default)]
pub(crate) struct Aliases {
    /// The operand that the running stub has said it gives back.
    pub given_back: Option<u32>,
    /// For each array, the others that may be the very same.
    possible: FxHashMap<u32, Vec<u32>>,
}

impl Aliases {
    pub fn may_be_same(&mut self, a: u32, b: u32) {
        self.possible.entry(a).or_default().push(b);
        self.possible.entry(b).or_default().push(a);
    }
}

impl Machine<'_> {
    /// Gives a tensor that a stub returns its identity and history. Rules hand their input on to
    /// say that the shape stays, so one that is older than `start` counts as a new tensor unless
    /// the stub has called `itself`.
    pub(super) fn leave_stub(
        &mut self,
        result: Eval,
        input: Option<Rc<Array>>,
        start: u32,
    ) -> Eval {
        let Ok(Value::Array(array)) = result else { return result };
        let reshaped = match input {
            Some(input) if same_items(&input.shape, &array.shape) => input.reshaped.clone(),
            input => input.map(|input| (self.user_place(), input.shape.clone())),
        };
        let is_kept = self.aliases.given_back.take() == Some(array.id) || array.id > start;
        let id = if is_kept { array.id } else { self.symbols.tick() };
        Ok(Value::Array(Rc::new(Array { id, reshaped, ..Rc::unwrap_or_clone(array) })))
    }

    /// Gives a tensor another shape, dtype or properties in place.
    pub(crate) fn update_array(&mut self, target: &Value, value: &Value) {
        let Value::Array(old) = self.operand(target) else { return };
        let new = match self.operand(value) {
            array @ Value::Array(_) => array,
            _ => self.unknown_array(old.library, Reason::Forgotten),
        };
        let Value::Array(new) = new else { return };
        let keeps_shape = old.dtype == new.dtype && same_items(&old.shape, &new.shape);
        if keeps_shape && old.properties.same(&new.properties) {
            return;
        }
        self.replace_array(old.id, &new);
        // `y = x.cpu()` may be `x`, and then `y.unsqueeze_(0)` changes both.
        let (mut seen, mut at) = (vec![old.id], 0);
        while let Some(id) = seen.get(at).filter(|_| !keeps_shape) {
            let others = self.aliases.possible.get(id).cloned().unwrap_or_default();
            for other in
                others.into_iter().filter(|other| !seen.contains(other)).collect::<Vec<_>>()
            {
                seen.push(other);
                if let Value::Array(unknown) = self.unknown_array(old.library, Reason::Forgotten) {
                    self.replace_array(other, &unknown);
                }
            }
            at += 1;
        }
    }

    fn replace_array(&mut self, id: u32, new: &Array) {
        let updated = Rc::make_mut(self.state.updated.get_or_insert_default());
        updated.retain(|(other, _)| *other != id);
        updated.push((id, Value::Array(Rc::new(Array { id, ..new.clone() }))));
    }
}
