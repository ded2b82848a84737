//! The messages of notebook synchronisation, which lsp-types 0.94 lacks.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

/// The server's `notebookDocumentSync`: the Python cells of any notebook.
pub(crate) fn capability() -> Value {
    json!({ "notebookSelector": [{ "cells": [{ "language": "python" }] }], "save": true })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct NotebookOpened {
    pub notebook_document: NotebookDocument,
    pub cell_text_documents: Vec<TextDocumentItem>,
}

#[derive(Deserialize)]
pub(crate) struct NotebookDocument {
    pub uri: Url,
    pub cells: Vec<Cell>,
}

#[derive(Deserialize)]
pub(crate) struct Cell {
    pub kind: CellKind,
    pub document: Url,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
pub(crate) struct CellKind(u8);

impl CellKind {
    pub const CODE: CellKind = CellKind(2);
}

/// The parameters of `didSave` and `didClose`, as far as they matter.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AboutNotebook {
    pub notebook_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct NotebookChanged {
    pub notebook_document: TextDocumentIdentifier,
    pub change: NotebookChange,
}

#[derive(Deserialize)]
pub(crate) struct NotebookChange {
    pub cells: Option<CellChanges>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CellChanges {
    pub structure: Option<Structure>,
    #[serde(default)]
    pub text_content: Vec<CellEdit>,
}

impl CellChanges {
    /// Running a cell changes only its data.
    pub(crate) fn changes_code(&self) -> bool {
        self.structure.is_some() || !self.text_content.is_empty()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Structure {
    pub array: Splice,
    #[serde(default)]
    pub did_open: Vec<TextDocumentItem>,
    #[serde(default)]
    pub did_close: Vec<TextDocumentIdentifier>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Splice {
    pub start: usize,
    pub delete_count: usize,
    #[serde(default)]
    pub cells: Vec<Cell>,
}

#[derive(Deserialize)]
pub(crate) struct CellEdit {
    pub document: VersionedTextDocumentIdentifier,
    pub changes: Vec<TextDocumentContentChangeEvent>,
}
