//! Finding the value of a name in a module or a class, through the statements that bind or change
//! it.

use std::ops::Range;

use tenon_db::{File, FileKind, Module};
use tenon_domain::state::Cell;
use tenon_domain::value::{Code, Kind, NamespaceId, Reason, ScopeKind, Value};
use tenon_hir::{Expr, ExprId, Name, ScopeIndex, Stmt, effects};

use super::DEEPEST_IMPORT;
use crate::eval::imports::star_sources;
use crate::{Machine, natives};

impl Machine<'_> {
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
    pub(crate) fn rebind_starred(&mut self, code: &Code, stmt: &Stmt) {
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
    pub(crate) fn visible_at(&mut self, id: NamespaceId, name: Name, position: u32) -> Value {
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
}
