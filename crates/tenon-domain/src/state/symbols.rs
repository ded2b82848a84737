//! The variables of one evaluation, with their names and sources.

use std::cell::RefCell;
use std::rc::Rc;

use tenon_logic::{Floor, Int, Var};

use crate::value::{Base, Source};

/// What a variable stands for, in words that can be shown.
#[derive(Clone)]
pub enum Label {
    None,
    /// The user's name or expression.
    Text(Rc<str>),
    /// For a flag: the expressions that say it is true, and false.
    Test(Rc<str>, Rc<str>),
    Rank(Rc<Base>),
    /// A size of a shape of unknown rank, by its position.
    Size(Rc<Base>, Int),
    /// The product of `base[start : start + len]`.
    Product(Rc<Base>, Int, Int),
}

#[derive(Clone)]
pub struct Symbol {
    pub label: Label,
    pub source: Source,
    pub born: u32,
}

#[derive(Default)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    clock: u32,
}

impl Symbols {
    /// Advances the clock that tells what a pass of a loop made from what was there before.
    pub fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    pub fn now(&self) -> u32 {
        self.clock
    }

    /// `None` for a variable that stands for a result too large to compute.
    pub fn get(&self, var: Var) -> Option<&Symbol> {
        self.symbols.get(var.id as usize)
    }

    pub fn add(&mut self, floor: Floor, symbol: Symbol) -> Var {
        self.symbols.push(symbol);
        Var { id: self.symbols.len() as u32 - 1, floor }
    }

    pub fn fresh(&mut self, floor: Floor, label: Label, source: Source) -> Var {
        let born = self.tick();
        self.add(floor, Symbol { label, source, born })
    }

    pub fn base(
        &mut self,
        owner: Option<Rc<str>>,
        label: Option<Rc<str>>,
        source: Source,
        born: u32,
    ) -> Rc<Base> {
        let rank = Var { id: self.symbols.len() as u32, floor: Floor::Zero };
        let (sizes, products) = (RefCell::default(), RefCell::default());
        let base = Rc::new(Base {
            born,
            rank,
            owner,
            label,
            source: source.clone(),
            is_ones: false.into(),
            sizes,
            products,
        });
        self.add(Floor::Zero, Symbol { label: Label::Rank(base.clone()), source, born });
        base
    }

    /// A variable for part of a shape. It is as old as the shape, unless its position is younger.
    fn part(&mut self, base: &Base, label: Label, position: &Int) -> Var {
        let born = self.born(position).max(base.born);
        self.add(Floor::One, Symbol { label, source: base.source.clone(), born })
    }

    pub fn size(&mut self, base: &Rc<Base>, position: &Int) -> Var {
        if let Some((_, var)) = base.sizes.borrow().iter().find(|(known, _)| known == position) {
            return *var;
        }
        let var = self.part(base, Label::Size(base.clone(), position.clone()), position);
        base.sizes.borrow_mut().push((position.clone(), var));
        var
    }

    pub fn product(&mut self, base: &Rc<Base>, start: &Int, len: &Int) -> Var {
        if let Some((.., var)) =
            base.products.borrow().iter().find(|(s, l, _)| s == start && l == len)
        {
            return *var;
        }
        let var = self.part(base, Label::Product(base.clone(), start.clone(), len.clone()), len);
        base.products.borrow_mut().push((start.clone(), len.clone(), var));
        var
    }

    /// When the youngest variable of a term was born.
    pub fn born(&self, term: &Int) -> u32 {
        let mut born = 0;
        term.visit_vars(&mut |var| born = born.max(self.get(var).map_or(0, |symbol| symbol.born)));
        born
    }
}
