//! Leaving out the relations and the parameters on which no query depends.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_logic::{Pred, Var};

use super::{Application, Premises, Relation, Rule, System};

/// Relations keep their numbers. One that does not matter has no parameters and no rules.
pub(super) fn slice(system: &System) -> System {
    let mut needed: Vec<Option<Vec<bool>>> = vec![None; system.relations.len()];
    loop {
        let before = needed.clone();
        for query in &system.queries {
            mark(query, system.inputs.iter().copied().collect(), &mut needed);
        }
        for rule in &system.rules {
            let Some(positions) = &needed[rule.head.relation] else { continue };
            let mut used = FxHashSet::default();
            for argument in kept(&rule.head.arguments, positions) {
                argument.visit_vars(&mut |var| _ = used.insert(var));
            }
            mark(&rule.body, used, &mut needed);
        }
        if needed == before {
            break;
        }
    }
    let positions = |relation: usize| needed[relation].as_deref().unwrap_or_default();
    let application = |of: &Application| Application {
        relation: of.relation,
        arguments: kept(&of.arguments, positions(of.relation)),
    };
    let premises = |of: &Premises| Premises {
        facts: of.facts.clone(),
        background: of.background,
        applications: of
            .applications
            .iter()
            .map(|(flag, applied)| (*flag, application(applied)))
            .collect(),
    };
    let relation = |(number, of): (usize, &Relation)| {
        let parameters = kept(&of.parameters, positions(number));
        let guesses = of
            .guesses
            .iter()
            .filter(|guess| guess.vars().iter().all(|var| parameters.contains(var)));
        let measures = of.measures.iter().filter(|term| {
            Pred::non_negative(term).vars().iter().all(|var| parameters.contains(var))
        });
        Relation {
            guesses: guesses.cloned().collect(),
            measures: measures.cloned().collect(),
            parameters,
        }
    };
    let live = system.rules.iter().filter(|rule| needed[rule.head.relation].is_some());
    System {
        relations: system.relations.iter().enumerate().map(relation).collect(),
        rules: live
            .map(|rule| Rule { body: premises(&rule.body), head: application(&rule.head) })
            .collect(),
        queries: system.queries.iter().map(premises).collect(),
        inputs: system.inputs.clone(),
    }
}

fn kept<T: Clone>(items: &[T], positions: &[bool]) -> Vec<T> {
    items
        .iter()
        .zip(positions)
        .filter(|(_, needed)| **needed)
        .map(|(item, _)| item.clone())
        .collect()
}

/// An argument is needed unless it is a variable that the clause has no other use for.
fn mark(body: &Premises, mut used: FxHashSet<Var>, needed: &mut [Option<Vec<bool>>]) {
    body.facts.iter().for_each(|fact| fact.visit_vars(&mut |var| _ = used.insert(var)));
    let mut mentions: FxHashMap<Var, u32> = FxHashMap::default();
    for argument in body.applications.iter().flat_map(|(_, applied)| &applied.arguments) {
        argument.visit_vars(&mut |var| *mentions.entry(var).or_default() += 1);
    }
    for (_, applied) in &body.applications {
        let positions =
            needed[applied.relation].get_or_insert_with(|| vec![false; applied.arguments.len()]);
        for (needed, argument) in positions.iter_mut().zip(&applied.arguments) {
            *needed |=
                argument.as_var().is_none_or(|var| used.contains(&var) || mentions[&var] > 1);
        }
    }
}
