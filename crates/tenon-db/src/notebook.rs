//! Jupyter notebooks as one Python text: the code cells in order, line for line, without IPython's
//! own syntax.

use std::fmt;
use std::ops::Range;

use serde::Deserialize;

use crate::encoding::{BOM, wide_encoding};
use crate::lines::LineIndex;

/// Where each line of a notebook's text comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notebook {
    /// Each code cell's first line in the text, with its number.
    cells: Vec<(u32, u32)>,
    line_count: u32,
}

/// A cell, counting those of every kind, and a line in it. Both are from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellLine {
    pub cell: u32,
    pub line: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotebookError(String);

#[derive(Deserialize)]
#[serde(expecting = "a notebook")]
struct Document {
    cells: Vec<Cell>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a cell")]
struct Cell {
    cell_type: String,
    source: Option<CellSource>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a cell's source is neither a string nor a list of strings")]
enum CellSource {
    Whole(String),
    Lines(Vec<String>),
}

impl Notebook {
    pub(crate) fn from_json(json: &[u8]) -> Result<(String, Notebook), NotebookError> {
        if let Some(name) = wide_encoding(json) {
            return Err(NotebookError(format!("it is in {name}; save it as UTF-8")));
        }
        let document: Document = serde_json::from_slice(json.strip_prefix(BOM).unwrap_or(json))
            .map_err(|error| match std::str::from_utf8(json) {
                Ok(_) => NotebookError(error.to_string()),
                Err(_) => NotebookError(format!(
                    "line {} is in another encoding; save it as UTF-8",
                    error.line()
                )),
            })?;
        let metadata = &document.metadata;
        let language = metadata["language_info"]["name"]
            .as_str()
            .or(metadata["kernelspec"]["language"].as_str());
        let (mut text, mut notebook) = (String::new(), Notebook::default());
        if language.is_some_and(|language| !language.to_ascii_lowercase().contains("python")) {
            return Ok((text, notebook));
        }
        let mut first_line = 0;
        for (number, cell) in (0..).zip(document.cells) {
            let source = match (cell.cell_type.as_str(), cell.source) {
                ("code", Some(CellSource::Whole(source))) => source,
                ("code", Some(CellSource::Lines(lines))) => lines.concat(),
                _ => continue,
            };
            notebook.cells.push((first_line, number));
            for line in python_lines(&source) {
                text.push_str(&line);
                text.push('\n');
                first_line += 1;
            }
        }
        notebook.line_count = first_line;
        Ok((text, notebook))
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
        self.cells.iter().map(|&(first, _)| first)
    }

    /// The lines of the text that come from a cell. `None` if it holds no code.
    pub fn lines_of(&self, cell: u32) -> Option<Range<u32>> {
        let at = self.cells.binary_search_by_key(&cell, |&(_, number)| number).ok()?;
        let end = self.cells.get(at + 1).map_or(self.line_count, |&(first, _)| first);
        Some(self.cells[at].0..end)
    }

    /// The place of a line of the text, from 0.
    pub fn locate(&self, line: u32) -> CellLine {
        let earlier = &self.cells[..self.cells.partition_point(|&(first, _)| first <= line)];
        let (first, cell) = earlier.last().copied().unwrap_or_default();
        CellLine { cell, line: line - first }
    }
}

/// Cell magics that run their body as Python, in the notebook's own scope.
const PYTHON_CELL_MAGICS: &[&str] = &["time", "capture", "prun", "debug"];
/// Commands that IPython commonly runs without their `%`.
const AUTOMAGICS: &[&str] =
    &["pip", "conda", "cd", "ls", "cat", "mkdir", "rm", "cp", "mv", "run", "load_ext", "env"];

/// One line of Python for each line of a cell.
pub(crate) fn python_lines(source: &str) -> Vec<String> {
    let index = LineIndex::new(source);
    let lines: Vec<&str> = (0..index.line_count()).map(|line| index.line_text(line)).collect();
    let first = lines.iter().copied().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let cell_magic =
        first.trim_start().strip_prefix("%%").and_then(|rest| rest.split_whitespace().next());
    if cell_magic.is_some_and(|name| !PYTHON_CELL_MAGICS.contains(&name)) {
        return vec![String::new(); lines.len()];
    }
    // IPython removes the first line's indentation from the whole cell.
    let margin = split_indent(first).0;
    let mut scanner = Scanner::default();
    let mut in_command = false;
    let convert = |line: &str| {
        let line = line.strip_prefix(margin).unwrap_or(line);
        if in_command {
            in_command = line.ends_with('\\');
            return String::new();
        }
        let replaced = if scanner.at_statement() { replace_command(line) } else { None };
        let python = replaced.clone().unwrap_or_else(|| line.to_owned());
        in_command = replaced.is_some() && line.ends_with('\\') && !python.ends_with('\\');
        scanner.read(&python);
        python
    };
    lines.into_iter().map(convert).collect()
}

fn split_indent(line: &str) -> (&str, &str) {
    line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len())
}

/// Python to stand for a magic, a shell command or a request for help, if the line is one.
fn replace_command(line: &str) -> Option<String> {
    let (indent, code) = split_indent(line);
    let is_name = |character: char| character.is_alphanumeric() || character == '_';
    // A timed statement still binds names. The replacement is as long as the magic, so columns stay
    // right.
    if let Some(statement) = code.strip_prefix("%time ") {
        let word = statement
            .trim_start()
            .split(|character| !is_name(character))
            .next()
            .unwrap_or_default();
        if !["", "for", "while", "if", "with", "async"].contains(&word) {
            return Some(format!("{indent}pass; {statement}"));
        }
    }
    let asks_for_help = code.trim_end().ends_with('?') && !code.contains(['#', '"', '\'']);
    let is_automagic = code.split_once(' ').is_some_and(|(command, argument)| {
        let is_python = argument
            .starts_with(['=', '(', '[', ',', ':', '#', ' ', '+', '*', '@', '|'])
            || argument.starts_with("-=")
            || argument.starts_with("/=");
        indent.is_empty() && AUTOMAGICS.contains(&command) && !is_python
    });
    if code.starts_with(['%', '!', '?']) || asks_for_help || is_automagic {
        return Some(format!("{indent}pass"));
    }
    let (targets, value) = code.split_once('=')?;
    let captures = value.trim_start().starts_with(['%', '!'])
        && targets.chars().all(|character| is_name(character) || ", .()[]".contains(character));
    captures.then(|| format!("{indent}{targets}= get_ipython()"))
}

/// Follows brackets, strings and backslashes, to tell a magic from the `%` or `!=` that starts a
/// continued line.
#[derive(Default)]
struct Scanner {
    depth: usize,
    quote: Option<&'static [u8]>,
    continued: bool,
}

impl Scanner {
    fn at_statement(&self) -> bool {
        self.depth == 0 && self.quote.is_none() && !self.continued
    }

    fn read(&mut self, line: &str) {
        const QUOTES: [&[u8]; 4] = [b"\"\"\"", b"'''", b"\"", b"'"];
        self.continued = false;
        let mut rest = line.as_bytes();
        while let Some(&byte) = rest.first() {
            let mut length = 1;
            match (self.quote, byte) {
                (_, b'\\') => (self.continued, length) = (rest.len() == 1, rest.len().min(2)),
                (Some(quote), _) if rest.starts_with(quote) => {
                    (self.quote, length) = (None, quote.len())
                }
                (Some(_), _) => {}
                (None, b'#') => break,
                (None, b'(' | b'[' | b'{') => self.depth += 1,
                (None, b')' | b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (None, _) => {
                    self.quote = QUOTES.into_iter().find(|quote| rest.starts_with(quote));
                    length = self.quote.map_or(1, <[u8]>::len);
                }
            }
            rest = &rest[length..];
        }
        self.quote = self.quote.filter(|quote| quote.len() == 3 || self.continued);
    }
}

impl fmt::Display for NotebookError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file is not a Jupyter notebook of format 4: {}", self.0)
    }
}
