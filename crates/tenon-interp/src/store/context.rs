//! The machine as the context of joining and widening.

use std::rc::Rc;

use tenon_domain::Context;
use tenon_domain::state::{Addr, Memory, State, Symbols};
use tenon_domain::value::{Kind, Library, Place, Reason, Source, Value};
use tenon_logic::{Facts, Int, Pred};

use crate::Machine;

impl Context for Machine<'_> {
    fn state(&self) -> &State {
        &self.state
    }

    fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    fn memory(&self) -> &Memory {
        &self.memory
    }

    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn symbols_mut(&mut self) -> &mut Symbols {
        &mut self.symbols
    }

    fn charge(&mut self, steps: u64) {
        self.fuel.burn(steps)
    }

    fn reserve(&mut self) -> Addr {
        Machine::reserve(self)
    }

    fn is_exact(&self) -> bool {
        Machine::is_exact(self)
    }

    fn user_place(&self) -> Place {
        Machine::user_place(self)
    }

    fn proves(&self, pred: &Pred) -> bool {
        Machine::proves(self, pred)
    }

    fn kind_of(&self, value: &Value) -> Kind {
        Machine::kind_of(self, value)
    }

    fn refine(&mut self, value: Value) -> Value {
        Machine::refine(self, value)
    }

    fn settled(&mut self, items: &[Value]) -> Vec<Value> {
        Machine::settled(self, items)
    }

    fn is_drawn(&self, addr: Addr) -> bool {
        self.drawn.contains(&addr)
    }

    fn samples(&mut self, items: &[Value]) -> Vec<Value> {
        Machine::samples(self, items)
    }

    fn is_data(&self, value: &Value) -> bool {
        Machine::is_data(self, value)
    }

    fn shapes_equal(&mut self, a: &[Value], b: &[Value]) -> Pred {
        Machine::shapes_equal(self, a, b)
    }

    fn bounded(&mut self, term: Int) -> Int {
        Machine::bounded(self, term)
    }

    fn opaque(&mut self, kind: Kind, name: Option<Rc<str>>, source: Source) -> Value {
        Machine::opaque(self, kind, name, source)
    }

    fn unknown_of(&mut self, kind: Kind) -> Value {
        Machine::unknown_of(self, kind)
    }

    fn unknown_array(&mut self, library: Library, reason: Reason) -> Value {
        Machine::unknown_array(self, library, reason)
    }

    fn fresh_flag(&mut self, reason: Reason) -> Pred {
        Machine::fresh_flag(self, reason)
    }

    fn fresh_run(&mut self, reason: Reason) -> Value {
        Machine::fresh_run(self, reason)
    }

    fn any_items(&mut self, reason: Reason) -> Value {
        Machine::any_items(self, reason)
    }

    fn repeat_unknown(&mut self, len: Int, source: Source) -> Value {
        Machine::repeat_unknown(self, len, source)
    }
}

impl<'db> Machine<'db> {
    pub(crate) fn domain(&mut self) -> &mut (dyn Context + 'db) {
        self
    }

    /// `a if guard else b`, for values of the current state.
    pub fn either(&mut self, guard: &Pred, a: &Value, b: &Value) -> Value {
        self.domain().either(guard, a, b)
    }

    /// Evaluates with other facts in force, and keeps nothing that is learned.
    pub fn under<T>(&mut self, facts: &Facts, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.state.facts, facts.clone());
        let result = evaluate(self);
        self.state.facts = own;
        result
    }
}
