//! The identities and properties of arrays: which two are the same, and what passes from one to
//! another.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::value::{Array, Library, Properties, Reason, Value, same_items};

use super::Args;
use crate::{Eval, FrameKind, Machine};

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

    /// The arrays that the running operator was given. That is the outermost of the stubs'
    /// functions, short of a layer's method, that has any.
    fn operator_operands(&mut self, library: Library) -> Vec<Value> {
        let is_rule = |activation: &&crate::Activation| activation.frame_kind == FrameKind::Stub;
        let mut frames = Vec::new();
        for activation in self.stack.iter().rev().take_while(is_rule) {
            let is_method = matches!(activation.receiver, Some(Value::Object(_)));
            let count =
                activation.function.as_ref().map_or(0, |function| function.def.params.len());
            let fields =
                self.record(activation.scope.frame).map_or(&[][..], |record| &record.fields);
            frames.push((
                fields.iter().take(count).map(|(_, value)| value.clone()).collect::<Vec<_>>(),
                is_method,
            ));
            if is_method {
                break;
            }
        }
        let mut operands = Vec::new();
        for (arguments, is_method) in frames {
            let found: Vec<Value> =
                arguments.iter().flat_map(|argument| self.arrays_in(argument, library)).collect();
            if !found.is_empty() && (!is_method || operands.is_empty()) {
                operands = found;
            }
        }
        operands
    }

    fn arrays_in(&mut self, argument: &Value, library: Library) -> Vec<Value> {
        let items = match argument {
            Value::Tuple(items) => items.to_vec(),
            Value::List(addr) => self.stored(*addr).to_vec(),
            single => vec![single.clone()],
        };
        let mut arrays = Vec::new();
        for item in items.into_iter().take(16) {
            match self.refine(item) {
                Value::Array(array) if array.library != library => {}
                // What may be an array has properties that are not known.
                vague @ (Value::Array(_) | Value::Choice(_) | Value::Many(_)) => {
                    arrays.extend(may_be_array(&vague).then_some(vague))
                }
                Value::Unknown(opaque) if !self.is_number(&opaque) => {
                    let vague = Value::Unknown(opaque);
                    arrays.extend(may_be_array(&vague).then_some(vague));
                }
                _ => {}
            }
        }
        arrays
    }

    /// The properties of an array that the running operator makes: those on which its operands
    /// agree, and for the others what the class's `__merged__(name, operands)` gives.
    pub(crate) fn inherited_properties(&mut self, library: Library) -> Eval<Properties> {
        if library.inherited.is_empty() {
            return Ok(Properties::default());
        }
        let operands = self.operator_operands(library);
        let mut properties = Vec::new();
        for name in &library.inherited {
            let of = |operand: &Value| {
                if let Value::Array(array) = operand {
                    array.properties.get(*name).cloned()
                } else {
                    None
                }
            };
            let Some(first) = operands.iter().find_map(of) else { continue };
            if operands.iter().all(|operand| of(operand).is_some_and(|other| other.same(&first))) {
                properties.push((*name, first));
            } else if let Some(merge @ Value::Function(_)) =
                self.array_class(library).map(|class| self.inherited(class, 0, name!("__merged__")))
            {
                let merged = self
                    .call(&merge, Args::of([Value::str(name), Value::tuple(operands.clone())]))?;
                properties.extend((!merged.is_none()).then_some((*name, merged)));
            }
        }
        Ok(properties.into_iter().collect())
    }
}

fn may_be_array(value: &Value) -> bool {
    use tenon_domain::value::{Kind, is_shape};
    value.any_leaf(&|leaf| match leaf {
        Value::Unknown(opaque) => matches!(opaque.kind, Kind::Any | Kind::Array(_)),
        Value::Many(_) => !is_shape(std::slice::from_ref(leaf)),
        _ => matches!(leaf, Value::Array(_)),
    })
}
