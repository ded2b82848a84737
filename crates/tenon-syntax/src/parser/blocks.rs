//! Indentation: which lines make a block.

use super::{Mark, Parser};
use crate::SyntaxKind::*;
use crate::layout::{Indent, Line};
use crate::limits;

impl Parser<'_> {
    pub(super) fn module(&mut self) {
        self.lines_of_block(None, Indent::default(), Self::statement);
    }

    pub(super) fn indent(&self) -> Indent {
        self.lines[self.line].indent
    }

    pub(super) fn has_block_below(&self) -> bool {
        self.lines
            .get(self.line + 1)
            .is_some_and(|next| next.indent.columns > self.indent().columns)
    }

    pub(super) fn ends_with_colon(&self, line: Line) -> bool {
        self.tokens[line.newline - 1].kind == Colon
    }

    /// The colon that ends a header, and the statements under it.
    pub(super) fn suite(&mut self) {
        self.suite_of(Self::statement);
    }

    pub(super) fn suite_of(&mut self, item: fn(&mut Self)) {
        if !self.is(Colon) {
            self.expected_token(Colon);
            if !self.is(Newline) {
                self.give_up(self.mark(), &[Colon], ErrorExpr);
            }
        }
        self.eat(Colon);
        if !self.is(Newline) {
            let mark = self.mark();
            self.simple_statements();
            self.finish(mark, Block);
        } else if self.has_block_below() {
            self.block_below(item);
        } else {
            self.fail_at(self.at - 1, "expected an indented block after this line");
            self.next_line();
        }
    }

    /// Leaves the current line, and parses the deeper lines after it.
    fn block_below(&mut self, item: fn(&mut Self)) {
        let header = self.indent();
        self.next_line();
        let mark = self.mark();
        if self.indent().characters <= header.characters {
            self.fail_at(
                self.at,
                "this line mixes tabs and spaces differently from the line above",
            );
        }
        if self.block_depth < limits::BLOCK_NESTING {
            self.block_depth += 1;
            self.lines_of_block(Some(header), self.indent(), item);
            self.block_depth -= 1;
        } else {
            self.fail_at(
                self.at,
                &format!("this block is nested more than {} levels deep", limits::BLOCK_NESTING),
            );
            self.skip_lines_under(header);
            self.finish(mark, BrokenStmt);
        }
        self.finish(mark, Block);
    }

    pub(super) fn skip_lines_under(&mut self, header: Indent) {
        while self.lines.get(self.line).is_some_and(|line| line.indent.columns > header.columns) {
            self.next_line();
        }
    }

    /// A line that is deeper than the header belongs to the block even if it does not line up with
    /// the others.
    fn lines_of_block(&mut self, header: Option<Indent>, indent: Indent, item: fn(&mut Self)) {
        let mut previous = indent;
        while let Some(&line) = self.lines.get(self.line) {
            if header.is_some_and(|header| line.indent.columns <= header.columns)
                && !self.is_stray(line, indent)
            {
                return;
            }
            if line.indent != indent && line.indent != previous {
                let message = match line.indent.columns.cmp(&indent.columns) {
                    std::cmp::Ordering::Greater => {
                        "this line is indented more than the rest of its block"
                    }
                    std::cmp::Ordering::Less => {
                        "this line is indented less than the rest of its block"
                    }
                    std::cmp::Ordering::Equal => {
                        "this line mixes tabs and spaces differently from the rest of its block"
                    }
                };
                self.fail_at(self.at, message);
            }
            previous = line.indent;
            item(self);
        }
    }

    /// Whether a line that is no header, nor the start of one, was typed at the margin, in the
    /// middle of a block.
    fn is_stray(&self, line: Line, block: Indent) -> bool {
        let starts_definition =
            || ["def", "class"].iter().any(|keyword| keyword.starts_with(self.text_of(self.at)));
        let is_header = || {
            self.ends_with_colon(line)
                || self.kind().starts_header()
                || self.at_match_statement()
                || self.ahead(1) == Newline && starts_definition()
        };
        line.indent.columns == 0
            && self.lines.get(self.line + 1).is_some_and(|it| it.indent == block)
            && !is_header()
    }

    /// Makes a `BrokenStmt` of the rest of the line and the block under it.
    pub(super) fn broken_header(&mut self, mark: Mark) {
        self.spans.truncate(mark.spans);
        if self.has_block_below() {
            self.block_below(Self::statement);
        } else {
            self.next_line();
        }
        self.finish(mark, BrokenStmt);
    }
}
