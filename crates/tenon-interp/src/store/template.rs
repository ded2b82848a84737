//! Taking one item out of a sequence of unknown length.
//!
//! The sequence keeps one group of items, made by one general pass of a loop. Each occurrence gets
//! its own copy of all that the pass made, so that two layers from one loop are not taken to have
//! the same sizes.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell, Label, Record, Symbol};
use tenon_domain::value::{Array, Base, Function, Instance, Many, Opaque, Repeat, Scope, Value};
use tenon_logic::{Int, Pred, Var};

use crate::Machine;

struct Copier<'a, 'db> {
    vm: &'a mut Machine<'db>,
    born: Range<u32>,
    vars: FxHashMap<Var, Int>,
    /// The variable that counts the occurrences, until the copy meets it.
    unmet_index: Option<Var>,
    addrs: FxHashMap<Addr, Addr>,
    opaques: FxHashMap<*const Opaque, Value>,
    bases: FxHashMap<Var, Rc<Base>>,
    /// Cells that have an address in the copy and still need their contents.
    pending: Vec<(Addr, Addr)>,
}

impl Machine<'_> {
    /// The group of items at one occurrence of a repetition.
    pub(crate) fn instantiate(&mut self, repeat: &Repeat, occurrence: Option<&Int>) -> Vec<Value> {
        self.occurrence(repeat, occurrence).0
    }

    /// Also tells whether the group would be just the same at any other occurrence.
    pub(crate) fn occurrence(
        &mut self,
        repeat: &Repeat,
        occurrence: Option<&Int>,
    ) -> (Vec<Value>, bool) {
        let position =
            repeat.index.as_ref().zip(occurrence).map(|((index, first), at)| (*index, first + at));
        let facts = self.item_facts(repeat, position.is_some());
        let remembered =
            position.as_ref().filter(|_| facts.is_some()).map(|(_, position)| position.clone());
        let mut copier = Copier {
            vars: remembered
                .as_ref()
                .map(|position| self.item_variables(repeat, position).clone())
                .unwrap_or_default(),
            unmet_index: repeat.index.as_ref().map(|(index, _)| *index),
            vm: self,
            born: repeat.born.clone(),
            addrs: FxHashMap::default(),
            opaques: FxHashMap::default(),
            bases: FxHashMap::default(),
            pending: Vec::new(),
        };
        copier.vars.extend(position);
        let group = copier.items(&repeat.group);
        while let Some((from, to)) = copier.pending.pop() {
            copier.cell(from, to);
        }
        let is_typical = facts.is_none() && copier.unmet_index.is_some() == repeat.index.is_some();
        let facts =
            Pred::all(facts.iter().flatten().map(|fact| copier.pred(fact)).collect::<Vec<_>>());
        if let (Some(position), true) = (remembered, copier.bases.is_empty()) {
            let vars = copier.vars;
            *self.item_variables(repeat, &position) = vars;
            self.note_read(repeat, &position);
        }
        self.assume(&facts);
        (group, is_typical)
    }
}

impl Copier<'_, '_> {
    fn items(&mut self, items: &[Value]) -> Vec<Value> {
        items.iter().map(|item| self.value(item)).collect()
    }

    fn var(&mut self, var: Var) -> Option<Int> {
        self.unmet_index.take_if(|index| *index == var);
        if let Some(copy) = self.vars.get(&var) {
            return Some(copy.clone());
        }
        let symbol =
            self.vm.symbols.get(var).filter(|symbol| self.born.contains(&symbol.born))?.clone();
        // What the pass has read of an older sequence is that sequence's item in each copy too.
        if let Some(read) = self.vm.universals.reads.get(&var).cloned()
            && read.sequence.born.end <= self.born.start
        {
            let position = self.int(&read.position);
            if let Some(copy) = self.vm.read_again(&read, &position) {
                self.vars.insert(var, copy.clone());
                return Some(copy);
            }
        }
        let copy: Int = match &symbol.label {
            Label::Rank(base) => self.base(base).rank,
            Label::Size(base, position) => {
                let (base, position) = (self.base(base), self.int(position));
                self.vm.symbols.size(&base, &position)
            }
            _ => {
                let born = self.vm.symbols.tick();
                let copy = self.vm.symbols.add(var.floor, Symbol { born, ..symbol });
                if let Some(terms) = self.vm.client.terms_of(self.vm, var) {
                    let terms = terms.iter().map(|term| self.int(term)).collect();
                    self.vm.client.variable_copied(self.vm, var, copy, terms);
                }
                copy
            }
        }
        .into();
        self.vars.insert(var, copy.clone());
        Some(copy)
    }

    fn int(&mut self, term: &Int) -> Int {
        term.substitute(&mut |var| self.var(var))
    }

    fn pred(&mut self, pred: &Pred) -> Pred {
        pred.substitute(&mut |var| self.var(var))
    }

    fn base(&mut self, base: &Rc<Base>) -> Rc<Base> {
        if !self.born.contains(&base.born) {
            return base.clone();
        }
        let symbols = &mut self.vm.symbols;
        let copy = self.bases.entry(base.rank).or_insert_with(|| {
            let born = symbols.tick();
            symbols.base(base.owner.clone(), base.label.clone(), base.source.clone(), born)
        });
        copy.is_ones.set(base.is_ones.get());
        copy.clone()
    }

    fn addr(&mut self, addr: Addr) -> Addr {
        if !self.born.contains(&self.vm.memory.born(addr))
            || self.vm.memory.imported(addr).is_some()
        {
            return addr;
        }
        *self.addrs.entry(addr).or_insert_with(|| {
            let copy = self.vm.reserve();
            self.pending.push((addr, copy));
            self.vm.originals.insert(copy, addr);
            copy
        })
    }

    fn cell(&mut self, from: Addr, to: Addr) {
        let Some(cell) = self.vm.state.heap.get(from).cloned() else { return };
        let copy = match &*cell {
            Cell::Items(items) => Cell::Items(Rc::new(self.items(items))),
            Cell::Table(table) => {
                Cell::Table(table.iter().map(|(k, v)| (self.value(k), self.value(v))).collect())
            }
            Cell::Record(record) => Cell::Record(Record {
                fields: record
                    .fields
                    .iter()
                    .map(|(name, value)| (*name, self.value(value)))
                    .collect(),
                unnamed: self.items(&record.unnamed),
                ..*record
            }),
        };
        self.vm.write(to, copy);
    }

    fn scope(&mut self, scope: &Option<Rc<Scope>>) -> Option<Rc<Scope>> {
        let scope = scope.as_ref()?;
        Some(Rc::new(Scope {
            frame: self.addr(scope.frame),
            kind: scope.kind,
            parent: self.scope(&scope.parent),
        }))
    }

    fn value(&mut self, value: &Value) -> Value {
        self.vm.fuel.burn(cost::STEP);
        match value {
            Value::Int(term, from) => Value::Int(self.int(term), *from),
            Value::Bool(pred) => Value::Bool(self.pred(pred)),
            Value::Ratio(ratio) => Value::Ratio(Rc::new((self.int(&ratio.0), self.int(&ratio.1)))),
            Value::Range(range) => {
                Value::Range(Rc::new(range.each_ref().map(|term| self.int(term))))
            }
            Value::Slice(slice) => {
                Value::Slice(Rc::new(slice.each_ref().map(|part| self.value(part))))
            }
            Value::Tuple(items) => Value::tuple(self.items(items)),
            Value::Array(array) => {
                let (shape, id) = (Rc::new(self.items(&array.shape)), self.vm.symbols.tick());
                let properties = array
                    .properties
                    .iter()
                    .map(|(name, value)| (*name, self.value(value)))
                    .collect();
                Value::Array(Rc::new(Array { shape, id, properties, ..(**array).clone() }))
            }
            Value::List(addr) => Value::List(self.addr(*addr)),
            Value::Set(addr) => Value::Set(self.addr(*addr)),
            Value::Iterator(addr) => Value::Iterator(self.addr(*addr)),
            Value::Dict(addr) => Value::Dict(self.addr(*addr)),
            Value::Object(object) => {
                let inner = object.inner.as_ref().map(|inner| self.value(inner));
                Value::Object(Rc::new(Instance { addr: self.addr(object.addr), inner, ..**object }))
            }
            Value::Function(f)
                if f.scope.is_some() && self.born.contains(&self.vm.memory.born(f.attributes)) =>
            {
                Value::Function(Rc::new(Function {
                    def: f.def.clone(),
                    code: f.code.clone(),
                    scope: self.scope(&f.scope),
                    class: f.class,
                    defaults: f
                        .defaults
                        .iter()
                        .map(|default| Some(self.value(default.as_ref()?)))
                        .collect(),
                    attributes: self.addr(f.attributes),
                    own_code: OnceCell::new(),
                }))
            }
            Value::Bound(pair) => Value::bound(self.value(&pair.0), self.value(&pair.1)),
            Value::Choice(c) => {
                Value::choice(self.pred(&c.guard), self.value(&c.then), self.value(&c.otherwise))
            }
            Value::Unknown(opaque) if self.born.contains(&opaque.born) => self.opaque(opaque),
            Value::Many(many) => Value::many(self.many(many)),
            _ => value.clone(),
        }
    }

    fn opaque(&mut self, opaque: &Rc<Opaque>) -> Value {
        if let Some(copy) = self.opaques.get(&Rc::as_ptr(opaque)) {
            return copy.clone();
        }
        let views = opaque.views.borrow().clone();
        let copy = Value::Unknown(Rc::new(Opaque {
            born: self.vm.symbols.tick(),
            id: self.vm.symbols.tick(),
            name: opaque.name.clone(),
            source: opaque.source.clone(),
            deferred: opaque
                .deferred
                .as_ref()
                .map(|(operator, a, b)| (*operator, self.value(a), self.value(b))),
            views: RefCell::new(
                views.iter().map(|(view, value)| (view.clone(), self.value(value))).collect(),
            ),
            ..**opaque
        }));
        self.opaques.insert(Rc::as_ptr(opaque), copy.clone());
        copy
    }

    fn many(&mut self, many: &Many) -> Many {
        match many {
            Many::Run { base, start, len } => {
                Many::Run { base: self.base(base), start: self.int(start), len: self.int(len) }
            }
            Many::When(guard, items, _) => Many::when(self.pred(guard), self.items(items)),
            Many::Repeat(repeat) => Many::Repeat(self.repeat(repeat)),
        }
    }

    /// Copies a repetition inside the group. What its own pass made must again be born in one
    /// stretch, apart from what the outer pass made, so the outer things are copied first, by a
    /// trial whose result is dropped.
    fn repeat(&mut self, repeat: &Repeat) -> Repeat {
        let (times, len) = (self.int(&repeat.times), self.int(&repeat.len));
        // One that the outer pass did not make keeps its own stretch.
        if !self.born.contains(&repeat.born.start) {
            let index = repeat.index.as_ref().map(|(var, first)| (*var, self.int(first)));
            return Repeat {
                times,
                len,
                group: self.items(&repeat.group),
                born: repeat.born.clone(),
                index,
            };
        }
        let outer = std::mem::take(&mut self.pending);
        self.group(repeat);
        let (inner, vm) = (&repeat.born, &*self.vm);
        let born =
            |var: &Var| vm.symbols.get(*var).is_some_and(|symbol| inner.contains(&symbol.born));
        self.vars.retain(|var, _| !born(var));
        self.bases.retain(|rank, _| !born(rank));
        self.addrs.retain(|addr, _| !inner.contains(&vm.memory.born(*addr)));
        self.opaques.clear();
        let start = self.vm.symbols.tick();
        let group = self.group(repeat);
        let index = repeat
            .index
            .as_ref()
            .and_then(|(var, first)| Some((self.var(*var)?.as_var()?, self.int(first))));
        let facts: Vec<Pred> =
            self.vm.noted_facts(repeat).iter().map(|fact| self.pred(fact)).collect();
        self.vm.note_copied_facts(start, &facts);
        self.pending = outer;
        Repeat { times, len, group, born: start..self.vm.symbols.tick(), index }
    }

    fn group(&mut self, repeat: &Repeat) -> Vec<Value> {
        let group = self.items(&repeat.group);
        while let Some((from, to)) = self.pending.pop() {
            self.cell(from, to);
        }
        group
    }
}
