//! Evaluating one entry: a script from its first line, a function on general arguments, or a
//! class's constructor and then each of its methods.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_db::BodyId;
use tenon_db::hir::{Expr, FunctionCode, FunctionDef, Name, Stmt};

use crate::eval::{Activation, Args, Evaluator, Scope, ScopeKind, Standing};
use crate::invariant::Subject;
use crate::report::{Detail, FindingKind, Fix, Report, Role};
use crate::value::{ClassId, Code, Flavor, Function, Kind, Reason, Source, Value};
use crate::{budget, effects};

impl Evaluator<'_> {
    pub(crate) fn run(&mut self, entry: BodyId) -> Report {
        let mut report = Report::default();
        let Some(module) = self.module(entry.file) else { return report };
        let code = self.module_code(module);
        self.push_root(code.clone());
        if self.options.script {
            self.run_script(&code, &mut report);
        }
        for (position, top) in (0..).zip(&code.body.block).filter(|_| !entry.key.is_empty()) {
            effects::visit(std::slice::from_ref(top), &mut |stmt| match stmt {
                Stmt::Function(def) if def.code == FunctionCode::Body(entry.key) => {
                    let function = self.bare_function(&code, def, None);
                    self.run_general(&function, None, &mut report);
                }
                Stmt::Class(def) if def.body == entry.key => {
                    if let Some(class) = self.entry_class(&code, position, def) {
                        self.run_class(class, &mut report);
                    }
                }
                _ => {}
            });
        }
        self.trace_end(entry);
        report.findings.append(&mut self.log.faults);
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

    /// Evaluates the lambdas of a file's top level as its functions are. Only instrumenting looks
    /// into them.
    pub(crate) fn run_top_level_lambdas(&mut self, file: tenon_db::File) {
        let Some(code) = self.module(file).map(|module| self.module_code(module)) else { return };
        self.push_root(code.clone());
        for expr in &code.body.exprs {
            if let Expr::Lambda(def) = expr {
                let (function, state) = (self.bare_function(&code, def, None), self.state.clone());
                self.run_general(&function, None, &mut Report::default());
                self.state = state;
            }
        }
    }

    /// Stands for the caller that an entry does not have.
    pub(crate) fn push_root(&mut self, code: Rc<Code>) {
        let scope =
            Rc::new(Scope { frame: self.reserve(), kind: ScopeKind::Function, parent: None });
        self.stack
            .push(Activation { is_root: true, ..Activation::new(code, scope, Standing::Library) });
    }

    fn run_script(&mut self, code: &Rc<Code>, report: &mut Report) {
        self.start_script(code.module);
        let scope = Rc::new(Scope {
            frame: self.globals_of(code.module),
            kind: ScopeKind::Script,
            parent: None,
        });
        self.change_record(scope.frame, |record| record.is_frame = true);
        self.stack.push(Activation::new(code.clone(), scope, Standing::Entry));
        self.limit = self.steps + budget::SCRIPT;
        let mut reached = self.state.clone();
        for stmt in &code.body.block {
            let names =
                self.record(self.globals_of(code.module)).map_or(0, |record| record.fields.len());
            if names > budget::MOST_GLOBALS || self.statement(code, stmt).is_err() {
                self.note_unsettled();
                break;
            }
            reached = self.state.clone();
        }
        self.state = reached;
        self.stack.pop();
        self.verify(None);
        self.finish(report, &[]);
    }

    /// A function as it is written, before any decorator.
    pub(crate) fn bare_function(
        &mut self,
        code: &Rc<Code>,
        def: &Arc<FunctionDef>,
        class: Option<ClassId>,
    ) -> Rc<Function> {
        let attributes = self.reserve();
        Rc::new(Function {
            def: def.clone(),
            code: code.clone(),
            scope: None,
            class,
            defaults: Vec::new(),
            attributes,
            own_code: OnceCell::new(),
        })
    }

    fn entry_class(
        &mut self,
        code: &Rc<Code>,
        position: u32,
        def: &tenon_db::hir::ClassDef,
    ) -> Option<ClassId> {
        if let Value::Class(class) = self.bound_by(code.module, position, def.name)
            && self.class(class).code.as_ref().is_some_and(|own| own.id.key == def.body)
        {
            return Some(class);
        }
        // It is defined under a condition, or replaced by a decorator.
        let defined = self.as_import(|ev| {
            ev.push_statement(code, code.module, position);
            ev.define_class(code, def)
        });
        if let Some(Value::Class(class)) = defined { Some(class) } else { None }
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
            return false;
        };
        (self.limit, self.log.questions) = (self.steps + budget::FUNCTION, 0);
        self.effort.doubted.clear();
        let (fields, contract) = self.general_arguments(function, receiver);
        let (before, arguments): (_, Vec<Value>) =
            (self.state.clone(), fields.iter().map(|(_, value)| value.clone()).collect());
        let result = self
            .with_contract(contract, |ev| {
                ev.run_function(function, &code, fields, Standing::Entry, None)
            })
            .ok();
        if result.is_none() {
            self.state = before.clone();
        }
        self.verify(Some(Subject {
            function: function.clone(),
            code,
            arguments: arguments.clone(),
            state: before,
        }));
        let is_definition = matches!(function.def.code, FunctionCode::Body(_));
        if self.options.detail != Detail::Verdicts {
            for (param, value) in function
                .def
                .params
                .iter()
                .zip(&arguments)
                .filter(|(_, value)| !matches!(value, Value::Object(_)))
            {
                self.keep_observation(function.code.place(param.place), Role::Parameter, value);
            }
            if let Some(result) = result.as_ref().filter(|_| is_definition) {
                self.keep_observation(
                    function.code.place(function.def.place),
                    Role::Result,
                    result,
                );
            }
        }
        let signature = (self.options.detail == Detail::General && is_definition)
            .then(|| self.signature(function, &arguments, result.as_ref()))
            .flatten();
        self.finish(report, signature.as_ref().map_or(&[], |signature| &signature.parameters));
        report.signatures.extend(signature);
        self.run_closures(report);
        result.is_some()
    }

    fn run_closures(&mut self, report: &mut Report) {
        let (state, names) = (self.state.clone(), self.log.names.len());
        for closure in std::mem::take(&mut self.closures) {
            if closure.class.is_none_or(|class| self.class(class).members.is_some())
                && !closure.code.is_stub()
            {
                self.forget_rebound(&closure);
                self.run_general(&closure, None, report);
                self.state = state.clone();
                self.log.names.truncate(names);
            }
        }
    }

    /// A closure may run at any time, so only the variables around it that are bound once are
    /// known.
    fn forget_rebound(&mut self, closure: &Function) {
        let Some(scope) = &closure.scope else { return };
        let rebound = effects::rebound_names(&closure.code.body);
        let is_parameter = |name: &Name| self.refinements.is_parameter(*name);
        let stale: Vec<Name> = rebound
            .into_iter()
            .filter(|(name, times)| *times > 1 || is_parameter(name))
            .map(|(name, _)| name)
            .collect();
        for frame in std::iter::successors(Some(scope), |scope| scope.parent.as_ref())
            .map(|scope| scope.frame)
        {
            for name in &stale {
                if self.field(frame, *name).is_some() {
                    let unknown = self.lost(Reason::Forgotten);
                    self.set_field(frame, *name, unknown);
                }
            }
        }
        let mut changed = Vec::new();
        self.forget_captured(closure, &mut changed);
        self.forget(&changed, false);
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
        let (state, names) = (self.state.clone(), self.log.names.len());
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
            self.state = state.clone();
            self.log.names.truncate(names);
            self.log.suggestions.clear();
        }
    }

    /// A stub class lists in `__varying__` the flags that callers switch, such as `training`.
    fn vary_declared_attributes(&mut self, class: ClassId) {
        for base in self.class(class).mro.clone() {
            let Value::Tuple(names) = self.own_member(base, name!("__varying__")) else { continue };
            for name in names.iter().filter_map(Value::as_str) {
                let label = crate::state::Label::Text(format!("self.{name}").into());
                let flag = self.symbols.fresh(
                    tenon_logic::Floor::None,
                    label,
                    Source::Parameter(self.class(class).place),
                );
                self.set_field(
                    self.class(base).attributes,
                    name.into(),
                    Value::Bool(tenon_logic::Pred::Flag(flag, true)),
                );
            }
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
            let kind = if self.has_fields(class) && self.is_immutable(class) {
                Kind::Instance(class)
            } else {
                Kind::Any
            };
            let unknown = self.opaque(kind, Some("self".into()), Source::Parameter(place));
            if let Some(def) = own_init {
                let init = self.bare_function(code, def, Some(class));
                self.run_general(&init, Some(unknown.clone()), report);
            }
            return unknown;
        };
        let first_instance = self.instances.len() - 1;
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
            self.forget([object], true);
        }
        for position in first_instance..self.instances.len() {
            let (addr, class) = self.instances[position];
            for field in self.changing_fields(class) {
                if addr == instance.addr || self.field(addr, field).is_some() {
                    let unknown = self.lost(Reason::Forgotten);
                    self.set_field(addr, field, unknown);
                }
            }
        }
        // An attribute that is only ever `None` here is there for other code to set, and a subclass
        // may add more.
        let unset: Vec<Name> = self
            .record(instance.addr)
            .iter()
            .flat_map(|record| &record.fields)
            .filter(|(_, value)| value.is_none())
            .map(|(name, _)| *name)
            .collect();
        for name in unset {
            let unknown = self.opaque(
                Kind::Any,
                Some(format!("self.{name}").into()),
                self.lost_here(Reason::Forgotten),
            );
            self.set_field(instance.addr, name, unknown);
        }
        self.change_record(instance.addr, |record| record.open = true);
        if own_init.is_none() {
            self.assume_fields(object, class);
        }
        object.clone()
    }

    fn run_inherited(&mut self, init: &Rc<Function>, object: &Value) -> bool {
        let Some(code) = self.code_of(init) else { return false };
        self.limit = self.steps + budget::FUNCTION;
        let before = self.state.clone();
        let (fields, _) = self.general_arguments(init, Some(object.clone()));
        let built = self.run_function(init, &code, fields, Standing::Library, None).is_ok();
        if !built {
            self.state = before;
        }
        built
    }

    /// The attributes that methods of the user's change after construction. A method that ran while
    /// it was being built is taken to be part of the constructor.
    fn changing_fields(&self, class: ClassId) -> Vec<Name> {
        let codes = self
            .class(class)
            .mro
            .iter()
            .filter_map(|base| self.class(*base).code.as_ref())
            .filter(|code| !code.is_stub());
        let changes = codes.flat_map(|code| {
            code.body
                .index
                .iter()
                .flat_map(|index| &index.changed_fields)
                .map(move |change| (code, change))
        });
        let has_run = |code: &Code, method: &Name| {
            self.has_loaded(BodyId {
                file: code.id.file,
                key: format!("{}.{method}", code.id.key).as_str().into(),
            })
        };
        changes
            .filter(|(code, (method, _))| !has_run(code, method))
            .map(|(_, (_, field))| *field)
            .collect()
    }

    /// Moves what the log holds of one function into the report.
    fn finish(&mut self, report: &mut Report, annotations: &[(crate::Site, crate::Annotation)]) {
        let mut unsettled: Vec<crate::Site> =
            self.log.findings.iter().map(|finding| finding.site).collect();
        report.findings.append(&mut self.log.findings);
        for (mut finding, sources) in self.check_findings() {
            let written = |site: &crate::Site| {
                sources
                    .iter()
                    .any(|source| source.is_input() && self.site(source.place()) == Some(*site))
            };
            let mut tightened: Vec<_> =
                annotations.iter().filter(|(site, _)| written(site)).cloned().collect();
            if tightened.is_empty() && self.options.detail == Detail::General {
                tightened.extend(self.variable_annotation(&sources));
            }
            finding.fixes.extend((!tightened.is_empty()).then_some(Fix::Annotate(tightened)));
            unsettled.push(finding.site);
            report.findings.push(finding);
        }
        let mut branches: Vec<_> =
            self.log.branches.drain().filter_map(|(place, value)| Some((place, value?))).collect();
        branches.sort();
        for (place, value) in branches {
            let message = format!("this test is always {}", if value { "true" } else { "false" });
            report.findings.push(self.finding(FindingKind::ConstantBranch(value), place, message));
        }
        let mut proved = std::mem::take(&mut self.log.proved);
        proved.sort();
        proved.dedup();
        report.proved += proved
            .iter()
            .filter(|place| self.site(**place).is_some_and(|site| !unsettled.contains(&site)))
            .count() as u32;
        self.log.operations.clear();
        self.describe_observations(&mut report.observations);
    }

    /// An annotation for the variable through which unknown data came in.
    fn variable_annotation(
        &mut self,
        sources: &[Source],
    ) -> Option<(crate::Site, crate::Annotation)> {
        let is_source = |value: &Value| matches!(value, Value::Unknown(opaque) if sources.iter().any(|source| source.place() == opaque.source.place()));
        let is_array_of = |value: &Value| matches!(value, Value::Array(array) if array.shape.iter().any(|item| matches!(item, Value::Many(many) if matches!(&**many, crate::value::Many::Run { base, .. } if sources.iter().any(|source| source.place() == base.source.place())))));
        let binding = self.log.observed.iter().find(|seen| {
            seen.role == Role::Binding && (is_source(&seen.value) || is_array_of(&seen.value))
        })?;
        let (place, value) = (binding.place, binding.value.clone());
        self.site(place).zip(self.lone_annotation(&value, place))
    }
}
