//! Inlay hints.

use std::sync::Arc;

use tenon_ide::{HintKind, TextRange, Usage};
use tower_lsp::lsp_types::{InlayHint, InlayHintKind};

use super::View;

impl View {
    /// An editor that cannot be told to ask for hints again must wait for the callers.
    pub(super) fn usage(&self) -> Arc<Usage> {
        match self.can.refreshes_hints && self.preferences.show_hints {
            true => self.usage.clone(),
            false => Usage::of(&self.db, self.file).into(),
        }
    }

    /// Each hint comes with the number of its buffer.
    pub(super) fn hints(&self) -> Vec<(usize, InlayHint)> {
        if !self.preferences.show_hints {
            return Vec::new();
        }
        let convert = |hint: tenon_ide::InlayHint| {
            let place = self.in_buffer(self.file, TextRange::empty(hint.offset));
            let shown = InlayHint {
                position: place.range.start,
                label: hint.label.into(),
                kind: (hint.kind != HintKind::Assert).then_some(InlayHintKind::TYPE),
                tooltip: Some(hint.tooltip.into()),
                padding_left: hint.padded.then_some(true),
                padding_right: None,
                text_edits: None,
                data: None,
            };
            (place.buffer, shown)
        };
        let hints =
            tenon_ide::inlay_hints(&self.db, self.file, &self.usage(), &self.preferences.hints);
        hints.into_iter().map(convert).collect()
    }
}
