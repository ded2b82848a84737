//! Diagnostics, and the counts of verdicts.

use serde::{Deserialize, Serialize};
use tenon_db::{File, settings};
use tenon_ide::{Code, Detail, Note, Place, Severity};
use tower_lsp::lsp_types::*;

use super::locate::InBuffer;
use super::{Echo, View};
use crate::workers::evaluate_in_parallel;

/// `tenon/counts`: the verdicts on an open file's obligations.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub proved: u32,
    pub checked: u32,
    pub wrong: u32,
    /// The statements that were given up.
    pub unfollowed: u32,
    /// Whether the settings leave the file out.
    pub excluded: bool,
    pub checks: Vec<ListedCheck>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ListedCheck {
    location: Location,
    message: String,
}

impl View {
    pub(super) fn is_excluded(&self, file: File) -> bool {
        settings(&self.db, file).excludes(file.path(&self.db), false)
    }

    /// Does the evaluation that diagnostics need, on several cores. A request that comes meanwhile
    /// shares the results.
    pub(crate) fn prepare(&self) {
        if !self.is_excluded(self.file) {
            evaluate_in_parallel(&self.db, self.file);
        }
    }

    /// Each diagnostic comes with the number of its buffer.
    pub(super) fn diagnostics(&self) -> (Vec<(usize, Diagnostic)>, Counts) {
        if self.is_excluded(self.file) {
            return (Vec::new(), Counts { excluded: true, ..Counts::default() });
        }
        let mut checked = tenon_ide::check(&self.db, self.file, Detail::Verdicts);
        // The type checker that runs beside Tenon reports these.
        checked.diagnostics.retain(|diagnostic| diagnostic.code != Code::SyntaxError);
        let with = |severity| checked.diagnostics.iter().filter(move |it| it.severity == severity);
        let listed = |it: &tenon_ide::Diagnostic| {
            Some(ListedCheck { location: self.location(it.place)?, message: it.message.clone() })
        };
        let echoed = self.echoes.iter().filter(|echo| echo.fault.severity == Severity::Error);
        let counts = Counts {
            proved: checked.proved,
            checked: with(Severity::Check).count() as u32,
            wrong: (with(Severity::Error).count() + echoed.count()) as u32,
            unfollowed: checked.unfollowed,
            excluded: false,
            checks: with(Severity::Check).filter_map(listed).collect(),
        };
        let shown = checked
            .diagnostics
            .iter()
            .filter(|it| it.severity != Severity::Check || self.preferences.show_checks)
            .flat_map(|it| {
                [Some(self.diagnostic(self.file, it)), self.dead_code(it), self.first_use(it)]
            })
            .flatten();
        (shown.chain(self.echoes.iter().map(|echo| self.echo(echo))).collect(), counts)
    }

    /// A diagnostic that checking `file` gave.
    pub(super) fn diagnostic(
        &self,
        file: File,
        found: &tenon_ide::Diagnostic,
    ) -> (usize, Diagnostic) {
        let with_place =
            |note: &Note| format!("{}: {}", self.name_place(note.place, Some(file)), note.message);
        let mut lines = [vec![found.message.clone()], found.remarks()].concat();
        let mut notes = found.related.clone();
        let mut place = self.in_buffer(found.place.file, found.place.range);
        // A mistake in a stub or in the record is shown at the top of each file that meets it.
        if found.place.file != file {
            lines[0] = with_place(&Note { place: found.place, message: found.message.clone() });
            notes.insert(0, Note { place: found.place, message: "the mistake is here".to_owned() });
            place = InBuffer::default();
        }
        if !self.can.related_information {
            lines.extend(notes.drain(..).map(|note| with_place(&note)));
        }
        lines.extend(found.help.iter().map(|help| format!("help: {help}")));
        let related = |note: Note| {
            Some(DiagnosticRelatedInformation {
                location: self.location(note.place)?,
                message: note.message,
            })
        };
        let related: Vec<_> = notes.into_iter().filter_map(related).collect();
        let shown = Diagnostic {
            related_information: (!related.is_empty()).then_some(related),
            ..diagnostic(place.range, shown_severity(found), found.code, lines.join("\n"))
        };
        (place.buffer, shown)
    }

    /// The side of a constant branch that never runs, which editors show faded.
    fn dead_code(&self, found: &tenon_ide::Diagnostic) -> Option<(usize, Diagnostic)> {
        let InBuffer { buffer, range } = self.in_buffer(self.file, found.unnecessary?);
        let message = format!("this never runs: {}", found.message);
        let tags = Some(vec![DiagnosticTag::UNNECESSARY]);
        let hint = diagnostic(range, DiagnosticSeverity::HINT, found.code, message);
        Some((buffer, Diagnostic { tags, ..hint }))
    }

    /// A mark on the operation that would fail without a check, where that is on another line.
    fn first_use(&self, found: &tenon_ide::Diagnostic) -> Option<(usize, Diagnostic)> {
        let first = found.uses.first().filter(|_| found.is_actionable)?;
        let InBuffer { buffer, range } = self.in_buffer(self.file, *first);
        let entry = self.in_buffer(self.file, found.place.range);
        let place = self.name_place(found.place, Some(self.file));
        let message = format!("{place}: {}", found.message);
        ((buffer, range.start.line) != (entry.buffer, entry.range.start.line))
            .then(|| (buffer, diagnostic(range, DiagnosticSeverity::HINT, found.code, message)))
    }

    fn echo(&self, Echo { range, fault }: &Echo) -> (usize, Diagnostic) {
        let InBuffer { buffer, range } = self.in_buffer(self.file, *range);
        let related = fault.location.clone().filter(|_| self.can.related_information).map(|it| {
            vec![DiagnosticRelatedInformation { location: it, message: "it shows here".to_owned() }]
        });
        let message = format!("this breaks {}", fault.message);
        let shown = diagnostic(range, severity(fault.severity), fault.key.code, message);
        (buffer, Diagnostic { related_information: related, ..shown })
    }

    /// `train.py:12`, or `line 12` for a reader of the same file.
    pub(super) fn name_place(&self, place: Place, reader: Option<File>) -> String {
        let start = place.start(&self.db);
        let name = place.file.path(&self.db).file_name().filter(|_| Some(place.file) != reader);
        // The editor sends only the cells with code, so those are what is counted.
        match (name, start.cell) {
            (Some(name), None) => format!("{}:{}", name.display(), start.line),
            (Some(name), Some(_)) => name.display().to_string(),
            (None, Some(cell)) => format!("code cell {cell}, line {}", start.line),
            (None, None) => format!("line {}", start.line),
        }
    }
}

/// A check that the user can act on is listed among the problems. One that only reflects a gap in
/// Tenon is not.
fn shown_severity(found: &tenon_ide::Diagnostic) -> DiagnosticSeverity {
    if found.severity == Severity::Check && found.is_actionable {
        DiagnosticSeverity::INFORMATION
    } else {
        severity(found.severity)
    }
}

fn severity(severity: Severity) -> DiagnosticSeverity {
    match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Check | Severity::Hint => DiagnosticSeverity::HINT,
    }
}

fn diagnostic(
    range: Range,
    severity: DiagnosticSeverity,
    code: Code,
    message: String,
) -> Diagnostic {
    let code = NumberOrString::String(code.name().to_owned());
    Diagnostic::new(
        range,
        Some(severity),
        Some(code),
        Some("tenon".to_owned()),
        message,
        None,
        None,
    )
}
