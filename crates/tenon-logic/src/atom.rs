//! The factors of integer terms: variables, and the operators that are not polynomial.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::{Int, Pred};

/// The lower bound that a variable has by its nature. It is never stated as a fact: solvers must
/// add it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Floor {
    None,
    Zero,
    One,
}

/// An integer variable, or a boolean one inside [`Pred::Flag`]. A greater id is a younger variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    pub id: u32,
    pub floor: Floor,
}

impl Var {
    pub fn lower_bound(self) -> Option<i64> {
        match self.floor {
            Floor::None => None,
            Floor::Zero => Some(0),
            Floor::One => Some(1),
        }
    }

    /// A bit that stands for this variable in a quick test for shared variables.
    pub(crate) fn mask(self) -> u64 {
        1 << (self.id % 64)
    }
}

/// What polynomials cannot say. `a % b` is `a - b * (a // b)`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Rounds down, as in Python. Its value is unspecified where the divisor is zero.
    Div(Int, Int),
    Min(Int, Int),
    Max(Int, Int),
    Ite(Pred, Int, Int),
}

#[derive(Debug)]
pub struct Node {
    pub(crate) op: Op,
    pub(crate) hash: u64,
    mask: u64,
    weight: u32,
}

impl std::ops::Deref for Node {
    type Target = Op;

    fn deref(&self) -> &Op {
        &self.op
    }
}

/// A factor of a product.
#[derive(Clone, Debug)]
#[repr(u64)]
pub enum Atom {
    Var(Var),
    Op(Rc<Node>),
}

impl Atom {
    pub(crate) fn new(op: Op) -> Atom {
        let (mask, weight) = match &op {
            Op::Div(a, b) | Op::Min(a, b) | Op::Max(a, b) => {
                (a.mask() | b.mask(), a.weight().saturating_add(b.weight()))
            }
            Op::Ite(c, a, b) => (
                c.mask() | a.mask() | b.mask(),
                c.weight().saturating_add(a.weight()).saturating_add(b.weight()),
            ),
        };
        let hash = FxBuildHasher.hash_one(&op);
        Atom::Op(Rc::new(Node { op, hash, mask, weight: weight.saturating_add(1) }))
    }

    pub fn op(&self) -> Option<&Op> {
        match self {
            Atom::Var(_) => None,
            Atom::Op(node) => Some(&node.op),
        }
    }

    pub(crate) fn mask(&self) -> u64 {
        match self {
            Atom::Var(var) => var.mask(),
            Atom::Op(node) => node.mask,
        }
    }

    pub(crate) fn weight(&self) -> u32 {
        match self {
            Atom::Var(_) => 1,
            Atom::Op(node) => node.weight,
        }
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Atom::Var(var) => visit(*var),
            Atom::Op(node) => {
                let (Op::Div(a, b) | Op::Min(a, b) | Op::Max(a, b) | Op::Ite(_, a, b)) = &node.op;
                if let Op::Ite(condition, ..) = &node.op {
                    condition.visit_vars(visit);
                }
                a.visit_vars(visit);
                b.visit_vars(visit);
            }
        }
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        match (self, other) {
            (Atom::Var(a), Atom::Var(b)) => a == b,
            (Atom::Op(a), Atom::Op(b)) => Rc::ptr_eq(a, b) || (a.hash == b.hash && a.op == b.op),
            _ => false,
        }
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Atom::Var(var) => state.write_u32(var.id),
            Atom::Op(node) => state.write_u64(node.hash),
        }
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Atom) -> Ordering {
        match (self, other) {
            (Atom::Var(a), Atom::Var(b)) => a.cmp(b),
            (Atom::Var(_), Atom::Op(_)) => Ordering::Less,
            (Atom::Op(_), Atom::Var(_)) => Ordering::Greater,
            (Atom::Op(a), Atom::Op(b)) => (a.weight, a.hash).cmp(&(b.weight, b.hash)),
        }
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Atom) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
