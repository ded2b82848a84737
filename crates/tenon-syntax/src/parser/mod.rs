//! Recursive descent over logical lines, giving a flat list of nodes.
//!
//! A rule stops at its first error. The statement around it then keeps the failed part as a flat
//! run of tokens, so a node either has all that its grammar requires or is an `ErrorExpr` or a
//! `BrokenStmt`. A line reports one error.

mod atoms;
mod blocks;
mod compound;
mod definitions;
mod expressions;
mod patterns;
mod simple;

use rowan::TextRange;

use crate::SyntaxKind::{self, *};
use crate::layout::{Layout, Line, Significant};
use crate::lexer::Token;
use crate::{SyntaxError, limits};

/// A node, as positions among all tokens.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub kind: SyntaxKind,
    pub start: u32,
    pub end: u32,
    height: u16,
    /// The position of the first descendant in the list of nodes.
    descendants: u32,
}

/// Gives the nodes, children before parents, and marks the soft keywords in `all`.
pub(crate) fn parse(
    text: &str,
    all: &mut [Token],
    layout: &Layout,
) -> (Vec<Span>, Vec<SyntaxError>) {
    let mut parser = Parser {
        text,
        all,
        tokens: &layout.tokens,
        lines: &layout.lines,
        at: 0,
        line: 0,
        spans: Vec::with_capacity(layout.tokens.len()),
        errors: Vec::new(),
        reported_line: None,
        expression_depth: 0,
        block_depth: 0,
        elif_depth: 0,
    };
    parser.module();
    (parser.spans, parser.errors)
}

/// A rule gave up, and has reported why.
struct Failed;

type Parsed<T = ()> = Result<T, Failed>;

/// Where a node starts. One mark serves for any number of nested nodes.
#[derive(Clone, Copy)]
struct Mark {
    token: usize,
    spans: usize,
}

struct Parser<'a> {
    text: &'a str,
    all: &'a mut [Token],
    tokens: &'a [Significant],
    lines: &'a [Line],
    at: usize,
    line: usize,
    spans: Vec<Span>,
    errors: Vec<SyntaxError>,
    reported_line: Option<usize>,
    expression_depth: usize,
    block_depth: usize,
    elif_depth: usize,
}

impl Parser<'_> {
    fn kind(&self) -> SyntaxKind {
        self.tokens[self.at].kind
    }

    fn ahead(&self, distance: usize) -> SyntaxKind {
        self.tokens.get(self.at + distance).map_or(Eof, |token| token.kind)
    }

    fn is(&self, kind: SyntaxKind) -> bool {
        self.kind() == kind
    }

    fn token(&self, position: usize) -> Token {
        self.all[self.tokens[position].index as usize]
    }

    fn text_of(&self, position: usize) -> &str {
        &self.text[self.token(position).span()]
    }

    fn is_soft_keyword(&self, position: usize, keyword: SyntaxKind) -> bool {
        self.tokens[position].kind == Name && Some(self.text_of(position)) == keyword.text()
    }

    /// Moves past a token within a line.
    fn bump(&mut self) {
        debug_assert!(!matches!(self.kind(), Newline | Eof));
        self.at += 1;
    }

    fn bump_as(&mut self, keyword: SyntaxKind) {
        self.all[self.tokens[self.at].index as usize].kind = keyword;
        self.bump();
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        // Optimised builds of Rust 1.95 lose the step if it is written as `self.at +=
        // usize::from(found)`.
        if !self.is(kind) {
            return false;
        }
        self.at += 1;
        true
    }

    fn expect(&mut self, kind: SyntaxKind) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected_token(kind)) }
    }

    /// Moves past what is left of the line.
    fn next_line(&mut self) {
        self.at = self.lines[self.line].newline + 1;
        self.line += 1;
    }

    fn mark(&self) -> Mark {
        Mark { token: self.at, spans: self.spans.len() }
    }

    /// Makes a node of everything since `mark`, short of a final line break, and gives its height.
    fn finish(&mut self, mark: Mark, kind: SyntaxKind) -> usize {
        let last = self.tokens[self.at - 1];
        let last = if last.kind == Newline { self.tokens[self.at - 2] } else { last };
        let end = last.index + 1;
        let start = self.tokens[mark.token].index.min(end);
        let height = 1 + self
            .roots(mark.spans, self.spans.len())
            .map(|root| self.spans[root].height)
            .max()
            .unwrap_or(0);
        self.spans.push(Span { kind, start, end, height, descendants: mark.spans as u32 });
        height.into()
    }

    /// [`Self::finish`] for a part of an expression or pattern.
    fn close(&mut self, mark: Mark, kind: SyntaxKind) -> Parsed {
        if self.finish(mark, kind) <= limits::EXPRESSION_HEIGHT {
            return Ok(());
        }
        let limit = limits::EXPRESSION_HEIGHT;
        Err(self.fail_at(
            self.at - 1,
            &format!("this expression is more than {limit} operations deep; split it up"),
        ))
    }

    /// The nodes in a stretch of the list that have no parent in it, last first.
    fn roots(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        let before = move |end: usize| (end > start).then(|| end - 1);
        std::iter::successors(before(end), move |&root| {
            before(self.spans[root].descendants as usize)
        })
    }

    fn last_kind(&self) -> Option<SyntaxKind> {
        self.spans.last().map(|span| span.kind)
    }

    /// Runs a rule that may come back to itself.
    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.expression_depth >= limits::EXPRESSION_NESTING {
            return Err(self.too_nested());
        }
        self.expression_depth += 1;
        let result = rule(self);
        self.expression_depth -= 1;
        result
    }

    /// Items between commas, with a trailing comma allowed, and then the `closer`.
    fn list(&mut self, closer: SyntaxKind, mut item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        while !self.eat(closer) {
            item(self)?;
            if !self.eat(Comma) {
                return self.end_list(closer);
            }
        }
        Ok(())
    }

    fn end_list(&mut self, closer: SyntaxKind) -> Parsed {
        if self.eat(closer) {
            return Ok(());
        }
        Err(self.expected(&format!("`,` or `{}`", closer.text().unwrap_or_default())))
    }

    /// Runs a rule that must be followed by one of `stops` or the end of the line. If it fails, the
    /// tokens up to there become an `ErrorExpr`.
    fn recover(&mut self, stops: &[SyntaxKind], rule: impl FnOnce(&mut Self) -> Parsed) {
        let mark = self.mark();
        if rule(self).is_ok() {
            if self.is(Newline) || stops.contains(&self.kind()) {
                return;
            }
            self.expected_token(stops[0]);
        }
        self.give_up(mark, stops, ErrorExpr);
    }

    /// Replaces what was parsed since `mark`, and what follows up to one of `stops`, with one flat
    /// node.
    fn give_up(&mut self, mark: Mark, stops: &[SyntaxKind], kind: SyntaxKind) {
        let reached = std::mem::replace(&mut self.at, mark.token);
        self.spans.truncate(mark.spans);
        let mut depth = 0_usize;
        while !self.is(Newline) {
            let token = self.tokens[self.at];
            let is_inner_colon =
                token.kind == Colon && self.ahead(1) != Newline && self.has_block_below();
            if depth == 0 && self.at >= reached && stops.contains(&token.kind) && !is_inner_colon {
                break;
            }
            if token.is_paired {
                depth = if token.kind.is_opening_bracket() {
                    depth + 1
                } else {
                    depth.saturating_sub(1)
                };
            }
            self.bump();
        }
        self.finish(mark, kind);
    }

    /// Runs a rule, and leaves no trace of it if it fails.
    fn attempt(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> bool {
        let (mark, error_count, reported_line) =
            (self.mark(), self.errors.len(), self.reported_line);
        let failed = rule(self).is_err();
        if failed {
            self.at = mark.token;
            self.spans.truncate(mark.spans);
            self.errors.truncate(error_count);
            self.reported_line = reported_line;
        }
        !failed
    }

    #[cold]
    fn report(&mut self, start: u32, end: u32, message: &str) -> Failed {
        if self.reported_line.replace(self.line) != Some(self.line) {
            self.errors.push(SyntaxError {
                range: TextRange::new(start.into(), end.into()),
                message: message.into(),
            });
        }
        Failed
    }

    /// Reports an error at a token. At the end of a line, that is the place just after its last
    /// token.
    #[cold]
    fn fail_at(&mut self, position: usize, message: &str) -> Failed {
        let token = self.token(position);
        if token.kind == Newline {
            let end = self.token(position - 1).end;
            return self.report(end, end, message);
        }
        self.report(token.start, token.end, message)
    }

    #[cold]
    fn too_nested(&mut self) -> Failed {
        let limit = limits::EXPRESSION_NESTING;
        self.fail_at(
            self.at,
            &format!("this expression is nested more than {limit} levels deep; split it up"),
        )
    }

    #[cold]
    fn expected_token(&mut self, kind: SyntaxKind) -> Failed {
        match kind {
            Name => self.expected("a name"),
            Semicolon | Newline => self.expected("the end of the statement"),
            _ => self.expected(&format!("`{}`", kind.text().unwrap_or_default())),
        }
    }

    /// Reports that the current token is not `what` the grammar needs, or a likelier cause.
    #[cold]
    fn expected(&mut self, what: &str) -> Failed {
        let token = self.tokens[self.at];
        let text = self.text_of(self.at);
        let message = match (token.kind, self.lines[self.line].unclosed) {
            (UnclosedStr, _) => "this string is never closed".to_owned(),
            (MalformedFString, _) => {
                "the braces in this string do not pair up; a literal brace is written twice".into()
            }
            (MalformedInt, _) => {
                "an integer cannot start with `0`; an octal one starts with `0o`".into()
            }
            (Unknown, _) => {
                let code = text.chars().next().map_or(0, u32::from);
                let shown =
                    if text == "\\" { text.to_owned() } else { text.escape_debug().to_string() };
                format!("unexpected character `{shown}` (U+{code:04X})")
            }
            (_, Some(opener)) if opener < self.at => {
                return self
                    .fail_at(opener, &format!("this `{}` is never closed", self.text_of(opener)));
            }
            (kind, _) if kind.is_closing_bracket() && !token.is_paired => {
                format!("this `{text}` closes no bracket")
            }
            (Newline, _) => format!("expected {what}"),
            (Str | FStringStart | FStringText | FStringEnd, _) => {
                format!("expected {what}, found a string")
            }
            _ => format!("expected {what}, found `{}`", &text[..text.floor_char_boundary(40)]),
        };
        self.fail_at(self.at, &message)
    }
}
