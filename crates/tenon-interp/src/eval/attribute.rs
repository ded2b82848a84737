//! Reading attributes.

use std::rc::Rc;

use tenon_db::Module;
use tenon_domain::state::Record;
use tenon_domain::value::{
    Builtin, ClassId, Descriptor, Instance, Kind, Opaque, Reason, Source, Value, View, length,
};
use tenon_hir::{Expr, Name};

use super::Args;
use crate::{Eval, Machine, natives};

impl Machine<'_> {
    pub fn attribute(&mut self, owner: &Value, name: Name) -> Eval {
        match self.find_attribute(owner, name)? {
            Value::Absent => match owner {
                Value::Module(module) => {
                    let familiar = !matches!(module, Module::File(file) if file.kind(self.db) == tenon_db::FileKind::Source);
                    self.may_raise();
                    Ok(self.lost(if familiar { Reason::NoRule } else { Reason::Import }))
                }
                Value::Array(_) | Value::DType(_) => {
                    self.stub_mistake(|| format!("Tenon has no rule for the attribute `{name}`"));
                    Ok(self.lost(Reason::NoRule))
                }
                Value::None => self.refuse("AttributeError"),
                _ if self.handlers.is_empty() => self.unsupported(),
                _ => self.raise("AttributeError"),
            },
            value @ Value::Choice(_) => Ok(self.resolve(value.present().1)),
            value => Ok(self.resolve(value)),
        }
    }

    /// An attribute, which is `Absent` where there is none.
    pub(crate) fn find_attribute(&mut self, owner: &Value, name: Name) -> Eval {
        match owner {
            Value::Object(object) if self.class(object.class).intercepts_reads => {
                let hook = self.inherited(object.class, 0, name!("__getattribute__"));
                self.catching_attribute_errors(&hook, owner, name)
            }
            Value::Object(object) => self.object_attribute(owner, object, name),
            Value::Array(array) if name == name!("shape") => {
                self.shape_reads += 1;
                let shape = self.current_shape(&array.shape);
                self.last_shape = Some(shape.clone());
                Ok(Value::Tuple(shape))
            }
            Value::Array(array) if name == name!("dtype") => Ok(Value::DType(array.dtype)),
            Value::Array(array) => match self.array_class(array.library) {
                Some(class) => self.instance_member(owner, class, 0, name),
                None => Ok(Value::Absent),
            },
            Value::DType(_)
                if let Value::Class(class) =
                    self.stub_member("_rules.dtypes", name!("DTypeMembers")) =>
            {
                self.instance_member(owner, class, 0, name)
            }
            Value::Module(module) => Ok(self.module_attribute(*module, name)),
            Value::Class(class) => self.class_attribute(*class, name),
            Value::Super(class, receiver) => self.super_attribute(*class, receiver, name),
            Value::Choice(_) => {
                self.each_case(owner, &mut |vm, case| match vm.find_attribute(&case, name)? {
                    Value::Absent if case.is_none() && !vm.probing => vm.raise("AttributeError"),
                    found => Ok(found),
                })
            }
            Value::Unknown(opaque) => match self.operand(owner) {
                Value::Unknown(_) => self.unknown_attribute(owner, opaque, name),
                known => self.find_attribute(&known, name),
            },
            Value::Function(function) => {
                Ok(match (self.field(function.attributes, name), name.as_str()) {
                    (Some(value), _) => value.clone(),
                    (_, "__name__") => Value::str(&function.def.name),
                    (_, "__code__") if !function.code.is_stub() => self.code_object(function),
                    (_, "__module__") => {
                        Value::str(&tenon_db::module_name(self.db, function.code.id.file))
                    }
                    (_, other)
                        if other.starts_with("__")
                            && !matches!(other, "__wrapped__" | "__func__" | "__self__") =>
                    {
                        self.lost(Reason::NoRule)
                    }
                    _ => Value::Absent,
                })
            }
            Value::Bound(bound) => match name.as_str() {
                "__self__" => Ok(bound.1.clone()),
                "__func__" => Ok(bound.0.clone()),
                _ => self.find_attribute(&bound.0, name),
            },
            _ => match self.class_of(owner).and_then(|class| self.written_method(class, name)) {
                Some((class, member)) => self.bind_member(member, Some(owner), class),
                None => Ok(self.builtin_attribute(owner, name)),
            },
        }
    }

    /// A member of a built-in type that Rust does not supply, from the stub that has the rest.
    pub(crate) fn written_method(
        &mut self,
        class: ClassId,
        name: Name,
    ) -> Option<(ClassId, Value)> {
        if natives::has_method(class.builtin()?, &name) {
            return None;
        }
        self.member_of_builtin(class, name)
    }

    pub(crate) fn member_of_builtin(
        &mut self,
        class: ClassId,
        name: Name,
    ) -> Option<(ClassId, Value)> {
        let stub = Name::from(&format!("_{}", self.class(class).name));
        let Value::Class(stub) = self.stub_member("_builtin_methods", stub) else { return None };
        Some((stub, self.inherited(stub, 0, name)))
            .filter(|(_, member)| !matches!(member, Value::Absent))
    }

    fn builtin_attribute(&mut self, owner: &Value, name: Name) -> Value {
        let bound = |at: usize| {
            ["start", "stop", "step"].iter().position(|part| *part == name.as_str()) == Some(at)
        };
        match (owner, self.class_of(owner)) {
            (Value::Slice(parts), _) if let Some(at) = (0..3).find(|at| bound(*at)) => {
                parts[at].clone()
            }
            (Value::Range(parts), _) if let Some(at) = (0..3).find(|at| bound(*at)) => {
                Value::int(parts[at].clone())
            }
            (_, Some(class)) if name == name!("__class__") => Value::Class(class),
            (_, Some(class))
                if class.builtin().is_some_and(|builtin| natives::has_method(builtin, &name)) =>
            {
                Value::bound(Value::Method(class, name), owner.clone())
            }
            (
                Value::None
                | Value::Tuple(_)
                | Value::List(_)
                | Value::Dict(_)
                | Value::Str(_)
                | Value::Slice(_)
                | Value::Range(_)
                | Value::Set(_)
                | Value::Int(..)
                | Value::Bool(_)
                | Value::Float(_),
                _,
            ) if self.probing || owner.is_none() => Value::Absent,
            _ => self.lost(Reason::NoRule),
        }
    }

    /// An attribute of an object, as `object.__getattribute__` and then `__getattr__` find it.
    pub(crate) fn object_attribute(
        &mut self,
        owner: &Value,
        object: &Instance,
        name: Name,
    ) -> Eval {
        if self.class(object.class).has_data_descriptors
            && let member @ Value::Object(_) = self.inherited(object.class, 0, name)
            && self.special(&member, name!("__set__"))?.is_some()
            && self.special(&member, name!("__get__"))?.is_some()
        {
            return self.bind_member(member, Some(owner), object.class);
        }
        let own = match self.field(object.addr, name) {
            Some(value @ Value::Choice(_)) => value.clone(),
            Some(value) => return Ok(value.clone()),
            None => Value::Absent,
        };
        if own.present().0.is_true() {
            return Ok(own);
        }
        let mut found = self.instance_member(owner, object.class, 0, name)?;
        // A class's default is there to be replaced, by code that was not seen or under a name that
        // is not known.
        let is_set_blindly =
            |value: &Value| !value.any_leaf(&|leaf| matches!(leaf, Value::Object(_)));
        let is_replaceable = |record: &Record| {
            self.policy.approximates_callees
                && ((record.open && found.is_none()) || record.unnamed.iter().any(is_set_blindly))
        };
        let is_setting = matches!(
            found,
            Value::None | Value::Int(..) | Value::Bool(_) | Value::Str(_) | Value::Tuple(_)
        );
        if is_setting
            && !name.starts_with('_')
            && self.record(object.addr).is_some_and(is_replaceable)
            && self.inherited(object.class, 0, name).same(&found)
        {
            found = self.opaque(
                Kind::Any,
                Some(format!("self.{name}").into()),
                self.lost_here(Reason::Forgotten),
            );
            found = self.fill(own, found);
            self.set_field(object.addr, name, found.clone());
            return Ok(found);
        } else if let Value::Absent = found {
            found = self.missing_attribute(owner, object, name)?;
        }
        Ok(self.fill(own, found))
    }

    fn missing_attribute(&mut self, owner: &Value, object: &Instance, name: Name) -> Eval {
        match name.as_str() {
            "__dict__" => return Ok(Value::Dict(object.addr)),
            "__class__" => return Ok(Value::Class(object.class)),
            "__dataclass_fields__" if self.has_fields(object.class) => {
                return self.dataclass_fields(object.class);
            }
            other if natives::has_method(Builtin::Object, other) => {
                return Ok(Value::bound(
                    Value::Method(Builtin::Object.class(), name),
                    owner.clone(),
                ));
            }
            _ => {}
        }
        let class = self.class(object.class).clone();
        if class.open
            || self
                .record(object.addr)
                .is_some_and(|record| record.open || !record.unnamed.is_empty())
        {
            // Kept, so that it is the same unknown the next time.
            let value = Value::choice(
                self.fresh_flag(Reason::Forgotten),
                self.lost(Reason::Forgotten),
                Value::Absent,
            );
            if self.field(object.addr, name).is_none() {
                self.set_field(object.addr, name, value.clone());
            }
            return Ok(value);
        }
        match self.inherited(object.class, 0, name!("__getattr__")) {
            Value::Absent => Ok(Value::Absent),
            hook => self.catching_attribute_errors(&hook, owner, name),
        }
    }

    fn catching_attribute_errors(&mut self, hook: &Value, owner: &Value, name: Name) -> Eval {
        let probing = std::mem::take(&mut self.probing);
        let result = self.absent_if_raised(&mut |vm| {
            vm.call(hook, Args::of([owner.clone(), Value::str(&name)]))
        });
        self.probing = probing;
        result
    }

    fn instance_member(
        &mut self,
        receiver: &Value,
        class: ClassId,
        skipped: usize,
        name: Name,
    ) -> Eval {
        let member = self.inherited(class, skipped, name);
        self.bind_member(member, Some(receiver), class)
    }

    /// A member of a class as it is seen through an instance, or through the class itself.
    pub(crate) fn bind_member(
        &mut self,
        member: Value,
        receiver: Option<&Value>,
        class: ClassId,
    ) -> Eval {
        match (&member, receiver) {
            (Value::Function(_) | Value::Method(..), Some(receiver)) => {
                Ok(Value::bound(member, receiver.clone()))
            }
            (Value::Descriptor(descriptor), _) => match (&**descriptor, receiver) {
                (Descriptor::Static(function), _) => Ok(function.clone()),
                (Descriptor::OfClass(function), _) => {
                    Ok(Value::bound(function.clone(), Value::Class(class)))
                }
                (Descriptor::Property { get, .. }, Some(receiver)) => {
                    let probing = std::mem::take(&mut self.probing);
                    let value = self.call(get, Args::of([receiver.clone()]));
                    self.probing = probing;
                    value
                }
                _ => Ok(member),
            },
            // An object can be its own class's `__get__`.
            (Value::Object(_), _) => {
                match self.spend(0).and_then(|()| self.special(&member, name!("__get__")))? {
                    Some(get) => self.call(
                        &get,
                        Args::of([receiver.cloned().unwrap_or(Value::None), Value::Class(class)]),
                    ),
                    None if let inner @ Value::Descriptor(_) = member.unwrapped() => {
                        self.bind_member(inner.clone(), receiver, class)
                    }
                    None => Ok(member),
                }
            }
            (Value::Choice(_), _) => {
                self.each_case(&member, &mut |vm, case| vm.bind_member(case, receiver, class))
            }
            _ => Ok(member),
        }
    }

    /// A method that code defines for an object or an array, found on its class as operators find
    /// it.
    pub(crate) fn special(&mut self, receiver: &Value, name: Name) -> Eval<Option<Value>> {
        let class = match receiver {
            Value::Object(object) => Some(object.class),
            Value::Array(array) => self.array_class(array.library),
            Value::Class(class) => self.class(*class).metaclass,
            _ => None,
        };
        let Some(class) = class else { return Ok(None) };
        match self.inherited(class, 0, name) {
            Value::Absent | Value::Method(..) | Value::None => Ok(None),
            member => self.bind_member(member, Some(receiver), class).map(Some),
        }
    }

    fn class_attribute(&mut self, id: ClassId, name: Name) -> Eval {
        let is_stored = self.class(id).members.is_some()
            && matches!(self.field(self.class(id).attributes, name), Some(Value::Int(..)));
        self.counters_read += u32::from(is_stored);
        let member = self.inherited(id, 0, name);
        if let (Value::Absent, Some(metaclass)) = (&member, self.class(id).metaclass)
            && !matches!(self.inherited(metaclass, 0, name), Value::Absent | Value::Method(..))
        {
            return self.instance_member(&Value::Class(id), metaclass, 0, name);
        }
        Ok(match (member, name.as_str()) {
            (Value::Absent, "__name__" | "__qualname__") => Value::str(&self.class(id).name),
            (Value::Absent, "__mro__") => Value::tuple(
                self.class(id)
                    .mro
                    .iter()
                    .copied()
                    .chain([Builtin::Object.class()])
                    .map(Value::Class)
                    .collect(),
            ),
            (Value::Absent, "__module__")
                if let Some(code) = self.class(id).code.as_ref().filter(|code| !code.is_stub()) =>
            {
                Value::str(&tenon_db::module_name(self.db, code.id.file))
            }
            (Value::Absent, "__annotations__") => self.class_annotations(id),
            (Value::Absent, "__bases__") if !self.class(id).open => {
                let bases = self.bases_of(id);
                Value::tuple(if bases.is_empty() {
                    vec![Value::Class(Builtin::Object.class())]
                } else {
                    bases
                })
            }
            (Value::Absent, "__dict__") => self.class_dict(id),
            (Value::Absent, "__dataclass_fields__") if self.has_fields(id) => {
                return self.dataclass_fields(id);
            }
            (Value::Absent, "_fields")
                if self.class(id).builtin == Some(Builtin::Tuple)
                    && !self.fields_of(id).is_empty() =>
            {
                Value::tuple(
                    self.fields_of(id).iter().map(|field| Value::str(&field.name)).collect(),
                )
            }
            (Value::Absent, other) if natives::has_method(Builtin::Object, other) => {
                Value::Method(Builtin::Object.class(), name)
            }
            (Value::Absent, other) if self.class(id).open || other.starts_with("__") => {
                self.lost(Reason::NoRule)
            }
            (member, _) => return self.bind_member(member, None, id),
        })
    }

    fn dataclass_fields(&mut self, class: ClassId) -> Eval {
        let by_name = self.stub_member("dataclasses", name!("_fields_by_name"));
        self.call(&by_name, Args::of([Value::Class(class)]))
    }

    fn super_attribute(&mut self, past: ClassId, receiver: &Value, name: Name) -> Eval {
        let (class, instance) = match receiver {
            // In a metaclass, the class is the instance.
            Value::Class(class)
                if let Some(metaclass) = self.class(*class).metaclass
                    && self.class(metaclass).mro.contains(&past) =>
            {
                (metaclass, Some(receiver))
            }
            Value::Class(class) => (*class, None),
            _ => (self.class_of(receiver).unwrap_or(past), Some(receiver)),
        };
        let class = if self.class(class).mro.contains(&past) { class } else { past };
        let skipped =
            self.class(class).mro.iter().position(|base| *base == past).map_or(0, |at| at + 1);
        let member = match self.inherited(class, skipped, name) {
            Value::Absent
                if natives::has_method(Builtin::Object, &name) && !self.class(class).open =>
            {
                Value::Method(Builtin::Object.class(), name)
            }
            Value::Absent => return Ok(self.lost(Reason::Import)),
            member => member,
        };
        self.bind_member(member, instance.filter(|_| name != name!("__new__")), class)
    }

    fn unknown_attribute(&mut self, owner: &Value, opaque: &Rc<Opaque>, name: Name) -> Eval {
        self.may_raise();
        self.doubts.has_entered |= name == name!("__enter__");
        match opaque.kind {
            Kind::Instance(class) => return self.declared_attribute(owner, opaque, class, name),
            Kind::Str if natives::has_method(Builtin::Str, &name) => {
                return Ok(Value::bound(Value::Method(Builtin::Str.class(), name), owner.clone()));
            }
            Kind::Any
                if !self.probing
                    && !matches!(opaque.source, Source::Lost(_, Reason::Import | Reason::NoRule) if opaque.name.is_none() && self.names_a_module()) =>
            {
                if let Some(library) = self.library_with(opaque, name) {
                    let array = self.take_as_array(opaque, library);
                    return self.find_attribute(&array, name);
                } else if name == name!("shape") || name == name!("ndim") {
                    self.shape_reads += 1;
                    let shape = self.shape_view(opaque);
                    let shape = self.current_shape(&shape);
                    return Ok(if name == name!("ndim") {
                        Value::int(length(&shape))
                    } else {
                        Value::Tuple(shape)
                    });
                }
            }
            _ => {}
        }
        let value = self.part(opaque, View::Attribute(name));
        Ok(match self.probing {
            true => Value::choice(self.flag_view(opaque, View::Has(name)), value, Value::Absent),
            false => value,
        })
    }

    /// Whether the running code is reading an attribute of an imported name, as in `jnp.reshape`.
    fn names_a_module(&self) -> bool {
        let activation = self.top();
        let Some((base, _)) = activation.operands.first() else { return false };
        let mut root = *base;
        while let Expr::Attribute(inner, _) = activation.code.body[root] {
            root = inner;
        }
        matches!(activation.code.body[root], Expr::Name(name) if self.field(activation.scope.frame, name).is_none_or(|value| matches!(value, Value::Import(_))))
    }
}
