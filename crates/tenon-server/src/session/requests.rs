//! The editor's requests, from their arrival to an answer that is true of the current text.

use std::collections::BTreeMap;
use std::io;

use salsa::{CancellationToken, Database as _};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::{Event, Revision, Session};
use crate::features::{Answer, Question};
use crate::workers::{Outcome, Workers};

/// Two, so that a slow code action does not hold up a hover.
const THREADS: usize = 2;

pub(crate) struct Request {
    uri: Url,
    question: Question,
    reply: oneshot::Sender<Result<Option<Answer>>>,
    running: Option<CancellationToken>,
}

impl Request {
    pub(crate) fn new(
        uri: Url,
        question: Question,
        reply: oneshot::Sender<Result<Option<Answer>>>,
    ) -> Request {
        Request { uri, question, reply, running: None }
    }

    fn end(self, result: Result<Option<Answer>>) {
        self.running.iter().for_each(CancellationToken::cancel);
        let _ = self.reply.send(result);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

pub(super) struct Requests {
    unanswered: BTreeMap<Ticket, Request>,
    next: Ticket,
    workers: Workers,
}

impl Requests {
    pub(super) fn new() -> io::Result<Requests> {
        Ok(Requests {
            unanswered: BTreeMap::new(),
            next: Ticket(0),
            workers: Workers::start("requests", THREADS)?,
        })
    }

    pub(super) fn is_idle(&self) -> bool {
        self.unanswered.is_empty()
    }

    /// Tells whether nothing was running, and so the threads could be replaced.
    pub(super) fn renew_threads(&mut self) -> bool {
        let workers = self.is_idle().then(|| Workers::start("requests", THREADS).ok());
        workers.flatten().map(|workers| self.workers = workers).is_some()
    }

    pub(super) fn add(&mut self, request: Request) {
        self.next.0 += 1;
        self.unanswered.insert(self.next, request);
    }

    pub(super) fn drop_abandoned(&mut self) {
        self.fail(|request| request.reply.is_closed(), &Error::request_cancelled());
    }

    fn fail(&mut self, chosen: impl Fn(&Request) -> bool, error: &Error) {
        for (_, request) in self.unanswered.extract_if(.., |_, request| chosen(request)) {
            request.end(Err(error.clone()));
        }
    }
}

impl Session {
    /// The positions in earlier requests belong to a text that is gone. Other requests just start
    /// again.
    pub(super) fn text_replaced(&mut self, uri: &Url) {
        let buffers = self.documents.get(uri).map_or(&[][..], |document| &document.buffers);
        let is_replaced = |asked: &Url| asked == uri || buffers.iter().any(|it| it.uri == *asked);
        self.requests.fail(
            |request| is_replaced(&request.uri) && request.question.has_position(),
            &Error::content_modified(),
        );
    }

    pub(super) fn start_requests(&mut self) {
        let waiting =
            self.requests.unanswered.iter().filter(|(_, request)| request.running.is_none());
        for ticket in waiting.map(|(ticket, _)| *ticket).collect::<Vec<_>>() {
            let Some(mut request) = self.requests.unanswered.remove(&ticket) else { continue };
            let Some(view) = self.view(&request.uri) else {
                request.end(Ok(None));
                continue;
            };
            request.running = Some(view.db.cancellation_token());
            let (question, revision, queue) =
                (request.question.clone(), self.revision, self.queue.clone());
            self.requests.unanswered.insert(ticket, request);
            self.requests.workers.run(
                move || view.answer(&question),
                move |outcome| drop(queue.send(Event::Answered(ticket, revision, outcome))),
            );
        }
    }

    pub(super) fn finish_request(
        &mut self,
        ticket: Ticket,
        revision: Revision,
        outcome: Outcome<Answer>,
    ) {
        let Some(mut request) = self.requests.unanswered.remove(&ticket) else { return };
        request.running = None;
        match outcome {
            Outcome::Done(answer) if revision == self.revision => {
                if let Some(buffer) = self.documents.buffer_mut(&request.uri) {
                    buffer.seen.note(&answer);
                }
                request.end(Ok(Some(answer)));
            }
            Outcome::Panicked(cause) if revision == self.revision => {
                self.report_panic(&cause);
                request.end(Err(Error {
                    message: format!("internal error: {cause}").into(),
                    ..Error::internal_error()
                }));
            }
            _ => drop(self.requests.unanswered.insert(ticket, request)),
        }
    }
}
