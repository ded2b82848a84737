//! Reading and writing the heap.

use std::rc::Rc;

use tenon_domain::state::{Addr, Cell, Heap, Label, Record, Symbol, Table};
use tenon_domain::value::{Items, Many, Reason, Repeat, Source, Value, length};
use tenon_hir::Name;
use tenon_logic::Floor;

use crate::Machine;

impl Machine<'_> {
    /// An address whose cell is made when it is first written.
    pub fn reserve(&mut self) -> Addr {
        let now = self.symbols.tick();
        self.memory.reserve(now)
    }

    pub fn allocate(&mut self, cell: Cell) -> Addr {
        let addr = self.reserve();
        self.write(addr, cell);
        addr
    }

    /// Like `allocate`, but reuses the address of a finished call.
    pub(crate) fn allocate_frame(&mut self, fields: Vec<(Name, Value)>) -> Addr {
        let addr = self.memory.take_free().unwrap_or_else(|| self.reserve());
        self.memory.renew(addr, self.symbols.tick());
        self.write(addr, Cell::Record(Record { fields, is_frame: true, ..Record::default() }));
        addr
    }

    pub(crate) fn free_frame(&mut self, addr: Addr) {
        *self.state.heap.slot(addr) = None;
        self.memory.release(addr);
    }

    pub fn write(&mut self, addr: Addr, cell: Cell) {
        *self.state.heap.slot(addr) = Some(Rc::new(cell));
    }

    pub fn cell_in<'a>(&'a self, heap: &'a Heap, addr: Addr) -> Option<&'a Rc<Cell>> {
        heap.get(addr).or_else(|| self.memory.imported(addr))
    }

    pub fn cell(&self, addr: Addr) -> Option<&Cell> {
        self.cell_in(&self.state.heap, addr).map(|cell| &**cell)
    }

    fn cell_mut(&mut self, addr: Addr) -> &mut Cell {
        let memory = &self.memory;
        let initial = || {
            memory
                .imported(addr)
                .cloned()
                .unwrap_or_else(|| Rc::new(Cell::Record(Record::default())))
        };
        Rc::make_mut(self.state.heap.slot(addr).get_or_insert_with(initial))
    }

    /// Empties a dict and gives its entries, which saves copying them.
    pub(crate) fn take_table(&mut self, addr: Addr) -> Option<Table> {
        self.cell(addr).filter(|cell| matches!(cell, Cell::Table(_)))?;
        if let Cell::Table(table) = self.cell_mut(addr) {
            Some(std::mem::take(table))
        } else {
            None
        }
    }

    pub fn record(&self, addr: Addr) -> Option<&Record> {
        if let Cell::Record(record) = self.cell(addr)? { Some(record) } else { None }
    }

    pub fn field(&self, addr: Addr, name: Name) -> Option<&Value> {
        self.record(addr)?.get(name)
    }

    pub(crate) fn change_record(&mut self, addr: Addr, change: impl FnOnce(&mut Record)) {
        if let Cell::Record(record) = self.cell_mut(addr) {
            change(record);
        }
    }

    pub fn set_field(&mut self, addr: Addr, name: Name, value: Value) {
        self.change_record(addr, |record| record.set(name, value));
    }

    /// The items of a list, a set or an iterator, as they are stored.
    pub fn stored(&mut self, addr: Addr) -> Items {
        match self.cell(addr) {
            Some(Cell::Items(items)) => items.clone(),
            _ => Rc::new(vec![self.any_items(Reason::Forgotten)]),
        }
    }

    /// A change to one of the many lists or dicts of a sequence makes the contents of them all
    /// unknown.
    pub(crate) fn havoc_originals(&mut self, mut addr: Addr) {
        while let Some(&original) = self.originals.get(&addr) {
            let source = self.lost_here(Reason::Forgotten);
            // As old as the list, so that each copy gets a length of its own.
            let symbol = Symbol {
                label: Label::None,
                source: source.clone(),
                born: self.memory.born(original),
            };
            let len = self.symbols.add(Floor::Zero, symbol).into();
            let many = self.repeat_unknown(len, source);
            match self.cell(original) {
                Some(Cell::Items(_)) => self.write(original, Cell::Items(Rc::new(vec![many]))),
                Some(Cell::Table(_)) => {
                    self.write(original, Cell::Table(vec![(many.clone(), many)]))
                }
                _ => self.havoc_cell(original, &mut Vec::new()),
            }
            addr = original;
        }
    }

    pub fn store(&mut self, addr: Addr, items: Vec<Value>) {
        self.havoc_originals(addr);
        self.changing_list(addr, |vm| vm.write(addr, Cell::Items(Rc::new(items))));
    }

    /// Like `store`, where only an item is replaced: the other lists that this one stands for keep
    /// their lengths.
    pub(crate) fn store_same_length(&mut self, addr: Addr, items: Vec<Value>) {
        let mut copy = addr;
        while let Some(&original) = self.originals.get(&copy) {
            let (len, place) = (length(&self.stored(original)), self.user_place());
            let unknown = self.repeat_with(len, |vm| match vm.is_exact() && are_ints(&items) {
                true => {
                    Value::int(vm.symbols.fresh(Floor::None, Label::None, Source::Varying(place)))
                }
                false => vm.lost(Reason::Forgotten),
            });
            self.write(original, Cell::Items(Rc::new(vec![unknown])));
            copy = original;
        }
        self.changing_list(addr, |vm| vm.write(addr, Cell::Items(Rc::new(items))));
    }

    pub(crate) fn append(&mut self, addr: Addr, more: impl IntoIterator<Item = Value>) {
        self.havoc_originals(addr);
        self.changing_list(addr, |vm| {
            if let Cell::Items(items) = vm.cell_mut(addr) {
                Rc::make_mut(items).extend(more);
            }
        });
    }

    pub fn new_list(&mut self, items: Vec<Value>) -> Value {
        Value::List(self.allocate(Cell::Items(Rc::new(items))))
    }

    pub(crate) fn new_iterator(&mut self, items: impl Into<Items>) -> Value {
        Value::Iterator(self.allocate(Cell::Items(items.into())))
    }

    pub fn new_dict(&mut self, table: Table) -> Value {
        Value::Dict(self.allocate(Cell::Table(table)))
    }

    /// An entry of a dict that stands for any number of unknown ones.
    pub fn any_entries(&mut self, reason: Reason) -> (Value, Value) {
        let many = self.any_items(reason);
        (many.clone(), many)
    }
}

fn are_ints(items: &[Value]) -> bool {
    items.iter().all(|item| match item {
        Value::Many(many) => match &**many {
            Many::When(_, inner, _) | Many::Repeat(Repeat { group: inner, .. }) => are_ints(inner),
            Many::Run { .. } => true,
        },
        _ => matches!(item, Value::Int(..)),
    })
}
