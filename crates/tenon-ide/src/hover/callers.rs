//! The values that callers really pass, as against those that are true of every call.

use rustc_hash::FxHashSet;
use tenon_db::Database;
use tenon_infer::{Described, Detail, Dim, Observation, show_shape};

use crate::reports::{is_top_level, reports};
use crate::usage::scripts;

/// The shapes or sizes that the observed place has in the runs of this file, then of those that
/// import it, where they say more than `general` does.
pub(super) fn values_in_calls(db: &Database, general: &Observation) -> Vec<String> {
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
    let own = reports(db, file, Detail::Hints, is_top_level).into_iter().map(|(_, report)| report);
    let observations = own.chain(scripts(db, file)).flat_map(|report| &report.observations);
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
