//! Printing terms and predicates as Python expressions, in the form that a person would write.

use crate::division::{common_factors, divide_term};
use crate::{Atom, Int, Op, Pred, Term, Var};

/// Supplies the words for variables. Printing gives up where a variable has none.
pub trait Names {
    /// A name, or another expression that needs no parentheses.
    fn var(&self, var: Var) -> Option<String>;

    /// The expression that says a flag has this value. It must bind at least as tightly as `not`.
    fn flag(&self, var: Var, value: bool) -> Option<String> {
        Some(format!("{}{}", if value { "" } else { "not " }, self.var(var)?))
    }

    /// A name for a whole term or one of its factors, to be used in place of its parts.
    fn alias(&self, _term: &Int) -> Option<String> {
        None
    }
}

impl<F: Fn(Var) -> Option<String>> Names for F {
    fn var(&self, var: Var) -> Option<String> {
        self(var)
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Conditional,
    Or,
    And,
    Comparison,
    Sum,
    Quotient,
    Product,
    Atom,
}

struct Text(String, Level);

impl Text {
    fn at(self, level: Level) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

pub struct Printer<'a>(pub &'a dyn Names);

impl Printer<'_> {
    pub fn int(&self, e: &Int) -> Option<String> {
        Some(self.term(e)?.0)
    }

    pub fn pred(&self, pred: &Pred) -> Option<String> {
        Some(self.condition(pred)?.0)
    }

    fn term(&self, e: &Int) -> Option<Text> {
        if let Some(value) = e.as_constant() {
            return Some(Text(
                value.to_string(),
                if value < 0 { Level::Product } else { Level::Atom },
            ));
        }
        if let Some(alias) = self.0.alias(e) {
            return Some(Text(alias, Level::Atom));
        }
        if let Some((a, d)) = as_remainder(e) {
            return self.quotient(a, "%", d);
        }
        // `(h + 1) // 2 - 1` reads better as `(h - 1) // 2`.
        if e.constant() < 0
            && let Some(Op::Div(a, d)) = e.with_constant(0).as_atom().and_then(Atom::op)
            && a.constant() != 0
            && d.as_constant().is_some()
        {
            return self.quotient(&(a + &(d * &e.constant().into())), "//", d);
        }
        if let Some(factors) = factorise(e) {
            let parts: Option<Vec<String>> =
                factors.iter().map(|f| Some(self.term(f)?.at(Level::Product))).collect();
            return Some(Text(parts?.join(" * "), Level::Product));
        }
        self.sum(e)
    }

    fn sum(&self, e: &Int) -> Option<Text> {
        let mut terms: Vec<Term> = e.all_terms().collect();
        terms.sort_by_key(|term| {
            (term.coefficient < 0, term.factors.is_empty(), std::cmp::Reverse(term.factors.len()))
        });
        let mut text = Text(String::new(), Level::Sum);
        for term in &terms {
            let product = self.product(term)?;
            text = match (text.0.is_empty(), term.coefficient < 0) {
                (true, false) => product,
                (true, true) => Text(format!("-{}", product.at(Level::Product)), Level::Sum),
                (false, false) => Text(
                    format!("{} + {}", text.at(Level::Sum), product.at(Level::Quotient)),
                    Level::Sum,
                ),
                (false, true) => Text(
                    format!("{} - {}", text.at(Level::Sum), product.at(Level::Quotient)),
                    Level::Sum,
                ),
            };
        }
        Some(text)
    }

    /// A term without its sign.
    fn product(&self, term: &Term) -> Option<Text> {
        let mut parts = Vec::new();
        if term.coefficient.abs() != 1 || term.factors.is_empty() {
            parts.push(Text(term.coefficient.abs().to_string(), Level::Atom));
        }
        for atom in term.factors.iter() {
            parts.push(self.atom(atom)?);
        }
        if parts.len() == 1 {
            return parts.pop();
        }
        Some(Text(
            parts.into_iter().map(|part| part.at(Level::Atom)).collect::<Vec<_>>().join(" * "),
            Level::Product,
        ))
    }

    fn quotient(&self, a: &Int, operator: &str, b: &Int) -> Option<Text> {
        let (a, b) = (self.term(a)?.at(Level::Quotient), self.term(b)?.at(Level::Atom));
        Some(Text(format!("{a} {operator} {b}"), Level::Quotient))
    }

    fn atom(&self, atom: &Atom) -> Option<Text> {
        if let Some(alias) = self.0.alias(&atom.clone().into()) {
            return Some(Text(alias, Level::Atom));
        }
        Some(match atom {
            Atom::Var(var) => Text(self.0.var(*var)?, Level::Atom),
            Atom::Op(node) => match &***node {
                Op::Div(a, b) => self.quotient(a, "//", b)?,
                Op::Min(a, b) => {
                    Text(format!("min({}, {})", self.int(a)?, self.int(b)?), Level::Atom)
                }
                Op::Max(a, b) => {
                    Text(format!("max({}, {})", self.int(a)?, self.int(b)?), Level::Atom)
                }
                Op::Ite(c, a, b) => {
                    let (a, c) = (self.term(a)?.at(Level::Or), self.condition(c)?.at(Level::Or));
                    Text(format!("{a} if {c} else {}", self.int(b)?), Level::Conditional)
                }
            },
        })
    }

    fn condition(&self, pred: &Pred) -> Option<Text> {
        let join = |parts: &[Pred], word: &str, level: Level| {
            let parts: Option<Vec<String>> = parts
                .iter()
                .map(|part| Some(self.condition(part)?.at(Level::Comparison)))
                .collect();
            Some(Text(parts?.join(word), level))
        };
        match pred {
            Pred::Const(value) => {
                Some(Text(if *value { "True" } else { "False" }.into(), Level::Atom))
            }
            Pred::Flag(var, value) => Some(Text(self.0.flag(*var, *value)?, Level::Comparison)),
            Pred::Eq(e) => self.equation(e, "=="),
            Pred::Ne(e) => self.equation(e, "!="),
            Pred::Ge(e) => self.inequality(e),
            Pred::And(parts) => join(parts, " and ", Level::And),
            Pred::Or(parts) => join(parts, " or ", Level::Or),
        }
    }

    fn compare(&self, left: &Int, operator: &str, right: &Int) -> Option<Text> {
        let (left, right) = (self.term(left)?.at(Level::Sum), self.term(right)?.at(Level::Sum));
        Some(Text(format!("{left} {operator} {right}"), Level::Comparison))
    }

    fn equation(&self, e: &Int, operator: &str) -> Option<Text> {
        for e in [e.clone(), -e] {
            if let Some((remainder, value)) = split_remainder(&e) {
                return self.compare(&remainder, operator, &value.into());
            }
        }
        if let Some((product, value)) = as_product(e).or_else(|| as_product_by_cases(e)) {
            return self.compare(&product, operator, &value);
        }
        let (left, right) = sides(e);
        if left.as_constant().is_some() {
            self.compare(&right, operator, &left)
        } else {
            self.compare(&left, operator, &right)
        }
    }

    fn inequality(&self, e: &Int) -> Option<Text> {
        let (greater, less) = sides(e);
        match (greater.as_constant(), less.as_constant()) {
            (_, Some(_)) => self.compare(&greater, ">=", &less),
            (None, None) if less.constant() == 1 => self.compare(&(&less + -1), "<", &greater),
            _ => self.compare(&less, "<=", &greater),
        }
    }
}

/// `e` as a difference of two sums with no negative terms, the constant going where there are no
/// variables.
fn sides(e: &Int) -> (Int, Int) {
    let left = Int::sum(0, e.terms().iter().filter(|term| term.coefficient > 0).cloned().collect());
    let right = &left - &e.with_constant(0);
    let on_left =
        left.as_constant().is_some() || (right.as_constant().is_none() && e.constant() > 0);
    if on_left { (&left + e.constant(), right) } else { (left, &right + -e.constant()) }
}

/// `e == 0` as a product of sums and its value: `h * w - 4 * h - 4 * w - 9` is
/// `(h - 4) * (w - 4)` and 25.
fn as_product(e: &Int) -> Option<(Int, Int)> {
    let [first, second, both] = e.terms() else { return None };
    let constant = first.coefficient.checked_mul(second.coefficient)? / both.coefficient;
    let sign = Int::from(both.coefficient.signum());
    let product = &e.with_constant(constant) * &sign;
    let value = &product - &(e * &sign);
    (both.factors.len() == 2
        && factorise(&product)?.iter().filter(|it| it.terms().len() == 1).count() == 2)
        .then_some((product, value))
}

/// The same where a choice multiplies the product, which then has a value for each case.
fn as_product_by_cases(e: &Int) -> Option<(Int, Int)> {
    e.atoms().find_map(|atom| {
        let Op::Ite(condition, then, otherwise) = atom.op()? else { return None };
        let case = |side: &Int| match Pred::zero(
            &e.replace_atoms(&mut |it| (it == atom).then(|| side.clone())),
        ) {
            Pred::Eq(e) => as_product(&e),
            _ => None,
        };
        let ((product, then), (other, otherwise)) = (case(then)?, case(otherwise)?);
        (product == other).then(|| (product, Int::ite(condition, &then, &otherwise)))
    })
}

fn as_remainder(e: &Int) -> Option<(&Int, &Int)> {
    e.atoms().find_map(|atom| match atom.op()? {
        Op::Div(a, d) if *e == a - &(d * &atom.clone().into()) => Some((a, d)),
        _ => None,
    })
}

/// `e` as a remainder less a constant.
fn split_remainder(e: &Int) -> Option<(Int, i64)> {
    e.atoms().find_map(|atom| {
        let Op::Div(a, d) = atom.op()? else { return None };
        let remainder = a - &(d * &atom.clone().into());
        let value = (&remainder - e).as_constant()?;
        Some((remainder, value))
    })
}

/// Undoes the multiplying out of `16 * (h - 4) * (w - 4)`.
fn factorise(e: &Int) -> Option<Vec<Int>> {
    if e.terms().len() < 2 {
        return None;
    }
    let common = Term {
        coefficient: crate::int::gcd(e.content(), e.constant()),
        factors: common_factors(&[e]),
    };
    let mut rest =
        Int::sum(0, e.all_terms().filter_map(|term| divide_term(&term, &common)).collect());
    let mut factors: Vec<Int> =
        Some(Int::sum(0, vec![common])).filter(|common| *common != Int::ONE).into_iter().collect();
    // A factor `atom + k` shows as the coefficient of another atom.
    while let Some((factor, quotient)) =
        rest.terms().last().filter(|term| term.factors.len() > 1).and_then(|last| {
            let pivot = Term { coefficient: 1, factors: last.factors[1..].into() };
            let factor = Int::sum(
                0,
                rest.all_terms().filter_map(|term| divide_term(&term, &pivot)).collect(),
            );
            let quotient = rest.exact_div(&factor)?;
            Some((factor, quotient))
        })
    {
        factors.push(factor);
        rest = quotient;
    }
    factors.push(rest);
    (factors.len() > 1).then_some(factors)
}
