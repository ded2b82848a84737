//! What the open files do to the rest of the project: the faults of the files that import them.

use rustc_hash::FxHashSet;
use tenon_db::{File, dependents};
use tenon_ide::{Code, Detail, Place, Severity, TextRange};
use tower_lsp::lsp_types::{Diagnostic, Location, Url};

use super::{Fingerprint, View};

/// How many of the files that import an open one are checked with it.
const MOST_DEPENDANTS: usize = 24;

/// A file that imports an open one, or that did when it had faults.
pub(crate) struct Dependant {
    pub file: File,
    /// The open files that it imports.
    pub imports: Vec<File>,
    pub faults: Vec<Fault>,
    /// The faults as they are shown, if the file is not open.
    pub closed: Option<(Url, Vec<Diagnostic>, Fingerprint)>,
}

/// An error or a warning.
#[derive(Clone, PartialEq)]
pub(crate) struct Fault {
    pub key: FaultKey,
    pub severity: Severity,
    /// With the name of its file, and its line.
    pub message: String,
    pub location: Option<Location>,
    /// The places that explain it, the innermost first.
    pub related: Vec<Place>,
}

/// The same for as long as a mistake lasts, wherever its line moves.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FaultKey {
    file: File,
    pub code: Code,
    code_text: String,
}

/// Another file's fault, shown in an open file at the code that leads to it.
#[derive(Clone, PartialEq)]
pub(crate) struct Echo {
    pub range: TextRange,
    pub fault: Fault,
}

impl View {
    /// `reported` are the files whose faults the editor still shows.
    pub(crate) fn dependants(&self, reported: &FxHashSet<File>) -> Vec<Dependant> {
        let mut files: Vec<(File, Vec<File>)> = reported.iter().map(|&it| (it, vec![])).collect();
        for &(open, _) in self.open.iter().rev() {
            for other in dependents(&self.db, &[open]).take(MOST_DEPENDANTS) {
                match files.iter_mut().find(|(file, _)| *file == other) {
                    Some((_, imports)) => imports.push(open),
                    None => files.push((other, vec![open])),
                }
            }
        }
        files.into_iter().map(|(file, imports)| self.dependant(file, imports)).collect()
    }

    fn dependant(&self, file: File, imports: Vec<File>) -> Dependant {
        let mut found = match self.is_excluded(file) || file.error(&self.db).is_some() {
            true => Vec::new(),
            false => tenon_ide::check(&self.db, file, Detail::Verdicts).diagnostics,
        };
        found.retain(|it| {
            it.severity <= Severity::Warning
                && it.place.file == file
                && it.code != Code::SyntaxError
        });
        let fault = |it: &tenon_ide::Diagnostic| Fault {
            key: FaultKey { file, code: it.code, code_text: it.place.text(&self.db).to_owned() },
            severity: it.severity,
            message: format!("{}: {}", self.name_place(it.place, None), it.message),
            location: self.location(it.place),
            related: it.related.iter().map(|note| note.place).collect(),
        };
        let is_closed_script = !file.is_open(&self.db) && file.notebook(&self.db).is_none();
        let uri = Url::from_file_path(file.path(&self.db)).ok().filter(|_| is_closed_script);
        let closed = uri.map(|uri| {
            let shown: Vec<_> = found.iter().map(|it| self.diagnostic(file, it).1).collect();
            let fingerprint = Fingerprint::of(&shown);
            (uri, shown, fingerprint)
        });
        Dependant { file, imports, faults: found.iter().map(fault).collect(), closed }
    }
}
