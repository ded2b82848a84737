//! Lowers functions, lambdas and classes.

use std::sync::Arc;

use tenon_syntax::{SyntaxKind as K, TextRange, View};

use super::scope::Scope;
use super::{Builder, name_in};
use crate::{
    Argument, BodyKey, ClassDef, Expr, ExprId, FunctionCode, FunctionDef, Name, Param, ParamKind,
    Stmt,
};

impl Builder<'_> {
    pub(super) fn function(&mut self, node: View<'_>) -> Stmt {
        let (name, decorators, place) =
            (name_in(node), self.decorators(node), self.place(node, K::Name));
        let list = node.child(K::ParamList);
        let mut params = self.parameters(list);
        if list.is_none_or(|list| {
            list.child(K::RParen).is_none() || list.child(K::ErrorExpr).is_some()
        }) {
            self.accept_any_arguments(&mut params, self.map.range(place));
        }
        let returns = self.optional(node.after(K::Arrow));
        let is_static = decorators.iter().any(
            |id| matches!(self.exprs[id.0 as usize], Expr::Name(name) if name == "staticmethod"),
        );
        let receiver = params.first().map(|param| param.name).filter(|_| !is_static);
        let scope =
            Scope::Function { name, place: self.map.range(place), params: &params, receiver };
        let code = FunctionCode::Body(self.nested_body(node, name, scope));
        let is_async = node.child(K::AsyncKw).is_some();
        Stmt::Function(Arc::new(FunctionDef {
            name,
            place,
            decorators,
            params: params.into(),
            returns,
            is_async,
            code,
        }))
    }

    pub(super) fn lambda(&mut self, node: View<'_>) -> Expr {
        let place = self.place(node, K::LambdaKw);
        let params = self.parameters(node.child(K::ParamList)).into();
        self.lambda_depth += 1;
        let code = FunctionCode::Lambda(self.required(node.after(K::Colon)));
        self.lambda_depth -= 1;
        let (name, decorators) = (Name::from("<lambda>"), Box::default());
        Expr::Lambda(Arc::new(FunctionDef {
            name,
            place,
            decorators,
            params,
            returns: None,
            is_async: false,
            code,
        }))
    }

    pub(super) fn class(&mut self, node: View<'_>) -> Stmt {
        let (name, decorators, place) =
            (name_in(node), self.decorators(node), self.place(node, K::Name));
        let arguments = match node.child(K::ErrorExpr) {
            Some(unknown_base) => Box::new([Argument::Positional(self.expr(unknown_base))]),
            None => self.arguments(node.child(K::ArgList)),
        };
        let body = self.nested_body(node, name, Scope::Class);
        Stmt::Class(Arc::new(ClassDef { name, place, decorators, arguments, body }))
    }

    fn nested_body(&mut self, definition: View<'_>, name: Name, scope: Scope<'_>) -> BodyKey {
        let path = if self.key.is_empty() {
            name
        } else {
            BodyKey::from(&[self.key.as_str(), &name].join("."))
        };
        let count = self.file.definitions.entry(path).or_default();
        *count += 1;
        let key = if *count == 1 { path } else { BodyKey::from(&format!("{path}#{count}")) };
        let changes = Builder::new(self.file, key).finish(scope, definition.child(K::Block));
        self.names.nested.append(changes);
        key
    }

    fn decorators(&mut self, definition: View<'_>) -> Box<[ExprId]> {
        definition.all(K::Decorator).map(|decorator| self.first_expr(decorator)).collect()
    }

    fn place(&mut self, node: View<'_>, token: K) -> ExprId {
        self.add(Expr::Missing, node.child(token).unwrap_or(node).range())
    }

    fn parameters(&mut self, list: Option<View<'_>>) -> Vec<Param> {
        let mut params: Vec<Param> = Vec::new();
        let (mut named, mut has_slash) = (ParamKind::Ordinary, false);
        for child in list.into_iter().flat_map(View::children) {
            match child.kind() {
                K::Slash if !has_slash => {
                    has_slash = true;
                    params.iter_mut().for_each(|param| param.kind = ParamKind::PositionalOnly);
                }
                K::Star => named = ParamKind::KeywordOnly,
                K::Param | K::ErrorExpr => {
                    let mut tokens = child.children().map(View::kind);
                    let kind = match (tokens.next(), tokens.next()) {
                        (Some(K::Name), _) => named,
                        (Some(K::Star), Some(K::Name)) if child.kind() == K::Param => {
                            ParamKind::VarPositional
                        }
                        (Some(K::DoubleStar), Some(K::Name)) if child.kind() == K::Param => {
                            ParamKind::VarKeyword
                        }
                        _ => continue,
                    };
                    if kind == ParamKind::VarPositional {
                        named = ParamKind::KeywordOnly;
                    }
                    params.push(self.parameter(child, kind));
                }
                _ => {}
            }
        }
        params
    }

    /// A parameter that did not parse keeps its name, and gets an unknown default.
    fn parameter(&mut self, node: View<'_>, kind: ParamKind) -> Param {
        let place = self.place(node, K::Name);
        let (annotation, default) = match node.kind() {
            K::Param => (self.optional(node.after(K::Colon)), self.optional(node.after(K::Eq))),
            _ => (None, Some(self.expr(node))),
        };
        Param { name: name_in(node), place, kind, annotation, default }
    }

    /// Keeps callers free of errors while a parameter list is being edited.
    fn accept_any_arguments(&mut self, params: &mut Vec<Param>, range: TextRange) {
        let positional = params.partition_point(|param| {
            matches!(param.kind, ParamKind::PositionalOnly | ParamKind::Ordinary)
        });
        for (kind, name) in
            [(ParamKind::VarPositional, "<args>"), (ParamKind::VarKeyword, "<kwargs>")]
        {
            if params.iter().all(|param| param.kind != kind) {
                let place = self.add(Expr::Missing, range);
                let at = if kind == ParamKind::VarPositional { positional } else { params.len() };
                params.insert(
                    at,
                    Param { name: name.into(), place, kind, annotation: None, default: None },
                );
            }
        }
    }
}
