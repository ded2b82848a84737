//! The edits that a stub suggests with `fixes=`, in the user's own expressions.

use tenon_domain::value::{Place, Value};
use tenon_hir::unparse::{unparse, unparse_operand};
use tenon_hir::{Argument, Expr, ExprId};
use tenon_interp::Activation;
use tenon_syntax::Precedence;

use crate::clients::Checker;

/// The operand of the running operation that is this array.
pub(super) fn operand_for(user: &Activation, array: &Value) -> Option<ExprId> {
    let Value::Array(array) = array else { return None };
    let is_it = |value: &Value| match value {
        Value::Array(other) => other.id == array.id,
        Value::Unknown(opaque) => opaque.id == array.id,
        _ => false,
    };
    Some(user.operands.iter().find(|(_, value)| is_it(value))?.0)
}

impl Checker<'_> {
    /// The first of the fixes that can be written: an expression, and the text to put in its place.
    pub(super) fn remedy(&self, fixes: Option<&Value>) -> Option<(Place, String)> {
        let Value::Tuple(fixes) = fixes? else { return None };
        fixes.iter().find_map(|fix| {
            let Value::Tuple(fix) = fix else { return None };
            let [target, Value::Str(template), arguments @ ..] = fix.as_slice() else {
                return None;
            };
            // What lowering does not keep is printed as `...`.
            self.edit(target, &self.filled(template, arguments)?)
                .filter(|(_, text)| !text.contains("..."))
        })
    }

    fn filled(&self, template: &str, arguments: &[Value]) -> Option<String> {
        let user = self.user()?;
        let spelled = |expr| unparse_operand(&user.code.body, expr, Precedence::Primary);
        let mut pieces = template.split("{}");
        let mut text = pieces.next()?.to_owned();
        for (piece, argument) in pieces.zip(arguments) {
            text += &match (argument, user.code.body.exprs.get(user.at.0 as usize)?) {
                (Value::Int(term, _), _) => self.constant(term)?.to_string(),
                (Value::Ellipsis, Expr::Call(callee, _))
                    if matches!(user.callee, Some(Value::Object(_))) =>
                {
                    spelled(*callee)
                }
                _ => spelled(operand_for(user, argument)?),
            };
            text += piece;
        }
        Some(text)
    }

    fn edit(&self, target: &Value, text: &str) -> Option<(Place, String)> {
        let place = match target {
            Value::Int(_, from) => *from,
            Value::Object(layer) => layer.made,
            Value::Str(_) => self.user_place(),
            _ => self.user()?.code.place(operand_for(self.user()?, target)?),
        };
        let code = self.codes().get(place.code as usize).filter(|code| !code.is_stub())?;
        let body = &code.body;
        let primary = |expr| unparse_operand(body, expr, Precedence::Primary);
        match (target, body.exprs.get(place.expr.0 as usize)?) {
            (Value::Int(..), Expr::Int(_)) => Some((place, text.into())),
            (Value::Str(old), Expr::Call(callee, _)) => match body[*callee] {
                Expr::Attribute(base, name) if name.as_str() == &**old => {
                    Some((code.place(*callee), format!("{}.{text}", primary(base))))
                }
                _ => None,
            },
            (Value::Object(_), Expr::Call(_, arguments)) => {
                let keyword = text.split('=').next()?;
                let clashes = |argument: &Argument| match argument {
                    Argument::Keyword(name, _) => *name == keyword,
                    other => matches!(other, Argument::DoubleStar(_)),
                };
                let call = unparse(body, place.expr);
                (!arguments.is_empty() && !arguments.iter().any(clashes))
                    .then(|| Some((place, format!("{}, {text})", call.strip_suffix(')')?))))?
            }
            (Value::Array(_), _) => Some((place, primary(place.expr) + text)),
            _ => None,
        }
    }
}
