//! Simplifying terms and predicates under the facts of a path.

use crate::division::divide_term;
use crate::memo::count_work;
use crate::pred::cancel;
use crate::{Atom, Bounds, Facts, Int, Op, Pred};

/// How deep rewriting goes into its own results.
const DEPTH: u32 = 12;
/// How many choices one comparison is split on.
const SPLITS: u32 = 3;

impl Facts {
    #[inline]
    pub fn simplify(&self, e: &Int) -> Int {
        if e.as_constant().is_some() { e.clone() } else { self.rewrite(e, DEPTH) }
    }

    fn rewrite(&self, e: &Int, depth: u32) -> Int {
        if depth == 0 || e.as_constant().is_some() {
            return e.clone();
        }
        let e = e.replace_atoms(&mut |atom| self.rewrite_atom(atom, depth - 1));
        for (product, value) in self.solved.products() {
            for term in e.terms() {
                if let Some(quotient) = divide_term(term, product) {
                    let rest = &e - &Int::sum(0, vec![term.clone()]);
                    return self
                        .rewrite(&(&rest + &(&Int::sum(0, vec![quotient]) * value)), depth - 1);
                }
            }
        }
        e
    }

    #[inline]
    fn rewrite_atom(&self, atom: &Atom, depth: u32) -> Option<Int> {
        count_work(1);
        match atom {
            Atom::Var(_) => Some(self.rewrite(self.solved.equal.get(atom)?, depth)),
            Atom::Op(_) => self.solved.memo.rewritten(atom, || self.rewrite_operator(atom, depth)),
        }
    }

    fn rewrite_operator(&self, atom: &Atom, depth: u32) -> Option<Int> {
        if let Some(value) = self.solved.equal.get(atom) {
            return Some(self.rewrite(value, depth));
        }
        let op = atom.op()?;
        let (Op::Div(a, b) | Op::Min(a, b) | Op::Max(a, b) | Op::Ite(_, a, b)) = op;
        let (x, y) = (self.rewrite(a, depth), self.rewrite(b, depth));
        let same = x == *a && y == *b;
        let rebuilt = match op {
            Op::Div(..) => match self.known_quotient(&x, &y) {
                Some(quotient) if quotient.as_atom() != Some(atom) => quotient,
                _ if same => return None,
                _ => x.floor_div(&y),
            },
            Op::Min(..) | Op::Max(..) => {
                let (difference, least) = (self.bounds(&(&x - &y)), matches!(op, Op::Min(..)));
                if difference.at_least(0) || difference.at_most(0) {
                    return Some(if difference.at_least(0) == least { y } else { x });
                } else if same {
                    return None;
                }
                if least { x.min(&y) } else { x.max(&y) }
            }
            Op::Ite(condition, ..) => {
                let simpler = self.decide(condition, depth, 0);
                if let Some(holds) = simpler.as_constant() {
                    return Some(if holds { x } else { y });
                } else if same && simpler == *condition {
                    return None;
                }
                Int::ite(&simpler, &x, &y)
            }
        };
        Some(rebuilt.replace_atoms(&mut |atom| {
            self.solved.equal.get(atom).map(|value| self.rewrite(value, depth))
        }))
    }

    /// `a // b` where the facts settle it: by the operands' bounds, or as a quotient that is exact
    /// once a size is written as the product that it is known to equal.
    fn known_quotient(&self, a: &Int, b: &Int) -> Option<Int> {
        if self.bounds(b).at_least(1) {
            let (range, excess) = (self.bounds(a), self.bounds(&(a - b)));
            if range.at_least(0) && excess.at_most(-1) {
                return Some(Int::ZERO);
            } else if range.at_most(-1) && self.bounds(&(a + b)).at_least(0) {
                return Some((-1).into());
            }
        }
        self.solved.products().iter().find_map(|(product, value)| {
            let (atom, product) = (value.as_atom()?, Int::sum(0, vec![product.clone()]));
            let expand =
                |e: &Int| e.replace_atoms(&mut |factor| (factor == atom).then(|| product.clone()));
            (a.mask() & atom.mask() != 0).then(|| expand(a).exact_div(&expand(b)))?
        })
    }

    /// Bounds of a simplified term.
    pub fn bounds(&self, e: &Int) -> Bounds {
        let constant = Bounds::exactly(e.constant());
        let Some(last) = e.terms().last() else { return constant };
        if let ([_], [atom]) = (e.terms(), &*last.factors) {
            return self.atom_bounds(atom).scale(last.coefficient).add(constant);
        }
        let mut sum = Bounds::exactly(0);
        for term in e.terms() {
            let each = term.factors.iter().map(|atom| self.atom_bounds(atom));
            let product = || each.reduce(Bounds::mul).unwrap_or_default();
            let product = match &*term.factors {
                [only] => self.atom_bounds(only),
                [a, b] if a == b => product().intersect(Bounds { low: Some(0), high: None }),
                _ => product(),
            };
            sum = sum.add(product.scale(term.coefficient));
        }
        if !self.solved.bounds.is_empty() && e.mask() & !self.solved.mask == 0 {
            let scale = e.content() * last.coefficient.signum();
            let key = if scale < 0 { -&e.with_constant(0) } else { e.with_constant(0) }
                .shrink(scale.abs());
            sum = sum
                .intersect(self.solved.bounds.get(&key).copied().unwrap_or_default().scale(scale));
        }
        if e.has_operators() {
            sum = sum.intersect(self.remainder_bounds(e)).intersect(self.surplus_bounds(e));
        }
        sum.add(constant)
    }

    /// Bounds of `e` less its constant, where that is a multiple of a remainder `a - d * (a // d)`.
    fn remainder_bounds(&self, e: &Int) -> Bounds {
        let found = e.atoms().find_map(|atom| {
            let Op::Div(a, d) = atom.op()? else { return None };
            if e.terms().len() != a.terms().len() + d.terms().len() + usize::from(d.constant() != 0)
            {
                return None;
            }
            let remainder = a - &(d * &atom.clone().into());
            let multiple =
                e.with_constant(0).exact_div(&remainder.with_constant(0))?.as_constant()?;
            let divisor = self.bounds(d);
            let range = Bounds { low: Some(0), high: divisor.high.map(|high| high - 1) };
            divisor
                .at_least(1)
                .then(|| range.add(Bounds::exactly(-remainder.constant())).scale(multiple))
        });
        found.unwrap_or_default()
    }

    /// Bounds of `e` less its constant, where that is a multiple of `a - a // d`, as in slicing
    /// `x[: n // 2]`.
    fn surplus_bounds(&self, e: &Int) -> Bounds {
        let found = e.atoms().find_map(|atom| {
            let Op::Div(a, d) = atom.op().filter(|_| e.terms().len() == 2)? else { return None };
            let surplus = a - &atom.clone().into();
            let multiple =
                e.with_constant(0).exact_div(&surplus.with_constant(0))?.as_constant()?;
            let range = Bounds { low: Some(-surplus.constant()), high: None };
            (self.bounds(a).at_least(0) && self.bounds(d).at_least(1))
                .then(|| range.scale(multiple))
        });
        found.unwrap_or_default()
    }

    #[inline]
    fn atom_bounds(&self, atom: &Atom) -> Bounds {
        match atom {
            Atom::Var(var) => self.narrowed(atom, Bounds { low: var.lower_bound(), high: None }),
            Atom::Op(node) => {
                self.solved.memo.bounds(atom, || self.narrowed(atom, self.operator_bounds(node)))
            }
        }
    }

    fn operator_bounds(&self, op: &Op) -> Bounds {
        match op {
            Op::Div(a, b) => self.bounds(a).div(self.bounds(b)),
            Op::Min(a, b) => self.bounds(a).min(self.bounds(b)),
            Op::Max(a, b) => self.bounds(a).max(self.bounds(b)),
            Op::Ite(_, a, b) => self.bounds(a).union(self.bounds(b)),
        }
    }

    #[inline]
    fn narrowed(&self, atom: &Atom, natural: Bounds) -> Bounds {
        self.solved.atom_bounds.get(atom).map_or(natural, |recorded| natural.intersect(*recorded))
    }

    /// An equivalent predicate; a constant wherever the solved form settles it.
    #[inline]
    pub fn simplify_pred(&self, pred: &Pred) -> Pred {
        match pred {
            Pred::Const(holds) => Pred::Const(*holds),
            Pred::Flag(..) => self.literal(pred.clone()),
            _ => self.simplify_comparisons(pred),
        }
    }

    #[inline(never)]
    fn simplify_comparisons(&self, pred: &Pred) -> Pred {
        self.solved.memo.decided(pred, || self.simplify_once(pred))
    }

    /// The same, for a question that will not be asked again.
    pub(crate) fn simplify_once(&self, pred: &Pred) -> Pred {
        self.decide(pred, DEPTH, SPLITS)
    }

    fn decide(&self, pred: &Pred, depth: u32, splits: u32) -> Pred {
        if let Pred::And(parts) | Pred::Or(parts) = pred {
            // Each part is compared with those before it.
            count_work((parts.len() * parts.len() / 16) as u64);
        }
        let simpler = match pred {
            Pred::Const(_) => return pred.clone(),
            Pred::Flag(..) => pred.clone(),
            Pred::Eq(e) => return self.decide_zero(&self.rewrite(e, depth), depth, splits),
            Pred::Ne(e) => return !&self.decide_zero(&self.rewrite(e, depth), depth, splits),
            Pred::Ge(e) => return self.decide_sign(&self.rewrite(e, depth), depth, splits),
            Pred::And(parts) => {
                Pred::all(parts.iter().map(|part| self.decide(part, depth, splits)))
            }
            Pred::Or(parts) => Pred::any(parts.iter().map(|part| self.decide(part, depth, splits))),
        };
        self.literal(simpler)
    }

    fn literal(&self, pred: Pred) -> Pred {
        if self.solved.literals.is_empty() || pred.mask() & self.solved.mask == 0 {
            return pred;
        }
        let known = match &pred {
            Pred::Flag(var, wanted) => {
                self.solved.literals.get(&Pred::Flag(*var, true)).map(|it| it == wanted)
            }
            Pred::Ne(e) => self.solved.literals.get(&Pred::Eq(e.clone())).map(|it| !it),
            _ => self.solved.literals.get(&pred).copied(),
        };
        known.map_or(pred, Pred::Const)
    }

    fn decide_zero(&self, e: &Int, depth: u32, splits: u32) -> Pred {
        let pred = Pred::zero(&cancel(e, &|atom| self.atom_bounds(atom).at_least(1)));
        let Pred::Eq(reduced) = &pred else { return pred };
        // Cancelling may have laid bare a product that the facts know.
        if depth > 0 && reduced.weight() < e.weight() {
            return self.decide(&pred, depth - 1, splits);
        }
        let bounds = self.bounds(reduced);
        if bounds.at_least(1) || bounds.at_most(-1) {
            return Pred::FALSE;
        }
        self.split(reduced, Pred::zero, depth, splits).unwrap_or_else(|| self.literal(pred))
    }

    fn decide_sign(&self, e: &Int, depth: u32, splits: u32) -> Pred {
        let bounds = self.bounds(e);
        if bounds.at_least(0) || bounds.at_most(-1) {
            return Pred::Const(bounds.at_least(0));
        }
        self.split(e, Pred::non_negative, depth, splits).unwrap_or_else(|| Pred::non_negative(e))
    }

    /// Compares each side of a choice in `e` by itself, if that settles one of them.
    fn split(&self, e: &Int, compare: fn(&Int) -> Pred, depth: u32, splits: u32) -> Option<Pred> {
        let splits = splits.checked_sub(1).filter(|_| e.has_operators())?;
        let (atom, op) = e
            .atoms()
            .find_map(|atom| Some((atom, atom.op().filter(|op| !matches!(op, Op::Div(..)))?)))?;
        let side = |value: &Int| {
            self.decide(
                &compare(&e.replace_atoms(&mut |other| (other == atom).then(|| value.clone()))),
                depth,
                splits,
            )
        };
        match op {
            Op::Ite(condition, ..) => {
                let [then, otherwise] = [true, false]
                    .map(|holds| self.decide(&compare(&e.given(condition, holds)), depth, splits));
                let settled =
                    then.as_constant().or(otherwise.as_constant()).is_some() || then == otherwise;
                settled.then(|| Pred::ite(condition, &then, &otherwise))
            }
            Op::Min(a, b) | Op::Max(a, b) => {
                Some(side(a)).filter(|p| p.as_constant().is_some() && *p == side(b))
            }
            Op::Div(..) => None,
        }
    }
}
