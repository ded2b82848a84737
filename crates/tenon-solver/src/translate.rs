//! Terms and predicates as Z3 expressions, in the current thread's context.

use rustc_hash::FxHashMap;
use tenon_logic::{Atom, Int, Op, Pred, Term, Var};
use z3::ast::{Bool, Int as Z3Int};

/// Constants are numbered as they are met, so equal canonical forms give equal expressions.
#[derive(Default)]
pub(crate) struct Translator {
    atoms: FxHashMap<Atom, Z3Int>,
    /// One for each variable, each quotient and each product that is not formed.
    pub constants: Vec<Z3Int>,
    /// Lower bounds and the meaning of quotients. They must be assumed along with whatever was
    /// translated.
    pub definitions: Vec<Bool>,
    /// Those that are not numbers. Where one is zero, its quotient may be anything.
    pub divisors: Vec<Z3Int>,
    /// Where products are not to be formed: the constants that stand for them, by their factors.
    products: Option<Vec<(Vec<Atom>, Z3Int)>>,
}

impl Translator {
    /// One that keeps to linear arithmetic, and says no more of a product than how it compares with
    /// its factors.
    pub(crate) fn linear() -> Translator {
        Translator { products: Some(Vec::new()), ..Translator::default() }
    }

    pub(crate) fn has_products(&self) -> bool {
        self.products.as_ref().is_some_and(|products| !products.is_empty())
    }

    pub(crate) fn pred(&mut self, pred: &Pred) -> Bool {
        match pred {
            Pred::Const(value) => Bool::from_bool(*value),
            Pred::Flag(var, value) => {
                let flag = self.var(*var);
                self.definitions.extend([flag.ge(0), flag.le(1)]);
                if *value { flag.ge(1) } else { flag.le(0) }
            }
            Pred::Eq(e) => self.int(e).eq(0),
            Pred::Ne(e) => self.int(e).eq(0).not(),
            Pred::Ge(e) => self.int(e).ge(0),
            Pred::And(parts) => {
                Bool::and(&parts.iter().map(|part| self.pred(part)).collect::<Vec<_>>())
            }
            Pred::Or(parts) => {
                Bool::or(&parts.iter().map(|part| self.pred(part)).collect::<Vec<_>>())
            }
        }
    }

    pub(crate) fn int(&mut self, e: &Int) -> Z3Int {
        let mut terms: Vec<Z3Int> = e.terms().iter().map(|term| self.term(term)).collect();
        if e.constant() != 0 || terms.is_empty() {
            terms.push(Z3Int::from_i64(e.constant()));
        }
        if terms.len() == 1 { terms.remove(0) } else { Z3Int::add(&terms) }
    }

    pub(crate) fn var(&mut self, var: Var) -> Z3Int {
        self.atom(&Atom::Var(var))
    }

    fn term(&mut self, term: &Term) -> Z3Int {
        let product = self.product(&term.factors);
        if term.coefficient == 1 { product } else { Z3Int::from_i64(term.coefficient) * product }
    }

    fn product(&mut self, factors: &[Atom]) -> Z3Int {
        if let Some((_, known)) = self.products.iter().flatten().find(|(known, _)| known == factors)
        {
            return known.clone();
        }
        let (a, b) = match factors {
            [] => return Z3Int::from_i64(1),
            [only] => return self.atom(only),
            [first, rest @ ..] => (self.atom(first), self.product(rest)),
        };
        if self.products.is_none() {
            return a * b;
        }
        let product = self.constant();
        for (others, other) in self.products.clone().unwrap_or_default() {
            self.compare_products((factors, &product), (&others, &other));
        }
        self.products.get_or_insert_default().push((factors.to_vec(), product.clone()));
        for (x, y) in [(&a, &b), (&b, &a)] {
            self.definitions.extend([
                x.eq(0).implies(product.eq(0)),
                x.eq(1).implies(product.eq(y)),
                (x.ge(1) & y.ge(0)).implies(product.ge(y)),
                (x.ge(1) & y.le(0)).implies(product.le(y)),
            ]);
        }
        self.definitions.push((a.le(-1) & b.le(-1)).implies(product.ge(1)));
        product
    }

    /// Of two products with a common factor that is not negative, the one with the greater other
    /// factor is greater.
    fn compare_products(&mut self, first: (&[Atom], &Z3Int), second: (&[Atom], &Z3Int)) {
        let (([a, b], p), ([c, d], q)) = (first, second) else { return };
        for [common, x, same, y] in [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]] {
            if common == same {
                let [common, x, y] = [common, x, y].map(|atom| self.atom(atom));
                self.definitions.extend([
                    (common.ge(0) & x.lt(&y)).implies((p + &common).le(q)),
                    (common.ge(0) & y.lt(&x)).implies((q + &common).le(p)),
                    x.eq(&y).implies(p.eq(q)),
                ]);
            }
        }
    }

    fn atom(&mut self, atom: &Atom) -> Z3Int {
        if let Some(known) = self.atoms.get(atom) {
            return known.clone();
        }
        let translated = match atom {
            Atom::Var(var) => {
                let constant = self.constant();
                self.definitions.extend(var.lower_bound().map(|bound| constant.ge(bound)));
                constant
            }
            Atom::Op(node) => self.op(atom, node),
        };
        self.atoms.insert(atom.clone(), translated.clone());
        translated
    }

    fn op(&mut self, atom: &Atom, op: &Op) -> Z3Int {
        let (Op::Div(left, right)
        | Op::Min(left, right)
        | Op::Max(left, right)
        | Op::Ite(_, left, right)) = op;
        let (a, b) = (self.int(left), self.int(right));
        match op {
            Op::Min(..) => a.le(&b).ite(&a, &b),
            Op::Max(..) => a.ge(&b).ite(&a, &b),
            Op::Ite(condition, ..) => self.pred(condition).ite(&a, &b),
            // Z3's own division rounds up for a negative divisor. In Python the remainder has the
            // divisor's sign.
            Op::Div(..) => {
                let quotient = self.constant();
                self.atoms.insert(atom.clone(), quotient.clone());
                let remainder = &a - self.int(&(right * &atom.clone().into()));
                let if_positive = Bool::and(&[remainder.ge(0), remainder.lt(&b)]);
                if right.as_constant().is_some_and(|divisor| divisor > 0) {
                    self.definitions.push(if_positive);
                } else {
                    let if_negative = Bool::and(&[remainder.le(0), remainder.gt(&b)]);
                    self.definitions
                        .extend([b.gt(0).implies(if_positive), b.lt(0).implies(if_negative)]);
                    self.divisors.push(b);
                }
                quotient
            }
        }
    }

    fn constant(&mut self) -> Z3Int {
        let constant = Z3Int::new_const(self.constants.len() as u32);
        self.constants.push(constant.clone());
        constant
    }
}
