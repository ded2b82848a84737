//! The shapes that recorded runs have seen in a file, and those that follow from them.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::recording::{Binder, Recording, SeenArray, SeenSize, recordings_of};
use tenon_db::{BodyId, Db, File};
use tenon_infer::{
    DType, Described, DescribedArray, Detail, Dim, Library, Observation, Role, Site, entries,
    evaluate, evaluate_as_recorded,
};
use tenon_syntax::mentions;

use crate::reports::is_top_level;
use crate::shapes::{show_details, show_shapes};
use crate::{Markup, Place};

/// The names for sizes that varied.
const LETTERS: &[&str] = &["n", "m", "k", "p", "q", "r", "s", "u"];

pub(crate) struct Seen {
    pub site: Site,
    pub role: Role,
    pub array: DescribedArray,
    pub evidence: Evidence,
    recording: Recording,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Evidence {
    /// With each size that varied, and its least and greatest value.
    Recorded(Vec<(Dim, [u64; 2])>),
    /// The code has changed since, and Tenon has worked it out from what still holds.
    Derived,
}

/// Whether every size is a number or has a name.
pub(crate) fn is_whole<'a>(sizes: impl IntoIterator<Item = &'a Dim>) -> bool {
    sizes.into_iter().all(|dim| matches!(dim, Dim::Fixed(_) | Dim::Symbolic(_)))
}

/// What was recorded at each place that it still holds of. The latest run counts.
pub(crate) fn recorded(db: &dyn Db, file: File) -> Vec<Seen> {
    let (mut all, mut sites) = (Vec::new(), FxHashSet::default());
    for &(recording, _) in recordings_of(db, file) {
        let mut names = Names { text: file.text(db), known: Vec::new() };
        for (_, body) in recording.bodies(db, file) {
            names.known.clear();
            for (variable, array) in &body.values {
                let site = Site { body: BodyId { file, key: variable.body }, expr: variable.expr };
                let role = match variable.binder {
                    Binder::Assignment => Role::Binding,
                    Binder::Header => Role::Target,
                    Binder::Parameter => Role::Parameter,
                };
                let (array, evidence) = names.describe(array);
                all.extend(sites.insert(site).then_some(Seen {
                    site,
                    role,
                    array,
                    evidence,
                    recording,
                }));
            }
        }
    }
    all
}

/// The same, and what follows from it at the other places.
pub(crate) fn seen(db: &dyn Db, file: File) -> Vec<Seen> {
    let mut all = recorded(db, file);
    let mut places: FxHashSet<_> = all.iter().map(|it| (it.site, it.role)).collect();
    let names = names_of_axes(db, &all);
    for &entry in entries(db, file).iter().filter(|_| !recordings_of(db, file).is_empty()) {
        let detail = if is_top_level(entry.body()) { Detail::Follow } else { Detail::General };
        for (recording, report) in evaluate_as_recorded(db, entry, detail) {
            let plain = evaluate(db, entry, detail).observations.iter();
            let plain: FxHashMap<_, _> = plain.map(|it| ((it.site, it.role), &it.value)).collect();
            for &Observation { site, role, ref value } in &report.observations {
                let own =
                    plain.get(&(site, role)).and_then(|it| common_shape(it, site.body, &names));
                let known = |shape: &Vec<Dim>| shape.iter().filter(|it| is_whole([*it])).count();
                if let (Described::Array(array), Some(shape)) =
                    (value, common_shape(value, site.body, &names))
                    && (site.body.file == file && Some(known(&shape)) > own.as_ref().map(known))
                    && places.insert((site, role))
                {
                    let array = DescribedArray {
                        shapes: vec![shape],
                        required: Vec::new(),
                        ..array.clone()
                    };
                    let (evidence, recording) = (Evidence::Derived, *recording);
                    all.push(Seen { site, role, array, evidence, recording });
                }
            }
        }
    }
    all
}

/// What the recorded sizes are called here, by the evaluator's words for them, as in `x.shape[0]`.
fn names_of_axes(db: &dyn Db, recorded: &[Seen]) -> FxHashMap<(BodyId, String), Dim> {
    let mut names = FxHashMap::default();
    for seen in recorded {
        let variable = Place::of(db, seen.site).map_or("", |place| place.text(db));
        for (axis, dim) in seen.array.shapes.iter().take(1).flatten().enumerate() {
            names.insert((seen.site.body, format!("{variable}.shape[{axis}]")), dim.clone());
        }
    }
    names
}

/// One shape for all that an array has at a place, if they have one rank.
fn common_shape(
    value: &Described,
    body: BodyId,
    names: &FxHashMap<(BodyId, String), Dim>,
) -> Option<Vec<Dim>> {
    let Described::Array(array) = value else { return None };
    let named = |dim: &Dim| match dim {
        Dim::Run(_) => None,
        Dim::Symbolic(size) if size.contains(".shape") => {
            let name = names.get(&(body, size.clone()));
            Some(name.cloned().unwrap_or(Dim::Unknown))
        }
        _ => Some(dim.clone()),
    };
    let shapes =
        array.shapes.iter().map(|shape| shape.iter().map(named).collect::<Option<Vec<_>>>());
    shapes.reduce(|a, b| {
        let (a, b) = a.zip(b).filter(|(a, b)| a.len() == b.len())?;
        Some(a.into_iter().zip(b).map(|(a, b)| if a == b { a } else { Dim::Unknown }).collect())
    })?
}

/// In one function, sizes that varied between the same bounds go by one name.
struct Names<'a> {
    text: &'a str,
    known: Vec<([u64; 2], Dim)>,
}

impl Names<'_> {
    fn describe(&mut self, seen: &SeenArray) -> (DescribedArray, Evidence) {
        let mut varying = Vec::new();
        let mut dim = |size: &SeenSize| match *size {
            SeenSize::Varying(bounds) => {
                let named = (self.name(bounds), bounds);
                varying.extend((!varying.contains(&named)).then(|| named.clone()));
                named.0
            }
            fixed => fixed.number().map_or(Dim::Unknown, Dim::Fixed),
        };
        let (package, class) = seen.library();
        let array = DescribedArray {
            library: Library::named(package, class),
            shapes: seen.shapes.iter().map(|shape| shape.iter().map(&mut dim).collect()).collect(),
            required: Vec::new(),
            dtype: seen.dtype.as_deref().and_then(DType::named).and_then(DType::exact_name),
            properties: Vec::new(),
            lost: None,
        };
        (array, Evidence::Recorded(varying))
    }

    fn name(&mut self, bounds: [u64; 2]) -> Dim {
        if let Some((_, dim)) = self.known.iter().find(|(own, _)| *own == bounds) {
            return dim.clone();
        }
        let free = LETTERS.iter().filter(|it| !mentions(self.text, it)).nth(self.known.len());
        let dim = free.map_or(Dim::Unknown, |letter| Dim::Symbolic((*letter).to_owned()));
        self.known.push((bounds, dim.clone()));
        dim
    }
}

impl Seen {
    pub fn run(&self, db: &dyn Db) -> String {
        self.recording.title(db)
    }

    /// Whether one of these has a number or a name for each size.
    pub fn is_known_to(&self, observations: &[&Observation]) -> bool {
        let mut here =
            observations.iter().filter(|it| (it.site, it.role) == (self.site, self.role));
        here.any(|it| matches!(&it.value, Described::Array(own) if own.shapes.iter().all(is_whole)))
    }

    /// "Seen in the recorded run of `train.py`: `[n, 20] float32`, where `n` was 8 to 32".
    pub fn sentence(&self, db: &dyn Db) -> String {
        let value = show_shapes(&self.array.shapes) + &show_details(&self.array);
        let Evidence::Recorded(varying) = &self.evidence else {
            return format!("From the shapes seen in {}: `{value}`", self.run(db));
        };
        let bounds =
            varying.iter().map(|(dim, [least, most])| format!("`{dim}` was {least} to {most}"));
        let bounds = Vec::from_iter(bounds).join(" and ");
        let joint = if bounds.is_empty() { "" } else { ", where " };
        format!("Seen in {}: `{value}`{joint}{bounds}", self.run(db))
    }
}

/// Adds to a hover what a run says of this range, unless Tenon knows as much by itself.
pub(crate) fn write_seen(db: &dyn Db, place: Place, contents: &mut Markup) {
    let is_here = |it: &Seen| Place::of(db, it.site) == Some(place);
    if let Some(seen) = seen(db, place.file).into_iter().find(is_here)
        && !contents.plain.contains(&format!(": {}", show_shapes(&seen.array.shapes)))
    {
        contents.prose(&seen.sentence(db));
    }
}
