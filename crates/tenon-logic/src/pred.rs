//! Predicates over integer terms, in negation normal form.

use std::ops::Not;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::division::common_factors;
use crate::{Atom, Floor, Int, Op, Term, Var};

/// Build these with the functions below, which normalise; match on them freely.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub enum Pred {
    Const(bool),
    /// A boolean variable has this value.
    Flag(Var, bool),
    /// The term is zero.
    Eq(Int),
    /// The term is not zero.
    Ne(Int),
    /// The term is at least zero.
    Ge(Int),
    And(Rc<Vec<Pred>>),
    Or(Rc<Vec<Pred>>),
}

impl Pred {
    pub const TRUE: Pred = Pred::Const(true);
    pub const FALSE: Pred = Pred::Const(false);

    pub fn equal(a: &Int, b: &Int) -> Pred {
        Pred::zero(&(a - b))
    }

    pub fn at_least(a: &Int, b: &Int) -> Pred {
        Pred::non_negative(&(a - b))
    }

    pub fn less(a: &Int, b: &Int) -> Pred {
        Pred::non_negative(&(&(b - a) + -1))
    }

    pub fn zero(e: &Int) -> Pred {
        let e = cancel(e, &|atom| matches!(atom, Atom::Var(var) if var.floor == Floor::One));
        let Some(leading) = e.terms().last() else { return Pred::Const(e.constant() == 0) };
        let content = e.content();
        if content != 1 && e.constant() % content != 0 {
            return Pred::FALSE;
        }
        Pred::Eq(if leading.coefficient < 0 { -&e } else { e }.shrink(content))
    }

    pub fn non_negative(e: &Int) -> Pred {
        match e.as_constant() {
            Some(value) => Pred::Const(value >= 0),
            None => {
                let e = e.shrink(e.content());
                Pred::unwrapped_bound(&e).unwrap_or(Pred::Ge(e))
            }
        }
    }

    /// A bound on a quotient or an extremum by a constant is a bound on what is inside: `h // 2 >=
    /// 6` is `h >= 12`.
    fn unwrapped_bound(e: &Int) -> Option<Pred> {
        let [term] = e.terms() else { return None };
        let [atom] = &*term.factors else { return None };
        let (is_lower, limit) = (term.coefficient > 0, Int::from(-e.constant() * term.coefficient));
        let bounds = |part: &Int| {
            if is_lower { Pred::at_least(part, &limit) } else { Pred::at_least(&limit, part) }
        };
        match atom.op()? {
            Op::Div(a, b) if b.as_constant()? > 0 && is_lower => {
                Some(Pred::at_least(a, &(&limit * b)))
            }
            Op::Div(a, b) if b.as_constant()? > 0 => Some(Pred::less(a, &(&(&limit + 1) * b))),
            op @ (Op::Min(a, b) | Op::Max(a, b))
                if a.as_constant().or(b.as_constant()).is_some() =>
            {
                Some(connect([bounds(a), bounds(b)], matches!(op, Op::Min(..)) == is_lower))
            }
            _ => None,
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Pred>) -> Pred {
        connect(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Pred>) -> Pred {
        connect(parts, false)
    }

    pub fn and(&self, other: &Pred) -> Pred {
        Pred::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Pred) -> Pred {
        Pred::any([self.clone(), other.clone()])
    }

    pub fn implies(&self, other: &Pred) -> Pred {
        (!self).or(other)
    }

    pub fn ite(condition: &Pred, then: &Pred, otherwise: &Pred) -> Pred {
        match (then, otherwise) {
            _ if let Pred::Const(holds) = condition => {
                if *holds { then } else { otherwise }.clone()
            }
            _ if then == otherwise => then.clone(),
            (Pred::Const(true), _) => condition.or(otherwise),
            (_, Pred::Const(true)) => condition.implies(then),
            _ => condition.and(then).or(&(!condition).and(otherwise)),
        }
    }

    pub fn as_constant(&self) -> Option<bool> {
        match self {
            Pred::Const(value) => Some(*value),
            _ => None,
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Pred::Const(true))
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Pred::Const(false))
    }

    pub fn conjuncts(&self) -> &[Pred] {
        match self {
            Pred::Const(true) => &[],
            Pred::And(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Pred::Const(_) => {}
            Pred::Flag(var, _) => visit(*var),
            Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => e.visit_vars(visit),
            Pred::And(parts) | Pred::Or(parts) => {
                parts.iter().for_each(|part| part.visit_vars(visit))
            }
        }
    }

    /// The distinct variables, in order of appearance.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.visit_vars(&mut |var| {
            if !vars.contains(&var) {
                vars.push(var);
            }
        });
        vars
    }

    /// Whether it multiplies and divides by constants only.
    pub fn is_linear(&self) -> bool {
        fn linear(e: &Int) -> bool {
            e.terms().iter().all(|term| term.factors.len() == 1)
                && e.atoms().filter_map(Atom::op).all(|op| match op {
                    Op::Div(a, b) => b.as_constant().is_some() && linear(a),
                    Op::Min(a, b) | Op::Max(a, b) => linear(a) && linear(b),
                    Op::Ite(condition, a, b) => condition.is_linear() && linear(a) && linear(b),
                })
        }
        match self {
            Pred::Const(_) | Pred::Flag(..) => true,
            Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => linear(e),
            Pred::And(parts) | Pred::Or(parts) => parts.iter().all(Pred::is_linear),
        }
    }

    pub(crate) fn mask(&self) -> u64 {
        match self {
            Pred::Const(_) => 0,
            Pred::Flag(var, _) => var.mask(),
            Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => e.mask(),
            Pred::And(parts) | Pred::Or(parts) => {
                parts.iter().fold(0, |mask, part| mask | part.mask())
            }
        }
    }

    /// The number of atoms in the predicate when it is written out.
    pub fn weight(&self) -> u32 {
        match self {
            Pred::Const(_) => 0,
            Pred::Flag(..) => 1,
            Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => e.weight(),
            Pred::And(parts) | Pred::Or(parts) => {
                parts.iter().fold(0, |sum, part| sum.saturating_add(part.weight()))
            }
        }
    }

    /// Replaces variables at any depth. A flag may only be replaced by a variable or a constant (0
    /// is false).
    pub fn substitute(&self, replace: &mut impl FnMut(Var) -> Option<Int>) -> Pred {
        match self {
            Pred::Const(_) => self.clone(),
            Pred::Flag(var, value) => match replace(*var) {
                Some(new) => match (new.as_constant(), new.as_var()) {
                    (Some(constant), _) => Pred::Const((constant != 0) == *value),
                    (_, renamed) => Pred::Flag(renamed.unwrap_or(*var), *value),
                },
                None => self.clone(),
            },
            Pred::Eq(e) => Pred::zero(&e.substitute(replace)),
            Pred::Ne(e) => !&Pred::zero(&e.substitute(replace)),
            Pred::Ge(e) => Pred::non_negative(&e.substitute(replace)),
            Pred::And(parts) => {
                Pred::all(parts.iter().map(|part| part.substitute(replace)).collect::<Vec<_>>())
            }
            Pred::Or(parts) => {
                Pred::any(parts.iter().map(|part| part.substitute(replace)).collect::<Vec<_>>())
            }
        }
    }

    /// The value under an assignment, in which a flag is 0 or 1; `None` where it depends on what
    /// has no value.
    pub fn evaluate(&self, value: &impl Fn(Var) -> Option<i64>) -> Option<bool> {
        match self {
            Pred::Const(constant) => Some(*constant),
            Pred::Flag(var, expected) => Some((value(*var)? != 0) == *expected),
            Pred::Eq(e) => Some(e.evaluate(value)? == 0),
            Pred::Ne(e) => Some(e.evaluate(value)? != 0),
            Pred::Ge(e) => Some(e.evaluate(value)? >= 0),
            Pred::And(parts) | Pred::Or(parts) => {
                let unit = matches!(self, Pred::And(_));
                let mut result = Some(unit);
                for part in parts.iter() {
                    match part.evaluate(value) {
                        Some(outcome) if outcome != unit => return Some(outcome),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result
            }
        }
    }
}

/// Divides out the factors of every term that are known to be positive.
pub(crate) fn cancel(e: &Int, is_positive: &impl Fn(&Atom) -> bool) -> Int {
    let is_common = |atom: &Atom| {
        e.terms()[1..].iter().all(|term| term.factors.contains(atom)) && is_positive(atom)
    };
    if e.constant() != 0
        || !e.terms().first().is_some_and(|first| first.factors.iter().any(is_common))
    {
        return e.clone();
    }
    let common = Vec::from_iter(common_factors(&[e]).iter().filter(|it| is_positive(it)).cloned());
    e.exact_div(&Int::product(1, common[..].into())).unwrap_or_else(|| e.clone())
}

/// A conjunction (`unit` is true) or a disjunction, flattened and without repeats.
fn connect(parts: impl IntoIterator<Item = Pred>, unit: bool) -> Pred {
    let mut flat: SmallVec<[Pred; 4]> = SmallVec::new();
    for part in parts {
        let members = match &part {
            Pred::Const(value) if *value == unit => continue,
            Pred::Const(_) => return part,
            Pred::And(members) if unit => members.as_slice(),
            Pred::Or(members) if !unit => members.as_slice(),
            _ => std::slice::from_ref(&part),
        };
        for member in members {
            if flat.iter().any(|kept| kept.contradicts(member)) {
                return Pred::Const(!unit);
            }
            if !flat.contains(member) {
                flat.push(member.clone());
            }
        }
    }
    match flat.len() {
        0 => Pred::Const(unit),
        1 => flat.swap_remove(0),
        _ if unit => Pred::And(Rc::new(flat.into_vec())),
        _ => Pred::Or(Rc::new(flat.into_vec())),
    }
}

impl Pred {
    /// `*self == !other`, with nothing made.
    pub fn is_negation_of(&self, other: &Pred) -> bool {
        match (self, other) {
            (Pred::Const(a), Pred::Const(b)) => a != b,
            (Pred::And(a), Pred::Or(b)) | (Pred::Or(a), Pred::And(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.is_negation_of(b))
            }
            _ => self.contradicts(other),
        }
    }

    /// Whether the two are literals, each the negation of the other.
    fn contradicts(&self, other: &Pred) -> bool {
        match (self, other) {
            (Pred::Flag(a, x), Pred::Flag(b, y)) => a == b && x != y,
            (Pred::Eq(a), Pred::Ne(b)) | (Pred::Ne(a), Pred::Eq(b)) => a == b,
            (Pred::Ge(a), Pred::Ge(b)) => {
                let cancels = |(x, y): (&Term, &Term)| {
                    x.coefficient == -y.coefficient && x.factors == y.factors
                };
                let (x, y) = (a.terms(), b.terms());
                a.constant() + b.constant() == -1
                    && x.len() == y.len()
                    && x.iter().zip(y).all(cancels)
            }
            _ => false,
        }
    }
}

impl Not for &Pred {
    type Output = Pred;

    fn not(self) -> Pred {
        match self {
            Pred::Const(value) => Pred::Const(!value),
            Pred::Flag(var, value) => Pred::Flag(*var, !value),
            Pred::Eq(e) => Pred::Ne(e.clone()),
            Pred::Ne(e) => Pred::Eq(e.clone()),
            Pred::Ge(e) => Pred::Ge(&-e + -1),
            Pred::And(parts) => Pred::Or(Rc::new(parts.iter().map(Not::not).collect())),
            Pred::Or(parts) => Pred::And(Rc::new(parts.iter().map(Not::not).collect())),
        }
    }
}
