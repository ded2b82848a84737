//! Offsets to lines and columns, and back. CR, LF and CRLF all end a line, as in Python and in LSP.

use std::borrow::Cow;
use std::ops::Range;

use crate::{Db, File};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Character,
    Utf8,
    Utf16,
}

impl ColumnUnit {
    fn width(self, character: char) -> u32 {
        match self {
            ColumnUnit::Character => 1,
            ColumnUnit::Utf8 => character.len_utf8() as u32,
            ColumnUnit::Utf16 => character.len_utf16() as u32,
        }
    }
}

/// A line and a column, both from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    text: &'a str,
    starts: Cow<'a, [u32]>,
}

pub fn line_index(db: &dyn Db, file: File) -> LineIndex<'_> {
    LineIndex { text: file.text(db), starts: Cow::Borrowed(file_line_starts(db, file)) }
}

#[salsa::tracked(returns(deref))]
fn file_line_starts(db: &dyn Db, file: File) -> Vec<u32> {
    line_starts(file.text(db).as_bytes())
}

pub(crate) fn line_starts(bytes: &[u8]) -> Vec<u32> {
    let ends =
        memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
}

impl<'a> LineIndex<'a> {
    pub fn new(text: &'a str) -> LineIndex<'a> {
        LineIndex { text, starts: line_starts(text.as_bytes()).into() }
    }

    /// Text that ends in a line break has an empty last line.
    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The line's offsets, without its line break. Empty and at the end of the text if there is no
    /// such line.
    pub fn line_range(&self, line: u32) -> Range<u32> {
        let start = self.start(line as usize);
        start..start + self.line_text(line).len() as u32
    }

    /// The line without its line break.
    pub fn line_text(&self, line: u32) -> &'a str {
        let line = line as usize;
        self.text[self.start(line) as usize..self.start(line + 1) as usize]
            .trim_end_matches(['\r', '\n'])
    }

    fn start(&self, line: usize) -> u32 {
        self.starts.get(line).copied().unwrap_or(self.text.len() as u32)
    }

    /// The line that holds `offset`, or the last.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// An offset past the end, inside a character or inside CRLF moves back to the nearest
    /// position.
    pub fn position(&self, offset: u32, unit: ColumnUnit) -> Position {
        let line = self.line(offset);
        let text = self.line_text(line);
        let before =
            &text[..text.floor_char_boundary((offset - self.start(line as usize)) as usize)];
        Position { line, column: before.chars().map(|character| unit.width(character)).sum() }
    }

    /// A position past the end of its line or of the text, or inside a character, moves back to the
    /// nearest offset.
    pub fn offset(&self, position: Position, unit: ColumnUnit) -> u32 {
        let text = self.line_text(position.line);
        let mut column = 0;
        let found = text.char_indices().find(|&(_, character)| {
            column += unit.width(character);
            column > position.column
        });
        self.start(position.line as usize) + found.map_or(text.len(), |(at, _)| at) as u32
    }
}
