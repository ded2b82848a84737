//! Terms and predicates as Z3 expressions, in the current thread's context.

use rustc_hash::FxHashMap;
use tenon_logic::{Atom, Int, Op, Pred, Term, Var};
use z3::ast::{Bool, Int as Z3Int};

/// Constants are numbered as they are met, so equal canonical forms give equal expressions.
#[derive(Default)]
pub(crate) struct Translator {
    atoms: FxHashMap<Atom, Z3Int>,
    /// One for each variable and each quotient.
    pub constants: Vec<Z3Int>,
    /// Lower bounds and the meaning of quotients. They must be assumed along with whatever was translated.
    pub definitions: Vec<Bool>,
    /// Those that are not numbers. Where one is zero, its quotient may be anything.
    pub divisors: Vec<Z3Int>,
}

impl Translator {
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
            Pred::And(parts) => Bool::and(&parts.iter().map(|part| self.pred(part)).collect::<Vec<_>>()),
            Pred::Or(parts) => Bool::or(&parts.iter().map(|part| self.pred(part)).collect::<Vec<_>>()),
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
        let coefficient = (term.coefficient != 1).then(|| Z3Int::from_i64(term.coefficient));
        let mut factors: Vec<Z3Int> =
            coefficient.into_iter().chain(term.factors.iter().map(|atom| self.atom(atom))).collect();
        if factors.len() == 1 { factors.remove(0) } else { Z3Int::mul(&factors) }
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
            Atom::Op(node) => self.op(node),
        };
        self.atoms.insert(atom.clone(), translated.clone());
        translated
    }

    fn op(&mut self, op: &Op) -> Z3Int {
        let (Op::Div(left, right) | Op::Min(left, right) | Op::Max(left, right) | Op::Ite(_, left, right)) = op;
        let (a, b) = (self.int(left), self.int(right));
        match op {
            Op::Min(..) => a.le(&b).ite(&a, &b),
            Op::Max(..) => a.ge(&b).ite(&a, &b),
            Op::Ite(condition, ..) => self.pred(condition).ite(&a, &b),
            // Z3's own division rounds up for a negative divisor. In Python the remainder has the divisor's sign.
            Op::Div(..) => {
                let quotient = self.constant();
                let remainder = &a - &b * &quotient;
                let if_positive = Bool::and(&[remainder.ge(0), remainder.lt(&b)]);
                if right.as_constant().is_some_and(|divisor| divisor > 0) {
                    self.definitions.push(if_positive);
                } else {
                    let if_negative = Bool::and(&[remainder.le(0), remainder.gt(&b)]);
                    self.definitions.extend([b.gt(0).implies(if_positive), b.lt(0).implies(if_negative)]);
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
