//! Inlay hints: shapes shown in the text, short enough to leave on.

use rustc_hash::FxHashSet;
use tenon_db::{Db, File, line_index};
use tenon_infer::{Described, Detail, Dim, Observation, Role, Site};
use tenon_syntax::{TextSize, mentions};

use crate::brief::{abbreviate, shorten};
use crate::place::excerpt;
use crate::reports::General;
use crate::shapes::show_shapes;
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
        HintOptions {
            bindings: true,
            parameters: true,
            results: true,
            layers: true,
            asserts: false,
            max_length: 40,
        }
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

/// In the order of the text.
pub fn inlay_hints(db: &dyn Db, file: File, options: &HintOptions) -> Vec<InlayHint> {
    let observations = General::of(db, file).observations;
    let options = &HintOptions { max_length: options.max_length.max(8), ..*options };
    let hinter =
        Hinter { db, slots: Slots::of(db, file), batches: batches(&observations), options };
    let mut hints: Vec<_> =
        observations.into_iter().filter_map(|observation| hinter.hint(observation)).collect();
    if options.asserts {
        for diagnostic in check(db, file, Detail::Verdicts).diagnostics {
            let Some(check) = &diagnostic.check else { continue };
            hints.push(InlayHint {
                offset: diagnostic.place.range.end(),
                kind: HintKind::Assert,
                label: excerpt(&format!("assert {}", check.assertion), options.max_length),
                padded: true,
                tooltip: diagnostic.full_message(),
            });
        }
    }
    let mut seen = FxHashSet::default();
    hints.retain(|hint| seen.insert((hint.offset, hint.label.clone())));
    hints.sort_by_key(|hint| hint.offset);
    // On one line, layers that leave the shape as it is have nothing to add.
    let lines = line_index(db, file);
    let layer = |it: &InlayHint| {
        (it.kind == HintKind::Layer).then(|| (lines.line(it.offset.into()), it.tooltip.clone()))
    };
    hints.dedup_by(|hint, last| layer(hint).is_some() && layer(hint) == layer(last));
    hints
}

/// `[..., ?]` and `[..., x.shape[-1]]` say little more than that the value is a tensor.
fn is_worth_a_hint(shape: &[Dim]) -> bool {
    let is_known = |dim: &Dim| match dim {
        Dim::Fixed(_) => true,
        Dim::Symbolic(size) => size.contains(' ') || !size.ends_with(']'),
        Dim::Unknown | Dim::Run(_) => false,
    };
    shape.iter().any(is_known) || !shape.iter().any(|dim| matches!(dim, Dim::Run(_)))
}

/// The batch size of each parameter that works with or without one, as images do, with the entry
/// that it is in.
fn batches<'a>(observations: &[&'a Observation]) -> Vec<(&'static str, &'a str)> {
    let batch = |observation: &&'a Observation| match &observation.value {
        Described::Array(array) if observation.role == Role::Parameter => match &array.shapes[..] {
            [batched, single] => match batched.split_first()? {
                (Dim::Symbolic(size), rest) if rest == single => {
                    Some((entry_of(observation.site), size.as_str()))
                }
                _ => None,
            },
            _ => None,
        },
        _ => None,
    };
    observations.iter().filter_map(batch).collect()
}

/// The class or function that holds the site. It is empty for the header of a function at the top
/// level.
fn entry_of(site: Site) -> &'static str {
    site.body.key.as_str().split('.').next().unwrap_or_default()
}

struct Hinter<'a> {
    db: &'a dyn Db,
    slots: Slots,
    batches: Vec<(&'static str, &'a str)>,
    options: &'a HintOptions,
}

impl Hinter<'_> {
    fn hint(&self, observation: &Observation) -> Option<InlayHint> {
        let kind = match observation.role {
            Role::Binding | Role::Target if self.options.bindings => HintKind::Binding,
            Role::Parameter if self.options.parameters => HintKind::Parameter,
            Role::Result if self.options.results => HintKind::Result,
            Role::Layer if self.options.layers => HintKind::Layer,
            _ => return None,
        };
        let (shapes, tooltip) = match &observation.value {
            Described::Array(array)
                if !array.shapes.is_empty()
                    && array.shapes.iter().all(|it| is_worth_a_hint(it)) =>
            {
                let shapes = self.batched(observation.site, &array.shapes);
                // Several shapes mean that a loop or a function makes several layers here.
                (kind != HintKind::Layer || shapes.len() == 1)
                    .then(|| (show_shapes(&shapes), show_array(array)))?
            }
            // A tuple of tensors.
            Described::Text(text) if kind == HintKind::Result && text.contains('[') => {
                (text.clone(), text.clone())
            }
            _ => return None,
        };
        let shapes = abbreviate(&shapes);
        let slot = self.slots.get(observation.site).filter(|_| kind != HintKind::Layer);
        let end = slot.map_or(Place::of(self.db, observation.site)?.range.end(), |slot| slot.end);
        let (offset, label, padded) = match (slot.and_then(|slot| slot.written), kind) {
            (Some((_, Written::Axes { .. } | Written::Refined)), _) => return None,
            (Some((annotation, _)), _) => (annotation.end(), shapes, true),
            (None, HintKind::Result | HintKind::Layer) => (end, format!("-> {shapes}"), true),
            (None, _) => (end, format!(": {shapes}"), false),
        };
        Some(InlayHint {
            offset,
            kind,
            label: shorten(&label, self.options.max_length),
            padded,
            tooltip,
        })
    }

    /// Without the shapes that only an input with no batch leads to. They would double every hint
    /// of a convolutional network, so they are left to the tooltip.
    fn batched(&self, site: Site, shapes: &[Vec<Dim>]) -> Vec<Vec<Dim>> {
        let is_batch = |dim: &Dim| {
            let mut near = self
                .batches
                .iter()
                .filter(|(entry, _)| entry.is_empty() || *entry == entry_of(site));
            matches!(dim, Dim::Symbolic(size) if near.any(|(_, batch)| mentions(size, batch)))
        };
        let batched: Vec<_> =
            shapes.iter().filter(|shape| shape.iter().any(is_batch)).cloned().collect();
        if batched.is_empty() { shapes.to_vec() } else { batched }
    }
}
