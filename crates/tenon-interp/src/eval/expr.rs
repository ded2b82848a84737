//! Expressions.

use std::rc::Rc;

use tenon_db::FileKind;
use tenon_domain::cost;
use tenon_domain::state::Table;
use tenon_domain::value::{Code, Kind, Place, Value};
use tenon_hir::{Argument, Expr, ExprId, FStringPart, Name, UnaryOp};

use super::Args;
use super::consumer::Until;
use crate::{Eval, FrameKind, Machine, Operands, Role};

/// What is done with the result of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    AtOnce,
    Kept,
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn eval(&mut self, code: &Code, id: ExprId) -> Eval {
        self.fuel.burn(cost::STEP);
        let value = self.evaluate(code, id)?;
        if self.policy.reports_expressions && !code.is_stub() {
            self.client.value_seen(self, code.place(id), Role::Expression, &value);
        }
        Ok(value)
    }

    pub(super) fn eval_all(&mut self, code: &Code, exprs: &[ExprId]) -> Eval<Vec<Value>> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            if let Expr::Starred(inner) = code.body[*expr] {
                let iterable = self.eval(code, inner)?;
                self.spread(&mut values, inner, &iterable)?;
            } else {
                values.push(self.eval(code, *expr)?);
            }
        }
        Ok(values)
    }

    /// The value of a literal.
    pub(crate) fn literal(code: &Code, id: ExprId) -> Option<Value> {
        Some(match &code.body[id] {
            Expr::None => Value::None,
            Expr::Ellipsis => Value::Ellipsis,
            Expr::Bool(value) => Value::bool(*value),
            Expr::Int(value) => Value::Int(
                (*value).into(),
                if code.is_stub() { Place::NOWHERE } else { code.place(id) },
            ),
            Expr::Float(bits) => Value::Float(f64::from_bits(*bits)),
            Expr::Str(text) => Value::Str(text.clone()),
            _ => return None,
        })
    }

    fn evaluate(&mut self, code: &Code, id: ExprId) -> Eval {
        match &code.body[id] {
            Expr::Name(name) => self.load(code, *name, id),
            Expr::None
            | Expr::Ellipsis
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::Float(_)
            | Expr::Str(_) => Ok(Self::literal(code, id).unwrap_or(Value::None)),
            Expr::Attribute(base, name) => {
                let owner = self.eval(code, *base)?;
                self.attribute_at(id, *base, &owner, *name)
            }
            Expr::Call(callee, arguments) => {
                self.call_expression(code, id, *callee, arguments, Usage::AtOnce)
            }
            Expr::Subscript(base, index) => {
                let operands =
                    [(*base, self.eval(code, *base)?), (*index, self.eval(code, *index)?)];
                self.operation(
                    id,
                    || operands.iter().cloned().collect(),
                    |vm| vm.item(&operands[0].1, &operands[1].1),
                )
            }
            Expr::Binary(left, op, right) => {
                let operands =
                    [(*left, self.eval(code, *left)?), (*right, self.eval(code, *right)?)];
                self.operation(
                    id,
                    || operands.iter().cloned().collect(),
                    |vm| vm.binary(*op, &operands[0].1, &operands[1].1),
                )
            }
            Expr::Compare(left, rest) => {
                let first = self.eval(code, *left)?;
                self.compare_chain(code, id, (*left, first), rest)
            }
            Expr::Unary(UnaryOp::Not, operand) => {
                Ok(Value::Bool(!&self.condition(code, *operand)?))
            }
            Expr::Unary(op, operand) => {
                let value = self.eval(code, *operand)?;
                self.operation(
                    id,
                    || [(*operand, value.clone())].into_iter().collect(),
                    |vm| vm.unary(*op, &value),
                )
            }
            Expr::And(left, right) => self.short_circuit(code, *left, *right, true),
            Expr::Or(left, right) => self.short_circuit(code, *left, *right, false),
            Expr::Conditional { test, then, orelse } => {
                let condition = self.branch_test(code, *test, super::stmt::If::Expression)?.0;
                let depth = self.state.path.depth();
                self.dispatch(&condition, &mut |vm, holds| {
                    vm.doubt_unless_taken(code, (*test, holds), depth);
                    vm.eval(code, if holds { *then } else { *orelse })
                })
            }
            Expr::Tuple(items) => {
                let tuple = Value::tuple(self.eval_all(code, items)?);
                Ok(if code.is_stub() { tuple } else { self.unless_overgrown(tuple) })
            }
            Expr::List(items) => self.eval_all(code, items).map(|items| self.new_list(items)),
            Expr::Slice { lower, upper, step } => {
                let mut part = |part: &Option<ExprId>| {
                    part.map_or(Ok(Value::None), |part| self.eval(code, part))
                };
                Ok(Value::Slice(Rc::new([part(lower)?, part(upper)?, part(step)?])))
            }
            _ => self.evaluate_rare(code, id),
        }
    }

    /// Kept apart so that the common cases need little stack.
    #[inline(never)]
    fn evaluate_rare(&mut self, code: &Code, id: ExprId) -> Eval {
        match &code.body[id] {
            Expr::Set(items) => self.eval_all(code, items).map(|items| self.new_set(&items)),
            Expr::Dict(items) => self.dict_display(code, items),
            Expr::Comprehension(_) => self.comprehension(code, id, None, Until::End),
            Expr::FString(parts) => self.format_string(code, parts),
            Expr::Lambda(def) => self.define_function(code, def),
            Expr::Walrus(name, source) => {
                let value = self.eval(code, *source)?;
                let value = self.check_assignment(code, id, *source, value)?;
                self.bind_outside(code, *name, value.clone());
                Ok(value)
            }
            Expr::Await(value) => self.eval(code, *value),
            Expr::Yield(value) => self.yield_expression(code, id, *value),
            Expr::YieldFrom(source) => self.yield_from(code, id, *source),
            Expr::BigInt => Ok(self.unknown_of(Kind::Int)),
            Expr::Imaginary(_) => Ok(self.unknown_of(Kind::Complex)),
            Expr::Bytes => Ok(self.unknown_of(Kind::Bytes)),
            _ => {
                self.top_mut().at = id;
                self.unsupported()
            }
        }
    }

    fn attribute_at(&mut self, at: ExprId, base: ExprId, owner: &Value, name: Name) -> Eval {
        self.assume_invariant(owner);
        self.operation(
            at,
            || [(base, owner.clone())].into_iter().collect(),
            |vm| {
                let name = vm.private_name(owner, name);
                vm.attribute(owner, name)
            },
        )
    }

    fn short_circuit(&mut self, code: &Code, left: ExprId, right: ExprId, goes_on: bool) -> Eval {
        let first = self.eval(code, left)?;
        let truth = self.truth(&first)?;
        self.branch(&truth, &mut |vm, holds| match &first {
            _ if holds == goes_on => vm.eval(code, right),
            Value::Bool(_) => Ok(Value::bool(holds)),
            _ => Ok(vm.refine(first.clone())),
        })
    }

    pub(super) fn call_expression(
        &mut self,
        code: &Code,
        id: ExprId,
        callee: ExprId,
        arguments: &[Argument],
        usage: Usage,
    ) -> Eval {
        let (mut operands, keeps_operands) =
            (Operands::new(), self.top().frame_kind != FrameKind::Stub);
        let function = match code.body[callee] {
            Expr::Attribute(base, name) => {
                let owner = self.eval(code, base)?;
                let owner = self.called_upon(owner, name, arguments.len());
                let method = self.attribute_at(callee, base, &owner, name)?;
                if keeps_operands {
                    self.client.value_seen(self, code.place(callee), Role::Expression, &method);
                    if !matches!(owner, Value::Module(_) | Value::Object(_) | Value::Class(_)) {
                        operands.push((base, owner));
                    }
                }
                method
            }
            _ => self.eval(code, callee)?,
        };
        // A stub may have a lazy version of itself, which is dearer.
        let function = match &function {
            Value::Function(eager)
                if usage == Usage::Kept
                    && let Some(lazy) = self.field(eager.attributes, name!("_lazy_")) =>
            {
                lazy.clone()
            }
            _ => function,
        };
        let mut args =
            Args { positional: Vec::with_capacity(arguments.len() + 1), ..Args::default() };
        let mut is_met = false;
        for argument in arguments {
            if is_met && matches!(argument, Argument::Positional(_)) {
                continue;
            }
            let (Argument::Positional(expr)
            | Argument::Keyword(_, expr)
            | Argument::Star(expr)
            | Argument::DoubleStar(expr)) = *argument;
            let value = match argument {
                Argument::Positional(_)
                    if let Expr::Comprehension(_) | Expr::Call(..) = code.body[expr] =>
                {
                    self.argument_for(&function, code, expr)?
                }
                _ => self.eval(code, expr)?,
            };
            if keeps_operands {
                operands.push((expr, value.clone()));
            }
            match argument {
                // The message of a requirement that is met would go unread.
                Argument::Positional(_)
                    if args.positional.is_empty() && self.meets(code, &function, &value) =>
                {
                    args.positional.push(Value::TRUE);
                    is_met = true;
                }
                Argument::Positional(_) => args.positional.push(value),
                Argument::Keyword(name, _) => args.keywords.push((*name, value)),
                Argument::Star(_) => self.spread(&mut args.positional, expr, &value)?,
                Argument::DoubleStar(_) => self.spread_keywords(&mut args, &value)?,
            }
        }
        let changed = match code.body[callee] {
            Expr::Attribute(base, method)
                if keeps_operands && tenon_hir::effects::is_mutator(&method) =>
            {
                operands
                    .first()
                    .filter(|(first, _)| *first == base)
                    .map(|(_, owner)| (owner.clone(), method))
            }
            _ => None,
        };
        self.operation(
            id,
            || operands,
            |vm| {
                if keeps_operands {
                    vm.top_mut().callee = Some(function.clone());
                }
                let Some((owner, method)) = changed else { return vm.call(&function, args) };
                let given = args.positional.clone();
                let result = vm.call(&function, args)?;
                vm.check_mutation(&owner, method, &given).map(|()| result)
            },
        )
    }

    /// Whether a built-in stub calls `require` on a condition that is proved.
    fn meets(&self, code: &Code, callee: &Value, first: &Value) -> bool {
        let (Value::Native(native), Value::Bool(condition)) = (callee, first) else { return false };
        code.kind == FileKind::BuiltinStub
            && crate::natives::name(*native) == "require"
            && self.proves(condition)
    }

    fn dict_display(&mut self, code: &Code, items: &[(Option<ExprId>, ExprId)]) -> Eval {
        let mut table = Table::new();
        for (key, value) in items {
            let key = key.map(|key| self.eval(code, key)).transpose()?;
            let value = self.eval(code, *value)?;
            match key {
                // A long literal table has no repeated keys worth the search.
                Some(key) if items.len() > 64 => table.push((key, value)),
                Some(key) => self.table_insert(&mut table, key, value),
                None => {
                    let entries = self.entries_of(&value)?;
                    self.table_extend(&mut table, entries);
                }
            }
        }
        Ok(self.new_dict(table))
    }

    fn format_string(&mut self, code: &Code, parts: &[FStringPart]) -> Eval {
        let (mut text, mut complete) = (String::new(), true);
        for part in parts {
            let piece = match part {
                FStringPart::Text(piece) => Some(piece.to_string()),
                FStringPart::Field { value, plain, spec } => {
                    let value = self.eval(code, *value)?;
                    match spec {
                        Some(spec) => self.formatted(&value, spec),
                        None => self.text_of(&value).filter(|_| *plain),
                    }
                }
            };
            complete &= piece.is_some() && text.len() <= crate::budget::LONGEST_STRING;
            text.extend(piece.filter(|_| complete));
        }
        Ok(if complete { self.string(text) } else { self.string_starting(&text) })
    }
}
