//! Lowers statements.

use tenon_syntax::{SyntaxKind as K, TextRange, View};

use super::expressions::binary_operator;
use super::{Builder, intern, literals, name_after_as, name_in};
use crate::{Alias, Block, Expr, ExprId, Handler, Name, Stmt, Try, WithItem};

impl Builder<'_> {
    /// The block under the header that `owner` starts with.
    pub(super) fn block(&mut self, owner: Option<View<'_>>) -> Block {
        let mut statements = Vec::new();
        for node in owner.and_then(|owner| owner.child(K::Block)).into_iter().flat_map(View::nodes)
        {
            self.statement(node, &mut statements);
        }
        statements.into()
    }

    /// Adds to `out` the statement that `node` lowers to, if it has any effect.
    pub(super) fn statement(&mut self, node: View<'_>, out: &mut Vec<Stmt>) {
        let outer = std::mem::replace(&mut self.statement, node.range());
        match node.kind() {
            K::BrokenStmt => self.broken(node, out),
            K::IfStmt => out.push(self.if_statement(node)),
            K::WhileStmt | K::ForStmt => out.push(self.loop_statement(node)),
            K::WithStmt => out.push(self.with_statement(node)),
            K::TryStmt => out.push(self.try_statement(node)),
            K::MatchStmt => out.push(self.match_statement(node)),
            K::FunctionDef => out.push(self.function(node)),
            K::ClassDef => out.push(self.class(node)),
            _ => out.extend(self.simple_statement(node)),
        }
        self.statement = outer;
    }

    fn simple_statement(&mut self, node: View<'_>) -> Option<Stmt> {
        let mut parts = node.nodes();
        let names = || node.all(K::Name).map(|token| intern(token.text()));
        Some(match node.kind() {
            K::ExprStmt => {
                Stmt::Expr(self.expr(parts.next().filter(|value| !literals::is_docstring(*value))?))
            }
            K::AssignStmt | K::TypeAliasStmt => {
                let mut targets: Vec<_> = self.exprs_in(node).into();
                let value = targets.pop()?;
                Stmt::Assign { targets: targets.into(), value }
            }
            K::AugAssignStmt => Stmt::AugAssign {
                target: self.required(parts.next()),
                op: node.children().find_map(|token| binary_operator(token.kind()))?,
                value: self.required(parts.next()),
            },
            K::AnnAssignStmt => Stmt::AnnAssign {
                target: self.required(parts.next()),
                annotation: self.required(parts.next()),
                value: self.optional(parts.next()),
            },
            K::ReturnStmt => Stmt::Return(
                self.optional(parts.next()).unwrap_or_else(|| self.add(Expr::None, node.range())),
            ),
            K::RaiseStmt => Stmt::Raise(self.required(parts.next())),
            K::AssertStmt => Stmt::Assert {
                test: self.required(parts.next()),
                message: self.optional(parts.next()),
            },
            K::DelStmt => Stmt::Delete(self.exprs_in(node)),
            K::BreakStmt => Stmt::Break,
            K::ContinueStmt => Stmt::Continue,
            K::ImportStmt => Stmt::Import(aliases(node)),
            K::ImportFromStmt => import_from(node),
            K::GlobalStmt => {
                self.names.globals.extend(names());
                return None;
            }
            K::NonlocalStmt => {
                self.names.nonlocals.extend(names());
                return None;
            }
            _ => return None,
        })
    }

    fn if_statement(&mut self, node: View<'_>) -> Stmt {
        let (test, then) = (self.first_expr(node), self.block(Some(node)));
        let mut elifs = Vec::new();
        for clause in node.all(K::ElifClause) {
            self.statement = TextRange::new(clause.range().start(), node.range().end());
            elifs.push((self.first_expr(clause), self.block(Some(clause))));
        }
        let mut last: Vec<_> = self.block(node.child(K::ElseClause)).into();
        if let Some(excess) = node.child(K::BrokenStmt) {
            self.statement(excess, &mut last);
        }
        let orelse = elifs.into_iter().rfold(last.into(), |orelse, (test, then)| -> Block {
            Box::new([Stmt::If { test, then, orelse }])
        });
        Stmt::If { test, then, orelse }
    }

    fn loop_statement(&mut self, node: View<'_>) -> Stmt {
        let first = self.first_expr(node);
        let iterable = (node.kind() == K::ForStmt).then(|| self.required(node.nodes().nth(1)));
        let (body, orelse) = (self.block(Some(node)), self.block(node.child(K::ElseClause)));
        match iterable {
            Some(iterable) => Stmt::For { target: first, iterable, body, orelse },
            None => Stmt::While { test: first, body, orelse },
        }
    }

    fn with_statement(&mut self, node: View<'_>) -> Stmt {
        let items =
            node.nodes().filter(|item| item.kind() != K::Block).map(|item| match item.kind() {
                K::WithItem => WithItem {
                    manager: self.first_expr(item),
                    target: self.optional(item.after(K::AsKw)),
                },
                _ => WithItem { manager: self.expr(item), target: self.name_in_broken_item(item) },
            });
        Stmt::With { items: items.collect(), body: self.block(Some(node)) }
    }

    fn name_in_broken_item(&mut self, item: View<'_>) -> Option<ExprId> {
        Some(self.add(Expr::Name(name_after_as(item)?), item.after(K::AsKw)?.range()))
    }

    fn try_statement(&mut self, node: View<'_>) -> Stmt {
        let body = self.block(Some(node));
        let handlers = node.all(K::ExceptClause).map(|clause| Handler {
            class: self.optional(clause.nodes().find(|class| class.kind().is_expression())),
            name: name_after_as(clause),
            body: self.block(Some(clause)),
        });
        Stmt::Try(Box::new(Try {
            body,
            handlers: handlers.collect(),
            orelse: self.block(node.child(K::ElseClause)),
            finally: self.block(node.child(K::FinallyClause)),
        }))
    }
}

fn dotted_name(node: View<'_>) -> Option<Name> {
    let name = node.child(K::DottedName)?;
    Some(match name.child(K::Dot) {
        Some(_) => intern(&name.children().map(View::text).collect::<String>()),
        None => name_in(name),
    })
}

fn aliases(node: View<'_>) -> Box<[Alias]> {
    node.all(K::Alias)
        .filter_map(|alias| Some(Alias { name: dotted_name(alias)?, rename: name_after_as(alias) }))
        .collect()
}

fn import_from(node: View<'_>) -> Stmt {
    let dots = node.children().filter(|token| matches!(token.kind(), K::Dot | K::Ellipsis));
    let names = match node.child(K::Star) {
        Some(star) => Box::new([Alias { name: intern(star.text()), rename: None }]),
        None => aliases(node),
    };
    Stmt::ImportFrom {
        level: dots.map(|token| token.text().len() as u32).sum(),
        module: dotted_name(node),
        names,
    }
}
