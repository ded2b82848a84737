//! Running one statement of a module or a class by itself, apart from every path.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use tenon_domain::state::{Addr, Cell, Record};
use tenon_domain::value::{Code, NamespaceId, Reason, Scope, ScopeKind, Value};
use tenon_hir::{Name, Stmt, effects};

use super::DEEPEST_IMPORT;
use crate::eval::imports::bound_import;
use crate::{Activation, Eval, Machine, Stop, budget};

impl Machine<'_> {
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
        if let Stmt::Function(def) = stmt
            && Self::is_plain_definition(&code, def)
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
