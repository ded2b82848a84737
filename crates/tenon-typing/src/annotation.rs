//! Written annotations as types.

use tenon_db::hir::{Body, Expr, ExprId, Name, Stmt};
use tenon_db::lower::lower_expression;

use crate::Type;

/// How many aliases and quotes are followed for one annotation. An alias may name itself.
const MOST_INDIRECTIONS: u32 = 32;

/// `module` has the aliases.
pub(crate) fn read(module: &Body, body: &Body, annotation: ExprId) -> Type {
    Reader { module, fuel: MOST_INDIRECTIONS }.read(body, annotation)
}

/// Whether it is `Callable` with nothing said of the parameters.
pub(crate) fn is_open_callable(body: &Body, annotation: ExprId) -> bool {
    last_word(body, annotation).is_some_and(|word| word == "Callable")
}

/// The statement that binds a name of the module, if there is just one.
pub(crate) fn only_binder(module: &Body, name: Name) -> Option<&Stmt> {
    let [position] = module.index.as_ref()?.binders.get(&name)?[..] else { return None };
    module.block.get(position as usize)
}

fn last_word(body: &Body, expr: ExprId) -> Option<Name> {
    match body[expr] {
        Expr::Name(name) | Expr::Attribute(_, name) => Some(name),
        _ => None,
    }
}

struct Reader<'a> {
    module: &'a Body,
    fuel: u32,
}

impl Reader<'_> {
    fn read(&mut self, body: &Body, annotation: ExprId) -> Type {
        match &body[annotation] {
            Expr::None => Type::Other,
            Expr::Str(text) if self.fuel > 0 => {
                self.fuel -= 1;
                lower_expression(text).map_or(Type::Unread, |(body, expr)| self.read(&body, expr))
            }
            Expr::Name(name) | Expr::Attribute(_, name) => self.named(*name),
            Expr::Subscript(generic, arguments) => {
                let arguments = match &body[*arguments] {
                    Expr::Tuple(arguments) => &arguments[..],
                    _ => std::slice::from_ref(arguments),
                };
                match (last_word(body, *generic).as_deref(), arguments) {
                    (Some("Annotated"), [base, ..]) => self.read(body, *base),
                    (Some("Callable"), [parameters, result]) => {
                        let Expr::List(parameters) = &body[*parameters] else {
                            return Type::Unread;
                        };
                        let parts = parameters.iter().chain([result]);
                        Type::Callable(parts.map(|part| self.read(body, *part)).collect())
                    }
                    _ => self.read(body, *generic),
                }
            }
            _ => Type::Unread,
        }
    }

    fn named(&mut self, name: Name) -> Type {
        match (only_binder(self.module, name), name.as_str()) {
            (Some(Stmt::Assign { value, .. }), _) if self.fuel > 0 => {
                self.fuel -= 1;
                self.read(self.module, *value)
            }
            (_, "Any") => Type::Any,
            (None, "int") => Type::Int,
            (None, "bool") => Type::Bool,
            (None, "float") => Type::Float,
            (None, "str") => Type::Str,
            (None, "list" | "tuple" | "dict" | "set" | "bytes") => Type::Other,
            _ => Type::Unread,
        }
    }
}
