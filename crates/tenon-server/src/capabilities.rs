//! What the editor can do, and what the server offers it in return.

use tenon_db::ColumnUnit;
use tower_lsp::lsp_types::*;

/// The editor's capabilities that matter to Tenon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capabilities {
    pub unit: ColumnUnit,
    pub pulls_diagnostics: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_hints: bool,
    pub related_information: bool,
    pub hover_format: HoverFormat,
    pub versioned_edits: bool,
    /// Whether it asks for the edit of a code action that came without one.
    pub resolves_edits: bool,
    pub gives_settings: bool,
    pub registers_settings: bool,
    pub watches_files: bool,
    /// Whether it can also watch a folder outside the workspace.
    pub watches_anywhere: bool,
    pub shows_progress: bool,
    pub shows_counts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HoverFormat {
    Markdown,
    PlainText,
}

impl Capabilities {
    pub(crate) fn of(client: &ClientCapabilities) -> Capabilities {
        let document = client.text_document.clone().unwrap_or_default();
        let workspace = client.workspace.clone().unwrap_or_default();
        let encodings =
            client.general.iter().flat_map(|general| general.position_encodings.iter().flatten());
        // The editor lists them in its order of preference.
        let mut units =
            encodings.filter_map(|encoding| UNITS.iter().find(|(_, name)| name == encoding));
        let formats = document.hover.and_then(|hover| hover.content_format);
        let yes = |flag: Option<bool>| flag == Some(true);
        Capabilities {
            unit: units.next().map_or(ColumnUnit::Utf16, |(unit, _)| *unit),
            pulls_diagnostics: document.diagnostic.is_some(),
            refreshes_diagnostics: yes(workspace.diagnostic.and_then(|it| it.refresh_support)),
            refreshes_hints: yes(workspace.inlay_hint.and_then(|it| it.refresh_support)),
            related_information: yes(document
                .publish_diagnostics
                .and_then(|it| it.related_information)),
            hover_format: match formats {
                Some(formats) if !formats.contains(&MarkupKind::Markdown) => HoverFormat::PlainText,
                _ => HoverFormat::Markdown,
            },
            versioned_edits: yes(workspace.workspace_edit.and_then(|it| it.document_changes)),
            resolves_edits: document.code_action.is_some_and(|actions| {
                let resolved = actions.resolve_support.map(|it| it.properties).unwrap_or_default();
                yes(actions.data_support) && resolved.iter().any(|property| property == "edit")
            }),
            gives_settings: yes(workspace.configuration),
            registers_settings: yes(workspace
                .did_change_configuration
                .and_then(|it| it.dynamic_registration)),
            watches_files: yes(workspace
                .did_change_watched_files
                .and_then(|it| it.dynamic_registration)),
            watches_anywhere: yes(workspace
                .did_change_watched_files
                .and_then(|it| it.relative_pattern_support)),
            shows_progress: yes(client
                .window
                .as_ref()
                .and_then(|window| window.work_done_progress)),
            shows_counts: client.experimental.as_ref().is_some_and(|it| it["tenonCounts"] == true),
        }
    }

    pub(crate) fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let diagnostics = DiagnosticOptions {
            identifier: Some("tenon".to_owned()),
            inter_file_dependencies: true,
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(crate::features::action_kinds()),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: UNITS
                .iter()
                .find(|(unit, _)| *unit == self.unit)
                .map(|(_, name)| name.clone()),
            text_document_sync: Some(sync.into()),
            diagnostic_provider: self
                .pulls_diagnostics
                .then_some(DiagnosticServerCapabilities::Options(diagnostics)),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(CodeActionProviderCapability::Options(actions)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}

static UNITS: [(ColumnUnit, PositionEncodingKind); 3] = [
    (ColumnUnit::Utf8, PositionEncodingKind::UTF8),
    (ColumnUnit::Utf16, PositionEncodingKind::UTF16),
    (ColumnUnit::Character, PositionEncodingKind::UTF32),
];
