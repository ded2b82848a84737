//! Modules, and the classes at their top level. Their names are evaluated on demand, one statement
//! at a time.

mod lookup;
mod statement;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tenon_db::{Bodies, BodyId, File, FileKind, Module};
use tenon_domain::state::{Addr, Record};
use tenon_domain::value::{ClassId, Code, NamespaceId, Value};
use tenon_hir::{Body, BodyKey, Name};

use crate::Machine;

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

    pub(crate) fn class_of_namespace(&self, id: NamespaceId) -> Option<ClassId> {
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
    pub(crate) fn class_namespace(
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
}
