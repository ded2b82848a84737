//! The lowest rank that works, for a function whose shapes are hard to read while its ranks are
//! open. `[..., 400]` is easy to read, and stays.

use tenon_db::{BodyKey, Db, Name};
use tenon_infer::{Axis, Described, Dim, FunctionUse, Given, Observation, Report, Role};

use crate::Place;
use crate::slots::FunctionSlots;

/// No run is taken to add an axis beyond this rank.
const HIGHEST_GUESS: usize = 4;

fn is_run(dim: &Dim) -> bool {
    matches!(dim, Dim::Run(_))
}

/// Whether the shape has cases, or a run between its sizes.
fn is_muddled(observation: &Observation) -> bool {
    let Described::Array(array) = &observation.value else { return false };
    let is_plain = |shape: &[Dim]| {
        let inner = shape.get(1..shape.len().saturating_sub(1)).unwrap_or_default();
        let is_vague = |dim: &Dim| {
            matches!(dim, Dim::Symbolic(size) if size.contains(" if ")) || *dim == Dim::Unknown
        };
        !(inner.iter().any(is_run) || shape.iter().any(is_run) && shape.iter().any(is_vague))
    };
    observation.role != Role::Expression && !matches!(&array.shapes[..], [only] if is_plain(only))
}

/// Whether the second run is easier to read, and has lost no shape.
pub(super) fn is_clearer(before: &Report, after: &Report) -> bool {
    let count = |report: &Report, test: fn(&Observation) -> bool| {
        report.observations.iter().filter(|it| test(it)).count()
    };
    let is_array =
        |it: &Observation| it.role == Role::Binding && matches!(it.value, Described::Array(_));
    count(after, is_muddled) < count(before, is_muddled)
        && count(after, is_array) >= count(before, is_array)
}

/// Each parameter gets `extra` more axes than it is known to have.
pub(super) fn ranks(
    db: &dyn Db,
    function: &FunctionSlots,
    report: &Report,
    extra: usize,
) -> FunctionUse {
    let is_own =
        |it: &&Observation| it.site.body == function.body || function.slots.contains(&it.site);
    let own = report.observations.iter().filter(is_own);
    let parameter = |observation: &Observation| {
        let Described::Array(array) = &observation.value else { return None };
        let longest = array.shapes.first().filter(|_| observation.role == Role::Parameter)?;
        let known = longest.iter().filter(|dim| !is_run(dim)).count();
        let rank = match longest.iter().any(is_run) {
            // Where a layer works with or without a batch, it has one.
            false if array.shapes.len() > 1 => known,
            // One axis is left for the run to stand for.
            true if known > 0 => (known + 1 + extra).min(HIGHEST_GUESS.max(known)),
            _ => return None,
        };
        let (library, sizes) = (Some(array.library), vec![Axis::default(); rank]);
        let name = Name::from(Place::of(db, observation.site)?.text(db));
        Some((name, Given::Array { library, dtype: array.dtype, sizes }))
    };
    match own.clone().any(is_muddled) {
        true => own.filter_map(parameter).collect(),
        false => Vec::new(),
    }
}

/// The guess, with more axes for each parameter that lacks the batch of those it is used with.
/// `stated` is what was known before any guess.
///
/// ```python
/// def attend(query, key):  # not [n, d], although that works
///     batch, heads, t, d = key.shape
///     scores = query @ key.transpose(2, 3)
/// ```
pub(super) fn raised(
    db: &dyn Db,
    function: &FunctionSlots,
    report: &Report,
    guess: &FunctionUse,
    stated: &[(BodyKey, FunctionUse)],
) -> FunctionUse {
    let shape = |it: &Observation| match &it.value {
        Described::Array(array) => {
            array.shapes.first().filter(|it| !it.iter().any(is_run)).cloned()
        }
        _ => None,
    };
    let is_stated = |name: Name| {
        let own = stated.iter().filter(|(key, _)| *key == function.body.key).flat_map(|it| &it.1);
        own.into_iter().any(|(own, given)| *own == name && matches!(given, Given::Array { .. }))
    };
    let wanted_rank = |name: Name| {
        let is_it = |it: &&Observation| {
            it.role == Role::Parameter
                && function.slots.contains(&it.site)
                && Place::of(db, it.site).is_some_and(|place| name == place.text(db))
        };
        let own = shape(report.observations.iter().find(is_it)?)?;
        let first = own.first()?;
        let is_invented = report.hinted.invented.contains(&(function.body, first.to_string()));
        let bindings = report.observations.iter().filter(|it| it.role == Role::Binding);
        let mut shapes = bindings.filter(|it| it.site.body == function.body).filter_map(shape);
        // The first value that has this axis has it as far from the end, behind others.
        let next = shapes.find(|it| it.contains(first)).filter(|_| is_invented)?;
        let at = next.len().checked_sub(own.len()).filter(|at| *at > 0)?;
        (next[at] == *first && !is_stated(name)).then_some(next.len())
    };
    let mut raised = guess.clone();
    for (name, given) in &mut raised {
        if let (Given::Array { sizes, .. }, Some(rank)) = (given, wanted_rank(*name)) {
            sizes.resize(rank, Axis::default());
        }
    }
    raised
}
