//! Invariants that are worth suggesting to the solver, since it would not come upon them. It checks
//! each one.

use tenon_domain::Context as _;
use tenon_logic::{Int, Pred, Var};

use super::general::Number;
use super::layout::Layout;
use crate::clients::{Clients, Prover};

/// The guess that a function gives back one of the numbers that it is given, as searching and
/// merging do.
pub(super) fn is_one_of((own, own_none): Number, given: &[Number]) -> Option<Pred> {
    let is_none = |flag: Option<Var>| {
        flag.map_or(Pred::FALSE, |flag| Pred::at_least(&flag.into(), &Int::ONE))
    };
    let cases = given
        .iter()
        .map(|(other, none)| (!&is_none(*none)).and(&Pred::equal(&own.into(), &(*other).into())));
    (given.len() > 1).then(|| is_none(own_none).or(&Pred::any(cases)))
}

/// Where a loop starts from, such as a midpoint, tends to be part of its invariant.
pub(super) fn starting_points(initial: &[Int]) -> Vec<Int> {
    let is_compound =
        |term: &&Int| term.atoms().any(|atom| atom.op().is_some()) && term.weight() <= 6;
    initial.iter().filter(is_compound).take(3).cloned().collect()
}

impl Prover<'_> {
    /// From one step: a number that moves by a fixed stride keeps its remainder, and one that grows
    /// by `a + b * t` in pass `t` is the sum of those.
    pub(super) fn guess_closed_forms(&mut self, layout: &Layout, next: &[Int]) {
        let parameters = &self.verifier().clauses.relations[layout.relation].parameters;
        let change = |((var, initial), next): ((&Var, &Int), &Int)| {
            (*var, initial.clone(), self.state().facts.simplify(&(next - &(*var).into())))
        };
        let changes: Vec<(Var, Int, Int)> =
            parameters.iter().zip(&layout.initial).zip(next).map(change).collect();
        let mut guesses = Vec::new();
        for (counter, origin, rate) in &changes {
            let Some(stride) = rate.as_constant().filter(|stride| *stride != 0) else { continue };
            let distance = &Int::from(*counter) - origin;
            if stride.abs() > 1 {
                guesses.push(Pred::zero(&distance.modulo(&stride.abs().into())));
                continue;
            }
            let passes = rate * &distance;
            for (var, initial, growth) in
                changes.iter().filter(|(.., growth)| growth.as_constant().is_none())
            {
                let at = |value: &Int| {
                    growth.substitute(&mut |other| (other == *counter).then(|| value.clone()))
                };
                let (a, b) = (at(origin), &at(&(origin + rate)) - &at(origin));
                if self.symbols().born(&a).max(self.symbols().born(&b)) < layout.start {
                    let twice = &passes * &(&(&a + &a) + &(&b * &(&passes + -1)));
                    guesses.push(Pred::equal(
                        &(&Int::from(2) * &(&Int::from(*var) - initial)),
                        &twice,
                    ));
                }
            }
        }
        let known = &mut self.verifier_mut().clauses.relations[layout.relation].guesses;
        guesses.retain(|guess| !known.contains(guess));
        known.extend(guesses);
    }
}
