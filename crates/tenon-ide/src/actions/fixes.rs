//! The quick fixes for one diagnostic, and the choice of the one to apply without asking.

use tenon_db::parse;
use tenon_infer::{Detail, FindingKind, Fix, Site};
use tenon_syntax::TextRange;

use super::mend::{Mend, is_understood, mends};
use super::{ActionKind, Change, Offers, assertion, silence, tighten};
use crate::branch::Branch;
use crate::diagnostics::advice;
use crate::edit::{moved, sorted};
use crate::{Code, Diagnostic, Place, TextEdit, check};

/// A fix that has not been tried yet.
pub(super) struct Candidate {
    pub title: String,
    pub edits: Vec<TextEdit>,
    pub remedy: Remedy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remedy {
    /// Changes what an operation is given.
    Input(Mend),
    /// Changes what the operation's rule blames, such as a size that the user wrote.
    Replacement,
    Annotation,
    Assert,
    Branch,
}

impl Offers<'_> {
    pub(super) fn fix(&mut self, diagnostic: &Diagnostic) {
        let mut candidates = mends(self.db, diagnostic);
        candidates.extend(self.candidates(diagnostic));
        let (first, mut remedies) = (self.actions.len(), Vec::new());
        for Candidate { title, edits, remedy } in candidates {
            // These are ways to say one thing, the plainest first.
            let is_repeated =
                matches!(remedy, Remedy::Annotation | Remedy::Assert) && remedies.contains(&remedy);
            if !is_repeated && self.is_new(&edits) && self.works(&edits, remedy, diagnostic) {
                remedies.push(remedy);
                self.offer(title, ActionKind::QuickFix, Change::Edits(edits), Some(diagnostic));
            }
        }
        let is_sure = match remedies[..] {
            [] => false,
            // `q @ k` works with either one transposed. The batch may happen to be as large as a
            // layer's input.
            [Remedy::Input(Mend::Transpose), ref others @ ..] => others
                .iter()
                .all(|it| !matches!(it, Remedy::Input(Mend::Transpose) | Remedy::Replacement)),
            [Remedy::Input(Mend::Cast), Remedy::Input(Mend::Cast), ..] => false,
            // Other code may want the probabilities.
            [Remedy::Input(Mend::Logarithm), Remedy::Replacement] => false,
            _ => true,
        };
        if is_sure {
            self.actions[first].is_preferred = true;
        }
    }

    /// Offers the fixes that are likely to work, without trying them.
    pub(super) fn defer_fixes(&mut self, diagnostic: &Diagnostic) {
        let mut candidates = self.candidates(diagnostic);
        candidates.dedup_by_key(|candidate| candidate.remedy);
        for Candidate { title, .. } in candidates {
            let change = Change::Deferred(diagnostic.place.range);
            self.offer(title, ActionKind::QuickFix, change, Some(diagnostic));
        }
    }

    /// A comment changes no verdict, so there is nothing to try.
    pub(super) fn silence(&mut self, diagnostic: &Diagnostic) {
        let edits = Vec::from_iter(silence::silence(self.db, diagnostic));
        if diagnostic.code != Code::SyntaxError && self.is_new(&edits) {
            let title = format!("Silence `{}` on this line", diagnostic.code);
            self.offer(title, ActionKind::QuickFix, Change::Edits(edits), Some(diagnostic));
        }
    }

    fn candidates(&self, diagnostic: &Diagnostic) -> Vec<Candidate> {
        let (db, file) = (self.db, self.file);
        let mut candidates = Vec::new();
        for fix in &diagnostic.fixes {
            let edit = |(site, text): &(Site, String)| {
                let place = Place::of(db, *site).filter(|place| place.file == file)?;
                Some(TextEdit { range: place.range, text: text.clone() })
            };
            if let Fix::Replace(replacements) = fix
                && let Some(edits) = replacements.iter().map(edit).collect::<Option<_>>()
                && let Some(mut title) = advice(db, fix)
            {
                title[..1].make_ascii_uppercase();
                let edits = sorted(edits);
                candidates.push(Candidate { title, edits, remedy: Remedy::Replacement });
            }
        }
        match (diagnostic.finding, &diagnostic.check) {
            (Some((_, site)), Some(check)) => {
                candidates.extend(tighten::annotations(self, diagnostic, site, check));
                candidates.extend(assertion::asserts(db, diagnostic, site, check));
            }
            (Some((FindingKind::ConstantBranch(value), _)), _) => {
                let branch = Branch::with_test(&parse(db, file).syntax(), diagnostic.place.range);
                let title = "Remove the constant branch".to_owned();
                let edits = branch.and_then(|branch| branch.remove(file.text(db), value));
                candidates.extend(edits.map(|edits| Candidate {
                    title,
                    edits,
                    remedy: Remedy::Branch,
                }));
            }
            _ => {}
        }
        candidates
    }

    fn works(&mut self, edits: &[TextEdit], remedy: Remedy, diagnostic: &Diagnostic) -> bool {
        let (staged, before) = (self.staged(edits), check(self.db, self.file, Detail::Verdicts));
        let rehearsal = self.rehearsal();
        let Some(after) = rehearsal.without(&staged, diagnostic) else { return false };
        let checks =
            |it: &crate::Checked| it.diagnostics.iter().filter(|it| it.check.is_some()).count();
        let helps = match remedy {
            Remedy::Input(_) => {
                let Place { file, range } = diagnostic.place;
                let range = TextRange::new(moved(range.start(), edits), moved(range.end(), edits));
                let (db, file) = rehearsal.staged(file);
                is_understood(db, Place { file, range })
            }
            Remedy::Annotation | Remedy::Assert => checks(&after) < checks(&before),
            Remedy::Replacement | Remedy::Branch => true,
        };
        helps && rehearsal.is_harmless(&staged)
    }
}
