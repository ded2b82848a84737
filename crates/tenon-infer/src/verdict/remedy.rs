//! The edits that a stub suggests with `fixes=`, in the user's own expressions.

use tenon_domain::value::{Place, Value};
use tenon_hir::unparse::{unparse, unparse_operand};
use tenon_hir::{Argument, Body, Expr, ExprId};
use tenon_syntax::Precedence;

use crate::clients::Checker;

/// Expressions, each with the text to put in its place.
pub(super) type Replacements = Vec<(Place, String)>;

/// Whether it is a number that is written out, such as `16 * 5 * 5`.
fn is_literal(body: &Body, expr: ExprId) -> bool {
    match body[expr] {
        Expr::Binary(left, _, right) => is_literal(body, left) && is_literal(body, right),
        ref other => matches!(other, Expr::Int(_)),
    }
}

impl Checker<'_> {
    /// The first of the fixes that can be written.
    pub(super) fn remedy(&mut self, fixes: Option<&Value>) -> Option<Replacements> {
        let Value::Tuple(fixes) = fixes? else { return None };
        fixes.iter().find_map(|fix| {
            let edits = match fix {
                Value::List(addr) => self.stored(*addr).to_vec(),
                _ => vec![fix.clone()],
            };
            let mut all: Replacements =
                edits.iter().map(|it| self.replacement(it)).collect::<Option<_>>()?;
            all.dedup();
            Some(all)
        })
    }

    fn replacement(&self, edit: &Value) -> Option<(Place, String)> {
        let Value::Tuple(edit) = edit else { return None };
        let [target, Value::Str(template), arguments @ ..] = edit.as_slice() else { return None };
        let text = self.filled(template, arguments)?;
        let replacement = match target {
            Value::Tuple(places) => self.edit_of_call(places, &text),
            _ => self.edit(target, &text),
        };
        // What lowering does not keep is printed as `...`.
        replacement.filter(|(_, text)| !text.contains("..."))
    }

    /// `places` are what `this_call` gives.
    fn edit_of_call(&self, places: &[Value], text: &str) -> Option<(Place, String)> {
        let [Value::Int(_, call), Value::Int(_, input), Value::Int(_, layer)] = places else {
            return None;
        };
        let is_class = text.starts_with(char::is_uppercase);
        let place = if is_class { *layer } else { *call };
        let body = &self.codes().get(place.code as usize).filter(|code| !code.is_stub())?.body;
        let Expr::Call(callee, _) = body.exprs.get(place.expr.0 as usize)? else { return None };
        let start = match body[*callee] {
            _ if !is_class => unparse_operand(body, input.known()?.expr, Precedence::Primary),
            Expr::Attribute(module, _) => unparse(body, module) + ".",
            _ => return None,
        };
        Some((place, start + text))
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
                _ => spelled(user.operand_for(argument)?),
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
            _ => self.user()?.code.place(self.user()?.operand_for(target)?),
        };
        let code = self.codes().get(place.code as usize).filter(|code| !code.is_stub())?;
        let body = &code.body;
        let primary = |expr| unparse_operand(body, expr, Precedence::Primary);
        match (target, body.exprs.get(place.expr.0 as usize)?) {
            (Value::Int(..), _) if is_literal(body, place.expr) => Some((place, text.into())),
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
