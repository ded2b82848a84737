//! Comprehensions and generator expressions.

use std::rc::Rc;

use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Code, Scope, ScopeKind, Value};
use tenon_hir::{Clause, Comprehension, ComprehensionKind, Expr, ExprId};

use super::consumer::{Consumer, Until};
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
    /// The value of an expression that is kept, and not used up at once. A generator expression
    /// then waits.
    pub(super) fn eval_lazily(&mut self, code: &Code, id: ExprId) -> Eval {
        match generator_source(code, id).filter(|_| !code.is_stub()) {
            Some(first) => self.lazy_comprehension(code, id, first),
            None => self.eval(code, id),
        }
    }

    /// A comprehension as an argument. Most of the built-ins and the stubs draw all its items at
    /// once.
    pub(super) fn comprehension_for(&mut self, callee: &Value, code: &Code, id: ExprId) -> Eval {
        let is_lazy = match callee {
            _ if generator_source(code, id).is_none() => false,
            Value::Native(native) => match natives::name(*native) {
                "any" => return self.comprehension(code, id, None, Until::Truth(true)),
                "all" => return self.comprehension(code, id, None, Until::Truth(false)),
                "next" => return self.comprehension(code, id, None, Until::First),
                name => matches!(name, "iter" | "zip" | "enumerate"),
            },
            Value::Function(function) => {
                !function.code.is_stub()
                    || self.code_of(function).is_some_and(|own| own.body.is_generator)
                    || function.def.name == "islice"
            }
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
        let is_step = self.top().function.as_ref().is_some_and(|function| function.def.place == id);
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
        let result = if until == Until::End { run(self) } else { self.until_break(run) };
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
                self.gather(into, until, item)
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
