//! Inlay hints.

use tenon_ide::{HintKind, TextRange, TextSize};
use tower_lsp::lsp_types::{InlayHint, InlayHintKind};

use super::View;

impl View {
    pub(super) fn hints(&self) -> Vec<InlayHint> {
        let positions = self.positions(self.file);
        let whole = TextRange::up_to(TextSize::of(self.file.text(&self.db)));
        let convert = |hint: tenon_ide::InlayHint| InlayHint {
            position: positions.position(hint.offset.into()),
            label: hint.label.into(),
            kind: (hint.kind != HintKind::Assert).then_some(InlayHintKind::TYPE),
            tooltip: Some(hint.tooltip.into()),
            padding_left: hint.padded.then_some(true),
            padding_right: None,
            text_edits: None,
            data: None,
        };
        tenon_ide::inlay_hints(&self.db, self.file, whole, &self.preferences.hints)
            .into_iter()
            .map(convert)
            .collect()
    }
}
