//! Refinements of the items of lists, iterables and dicts: when the container is passed, and when
//! something is put into it.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{Builtin, Code, Items, Many, Opaque, Reason, Source, Value, View};
use tenon_hir::{ExprId, Name, effects};
use tenon_logic::{Floor, Int};

use super::Changed;
use super::contract::{Contract, Direction, Hold};
use super::types::Type;
use crate::{Eval, Machine};

/// What an unknown iterable's items, and an unknown dict's values, are declared to be like.
const ITEMS: View = View::Applied("items");
const VALUES: View = View::Applied("values");

/// A container whose annotation also holds of what is put into it later.
pub(super) struct Watched {
    container: Value,
    item: Rc<Type>,
    contract: Contract,
}

impl Machine<'_> {
    /// `len` items, each of which is anything that a type allows.
    pub(super) fn items_meeting(
        &mut self,
        contract: &Contract,
        item: &Type,
        name: &str,
        len: Int,
        source: Source,
    ) -> Value {
        let mut contract = contract.for_new_values(self.symbols.tick());
        self.repeat_knowing(len, |vm, _| {
            let value = vm.general_value(&mut contract, item, &format!("{name}[_]"), source);
            _ = vm.assume_type(&mut contract, &value, item);
            value
        })
    }

    /// `len` items of an unknown iterable, if an annotation says what they are like.
    pub(crate) fn declared_items(&mut self, iterable: &Opaque, len: &Int) -> Option<Items> {
        let Value::Tuple(items) = iterable.seen(&ITEMS)? else { return None };
        Some(Rc::new(vec![self.shuffled(&items, len.clone())]))
    }

    /// A value of an unknown dict, or an item of an unknown list.
    pub(crate) fn declared_value(&mut self, container: &Opaque) -> Option<Value> {
        let Value::Tuple(values) = container.seen(&VALUES)? else { return None };
        let one = self.shuffled(&values, Int::ONE);
        Some(self.item_at(&[one], &Int::ZERO))
    }

    /// Passes `hold` the conditions on the items of a `container` type.
    pub(super) fn require_items(
        &mut self,
        contract: &mut Contract,
        value: &Value,
        (container, item): (&Type, &Rc<Type>),
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        let is_mapping = matches!(container, Type::Mapping(_));
        let (view, is_assumed) =
            (if is_mapping { VALUES } else { ITEMS }, contract.direction == Direction::Assume);
        let is_general = is_assumed && contract.general_since != u32::MAX;
        if (is_general || contract.lasts)
            && !self
                .refinements
                .watched
                .iter()
                .any(|it| it.container.same(value) && Rc::ptr_eq(&it.item, item))
        {
            let (container, item, contract) = (value.clone(), item.clone(), contract.clone());
            self.refinements.watched.push(Rc::new(Watched { container, item, contract }));
        }
        let items = match value.unwrapped() {
            Value::Dict(dict) if is_mapping => self.values_in(*dict),
            Value::List(_) | Value::Tuple(_) | Value::Set(_) | Value::Range(_) | Value::Dict(_) => {
                self.builtin_items(value)?.to_vec()
            }
            Value::Iterator(addr) => self.stored(*addr).to_vec(),
            Value::Unknown(opaque) => match opaque.seen(&view) {
                _ if is_assumed && !is_general => return Ok(()),
                Some(Value::Tuple(_)) if is_assumed => return Ok(()),
                Some(Value::Tuple(items)) => items.to_vec(),
                _ if is_assumed => {
                    let items = self.any_number_meeting(contract, item, opaque.source.clone());
                    opaque.views.borrow_mut().push((view, Value::tuple(vec![items])));
                    return Ok(());
                }
                _ => vec![self.items_like(value)],
            },
            Value::None => return Ok(()),
            _ if is_assumed => return Ok(()),
            _ => vec![self.promised_items(value).unwrap_or_else(|| self.any_items(Reason::Data))],
        };
        match items.as_slice() {
            [Value::Many(many)]
                if let Many::Repeat(repeat) = &**many
                    && let [group] = repeat.group.as_slice()
                    && is_assumed
                    && repeat.born.start >= contract.general_since =>
            {
                self.assume_of_items(repeat, |vm| vm.require_type(contract, group, item, hold))
            }
            _ => self.for_any(&items, &mut |vm, each| vm.require_type(contract, &each, item, hold)),
        }
    }

    fn any_number_meeting(&mut self, contract: &Contract, item: &Type, source: Source) -> Value {
        let source = Source::Written(source.place());
        let len = self.symbols.fresh(Floor::Zero, Label::None, source.clone());
        self.items_meeting(contract, item, "items", len.into(), source)
    }

    /// What a generator's function is declared to yield.
    fn promised_items(&mut self, generator: &Value) -> Option<Value> {
        let function = self.closure_of(self.as_generator(generator)?)?;
        let scope = function.scope.as_ref()?.parent.clone();
        let promised = self.annotated_type(&function.code, scope.as_ref(), function.def.returns);
        let Type::Iterable(item) = &*promised else { return None };
        let contract = Contract::new(function.code.clone(), scope, Vec::new());
        Some(self.any_number_meeting(&contract, item, self.lost_here(Reason::Data)))
    }

    /// Requires the same after an item has been stored under a key.
    pub(crate) fn check_item_store(
        &mut self,
        code: &Code,
        at: ExprId,
        owner: &Value,
        given: [Value; 2],
    ) -> Eval<()> {
        if matches!(owner, Value::Array(_)) || code.is_stub() || !self.has_refinements() {
            return Ok(());
        }
        let source = self.stored_expression(code, at).map(|source| (source, given[1].clone()));
        let check = |vm: &mut Self| {
            vm.check_mutation(owner, name!("__setitem__"), &given).map(|()| Value::None)
        };
        self.operation(at, || source.into_iter().collect(), check).map(drop)
    }

    /// Within the operation that has called a method of a container, requires that annotations
    /// still hold of it.
    pub(crate) fn check_mutation(
        &mut self,
        owner: &Value,
        method: Name,
        given: &[Value],
    ) -> Eval<()> {
        let is_mutator = effects::is_mutator(&method)
            || matches!(method.as_str(), "__setitem__" | "__delitem__");
        if !is_mutator || self.in_stub() || self.is_importing() || !self.has_refinements() {
            return Ok(());
        }
        let watched = self.refinements.watched.iter().filter(|it| it.container.same(owner));
        for watched in watched.cloned().collect::<Vec<_>>() {
            let item = watched.item.clone();
            let (value, wanted) = match (method.as_str(), given) {
                ("extend" | "extendleft", [items]) | ("__setitem__", [Value::Slice(_), items]) => {
                    (items, Rc::new(Type::Sequence(Builtin::List, item)))
                }
                ("update", [items]) if matches!(owner, Value::Set(_)) => {
                    (items, Rc::new(Type::Sequence(Builtin::List, item)))
                }
                ("update", [entries]) => (entries, Rc::new(Type::Mapping(item))),
                ("append" | "appendleft" | "add", [new])
                | ("insert" | "setdefault" | "__setitem__", [_, new]) => (new, item),
                _ => continue,
            };
            let mut contract =
                Contract { lasts: false, ..watched.contract.for_new_values(u32::MAX) };
            self.after_change(Changed::Items(owner.clone(), watched.item.clone()), |vm| {
                vm.require_described(&mut contract, &wanted, value, "has a refinement on its items")
            })?;
        }
        self.change_through_unknown(owner);
        self.check_holders(owner)
    }
}
