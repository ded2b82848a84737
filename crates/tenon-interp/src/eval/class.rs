//! Defining classes, and finding their members.

use std::rc::Rc;

use tenon_domain::state::{Cell, Record};
use tenon_domain::value::{
    Builtin, Class, ClassId, Code, Flavor, Place, Reason, Scope, ScopeKind, Value,
};
use tenon_hir::{Argument, ClassDef, Expr, Name, Stmt};

use super::Args;
use super::library::declared_library;
use crate::{Activation, Eval, FrameKind, Machine, Operands, natives};

/// Merges the bases' orders as Python does; where they conflict, takes the leftmost.
fn linearise(mut orders: Vec<Vec<ClassId>>) -> Vec<ClassId> {
    let mut merged = Vec::new();
    loop {
        orders.retain(|order| !order.is_empty());
        let mut heads = orders.iter().map(|order| order[0]);
        let free = heads.clone().find(|head| orders.iter().all(|order| !order[1..].contains(head)));
        let Some(next) = free.or_else(|| heads.next()) else { return merged };
        orders.iter_mut().for_each(|order| order.retain(|class| *class != next));
        merged.push(next);
    }
}

impl Machine<'_> {
    pub fn class(&self, id: ClassId) -> &Rc<Class> {
        &self.classes[id.0 as usize]
    }

    pub(crate) fn change_class(&mut self, id: ClassId, change: impl FnOnce(&mut Class)) {
        change(Rc::make_mut(&mut self.classes[id.0 as usize]));
    }

    pub(crate) fn define_builtin_classes(&mut self) {
        for (name, builtin) in Builtin::ALL {
            let bases =
                if builtin == Builtin::Bool { vec![Builtin::Int.class()] } else { Vec::new() };
            let id = self.new_class(name.into(), &[]);
            self.change_class(id, |class| {
                class.mro.extend(bases);
                class.builtin = (builtin != Builtin::Object).then_some(builtin);
            });
        }
    }

    pub(crate) fn new_class(&mut self, name: Name, bases: &[ClassId]) -> ClassId {
        let (id, attributes) = (ClassId(self.classes.len() as u32), self.reserve());
        let bases: Vec<ClassId> =
            bases.iter().copied().filter(|base| *base != Builtin::Object.class()).collect();
        let inherited = || bases.iter().map(|base| self.class(*base));
        let mut mro = vec![id];
        match bases[..] {
            [] => {}
            [only] => mro.extend(&self.class(only).mro),
            _ => {
                let orders = inherited().map(|base| base.mro.clone()).chain([bases.clone()]);
                mro.extend(linearise(orders.collect()));
            }
        }
        let class = Class {
            name,
            mro,
            attributes,
            members: None,
            code: None,
            scope: None,
            place: Place::NOWHERE,
            builtin: inherited().find_map(|base| base.builtin),
            array: inherited().find_map(|base| base.array),
            open: inherited().any(|base| base.open),
            has_data_descriptors: false,
            metaclass: inherited().find_map(|base| base.metaclass),
            intercepts_reads: inherited().any(|base| base.intercepts_reads),
            intercepts_writes: inherited().any(|base| base.intercepts_writes),
            flavor: inherited()
                .find_map(|base| {
                    matches!(base.flavor, Flavor::Enum | Flavor::TypedDict)
                        .then(|| base.flavor.clone())
                })
                .unwrap_or(Flavor::Plain),
        };
        self.classes.push(Rc::new(class));
        id
    }

    pub(crate) fn define_class(&mut self, outer: &Code, def: &ClassDef) -> Eval {
        let (mut bases, mut forms, mut open, mut keywords) =
            (Vec::new(), Vec::new(), false, Args::default());
        let mut metaclass = None;
        for argument in &def.arguments {
            match *argument {
                Argument::Positional(base) => match self.eval(outer, base)? {
                    Value::Class(base) => bases.push(base),
                    Value::Form(form) => forms.push(form.name),
                    _ => open = true,
                },
                Argument::Keyword(name, value) if name != "metaclass" => {
                    keywords.keywords.push((name, self.eval(outer, value)?))
                }
                Argument::Keyword(_, value) => {
                    if let Value::Class(class) = self.eval(outer, value)? {
                        metaclass = Some(class).filter(|class| class.builtin().is_none());
                    }
                }
                _ => open = true,
            }
        }
        for form in &forms {
            match form.as_str() {
                "NamedTuple" | "Tuple" | "tuple" => bases.push(Builtin::Tuple.class()),
                "List" | "list" => bases.push(Builtin::List.class()),
                "Dict" | "dict" | "TypedDict" => bases.push(Builtin::Dict.class()),
                kind @ ("Mapping" | "MutableMapping" | "Sequence" | "MutableSequence"
                | "Iterator") => {
                    let name = format!("_{}Mixin", kind.replace("MutableMapping", "Mapping"));
                    if let Value::Class(mixin) = self.stub_member("collections.abc", (&name).into())
                    {
                        bases.push(mixin);
                    }
                }
                _ => {}
            }
        }
        let Some(code) = self.load_code(def.body, outer.module) else {
            return self.unsupported();
        };
        let id = self.new_class(def.name, &bases);
        let on_demand = match self.top().scope.kind {
            ScopeKind::Statement(namespace, position) => {
                Some(self.class_namespace(code.clone(), (id, namespace, position)))
            }
            _ => None,
        };
        let defines = |name: Name| {
            code.body.index.as_ref().is_some_and(|index| index.binders.contains_key(&name))
        };
        let library = declared_library(def.name, &code);
        let (scope, _) = self.enclosing();
        self.change_class(id, |class| {
            (class.members, class.code, class.scope, class.place) =
                (on_demand, Some(code.clone()), scope, outer.place(def.place));
            class.array = class.array.or(library);
            class.open |= open;
            class.metaclass = metaclass.or(class.metaclass);
            class.intercepts_reads |= defines(name!("__getattribute__"));
            class.intercepts_writes |= defines(name!("__setattr__"));
            if forms.contains(&name!("TypedDict")) {
                class.flavor = Flavor::TypedDict;
            } else if def.name == "Enum" && code.is_stub() {
                class.flavor = Flavor::Enum;
            }
        });
        if on_demand.is_none() {
            self.run_class_body(id, &code)?;
        }
        if forms.contains(&name!("NamedTuple")) {
            let fields = Rc::new(self.declared_fields(id, false));
            self.change_class(id, |class| class.flavor = Flavor::NamedTuple(fields));
        } else if matches!(self.class(id).flavor, Flavor::Enum) && !code.is_stub() {
            self.make_enum_members(id, &code);
        }
        if let hook @ (Value::Function(_) | Value::Descriptor(_)) =
            self.inherited(id, 1, name!("__init_subclass__"))
        {
            let hook = if let Value::Function(_) = hook {
                Value::bound(hook, Value::Class(id))
            } else {
                self.bind_member(hook, None, id)?
            };
            self.operation(def.place, Operands::new, |vm| vm.call(&hook, keywords))?;
        }
        self.run_metaclass(id, def.place)?;
        Ok(Value::Class(id))
    }

    fn run_class_body(&mut self, id: ClassId, code: &Rc<Code>) -> Eval<()> {
        let class = self.class(id).clone();
        self.write(class.attributes, Cell::Record(Record::default()));
        let scope = Rc::new(Scope {
            frame: class.attributes,
            kind: ScopeKind::Class(id),
            parent: class.scope.clone(),
        });
        let frame_kind = if self.top().frame_kind == FrameKind::Entry {
            FrameKind::Entry
        } else {
            self.frame_kind_of(code)
        };
        self.stack.push(Activation {
            path_depth: self.state.path.depth(),
            ..Activation::new(code.clone(), scope, frame_kind)
        });
        let result = self.block(code, &code.body.block);
        self.stack.pop();
        result?;
        let members =
            self.record(class.attributes).map(|record| record.fields.clone()).unwrap_or_default();
        members.iter().try_for_each(|(name, member)| self.name_descriptor(id, *name, member))
    }

    /// A member that the class itself has, or `Absent`.
    pub(crate) fn own_member(&mut self, id: ClassId, name: Name) -> Value {
        let class = self.class(id);
        let members = class.members;
        if let Some(value) = self.field(class.attributes, name).map(|value| value.present().1) {
            return self.force(value);
        }
        let generated = matches!(class.flavor, Flavor::Dataclass { init: true, .. })
            && name == name!("__init__");
        match members.map_or(Value::Absent, |members| self.member(members, name)) {
            Value::Absent
                if generated
                    || id.builtin().is_some_and(|builtin| natives::has_method(builtin, &name)) =>
            {
                Value::Method(id, name)
            }
            value @ Value::Choice(_) => value.present().1,
            // A class that is evaluated on demand names a descriptor when it is first needed.
            Value::Object(ref object)
                if self.field(object.addr, name!("_named_")).is_none()
                    && matches!(
                        self.inherited(object.class, 0, name!("__set_name__")),
                        Value::Function(_)
                    ) =>
            {
                let (addr, member) = (object.addr, Value::Object(object.clone()));
                let code = self.class(id).code.clone();
                self.as_import(|vm| {
                    code.into_iter().for_each(|code| vm.push_root(code));
                    vm.set_field(addr, name!("_named_"), Value::TRUE);
                    vm.name_descriptor(id, name, &member).map(|()| Value::None)
                });
                member
            }
            value => value,
        }
    }

    /// A member of a class, skipping the first classes of its order, or `Absent`. Those of `object`
    /// are not included.
    pub fn inherited(&mut self, id: ClassId, skipped: usize, name: Name) -> Value {
        for position in skipped..self.class(id).mro.len() {
            let value = self.own_member(self.class(id).mro[position], name);
            if !matches!(value, Value::Absent) {
                return value;
            }
        }
        Value::Absent
    }

    /// The classes of its order that no earlier one extends.
    pub(super) fn bases_of(&self, id: ClassId) -> Vec<Value> {
        let order = &self.class(id).mro[1..];
        let is_direct =
            |base: &&ClassId| order.iter().all(|other| !self.class(*other).mro[1..].contains(base));
        order.iter().filter(is_direct).map(|base| Value::Class(*base)).collect()
    }

    /// The names that a class itself defines. Those not evaluated yet have unknown values, except
    /// that a script gets to see the settings.
    pub(super) fn class_dict(&mut self, id: ClassId) -> Value {
        let class = self.class(id).clone();
        let mut record = self.record(class.attributes).cloned().unwrap_or_default();
        let binders =
            class.code.iter().flat_map(|code| &code.body.index).flat_map(|index| &index.binders);
        let mut names: Vec<_> = binders
            .filter(|(name, _)| record.get(**name).is_none())
            .map(|(name, at)| (at[0], *name))
            .collect();
        names.sort_unstable();
        for (position, name) in names {
            let is_setting = |code: &Rc<Code>| {
                matches!(
                    code.body.block[position as usize],
                    Stmt::Assign { .. } | Stmt::AnnAssign { .. }
                )
            };
            let is_wanted =
                self.policy.runs_top_level && class.code.as_ref().is_some_and(is_setting);
            let value = is_wanted
                .then(|| self.own_member(id, name))
                .filter(|value| !matches!(value, Value::Absent));
            record.fields.push((name, value.unwrap_or_else(|| self.lost(Reason::NoRule))));
        }
        self.new_dict(
            record.fields.into_iter().map(|(name, value)| (Value::str(&name), value)).collect(),
        )
    }

    fn make_enum_members(&mut self, id: ClassId, code: &Code) {
        let (attributes, mut members) = (self.class(id).attributes, Vec::<Value>::new());
        let mut highest = Some(0);
        for stmt in &code.body.block {
            let Stmt::Assign { targets, .. } = stmt else { continue };
            let names = targets.iter().filter_map(|target| {
                if let Expr::Name(name) = code.body[*target] { Some(name) } else { None }
            });
            for name in names.filter(|name| !name.starts_with('_')) {
                let value = match self.own_member(id, name) {
                    Value::Form(form)
                        if form.name == "auto" && self.class(id).builtin == Some(Builtin::Str) =>
                    {
                        Value::str(&name.to_lowercase())
                    }
                    Value::Form(form) if form.name == "auto" => highest.map_or_else(
                        || self.lost(Reason::Unsupported),
                        |highest: i64| Value::int(highest + 1),
                    ),
                    Value::Function(_) | Value::Descriptor(_) => continue,
                    Value::Absent => self.lost(Reason::Unsupported),
                    value => value,
                };
                highest = highest.zip(self.known_int(&value)).map(|(a, b)| a.max(b));
                let has_value = |member: &&Value| matches!(member, Value::Object(o) if self.field(o.addr, name!("value")).is_some_and(|v| v.same(&value)));
                let member = members.iter().find(has_value).cloned().unwrap_or_else(|| {
                    let inner = self.class(id).builtin.map(|_| value.clone());
                    let fields = vec![
                        (name!("name"), Value::str(&name)),
                        (name!("value"), value.clone()),
                        (name!("_value_"), value),
                    ];
                    members.push(self.new_object(id, fields, inner));
                    members[members.len() - 1].clone()
                });
                self.set_field(attributes, name, member);
            }
        }
        self.set_field(attributes, name!("_members_"), Value::tuple(members));
    }

    pub(super) fn enum_members(&mut self, id: ClassId) -> Vec<Value> {
        if let Value::Tuple(members) = self.own_member(id, name!("_members_")) {
            members.to_vec()
        } else {
            Vec::new()
        }
    }
}
