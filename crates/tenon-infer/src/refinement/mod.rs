//! Annotations: reading them as types, assuming them of an entry's parameters, and requiring them of values.

mod contract;
mod general;
mod guards;
mod jaxtyping;
mod spelling;
mod types;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_db::hir::Name;
use tenon_logic::Pred;

use crate::value::{Function, Place, Value};

/// What an evaluation remembers about annotations.
#[derive(Default)]
pub(crate) struct Cache {
    types: FxHashMap<Place, Rc<types::Type>>,
    /// The contracts of the running functions that have one, with the depth of each one's activation.
    active: Vec<(usize, contract::Contract)>,
    /// The entry's parameters, by place: their names, and the dtype that a jaxtyping annotation gave.
    parameters: FxHashMap<Place, (Name, Option<Name>)>,
    /// What predicates said of unknown values, so that they say the same again.
    verdicts: Vec<(Rc<Function>, Vec<Value>, Pred)>,
    evaluating: u32,
}

impl Cache {
    /// Whether a predicate is running. What goes wrong in it is not the user's operation.
    pub fn is_evaluating(&self) -> bool {
        self.evaluating > 0
    }

    pub fn name_at(&self, place: Place) -> Option<Name> {
        Some(self.parameters.get(&place)?.0)
    }

    pub fn is_parameter(&self, name: Name) -> bool {
        self.parameters.values().any(|(own, _)| *own == name)
    }

    pub fn written_kind(&self, place: Place) -> Option<&'static str> {
        Some(self.parameters.get(&place)?.1?.as_str())
    }
}
