//! Defining and calling functions.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_db::BodyId;
use tenon_domain::cost;
use tenon_domain::value::{
    Code, Descriptor, Function, Kind, Reason, Scope, ScopeKind, Source, Value,
};
use tenon_hir::{BinaryOp, Expr, ExprId, FunctionCode, FunctionDef, Name, Stmt, effects};

use super::Args;
use crate::{Activation, Eval, FrameKind, Machine, Operands, Reach, Role, Stop};

/// Whether a decorator whose result is not certain is taken to give back what it got.
fn is_given_back(original: &Value, decorated: &Value) -> bool {
    let is_not_installed = |leaf: &Value| matches!(leaf, Value::Unknown(opaque) if matches!(opaque.source, Source::Lost(_, Reason::Import)));
    match original {
        // A class decorator nearly always does.
        Value::Class(_) => matches!(decorated, Value::Unknown(_) | Value::Choice(_)),
        // So does one from an optional package, if its stand-in does.
        _ => {
            decorated.any_leaf(&|leaf| leaf.same(original))
                && !decorated.any_leaf(&|leaf| !leaf.same(original) && !is_not_installed(leaf))
        }
    }
}

impl Machine<'_> {
    pub(crate) fn define_function(&mut self, code: &Code, def: &Arc<FunctionDef>) -> Eval {
        let mut defaults = Vec::new();
        for (index, param) in def.params.iter().enumerate() {
            if let Some(default) =
                param.default.filter(|default| Self::literal(code, *default).is_none())
            {
                defaults.resize(index, None);
                defaults.push(Some(self.eval(code, default)?));
            }
        }
        let (scope, class) = self.enclosing();
        let (code, attributes) = (self.top().code.clone(), self.reserve());
        let function = Rc::new(Function {
            def: def.clone(),
            code,
            scope,
            class,
            defaults,
            attributes,
            own_code: OnceCell::new(),
        });
        let activation = self.top();
        if activation.frame_kind == FrameKind::Entry
            && activation.function.is_some()
            && !self.closures.iter().any(|known| Arc::ptr_eq(&known.def, def))
        {
            self.closures.push(function.clone());
        }
        Ok(Value::Function(function))
    }

    /// Whether defining the function evaluates nothing.
    pub(crate) fn is_plain_definition(code: &Code, def: &FunctionDef) -> bool {
        let mut defaults = def.params.iter().filter_map(|param| param.default);
        def.decorators.is_empty() && defaults.all(|it| Self::literal(code, it).is_some())
    }

    /// The body that holds a function's statements.
    pub fn code_of(&mut self, function: &Function) -> Option<Rc<Code>> {
        let load = || match function.def.code {
            FunctionCode::Body(key) => {
                let id = BodyId { file: function.code.id.file, key };
                if self.skipped.contains(&id) {
                    None
                } else {
                    self.load_code(key, function.code.module)
                }
            }
            FunctionCode::Lambda(_) => {
                if function.code.id.key.is_empty() {
                    self.watch_all(function.code.module);
                }
                Some(function.code.clone())
            }
        };
        function.own_code.get_or_init(load).clone()
    }

    pub(super) fn decorate(&mut self, at: ExprId, decorators: &[Value], mut value: Value) -> Eval {
        for decorator in decorators.iter().rev() {
            let decorated = match decorator {
                // Whatever it does, it is not taken to rebuild the class's methods or call the
                // function.
                Value::Unknown(_) => self.derived(decorator),
                _ => {
                    self.operation(at, Operands::new, |vm| vm.call_decorator(decorator, &value))?
                }
            };
            if !is_given_back(&value, &decorated) {
                value = decorated;
            }
        }
        Ok(value)
    }

    pub fn call(&mut self, callee: &Value, args: Args) -> Eval {
        match callee {
            Value::Function(function) => self.call_function(function, args),
            Value::Native(native) => self.call_native(*native, args),
            Value::Bound(bound) => self.call(&bound.0, args.with_first(bound.1.clone())),
            Value::Method(class, name) => self.call_native_method(*class, *name, args),
            Value::Class(class) => self.construct(*class, args),
            Value::Object(object) => match self.special(callee, name!("__call__"))? {
                Some(method) => {
                    self.spend(cost::STEP)?;
                    let result = self.call(&method, args)?;
                    if self.in_stub()
                        && let Some(made) = object.made.known()
                    {
                        self.client.value_seen(self, made, Role::Layer, &result);
                    }
                    Ok(result)
                }
                None => self.unknown_call(&Value::None, &args),
            },
            Value::Descriptor(descriptor) => match &**descriptor {
                Descriptor::Static(function) => self.call(function, args),
                _ => self.unsupported(),
            },
            // What one side may do hides all that the others would show.
            Value::Choice(_) if self.policy.approximates_callees && self.may_be_unknown(callee) => {
                self.unknown_call(&Value::None, &args)
            }
            Value::Choice(_) => {
                self.each_case(callee, &mut |vm, case| vm.call(&case, args.clone()))
            }
            Value::Form(form) => self.call_form(form, args),
            Value::None => self.refuse("TypeError"),
            _ => {
                self.note_called(callee);
                self.call_unknown(callee, &args)
            }
        }
    }

    fn may_be_unknown(&self, value: &Value) -> bool {
        match value {
            Value::Choice(choice) => {
                let guard = self.simplify(&choice.guard);
                (!guard.is_false() && self.may_be_unknown(&choice.then))
                    || (!guard.is_true() && self.may_be_unknown(&choice.otherwise))
            }
            leaf => matches!(leaf, Value::Unknown(_)),
        }
    }

    pub(crate) fn call_attribute(&mut self, owner: &Value, name: Name, args: Args) -> Eval {
        let method = self.attribute(owner, name)?;
        self.call(&method, args)
    }

    /// A call of code that the evaluator cannot see.
    pub(crate) fn unknown_call(&mut self, callee: &Value, args: &Args) -> Eval {
        let source = if let Value::Unknown(opaque) = callee { Some(&opaque.source) } else { None };
        // The standard library and the stubbed libraries may reorder a list, but leave the user's
        // objects alone.
        let familiar = matches!(source, Some(Source::Lost(_, Reason::NoRule)));
        if let Value::Unknown(opaque) = callee {
            self.havoc_owner(opaque);
        }
        self.havoc(args.values(), if familiar { Reach::Containers } else { Reach::Objects });
        self.havoc_escaped();
        self.may_raise();
        let reason = match source {
            Some(Source::Lost(
                _,
                reason @ (Reason::NoRule | Reason::Import | Reason::Stated(_)),
            )) => reason.clone(),
            Some(lost @ Source::Lost(_, Reason::Error | Reason::Budget)) => {
                return Ok(self.opaque(Kind::Any, None, lost.clone()));
            }
            _ => Reason::Call,
        };
        Ok(self.lost(reason))
    }

    pub(crate) fn call_function(&mut self, function: &Rc<Function>, args: Args) -> Eval {
        self.spend(cost::CALL)?;
        let Some(code) = self.code_of(function) else {
            return self.unknown_call(&Value::None, &args);
        };
        // A stub does not make all the calls that its library would.
        if !self.has_missed_calls && code.is_stub() && !self.in_stub() && !self.is_importing() {
            self.has_missed_calls = args.values().any(|value| match value {
                Value::Function(function) => !function.code.is_stub(),
                Value::Object(object) => {
                    self.class(object.class).code.as_ref().is_some_and(|it| !it.is_stub())
                }
                other => matches!(other, Value::Bound(_) | Value::Class(_)),
            });
        }
        // Documenting or registering a definition can take far longer than all that Tenon needs of
        // its module.
        let is_passed_over = |value: &&Value| match value {
            Value::Function(_) | Value::Class(_) => {
                self.is_importing() || code.id.file != self.policy.file
            }
            _ => matches!(value, Value::Unknown(_)) && self.is_importing(),
        };
        if let Some(defined) = args.positional.first().filter(is_passed_over)
            && !code.is_stub()
            && function.class.is_none()
            && !(self.is_registering() && self.top().is_root)
            && !matches!(function.def.code, FunctionCode::Lambda(_))
            && effects::only_passes_on(&function.def, &code.body)
        {
            self.note_skipped(function, &args);
            return Ok(defined.clone());
        } else if self.is_importing()
            && !code.is_stub()
            && let Some(result) = self.shared_call(function, &code, &args)
        {
            return result;
        }
        if self.forwards_options(&code, &args) {
            self.may_raise();
            self.havoc(args.values(), Reach::Containers);
            return Ok(self.lost(Reason::Call));
        }
        let enters_stub = code.is_stub() && !self.in_stub();
        let input = args.values().find_map(|value| {
            if let (true, Value::Array(array)) = (enters_stub, value) {
                Some(array.clone())
            } else {
                None
            }
        });
        let leaves_project = (!code.is_stub()
            && !code.is_in_project
            && !self.is_importing()
            && self.user().is_some_and(|user| user.code.is_in_project))
        .then(|| args.clone());
        let Some(mut fields) = self.match_arguments(function, args) else {
            if code.is_stub() {
                self.stub_mistake(|| format!("these arguments do not fit `{}`", function.def.name));
            }
            return self.unsupported();
        };
        if !code.is_stub() {
            if effects::is_placeholder(&code.body)
                && function.class.is_some()
                && !self.policy.runs_top_level
                && !function.def.name.starts_with("__")
            {
                return Ok(self.lost(Reason::Call));
            }
            let result = match leaves_project {
                Some(args) => self.call_dependency(function, &args, |vm| {
                    vm.call_checked(function, &code, fields)
                }),
                None => self.call_checked(function, &code, fields),
            };
            return Ok(self.as_declared(function, result?));
        }
        for (param, (_, value)) in function.def.params.iter().zip(&mut fields) {
            if let (Value::Unknown(_) | Value::Choice(_), Some(annotation)) =
                (&*value, param.annotation)
            {
                if function.code.body[annotation] == Expr::Name(name!("bool")) {
                    self.note_flag(function, value);
                }
                *value = self.convert_argument(&function.code, annotation, value, false);
            }
        }
        let start = self.symbols.now();
        let result = self.run_function(function, &code, fields, FrameKind::Stub, None);
        if enters_stub { self.leave_stub(result, input, start) } else { result }
    }

    /// Whether a function with no caller is passing on its unknown keywords and no data, as a
    /// model's builder does. The callee's own entry covers that call.
    fn forwards_options(&self, callee: &Code, args: &Args) -> bool {
        let is_builder = |caller: &Activation| {
            caller.frame_kind == FrameKind::Entry
                && caller.function.as_ref().is_some_and(|own| own.class.is_none())
        };
        let is_data = |value: &Value| {
            value.any_leaf(&|leaf| {
                matches!(leaf, Value::Unknown(_) | Value::Array(_) | Value::Many(_))
            })
        };
        args.more_keywords.is_some()
            && !callee.is_stub()
            && is_builder(self.top())
            && !args.positional.iter().any(is_data)
    }

    /// Turns an unknown argument of a stub into a symbolic value of the annotated type.
    fn convert_argument(
        &mut self,
        code: &Code,
        annotation: ExprId,
        value: &Value,
        optional: bool,
    ) -> Value {
        let name = match &code.body[annotation] {
            Expr::Name(name) | Expr::Attribute(_, name) => name.as_str(),
            Expr::Str(text) => text,
            Expr::Binary(only, BinaryOp::BitOr, none) if code.body[*none] == Expr::None => {
                return self.convert_argument(code, *only, value, true);
            }
            _ => return value.clone(),
        };
        let kind = match name {
            "int" => Kind::Int,
            "float" => Kind::Float,
            "str" => Kind::Str,
            "bool" => Kind::Any,
            "Any" => return value.clone(),
            _ => match self.annotated_library(code, annotation) {
                Some(library) => Kind::Array(library),
                None => return value.clone(),
            },
        };
        let converted = self.map_cases(value, &mut |vm, case| {
            let case = vm.refine(case.clone());
            let Value::Unknown(opaque) = &case else {
                return (optional || !case.is_none()).then_some(case);
            };
            let none = if optional { vm.is_none(&case) } else { tenon_logic::Pred::FALSE };
            let converted = match kind {
                Kind::Array(library) if optional => vm.array_view(opaque, library),
                Kind::Array(library) => vm.take_as_array(opaque, library),
                Kind::Int if optional => Value::int(vm.int_view(opaque)),
                Kind::Int => Value::int(vm.take_as_int(opaque)),
                Kind::Any => Value::Bool(vm.truth(&case).ok()?),
                _ if opaque.kind == kind && !opaque.optional => case.clone(),
                _ => vm.applied(opaque, if kind == Kind::Str { "str" } else { "float" }, kind),
            };
            Some(vm.either(&none, &Value::None, &converted))
        });
        converted.unwrap_or_else(|| value.clone())
    }

    /// Runs a function's body on its variables, and joins the paths that return.
    pub fn run_function(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
        frame_kind: FrameKind,
        summary: Option<Box<super::recursion::Summary>>,
    ) -> Eval {
        let is_lambda = matches!(function.def.code, FunctionCode::Lambda(_));
        // An entry has no caller to draw its items, so its body runs at once.
        if code.body.is_generator && !is_lambda && frame_kind != FrameKind::Entry {
            return self.new_generator(function, fields);
        }
        let receiver = function.class.and(fields.first()).map(|(_, value)| value.clone());
        let frame = self.allocate_frame(fields);
        let scope =
            Rc::new(Scope { frame, kind: ScopeKind::Function, parent: function.scope.clone() });
        let (path, hazards) = (self.state.path.clone(), self.hazards);
        self.stack.push(Activation {
            function: Some(function.clone()),
            receiver,
            path_depth: path.depth(),
            summary,
            ..Activation::new(code.clone(), scope, frame_kind)
        });
        if self.follows_recording() {
            self.take_recorded_arguments(function);
        }
        self.client.entered(self, function);
        let result = match (function.def.code, &*code.body.block) {
            (FunctionCode::Lambda(body), _) => {
                self.top_mut().at = body;
                self.eval(code, body)
            }
            // A stub's result has no annotation to meet.
            (_, [before @ .., Stmt::Return(last)]) if code.is_stub() => {
                self.block(code, before).and_then(|()| self.eval(code, *last))
            }
            _ => self.block(code, &code.body.block).map(|()| Value::None),
        };
        let returns = std::mem::take(&mut self.top_mut().returns);
        if frame_kind == FrameKind::Entry {
            self.client.returning(self, &returns, result.as_ref().ok());
        }
        let result = self.rejoin(returns, result);
        if self.hazards != hazards
            && function.def.name == name!("__init__")
            && !code.is_stub()
            && result.is_ok()
        {
            self.havoc_unread_arguments(function, code);
        }
        if let Some(activation) = self.stack.pop()
            && result.is_ok()
        {
            self.state.path = path;
            if Rc::strong_count(&activation.scope) == 1 {
                self.free_frame(frame);
            }
        }
        match result {
            Err(Stop::Left) => Err(Stop::Dead),
            Ok(_) if code.body.is_generator && !is_lambda => Ok(self.lost(Reason::Unsupported)),
            result => result,
        }
    }
}
