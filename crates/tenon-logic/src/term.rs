//! The terms of a polynomial, in forms that are cheap to copy and compare.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::Atom;

/// A non-zero coefficient times one or more sorted factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub coefficient: i64,
    pub factors: Factors,
}

impl Term {
    #[inline]
    pub(crate) fn with_coefficient(&self, coefficient: i64) -> Term {
        Term { coefficient, factors: self.factors.clone() }
    }
}

/// Graded order, so that multiplying by a monomial keeps terms in order and long division ends.
#[inline]
pub(crate) fn order(a: &[Atom], b: &[Atom]) -> Ordering {
    match (a, b) {
        ([a], [b]) => a.cmp(b),
        _ => a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())),
    }
}

/// Most terms have one factor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Factors {
    #[default]
    None,
    One(Atom),
    Several(Rc<Vec<Atom>>),
}

impl Deref for Factors {
    type Target = [Atom];

    #[inline]
    fn deref(&self) -> &[Atom] {
        match self {
            Factors::None => &[],
            Factors::One(atom) => std::slice::from_ref(atom),
            Factors::Several(atoms) => atoms,
        }
    }
}

impl Hash for Factors {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl From<&[Atom]> for Factors {
    fn from(atoms: &[Atom]) -> Factors {
        match atoms {
            [] => Factors::None,
            [only] => Factors::One(only.clone()),
            _ => Factors::Several(Rc::new(atoms.to_vec())),
        }
    }
}

/// Most sums are short, and then take one allocation.
pub(crate) type TermList = SmallVec<[Term; 2]>;

/// Sorted terms, at least one, with what is often asked of them.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    /// First, since it tells most sums apart.
    pub mask: u64,
    pub weight: u32,
    /// Whether a factor is no variable.
    pub has_operators: bool,
    pub list: TermList,
}

impl Terms {
    #[inline]
    pub fn shared(list: TermList) -> Option<Rc<Terms>> {
        let (mut mask, mut weight, mut has_operators) = (0, 0u32, false);
        for atom in list.iter().flat_map(|term| term.factors.iter()) {
            mask |= atom.mask();
            weight = weight.saturating_add(atom.weight());
            has_operators |= atom.op().is_some();
        }
        (!list.is_empty()).then(|| Rc::new(Terms { mask, weight, has_operators, list }))
    }
}

impl Hash for Terms {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.list.hash(state);
    }
}
