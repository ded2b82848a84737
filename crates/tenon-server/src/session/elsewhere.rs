//! Shows the faults of the files that import open ones: there, and at the code that causes them.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::{File, line_index};
use tenon_ide::TextRange;
use tower_lsp::lsp_types::Url;

use super::Session;
use crate::documents::Document;
use crate::features::{Dependant, Echo, Fault, FaultKey, Fingerprint};
use tenon_db::Database;

#[derive(Default)]
pub(super) struct Elsewhere {
    /// The files that are not open and have diagnostics in the editor.
    published: FxHashMap<File, (Url, Fingerprint)>,
    /// The faults of each file when it was last checked.
    known: FxHashMap<File, FxHashSet<FaultKey>>,
}

impl Elsewhere {
    /// Keeps what the editor shows, so that it can still be withdrawn.
    pub(super) fn move_to(&mut self, old: &Database, new: &Database) {
        let published = std::mem::take(&mut self.published).into_iter();
        self.published =
            published.map(|(file, shown)| (File::at(new, file.path(old)), shown)).collect();
        self.known.clear();
    }

    pub(super) fn reported(&self) -> FxHashSet<File> {
        self.published.keys().copied().collect()
    }
}

impl Session {
    pub(super) fn show_dependants(&mut self, dependants: Vec<Dependant>) {
        let open: Vec<Url> = self.documents.iter().map(|(uri, _)| uri.clone()).collect();
        for uri in &open {
            let Some(document) = self.documents.get(uri) else { continue };
            let importing = dependants.iter().filter(|it| it.imports.contains(&document.file));
            let faults = importing.flat_map(|it| it.faults.iter().map(|fault| (it.file, fault)));
            let echo = |(file, fault): (File, &Fault)| {
                let is_new =
                    self.elsewhere.known.get(&file).is_some_and(|it| !it.contains(&fault.key));
                let edit = document.last_edit.filter(|_| is_new && open.last() == Some(uri));
                Some(Echo { range: self.cause(document, fault, edit)?, fault: fault.clone() })
            };
            let echoes: Vec<Echo> = faults.filter_map(echo).collect();
            if let Some(document) = self.documents.get_mut(uri).filter(|it| it.echoes != echoes) {
                document.echoes = echoes;
                self.checks.repeat(uri.clone());
            }
        }
        let mut stale = std::mem::take(&mut self.elsewhere.published);
        self.elsewhere.known.clear();
        for Dependant { file, faults, closed, .. } in dependants {
            self.elsewhere.known.insert(file, faults.into_iter().map(|it| it.key).collect());
            if let Some((uri, shown, fingerprint)) = closed.filter(|(_, it, _)| !it.is_empty()) {
                if stale.remove(&file).is_none_or(|(_, before)| before != fingerprint) {
                    self.editor.push(&uri, None, shown);
                }
                self.elsewhere.published.insert(file, (uri, fingerprint));
            }
        }
        stale.into_values().for_each(|(uri, _)| self.editor.push(&uri, None, Vec::new()));
    }

    /// A file that has just been opened gets its diagnostics as any open one does.
    pub(super) fn withdraw_opened(&mut self) {
        for (_, (uri, _)) in self.elsewhere.published.extract_if(|file, _| file.is_open(&self.db)) {
            self.editor.push(&uri, None, Vec::new());
        }
    }

    /// Where the document leads to another file's fault. `edit` is the one that made it appear.
    fn cause(
        &self,
        document: &Document,
        fault: &Fault,
        edit: Option<TextRange>,
    ) -> Option<TextRange> {
        let mut related = fault.related.iter().filter(|it| it.file == document.file);
        let Some(edit) = edit else {
            let earlier = document.echoes.iter().find(|echo| echo.fault.key == fault.key);
            return earlier.map(|echo| echo.range).or(related.next().map(|place| place.range));
        };
        let lines = line_index(&self.db, document.file);
        let number = lines.line(edit.start().into());
        let (line, text) = (lines.line_range(number), lines.line_text(number));
        let indent = (text.len() - text.trim_start().len()) as u32;
        let line = TextRange::new((line.start + indent).into(), line.end.into());
        Some(related.map(|place| place.range).find(|it| line.contains_range(*it)).unwrap_or(line))
    }
}
