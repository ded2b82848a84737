//! Evaluating one entry: a script from its first line, a function on general arguments, or a
//! class's constructor and then each of its methods.

use std::rc::Rc;
use std::sync::Arc;

use tenon_db::BodyId;
use tenon_domain::Context as _;
use tenon_domain::value::{ClassId, Code, Flavor, Function, Kind, NamespaceId, Source, Value};
use tenon_hir::{Argument, BodyKey, Expr, FunctionCode, FunctionDef, Stmt, effects};
use tenon_interp::{Args, FrameKind, Reach};

use crate::clients::{Checker, Clients};
use crate::invariant::Subject;
use crate::report::{Detail, Finding, FindingKind, Fix, Report, Role};

impl Checker<'_> {
    pub(crate) fn run(&mut self, entry: BodyId) -> Report {
        let mut report = Report::default();
        let Some(module) = self.module(entry.file) else { return report };
        let code = self.module_code(module);
        self.push_root(code.clone());
        if self.policy().runs_top_level {
            let skipped = self.run_script(&code);
            if skipped > 0 {
                self.instrumenter_mut().note_unsettled();
                report.unfollowed += skipped as u32;
            }
            self.prover_mut().verify(None);
            self.describer_mut().settle_names(&[]);
            self.describer_mut().report_usage(entry, &mut report.hinted);
            self.finish(&mut report, &[]);
        }
        for position in self.defining_statements(module, entry.key) {
            let top = &code.body.block[position as usize];
            effects::visit(std::slice::from_ref(top), &mut |stmt| match stmt {
                Stmt::Function(def) if def.code == FunctionCode::Body(entry.key) => {
                    self.top_mut().at = def.place;
                    let function = self.bare_function(&code, def, None);
                    self.run_general(&function, None, &mut report);
                    if report.findings.iter().any(|it| it.kind.is_failure())
                        && self.is_expected_to_raise(&function)
                    {
                        report.findings.retain(|it| !it.kind.is_failure());
                    }
                }
                Stmt::Class(def) if def.body == entry.key => {
                    self.top_mut().at = def.place;
                    if let Some(class) = self.entry_class(&code, position, def) {
                        self.run_class(class, &mut report);
                    }
                }
                _ => {}
            });
        }
        self.trace_end(entry);
        report.findings.extend(self.take_faults().into_iter().map(Finding::from));
        let mut seen = rustc_hash::FxHashSet::default();
        report.findings.retain(|finding| {
            seen.insert((
                finding.kind,
                finding.site,
                finding.check.as_ref().map(|check| check.inputs.clone()),
            ))
        });
        report
    }

    /// The positions of the statements that may define a function or a class.
    fn defining_statements(&self, module: NamespaceId, key: BodyKey) -> Vec<u32> {
        let name = key.split_once('#').map_or(key, |(name, _)| name.into());
        let binders = self.module_for(module, name).and_then(|(_, it)| it.binders.get(&name));
        binders.cloned().unwrap_or_default()
    }

    /// Evaluates the lambdas of a file's top level as its functions are. Only instrumenting looks
    /// into them.
    pub(crate) fn run_top_level_lambdas(&mut self, file: tenon_db::File) {
        let Some(code) = self.module(file).map(|module| self.module_code(module)) else { return };
        self.push_root(code.clone());
        for expr in &code.body.exprs {
            if let Expr::Lambda(def) = expr {
                let (function, state) =
                    (self.bare_function(&code, def, None), self.state().clone());
                self.run_general(&function, None, &mut Report::default());
                *self.state_mut() = state;
            }
        }
    }

    /// Evaluates a function on general arguments, and then the functions that it defines. Tells
    /// whether it returns.
    fn run_general(
        &mut self,
        function: &Rc<Function>,
        receiver: Option<Value>,
        report: &mut Report,
    ) -> bool {
        let Some(code) = self
            .code_of(function)
            .filter(|code| !effects::is_placeholder(&code.body) || function.def.name == "__init__")
        else {
            self.instrumenter_mut().guard_placeholder(function);
            return false;
        };
        self.fuel_mut().refill();
        self.forget_assigned_attributes();
        let (mut fields, mut contract) = self.general_arguments(function, receiver);
        self.describer_mut().suppose(function, &mut fields);
        contract.values.clone_from(&fields);
        let id = code.id;
        let (before, arguments): (_, Vec<Value>) =
            (self.state().clone(), fields.iter().map(|(_, value)| value.clone()).collect());
        let result = self
            .with_contract(contract, |vm| {
                vm.run_function(function, &code, fields, FrameKind::Entry, None)
            })
            .ok();
        if result.is_none() {
            *self.state_mut() = before.clone();
        }
        self.prover_mut().verify(Some(Subject {
            function: function.clone(),
            code,
            arguments: arguments.clone(),
            state: before,
        }));
        let is_definition = matches!(function.def.code, FunctionCode::Body(_));
        if self.observations().detail != Detail::Verdicts {
            for (param, value) in function
                .def
                .params
                .iter()
                .zip(&arguments)
                .filter(|(_, value)| !matches!(value, Value::Object(_)))
            {
                self.describer_mut().keep_observation(
                    function.code.place(param.place),
                    Role::Parameter,
                    value,
                );
            }
            if let Some(result) = result.as_ref().filter(|_| is_definition) {
                self.describer_mut().keep_observation(
                    function.code.place(function.def.place),
                    Role::Result,
                    result,
                );
            }
        }
        self.observations_mut().usage.skips_code |= result.is_none();
        self.describer_mut().settle_names(&arguments);
        self.describer_mut().report_usage(id, &mut report.hinted);
        let is_described = matches!(self.observations().detail, Detail::General | Detail::Hints);
        let signature = (is_described && is_definition)
            .then(|| self.describer_mut().signature(function, &arguments, result.as_ref()))
            .flatten();
        self.finish(report, signature.as_ref().map_or(&[], |signature| &signature.parameters));
        report.signatures.extend(signature);
        self.run_closures(report);
        result.is_some()
    }

    /// Whether the file passes a function with no parameter after an exception's class:
    /// `self.assertRaises(ValueError, too_wide)`.
    fn is_expected_to_raise(&mut self, function: &Function) -> bool {
        let (def, code) = (&function.def, &function.code);
        let is_exception = |vm: &Self, class| {
            vm.class(class).mro.iter().any(|base| vm.class(*base).name == "BaseException")
        };
        def.params.is_empty()
            && !self.policy().checks_builtins
            && tenon_db::names_passed_before(self.db(), code.id.file, def.name).iter().any(|name| {
                matches!(self.global(code.module, *name), Value::Class(class) if is_exception(self, class))
            })
    }

    fn run_closures(&mut self, report: &mut Report) {
        let (state, names) = (self.state().clone(), self.observations().name_count());
        for closure in self.take_closures() {
            if closure.class.is_none_or(|class| self.class(class).members.is_some())
                && !closure.code.is_stub()
            {
                self.havoc_rebound(&closure);
                let before = report.findings.len();
                self.run_general(&closure, None, report);
                if !self.policy().checks_builtins && is_handed_over(&closure) {
                    let own = report.findings.split_off(before);
                    report.findings.extend(own.into_iter().filter(|it| !it.kind.is_failure()));
                }
                *self.state_mut() = state.clone();
                self.observations_mut().keep_names(names);
            }
        }
    }

    fn run_class(&mut self, class: ClassId, report: &mut Report) {
        let Some(code) = self.class(class).code.clone() else { return };
        let mut methods = Vec::new();
        effects::visit(&code.body.block, &mut |stmt| {
            if let Stmt::Function(def) = stmt {
                methods.push(def.clone());
            }
        });
        self.validate_fields(class);
        self.validate_overrides(class);
        if methods.is_empty() {
            return;
        }
        self.vary_declared_attributes(class);
        let object = self.general_instance(
            class,
            &code,
            methods.iter().rfind(|def| def.name == "__init__"),
            report,
        );
        let (state, names) = (self.state().clone(), self.observations().name_count());
        for def in methods.iter().filter(|def| def.name != "__init__") {
            let decorated = |wanted: &str| {
                def.decorators
                    .iter()
                    .any(|expr| matches!(code.body[*expr], Expr::Name(name) if name == wanted))
            };
            let receiver = match def.name.as_str() {
                _ if decorated("staticmethod") => None,
                "__new__" | "__init_subclass__" | "__class_getitem__" => Some(Value::Class(class)),
                _ if decorated("classmethod") => Some(Value::Class(class)),
                _ => Some(object.clone()),
            };
            let function = self.bare_function(&code, def, Some(class));
            self.run_general(&function, receiver, report);
            *self.state_mut() = state.clone();
            self.observations_mut().keep_names(names);
            self.observations_mut().clear_suggestions();
        }
    }

    /// An instance as a method may find it: built from general arguments, and changed since by any
    /// other method.
    fn general_instance(
        &mut self,
        class: ClassId,
        code: &Rc<Code>,
        own_init: Option<&Arc<FunctionDef>>,
        report: &mut Report,
    ) -> Value {
        let place = self.class(class).place;
        let plain = matches!(
            self.class(class).flavor,
            Flavor::Plain | Flavor::Dataclass { frozen: false, .. }
        );
        let made = if plain && self.class(class).builtin.is_none() {
            self.allocate_instance(class, &Args::default()).ok()
        } else {
            None
        };
        let Some(object @ Value::Object(instance)) = &made else {
            let source = Source::Parameter(place);
            let unknown = match self.has_fields(class) && self.is_immutable(class) {
                true => self.general_receiver(class, source),
                false => self.opaque(Kind::Any, Some("self".into()), source),
            };
            if let Some(def) = own_init {
                let init = self.bare_function(code, def, Some(class));
                self.run_general(&init, Some(unknown.clone()), report);
            }
            return unknown;
        };

        let built = match (own_init, self.inherited(class, 0, name!("__init__"))) {
            (Some(def), _) => {
                let init = self.bare_function(code, def, Some(class));
                self.run_general(&init, Some(object.clone()), report)
            }
            (None, Value::Function(init)) if !init.code.is_stub() => {
                self.run_inherited(&init, object)
            }
            (None, _) => false,
        };
        if !built {
            self.havoc([object], Reach::Everything);
        }
        let layers = self.describer().built_layers(instance.addr);
        self.age_instance(instance);
        layers.into_iter().for_each(|(name, layer)| self.set_field(instance.addr, name, layer));
        if own_init.is_none() {
            self.generalise_fields(instance);
        }
        self.assume_invariant(object);
        object.clone()
    }

    /// Moves what the log holds of one function into the report.
    fn finish(&mut self, report: &mut Report, annotations: &[(crate::Site, crate::Annotation)]) {
        let mut unsettled: Vec<crate::Site> =
            self.log().findings.iter().map(|finding| finding.site).collect();
        report.findings.append(&mut self.log_mut().findings);
        for (mut finding, sources) in self.check_findings() {
            let written = |site: &crate::Site| {
                sources
                    .iter()
                    .any(|source| source.is_input() && self.site(source.place()) == Some(*site))
            };
            let mut tightened: Vec<_> =
                annotations.iter().filter(|(site, _)| written(site)).cloned().collect();
            if tightened.is_empty() && self.observations().detail == Detail::General {
                tightened.extend(self.variable_annotation(&sources));
            }
            finding.fixes.extend((!tightened.is_empty()).then_some(Fix::Annotate(tightened)));
            unsettled.push(finding.site);
            report.findings.push(finding);
        }
        report.origins.extend(self.origins());
        let mut branches: Vec<_> = self
            .log_mut()
            .branches
            .drain()
            .filter_map(|(place, value)| Some((place, value?)))
            .collect();
        branches.sort();
        for (place, value) in branches {
            let message = format!("this test is always {}", if value { "true" } else { "false" });
            report.findings.push(self.finding(FindingKind::ConstantBranch(value), place, message));
        }
        let mut proved = std::mem::take(&mut self.log_mut().proved);
        proved.sort();
        proved.dedup();
        report.proved += proved
            .iter()
            .filter(|place| self.site(**place).is_some_and(|site| !unsettled.contains(&site)))
            .count() as u32;
        self.log_mut().operations.clear();
        report.unfollowed += std::mem::take(&mut self.log_mut().unfollowed).len() as u32;
        self.describer_mut().describe_observations(&mut report.observations);
    }

    /// An annotation for the variable through which unknown data came in.
    fn variable_annotation(
        &mut self,
        sources: &[Source],
    ) -> Option<(crate::Site, crate::Annotation)> {
        let is_source = |value: &Value| matches!(value, Value::Unknown(opaque) if sources.iter().any(|source| source.place() == opaque.source.place()));
        let is_array_of = |value: &Value| matches!(value, Value::Array(array) if array.shape.iter().any(|item| matches!(item, Value::Many(many) if matches!(&**many, tenon_domain::value::Many::Run { base, .. } if sources.iter().any(|source| source.place() == base.source.place())))));
        let binding = self.observations().observed.iter().find(|seen| {
            seen.role == Role::Binding && (is_source(&seen.value) || is_array_of(&seen.value))
        })?;
        let (place, value) = (binding.place, binding.value.clone());
        self.site(place).zip(self.describer_mut().lone_annotation(&value, place))
    }
}

/// Whether a closure with no parameter is the argument of a call. If that call is followed, the
/// closure is judged there. If not, it may be meant to fail: `raises(ValueError, lambda: a + b)`.
fn is_handed_over(closure: &Function) -> bool {
    let body = &closure.code.body;
    let is_it = |argument: &Argument| match *argument {
        Argument::Positional(expr) | Argument::Keyword(_, expr) => match &body[expr] {
            Expr::Lambda(def) => def.place == closure.def.place,
            other => *other == Expr::Name(closure.def.name),
        },
        _ => false,
    };
    closure.def.params.is_empty()
        && body
            .exprs
            .iter()
            .any(|expr| matches!(expr, Expr::Call(_, arguments) if arguments.iter().any(is_it)))
}
