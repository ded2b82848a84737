//! Functions and classes, with their decorators and parameters.

use super::{Parsed, Parser};
use crate::SyntaxKind::{self, *};

/// What a parameter list has had so far, which decides what may follow.
#[derive(Default)]
struct Seen {
    default: bool,
    star: bool,
    double_star: bool,
}

impl Parser<'_> {
    pub(super) fn definition(&mut self) {
        let (mark, indent) = (self.mark(), self.indent());
        while self.is(At) {
            let decorator = self.mark();
            self.bump();
            self.recover(&[Newline], Self::named);
            self.finish(decorator, Decorator);
            let is_attached = self.lines.get(self.line + 1).is_some_and(|next| {
                next.indent == indent
                    && matches!(self.tokens[next.first].kind, At | DefKw | ClassKw | AsyncKw)
            });
            if !is_attached {
                self.fail_at(decorator.token, "expected `def` or `class` below this decorator");
                return self.broken_header(mark);
            }
            self.next_line();
        }
        let Ok(kind) = self.keyword_and_name() else { return self.broken_header(mark) };
        if self.is(LBracket) {
            self.recover(&[LParen, Colon], Self::type_parameters);
        }
        if kind == FunctionDef {
            self.parameters();
            if self.eat(Arrow) {
                self.recover(&[Colon], Self::expression);
            }
        } else if self.is(LParen) {
            self.recover(&[Colon], Self::arguments);
        }
        self.suite();
        self.finish(mark, kind);
    }

    fn keyword_and_name(&mut self) -> Parsed<SyntaxKind> {
        let kind = if self.eat(ClassKw) {
            ClassDef
        } else {
            self.eat(AsyncKw);
            self.expect(DefKw)?;
            FunctionDef
        };
        self.expect(Name)?;
        Ok(kind)
    }

    pub(super) fn type_parameters(&mut self) -> Parsed {
        let mark = self.mark();
        self.bump();
        if self.is(RBracket) {
            return self.expect(Name);
        }
        self.list(RBracket, |p| {
            let mark = p.mark();
            let is_variadic = p.eat(Star) || p.eat(DoubleStar);
            p.expect(Name)?;
            if !is_variadic && p.eat(Colon) {
                p.expression()?;
            }
            if p.eat(Eq) {
                p.star_or_expression()?;
            }
            p.close(mark, TypeParam)
        })?;
        self.close(mark, TypeParamList)
    }

    /// Each parameter recovers by itself, so that the others keep their annotations.
    fn parameters(&mut self) {
        let mark = self.mark();
        if self.expect(LParen).is_err() {
            return;
        }
        let mut seen = Seen::default();
        let is_closed = self.tokens[mark.token].is_paired;
        let stops: &[_] = if is_closed { &[Comma, RParen] } else { &[Comma, Arrow, Colon] };
        while !matches!(self.kind(), RParen | Newline) {
            self.recover(stops, |p| p.parameter(FunctionDef, &mut seen));
            if !self.eat(Comma) {
                break;
            }
        }
        if !self.eat(RParen) {
            self.expected_token(RParen);
        }
        self.finish(mark, ParamList);
    }

    pub(super) fn lambda_parameters(&mut self) -> Parsed {
        if self.is(Colon) {
            return Ok(());
        }
        let (mark, mut seen) = (self.mark(), Seen::default());
        self.parameter(LambdaExpr, &mut seen)?;
        while self.eat(Comma) && !self.is(Colon) {
            self.parameter(LambdaExpr, &mut seen)?;
        }
        self.close(mark, ParamList)
    }

    /// A bare `*` or `/` is a token of the list, not a `Param`.
    fn parameter(&mut self, owner: SyntaxKind, seen: &mut Seen) -> Parsed {
        let (mark, first) = (self.mark(), self.kind());
        if seen.double_star {
            return Err(self.fail_at(self.at, "no parameter can follow the one with `**`"));
        }
        if seen.star && matches!(first, Star | Slash) {
            return Err(
                self.fail_at(self.at, &format!("`{}` cannot follow `*`", self.text_of(self.at)))
            );
        }
        seen.star |= self.eat(Star);
        seen.double_star |= first == DoubleStar && self.eat(DoubleStar);
        if first == Star && self.is(Comma) || first == Slash && self.eat(Slash) {
            return Ok(());
        }
        self.expect(Name)?;
        if owner == FunctionDef && self.ahead(1) != Newline && self.eat(Colon) {
            if first == Star { self.star_or_expression() } else { self.expression() }?;
        }
        if first == Name && self.eat(Eq) {
            seen.default = true;
            self.expression()?;
        } else if first == Name && seen.default && !seen.star {
            self.fail_at(
                mark.token,
                "this parameter needs a default, because the one before it has one",
            );
        }
        self.close(mark, Param)
    }
}
