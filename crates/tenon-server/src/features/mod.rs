//! What `tenon-ide` knows about a file, in the protocol's terms. All of this runs on the workers.

mod actions;
mod diagnostics;
mod hints;
mod locate;
mod project;

use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use serde::Serialize;
use tenon_db::{Database, File};
use tenon_ide::Usage;
use tower_lsp::lsp_types::*;

pub(crate) use self::actions::{Deferred, action_kinds};
pub(crate) use self::diagnostics::Counts;
pub(crate) use self::project::{Dependant, Echo, Fault, FaultKey};
use crate::capabilities::{Capabilities, HoverFormat};
use crate::documents::Buffer;
use crate::preferences::Preferences;

/// One file at one moment. While a view lives, the session cannot change the database: it cancels
/// the view's queries and waits.
pub(crate) struct View {
    pub db: Database,
    pub file: File,
    /// The file or the cell that was asked about.
    pub uri: Url,
    /// The buffers of each open file, under the editor's own spelling, which may go through a link.
    pub open: Vec<(File, Vec<Buffer>)>,
    pub echoes: Vec<Echo>,
    pub usage: Arc<Usage>,
    pub preferences: Arc<Preferences>,
    pub can: Capabilities,
}

#[derive(Clone)]
pub(crate) enum Question {
    Diagnostics,
    Hover(Position),
    Hints(Range),
    Actions(Range, CodeActionContext),
    Edit(Deferred),
}

impl Question {
    pub(crate) fn has_position(&self) -> bool {
        !matches!(self, Question::Diagnostics)
    }
}

pub(crate) enum Answer {
    Diagnostics(Vec<Diagnostic>, Fingerprint),
    Hover(Option<Hover>),
    /// The hints in the range, and the fingerprint of those of the whole buffer.
    Hints(Vec<InlayHint>, Fingerprint),
    Actions(Vec<CodeAction>),
    /// That of an action which was offered without one, or why there is none.
    Edit(Result<WorkspaceEdit, &'static str>),
}

/// The state of a file after a change, to be compared with what the editor has [`Seen`].
#[derive(Default)]
pub(crate) struct Survey {
    pub buffers: Vec<BufferState>,
    pub counts: Counts,
}

#[derive(Default)]
pub(crate) struct BufferState {
    pub diagnostics: Vec<Diagnostic>,
    pub fingerprint: Fingerprint,
    /// Only if the editor has seen hints.
    pub hints: Option<Fingerprint>,
}

/// What the editor has been given for a buffer's current text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seen {
    pub published: Option<Fingerprint>,
    pub pulled: Option<Fingerprint>,
    pub hints: Option<Fingerprint>,
}

impl Seen {
    pub(crate) fn note(&mut self, answer: &Answer) {
        match answer {
            Answer::Diagnostics(_, fingerprint) => self.pulled = Some(*fingerprint),
            Answer::Hints(_, fingerprint) => self.hints = Some(*fingerprint),
            Answer::Hover(_) | Answer::Actions(_) | Answer::Edit(_) => {}
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    fn of(value: &impl Serialize) -> Fingerprint {
        let mut hasher = DefaultHasher::new();
        hasher.write(&serde_json::to_vec(value).unwrap_or_default());
        Fingerprint(hasher.finish())
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}", self.0)
    }
}

impl View {
    pub(crate) fn answer(&self, question: &Question) -> Answer {
        match question {
            Question::Diagnostics => {
                let diagnostics = of_buffer(&self.diagnostics().0, self.asked());
                let fingerprint = Fingerprint::of(&diagnostics);
                Answer::Diagnostics(diagnostics, fingerprint)
            }
            Question::Hover(position) => Answer::Hover(self.hover(*position)),
            Question::Hints(range) => {
                let mut hints = of_buffer(&self.hints(), self.asked());
                let fingerprint = Fingerprint::of(&hints);
                hints.retain(|hint| (range.start..=range.end).contains(&hint.position));
                Answer::Hints(hints, fingerprint)
            }
            Question::Actions(range, context) => Answer::Actions(self.actions(*range, context)),
            Question::Edit(deferred) => Answer::Edit(self.resolve(deferred)),
        }
    }

    pub(crate) fn survey(&self) -> Survey {
        let (diagnostics, counts) = self.diagnostics();
        let buffers = self.buffers(self.file);
        let has_hints = buffers.iter().any(|buffer| buffer.seen.hints.is_some());
        let hints = (has_hints && self.can.refreshes_hints).then(|| self.hints());
        let state = |buffer: usize| {
            let diagnostics = of_buffer(&diagnostics, buffer);
            let hints = hints.as_ref().map(|hints| Fingerprint::of(&of_buffer(hints, buffer)));
            BufferState { fingerprint: Fingerprint::of(&diagnostics), diagnostics, hints }
        };
        Survey { buffers: (0..buffers.len()).map(state).collect(), counts }
    }

    fn hover(&self, position: Position) -> Option<Hover> {
        let offset = self.asks_of_python().then(|| self.offset(position))?;
        let hover = tenon_ide::hover(&self.db, self.file, &self.usage(), offset)?;
        let contents = match self.can.hover_format {
            HoverFormat::Markdown => {
                MarkupContent { kind: MarkupKind::Markdown, value: hover.contents.markdown }
            }
            HoverFormat::PlainText => {
                MarkupContent { kind: MarkupKind::PlainText, value: hover.contents.plain }
            }
        };
        Some(Hover {
            contents: HoverContents::Markup(contents),
            range: Some(self.in_buffer(self.file, hover.range).range),
        })
    }
}

fn of_buffer<T: Clone>(items: &[(usize, T)], buffer: usize) -> Vec<T> {
    items.iter().filter(|(own, _)| *own == buffer).map(|(_, item)| item.clone()).collect()
}
