//! Metaclasses, descriptors' hooks and private names.

use tenon_domain::value::{ClassId, Value};
use tenon_hir::{ExprId, Name};

use super::Args;
use crate::{Eval, Machine, Operands};

impl Machine<'_> {
    /// Lets the project's own metaclass make and prepare a class whose body has been read.
    pub(super) fn run_metaclass(&mut self, id: ClassId, place: ExprId) -> Eval<()> {
        let Some(metaclass) = self.class(id).metaclass else { return Ok(()) };
        for name in [name!("__new__"), name!("__init__")] {
            // A library's metaclass registers and validates, at a cost that every class would pay.
            let Value::Function(hook) = self.inherited(metaclass, 0, name) else { continue };
            if !hook.code.is_in_project {
                continue;
            }
            let members = self.class_dict(id);
            let Value::Dict(addr) = members else { continue };
            let receiver = Value::Class(if name == name!("__new__") { metaclass } else { id });
            let args = Args::of([
                receiver,
                Value::str(&self.class(id).name),
                Value::tuple(self.bases_of(id)),
                members,
            ]);
            let table = self.table(addr);
            self.unfinished_classes.push((id, table));
            let result = self.operation(place, Operands::new, |vm| vm.call_function(&hook, args));
            self.unfinished_classes.pop();
            if matches!(result?, Value::Unknown(_)) {
                self.change_class(id, |class| class.open = true);
            }
        }
        Ok(())
    }

    /// `type.__new__`, as a metaclass calls it: the class in the making gets the members that were
    /// changed.
    pub(crate) fn finish_class(&mut self, members: &Value) -> Eval<Option<Value>> {
        let Some((id, before)) = self.unfinished_classes.last().cloned() else { return Ok(None) };
        for (key, value) in self.entries_of(members)? {
            match key.as_str() {
                Some(_) if before.iter().any(|(old, was)| old.same(&key) && was.same(&value)) => {}
                Some(name) => self.set_field(self.class(id).attributes, name.into(), value),
                None => self.change_class(id, |class| class.open = true),
            }
        }
        Ok(Some(Value::Class(id)))
    }

    /// Tells each descriptor among a class's members its name.
    pub(super) fn name_descriptor(&mut self, id: ClassId, name: Name, member: &Value) -> Eval<()> {
        if let Value::Object(_) = member
            && let Some(hook) = self.special(member, name!("__set_name__"))?
        {
            self.call(&hook, Args::of([Value::Class(id), Value::str(&name)]))?;
        }
        Ok(())
    }

    /// The name under which `self.__size` is stored, so that a base and a subclass each have their
    /// own.
    pub(super) fn mangled(&self, owner: &Value, name: Name) -> Name {
        match (owner, self.top().function.as_ref().and_then(|function| function.class)) {
            (Value::Object(_), Some(class)) => mangle(&self.class(class).name, name),
            _ => name,
        }
    }

    /// The name to read an attribute by. A class keeps its private members under the names that
    /// they are written with.
    #[inline]
    pub(super) fn private_name(&self, owner: &Value, name: Name) -> Name {
        let mangled = if name.starts_with("__") { self.mangled(owner, name) } else { return name };
        if matches!(owner, Value::Object(object) if self.field(object.addr, mangled).is_some()) {
            mangled
        } else {
            name
        }
    }
}

/// The name under which a class's code stores an attribute.
pub(crate) fn mangle(class: &str, name: Name) -> Name {
    match name.starts_with("__") && !name.ends_with("__") {
        true => Name::from(&format!("_{}{name}", class.trim_start_matches('_'))),
        false => name,
    }
}
