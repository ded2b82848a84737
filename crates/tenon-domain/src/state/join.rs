//! Joining the states and values of paths that meet again. Paths are never multiplied.

use std::cell::OnceCell;
use std::rc::Rc;

use tenon_logic::{Facts, Int, Op, Pred};

use super::{Cell, Record, State, Table};
use crate::value::{Array, Kind, Many, Reason, Source, Value, has_many, is_shape, same_items};
use crate::{Context, cost};

/// A choice among more values than this is unknown.
const MOST_LEAVES: u32 = 6;
/// A guard heavier than this is replaced by a flag.
const HEAVIEST_GUARD: u32 = 24;
/// How many facts of a branch outlive it as implications. Under `--strict` they all do.
const MOST_IMPLICATIONS: usize = 6;

/// The two sides of a join: the guard holds on the first and not on the second.
pub struct Sides {
    guard: Pred,
    facts: [Facts; 2],
}

impl dyn Context + '_ {
    /// Makes the join of these paths the current state, and gives the join of their values.
    pub fn join_paths(&mut self, mut paths: Vec<(State, Value)>) -> Option<Value> {
        let (state, mut value) = paths.pop()?;
        *self.state_mut() = state;
        while let Some((state, other)) = paths.pop() {
            value = self.join_with(state, &other, &value);
        }
        Some(value)
    }

    /// Joins `first`, where the value is `a`, with the current state, where it is `b`.
    pub fn join_with(&mut self, first: State, a: &Value, b: &Value) -> Value {
        self.charge(cost::JOIN);
        let second = std::mem::take(self.state_mut());
        let sides = self.join_knowledge(&first, &second);
        self.state_mut().heap = second.heap.clone();
        self.state_mut().updated = self.join_updates(&sides, &first, &second);
        for addr in first.heap.differences(&second.heap) {
            let cells = [&first, &second].map(|state| self.cell_in(&state.heap, addr).cloned());
            let joined = match cells {
                [Some(x), Some(y)] => Rc::new(self.join_cells(&sides, &x, &y)),
                [Some(only), None] => only,
                _ => continue,
            };
            *self.state_mut().heap.slot(addr) = Some(joined);
        }
        self.join(&sides, a, b)
    }

    /// Sets the path and the facts to what holds on both sides.
    fn join_knowledge(&mut self, first: &State, second: &State) -> Sides {
        let shared = first.path.shared_with(&second.path);
        let states = [first, second];
        let mut guards = states.map(|state| state.path.condition_since(shared));
        let fork = states.iter().find_map(|state| state.path.since(shared).last());
        let (path, facts) =
            fork.map_or((&first.path, &first.facts), |fork| (&fork.earlier, &fork.before));
        (self.state_mut().path, self.state_mut().facts) = (path.clone(), facts.clone());
        let known = facts.len();
        let (exhaustive, exact) =
            (guards[0].is_negation_of(&guards[1]), guards.iter().all(|guard| !guard.is_true()));
        let either = guards[0].or(&guards[1]);
        if !exact || (guards[0].weight() > HEAVIEST_GUARD && !self.is_exact()) {
            let flag = self.fresh_flag(Reason::Branches);
            guards = [flag.clone(), !&flag];
        }
        if !exhaustive && exact {
            let tentative = states.iter().all(|state| state.path.tentative() > path.tentative());
            let light = either.weight() <= HEAVIEST_GUARD || self.is_exact();
            let either = if light { either } else { self.fresh_flag(Reason::Branches) };
            self.state_mut().path = path.then(either.clone(), facts.clone(), tentative);
            self.state_mut().facts.assume(&either);
        }
        for (side, guard) in guards.iter().enumerate() {
            let mut implications = if self.is_exact() { usize::MAX } else { MOST_IMPLICATIONS };
            for fact in states[side].facts.since(known) {
                self.charge(cost::SIMPLIFY);
                if guard.conjuncts().contains(&fact) {
                    continue;
                } else if states[1 - side].facts.simplify_pred(&fact).is_true() {
                    self.state_mut().facts.assume(&fact);
                } else if implications > 0
                    && (self.is_exact() || matches!(fact, Pred::Eq(_) | Pred::Ge(_)))
                {
                    implications -= 1;
                    self.state_mut().facts.assume(&guard.implies(&fact));
                }
            }
        }
        let [guard, _] = guards;
        Sides { guard, facts: states.map(|state| state.facts.clone()) }
    }

    fn join_updates(
        &mut self,
        sides: &Sides,
        first: &State,
        second: &State,
    ) -> Option<Rc<Vec<(u32, Value)>>> {
        let [a, b] =
            [first, second].map(|state| state.updated.as_deref().map_or(&[][..], Vec::as_slice));
        let mut joined = Vec::new();
        for (id, value) in a.iter().chain(b) {
            let [x, y] = [a, b]
                .map(|side| side.iter().find(|(other, _)| other == id).map(|(_, value)| value));
            if !joined.iter().any(|(other, _)| other == id) {
                let value = match (x, y, value) {
                    (Some(x), Some(y), _) => self.join(sides, x, y),
                    (.., Value::Array(array)) => {
                        self.unknown_array(array.library, Reason::Branches)
                    }
                    _ => continue,
                };
                joined.push((*id, value));
            }
        }
        (!joined.is_empty()).then(|| Rc::new(joined))
    }

    fn join_cells(&mut self, sides: &Sides, a: &Cell, b: &Cell) -> Cell {
        self.charge(cost::SIMPLIFY);
        match (a, b) {
            (Cell::Record(a), Cell::Record(b)) => Cell::Record(self.join_records(sides, a, b)),
            (Cell::Items(a), Cell::Items(b)) => Cell::Items(Rc::new(self.join_items(sides, a, b))),
            (Cell::Table(a), Cell::Table(b)) => Cell::Table(self.join_tables(sides, a, b)),
            _ => b.clone(),
        }
    }

    fn join_records(&mut self, sides: &Sides, a: &Record, b: &Record) -> Record {
        let mut fields = Vec::with_capacity(a.fields.len());
        for (position, (name, x)) in a.fields.iter().enumerate() {
            let beside =
                b.fields.get(position).filter(|(other, _)| other == name).map(|(_, value)| value);
            let value = match beside.or_else(|| b.get(*name)) {
                Some(y) => self.join(sides, x, y),
                None if a.is_frame => x.clone(),
                None => self.join(sides, x, &Value::Absent),
            };
            fields.push((*name, value));
        }
        for (position, (name, y)) in b.fields.iter().enumerate() {
            if a.fields.get(position).is_none_or(|(other, _)| other != name)
                && a.get(*name).is_none()
            {
                fields.push((
                    *name,
                    if b.is_frame { y.clone() } else { self.join(sides, &Value::Absent, y) },
                ));
            }
        }
        let unnamed = self.join_items(sides, &a.unnamed, &b.unnamed);
        Record { fields, unnamed, open: a.open || b.open, is_frame: a.is_frame }
    }

    fn join_tables(&mut self, sides: &Sides, a: &Table, b: &Table) -> Table {
        let find = |table: &Table, hint: usize, key: &Value| {
            let beside = table.get(hint).filter(|(other, _)| other.same(key));
            beside
                .or_else(|| table.iter().find(|(other, _)| other.same(key)))
                .map(|(_, value)| value.clone())
        };
        let mut joined = Table::new();
        for (position, (key, x)) in a.iter().enumerate() {
            let value = match find(b, position, key) {
                _ if key.is_many() => x.clone(),
                other => {
                    let other = other.unwrap_or_else(|| self.unlisted(b));
                    self.join(sides, x, &other)
                }
            };
            joined.push((key.clone(), value));
        }
        for (position, (key, y)) in b.iter().enumerate() {
            if find(a, position, key).is_none() {
                joined.push((
                    key.clone(),
                    if key.is_many() {
                        y.clone()
                    } else {
                        let other = self.unlisted(a);
                        self.join(sides, &other, y)
                    },
                ));
            }
        }
        joined
    }

    /// What a dict has under a key that it does not list.
    fn unlisted(&mut self, table: &Table) -> Value {
        if !table.iter().any(|(key, _)| key.is_many()) {
            return Value::Absent;
        }
        let unknown =
            self.opaque(Kind::Any, None, Source::Lost(self.user_place(), Reason::Forgotten));
        Value::choice(self.fresh_flag(Reason::Forgotten), unknown, Value::Absent)
    }

    /// `a if guard else b`, for values of the current state.
    pub fn either(&mut self, guard: &Pred, a: &Value, b: &Value) -> Value {
        match guard.as_constant() {
            Some(holds) => if holds { a } else { b }.clone(),
            None => {
                let facts = [self.state().facts.clone(), self.state().facts.clone()];
                self.join(&Sides { guard: guard.clone(), facts }, a, b)
            }
        }
    }

    fn join(&mut self, sides: &Sides, a: &Value, b: &Value) -> Value {
        if a.same(b) {
            return a.clone();
        }
        self.charge(cost::SIMPLIFY);
        match (a, b) {
            (Value::Int(x, from), Value::Int(y, _)) => {
                let term = self.join_ints(sides, x, y);
                Value::Int(self.bounded(term), *from)
            }
            (Value::Bool(x), Value::Bool(y)) => {
                let joined = Pred::ite(&sides.guard, x, y);
                let light = joined.weight() <= 2 * HEAVIEST_GUARD;
                Value::Bool(if light { joined } else { self.fresh_flag(Reason::Branches) })
            }
            (Value::Tuple(x), Value::Tuple(y)) => Value::tuple(self.join_items(sides, x, y)),
            (Value::Array(x), Value::Array(y)) if x.library == y.library => {
                let shape = Rc::new(self.join_items(sides, &x.shape, &y.shape));
                let id = if x.id == y.id { x.id } else { self.symbols_mut().tick() };
                let dtype = x.dtype.zip(y.dtype).and_then(|(x, y)| x.join(y));
                let mut join = |(name, own): &(_, Value)| {
                    Some((*name, self.join(sides, own, y.properties.get(*name)?)))
                };
                let properties = x.properties.iter().filter_map(&mut join).collect();
                Value::Array(Rc::new(Array {
                    shape,
                    dtype,
                    id,
                    properties,
                    marked: x.marked || y.marked,
                    ..(**x).clone()
                }))
            }
            (Value::DType(_), Value::DType(_)) => Value::DType(None),
            (Value::Float(_) | Value::Ratio(_), Value::Float(_) | Value::Ratio(_)) => {
                self.unknown_of(Kind::Float)
            }
            (Value::Unknown(x), Value::Unknown(y))
                if !x.source.is_input() && !y.source.is_input() =>
            {
                let kind =
                    if x.kind == y.kind && !x.optional && !y.optional { x.kind } else { Kind::Any };
                self.opaque(kind, None, x.source.clone())
            }
            _ => self.join_unlike(sides, a, b),
        }
    }

    fn join_unlike(&mut self, sides: &Sides, a: &Value, b: &Value) -> Value {
        // One side may have learned what an unknown is, and left it unchanged.
        for (side, known, vague) in [(0, a, b), (1, b, a)] {
            if let (Value::Array(known), Value::Unknown(_)) = (known, vague)
                && let Value::Array(view) =
                    self.under(&sides.facts[side], |vm| vm.refine(vague.clone()))
                && self.same_shape_under(&sides.facts[side], &known.shape, &view.shape)
            {
                return vague.clone();
            }
        }
        let side = |value: &Value, holds: bool| match value {
            Value::Choice(c) if c.guard == sides.guard => {
                if holds { &c.then } else { &c.otherwise }.clone()
            }
            _ => value.clone(),
        };
        let (a, b) = (side(a, true), side(b, false));
        if a.leaves() + b.leaves() <= MOST_LEAVES {
            return Value::choice(sides.guard.clone(), a, b);
        }
        let library = OnceCell::new();
        let is_other = |leaf: &Value| match leaf {
            Value::Array(array) => *library.get_or_init(|| array.library) != array.library,
            other => !other.is_none(),
        };
        if !a.any_leaf(&is_other)
            && !b.any_leaf(&is_other)
            && let Some(array @ Value::Array(_)) =
                self.array_among(&Value::choice(sides.guard.clone(), a.clone(), b.clone()))
        {
            return Value::choice(self.fresh_flag(Reason::Branches), array, Value::None);
        }
        let absent = |leaf: &Value| matches!(leaf, Value::Absent);
        let unknown =
            self.opaque(Kind::Any, None, Source::Lost(self.user_place(), Reason::Branches));
        match a.any_leaf(&absent) || b.any_leaf(&absent) {
            true => Value::choice(self.fresh_flag(Reason::Branches), unknown, Value::Absent),
            false => unknown,
        }
    }

    /// The join of the arrays that a value may be, where it is not `None`.
    fn array_among(&mut self, value: &Value) -> Option<Value> {
        let Value::Choice(choice) = value else { return (!value.is_none()).then(|| value.clone()) };
        match (self.array_among(&choice.then), self.array_among(&choice.otherwise)) {
            (Some(a), Some(b)) => Some(self.either(&choice.guard, &a, &b)),
            (a, b) => a.or(b),
        }
    }

    fn join_ints(&self, sides: &Sides, a: &Int, b: &Int) -> Int {
        let equal = Pred::equal(a, b);
        if sides.facts[1].simplify_pred(&equal).is_true() {
            a.clone()
        } else if sides.facts[0].simplify_pred(&equal).is_true() {
            b.clone()
        } else if let Some(only) = self.only_value(sides, a, b) {
            only
        } else {
            Int::ite(&sides.guard, a, b)
        }
    }

    /// The number that one side has, if the other has it in each case of its own choice:
    ///
    /// ```python
    /// n = 100 if n > 100 else n
    /// n = 100 if n < 100 else n
    /// ```
    fn only_value(&self, sides: &Sides, a: &Int, b: &Int) -> Option<Int> {
        let (number, other, facts) = match (a.as_constant(), b.as_constant()) {
            (Some(_), None) => (a, b, &sides.facts[1]),
            (None, Some(_)) => (b, a, &sides.facts[0]),
            _ => return None,
        };
        let Op::Ite(condition, then, otherwise) = other.as_atom()?.op()? else { return None };
        let (rest, holds) = match (then == number, otherwise == number) {
            (true, _) => (otherwise, !condition),
            (_, true) => (then, condition.clone()),
            _ => return None,
        };
        let is_equal = rest.as_constant().is_none()
            && facts.supposing(&holds).simplify_pred(&Pred::equal(rest, number)).is_true();
        is_equal.then(|| number.clone())
    }

    /// Evaluates with other facts in force, and keeps nothing that is learned.
    fn under<T>(&mut self, facts: &Facts, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.state_mut().facts, facts.clone());
        let result = evaluate(self);
        self.state_mut().facts = own;
        result
    }

    fn same_shape_under(&mut self, facts: &Facts, a: &[Value], b: &[Value]) -> bool {
        self.under(facts, |vm| vm.shapes_equal(a, b).is_true())
    }

    fn join_items(&mut self, sides: &Sides, a: &[Value], b: &[Value]) -> Vec<Value> {
        if same_items(a, b) {
            return a.to_vec();
        }
        let sizes = is_shape(a) && is_shape(b);
        if sizes && (has_many(a) || has_many(b)) {
            if self.same_shape_under(&sides.facts[0], a, b) {
                return b.to_vec();
            } else if self.same_shape_under(&sides.facts[1], a, b) {
                return a.to_vec();
            }
        }
        let aligned = |(x, y): &(&Value, &Value)| x.same(y) || !(x.is_many() || y.is_many());
        let whole = a.len() == b.len() && a.iter().zip(b).all(|pair| aligned(&pair));
        // Shapes line up from the right, as they broadcast; other sequences grow on the right.
        let front = a
            .iter()
            .zip(b)
            .take_while(|pair| if whole || !sizes { aligned(pair) } else { pair.0.same(pair.1) })
            .count();
        let ends = a[front..].iter().rev().zip(b[front..].iter().rev());
        let back =
            ends.take_while(|pair| if sizes { aligned(pair) } else { pair.0.same(pair.1) }).count();
        let mut joined: Vec<Value> =
            a.iter().zip(b).take(front).map(|(x, y)| self.join(sides, x, y)).collect();
        let middles = [&a[front..a.len() - back], &b[front..b.len() - back]];
        if middles.iter().map(|middle| nesting(middle)).sum::<usize>() > if sizes { 3 } else { 24 }
        {
            joined.push(if sizes {
                self.fresh_run(Reason::Branches)
            } else {
                self.any_items(Reason::Branches)
            });
        } else {
            for (guard, middle) in [sides.guard.clone(), !&sides.guard].into_iter().zip(middles) {
                joined.extend(
                    (!middle.is_empty()).then(|| Value::many(Many::when(guard, middle.to_vec()))),
                );
            }
        }
        for (x, y) in a[a.len() - back..].iter().zip(&b[b.len() - back..]) {
            joined.push(self.join(sides, x, y));
        }
        joined
    }
}

/// The number of guarded groups among the items, at any depth.
pub fn nesting(items: &[Value]) -> usize {
    let groups = items.iter().map(|item| match item {
        Value::Many(many) => match &**many {
            Many::When(_, inner, _) => 1 + nesting(inner),
            _ => 0,
        },
        _ => 0,
    });
    groups.sum()
}
