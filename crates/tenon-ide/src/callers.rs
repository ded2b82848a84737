//! The values that callers really pass, as against those that are true of every call.

use tenon_db::{Database, File, is_first_party, module_name, settings};
use tenon_infer::{Described, Detail, Dim, Observation};
use tenon_syntax::mentions;

use crate::reports::{encloses, is_top_level, reports};
use crate::shapes::is_informative;
use crate::sources;

/// How many of the project's files are searched for callers, and how many of those found are evaluated.
const MAX_SEARCHED: usize = 500;
const MAX_EVALUATED: usize = 8;

/// The other shapes that the observed place takes in calls from this file, then from files that may import it.
pub(crate) fn shapes_in_calls(db: &Database, general: &Observation) -> Vec<Vec<Dim>> {
    let (site, file) = (general.site, general.site.body.file);
    let known: &[Vec<Dim>] = match &general.value {
        Described::Array(array) => &array.shapes,
        Described::Unknown(_) => &[],
        _ => return Vec::new(),
    };
    let own = reports(db, file, Detail::Follow, |entry| !encloses(entry, site.body));
    let others = importers(db, &[file])
        .into_iter()
        .take(MAX_EVALUATED)
        .flat_map(|other| reports(db, other, Detail::Follow, is_top_level));
    let observations = own.into_iter().chain(others).flat_map(|(_, report)| &report.observations);
    let mut shapes = Vec::new();
    for observation in observations.filter(|observation| observation.site == site && observation.role == general.role) {
        let Described::Array(array) = &observation.value else { continue };
        for shape in &array.shapes {
            if is_informative(shape) && !known.contains(shape) && !shapes.contains(shape) {
                shapes.push(shape.clone());
            }
        }
    }
    // Another function's own symbols say little beside the numbers of a real call.
    let is_concrete = |shape: &Vec<Dim>| shape.iter().all(|dim| matches!(dim, Dim::Fixed(_)));
    if shapes.iter().any(is_concrete) {
        shapes.retain(is_concrete);
    }
    shapes
}

/// The user's other files that name one of these modules or a package that holds it. Open ones come first.
pub(crate) fn importers(db: &Database, files: &[File]) -> Vec<File> {
    let Some(&first) = files.first() else { return Vec::new() };
    let settings = settings(db, first);
    let mut others: Vec<File> = db.known_files().into_iter().filter(|other| other.is_open(db)).collect();
    if settings.root.is_absolute() {
        others.extend(sources(&settings.root, settings).take(MAX_SEARCHED).flatten().map(|path| File::at(db, &path)));
    }
    others.retain(|other| !files.contains(other) && is_first_party(db, *other));
    let distance = |other: File| {
        let named = |&file: &File| module_name(db, file).rsplit('.').position(|part| mentions(other.text(db), part));
        files.iter().find_map(named)
    };
    let mut found: Vec<_> = others.into_iter().filter_map(|other| Some((distance(other)?, other))).collect();
    found.sort_by_key(|&(distance, other)| (!other.is_open(db), distance, other.path(db)));
    found.dedup();
    found.into_iter().map(|(_, other)| other).collect()
}
