//! Describing the values that were seen at each place, with all that the rest of the entry taught
//! about them.

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::value::{ClassId, Kind, Place, Value, is_shape};
use tenon_logic::Facts;

use super::Vocabulary;
use super::observer::Observed;
use super::replay::Replay;
use crate::clients::{Clients, Describer};
use crate::report::{Described, DescribedArray, Dim, Observation, Role};

/// Of more distinct shapes than this at one place, only what they have in common is said.
const MOST_SHAPES: usize = 64;
/// A value seen under more facts than this is described by them alone, so a long `elif` chain is
/// not quadratic.
const MOST_REPLAYED: usize = 128;

impl Describer<'_> {
    /// Describes and clears what has been observed. The current facts are those that hold of every
    /// run that works.
    pub(crate) fn describe_observations(&mut self, into: &mut Vec<Observation>) {
        let observed = std::mem::take(&mut self.observations_mut().observed);
        if observed.is_empty() {
            return;
        }
        let ending = self.state().facts.clone();
        // Each value is as it was seen, whatever was later done to it in place.
        let updated = self.state_mut().updated.take();
        let mut replay = Replay::new(self.without_counters(&ending));
        let mut known: Option<(Option<Facts>, Vocabulary)> = None;
        let mut positions: FxHashMap<(Place, Role), usize> = FxHashMap::default();
        let mut timeline = None;
        for Observed { place, role, value, facts, known: count } in observed {
            let branch = facts.clone().filter(|_| self.may_be_required(&value));
            let same = |(before, _): &(Option<Facts>, Vocabulary)| match (before, &facts) {
                (Some(a), Some((b, _))) => a.is_same(b),
                (a, b) => a.is_none() && b.is_none(),
            };
            if !known.as_ref().is_some_and(same) {
                match &facts {
                    None => replay.enter(self, &[]),
                    Some((own, shared)) => {
                        let is_deep = own.len().saturating_sub(*shared) > MOST_REPLAYED;
                        if !is_deep {
                            replay.enter(self, &own.since(*shared));
                        }
                        if is_deep || self.state().facts.is_impossible() {
                            self.state_mut().facts = own.clone();
                        }
                    }
                }
                known = Some((facts.map(|(facts, _)| facts), self.vocabulary()));
            }
            let (Some((_, vocabulary)), Some(site)) = (&known, self.site(place)) else { continue };
            let Some(mut described) = self.describe(vocabulary, &value) else { continue };
            if let Described::Array(needed) = &mut described
                && self.may_be_required(&value)
            {
                let timeline = timeline.get_or_insert_with(|| self.timeline(&ending));
                let (earlier, own) =
                    branch.map_or((count, Vec::new()), |(own, shared)| (shared, own.since(shared)));
                self.separate_required(
                    timeline,
                    (earlier, &own[..own.len().min(MOST_REPLAYED)]),
                    &value,
                    needed,
                );
            }
            let value = described;
            match positions.get(&(place, role)) {
                Some(position) => merge(&mut into[*position].value, value),
                None => {
                    positions.insert((place, role), into.len());
                    into.push(Observation { site, role, value });
                }
            }
        }
        self.state_mut().facts = ending;
        self.state_mut().updated = updated;
    }

    /// The facts, less those that pin a loop's counter to its last pass.
    pub(super) fn without_counters(&mut self, facts: &Facts) -> Facts {
        if self.counters().is_empty() {
            return facts.clone();
        }
        self.under(&Facts::default(), |vm| {
            for fact in facts.since(0) {
                if !fact.vars().iter().any(|var| vm.counters().contains(var)) {
                    vm.assume(&fact);
                }
            }
            vm.state().facts.clone()
        })
    }

    pub(crate) fn describe(&mut self, vocabulary: &Vocabulary, value: &Value) -> Option<Described> {
        let value = &self.final_value(value);
        match value {
            Value::Array(array) => Some(Described::Array(self.describe_array(vocabulary, array))),
            Value::Unknown(opaque) if opaque.kind == Kind::Any && !self.is_number(opaque) => {
                Some(Described::Unknown(self.describe_loss(&opaque.source)))
            }
            Value::Choice(choice) => {
                let outer = self.state().facts.clone();
                let cases =
                    [(&choice.then, choice.guard.clone()), (&choice.otherwise, !&choice.guard)]
                        .map(|(case, guard)| {
                            self.assume(&guard);
                            let described = (!self.state().facts.is_impossible())
                                .then(|| self.describe(vocabulary, case));
                            self.state_mut().facts = outer.clone();
                            described.flatten()
                        });
                cases.into_iter().flatten().reduce(|mut all, next| {
                    merge(&mut all, next);
                    all
                })
            }
            Value::Int(..) => Some(self.words(vocabulary, value, 0))
                .filter(|text| text != "?")
                .map(Described::Text),
            Value::Tuple(items)
                if !items.is_empty()
                    && (is_shape(items)
                        || items.iter().any(|item| matches!(item, Value::Array(_)))) =>
            {
                Some(Described::Text(self.words(vocabulary, value, 0)))
            }
            Value::Function(function) if !function.code.is_stub() => {
                self.site(function.code.place(function.def.place)).map(Described::Definition)
            }
            Value::Bound(bound) => self.describe(vocabulary, &bound.0),
            Value::Class(class) => self.describe_member(vocabulary, *class, name!("__init__")),
            Value::Object(object) => {
                let defined = [name!("__call__"), name!("forward")]
                    .into_iter()
                    .find_map(|name| self.describe_member(vocabulary, object.class, name));
                defined.or_else(|| self.layer_signature(value).map(Described::Layer))
            }
            _ => None,
        }
    }

    fn describe_member(
        &mut self,
        vocabulary: &Vocabulary,
        class: ClassId,
        name: tenon_db::Name,
    ) -> Option<Described> {
        let member = self.inherited(class, 0, name);
        if let Value::Function(_) = member { self.describe(vocabulary, &member) } else { None }
    }
}

/// Makes a description cover another value seen at the same place.
fn merge(known: &mut Described, new: Described) {
    let anything = vec![Dim::Run(String::new())];
    match (&mut *known, new) {
        (
            Described::Array(known),
            Described::Array(DescribedArray { shapes, dtype, properties, required, lost, .. }),
        ) => {
            known.properties.retain(|it| properties.contains(it));
            known.dtype = known.dtype.filter(|_| known.dtype == dtype);
            known.lost = known.lost.take().or(lost);
            for shape in required {
                known.required.extend((!known.required.contains(&shape)).then_some(shape));
            }
            for shape in shapes {
                // One shape with unknown sizes may already stand for too many.
                let is_covered = matches!(&known.shapes[..], [only] if only.contains(&Dim::Unknown) && common_shape(&[only.clone(), shape.clone()]).as_ref() == Some(only));
                if !is_covered && !known.shapes.contains(&shape) {
                    known.shapes.push(shape);
                }
            }
            if known.shapes.contains(&anything) {
                known.shapes = vec![anything];
            } else if known.shapes.len() > MOST_SHAPES {
                known.shapes = vec![common_shape(&known.shapes).unwrap_or(anything)];
            }
        }
        (Described::Array(known), Described::Unknown(lost)) => {
            (known.shapes, known.dtype, known.lost) = (vec![anything], None, Some(lost));
            known.properties.clear();
        }
        (Described::Unknown(lost), Described::Array(new)) => {
            *known = Described::Array(DescribedArray {
                shapes: vec![anything],
                dtype: None,
                properties: Vec::new(),
                lost: Some(lost.clone()),
                ..new
            });
        }
        (Described::Text(known), Described::Text(new))
            if !known.split(" | ").any(|part| part == new) && !known.ends_with("...") =>
        {
            *known += if known.len() < 60 { format!(" | {new}") } else { " | ...".into() }.as_str();
        }
        (
            Described::Text(_) | Described::Definition(_) | Described::Layer(_),
            new @ (Described::Array(_) | Described::Unknown(_)),
        ) => *known = new,
        _ => {}
    }
}

/// The sizes on which shapes of one rank agree.
fn common_shape(shapes: &[Vec<Dim>]) -> Option<Vec<Dim>> {
    let first = shapes.first()?;
    let is_ranked = |shape: &Vec<Dim>| {
        shape.len() == first.len() && !shape.iter().any(|it| matches!(it, Dim::Run(_)))
    };
    let size = |(axis, size): (usize, &Dim)| match shapes.iter().all(|shape| shape[axis] == *size) {
        true => size.clone(),
        false => Dim::Unknown,
    };
    shapes.iter().all(is_ranked).then(|| first.iter().enumerate().map(size).collect())
}
