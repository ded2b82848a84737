//! Jupyter notebooks as one Python text: the code cells in order, line for line, without IPython's
//! own syntax.

mod ipython;

use std::fmt;
use std::ops::Range;

use serde::Deserialize;
use serde_json::Value;
use tenon_syntax::mentions;

use self::ipython::{Code, Line};
use crate::data::json;
use crate::encoding::{BOM, wide_encoding};
use crate::hir::{BodyKey, Name, Stmt};
use crate::lines::{LineIndex, line_starts};
use crate::lower::lower;

/// Where each line of a notebook's text comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notebook {
    lines: Vec<CellLine>,
}

/// A line of a cell. All numbers are from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellLine {
    /// Cells of every kind count.
    pub cell: u32,
    pub line: u32,
    /// The columns of indentation or of a prompt that the text lacks.
    pub margin: u32,
    /// The line of the JSON that holds it.
    pub stored_line: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotebookError(String);

#[derive(Deserialize)]
#[serde(expecting = "a notebook")]
struct Document {
    cells: Option<Vec<Cell>>,
    /// Format 3 keeps its cells here.
    #[serde(default)]
    worksheets: Vec<Document>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a cell")]
struct Cell {
    cell_type: String,
    #[serde(alias = "input")]
    source: Option<CellSource>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a cell's source is neither a string nor a list of strings")]
enum CellSource {
    Whole(String),
    Parts(Vec<String>),
}

impl Notebook {
    pub(crate) fn from_json(json: &[u8]) -> Result<(String, Notebook), NotebookError> {
        if let Some(name) = wide_encoding(json) {
            return Err(NotebookError(format!("it is in {name}; save it as UTF-8")));
        }
        let json = json::standard(json.strip_prefix(BOM).unwrap_or(json));
        let document: Document =
            serde_json::from_slice(&json).map_err(|error| match std::str::from_utf8(&json) {
                Ok(_) => NotebookError(error.to_string()),
                Err(_) => NotebookError(format!(
                    "line {} is in another encoding; save it as UTF-8",
                    error.line()
                )),
            })?;
        let Document { cells, worksheets, metadata } = document;
        let sheets = worksheets.into_iter().filter_map(|sheet| sheet.cells);
        let sheets: Vec<_> = cells.into_iter().chain(sheets).collect();
        if sheets.is_empty() {
            return Err(NotebookError("it has no `cells`".into()));
        }
        let language = metadata["language_info"]["name"].as_str();
        if !is_python(language.or(metadata["kernelspec"]["language"].as_str())) {
            return Ok(Default::default());
        }
        let (mut notebook, mut codes) = (Notebook::default(), Vec::new());
        let mut stored_lines = lines_of_sources(&json).into_iter();
        for (number, cell) in (0..).zip(sheets.into_iter().flatten()) {
            let parts = match &cell.source {
                Some(CellSource::Whole(source)) => std::slice::from_ref(source),
                Some(CellSource::Parts(parts)) => parts,
                None => continue,
            };
            // Each line starts in the part that ended the line before it, or in the next.
            let mut stored = Vec::new();
            let mut at_start = true;
            for (part, line) in parts.iter().zip(stored_lines.by_ref()) {
                let breaks = line_starts(part.as_bytes()).len() - 1;
                let ends_line = part.ends_with(['\n', '\r']);
                let count = usize::from(at_start) + breaks - usize::from(ends_line);
                stored.extend(std::iter::repeat_n(line, count));
                at_start = ends_line;
            }
            for (line, Line { code, margin }) in (0..).zip(cell.translate(&parts.concat())) {
                let stored_line = stored.get(line as usize).or(stored.last()).copied().unwrap_or(0);
                notebook.lines.push(CellLine { cell: number, line, margin, stored_line });
                codes.push(code);
            }
        }
        Ok((join(&codes), notebook))
    }

    /// The JSON of a notebook with these cells, for a buffer. `None` is a cell that is not Python.
    pub fn json<'a>(cells: impl Iterator<Item = Option<&'a str>>) -> String {
        let cell = |source: Option<&str>| match source {
            Some(source) => serde_json::json!({ "cell_type": "code", "source": source }),
            None => serde_json::json!({ "cell_type": "raw" }),
        };
        serde_json::json!({ "cells": cells.map(cell).collect::<Vec<_>>() }).to_string()
    }

    /// The first line of each cell with code, in the text.
    pub fn first_lines(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.lines).filter(|(_, it)| it.line == 0).map(|(first, _)| first)
    }

    /// The lines of the text that come from a cell. `None` if it holds no code.
    pub fn lines_of(&self, cell: u32) -> Option<Range<u32>> {
        let start = self.lines.partition_point(|line| line.cell < cell);
        let end = self.lines.partition_point(|line| line.cell <= cell);
        (start < end).then_some(start as u32..end as u32)
    }

    /// The place of a line of the text, from 0.
    pub fn locate(&self, line: u32) -> CellLine {
        let after_last = || self.lines.last().map(|last| CellLine { line: last.line + 1, ..*last });
        self.lines.get(line as usize).copied().or_else(after_last).unwrap_or_default()
    }
}

/// One line of Python for each line of a cell that stands by itself.
pub(crate) fn python_lines(source: &str) -> impl Iterator<Item = String> {
    ipython::translate(source).into_iter().map(|line| match line.code {
        Code::Python(python) => python,
        Code::Rebinding(indent) => indent + "pass",
    })
}

fn is_python(language: Option<&str>) -> bool {
    language.is_none_or(|language| language.to_ascii_lowercase().contains("python"))
}

impl Cell {
    fn translate(&self, source: &str) -> Vec<Line> {
        if self.cell_type != "code" {
            return Vec::new();
        }
        let has_tag = |tag: &str| {
            self.metadata["tags"].as_array().is_some_and(|tags| tags.iter().any(|it| it == tag))
        };
        let blank = |_| Line::python(String::new());
        let mut unread: Vec<Line> = ipython::lines(source).into_iter().map(blank).collect();
        if !is_python(self.metadata["vscode"]["languageId"].as_str()) {
            return unread;
        }
        let lines = ipython::translate(source);
        if !has_tag("raises-exception") {
            return lines;
        }
        // Its failure is meant, and nobody knows how far it gets.
        let codes: Vec<Code> = lines.into_iter().map(|line| line.code).collect();
        let names = assigned_names(&join(&codes));
        unread[0] = Line::python(ipython::forgetting(names.iter().map(|name| name.as_str())));
        unread
    }
}

/// A line that may bind any name forgets those that the lines before it have.
fn join(codes: &[Code]) -> String {
    let write = |names: &[Name]| {
        let mut text = String::new();
        let mut unseen = names.to_vec();
        let mut seen: Vec<Name> = Vec::new();
        let mut searched = 0;
        for code in codes {
            match code {
                Code::Python(python) => text.push_str(python),
                Code::Rebinding(indent) => {
                    seen.extend(unseen.extract_if(.., |name| mentions(&text[searched..], name)));
                    text.push_str(indent);
                    text.push_str(&ipython::forgetting(seen.iter().map(|name| name.as_str())));
                    searched = text.len();
                }
            }
            text.push('\n');
        }
        text
    };
    let text = write(&[]);
    let rebinds = codes.iter().any(|code| matches!(code, Code::Rebinding(_)));
    if rebinds { write(&assigned_names(&text)) } else { text }
}

/// The names that the top level binds otherwise than by importing, sorted.
fn assigned_names(text: &str) -> Vec<Name> {
    let lowered = lower(&tenon_syntax::parse(text));
    let Some(body) = lowered.bodies.get(&BodyKey::default()) else { return Vec::new() };
    let is_import =
        |at: &u32| matches!(body.block[*at as usize], Stmt::Import(_) | Stmt::ImportFrom { .. });
    let binders = body.index.iter().flat_map(|index| &index.binders);
    let assigned = binders.filter(|(_, binders)| !binders.iter().all(is_import));
    let mut names: Vec<Name> = assigned.map(|(name, _)| *name).collect();
    names.sort_by_key(|name| name.as_str());
    names
}

/// The line of the JSON on which each string of each cell's source is.
fn lines_of_sources(json: &[u8]) -> Vec<u32> {
    let Ok(text) = std::str::from_utf8(json) else { return Vec::new() };
    let index = LineIndex::new(text);
    let mut lines = Vec::new();
    // The latest key of each object that is open, and nothing for an array.
    let mut keys: Vec<&str> = Vec::new();
    for token in json::tokens(json) {
        match &text[token.clone()] {
            "{" | "[" => keys.push(""),
            "}" | "]" => drop(keys.pop()),
            word if text[token.end..].trim_start().starts_with(':') => {
                keys.pop();
                keys.push(word.trim_matches('"'));
            }
            word if word.starts_with('"') => {
                let in_sheet = keys.strip_prefix(&["worksheets", ""]).unwrap_or(&keys);
                if let ["cells", "", "source" | "input", ..] = in_sheet {
                    lines.push(index.line(token.start as u32));
                }
            }
            _ => {}
        }
    }
    lines
}

impl fmt::Display for NotebookError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file is not a Jupyter notebook: {}", self.0)
    }
}
