//! Subclasses: which of them a value may be, and that they ask no more and promise no less than
//! their bases.

use std::rc::Rc;

use tenon_domain::value::{ClassId, Function, Source, Value};
use tenon_hir::{Expr, ExprId, Name, ParamKind, Stmt, effects};
use tenon_solver::Answer;

use super::Inputs;
use super::contract::Contract;
use super::types::Type;
use crate::{FaultKind, FrameKind, Machine};

/// The position among a base's parameters of the one that an override's parameter stands for.
fn counterpart(base: &Function, own: &Function, at: usize) -> Option<usize> {
    let is_positional = |kind| matches!(kind, ParamKind::PositionalOnly | ParamKind::Ordinary);
    let param = &own.def.params[at];
    match param.kind {
        ParamKind::KeywordOnly => base.def.params.iter().position(|it| it.name == param.name),
        kind => base
            .def
            .params
            .get(at)
            .filter(|it| is_positional(kind) && is_positional(it.kind))
            .map(|_| at),
    }
}

impl Machine<'_> {
    /// The class, and then those at the top of the checked file that extend it.
    pub(super) fn family(&mut self, class: ClassId) -> Vec<ClassId> {
        let Some(module) = self.module(self.policy.file) else { return vec![class] };
        self.watch_all(module);
        let (code, mut names) = (self.module_code(module), Vec::new());
        effects::visit(&code.body.block, &mut |stmt| {
            if let Stmt::Class(def) = stmt {
                names.extend((!def.arguments.is_empty()).then_some(def.name));
            }
        });
        let mut family = vec![class];
        for name in names {
            if let Value::Class(other) = self.global(module, name)
                && self.class(other).mro.contains(&class)
                && !family.contains(&other)
                && !self.drops_refinement(other, class)
            {
                family.push(other);
            }
        }
        family
    }

    /// Whether a subclass declares a refined field anew as a plain one. That is reported once, at
    /// its annotation.
    fn drops_refinement(&mut self, subclass: ClassId, base: ClassId) -> bool {
        let inherited = self.invariant_of(base);
        let was_refined =
            |name| inherited.iter().any(|it| it.name == name && it.wanted.is_refined());
        self.own_attributes(subclass).iter().any(|own| {
            was_refined(own.name) && !own.wanted.is_refined() && self.allows_all(&own.wanted)
        })
    }

    fn overridden(&mut self, class: ClassId, name: Name) -> Option<Rc<Function>> {
        let is_constructor = matches!(name.as_str(), "__init__" | "__new__" | "__post_init__");
        match self.inherited(class, 1, name) {
            Value::Function(base) if !is_constructor && !base.code.is_stub() => Some(base),
            _ => None,
        }
    }

    /// What the method that the running entry overrides promises of its result, unless the entry's
    /// own annotation says all that there is to say.
    pub(super) fn inherited_promise(&mut self, own: &Contract) -> Option<(Contract, ExprId)> {
        let function = self.top().function.clone().filter(|it| it.scope.is_none())?;
        let class = function.class.filter(|_| self.top().frame_kind == FrameKind::Entry)?;
        let base = self.has_refinements().then(|| self.overridden(class, function.def.name))??;
        let promised = self.annotated_type(&base.code, base.scope.as_ref(), base.def.returns);
        let written = self.annotated_type(&own.code, own.scope.as_ref(), function.def.returns);
        let values = own.values.iter().enumerate().filter_map(|(at, (_, value))| {
            Some((base.def.params[counterpart(&base, &function, at)?].name, value.clone()))
        });
        let contract = Contract::new(base.code.clone(), base.scope.clone(), values.collect());
        (promised.has_predicates() && !self.allows_all(&written))
            .then_some((contract, base.def.returns?))
    }

    /// Whether a general value is seen to include one that is not of a type.
    fn can_violate(&mut self, contract: &mut Contract, value: &Value, wanted: &Type) -> bool {
        let (before, mut can) = (self.state.clone(), false);
        _ = self.require_type(contract, value, wanted, &mut |vm, goal, _, _| {
            let is_precise = vm.refinements.inputs != Inputs::PartlyHidden
                && vm.sources(goal).all(|source| matches!(source, Source::Precise(_)));
            can |= vm.refutes(goal) || (is_precise && matches!(vm.solve(&!goal), Answer::Yes(_)));
            vm.assume_or_stop(goal)
        });
        self.state = before;
        can
    }

    /// Reports the annotations by which a class breaks what its bases say.
    pub fn validate_overrides(&mut self, class: ClassId) {
        let Some(code) = self.class(class).code.clone().filter(|it| self.reads_refinements(it))
        else {
            return;
        };
        let before = self.state.clone();
        for stmt in &code.body.block {
            if let Stmt::Function(def) = stmt
                && def
                    .decorators
                    .iter()
                    .all(|it| code.body[*it] != Expr::Name(name!("staticmethod")))
                && let Some(base) = self.overridden(class, def.name)
            {
                let own = self.bare_function(&code, def, Some(class));
                self.validate_override(&base, &own);
                self.state = before.clone();
            }
        }
        let bases = self.class(class).mro[1..].to_vec();
        let declared = self.own_attributes(class);
        let is_declared = |name| declared.iter().any(|own| own.name == name);
        let inherited: Vec<_> =
            bases.into_iter().flat_map(|it| self.own_attributes_among(it, is_declared)).collect();
        for own in &declared {
            for base in inherited.iter().filter(|it| it.name == own.name && it.wanted.is_refined())
            {
                self.refinements.inputs = Inputs::Imprecise;
                let value = self.any_value(&mut own.contract(&[]), &own.wanted, &own.name);
                if value
                    .is_ok_and(|it| self.can_violate(&mut base.contract(&[]), &it, &base.wanted))
                {
                    let (name, owner) = (own.name, self.class(base.owner).name);
                    let message = format!("this allows values that `{owner}.{name}` rules out");
                    self.fault(FaultKind::Annotation, own.code.place(own.annotation), message);
                }
                self.state = before.clone();
            }
        }
    }

    fn validate_override(&mut self, base: &Function, own: &Function) {
        let has_annotation = own.def.params.iter().any(|param| param.annotation.is_some());
        let Some(owner) = base.class.filter(|_| has_annotation || own.def.returns.is_some()) else {
            return;
        };
        let method = format!("{}.{}", self.class(owner).name, base.def.name);
        let (given, mut promise) = self.general_arguments(base, None);
        let params = own.def.params.iter().enumerate();
        let params: Vec<_> = params
            .filter_map(|(at, param)| Some((param, given[counterpart(base, own, at)?].1.clone())))
            .collect();
        let values = params.iter().map(|(param, value)| (param.name, value.clone())).collect();
        let mut contract = Contract::new(own.code.clone(), own.scope.clone(), values);
        for (param, value) in params {
            let wanted = self.annotated_type(&own.code, own.scope.as_ref(), param.annotation);
            if let Some(annotation) = param.annotation.filter(|_| wanted.is_refined())
                && self.can_violate(&mut contract, &value, &wanted)
            {
                let message = format!("this rules out arguments that `{method}` takes");
                self.fault(FaultKind::Annotation, own.code.place(annotation), message);
            }
        }
        let promised = self.annotated_type(&base.code, base.scope.as_ref(), base.def.returns);
        let written = self.annotated_type(&own.code, own.scope.as_ref(), own.def.returns);
        if let Some(annotation) = own.def.returns.filter(|_| promised.is_refined())
            && let Ok(result) = self.any_value(&mut contract, &written, "result")
            && self.can_violate(&mut promise, &result, &promised)
        {
            let message = format!("this allows results that `{method}` rules out");
            self.fault(FaultKind::Annotation, own.code.place(annotation), message);
        }
    }
}
