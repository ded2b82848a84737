//! Names, literals, strings and what stands in brackets.

use super::{Parsed, Parser};
use crate::SyntaxKind::{self, *};
use crate::precedence::Precedence;

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Parsed {
        let mark = self.mark();
        let kind = match self.kind() {
            Name => {
                self.bump();
                NameExpr
            }
            Int | Float | Imaginary | TrueKw | FalseKw | NoneKw | Ellipsis => {
                self.bump();
                LiteralExpr
            }
            Str | FStringStart => self.strings()?,
            LParen => self.parenthesized()?,
            LBracket => self.bracketed()?,
            LBrace => self.braced()?,
            _ => return Err(self.expected("an expression")),
        };
        self.close(mark, kind)
    }

    fn parenthesized(&mut self) -> Parsed<SyntaxKind> {
        self.bump();
        if self.eat(RParen) {
            return Ok(TupleExpr);
        }
        let is_starred = self.is(Star);
        if self.is(YieldKw) { self.yield_or_expressions() } else { self.star_or_named() }?;
        if !is_starred && self.eat(RParen) {
            return Ok(ParenExpr);
        }
        if self.is(RParen) {
            self.expect(Comma)?;
        }
        self.rest_of_display(RParen, Self::star_or_named, TupleExpr, GeneratorExpr)
    }

    fn bracketed(&mut self) -> Parsed<SyntaxKind> {
        self.bump();
        if !self.is(RBracket) {
            self.star_or_named()?;
        }
        self.rest_of_display(RBracket, Self::star_or_named, ListExpr, ListCompExpr)
    }

    fn braced(&mut self) -> Parsed<SyntaxKind> {
        self.bump();
        let mark = self.mark();
        if self.is(DoubleStar) {
            self.dict_item()?;
        } else if !self.is(RBrace) {
            self.star_or_named()?;
            if self.tokens[mark.token].kind == Star || !self.eat(Colon) {
                return self.rest_of_display(RBrace, Self::star_or_named, SetExpr, SetCompExpr);
            }
            self.expression()?;
            self.close(mark, DictItem)?;
        }
        self.rest_of_display(RBrace, Self::dict_item, DictExpr, DictCompExpr)
    }

    fn dict_item(&mut self) -> Parsed {
        if self.is(DoubleStar) {
            return self.prefixed(DoubleStarred, Self::operand);
        }
        let mark = self.mark();
        self.expression()?;
        self.expect(Colon)?;
        self.expression()?;
        self.close(mark, DictItem)
    }

    /// What follows the first item: more items, which make a `display`, or the clauses of a
    /// `comprehension`.
    fn rest_of_display(
        &mut self,
        closer: SyntaxKind,
        item: fn(&mut Self) -> Parsed,
        display: SyntaxKind,
        comprehension: SyntaxKind,
    ) -> Parsed<SyntaxKind> {
        if self.at_comprehension() {
            if matches!(self.last_kind(), Some(StarredExpr | DoubleStarred)) {
                return Err(self.fail_at(self.at, "a comprehension cannot unpack its element"));
            }
            self.comprehension_clauses()?;
            self.expect(closer)?;
            return Ok(comprehension);
        }
        if self.eat(Comma) { self.list(closer, item) } else { self.end_list(closer) }?;
        Ok(display)
    }

    pub(super) fn at_comprehension(&self) -> bool {
        self.is(ForKw) || self.is(AsyncKw) && self.ahead(1) == ForKw
    }

    pub(super) fn comprehension_clauses(&mut self) -> Parsed {
        while self.at_comprehension() {
            let mark = self.mark();
            self.eat(AsyncKw);
            self.bump();
            self.loop_target()?;
            self.expect(InKw)?;
            self.binary(Precedence::Or)?;
            self.close(mark, ForClause)?;
            while self.is(IfKw) {
                self.prefixed(IfClause, |p| p.binary(Precedence::Or))?;
            }
        }
        Ok(())
    }

    fn strings(&mut self) -> Parsed<SyntaxKind> {
        let first = self.at;
        while matches!(self.kind(), Str | FStringStart) {
            if self.at != first && self.string_family(self.at) != self.string_family(first) {
                return Err(self.fail_at(
                    self.at,
                    "bytes, t-strings and other strings cannot be joined to each other",
                ));
            }
            if !self.eat(Str) {
                self.prefixed(FString, |p| {
                    p.text_and_fields()?;
                    p.expect(FStringEnd)
                })?;
            }
        }
        Ok(StringExpr)
    }

    /// The `b` or `t` in a string's prefix.
    fn string_family(&self, position: usize) -> Option<u8> {
        let prefix = self.text_of(position).bytes().take_while(u8::is_ascii_alphabetic);
        prefix
            .map(|letter| letter.to_ascii_lowercase())
            .find(|letter| matches!(letter, b'b' | b't'))
    }

    fn text_and_fields(&mut self) -> Parsed {
        loop {
            if self.is(LBrace) {
                self.prefixed(FStringField, Self::field)?;
            } else if !self.eat(FStringText) {
                return Ok(());
            }
        }
    }

    fn field(&mut self) -> Parsed {
        self.yield_or_expressions()?;
        self.eat(Eq);
        if self.eat(Bang) {
            if !matches!(self.text_of(self.at), "r" | "s" | "a") {
                return Err(self.expected("`r`, `s` or `a`"));
            }
            self.bump();
        }
        if self.is(Colon) {
            self.prefixed(FormatSpec, |p| p.nested(Self::text_and_fields))?;
        }
        self.expect(RBrace)
    }
}
