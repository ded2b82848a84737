//! Operators, calls and subscripts.

use super::{Mark, Parsed, Parser};
use crate::SyntaxKind::{self, *};
use crate::precedence::Precedence;

impl Parser<'_> {
    fn at_expression(&self) -> bool {
        let kind = self.kind();
        matches!(
            kind,
            Name | Int
                | Float
                | Imaginary
                | Str
                | FStringStart
                | TrueKw
                | FalseKw
                | NoneKw
                | Ellipsis
        ) || matches!(
            kind,
            LParen | LBracket | LBrace | Plus | Minus | Tilde | Star | NotKw | LambdaKw | AwaitKw
        )
    }

    /// One item, or several that make a tuple with no parentheses.
    pub(super) fn tuple_of(&mut self, item: fn(&mut Self) -> Parsed) -> Parsed {
        let mark = self.mark();
        item(self)?;
        if !self.is(Comma) {
            return Ok(());
        }
        while self.eat(Comma) && self.at_expression() {
            item(self)?;
        }
        self.close(mark, TupleExpr)
    }

    pub(super) fn expressions(&mut self) -> Parsed {
        self.tuple_of(Self::star_or_expression)
    }

    pub(super) fn yield_or_expressions(&mut self) -> Parsed {
        let mark = self.mark();
        if !self.eat(YieldKw) {
            return self.expressions();
        }
        if self.eat(FromKw) {
            self.expression()?;
        } else if self.at_expression() {
            self.expressions()?;
        }
        self.close(mark, YieldExpr)
    }

    pub(super) fn loop_target(&mut self) -> Parsed {
        self.tuple_of(Self::star_or_operand)?;
        self.check_target()
    }

    /// The current token, then `operand`, as one node.
    pub(super) fn prefixed(
        &mut self,
        kind: SyntaxKind,
        operand: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let mark = self.mark();
        self.bump();
        operand(self)?;
        self.close(mark, kind)
    }

    /// An expression that stops before any comparison, and so before the `in` of a loop.
    pub(super) fn operand(&mut self) -> Parsed {
        self.binary(Precedence::BitOr)
    }

    pub(super) fn star_or_operand(&mut self) -> Parsed {
        if self.is(Star) { self.prefixed(StarredExpr, Self::operand) } else { self.operand() }
    }

    pub(super) fn star_or_expression(&mut self) -> Parsed {
        if self.is(Star) { self.star_or_operand() } else { self.expression() }
    }

    pub(super) fn star_or_named(&mut self) -> Parsed {
        if self.is(Star) { self.star_or_operand() } else { self.named() }
    }

    /// An expression, where `name := value` needs no parentheses.
    pub(super) fn named(&mut self) -> Parsed {
        if !(self.is(Name) && self.ahead(1) == ColonEq) {
            return self.expression();
        }
        let mark = self.mark();
        self.atom()?;
        self.bump();
        self.expression()?;
        self.close(mark, WalrusExpr)
    }

    pub(super) fn expression(&mut self) -> Parsed {
        let mark = self.mark();
        if self.eat(LambdaKw) {
            self.nested(|p| {
                p.lambda_parameters()?;
                p.expect(Colon)?;
                p.expression()
            })?;
            return self.close(mark, LambdaExpr);
        }
        self.binary(Precedence::Or)?;
        if !self.eat(IfKw) {
            return Ok(());
        }
        self.binary(Precedence::Or)?;
        self.expect(ElseKw)?;
        self.nested(Self::expression)?;
        self.close(mark, ConditionalExpr)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    pub(super) fn binary(&mut self, loosest: Precedence) -> Parsed {
        self.nested(|p| {
            let mark = p.mark();
            match p.kind() {
                NotKw if loosest <= Precedence::Not => {
                    p.prefixed(UnaryExpr, |p| p.binary(Precedence::Not))
                }
                Plus | Minus | Tilde => p.prefixed(UnaryExpr, |p| p.binary(Precedence::Unary)),
                AwaitKw => p.prefixed(AwaitExpr, Self::primary),
                _ => p.primary(),
            }?;
            p.infix_operators(mark, loosest)
        })
    }

    fn infix_operators(&mut self, mark: Mark, loosest: Precedence) -> Parsed {
        while let Some(precedence) =
            self.infix_precedence().filter(|&precedence| precedence >= loosest)
        {
            if precedence == Precedence::Comparison {
                while self.infix_precedence() == Some(precedence) {
                    let is_two_words =
                        matches!((self.kind(), self.ahead(1)), (NotKw, InKw) | (IsKw, NotKw));
                    self.at += 1 + usize::from(is_two_words);
                    self.operand()?;
                }
                self.close(mark, CompareExpr)?;
            } else {
                self.bump();
                self.binary(precedence.right_operand())?;
                self.close(
                    mark,
                    if precedence <= Precedence::And { BoolExpr } else { BinaryExpr },
                )?;
            }
        }
        Ok(())
    }

    fn infix_precedence(&self) -> Option<Precedence> {
        Precedence::of_infix(if self.is(NotKw) && self.ahead(1) == InKw {
            InKw
        } else {
            self.kind()
        })
    }

    fn primary(&mut self) -> Parsed {
        let mark = self.mark();
        self.atom()?;
        loop {
            let kind = match self.kind() {
                Dot => {
                    self.bump();
                    self.expect(Name)?;
                    AttributeExpr
                }
                LParen => {
                    self.arguments()?;
                    CallExpr
                }
                LBracket => {
                    self.indices()?;
                    SubscriptExpr
                }
                _ => return Ok(()),
            };
            self.close(mark, kind)?;
        }
    }

    pub(super) fn arguments(&mut self) -> Parsed {
        let mark = self.mark();
        self.bump();
        let mut has_keyword = false;
        self.list(RParen, |p| {
            let argument = p.mark();
            match p.kind() {
                Star => p.prefixed(StarredExpr, Self::expression),
                DoubleStar => {
                    has_keyword = true;
                    p.prefixed(DoubleStarred, Self::expression)
                }
                Name if p.ahead(1) == Eq => {
                    has_keyword = true;
                    p.at += 2;
                    p.expression()?;
                    p.close(argument, KeywordArg)
                }
                _ => {
                    p.named()?;
                    if p.at_comprehension() {
                        p.comprehension_clauses()?;
                        p.close(argument, GeneratorExpr)?;
                        if argument.token != mark.token + 1 || p.is(Comma) {
                            p.fail_at(
                                argument.token,
                                "a generator needs parentheses unless it is the only argument",
                            );
                        }
                    }
                    if has_keyword && matches!(p.kind(), Comma | RParen) {
                        return Err(p.fail_at(
                            argument.token,
                            "a positional argument cannot follow a keyword argument",
                        ));
                    }
                    Ok(())
                }
            }
        })?;
        self.close(mark, ArgList)
    }

    fn indices(&mut self) -> Parsed {
        self.bump();
        let mark = self.mark();
        let is_starred = self.is(Star);
        self.index()?;
        if is_starred || self.is(Comma) {
            while self.eat(Comma) && !self.is(RBracket) {
                self.index()?;
            }
            self.close(mark, TupleExpr)?;
        }
        self.end_list(RBracket)
    }

    fn index(&mut self) -> Parsed {
        let mark = self.mark();
        match self.kind() {
            Star => return self.prefixed(StarredExpr, Self::expression),
            Colon => {}
            _ => self.named()?,
        }
        if !self.is(Colon) {
            return Ok(());
        }
        for _ in 0..2 {
            if self.eat(Colon) && self.at_expression() {
                self.expression()?;
            }
        }
        self.close(mark, SliceExpr)
    }
}
