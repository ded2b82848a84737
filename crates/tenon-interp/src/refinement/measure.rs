//! Measures: the recursive functions over data that predicates call, such as a list's length.
//!
//! On a value that is not known, a measure's result is a variable, the same each time. A call
//! unfolds the definition by one step, which is what a proof by induction on the data needs:
//!
//! ```python
//! length(xs) == (0 if xs is None else 1 + length(xs.tail))
//! ```

use std::rc::Rc;

use tenon_domain::value::{Code, Function, Kind, Reason, Value, same_items};
use tenon_hir::{Expr, Name};
use tenon_logic::{Floor, Pred};

use crate::{Eval, FrameKind, Machine, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gives {
    /// Its base cases are being run to find out.
    Undecided,
    Truth,
    Number,
    Other,
}

pub(super) struct Measure {
    function: Rc<Function>,
    gives: Gives,
    is_unfolding: bool,
    /// By arguments.
    results: Vec<(Vec<Value>, Value)>,
}

fn is_unknown_data(value: &Value) -> bool {
    matches!(value, Value::Unknown(it) if matches!(it.kind, Kind::Instance(_) | Kind::Any))
}

impl Machine<'_> {
    /// The result of a call inside a predicate, if the function is a measure.
    pub(super) fn measure(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: &[(Name, Value)],
    ) -> Option<Eval> {
        let own_name = function.def.name;
        let is_own = |expr: &Expr| matches!(expr, Expr::Name(name) | Expr::Attribute(_, name) if *name == own_name);
        if !self.refinements.is_evaluating() || !code.body.exprs.iter().any(is_own) {
            return None;
        }
        let mut fields: Vec<_> =
            fields.iter().map(|(name, value)| (*name, self.refine(value.clone()))).collect();
        if let Some(at) = fields.iter().position(|(_, value)| matches!(value, Value::Choice(_))) {
            return Some(self.each_case(&fields[at].1.clone(), &mut |vm, case| {
                fields[at].1 = case;
                vm.call_checked(function, code, fields.clone())
            }));
        }
        let arguments = self.frozen(&fields)?;
        if !arguments.iter().any(is_unknown_data) {
            // A walk over known data ends, whatever is undecided on the way.
            let is_data = |value: &Value| matches!(value, Value::Object(_) | Value::None);
            return (arguments.iter().any(is_data)).then(|| self.unfold(function, code, fields));
        }
        let at = self.measure_of(function, code, &fields);
        let Measure { gives, is_unfolding, results, .. } = &self.refinements.measures[at];
        let (gives, is_unfolding) = (*gives, *is_unfolding);
        let known = results.iter().find(|(known, _)| same_items(known, &arguments));
        let result = match (known, gives) {
            (Some((_, known)), _) => known.clone(),
            (_, Gives::Undecided) => return Some(Err(Stop::Dead)),
            (_, Gives::Other) => return None,
            _ => {
                let result = match gives {
                    Gives::Truth => Value::Bool(self.fresh_flag(Reason::Data)),
                    _ => Value::int(self.fresh_int(Floor::None, Reason::Data)),
                };
                self.refinements.measures[at].results.push((arguments, result.clone()));
                result
            }
        };
        if !is_unfolding {
            self.refinements.measures[at].is_unfolding = true;
            let body = self.unfold(function, code, fields);
            self.refinements.measures[at].is_unfolding = false;
            let definition = body.and_then(|body| match (&result, &body) {
                (Value::Int(result, _), Value::Int(body, _)) => Ok(Pred::equal(result, body)),
                (Value::Bool(result), _) => {
                    self.truth(&body).map(|it| Pred::ite(result, &it, &!&it))
                }
                _ => Ok(Pred::TRUE),
            });
            return Some(definition.map(|definition| self.assume(&definition)).map(|()| result));
        }
        Some(Ok(result))
    }

    fn unfold(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        self.run_function(function, code, fields, FrameKind::Library, None)
    }

    /// The function's position among the measures. Its base cases tell what it gives.
    fn measure_of(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: &[(Name, Value)],
    ) -> usize {
        let measures = &mut self.refinements.measures;
        if let Some(at) = measures.iter().position(|it| it.function.is_same_closure(function)) {
            return at;
        }
        let (at, function) = (measures.len(), function.clone());
        let (gives, results) = (Gives::Undecided, Vec::new());
        measures.push(Measure { function: function.clone(), gives, is_unfolding: false, results });
        let checkpoint = self.checkpoint();
        let general = fields.iter().map(|(name, value)| {
            (*name, if is_unknown_data(value) { self.lost(Reason::Data) } else { value.clone() })
        });
        let general = general.collect();
        let base = self.unfold(&function, code, general);
        self.roll_back(&checkpoint);
        self.refinements.measures[at].gives = match base {
            Ok(Value::Int(..)) => Gives::Number,
            Ok(base) if base.any_leaf(&|leaf| matches!(leaf, Value::Bool(_))) => Gives::Truth,
            _ => Gives::Other,
        };
        at
    }
}
