//! tower-lsp's handlers. Each puts its message in the session's queue before it awaits anything,
//! which is what keeps edits and requests in order.

use std::sync::OnceLock;
use std::sync::mpsc::Sender;

use tenon_db::Options;
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use crate::Trim;
use crate::capabilities::Capabilities;
use crate::documents::path_of;
use crate::editor::Editor;
use crate::features::{Answer, Deferred, Question};
use crate::notebooks::{AboutNotebook, NotebookChanged, NotebookOpened};
use crate::session::{Event, Request, Session};
use crate::workspace::Workspace;

/// LSP 3.17's `RequestFailed`.
const REQUEST_FAILED: i64 = -32803;

pub(crate) struct Backend {
    client: Client,
    flags: Options,
    trim: Trim,
    queue: OnceLock<Sender<Event>>,
}

pub(crate) fn service(flags: Options, trim: Trim) -> (LspService<Backend>, ClientSocket) {
    LspService::build(|client| Backend { client, flags, trim, queue: OnceLock::new() })
        .custom_method("notebookDocument/didOpen", Backend::did_open_notebook)
        .custom_method("notebookDocument/didChange", Backend::did_change_notebook)
        .custom_method("notebookDocument/didSave", Backend::did_save_notebook)
        .custom_method("notebookDocument/didClose", Backend::did_close_notebook)
        .finish()
}

impl Backend {
    async fn did_open_notebook(&self, params: NotebookOpened) {
        self.tell(Event::NotebookOpened(params));
    }

    async fn did_change_notebook(&self, params: NotebookChanged) {
        if let Some(cells) = params.change.cells.filter(|cells| cells.changes_code()) {
            self.tell(Event::NotebookEdited(params.notebook_document.uri, cells));
        }
    }

    async fn did_save_notebook(&self, _: AboutNotebook) {
        self.tell(Event::Saved);
    }

    async fn did_close_notebook(&self, params: AboutNotebook) {
        self.tell(Event::Closed(params.notebook_document.uri));
    }

    fn tell(&self, event: Event) {
        if let Some(queue) = self.queue.get() {
            let _ = queue.send(event);
        }
    }

    /// `None` if there is no such document.
    async fn ask(&self, uri: Url, question: Question) -> Result<Option<Answer>> {
        let mut waiting = Waiting(Some(self));
        let (reply, answer) = oneshot::channel();
        self.tell(Event::Asked(Request::new(uri, question, reply)));
        let answer = answer.await;
        waiting.0 = None;
        answer.unwrap_or_else(|_| Err(Error::internal_error()))
    }
}

/// tower-lsp cancels a request by dropping its handler. This passes the news on, so that the work
/// stops too.
struct Waiting<'a>(Option<&'a Backend>);

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        if let Some(backend) = self.0 {
            backend.tell(Event::Abandoned);
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let capabilities = Capabilities::of(&params.capabilities);
        let folders = match params.workspace_folders {
            Some(folders) if !folders.is_empty() => uris(folders),
            _ => params.root_uri.into_iter().collect(),
        };
        let workspace = Workspace::new(
            self.flags.clone(),
            params.initialization_options.unwrap_or_default(),
            folders,
        );
        let editor = Editor::new(self.client.clone(), capabilities, Handle::current());
        let queue = Session::start(editor, workspace, self.trim).map_err(|error| Error {
            message: format!("Tenon cannot start its threads: {error}").into(),
            ..Error::internal_error()
        })?;
        self.queue.get_or_init(|| queue);
        let server_info = ServerInfo {
            name: "tenon".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult { capabilities: capabilities.offer(), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.tell(Event::Initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.tell(Event::ShutDown);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.tell(Event::Opened(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.tell(Event::Edited(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.tell(Event::Saved);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.tell(Event::Closed(params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.tell(Event::ChangedOnDisk(
            params.changes.iter().filter_map(|change| path_of(&change.uri)).collect(),
        ));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.tell(Event::FoldersChanged {
            added: uris(params.event.added),
            removed: uris(params.event.removed),
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.tell(Event::SettingsSent(params.settings));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        Ok(match self.ask(text_document.uri, Question::Hover(position)).await? {
            Some(Answer::Hover(hover)) => hover,
            _ => None,
        })
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        Ok(match self.ask(params.text_document.uri, Question::Hints(params.range)).await? {
            Some(Answer::Hints(hints, _)) => Some(hints),
            _ => None,
        })
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(
            match self
                .ask(params.text_document.uri, Question::Actions(params.range, params.context))
                .await?
            {
                Some(Answer::Actions(actions)) => {
                    Some(actions.into_iter().map(Into::into).collect())
                }
                _ => None,
            },
        )
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let data = action.data.clone().filter(|_| action.edit.is_none());
        let Some(deferred) = data.and_then(|data| serde_json::from_value::<Deferred>(data).ok())
        else {
            return Ok(action);
        };
        let failure = |reason: &'static str| Error {
            code: ErrorCode::ServerError(REQUEST_FAILED),
            message: reason.into(),
            data: None,
        };
        match self.ask(deferred.uri.clone(), Question::Edit(deferred)).await? {
            Some(Answer::Edit(edit)) => {
                Ok(CodeAction { edit: Some(edit.map_err(failure)?), ..action })
            }
            _ => Err(failure("The file is no longer open.")),
        }
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let (items, result_id) = match self
            .ask(params.text_document.uri, Question::Diagnostics)
            .await?
        {
            Some(Answer::Diagnostics(items, fingerprint)) => (items, Some(fingerprint.to_string())),
            _ => (Vec::new(), None),
        };
        let report: DocumentDiagnosticReport = match params.previous_result_id {
            Some(previous) if Some(&previous) == result_id.as_ref() => {
                RelatedUnchangedDocumentDiagnosticReport {
                    related_documents: None,
                    unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport {
                        result_id: previous,
                    },
                }
                .into()
            }
            _ => RelatedFullDocumentDiagnosticReport {
                related_documents: None,
                full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id, items },
            }
            .into(),
        };
        Ok(report.into())
    }
}

fn uris(folders: Vec<WorkspaceFolder>) -> Vec<Url> {
    folders.into_iter().map(|folder| folder.uri).collect()
}
