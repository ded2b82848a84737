//! Instances that are not known: of frozen dataclasses, which may be recursive and generic, and of
//! whichever subclass.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{
    ClassId, Field, Kind, Opaque, Reason, Scope, ScopeKind, Source, Value, View, same_items,
};
use tenon_hir::{Argument, Expr, Name, Stmt, effects};
use tenon_logic::{Floor, Pred};

use super::contract::{Contract, Direction, Hold};
use super::types::Type;
use crate::{Eval, Machine};

/// The arguments of an instance's generic class.
const ARGUMENTS: View = View::Applied("arguments");
/// The note that it is of no subclass that the checked file defines.
const EXACT: View = View::Applied("exact");
/// A value may be of at most so many classes, each of which is followed.
const MOST_VARIANTS: usize = 5;

impl Machine<'_> {
    /// Whether the fields of its instances can be taken from their annotations.
    fn has_general_instances(&mut self, class: ClassId) -> bool {
        let own = self.class(class);
        own.builtin.is_none()
            && own.array.is_none()
            && (self.is_record(class) || !self.invariant_of(class).is_empty())
    }

    pub(super) fn is_record(&self, class: ClassId) -> bool {
        self.has_fields(class) && self.is_immutable(class)
    }

    /// An instance of any of these classes or their subclasses. `None` if there is no more to say
    /// of it than its kind.
    pub(super) fn any_instance(
        &mut self,
        classes: &[ClassId],
        name: &str,
        source: &Source,
    ) -> Option<Value> {
        let mut variants = Vec::new();
        for class in classes {
            self.has_general_instances(*class).then_some(())?;
            for variant in self.family(*class) {
                variants.extend((!variants.contains(&variant)).then_some(variant));
            }
        }
        match variants[..] {
            [only] if self.is_record(only) => return None,
            _ if variants.len() > MOST_VARIANTS => {
                return Some(self.opaque(
                    Kind::Any,
                    Some(name.into()),
                    Source::Written(source.place()),
                ));
            }
            _ => {}
        }
        variants.into_iter().rev().fold(None, |others, class| {
            let instance = match self.is_record(class) {
                true => self.opaque(Kind::Instance(class), Some(name.into()), source.clone()),
                false => self.general_object(class),
            };
            if let Value::Unknown(opaque) = &instance {
                opaque.views.borrow_mut().push((EXACT, Value::None));
            }
            let Some(others) = others else { return Some(instance) };
            let flag = self.symbols.fresh(Floor::None, Label::None, source.clone());
            Some(Value::choice(Pred::Flag(flag, true), instance, others))
        })
    }

    /// Whether an unknown instance of `own`, which does not extend `other`, cannot be of that
    /// class.
    pub(crate) fn is_never_instance(&self, opaque: &Opaque, own: ClassId, other: ClassId) -> bool {
        let is_subclass = self.class(other).mro.contains(&own);
        let is_in_file =
            self.class(other).code.as_ref().is_some_and(|it| it.id.file == self.policy.file);
        self.is_record(other) && (!is_subclass || (is_in_file && opaque.seen(&EXACT).is_some()))
    }

    /// The scope of a class's annotations, with its type parameters standing for these arguments.
    fn scope_with(&mut self, class: ClassId, arguments: Option<&[Value]>) -> Option<Rc<Scope>> {
        let (parent, place) = (self.class(class).scope.clone(), self.class(class).place);
        let (Some(arguments), Some(outer)) = (arguments, self.codes.get(place.code as usize))
        else {
            return parent;
        };
        let (body, mut names) = (&outer.body, Vec::new());
        effects::visit(&body.block, &mut |stmt| {
            let Stmt::Class(def) = stmt else { return };
            for base in def.arguments.iter().filter(|_| def.place == place.expr) {
                if let Argument::Positional(base) = base
                    && let Expr::Subscript(_, listed) = &body[*base]
                {
                    let listed = match &body[*listed] {
                        Expr::Tuple(listed) => &listed[..],
                        _ => std::slice::from_ref(listed),
                    };
                    names = Vec::from_iter(listed.iter().map(|it| match body[*it] {
                        Expr::Name(name) => name,
                        _ => name!("_"),
                    }));
                }
            }
        });
        let frame = self.allocate_frame(names.into_iter().zip(arguments.iter().cloned()).collect());
        Some(Rc::new(Scope { frame, kind: ScopeKind::Function, parent }))
    }

    /// The types of the fields that a generic class declares, for these arguments.
    pub fn field_types(&mut self, class: ClassId, arguments: &[Value]) -> Vec<(Name, Rc<Type>)> {
        let Some(code) = self.class(class).code.clone() else { return Vec::new() };
        let (scope, fields) = (self.scope_with(class, Some(arguments)), self.fields_of(class));
        let own = fields.iter().filter(|field| field.owner == class);
        own.map(|it| (it.name, self.annotated_type(&code, scope.as_ref(), it.annotation))).collect()
    }

    /// Passes `hold` the conditions for a value to be a `class[arguments]`.
    pub(super) fn require_generic(
        &mut self,
        direction: Direction,
        value: &Value,
        (class, arguments): (ClassId, &[Value]),
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        match (value, self.class(class).code.clone()) {
            (Value::Object(object), Some(code))
                if self.class(object.class).mro.contains(&class) =>
            {
                self.spend(tenon_domain::cost::CALL)?;
                let values =
                    self.record(object.addr).map(|it| it.fields.clone()).unwrap_or_default();
                let scope = self.scope_with(class, Some(arguments));
                let mut contract =
                    Contract { direction, ..Contract::new(code, scope, values.clone()) };
                for (field, wanted) in self.field_types(class, arguments) {
                    for (_, value) in values.iter().filter(|(name, _)| *name == field) {
                        self.require_type(&mut contract, value, &wanted, hold)?;
                    }
                }
                Ok(())
            }
            (Value::Unknown(opaque), _) => match opaque.seen(&ARGUMENTS) {
                Some(Value::Tuple(known)) if same_items(&known, arguments) => Ok(()),
                None if direction == Direction::Assume => {
                    opaque.views.borrow_mut().push((ARGUMENTS, Value::tuple(arguments.to_vec())));
                    Ok(())
                }
                _ => {
                    let is_so = self.fresh_flag(Reason::Data);
                    hold(self, &is_so, value, None)
                }
            },
            _ => Ok(()),
        }
    }

    /// A field of an unknown instance of a frozen dataclass, of which its annotation holds.
    pub(crate) fn declared_attribute(
        &mut self,
        owner: &Value,
        opaque: &Rc<Opaque>,
        class: ClassId,
        name: Name,
    ) -> Eval {
        let fields = self.fields_of(class);
        let Some(field) = fields.iter().find(|field| field.name == name) else {
            return match self.inherited(class, 0, name) {
                Value::Absent => Ok(self.part(opaque, View::Attribute(name))),
                member => self.bind_member(member, Some(owner), class),
            };
        };
        let values: Vec<_> = fields
            .iter()
            .map(|other| (other.name, self.declared_field(opaque, class, other)))
            .collect();
        let value = opaque.seen(&View::Attribute(name)).unwrap_or(Value::Absent);
        // A predicate that reads fields would otherwise go on unfolding a recursive class.
        if self.refinements.evaluating < 2
            && let Some(mut contract) = self.contract_of_field(opaque, field)
        {
            contract.values = values;
            let wanted =
                self.annotated_type(&contract.code, contract.scope.as_ref(), field.annotation);
            self.assume_type(&mut contract, &value, &wanted)?;
        }
        Ok(value)
    }

    fn contract_of_field(&mut self, opaque: &Opaque, field: &Field) -> Option<Contract> {
        let arguments = match opaque.seen(&ARGUMENTS) {
            Some(Value::Tuple(arguments)) => Some(arguments),
            _ => None,
        };
        let scope = self.scope_with(field.owner, arguments.as_deref().map(Vec::as_slice));
        let code = self.class(field.owner).code.clone()?;
        Some(Contract::new(code, scope, Vec::new()).for_new_values(opaque.born))
    }

    /// The same each time, but with nothing assumed of it yet.
    fn declared_field(&mut self, opaque: &Opaque, class: ClassId, field: &Field) -> Value {
        let view = View::Attribute(field.name);
        if let Some(known) = opaque.seen(&view) {
            self.recall_cells(&known);
            return known;
        }
        let Some(mut contract) = self.contract_of_field(opaque, field) else {
            return self.part(opaque, view);
        };
        let wanted = self.annotated_type(&contract.code, contract.scope.as_ref(), field.annotation);
        let text = format!("{}.{}", opaque.name.as_deref().unwrap_or("_"), field.name);
        let source = match (&opaque.source, self.source_for(&wanted, opaque.source.place())) {
            (Source::Parameter(_) | Source::Precise(_), Source::Precise(place))
                if !self.is_plain_record(class) =>
            {
                Source::Written(place)
            }
            (Source::Parameter(_), own) => own,
            (Source::Precise(_), own) if self.policy.plain_types_are_precise => own,
            (inherited, _) => inherited.clone(),
        };
        let value = self.general_value(&mut contract, &wanted, &text, source);
        self.recall_cells(&value);
        opaque.views.borrow_mut().push((view, value.clone()));
        value
    }

    /// A field is made on the first path that reads it, and must be the same on the others.
    fn recall_cells(&mut self, field: &Value) {
        let addr = match field {
            Value::List(addr) => *addr,
            Value::Object(object) => object.addr,
            Value::Choice(choice) => {
                return [&choice.then, &choice.otherwise]
                    .into_iter()
                    .for_each(|it| self.recall_cells(it));
            }
            _ => return,
        };
        match self.state.heap.get(addr).cloned() {
            Some(cell) => _ = self.refinements.field_cells.entry(addr).or_insert(cell),
            None => *self.state.heap.slot(addr) = self.refinements.field_cells.get(&addr).cloned(),
        }
    }
}
