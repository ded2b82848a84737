//! Telling what is known of a value from unknown code apart from what later code needs of it.
//!
//! ```python
//! x = torch.load(path)  # nothing is known; it needs [..., 16]
//! y = nn.Linear(16, 4)(x)  # known, once that has worked: [..., 4]
//! ```

use tenon_domain::Context as _;
use tenon_domain::value::{Reason, Source, Value, length};
use tenon_logic::{Facts, Pred};

use super::replay::Replay;
use crate::clients::Describer;
use crate::report::{Described, DescribedArray, Dim};

/// The facts of a whole run, with those that are only required of unknown values held back until
/// their time.
pub(super) struct Timeline {
    known: Replay,
    /// Each with its position among all the facts, the latest first.
    required: Vec<(usize, Pred)>,
}

fn is_from_outside(source: &Source) -> bool {
    matches!(source, Source::Lost(_, reason) if *reason != Reason::Branches)
}

impl Describer<'_> {
    pub(super) fn timeline(&mut self, all: &Facts) -> Timeline {
        let mut required = Vec::new();
        let known = self.under(&Facts::default(), |vm| {
            for (position, fact) in all.since(0).into_iter().enumerate() {
                if fact.vars().iter().any(|var| vm.counters().contains(var)) {
                    continue;
                }
                if vm.sources(&fact).any(|source| is_from_outside(&source)) {
                    required.push((position, fact));
                } else {
                    vm.assume(&fact);
                }
            }
            vm.state().facts.clone()
        });
        required.reverse();
        Timeline { known: Replay::new(known), required }
    }

    /// Whether facts that came after a value was seen may say more of it than was known.
    pub(super) fn may_be_required(&self, value: &Value) -> bool {
        value.any_leaf(&|leaf| match leaf {
            Value::Unknown(opaque) => is_from_outside(&opaque.source),
            Value::Array(array) => array.shape.iter().any(|size| {
                let term = if let Value::Int(term, _) = size {
                    term.clone()
                } else {
                    length(std::slice::from_ref(size))
                };
                let mut found = false;
                term.visit_vars(&mut |var| {
                    found |= self.symbols().get(var).is_some_and(|it| is_from_outside(&it.source))
                });
                found
            }),
            _ => false,
        })
    }

    /// Moves what only later code says of a value into `required`. `earlier` facts were there when
    /// it was seen, and `own` are those of its branch.
    pub(super) fn separate_required(
        &mut self,
        timeline: &mut Timeline,
        (earlier, own): (usize, &[Pred]),
        value: &Value,
        needed: &mut DescribedArray,
    ) {
        let outer = self.state().facts.clone();
        while let Some((_, fact)) = timeline.required.pop_if(|(position, _)| *position < earlier) {
            timeline.known.enter(self, &[fact]);
            timeline.known = Replay::new(self.state().facts.clone());
        }
        timeline.known.enter(self, own);
        if !self.state().facts.is_impossible() {
            let vocabulary = self.vocabulary();
            let (shapes, lost) = match self.describe(&vocabulary, value) {
                Some(Described::Array(known)) => (known.shapes, known.lost),
                Some(Described::Unknown(lost)) => (vec![vec![Dim::Run(String::new())]], Some(lost)),
                _ => (needed.shapes.clone(), None),
            };
            if shapes != needed.shapes {
                needed.required = std::mem::replace(&mut needed.shapes, shapes);
                needed.lost = lost.or(needed.lost.take());
            }
        }
        self.state_mut().facts = outer;
    }
}
