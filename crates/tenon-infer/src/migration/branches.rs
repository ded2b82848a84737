//! Which tests on shapes always go one way.

use std::collections::{BTreeMap, BTreeSet};

use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::Place;
use tenon_hir::unparse::unparse;
use tenon_logic::{Pred, Var};
use tenon_solver::{Answer, satisfiable};

use super::ledger::Test;
use super::search::Explorer;
use super::trial::{End, Trial};
use super::{Branch, Course};
use crate::describe::Vocabulary;

impl Explorer<'_> {
    pub(super) fn branches(&mut self) -> Vec<Branch> {
        let trial = self.trial(&self.open_ranks());
        let mut on_shapes = self.tests_on_shapes(&trial);
        // A constraint can settle a size before the test that depends on it.
        if !self.bench.constraints.is_empty() {
            let unconstrained = self.bench.run_unconstrained();
            on_shapes.extend(self.tests_on_shapes(&unconstrained));
        }
        let mut visits: BTreeMap<Place, Vec<&Test>> = BTreeMap::new();
        for test in &trial.ledger.tests {
            visits.entry(test.place).or_default().push(test);
        }
        visits.retain(|place, _| on_shapes.contains(place) || self.spells_a_shape(*place));
        let branch = |(place, visits): (Place, Vec<&Test>)| {
            Some(Branch { site: self.bench.vm.site(place)?, course: self.course(&trial, &visits)? })
        };
        visits.into_iter().filter_map(branch).collect()
    }

    /// A test such as `mask is not None and mask.ndim == 2` may be settled before it reads the
    /// shape.
    fn spells_a_shape(&self, place: Place) -> bool {
        let text = self
            .bench
            .vm
            .codes()
            .get(place.code as usize)
            .map(|code| unparse(&code.body, place.expr));
        let is_shape = |after_dot: &str| {
            matches!(
                after_dot.split(|it: char| !it.is_alphanumeric() && it != '_').next(),
                Some("shape" | "ndim")
            )
        };
        text.is_some_and(|text| text.split('.').skip(1).any(is_shape))
    }

    fn tests_on_shapes(&self, trial: &Trial) -> BTreeSet<Place> {
        let is_on_shapes = |test: &&Test| {
            let is_size = |var: Var| {
                let label = self.bench.vm.symbols().get(var).map(|symbol| &symbol.label);
                self.bench.is_of_shape(var)
                    || matches!(label, Some(Label::Rank(_) | Label::Size(..)))
            };
            test.compares_shapes || test.condition.vars().into_iter().any(is_size)
        };
        trial.ledger.tests.iter().filter(is_on_shapes).map(|test| test.place).collect()
    }

    /// `None` if no input reaches the test.
    fn course(&self, trial: &Trial, visits: &[&Test]) -> Option<Course> {
        // A trial that was given up may have missed visits.
        if matches!(trial.end, End::Unknown) || trial.ledger.is_too_strong {
            return Some(Course::Unknown);
        }
        let way = |test: &Test, value: bool| {
            test.guard.and(&if value { test.condition.clone() } else { !&test.condition })
        };
        let among_all = |test: &Test, value| {
            satisfiable(&test.facts.relevant_to(&way(test, value)), &way(test, value))
        };
        let among_working = |test: &Test, value| satisfiable(&trial.necessary, &way(test, value));
        let possible_values = |ask: &dyn Fn(&Test, bool) -> Answer| {
            [true, false].map(|value| visits.iter().any(|test| ask(test, value) != Answer::No))
        };
        match possible_values(&among_all) {
            [false, false] => return None,
            [true, true] => {}
            [value, _] => return Some(Course::Constant(value)),
        }
        if let (End::Returns, [value @ true, false] | [value @ false, true]) =
            (&trial.end, possible_values(&among_working))
        {
            return Some(Course::ConstantWhereWorking(value));
        }
        let is_on_inputs =
            |pred: &Pred| pred.vars().into_iter().all(|var| self.bench.is_input(var));
        let is_seen = |value| {
            visits.iter().any(|test| {
                is_on_inputs(&test.condition) && matches!(among_all(test, value), Answer::Yes(_))
            })
        };
        if !is_seen(true) || !is_seen(false) {
            return Some(Course::Unknown);
        }
        let condition = visits.first().map(|first| &first.condition);
        let common = condition.filter(|first| visits.iter().all(|test| test.condition == **first));
        Some(Course::Varies(
            common.and_then(|condition| Vocabulary::default().condition(&self.bench.vm, condition)),
        ))
    }
}
