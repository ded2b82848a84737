//! Asking Z3, under a budget of steps.
//!
//! A context's history steers Z3's search, and so which solution it finds and whether it finds one
//! in time. The thread's long-lived context is therefore trusted only to refute a linear question
//! quickly, which any search would. Every other question goes to a context with no history, which
//! takes a few milliseconds to make.

use z3::ast::{Bool, Int as Z3Int};
use z3::{Config, Params, SatResult, Solver, Tactic};

use crate::Outcome;
use crate::question::Question;
use crate::translate::Translator;

/// In Z3's resource units, which do not depend on the machine or its load.
const QUICK_BUDGET: u32 = 10_000;
const FULL_BUDGET: u32 = 300_000;
/// Z3's timer thread interrupts the few searches that do not count their steps.
const WATCHDOG_MILLISECONDS: u32 = 5_000;
/// A solution within the first of these sizes that has one is preferred.
const SMALL: [i64; 4] = [4, 32, 1 << 10, 1 << 16];

/// The version of the Z3 library in use.
pub fn z3_version() -> &'static str {
    z3::full_version()
}

pub(crate) fn decide(question: &Question) -> Outcome {
    if question.is_linear()
        && Problem::new(question).solve(&[], QUICK_BUDGET) == Outcome::Impossible
    {
        return Outcome::Impossible;
    }
    in_new_context(|| Problem::new(question).solve_small())
}

/// Runs in a context that has no history. Neither the work nor its result may hold any of Z3's
/// objects.
pub(crate) fn in_new_context<T>(work: impl FnOnce() -> T) -> T {
    let work = SameThread(work);
    z3::with_z3_config(&Config::new(), move || SameThread(work.take()())).take()
}

/// `with_z3_config` runs its closure at once, on this thread. It asks for `Send` and `Sync` only to
/// keep Z3's objects from crossing between contexts.
struct SameThread<T>(T);

// SAFETY: No value of this type leaves the thread that makes it.
unsafe impl<T> Send for SameThread<T> {}
// SAFETY: As above.
unsafe impl<T> Sync for SameThread<T> {}

impl<T> SameThread<T> {
    fn take(self) -> T {
        self.0
    }
}

struct Problem {
    assertions: Vec<Bool>,
    vars: Vec<Z3Int>,
    divisors: Vec<Z3Int>,
}

impl Problem {
    fn new(question: &Question) -> Problem {
        let mut translator = Translator::default();
        let vars = question.vars.iter().map(|var| translator.var(*var)).collect();
        let mut assertions: Vec<Bool> =
            question.constraints.iter().map(|pred| translator.pred(pred)).collect();
        assertions.extend(translator.definitions);
        Problem { assertions, vars, divisors: translator.divisors }
    }

    /// Prefers a solution that is small and divides by no zero. Bounds also help where the open
    /// search fails.
    fn solve_small(&self) -> Outcome {
        let open = self.solve(&[], FULL_BUDGET);
        if open == Outcome::Impossible {
            return open;
        }
        let within = |size: i64| {
            let bounds = self.vars.iter().flat_map(|var| [var.ge(-size), var.le(size)]);
            let preferences: Vec<Bool> =
                bounds.chain(self.divisors.iter().map(|divisor| divisor.eq(0).not())).collect();
            self.solve(&preferences, FULL_BUDGET / 8)
        };
        SMALL
            .into_iter()
            .map(within)
            .find(|outcome| matches!(outcome, Outcome::Solved(_)))
            .unwrap_or(open)
    }

    fn solve(&self, extra: &[Bool], budget: u32) -> Outcome {
        let solver = solver(budget);
        self.assertions.iter().chain(extra).for_each(|assertion| solver.assert(assertion));
        match solver.check() {
            SatResult::Unsat => Outcome::Impossible,
            SatResult::Unknown => Outcome::Undecided,
            SatResult::Sat => {
                let values = |model: z3::Model| {
                    self.vars.iter().map(|var| model.eval(var, true)?.as_i64()).collect()
                };
                solver.get_model().and_then(values).map_or(Outcome::Undecided, Outcome::Solved)
            }
        }
    }
}

/// Z3's default strategy for non-linear problems switches methods by the clock. Its core solver
/// does not.
pub(crate) fn solver(budget: u32) -> Solver {
    let solver = Tactic::new("smt").solver();
    let mut params = Params::new();
    params.set_u32("rlimit", budget);
    params.set_u32("timeout", WATCHDOG_MILLISECONDS);
    // The procedure for real algebraic numbers does not count its steps, and seldom helps with
    // integers.
    params.set_bool("arith.nl.nra", false);
    // Otherwise Z3 takes over Ctrl-C while it searches.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

#[cfg(test)]
mod tests {
    use tenon_logic::{Floor, Int, Pred, Var};

    use super::*;

    #[test]
    fn an_answer_does_not_depend_on_earlier_questions() {
        let ask = |number: i64| {
            let [a, b, c] = [0, 1, 2].map(|id| Int::from(Var { id, floor: Floor::One }));
            let goal = Pred::equal(&(&(&a * &b) + &c.modulo(&a)), &number.into());
            decide(&Question::new(
                &[Pred::less(&b, &a), Pred::less(&a, &(number % 13).into())],
                &goal,
            ))
        };
        let forwards: Vec<Outcome> = (20..40).map(ask).collect();
        let mut backwards: Vec<Outcome> =
            std::thread::spawn(move || (20..40).rev().map(ask).collect()).join().unwrap();
        backwards.reverse();
        assert_eq!(forwards, backwards);
        assert!(
            forwards.contains(&Outcome::Impossible)
                && forwards.iter().any(|outcome| matches!(outcome, Outcome::Solved(_)))
        );
    }
}
