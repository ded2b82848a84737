//! Inlay hints: shapes shown in the text, short enough to leave on.

mod fit;
mod seen;
mod shown;

use tenon_db::{Db, File, line_index};
use tenon_infer::{Detail, Role, show_shape};
use tenon_syntax::TextSize;

pub(crate) use self::fit::{Wording, abbreviate};
pub(crate) use self::shown::{Shown, Value, shown};
use crate::slots::{Slots, Written};
use crate::usage::AsUsed;
use crate::{Place, Usage, check};

/// How many of the callers' shapes a tooltip lists.
const MOST_CALLED: usize = 4;

/// In the order in which they keep their room on a full line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// The most characters in the labels of one line.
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
            // VS Code cuts off the rest.
            max_length: 43,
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

/// A hint whose label is only what comes before the value.
struct Draft {
    hint: InlayHint,
    value: Value,
}

/// In the order of the text. With the default usage, nothing is supposed of the functions' callers.
pub fn inlay_hints(
    db: &dyn Db,
    file: File,
    usage: &Usage,
    options: &HintOptions,
) -> Vec<InlayHint> {
    let slots = Slots::of(db, file);
    let shown = shown(db, file, &slots, &AsUsed::of(db, file, usage));
    let mut drafts = seen::drafts(db, file, &slots, shown, options);
    if options.asserts {
        for diagnostic in check(db, file, Detail::Verdicts).diagnostics {
            let Some(check) = &diagnostic.check else { continue };
            let hint = InlayHint {
                offset: diagnostic.place.range.end(),
                kind: HintKind::Assert,
                label: "assert ".to_owned(),
                padded: true,
                tooltip: diagnostic.full_message(),
            };
            drafts.push(Draft { hint, value: Value::Text(check.assertion.clone()) });
        }
    }
    drafts.sort_by_key(|draft| (draft.hint.offset, draft.hint.kind));
    let lines = line_index(db, file);
    let line = |draft: &Draft| lines.line(draft.hint.offset.into());
    // On one line, layers that leave the shape as it is have nothing to add.
    drafts.dedup_by(|next, last| {
        let is_layer = next.hint.kind == HintKind::Layer && line(next) == line(last);
        (next.hint.kind, &next.value) == (last.hint.kind, &last.value)
            && (is_layer || next.hint.offset == last.hint.offset)
    });
    let limit = options.max_length.max(8);
    drafts.chunk_by(|a, b| line(a) == line(b)).flat_map(|line| fit::line(line, limit)).collect()
}

fn draft(db: &dyn Db, slots: &Slots, shown: Shown, options: &HintOptions) -> Option<Draft> {
    let kind = match shown.role {
        Role::Binding | Role::Target if options.bindings => HintKind::Binding,
        Role::Parameter if options.parameters => HintKind::Parameter,
        Role::Result if options.results => HintKind::Result,
        Role::Layer if options.layers => HintKind::Layer,
        _ => return None,
    };
    let place = Place::of(db, shown.site).filter(|place| place.text(db) != "_")?;
    // Only in a container does a layer's place say what it is given.
    if kind == HintKind::Layer
        && Place::of_statement(db, shown.site)?.range.end() == place.range.end()
    {
        return None;
    }
    let slot = slots.get(shown.site).filter(|_| kind != HintKind::Layer);
    let end = slot.map_or(place.range.end(), |slot| slot.end);
    let (offset, label, padded) = match (slot.and_then(|slot| slot.written), kind) {
        (Some((_, Written::Axes { .. } | Written::Refined)), _) => return None,
        (Some((annotation, _)), _) => (annotation.end(), "", true),
        (None, HintKind::Result | HintKind::Layer) => (end, "-> ", true),
        (None, _) => (end, ": ", false),
    };
    let mut tooltip = shown.in_full();
    let called: Vec<_> =
        shown.called.iter().take(MOST_CALLED).map(|it| abbreviate(&show_shape(it))).collect();
    if called.iter().any(|shape| !tooltip.contains(shape)) {
        let more = if shown.called.len() > MOST_CALLED { ", …" } else { "" };
        tooltip += &format!("; in this project's calls: {}{more}", called.join(", "));
    }
    Some(Draft {
        hint: InlayHint { offset, kind, label: label.to_owned(), padded, tooltip },
        value: shown.value,
    })
}

impl Shown {
    /// `[b, 16] float32`.
    pub(crate) fn in_full(&self) -> String {
        self.value.spelled(Wording::Names) + &self.details
    }
}
