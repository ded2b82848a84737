//! Mutable things, in a persistent trie: a branch copies it for free, and a join visits only what
//! differs.

use std::rc::Rc;

use tenon_hir::Name;

use crate::value::{Items, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Addr(pub u32);

const LEAF: usize = 16;
const BRANCH: usize = 16;

#[derive(Clone)]
pub enum Cell {
    Record(Record),
    /// A list, a set, or what an iterator has left.
    Items(Items),
    Table(Table),
}

/// The variables of a call, or the attributes of an object.
#[derive(Clone, Default)]
pub struct Record {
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
pub type Table = Vec<(Value, Value)>;

type Leaf = [Option<Rc<Cell>>; LEAF];
type Branch = [Option<Rc<Leaf>>; BRANCH];

#[derive(Clone, Default)]
pub struct Heap {
    root: Option<Rc<Vec<Option<Rc<Branch>>>>>,
}

/// The positions in the root, in a branch and in a leaf.
fn digits(addr: Addr) -> [usize; 3] {
    let addr = addr.0 as usize;
    [addr / LEAF / BRANCH, addr / LEAF % BRANCH, addr % LEAF]
}

fn address([branch, leaf, cell]: [usize; 3]) -> Addr {
    Addr(((branch * BRANCH + leaf) * LEAF + cell) as u32)
}

fn present<Child>(children: &[Option<Rc<Child>>]) -> impl Iterator<Item = (usize, &Rc<Child>)> {
    children.iter().enumerate().filter_map(|(at, child)| Some((at, child.as_ref()?)))
}

impl Heap {
    #[inline]
    pub fn get(&self, addr: Addr) -> Option<&Rc<Cell>> {
        let [branch, leaf, cell] = digits(addr);
        self.root.as_ref()?.get(branch)?.as_ref()?[leaf].as_ref()?[cell].as_ref()
    }

    pub fn slot(&mut self, addr: Addr) -> &mut Option<Rc<Cell>> {
        let [branch, leaf, cell] = digits(addr);
        let root = Rc::make_mut(self.root.get_or_insert_default());
        if root.len() <= branch {
            root.resize(branch + 1, None);
        }
        let branch = Rc::make_mut(root[branch].get_or_insert_default());
        &mut Rc::make_mut(branch[leaf].get_or_insert_default())[cell]
    }

    pub fn visit(&self, mut each: impl FnMut(Addr, &Rc<Cell>)) {
        for (branch, leaves) in present(self.root.as_deref().map_or(&[], Vec::as_slice)) {
            for (leaf, cells) in present(&**leaves) {
                for (cell, contents) in present(&**cells) {
                    each(address([branch, leaf, cell]), contents);
                }
            }
        }
    }

    /// The addresses at which the two heaps do not share one cell, ascending.
    pub fn differences(&self, other: &Heap) -> Vec<Addr> {
        let mut found = Vec::new();
        unshared(self.root.as_ref(), other.root.as_ref(), |branch, a, b| {
            unshared(a, b, |leaf, a, b| {
                unshared(a, b, |cell, _, _| found.push(address([branch, leaf, cell])));
            });
        });
        found
    }
}

/// Visits the positions at which two nodes have different children.
fn unshared<Node: AsRef<[Option<Rc<Child>>]>, Child>(
    a: Option<&Rc<Node>>,
    b: Option<&Rc<Node>>,
    mut visit: impl FnMut(usize, Option<&Rc<Child>>, Option<&Rc<Child>>),
) {
    let [a, b] = [a, b].map(|node| node.map_or(&[][..], |node| (**node).as_ref()));
    for at in 0..a.len().max(b.len()) {
        let (x, y) = (a.get(at).and_then(Option::as_ref), b.get(at).and_then(Option::as_ref));
        if x.map(Rc::as_ptr) != y.map(Rc::as_ptr) {
            visit(at, x, y);
        }
    }
}
