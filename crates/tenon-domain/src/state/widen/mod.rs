//! Generalising what a loop or a recursion changes, until one description covers every pass.
//!
//! The guesses are cheap ones: a value stays as it is, a number grows by a fixed amount, a list
//! grows at its end. Only the sizes for which those fail are forgotten.

mod items;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_logic::{Floor, Int, Pred, Var};

use super::{Addr, Cell, Heap, Label, Record, State, Table};
use crate::value::{
    Array, Instance, Kind, Many, Place, Repeat, Source, Value, has_many, is_shape, length,
    same_items, whole,
};
use crate::{Context, cost};

/// How deep a structure that each pass makes anew is followed.
const DEEPEST_REMADE: u32 = 8;
/// The most items of a growing list of which what they have in common is kept.
const MOST_COVERED: usize = 16;

pub struct Widening {
    place: Place,
    /// Whatever was born before this is the same in every pass.
    start: u32,
    /// Counts the passes of a loop.
    counter: Option<Var>,
    /// Whether the description is still that of the first pass, so that a change suggests a rate.
    first: bool,
    /// The items that stand for what earlier passes added, by the cell that they are in.
    placeholders: FxHashMap<Addr, Value>,
    /// The cells whose placeholder stands for their earlier contents too.
    rewritten: Vec<Addr>,
    /// The items that stand for all that an iterator may have left.
    leftovers: Vec<Value>,
    /// The cells that stand for a list, a dict or an object that each pass makes anew, as the next
    /// pass finds them.
    remade: FxHashMap<Addr, Cell>,
    /// How deep the cell in hand is among those.
    depth: u32,
    /// When each of the symbols that stand for a changing value was born.
    made: Vec<u32>,
    /// Whether the last pass gave something that the description did not cover.
    pub changed: bool,
}

impl Widening {
    pub fn new(place: Place, start: u32, counter: Option<Var>) -> Widening {
        Widening {
            place,
            start,
            counter,
            first: true,
            placeholders: FxHashMap::default(),
            rewritten: Vec::new(),
            leftovers: Vec::new(),
            remade: FxHashMap::default(),
            depth: 0,
            made: Vec::new(),
            changed: false,
        }
    }
}

impl dyn Context + '_ {
    /// The heap at the head of the next pass: `head`, widened to cover the current one.
    pub fn widen_heap(&mut self, w: &mut Widening, head: &Heap) -> Heap {
        w.changed = false;
        let mut widened = self.state().heap.clone();
        for addr in head.differences(&self.state().heap) {
            let cells = [head, &self.state().heap].map(|heap| self.cell_in(heap, addr).cloned());
            if let [Some(old), Some(new)] = cells {
                *widened.slot(addr) = Some(Rc::new(self.widen_cell(w, addr, &old, &new)));
            }
        }
        for (addr, cell) in &w.remade {
            *widened.slot(*addr) = Some(Rc::new(cell.clone()));
        }
        w.first = false;
        widened
    }

    /// Whether the state has changed since `start` in a way that widening does not see: a tensor
    /// was reshaped in place, or an older class or module got its first attribute.
    pub fn has_unwidened_changes(&self, before: &State, start: u32) -> bool {
        let is_first_write = |addr: &Addr| {
            self.memory().born(*addr) < start && self.cell_in(&before.heap, *addr).is_none()
        };
        before.updated.as_ref().map(Rc::as_ptr) != self.state().updated.as_ref().map(Rc::as_ptr)
            || before.heap.differences(&self.state().heap).iter().any(is_first_write)
    }

    fn widen_cell(&mut self, w: &mut Widening, addr: Addr, old: &Cell, new: &Cell) -> Cell {
        match (old, new) {
            (Cell::Items(old), Cell::Items(new)) if self.is_drawn(addr) => {
                Cell::Items(Rc::new(self.widen_drawn(w, old, new)))
            }
            (Cell::Items(old), Cell::Items(new)) => {
                Cell::Items(Rc::new(self.widen_growing(w, addr, old, new)))
            }
            (Cell::Record(old), Cell::Record(new)) => {
                let mut fields = Vec::with_capacity(new.fields.len());
                for (name, value) in &new.fields {
                    let value = match old.get(*name) {
                        Some(old) => self.widen(w, old, value),
                        None if new.is_frame => self.varying(w, Kind::Any),
                        None => {
                            w.changed |= w.first;
                            Value::choice(
                                self.varying_flag(w),
                                self.varying(w, Kind::Any),
                                Value::Absent,
                            )
                        }
                    };
                    fields.push((*name, value));
                }
                let unnamed = self.widen_growing(w, addr, &old.unnamed, &new.unnamed);
                Cell::Record(Record { fields, unnamed, ..*new })
            }
            (Cell::Table(old), Cell::Table(new)) => {
                Cell::Table(self.widen_table(w, addr, old, new))
            }
            _ => new.clone(),
        }
    }

    fn widen_table(&mut self, w: &mut Widening, addr: Addr, old: &Table, new: &Table) -> Table {
        let kept = old.len() <= new.len() && old.iter().zip(new).all(|(a, b)| a.0.same(&b.0));
        let mut table = Table::new();
        if kept {
            for ((key, a), (_, b)) in old.iter().zip(new) {
                table.push((
                    key.clone(),
                    if key.is_many() { a.clone() } else { self.widen(w, a, b) },
                ));
            }
        }
        let has_placeholder = w
            .placeholders
            .get(&addr)
            .is_some_and(|p| old.last().is_some_and(|last| last.0.same(p)));
        if !kept || (new.len() > old.len() && !has_placeholder) {
            w.changed |= kept || !has_placeholder || old.len() > 1;
            w.rewritten.extend((!kept).then_some(addr));
            let len = self.varying_size(w, Floor::Zero);
            let placeholder = self.placeholder(w, addr, len, None);
            table.push((placeholder.clone(), placeholder));
        }
        table
    }

    fn placeholder(
        &mut self,
        w: &mut Widening,
        addr: Addr,
        len: Int,
        item: Option<Value>,
    ) -> Value {
        let placeholder = match item.filter(|item| !matches!(item, Value::Unknown(_))) {
            Some(item) => self.repeat_item(w, item, len),
            None => self.repeat_unknown(len, Source::Varying(w.place)),
        };
        w.placeholders.insert(addr, placeholder.clone());
        placeholder
    }

    fn widen_growing(
        &mut self,
        w: &mut Widening,
        addr: Addr,
        old: &[Value],
        new: &[Value],
    ) -> Vec<Value> {
        if same_items(old, new) {
            return old.to_vec();
        }
        self.charge(cost::copy(new.len()));
        let placeholder = w
            .placeholders
            .get(&addr)
            .filter(|p| old.last().is_some_and(|last| last.same(p)))
            .cloned();
        let grown = new.len() > old.len() && same_items(old, &new[..old.len()]);
        let kept = if grown { &old[..old.len() - usize::from(placeholder.is_some())] } else { &[] };
        if !grown && old.len() == new.len() && !has_many(old) && !has_many(new) {
            return old.iter().zip(new).map(|(a, b)| self.widen(w, a, b)).collect();
        }
        let extended = placeholder.as_ref().filter(|_| grown || old.len() == 1);
        let items = match (extended, grown) {
            (_, true) => new[old.len()..].to_vec(),
            (Some(_), false) => new.to_vec(),
            (None, false) => [old, new].concat(),
        };
        let had_changed = std::mem::take(&mut w.changed);
        let keeps_items = extended.is_some()
            || (w.counter.is_some()
                && items.len() <= MOST_COVERED
                && items.iter().any(|it| self.is_data(it)));
        let item = keeps_items.then(|| self.common_item(w, extended, &items)).flatten();
        let is_covered = !std::mem::replace(&mut w.changed, had_changed);
        if let Some(Value::Many(placeholder)) = extended {
            let (before, after) = (placeholder.len(), &length(new) - &length(kept));
            match self.covers_int(w, &before, &after) {
                true if is_covered => return old.to_vec(),
                true => {
                    w.changed = true;
                    return kept
                        .iter()
                        .cloned()
                        .chain([self.placeholder(w, addr, before, item)])
                        .collect();
                }
                false => {}
            }
        }
        w.changed = true;
        w.rewritten.extend((!grown).then_some(addr));
        let (before, after) = (&length(old) - &length(kept), &length(new) - &length(kept));
        let len = self.widen_int(w, &before, &after, Floor::Zero);
        kept.iter().cloned().chain([self.placeholder(w, addr, len, item)]).collect()
    }

    /// After the last pass: what that pass added to each growing collection stands for what all
    /// `times` passes added.
    pub fn close_growth(&mut self, w: &Widening, times: &Int, born: std::ops::Range<u32>) {
        let mut grown: Vec<(&Addr, &Value)> = w.placeholders.iter().collect();
        grown.sort_by_key(|(addr, _)| **addr);
        for (&addr, placeholder) in grown {
            let close = |vm: &mut Self, items: &[Value], at: usize| -> Vec<Value> {
                let group = items[at + 1..].to_vec();
                let len = match has_many(&group) {
                    true => vm
                        .symbols_mut()
                        .fresh(Floor::Zero, Label::None, Source::Varying(w.place))
                        .into(),
                    false => times * &length(&group),
                };
                let index = w.counter.map(|counter| (counter, Int::ZERO));
                let repeat = Repeat { times: times.clone(), len, group, born: born.clone(), index };
                items[..at].iter().cloned().chain([Value::many(Many::Repeat(repeat))]).collect()
            };
            let find = |items: &[Value]| {
                items
                    .iter()
                    .position(|item| item.same(placeholder))
                    .filter(|at| at + 1 < items.len())
            };
            let closed = match self.cell_in(&self.state().heap, addr).map(|cell| (**cell).clone()) {
                Some(Cell::Items(items)) if !w.rewritten.contains(&addr) => {
                    find(&items).map(|at| Cell::Items(Rc::new(close(self, &items, at))))
                }
                Some(Cell::Record(record)) => find(&record.unnamed).map(|at| {
                    Cell::Record(Record { unnamed: close(self, &record.unnamed, at), ..record })
                }),
                Some(Cell::Table(table)) if !w.rewritten.contains(&addr) => {
                    let (keys, values): (Vec<Value>, Vec<Value>) = table.into_iter().unzip();
                    let plain = |at: &usize| {
                        !values[*at..]
                            .iter()
                            .any(|v| v.any_leaf(&|leaf| matches!(leaf, Value::Absent)))
                    };
                    let zip = |at| {
                        Cell::Table(
                            close(self, &keys, at)
                                .into_iter()
                                .zip(close(self, &values, at))
                                .collect(),
                        )
                    };
                    find(&keys).filter(plain).map(zip)
                }
                _ => None,
            };
            if let Some(cell) = closed {
                *self.state_mut().heap.slot(addr) = Some(Rc::new(cell));
            }
        }
    }

    fn varying(&mut self, w: &mut Widening, kind: Kind) -> Value {
        let value = self.opaque(kind, None, Source::Varying(w.place));
        if let Value::Unknown(opaque) = &value {
            w.made.push(opaque.born);
        }
        value
    }

    fn varying_var(&mut self, w: &mut Widening, floor: Floor) -> Var {
        let var = self.symbols_mut().fresh(floor, Label::None, Source::Varying(w.place));
        w.made.push(self.symbols().born(&var.into()));
        var
    }

    fn varying_size(&mut self, w: &mut Widening, floor: Floor) -> Int {
        self.varying_var(w, floor).into()
    }

    fn varying_flag(&mut self, w: &mut Widening) -> Pred {
        Pred::Flag(self.varying_var(w, Floor::None), true)
    }

    fn is_varying(&self, w: &Widening, var: Var) -> bool {
        w.made.contains(&self.symbols().born(&var.into()))
    }

    /// Whether `old`, the description at the head of a pass, holds at the head of the next, where
    /// the value is `new`.
    fn covers_int(&self, w: &Widening, old: &Int, new: &Int) -> bool {
        if let Some(var) = old.as_var().filter(|var| self.is_varying(w, *var)) {
            return var
                .lower_bound()
                .is_none_or(|low| self.proves(&Pred::at_least(new, &low.into())));
        }
        let next = old.substitute(&mut |var| (Some(var) == w.counter).then(|| &Int::from(var) + 1));
        self.proves(&Pred::equal(&next, new))
    }

    fn widen_int(&mut self, w: &mut Widening, old: &Int, new: &Int, floor: Floor) -> Int {
        let rate = self.state().facts.simplify(&(new - old));
        if let Some(counter) = w.counter.filter(|_| w.first && self.symbols().born(&rate) < w.start)
        {
            return old + &(&rate * &counter.into());
        }
        let at_least = |low: i64| {
            [old, new].iter().all(|term| self.proves(&Pred::at_least(term, &low.into())))
        };
        let floor = match floor {
            _ if at_least(1) => Floor::One,
            _ if at_least(0) => Floor::Zero,
            Floor::None => Floor::None,
            _ => Floor::Zero,
        };
        self.varying_size(w, floor)
    }

    /// A description that covers `old` and `new`; `old` itself if it does.
    pub fn widen(&mut self, w: &mut Widening, old: &Value, new: &Value) -> Value {
        self.charge(cost::STEP);

        let (refined, new) = (self.refine(old.clone()), self.refine(new.clone()));
        if let Some(widened) =
            self.widen_remade(w, &refined, &new).or_else(|| self.widen_iterators(w, &refined, &new))
        {
            return widened;
        }
        if let Some(widened) = self.widen_cases(w, &refined, &new) {
            return widened;
        }
        let is_varying = |value: &Value| matches!(value, Value::Unknown(opaque) if w.made.contains(&opaque.born));
        let kind = match (&refined, &new) {
            (Value::Int(a, from), Value::Int(b, _)) if !is_varying(old) => {
                if self.covers_int(w, a, b) {
                    return old.clone();
                }
                w.changed = true;
                return Value::Int(self.widen_int(w, a, b, Floor::None), *from);
            }
            (Value::Array(a), Value::Array(b)) if a.library == b.library && !is_varying(old) => {
                let shape = Rc::new(self.widen_shape(w, &a.shape, &b.shape));
                let dtype = a.dtype.filter(|_| a.dtype == b.dtype);
                let properties = a.properties.shared_with(&b.properties);
                w.changed |= dtype != a.dtype || !properties.same(&a.properties);
                return Value::Array(Rc::new(Array { shape, dtype, properties, ..(**a).clone() }));
            }
            (Value::Tuple(a), Value::Tuple(b))
                if a.len() == b.len() && !has_many(a) && !has_many(b) =>
            {
                return Value::tuple(
                    a.iter().zip(b.iter()).map(|(a, b)| self.widen(w, a, b)).collect(),
                );
            }
            (Value::Tuple(a), Value::Tuple(b)) if is_shape(a) && is_shape(b) => {
                return Value::tuple(self.widen_shape(w, a, b));
            }
            (Value::Bool(Pred::Flag(var, _)), Value::Bool(_)) if self.is_varying(w, *var) => {
                return old.clone();
            }
            _ if refined.same(&new) && !self.mentions_counter(w, old) => return old.clone(),
            (Value::Bool(_), Value::Bool(_)) => {
                w.changed = true;
                return Value::Bool(self.varying_flag(w));
            }
            _ => self.common_kind(old, &new),
        };
        match old {
            Value::Unknown(opaque)
                if is_varying(old) && (opaque.kind == kind || opaque.kind == Kind::Any) =>
            {
                old.clone()
            }
            Value::Choice(choice) if is_varying(&choice.then) => old.clone(),
            _ => {
                w.changed = true;
                self.varying(w, kind)
            }
        }
    }

    /// Covers each value that `new` may be. Data may also be `None`:
    ///
    /// ```python
    /// hidden = None
    /// for x in sequence:
    ///     hidden = cell(x, hidden)
    /// ```
    fn widen_cases(&mut self, w: &mut Widening, old: &Value, new: &Value) -> Option<Value> {
        let is_kept =
            |it: &Value| self.is_data(it) || matches!(it, Value::List(_) | Value::Dict(_));
        let (known, flag) = match old {
            Value::None => (None, None),
            Value::Choice(it)
                if it.otherwise.is_none()
                    && matches!(it.guard, Pred::Flag(var, _) if self.is_varying(w, var)) =>
            {
                (Some(it.then.clone()), Some(it.guard.clone()))
            }
            Value::Choice(_) => return None,
            _ if is_kept(old) && matches!(new, Value::Choice(_) | Value::None) => {
                (Some(old.clone()), None)
            }
            _ => return None,
        };
        if w.counter.is_none() || new.any_leaf(&|leaf| !leaf.is_none() && !is_kept(leaf)) {
            return None;
        }
        let mut cases = self.samples(std::slice::from_ref(new));
        let is_optional = old.is_none() || cases.iter().any(Value::is_none);
        cases
            .retain(|case| !case.is_none() && known.as_ref().is_none_or(|known| !known.same(case)));
        // No number here grows at a rate.
        let first = std::mem::replace(&mut w.first, false);
        let common = known.into_iter().chain(cases).reduce(|all, next| self.widen(w, &all, &next));
        w.first = first;
        let common = common?;
        w.changed |= is_optional && flag.is_none();
        Some(match flag.or_else(|| is_optional.then(|| self.varying_flag(w))) {
            Some(flag) if !matches!(common, Value::Unknown(_)) => {
                Value::choice(flag, common, Value::None)
            }
            _ => common,
        })
    }

    /// Covers two containers or objects of one layout, of which the pass has made the second:
    ///
    /// ```python
    /// for batch in batches:
    ///     params = {name: step(value) for name, value in params.items()}
    /// ```
    fn widen_remade(&mut self, w: &mut Widening, old: &Value, new: &Value) -> Option<Value> {
        let (from, to) = match (old, new) {
            (Value::List(a), Value::List(b)) | (Value::Dict(a), Value::Dict(b)) => (*a, *b),
            (Value::Object(a), Value::Object(b))
                if a.class == b.class && a.inner.is_some() == b.inner.is_some() =>
            {
                (a.addr, b.addr)
            }
            _ => return None,
        };
        if from == to
            || w.counter.is_none()
            || w.depth >= DEEPEST_REMADE
            || self.memory().born(to) < w.start
        {
            return None;
        }
        let cell = |addr| self.cell_in(&self.state().heap, addr).map(|cell| (**cell).clone());
        let (before, after) = (w.remade.get(&from).cloned().or_else(|| cell(from))?, cell(to)?);
        let is_alike = match (&before, &after) {
            (Cell::Items(a), Cell::Items(b)) => a.len() == b.len() && !has_many(a) && !has_many(b),
            (Cell::Table(a), Cell::Table(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0.same(&b.0) && !a.0.is_many())
            }
            (Cell::Record(a), Cell::Record(b)) => {
                a.open == b.open
                    && b.unnamed.is_empty()
                    && a.fields.len() == b.fields.len()
                    && a.fields.iter().all(|(name, _)| b.get(*name).is_some())
            }
            _ => false,
        };
        is_alike.then_some(())?;
        let own = if w.remade.contains_key(&from) {
            from
        } else {
            w.changed = true;
            self.reserve()
        };
        w.depth += 1;
        let cell = self.widen_cell(w, own, &before, &after);
        let value = match (old, new) {
            (Value::Object(a), Value::Object(b)) => {
                let inner =
                    a.inner.as_ref().zip(b.inner.as_ref()).map(|(a, b)| self.widen(w, a, b));
                Value::Object(Rc::new(Instance { addr: own, inner, ..**a }))
            }
            (Value::List(_), _) => Value::List(own),
            _ => Value::Dict(own),
        };
        w.depth -= 1;
        w.remade.insert(own, cell);
        Some(value)
    }

    fn mentions_counter(&self, w: &Widening, value: &Value) -> bool {
        matches!(value, Value::Bool(pred) if w.counter.is_some_and(|counter| pred.vars().contains(&counter)))
    }

    fn common_kind(&self, a: &Value, b: &Value) -> Kind {
        match (self.kind_of(a), self.kind_of(b)) {
            (Kind::Instance(_), _) => Kind::Any,
            (a, b) if a == b => a,
            (Kind::Int | Kind::Float | Kind::Number, Kind::Int | Kind::Float | Kind::Number) => {
                Kind::Number
            }
            _ => Kind::Any,
        }
    }

    fn widen_shape(&mut self, w: &mut Widening, old: &[Value], new: &[Value]) -> Vec<Value> {
        let is_varying_run = |item: &Value| matches!(item, Value::Many(many) if matches!(&**many, Many::Run { base, .. } if w.made.contains(&base.born)));
        // What the pass learned of a varying run holds of that pass alone.
        let open = old.iter().any(is_varying_run);
        let (a, b) = (if open { old.to_vec() } else { self.settled(old) }, self.settled(new));
        let counted = |item: &Value| matches!(item, Value::Int(term, _) if self.symbols().born(term) >= w.start);
        if has_many(&a) && !open && !a.iter().any(counted) && self.shapes_equal(&a, &b).is_true() {
            return old.to_vec();
        }
        let aligned = |(x, y): &(&Value, &Value)| x.same(y) || !(x.is_many() || y.is_many());
        let back = a
            .iter()
            .rev()
            .zip(b.iter().rev())
            .take_while(|pair| aligned(pair) && !(open && pair.0.is_many()))
            .count();
        let (rest_a, rest_b) = (&a[..a.len() - back], &b[..b.len() - back]);
        let mut shape = Vec::new();
        match rest_a {
            [] if rest_b.is_empty() => {}
            [run] if open => shape.push(run.clone()),
            _ => {
                w.changed = true;
                let born = self.symbols_mut().tick();
                w.made.push(born);
                shape.push(whole(self.symbols_mut().base(
                    None,
                    None,
                    Source::Varying(w.place),
                    born,
                )));
            }
        }
        for (x, y) in a[a.len() - back..].iter().zip(&b[b.len() - back..]) {
            shape.push(if x.is_many() { x.clone() } else { self.widen(w, x, y) });
        }
        shape
    }
}
