//! Turning the shape that a recorded run has seen into an annotation.

use tenon_infer::{Detail, Role};
use tenon_syntax::TextRange;

use super::{ActionKind, Change, MOST_TRIED, Offers, title};
use crate::annotation::annotation_of;
use crate::edit::Layout;
use crate::record::recorded;
use crate::slots::Written;
use crate::{Place, check};

impl Offers<'_> {
    /// For the variables and parameters on the lines of `range` whose shapes Tenon does not know.
    pub(super) fn annotations_as_seen(&mut self, range: TextRange) {
        let (db, file) = (self.db, self.file);
        let layout = Layout::new(file.text(db));
        let lines = layout.line(range.start()).cover(layout.line(range.end()));
        let mut here = recorded(db, file);
        here.retain(|it| Place::of(db, it.site).is_some_and(|it| lines.contains_range(it.range)));
        if here.len() > MOST_TRIED {
            here.retain(|it| {
                Place::of(db, it.site).is_some_and(|it| it.range.intersect(range).is_some())
            });
        }
        for seen in here.iter().filter(|_| here.len() <= MOST_TRIED) {
            let is_known =
                seen.role != Role::Parameter && seen.is_known_to(self.suggester().observations());
            let annotation = annotation_of(&seen.array).filter(|_| !is_known);
            let suggestion = annotation.and_then(|it| self.suggester().required(seen.site, &it));
            let Some(suggestion) = suggestion
                .filter(|it| matches!(it.slot.written, None | Some((_, Written::Bare { .. }))))
            else {
                continue;
            };
            let edits = self.writer().write(std::slice::from_ref(&suggestion));
            let Some(edits) = edits.filter(|it| self.is_new(it)) else { continue };
            let staged = self.staged(&edits);
            if self.rehearsal().is_harmless(&staged) {
                let title =
                    format!("{}, as seen in {}", title(file.text(db), &suggestion), seen.run(db));
                let statement = Place::of_statement(db, seen.site).map(|it| it.range);
                let mut checks = check(db, file, Detail::Verdicts).diagnostics.into_iter();
                let resolves = checks.find(|it| {
                    it.check.is_some()
                        && lines.contains_range(it.place.range)
                        && statement.is_some_and(|own| own.contains_range(it.place.range))
                });
                self.offer(title, ActionKind::QuickFix, Change::Edits(edits), resolves.as_ref());
            }
        }
    }
}
