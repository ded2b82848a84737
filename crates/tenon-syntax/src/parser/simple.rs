//! Statements that have no block.

use super::{Parsed, Parser};
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// The statements up to the end of the line, and the line break.
    pub(super) fn simple_statements(&mut self) {
        while !self.is(Newline) {
            let mark = self.mark();
            match self.simple_statement() {
                Ok(kind) if self.at_statement_end() => {
                    self.finish(mark, kind);
                }
                result => {
                    if result.is_ok() {
                        self.expected_token(Newline);
                    }
                    // A lone `;` must still make a statement.
                    self.at = self.at.max(mark.token + 1);
                    self.give_up(mark, &[Semicolon], BrokenStmt);
                }
            }
            self.eat(Semicolon);
        }
        self.next_line();
    }

    fn at_statement_end(&self) -> bool {
        matches!(self.kind(), Newline | Semicolon)
    }

    fn simple_statement(&mut self) -> Parsed<SyntaxKind> {
        let kind = match self.kind() {
            PassKw => PassStmt,
            BreakKw => BreakStmt,
            ContinueKw => ContinueStmt,
            ReturnKw => ReturnStmt,
            RaiseKw => RaiseStmt,
            AssertKw => AssertStmt,
            DelKw => DelStmt,
            GlobalKw => GlobalStmt,
            NonlocalKw => NonlocalStmt,
            ImportKw => ImportStmt,
            FromKw => ImportFromStmt,
            Name if self.ahead(1) == Name && self.is_soft_keyword(self.at, TypeKw) => {
                return self.type_alias();
            }
            _ => return self.expression_or_assignment(),
        };
        self.bump();
        match kind {
            ReturnStmt if !self.at_statement_end() => self.recover(&[Semicolon], Self::expressions),
            RaiseStmt if !self.at_statement_end() => {
                self.recover(&[Semicolon], |p| p.one_or_two(FromKw))
            }
            AssertStmt => self.one_or_two(Comma)?,
            DelStmt => self.deleted_targets()?,
            GlobalStmt | NonlocalStmt => self.separated(Comma, |p| p.expect(Name))?,
            ImportStmt => self.separated(Comma, |p| p.alias(Self::dotted_name))?,
            ImportFromStmt => self.import_from()?,
            _ => {}
        }
        Ok(kind)
    }

    fn one_or_two(&mut self, separator: SyntaxKind) -> Parsed {
        self.expression()?;
        if self.eat(separator) { self.expression() } else { Ok(()) }
    }

    fn separated(&mut self, separator: SyntaxKind, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.eat(separator) {
            item(self)?;
        }
        Ok(())
    }

    fn deleted_targets(&mut self) -> Parsed {
        loop {
            self.expression()?;
            self.check_target()?;
            if !self.eat(Comma) || self.at_statement_end() {
                return Ok(());
            }
        }
    }

    fn dotted_name(&mut self) -> Parsed {
        let mark = self.mark();
        self.separated(Dot, |p| p.expect(Name))?;
        self.close(mark, DottedName)
    }

    fn alias(&mut self, name: fn(&mut Self) -> Parsed) -> Parsed {
        let mark = self.mark();
        name(self)?;
        if self.eat(AsKw) {
            self.expect(Name)?;
        }
        self.close(mark, Alias)
    }

    fn import_from(&mut self) -> Parsed {
        let start = self.at;
        while self.eat(Dot) || self.eat(Ellipsis) {}
        if self.at == start || !self.is(ImportKw) {
            self.dotted_name()?;
        }
        self.expect(ImportKw)?;
        let member = |p: &mut Self| {
            p.alias(|p| {
                let mark = p.mark();
                p.expect(Name)?;
                p.close(mark, DottedName)
            })
        };
        if self.eat(Star) {
            Ok(())
        } else if self.eat(LParen) && !self.is(RParen) {
            self.list(RParen, member)
        } else {
            self.separated(Comma, member)
        }
    }

    fn type_alias(&mut self) -> Parsed<SyntaxKind> {
        self.bump_as(TypeKw);
        self.atom()?;
        if self.is(LBracket) {
            self.type_parameters()?;
        }
        self.expect(Eq)?;
        self.recover(&[Semicolon], Self::expression);
        Ok(TypeAliasStmt)
    }

    /// A value that does not parse leaves its targets intact, so only they become unknown.
    fn expression_or_assignment(&mut self) -> Parsed<SyntaxKind> {
        self.yield_or_expressions()?;
        let operator = self.kind();
        if operator == Eq {
            while self.is(Eq) {
                self.check_target()?;
                self.bump();
                let value = self.mark();
                self.recover(&[Semicolon, Eq], Self::yield_or_expressions);
                if self.is(Eq) && self.last_kind() == Some(ErrorExpr) {
                    self.give_up(value, &[Semicolon], ErrorExpr);
                }
            }
            return Ok(AssignStmt);
        }
        if operator != Colon && !operator.is_augmented_assignment() {
            return Ok(ExprStmt);
        }
        self.check_target()?;
        if matches!(self.last_kind(), Some(TupleExpr | ListExpr | StarredExpr)) {
            return Err(self
                .fail_at(self.at, &format!("`{}` takes a single target", self.text_of(self.at))));
        }
        self.bump();
        if operator == Colon {
            self.recover(&[Semicolon, Eq], Self::expression);
        }
        if operator != Colon || self.eat(Eq) {
            self.recover(&[Semicolon], Self::yield_or_expressions);
        }
        Ok(if operator == Colon { AnnAssignStmt } else { AugAssignStmt })
    }

    /// Fails unless the expression just parsed can be assigned to.
    pub(super) fn check_target(&mut self) -> Parsed {
        let Some(node) = self.unassignable_part(self.spans.len() - 1) else { return Ok(()) };
        let span = self.spans[node];
        let (start, end) =
            (self.all[span.start as usize].start, self.all[span.end as usize - 1].end);
        Err(self.report(
            start,
            end,
            "only a name, an attribute or an item can be assigned or deleted",
        ))
    }

    fn unassignable_part(&self, node: usize) -> Option<usize> {
        let span = self.spans[node];
        match span.kind {
            NameExpr | AttributeExpr | SubscriptExpr => None,
            TupleExpr | ListExpr | ParenExpr | StarredExpr => self
                .roots(span.descendants as usize, node)
                .find_map(|child| self.unassignable_part(child)),
            _ => Some(node),
        }
    }
}
