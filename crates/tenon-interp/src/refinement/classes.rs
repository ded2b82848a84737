//! Class invariants: an annotated attribute meets its annotation whenever it is read, because every
//! store is held to it.
//!
//! A predicate that names other attributes is checked after the last of a run of statements that
//! change one object:
//!
//! ```python
//! self.items.append(x)
//! self.size += 1        # here `size == len(items)` must hold again
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::state::Addr;
use tenon_domain::value::{ClassId, Code, Instance, Kind, Reason, Scope, Source, Value};
use tenon_hir::{Body, Expr, ExprId, FunctionCode, Name, Stmt, effects};

use super::Changed;
use super::contract::Contract;
use super::predicate::dependencies;
use super::types::Type;
use crate::{Eval, Machine};

pub(super) struct Attribute {
    pub name: Name,
    pub owner: ClassId,
    /// The body that holds the annotation: the class's, or that of its `__init__`.
    pub code: Rc<Code>,
    scope: Option<Rc<Scope>>,
    pub annotation: ExprId,
    pub wanted: Rc<Type>,
}

impl Attribute {
    pub fn contract(&self, values: &[(Name, Value)]) -> Contract {
        let contract = Contract::new(self.code.clone(), self.scope.clone(), values.to_vec());
        Contract { lasts: true, ..contract }
    }

    fn is_dependent(&self) -> bool {
        let names_others = |predicate: &Value| matches!(predicate, Value::Function(it) if dependencies(it).next().is_some());
        self.wanted.any_predicate(&names_others)
    }
}

/// What the statement around a store or a mutating call says of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Update {
    /// The expression whose value is stored.
    source: Option<ExprId>,
    /// Whether the next statement changes the same object.
    is_followed: bool,
}

/// The variable whose attribute a store or a call changes.
fn changed_object(body: &Body, expr: ExprId) -> Option<Name> {
    match body[expr] {
        Expr::Attribute(base, _) if let Expr::Name(name) = body[base] => Some(name),
        Expr::Subscript(base, _) => changed_object(body, base),
        Expr::Call(callee, _) => match body[callee] {
            Expr::Attribute(base, method) if effects::is_mutator(&method) => {
                changed_object(body, base)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The stores and mutating calls of a statement, in order, each with the expression that is stored.
fn changes(body: &Body, stmt: &Stmt) -> Vec<(ExprId, Option<ExprId>)> {
    let (targets, value) = match stmt {
        Stmt::Assign { targets, value } => (&targets[..], *value),
        Stmt::AnnAssign { target, value: Some(value), .. } => {
            (std::slice::from_ref(target), *value)
        }
        Stmt::AugAssign { target, .. } => return vec![(*target, None)],
        Stmt::Expr(value) | Stmt::Return(value) => (&[][..], *value),
        _ => return Vec::new(),
    };
    let mut changes =
        Vec::from_iter(matches!(body[value], Expr::Call(..)).then_some((value, None)));
    for target in targets {
        match &body[*target] {
            Expr::Tuple(parts) => changes.extend(parts.iter().map(|part| (*part, None))),
            _ => changes.push((*target, Some(value))),
        }
    }
    changes
}

fn updates(body: &Body) -> FxHashMap<ExprId, Update> {
    let mut found = FxHashMap::default();
    let mut add = |block: &[Stmt]| {
        let mut next = None;
        for stmt in block.iter().rev() {
            let mut is_change = false;
            for (expr, source) in changes(body, stmt).into_iter().rev() {
                let object = changed_object(body, expr);
                found.insert(
                    expr,
                    Update { source, is_followed: object.is_some() && object == next },
                );
                is_change |= object.is_some();
                next = object.or(next);
            }
            next = next.filter(|_| is_change);
        }
    };
    add(&body.block);
    effects::visit(&body.block, &mut |stmt| match stmt {
        Stmt::If { then: first, orelse, .. }
        | Stmt::While { body: first, orelse, .. }
        | Stmt::For { body: first, orelse, .. } => {
            [first, orelse].into_iter().for_each(|it| add(it))
        }
        Stmt::With { body, .. } => add(body),
        Stmt::Try(it) => {
            let handlers = it.handlers.iter().map(|handler| &handler.body);
            handlers.chain([&it.body, &it.orelse, &it.finally]).for_each(|block| add(block))
        }
        Stmt::Match { cases, .. } => cases.iter().for_each(|case| add(&case.body)),
        _ => {}
    });
    found
}

fn is_forgotten(value: &Value) -> bool {
    value.any_leaf(&|leaf| {
        matches!(leaf, Value::Unknown(it) if it.kind == Kind::Any
            && matches!(it.source, Source::Lost(_, Reason::Forgotten | Reason::Budget) | Source::Varying(_)))
    })
}

impl Machine<'_> {
    /// The annotated attributes of a class and its bases, if any of the annotations says something.
    /// One that is declared again comes twice, unless the later annotation is precise.
    pub(super) fn invariant_of(&mut self, class: ClassId) -> Rc<[Attribute]> {
        if let Some(known) = self.refinements.attributes.get(&class) {
            return known.clone();
        }
        self.refinements.attributes.insert(class, Rc::default());
        let mut all: Vec<Attribute> = Vec::new();
        for owner in self.class(class).mro.clone() {
            for attribute in self.own_attributes(owner) {
                let later = all.iter().find(|later| later.name == attribute.name);
                if later.is_none_or(|later| !self.allows_all(&later.wanted)) {
                    all.push(attribute);
                }
            }
        }
        let says_something = self.policy.plain_types_are_precise
            || all.iter().any(|attribute| attribute.wanted.is_invariant());
        let all: Rc<[Attribute]> = if says_something { all.into() } else { Rc::default() };
        self.refinements.attributes.insert(class, all.clone());
        all
    }

    pub(super) fn own_attributes(&mut self, owner: ClassId) -> Vec<Attribute> {
        self.own_attributes_among(owner, |_| true)
    }

    /// Reading an annotation may import much.
    pub(super) fn own_attributes_among(
        &mut self,
        owner: ClassId,
        is_wanted: impl Fn(Name) -> bool,
    ) -> Vec<Attribute> {
        let class = self.class(owner).clone();
        let Some(code) = class.code.clone().filter(|code| self.reads_refinements(code)) else {
            return Vec::new();
        };
        let fields = self.declared_fields(owner, false).into_iter();
        let fields = fields.filter(|field| field.owner == owner && !field.init_only);
        let mut written: Vec<_> =
            fields.filter_map(|it| Some((it.name, code.clone(), it.annotation?))).collect();
        for stmt in &code.body.block {
            if let Stmt::Function(def) = stmt
                && let (FunctionCode::Body(key), "__init__") = (def.code, def.name.as_str())
                && let Some(init) = self.load_code(key, code.module)
            {
                let receiver = def.params.first().map(|param| Expr::Name(param.name));
                effects::visit(&init.body.block, &mut |stmt| {
                    if let Stmt::AnnAssign { target, annotation, .. } = stmt
                        && let Expr::Attribute(base, name) = init.body[*target]
                        && receiver.as_ref() == Some(&init.body[base])
                    {
                        written.push((name, init.clone(), *annotation));
                    }
                });
            }
        }
        let attribute = |(name, code, annotation): (Name, Rc<Code>, ExprId)| {
            let scope = class.scope.clone();
            let wanted = self.annotated_type(&code, scope.as_ref(), Some(annotation));
            Attribute { name, owner, code, scope, annotation, wanted }
        };
        written.into_iter().filter(|(name, ..)| is_wanted(*name)).map(attribute).collect()
    }

    /// An instance of which nothing is known but its invariant.
    pub(super) fn general_object(&mut self, class: ClassId) -> Value {
        let object = self.new_object(class, Vec::new(), None);
        if let Value::Object(instance) = &object {
            self.change_record(instance.addr, |record| record.open = true);
        }
        self.share_object(&object);
        object
    }

    fn instance_with_invariant(
        &mut self,
        owner: &Value,
    ) -> Option<(Rc<Instance>, Rc<[Attribute]>)> {
        let Value::Object(object) = owner else { return None };
        if self.in_stub() || self.is_importing() || !self.has_refinements() {
            return None;
        }
        let attributes = self.invariant_of(object.class);
        (!attributes.is_empty()).then(|| (object.clone(), attributes))
    }

    fn present_fields(&self, object: Addr) -> Vec<(Name, Value)> {
        let fields = self.record(object).into_iter().flat_map(|record| &record.fields);
        fields.filter(|(_, value)| value.present().0.is_true()).cloned().collect()
    }

    /// Assumes an object's invariant. What has been forgotten of it becomes all that its
    /// annotations allow.
    pub fn assume_invariant(&mut self, owner: &Value) {
        // A predicate that reads attributes would otherwise go on unfolding a recursive class.
        if self.refinements.evaluating >= 2 {
            return;
        }
        let Some((object, attributes)) = self.instance_with_invariant(owner) else { return };
        if self.refinements.updating.iter().any(|other| other.addr == object.addr) {
            return;
        }
        let (now, source) = (self.symbols.tick(), Source::Written(self.class(object.class).place));
        let is_open = self.record(object.addr).is_some_and(|record| record.open);
        for attribute in attributes.iter().filter(|it| !matches!(*it.wanted, Type::Any)) {
            if self.field(object.addr, attribute.name).map_or(is_open, is_forgotten) {
                let mut contract = attribute.contract(&[]).for_new_values(now);
                let Attribute { name, wanted, .. } = attribute;
                let value = self.general_value(&mut contract, wanted, name, source.clone());
                self.set_field(object.addr, *name, value);
            }
        }
        let values = self.present_fields(object.addr);
        for attribute in attributes.iter().filter(|it| it.wanted.is_invariant()) {
            if let Some((_, value)) = values.iter().find(|(name, _)| *name == attribute.name) {
                let (mut contract, before) =
                    (attribute.contract(&values).for_new_values(now), self.state.clone());
                let outcome = self.assume_type(&mut contract, value, &attribute.wanted);
                if outcome.is_err() || self.state.facts.is_impossible() {
                    self.state = before;
                }
            }
        }
    }

    fn update_at(&mut self, code: &Code, at: ExprId) -> Update {
        let all = self.refinements.updates.entry(code.index).or_insert_with(|| updates(&code.body));
        all.get(&at).copied().unwrap_or_default()
    }

    /// The expression whose value goes to a target, if a check of the store may need it.
    pub(crate) fn stored_expression(&mut self, code: &Code, target: ExprId) -> Option<ExprId> {
        (!code.is_stub() && self.has_refinements()).then(|| self.update_at(code, target).source)?
    }

    fn require_attribute(
        &mut self,
        (object, attribute): (Addr, &Attribute),
        values: &[(Name, Value)],
        value: &Value,
        verb: &str,
    ) -> Eval<()> {
        let annotation = Some(attribute.annotation).filter(|_| attribute.wanted.is_invariant());
        self.after_change(Changed::Attribute(object, attribute.name), |vm| {
            vm.require_annotation(&mut attribute.contract(values), annotation, value, verb)
        })
    }

    /// Within the operation that has stored an attribute, requires that the invariant is kept.
    pub(crate) fn check_store(&mut self, owner: &Value, name: Name, value: &Value) -> Eval<()> {
        let Some((object, attributes)) = self.instance_with_invariant(owner) else {
            return self.finish_update();
        };
        // Only a function can hide a run of stores from other code.
        let (values, can_wait) = (self.present_fields(object.addr), self.top().function.is_some());
        let earlier = std::mem::take(&mut self.refinements.updating);
        for attribute in
            attributes.iter().filter(|it| it.name == name && !(can_wait && it.is_dependent()))
        {
            self.require_attribute((object.addr, attribute), &values, value, "is assigned as `")?;
        }
        self.refinements.updating = earlier;
        self.forget_in_aliases(&object, name);
        if attributes.iter().any(Attribute::is_dependent) {
            self.refinements.updating.push(object);
        }
        self.finish_update()
    }

    /// The same, where a container has been changed in place that objects may hold.
    pub(super) fn check_holders(&mut self, container: &Value) -> Eval<()> {
        for (addr, class) in self.instances.iter().rev().take(64).copied().collect::<Vec<_>>() {
            let fields = self.record(addr).map(|record| &record.fields[..]).unwrap_or_default();
            let holders = fields.iter().filter(|(_, value)| value.same(container));
            let names: Vec<Name> = holders.map(|(name, _)| *name).collect();
            if names.is_empty() {
                continue;
            }
            let attributes = self.invariant_of(class);
            // `Annotated[list[int], lambda v: len(v) > 0]` is of the container as a whole.
            let is_of_whole = |it: &&Attribute| {
                names.contains(&it.name) && matches!(*it.wanted, Type::Refined(..))
            };
            let own: Vec<_> =
                attributes.iter().filter(is_of_whole).map(|it| (addr, it.name)).collect();
            if !own.is_empty() || attributes.iter().any(Attribute::is_dependent) {
                self.refinements.changed_in_place.extend(own);
                let object = Instance { addr, class, made: self.user_place(), inner: None };
                self.refinements.updating.push(Rc::new(object));
            }
        }
        self.finish_update()
    }

    fn finish_update(&mut self) -> Eval<()> {
        if self.refinements.updating.is_empty() || self.in_stub() {
            return Ok(());
        }
        let (code, at) = (self.top().code.clone(), self.top().at);
        if self.update_at(&code, at).is_followed {
            return Ok(());
        }
        let mut objects = std::mem::take(&mut self.refinements.updating);
        objects.dedup_by_key(|object| object.addr);
        let in_place = std::mem::take(&mut self.refinements.changed_in_place);
        for object in objects {
            let values = self.present_fields(object.addr);
            let is_in_doubt =
                |it: &&Attribute| it.is_dependent() || in_place.contains(&(object.addr, it.name));
            for attribute in self.invariant_of(object.class).iter().filter(is_in_doubt) {
                if let Some((name, value)) = values.iter().find(|it| it.0 == attribute.name) {
                    self.require_attribute(
                        (object.addr, attribute),
                        &values,
                        value,
                        &format!("must keep `{name}: "),
                    )?;
                }
            }
        }
        Ok(())
    }
}
