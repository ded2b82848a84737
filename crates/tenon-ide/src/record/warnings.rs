//! Showing the recorded failures that still apply to a file.

use tenon_db::recording::read_line;
use tenon_db::{Db, File, line_index};
use tenon_infer::Detail;
use tenon_syntax::TextRange;

use super::{FailedCheck, Record, VERSION, recording};
use crate::diagnostics::check_unfiltered;
use crate::{Code, Diagnostic, Note, Place, Severity};

/// Turns the file's checks that have failed into warnings, and adds those for the failed
/// preconditions of its functions and for the record's damaged lines.
pub(crate) fn add_warnings(
    db: &dyn Db,
    file: File,
    detail: Detail,
    diagnostics: &mut Vec<Diagnostic>,
) {
    diagnostics.extend(recording::damage(db, file));
    let Some(record) = file.path(db).parent().and_then(Record::find) else { return };
    let (mut seen, mut entries): (Vec<&FailedCheck>, _) = (Vec::new(), Vec::new());
    let failures = read(db, &record, diagnostics);
    // The latest witness is the one to show, and a check's own comes before another's.
    for failure in failures.iter().rev() {
        if !seen.iter().any(|later| later.is_same_check(failure)) {
            seen.push(failure);
            entries.push((failure.place.path(record.root()) == file.path(db), failure));
        }
    }
    let mut alike = Vec::new();
    for (is_own, failure) in entries {
        let asks_the_same = |diagnostic: &Diagnostic| {
            diagnostic
                .check
                .as_ref()
                .zip(failure.obligation.as_ref())
                .is_some_and(|(a, b)| a.canonical == b.canonical)
        };
        if !is_own && !diagnostics.iter().any(asks_the_same) {
            continue;
        }
        let Some(place) = failure.place.locate(db, record.root()) else { continue };
        let message = format!("this check failed when the program ran: {}", failure.witness);
        let Some(obligation) = &failure.obligation else {
            let is_shown =
                diagnostics.iter().any(|it| it.code == Code::FailedCheck && it.place == place);
            let caller = failure.caller.as_ref().map(|caller| caller.locate(db, record.root()));
            if !is_shown && caller != Some(None) {
                let related = caller
                    .flatten()
                    .map(|place| Note { place, message: "called from here".into() });
                diagnostics.push(Diagnostic {
                    related: Vec::from_iter(related),
                    ..Diagnostic::new(Code::FailedCheck, place, message)
                });
            }
            continue;
        };
        let is_it = |diagnostic: &Diagnostic| {
            diagnostic.place == place
                && diagnostic.check.as_ref().is_some_and(|it| it.assertion == obligation.assertion)
        };
        let still_stands = match is_own {
            true => {
                diagnostics.iter_mut().find(|it| is_it(it)).map(|it| warn(it, message)).is_some()
            }
            false => check_unfiltered(db, place.file, detail).diagnostics.iter().any(is_it),
        };
        alike.extend(still_stands.then_some((place, obligation, &failure.witness)));
    }
    for (place, obligation, witness) in alike {
        let asks_the_same = |it: &&mut Diagnostic| {
            it.check.as_ref().is_some_and(|it| it.canonical == obligation.canonical)
        };
        for diagnostic in
            diagnostics.iter_mut().filter(asks_the_same).filter(|it| it.code != Code::FailedCheck)
        {
            warn(
                diagnostic,
                format!("a check of the same condition failed when the program ran: {witness}"),
            );
            diagnostic.related.push(Note { place, message: "it failed here".into() });
        }
    }
}

fn warn(diagnostic: &mut Diagnostic, message: String) {
    if diagnostic.code != Code::FailedCheck {
        (diagnostic.code, diagnostic.severity, diagnostic.message) =
            (Code::FailedCheck, Severity::Warning, message);
    }
}

/// The record's failures, oldest first. What cannot be read is added to `diagnostics`.
fn read(db: &dyn Db, record: &Record, diagnostics: &mut Vec<Diagnostic>) -> Vec<FailedCheck> {
    let file = File::at(db, &record.path());
    let mut damaged = |range, message| {
        let help = vec!["`tenon clear` empties the record".to_owned()];
        diagnostics.push(Diagnostic {
            help,
            ..Diagnostic::new(Code::DamagedRecord, Place { file, range }, message)
        })
    };
    if let Some(error) = file.error(db).filter(|error| **error != tenon_db::ReadError::NotFound) {
        damaged(TextRange::default(), format!("the record of failed checks is skipped: {error}"));
    }
    let (lines, mut failures) = (line_index(db, file), Vec::new());
    for line in (0..lines.line_count()).filter(|line| !lines.line_text(*line).trim().is_empty()) {
        let range = lines.line_range(line);
        match read_line(lines.line_text(line), VERSION) {
            Ok(failure) => failures.push(failure),
            Err(cause) => damaged(
                TextRange::new(range.start.into(), range.end.into()),
                format!("this line of the record of failed checks {cause}, and is skipped"),
            ),
        }
    }
    failures
}
