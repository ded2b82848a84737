//! The most general value of a pattern.

use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::state::{Addr, Cell, Label};
use tenon_domain::value::{Builtin, Kind, Source, Value, View};
use tenon_logic::{Floor, Pred, Var};

use super::pattern::{Contents, Pattern};
use crate::clients::{Clients, Prover};

pub(super) type Number = (Var, Option<Var>);

/// The state of making the most general values of some patterns.
pub(super) struct Making {
    pub source: Source,
    /// One for each hole, in order.
    pub vars: Vec<Var>,
    /// The lists that were made, outside other sequences.
    pub lists: Vec<Addr>,
    /// The facts that say what the items of sequences are like, which wait for all of `vars`: each
    /// one's flag, the address of its [`Contents`], and the variables for the item's position and
    /// holes.
    pub items: Vec<(Var, *const Contents, Vec<Var>)>,
    /// The holes that are plain integers, each with the flag that says that the value around it is
    /// `None`.
    pub numbers: Vec<Number>,
    none: Option<Var>,
    is_in_item: bool,
}

impl Making {
    pub fn new(source: Source) -> Making {
        Making {
            source,
            vars: Vec::new(),
            lists: Vec::new(),
            items: Vec::new(),
            numbers: Vec::new(),
            none: None,
            is_in_item: false,
        }
    }
}

impl Prover<'_> {
    fn hole(&mut self, making: &mut Making, floor: Floor) -> Var {
        let var = self.symbols_mut().fresh(floor, Label::None, making.source.clone());
        making.vars.push(var);
        var
    }

    fn general_size(&mut self, making: &mut Making, pattern: &Pattern) -> Value {
        if let Pattern::Int = pattern {
            Value::int(self.hole(making, Floor::Zero))
        } else {
            self.most_general(making, pattern)
        }
    }

    /// A value with a new variable in each hole.
    pub(super) fn most_general(&mut self, making: &mut Making, pattern: &Pattern) -> Value {
        match pattern {
            Pattern::Same(value) => value.clone(),
            Pattern::Int => {
                let var = self.hole(making, Floor::None);
                making.numbers.push((var, making.none));
                Value::int(var)
            }
            Pattern::Bool => Value::Bool(Pred::Flag(self.hole(making, Floor::None), true)),
            Pattern::Optional(inner) if matches!(**inner, Pattern::Nothing) => {
                self.hole(making, Floor::None);
                Value::None
            }
            Pattern::Optional(inner) => {
                let none = self.hole(making, Floor::None);
                let outer = making.none.replace(none);
                let present = self.most_general(making, inner);
                making.none = outer;
                Value::choice(Pred::Flag(none, true), Value::None, present)
            }
            Pattern::Either(_, sides) => {
                let is_first = self.hole(making, Floor::None);
                let first = self.most_general(making, &sides[0]);
                let outer = making.none.replace(is_first);
                let second = self.most_general(making, &sides[1]);
                making.none = outer;
                Value::choice(Pred::Flag(is_first, true), first, second)
            }
            Pattern::Tuple(parts) => {
                Value::tuple(parts.iter().map(|part| self.most_general(making, part)).collect())
            }
            Pattern::Array(model, sizes) => {
                let shape = sizes.iter().map(|size| self.general_size(making, size)).collect();
                self.new_array(model.library, Rc::new(shape), model.dtype)
            }
            Pattern::Sequence(Builtin::Tuple, contents) => {
                Value::tuple(self.general_contents(making, contents))
            }
            Pattern::Sequence(_, contents) => {
                let items = self.general_contents(making, contents);
                let addr = self.allocate(Cell::Items(Rc::new(items)));
                making.lists.push(addr);
                Value::List(addr)
            }
            Pattern::Instance(class, fields) => {
                let instance = self.opaque(Kind::Instance(*class), None, making.source.clone());
                for (name, field) in fields {
                    let value = self.most_general(making, field);
                    // The class's own annotation says more of a field than that it is unknown.
                    if let (Value::Unknown(opaque), false) =
                        (&instance, value.any_leaf(&|leaf| matches!(leaf, Value::Unknown(_))))
                    {
                        opaque.views.borrow_mut().push((View::Attribute(*name), value));
                    }
                }
                instance
            }
            Pattern::Unknown(kind, source) => self.opaque(*kind, None, source.clone()),
            Pattern::Nothing => self.opaque(Kind::Any, None, making.source.clone()),
        }
    }

    pub(super) fn general_contents(
        &mut self,
        making: &mut Making,
        contents: &Contents,
    ) -> Vec<Value> {
        let len = self.general_size(making, &contents.len);
        let len = self.int_of(&len, false).unwrap_or_default();
        let repeat = self.repeat_knowing(len, |vm, position| {
            let mut own = Making {
                is_in_item: true,
                vars: position.as_var().into_iter().collect(),
                ..Making::new(making.source.clone())
            };
            let item = vm.prover_mut().most_general(&mut own, &contents.item);
            if own.vars.len() > 1 && !making.is_in_item {
                let flag = vm.prover_mut().varying_flag_at(&making.source);
                vm.assume(&Pred::Flag(flag, true));
                making.items.push((flag, contents, own.vars));
            }
            item
        });
        self.settled(&[repeat])
    }
}
