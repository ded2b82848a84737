//! Storing and deleting attributes.

use tenon_db::Module;
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Descriptor, Instance, Reason, Value, View};
use tenon_hir::Name;

use super::Args;
use crate::{Eval, Machine, Reach};

impl Machine<'_> {
    pub(crate) fn set_attribute(&mut self, owner: &Value, name: Name, value: Value) -> Eval<()> {
        match owner {
            Value::Object(object) if self.class(object.class).intercepts_writes => {
                let hook = self.inherited(object.class, 0, name!("__setattr__"));
                self.call(&hook, Args::of([owner.clone(), Value::str(&name), value]))?;
            }
            Value::Object(object) => return self.set_object_attribute(owner, object, name, value),
            Value::Class(class) => self.set_field(self.class(*class).attributes, name, value),
            Value::Function(function) => self.set_field(function.attributes, name, value),
            Value::Module(Module::File(file)) => {
                if let Some(module) = self.module(*file) {
                    self.watch(module, name);
                    self.set_field(self.globals_of(module), name, value);
                }
            }
            Value::Array(array)
                if let Some(class) = self.array_class(array.library)
                    && let Value::Descriptor(descriptor) = self.inherited(class, 0, name)
                    && let Descriptor::Property { set: Some(setter), .. } = &*descriptor =>
            {
                self.call(setter, Args::of([owner.clone(), value]))?;
            }
            Value::Array(_) if name == name!("data") || name == name!("shape") => {
                let unknown = self.lost(Reason::Forgotten);
                self.update_array(owner, if name == name!("data") { &value } else { &unknown });
            }
            Value::Choice(_) => {
                _ = self.each_case(owner, &mut |vm, case| {
                    vm.set_attribute(&case, name, value.clone()).map(|()| Value::None)
                })?
            }
            Value::Unknown(opaque) => {
                self.havoc([&value], Reach::Containers);
                self.havoc_candidates(opaque, name);
                // Views are shared by all paths, so the new value cannot be kept.
                let forgotten = self.lost(Reason::Forgotten);
                let mut views = opaque.views.borrow_mut();
                views
                    .retain(|(view, _)| *view != View::Attribute(name) && *view != View::Has(name));
                views.push((View::Attribute(name), forgotten));
            }
            _ => {}
        }
        Ok(())
    }

    pub(crate) fn set_object_attribute(
        &mut self,
        owner: &Value,
        object: &Instance,
        name: Name,
        value: Value,
    ) -> Eval<()> {
        let member =
            if self.in_stub() { Value::Absent } else { self.inherited(object.class, 0, name) };
        if let Value::Object(_) = member
            && let Some(set) = self.special(&member, name!("__set__"))?
        {
            self.change_class(object.class, |class| class.has_data_descriptors = true);
            return self.call(&set, Args::of([owner.clone(), value])).map(drop);
        } else if let Value::Descriptor(descriptor) = member
            && let Descriptor::Property { set: Some(setter), .. } = &*descriptor
        {
            return self.call(setter, Args::of([owner.clone(), value])).map(drop);
        }
        if name == name!("__class__") {
            self.havoc([owner], Reach::Everything);
            self.hide_members(object);
            return Ok(());
        }
        self.havoc_in_original(object.addr, name, &value);
        self.set_field(object.addr, name, value);
        Ok(())
    }

    /// Makes unknown what an object gets from a class that is no longer its own.
    fn hide_members(&mut self, object: &Instance) {
        let codes =
            self.class(object.class).mro.iter().filter_map(|base| self.class(*base).code.clone());
        let names: Vec<Name> = codes
            .flat_map(|code| {
                code.body
                    .index
                    .iter()
                    .flat_map(|index| index.binders.keys().copied())
                    .collect::<Vec<_>>()
            })
            .collect();
        for name in names {
            let unknown = self.lost(Reason::Forgotten);
            self.set_field(object.addr, name, unknown);
        }
    }

    /// A store to one of many objects of a sequence makes that attribute unknown in all of them.
    pub(crate) fn havoc_in_original(&mut self, mut addr: Addr, name: Name, value: &Value) {
        while let Some(&original) = self.originals.get(&addr) {
            if !self
                .field(original, name)
                .is_some_and(|old| old.same(value) || matches!(old, Value::Unknown(_)))
            {
                let unknown = self.lost(Reason::Forgotten);
                self.set_field(original, name, unknown);
            }
            addr = original;
        }
    }

    /// `setattr` with a name that is not known.
    pub(crate) fn set_unnamed_attribute(&mut self, object: &Instance, name: &Value, value: Value) {
        let has_prefix = matches!(name, Value::Unknown(opaque) if opaque.seen(&View::Applied("prefix")).is_some());
        let mut record = self.record(object.addr).cloned().unwrap_or_default();
        if !has_prefix && !matches!(value, Value::Object(_)) {
            self.havoc_plain_fields(&mut record);
        } else if !has_prefix && self.policy.runs_top_level && !self.in_stub() {
            // `setattr(model, head_name, nn.Linear(4, 10))`
            for (name, old) in &mut record.fields {
                if matches!(old, Value::Object(_)) && !name.starts_with('_') {
                    *old = self.lost(Reason::Forgotten);
                }
            }
        }
        record.unnamed.push(value);
        self.write(object.addr, Cell::Record(record));
    }

    pub(crate) fn delete_attribute(&mut self, owner: &Value, name: Name) {
        if let Value::Object(object) = owner {
            // What a property's deleter does is not followed.
            if matches!(self.inherited(object.class, 0, name), Value::Descriptor(_)) {
                self.havoc([owner], Reach::Everything);
                self.hide_members(object);
            }
            self.change_record(object.addr, |record| record.remove(name));
        }
    }
}
