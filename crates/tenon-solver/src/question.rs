//! A goal with the facts that bear on it, and its canonical text.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;
use tenon_logic::{Atom, Floor, Int, Op, Pred, Var};

/// A predicate shares its parts, so written out it can be exponentially large. Heavier ones are
/// left out.
const HEAVIEST: u32 = 20_000;

pub(crate) struct Question<'a> {
    /// What must all hold: the goal's conjuncts, then the facts' in their own order.
    pub constraints: Vec<&'a Pred>,
    /// By first appearance.
    pub vars: Vec<Var>,
    positions: FxHashMap<Var, usize>,
    /// False if something was left out for its size, so that a solution shows nothing.
    pub is_whole: bool,
}

impl<'a> Question<'a> {
    pub(crate) fn new(facts: &'a [Pred], goal: &'a Pred) -> Question<'a> {
        let mut question = Question {
            constraints: Vec::new(),
            vars: Vec::new(),
            positions: FxHashMap::default(),
            is_whole: true,
        };
        let mut is_light = |pred: &&Pred| {
            let is_light = pred.weight() <= HEAVIEST;
            question.is_whole &= is_light;
            is_light
        };
        let goal: Vec<&Pred> = goal.conjuncts().iter().filter(&mut is_light).collect();
        let facts: Vec<&Pred> = facts.iter().filter(&mut is_light).collect();
        for constraint in
            goal.iter().copied().chain(connected(&facts, &goal).flat_map(Pred::conjuncts))
        {
            question.constraints.push(constraint);
            constraint.visit_vars(&mut |var| {
                question.positions.entry(var).or_insert_with(|| {
                    question.vars.push(var);
                    question.vars.len() - 1
                });
            });
        }
        question
    }

    /// The place of one of the question's variables in `vars`.
    pub(crate) fn position(&self, var: Var) -> usize {
        self.positions[&var]
    }

    /// Whether no two unknowns are multiplied or divided.
    pub(crate) fn is_linear(&self) -> bool {
        self.constraints.iter().all(|pred| is_linear_pred(pred))
    }

    pub(crate) fn canonical(&self) -> String {
        self.to_string()
    }

    fn write_pred(&self, f: &mut fmt::Formatter<'_>, pred: &Pred) -> fmt::Result {
        match pred {
            Pred::Const(value) => write!(f, "{value}"),
            Pred::Flag(var, value) => {
                f.write_str(if *value { "" } else { "not " })?;
                self.write_var(f, *var)
            }
            Pred::Eq(e) => self.write_int(f, e).and_then(|()| f.write_str(" == 0")),
            Pred::Ne(e) => self.write_int(f, e).and_then(|()| f.write_str(" != 0")),
            Pred::Ge(e) => self.write_int(f, e).and_then(|()| f.write_str(" >= 0")),
            Pred::And(parts) | Pred::Or(parts) => {
                f.write_str(if matches!(pred, Pred::And(_)) { "all(" } else { "any(" })?;
                self.write_list(f, parts.iter())?;
                f.write_char(')')
            }
        }
    }

    fn write_list<'p>(
        &self,
        f: &mut fmt::Formatter<'_>,
        preds: impl Iterator<Item = &'p Pred>,
    ) -> fmt::Result {
        for (index, pred) in preds.enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            self.write_pred(f, pred)?;
        }
        Ok(())
    }

    fn write_int(&self, f: &mut fmt::Formatter<'_>, e: &Int) -> fmt::Result {
        write!(f, "{}", e.constant())?;
        for term in e.terms() {
            write!(f, "{:+}", term.coefficient)?;
            for atom in term.factors.iter() {
                f.write_char('*')?;
                self.write_atom(f, atom)?;
            }
        }
        Ok(())
    }

    fn write_atom(&self, f: &mut fmt::Formatter<'_>, atom: &Atom) -> fmt::Result {
        let op: &Op = match atom {
            Atom::Var(var) => return self.write_var(f, *var),
            Atom::Op(node) => node,
        };
        match op {
            Op::Div(..) => f.write_str("div(")?,
            Op::Min(..) => f.write_str("min(")?,
            Op::Max(..) => f.write_str("max(")?,
            Op::Ite(condition, ..) => {
                f.write_str("if(")?;
                self.write_pred(f, condition)?;
                f.write_str(", ")?;
            }
        }
        let (Op::Div(a, b) | Op::Min(a, b) | Op::Max(a, b) | Op::Ite(_, a, b)) = op;
        self.write_int(f, a)?;
        f.write_str(", ")?;
        self.write_int(f, b)?;
        f.write_char(')')
    }

    /// The letter tells the lower bound: any integer, a natural number or a positive one.
    fn write_var(&self, f: &mut fmt::Formatter<'_>, var: Var) -> fmt::Result {
        let letter = match var.floor {
            Floor::None => 'i',
            Floor::Zero => 'n',
            Floor::One => 'p',
        };
        write!(f, "{letter}{}", self.position(var))
    }
}

impl fmt::Display for Question<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_list(f, self.constraints.iter().copied())
    }
}

/// The facts that a chain of shared variables leads to from the goal, in their own order.
fn connected<'a>(facts: &[&'a Pred], goal: &[&Pred]) -> impl Iterator<Item = &'a Pred> {
    let mut mentions: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    for (index, fact) in facts.iter().enumerate() {
        fact.visit_vars(&mut |var| mentions.entry(var).or_default().push(index));
    }
    let mut reached = vec![false; facts.len()];
    let mut pending = goal.to_vec();
    while let Some(pred) = pending.pop() {
        pred.visit_vars(&mut |var| {
            for index in mentions.remove(&var).unwrap_or_default() {
                if !std::mem::replace(&mut reached[index], true) {
                    pending.push(facts[index]);
                }
            }
        });
    }
    facts.iter().zip(reached).filter(|(_, reached)| *reached).map(|(fact, _)| *fact)
}

fn is_linear_pred(pred: &Pred) -> bool {
    match pred {
        Pred::Const(_) | Pred::Flag(..) => true,
        Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => is_linear(e),
        Pred::And(parts) | Pred::Or(parts) => parts.iter().all(is_linear_pred),
    }
}

fn is_linear(e: &Int) -> bool {
    e.terms().iter().all(|term| term.factors.len() == 1)
        && e.atoms().filter_map(Atom::op).all(|op| match op {
            Op::Div(a, b) => is_linear(a) && b.as_constant().is_some(),
            Op::Min(a, b) | Op::Max(a, b) => is_linear(a) && is_linear(b),
            Op::Ite(condition, a, b) => is_linear_pred(condition) && is_linear(a) && is_linear(b),
        })
}
