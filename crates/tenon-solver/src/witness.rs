//! A short search for a small solution, which spares most questions the cost of Z3. Failing shows
//! nothing.

use tenon_logic::{Atom, Int, Op, Pred, Var};

use crate::question::Question;

/// The search may evaluate this many atoms, and the whole question this many times more.
const BASE_FUEL: u64 = 8_000;
const ROUNDS: u64 = 60;
/// The search recurses once for each variable.
const MOST_VARS: usize = 400;
/// Tried first, in this order.
const SMALL: [i64; 5] = [1, 0, 2, -1, 3];
/// No size is looked for further from zero than this.
const FARTHEST: i64 = 1 << 40;

/// A set of variables, by position. Past the 128th they share bits, which only makes the search try
/// more.
type Blame = u128;

fn bit(var: usize) -> Blame {
    1 << (var % 128)
}

struct Constraint<'a> {
    pred: &'a Pred,
    /// Flags first, since they decide which terms matter; then from old to young.
    vars: Vec<usize>,
    weight: u64,
}

/// The order of the search: a variable to choose, and the constraints that then have all their
/// values.
struct Step {
    var: usize,
    checks: Vec<usize>,
}

/// Which of the variables that are yet to be chosen take a trial value. The others are taken to be
/// 1.
#[derive(Clone, Copy, PartialEq)]
enum Moving {
    Alone(usize),
    /// All of them, as the sides of a square image do.
    Together,
}

struct Search<'a> {
    question: &'a Question<'a>,
    constraints: &'a [Constraint<'a>],
    is_flag: Vec<bool>,
    values: Vec<Option<i64>>,
    fuel: u64,
}

/// A value for each of the question's variables.
pub(crate) fn search(question: &Question) -> Option<Vec<i64>> {
    let count = question.vars.len();
    if count > MOST_VARS {
        return None;
    }
    let mut is_flag = vec![false; count];
    let mut constraints = Vec::new();
    for &pred in &question.constraints {
        let mut vars = pred.vars();
        if vars.is_empty() && pred.evaluate(&|_| None) != Some(true) {
            return None;
        }
        visit_flags(pred, &mut |var| is_flag[question.position(var)] = true);
        vars.sort_by_key(|&var| (!is_flag[question.position(var)], var));
        let vars = vars.into_iter().map(|var| question.position(var)).collect();
        constraints.push(Constraint { pred, vars, weight: pred.weight().into() });
    }
    let fuel =
        BASE_FUEL + ROUNDS * constraints.iter().map(|constraint| constraint.weight).sum::<u64>();
    let mut search =
        Search { question, constraints: &constraints, is_flag, values: vec![None; count], fuel };
    search.choose(&plan(&constraints, count)).ok()?;
    search.values.into_iter().collect()
}

/// Always goes on with the constraint that lacks the fewest values. Its youngest variable comes
/// last, since that is the one that an equation tends to define.
fn plan(constraints: &[Constraint], count: usize) -> Vec<Step> {
    let mut missing: Vec<usize> =
        constraints.iter().map(|constraint| constraint.vars.len()).collect();
    let mut planned = vec![false; count];
    let mut steps = Vec::new();
    while let Some(next) = (0..constraints.len())
        .filter(|&index| missing[index] > 0)
        .min_by_key(|&index| missing[index])
        && let Some(&var) = constraints[next].vars.iter().find(|&&var| !planned[var])
    {
        planned[var] = true;
        let mut checks = Vec::new();
        for index in (0..constraints.len()).filter(|&index| constraints[index].vars.contains(&var))
        {
            missing[index] -= 1;
            if missing[index] == 0 {
                checks.push(index);
            }
        }
        steps.push(Step { var, checks });
    }
    steps
}

impl Search<'_> {
    /// Fails with the variables that took part in the failure, so that the search can jump back
    /// over the others.
    fn choose(&mut self, steps: &[Step]) -> Result<(), Blame> {
        let Some((step, later)) = steps.split_first() else { return Ok(()) };
        let var = step.var;
        let least = self.question.vars[var].lower_bound().unwrap_or(-FARTHEST);
        let range = if self.is_flag[var] { least.max(0)..=1 } else { least..=FARTHEST };
        let mut candidates = SMALL.to_vec();
        let (mut blame, mut tried) = (0, 0);
        while let Some(&value) = candidates.get(tried).filter(|_| self.fuel > 0) {
            if range.contains(&value) {
                self.values[var] = Some(value);
                let Err(cause) = self.check(&step.checks).and_then(|()| self.choose(later)) else {
                    return Ok(());
                };
                if cause & bit(var) == 0 {
                    blame = cause;
                    break;
                }
                blame |= cause;
            }
            tried += 1;
            if tried == SMALL.len() && !self.is_flag[var] {
                self.values[var] = None;
                candidates.extend(self.candidates(var, least));
            }
        }
        self.values[var] = None;
        Err(blame)
    }

    fn check(&mut self, checks: &[usize]) -> Result<(), Blame> {
        for constraint in checks.iter().map(|&index| &self.constraints[index]) {
            self.fuel = self.fuel.saturating_sub(constraint.weight);
            if constraint.pred.evaluate(&|var| self.values[self.question.position(var)])
                != Some(true)
            {
                return Err(constraint.vars.iter().fold(0, |blame, &var| blame | bit(var)));
            }
        }
        Ok(())
    }

    /// The values at which a comparison changes its outcome, and the multiples of divisors near
    /// them, smallest first.
    fn candidates(&mut self, var: usize, least: i64) -> Vec<i64> {
        let (mut edges, mut divisors) = (Vec::new(), Vec::new());
        for constraint in
            self.constraints.iter().filter(|constraint| constraint.vars.contains(&var))
        {
            visit_parts(constraint.pred, &mut |part| match part {
                Part::Comparison(e) if self.mentions(e, var) => {
                    edges.extend(self.edge(e, Moving::Alone(var), 1));
                    if least < 0 {
                        edges.extend(self.edge(e, Moving::Alone(var), -1));
                    }
                    if constraint.vars.iter().filter(|&&other| self.values[other].is_none()).count()
                        > 1
                    {
                        edges.extend(self.edge(e, Moving::Together, 1));
                    }
                }
                Part::Divisor(divisor) => divisors
                    .extend(self.value_at(divisor, Moving::Together, 1).filter(|&value| value > 1)),
                Part::Comparison(_) | Part::Flag(_) => {}
            });
        }
        let period =
            divisors.iter().try_fold(1, |period, &divisor| lcm(period, divisor)).unwrap_or(1);
        let mut found: Vec<i64> = vec![4, 5, 6, 7, 8, -2, period, period + 1, 2 * period];
        found.extend(
            edges.iter().flat_map(|&edge| {
                [edge - 1, edge, edge + 1, (edge.div_euclid(period) + 1) * period]
            }),
        );
        found.extend(divisors);
        found.retain(|value| !SMALL.contains(value));
        found.sort_by_key(|&value| (value.abs(), value < 0));
        found.dedup();
        found
    }

    fn mentions(&self, e: &Int, var: usize) -> bool {
        let mut found = false;
        e.visit_vars(&mut |other| found |= other == self.question.vars[var]);
        found
    }

    /// A value, going from 1 in `direction`, at which the sign of `e` changes. If `e` is monotone,
    /// as sums, products and quotients of sizes are, it is the first.
    fn edge(&mut self, e: &Int, moving: Moving, direction: i64) -> Option<i64> {
        let start = self.value_at(e, moving, 1)?;
        let slope = self.value_at(e, moving, 2)?.checked_sub(start)?;
        if let Some(root) = start.checked_div(slope).and_then(|steps| 1_i64.checked_sub(steps))
            && (0..=FARTHEST).contains(&root.saturating_mul(direction))
            && self.value_at(e, moving, root) == Some(0)
        {
            return Some(root);
        }
        let mut is_past = |distance: i64| {
            Some(self.value_at(e, moving, 1 + direction * distance)?.signum() != start.signum())
        };
        let (mut near, mut far) = (0, 16);
        while !is_past(far)? {
            (near, far) = (far, Some(far * 64).filter(|&far| far <= FARTHEST)?);
        }
        while far - near > 1 {
            let middle = near.midpoint(far);
            if is_past(middle)? { far = middle } else { near = middle }
        }
        Some(1 + direction * far)
    }

    fn value_at(&mut self, e: &Int, moving: Moving, value: i64) -> Option<i64> {
        self.fuel = self.fuel.checked_sub(e.weight().into())?;
        e.evaluate(&|other| {
            let other = self.question.position(other);
            let moves = moving == Moving::Together || moving == Moving::Alone(other);
            Some(self.values[other].unwrap_or(if moves { value } else { 1 }))
        })
    }
}

pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn lcm(a: i64, b: i64) -> Option<i64> {
    (a / gcd(a, b)).checked_mul(b).filter(|&multiple| multiple <= FARTHEST)
}

enum Part<'a> {
    Flag(Var),
    /// A term that is compared with zero.
    Comparison(&'a Int),
    Divisor(&'a Int),
}

pub(crate) fn visit_flags(pred: &Pred, visit: &mut impl FnMut(Var)) {
    visit_parts(pred, &mut |part| {
        if let Part::Flag(var) = part {
            visit(var);
        }
    });
}

fn visit_parts<'a>(pred: &'a Pred, visit: &mut impl FnMut(Part<'a>)) {
    match pred {
        Pred::Const(_) => {}
        Pred::Flag(var, _) => visit(Part::Flag(*var)),
        Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => {
            visit(Part::Comparison(e));
            visit_inner_parts(e, visit);
        }
        Pred::And(parts) | Pred::Or(parts) => {
            parts.iter().for_each(|part| visit_parts(part, visit))
        }
    }
}

fn visit_inner_parts<'a>(e: &'a Int, visit: &mut impl FnMut(Part<'a>)) {
    for op in e.atoms().filter_map(Atom::op) {
        match op {
            Op::Div(_, divisor) => visit(Part::Divisor(divisor)),
            Op::Ite(condition, ..) => visit_parts(condition, visit),
            Op::Min(..) | Op::Max(..) => {}
        }
        let (Op::Div(a, b) | Op::Min(a, b) | Op::Max(a, b) | Op::Ite(_, a, b)) = op;
        visit_inner_parts(a, visit);
        visit_inner_parts(b, visit);
    }
}
