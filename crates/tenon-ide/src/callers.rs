//! The values that callers really pass, as against those that are true of every call.

use rustc_hash::FxHashSet;
use tenon_db::{Database, dependents};
use tenon_infer::{Described, Detail, Dim, Observation, show_shape};

use crate::reports::{encloses, is_top_level, reports};

/// How many of the files that import a module are evaluated.
const MAX_EVALUATED: usize = 8;

/// The shapes or sizes that the observed place has in calls from this file, then from files that
/// may import it, where they say more than `general` does.
pub(crate) fn values_in_calls(db: &Database, general: &Observation) -> Vec<String> {
    let (site, file) = (general.site, general.site.body.file);
    let known: &[Vec<Dim>] = match &general.value {
        Described::Array(array) if array.shapes.len() == 1 && is_concrete(&array.shapes[0]) => {
            return Vec::new();
        }
        Described::Array(array) => &array.shapes,
        Described::Text(text) if is_numeric(text) => return Vec::new(),
        Described::Text(_) | Described::Unknown(_) => &[],
        Described::Definition(_) | Described::Layer(_) => return Vec::new(),
    };
    let numbers = |shape: &[Dim]| shape.iter().filter(|dim| matches!(dim, Dim::Fixed(_))).count();
    let says_more = |shape: &&Vec<Dim>| {
        is_concrete(shape) || numbers(shape) > known.first().map_or(0, |it| numbers(it))
    };
    let own = reports(db, file, Detail::Follow, |entry| !encloses(entry, site.body));
    let others = dependents(db, &[file])
        .take(MAX_EVALUATED)
        .flat_map(|other| reports(db, other, Detail::Follow, is_top_level));
    let observations = own.into_iter().chain(others).flat_map(|(_, report)| &report.observations);
    let mut values = Vec::new();
    for observation in observations
        .filter(|observation| observation.site == site && observation.role == general.role)
    {
        match &observation.value {
            Described::Array(array) => {
                values.extend(array.shapes.iter().filter(says_more).map(|it| show_shape(it)))
            }
            Described::Text(text) if is_numeric(text) => {
                values.extend(text.split(" | ").map(str::to_owned))
            }
            _ => {}
        }
    }
    // Another function's own symbols say little beside the numbers of a real call.
    let has_numbers = values.iter().any(|value| is_numeric(value));
    let mut seen = FxHashSet::default();
    values.retain(|value| (is_numeric(value) || !has_numbers) && seen.insert(value.clone()));
    values
}

fn is_concrete(shape: &[Dim]) -> bool {
    shape.iter().all(|dim| matches!(dim, Dim::Fixed(_)))
}

fn is_numeric(value: &str) -> bool {
    value.chars().all(|character| character.is_ascii_digit() || "[](), |-".contains(character))
}
