//! Holding variables to their annotations each time that they are assigned, and the fields of
//! dataclasses when they are made.

use rustc_hash::FxHashMap;
use tenon_domain::value::{Code, Field, ScopeKind, Value};
use tenon_hir::{Expr, ExprId, Name, Stmt, effects};

use super::Changed;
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
            lasts: true,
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
        // jaxtyping itself reads no variable's annotation, so a name that one brings in binds no
        // other.
        self.checked(
            &mut self.variable_contract(),
            Some(annotation),
            source,
            value,
            "is assigned as `",
        )
    }

    /// The one annotation that a variable has where it is declared, if it lasts. That of an array
    /// does not: it is usual to annotate one shape and then to reuse the name.
    fn lasting_annotation(&mut self, code: &Code, target: ExprId) -> Option<(Contract, ExprId)> {
        let (Expr::Name(name) | Expr::Walrus(name, _)) = code.body[target] else { return None };
        if code.id.file != self.policy.file || !self.has_variables(code) || !self.has_refinements()
        {
            return None;
        }
        let (own, scope) = (self.top().code.clone(), self.top().scope.clone());
        let (home, scope) = match &self.top().function {
            _ if code.body.globals.contains(&name) => {
                self.watch_all(code.module);
                (self.module_code(code.module), None)
            }
            Some(function) if code.body.nonlocals.contains(&name) => {
                (function.code.clone(), function.scope.clone())
            }
            _ => (own, Some(scope)),
        };
        let declared = self
            .refinements
            .variables
            .entry(home.index)
            .or_insert_with(|| annotated_variables(&home));
        let annotation = (*declared.get(&name)?)?;
        let wanted = self.annotated_type(&home, scope.as_ref(), Some(annotation));
        (wanted.has_predicates() && !self.is_of_arrays(&wanted))
            .then(|| (Contract { code: home, scope, ..self.variable_contract() }, annotation))
    }

    /// The value of `source`, required to meet the lasting annotation of the variable that gets it.
    pub(crate) fn check_assignment(
        &mut self,
        code: &Code,
        target: ExprId,
        source: ExprId,
        value: Value,
    ) -> Eval {
        match self.lasting_annotation(code, target) {
            Some((mut contract, annotation)) => {
                self.checked(&mut contract, Some(annotation), source, value, "is assigned as `")
            }
            None => Ok(value),
        }
    }

    /// The same, within the operation that computes the value.
    pub(crate) fn check_update(&mut self, code: &Code, target: ExprId, value: &Value) -> Eval<()> {
        let Some((mut contract, annotation)) = self.lasting_annotation(code, target) else {
            return Ok(());
        };
        let Expr::Name(name) = code.body[target] else { return Ok(()) };
        self.after_change(Changed::Variable(name), |vm| {
            vm.require_annotation(&mut contract, Some(annotation), value, "is assigned as `")
        })
    }

    /// Makes the requirements that follow from a change.
    pub(super) fn after_change(
        &mut self,
        changed: Changed,
        require: impl FnOnce(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let outer = self.refinements.changed.replace(changed);
        let outcome = require(self);
        self.refinements.changed = outer;
        outcome
    }

    /// Requires that the arguments of a generated constructor meet the fields' annotations.
    pub(crate) fn check_fields(&mut self, fields: &[Field], values: &[(Name, Value)]) -> Eval<()> {
        for (name, value) in values {
            let Some(field) = fields.iter().find(|field| field.name == *name) else { continue };
            let class = self.class(field.owner).clone();
            let Some(code) = class.code.as_ref().filter(|code| self.reads_refinements(code)) else {
                continue;
            };
            self.client.fields_set(self, code);
            let (own, verb) = (
                Contract::new(code.clone(), class.scope.clone(), values.to_vec()),
                format!("takes `{name}: "),
            );
            self.require_annotation(
                &mut Contract { lasts: true, ..own },
                field.annotation,
                value,
                &verb,
            )?;
            // What a base says of the field still holds.
            for base in self
                .invariant_of(field.owner)
                .iter()
                .filter(|it| it.name == *name && it.owner != field.owner)
            {
                self.require_annotation(
                    &mut base.contract(values),
                    Some(base.annotation),
                    value,
                    &verb,
                )?;
            }
        }
        Ok(())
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
