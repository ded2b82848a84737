//! Trying edits on a private copy of the project, to see what they do before anyone is offered
//! them.

use std::cell::OnceCell;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Database as _, EventKind};
use tenon_db::{Database, File, Notebook, Settings, line_index, settings};
use tenon_infer::Detail;
use tenon_syntax::TextSize;

use crate::diagnostics::check_unfiltered;
use crate::edit::moved;
use crate::{Checked, Code, Diagnostic, Severity, TextEdit, apply, check};

pub(crate) type Edits = FxHashMap<File, Vec<TextEdit>>;

/// Files are named as in the original database, whose cancellation also ends the work here.
pub(crate) struct Rehearsal {
    db: Database,
    original: Database,
    watched: FxHashMap<File, Watched>,
    /// For work on whole files, with those whose signatures are needed.
    prepare: Option<(Prepare, Vec<File>)>,
}

/// Evaluates files ahead of need, as a caller with several threads can.
pub type Prepare = fn(&Database, &[File], Detail);

struct Watched {
    copy: File,
    /// What edits apply to.
    text: String,
    /// For a notebook, where each cell starts in `text`.
    cells: Option<Vec<TextSize>>,
    /// The errors and warnings of `text`, each with its start. Unset until they are needed, as long
    /// as they are those of the original.
    faults: OnceCell<Vec<(Code, TextSize)>>,
}

/// Where each cell of a notebook starts in its text.
fn cell_starts(db: &Database, file: File) -> Option<Vec<TextSize>> {
    let lines = line_index(db, file);
    Some(file.notebook(db)?.first_lines().map(|line| lines.line_range(line).start.into()).collect())
}

/// What a buffer must hold to have this text after the edits. What is inserted between two cells
/// goes to the second.
fn contents(text: &str, cells: Option<&[TextSize]>, edits: &[TextEdit]) -> String {
    let edited = apply(text, edits);
    let Some(cells) = cells else { return edited };
    let start = |cell: &TextSize| match cell.checked_sub(1.into()) {
        Some(line_end) => usize::from(moved(line_end, edits)) + 1,
        None => 0,
    };
    let bounds: Vec<usize> = cells.iter().map(start).chain([edited.len()]).collect();
    let sources = bounds.windows(2).map(|it| edited.get(it[0]..it[1]).unwrap_or_default());
    Notebook::json(sources.map(|source| Some(source.strip_suffix('\n').unwrap_or(source))))
}

impl Rehearsal {
    /// Only `watched` files can be edited, and only their faults count.
    pub fn new(original: &Database, watched: &[File]) -> Rehearsal {
        Rehearsal::unchecked(original, watched, None)
    }

    /// For work on whole files that the original database has not evaluated.
    pub fn in_bulk(
        original: &Database,
        watched: &[File],
        annotated: &[File],
        prepare: Prepare,
    ) -> Rehearsal {
        let mut rehearsal =
            Rehearsal::unchecked(original, watched, Some((prepare, annotated.to_vec())));
        rehearsal.keep(&Edits::default());
        rehearsal
    }

    fn unchecked(
        original: &Database,
        watched: &[File],
        prepare: Option<(Prepare, Vec<File>)>,
    ) -> Rehearsal {
        let outer = Mutex::new(original.clone());
        let mut db = Database::with_event_hook(move |event| {
            if let EventKind::WillCheckCancellation = event.kind {
                outer.lock().unwrap_or_else(PoisonError::into_inner).unwind_if_revision_cancelled();
            }
        });
        let mut projects: Vec<Settings> = Vec::new();
        for settings in watched.iter().map(|&file| settings(original, file)) {
            if projects.iter().all(|project| project.root != settings.root) {
                projects.push(settings.clone());
            }
        }
        db.set_projects(projects);
        let mut copy = |file: File| {
            let text = contents(file.text(original), cell_starts(original, file).as_deref(), &[]);
            match file.path(original) {
                path if file.error(original).is_some() => File::at(&db, path),
                path if path.is_absolute() => db.open(path, text),
                name => db.open_untitled(&name.to_string_lossy(), text),
            }
        };
        for buffer in original.known_files().into_iter().filter(|file| file.is_open(original)) {
            copy(buffer);
        }
        let watch = |&file: &File| {
            (
                file,
                Watched {
                    copy: copy(file),
                    text: file.text(original).to_owned(),
                    cells: cell_starts(original, file),
                    faults: OnceCell::new(),
                },
            )
        };
        let watched = watched.iter().map(watch).collect();
        Rehearsal { db, original: original.clone(), watched, prepare }
    }

    pub fn text(&self, file: File) -> &str {
        &self.watched[&file].text
    }

    /// The file as it is here, with no edit but those that were kept.
    pub fn copy(&mut self, file: File) -> (&Database, File) {
        self.stage(&Edits::default());
        (&self.db, self.watched[&file].copy)
    }

    /// The file as it is here, with the edits that were last tried.
    pub fn staged(&self, file: File) -> (&Database, File) {
        (&self.db, self.watched[&file].copy)
    }

    /// All the watched files, in the same way.
    pub fn copies(&mut self) -> (&Database, Vec<File>) {
        self.stage(&Edits::default());
        (&self.db, self.watched.values().map(|watched| watched.copy).collect())
    }

    /// Whether the edits add no error and no warning.
    pub fn is_harmless(&mut self, edits: &Edits) -> bool {
        let changed = self.stage(edits);
        let mut files: Vec<_> = self.watched.iter().collect();
        files.sort_by_key(|(file, _)| !changed.contains(file));
        files.into_iter().all(|(file, watched)| !self.is_harmed(*file, watched, edits.get(file)))
    }

    /// The files to which the edits add an error or a warning.
    pub fn harmed(&mut self, edits: &Edits) -> FxHashSet<File> {
        self.stage(edits);
        self.evaluate();
        self.watched
            .iter()
            .filter(|(file, it)| self.is_harmed(**file, it, edits.get(file)))
            .map(|(file, _)| *file)
            .collect()
    }

    fn is_harmed(&self, file: File, watched: &Watched, edits: Option<&Vec<TextEdit>>) -> bool {
        let edits = edits.map_or(&[][..], Vec::as_slice);
        let before = watched.faults.get_or_init(|| faults(&self.original, file));
        let known: Vec<_> =
            before.iter().map(|&(code, start)| (code, moved(start, edits))).collect();
        faults(&self.db, watched.copy).iter().any(|fault| !known.contains(fault))
    }

    fn evaluate(&self) {
        if let Some((prepare, _)) = self.prepare {
            let copies: Vec<_> = self.watched.values().map(|watched| watched.copy).collect();
            prepare(&self.db, &copies, Detail::Verdicts);
        }
    }

    /// The diagnostic's file after the edits, if they make it go.
    pub fn without(&mut self, edits: &Edits, diagnostic: &Diagnostic) -> Option<Checked> {
        self.stage(edits);
        let file = diagnostic.place.file;
        let start =
            moved(diagnostic.place.range.start(), edits.get(&file).map_or(&[][..], Vec::as_slice));
        let assertion =
            |diagnostic: &Diagnostic| diagnostic.check.as_ref().map(|check| check.template.clone());
        let is_same = |other: &Diagnostic| {
            other.code == diagnostic.code
                && other.place.range.start() == start
                && assertion(other) == assertion(diagnostic)
        };
        let after = check(&self.db, self.watched[&file].copy, Detail::Verdicts);
        (!after.diagnostics.iter().any(is_same)).then_some(after)
    }

    /// Makes the edited texts those that later edits apply to.
    pub fn keep(&mut self, edits: &Edits) {
        self.stage(edits);
        self.evaluate();
        if let Some((prepare, annotated)) = &self.prepare {
            let copies: Vec<_> = annotated.iter().map(|file| self.watched[file].copy).collect();
            prepare(&self.db, &copies, Detail::General);
        }
        for watched in self.watched.values_mut() {
            watched.text = watched.copy.text(&self.db).to_owned();
            watched.cells = cell_starts(&self.db, watched.copy);
            watched.faults = faults(&self.db, watched.copy).into();
        }
    }

    /// Gives the copies these edits and no others. Returns the files whose text that changed.
    fn stage(&mut self, edits: &Edits) -> FxHashSet<File> {
        let mut changed = FxHashSet::default();
        for (file, watched) in &self.watched {
            let edited = edits.get(file).map(|edits| apply(&watched.text, edits));
            if edited.as_ref().unwrap_or(&watched.text) != watched.copy.text(&self.db) {
                let edits = edits.get(file).map_or(&[][..], Vec::as_slice);
                self.db
                    .change(watched.copy, contents(&watched.text, watched.cells.as_deref(), edits));
                changed.insert(*file);
            }
        }
        changed
    }
}

fn faults(db: &Database, file: File) -> Vec<(Code, TextSize)> {
    let diagnostics = check_unfiltered(db, file, Detail::Verdicts).diagnostics.into_iter();
    diagnostics
        .filter(|it| it.severity <= Severity::Warning)
        .map(|it| (it.code, it.place.range.start()))
        .collect()
}
