//! Inlay hints: shapes shown in the text, short enough to leave on.

use rustc_hash::FxHashSet;
use tenon_db::{Db, File};
use tenon_infer::{Described, Detail, Observation, Role};
use tenon_syntax::{TextRange, TextSize};

use crate::place::excerpt;
use crate::reports::General;
use crate::shapes::{is_informative, show_shapes};
use crate::slots::{Slots, Written};
use crate::{Place, check, show_array};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HintKind {
    Binding,
    Parameter,
    Result,
    Layer,
    Assert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintOptions {
    pub bindings: bool,
    pub parameters: bool,
    pub results: bool,
    pub layers: bool,
    pub asserts: bool,
    /// The most characters in a label.
    pub max_length: usize,
}

impl Default for HintOptions {
    fn default() -> HintOptions {
        HintOptions { bindings: true, parameters: true, results: true, layers: true, asserts: false, max_length: 40 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub kind: HintKind,
    /// `: [b, 16]`, `-> [b, 10]` or `assert x.shape[-1] == 16`.
    pub label: String,
    /// Whether the label wants a space before it.
    pub padded: bool,
    /// Plain text with what the label leaves out.
    pub tooltip: String,
}

/// The hints within `range`, in the order of the text.
pub fn inlay_hints(db: &dyn Db, file: File, range: TextRange, options: &HintOptions) -> Vec<InlayHint> {
    let slots = Slots::of(db, file);
    let observations = General::of(db, file).observations;
    let mut hints: Vec<_> = observations.into_iter().filter_map(|it| shape_hint(db, &slots, it, options)).collect();
    if options.asserts {
        for diagnostic in check(db, file, Detail::General).diagnostics {
            let Some(check) = &diagnostic.check else { continue };
            let (offset, label) = (diagnostic.place.range.end(), format!("assert {}", check.assertion));
            hints.push(InlayHint {
                offset,
                kind: HintKind::Assert,
                label,
                padded: true,
                tooltip: diagnostic.full_message(),
            });
        }
    }
    let mut seen = FxHashSet::default();
    hints.retain(|hint| range.contains_inclusive(hint.offset) && seen.insert((hint.offset, hint.label.clone())));
    hints.sort_by_key(|hint| hint.offset);
    for hint in &mut hints {
        hint.label = shorten(&hint.label, options.max_length.max(8));
    }
    hints
}

fn shape_hint(db: &dyn Db, slots: &Slots, observation: &Observation, options: &HintOptions) -> Option<InlayHint> {
    let kind = match observation.role {
        Role::Binding | Role::Target if options.bindings => HintKind::Binding,
        Role::Parameter if options.parameters => HintKind::Parameter,
        Role::Result if options.results => HintKind::Result,
        Role::Layer if options.layers => HintKind::Layer,
        _ => return None,
    };
    let (shapes, tooltip) = match &observation.value {
        Described::Array(array) if array.shapes.iter().any(|shape| is_informative(shape)) => {
            (show_shapes(&array.shapes), show_array(array))
        }
        // A tuple of tensors.
        Described::Text(text) if kind == HintKind::Result && text.contains('[') => (text.clone(), text.clone()),
        _ => return None,
    };
    let slot = slots.get(observation.site).filter(|_| kind != HintKind::Layer);
    let end = slot.map_or(Place::of(db, observation.site)?.range.end(), |slot| slot.end);
    let (offset, label, padded) = match (slot.and_then(|slot| slot.written), kind) {
        (Some((_, Written::Axes { .. } | Written::Refined)), _) => return None,
        (Some((annotation, _)), _) => (annotation.end(), shapes, true),
        (None, HintKind::Result | HintKind::Layer) => (end, format!("-> {shapes}"), true),
        (None, _) => (end, format!(": {shapes}"), false),
    };
    Some(InlayHint { offset, kind, label, padded, tooltip })
}

/// Cuts a label between two dimensions where it can, so that no size is shown in part.
fn shorten(label: &str, limit: usize) -> String {
    let cut = excerpt(label, limit);
    if cut == label {
        return cut;
    }
    let Some(gap) = [", ", " | "].iter().filter_map(|gap| Some(cut.rfind(gap)? + gap.len())).max() else { return cut };
    let kept = &cut[..gap];
    let closing = if kept.matches('[').count() > kept.matches(']').count() { "]" } else { "" };
    match format!("{kept}…{closing}") {
        short if short.chars().count() <= limit => short,
        _ => shorten(label, limit - 1),
    }
}

#[cfg(test)]
mod tests {
    use super::shorten;

    #[test]
    fn long_labels_lose_whole_dimensions() {
        assert_eq!(shorten(": [b, 16]", 9), ": [b, 16]");
        assert_eq!(shorten(": [b, 16, height // 2, width // 2]", 20), ": [b, 16, …]");
        assert_eq!(shorten(": [b, 16, height]", 11), ": [b, …]");
        assert_eq!(shorten(": [b, 16] | [b, 32]", 14), ": [b, 16] | …");
        assert_eq!(shorten(": [höhe_des_bildes]", 10), ": [höhe_d…");
    }
}
