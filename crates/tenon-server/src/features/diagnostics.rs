//! Diagnostics, and the counts of verdicts.

use tenon_db::settings;
use tenon_ide::{Code, Detail, Note, Severity};
use tower_lsp::lsp_types::*;

use super::View;
use crate::editor::Counts;
use crate::workers::evaluate_in_parallel;

impl View {
    fn is_excluded(&self) -> bool {
        settings(&self.db, self.file).excludes(self.file.path(&self.db), false)
    }

    /// Does the evaluation that diagnostics need, on several cores. A request that comes meanwhile
    /// shares the results.
    pub(crate) fn prepare(&self) {
        if !self.is_excluded() {
            evaluate_in_parallel(&self.db, self.file);
        }
    }

    pub(super) fn diagnostics(&self) -> (Vec<Diagnostic>, Counts) {
        if self.is_excluded() {
            return Default::default();
        }
        let mut checked = tenon_ide::check(&self.db, self.file, Detail::Verdicts);
        // The type checker that runs beside Tenon reports these.
        checked.diagnostics.retain(|diagnostic| diagnostic.code != Code::SyntaxError);
        let count = |severity| {
            checked.diagnostics.iter().filter(|it| it.severity == severity).count() as u32
        };
        let counts = Counts {
            proved: checked.proved,
            checked: count(Severity::Check),
            wrong: count(Severity::Error),
        };
        let shown = checked
            .diagnostics
            .iter()
            .filter(|it| it.severity != Severity::Check || self.preferences.show_checks);
        (
            shown
                .flat_map(|it| [Some(self.diagnostic(it)), self.dead_code(it)])
                .flatten()
                .collect(),
            counts,
        )
    }

    pub(super) fn diagnostic(&self, found: &tenon_ide::Diagnostic) -> Diagnostic {
        let mut lines = [vec![found.message.clone()], found.remarks()].concat();
        let mut notes = found.related.clone();
        let mut range = self.range(found.place.file, found.place.range);
        // A mistake in a stub or in the record is shown at the top of each file that meets it.
        if found.place.file != self.file {
            lines[0] =
                self.with_place(&Note { place: found.place, message: found.message.clone() });
            notes.insert(0, Note { place: found.place, message: "the mistake is here".to_owned() });
            range = Range::default();
        }
        if !self.can.related_information {
            lines.extend(notes.drain(..).map(|note| self.with_place(&note)));
        }
        lines.extend(found.help.iter().map(|help| format!("help: {help}")));
        let related = |note: Note| {
            Some(DiagnosticRelatedInformation {
                location: self.location(note.place)?,
                message: note.message,
            })
        };
        let related: Vec<_> = notes.into_iter().filter_map(related).collect();
        let severity = match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Check | Severity::Hint => DiagnosticSeverity::HINT,
        };
        Diagnostic {
            related_information: (!related.is_empty()).then_some(related),
            ..diagnostic(range, severity, found.code, lines.join("\n"))
        }
    }

    /// The side of a constant branch that never runs, which editors show faded.
    fn dead_code(&self, found: &tenon_ide::Diagnostic) -> Option<Diagnostic> {
        let range = self.range(self.file, found.unnecessary?);
        let message = format!("this never runs: {}", found.message);
        let tags = Some(vec![DiagnosticTag::UNNECESSARY]);
        Some(Diagnostic {
            tags,
            ..diagnostic(range, DiagnosticSeverity::HINT, found.code, message)
        })
    }

    fn with_place(&self, Note { place, message }: &Note) -> String {
        let line = place.start(&self.db).line;
        match place.file.path(&self.db).file_name().filter(|_| place.file != self.file) {
            Some(name) => format!("{}:{line}: {message}", name.display()),
            None => format!("line {line}: {message}"),
        }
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
