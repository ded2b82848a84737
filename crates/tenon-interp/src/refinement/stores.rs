//! Holding variables and the fields of dataclasses to their annotations, each time that they are
//! assigned.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::value::{ClassId, Code, Field, ScopeKind, Value};
use tenon_hir::{Expr, ExprId, Name, Stmt, effects};

use super::contract::Contract;
use crate::{Eval, Machine};

impl Machine<'_> {
    fn variable_contract(&self) -> Contract {
        let activation = self.top();
        let values = self
            .record(activation.scope.frame)
            .map(|record| record.fields.clone())
            .unwrap_or_default();
        let axes = self.current_contract().map(|outer| outer.axes).unwrap_or_default();
        Contract {
            axes,
            ..Contract::new(activation.code.clone(), Some(activation.scope.clone()), values)
        }
    }

    fn has_variables(&self, code: &Code) -> bool {
        !code.is_stub() && matches!(self.top().scope.kind, ScopeKind::Function | ScopeKind::Script)
    }

    pub(crate) fn check_variable(
        &mut self,
        code: &Code,
        annotation: ExprId,
        source: ExprId,
        value: Value,
    ) -> Eval {
        if !self.has_variables(code)
            || !(self.reads_refinements(code) || matches!(value, Value::Unknown(_)))
        {
            return Ok(value);
        }
        let mut contract = self.variable_contract();
        let value =
            self.checked(&mut contract, Some(annotation), source, value, "is assigned as `")?;
        let depth = self.stack.len();
        if let Some((_, outer)) =
            self.refinements.active.last_mut().filter(|(own, _)| *own == depth)
        {
            outer.axes = contract.axes;
        }
        Ok(value)
    }

    /// The one annotation that the running body gives a variable, if it lasts. That of an array
    /// does not: it is usual to annotate one shape and then to reuse the name.
    pub(crate) fn lasting_annotation(&mut self, code: &Code, target: ExprId) -> Option<ExprId> {
        let Expr::Name(name) = code.body[target] else { return None };
        if code.id.file != self.policy.file || !self.has_variables(code) {
            return None;
        }
        let declared = self
            .refinements
            .variables
            .entry(code.index)
            .or_insert_with(|| annotated_variables(code));
        let annotation = (*declared.get(&name)?).filter(|_| self.reads_refinements(code))?;
        let (own, scope) = (self.top().code.clone(), self.top().scope.clone());
        let wanted = self.annotated_type(&own, Some(&scope), Some(annotation));
        (wanted.has_predicates() && !self.is_of_arrays(&wanted)).then_some(annotation)
    }

    /// Within the operation that computes it, requires that a variable's new value meets its
    /// lasting annotation.
    pub(crate) fn check_update(&mut self, code: &Code, target: ExprId, value: &Value) -> Eval<()> {
        let Some(annotation) = self.lasting_annotation(code, target) else { return Ok(()) };
        self.require_annotation(
            &mut self.variable_contract(),
            Some(annotation),
            value,
            "is assigned as `",
        )
    }

    fn field_contract(&mut self, field: &Field, values: &[(Name, Value)]) -> Option<Contract> {
        let class = self.class(field.owner).clone();
        let code = class.code.as_ref().filter(|code| self.reads_refinements(code))?;
        Some(Contract::new(code.clone(), class.scope.clone(), values.to_vec()))
    }

    pub(crate) fn check_fields(&mut self, fields: &[Field], values: &[(Name, Value)]) -> Eval<()> {
        for (name, value) in values {
            if let Some(field) = fields.iter().find(|field| field.name == *name)
                && let Some(mut contract) = self.field_contract(field, values)
            {
                self.client.fields_set(self, &contract.code);
                self.require_annotation(
                    &mut contract,
                    field.annotation,
                    value,
                    &format!("takes `{name}: "),
                )?;
            }
        }
        Ok(())
    }

    /// Requires that what is stored in a field of a dataclass meets the field's predicates.
    pub(crate) fn check_field_store(
        &mut self,
        owner: &Value,
        name: Name,
        value: &Value,
    ) -> Eval<()> {
        let Value::Object(object) = owner else { return Ok(()) };
        let fields = if self.in_stub() || !self.has_fields(object.class) {
            Rc::default()
        } else {
            self.fields_of(object.class)
        };
        let Some(field) = fields.iter().find(|field| field.name == name) else { return Ok(()) };
        let values =
            self.record(object.addr).map(|record| record.fields.clone()).unwrap_or_default();
        let Some(mut contract) = self.field_contract(field, &values) else { return Ok(()) };
        let wanted = self.annotated_type(&contract.code, contract.scope.as_ref(), field.annotation);
        let annotation = field.annotation.filter(|_| wanted.has_predicates());
        self.require_annotation(&mut contract, annotation, value, "is assigned as `")
    }

    /// Assumes the predicates of a mutable dataclass's fields, of an instance that comes from
    /// outside.
    pub fn assume_fields(&mut self, instance: &Value, class: ClassId) {
        let (fields, mut values) = (self.fields_of(class), None);
        for field in fields.iter() {
            let Some(mut contract) = self.field_contract(field, &[]) else { continue };
            if !self
                .annotated_type(&contract.code, contract.scope.as_ref(), field.annotation)
                .has_predicates()
            {
                continue;
            }
            contract
                .values
                .clone_from(values.get_or_insert_with(|| self.pinned_fields(instance, &fields)));
            if let Some((_, value)) =
                contract.values.iter().find(|(name, _)| *name == field.name).cloned()
            {
                self.assume_annotation(&mut contract, field.annotation, &value);
            }
        }
    }

    /// The values of an instance's fields, such that reading them again gives the same.
    fn pinned_fields(&mut self, instance: &Value, fields: &[Field]) -> Vec<(Name, Value)> {
        let mut values = Vec::new();
        for field in fields.iter().filter(|field| !field.init_only) {
            let value = match instance {
                Value::Object(object) => {
                    self.field(object.addr, field.name).cloned().or_else(|| {
                        let unknown = self.lost(tenon_domain::value::Reason::Forgotten);
                        self.set_field(object.addr, field.name, unknown.clone());
                        Some(unknown)
                    })
                }
                _ => self.attribute(instance, field.name).ok(),
            };
            values.extend(value.map(|value| (field.name, value)));
        }
        values
    }
}

/// `None` for a variable that is annotated more than once.
fn annotated_variables(code: &Code) -> FxHashMap<Name, Option<ExprId>> {
    let mut found = FxHashMap::default();
    effects::visit(&code.body.block, &mut |stmt| {
        if let Stmt::AnnAssign { target, annotation, .. } = stmt
            && let Expr::Name(name) = code.body[*target]
        {
            found.entry(name).and_modify(|known| *known = None).or_insert(Some(*annotation));
        }
    });
    found
}
