//! After each change, goes over the open files, the one last edited first, and tells the editor
//! what is new.

use std::io;
use std::path::Path;

use tower_lsp::lsp_types::Url;

use super::{Event, Revision, Session};
use crate::features::Survey;
use crate::progress::Activity;
use crate::workers::{Outcome, Workers};

pub(super) struct Checks {
    /// The next file is the last.
    due: Vec<Url>,
    total: usize,
    is_running: bool,
    round: u64,
    /// Whether the editor holds answers that a change elsewhere has made wrong.
    stale_diagnostics: bool,
    stale_hints: bool,
    worker: Workers,
}

impl Checks {
    pub(super) fn new() -> io::Result<Checks> {
        Ok(Checks {
            due: Vec::new(),
            total: 0,
            is_running: false,
            round: 0,
            stale_diagnostics: false,
            stale_hints: false,
            worker: Workers::start("checks", 1)?,
        })
    }

    pub(super) fn restart(&mut self, due: Vec<Url>) {
        self.total = due.len();
        self.due = due;
    }
}

impl Session {
    pub(super) fn start_check(&mut self) {
        if self.checks.is_running {
            return;
        }
        let Some(uri) = self.checks.due.last().cloned() else { return self.finish_round() };
        let (Some(view), Some(document)) = (self.view(&uri), self.documents.get(&uri)) else {
            return;
        };
        self.editor.show_activity(Some(Activity {
            round: self.checks.round,
            file_name: view
                .file
                .path(&self.db)
                .file_name()
                .map_or(Path::new(""), Path::new)
                .display()
                .to_string(),
            percentage: (100 - 100 * self.checks.due.len() / self.checks.total) as u32,
            delay: view.preferences.progress_delay,
        }));
        self.checks.is_running = true;
        let (seen, revision, queue) = (document.seen, self.revision, self.queue.clone());
        let report = move |outcome| drop(queue.send(Event::Surveyed(uri, revision, outcome)));
        let check = move || {
            view.prepare();
            view.survey(&seen)
        };
        self.checks.worker.run(check, report);
    }

    pub(super) fn finish_check(&mut self, uri: &Url, revision: Revision, outcome: Outcome<Survey>) {
        self.checks.is_running = false;
        let survey = match outcome {
            _ if revision != self.revision => return,
            Outcome::Cancelled => return,
            Outcome::Done(survey) => survey,
            Outcome::Panicked(cause) => {
                self.report_panic(&cause);
                Survey::default()
            }
        };
        self.checks.due.pop();
        let Some(document) = self.documents.get_mut(uri) else { return };
        let seen = &mut document.seen;
        if seen.published.replace(survey.fingerprint) != Some(survey.fingerprint) {
            self.editor.publish(uri, Some(document.version), survey.diagnostics);
        }
        if seen.counts.replace(survey.counts) != Some(survey.counts) {
            self.editor.show_counts(uri, survey.counts);
        }
        self.checks.stale_diagnostics |=
            seen.pulled.take_if(|pulled| *pulled != survey.fingerprint).is_some();
        self.checks.stale_hints |=
            seen.hints.take_if(|hints| survey.hints.is_some_and(|now| now != *hints)).is_some();
    }

    fn finish_round(&mut self) {
        self.checks.round += 1;
        self.editor.show_activity(None);
        if std::mem::take(&mut self.checks.stale_diagnostics) {
            self.editor.refresh_diagnostics();
        }
        if std::mem::take(&mut self.checks.stale_hints) {
            self.editor.refresh_hints();
        }
    }
}
