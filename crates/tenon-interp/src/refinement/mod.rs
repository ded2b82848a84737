//! Annotations: reading them as types, assuming them of an entry's parameters, and requiring them
//! of values.

mod callable;
mod contract;
mod general;
pub mod jaxtyping;
mod predicate;
mod stores;
mod types;
mod validity;

use std::rc::Rc;

pub use callable::Arrow;
use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domain::value::Place;
use tenon_hir::{ExprId, Name};
pub use types::Type;

/// What an evaluation remembers about annotations.
#[derive(Default)]
pub struct Cache {
    types: FxHashMap<Place, Rc<types::Type>>,
    /// The contracts of the running functions that have one, with the depth of each one's
    /// activation.
    active: Vec<(usize, contract::Contract)>,
    /// The entry's parameters, by place: their names, and the dtype that a jaxtyping annotation
    /// gave.
    parameters: FxHashMap<Place, (Name, Option<Name>)>,
    /// The annotations that have been reported, and say nothing from then on.
    invalid: FxHashSet<Place>,
    /// By body: the annotations of its variables.
    variables: FxHashMap<u32, FxHashMap<Name, Option<ExprId>>>,
    functions: Vec<callable::Declared>,
    /// The depth of the stack at which a function is being called to see whether it has a
    /// `Callable` type.
    trying_function: Option<usize>,
    calls: Vec<predicate::Remembered>,
    /// Whether the checked file has refinements, once that has been asked.
    is_used: Option<bool>,
    evaluating: u32,
    inputs: Inputs,
}

impl Cache {
    /// Whether a predicate is running. What goes wrong in it is not the user's operation.
    pub fn is_evaluating(&self) -> bool {
        self.evaluating > 0
    }

    pub fn inputs(&self) -> Inputs {
        self.inputs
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

/// What the entry's annotations say of its parameters.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Inputs {
    /// Nothing, so that all that depends on them is the callers' to meet.
    Bare,
    /// The same, of a function that also sees the variables of the one around it.
    BareInside,
    #[default]
    Imprecise,
    /// Some may have any value that the facts allow.
    Precise,
    /// The same, but the annotations rule out more than the facts do, so that a model may be no
    /// counterexample.
    PartlyHidden,
}
