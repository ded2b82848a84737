//! Integer terms: polynomials over variables and operators.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash};
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::term::{TermList, Terms, order};
use crate::{Atom, Factors, Floor, Op, Pred, Term, Var};

/// A constant plus a sorted sum of terms. Constants need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Int {
    constant: i64,
    terms: Option<Rc<Terms>>,
}

/// Arithmetic stays this far inside `i64`, so that negating or adding two numbers cannot overflow.
const LARGEST: i64 = 1 << 61;
const MOST_TERMS: usize = 256;
const MOST_FACTORS: usize = 24;

fn fits(value: i128) -> Option<i64> {
    (value.abs() <= i128::from(LARGEST)).then_some(value as i64)
}

impl Int {
    pub const ZERO: Int = Int { constant: 0, terms: None };
    pub const ONE: Int = Int { constant: 1, terms: None };

    /// Stands for a result too large to hold: a variable that only the same computation gives
    /// again.
    pub(crate) fn too_large(computation: impl Hash) -> Int {
        let id = (FxBuildHasher.hash_one(computation) >> 32) as u32 | 1 << 31;
        Var { id, floor: Floor::None }.into()
    }

    #[inline]
    fn sorted(constant: i64, terms: TermList) -> Int {
        Int { constant, terms: Terms::shared(terms) }
    }

    /// Sums terms in any order; a term with no factors is a constant.
    pub(crate) fn sum(constant: i64, mut terms: Vec<Term>) -> Int {
        terms.sort_by(|a, b| order(&a.factors, &b.factors));
        let mut overflowed = false;
        terms.dedup_by(|next, kept| {
            let same = next.factors == kept.factors;
            if same {
                match fits(i128::from(kept.coefficient) + i128::from(next.coefficient)) {
                    Some(total) => kept.coefficient = total,
                    None => overflowed = true,
                }
            }
            same
        });
        let extra = if terms.first().is_some_and(|t| t.factors.is_empty()) {
            terms.remove(0).coefficient
        } else {
            0
        };
        terms.retain(|term| term.coefficient != 0);
        match fits(i128::from(constant) + i128::from(extra)) {
            Some(constant) if !overflowed => Int::sorted(constant, terms.into()),
            _ => Int::too_large((constant, terms)),
        }
    }

    /// `self + sign * other`, unless that is too large.
    fn merge(&self, other: &Int, sign: i64) -> Option<Int> {
        let (mut a, mut b) = (self.terms(), other.terms());
        let mut terms = TermList::new();
        while let Some(y) = b.first() {
            let mut coefficient = y.coefficient * sign;
            match a.first().map(|x| (x, order(&x.factors, &y.factors))) {
                Some((x, Ordering::Less)) => {
                    terms.push(x.clone());
                    a = &a[1..];
                    continue;
                }
                Some((x, Ordering::Equal)) if x.factors == y.factors => {
                    coefficient = fits(i128::from(coefficient + x.coefficient))?;
                    a = &a[1..];
                }
                _ => {}
            }
            if coefficient != 0 {
                terms.push(y.with_coefficient(coefficient));
            }
            b = &b[1..];
        }
        a.iter().for_each(|term| terms.push(term.clone()));
        let constant = fits(i128::from(self.constant + sign * other.constant))
            .filter(|_| terms.len() <= MOST_TERMS)?;
        Some(Int::sorted(constant, terms))
    }

    /// `self * by`, unless that is too large.
    fn scaled(&self, by: i64) -> Option<Int> {
        let times = |number: i64| fits(i128::from(number) * i128::from(by));
        let mut terms = TermList::new();
        for term in self.terms().iter().filter(|_| by != 0) {
            terms.push(term.with_coefficient(times(term.coefficient)?));
        }
        Some(Int::sorted(times(self.constant)?, terms))
    }

    pub(crate) fn product(coefficient: i64, factors: Factors) -> Int {
        match coefficient != 0 && !factors.is_empty() {
            true => Int::of_term(Term { coefficient, factors }),
            false => coefficient.into(),
        }
    }

    fn of_term(term: Term) -> Int {
        let mut terms = TermList::new();
        terms.push(term);
        Int::sorted(0, terms)
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    #[inline]
    pub fn terms(&self) -> &[Term] {
        self.terms.as_deref().map_or(&[], |terms| &terms.list)
    }

    /// The terms and, unless it is zero, the constant as a term with no factors.
    pub(crate) fn all_terms(&self) -> impl DoubleEndedIterator<Item = Term> + '_ {
        let constant = (self.constant != 0)
            .then(|| Term { coefficient: self.constant, factors: Factors::None });
        constant.into_iter().chain(self.terms().iter().cloned())
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_none().then_some(self.constant)
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self.terms() {
            [Term { coefficient: 1, factors }] if self.constant == 0 && factors.len() == 1 => {
                Some(&factors[0])
            }
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        match self.as_atom()? {
            Atom::Var(var) => Some(*var),
            Atom::Op(_) => None,
        }
    }

    pub(crate) fn with_constant(&self, constant: i64) -> Int {
        Int { constant, terms: self.terms.clone() }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.terms().iter().flat_map(|term| term.factors.iter())
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        self.atoms().for_each(|atom| atom.visit_vars(visit));
    }

    pub(crate) fn mask(&self) -> u64 {
        self.terms.as_ref().map_or(0, |terms| terms.mask)
    }

    pub(crate) fn has_operators(&self) -> bool {
        self.terms.as_ref().is_some_and(|terms| terms.has_operators)
    }

    /// The number of atoms in the term when it is written out.
    pub fn weight(&self) -> u32 {
        self.terms.as_ref().map_or(0, |terms| terms.weight)
    }

    /// The greatest common divisor of the coefficients, not counting the constant.
    pub(crate) fn content(&self) -> i64 {
        match self.terms().iter().any(|term| term.coefficient.abs() == 1) {
            true => 1,
            false => self.terms().iter().fold(0, |divisor, term| gcd(divisor, term.coefficient)),
        }
    }

    /// Divides the coefficients exactly and the constant rounding down.
    pub(crate) fn shrink(&self, by: i64) -> Int {
        if by == 1 {
            return self.clone();
        }
        let shrunk = |term: &Term| term.with_coefficient(term.coefficient / by);
        Int::sum(self.constant.div_euclid(by), self.terms().iter().map(shrunk).collect())
    }

    pub fn min(&self, other: &Int) -> Int {
        match (self - other).as_constant() {
            Some(difference) => if difference <= 0 { self } else { other }.clone(),
            None => Int::extremum(self, other, Op::Min),
        }
    }

    pub fn max(&self, other: &Int) -> Int {
        match (self - other).as_constant() {
            Some(difference) => if difference >= 0 { self } else { other }.clone(),
            None => Int::extremum(self, other, Op::Max),
        }
    }

    fn extremum(a: &Int, b: &Int, make: fn(Int, Int) -> Op) -> Int {
        let kind = std::mem::discriminant(&make(Int::ZERO, Int::ZERO));
        for (outer, inner) in [(a, b), (b, a)] {
            if let Some(op @ (Op::Min(x, y) | Op::Max(x, y))) = outer.as_atom().and_then(Atom::op)
                && (x == inner || y == inner)
            {
                return if std::mem::discriminant(op) == kind { outer } else { inner }.clone();
            }
        }
        let in_order = match (a.terms().last(), b.terms().last()) {
            (Some(x), Some(y)) => order(&x.factors, &y.factors).is_le(),
            (first, _) => first.is_some(),
        };
        let (a, b) = if in_order { (a, b) } else { (b, a) };
        Atom::new(make(a.clone(), b.clone())).into()
    }

    pub fn ite(condition: &Pred, then: &Int, otherwise: &Int) -> Int {
        match condition {
            Pred::Const(value) => return if *value { then } else { otherwise }.clone(),
            Pred::Ne(_) | Pred::Flag(_, false) | Pred::Or(_) => {
                return Int::ite(&!condition, otherwise, then);
            }
            Pred::Ge(e) if e.terms().last().is_some_and(|term| term.coefficient < 0) => {
                return Int::ite(&!condition, otherwise, then);
            }
            _ => {}
        }
        let (then, otherwise) = (then.given(condition, true), otherwise.given(condition, false));
        if then == otherwise {
            return then;
        }
        Atom::new(Op::Ite(condition.clone(), then, otherwise)).into()
    }

    /// Resolves the outermost choices that are made on exactly this condition.
    pub(crate) fn given(&self, condition: &Pred, holds: bool) -> Int {
        if !self.has_operators() {
            return self.clone();
        }
        self.replace_atoms(&mut |atom| match atom.op() {
            Some(Op::Ite(c, a, b)) if c == condition => Some(if holds { a } else { b }.clone()),
            _ => None,
        })
    }

    /// Replaces the outermost atoms for which `replace` has an answer.
    pub fn replace_atoms(&self, replace: &mut impl FnMut(&Atom) -> Option<Int>) -> Int {
        let (terms, mut changed) = (self.terms(), None::<(TermList, Int)>);
        for (position, term) in terms.iter().enumerate() {
            match (replaced(term, replace), &mut changed) {
                (None, None) => {}
                (None, Some((kept, _))) => kept.push(term.clone()),
                (Some(new), None) => {
                    changed = Some((terms[..position].iter().cloned().collect(), new))
                }
                (Some(new), Some((_, sum))) => *sum = &*sum + &new,
            }
        }
        changed.map_or_else(|| self.clone(), |(kept, new)| &Int::sorted(self.constant, kept) + &new)
    }

    /// Replaces variables at any depth. A flag may only be replaced by a variable or a constant.
    pub fn substitute(&self, replace: &mut impl FnMut(Var) -> Option<Int>) -> Int {
        self.replace_atoms(&mut |atom| match atom {
            Atom::Var(var) => replace(*var),
            Atom::Op(node) => Some(match &node.op {
                Op::Div(a, b) => a.substitute(replace).floor_div(&b.substitute(replace)),
                Op::Min(a, b) => a.substitute(replace).min(&b.substitute(replace)),
                Op::Max(a, b) => a.substitute(replace).max(&b.substitute(replace)),
                Op::Ite(c, a, b) => {
                    Int::ite(&c.substitute(replace), &a.substitute(replace), &b.substitute(replace))
                }
            }),
        })
    }

    /// The value under an assignment; `None` where a variable has none, or on overflow or division
    /// by zero.
    pub fn evaluate(&self, value: &impl Fn(Var) -> Option<i64>) -> Option<i64> {
        self.terms().iter().try_fold(self.constant, |sum, term| {
            let product = term.factors.iter().try_fold(term.coefficient, |product, atom| {
                product.checked_mul(match atom {
                    Atom::Var(var) => value(*var)?,
                    Atom::Op(node) => match &node.op {
                        Op::Div(a, b) => {
                            crate::division::floor_div(a.evaluate(value)?, b.evaluate(value)?)?
                        }
                        Op::Min(a, b) => a.evaluate(value)?.min(b.evaluate(value)?),
                        Op::Max(a, b) => a.evaluate(value)?.max(b.evaluate(value)?),
                        Op::Ite(c, a, b) => {
                            if c.evaluate(value)? { a } else { b }.evaluate(value)?
                        }
                    },
                })
            })?;
            sum.checked_add(product)
        })
    }
}

/// `None` unless `replace` has an answer for one of the factors.
#[inline]
fn replaced(term: &Term, replace: &mut impl FnMut(&Atom) -> Option<Int>) -> Option<Int> {
    if let Factors::One(atom) = &term.factors {
        let new = replace(atom)?;
        return Some(if term.coefficient == 1 { new } else { &new * &term.coefficient.into() });
    }
    let mut factors = term.factors.iter().enumerate();
    let (at, first) = factors.find_map(|(at, atom)| Some((at, replace(atom)?)))?;
    let front = &Int::product(term.coefficient, term.factors[..at].into()) * &first;
    Some(factors.fold(front, |product, (_, atom)| {
        &product * &replace(atom).unwrap_or_else(|| atom.clone().into())
    }))
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl From<i64> for Int {
    fn from(constant: i64) -> Int {
        if constant.unsigned_abs() <= LARGEST.unsigned_abs() {
            Int { constant, terms: None }
        } else {
            Int::too_large(constant)
        }
    }
}

impl From<Atom> for Int {
    fn from(atom: Atom) -> Int {
        Int::of_term(Term { coefficient: 1, factors: Factors::One(atom) })
    }
}

impl From<Var> for Int {
    fn from(var: Var) -> Int {
        Atom::Var(var).into()
    }
}

impl Add<i64> for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: i64) -> Int {
        match self.constant.checked_add(other).and_then(|sum| fits(sum.into())) {
            Some(constant) => self.with_constant(constant),
            None => Int::too_large(('+', self, other)),
        }
    }
}

impl Add for &Int {
    type Output = Int;

    fn add(self, other: &Int) -> Int {
        match (&self.terms, &other.terms) {
            (_, None) => self + other.constant,
            (None, _) => other + self.constant,
            _ => self.merge(other, 1).unwrap_or_else(|| Int::too_large(('+', self, other))),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        let negated = |term: &Term| term.with_coefficient(-term.coefficient);
        Int::sorted(-self.constant, self.terms().iter().map(negated).collect())
    }
}

impl Sub for &Int {
    type Output = Int;

    fn sub(self, other: &Int) -> Int {
        if other.terms.is_none() {
            self + -other.constant
        } else if self.terms == other.terms {
            Int::from(self.constant - other.constant)
        } else {
            self.merge(other, -1).unwrap_or_else(|| Int::too_large(('-', self, other)))
        }
    }
}

impl Mul for &Int {
    type Output = Int;

    fn mul(self, other: &Int) -> Int {
        let too_large = || Int::too_large(('*', self, other));
        match (self.as_constant(), other.as_constant()) {
            (Some(a), Some(b)) => {
                return fits(i128::from(a) * i128::from(b)).map_or_else(too_large, Int::from);
            }
            (Some(1), _) => return other.clone(),
            (_, Some(1)) => return self.clone(),
            (Some(-1), _) => return -other,
            (_, Some(-1)) => return -self,
            (Some(by), _) => return other.scaled(by).unwrap_or_else(too_large),
            (_, Some(by)) => return self.scaled(by).unwrap_or_else(too_large),
            _ if self.terms().len() * other.terms().len() > MOST_TERMS => return too_large(),
            _ => {}
        }
        let mut terms = Vec::new();
        for a in self.all_terms() {
            for b in other.all_terms() {
                let mut factors: SmallVec<[Atom; 4]> =
                    a.factors.iter().chain(b.factors.iter()).cloned().collect();
                factors.sort();
                match fits(i128::from(a.coefficient) * i128::from(b.coefficient)) {
                    Some(coefficient) if factors.len() <= MOST_FACTORS => {
                        terms.push(Term { coefficient, factors: factors[..].into() })
                    }
                    _ => return too_large(),
                }
            }
        }
        Int::sum(0, terms)
    }
}
