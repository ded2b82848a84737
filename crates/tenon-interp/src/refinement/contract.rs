//! Requiring annotations of arguments and results.

use std::rc::Rc;

use tenon_domain::state::{Addr, Label};
use tenon_domain::value::{Builtin, Code, Function, Many, Scope, Source, Value};
use tenon_hir::{Expr, ExprId, Name, ParamKind};
use tenon_logic::{Floor, Int, Pred};

use super::jaxtyping;
use super::types::Type;
use crate::eval::Summary;
use crate::{Applied, Eval, Machine, Message, Violation};

/// What the annotations of one call can refer to.
#[derive(Clone)]
pub struct Contract {
    /// The body that holds the annotations.
    pub code: Rc<Code>,
    pub scope: Option<Rc<Scope>>,
    /// The parameters or fields.
    pub values: Vec<(Name, Value)>,
    /// Named axes: a size, or a tuple of them.
    pub axes: Vec<(Name, Value)>,
    pub direction: Direction,
    /// The sequences made from this time on stand for any that the annotations allow.
    pub general_since: u32,
    /// Whether the annotations also hold of what is later put into a container.
    pub lasts: bool,
    /// Whether they are those of a result.
    pub is_promise: bool,
}

/// What is done with the conditions that a type puts on a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Require,
    Assume,
}

impl Contract {
    pub fn new(code: Rc<Code>, scope: Option<Rc<Scope>>, values: Vec<(Name, Value)>) -> Contract {
        Contract {
            code,
            scope,
            values,
            axes: Vec::new(),
            direction: Direction::Require,
            general_since: u32::MAX,
            lasts: false,
            is_promise: false,
        }
    }

    /// A copy for the general values that are made from `now` on.
    pub fn for_new_values(&self, now: u32) -> Contract {
        Contract { general_since: now, ..self.clone() }
    }

    pub fn axis(&self, name: Name) -> Option<&Value> {
        self.axes.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }
}

/// Is given a condition that a type puts on a value, with the part of the value and the predicate
/// concerned.
pub(super) type Hold<'a> =
    dyn FnMut(&mut Machine<'_>, &Pred, &Value, Option<&Value>) -> Eval<()> + 'a;

impl Machine<'_> {
    /// Calls a function of the user's, holding its arguments and result to its annotations.
    pub fn call_checked(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        if let Some(result) = self.measure(function, code, &fields) {
            return result;
        }
        self.consistently(function, fields, |vm, fields| vm.call_annotated(function, code, fields))
    }

    fn call_annotated(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        let annotated = function.def.returns.is_some()
            || function.def.params.iter().any(|param| param.annotation.is_some());
        if !annotated || !self.reads_refinements(code) {
            return self.call_user_function(function, code, fields);
        }
        let mut contract =
            Contract::new(function.code.clone(), function.scope.clone(), fields.clone());
        for (param, (name, value)) in function.def.params.iter().zip(&fields) {
            let is_default_none = value.is_none()
                && param.default.is_some_and(|default| function.code.body[default] == Expr::None);
            let Some(annotation) = param.annotation.filter(|_| !is_default_none) else { continue };
            let wanted =
                self.annotated_type(&contract.code, contract.scope.as_ref(), Some(annotation));
            let values = match (param.kind, value) {
                _ if !wanted.is_refined() => continue,
                (ParamKind::VarPositional, Value::Tuple(items)) => items.to_vec(),
                (ParamKind::VarKeyword, Value::Dict(addr)) => self.values_in(*addr),
                _ => vec![value.clone()],
            };
            let demand = self.demand(&contract, &format!("takes `{name}: "), annotation);
            self.for_any(&values, &mut |vm, value| {
                vm.require_written(&mut contract, annotation, &wanted, &value, &demand)
            })?;
        }
        self.with_contract(contract, |vm| vm.call_user_function(function, code, fields))
    }

    /// Runs a recursive function on arguments that stand for those of all its calls, and so meet
    /// its annotations.
    pub fn run_assuming(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
        summary: Option<Box<Summary>>,
    ) -> Eval {
        let mut contract =
            Contract::new(function.code.clone(), function.scope.clone(), fields.clone());
        for (param, (_, value)) in function.def.params.iter().zip(&fields) {
            let is_plain = !matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword)
                && param.default.is_none_or(|default| function.code.body[default] != Expr::None);
            self.assume_annotation(&mut contract, param.annotation.filter(|_| is_plain), value);
        }
        let frame_kind = self.frame_kind_of(code);
        match self.reads_refinements(code) {
            true => self.with_contract(contract, |vm| {
                vm.run_function(function, code, fields, frame_kind, summary)
            }),
            false => self.run_function(function, code, fields, frame_kind, summary),
        }
    }

    /// The result of a call that was summarised. Each `return` is held to the annotation, so the
    /// result meets it.
    pub fn assume_result(&mut self, function: &Function, result: Value) -> Value {
        let call =
            self.refinements.active.last().filter(|(depth, _)| *depth == self.stack.len() + 1);
        if let Some(mut contract) = call.map(|(_, contract)| contract.clone()) {
            self.assume_annotation(&mut contract, function.def.returns, &result);
        }
        self.refine(result)
    }

    pub(super) fn assume_annotation(
        &mut self,
        contract: &mut Contract,
        annotation: Option<ExprId>,
        value: &Value,
    ) {
        let annotation = annotation.filter(|_| self.reads_refinements(&contract.code));
        let (wanted, before) = (
            self.annotated_type(&contract.code, contract.scope.as_ref(), annotation),
            self.state.clone(),
        );
        if wanted.is_refined() && self.assume_type(contract, value, &wanted).is_err() {
            self.state = before;
        }
    }

    /// Runs a function whose `return` statements are held to a contract.
    pub fn with_contract(
        &mut self,
        contract: Contract,
        run: impl FnOnce(&mut Self) -> Eval,
    ) -> Eval {
        self.refinements.active.push((self.stack.len() + 1, contract));
        let result = run(self);
        self.refinements.active.pop();
        result
    }

    pub(super) fn current_contract(&self) -> Option<Contract> {
        let own = self
            .refinements
            .active
            .last()
            .filter(|(depth, _)| *depth == self.stack.len() && !self.is_importing());
        own.map(|(_, contract)| contract.clone())
    }

    pub(crate) fn check_result(&mut self, expr: ExprId, mut value: Value) -> Eval {
        let Some(own) = self.current_contract().filter(|_| !self.top().code.body.is_generator)
        else {
            return Ok(value);
        };
        let written = self.top().function.as_ref().and_then(|function| function.def.returns);
        let inherited = self.inherited_promise(&own);
        for (contract, annotation) in
            written.map(|written| (own, written)).into_iter().chain(inherited)
        {
            let mut contract = Contract { is_promise: true, ..contract };
            value =
                self.checked(&mut contract, Some(annotation), expr, value, "is returned as `")?;
        }
        Ok(value)
    }

    /// Requires that what a generator yields, or all that it yields from, meets its annotation.
    pub(crate) fn check_yield(&mut self, at: ExprId, expr: ExprId, value: &Value) -> Eval<()> {
        let annotation = self.top().function.as_ref().and_then(|function| function.def.returns);
        let Some((annotation, contract)) =
            annotation.and_then(|it| Some((it, self.current_contract()?)))
        else {
            return Ok(());
        };
        let mut contract = Contract { is_promise: true, ..contract };
        let whole = self.annotated_type(&contract.code, contract.scope.as_ref(), Some(annotation));
        let wanted = match (&*whole, &self.top().code.body[at]) {
            (Type::Iterable(item), Expr::Yield(_)) if item.is_refined() => item,
            (Type::Iterable(item), _) if item.is_refined() => &whole,
            _ => return Ok(()),
        };
        let demand = self.demand(&contract, "is yielded in `", annotation);
        let require = |vm: &mut Self| {
            vm.require_described(&mut contract, wanted, value, &demand).map(|()| Value::None)
        };
        self.operation(expr, || [(expr, value.clone())].into_iter().collect(), require).map(drop)
    }

    /// The value of an expression, required to meet an annotation.
    pub(super) fn checked(
        &mut self,
        contract: &mut Contract,
        annotation: Option<ExprId>,
        expr: ExprId,
        value: Value,
        verb: &str,
    ) -> Eval {
        self.operation(
            expr,
            || [(expr, value.clone())].into_iter().collect(),
            |vm| {
                vm.require_annotation(contract, annotation, &value, verb)?;
                Ok(vm.refine(value.clone()))
            },
        )
    }

    /// `verb` leads up to the annotation's text, and opens its quotes.
    pub(super) fn require_annotation(
        &mut self,
        contract: &mut Contract,
        annotation: Option<ExprId>,
        value: &Value,
        verb: &str,
    ) -> Eval<()> {
        let wanted = self.annotated_type(&contract.code, contract.scope.as_ref(), annotation);
        let Some(annotation) = annotation.filter(|_| wanted.is_refined()) else { return Ok(()) };
        self.require_written(
            contract,
            annotation,
            &wanted,
            value,
            &self.demand(contract, verb, annotation),
        )
    }

    fn require_written(
        &mut self,
        contract: &mut Contract,
        annotation: ExprId,
        wanted: &Type,
        value: &Value,
        demand: &str,
    ) -> Eval<()> {
        let suspect = match (wanted, value) {
            (Type::Shaped { .. }, Value::Array(array)) => {
                Some((contract.code.place(annotation), Some(array.shape.len())))
            }
            _ => None,
        };
        let outer = std::mem::replace(&mut self.refinements.requiring, suspect);
        let outcome = self.require_described(contract, wanted, value, demand);
        self.refinements.requiring = outer;
        outcome
    }

    /// `demand` follows the name of the operation, should the value not be of the type.
    pub(super) fn require_described(
        &mut self,
        contract: &mut Contract,
        wanted: &Type,
        value: &Value,
        demand: &str,
    ) -> Eval<()> {
        let (words, values) = (Value::str(demand), contract.values.clone());
        let (code, is_promise) = (contract.code.clone(), contract.is_promise);
        contract.direction = Direction::Require;
        // Python does not enforce an annotation, so the side of a branch that breaks it goes on.
        let is_joined =
            |size: &Value| matches!(size, Value::Many(many) if matches!(**many, Many::When(..)));
        let has_sides = match value {
            Value::Array(array) => array.shape.iter().any(is_joined),
            other => matches!(other, Value::Choice(_)),
        };
        let before = (has_sides && !self.policy.checks_builtins && !self.presume())
            .then(|| self.state.clone());
        let outcome =
            self.require_type(contract, value, wanted, &mut |vm, goal, given, predicate| {
                let is_result = matches!(wanted, Type::Callable(_));
                let template = match given {
                    Value::Array(_) if is_result => "{}, but the function gives the shape {}",
                    _ if is_result => "{}, but the function can give {}",
                    Value::Array(_) => "{}, but {} has shape {}",
                    Value::DType(_) => "{}, but is given {}",
                    Value::Str(_) => "{}, which \"{}\" does not meet",
                    _ => "{}, which {} does not meet",
                };
                let shape = if let Value::Array(array) = given {
                    Value::Tuple(array.shape.clone())
                } else {
                    Value::None
                };
                let arguments = match given {
                    Value::Array(_) if is_result => [words.clone(), shape, Value::None],

                    Value::Unknown(unknown) => [
                        words.clone(),
                        Value::str(unknown.name.as_deref().unwrap_or("the value")),
                        shape,
                    ],
                    _ => [words.clone(), given.clone(), shape],
                };
                let mut message = Message::new(template, &arguments);
                message.predicate = Some(Applied {
                    predicate,
                    argument: given,
                    others: &values,
                    whole: (wanted, value),
                    code: &code,
                    is_promise,
                });
                vm.require(goal, Violation::RefinementViolated, message)
            });
        if let Some(before) = before.filter(|_| outcome.is_ok()) {
            self.state = before;
        }
        outcome
    }

    /// Passes `hold` each condition that a type puts on a value.
    pub(super) fn require_type(
        &mut self,
        contract: &mut Contract,
        value: &Value,
        wanted: &Type,
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        if let (Value::Choice(_), true) = (value, wanted.is_refined()) {
            return self
                .each_case(value, &mut |vm, case| {
                    vm.require_type(contract, &case, wanted, hold).map(|()| Value::None)
                })
                .map(drop);
        }
        match (wanted, value) {
            (Type::Refined(base, predicates), _) => {
                self.require_type(contract, value, base, hold)?;
                for predicate in predicates {
                    let refined = self.refine(value.clone());
                    let goal = self.holds(contract, predicate, &refined)?;
                    hold(self, &goal, value, Some(predicate))?;
                }
            }
            (Type::Shaped { library, dtype, axes }, _) => {
                let array = match self.operand(value) {
                    Value::Unknown(opaque) => self.take_as_array(&opaque, *library),
                    other => other,
                };
                let Value::Array(own) = &array else { return Ok(()) };
                if let Some(actual) = own.dtype.filter(|actual| !jaxtyping::allows(dtype, *actual))
                {
                    hold(self, &Pred::FALSE, &Value::DType(Some(actual)), None)?;
                }
                self.require_axes(contract, &array, &own.shape, axes, hold)?;
            }
            (Type::Union(members), _) => {
                let others: Vec<&Type> =
                    members.iter().filter(|member| !matches!(member, Type::None)).collect();
                if let ([only], true) = (others.as_slice(), wanted.is_refined()) {
                    let none = self.is_none(value);
                    self.cases(&none, &mut |vm, none| {
                        if none { Ok(()) } else { vm.require_type(contract, value, only, hold) }
                            .map(|()| Value::None)
                    })?;
                } else if wanted.has_predicates() {
                    self.require_union(contract, value, members, hold)?;
                }
            }
            (Type::Generic(class, arguments, _), _) => {
                self.require_generic(contract.direction, value, (*class, arguments), hold)?
            }
            (Type::Tuple(members), _) if wanted.is_refined() => {
                if let Value::Tuple(parts) = self.unpack(value, members.len(), None)? {
                    parts.iter().zip(members).try_for_each(|(part, member)| {
                        self.require_type(contract, part, member, hold)
                    })?;
                }
            }
            (Type::Sequence(_, item) | Type::Iterable(item) | Type::Mapping(item), _)
                if item.is_refined() =>
            {
                self.require_items(contract, value, (wanted, item), hold)?
            }
            (Type::Callable(arrow), _) if wanted.is_refined() => {
                match (contract.direction, value) {
                    (Direction::Require, _) => self.require_arrow(contract, value, arrow, hold)?,
                    (Direction::Assume, Value::Unknown(function)) => {
                        self.declare_function(contract, function, arrow)
                    }
                    (Direction::Assume, _) => {}
                }
            }
            // The base type of a refinement is trusted.
            (Type::Class(class), Value::Unknown(opaque)) => {
                match (self.class(*class).array, class.builtin()) {
                    (Some(library), _) => _ = self.take_as_array(opaque, library),
                    (_, Some(Builtin::Int)) => _ = self.take_as_int(opaque),
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The value must meet one of the members whose class it has. That it has any is trusted.
    fn require_union(
        &mut self,
        contract: &mut Contract,
        value: &Value,
        members: &[Type],
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        let (mut has_class, mut is_met) = (Pred::FALSE, Pred::FALSE);
        for member in members {
            let classes = match (member, member.class()) {
                (Type::None, _) => vec![Builtin::NoneType.class()],
                (Type::Sequence(builtin, _), _) => vec![builtin.class()],
                (_, Some(class)) if class == Builtin::Float.class() => {
                    vec![class, Builtin::Int.class()]
                }
                (_, Some(class)) => vec![class],
                _ => return Ok(()),
            };
            let is_one = self
                .is_instance(value, &Value::tuple(classes.into_iter().map(Value::Class).collect()));
            let meets = self.cases(&is_one, &mut |vm, is_one| {
                let mut all = Pred::Const(is_one);
                if is_one {
                    let depth = vm.state.path.depth();
                    vm.require_type(contract, value, member, &mut |vm, goal, _, _| {
                        all = all.and(&vm.state.path.condition_since(depth).implies(goal));
                        Ok(())
                    })?;
                }
                Ok(Value::Bool(all))
            })?;
            (has_class, is_met) = (has_class.or(&is_one), is_met.or(&self.truth(&meets)?));
        }
        hold(self, &has_class.implies(&is_met), value, None)
    }

    pub(super) fn values_in(&mut self, dict: Addr) -> Vec<Value> {
        let table = self.table(dict);
        self.table_items(&table, |_, value| value.clone())
    }

    /// Runs `each`, which changes nothing, on every item; on one that stands for them all where
    /// their number is unknown.
    pub(crate) fn for_any(
        &mut self,
        items: &[Value],
        each: &mut dyn FnMut(&mut Self, Value) -> Eval<()>,
    ) -> Eval<()> {
        for item in items {
            match item {
                Value::Many(many) if let Many::Repeat(repeat) = &**many => {
                    let at: Int = self
                        .symbols
                        .fresh(Floor::Zero, Label::None, Source::Varying(self.user_place()))
                        .into();
                    self.cases(&Pred::less(&at, &repeat.times), &mut |vm, is_there| {
                        let group =
                            if is_there { vm.instantiate(repeat, Some(&at)) } else { Vec::new() };
                        vm.for_any(&group, each).map(|()| Value::None)
                    })?;
                }
                _ => self.for_each(std::slice::from_ref(item), each)?,
            }
        }
        Ok(())
    }
}
