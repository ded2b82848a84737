//! Shows the progress of checking, once it has gone on for long enough to be noticed.

use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// The check that is running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Activity {
    /// Counts the stretches of work, so that a pause too short to be seen from here still ends one.
    pub round: u64,
    pub file_name: String,
    pub percentage: u32,
    pub delay: Duration,
}

pub(crate) async fn show(client: Client, mut activity: watch::Receiver<Option<Activity>>) {
    while let Ok(Some(first)) = activity.wait_for(Option::is_some).await.map(|now| now.clone()) {
        let is_over =
            |now: &Option<Activity>| now.as_ref().is_none_or(|now| now.round != first.round);
        if tokio::time::timeout(first.delay, activity.wait_for(is_over)).await.is_ok() {
            continue;
        }
        let token = ProgressToken::String(format!("tenon/{}", first.round));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |step| {
            let value = ProgressParamsValue::WorkDone(step);
            client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        let title = "Checking shapes".to_owned();
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title,
            percentage: Some(0),
            ..Default::default()
        }))
        .await;
        let mut percentage = 0;
        loop {
            let now = activity.borrow_and_update().clone();
            let Some(now) = now.filter(|now| now.round == first.round) else { break };
            // An edit starts the files again, but the protocol wants a figure that never falls.
            percentage = percentage.max(now.percentage);
            let (message, percentage) = (Some(now.file_name), Some(percentage));
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message,
                percentage,
                cancellable: None,
            }))
            .await;
            if activity.changed().await.is_err() {
                break;
            }
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}
