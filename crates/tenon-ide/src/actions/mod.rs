//! Code actions. Each is tried on a copy of the file first, and offered only if it works and breaks
//! nothing.

mod assertion;
mod silence;

use std::cell::LazyCell;

use tenon_db::{Database, File, parse};
use tenon_infer::{Detail, FindingKind, Fix};
use tenon_syntax::TextRange;

use crate::annotation::{Suggester, Suggestion, Writer, describe, safe_annotations};
use crate::branch::Branch;
use crate::diagnostics::advice;
use crate::edit::Layout;
use crate::place::excerpt;
use crate::rehearsal::{Edits, Rehearsal};
use crate::slots::SlotKind;
use crate::{Code, Diagnostic, Place, TextEdit, check};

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    pub title: String,
    pub kind: ActionKind,
    /// To the file that was asked about. They are in order and do not overlap.
    pub edits: Vec<TextEdit>,
    /// The diagnostic that a quick fix makes go.
    pub resolves: Option<Diagnostic>,
    /// Whether this is the quick fix to apply without asking.
    pub is_preferred: bool,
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
) -> Vec<CodeAction> {
    if file.notebook(db).is_some() {
        return Vec::new();
    }
    let suggester = Suggester::new(db, file);
    let writer = LazyCell::new(|| Writer::new(db, file));
    let mut offers = Offers {
        db,
        file,
        suggester: &suggester,
        write: &|it| writer.write(it),
        rehearsal: None,
        actions: Vec::new(),
    };
    if kinds.contains(&ActionKind::QuickFix) {
        let layout = Layout::new(file.text(db));
        let lines = layout.line(range.start()).cover(layout.line(range.end()));
        for diagnostic in
            check(db, file, Detail::General).diagnostics.iter().filter(|it| it.place.file == file)
        {
            let is_here = diagnostic.place.range.intersect(lines).is_some();
            if is_here || changes(db, diagnostic, range) {
                offers.quick_fixes(diagnostic);
            }
            if is_here {
                offers.silence(diagnostic);
            }
        }
    }
    let function = suggester.function_at(range);
    if kinds.contains(&ActionKind::Refactor) {
        for suggestion in suggester.slots_at(range) {
            offers.annotation(title(file.text(db), &suggestion), &[suggestion]);
        }
        if let Some((name, suggestions)) = &function {
            offers.annotation(
                format!("Annotate the function `{}`", &file.text(db)[*name]),
                suggestions,
            );
        }
    }
    let wants_file =
        kinds == [ActionKind::Source] || kinds.contains(&ActionKind::Source) && function.is_some();
    if wants_file && suggester.functions().next().is_some() {
        offers.whole_file();
    }
    offers.actions
}

/// A fix is also at hand from the place that it changes.
fn changes(db: &Database, diagnostic: &Diagnostic, range: TextRange) -> bool {
    let replaced = diagnostic.fixes.iter().filter_map(|fix| match fix {
        Fix::Replace { site, .. } => {
            Place::of(db, *site).filter(|place| place.file == diagnostic.place.file)
        }
        Fix::Annotate(_) => None,
    });
    let mut places = replaced.map(|place| place.range).chain(diagnostic.unnecessary);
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

struct Offers<'a> {
    db: &'a Database,
    file: File,
    suggester: &'a Suggester<'a>,
    write: &'a dyn Fn(&[Suggestion]) -> Option<Vec<TextEdit>>,
    /// Made on first need: most positions have no action.
    rehearsal: Option<Rehearsal>,
    actions: Vec<CodeAction>,
}

impl Offers<'_> {
    fn quick_fixes(&mut self, diagnostic: &Diagnostic) {
        let (db, file, mut mends) = (self.db, self.file, Vec::new());
        for fix in &diagnostic.fixes {
            mends.extend(advice(db, fix).zip(self.edits_of(fix)));
        }
        match (diagnostic.finding, &diagnostic.check) {
            (Some((_, site)), Some(check)) => {
                let written = assertion::write_assert(db, site, check);
                mends.extend(written.map(|(condition, edit)| {
                    (format!("write `assert {}`", excerpt(&condition, 80)), vec![edit])
                }));
            }
            (Some((FindingKind::ConstantBranch(value), _)), _) => {
                let branch = Branch::with_test(&parse(db, file).syntax(), diagnostic.place.range);
                let edits = branch.and_then(|branch| branch.remove(file.text(db), value));
                mends.extend(edits.map(|edits| ("remove the constant branch".to_owned(), edits)));
            }
            _ => {}
        }
        let first = self.actions.len();
        for (mut title, edits) in mends {
            title[..1].make_ascii_uppercase();
            self.offer(title, ActionKind::QuickFix, edits, Some(diagnostic));
        }
        if let Some(best) = self.actions.get_mut(first) {
            best.is_preferred = true;
        }
    }

    fn silence(&mut self, diagnostic: &Diagnostic) {
        if let Some(edit) =
            silence::silence(self.db, diagnostic).filter(|_| diagnostic.code != Code::SyntaxError)
        {
            self.offer(
                format!("Silence `{}` on this line", diagnostic.code),
                ActionKind::QuickFix,
                vec![edit],
                Some(diagnostic),
            );
        }
    }

    fn edits_of(&self, fix: &Fix) -> Option<Vec<TextEdit>> {
        match fix {
            Fix::Replace { site, text } => {
                let place = Place::of(self.db, *site).filter(|place| place.file == self.file)?;
                Some(vec![TextEdit { range: place.range, text: text.clone() }])
            }
            Fix::Annotate(annotations) => {
                let suggestions = annotations
                    .iter()
                    .map(|(site, annotation)| self.suggester.required(*site, annotation));
                (self.write)(&suggestions.collect::<Option<Vec<_>>>()?)
            }
        }
    }

    fn annotation(&mut self, title: String, suggestions: &[Suggestion]) {
        if let Some(edits) = (self.write)(suggestions) {
            self.offer(title, ActionKind::Refactor, edits, None);
        }
    }

    fn whole_file(&mut self) {
        let file = self.file;
        if let Some(edits) = safe_annotations(self.rehearsal(), &[file]).remove(&file) {
            let title = "Annotate every function in the file".to_owned();
            self.actions.push(CodeAction {
                title,
                kind: ActionKind::Source,
                edits,
                resolves: None,
                is_preferred: false,
            });
        }
    }

    fn offer(
        &mut self,
        title: String,
        kind: ActionKind,
        edits: Vec<TextEdit>,
        resolves: Option<&Diagnostic>,
    ) {
        if edits.is_empty() || self.actions.iter().any(|action| action.edits == edits) {
            return;
        }
        let staged = Edits::from_iter([(self.file, edits.clone())]);
        let rehearsal = self.rehearsal();
        if rehearsal.is_harmless(&staged)
            && resolves.is_none_or(|diagnostic| rehearsal.resolves(&staged, diagnostic))
        {
            self.actions.push(CodeAction {
                title,
                kind,
                edits,
                resolves: resolves.cloned(),
                is_preferred: false,
            });
        }
    }

    fn rehearsal(&mut self) -> &mut Rehearsal {
        self.rehearsal.get_or_insert_with(|| Rehearsal::new(self.db, &[self.file]))
    }
}
