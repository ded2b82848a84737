//! Code actions. Each is tried on a copy of the project first, and offered only if it works and
//! breaks nothing.

mod assertion;
mod fixes;
mod mend;
mod seen;
mod silence;
mod tighten;

use std::cell::OnceCell;

use tenon_db::{Database, File, dependents};
use tenon_infer::{Detail, Fix};
use tenon_syntax::TextRange;

use crate::annotation::{Basis, Suggester, Suggestion, Writer, describe, safe_annotations};
use crate::edit::Layout;
use crate::place::excerpt;
use crate::rehearsal::{Edits, Rehearsal};
use crate::slots::SlotKind;
use crate::{Diagnostic, Place, TextEdit, check};

/// For how many diagnostics, or places to annotate, actions are tried before they are offered.
const MOST_TRIED: usize = 3;
/// In how many of the files that import this one they are tried.
const MOST_IMPORTERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// Makes a diagnostic go.
    QuickFix,
    /// Annotates what is under the cursor.
    Refactor,
    /// Annotates the whole file.
    Source,
}

impl ActionKind {
    pub const ALL: &[ActionKind] =
        &[ActionKind::QuickFix, ActionKind::Refactor, ActionKind::Source];
}

/// Whether costly actions may be offered before they are worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Eager,
    Lazy,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    pub title: String,
    pub kind: ActionKind,
    pub change: Change,
    /// The diagnostic that a quick fix makes go.
    pub resolves: Option<Diagnostic>,
    /// Whether this is the quick fix to apply without asking.
    pub is_preferred: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// To the file that was asked about. They are in order and do not overlap.
    Edits(Vec<TextEdit>),
    /// Not tried yet. If it works, an eager request for this range and the action's kind has an
    /// action with the same title.
    Deferred(TextRange),
}

/// The actions of these kinds for what `range` touches. Quick fixes are for all that is on its
/// lines.
///
/// Editors ask at every move of the cursor, so the costly action on the whole file is offered only
/// on a function's header, or when its kind alone is asked for.
pub fn code_actions(
    db: &Database,
    file: File,
    range: TextRange,
    kinds: &[ActionKind],
    effort: Effort,
) -> Vec<CodeAction> {
    let (suggester, writer, rehearsal, actions) = Default::default();
    let mut offers = Offers { db, file, effort, suggester, writer, rehearsal, actions };
    if kinds.contains(&ActionKind::QuickFix) {
        offers.quick_fixes(range);
        offers.annotations_as_seen(range);
    }
    if kinds.contains(&ActionKind::Refactor) {
        offers.annotations(range);
    }
    if kinds == [ActionKind::Source]
        || kinds.contains(&ActionKind::Source) && offers.suggester().touches_header(range)
    {
        offers.whole_file(range);
    }
    offers.actions
}

/// A fix is also at hand from the place that it changes.
fn changes(db: &Database, diagnostic: &Diagnostic, range: TextRange) -> bool {
    let replaced = diagnostic.fixes.iter().flat_map(|fix| match fix {
        Fix::Replace(replacements) => &replacements[..],
        Fix::Annotate(_) => &[],
    });
    let places = replaced.filter_map(|(site, _)| Place::of(db, *site));
    let here = places.filter(|place| place.file == diagnostic.place.file);
    let mut places = here.map(|place| place.range).chain(diagnostic.unnecessary);
    places.any(|place| place.intersect(range).is_some())
}

fn title(text: &str, Suggestion { slot, annotation, .. }: &Suggestion) -> String {
    let subject = if slot.kind == SlotKind::Result {
        "the result".into()
    } else {
        format!("`{}`", &text[slot.name])
    };
    let annotation = excerpt(&describe(annotation), 80);
    match slot.written {
        Some(_) => format!("Tighten {subject} to `{annotation}`"),
        None => format!("Annotate {subject} as `{annotation}`"),
    }
}

/// Its costly parts are made on first need: most positions have no action.
struct Offers<'db> {
    db: &'db Database,
    file: File,
    effort: Effort,
    suggester: OnceCell<Suggester<'db>>,
    writer: OnceCell<Writer>,
    rehearsal: Option<Rehearsal>,
    actions: Vec<CodeAction>,
}

impl<'db> Offers<'db> {
    fn quick_fixes(&mut self, range: TextRange) {
        let (db, file) = (self.db, self.file);
        let layout = Layout::new(file.text(db));
        let lines = layout.line(range.start()).cover(layout.line(range.end()));
        let is_here = |it: &Diagnostic| it.place.range.intersect(lines).is_some();
        let is_needed = |it: &Diagnostic| it.uses.iter().any(|it| it.intersect(lines).is_some());
        let is_near = |it: &Diagnostic| {
            it.place.file == file && (is_here(it) || is_needed(it) || changes(db, it, range))
        };
        if !check(db, file, Detail::Verdicts).diagnostics.iter().any(is_near) {
            return;
        }
        let mut near = check(db, file, Detail::General).diagnostics;
        near.retain(is_near);
        near.sort_by_key(|it| (it.place.range != range, it.place.range.intersect(range).is_none()));
        // A selection of much code asks for no fix in particular.
        let is_aimed =
            near.len() <= MOST_TRIED || layout.line(range.start()) == layout.line(range.end());
        let tried = if is_aimed || matches!(self.effort, Effort::Eager) { MOST_TRIED } else { 0 };
        for (position, diagnostic) in near.iter().enumerate() {
            match self.effort {
                _ if position < tried => self.fix(diagnostic),
                Effort::Lazy => self.defer_fixes(diagnostic),
                Effort::Eager => continue,
            }
            if is_here(diagnostic) {
                self.silence(diagnostic);
            }
        }
    }

    fn annotations(&mut self, range: TextRange) {
        let text = self.file.text(self.db);
        let slots = self.suggester().slots_at(range);
        // A selection of much code asks for no annotation in particular.
        for suggestion in slots.iter().filter(|_| slots.len() <= MOST_TRIED) {
            self.annotation(title(text, suggestion), std::slice::from_ref(suggestion));
        }
        if let Some((name, suggestions)) = self.suggester().function_at(range) {
            self.annotation(format!("Annotate the function `{}`", &text[name]), &suggestions);
            let as_used = Suggester::new(self.db, self.file, Basis::AsUsed).function_at(range);
            let title = format!("Annotate the function `{}` as it is used", &text[name]);
            self.annotation(title, &as_used.map(|(_, it)| it).unwrap_or_default());
        }
    }

    fn annotation(&mut self, title: String, suggestions: &[Suggestion]) {
        let Some(edits) = self.writer().write(suggestions).filter(|it| self.is_new(it)) else {
            return;
        };
        let staged = self.staged(&edits);
        if self.rehearsal().is_harmless(&staged) {
            self.offer(title, ActionKind::Refactor, Change::Edits(edits), None);
        }
    }

    fn whole_file(&mut self, range: TextRange) {
        let file = self.file;
        let change = match self.effort {
            _ if self.suggester().functions().next().is_none() => None,
            Effort::Lazy => Some(Change::Deferred(range)),
            Effort::Eager => safe_annotations(self.rehearsal(), &[file], Basis::EveryCall)
                .remove(&file)
                .map(Change::Edits),
        };
        if let Some(change) = change {
            self.offer(
                "Annotate every function in the file".into(),
                ActionKind::Source,
                change,
                None,
            );
        }
    }

    fn is_new(&self, edits: &[TextEdit]) -> bool {
        let is_same =
            |it: &CodeAction| matches!(&it.change, Change::Edits(known) if known == edits);
        !edits.is_empty() && !self.actions.iter().any(is_same)
    }

    fn offer(&mut self, title: String, kind: ActionKind, change: Change, of: Option<&Diagnostic>) {
        let resolves = of.cloned();
        self.actions.push(CodeAction { title, kind, change, resolves, is_preferred: false });
    }

    fn staged(&self, edits: &[TextEdit]) -> Edits {
        Edits::from_iter([(self.file, edits.to_vec())])
    }

    fn suggester(&self) -> &Suggester<'db> {
        self.suggester.get_or_init(|| Suggester::new(self.db, self.file, Basis::EveryCall))
    }

    fn writer(&self) -> &Writer {
        self.writer.get_or_init(|| Writer::new(self.db, self.file))
    }

    fn rehearsal(&mut self) -> &mut Rehearsal {
        self.rehearsal.get_or_insert_with(|| {
            let importing = dependents(self.db, &[self.file]).take(MOST_IMPORTERS);
            Rehearsal::new(self.db, &[self.file].into_iter().chain(importing).collect::<Vec<_>>())
        })
    }
}
