//! Between the protocol's positions and byte offsets.

use std::ops::Range;

use tenon_db::{ColumnUnit, LineIndex};
use tower_lsp::lsp_types as lsp;

pub(crate) struct Positions<'a> {
    pub lines: LineIndex<'a>,
    pub unit: ColumnUnit,
}

impl Positions<'_> {
    /// A position that is not in the text moves back to the nearest one that is.
    pub(crate) fn offset(&self, position: lsp::Position) -> u32 {
        self.lines.offset(
            tenon_db::Position { line: position.line, column: position.character },
            self.unit,
        )
    }

    pub(crate) fn offsets(&self, range: lsp::Range) -> Range<u32> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub(crate) fn position(&self, offset: u32) -> lsp::Position {
        let position = self.lines.position(offset, self.unit);
        lsp::Position::new(position.line, position.column)
    }

    pub(crate) fn range(&self, offsets: Range<u32>) -> lsp::Range {
        lsp::Range::new(self.position(offsets.start), self.position(offsets.end))
    }
}
