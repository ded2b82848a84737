//! Everything that differs from one path to another, and the ways to make one state of several.

mod heap;
mod join;
mod memory;
mod symbols;

mod widen;

use std::rc::Rc;

pub use heap::{Addr, Cell, Heap, Record, Table};
pub use join::nesting;
pub use memory::Memory;
pub use symbols::{Label, Symbol, Symbols};
use tenon_logic::{Facts, Pred};
pub use widen::Widening;

use crate::value::Value;

#[derive(Clone, Default)]
pub struct State {
    pub heap: Heap,
    pub facts: Facts,
    pub path: Path,
    /// Tensors whose shape was changed in place, by identity.
    pub updated: Option<Rc<Vec<(u32, Value)>>>,
}

/// The undecided conditions that lead here, the latest first.
#[derive(Clone, Default)]
pub struct Path(pub Option<Rc<Decision>>);

pub struct Decision {
    pub condition: Pred,
    /// The facts before it was made.
    pub before: Facts,
    pub earlier: Path,
    depth: u32,
    /// How many of the decisions so far were made in code whose branches are not known to be
    /// reachable.
    tentative: u32,
}

impl Path {
    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |decision| decision.depth)
    }

    /// Whether it runs through a branch that may be dead for reasons that Tenon cannot see. A
    /// failure there is no error.
    pub fn is_tentative(&self) -> bool {
        self.tentative() > 0
    }

    fn tentative(&self) -> u32 {
        self.0.as_ref().map_or(0, |decision| decision.tentative)
    }

    pub fn then(&self, condition: Pred, before: Facts, tentative: bool) -> Path {
        let (depth, tentative) = (self.depth() + 1, self.tentative() + u32::from(tentative));
        Path(Some(Rc::new(Decision { condition, before, earlier: self.clone(), depth, tentative })))
    }

    /// The decisions after the first `depth`, the latest first.
    pub fn since(&self, depth: u32) -> impl Iterator<Item = &Rc<Decision>> {
        std::iter::successors(self.0.as_ref(), |decision| decision.earlier.0.as_ref())
            .take_while(move |decision| decision.depth > depth)
    }

    pub fn condition_since(&self, depth: u32) -> Pred {
        let mut conditions: Vec<Pred> =
            self.since(depth).map(|decision| decision.condition.clone()).collect();
        conditions.reverse();
        Pred::all(conditions)
    }

    /// The number of decisions that two paths share.
    fn shared_with(&self, other: &Path) -> u32 {
        let depth = self.depth().min(other.depth());
        let [a, b] = [self, other].map(|path| path.since(0).skip((path.depth() - depth) as usize));
        a.zip(b).find(|(a, b)| Rc::ptr_eq(a, b)).map_or(0, |(shared, _)| shared.depth)
    }
}
