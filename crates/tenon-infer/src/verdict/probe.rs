//! A second try at the asserts of an operator whose operands have shapes too intricate to state its
//! goals in.
//!
//! The operator is run again on operands of which nothing but the rank is known. What it then
//! requires is more than was unproved, but it is in terms of the operands alone.

use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Source, Value, has_many, whole};
use tenon_hir::{Argument, Expr};
use tenon_interp::{Args, Eval, Operands};
use tenon_logic::Floor;

use crate::clients::{Checker, Clients};

impl Checker<'_> {
    /// Probes the entry's running operation. `source` is that of the goal which could not be
    /// stated.
    pub(super) fn probe(&mut self, source: &Source) {
        let Some(start) = self.log().running.clone() else { return };
        let (state, reading) = (std::mem::replace(self.state_mut(), start), self.fuel().reading());
        let (operands, callee) = (self.top().operands.clone(), self.top().callee.clone());
        let general: Operands =
            operands.iter().map(|(expr, value)| (*expr, self.generalised(value, source))).collect();
        let callee = match &callee {
            Some(Value::Bound(bound))
                if operands.first().is_some_and(|(_, first)| first.same(&bound.1)) =>
            {
                Some(Value::bound(bound.0.clone(), general[0].1.clone()))
            }
            other => other.clone(),
        };
        self.log_mut().running = Some(self.state().clone());
        (self.top_mut().operation_start, self.top_mut().operands) =
            (self.symbols_mut().tick(), general.clone());
        let _ = self.run_again(callee.as_ref(), &general);
        self.top_mut().operands = operands;
        *self.state_mut() = state;
        self.fuel_mut().refund(reading);
    }

    fn run_again(&mut self, callee: Option<&Value>, operands: &Operands) -> Option<Eval> {
        let code = self.top().code.clone();
        let operand = |wanted| Some(operands.iter().find(|(expr, _)| *expr == wanted)?.1.clone());
        match &code.body[self.top().at] {
            Expr::Binary(left, op, right) => {
                Some(self.binary(*op, &operand(*left)?, &operand(*right)?))
            }
            Expr::Call(_, arguments) => {
                let mut args = Args::default();
                for argument in arguments {
                    match *argument {
                        Argument::Positional(expr) => args.positional.push(operand(expr)?),
                        Argument::Keyword(name, expr) => args.keywords.push((name, operand(expr)?)),
                        Argument::Star(_) | Argument::DoubleStar(_) => return None,
                    }
                }
                Some(self.call(callee?, args))
            }
            _ => None,
        }
    }

    fn generalised(&mut self, value: &Value, source: &Source) -> Value {
        let mut fresh =
            |floor| Value::int(self.symbols_mut().fresh(floor, Label::None, source.clone()));
        let is_symbolic =
            |value: &Value| matches!(value, Value::Int(term, _) if term.as_constant().is_none());
        match value {
            Value::Int(..) if is_symbolic(value) => fresh(Floor::None),
            Value::Array(array) if has_many(&array.shape) => {
                let born = self.symbols_mut().tick();
                let run = whole(self.symbols_mut().base(None, None, source.clone(), born));
                self.new_array(array.library, Rc::new(vec![run]), array.dtype)
            }
            Value::Array(array) => {
                let shape = array
                    .shape
                    .iter()
                    .map(|size| if is_symbolic(size) { fresh(Floor::One) } else { size.clone() });
                let shape = Rc::new(shape.collect());
                self.new_array(array.library, shape, array.dtype)
            }
            Value::Tuple(items) if !has_many(items) => {
                Value::tuple(items.iter().map(|item| self.generalised(item, source)).collect())
            }
            Value::List(addr) => match self.stored(*addr) {
                items if has_many(&items) => value.clone(),
                items => {
                    let items = items.iter().map(|item| self.generalised(item, source)).collect();
                    self.new_list(items)
                }
            },
            _ => value.clone(),
        }
    }
}
