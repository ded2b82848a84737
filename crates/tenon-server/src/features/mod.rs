//! What `tenon-ide` knows about a file, in the protocol's terms. All of this runs on the workers.

mod actions;
mod diagnostics;
mod hints;

use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use serde::Serialize;
use tenon_db::{Database, File, line_index};
use tenon_ide::{Place, TextRange};
use tower_lsp::lsp_types::*;

pub(crate) use self::actions::action_kinds;
use crate::capabilities::{Capabilities, HoverFormat};
use crate::editor::Counts;
use crate::positions::Positions;
use crate::preferences::Preferences;

/// One file at one moment. While a view lives, the session cannot change the database: it cancels
/// the view's queries and waits.
pub(crate) struct View {
    pub db: Database,
    pub file: File,
    pub uri: Url,
    /// `None` if the file is not open.
    pub version: Option<i32>,
    /// The editor's own spelling of each open file, which may go through a link.
    pub open: Vec<(File, Url)>,
    pub preferences: Arc<Preferences>,
    pub can: Capabilities,
}

#[derive(Clone)]
pub(crate) enum Question {
    Diagnostics,
    Hover(Position),
    Hints(Range),
    Actions(Range, CodeActionContext),
}

impl Question {
    pub(crate) fn has_position(&self) -> bool {
        !matches!(self, Question::Diagnostics)
    }
}

pub(crate) enum Answer {
    Diagnostics(Vec<Diagnostic>, Fingerprint),
    Hover(Option<Hover>),
    /// The hints in the range, and the fingerprint of those of the whole file.
    Hints(Vec<InlayHint>, Fingerprint),
    Actions(Vec<CodeAction>),
}

/// The state of a file after a change, to be compared with what the editor has [`Seen`].
#[derive(Default)]
pub(crate) struct Survey {
    pub diagnostics: Vec<Diagnostic>,
    pub fingerprint: Fingerprint,
    pub counts: Counts,
    /// Only if the editor has seen hints.
    pub hints: Option<Fingerprint>,
}

/// What the editor has been given for a document's current text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seen {
    pub published: Option<Fingerprint>,
    pub pulled: Option<Fingerprint>,
    pub hints: Option<Fingerprint>,
    pub counts: Option<Counts>,
}

impl Seen {
    pub(crate) fn note(&mut self, answer: &Answer) {
        match answer {
            Answer::Diagnostics(_, fingerprint) => self.pulled = Some(*fingerprint),
            Answer::Hints(_, fingerprint) => self.hints = Some(*fingerprint),
            Answer::Hover(_) | Answer::Actions(_) => {}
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
                let survey = self.survey(&Seen::default());
                Answer::Diagnostics(survey.diagnostics, survey.fingerprint)
            }
            Question::Hover(position) => Answer::Hover(self.hover(*position)),
            Question::Hints(range) => {
                let mut hints = self.hints();
                let fingerprint = Fingerprint::of(&hints);
                hints.retain(|hint| (range.start..=range.end).contains(&hint.position));
                Answer::Hints(hints, fingerprint)
            }
            Question::Actions(range, context) => Answer::Actions(self.actions(*range, context)),
        }
    }

    pub(crate) fn survey(&self, seen: &Seen) -> Survey {
        let (diagnostics, counts) = self.diagnostics();
        let hints =
            seen.hints.filter(|_| self.can.refreshes_hints).map(|_| Fingerprint::of(&self.hints()));
        Survey { fingerprint: Fingerprint::of(&diagnostics), diagnostics, counts, hints }
    }

    fn hover(&self, position: Position) -> Option<Hover> {
        let hover = tenon_ide::hover(
            &self.db,
            self.file,
            self.positions(self.file).offset(position).into(),
        )?;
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
            range: Some(self.range(self.file, hover.range)),
        })
    }

    fn positions(&self, file: File) -> Positions<'_> {
        Positions { lines: line_index(&self.db, file), unit: self.can.unit }
    }

    fn range(&self, file: File, range: TextRange) -> Range {
        self.positions(file).range(range.start().into()..range.end().into())
    }

    fn location(&self, place: Place) -> Option<Location> {
        let open =
            self.open.iter().find(|(file, _)| *file == place.file).map(|(_, uri)| uri.clone());
        let uri = open.or_else(|| Url::from_file_path(place.file.path(&self.db)).ok())?;
        Some(Location::new(uri, self.range(place.file, place.range)))
    }
}
