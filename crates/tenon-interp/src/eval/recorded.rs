//! Going on from the shapes that a recorded run has seen, where the evaluation does not know them.

use std::rc::Rc;
use std::sync::Arc;

use tenon_db::recording::{RecordedBody, SeenArray, SeenSize};
use tenon_db::{BodyId, is_first_party};
use tenon_domain::state::Label;
use tenon_domain::value::{Array, Code, DType, Function, Kind, Place, Reason, Value, has_many};
use tenon_hir::{Expr, ExprId, FunctionCode, Name};
use tenon_logic::Floor;

use crate::{Machine, Scenario};

impl Machine<'_> {
    #[inline]
    pub(crate) fn follows_recording(&self) -> bool {
        self.scenario().is_some_and(|it| it.recording.is_some()) && !self.in_stub()
    }

    fn recorded(&self, id: BodyId) -> Option<Arc<RecordedBody>> {
        let recording = self.scenario()?.recording?;
        is_first_party(self.db, id.file).then(|| recording.body(self.db, id))?
    }

    /// Whether the run made the calls that lead here. Another call may pass anything:
    ///
    /// ```python
    /// images = load("images.pt")
    /// labels = load("labels.pt")  # written since the run, which saw only images in `load`
    /// ```
    fn is_on_recorded_calls(&self) -> bool {
        let own = self.stack.iter().filter(|it| is_first_party(self.db, it.code.id.file));
        own.clone().zip(own.skip(1)).all(|(caller, callee)| {
            let is_defined = |it: &Rc<Function>| matches!(it.def.code, FunctionCode::Body(_));
            caller.is_root
                || !callee.function.as_ref().is_some_and(is_defined)
                || callee.code.body.is_generator
                || !matches!(caller.code.body.exprs.get(caller.at.0 as usize), Some(Expr::Call(..)))
                || (self.recorded(callee.code.id))
                    .is_some_and(|it| it.callers.contains(&(caller.code.id, caller.at)))
        })
    }

    /// The value that the running body binds at a place, with what the run adds to it.
    pub(crate) fn as_recorded(&mut self, place: Place, value: &Value) -> Option<Value> {
        let (body, site) = (self.recorded(self.top().code.id)?, self.site(place)?);
        let (variable, seen) =
            body.values.iter().find(|(it, _)| (it.body, it.expr) == (site.body.key, site.expr))?;
        let [sizes] = &seen.shapes[..] else { return None };
        let library = self.library_named(&Value::str(seen.library().0))?;
        let own = match self.refine(value.clone()) {
            Value::Array(array) if array.library == library => Some(array),
            Value::Unknown(it) if it.kind == Kind::Any || it.kind == Kind::Array(library) => None,
            Value::Choice(_) => None,
            _ => return None,
        };
        let shape = own.as_ref().map(|array| self.current_shape(&array.shape));
        let known = match shape {
            Some(shape) if !self.may_be(&shape, sizes) => return None,
            shape => shape.filter(|shape| !has_many(shape)),
        };
        let adds_size = known.as_ref().is_none_or(|known| {
            known
                .iter()
                .zip(sizes)
                .any(|(own, seen)| seen.number().is_some() && self.known_int(own).is_none())
        });
        let words = || format!("`{}`", show(variable.name, sizes));
        let words = adds_size.then(words)? + " in " + &self.scenario()?.recording?.title(self.db);
        let Scenario { withheld, kept, .. } = self.scenario()?;
        let is_kept = withheld.is_empty() || kept.iter().any(|it| it.site == Some(site));
        if !is_kept || !self.is_on_recorded_calls() || !self.grants(&words, Some(site)) {
            return None;
        }
        let size = |(axis, seen): (usize, &SeenSize)| match (&known, seen.number()) {
            (Some(known), None) => known[axis].clone(),
            (Some(known), _) if self.known_int(&known[axis]).is_some() => known[axis].clone(),
            (_, Some(number)) => Value::int(number),
            (None, None) => {
                let label = Label::Text(format!("{}.shape[{axis}]", variable.name).into());
                let source = self.lost_here(Reason::Data);
                Value::int(self.symbols.fresh(Floor::Zero, label, source))
            }
        };
        let shape = Rc::new(sizes.iter().enumerate().map(size).collect());
        let dtype = own.as_ref().and_then(|it| it.dtype).or_else(|| self.recorded_dtype(seen));
        Some(match own {
            Some(own) => {
                Value::Array(Rc::new(Array { shape, dtype, reshaped: None, ..(*own).clone() }))
            }
            None => self.new_array(library, shape, dtype),
        })
    }

    /// Whether a shape agrees with the sizes that were seen, as far as both are known.
    fn may_be(&self, shape: &[Value], sizes: &[SeenSize]) -> bool {
        let is_single = |pair: &(&Value, &SeenSize)| !matches!(pair.0, Value::Many(_));
        let first = shape.iter().zip(sizes).take_while(is_single);
        let last = shape.iter().rev().zip(sizes.iter().rev()).take_while(is_single);
        (has_many(shape) || shape.len() == sizes.len())
            && first.chain(last).all(|(own, seen)| {
                self.known_int(own).zip(seen.number()).is_none_or(|(own, seen)| own == seen)
            })
    }

    /// An unusual precision goes with weights that unseen code has converted, or with autocasting.
    fn recorded_dtype(&self, seen: &SeenArray) -> Option<DType> {
        let is_unusual = |name: &&str| {
            name.ends_with("float16") || (*name == "float64" && !self.policy.runs_top_level)
        };
        DType::named(seen.dtype.as_deref().filter(|name| !is_unusual(name))?)
    }

    /// For the function that has just begun.
    pub(crate) fn take_recorded_arguments(&mut self, function: &Function) {
        let frame = self.top().scope.frame;
        for param in function.def.params.iter() {
            let Some(given) = self.field(frame, param.name).cloned() else { continue };
            if let Some(value) = self.as_recorded(function.code.place(param.place), &given) {
                self.set_field(frame, param.name, value);
            }
        }
    }

    /// On one side of a test that was made at `depth`. What the run has seen says nothing of a side
    /// that it did not take, so a failure there is no error.
    pub(crate) fn doubt_unless_taken(&mut self, code: &Code, side: (ExprId, bool), depth: u32) {
        if self.follows_recording()
            && !self.recorded(code.id).is_some_and(|it| it.sides.contains(&side))
        {
            self.doubt_in_recording(depth);
        }
    }

    /// The same where the run does not tell which side it took, as of a `match`.
    pub(crate) fn doubt_in_recording(&mut self, depth: u32) {
        let is_new = self.follows_recording() && self.state.path.depth() > depth;
        if let Some(last) = is_new.then(|| self.state.path.0.clone()).flatten() {
            self.state.path = last.earlier.then(last.condition.clone(), last.before.clone(), true);
        }
    }
}

/// `x: [8..32, 20]`.
fn show(name: Name, sizes: &[SeenSize]) -> String {
    let size = |size: &SeenSize| match size {
        SeenSize::Fixed(size) => size.to_string(),
        SeenSize::Varying([least, greatest]) => format!("{least}..{greatest}"),
    };
    format!("{name}: [{}]", Vec::from_iter(sizes.iter().map(size)).join(", "))
}
