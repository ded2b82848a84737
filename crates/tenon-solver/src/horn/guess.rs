//! The strongest invariants of a few simple forms: linear equations, `a <= b` give or take one, and
//! given guesses.
//!
//! Each relation starts as false. Z3 finds a point that a rule yields and the description misses,
//! the description is weakened to take it in, and so on until every rule keeps to the descriptions.

use rustc_hash::FxHashSet;
use tenon_logic::{Int, Pred, Var};
use z3::ast::{Bool, Int as Z3Int};
use z3::{SatResult, Solver};

use super::encode::CLAUSE_BUDGET;
use super::{Application, Relation, Rule, System, lemma};
use crate::smt::solver;
use crate::translate::Translator;

/// How many points may be asked for in all.
const MOST_POINTS: u32 = 1500;
/// Past this many parameters, they are compared with zero but not with each other.
const MOST_COMPARED: usize = 18;

/// A sum of a relation's columns, by their coefficients, with the constant last.
type Row = Vec<i64>;

struct Description {
    is_reached: bool,
    /// Sums that are zero.
    equations: Vec<Row>,
    /// Sums that are at least zero.
    bounds: Vec<Row>,
    /// Which of the relation's guesses stand.
    guesses: Vec<bool>,
}

/// An application in one clause: its columns, and what each guess says of them.
struct Instance {
    relation: usize,
    arguments: Vec<Z3Int>,
    guesses: Vec<Bool>,
}

struct Clause {
    solver: Solver,
    premises: Vec<(Bool, Instance)>,
    head: Instance,
}

/// Guesses that what a query wants of an application's arguments is true of its relation.
pub(super) fn add_goals(system: &mut System) {
    for query in &system.queries {
        let Some(goal) = query.facts.last().map(|denied| !denied) else { continue };
        for (part, (_, applied)) in goal
            .conjuncts()
            .iter()
            .flat_map(|part| query.applications.iter().map(move |it| (part, it)))
        {
            let relation = &mut system.relations[applied.relation];
            let parameter = |var: Var| {
                Some(
                    relation.parameters
                        [applied.arguments.iter().position(|it| it.as_var() == Some(var))?],
                )
            };
            let mut has_flags = false;
            crate::witness::visit_flags(part, &mut |_| has_flags = true);
            if !has_flags && part.vars().into_iter().all(|var| parameter(var).is_some()) {
                let guess = part.substitute(&mut |var| parameter(var).map(Int::from));
                relation.guesses.extend((!relation.guesses.contains(&guess)).then_some(guess));
            }
        }
    }
}

/// By relation.
pub(super) fn invariants(system: &System) -> Vec<Vec<Pred>> {
    let mut flags = FxHashSet::default();
    for fact in system.bodies().flat_map(|body| &body.facts) {
        crate::witness::visit_flags(fact, &mut |var| _ = flags.insert(var));
    }
    let mut descriptions: Vec<_> =
        system.relations.iter().map(|relation| Description::new(relation, &flags)).collect();
    let clauses: Vec<Clause> = system.rules.iter().map(|rule| Clause::new(system, rule)).collect();
    let (mut stale, mut points) = (vec![true; clauses.len()], 0);
    while let Some(next) = stale.iter().position(|stale| *stale) {
        points += 1;
        if points > MOST_POINTS {
            return vec![Vec::new(); system.relations.len()];
        }
        let relation = clauses[next].head.relation;
        stale[next] = clauses[next].weaken(&mut descriptions);
        if stale[next] {
            for (stale, clause) in stale.iter_mut().zip(&clauses) {
                *stale |= clause.premises.iter().any(|(_, premise)| premise.relation == relation);
            }
        }
    }
    let lemmas =
        descriptions.iter().zip(&system.relations).map(|(known, relation)| known.lemmas(relation));
    lemmas.map(lemma::without_implied).collect()
}

impl Clause {
    fn new(system: &System, rule: &Rule) -> Clause {
        let (mut translator, solver) = (Translator::linear(), solver(CLAUSE_BUDGET));
        let instance = |translator: &mut Translator, applied: &Application| {
            let relation = &system.relations[applied.relation];
            let guesses =
                relation.guesses.iter().map(|guess| relation.apply(guess, &applied.arguments));
            let guesses = guesses.map(|guess| translator.pred(&guess)).collect();
            let column =
                |term: &Int| term.substitute(&mut |var| relation.argument(var, &applied.arguments));
            let columns: Vec<Int> = relation.columns().iter().map(column).collect();
            Instance {
                relation: applied.relation,
                arguments: translator.arguments(&columns),
                guesses,
            }
        };
        rule.body.facts.iter().for_each(|fact| solver.assert(translator.pred(fact)));
        let premises = (rule.body.applications.iter())
            .map(|(flag, applied)| {
                (translator.pred(&Pred::Flag(*flag, true)), instance(&mut translator, applied))
            })
            .collect();
        let head = instance(&mut translator, &rule.head);
        translator.definitions.iter().for_each(|definition| solver.assert(definition));
        Clause { solver, premises, head }
    }

    /// Weakens the head's description by one point. Tells whether that was needed.
    fn weaken(&self, descriptions: &mut [Description]) -> bool {
        self.solver.push();
        for (flag, premise) in &self.premises {
            self.solver.assert(flag.implies(descriptions[premise.relation].holds(premise)));
        }
        let description = &mut descriptions[self.head.relation];
        self.solver.assert(description.holds(&self.head).not());
        let outcome = self.solver.check();
        let model = if outcome == SatResult::Sat { self.solver.get_model() } else { None };
        let is_weakened = outcome != SatResult::Unsat && !description.is_empty();
        if is_weakened && model.and_then(|model| description.admit(&self.head, &model)).is_none() {
            description.give_up();
        }
        self.solver.pop(1);
        is_weakened
    }
}

impl Description {
    fn new(relation: &Relation, flags: &FxHashSet<Var>) -> Description {
        let count = relation.parameters.len() + relation.measures.len();
        let row = |parts: &[(usize, i64)]| {
            let mut row = vec![0; count + 1];
            parts.iter().for_each(|(position, coefficient)| row[*position] = *coefficient);
            row
        };
        let numbers: Vec<usize> = (0..count)
            .filter(|at| relation.parameters.get(*at).is_none_or(|var| !flags.contains(var)))
            .collect();
        let mut bounds = Vec::new();
        for &a in &numbers {
            bounds.extend([1, -1].map(|sign| row(&[(a, sign), (count, -1)])));
            let others = numbers.iter().filter(|b| **b != a && count <= MOST_COMPARED);
            bounds.extend(others.map(|&b| row(&[(a, 1), (b, -1), (count, -1)])));
        }
        let equations = (0..=count).map(|at| row(&[(at, 1)])).collect();
        Description {
            is_reached: false,
            equations,
            bounds,
            guesses: vec![true; relation.guesses.len()],
        }
    }

    fn is_empty(&self) -> bool {
        self.is_reached
            && self.equations.is_empty()
            && self.bounds.is_empty()
            && !self.guesses.contains(&true)
    }

    fn give_up(&mut self) {
        *self = Description {
            is_reached: true,
            equations: Vec::new(),
            bounds: Vec::new(),
            guesses: Vec::new(),
        };
    }

    fn holds(&self, of: &Instance) -> Bool {
        if !self.is_reached {
            return Bool::from_bool(false);
        }
        let sum = |row: &Row| {
            let terms = row.iter().zip(&of.arguments).filter(|(coefficient, _)| **coefficient != 0);
            let terms = terms.map(|(coefficient, argument)| argument * *coefficient);
            Z3Int::add(&terms.chain([Z3Int::from_i64(row[of.arguments.len()])]).collect::<Vec<_>>())
        };
        let guesses = of
            .guesses
            .iter()
            .zip(&self.guesses)
            .filter(|(_, stands)| **stands)
            .map(|(guess, _)| guess.clone());
        let linear = self
            .equations
            .iter()
            .map(|row| sum(row).eq(0))
            .chain(self.bounds.iter().map(|row| sum(row).ge(0)));
        Bool::and(&linear.chain(guesses).collect::<Vec<_>>())
    }

    /// `None` if the numbers grow too large.
    fn admit(&mut self, head: &Instance, model: &z3::Model) -> Option<()> {
        self.is_reached = true;
        for (stands, guess) in self.guesses.iter_mut().zip(&head.guesses) {
            *stands &= model.eval(guess, true)?.as_bool()?;
        }
        let point = head
            .arguments
            .iter()
            .map(|argument| model.eval(argument, true)?.as_i64())
            .chain([Some(1)]);
        let point: Row = point.collect::<Option<_>>()?;
        let value = |row: &Row| {
            row.iter()
                .zip(&point)
                .try_fold(0_i64, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
        };
        self.bounds.retain_mut(|row| {
            let (short, last) =
                (value(row).map_or(3, |value| value.saturating_neg().clamp(0, 3)), row.len() - 1);
            row[last] += short;
            row[last] <= 1
        });
        // One broken equation is spent on mending the others.
        let values: Vec<i64> = self.equations.iter().map(value).collect::<Option<_>>()?;
        if let Some(broken) = values.iter().rposition(|value| *value != 0) {
            let pivot = self.equations.remove(broken);
            for (row, own) in
                self.equations.iter_mut().zip(&values[..broken]).filter(|(_, own)| **own != 0)
            {
                *row = combine(row, values[broken], &pivot, *own)?;
            }
        }
        Some(())
    }

    fn lemmas(&self, relation: &Relation) -> Vec<Pred> {
        if !self.is_reached {
            return vec![Pred::FALSE];
        }
        let columns = relation.columns();
        let sum = |row: &Row| {
            let terms = row.iter().zip(&columns).map(|(by, column)| &Int::from(*by) * column);
            terms.fold(Int::from(row[columns.len()]), |sum, term| &sum + &term)
        };
        let guesses = relation.guesses.iter().zip(&self.guesses).filter(|(_, stands)| **stands);
        (self.equations.iter().map(|row| Pred::zero(&sum(row))))
            .chain(self.bounds.iter().map(|row| Pred::non_negative(&sum(row))))
            .chain(guesses.map(|(guess, _)| guess.clone()))
            .filter(|lemma| !lemma.is_true())
            .collect()
    }
}

/// `a * x - b * y`, in lowest terms.
fn combine(a: &Row, x: i64, b: &Row, y: i64) -> Option<Row> {
    let row = a.iter().zip(b).map(|(a, b)| a.checked_mul(x)?.checked_sub(b.checked_mul(y)?));
    let row: Row = row.collect::<Option<_>>()?;
    let divisor = row
        .iter()
        .try_fold(0, |divisor, value| Some(crate::witness::gcd(divisor, value.checked_abs()?)))?;
    Some(row.iter().map(|value| value / divisor.max(1)).collect())
}
