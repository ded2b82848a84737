//! Hints from recorded runs, where Tenon does not know the shape.

use rustc_hash::FxHashMap;
use tenon_db::{Db, File};
use tenon_infer::{Dim, Role};

use super::shown::{Shown, Size, Value};
use super::{Draft, HintOptions, draft};
use crate::record::{Evidence, Seen, is_whole, seen};
use crate::slots::Slots;

/// The drafts of what is `shown`, with a run's shape wherever that says more.
pub(super) fn drafts(
    db: &dyn Db,
    file: File,
    slots: &Slots,
    shown: Vec<Shown>,
    options: &HintOptions,
) -> Vec<Draft> {
    let is_variable = |it: &Seen| matches!(it.role, Role::Binding | Role::Target | Role::Parameter);
    let seen = seen(db, file).into_iter().filter(is_variable);
    let mut seen: FxHashMap<_, _> = seen.map(|it| ((it.site, it.role), it)).collect();
    let mut drafts = Vec::new();
    for own in shown {
        let place = (own.site, own.role);
        if seen.get(&place).is_none_or(|seen| is_enough(&own, seen)) {
            seen.remove(&place);
            drafts.extend(draft(db, slots, own, options));
        }
    }
    for seen in seen.into_values() {
        let size = |dim: &Dim| Size { dim: dim.clone(), number: None };
        let shapes = seen.array.shapes.iter().map(|shape| shape.iter().map(size).collect());
        let (value, details, called) = (Value::Shapes(shapes.collect()), String::new(), Vec::new());
        let shown = Shown { site: seen.site, role: seen.role, value, details, called };
        drafts.extend(draft(db, slots, shown, options).map(|mut draft| {
            draft.hint.label += "seen ";
            draft.hint.tooltip = seen.sentence(db).replace('`', "");
            draft
        }));
    }
    drafts
}

/// Tenon's own shape may have a rank that it has only supposed.
fn is_enough(own: &Shown, seen: &Seen) -> bool {
    let Value::Shapes(shapes) = &own.value else { return false };
    let has_rank = |seen: &Vec<Dim>| shapes.iter().any(|own| own.len() == seen.len());
    is_whole(shapes.iter().flatten().map(|size| &size.dim))
        && (seen.evidence == Evidence::Derived || seen.array.shapes.iter().all(has_rank))
}
