//! Code actions.

use serde::{Deserialize, Serialize};
use tenon_ide::{ActionKind, Change, Effort};
use tower_lsp::lsp_types::*;

use super::locate::InBuffer;
use super::{Fingerprint, View};

/// The `data` of an action whose edit is worked out only if the user picks it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Deferred {
    pub uri: Url,
    /// Of the file's text. A number of 64 bits does not survive JavaScript.
    text: String,
    range: Range,
    kind: CodeActionKind,
    title: String,
}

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
        if kinds.is_empty() || !self.asks_of_python() {
            return Vec::new();
        }
        let effort = if self.can.resolves_edits { Effort::Lazy } else { Effort::Eager };
        let actions =
            tenon_ide::code_actions(&self.db, self.file, self.offsets(range), &kinds, effort);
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
        let convert = |action: tenon_ide::CodeAction| {
            let kind = protocol_kind(action.kind);
            let (edit, data) = match action.change {
                Change::Edits(edits) => (Some(self.edit(edits)?), None),
                Change::Deferred(range) => {
                    let InBuffer { buffer, range } = self.in_buffer(self.file, range);
                    let uri = self.buffers(self.file).get(buffer).map_or(&self.uri, |it| &it.uri);
                    let deferred = Deferred {
                        uri: uri.clone(),
                        text: self.text_fingerprint(),
                        range,
                        kind: kind.clone(),
                        title: action.title.clone(),
                    };
                    (None, serde_json::to_value(deferred).ok())
                }
            };
            let resolves = action.resolves.map(|it| as_shown(self.diagnostic(self.file, &it).1));
            Some(CodeAction {
                title: action.title,
                kind: Some(kind),
                diagnostics: resolves.map(|diagnostic| vec![diagnostic]),
                edit,
                is_preferred: action.is_preferred.then_some(true),
                data,
                ..CodeAction::default()
            })
        };
        actions.into_iter().filter_map(convert).collect()
    }

    pub(super) fn resolve(&self, deferred: &Deferred) -> Result<WorkspaceEdit, &'static str> {
        if deferred.text != self.text_fingerprint() {
            return Err("The file has changed since this action was offered.");
        }
        let is_asked = |kind: &ActionKind| protocol_kind(*kind) == deferred.kind;
        let kinds: Vec<_> = ActionKind::ALL.iter().copied().filter(is_asked).collect();
        let range = self.offsets(deferred.range);
        let actions = tenon_ide::code_actions(&self.db, self.file, range, &kinds, Effort::Eager);
        let edit = match actions.into_iter().find(|it| it.title == deferred.title) {
            Some(tenon_ide::CodeAction { change: Change::Edits(edits), .. }) => self.edit(edits),
            _ => None,
        };
        edit.ok_or("Tenon tried this on a copy of the file: it would add an error, or not help.")
    }

    fn text_fingerprint(&self) -> String {
        Fingerprint::of(&self.file.text(&self.db)).to_string()
    }

    /// `None` if an edit cannot be made in a notebook's cells.
    fn edit(&self, edits: Vec<tenon_ide::TextEdit>) -> Option<WorkspaceEdit> {
        let mut by_buffer: Vec<(usize, Vec<TextEdit>)> = Vec::new();
        for edit in edits {
            let (buffer, edit) = self.buffer_edit(edit)?;
            match by_buffer.last_mut() {
                Some((last, edits)) if *last == buffer => edits.push(edit),
                _ => by_buffer.push((buffer, vec![edit])),
            }
        }
        let changes = by_buffer.into_iter().map(|(buffer, edits)| {
            let buffer = self.buffers(self.file).get(buffer);
            let uri = buffer.map_or(&self.uri, |buffer| &buffer.uri).clone();
            (uri, buffer.map(|buffer| buffer.version), edits)
        });
        if !self.can.versioned_edits {
            return Some(WorkspaceEdit::new(changes.map(|(uri, _, edits)| (uri, edits)).collect()));
        }
        // With the version, the editor refuses the edit if the user has typed since.
        let versioned = |(uri, version, edits): (_, _, Vec<_>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        Some(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(changes.map(versioned).collect())),
            ..WorkspaceEdit::default()
        })
    }

    fn buffer_edit(&self, edit: tenon_ide::TextEdit) -> Option<(usize, TextEdit)> {
        let InBuffer { buffer, mut range } = self.in_buffer(self.file, edit.range);
        let adds_lines = edit.range.is_empty() && edit.text.ends_with('\n');
        for line in range.start.line..=range.end.line {
            match self.cell_line(self.file, buffer, line) {
                // A cell's magic must stay its first line.
                Some((written, _)) if adds_lines && written.starts_with("%%") => {
                    range = Range::new(Position::new(line + 1, 0), Position::new(line + 1, 0));
                }
                // The file's text has Python in the place of a magic. Only `%time` keeps its code.
                Some((written, read))
                    if !adds_lines
                        && !written.ends_with(read.trim_start().trim_start_matches("pass; ")) =>
                {
                    return None;
                }
                _ => {}
            }
        }
        Some((buffer, TextEdit::new(range, edit.text)))
    }
}
