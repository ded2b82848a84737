//! Horn clauses: what loops and recursion leave to prove.
//!
//! Simple invariants are guessed and checked first, since they are quick to find and to read. Z3's
//! Spacer engine gets the queries that those leave open. All budgets count steps, and each system
//! has a context of its own, so the answer depends on the system alone.

mod encode;
mod guess;
mod lemma;
mod slice;
mod spacer;

use tenon_logic::{Int, Pred, Var};

use crate::Model;
use crate::smt::in_new_context;
use crate::statistics::{Stage, record};

/// In atoms, times the applications that their clause is split by. Preparing a system for Z3 takes
/// work that its budget does not count.
const HEAVIEST_SYSTEM: usize = 20_000;

/// An unknown predicate, such as a loop's invariant.
#[derive(Clone, Debug, Default)]
pub struct Relation {
    /// The variables in which its invariants are told.
    pub parameters: Vec<Var>,
    /// Invariants worth trying, beyond the linear ones that are always tried.
    pub guesses: Vec<Pred>,
    /// Terms over the parameters that are worth comparing with them.
    pub measures: Vec<Int>,
}

#[derive(Clone, Debug)]
pub struct Application {
    pub relation: usize,
    pub arguments: Vec<Int>,
}

/// What a clause assumes. Each application holds where its flag is true, so the facts can make it
/// conditional.
#[derive(Clone, Debug, Default)]
pub struct Premises {
    pub facts: Vec<Pred>,
    pub applications: Vec<(Var, Application)>,
    /// How many of the applications, from the first, are there only for what is known of them.
    /// Spacer is much quicker where it need not unfold what surrounds a loop in order to unfold the
    /// loop.
    pub background: usize,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub body: Premises,
    pub head: Application,
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
    /// Each says how something goes wrong, and is to be shown impossible. Its last fact denies what
    /// was wanted.
    pub queries: Vec<Premises>,
    /// The variables whose values are wanted where a query is possible.
    pub inputs: Vec<Var>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Impossible,
    /// The rules lead there from these inputs, or might if products were not what they are.
    Possible(Model),
    /// The budget ran out.
    Unknown,
}

#[derive(Debug)]
pub struct Solution {
    /// By query.
    pub verdicts: Vec<Verdict>,
    /// By relation: what is true of its parameters, with nothing that the rest implies.
    pub invariants: Vec<Vec<Pred>>,
}

pub fn solve(system: &System) -> Solution {
    record(Stage::Z3);
    let mut system = slice::slice(system);
    if system.weight() > HEAVIEST_SYSTEM {
        return Solution {
            verdicts: vec![Verdict::Unknown; system.queries.len()],
            invariants: vec![Vec::new(); system.relations.len()],
        };
    }
    guess::add_goals(&mut system);
    in_new_context(|| {
        let mut invariants = guess::invariants(&system);
        let verdict = |query| {
            if encode::rules_out(&system, &invariants, query) {
                Verdict::Impossible
            } else {
                Verdict::Unknown
            }
        };
        let mut verdicts: Vec<Verdict> = system.queries.iter().map(verdict).collect();
        spacer::settle(&system, &mut invariants, &mut verdicts);
        Solution {
            verdicts,
            invariants: invariants.into_iter().map(lemma::without_implied).collect(),
        }
    })
}

impl System {
    fn weight(&self) -> usize {
        let weight = |body: &Premises| {
            let atoms: usize = body.facts.iter().map(|fact| fact.weight() as usize).sum();
            atoms * (1 + body.applications.len() - body.background)
        };
        self.bodies().map(weight).sum()
    }

    fn bodies(&self) -> impl Iterator<Item = &Premises> {
        self.rules.iter().map(|rule| &rule.body).chain(&self.queries)
    }
}

impl Relation {
    /// One of its invariants, said of these arguments. Its flags are compared as numbers.
    fn apply(&self, invariant: &Pred, arguments: &[Int]) -> Pred {
        invariant.substitute(&mut |var| self.argument(var, arguments))
    }

    fn argument(&self, parameter: Var, arguments: &[Int]) -> Option<Int> {
        Some(arguments[self.parameters.iter().position(|own| *own == parameter)?].clone())
    }

    /// The parameters and then the measures.
    fn columns(&self) -> Vec<Int> {
        self.parameters
            .iter()
            .map(|var| Int::from(*var))
            .chain(self.measures.iter().cloned())
            .collect()
    }
}
