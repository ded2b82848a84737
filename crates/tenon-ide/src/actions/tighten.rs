//! Annotations that would make a run-time check needless. None takes away what the user wrote.

use tenon_db::parse;
use tenon_infer::{Annotation, Check, Described, Fix, Role, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

use super::fixes::{Candidate, Remedy};
use super::{Offers, title};
use crate::annotation::{Suggestion, annotation_of, describe};
use crate::edit::sorted;
use crate::outline::{nodes_around, tokens};
use crate::place::excerpt;
use crate::slots::{Slot, SlotKind, Written};
use crate::{Diagnostic, Place, TextEdit};

/// The plainest come first.
pub(super) fn annotations(
    offers: &Offers,
    diagnostic: &Diagnostic,
    site: Site,
    check: &Check,
) -> Vec<Candidate> {
    let header = offers.suggester().header(site.body);
    let tightener = Tightener { offers, text: offers.file.text(offers.db), header };
    let assertion = tenon_syntax::parse(&check.assertion);
    let condition = assertion.syntax().first_child().and_then(|statement| statement.first_child());
    let condition = condition.filter(|_| assertion.errors().is_empty());
    let inferred = diagnostic.fixes.iter().filter_map(|fix| match fix {
        Fix::Annotate(annotations) => Some(&annotations[..]),
        Fix::Replace(_) => None,
    });
    let mut found = Vec::new();
    found.extend(inferred.clone().filter_map(|it| tightener.inferred_sizes(it)));
    found.extend(condition.iter().flat_map(|it| tightener.equal_axes(it)));
    found.extend(inferred.filter_map(|it| tightener.inferred(it)));
    found.extend(tightener.results(diagnostic));
    found.extend(condition.and_then(|it| tightener.predicate(&it)));
    found
        .into_iter()
        .map(|(title, edits)| Candidate { title, edits, remedy: Remedy::Annotation })
        .collect()
}

type Found = (String, Vec<TextEdit>);

struct Tightener<'a, 'db> {
    offers: &'a Offers<'db>,
    text: &'db str,
    /// The parameters and the result of the function that has the check.
    header: Vec<Slot>,
}

impl Tightener<'_, '_> {
    fn parameter(&self, name: &str) -> Option<Slot> {
        let mut parameters = self.header.iter().filter(|slot| slot.kind != SlotKind::Result);
        parameters.find(|slot| &self.text[slot.name] == name).copied()
    }

    fn written_axes(&self, slot: Slot) -> Option<Vec<&str>> {
        let (_, Written::Axes { axes, .. }) = slot.written? else { return None };
        Some(self.text[axes].split_whitespace().collect())
    }

    /// What the body needs of each parameter, where that only gives sizes to named axes.
    fn inferred_sizes(&self, annotations: &[(Site, Annotation)]) -> Option<Found> {
        let mut changes = Vec::new();
        for (site, annotation) in annotations {
            let Annotation::Array { axes, predicate: None, .. } = annotation else { return None };
            let slot = self.offers.suggester().required(*site, annotation)?.slot;
            let (old, new) = (self.written_axes(slot)?, Vec::from_iter(axes.split_whitespace()));
            (old.len() == new.len()).then_some(())?;
            changes.extend(old.into_iter().zip(new).filter(|(old, new)| old != new));
        }
        self.renamed(&changes)
    }

    /// For `mask.shape[-1] == x.shape[-1]`, one name for both axes.
    fn equal_axes(&self, condition: &SyntaxNode) -> Vec<Found> {
        let equation = |comparison: SyntaxNode| {
            let sides: Vec<_> = comparison.children().collect();
            let mut signs = comparison.children_with_tokens().filter_map(|it| it.into_token());
            signs.any(|sign| sign.kind() == EqEq).then_some(())?;
            let [left, right] = &sides[..] else { return None };
            let (left, right) = (self.axis(left)?, self.axis(right)?);
            // A number stays, and so does the name that is written first.
            let order = |axis: &str| {
                let mut all =
                    self.header.iter().filter_map(|slot| self.written_axes(*slot)).flatten();
                (is_name(axis), all.position(|other| other == axis))
            };
            let (kept, old) =
                if order(&left) < order(&right) { (left, right) } else { (right, left) };
            // That a size is 1 is only the other way for broadcasting to work.
            (kept != "1" || comparison == *condition).then(|| self.renamed(&[(&old, &kept)]))?
        };
        condition
            .descendants()
            .filter(|node| node.kind() == CompareExpr)
            .filter_map(equation)
            .collect()
    }

    /// `x.shape[-1]` as the annotation of `x` has it, or a number.
    fn axis(&self, size: &SyntaxNode) -> Option<String> {
        let written = size.to_string();
        let Some((owner, index)) =
            written.strip_suffix(']').and_then(|it| it.split_once(".shape["))
        else {
            return written.parse::<u64>().is_ok().then_some(written);
        };
        let (mut axes, index) =
            (self.written_axes(self.parameter(owner)?)?, index.parse::<i64>().ok()?);
        if index < 0 {
            axes.reverse();
        }
        let mut single = axes.into_iter().take_while(|axis| *axis != "..." && !axis.contains('*'));
        single.nth(if index < 0 { -index - 1 } else { index } as usize).map(str::to_owned)
    }

    /// Replaces names of axes in all of the function's annotations, since they share them.
    fn renamed(&self, changes: &[(&str, &str)]) -> Option<Found> {
        let &(first, size) =
            changes.first().filter(|_| changes.iter().all(|(old, _)| is_name(old)))?;
        let mut edits = Vec::new();
        for (range, _) in self.header.iter().filter_map(|slot| slot.written) {
            let mut start = range.start();
            // The axes are in the innermost quotes.
            let pieces: Vec<_> = self.text[range].split_inclusive(['"', '\'']).collect();
            for (at, piece) in pieces.iter().enumerate() {
                let is_axes =
                    at > 0 && pieces[at - 1].trim_end_matches(['"', '\'', ' ']).ends_with(',');
                for word in piece.split_inclusive(|it| !is_letter(it)) {
                    let name = word.trim_end_matches(|it| !is_letter(it));
                    if let Some((_, new)) = changes.iter().find(|(old, _)| is_axes && *old == name)
                    {
                        let is_whole = piece.split([' ', '"', '\'']).any(|axis| axis == name);
                        let is_atom = new.chars().all(is_letter) || is_whole;
                        let text = if is_atom { (*new).to_owned() } else { format!("({new})") };
                        edits.push(TextEdit {
                            range: TextRange::at(start, TextSize::of(name)),
                            text,
                        });
                    }
                    start += TextSize::of(word);
                }
            }
        }
        let more = if changes.iter().any(|(old, _)| *old != first) { " and more" } else { "" };
        Some((format!("Annotate the axis `{first}` as `{size}`{more}"), sorted(edits)))
    }

    /// All that the body needs of the parameters, in the place of what is written.
    fn inferred(&self, annotations: &[(Site, Annotation)]) -> Option<Found> {
        let suggester = self.offers.suggester();
        let suggestions = annotations.iter().map(|(site, it)| suggester.required(*site, it));
        let suggestions = suggestions.collect::<Option<Vec<_>>>()?;
        let keeps = |it: &Suggestion| match it.slot.written {
            None | Some((_, Written::Bare { .. })) => true,
            Some((_, Written::Axes { .. })) => matches!(it.annotation, Annotation::Array { .. }),
            Some((_, Written::Refined | Written::Other)) => false,
        };
        let first = suggestions.first().filter(|_| suggestions.iter().all(keeps))?;
        Some((title(self.text, first), self.offers.writer().write(&suggestions)?))
    }

    /// For a value that comes from a call: what the callee returns, be it a function of this file
    /// or a parameter.
    fn results(&self, diagnostic: &Diagnostic) -> Vec<Found> {
        let (db, file, suggester) = (self.offers.db, self.offers.file, self.offers.suggester());
        let root = parse(db, file).syntax();
        let described = |node: &SyntaxNode| {
            let place = Some(Place { file, range: node.text_range() });
            let mut all = suggester.observations().iter().filter(|it| it.role == Role::Expression);
            all.find(|it| Place::of(db, it.site) == place).map(|it| &it.value)
        };
        let result = |call: SyntaxNode| {
            let (callee, Described::Array(array)) = (call.first_child()?, described(&call)?) else {
                return None;
            };
            let annotation = annotation_of(array)?;
            if let Some(Described::Definition(name)) = described(&callee) {
                let suggestion = suggester.required(*name, &annotation)?;
                let is_open =
                    matches!(suggestion.slot.written, None | Some((_, Written::Bare { .. })));
                let title =
                    format!("Annotate the result of `{callee}` as `{}`", describe(&annotation));
                return Some((
                    title,
                    self.offers.writer().write(&[suggestion]).filter(|_| is_open)?,
                ));
            }
            let slot = self.parameter(&callee.to_string())?;
            let is_open = slot.written.is_none_or(|(it, _)| self.text[it].ends_with("Callable"));
            let suggestion = Suggestion {
                slot,
                annotation: Annotation::Callable(annotation.into()),
                calls: None,
            };
            let edits = self.offers.writer().write(std::slice::from_ref(&suggestion));
            Some((title(self.text, &suggestion), edits.filter(|_| is_open)?))
        };
        let places =
            [diagnostic.place].into_iter().chain(diagnostic.related.iter().map(|it| it.place));
        let nodes = places
            .filter(|it| it.file == file)
            .filter_map(|it| nodes_around(&root, it.range).next());
        let calls = nodes.flat_map(|node| node.descendants()).filter(|it| it.kind() == CallExpr);
        calls.filter_map(result).collect()
    }

    /// The assert itself as a refinement of the last parameter that it mentions.
    fn predicate(&self, condition: &SyntaxNode) -> Option<Found> {
        let is_variable =
            |token: &SyntaxToken| token.parent().is_some_and(|it| it.kind() == NameExpr);
        let names: Vec<_> = tokens(condition).filter(is_variable).collect();
        let mut slots: Vec<_> = names.iter().filter_map(|it| self.parameter(it.text())).collect();
        slots.sort_by_key(|slot| std::cmp::Reverse(slot.name.start()));
        slots.dedup_by_key(|slot| slot.name);
        let slot = *slots.first()?;
        let variables: Vec<_> = slots.iter().map(|slot| &self.text[slot.name]).collect();
        let is_loose = condition.kind() == ConditionalExpr
            || condition.children_with_tokens().any(|it| it.kind() == OrKw);
        let body = if is_loose { format!("({condition})") } else { condition.to_string() };
        let predicate = format!("lambda {}: {body} and ...", variables.join(", "));
        let title = format!(
            "Require `{}` in the annotation of `{}`",
            excerpt(&condition.to_string(), 60),
            variables[0]
        );
        Some((title, self.offers.writer().refine(slot, &predicate)?))
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_name(axis: &str) -> bool {
    axis.starts_with(char::is_alphabetic) && axis.chars().all(is_letter)
}
