//! Floor division in normal form: nested divisions collapse and common factors cancel.

use smallvec::SmallVec;

use crate::int::gcd;
use crate::{Atom, Factors, Int, Op, Term};

pub(crate) fn floor_div(a: i64, b: i64) -> Option<i64> {
    let quotient = a.checked_div(b)?;
    Some(if a % b != 0 && (a < 0) != (b < 0) { quotient - 1 } else { quotient })
}

/// `factors` less `removed`, if it has them all.
pub(crate) fn without(factors: &[Atom], removed: &[Atom]) -> Option<Factors> {
    if removed.len() > factors.len() {
        return None;
    }
    let mut rest: SmallVec<[Atom; 4]> = factors.iter().cloned().collect();
    for atom in removed {
        let position = rest.iter().position(|factor| factor == atom)?;
        rest.remove(position);
    }
    Some(rest[..].into())
}

pub(crate) fn divide_term(term: &Term, divisor: &Term) -> Option<Term> {
    if !divisor.factors.iter().all(|atom| term.factors.contains(atom))
        || term.coefficient % divisor.coefficient != 0
    {
        return None;
    }
    let factors = without(&term.factors, &divisor.factors)?;
    Some(Term { coefficient: term.coefficient / divisor.coefficient, factors })
}

/// The factors that every term of these polynomials has.
pub(crate) fn common_factors(polynomials: &[&Int]) -> Factors {
    if polynomials.iter().any(|p| p.constant() != 0) {
        return Factors::None;
    }
    let mut terms = polynomials.iter().flat_map(|p| p.terms());
    let mut common = terms.next().map(|term| term.factors.to_vec()).unwrap_or_default();
    for term in terms {
        let mut rest = term.factors.to_vec();
        common.retain(|atom| {
            rest.iter().position(|factor| factor == atom).map(|at| rest.remove(at)).is_some()
        });
    }
    common[..].into()
}

impl Int {
    /// Python's `//`. The caller sees to it that the divisor is not zero.
    pub fn floor_div(&self, divisor: &Int) -> Int {
        match divisor.as_constant() {
            Some(0) => Int::too_large(('/', self)),
            Some(d) if d < 0 => (-self).div_constant(-d),
            Some(d) => self.div_constant(d),
            None => self.div_symbolic(divisor),
        }
    }

    /// Python's `%`.
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(divisor * &self.floor_div(divisor))
    }

    fn div_constant(&self, d: i64) -> Int {
        if self.content() % d == 0 {
            return self.shrink(d);
        }
        let (whole, rest): (Vec<Term>, Vec<Term>) =
            self.terms().iter().cloned().partition(|t| t.coefficient % d == 0);
        let whole = Int::sum(self.constant(), whole).shrink(d);
        let rest = Int::sum(self.constant().rem_euclid(d), rest);
        let common = gcd(rest.content(), d);
        let (rest, d) = (rest.shrink(common), d / common);
        // (a // m + b) // d is (a + m * b) // (m * d).
        let nested =
            rest.terms().iter().find_map(|term| match (term.coefficient, &*term.factors) {
                (1, [atom]) => match atom.op()? {
                    Op::Div(a, m) => Some((
                        atom,
                        a,
                        m,
                        m.as_constant()?.checked_mul(d).filter(|&md| md < 1 << 40)?,
                    )),
                    _ => None,
                },
                _ => None,
            });
        let quotient = match nested {
            Some((atom, a, m, md)) => (a + &(m * &(&rest - &atom.clone().into()))).div_constant(md),
            None => Atom::new(Op::Div(rest, d.into())).into(),
        };
        &whole + &quotient
    }

    fn div_symbolic(&self, divisor: &Int) -> Int {
        if let Some(quotient) = self.exact_div(divisor) {
            return quotient;
        }
        let coefficient =
            [self, divisor].iter().fold(0, |g, p| gcd(gcd(g, p.content()), p.constant()));
        let common = Int::product(coefficient, common_factors(&[self, divisor]));
        if common != Int::ONE
            && let (Some(a), Some(b)) = (self.exact_div(&common), divisor.exact_div(&common))
        {
            return a.floor_div(&b);
        }
        let (mut whole, mut rest) = (Vec::new(), Vec::new());
        for term in self.all_terms() {
            let quotient = match divisor.terms() {
                [only] if divisor.constant() == 0 => divide_term(&term, only),
                _ => None,
            };
            match quotient {
                Some(quotient) => whole.push(quotient),
                None => rest.push(term),
            }
        }
        &Int::sum(0, whole) + &Atom::new(Op::Div(Int::sum(0, rest), divisor.clone())).into()
    }

    /// The quotient as polynomials, if nothing remains.
    pub fn exact_div(&self, divisor: &Int) -> Option<Int> {
        if let Some(unit @ (1 | -1)) = divisor.as_constant() {
            return Some(if unit == 1 { self.clone() } else { -self });
        }
        let leading = divisor.all_terms().next_back()?;
        let (mut quotient, mut rest) = (Int::ZERO, self.clone());
        for _ in 0..64 {
            let Some(top) = rest.all_terms().next_back() else { return Some(quotient) };
            let step = Int::sum(0, vec![divide_term(&top, &leading)?]);
            rest = &rest - &(&step * divisor);
            quotient = &quotient + &step;
        }
        None
    }
}
