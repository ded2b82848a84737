//! Assignment, unpacking and `del`.

use tenon_domain::value::{Code, Value, View, length};
use tenon_hir::{BinaryOp, Expr, ExprId};
use tenon_logic::{Int, Pred};

use crate::{Eval, FrameKind, Machine, Message, Operands, Role, Violation};

impl Machine<'_> {
    pub(crate) fn assign(
        &mut self,
        code: &Code,
        target: ExprId,
        value: Value,
        role: Role,
    ) -> Eval<()> {
        let value = if matches!(value, Value::Tuple(_)) && !code.is_stub() {
            self.unless_overgrown(value)
        } else {
            value
        };
        match &code.body[target] {
            Expr::Name(name) => {
                let value = if role == Role::Target {
                    self.check_assignment(code, target, target, value)?
                } else {
                    value
                };
                let seen =
                    self.follows_recording().then(|| self.as_recorded(code.place(target), &value));
                let value = seen.flatten().unwrap_or(value);
                if self.top().frame_kind != FrameKind::Stub {
                    self.client.value_seen(self, code.place(target), role, &value);
                    self.client.named(self, *name, &value);
                }
                self.bind(code, *name, value);
            }
            Expr::Attribute(base, name) => {
                let owner = self.eval(code, *base)?;
                self.client.value_seen(self, code.place(target), Role::Target, &value);
                self.client.named(self, *name, &value);
                self.assume_invariant(&owner);
                let operands =
                    self.stored_expression(code, target).map(|source| (source, value.clone()));
                self.operation(
                    target,
                    || operands.into_iter().collect(),
                    |vm| {
                        let name = vm.mangled(&owner, *name);
                        vm.set_attribute(&owner, name, value.clone())?;
                        vm.check_store(&owner, name, &value).map(|()| Value::None)
                    },
                )?;
            }
            Expr::Subscript(base, index) => {
                let (owner, key) = (self.eval(code, *base)?, self.eval(code, *index)?);
                self.store_item(code, target, [(*base, owner), (*index, key)], value)?;
            }
            Expr::Tuple(targets) | Expr::List(targets) => {
                let star = targets
                    .iter()
                    .position(|target| matches!(code.body[*target], Expr::Starred(_)));
                let parts = self.operation(target, Operands::new, |vm| {
                    vm.unpack(&value, targets.len(), star)
                })?;
                for (position, target) in targets.iter().enumerate() {
                    let part = match &parts {
                        Value::Tuple(parts) => self.resolve(parts[position].clone()),
                        unknown => self.derived(unknown),
                    };
                    let part = if role == Role::Target {
                        part
                    } else {
                        self.check_assignment(code, *target, *target, part)?
                    };
                    self.assign(code, *target, part, role)?;
                }
            }
            Expr::Starred(inner) => self.assign(code, *inner, value, role)?,
            _ => {}
        }
        Ok(())
    }

    fn store_item(
        &mut self,
        code: &Code,
        at: ExprId,
        operands: [(ExprId, Value); 2],
        value: Value,
    ) -> Eval<()> {
        let [(_, owner), (_, key)] = &operands;
        let store = |vm: &mut Self| vm.set_item(owner, key, value.clone()).map(|()| Value::None);
        self.operation(at, || operands.iter().cloned().collect(), store)?;
        self.check_item_store(code, at, owner, [key.clone(), value])
    }

    /// A tuple of exactly `count` values, that at `star` being a list.
    pub(crate) fn unpack(&mut self, value: &Value, count: usize, star: Option<usize>) -> Eval {
        let (before, after) = star.map_or((count, 0), |star| (star, count - star - 1));
        match value {
            Value::Tuple(items)
                if star.is_none()
                    && items.len() == count
                    && !tenon_domain::value::has_many(items) =>
            {
                return Ok(value.clone());
            }
            Value::Choice(_) => {
                return self.each_case(value, &mut |vm, case| vm.unpack(&case, count, star));
            }
            Value::Unknown(opaque) if star.is_none() && opaque.seen(&View::Shape).is_none() => {
                return Ok(Value::tuple(
                    (0..count)
                        .map(|at| self.part(opaque, View::Item((at as i64).into())))
                        .collect(),
                ));
            }
            _ => {}
        }
        let items = self.ordered_items(value)?;
        let (len, needed) = (length(&items), Int::from((before + after) as i64));
        let fits =
            if star.is_some() { Pred::at_least(&len, &needed) } else { Pred::equal(&len, &needed) };
        let are_arrays =
            !items.is_empty() && items.iter().all(|item| matches!(item, Value::Array(_)));
        if self.is_in_try() && self.refutes(&fits) {
            return self.raise("ValueError");
        } else if self.is_shape_like(value) || are_arrays {
            let template = if tenon_domain::value::is_shape(&items) {
                "unpacks {} values, but is given the sizes {}"
            } else {
                "unpacks {} values, but is given {}"
            };
            let given = if tenon_domain::value::is_shape(&items) {
                Value::Tuple(items.clone())
            } else {
                Value::int(len.clone())
            };
            self.require(
                &fits,
                Violation::ShapeMismatch,
                Message::new(template, &[Value::int(needed), given]),
            )?;
        } else if self.refutes(&fits) {
            return self.refuse("ValueError");
        } else {
            if !self.proves(&fits) {
                self.may_raise();
            }
            self.assume(&fits);
        }
        let items = self.settled(&items);
        let mut parts = Vec::with_capacity(count);
        for position in 0..before {
            parts.push(self.item_at(&items, &(position as i64).into()));
        }
        if star.is_some() {
            let middle =
                self.slice_between(&items, &(before as i64).into(), &(&len + -(after as i64)));
            parts.push(self.new_list(middle));
        }
        for position in (1..=after).rev() {
            parts.push(self.item_at(&items, &(&len + -(position as i64))));
        }
        Ok(Value::tuple(parts))
    }

    /// Whether a value's length is a matter of shapes: a tensor, or a tuple of sizes or of tensors.
    pub(super) fn is_shape_like(&self, value: &Value) -> bool {
        match value {
            Value::Array(_) => true,
            Value::Tuple(items) => {
                tenon_domain::value::is_shape(items)
                    || items.iter().all(|item| matches!(item, Value::Array(_)))
            }
            _ => false,
        }
    }

    pub(super) fn assign_augmented(
        &mut self,
        code: &Code,
        target: ExprId,
        op: BinaryOp,
        source: ExprId,
    ) -> Eval<()> {
        let combine = |vm: &mut Self, old: Value| {
            let right = vm.eval(code, source)?;
            let operands =
                || [(target, old.clone()), (source, right.clone())].into_iter().collect();
            vm.operation(target, operands, |vm| {
                let new = vm.in_place(op, &old, &right)?;
                if let (Value::List(_), BinaryOp::Add) = (&old, op) {
                    vm.check_mutation(&old, name!("extend"), std::slice::from_ref(&right))?;
                }
                vm.check_update(code, target, &new).map(|()| new)
            })
        };
        match code.body[target] {
            Expr::Subscript(base, index) => {
                let operands = [(base, self.eval(code, base)?), (index, self.eval(code, index)?)];
                let old = self.operation(
                    target,
                    || operands.iter().cloned().collect(),
                    |vm| vm.item(&operands[0].1, &operands[1].1),
                )?;
                let new = combine(self, old)?;
                self.store_item(code, target, operands, new)
            }
            _ => {
                let old = self.eval(code, target)?;
                let new = combine(self, old)?;
                self.assign(code, target, new, Role::Binding)
            }
        }
    }

    pub(super) fn delete(&mut self, code: &Code, target: ExprId) -> Eval<()> {
        match &code.body[target] {
            Expr::Name(name) => self.unbind(code, *name),
            Expr::Attribute(base, name) => {
                let owner = self.eval(code, *base)?;
                self.delete_attribute(&owner, *name);
            }
            Expr::Subscript(base, index) => {
                let (owner, key) = (self.eval(code, *base)?, self.eval(code, *index)?);
                self.operation(target, Operands::new, |vm| {
                    vm.delete_item(&owner, &key)?;
                    vm.check_mutation(&owner, name!("__delitem__"), &[]).map(|()| Value::None)
                })?;
            }
            Expr::Tuple(targets) | Expr::List(targets) => {
                targets.iter().try_for_each(|target| self.delete(code, *target))?
            }
            _ => {}
        }
        Ok(())
    }
}
