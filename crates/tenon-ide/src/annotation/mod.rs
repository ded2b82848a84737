//! Writing inferred annotations into a file.

mod axes;
mod calls;
mod imports;
mod overrides;
mod review;
mod spell;
mod suggest;
mod tools;

use rustc_hash::FxHashMap;
use tenon_db::{Database, File, dependents};

pub(crate) use self::axes::annotation_of;
use self::overrides::Overrides;
pub(crate) use self::spell::{Writer, describe};
pub(crate) use self::suggest::{Suggester, Suggestion};
pub use self::tools::linter_advice;
use crate::TextEdit;
use crate::rehearsal::{Edits, Prepare, Rehearsal};

/// An annotation can sharpen what is inferred of its callers, which then get theirs in the next
/// round.
const MAX_ROUNDS: usize = 6;

/// How many other files are watched for new faults, the nearest first.
const MOST_DEPENDENTS: usize = 64;

/// Which calls an annotation must be true of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    EveryCall,
    /// Those with the ranks and dtypes that the project's calls have, or that a comment gives.
    AsUsed,
}

/// The new text of each of these files that gains an annotation. Neither they nor the files that
/// import them gain an error or a warning, and annotating the new texts changes nothing.
pub fn annotate(
    db: &Database,
    files: &[File],
    basis: Basis,
    prepare: Prepare,
) -> Vec<(File, String)> {
    let mut watched = files.to_vec();
    for other in dependents(db, files).take(MOST_DEPENDENTS) {
        if !watched.contains(&other) {
            watched.push(other);
        }
    }
    let mut rehearsal = Rehearsal::in_bulk(db, &watched, files, prepare);
    for _ in 0..MAX_ROUNDS {
        let edits = safe_annotations(&mut rehearsal, files, basis);
        if edits.is_empty() {
            break;
        }
        rehearsal.keep(&edits);
    }
    let changed = files.iter().map(|&file| (file, rehearsal.text(file).to_owned()));
    changed.filter(|(file, text)| text != file.text(db)).collect()
}

/// The annotations of every function in the files, less those that add a fault.
pub(crate) fn safe_annotations(
    rehearsal: &mut Rehearsal,
    files: &[File],
    basis: Basis,
) -> FxHashMap<File, Vec<TextEdit>> {
    let (mut writers, mut groups) = (FxHashMap::default(), Vec::new());
    let (db, copies) = rehearsal.copies();
    let overrides = Overrides::in_files(db, &copies);
    for &file in files {
        let (db, copy) = rehearsal.copy(file);
        writers.insert(file, Writer::new(db, copy));
        groups.extend(
            Suggester::with_overrides(db, copy, &overrides, basis)
                .functions()
                .map(|suggestions| (file, suggestions)),
        );
    }
    let mut search =
        Search { rehearsal, writers, accepted: FxHashMap::default(), edits: FxHashMap::default() };
    search.admit_files(groups);
    search.edits
}

type Group = (File, Vec<Suggestion>);

struct Search<'a> {
    rehearsal: &'a mut Rehearsal,
    writers: FxHashMap<File, Writer>,
    accepted: FxHashMap<File, Vec<Suggestion>>,
    edits: FxHashMap<File, Vec<TextEdit>>,
}

impl Search<'_> {
    /// Nearly all are harmless, so all are tried at once. A file that this harms is put off, and
    /// searched by itself.
    fn admit_files(&mut self, groups: Vec<Group>) {
        let harmed =
            self.with(&groups).map(|(_, edits)| self.rehearsal.harmed(&edits)).unwrap_or_default();
        let (suspects, others): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|(file, _)| harmed.contains(file));
        self.admit(&others);
        suspects.chunk_by(|a, b| a.0 == b.0).for_each(|groups| self.admit(groups));
    }

    fn admit(&mut self, groups: &[Group]) {
        if groups.is_empty() || self.try_all(groups) {
            return;
        }
        if let [(file, suggestions)] = groups {
            // An annotation may use the axes of earlier ones, so only the last can go.
            let fewer = |count: usize| [(*file, suggestions[..count].to_vec())];
            (1..suggestions.len()).rev().any(|count| self.try_all(&fewer(count)));
        } else {
            let (first, second) = groups.split_at(groups.len() / 2);
            self.admit(first);
            self.admit(second);
        }
    }

    /// The suggestions for the files of these groups, and all edits, if they are accepted too.
    fn with(&self, groups: &[Group]) -> Option<(FxHashMap<File, Vec<Suggestion>>, Edits)> {
        let mut wanted: FxHashMap<File, Vec<Suggestion>> = FxHashMap::default();
        for (file, suggestions) in groups {
            let earlier = || self.accepted.get(file).cloned().unwrap_or_default();
            wanted.entry(*file).or_insert_with(earlier).extend_from_slice(suggestions);
        }
        let mut edits = self.edits.clone();
        for (file, suggestions) in &wanted {
            edits.insert(*file, self.writers.get(file)?.write(suggestions)?);
        }
        Some((wanted, edits))
    }

    fn try_all(&mut self, groups: &[Group]) -> bool {
        let Some((wanted, edits)) =
            self.with(groups).filter(|(_, edits)| self.rehearsal.is_harmless(edits))
        else {
            return false;
        };
        self.accepted.extend(wanted);
        self.edits = edits;
        true
    }
}
