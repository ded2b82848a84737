//! Lists and objects that an entry is given may have other names: another parameter, or a variable
//! that a callback can reach. Under `--strict`, a change under one name counts under all.
//!
//! ```python
//! def first(xs: list[int], ys: list[int]):
//!     if xs:
//!         ys.clear()
//!         return xs[0]   # fails in `first(a, a)`
//! ```

use std::rc::Rc;

use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Instance, Reason, ScopeKind, Source, Value, length};
use tenon_hir::{Expr, Name, Stmt, effects};
use tenon_logic::{Floor, Int, Pred};

use super::contract::Contract;
use super::types::Type;
use crate::{Args, Eval, Machine, Reach};

#[derive(Default)]
pub(super) struct Shared {
    lists: Vec<Rc<SharedList>>,
    objects: Vec<Rc<Instance>>,
    callbacks: Vec<Value>,
}

impl Shared {
    pub fn is_callback(&self, function: &Value) -> bool {
        self.callbacks.iter().any(|callback| callback.same(function))
    }
}

struct SharedList {
    addr: Addr,
    item: Rc<Type>,
    contract: Contract,
    name: String,
}

/// Whether one value could be of both types.
fn overlap(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Refined(base, _), other) | (other, Type::Refined(base, _)) => overlap(base, other),
        (Type::Sequence(_, a), Type::Sequence(_, b)) => overlap(a, b),
        (Type::Class(a), Type::Class(b)) => {
            a == b || (a.builtin().is_none() && b.builtin().is_none())
        }
        (Type::Class(_), Type::Sequence(..) | Type::Tuple(_)) => false,
        (Type::Sequence(..) | Type::Tuple(_), Type::Class(_)) => false,
        _ => true,
    }
}

impl Machine<'_> {
    pub(super) fn share_list(
        &mut self,
        list: &Value,
        item: &Rc<Type>,
        contract: &Contract,
        name: &str,
    ) {
        if let (Value::List(addr), true) = (list, self.policy.checks_builtins) {
            let (item, contract, name) = (item.clone(), contract.clone(), name.to_owned());
            let list = SharedList { addr: *addr, item, contract, name };
            self.refinements.shared.lists.push(Rc::new(list));
        }
    }

    pub(super) fn share_object(&mut self, object: &Value) {
        if let (Value::Object(object), true) = (object, self.policy.checks_builtins) {
            self.refinements.shared.objects.push(object.clone());
        }
    }

    pub(super) fn share_callback(&mut self, function: &Value) {
        self.refinements.shared.callbacks.push(function.clone());
    }

    /// Those that exist on this path.
    fn shared_lists(&self) -> Vec<Rc<SharedList>> {
        let lists = self.refinements.shared.lists.iter();
        lists.filter(|list| self.state.heap.get(list.addr).is_some()).cloned().collect()
    }

    /// Makes a change to a list, which counts for all that may be the same list.
    #[inline]
    pub(crate) fn changing_list(&mut self, addr: Addr, change: impl FnOnce(&mut Self)) {
        let Some(own) = self.refinements.shared.lists.iter().find(|it| it.addr == addr).cloned()
        else {
            return change(self);
        };
        let before = length(&self.stored(addr));
        change(self);
        let after = length(&self.stored(addr));
        for other in self.shared_lists() {
            if other.addr != addr && overlap(&own.item, &other.item) {
                let len = length(&self.stored(other.addr));
                let reason = Reason::Stated("may change the list under another name".into());
                let is_same = self.fresh_flag(reason).and(&Pred::equal(&len, &before));
                let len = if after == before { len } else { Int::ite(&is_same, &after, &len) };
                self.renew_list(&other, len);
            }
        }
    }

    /// Leaves nothing known of a list but its length and its annotation.
    fn renew_list(&mut self, list: &SharedList, len: Int) {
        let source = Source::Varying(self.user_place());
        let items = self.items_meeting(&list.contract, &list.item, &list.name, len, source);
        self.write(list.addr, Cell::Items(Rc::new(vec![items])));
    }

    pub(super) fn forget_in_aliases(&mut self, object: &Instance, name: Name) {
        let shared = self.refinements.shared.objects.clone();
        if shared.iter().any(|other| other.addr == object.addr) {
            for other in
                shared.iter().filter(|it| it.addr != object.addr && it.class == object.class)
            {
                self.forget_attribute(other, name);
            }
        }
    }

    fn forget_attribute(&mut self, object: &Instance, name: Name) {
        if self.field(object.addr, name).is_some() {
            let unknown = self.lost(Reason::Forgotten);
            self.set_field(object.addr, name, unknown);
        }
    }

    /// What a call of unknown code may do under `--strict`, besides changing its arguments.
    pub(super) fn share_with_unknown_code(&mut self, callee: &Value, args: &Args) -> Eval<()> {
        if self.policy.checks_builtins && self.refinements.shared.is_callback(callee) {
            for list in self.shared_lists() {
                let reason = Reason::Stated("may change the list".into());
                let len = self.fresh_int(Floor::Zero, reason);
                self.renew_list(&list, len);
            }
            for object in self.refinements.shared.objects.clone() {
                for attribute in self.invariant_of(object.class).iter() {
                    self.forget_attribute(&object, attribute.name);
                }
            }
        }
        // A function of the file that it is given may be called on anything.
        for value in
            args.values().filter(|_| self.policy.checks_builtins).cloned().collect::<Vec<_>>()
        {
            if let Value::Function(function) = &value
                && function.code.id.file == self.policy.file
                && self
                    .stack
                    .iter()
                    .all(|it| it.function.as_ref().is_none_or(|it| !it.is_same_closure(function)))
            {
                let required = function.def.params.iter().filter(|param| param.default.is_none());
                let unknowns: Vec<Value> = required.map(|_| self.lost(Reason::Call)).collect();
                let before = self.state.clone();
                _ = self.call(&value, Args::of(unknowns));
                self.state = before;
                self.spend(0)?;
            }
        }
        Ok(())
    }

    /// Under `--strict`, a function may be called after any other has assigned an attribute of a
    /// global class or object, as `Limits.size = n` does.
    pub fn forget_assigned_attributes(&mut self) {
        let file = self.policy.file;
        let Some(module) = self.policy.checks_builtins.then(|| self.module(file)).flatten() else {
            return;
        };
        let mut stores = Vec::new();
        for (key, body) in
            tenon_db::lowered(self.db, file).bodies.iter().filter(|it| it.1.index.is_none())
        {
            let class = Name::from(key.split('.').next().unwrap_or_default());
            effects::visit(&body.block, &mut |stmt| {
                let targets = match stmt {
                    Stmt::Assign { targets, .. } => &targets[..],
                    Stmt::AugAssign { target, .. } => std::slice::from_ref(target),
                    _ => &[],
                };
                for target in targets {
                    if let Expr::Attribute(base, name) = body[*target]
                        && let Expr::Name(owner) = body[base]
                    {
                        stores.push((if owner == "cls" { class } else { owner }, name));
                    }
                }
            });
        }
        stores.sort_by_key(|(owner, name)| (owner.as_str(), name.as_str()));
        for (owner, name) in stores {
            let record = match self.global(module, owner) {
                Value::Class(class) if class.builtin().is_none() => self.class(class).attributes,
                Value::Object(object) => object.addr,
                _ => continue,
            };
            let unknown = self.lost(Reason::Forgotten);
            self.set_field(record, name, unknown);
        }
    }

    /// A name that a loop binds to several lists in turn is unknown, and may be any of them.
    pub(super) fn change_through_unknown(&mut self, owner: &Value) {
        let is_blurred = matches!(owner, Value::Unknown(it)
            if matches!(it.source, Source::Varying(_) | Source::Lost(_, Reason::Branches)));
        let scope = &self.top().scope;
        if is_blurred && self.policy.checks_builtins && scope.kind == ScopeKind::Function {
            let variables = self.record(scope.frame).into_iter().flat_map(|it| &it.fields);
            let lists: Vec<Value> = variables
                .map(|it| it.1.clone())
                .filter(|it| matches!(it, Value::List(_)))
                .collect();
            self.havoc(&lists, Reach::Containers);
        }
    }
}
