//! Comprehensions and generator expressions.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Code, Scope, ScopeKind, Value};
use tenon_hir::{Clause, Comprehension, ComprehensionKind, Expr, ExprId, FunctionCode};

use super::consumer::{Consumer, Until};
use super::expr::Usage;
use super::generator::hidden;
use crate::{Eval, Machine, Role, Stop, natives};

fn parts(code: &Code, id: ExprId) -> Eval<&Comprehension> {
    if let Expr::Comprehension(parts) = &code.body[id] { Ok(parts) } else { Err(Stop::Dead) }
}

/// The first iterable, if the expression is a generator expression.
fn generator_source(code: &Code, id: ExprId) -> Option<ExprId> {
    let parts = parts(code, id).ok().filter(|parts| parts.kind == ComprehensionKind::Generator)?;
    if let Clause::For { iterable, .. } = parts.clauses.first()? { Some(*iterable) } else { None }
}

impl Machine<'_> {
    /// The value of an expression that is kept, and not used up at once. A generator expression or
    /// a `map` then waits, and a view of a dict or an iterator over a list is lost when that
    /// changes.
    pub(super) fn eval_lazily(&mut self, code: &Code, id: ExprId) -> Eval {
        let value = match &code.body[id] {
            _ if code.is_stub() => return self.eval(code, id),
            _ if let Some(first) = generator_source(code, id) => {
                return self.lazy_comprehension(code, id, first);
            }
            Expr::Tuple(items)
                if items.iter().all(|item| matches!(code.body[*item], Expr::Call(..))) =>
            {
                let items =
                    items.iter().map(|item| self.eval_lazily(code, *item)).collect::<Eval<_>>()?;
                self.unless_overgrown(Value::tuple(items))
            }
            Expr::Call(callee, arguments) => {
                self.fuel.burn(cost::STEP);
                let value = self.call_expression(code, id, *callee, arguments, Usage::Kept)?;
                self.tie_to_source(&code.body[*callee], value)
            }
            _ => return self.eval(code, id),
        };
        if self.policy.reports_expressions {
            self.client.value_seen(self, code.place(id), Role::Expression, &value);
        }
        Ok(value)
    }

    /// If the call that has just ended gave a view or an iterator, has a change to its source make
    /// it unknown.
    fn tie_to_source(&mut self, callee: &Expr, value: Value) -> Value {
        let (Expr::Name(name) | Expr::Attribute(_, name), [(_, source)]) =
            (callee, self.top().operands.as_slice())
        else {
            return value;
        };
        let (source, view, value) = match (name.as_str(), source.clone(), value) {
            ("keys", Value::Dict(source), value @ Value::Set(view))
            | ("iter", Value::List(source), value @ Value::Iterator(view)) => (source, view, value),
            ("values" | "items", Value::Dict(source), Value::Tuple(items)) => {
                let view = self.allocate(Cell::Items(items));
                self.ordered_sets.insert(view);
                (source, view, Value::Set(view))
            }
            (.., value) => return value,
        };
        if let Some(earlier) = self.originals.insert(source, view) {
            self.originals.insert(view, earlier);
        }
        value
    }

    /// An argument that may be lazy. Most of the built-ins and the stubs draw all its items at
    /// once.
    pub(super) fn argument_for(&mut self, callee: &Value, code: &Code, id: ExprId) -> Eval {
        let is_lazy = match callee {
            _ if generator_source(code, id).is_none()
                && !matches!(code.body[id], Expr::Call(..)) =>
            {
                false
            }
            Value::Native(native) if matches!(code.body[id], Expr::Call(..)) => matches!(
                natives::name(*native),
                "any" | "all" | "next" | "iter" | "zip" | "enumerate"
            ),
            Value::Function(function) if matches!(code.body[id], Expr::Call(..)) => {
                function.code.is_stub()
                    && matches!(function.def.name.as_str(), "islice" | "_map" | "_filter")
            }
            Value::Native(native) => match natives::name(*native) {
                "any" => return self.comprehension(code, id, None, Until::Truth(true)),
                "all" => return self.comprehension(code, id, None, Until::Truth(false)),
                "next" => return self.comprehension(code, id, None, Until::First),
                name => matches!(name, "iter" | "zip" | "enumerate"),
            },
            Value::Function(function) => !function.code.is_stub() || function.def.name == "islice",
            _ => false,
        };
        if is_lazy { self.eval_lazily(code, id) } else { self.eval(code, id) }
    }

    pub(super) fn comprehension(
        &mut self,
        code: &Code,
        id: ExprId,
        first: Option<Value>,
        until: Until,
    ) -> Eval {
        let (parts, outer) = (parts(code, id)?, self.top().scope.clone());
        // One step of a generator expression that waits has its item as a parameter.
        let is_step = self.top().function.as_ref().is_some_and(|function| {
            function.def.place == id && function.def.code == FunctionCode::Lambda(id)
        });
        // As in Python, the first iterable is evaluated outside.
        let first = match (first, parts.clauses.first()) {
            (None, _) if is_step => Some(self.load(code, hidden(id), id)?),
            (None, Some(Clause::For { iterable, .. })) => Some(self.eval(code, *iterable)?),
            (first, _) => first,
        };
        let gathered = self.allocate(Cell::Items(Rc::default()));
        let frame = self.allocate_frame(Vec::new());
        let visible = if let ScopeKind::Class(class) = outer.kind {
            self.class(class).scope.clone()
        } else {
            Some(outer.clone())
        };
        self.top_mut().scope =
            Rc::new(Scope { frame, kind: ScopeKind::Comprehension, parent: visible });
        let run = &mut |vm: &mut Self| vm.clauses(code, id, 0, first.clone(), gathered, until);
        let result = if until == Until::End { run(self) } else { self.until_break(gathered, run) };
        let inner = std::mem::replace(&mut self.top_mut().scope, outer);
        result?;
        if Rc::strong_count(&inner) == 1 {
            self.free_frame(frame);
        }
        Ok(match parts.kind {
            ComprehensionKind::List => Value::List(gathered),
            ComprehensionKind::Generator => Value::Iterator(gathered),
            ComprehensionKind::Set => {
                let items = self.stored(gathered);
                self.new_set(&items)
            }
            ComprehensionKind::Dict { .. } => {
                let table = self.entries_of(&Value::List(gathered))?;
                self.new_dict(table)
            }
        })
    }

    /// Runs the clauses from `position` on. `first` is the iterable of that one, if it is already
    /// evaluated.
    fn clauses(
        &mut self,
        code: &Code,
        id: ExprId,
        position: usize,
        first: Option<Value>,
        into: Addr,
        until: Until,
    ) -> Eval<()> {
        let parts = parts(code, id)?;
        match parts.clauses.get(position) {
            None => {
                let item = match parts.kind {
                    ComprehensionKind::Dict { key } => {
                        Value::tuple(vec![self.eval(code, key)?, self.eval(code, parts.element)?])
                    }
                    _ => self.eval(code, parts.element)?,
                };
                self.add_item(into, until, item)
            }
            Some(Clause::If(test)) => {
                self.spend(0)?;
                let condition = self.condition(code, *test)?;
                let run = &mut |vm: &mut Self, holds| {
                    if holds {
                        vm.clauses(code, id, position + 1, None, into, until)
                    } else {
                        Ok(())
                    }
                    .map(|()| Value::None)
                };
                self.branch(&condition, run).map(drop)
            }
            Some(Clause::For { iterable, .. }) => {
                let value = first.map_or_else(|| self.eval(code, *iterable), Ok)?;
                // Where the order cannot show, a set is gone through once.
                let value = match (&value, parts.kind, until) {
                    (Value::Set(_), ComprehensionKind::Set | ComprehensionKind::Dict { .. }, _)
                    | (Value::Set(_), _, Until::Truth(_)) => Value::Tuple(self.items_of(&value)?),
                    _ => value,
                };
                let consumer = Consumer::Clause { comprehension: id, position, into, until };
                self.feed_with(*iterable, &value, consumer, &mut |vm, item| {
                    vm.clause_pass(code, id, position, item, into, until)
                })
            }
        }
    }

    pub(super) fn clause_pass(
        &mut self,
        code: &Code,
        id: ExprId,
        position: usize,
        item: Value,
        into: Addr,
        until: Until,
    ) -> Eval<()> {
        if let Clause::For { target, .. } = parts(code, id)?.clauses[position] {
            self.assign(code, target, item, Role::Target)?;
        }
        self.clauses(code, id, position + 1, None, into, until)
    }
}
