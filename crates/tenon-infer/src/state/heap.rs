//! Mutable things, in a persistent trie: a branch copies it for free, and a join visits only what differs.

use std::rc::Rc;

use tenon_db::hir::Name;

use crate::value::{Items, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Addr(pub u32);

const BITS: u32 = 5;
const LEVELS: u32 = 4;
const WIDTH: usize = 1 << BITS;
pub(crate) const CAPACITY: usize = 1 << (BITS * LEVELS);

#[derive(Clone)]
pub(crate) enum Cell {
    Record(Record),
    /// A list, a set, or what an iterator has left.
    Items(Items),
    Table(Table),
}

/// The variables of a call, or the attributes of an object.
#[derive(Clone, Default)]
pub(crate) struct Record {
    pub fields: Vec<(Name, Value)>,
    /// Attributes whose names are unknown, as a sequence.
    pub unnamed: Vec<Value>,
    /// Whether it may have attributes beyond `fields`.
    pub open: bool,
    /// Whether these are a call's variables, where reading an unbound name could only fail.
    pub is_frame: bool,
}

impl Record {
    pub fn get(&self, name: Name) -> Option<&Value> {
        self.fields.iter().find(|(field, _)| *field == name).map(|(_, value)| value)
    }

    pub fn set(&mut self, name: Name, value: Value) {
        match self.fields.iter_mut().find(|(field, _)| *field == name) {
            Some(field) => field.1 = value,
            None => self.fields.push((name, value)),
        }
    }

    pub fn remove(&mut self, name: Name) {
        self.fields.retain(|(field, _)| *field != name);
    }
}

/// A dict. An entry whose key and value are both `Many` stands for any number of entries.
pub(crate) type Table = Vec<(Value, Value)>;

#[derive(Clone)]
enum Node {
    Inner([Option<Rc<Node>>; WIDTH]),
    Leaf([Option<Rc<Cell>>; WIDTH]),
}

#[derive(Clone, Default)]
pub(crate) struct Heap {
    root: Option<Rc<Node>>,
}

fn digit(addr: Addr, level: u32) -> usize {
    (addr.0 >> (BITS * level)) as usize % WIDTH
}

impl Heap {
    pub fn get(&self, addr: Addr) -> Option<&Rc<Cell>> {
        let mut node = self.root.as_deref()?;
        for level in (0..LEVELS).rev() {
            match node {
                Node::Inner(children) => node = children[digit(addr, level)].as_deref()?,
                Node::Leaf(cells) => return cells[digit(addr, level)].as_ref(),
            }
        }
        None
    }

    pub fn slot(&mut self, addr: Addr) -> &mut Option<Rc<Cell>> {
        let (mut link, mut level) = (&mut self.root, LEVELS);
        loop {
            level -= 1;
            let empty =
                || Rc::new(if level == 0 { Node::Leaf(Default::default()) } else { Node::Inner(Default::default()) });
            match Rc::make_mut(link.get_or_insert_with(empty)) {
                Node::Inner(children) => link = &mut children[digit(addr, level)],
                Node::Leaf(cells) => return &mut cells[digit(addr, level)],
            }
        }
    }

    /// The addresses at which the two heaps do not share one cell, ascending.
    pub fn differences(&self, other: &Heap) -> Vec<Addr> {
        let mut found = Vec::new();
        differences(self.root.as_ref(), other.root.as_ref(), 0, &mut found);
        found
    }
}

fn differences(a: Option<&Rc<Node>>, b: Option<&Rc<Node>>, prefix: u32, found: &mut Vec<Addr>) {
    if a.map(Rc::as_ptr) == b.map(Rc::as_ptr) {
        return;
    }
    fn child(node: Option<&Rc<Node>>, index: usize) -> Option<&Rc<Node>> {
        if let Node::Inner(children) = &**node? { children[index].as_ref() } else { None }
    }
    fn cell(node: Option<&Rc<Node>>, index: usize) -> Option<*const Cell> {
        if let Node::Leaf(cells) = &**node? { cells[index].as_ref().map(Rc::as_ptr) } else { None }
    }
    let is_leaf = matches!(a.or(b).map(|node| &**node), Some(Node::Leaf(_)));
    for index in 0..WIDTH {
        let address = prefix << BITS | index as u32;
        if !is_leaf {
            differences(child(a, index), child(b, index), address, found);
        } else if cell(a, index) != cell(b, index) {
            found.push(Addr(address));
        }
    }
}
