//! After each change, goes over the open files, the one last edited first, and tells the editor
//! what is new. Once typing pauses, it goes on to the files that import them.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use tenon_ide::Usage;
use tower_lsp::lsp_types::Url;

use super::{Event, Revision, Session};
use crate::features::{Dependant, Survey, View};
use crate::progress::Activity;
use crate::workers::{Outcome, Workers};

/// How long after a change the work on other files begins, so that it takes no core from typing.
const PAUSE: Duration = Duration::from_millis(200);

#[derive(Clone, PartialEq)]
pub(super) enum Step {
    /// An open file's own diagnostics and hints.
    Survey(Url),
    Pause,
    /// How the project calls an open file's functions.
    Usage(Url),
    Dependants,
}

pub(crate) enum Finding {
    Survey(Survey),
    Usage(Usage),
    Dependants(Vec<Dependant>),
}

pub(super) struct Checks {
    /// The next step is the last.
    due: Vec<Step>,
    total: usize,
    changed: Instant,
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
            changed: Instant::now(),
            is_running: false,
            round: 0,
            stale_diagnostics: false,
            stale_hints: false,
            worker: Workers::start("checks", 1)?,
        })
    }

    /// The last of `open` is checked first.
    pub(super) fn restart(&mut self, open: Vec<Url>) {
        self.due = vec![Step::Dependants];
        self.due.extend(open.iter().cloned().map(Step::Usage).chain([Step::Pause]));
        self.due.extend(open.into_iter().map(Step::Survey));
        (self.total, self.changed) = (self.due.len(), Instant::now());
    }

    pub(super) fn renew_thread(&mut self) {
        if let Ok(worker) = Workers::start("checks", 1) {
            self.worker = worker;
        }
    }

    /// Has an open file surveyed again before anything else.
    pub(super) fn repeat(&mut self, uri: Url) {
        self.due.push(Step::Survey(uri));
        self.total += 1;
    }

    /// How much longer the pause lasts, if there is one.
    pub(super) fn pause(&self) -> Option<Duration> {
        (self.due.last() == Some(&Step::Pause) && !self.is_running)
            .then(|| PAUSE.saturating_sub(self.changed.elapsed()))
    }
}

impl Session {
    pub(super) fn start_check(&mut self) {
        if self.checks.is_running {
            return;
        }
        match self.checks.due.last().cloned() {
            None => {
                self.checks.round += 1;
                self.editor.show_activity(None);
                self.ask_for_refresh();
                self.shed_memory();
            }
            Some(Step::Survey(uri)) => self.run_step(Some(&uri), |view| {
                view.prepare();
                Finding::Survey(view.survey())
            }),
            Some(Step::Pause) => {
                self.ask_for_refresh();
                if self.checks.pause() == Some(Duration::ZERO) {
                    self.checks.due.pop();
                    self.start_check();
                } else {
                    self.drop_replaced();
                }
            }
            Some(Step::Usage(uri)) => {
                self.ask_for_refresh();
                let is_wanted = self.editor.can.refreshes_hints;
                self.run_step(is_wanted.then_some(&uri), |view| {
                    match view.preferences.show_hints {
                        true => Finding::Usage(Usage::of(&view.db, view.file)),
                        false => Finding::Usage(Usage::default()),
                    }
                });
            }
            Some(Step::Dependants) => {
                self.ask_for_refresh();
                let last = self.documents.iter().last().map(|(uri, _)| uri.clone());
                let reported = self.elsewhere.reported();
                self.run_step(last.as_ref(), move |view| {
                    Finding::Dependants(view.dependants(&reported))
                });
            }
        }
    }

    /// With no file to work on, the step finds nothing.
    fn run_step(
        &mut self,
        uri: Option<&Url>,
        work: impl FnOnce(&View) -> Finding + Send + 'static,
    ) {
        let Some(view) = uri.and_then(|uri| self.view(uri)) else {
            if self.checks.due.pop() == Some(Step::Dependants) {
                self.show_dependants(Vec::new());
            }
            return self.start_check();
        };
        let name = view.file.path(&self.db).file_name().map_or(Path::new(""), Path::new);
        self.editor.show_activity(Some(Activity {
            round: self.checks.round,
            file_name: name.display().to_string(),
            percentage: (100 - 100 * self.checks.due.len() / self.checks.total) as u32,
            delay: view.preferences.progress_delay,
        }));
        self.checks.is_running = true;
        let (revision, queue) = (self.revision, self.queue.clone());
        let report = move |outcome| drop(queue.send(Event::Checked(revision, outcome)));
        self.checks.worker.run(move || work(&view), report);
    }

    pub(super) fn finish_check(&mut self, revision: Revision, outcome: Outcome<Finding>) {
        self.checks.is_running = false;
        let finding = match outcome {
            _ if revision != self.revision => return,
            Outcome::Cancelled => return,
            Outcome::Done(finding) => Some(finding),
            Outcome::Panicked(cause) => {
                self.report_panic(&cause);
                None
            }
        };
        match (self.checks.due.pop(), finding) {
            (Some(Step::Survey(uri)), Some(Finding::Survey(found))) => {
                self.show_survey(&uri, found)
            }
            (Some(Step::Survey(uri)), None) => self.show_survey(&uri, Survey::default()),
            (Some(Step::Usage(uri)), Some(Finding::Usage(usage))) => {
                if let Some(document) = self.documents.get_mut(&uri).filter(|it| *it.usage != usage)
                {
                    document.usage = usage.into();
                    self.checks.repeat(uri);
                }
            }
            (_, Some(Finding::Dependants(found))) => self.show_dependants(found),
            _ => {}
        }
        self.watcher.follow(&self.db);
    }

    fn show_survey(&mut self, uri: &Url, survey: Survey) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        let mut states = survey.buffers.into_iter();
        for buffer in &mut document.buffers {
            let (state, seen) = (states.next().unwrap_or_default(), &mut buffer.seen);
            if seen.published.replace(state.fingerprint) != Some(state.fingerprint) {
                self.editor.publish(&buffer.uri, Some(buffer.version), state.diagnostics);
            }
            self.checks.stale_diagnostics |=
                seen.pulled.take_if(|pulled| *pulled != state.fingerprint).is_some();
            self.checks.stale_hints |=
                seen.hints.take_if(|hints| state.hints.is_some_and(|now| now != *hints)).is_some();
        }
        if document.counts.as_ref() != Some(&survey.counts) {
            self.editor.show_counts(uri, document.counts.insert(survey.counts));
        }
    }

    fn ask_for_refresh(&mut self) {
        if std::mem::take(&mut self.checks.stale_diagnostics) {
            self.editor.refresh_diagnostics();
        }
        if std::mem::take(&mut self.checks.stale_hints) {
            self.editor.refresh_hints();
        }
    }
}
