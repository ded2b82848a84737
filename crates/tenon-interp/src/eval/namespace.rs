//! Modules, and the classes at their top level. Their names are evaluated on demand, one statement
//! at a time.

use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tenon_db::{Bodies, BodyId, File, FileKind, Module};
use tenon_domain::state::{Addr, Cell, Record};
use tenon_domain::value::{ClassId, Code, Kind, NamespaceId, Reason, Scope, ScopeKind, Value};
use tenon_hir::{Body, BodyKey, Expr, ExprId, Name, ScopeIndex, Stmt, effects};

use super::imports::{bound_import, star_sources};
use crate::{Activation, Eval, Machine, Stop, budget, natives};

struct Namespace<'db> {
    code: Rc<Code>,
    bodies: Bodies<'db>,
    /// For a class: itself, and the module and position of the statement that defines it.
    owner: Option<(ClassId, NamespaceId, u32)>,
    /// For a module: the record of names that running code has assigned.
    globals: Addr,
    /// Whether this is the script being run, all of whose names are in `globals`.
    running: bool,
    name: OnceCell<Name>,
}

pub(crate) struct Namespaces<'db> {
    all: Vec<Namespace<'db>>,
    by_file: FxHashMap<File, NamespaceId>,
    /// The few stubs that the machine asks for by name.
    stubs: Vec<(Name, Option<Module>)>,
    /// What each statement bound. `None` while it is being evaluated.
    statements: FxHashMap<(NamespaceId, u32), Option<Record>>,
    /// The value of each name at the end of its body.
    finals: FxHashMap<(NamespaceId, Name), Value>,
    /// The same, with built-in names, as a module's functions see them.
    visible: FxHashMap<(NamespaceId, Name), Value>,
    /// The names being looked up, innermost last, to notice a cycle of imports.
    seeking: Vec<(NamespaceId, Name)>,
    importing: u32,
}

impl Default for Namespaces<'_> {
    /// With room for what a small model needs of the stubs.
    fn default() -> Self {
        Namespaces {
            all: Vec::with_capacity(64),
            by_file: FxHashMap::with_capacity_and_hasher(48, FxBuildHasher),
            statements: FxHashMap::with_capacity_and_hasher(200, FxBuildHasher),
            finals: FxHashMap::with_capacity_and_hasher(400, FxBuildHasher),
            visible: FxHashMap::with_capacity_and_hasher(200, FxBuildHasher),
            seeking: Vec::new(),
            stubs: Vec::new(),
            importing: 0,
        }
    }
}

/// How deep one import may lead into others.
const DEEPEST_IMPORT: usize = 64;

impl<'db> Machine<'db> {
    fn namespace(&self, id: NamespaceId) -> &Namespace<'db> {
        &self.namespaces.all[id.0 as usize]
    }

    fn namespace_mut(&mut self, id: NamespaceId) -> &mut Namespace<'db> {
        &mut self.namespaces.all[id.0 as usize]
    }

    pub fn is_importing(&self) -> bool {
        self.namespaces.importing > 0
    }

    pub fn globals_of(&self, module: NamespaceId) -> Addr {
        self.namespace(module).globals
    }

    pub fn module_code(&self, module: NamespaceId) -> Rc<Code> {
        self.namespace(module).code.clone()
    }

    pub(crate) fn namespace_body(&self, id: NamespaceId) -> &Body {
        &self.namespace(id).code.body
    }

    pub(super) fn class_of_namespace(&self, id: NamespaceId) -> Option<ClassId> {
        self.namespace(id).owner.map(|(class, ..)| class)
    }

    pub(crate) fn start_script(&mut self, module: NamespaceId) {
        self.namespace_mut(module).running = true;
    }

    /// A body of the module's file.
    pub(crate) fn load_code(&mut self, key: BodyKey, module: NamespaceId) -> Option<Rc<Code>> {
        let Namespace { code: top, bodies, .. } = &self.namespaces.all[module.0 as usize];
        let (id, index) = (BodyId { key, ..top.id }, self.codes.len() as u32);
        let load = || {
            let code = Rc::new(Code { index, id, body: bodies.get(key)?, ..**top });
            self.codes.push(code.clone());
            Some(code)
        };
        self.loaded.entry(id).or_insert_with(load).clone()
    }

    /// The numbers of a configuration, which is no module.
    pub(crate) fn load_numbers(&mut self, id: BodyId) -> Option<Rc<Code>> {
        let (index, module) = (self.codes.len() as u32, self.top().code.module);
        let load = || {
            let (body, kind) = (tenon_db::body(self.db, id)?, id.file.kind(self.db));
            let is_in_project = tenon_db::is_in_project(self.db, self.policy.file, id.file);
            let code = Rc::new(Code { index, id, body, module, kind, is_in_project });
            self.codes.push(code.clone());
            Some(code)
        };
        self.loaded.entry(id).or_insert_with(load).clone()
    }

    pub(crate) fn has_loaded(&self, id: BodyId) -> bool {
        self.loaded.contains_key(&id)
    }

    /// For the members of a class that the statement at this position defines.
    pub(super) fn class_namespace(
        &mut self,
        code: Rc<Code>,
        owner: (ClassId, NamespaceId, u32),
    ) -> NamespaceId {
        self.add_namespace(self.namespace(code.module).bodies, code, Some(owner))
    }

    fn add_namespace(
        &mut self,
        bodies: Bodies<'db>,
        code: Rc<Code>,
        owner: Option<(ClassId, NamespaceId, u32)>,
    ) -> NamespaceId {
        let (globals, name) = (self.reserve(), OnceCell::new());
        self.namespaces.all.push(Namespace { code, bodies, owner, globals, running: false, name });
        NamespaceId(self.namespaces.all.len() as u32 - 1)
    }

    pub fn module(&mut self, file: File) -> Option<NamespaceId> {
        if let Some(id) = self.namespaces.by_file.get(&file) {
            return Some(*id);
        }
        let (bodies, kind) = (Bodies::of(self.db, file), file.kind(self.db));
        let code = Rc::new(Code {
            index: self.codes.len() as u32,
            id: BodyId { file, key: name!("") },
            body: match &self.top_level {
                Some(own) if file == self.policy.file => own.body(),
                _ => bodies.get(name!("")),
            }?,
            module: NamespaceId(self.namespaces.all.len() as u32),
            kind,
            is_in_project: kind == FileKind::Source
                && tenon_db::is_in_project(self.db, self.policy.file, file),
        });
        self.codes.push(code.clone());
        self.namespaces.by_file.insert(file, code.module);
        if code.kind == FileKind::UserStub
            && let Some(error) = tenon_db::syntax_errors(self.db, file).first()
        {
            self.fault_in_stub(
                file,
                |_| Some(error.range.start().into()),
                error.message.to_string(),
            );
        }
        Some(self.add_namespace(bodies, code, None))
    }

    /// A name of a module as one of its functions sees it, or `Absent`.
    pub fn global(&mut self, module: NamespaceId, name: Name) -> Value {
        self.watch(module, name);
        let namespace = self.namespace(module);
        if let Some(value) = self.field(namespace.globals, name) {
            return value.present().1;
        } else if let Some(value) = self.namespaces.visible.get(&(module, name)) {
            return value.clone();
        }
        let own = match namespace.running {
            true => self.starred(&self.module_code(module), name, 0..u32::MAX),
            false if self.is_ambiguous(module, name) => self.lost(Reason::Forgotten),
            false => self.member(module, name).present().1,
        };
        let value = if matches!(own, Value::Absent) { self.builtin(module, name) } else { own };
        if !matches!(value, Value::Absent) && !self.is_importing_from(module) {
            self.namespaces.visible.insert((module, name), value.clone());
        }
        value
    }

    fn is_importing_from(&self, module: NamespaceId) -> bool {
        self.namespaces.seeking.iter().any(|(id, _)| *id == module)
            && !self.namespace(module).code.is_stub()
    }

    /// Whether the checked file's top level gives a name several values, any of which its functions
    /// may meet.
    fn is_ambiguous(&self, module: NamespaceId, name: Name) -> bool {
        let code = &self.namespace(module).code;
        let Some(index) = code.body.index.as_ref().filter(|_| code.id.file == self.policy.file)
        else {
            return false;
        };
        let binders = index.binders.get(&name).map_or(&[][..], Vec::as_slice);
        let mut statements = binders.iter().map(|position| &code.body.block[*position as usize]);
        let assigns = |stmt: &Stmt| {
            matches!(stmt, Stmt::Assign { .. } | Stmt::AnnAssign { .. } | Stmt::AugAssign { .. })
        };
        !self.is_importing()
            && statements.any(|stmt| {
                matches!(stmt, Stmt::For { .. } | Stmt::While { .. })
                    || (binders.len() > 1 && assigns(stmt))
            })
    }

    fn builtin(&mut self, module: NamespaceId, name: Name) -> Value {
        let code = self.module_code(module);
        match name.as_str() {
            "__name__" if self.namespace(module).running => return Value::str("__main__"),
            "__name__" => return Value::str(&tenon_db::module_name(self.db, code.id.file)),
            "__file__" => return self.path_of(code.id.file),
            _ => {}
        }
        if let Some(value) = natives::builtin(name) {
            return value;
        }
        let found = self.stub_member("builtins", name);
        match (found, code.kind) {
            (Value::Absent, FileKind::UserStub | FileKind::BuiltinStub) => {
                self.stub_member("tenon", name)
            }
            (found, _) => found,
        }
    }

    /// A name from one of the built-in stubs, or `Absent`.
    pub(crate) fn stub_member(&mut self, module: &str, name: Name) -> Value {
        match self.stub_module(module) {
            Some(Module::File(file)) => self.exported(file, name),
            _ => Value::Absent,
        }
    }

    fn stub_module(&mut self, dotted: &str) -> Option<Module> {
        let known = self.namespaces.stubs.iter().find(|(name, _)| name.as_str() == dotted);
        known.map(|(_, module)| *module).unwrap_or_else(|| {
            let module = tenon_db::stub_module(self.db, dotted);
            self.namespaces.stubs.push((dotted.into(), module));
            module
        })
    }

    fn exported(&mut self, file: File, name: Name) -> Value {
        let Some(module) = self.module(file) else { return Value::Absent };
        self.watch(module, name);
        match self.field(self.globals_of(module), name).cloned() {
            Some(value) => value,
            None if self.namespace(module).running => Value::Absent,
            None => self.member(module, name),
        }
    }

    /// An attribute of a module, or `Absent`.
    pub(crate) fn module_attribute(&mut self, module: Module, name: Name) -> Value {
        // Looking through star imports can cost a file each, so a submodule comes before them.
        if let Module::File(file) = module
            && let Some((_, index)) = self.module(file).and_then(|id| self.module_for(id, name))
            && !index.stars.is_empty()
            && !index.binders.contains_key(&name)
            && file.kind(self.db) == FileKind::Source
            && let Some(submodule) = tenon_db::submodule(self.db, module, name)
        {
            return Value::Module(submodule);
        }
        let own = if let Module::File(file) = module {
            self.exported(file, name).present().1
        } else {
            Value::Absent
        };
        match own {
            Value::Absent if name == name!("__name__") => self.unknown_of(Kind::Str),
            Value::Absent if Some(module) == self.stub_module("builtins") => {
                natives::builtin(name).unwrap_or(Value::Absent)
            }
            Value::Absent => {
                tenon_db::submodule(self.db, module, name).map_or(Value::Absent, Value::Module)
            }
            own => own,
        }
    }

    /// The value that a module or class body leaves a name with. It may be `Absent`, wholly or on
    /// some branches.
    pub fn member(&mut self, id: NamespaceId, name: Name) -> Value {
        if let Some(value) = self.namespaces.finals.get(&(id, name)) {
            return value.clone();
        }
        self.watch(id, name);
        let may_bind = |index: &ScopeIndex| {
            !index.stars.is_empty()
                || index.binders.contains_key(&name)
                || index.rebound_by_functions.contains(&name)
        };
        match self.namespace(id).code.body.index.as_deref().is_some_and(may_bind) {
            true => self.seek_member(id, name),
            false => Value::Absent,
        }
    }

    #[inline(never)]
    fn seek_member(&mut self, id: NamespaceId, name: Name) -> Value {
        let (code, is_module) = (self.module_code(id), self.namespace(id).owner.is_none());
        let Some(index) = &code.body.index else { return Value::Absent };
        if self.namespaces.seeking.contains(&(id, name))
            || self.namespaces.seeking.len() > DEEPEST_IMPORT
        {
            return Value::Absent;
        }
        self.namespaces.seeking.push((id, name));
        let dotted = || tenon_db::module_name(self.db, code.id.file);
        let supplies = is_module && code.kind == FileKind::BuiltinStub;
        let value = match supplies
            .then(|| natives::supplied(*self.namespace(id).name.get_or_init(dotted), name))
            .flatten()
        {
            Some(native) => native,
            // A script is followed from its start, so it is seen to call whatever rebinds the name.
            None if index.rebound_by_functions.contains(&name) && !self.policy.runs_top_level => {
                match self.bound_before(id, name, u32::MAX) {
                    Value::Bool(_) => Value::Bool(self.fresh_flag(Reason::Forgotten)),
                    _ => self.lost(Reason::Forgotten),
                }
            }
            None if index.rebound_by_functions.contains(&name) => self.rebound_on_import(id, name),
            None => self.bound_before(id, name, u32::MAX),
        };
        if index.mutated_by_functions.contains(&name) {
            self.as_import(|vm| {
                vm.open_up(&value, code.id.file);
                Ok(Value::None)
            });
        }
        self.namespaces.seeking.pop();
        if !matches!(value, Value::Absent) || self.namespaces.seeking.is_empty() {
            self.namespaces.finals.insert((id, name), value.clone());
        }
        value
    }

    /// The value of a global that the module's own functions assign, once its top level has called
    /// them:
    ///
    /// ```python
    /// width = 4
    /// READY = configure()  # global width; width = 8
    /// ```
    fn rebound_on_import(&mut self, id: NamespaceId, name: Name) -> Value {
        self.watch_all(id);
        let code = self.module_code(id);
        let Some(index) = &code.body.index else { return Value::Absent };
        let last = index
            .binders
            .get(&name)
            .and_then(|binders| binders.last())
            .map_or(0, |position| position + 1);
        let value = self.bound_before(id, name, u32::MAX);
        self.namespaces.finals.insert((id, name), value.clone());
        let is_own = |callee: ExprId| matches!(code.body[callee], Expr::Name(own) if index.binders.get(&own).is_some_and(|at| at.iter().any(|at| matches!(code.body.block[*at as usize], Stmt::Function(_) | Stmt::Class(_)))));
        for (position, top) in (0..).zip(&code.body.block).skip(last as usize) {
            let mut calls = false;
            effects::visit(
                std::slice::from_ref(top),
                &mut |stmt| calls |= matches!(stmt, Stmt::Expr(value) | Stmt::Assign { value, .. } if matches!(code.body[*value], Expr::Call(callee, _) if is_own(callee))),
            );
            if calls && matches!(self.bound_by(id, position, name), Value::Unknown(_)) {
                return self.lost(Reason::Import);
            }
        }
        let globals = self.memory.imported(self.globals_of(id)).map(|cell| &**cell);
        match globals {
            Some(Cell::Record(record)) if let Some(assigned) = record.get(name) => {
                assigned.present().1
            }
            _ => value,
        }
    }

    /// `from settings import *` in a script replaces the names that it already has.
    pub(super) fn rebind_starred(&mut self, code: &Code, stmt: &Stmt) {
        let Stmt::ImportFrom { level, module, .. } = stmt else { return };
        let Some(Module::File(file)) =
            tenon_db::resolve_import(self.db, code.id.file, *level, *module)
                .filter(|_| self.top().scope.kind == ScopeKind::Script)
        else {
            return;
        };
        for (name, _) in self.variables(self.stack.len() - 1) {
            if tenon_db::may_export(self.db, file, name)
                && self.star_exports(file, name)
                && let found = self.exported(file, name).present().1
                && !matches!(found, Value::Absent)
            {
                self.bind(code, name, found);
            }
        }
    }

    /// What a statement at this position sees under a name, short of its own bindings.
    pub(super) fn visible_at(&mut self, id: NamespaceId, name: Name, position: u32) -> Value {
        let own = self.bound_before(id, name, position);
        if own.leaves() == 1 && !matches!(own, Value::Absent) {
            return own;
        }
        let outer = match self.namespace(id).owner {
            Some((_, module, position)) => self.visible_at(module, name, position),
            None => self.builtin(id, name),
        };
        self.or_else(own, outer)
    }

    fn bound_before(&mut self, id: NamespaceId, name: Name, end: u32) -> Value {
        self.watch(id, name);
        let code = self.module_code(id);
        let Some(index) = &code.body.index else { return Value::Absent };

        let Some(binders) = index.binders.get(&name) else {
            let found = self.starred(&code, name, 0..end);
            return self.mutated(id, name, found, 0..end);
        };
        for &position in binders.iter().rev().filter(|position| **position < end) {
            let found = self.bound_by(id, position, name);
            let found = match found.present() {
                (_, Value::Absent) => continue,
                (always, value) if always.is_true() => value,
                _ => match self.bound_before(id, name, position) {
                    Value::Absent => found,
                    earlier => self.or_else(found, earlier),
                },
            };
            // In installed code a later star import hardly ever replaces a name, and looking costs
            // a file each.
            if index.stars.iter().any(|star| (position..end).contains(star))
                && code.is_in_project
                && let later = self.starred(&code, name, position..end)
                && !matches!(later, Value::Absent)
            {
                return later;
            }
            return self.mutated(id, name, found, position + 1..end);
        }
        Value::Absent
    }

    /// The value of a name, once the statements among these that change it in place have run.
    fn mutated(
        &mut self,
        id: NamespaceId,
        name: Name,
        value: Value,
        statements: Range<u32>,
    ) -> Value {
        let (value, code) = (self.force(value), self.module_code(id));
        if !matches!(value, Value::Module(_) | Value::Unknown(_) | Value::Absent) {
            let mutators =
                code.body.index.iter().filter_map(|index| index.mutators.get(&name)).flatten();
            mutators
                .filter(|at| statements.contains(at))
                .for_each(|at| _ = self.bound_by(id, *at, name));
        }
        value
    }

    /// What the star imports among these statements give under a name.
    fn starred(&mut self, code: &Code, name: Name, within: Range<u32>) -> Value {
        if code.body.index.as_ref().is_none_or(|index| index.stars.is_empty())
            || name == name!("__all__")
        {
            return Value::Absent;
        }
        for source in star_sources(self.db, code.id, name)
            .iter()
            .filter(|source| within.contains(&source.position))
        {
            if (source.is_listed || self.star_exports(source.file, name))
                && let found = self.exported(source.file, name)
                && !matches!(found, Value::Absent)
            {
                return found;
            }
        }
        Value::Absent
    }

    fn star_exports(&mut self, file: File, name: Name) -> bool {
        let all = self.exported(file, name!("__all__"));
        let listed = self.known_items(&all).and_then(|items| {
            items.iter().map(|item| Some(item.as_str()? == name.as_str())).collect()
        });
        listed.map_or(!name.starts_with('_'), |listed: Vec<bool>| listed.contains(&true))
    }

    pub(crate) fn bound_by(&mut self, id: NamespaceId, position: u32, name: Name) -> Value {
        let code = &self.namespace(id).code;
        if let Some(import) = bound_import(code.id.file, &code.body.block[position as usize], name)
        {
            return import;
        }
        if let Entry::Vacant(entry) = self.namespaces.statements.entry((id, position)) {
            entry.insert(None);
            let record = self.run_statement(id, position);
            self.namespaces.statements.insert((id, position), Some(record));
        }
        match self.namespaces.statements.get(&(id, position)) {
            Some(Some(record)) if !record.open => {
                record.get(name).cloned().unwrap_or(Value::Absent)
            }
            _ => self.lost(Reason::Import),
        }
    }

    /// The names that one statement binds; an open record where it could not be evaluated.
    fn run_statement(&mut self, id: NamespaceId, position: u32) -> Record {
        let code = self.module_code(id);
        let stmt = &code.body.block[position as usize];
        let is_literal = |default| Self::literal(&code, default).is_some();
        if let Stmt::Function(def) = stmt
            && def.decorators.is_empty()
            && def.params.iter().all(|param| param.default.is_none_or(is_literal))
        {
            let function = self.bare_function(&code, def, self.class_of_namespace(id));
            return Record {
                fields: vec![(def.name, Value::Function(function))],
                ..Record::default()
            };
        }
        let mut bound = Record { open: true, ..Record::default() };
        self.as_import(|vm| {
            let frame = vm.push_statement(&code, id, position);
            vm.statement(&code, stmt)?;
            bound = vm.record(frame).cloned().unwrap_or_default();
            Ok(Value::None)
        });
        bound
    }

    /// Begins one statement of a namespace, and gives the frame for the names that it binds.
    pub(crate) fn push_statement(
        &mut self,
        code: &Rc<Code>,
        id: NamespaceId,
        position: u32,
    ) -> Addr {
        let frame = self.allocate(Cell::Record(Record::default()));
        let scope =
            Rc::new(Scope { frame, kind: ScopeKind::Statement(id, position), parent: None });
        let mut activation = Activation::new(code.clone(), scope, self.frame_kind_of(code));
        let own = effects::some_expression(&code.body.block[position as usize]);
        activation.at = own.unwrap_or(activation.at);
        self.stack.push(activation);
        frame
    }

    /// Runs code apart from every path, and makes what it leaves in the heap part of all of them.
    pub(crate) fn as_import(&mut self, run: impl FnOnce(&mut Self) -> Eval) -> Option<Value> {
        let (state, stack) = (std::mem::take(&mut self.state), std::mem::take(&mut self.stack));
        let (handlers, reading, hazards) =
            (std::mem::take(&mut self.handlers), self.fuel.reading(), self.hazards);
        let limit =
            self.fuel.allow(if self.is_registering() { budget::FUNCTION } else { budget::IMPORT });
        self.namespaces.importing += 1;
        let (last_array, certain) =
            (self.fuel.last_array, std::mem::take(&mut self.fuel.needs_certainty));
        let result = if self.namespaces.importing as usize > DEEPEST_IMPORT {
            Err(Stop::Spent)
        } else {
            run(self)
        };
        self.namespaces.importing -= 1;
        let made = std::mem::replace(&mut self.state, state).heap;
        if result.is_ok() {
            self.memory.import(&made);
        }
        // What an import costs must not depend on who first needs it.
        self.fuel.refund(reading);
        self.fuel.restore(limit);
        (self.stack, self.handlers, self.hazards) = (stack, handlers, hazards);
        (self.fuel.last_array, self.fuel.needs_certainty) = (last_array, certain);
        result.ok()
    }
}
