//! The patterns of `case` clauses.

use super::{Parsed, Parser};
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// A pattern, where a sequence needs no brackets.
    pub(super) fn top_pattern(&mut self) -> Parsed {
        let mark = self.mark();
        self.star_or_pattern()?;
        if !self.is(Comma) && self.last_kind() != Some(StarPattern) {
            return Ok(());
        }
        while self.eat(Comma) && !matches!(self.kind(), Colon | IfKw | Newline) {
            self.star_or_pattern()?;
        }
        self.close(mark, SequencePattern)
    }

    fn star_or_pattern(&mut self) -> Parsed {
        if self.is(Star) { self.prefixed(StarPattern, |p| p.expect(Name)) } else { self.pattern() }
    }

    fn pattern(&mut self) -> Parsed {
        let mark = self.mark();
        self.nested(Self::closed_pattern)?;
        if self.is(Pipe) {
            while self.eat(Pipe) {
                self.nested(Self::closed_pattern)?;
            }
            self.close(mark, OrPattern)?;
        }
        if self.eat(AsKw) {
            self.expect(Name)?;
            self.close(mark, AsPattern)?;
        }
        Ok(())
    }

    fn closed_pattern(&mut self) -> Parsed {
        let mark = self.mark();
        let kind = match self.kind() {
            Name if !matches!(self.ahead(1), Dot | LParen) => {
                self.bump();
                CapturePattern
            }
            LParen => self.parenthesized_pattern()?,
            LBracket => {
                self.bump();
                self.list(RBracket, Self::star_or_pattern)?;
                SequencePattern
            }
            LBrace => {
                self.bump();
                self.list(RBrace, Self::mapping_item)?;
                MappingPattern
            }
            first => {
                self.pattern_value()?;
                if first == Name && self.eat(LParen) {
                    self.list(RParen, Self::class_pattern_argument)?;
                    ClassPattern
                } else {
                    ValuePattern
                }
            }
        };
        self.close(mark, kind)
    }

    fn parenthesized_pattern(&mut self) -> Parsed<SyntaxKind> {
        self.bump();
        if !self.is(RParen) {
            self.star_or_pattern()?;
            if self.last_kind() != Some(StarPattern) && self.eat(RParen) {
                return Ok(ParenPattern);
            }
            self.expect(Comma)?;
        }
        self.list(RParen, Self::star_or_pattern)?;
        Ok(SequencePattern)
    }

    fn mapping_item(&mut self) -> Parsed {
        if self.eat(DoubleStar) {
            return self.expect(Name);
        }
        self.pattern_value()?;
        self.expect(Colon)?;
        self.pattern()
    }

    fn class_pattern_argument(&mut self) -> Parsed {
        if !(self.is(Name) && self.ahead(1) == Eq) {
            return self.pattern();
        }
        self.prefixed(KeywordPattern, |p| {
            p.bump();
            p.pattern()
        })
    }

    /// A literal or a dotted name, as an expression.
    fn pattern_value(&mut self) -> Parsed {
        let mark = self.mark();
        match self.kind() {
            Name => {
                self.atom()?;
                while self.eat(Dot) {
                    self.expect(Name)?;
                    self.close(mark, AttributeExpr)?;
                }
                return Ok(());
            }
            Str | FStringStart | TrueKw | FalseKw | NoneKw => return self.atom(),
            Minus => self.prefixed(UnaryExpr, Self::number)?,
            Int | Float | Imaginary => self.atom()?,
            _ => return Err(self.expected("a pattern")),
        }
        if self.eat(Plus) || self.eat(Minus) {
            self.number()?;
            self.close(mark, BinaryExpr)?;
        }
        Ok(())
    }

    fn number(&mut self) -> Parsed {
        if matches!(self.kind(), Int | Float | Imaginary) {
            self.atom()
        } else {
            Err(self.expected("a number"))
        }
    }
}
