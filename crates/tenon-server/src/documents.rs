//! The editor's open buffers and notebooks, kept in step with the database.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_db::{ColumnUnit, Database, File, LineIndex, Notebook, real_path};
use tenon_ide::{TextEdit, TextRange, Usage, linter_advice};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::features::{Counts, Echo, Seen};
use crate::notebooks::{CellChanges, CellKind, NotebookOpened};
use crate::positions::Positions;

/// One text that the editor holds: a file, or a cell of a notebook.
#[derive(Clone)]
pub(crate) struct Buffer {
    pub uri: Url,
    pub version: i32,
    /// The database has no text for a buffer that is too large, but edits may yet make it smaller.
    pub text: Arc<String>,
    is_python: bool,
    /// What the editor has been given for this version.
    pub seen: Seen,
}

impl Buffer {
    fn new(TextDocumentItem { uri, version, text, .. }: TextDocumentItem) -> Buffer {
        Buffer { uri, version, text: text.into(), is_python: true, seen: Seen::default() }
    }

    fn cell(item: TextDocumentItem) -> Buffer {
        Buffer { is_python: item.language_id == "python", ..Buffer::new(item) }
    }

    fn edit(
        &mut self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        unit: ColumnUnit,
    ) {
        let text = Arc::make_mut(&mut self.text);
        for change in changes {
            let Some(range) = change.range else {
                *text = change.text;
                continue;
            };
            let range = Positions { lines: LineIndex::new(text), unit }.offsets(range);
            text.replace_range(range.start as usize..range.end as usize, &change.text);
        }
        self.version = version;
        self.seen = Seen::default();
    }
}

/// What is one file to the database.
pub(crate) struct Document {
    pub file: File,
    /// A file's one buffer, or a notebook's cells in order.
    pub buffers: Vec<Buffer>,
    is_notebook: bool,
    /// Cells that have left the order and are still open: moving one takes two steps.
    detached: Vec<Buffer>,
    /// The counts that the editor has been given for the current text.
    pub counts: Option<Counts>,
    /// What the last edit wrote, in the file's text.
    pub last_edit: Option<TextRange>,
    pub echoes: Vec<Echo>,
    /// As of the last pause in typing.
    pub usage: Arc<Usage>,
    /// What the last edit calls for telling the user, once in a session.
    pub advice: Option<&'static str>,
}

impl Document {
    fn contents(is_notebook: bool, buffers: &[Buffer]) -> String {
        match buffers {
            [only] if !is_notebook => only.text.to_string(),
            cells => Notebook::json(cells.iter().map(|it| it.is_python.then_some(&**it.text))),
        }
    }

    /// Passes the buffers' text on to the database.
    fn store(&mut self, db: &mut Database) {
        let before = self.file.text(db).to_owned();
        db.change(self.file, Document::contents(self.is_notebook, &self.buffers));
        self.counts = None;
        self.advice = linter_advice(db, self.file, &before, self.file.text(db));
        if let Some(edit) = TextEdit::between(&before, self.file.text(db)) {
            self.echoes.iter_mut().for_each(|echo| echo.range = edit.carry(echo.range));
            self.last_edit = Some(edit.written());
        }
    }

    fn change_cells(&mut self, changes: CellChanges, unit: ColumnUnit) {
        if let Some(structure) = changes.structure {
            let start = structure.array.start.min(self.buffers.len());
            let end = start.saturating_add(structure.array.delete_count).min(self.buffers.len());
            self.detached.extend(self.buffers.drain(start..end));
            // A cell whose language changes is closed and opened again in one step.
            self.detached.retain(|cell| structure.did_close.iter().all(|it| it.uri != cell.uri));
            for item in structure.did_open {
                match self.buffers.iter_mut().find(|cell| cell.uri == item.uri) {
                    Some(cell) => *cell = Buffer::cell(item),
                    None => self.detached.push(Buffer::cell(item)),
                }
            }
            let inserted = structure.array.cells.iter().filter_map(|cell| {
                let at = self.detached.iter().rposition(|it| it.uri == cell.document)?;
                let buffer = self.detached.remove(at);
                Some(Buffer {
                    is_python: buffer.is_python && cell.kind == CellKind::CODE,
                    ..buffer
                })
            });
            self.buffers.splice(start..start, inserted.collect::<Vec<_>>());
        }
        for content in changes.text_content {
            let mut cells = self.buffers.iter_mut().chain(&mut self.detached);
            if let Some(cell) = cells.find(|cell| cell.uri == content.document.uri) {
                cell.edit(content.document.version, content.changes, unit);
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Documents {
    by_uri: FxHashMap<Url, Document>,
    /// The most recently opened or edited comes last.
    order: Vec<Url>,
}

impl Documents {
    /// The document with this URI, or the notebook that has such a cell.
    pub(crate) fn get(&self, uri: &Url) -> Option<&Document> {
        let has_cell = |it: &&Document| it.buffers.iter().any(|cell| cell.uri == *uri);
        self.by_uri.get(uri).or_else(|| self.by_uri.values().find(has_cell))
    }

    pub(crate) fn get_mut(&mut self, uri: &Url) -> Option<&mut Document> {
        self.by_uri.get_mut(uri)
    }

    pub(crate) fn buffer_mut(&mut self, uri: &Url) -> Option<&mut Buffer> {
        self.by_uri.values_mut().flat_map(|it| &mut it.buffers).find(|buffer| buffer.uri == *uri)
    }

    /// The most recently opened or edited comes last.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Url, &Document)> {
        self.order.iter().filter_map(|uri| self.by_uri.get_key_value(uri))
    }

    pub(crate) fn open(&mut self, db: &mut Database, item: TextDocumentItem) {
        self.insert(db, item.uri.clone(), vec![Buffer::new(item)], Form::Script);
    }

    pub(crate) fn open_notebook(&mut self, db: &mut Database, opened: NotebookOpened) {
        let mut texts: FxHashMap<_, _> =
            opened.cell_text_documents.into_iter().map(|item| (item.uri.clone(), item)).collect();
        let cells = opened.notebook_document.cells.iter().filter_map(|cell| {
            let buffer = Buffer::cell(texts.remove(&cell.document)?);
            Some(Buffer { is_python: buffer.is_python && cell.kind == CellKind::CODE, ..buffer })
        });
        self.insert(db, opened.notebook_document.uri, cells.collect(), Form::Notebook);
    }

    fn insert(&mut self, db: &mut Database, uri: Url, buffers: Vec<Buffer>, form: Form) {
        self.close(db, &uri);
        let is_notebook = form == Form::Notebook;
        // The database tells a notebook by its suffix, but an editor may open either kind of file
        // as the other. A file that is already open through a link has another text there.
        let stands_for_file = |path: &PathBuf| {
            let real = real_path(path);
            real.extension().is_some_and(|it| it.eq_ignore_ascii_case("ipynb")) == is_notebook
                && !real.is_dir()
                && self.by_uri.values().all(|open| open.file.path(db) != real)
        };
        let contents = Document::contents(is_notebook, &buffers);
        let suffix = if is_notebook { ".ipynb" } else { "" };
        let file = match path_of(&uri).filter(stands_for_file) {
            Some(path) => db.open(&path, contents),
            None if uri.path().ends_with(".ipynb") && !is_notebook => {
                db.open_untitled(&format!("{uri}.py"), contents)
            }
            None => db.open_untitled(&format!("{uri}{suffix}"), contents),
        };
        let (detached, counts, last_edit, echoes, usage, advice) = Default::default();
        let document = Document {
            file,
            buffers,
            is_notebook,
            detached,
            counts,
            last_edit,
            echoes,
            usage,
            advice,
        };
        self.order.push(uri.clone());
        self.by_uri.insert(uri, document);
    }

    pub(crate) fn change(
        &mut self,
        db: &mut Database,
        (uri, version): (&Url, i32),
        changes: Vec<TextDocumentContentChangeEvent>,
        unit: ColumnUnit,
    ) {
        let Some(document) = self.by_uri.get_mut(uri).filter(|it| !it.is_notebook) else { return };
        document.buffers[0].edit(version, changes, unit);
        document.store(db);
        self.touch(uri);
    }

    /// Returns the cells that are no longer in the notebook.
    pub(crate) fn change_notebook(
        &mut self,
        db: &mut Database,
        uri: &Url,
        changes: CellChanges,
        unit: ColumnUnit,
    ) -> Vec<Url> {
        let Some(document) = self.by_uri.get_mut(uri).filter(|it| it.is_notebook) else {
            return Vec::new();
        };
        let mut gone: Vec<Url> = document.buffers.iter().map(|cell| cell.uri.clone()).collect();
        document.change_cells(changes, unit);
        document.store(db);
        document.detached.iter_mut().for_each(|cell| cell.seen = Seen::default());
        gone.retain(|uri| document.buffers.iter().all(|cell| cell.uri != *uri));
        self.touch(uri);
        gone
    }

    /// Opens every document in a new database.
    pub(crate) fn move_to(&mut self, old: &Database, new: &mut Database) {
        for document in self.by_uri.values_mut() {
            let contents = Document::contents(document.is_notebook, &document.buffers);
            document.file = match document.file.path(old) {
                path if path.is_absolute() => new.open(path, contents),
                name => new.open_untitled(&name.to_string_lossy(), contents),
            };
            (document.echoes, document.usage) = Default::default();
        }
    }

    fn touch(&mut self, uri: &Url) {
        self.order.retain(|other| other != uri);
        self.order.push(uri.clone());
    }

    /// Returns the buffers that the document had.
    pub(crate) fn close(&mut self, db: &mut Database, uri: &Url) -> Vec<Url> {
        let Some(document) = self.by_uri.remove(uri) else { return Vec::new() };
        db.close(document.file);
        self.order.retain(|other| other != uri);
        document.buffers.into_iter().map(|buffer| buffer.uri).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Script,
    Notebook,
}

pub(crate) fn path_of(uri: &Url) -> Option<PathBuf> {
    // Other schemes have paths too, such as `git:` for a file's earlier text.
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}
