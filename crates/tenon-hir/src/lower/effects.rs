//! What lowered statements do to names.

use crate::{Argument, Body, Expr, ExprId, Name, Pattern, Stmt};

#[derive(Clone, Copy)]
pub(super) enum Effect {
    /// Binds or deletes a name.
    Bind(Name),
    /// Assigns or deletes an attribute or an item.
    Store(Place),
    /// Calls a method, for the sake of what it does, on something reached from the name.
    Call(Name),
    StarImport,
}

/// Something that is changed in place, reached from a variable.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub root: Name,
    /// Set for `root.field` and for the items in it, but not for its attributes.
    pub field: Option<Name>,
}

impl Place {
    fn of(body: &Body, mut expr: ExprId) -> Option<Self> {
        let (mut field, mut steps) = (None, 0);
        loop {
            expr = match body[expr] {
                Expr::Name(root) => {
                    return Some(Self { root, field: field.filter(|_| steps == 1) });
                }
                Expr::Attribute(inner, name) => {
                    (field, steps) = (Some(name), steps + 1);
                    inner
                }
                Expr::Subscript(inner, _) => {
                    field = None;
                    inner
                }
                _ => return None,
            };
        }
    }
}

/// The methods of `list`, `dict` and `set` that change it.
fn is_mutating(method: &str) -> bool {
    matches!(
        method,
        "append" | "extend" | "insert" | "remove" | "pop" | "clear" | "sort" | "reverse"
    ) || matches!(
        method,
        "update" | "setdefault" | "popitem" | "add" | "discard" | "__setitem__" | "__delitem__"
    ) || matches!(
        method,
        "difference_update" | "intersection_update" | "symmetric_difference_update"
    )
}

/// The receivers of mutating methods, anywhere in the body's expressions.
pub(super) fn mutated_receivers(body: &Body) -> impl Iterator<Item = Place> {
    body.exprs.iter().filter_map(|expr| match expr {
        Expr::Call(callee, _) => match body[*callee] {
            Expr::Attribute(receiver, method) if is_mutating(&method) => Place::of(body, receiver),
            _ => None,
        },
        _ => None,
    })
}

/// Reports the effects of a statement and of those nested in it, other than what `:=` binds.
pub(super) fn for_each(body: &Body, statement: &Stmt, report: &mut dyn FnMut(Effect)) {
    Walker { body, report }.statement(statement);
}

struct Walker<'a> {
    body: &'a Body,
    report: &'a mut dyn FnMut(Effect),
}

impl Walker<'_> {
    fn bind(&mut self, names: impl IntoIterator<Item = Name>) {
        names.into_iter().for_each(|name| (self.report)(Effect::Bind(name)));
    }

    fn blocks(&mut self, blocks: &[&[Stmt]]) {
        for statement in blocks.iter().copied().flatten() {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.expression_statement(*expr),
            Stmt::Assign { targets, .. } | Stmt::Delete(targets) => self.targets(targets),
            Stmt::AugAssign { target, .. } | Stmt::AnnAssign { target, value: Some(_), .. } => {
                self.targets(&[*target])
            }
            Stmt::If { then: body, orelse, .. } | Stmt::While { body, orelse, .. } => {
                self.blocks(&[body, orelse])
            }
            Stmt::For { target, body, orelse, .. } => {
                self.targets(&[*target]);
                self.blocks(&[body, orelse]);
            }
            Stmt::With { items, body } => {
                items.iter().for_each(|item| self.targets(item.target.as_slice()));
                self.blocks(&[body]);
            }
            Stmt::Try(parts) => {
                self.blocks(&[&parts.body, &parts.orelse, &parts.finally]);
                for handler in &parts.handlers {
                    self.bind(handler.name);
                    self.blocks(&[&handler.body]);
                }
            }
            Stmt::Match { cases, .. } => {
                for case in cases {
                    self.pattern(&case.pattern);
                    self.blocks(&[&case.body]);
                }
            }
            Stmt::Function(function) => self.definition(function.name, &function.decorators),
            Stmt::Class(class) => self.definition(class.name, &class.decorators),
            Stmt::ImportFrom { names, .. } if names.iter().any(|alias| alias.name == "*") => {
                (self.report)(Effect::StarImport);
            }
            Stmt::Import(names) | Stmt::ImportFrom { names, .. } => {
                self.bind(
                    names
                        .iter()
                        .map(|alias| alias.rename.unwrap_or_else(|| alias.name.first_part())),
                );
            }
            Stmt::Broken(names) => self.bind(names.iter().copied()),
            Stmt::AnnAssign { value: None, .. }
            | Stmt::Return(_)
            | Stmt::Raise(_)
            | Stmt::Assert { .. } => {}
            Stmt::Break | Stmt::Continue => {}
        }
    }

    fn targets(&mut self, targets: &[ExprId]) {
        for &target in targets {
            match &self.body[target] {
                Expr::Name(name) => self.bind([*name]),
                Expr::Tuple(items) | Expr::List(items) => self.targets(items),
                Expr::Starred(inner) => self.targets(&[*inner]),
                _ => self.store(Place::of(self.body, target)),
            }
        }
    }

    fn store(&mut self, place: Option<Place>) {
        if let Some(place) = place {
            (self.report)(Effect::Store(place));
        }
    }

    fn expression_statement(&mut self, expr: ExprId) {
        let body = self.body;
        match &body[expr] {
            Expr::Await(inner) => self.expression_statement(*inner),
            Expr::Call(callee, arguments) => match (&body[*callee], &arguments[..]) {
                (
                    Expr::Name(function),
                    [Argument::Positional(object), Argument::Positional(attribute), ..],
                ) if matches!(function.as_str(), "setattr" | "delattr") => {
                    let field = match (&body[*object], &body[*attribute]) {
                        (Expr::Name(_), Expr::Str(name)) => Some(Name::from(name)),
                        _ => None,
                    };
                    self.store(Place::of(body, *object).map(|place| Place { field, ..place }));
                }
                _ => self.method_call(*callee),
            },
            _ => {}
        }
    }

    fn definition(&mut self, name: Name, decorators: &[ExprId]) {
        self.bind([name]);
        decorators.iter().for_each(|&decorator| self.method_call(decorator));
    }

    /// Reports the root of a callee such as `a.b(c).d`, if the chain takes an attribute or item of
    /// it.
    fn method_call(&mut self, mut callee: ExprId) {
        let mut is_member = false;
        loop {
            (callee, is_member) = match self.body[callee] {
                Expr::Attribute(inner, _) | Expr::Subscript(inner, _) => (inner, true),
                Expr::Call(inner, _) => (inner, false),
                Expr::Name(root) if is_member => return (self.report)(Effect::Call(root)),
                _ => return,
            };
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Value(_) => {}
            Pattern::As(inner, name) => {
                inner.iter().for_each(|inner| self.pattern(inner));
                self.bind(*name);
            }
            Pattern::Or(items) | Pattern::Sequence(items) => {
                items.iter().for_each(|item| self.pattern(item))
            }
            Pattern::Star(name) => self.bind(*name),
            Pattern::Mapping { items, rest } => {
                items.iter().for_each(|(_, item)| self.pattern(item));
                self.bind(*rest);
            }
            Pattern::Class { positional, keywords, .. } => {
                positional
                    .iter()
                    .chain(keywords.iter().map(|(_, item)| item))
                    .for_each(|item| self.pattern(item));
            }
        }
    }
}
