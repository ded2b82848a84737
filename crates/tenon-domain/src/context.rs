//! What joining and widening need of whoever holds the state.

use std::rc::Rc;

use tenon_logic::{Int, Pred};

use crate::state::{Addr, Cell, Heap, Memory, State, Symbols};
use crate::value::{Kind, Library, Place, Reason, Source, Value};

/// The holder of a state. It simplifies values under the facts, and makes unknowns that know where
/// they come from. Join and widening are methods of `dyn Context`.
pub trait Context {
    fn state(&self) -> &State;
    fn state_mut(&mut self) -> &mut State;
    fn memory(&self) -> &Memory;
    fn symbols(&self) -> &Symbols;
    fn symbols_mut(&mut self) -> &mut Symbols;
    fn charge(&mut self, steps: u64);
    fn reserve(&mut self) -> Addr;
    fn is_exact(&self) -> bool;
    fn user_place(&self) -> Place;
    fn proves(&self, pred: &Pred) -> bool;
    fn kind_of(&self, value: &Value) -> Kind;
    fn refine(&mut self, value: Value) -> Value;
    fn settled(&mut self, items: &[Value]) -> Vec<Value>;
    /// Whether the cell is that of an iterator whose items have been drawn one by one.
    fn is_drawn(&self, addr: Addr) -> bool;
    /// Values among which is any item that the sequence may have. Each call makes them anew.
    fn samples(&mut self, items: &[Value]) -> Vec<Value>;
    /// Whether the value is an array, or a tuple or a frozen record that holds one.
    fn is_data(&self, value: &Value) -> bool;
    fn shapes_equal(&mut self, a: &[Value], b: &[Value]) -> Pred;
    fn bounded(&mut self, term: Int) -> Int;
    fn opaque(&mut self, kind: Kind, name: Option<Rc<str>>, source: Source) -> Value;
    fn unknown_of(&mut self, kind: Kind) -> Value;
    fn unknown_array(&mut self, library: Library, reason: Reason) -> Value;
    fn fresh_flag(&mut self, reason: Reason) -> Pred;
    fn fresh_run(&mut self, reason: Reason) -> Value;
    fn any_items(&mut self, reason: Reason) -> Value;
    fn repeat_unknown(&mut self, len: Int, source: Source) -> Value;
}

impl dyn Context + '_ {
    pub(crate) fn cell_in<'a>(&'a self, heap: &'a Heap, addr: Addr) -> Option<&'a Rc<Cell>> {
        heap.get(addr).or_else(|| self.memory().imported(addr))
    }
}
