//! Making instances, with the constructors that dataclasses and named tuples generate.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::{Cell, Record};
use tenon_domain::value::{
    Builtin, ClassId, Field, Flavor, Function, Instance, Kind, Reason, Value, has_many,
};
use tenon_hir::{Expr, Name, Stmt};
use tenon_logic::Pred;

use super::Args;
use crate::{Eval, Machine, Reach};

impl Machine<'_> {
    pub(crate) fn new_object(
        &mut self,
        class: ClassId,
        fields: Vec<(Name, Value)>,
        inner: Option<Value>,
    ) -> Value {
        let addr = self.allocate(Cell::Record(Record { fields, ..Record::default() }));
        self.instances.push((addr, class));
        Value::Object(Rc::new(Instance { addr, class, made: self.user_place(), inner }))
    }

    pub fn is_immutable(&self, class: ClassId) -> bool {
        matches!(
            self.class(class).flavor,
            Flavor::Enum | Flavor::NamedTuple(_) | Flavor::Dataclass { frozen: true, .. }
        )
    }

    pub fn has_fields(&self, class: ClassId) -> bool {
        self.class(class)
            .mro
            .iter()
            .any(|base| matches!(self.class(*base).flavor, Flavor::Dataclass { .. }))
    }

    /// The fields of a dataclass or a named tuple, or of the nearest one that it extends.
    pub fn fields_of(&self, class: ClassId) -> Rc<Vec<Field>> {
        let own = |base: &ClassId| match &self.class(*base).flavor {
            Flavor::Dataclass { fields, .. } | Flavor::NamedTuple(fields) => Some(fields.clone()),
            _ => None,
        };
        self.class(class).mro.iter().find_map(own).unwrap_or_default()
    }

    /// The annotated names of a class body, after those of the dataclasses that it extends.
    pub(crate) fn declared_fields(&mut self, id: ClassId, mut keyword_only: bool) -> Vec<Field> {
        let class = self.class(id).clone();
        let mut fields: Vec<Field> = Vec::new();
        let mut add = |field: Field| match fields.iter_mut().find(|known| known.name == field.name)
        {
            Some(known) => *known = field,
            None => fields.push(field),
        };
        for base in class.mro[1..].iter().rev() {
            self.fields_of(*base).iter().cloned().for_each(&mut add);
        }
        for (code, stmt) in
            class.code.iter().flat_map(|code| code.body.block.iter().map(move |stmt| (code, stmt)))
        {
            let Stmt::AnnAssign { target, annotation, .. } = stmt else { continue };
            let head = if let Expr::Subscript(head, _) = code.body[*annotation] {
                head
            } else {
                *annotation
            };
            let head = if let Expr::Name(name) | Expr::Attribute(_, name) = code.body[head] {
                name.as_str()
            } else {
                ""
            };
            match (&code.body[*target], head) {
                (_, "KW_ONLY") => keyword_only = true,
                (Expr::Name(name), _) if head != "ClassVar" => {
                    add(Field {
                        name: *name,
                        owner: id,
                        annotation: Some(*annotation),
                        keyword_only,
                        init_only: head == "InitVar",
                    });
                }
                _ => {}
            }
        }
        fields
    }

    /// Calls a class.
    pub fn construct(&mut self, id: ClassId, args: Args) -> Eval {
        match self.special(&Value::Class(id), name!("__call__"))? {
            Some(call) => self.call(&call, args),
            None => self.instantiate_class(id, args),
        }
    }

    /// What `type.__call__` does.
    pub(crate) fn instantiate_class(&mut self, id: ClassId, args: Args) -> Eval {
        self.spend(cost::SIMPLIFY)?;
        if let Some(builtin) = id.builtin() {
            return self.construct_builtin(builtin, args);
        }
        let class = self.class(id).clone();
        match class.flavor {
            Flavor::Enum => return self.enum_by_value(id, &args),
            Flavor::TypedDict => return self.construct_builtin(Builtin::Dict, args),
            _ => {}
        }
        let object = match self.inherited(id, 0, name!("__new__")) {
            Value::Absent | Value::Method(..) => self.allocate_instance(id, &args)?,
            new => {
                let new = self.bind_member(new, None, id)?;
                self.call(&new, args.clone().with_first(Value::Class(id)))?
            }
        };
        let Value::Object(instance) = &object else { return Ok(object) };
        let init = if self.class(instance.class).mro.contains(&id) {
            self.inherited(instance.class, 0, name!("__init__"))
        } else {
            return Ok(object);
        };
        let generated = !matches!(init, Value::Absent) || class.builtin.is_some();
        if let Value::Absent = init {
            // Arguments that no `__init__` takes mean that a decorator or a base has supplied one.
            if !generated && args.values().next().is_some() {
                self.havoc([&object], Reach::Everything);
            }
            return Ok(object);
        }
        let init = self.bind_member(init, Some(&object), instance.class)?;
        let result = self.call(&init, args)?;
        if matches!(init, Value::Unknown(_))
            || result.any_leaf(&|leaf| matches!(leaf, Value::Unknown(_)))
        {
            self.havoc([&object], Reach::Everything);
        }
        Ok(object)
    }

    /// What `object.__new__` makes.
    pub fn allocate_instance(&mut self, id: ClassId, args: &Args) -> Eval {
        let class = self.class(id).clone();
        let tuple_fields = class.mro.iter().find_map(|base| {
            if let Flavor::NamedTuple(fields) = &self.class(*base).flavor {
                Some(fields.clone())
            } else {
                None
            }
        });
        if let Some(fields) = tuple_fields {
            let Some(values) = self.field_values(&fields, args.clone())? else {
                return self.unsupported();
            };
            let inner = Value::tuple(values.iter().map(|(_, value)| value.clone()).collect());
            return Ok(self.new_object(id, values, Some(inner)));
        }
        let inner = match class.builtin {
            _ if class.array.is_some() => return self.unsupported(),
            Some(builtin @ (Builtin::Dict | Builtin::List | Builtin::Set)) => {
                Some(self.construct_builtin(builtin, Args::default())?)
            }
            Some(builtin @ (Builtin::Tuple | Builtin::Str | Builtin::Int | Builtin::Float)) => {
                Some(self.construct_builtin(builtin, args.clone())?)
            }
            Some(Builtin::Property) => {
                let get = args.get(0, "fget").cloned().unwrap_or(Value::None);
                let property = self.construct_builtin(Builtin::Property, args.clone())?;
                return Ok(self.new_object(id, vec![(name!("fget"), get)], Some(property)));
            }
            Some(_) => return self.unsupported(),
            None => None,
        };
        Ok(self.new_object(id, Vec::new(), inner))
    }

    /// An unknown result that is declared to be a dataclass has that class's fields, and no others.
    pub(super) fn as_declared(&mut self, function: &Function, result: Value) -> Value {
        let is_lost = matches!(&result, Value::Unknown(opaque) if opaque.kind == Kind::Any && !opaque.source.is_input());
        let declared = function.def.returns.filter(|_| is_lost && self.policy.runs_top_level);
        let Some(&Expr::Name(name)) = declared.map(|declared| &function.code.body[declared]) else {
            return result;
        };
        match self.global(function.code.module, name) {
            Value::Class(class) if self.has_fields(class) && self.class(class).mro.len() == 1 => {
                let fields = self
                    .fields_of(class)
                    .iter()
                    .map(|field| (field.name, self.derived(&result)))
                    .collect();
                self.new_object(class, fields, None)
            }
            _ => result,
        }
    }

    fn enum_by_value(&mut self, id: ClassId, args: &Args) -> Eval {
        let Some(wanted) = args.positional.first() else { return self.unsupported() };
        for member in self.enum_members(id) {
            let value = self.attribute(&member, name!("value"))?;
            if member.same(wanted) || self.equal(&value, wanted)?.is_true() {
                return Ok(member);
            }
        }
        self.unsupported()
    }

    /// Matches arguments to fields, filling in defaults. `None` if they do not fit.
    fn field_values(&mut self, fields: &[Field], args: Args) -> Eval<Option<Vec<(Name, Value)>>> {
        let Args { positional, mut keywords, more_keywords } = args;
        let positional = self.settled(&positional);
        let vague = has_many(&positional);
        let (mut positional, mut values) =
            (positional.into_iter().take_while(|value| !value.is_many()), Vec::new());
        for field in fields {
            let declared = self.own_member(field.owner, field.name);
            let options = matches!(&declared, Value::Object(object) if self.class(object.class).name == "Field")
                .then_some(&declared);
            let option = |vm: &Self, name: Name| {
                if let Some(Value::Object(options)) = options {
                    vm.field(options.addr, name).cloned()
                } else {
                    None
                }
            };
            let is_set = |vm: &Self, name: Name, wanted: bool| matches!(option(vm, name), Some(Value::Bool(Pred::Const(value))) if value == wanted);
            let is_parameter = !is_set(self, name!("init"), false);
            let by_position =
                is_parameter && !field.keyword_only && !is_set(self, name!("kw_only"), true);
            let keyword = keywords
                .iter()
                .position(|(name, _)| *name == field.name)
                .map(|at| keywords.remove(at).1);
            let given = match by_position.then(|| positional.next()).flatten().or(keyword) {
                Some(given) => given,
                None if is_parameter && (vague || more_keywords.is_some()) => {
                    self.lost(Reason::Forgotten)
                }
                None => Value::Absent,
            };
            if given.present().0.is_true() {
                values.push((field.name, given));
                continue;
            }
            let default =
                match (option(self, name!("default_factory")), option(self, name!("default"))) {
                    (Some(factory), _) if !matches!(factory, Value::Form(_)) => {
                        self.call(&factory, Args::default())?
                    }
                    (_, Some(Value::Form(missing))) if missing.name == "MISSING" => Value::Absent,
                    (_, default) => default.unwrap_or(declared),
                };
            match self.fill(given, default).present().1 {
                Value::Absent if is_parameter => return Ok(None),
                Value::Absent => {}
                value => values.push((field.name, value)),
            }
        }
        if positional.next().is_some()
            || keywords.iter().any(|(_, value)| value.present().0.is_true())
        {
            return Ok(None);
        }
        self.check_fields(fields, &values)?;
        Ok(Some(values))
    }

    /// The `__init__` of a dataclass.
    pub(crate) fn initialise_fields(&mut self, id: ClassId, mut args: Args) -> Eval {
        if args.positional.is_empty() {
            return self.unsupported();
        }
        let (object, fields) = (args.positional.remove(0), self.fields_of(id));
        let (Some(values), Value::Object(instance)) = (self.field_values(&fields, args)?, &object)
        else {
            return self.unsupported();
        };
        let mut passed = Args::default();
        for (name, value) in values {
            if fields.iter().any(|field| field.name == name && field.init_only) {
                passed.positional.push(value);
            } else if self.is_immutable(id) {
                self.set_field(instance.addr, name, value);
            } else {
                self.set_attribute(&object, name, value)?;
            }
        }
        match self.special(&object, name!("__post_init__"))? {
            Some(method) => self.call(&method, passed),
            None => Ok(Value::None),
        }
    }
}
