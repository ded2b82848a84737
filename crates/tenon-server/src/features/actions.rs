//! Code actions.

use tenon_ide::{ActionKind, TextRange};
use tower_lsp::lsp_types::*;

use super::View;

pub(crate) fn action_kinds() -> Vec<CodeActionKind> {
    ActionKind::ALL.iter().copied().map(protocol_kind).collect()
}

fn protocol_kind(kind: ActionKind) -> CodeActionKind {
    match kind {
        ActionKind::QuickFix => CodeActionKind::QUICKFIX,
        ActionKind::Refactor => CodeActionKind::REFACTOR_REWRITE,
        ActionKind::Source => CodeActionKind::new("source.annotate.tenon"),
    }
}

/// Kinds form a tree: asking for `refactor` asks for `refactor.rewrite` too.
fn is_within(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(wanted.as_str());
    *wanted == CodeActionKind::EMPTY
        || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl View {
    pub(super) fn actions(&self, range: Range, context: &CodeActionContext) -> Vec<CodeAction> {
        let only = context.only.as_deref().unwrap_or_default();
        // Nearly every line could be annotated, and a light bulb on each would only be in the way.
        let is_unasked = context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
        let is_wanted = |kind: &ActionKind| match only {
            [] => !is_unasked || *kind == ActionKind::QuickFix,
            _ => only.iter().any(|wanted| is_within(&protocol_kind(*kind), wanted)),
        };
        let kinds: Vec<_> = ActionKind::ALL.iter().copied().filter(is_wanted).collect();
        if kinds.is_empty() {
            return Vec::new();
        }
        let offsets = self.positions(self.file).offsets(range);
        let actions = tenon_ide::code_actions(
            &self.db,
            self.file,
            TextRange::new(offsets.start.into(), offsets.end.into()),
            &kinds,
        );
        // Editors tie a fix to a diagnostic by its text, and those that are shown lack the costly
        // help on annotations.
        let as_shown = |fuller: Diagnostic| {
            let is_same = |it: &&Diagnostic| {
                it.range == fuller.range
                    && it.code == fuller.code
                    && fuller.message.starts_with(&it.message)
            };
            let shown = context.diagnostics.iter().find(is_same).cloned();
            shown.unwrap_or(fuller)
        };
        let convert = |action: tenon_ide::CodeAction| CodeAction {
            title: action.title,
            kind: Some(protocol_kind(action.kind)),
            diagnostics: action
                .resolves
                .map(|diagnostic| vec![as_shown(self.diagnostic(&diagnostic))]),
            edit: Some(self.edit(action.edits)),
            is_preferred: action.is_preferred.then_some(true),
            ..CodeAction::default()
        };
        actions.into_iter().map(convert).collect()
    }

    fn edit(&self, edits: Vec<tenon_ide::TextEdit>) -> WorkspaceEdit {
        let edits = edits
            .into_iter()
            .map(|edit| TextEdit::new(self.range(self.file, edit.range), edit.text));
        if !self.can.versioned_edits {
            return WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into());
        }
        // With the version, the editor refuses the edit if the user has typed since.
        let text_document = OptionalVersionedTextDocumentIdentifier {
            uri: self.uri.clone(),
            version: self.version,
        };
        let change = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(vec![change])),
            ..WorkspaceEdit::default()
        }
    }
}
