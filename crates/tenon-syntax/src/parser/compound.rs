//! Statements that have blocks, other than definitions.

use super::{Mark, Parsed, Parser};
use crate::SyntaxKind::{self, *};
use crate::layout::Indent;
use crate::limits;

impl Parser<'_> {
    /// Parses from the start of a line to the start of a later one.
    pub(super) fn statement(&mut self) {
        let (mark, indent) = (self.mark(), self.indent());
        if self.is(AsyncKw) && matches!(self.ahead(1), ForKw | WithKw) {
            self.bump();
        }
        match self.kind() {
            IfKw => self.if_statement(mark, indent),
            WhileKw => {
                self.condition_and_suite();
                self.plain_clause(indent, ElseKw, ElseClause);
                self.finish(mark, WhileStmt);
            }
            ForKw => self.for_statement(mark, indent),
            WithKw => self.with_statement(mark),
            TryKw => self.try_statement(mark, indent),
            At | DefKw | ClassKw | AsyncKw => self.definition(),
            ElifKw | ElseKw | ExceptKw | FinallyKw => {
                let message = format!(
                    "this `{}` lines up with no statement that can have one",
                    self.text_of(self.at)
                );
                self.fail_at(self.at, &message);
                self.broken_header(mark);
            }
            Name if self.at_match_statement() => {
                self.bump_as(MatchKw);
                self.recover(&[Colon], |p| p.tuple_of(Self::star_or_named));
                self.suite_of(Self::case_clause);
                self.finish(mark, MatchStmt);
            }
            _ if self.has_block_below() && self.at_unfinished_header() => {
                self.expected("a keyword such as `if`, `for` or `def` above an indented block");
                self.broken_header(mark);
            }
            _ => self.simple_statements(),
        }
    }

    /// Whether the line ends as a header does, or is one word that may become a keyword.
    fn at_unfinished_header(&self) -> bool {
        self.ends_with_colon(self.lines[self.line]) || self.is(Name) && self.ahead(1) == Newline
    }

    pub(super) fn at_match_statement(&self) -> bool {
        self.is_soft_keyword(self.at, MatchKw)
            && (self.ends_with_colon(self.lines[self.line])
                || self.has_block_below()
                    && self.is_soft_keyword(self.lines[self.line + 1].first, CaseKw))
    }

    /// Whether the line starts with `keyword` and lines up with a header.
    fn at_clause(&self, header: Indent, keyword: SyntaxKind) -> bool {
        self.is(keyword) && self.indent().columns == header.columns
    }

    fn plain_clause(&mut self, header: Indent, keyword: SyntaxKind, kind: SyntaxKind) {
        if self.at_clause(header, keyword) {
            let mark = self.mark();
            self.bump();
            self.suite();
            self.finish(mark, kind);
        }
    }

    fn condition_and_suite(&mut self) {
        self.bump();
        self.recover(&[Colon], Self::named);
        self.suite();
    }

    fn if_statement(&mut self, mark: Mark, indent: Indent) {
        let outer_elifs = self.elif_depth;
        self.condition_and_suite();
        while self.at_clause(indent, ElifKw) {
            let clause = self.mark();
            if self.elif_depth < limits::ELIF_CHAIN {
                self.elif_depth += 1;
                self.condition_and_suite();
                self.finish(clause, ElifClause);
            } else {
                self.fail_at(
                    self.at,
                    &format!(
                        "this chain has more than {} `elif`s; split it up",
                        limits::ELIF_CHAIN
                    ),
                );
                while self.at_clause(indent, ElifKw) || self.at_clause(indent, ElseKw) {
                    self.next_line();
                    self.skip_lines_under(indent);
                }
                self.finish(clause, BrokenStmt);
            }
        }
        self.plain_clause(indent, ElseKw, ElseClause);
        self.elif_depth = outer_elifs;
        self.finish(mark, IfStmt);
    }

    fn for_statement(&mut self, mark: Mark, indent: Indent) {
        self.bump();
        self.recover(&[InKw, Colon], Self::loop_target);
        if !self.eat(InKw) {
            self.expected_token(InKw);
        }
        self.recover(&[Colon], Self::expressions);
        self.suite();
        self.plain_clause(indent, ElseKw, ElseClause);
        self.finish(mark, ForStmt);
    }

    fn with_statement(&mut self, mark: Mark) {
        self.bump();
        // The parenthesis may enclose the items or start the first one.
        let enclosed = self.is(LParen)
            && self.ahead(1) != RParen
            && self.attempt(|p| {
                p.bump();
                p.list(RParen, Self::with_item)?;
                if p.is(Newline) || p.is(Colon) { Ok(()) } else { p.expect(Colon) }
            });
        if !enclosed {
            self.recover(&[Colon, Comma], Self::with_item);
            while self.eat(Comma) {
                self.recover(&[Colon, Comma], Self::with_item);
            }
        }
        self.suite();
        self.finish(mark, WithStmt);
    }

    fn with_item(&mut self) -> Parsed {
        let mark = self.mark();
        self.expression()?;
        if self.eat(AsKw) {
            self.star_or_operand()?;
            self.check_target()?;
        }
        self.close(mark, WithItem)
    }

    fn try_statement(&mut self, mark: Mark, indent: Indent) {
        self.bump();
        if !self.has_handler(indent) {
            self.fail_at(mark.token, "this `try` has no `except` or `finally`");
        }
        self.suite();
        while self.at_clause(indent, ExceptKw) {
            let clause = self.mark();
            self.bump();
            if self.eat(Star) || !matches!(self.kind(), Colon | Newline) {
                self.recover(&[Colon, AsKw], |p| p.tuple_of(Self::expression));
                if self.eat(AsKw) && !self.eat(Name) {
                    self.expected_token(Name);
                }
            }
            self.suite();
            self.finish(clause, ExceptClause);
        }
        self.plain_clause(indent, ElseKw, ElseClause);
        self.plain_clause(indent, FinallyKw, FinallyClause);
        self.finish(mark, TryStmt);
    }

    fn has_handler(&self, header: Indent) -> bool {
        let after =
            self.lines[self.line + 1..].iter().find(|line| line.indent.columns <= header.columns);
        after.is_some_and(|line| {
            line.indent.columns == header.columns
                && matches!(self.tokens[line.first].kind, ExceptKw | FinallyKw)
        })
    }

    fn case_clause(&mut self) {
        let mark = self.mark();
        if !self.is_soft_keyword(self.at, CaseKw) {
            self.expected_token(CaseKw);
            return self.broken_header(mark);
        }
        self.bump_as(CaseKw);
        self.recover(&[Colon, IfKw], Self::top_pattern);
        let guard = self.mark();
        if self.eat(IfKw) {
            self.recover(&[Colon], Self::named);
            self.finish(guard, Guard);
        }
        self.suite();
        self.finish(mark, CaseClause);
    }
}
