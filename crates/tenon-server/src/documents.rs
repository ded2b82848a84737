//! The editor's open buffers, kept in step with the database.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use tenon_db::{ColumnUnit, Database, File, LineIndex, real_path};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use crate::features::Seen;
use crate::positions::Positions;

pub(crate) struct Document {
    pub file: File,
    pub version: i32,
    /// The database has no text for a buffer that is too large, but edits may yet make it smaller.
    text: String,
    /// What the editor has been given for this version.
    pub seen: Seen,
}

#[derive(Default)]
pub(crate) struct Documents {
    by_uri: FxHashMap<Url, Document>,
    /// The most recently opened or edited comes last.
    order: Vec<Url>,
}

impl Documents {
    pub(crate) fn get(&self, uri: &Url) -> Option<&Document> {
        self.by_uri.get(uri)
    }

    pub(crate) fn get_mut(&mut self, uri: &Url) -> Option<&mut Document> {
        self.by_uri.get_mut(uri)
    }

    /// The most recently opened or edited comes last.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Url, &Document)> {
        self.order.iter().filter_map(|uri| self.by_uri.get_key_value(uri))
    }

    pub(crate) fn open(
        &mut self,
        db: &mut Database,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
    ) {
        self.close(db, &uri);
        // A notebook is opened here as a script, not as the JSON on disk. A file that is already
        // open through a link has another text there.
        let stands_for_file = |path: &PathBuf| {
            let real = real_path(path);
            let is_notebook =
                real.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb"));
            !is_notebook
                && !real.is_dir()
                && self.by_uri.values().all(|open| open.file.path(db) != real)
        };
        let file = match path_of(&uri).filter(stands_for_file) {
            Some(path) => db.open(&path, text.clone()),
            None => db.open_untitled(uri.as_str(), text.clone()),
        };
        self.order.push(uri.clone());
        self.by_uri.insert(uri, Document { file, version, text, seen: Seen::default() });
    }

    pub(crate) fn change(
        &mut self,
        db: &mut Database,
        params: DidChangeTextDocumentParams,
        unit: ColumnUnit,
    ) {
        let uri = params.text_document.uri;
        let Some(document) = self.by_uri.get_mut(&uri) else { return };
        for change in params.content_changes {
            let Some(range) = change.range else {
                document.text = change.text;
                continue;
            };
            let range = Positions { lines: LineIndex::new(&document.text), unit }.offsets(range);
            document.text.replace_range(range.start as usize..range.end as usize, &change.text);
        }
        document.version = params.text_document.version;
        document.seen = Seen::default();
        db.change(document.file, document.text.clone());
        self.order.retain(|other| *other != uri);
        self.order.push(uri);
    }

    pub(crate) fn close(&mut self, db: &mut Database, uri: &Url) {
        if let Some(document) = self.by_uri.remove(uri) {
            db.close(document.file);
            self.order.retain(|other| other != uri);
        }
    }
}

pub(crate) fn path_of(uri: &Url) -> Option<PathBuf> {
    // Other schemes have paths too, such as `git:` for a file's earlier text.
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}
