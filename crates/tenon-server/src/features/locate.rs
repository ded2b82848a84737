//! Between offsets in a file's text and positions in the editor's buffers. A notebook's text is its
//! cells, line for line.

use tenon_db::{File, LineIndex, Notebook, line_index};
use tenon_ide::{Place, TextRange, TextSize};
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use super::View;
use crate::documents::Buffer;
use crate::positions::Positions;

/// A range in the buffer with this number.
#[derive(Clone, Copy, Default)]
pub(super) struct InBuffer {
    pub buffer: usize,
    pub range: Range,
}

impl View {
    /// Empty if the file is not open.
    pub(super) fn buffers(&self, file: File) -> &[Buffer] {
        self.open.iter().find(|(open, _)| *open == file).map_or(&[], |(_, buffers)| buffers)
    }

    /// The number of the buffer that was asked about.
    pub(super) fn asked(&self) -> usize {
        self.buffers(self.file).iter().position(|buffer| buffer.uri == self.uri).unwrap_or(0)
    }

    fn positions(&self, file: File) -> Positions<'_> {
        Positions { lines: line_index(&self.db, file), unit: self.can.unit }
    }

    /// For a position in the buffer that was asked about. One past the end of a cell stays in it.
    pub(super) fn offset(&self, position: Position) -> TextSize {
        let (positions, cell) = (self.positions(self.file), self.asked());
        let lines = self.file.notebook(&self.db).and_then(|it| it.lines_of(cell as u32));
        let Some(lines) = lines else { return positions.offset(position).into() };
        let margin = self.margin(self.file, cell, position.line);
        let in_text = match lines.start.saturating_add(position.line) {
            line if line < lines.end => {
                Position::new(line, position.character.saturating_sub(margin))
            }
            _ => Position::new(lines.end - 1, u32::MAX),
        };
        positions.offset(in_text).into()
    }

    pub(super) fn offsets(&self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    /// Whether the buffer that was asked about is part of the file's text.
    pub(super) fn asks_of_python(&self) -> bool {
        self.file.notebook(&self.db).is_none_or(|it| it.lines_of(self.asked() as u32).is_some())
    }

    /// A range that runs over the end of a cell is cut there.
    pub(super) fn in_buffer(&self, file: File, range: TextRange) -> InBuffer {
        let whole = self.positions(file).range(range.start().into()..range.end().into());
        let Some(notebook) = file.notebook(&self.db) else {
            return InBuffer { buffer: 0, range: whole };
        };
        let cell = notebook.locate(whole.start.line).cell;
        let Some(lines) = notebook.lines_of(cell) else { return InBuffer::default() };
        let positions = self.positions(file);
        let in_cell = |position: Position| {
            let end = positions.position(positions.lines.line_range(lines.end - 1).end);
            let Position { line, character } = position.min(end);
            let line = line - lines.start;
            Position::new(line, character + self.margin(file, cell as usize, line))
        };
        InBuffer {
            buffer: cell as usize,
            range: Range::new(in_cell(whole.start), in_cell(whole.end)),
        }
    }

    /// A line as the cell has it, and as the file's text has it.
    pub(super) fn cell_line(&self, file: File, cell: usize, line: u32) -> Option<(&str, &str)> {
        let first = file.notebook(&self.db)?.lines_of(cell as u32)?.start;
        let written = LineIndex::new(&self.buffers(file).get(cell)?.text).line_text(line);
        Some((written, line_index(&self.db, file).line_text(first.checked_add(line)?)))
    }

    /// IPython removes prompts, and the first line's indentation from the whole cell.
    fn margin(&self, file: File, cell: usize, line: u32) -> u32 {
        let margin = |notebook: &Notebook| {
            Some(notebook.locate(notebook.lines_of(cell as u32)?.nth(line as usize)?).margin)
        };
        file.notebook(&self.db).and_then(margin).unwrap_or(0)
    }

    /// `None` in a notebook that is not open, whose cells have no address.
    pub(super) fn location(&self, Place { file, range }: Place) -> Option<Location> {
        let InBuffer { buffer, range } = self.in_buffer(file, range);
        let uri = match self.buffers(file).get(buffer) {
            Some(buffer) => buffer.uri.clone(),
            None if file.notebook(&self.db).is_some() => return None,
            None => Url::from_file_path(file.path(&self.db)).ok()?,
        };
        Some(Location::new(uri, range))
    }
}
