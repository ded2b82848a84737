//! Holding a shape to jaxtyping's axes, which binds their names.

use tenon_domain::value::{Value, length};
use tenon_logic::{Int, Pred};

use super::contract::{Contract, Hold};
use super::jaxtyping::{self, Axis, Size};
use crate::{Eval, Machine};

impl Machine<'_> {
    pub(super) fn require_axes(
        &mut self,
        contract: &mut Contract,
        array: &Value,
        shape: &[Value],
        axes: &[Axis],
        hold: &mut Hold<'_>,
    ) -> Eval<()> {
        let run = axes.iter().position(|axis| matches!(axis.size, Size::Run(_)));
        let (rank, count) = (length(shape), axes.len() as i64);
        hold(
            self,
            &if run.is_some() {
                Pred::at_least(&rank, &(count - 1).into())
            } else {
                Pred::equal(&rank, &count.into())
            },
            array,
            None,
        )?;
        let (shape, mut goals) = (self.settled(shape), Vec::new());
        let rank = length(&shape);
        for (at, axis) in (0_i64..).zip(axes) {
            if let Size::Run(name) = axis.size {
                let sizes = self.slice_between(&shape, &at.into(), &(&rank + (at + 1 - count)));
                match name.map(|name| (name, contract.axis(name).cloned())) {
                    Some((_, Some(Value::Tuple(known)))) if !axis.broadcastable => {
                        goals.push(self.shapes_equal(&sizes, &known))
                    }
                    Some((name, None)) if !axis.broadcastable => {
                        contract.axes.push((name, Value::tuple(sizes)))
                    }
                    _ => {}
                }
                continue;
            }
            let position = if run.is_some_and(|run| at > run as i64) {
                &rank + (at - count)
            } else {
                at.into()
            };
            let size = self.item_at(&shape, &position);
            let (Some(actual), expected) =
                (self.int_of(&size, false), self.axis_size(contract, axis))
            else {
                continue;
            };
            match (expected, &axis.size) {
                (Some(expected), _) => goals
                    .push(Pred::equal(&actual, &expected).or(
                        &Pred::Const(axis.broadcastable).and(&Pred::equal(&actual, &Int::ONE)),
                    )),
                (None, Size::Named(name)) if !axis.broadcastable => {
                    contract.axes.push((*name, size))
                }
                _ => {}
            }
        }
        hold(self, &Pred::all(goals), array, None)
    }

    /// The size that an axis must have, if that is settled by now.
    pub(super) fn axis_size(&mut self, contract: &Contract, axis: &Axis) -> Option<Int> {
        let value = match &axis.size {
            Size::Fixed(size) => return Some((*size).into()),
            Size::Named(name) => contract.axis(*name)?.clone(),
            Size::Formula(text) => self.evaluate_text(
                &contract.code,
                contract.scope.clone(),
                (contract
                    .values
                    .iter()
                    .map(|(name, value)| (jaxtyping::argument(name), value.clone())))
                .chain(contract.axes.clone())
                .chain(contract.values.clone())
                .collect(),
                text,
            )?,
            Size::Any | Size::Run(_) => return None,
        };
        self.int_of(&value, true)
    }
}
