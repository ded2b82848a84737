//! The one thread that changes the database. It takes events in order, and starts work only when
//! none is waiting, so a burst of edits is checked once and a single edit is checked at once.

mod checks;
mod elsewhere;
mod memory;
mod requests;

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::{io, thread};

use rustc_hash::FxHashSet;
use salsa::Database as _;
use serde_json::Value;
use tenon_db::{Database, File, Settings, is_first_party};
use tenon_ide::STACK_SIZE;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use self::checks::{Checks, Finding};
use self::elsewhere::Elsewhere;
pub(crate) use self::requests::Request;
use self::requests::{Requests, Ticket};
use crate::Trim;
use crate::documents::{Documents, path_of};
use crate::editor::Editor;
use crate::features::{Answer, View};
use crate::notebooks::{CellChanges, NotebookOpened};
use crate::watcher::{Watcher, is_record};
use crate::workers::{Outcome, guarded};
use crate::workspace::Workspace;

pub(crate) enum Event {
    Initialized,
    ShutDown,
    Opened(TextDocumentItem),
    Edited(DidChangeTextDocumentParams),
    NotebookOpened(NotebookOpened),
    NotebookEdited(Url, CellChanges),
    Saved,
    Closed(Url),
    ChangedOnDisk(Vec<PathBuf>),
    /// The same, from the server's own watcher.
    Noticed(Vec<PathBuf>),
    FoldersChanged {
        added: Vec<Url>,
        removed: Vec<Url>,
    },
    SettingsSent(Value),
    SettingsAnswered {
        asking: u64,
        answers: Vec<(Option<Url>, Value)>,
    },
    Asked(Request),
    /// The editor has cancelled some request.
    Abandoned,
    Answered(Ticket, Revision, Outcome<Answer>),
    Checked(Revision, Outcome<Finding>),
}

/// Grows with every change that could alter an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revision(u64);

pub(crate) struct Session {
    db: Database,
    revision: Revision,
    documents: Documents,
    workspace: Workspace,
    projects: Vec<Settings>,
    /// The folders of installed packages that the editor has been asked to watch.
    watched: FxHashSet<PathBuf>,
    /// What is wrong with the settings. The user hears of each problem once, for as long as it
    /// lasts.
    problems: Vec<String>,
    /// Counts the times that the editor was asked for settings: only the last answer counts.
    asking: u64,
    has_reported_panic: bool,
    has_advised: bool,
    /// How many documents have been closed since the database was made.
    closed: usize,
    trim: Trim,
    requests: Requests,
    checks: Checks,
    elsewhere: Elsewhere,
    watcher: Watcher,
    editor: Editor,
    queue: Sender<Event>,
}

impl Session {
    /// Starts the session's thread, and returns its queue.
    pub(crate) fn start(
        editor: Editor,
        workspace: Workspace,
        trim: Trim,
    ) -> io::Result<Sender<Event>> {
        let (queue, events) = mpsc::channel();
        let noticed = queue.clone();
        let session = Session {
            db: Database::new(),
            revision: Revision::default(),
            documents: Documents::default(),
            workspace,
            projects: Vec::new(),
            watched: FxHashSet::default(),
            problems: Vec::new(),
            asking: 0,
            has_reported_panic: false,
            has_advised: false,
            closed: 0,
            trim,
            requests: Requests::new()?,
            checks: Checks::new()?,
            elsewhere: Elsewhere::default(),
            watcher: Watcher::new(move |paths| drop(noticed.send(Event::Noticed(paths)))),
            editor,
            queue: queue.clone(),
        };
        // Old syntax trees and values are dropped on this thread, and dropping recurses too.
        thread::Builder::new()
            .name("session".to_owned())
            .stack_size(STACK_SIZE)
            .spawn(move || session.run(&events))?;
        Ok(queue)
    }

    fn run(mut self, events: &Receiver<Event>) {
        loop {
            let first = match self.checks.pause() {
                Some(pause) => events.recv_timeout(pause),
                None => events.recv().map_err(RecvTimeoutError::from),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            for event in first.into_iter().chain(events.try_iter()) {
                if matches!(event, Event::ShutDown) {
                    return self.db.trigger_cancellation();
                }
                self.step(|session| session.handle(event));
            }
            self.step(Session::start_requests);
            self.step(Session::start_check);
        }
    }

    fn step(&mut self, step: impl FnOnce(&mut Session)) {
        if let Outcome::Panicked(cause) = guarded(|| step(self)) {
            self.report_panic(&cause);
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Initialized => {
                self.editor.subscribe();
                self.ask_for_settings();
                self.load_projects();
            }
            Event::ShutDown => {}
            Event::Opened(item) => {
                self.text_replaced(&item.uri);
                self.documents.open(&mut self.db, item);
                self.opened();
            }
            Event::NotebookOpened(notebook) => {
                self.text_replaced(&notebook.notebook_document.uri);
                self.documents.open_notebook(&mut self.db, notebook);
                self.opened();
            }
            Event::NotebookEdited(uri, changes) => {
                self.text_replaced(&uri);
                let unit = self.editor.can.unit;
                for cell in self.documents.change_notebook(&mut self.db, &uri, changes, unit) {
                    self.editor.publish(&cell, None, Vec::new());
                }
                self.advance();
            }
            Event::Edited(params) => {
                let (document, changes) = (params.text_document, params.content_changes);
                self.text_replaced(&document.uri);
                let unit = self.editor.can.unit;
                self.documents.change(
                    &mut self.db,
                    (&document.uri, document.version),
                    changes,
                    unit,
                );
                self.advance();
            }
            Event::Saved if self.editor.can.watches_files => {}
            Event::Saved => {
                self.reread_unwatched();
                self.load_projects();
            }
            Event::Closed(uri) => {
                self.closed += 1;
                self.text_replaced(&uri);
                for buffer in self.documents.close(&mut self.db, &uri) {
                    self.editor.publish(&buffer, None, Vec::new());
                }
                self.load_projects();
            }
            Event::ChangedOnDisk(paths) => self.changed_on_disk(paths),
            Event::Noticed(paths) => self.noticed(paths),
            Event::FoldersChanged { added, removed } => {
                self.workspace.change_folders(added, &removed);
                self.ask_for_settings();
                self.load_projects();
            }
            Event::SettingsSent(settings) => {
                self.workspace.set_sent(&settings);
                self.ask_for_settings();
                self.load_projects();
            }
            Event::SettingsAnswered { asking, .. } if asking != self.asking => {}
            Event::SettingsAnswered { answers, .. } => {
                self.workspace.set_answers(answers);
                self.load_projects();
            }
            Event::Asked(request) => self.requests.add(request),
            Event::Abandoned => self.requests.drop_abandoned(),
            Event::Answered(ticket, revision, outcome) => {
                self.finish_request(ticket, revision, outcome)
            }
            Event::Checked(revision, outcome) => self.finish_check(revision, outcome),
        }
    }

    fn opened(&mut self) {
        self.withdraw_opened();
        self.reread_unwatched();
        self.load_projects();
    }

    /// Of all that happens in a folder, only modules and the files that were read count. The
    /// editor's buffer stands for a file that is open.
    fn noticed(&mut self, mut paths: Vec<PathBuf>) {
        paths.iter().for_each(|path| self.watcher.forget(path));
        let known = self.db.known_files();
        paths.retain(|path| match known.iter().find(|file| file.path(&self.db) == path) {
            Some(file) => !file.is_open(&self.db),
            None => path.extension().is_some_and(|extension| extension == "py") || is_record(path),
        });
        self.changed_on_disk(paths);
    }

    /// Marks all that was computed so far as out of date. Salsa finds what really is.
    fn advance(&mut self) {
        self.revision.0 += 1;
        if let Some(advice) = self.documents.iter().find_map(|(_, document)| document.advice)
            && !std::mem::replace(&mut self.has_advised, true)
        {
            self.editor.inform(advice);
        }
        self.checks.restart(self.documents.iter().map(|(uri, _)| uri.clone()).collect());
    }

    fn changed_on_disk(&mut self, mut paths: Vec<PathBuf>) {
        // An installer writes this folder last, and it is all that is watched of a package.
        for path in
            paths.iter_mut().filter(|path| path.extension().is_some_and(|it| it == "dist-info"))
        {
            path.pop();
        }
        // A training run writes logs and checkpoints all the time, and none of them should restart
        // the analysis.
        let may_matter =
            |path: &PathBuf| match path.extension().and_then(|extension| extension.to_str()) {
                Some("py" | "pth" | "toml" | "cfg" | "so" | "pyd") | None => true,
                Some(_) => {
                    path.is_dir() || path.parent().is_some_and(|folder| folder.ends_with(".tenon"))
                }
            };
        let is_no_source = |path: &PathBuf| path.extension().is_none_or(|it| it != "py");
        if paths.iter().any(|path| may_matter(path) && is_no_source(path)) {
            self.workspace.forget_settings();
        }
        paths.retain(|path| may_matter(path) || self.db.reads_data_at(path));
        if !paths.is_empty() {
            self.db.changed_on_disk(&paths);
            self.load_projects();
        }
    }

    /// Where the editor watches no files, opening and saving are the moments to look at the disk.
    fn reread_unwatched(&mut self) {
        if !self.editor.can.watches_files {
            let roots = self
                .projects
                .iter()
                .flat_map(|it| [&it.root].into_iter().chain(&it.search_paths).chain(&it.stubs));
            self.db.changed_on_disk(&roots.cloned().collect::<Vec<_>>());
            self.workspace.forget_settings();
        }
    }

    fn ask_for_settings(&mut self) {
        self.asking += 1;
        let (asking, scopes, queue) = (self.asking, self.workspace.scopes(), self.queue.clone());
        self.editor.ask_settings(scopes.clone(), move |values| {
            let _ = queue.send(Event::SettingsAnswered {
                asking,
                answers: scopes.into_iter().zip(values).collect(),
            });
        });
    }

    fn load_projects(&mut self) {
        self.watcher.reconsider();
        let own = self
            .documents
            .iter()
            .map(|(_, document)| document.file)
            .filter(|&file| is_first_party(&self.db, file));
        let (projects, problems) = self
            .workspace
            .projects(&own.map(|file| file.path(&self.db).to_owned()).collect::<Vec<_>>());
        for (index, problem) in problems.iter().enumerate() {
            if !self.problems.contains(problem) && !problems[..index].contains(problem) {
                self.editor.warn(problem);
            }
        }
        self.problems = problems;
        if projects != self.projects {
            for project in projects.iter().filter(|project| !self.projects.contains(project)) {
                self.editor.log(describe(project));
                let installed =
                    project.environment.iter().flat_map(|environment| &environment.site_packages);
                for folder in installed.filter(|folder| self.watched.insert(folder.to_path_buf())) {
                    self.editor.watch_packages(folder);
                }
            }
            self.db.set_projects(projects.clone());
            self.projects = projects;
        }
        self.advance();
    }

    /// `None` if the document is neither open nor a file.
    fn view(&self, uri: &Url) -> Option<View> {
        let document = self.documents.get(uri);
        let file = document
            .map(|open| open.file)
            .or_else(|| Some(File::at(&self.db, &path_of(uri).filter(|it| it.is_file())?)))?;
        Some(View {
            db: self.db.clone(),
            file,
            uri: uri.clone(),
            open: self
                .documents
                .iter()
                .map(|(_, open)| (open.file, open.buffers.clone()))
                .collect(),
            echoes: document.map(|open| open.echoes.clone()).unwrap_or_default(),
            usage: document.map(|open| open.usage.clone()).unwrap_or_default(),
            preferences: self.workspace.preferences(file.path(&self.db)).clone(),
            can: self.editor.can,
        })
    }

    fn report_panic(&mut self, cause: &str) {
        self.editor.log(format!("internal error: {cause}"));
        if !std::mem::replace(&mut self.has_reported_panic, true) {
            self.editor
                .warn(&format!("an internal error left one result out; please report it: {cause}"));
        }
    }
}

fn describe(project: &Settings) -> String {
    let settings = project.file.as_ref().map_or("none".into(), |file| file.to_string_lossy());
    let environment =
        project.environment.as_ref().map_or("none".into(), |found| found.prefix.to_string_lossy());
    format!(
        "project {} (settings: {settings}; Python environment: {environment})",
        project.root.display()
    )
}
