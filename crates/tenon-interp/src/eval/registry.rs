//! Dicts at a module's top level that decorators fill, so that a script can ask for a model by its
//! name.
//!
//! Importing skips a decorator that gives back what it gets. When a script looks for a name in such
//! a dict, the definition of that name is sought beside the dict's module, and only its decorators
//! are run. So are statements such as `register("name", Block)` in the modules that have been read.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::{File, Module};
use tenon_domain::state::Addr;
use tenon_domain::value::{Code, Function, Kind, NamespaceId, Reason, ScopeKind, Value};
use tenon_hir::{Argument, Expr, Name, Stmt};

use super::Args;
use crate::{Machine, Reach};

#[derive(Default)]
pub(crate) struct Registries {
    /// Each such dict, and its module.
    owners: FxHashMap<Addr, File>,
    /// The decorators that were skipped.
    skipped: Vec<Decoration>,
    sought: FxHashSet<(File, Name)>,
    /// The name whose decorators are running.
    registering: Option<Name>,
}

struct Decoration {
    defined: Name,
    module: NamespaceId,
    decorator: Rc<Function>,
    args: Args,
}

impl Machine<'_> {
    pub(crate) fn is_registering(&self) -> bool {
        self.registries.registering.is_some()
    }

    /// A collection that functions add to may hold more than importing put there.
    pub(super) fn open_up(&mut self, value: &Value, file: File) {
        let Value::Dict(addr) = value.unwrapped() else {
            return self.havoc([value], Reach::Everything);
        };
        let mut table = vec![self.any_entries(Reason::Forgotten)];
        table.extend(
            self.table(*addr).into_iter().filter(|(_, value)| self.kind_of(value) == Kind::Any),
        );
        self.set_table(*addr, table);
        if self.policy.runs_top_level {
            self.registries.owners.insert(*addr, file);
        }
    }

    /// Notes a call that is skipped, if it decorates a definition of an imported module.
    pub(super) fn note_skipped(&mut self, decorator: &Rc<Function>, args: &Args) {
        if let (true, [statement]) = (self.policy.runs_top_level, self.stack.as_slice())
            && let ScopeKind::Statement(module, position) = statement.scope.kind
            && let Some(defined) = defined_name(&statement.code.body.block[position as usize])
        {
            self.registries.skipped.push(Decoration {
                defined,
                module,
                decorator: decorator.clone(),
                args: args.clone(),
            });
        }
    }

    /// Whether a key is being put in a registry, and so is not among its unseen entries.
    pub(super) fn is_being_registered(&self, addr: Addr, key: &Value) -> bool {
        self.registries.registering.is_some_and(|name| key.as_str() == Some(&name))
            && self.registries.owners.contains_key(&addr)
    }

    /// Before a key is looked up in a registry, runs the decorators that may put it there.
    pub(super) fn register(&mut self, addr: Addr, key: &Value) {
        let (Some(&owner), Some(key)) = (self.registries.owners.get(&addr), key.as_str()) else {
            return;
        };
        let name = Name::from(key);
        if self.is_importing() || !self.registries.sought.insert((owner, name)) {
            return;
        }
        let is_known = self.registries.skipped.iter().any(|skipped| skipped.defined == name);
        if !is_known
            && let Some(module) =
                tenon_db::sibling_defining(self.db, owner, name).and_then(|file| self.module(file))
        {
            self.member(module, name);
        }
        let due: Vec<_> =
            self.registries.skipped.extract_if(.., |skipped| skipped.defined == name).collect();
        self.read_own_imports();
        let calls = self.calls_on(name);
        let mut modules = due
            .iter()
            .map(|decoration| decoration.module)
            .chain(calls.iter().map(|(module, _)| *module));
        // Which of two modules registers last depends on the order of imports.
        if modules.next().is_some_and(|first| modules.all(|other| other == first)) {
            self.registries.registering = Some(name);
            due.into_iter().for_each(|decoration| self.run_decoration(decoration));
            calls
                .into_iter()
                .for_each(|(module, position)| _ = self.bound_by(module, position, name));
            self.registries.registering = None;
        }
    }

    /// Reads the project's modules that the script imports, which it may do only for what they
    /// register.
    fn read_own_imports(&mut self) {
        for file in tenon_db::imported_files(self.db, self.policy.file).to_vec() {
            self.module(file);
        }
    }

    /// The statements of imported modules that are calls with this text as their first argument.
    fn calls_on(&self, text: Name) -> Vec<(NamespaceId, u32)> {
        let mut calls = Vec::new();
        let is_imported = |code: &&Rc<Code>| {
            code.id.key.is_empty() && !code.is_stub() && code.id.file != self.policy.file
        };
        for code in self.codes.iter().filter(is_imported) {
            for (position, stmt) in (0..).zip(&code.body.block) {
                if let Stmt::Expr(call) = stmt
                    && let Expr::Call(_, arguments) = &code.body[*call]
                    && let [Argument::Positional(first) | Argument::Keyword(_, first), _, ..] =
                        **arguments
                    && matches!(&code.body[first], Expr::Str(own) if **own == *text)
                {
                    calls.push((code.module, position));
                }
            }
        }
        calls
    }

    fn run_decoration(&mut self, Decoration { module, decorator, args, .. }: Decoration) {
        let Some(Module::File(sys)) = tenon_db::stub_module(self.db, "sys") else { return };
        let Some(sys) = self.module(sys).map(|sys| self.globals_of(sys)) else { return };
        let (code, modules) = (self.module_code(module), name!("modules"));
        self.as_import(|vm| {
            // A decorator finds the definition's module there.
            let own = (
                Value::str(&tenon_db::module_name(vm.db, code.id.file)),
                Value::Module(Module::File(code.id.file)),
            );
            let table = vec![vm.any_entries(Reason::NoRule), own];
            let table = vm.new_dict(table);
            vm.set_field(sys, modules, table);
            vm.push_root(code.clone());
            let result = vm.call_function(&decorator, args);
            vm.change_record(sys, |record| record.remove(modules));
            result
        });
    }
}

fn defined_name(stmt: &Stmt) -> Option<Name> {
    match stmt {
        Stmt::Function(def) => Some(def.name),
        Stmt::Class(def) => Some(def.name),
        _ => None,
    }
}
