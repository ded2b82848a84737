//! Addresses, and the cells that all paths share.

use std::rc::Rc;

use super::{Addr, Cell, Heap};

/// What all paths share.
#[derive(Default)]
pub struct Memory {
    /// What importing has made, by address. A path's heap holds only the cells that the path made
    /// or changed.
    imported: Vec<Option<Rc<Cell>>>,
    /// When each address was handed out.
    born: Vec<u32>,
    free: Vec<Addr>,
}

impl Memory {
    pub fn born(&self, addr: Addr) -> u32 {
        self.born[addr.0 as usize]
    }

    pub fn imported(&self, addr: Addr) -> Option<&Rc<Cell>> {
        self.imported.get(addr.0 as usize)?.as_ref()
    }

    /// Makes the cells of a heap part of every path.
    pub fn import(&mut self, made: &Heap) {
        self.imported.resize(self.born.len(), None);
        made.visit(|addr, cell| self.imported[addr.0 as usize] = Some(cell.clone()));
    }

    /// How many addresses have been handed out.
    pub fn size(&self) -> usize {
        self.born.len()
    }

    pub fn reserve(&mut self, now: u32) -> Addr {
        self.born.push(now);
        Addr(self.born.len() as u32 - 1)
    }

    /// The address of a finished call, if there is one.
    pub fn take_free(&mut self) -> Option<Addr> {
        self.free.pop()
    }

    pub fn renew(&mut self, addr: Addr, now: u32) {
        self.born[addr.0 as usize] = now;
    }

    pub fn release(&mut self, addr: Addr) {
        self.free.push(addr);
    }
}
