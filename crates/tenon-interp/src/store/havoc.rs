//! Havoc: forgetting what code that is not followed could have changed.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_domain::state::{Addr, Cell, Record};
use tenon_domain::value::{ClassId, Code, Function, Instance, Many, Reason, Repeat, Value};
use tenon_hir::{Expr, Name};

use crate::Machine;
/// What such code is taken to change, of all that it is given. Any function among that may be
/// called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Lists, dicts, sets and iterators.
    Containers,
    /// Those, and the attributes of objects. A class with `__stable__`, such as a model's, loses
    /// only the attributes that its own methods assign.
    Objects,
    Everything,
}

impl Machine<'_> {
    /// Forgets all that unknown code could change if it were given these values.
    pub fn havoc<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>, reach: Reach) {
        let mut pending: Vec<Value> = values.into_iter().cloned().collect();
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            self.client.escaped(self, &value, reach);
            pending.extend(self.havoc_properties(&value, reach));
            let addr = match &value {
                Value::List(addr)
                | Value::Set(addr)
                | Value::Iterator(addr)
                | Value::Dict(addr) => *addr,
                _ if let Some(generator) = self.as_generator(&value) => {
                    if seen.insert(generator) {
                        self.lose_generator(generator);
                    }
                    continue;
                }
                Value::Object(object)
                    if reach == Reach::Objects && self.is_stable(object.class) =>
                {
                    if seen.insert(object.addr) {
                        pending.extend(self.havoc_changing_fields(object));
                    }
                    continue;
                }
                Value::Object(object) if reach == Reach::Containers => {
                    if !self.is_stable(object.class) && seen.insert(object.addr) {
                        self.escape(&value);
                    }
                    continue;
                }
                Value::Object(object) if !self.is_immutable(object.class) => {
                    pending.extend(object.inner.clone());
                    object.addr
                }
                Value::Tuple(items) => {
                    pending.extend(items.iter().cloned());
                    continue;
                }
                Value::Choice(choice) => {
                    pending.extend([choice.then.clone(), choice.otherwise.clone()]);
                    continue;
                }
                Value::Many(many) => {
                    if let Many::When(_, items, _) | Many::Repeat(Repeat { group: items, .. }) =
                        &**many
                    {
                        pending.extend(items.iter().cloned());
                    }
                    continue;
                }
                Value::Function(function) => {
                    if seen.insert(function.attributes) {
                        self.escape(&value);
                    }
                    continue;
                }
                Value::Bound(_) => {
                    self.escape(&value);
                    continue;
                }
                _ => continue,
            };
            if seen.insert(addr) {
                self.havoc_cell(addr, &mut pending);
                self.havoc_originals(addr);
            }
        }
    }

    /// A constructor that calls unknown code, and never names an object that it is given, has that
    /// code take it from its frame:
    ///
    /// ```python
    /// def __init__(self, model, loss):
    ///     store_attr()
    /// ```
    pub(crate) fn havoc_unread_arguments(&mut self, function: &Function, code: &Code) {
        let frame = self.top().scope.frame;
        let objects = function.def.params.iter().skip(1).filter_map(|param| {
            let value =
                self.field(frame, param.name).filter(|it| matches!(it, Value::Object(_)))?;
            (!code.body.exprs.contains(&Expr::Name(param.name))).then(|| value.clone())
        });
        self.havoc(&objects.collect::<Vec<_>>(), Reach::Objects);
    }

    pub(super) fn havoc_cell(&mut self, addr: Addr, reachable: &mut Vec<Value>) {
        let Some(cell) = self.cell_in(&self.state.heap, addr).cloned() else { return };
        let forgotten = match &*cell {
            Cell::Items(items) => {
                reachable.extend(items.iter().cloned());
                Cell::Items(Rc::new(vec![self.any_items(Reason::Forgotten)]))
            }
            Cell::Table(table) => {
                reachable.extend(table.iter().map(|(_, value)| value.clone()));
                Cell::Table(vec![self.any_entries(Reason::Forgotten)])
            }
            Cell::Record(record) => {
                reachable.extend(record.fields.iter().map(|(_, value)| value.clone()));
                let fields = record
                    .fields
                    .iter()
                    .map(|(name, _)| (*name, self.lost(Reason::Forgotten)))
                    .collect();
                Cell::Record(Record { fields, open: true, ..Record::default() })
            }
        };
        self.write(addr, forgotten);
    }

    pub(crate) fn is_stable(&mut self, class: ClassId) -> bool {
        self.inherited(class, 0, name!("__stable__")).same(&Value::TRUE)
    }

    /// Gives the layers and callbacks that the object holds.
    fn havoc_changing_fields(&mut self, object: &Instance) -> Vec<Value> {
        let changing = self.changing_fields(object.class);
        let varying =
            if let Value::Tuple(names) = self.inherited(object.class, 0, name!("__varying__")) {
                names
            } else {
                Rc::default()
            };
        let mut held = Vec::new();
        for (name, value) in
            self.record(object.addr).map(|record| record.fields.clone()).unwrap_or_default()
        {
            if matches!(value, Value::Object(_)) || changing.contains(&name) {
                held.push(value);
            }
            if changing.contains(&name) || varying.iter().any(|own| own.as_str() == Some(&name)) {
                self.havoc_field(object.addr, name);
            }
        }
        self.change_record(object.addr, |record| record.open = true);
        held
    }

    pub(super) fn havoc_field(&mut self, addr: Addr, name: Name) {
        let unknown = self.lost(Reason::Forgotten);
        self.havoc_in_original(addr, name, &unknown);
        self.set_field(addr, name, unknown);
    }
}
