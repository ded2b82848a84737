//! Starting the machine: at a script's first line, or in a function or on an instance whose past is
//! not known.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_db::{BodyId, statement_cells};
use tenon_domain::state::Addr;
use tenon_domain::value::{
    ClassId, Code, Function, Instance, Kind, Reason, Scope, ScopeKind, Source, Value,
};
use tenon_hir::{ExprId, FunctionDef, Name, Stmt, effects};

use crate::eval::mangle;
use crate::{Activation, Eval, FrameKind, Machine, Reach, Stop, budget};

impl Machine<'_> {
    /// Stands for the caller that an entry does not have.
    pub fn push_root(&mut self, code: Rc<Code>) {
        let scope =
            Rc::new(Scope { frame: self.reserve(), kind: ScopeKind::Function, parent: None });
        self.stack
            .push(Activation { is_root: true, ..Activation::new(code, scope, FrameKind::Library) });
    }

    /// Runs a file's top level. Gives the number of statements that it did not get past.
    pub fn run_script(&mut self, code: &Rc<Code>) -> usize {
        self.start_script(code.module);
        let scope = Rc::new(Scope {
            frame: self.globals_of(code.module),
            kind: ScopeKind::Script,
            parent: None,
        });
        self.change_record(scope.frame, |record| record.is_frame = true);
        self.stack.push(Activation::new(code.clone(), scope, FrameKind::Entry));
        self.fuel.allow(budget::SCRIPT);
        let mut left = code.body.block.len();
        let (cells, mut failed_cell) = (statement_cells(self.db, code.id.file), None);
        for (position, stmt) in (0..).zip(&code.body.block) {
            let cell = cells.get(position as usize).copied().flatten();
            let names =
                self.record(self.globals_of(code.module)).map_or(0, |record| record.fields.len());
            self.top_mut().at = effects::some_expression(stmt).unwrap_or(Activation::NOWHERE);
            // To keep a state is to copy all the globals, and a plain definition cannot fail.
            let is_plain =
                matches!(stmt, Stmt::Function(def) if Self::is_plain_definition(code, def));
            let before = (!is_plain).then(|| self.state.clone());
            let outcome = match cell {
                _ if names > budget::MOST_GLOBALS => Err(Stop::Spent),
                Some(_) if cell == failed_cell => Err(Stop::Dead),
                _ => self.statement(code, stmt).map(drop),
            };
            if let Err(stop) = outcome {
                if let Some(before) = before {
                    self.state = before;
                }
                // People run the cells after one that raises.
                let is_spent = matches!(stop, Stop::Spent);
                if names > budget::MOST_GLOBALS
                    || (cell.is_none() && !is_spent)
                    || (is_spent && self.unrolls_all())
                {
                    break;
                }
                failed_cell = cell.filter(|_| !is_spent);
                self.havoc_statement(code, position);
            } else {
                left -= 1;
            }
        }
        if left > 0 || self.has_refinements() {
            self.watch_all(code.module);
        }
        self.stack.pop();
        left
    }

    /// Makes unknown what a statement of the top level binds or changes, since it may have run in
    /// part.
    fn havoc_statement(&mut self, code: &Code, position: u32) {
        let Some(index) = &code.body.index else { return };
        let all = index.binders.iter().chain(&index.mutators);
        let mut names: Vec<Name> =
            all.filter(|(_, at)| at.contains(&position)).map(|(name, _)| *name).collect();
        names.sort_by_key(|name| name.as_str());
        let globals = self.globals_of(code.module);
        for name in names {
            let old = self.field(globals, name).cloned();
            if !matches!(old, Some(Value::Module(_) | Value::Import(_))) {
                self.havoc(&old, Reach::Everything);
                let unknown = self.lost(Reason::Forgotten);
                self.set_field(globals, name, unknown);
            }
        }
    }

    /// A function as it is written, before any decorator.
    pub fn bare_function(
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

    pub fn entry_class(
        &mut self,
        code: &Rc<Code>,
        position: u32,
        def: &tenon_hir::ClassDef,
    ) -> Option<ClassId> {
        if let Value::Class(class) = self.bound_by(code.module, position, def.name)
            && self.class(class).code.as_ref().is_some_and(|own| own.id.key == def.body)
        {
            return Some(class);
        }
        // It is defined under a condition, or replaced by a decorator.
        let defined = self.as_import(|vm| {
            vm.push_statement(code, code.module, position);
            vm.define_class(code, def)
        });
        if let Some(Value::Class(class)) = defined { Some(class) } else { None }
    }

    /// A closure may run at any time, so only the variables around it that are bound once are
    /// known.
    pub fn havoc_rebound(&mut self, closure: &Rc<Function>) {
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
        self.havoc_effects(&Value::Function(closure.clone()));
    }

    /// A stub class lists in `__varying__` the flags that callers switch, such as `training`.
    pub fn vary_declared_attributes(&mut self, class: ClassId) {
        for base in self.class(class).mro.clone() {
            let Value::Tuple(names) = self.own_member(base, name!("__varying__")) else { continue };
            for name in names.iter().filter_map(Value::as_str) {
                let label = tenon_domain::state::Label::Text(format!("self.{name}").into());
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

    pub fn run_inherited(&mut self, init: &Rc<Function>, object: &Value) -> bool {
        let Some(code) = self.code_of(init) else { return false };
        self.fuel.allow(budget::FUNCTION);
        let before = self.state.clone();
        let (fields, _) = self.general_arguments(init, Some(object.clone()));
        let built = self.run_function(init, &code, fields, FrameKind::Library, None).is_ok();
        if !built {
            self.state = before;
        }
        built
    }

    /// Whether a field holds a layer that only methods which the file never calls would replace.
    /// The object as its constructor leaves it is then a real way of running.
    fn keeps_layer(&mut self, addr: Addr, class: ClassId, field: Name) -> bool {
        let Some(Value::Object(layer)) = self.field(addr, field).cloned() else { return false };
        let codes = self.class(class).mro.iter().filter_map(|base| self.class(*base).code.as_ref());
        let mut changes = codes.flat_map(|code| {
            code.body
                .index
                .iter()
                .flat_map(|index| &index.changed_fields)
                .map(move |change| (code, change))
        });
        let is_unused = changes.all(|(code, (method, changed))| {
            *changed != field
                || !(method.starts_with("__")
                    || tenon_db::names_attribute(self.db, code.id.file, *method)
                    || self.is_inherited(class, code, *method))
        });
        is_unused && self.is_stable(layer.class)
    }

    /// Whether a base has a method too, and so may be what calls it.
    fn is_inherited(&self, class: ClassId, own: &Code, method: Name) -> bool {
        let mut others = self
            .class(class)
            .mro
            .iter()
            .filter_map(|base| self.class(*base).code.as_ref())
            .filter(|code| code.id != own.id);
        self.class(class).open
            || others.any(|code| {
                code.body.index.as_ref().is_some_and(|index| index.binders.contains_key(&method))
            })
    }

    /// The attributes that methods of the user's change after construction. A method that ran while
    /// it was being built is taken to be part of the constructor, unless other code calls it too.
    pub(crate) fn changing_fields(&self, class: ClassId) -> Vec<Name> {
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
            .filter(|(code, (method, _))| {
                !has_run(code, method) || tenon_db::is_called_outside(self.db, code.id, *method)
            })
            .map(|(code, (_, field))| {
                mangle(code.id.key.rsplit('.').next().unwrap_or_default(), *field)
            })
            .collect()
    }

    /// The functions that the entry's own code has defined since this was last asked.
    pub fn take_closures(&mut self) -> Vec<Rc<Function>> {
        std::mem::take(&mut self.closures)
    }

    /// Evaluates an expression that belongs to no file, with these variables.
    pub fn evaluate_snippet(
        &mut self,
        code: &Rc<Code>,
        variables: Vec<(Name, Value)>,
        expr: ExprId,
    ) -> Eval {
        let scope = Rc::new(Scope {
            frame: self.allocate_frame(variables),
            kind: ScopeKind::Function,
            parent: None,
        });
        self.stack.push(Activation::new(code.clone(), scope, FrameKind::Stub));
        let value = self.eval(code, expr);
        self.stack.pop();
        value
    }

    /// Gives the fields of a dataclass with no constructor of its own a general value each, as
    /// parameters get.
    pub fn generalise_fields(&mut self, instance: &Instance) {
        let place = self.class(instance.class).place;
        for field in self.fields_of(instance.class).iter().filter(|field| !field.init_only) {
            let is_own = self.class(field.owner).code.as_ref().is_some_and(|code| !code.is_stub());
            if is_own
                && !self.changing_fields(instance.class).contains(&field.name)
                && !self
                    .class(field.owner)
                    .code
                    .as_ref()
                    .is_some_and(|code| self.reads_refinements(code))
            {
                let value = self.opaque(
                    Kind::Any,
                    Some(field.name.as_str().into()),
                    Source::Parameter(place),
                );
                self.set_field(instance.addr, field.name, value);
            }
        }
    }

    /// Makes a new instance stand for one that any of its methods may have changed, and so too the
    /// objects that were made for it.
    pub fn age_instance(&mut self, instance: &Instance) {
        let first_instance =
            self.instances.iter().rposition(|(addr, _)| *addr == instance.addr).unwrap_or_default();
        for position in first_instance..self.instances.len() {
            let (addr, class) = self.instances[position];
            for field in self.changing_fields(class) {
                if !self.keeps_layer(addr, class, field)
                    && (addr == instance.addr || self.field(addr, field).is_some())
                {
                    let unknown = self.lost(Reason::Forgotten);
                    self.set_field(addr, field, unknown);
                }
            }
        }
        // An empty list or dict is there to be filled.
        for (_, value) in self
            .record(instance.addr)
            .map(|record| record.fields.clone())
            .unwrap_or_default()
            .into_iter()
            .filter(|(name, _)| !name.starts_with('_') || !name.ends_with('_'))
        {
            if matches!(value, Value::List(_) | Value::Set(_) | Value::Dict(_))
                && self.truth(&value).is_ok_and(|truth| truth.is_false())
            {
                self.havoc([&value], Reach::Containers);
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
    }
}
