//! Reading and binding names.

use std::rc::Rc;

use tenon_domain::state::{Addr, Table};
use tenon_domain::value::{ClassId, Code, Reason, Scope, ScopeKind, Value};
use tenon_hir::{Expr, ExprId, Name};
use tenon_logic::Pred;

use crate::{Activation, Eval, Machine};

impl Machine<'_> {
    pub(crate) fn load(&mut self, code: &Code, name: Name, at: ExprId) -> Eval {
        let mut scope = Some(&self.top().scope);
        while let Some(current) = scope {
            if current.kind == ScopeKind::Script {
                self.watch(code.module, name);
            }
            let found = self.field(current.frame, name).cloned();
            match (found, current.kind) {
                (Some(value), ScopeKind::Function | ScopeKind::Comprehension) => {
                    return Ok(self.resolve(value));
                }
                (Some(value), _) if value.leaves() == 1 => return Ok(self.resolve(value)),
                (found, ScopeKind::Statement(namespace, position)) => {
                    let earlier = self.visible_at(namespace, name, position);
                    let value = self.or_else(found.unwrap_or(Value::Absent), earlier);
                    return Ok(self.resolve(value));
                }
                (Some(value), _) => return Ok(self.resolve(value.present().1)),
                (None, _) => scope = current.parent.as_ref(),
            }
        }
        let value = self.global(code.module, name);
        if matches!(value, Value::Absent) {
            self.top_mut().at = at;
            self.stub_mistake(|| format!("`{name}` is not defined"));
        }
        Ok(self.resolve(value))
    }

    /// `value` where it is bound, and otherwise `fallback`.
    pub(crate) fn or_else(&mut self, value: Value, fallback: Value) -> Value {
        let (bound, value) = value.present();
        let value =
            if value.leaves() == 1 && !bound.is_false() { self.resolve(value) } else { value };
        if matches!(fallback, Value::Absent) {
            value
        } else {
            self.either(&bound, &value, &fallback)
        }
    }

    /// What a stored value is now, given what the path has learned.
    #[inline]
    pub(crate) fn resolve(&mut self, value: Value) -> Value {
        match value {
            Value::Absent => self.lost(Reason::Unsupported),
            Value::Import(_) | Value::Choice(_) | Value::Unknown(_) | Value::Array(_) => {
                self.refine(value)
            }
            _ => value,
        }
    }

    /// The frame in which the running code binds this name.
    fn frame_for(&self, code: &Code, name: Name) -> Addr {
        let scope = &self.top().scope;
        if scope.kind != ScopeKind::Comprehension {
            if code.body.globals.contains(&name) {
                return self.globals_of(code.module);
            } else if code.body.nonlocals.contains(&name) {
                let mut outer =
                    std::iter::successors(scope.parent.as_ref(), |scope| scope.parent.as_ref());
                return outer
                    .find(|scope| self.field(scope.frame, name).is_some())
                    .unwrap_or(scope)
                    .frame;
            }
        }
        scope.frame
    }

    pub(crate) fn bind(&mut self, code: &Code, name: Name, value: Value) {
        self.set_field(self.frame_for(code, name), name, value);
    }

    pub(crate) fn unbind(&mut self, code: &Code, name: Name) {
        self.change_record(self.frame_for(code, name), |record| record.remove(name));
    }

    /// Binds a name as `:=` does, outside any comprehension.
    pub(crate) fn bind_outside(&mut self, code: &Code, name: Name, value: Value) {
        let inner = self.top().scope.clone();
        let mut outer = std::iter::successors(Some(&inner), |scope| scope.parent.as_ref());
        self.top_mut().scope =
            outer.find(|scope| scope.kind != ScopeKind::Comprehension).unwrap_or(&inner).clone();
        self.bind(code, name, value);
        self.top_mut().scope = inner;
    }

    /// `locals()`, in a function that has no variables of an outer one.
    pub(crate) fn locals(&mut self) -> Option<Value> {
        let Activation { code, scope, function, .. } = self.top();
        let function = function
            .clone()
            .filter(|_| scope.kind == ScopeKind::Function && scope.parent.is_none())?;
        let needs_class = |expr: &Expr| matches!(expr, Expr::Name(name) if *name == "super" || *name == "__class__");
        let class = function.class.filter(|_| code.body.exprs.iter().any(needs_class));
        let mut table = Table::new();
        for (name, value) in self.variables(self.stack.len() - 1) {
            // A frame does not tell whether a variable was bound on only one side of a branch.
            let is_parameter = function.def.params.iter().any(|param| param.name == name);
            let is_bound =
                if is_parameter { Pred::TRUE } else { self.fresh_flag(Reason::Branches) };
            table.push((Value::str(&name), self.either(&is_bound, &value, &Value::Absent)));
        }
        table.extend(class.map(|class| (Value::str("__class__"), Value::Class(class))));
        Some(self.new_dict(table))
    }

    /// The scope that a function or class defined here closes over, and the class that it is
    /// defined in.
    pub(crate) fn enclosing(&self) -> (Option<Rc<Scope>>, Option<ClassId>) {
        let activation = self.top();
        let scope = &activation.scope;
        match scope.kind {
            ScopeKind::Script => (None, None),
            ScopeKind::Statement(namespace, _) => (None, self.class_of_namespace(namespace)),
            ScopeKind::Class(class) => (self.class(class).scope.clone(), Some(class)),
            _ => (
                Some(scope.clone()),
                activation.function.as_ref().and_then(|function| function.class),
            ),
        }
    }
}
