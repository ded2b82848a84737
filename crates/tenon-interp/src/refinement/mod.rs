//! Annotations: reading them as types, assuming them of an entry's parameters, and requiring them
//! of values.

mod axes;
mod callable;
mod classes;
mod contract;
mod general;
mod items;
pub mod jaxtyping;
mod measure;
mod overrides;
mod predicate;
mod records;
mod sharing;
mod stores;
mod types;
mod validity;

use std::rc::Rc;

pub use callable::Arrow;
use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{ClassId, Instance, Place, Value};
use tenon_hir::{ExprId, Name};
use tenon_logic::Var;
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
    /// Whether unknown code has been shown a value of the entry's, and so may have refused some.
    is_screened: bool,
    measures: Vec<measure::Measure>,
    attributes: FxHashMap<ClassId, Rc<[classes::Attribute]>>,
    /// By body.
    updates: FxHashMap<u32, FxHashMap<ExprId, classes::Update>>,
    /// The objects whose invariants wait for the end of a run of stores.
    updating: Vec<Rc<Instance>>,
    /// Those of their attributes whose containers have been changed.
    changed_in_place: Vec<(Addr, Name)>,
    /// The lists and objects that were made for the fields of unknown instances, as they were then.
    field_cells: FxHashMap<Addr, Rc<Cell>>,
    watched: Vec<Rc<items::Watched>>,
    shared: sharing::Shared,
    /// The variables of named floats, each with whether it is the flag for NaN.
    pub(crate) reals: FxHashMap<Var, (Rc<str>, bool)>,
    /// The jaxtyping annotation that a value is being held to, with the rank of that value.
    requiring: Option<(Place, Option<usize>)>,
    /// What the running requirement is of, if a change has put it in doubt.
    changed: Option<Changed>,
    /// The arrays among the entry's arguments that jaxtyping describes, with their annotations.
    shaped: Vec<(u32, Place)>,
}

/// What must still meet its annotation after a store or a mutating call.
#[derive(Clone)]
pub enum Changed {
    Variable(Name),
    Attribute(Addr, Name),
    /// A container, with the type of its items or values.
    Items(Value, Rc<Type>),
}

impl Cache {
    pub fn changed(&self) -> Option<&Changed> {
        self.changed.as_ref().filter(|_| !self.is_evaluating())
    }

    /// Whether a predicate is running. What goes wrong in it is not the user's operation.
    pub fn is_evaluating(&self) -> bool {
        self.evaluating > 0
    }

    pub fn inputs(&self) -> Inputs {
        self.inputs
    }

    pub fn is_screened(&self) -> bool {
        self.is_screened
    }

    /// The jaxtyping annotation that has a part in a failure of the running operation. Where it is
    /// an argument or a result that does not meet it, this also gives that value's rank.
    pub fn suspect(
        &self,
        mut operands: impl Iterator<Item = u32>,
    ) -> Option<(Place, Option<usize>)> {
        let annotation_of = |id| self.shaped.iter().find(|(own, _)| *own == id);
        self.requiring.or_else(|| Some((operands.find_map(annotation_of)?.1, None)))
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
