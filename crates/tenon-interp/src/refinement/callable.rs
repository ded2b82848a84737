//! Refinements inside `Callable`. They run the other way for its parameters: a function that is
//! passed must take all that they allow, and a function that is received may be given only that.

use std::rc::Rc;

use tenon_domain::value::{Opaque, Value, has_many};
use tenon_hir::ExprId;

use super::contract::{Contract, Hold};
use super::types::Type;
use crate::eval::Args;
use crate::{Eval, Machine, Stop, quote};

pub struct Arrow {
    /// Absent for `...`.
    pub parameters: Option<Vec<Type>>,
    pub result: Type,
}

/// An unknown function of which an annotation holds.
pub(super) struct Declared {
    function: Rc<Opaque>,
    arrow: Rc<Arrow>,
    contract: Contract,
}

impl Machine<'_> {
    pub(super) fn declare_function(
        &mut self,
        contract: &Contract,
        function: &Rc<Opaque>,
        arrow: &Rc<Arrow>,
    ) {
        let declared = Declared {
            function: function.clone(),
            arrow: arrow.clone(),
            contract: contract.clone(),
        };
        self.refinements.functions.push(declared);
    }

    /// Calls an unknown function, which may have been declared.
    pub(crate) fn call_unknown(&mut self, callee: &Value, args: &Args) -> Eval {
        let is_literal = |value: &Value| match value {
            Value::Int(term, _) => term.as_constant().is_some(),
            other => matches!(other, Value::None | Value::Str(_) | Value::Float(_)),
        };
        self.refinements.is_screened |= !args.values().all(is_literal)
            && !self.in_stub()
            && !self.refinements.shared.is_callback(callee);
        self.share_with_unknown_code(callee, args)?;
        let is_callee = |declared: &&Declared| matches!(callee, Value::Unknown(opaque) if Rc::ptr_eq(opaque, &declared.function));
        let Some(declared) = self.refinements.functions.iter().rfind(is_callee) else {
            return self.unknown_call(callee, args);
        };
        let (arrow, mut contract) = (declared.arrow.clone(), declared.contract.clone());
        let parameters = arrow.parameters.iter().flatten().filter(|_| !has_many(&args.positional));
        for (number, (wanted, argument)) in (1..).zip(parameters.zip(&args.positional)) {
            self.require_described(
                &mut contract,
                wanted,
                argument,
                &format!("has a refinement on its parameter {number}"),
            )?;
        }
        let unknown = self.unknown_call(callee, args)?;
        let Some(user) = self.user().filter(|_| arrow.result.is_refined()) else {
            return Ok(unknown);
        };
        let name = quote(&user.code, user.at);
        self.any_value(&mut contract, &arrow.result, name.trim_matches('`'))
    }

    /// Requires that a function takes all the arguments that a type allows, and gives only the
    /// results that it allows.
    pub(super) fn require_arrow(
        &mut self,
        contract: &Contract,
        function: &Value,
        arrow: &Arrow,
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        let Some(parameters) = arrow
            .parameters
            .as_ref()
            .filter(|_| !self.refinements.is_evaluating() && !self.unrolls_all())
        else {
            return Ok(());
        };
        let (before, observed, mut contract) = (self.state.clone(), self.mark(), contract.clone());
        let outer = self.refinements.trying_function.replace(self.stack.len());
        let mut run = |vm: &mut Self| {
            let mut arguments = Vec::new();
            for (number, wanted) in (1..).zip(parameters) {
                arguments.push(vm.any_value(
                    &mut contract,
                    wanted,
                    &format!("argument{number}"),
                )?);
            }
            let result = vm.call(function, Args::of(arguments))?;
            vm.require_type(&mut contract, &result, &arrow.result, hold)
        };
        let outcome = run(self);
        let end = self.mark();
        self.client.retract_values(self, &observed, &end);
        (self.state, self.refinements.trying_function) = (before, outer);
        match outcome {
            Err(Stop::Raise(raised)) if raised.failure.is_some() => Err(Stop::Raise(raised)),
            Err(Stop::Spent) => Err(Stop::Spent),
            _ => Ok(()),
        }
    }

    /// What an operation does to a value that must meet an annotation: "takes `n: Pos`".
    pub(super) fn demand(&self, contract: &Contract, verb: &str, annotation: ExprId) -> String {
        let own = format!("{verb}{}", &quote(&contract.code, annotation)[1..]);
        if self.refinements.trying_function == Some(self.stack.len()) {
            format!("is given a function that {own}")
        } else {
            own
        }
    }
}
