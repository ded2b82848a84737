//! Finding annotations that are malformed, or that no value meets.

use tenon_domain::value::{ClassId, Function, Source, Value};
use tenon_hir::{Body, Expr, ExprId, FunctionCode, UnaryOp};
use tenon_logic::Pred;
use tenon_solver::Answer;

use super::contract::Contract;
use super::predicate::dependencies;
use super::types::Type;
use crate::{FaultKind, Machine};

/// Whether an expression is plainly a condition. Other tools put functions in `Annotated` too.
fn is_condition(body: &Body, expr: ExprId) -> bool {
    match body[expr] {
        Expr::And(a, b) | Expr::Or(a, b) => is_condition(body, a) || is_condition(body, b),
        ref other => matches!(other, Expr::Compare(..) | Expr::Unary(UnaryOp::Not, _)),
    }
}

/// Why a predicate cannot be applied. `others` says what else it may name.
fn misfit(contract: &Contract, predicate: &Function, others: &str) -> Option<String> {
    if !matches!(predicate.def.code, FunctionCode::Lambda(body) if is_condition(&predicate.code.body, body))
    {
        return None;
    } else if predicate.def.params.is_empty() {
        return Some("this predicate takes no parameter, but its first is to be the value".into());
    }
    let missing = dependencies(predicate)
        .find(|wanted| contract.values.iter().all(|(name, _)| name != wanted))?;
    Some(format!("this predicate takes `{missing}`, but there is no {others} of that name"))
}

fn first_misfit(contract: &Contract, wanted: &Type, others: &str) -> Option<String> {
    let own = match wanted {
        Type::Refined(_, predicates) => predicates.as_slice(),
        _ => &[],
    };
    let mut functions = own
        .iter()
        .filter_map(|it| if let Value::Function(function) = it { Some(function) } else { None });
    (functions.find_map(|predicate| misfit(contract, predicate, others))).or_else(|| {
        wanted.parts().into_iter().find_map(|part| first_misfit(contract, part, others))
    })
}

impl Machine<'_> {
    /// Assumes an annotation of a general value, unless it is at fault, in which case it is
    /// reported and then ignored.
    pub(super) fn assume_if_valid(
        &mut self,
        contract: &mut Contract,
        annotation: ExprId,
        value: &Value,
        wanted: &Type,
        others: &str,
    ) {
        let before = self.state.clone();
        let mut fault = first_misfit(contract, wanted, others);
        if fault.is_none() && self.assume_type(contract, value, wanted).is_err() {
            self.state = before;
            return;
        }
        let added = Pred::all(self.state.facts.since(before.facts.len()));
        if self.state.facts.is_impossible()
            || (wanted.has_predicates() && !added.is_true() && self.solve(&added) == Answer::No)
        {
            fault = Some("no value meets this annotation".into());
        }
        let Some(fault) = fault else { return };
        let place = contract.code.place(annotation);
        self.state = before;
        self.refinements.invalid.insert(place);
        if contract.code.id.file == self.policy.file {
            self.fault(FaultKind::Annotation, place, fault);
        }
    }

    pub(super) fn validate_result(&mut self, contract: &Contract, function: &Function) {
        let annotation = function.def.returns.filter(|_| self.reads_refinements(&function.code));
        let wanted = self.annotated_type(&function.code, function.scope.as_ref(), annotation);
        if let Some(annotation) = annotation.filter(|_| wanted.has_predicates()) {
            let (before, mut contract) =
                (self.state.clone(), contract.for_new_values(self.symbols.tick()));
            let value = self.general_value(
                &mut contract,
                &wanted,
                "result",
                Source::Written(function.code.place(annotation)),
            );
            self.assume_if_valid(&mut contract, annotation, &value, &wanted, "parameter");
            self.state = before;
        }
    }

    pub fn validate_fields(&mut self, id: ClassId) {
        let class = self.class(id).clone();
        let Some(code) = class.code.as_ref().filter(|code| self.reads_refinements(code)) else {
            return;
        };
        let (before, mut refined) = (self.state.clone(), Vec::new());
        let mut contract = Contract::new(code.clone(), class.scope.clone(), Vec::new())
            .for_new_values(self.symbols.tick());
        for field in self.fields_of(id).iter() {
            let annotation = field.annotation.filter(|_| field.owner == id);
            let wanted = self.annotated_type(code, class.scope.as_ref(), annotation);
            let value = self.general_value(
                &mut contract,
                &wanted,
                &field.name,
                Source::Written(class.place),
            );
            contract.values.push((field.name, value.clone()));
            refined.extend(
                annotation
                    .filter(|_| wanted.has_predicates())
                    .map(|annotation| (annotation, value, wanted)),
            );
        }
        for (annotation, value, wanted) in refined {
            self.assume_if_valid(&mut contract, annotation, &value, &wanted, "field");
        }
        self.state = before;
    }
}
