//! Decides obligations, with Z3 behind a cache.
//!
//! A question is cut down to the facts that bear on its goal. Most have a small solution, which a
//! short search finds. The rest are looked up by their canonical form, and only then go to Z3. An
//! answer depends on the question alone, never on the thread or on what was asked before.

mod cache;
pub mod horn;
mod question;
mod smt;
mod statistics;
mod translate;
mod witness;

use tenon_logic::{Pred, Var};

use crate::question::Question;
pub use crate::smt::z3_version;
use crate::statistics::{Stage, record};
pub use crate::statistics::{
    Statistics, record_normal_form, settled_by_normal_form, statistics, thread_statistics,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes(Model),
    No,
    /// The solver's budget ran out.
    Unknown,
}

/// A value for each variable of a goal and of the facts connected to it. A flag is 0 or 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model(Vec<(Var, i64)>);

impl Model {
    pub fn get(&self, var: Var) -> Option<i64> {
        self.iter().find(|(own, _)| *own == var).map(|(_, value)| value)
    }

    /// In order of first appearance, the goal's variables first.
    pub fn iter(&self) -> impl Iterator<Item = (Var, i64)> + '_ {
        self.0.iter().copied()
    }
}

/// An [`Answer`] that holds for every question with the same canonical form: values go by position.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Outcome {
    Solved(Vec<i64>),
    Impossible,
    Undecided,
}

/// Whether the goal, and the facts connected to it through shared variables, have a common
/// solution.
pub fn satisfiable(facts: &[Pred], goal: &Pred) -> Answer {
    if goal.is_false() {
        return Answer::No;
    }
    let question = Question::new(facts, goal);
    match decide(&question) {
        Outcome::Solved(values) if question.is_whole => {
            Answer::Yes(Model(question.vars.into_iter().zip(values).collect()))
        }
        Outcome::Solved(_) | Outcome::Undecided => Answer::Unknown,
        Outcome::Impossible => Answer::No,
    }
}

/// The goal and the facts connected to it, as text, with variables numbered by first appearance.
pub fn canonical(facts: &[Pred], goal: &Pred) -> String {
    Question::new(facts, goal).canonical()
}

fn decide(question: &Question) -> Outcome {
    if let Some(values) = witness::search(question) {
        record(Stage::Witness);
        return Outcome::Solved(values);
    }
    let key = question.canonical();
    if let Some(outcome) = cache::get(&key) {
        record(Stage::Cache);
        return outcome;
    }
    record(Stage::Z3);
    let outcome = smt::decide(question);
    cache::insert(key, outcome.clone());
    outcome
}
