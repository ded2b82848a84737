//! Carries messages between the standard streams and tower-lsp's service.
//!
//! tower-lsp's own loop stops at a damaged frame, outlives `exit` until its input closes, and does
//! not promise to start handlers in the order of their messages. This one runs each handler up to
//! its first `await` before it looks at the next message.

mod frames;
mod message;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc;
use std::task::Poll;
use std::thread;
use std::time::Duration;

use futures::{SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::task::JoinSet;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use self::message::{Incoming, offer_notebooks};

/// How long `shutdown` waits for the answers to earlier requests.
const PATIENCE: Duration = Duration::from_secs(2);

/// Serves until `exit` or the end of the input. As the specification asks, that is a success only
/// after `shutdown`.
pub(crate) async fn serve(
    service: LspService<impl LanguageServer>,
    socket: ClientSocket,
) -> io::Result<ExitCode> {
    let mut input = read_in_background()?;
    let (output, writer) = write_in_background()?;
    let (mut calls_to_client, mut answers_from_client) = socket.split();
    let mut router = Router { service, output, unanswered: JoinSet::new() };
    let mut status = ExitCode::FAILURE;
    loop {
        let incoming = tokio::select! {
            biased;
            Some(call) = calls_to_client.next() => {
                router.output.send(&call);
                continue;
            }
            Some(_) = router.unanswered.join_next() => continue,
            incoming = input.recv() => incoming,
        };
        match incoming {
            None => break,
            Some(Incoming::Call(call)) if call.method() == "exit" => break,
            Some(Incoming::Call(call)) if call.method() == "shutdown" && call.id().is_some() => {
                router.finish_requests().await;
                router.dispatch(call).await;
                status = ExitCode::SUCCESS;
            }
            Some(Incoming::Call(call)) => router.dispatch(call).await,
            Some(Incoming::Answer(answer)) => drop(answers_from_client.send(answer).await),
            Some(Incoming::Rejected(error)) => router.output.send(&error),
        }
    }
    router.unanswered.shutdown().await;
    drop(router);
    let _ = writer.join();
    Ok(status)
}

struct Router<S> {
    service: LspService<S>,
    output: Output,
    unanswered: JoinSet<()>,
}

impl<S: LanguageServer> Router<S> {
    async fn dispatch(&mut self, call: Request) {
        let (id, is_initialize) = (call.id().cloned(), call.method() == "initialize");
        let handler = self.service.call(call);
        let output = self.output.clone();
        let mut answering = Box::pin(async move {
            // tower-lsp leaves unknown requests that start with `$/` unanswered.
            let unknown = || id.map(|id| Response::from_error(id, Error::method_not_found()));
            if let Some(response) = handler.await.ok().flatten().or_else(unknown) {
                output.send(&if is_initialize { offer_notebooks(response) } else { response });
            }
        });
        if futures::poll!(&mut answering) == Poll::Pending {
            self.unanswered.spawn(answering);
        }
    }

    async fn finish_requests(&mut self) {
        let all = async { while self.unanswered.join_next().await.is_some() {} };
        let _ = tokio::time::timeout(PATIENCE, all).await;
    }
}

fn read_in_background() -> io::Result<UnboundedReceiver<Incoming>> {
    let (sender, receiver) = unbounded_channel();
    thread::Builder::new().name("input".to_owned()).spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Ok(Some(frame)) = frames::read(&mut stdin)
            && sender.send(frame.into()).is_ok()
        {}
    })?;
    Ok(receiver)
}

#[derive(Clone)]
struct Output(mpsc::Sender<String>);

impl Output {
    /// If the editor no longer reads, the message is dropped; the end of the input then ends the
    /// server.
    fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            let _ = self.0.send(body);
        }
    }
}

/// The thread ends once every [`Output`] is dropped and all is written.
fn write_in_background() -> io::Result<(Output, thread::JoinHandle<io::Result<()>>)> {
    let (sender, bodies) = mpsc::channel::<String>();
    let write_all =
        move || bodies.iter().try_for_each(|body| frames::write(&mut io::stdout().lock(), &body));
    Ok((Output(sender), thread::Builder::new().name("output".to_owned()).spawn(write_all)?))
}
