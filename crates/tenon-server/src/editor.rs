//! Everything that the server says to the editor unasked. Notifications leave in the order of the
//! calls here.

use std::path::Path;

use futures::FutureExt;
use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::runtime::Handle;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{self, Notification};
use tower_lsp::lsp_types::request::{self, Request};
use tower_lsp::lsp_types::*;

use crate::capabilities::Capabilities;
use crate::features::Counts;
use crate::progress::{self, Activity};

#[derive(Serialize, Deserialize)]
struct CountsParams {
    uri: Url,
    #[serde(flatten)]
    counts: Counts,
}

impl Notification for CountsParams {
    type Params = CountsParams;
    const METHOD: &'static str = "tenon/counts";
}

/// Usable from any thread. It sends nothing that the editor has not declared that it understands.
pub(crate) struct Editor {
    pub can: Capabilities,
    client: Client,
    runtime: Handle,
    notifications: UnboundedSender<BoxFuture<'static, ()>>,
    activity: watch::Sender<Option<Activity>>,
}

impl Editor {
    pub(crate) fn new(client: Client, can: Capabilities, runtime: Handle) -> Editor {
        let (notifications, mut queue) = unbounded_channel::<BoxFuture<'static, ()>>();
        runtime.spawn(async move {
            while let Some(sending) = queue.recv().await {
                sending.await;
            }
        });
        let (activity, watched) = watch::channel(None);
        if can.shows_progress {
            runtime.spawn(progress::show(client.clone(), watched));
        }
        Editor { can, client, runtime, notifications, activity }
    }

    pub(crate) fn publish(&self, uri: &Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
        if !self.can.pulls_diagnostics {
            self.push(uri, version, diagnostics);
        }
    }

    /// Even an editor that pulls does not ask about a file that is not open.
    pub(crate) fn push(&self, uri: &Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
        let params = PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version };
        self.notify::<notification::PublishDiagnostics>(params);
    }

    pub(crate) fn show_counts(&self, uri: &Url, counts: &Counts) {
        if self.can.shows_counts {
            self.notify::<CountsParams>(CountsParams { uri: uri.clone(), counts: counts.clone() });
        }
    }

    pub(crate) fn show_activity(&self, activity: Option<Activity>) {
        self.activity.send_if_modified(|shown| std::mem::replace(shown, activity) != *shown);
    }

    pub(crate) fn warn(&self, problem: &str) {
        let params =
            ShowMessageParams { typ: MessageType::WARNING, message: format!("Tenon: {problem}") };
        self.notify::<notification::ShowMessage>(params);
    }

    pub(crate) fn inform(&self, news: &str) {
        let params =
            ShowMessageParams { typ: MessageType::INFO, message: format!("Tenon: {news}") };
        self.notify::<notification::ShowMessage>(params);
    }

    pub(crate) fn log(&self, message: String) {
        self.notify::<notification::LogMessage>(LogMessageParams {
            typ: MessageType::INFO,
            message,
        });
    }

    pub(crate) fn refresh_diagnostics(&self) {
        if self.can.refreshes_diagnostics {
            self.request::<request::WorkspaceDiagnosticRefresh>((), drop);
        }
    }

    pub(crate) fn refresh_hints(&self) {
        if self.can.refreshes_hints {
            self.request::<request::InlayHintRefreshRequest>((), drop);
        }
    }

    /// Asks to be told of changes to files and to settings.
    pub(crate) fn subscribe(&self) {
        let register = |method: &str, options| self.register(method, method, options);
        if self.can.watches_files {
            let patterns = [
                "**/*.py",
                "**/*.pth",
                "**/tenon.toml",
                "**/pyproject.toml",
                "**/pyvenv.cfg",
                "**/.tenon/*",
                "**/*.{json,yaml,yml,toml,txt,csv,tsv,npy,npz,safetensors}",
            ];
            let mut watchers = Vec::from(patterns.map(|pattern| json!({ "globPattern": pattern })));
            // A folder that is moved or deleted comes as one event, under the folder's own name.
            watchers.push(
                json!({ "globPattern": "**/*", "kind": WatchKind::Create | WatchKind::Delete }),
            );
            register(notification::DidChangeWatchedFiles::METHOD, json!({ "watchers": watchers }));
        }
        if self.can.registers_settings {
            register(notification::DidChangeConfiguration::METHOD, json!({}));
        }
    }

    /// Asks to be told when a package is installed in this folder or removed from it.
    pub(crate) fn watch_packages(&self, folder: &Path) {
        if let Ok(uri) = Url::from_file_path(folder)
            && self.can.watches_files
            && self.can.watches_anywhere
        {
            let watchers = json!({ "watchers": [{ "globPattern": { "baseUri": uri, "pattern": "*.dist-info" } }] });
            self.register(uri.as_str(), notification::DidChangeWatchedFiles::METHOD, watchers);
        }
    }

    fn register(&self, id: &str, method: &str, options: Value) {
        let registration = Registration {
            id: id.to_owned(),
            method: method.to_owned(),
            register_options: Some(options),
        };
        self.request::<request::RegisterCapability>(
            RegistrationParams { registrations: vec![registration] },
            drop,
        );
    }

    /// Calls `then` with the settings of each scope, unless the editor fails to give them.
    pub(crate) fn ask_settings(
        &self,
        scopes: Vec<Option<Url>>,
        then: impl FnOnce(Vec<Value>) + Send + 'static,
    ) {
        if self.can.gives_settings {
            let item =
                |scope_uri| ConfigurationItem { scope_uri, section: Some("tenon".to_owned()) };
            let params = ConfigurationParams { items: scopes.into_iter().map(item).collect() };
            self.request::<request::WorkspaceConfiguration>(params, then);
        }
    }

    fn notify<N: Notification<Params: Send + 'static>>(&self, params: N::Params) {
        let client = self.client.clone();
        let _ = self
            .notifications
            .send(async move { client.send_notification::<N>(params).await }.boxed());
    }

    /// Each has its own task, so that an editor that never answers holds up nothing else.
    fn request<R: Request<Params: Send + 'static>>(
        &self,
        params: R::Params,
        then: impl FnOnce(R::Result) + Send + 'static,
    ) {
        let client = self.client.clone();
        self.runtime.spawn(async move { client.send_request::<R>(params).await.map(then) });
    }
}
