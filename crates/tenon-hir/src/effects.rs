//! What a body does, read off its text without evaluating it.

use crate::{Body, Expr, ExprId, FunctionDef, Name, Stmt};

const MUTATORS: [&str; 13] = [
    "append",
    "extend",
    "insert",
    "pop",
    "remove",
    "clear",
    "sort",
    "reverse",
    "update",
    "setdefault",
    "popitem",
    "add",
    "discard",
];

pub fn is_mutator(method: &str) -> bool {
    MUTATORS.contains(&method)
}

/// Visits every statement of a block, nested ones included, short of other bodies.
pub fn visit<'b>(block: &'b [Stmt], each: &mut impl FnMut(&'b Stmt)) {
    for stmt in block {
        each(stmt);
        match stmt {
            Stmt::If { then: a, orelse: b, .. }
            | Stmt::While { body: a, orelse: b, .. }
            | Stmt::For { body: a, orelse: b, .. } => {
                visit(a, each);
                visit(b, each);
            }
            Stmt::With { body, .. } => visit(body, each),
            Stmt::Try(t) => [&t.body, &t.orelse, &t.finally]
                .into_iter()
                .chain(t.handlers.iter().map(|h| &h.body))
                .for_each(|block| visit(block, each)),
            Stmt::Match { cases, .. } => cases.iter().for_each(|case| visit(&case.body, each)),
            _ => {}
        }
    }
}

/// An expression that tells where a statement is. An import has none.
pub fn some_expression(stmt: &Stmt) -> Option<ExprId> {
    let mut first = None;
    visit(std::slice::from_ref(stmt), &mut |inner| first = first.or(own_expression(inner)));
    first
}

fn own_expression(stmt: &Stmt) -> Option<ExprId> {
    match stmt {
        Stmt::Expr(expr)
        | Stmt::Raise(expr)
        | Stmt::Assign { value: expr, .. }
        | Stmt::AugAssign { target: expr, .. }
        | Stmt::AnnAssign { target: expr, .. }
        | Stmt::For { target: expr, .. }
        | Stmt::Assert { test: expr, .. }
        | Stmt::If { test: expr, .. }
        | Stmt::While { test: expr, .. }
        | Stmt::Match { subject: expr, .. } => Some(*expr),
        Stmt::Delete(targets) => targets.first().copied(),
        Stmt::With { items, .. } => items.first().map(|item| item.manager),
        Stmt::Function(def) => Some(def.place),
        Stmt::Class(def) => Some(def.place),
        _ => None,
    }
}

fn root(body: &Body, expr: ExprId) -> Option<Name> {
    match body[expr] {
        Expr::Name(name) => Some(name),
        Expr::Attribute(base, _) | Expr::Subscript(base, _) => root(body, base),
        _ => None,
    }
}

/// What a statement assigns or deletes.
pub fn targets(stmt: &Stmt) -> &[ExprId] {
    match stmt {
        Stmt::Assign { targets, .. } | Stmt::Delete(targets) => targets,
        Stmt::AugAssign { target, .. }
        | Stmt::AnnAssign { target, .. }
        | Stmt::For { target, .. } => std::slice::from_ref(target),
        _ => &[],
    }
}

/// Whether a function always returns its first parameter, with at most its docstring changed.
pub fn only_passes_on(def: &FunctionDef, body: &Body) -> bool {
    let Some(first) = def.params.first() else { return false };
    let is_first = |expr: &ExprId| body[*expr] == Expr::Name(first.name);
    let changes = |target: &ExprId| {
        root(body, *target) == Some(first.name)
            && !matches!(body[*target], Expr::Attribute(_, name) if name == "__doc__")
    };
    let rebuilds = |expr: &Expr| matches!(expr, Expr::Name(name) | Expr::Attribute(_, name) if *name == "setattr" || *name == "dataclass");
    if !matches!(body.block.last(), Some(Stmt::Return(last)) if is_first(last)) {
        return false;
    }
    let mut always = !body.is_generator;
    visit(&body.block, &mut |stmt| match stmt {
        Stmt::Return(value) => always &= is_first(value),
        _ => always &= !targets(stmt).iter().any(changes),
    });
    let calls_method = |expr: &Expr| matches!(expr, Expr::Call(callee, _) if matches!(&body[*callee], Expr::Attribute(base, _) if is_first(base)));
    always && !body.exprs.iter().any(|expr| rebuilds(expr) || calls_method(expr))
}

/// Whether a body has no code of its own to speak of, being there for subclasses to replace.
pub fn is_placeholder(body: &Body) -> bool {
    match &*body.block {
        [] | [Stmt::Raise(_)] => true,
        [Stmt::Expr(only)] => body[*only] == Expr::Ellipsis,
        _ => false,
    }
}

/// How often the body's statements bind each name. A statement in a loop counts twice.
pub fn rebound_names(body: &Body) -> Vec<(Name, usize)> {
    fn count(body: &Body, target: ExprId, counts: &mut Vec<(Name, usize)>) {
        match &body[target] {
            Expr::Name(name) => match counts.iter_mut().find(|(known, _)| known == name) {
                Some((_, times)) => *times += 1,
                None => counts.push((*name, 1)),
            },
            Expr::Tuple(parts) | Expr::List(parts) => {
                parts.iter().for_each(|part| count(body, *part, counts))
            }
            _ => {}
        }
    }
    let mut counts = Vec::new();
    let mut each =
        |stmt: &Stmt| targets(stmt).iter().for_each(|target| count(body, *target, &mut counts));
    visit(&body.block, &mut |stmt| {
        each(stmt);
        if let Stmt::For { body: inner, .. } | Stmt::While { body: inner, .. } = stmt {
            each(stmt);
            visit(inner, &mut each);
        }
    });
    counts
}
