//! Comments that silence a line: `# tenon: ignore[code, code]`, or `# tenon: ignore` for every
//! code.

use tenon_db::{Db, File, LineIndex, line_index, nearest, parse};
use tenon_syntax::{TextRange, TextSize};

use super::{Code, Diagnostic};
use crate::{Place, outline};

const MARK: &str = "tenon:";

pub(crate) struct Ignores<'db> {
    file: File,
    lines: LineIndex<'db>,
    comments: Vec<Ignore<'db>>,
}

struct Ignore<'db> {
    line: u32,
    /// Each name in the brackets, with its offset. `None` where there are no brackets.
    codes: Option<Vec<(&'db str, TextSize)>>,
}

impl<'db> Ignores<'db> {
    /// `None` for the many files that cannot have such a comment, which then need no tree.
    pub fn of(db: &'db dyn Db, file: File) -> Option<Ignores<'db>> {
        let text = file.text(db);
        if !text.contains(MARK) {
            return None;
        }
        let (root, lines) = (parse(db, file).syntax(), line_index(db, file));
        let read = |(at, _): (usize, &str)| {
            let comment = outline::comment_at(&root, TextSize::try_from(at).ok()?)?;
            text[..at].trim_end_matches([' ', '\t']).strip_suffix('#')?;
            let codes = codes(text.get(at + MARK.len()..comment.end().into())?, comment.end())?;
            Some(Ignore { line: lines.line(comment.start().into()), codes })
        };
        let comments = text.match_indices(MARK).filter_map(read).collect();
        Some(Ignores { file, lines, comments })
    }

    /// A comment counts on the first line of a diagnostic and on its last, where formatters tend to
    /// move it.
    pub fn silences(&self, code: Code, range: TextRange) -> bool {
        let lines = [range.start(), range.end()].map(|offset| self.lines.line(offset.into()));
        let mut here = self.comments.iter().filter(|comment| lines.contains(&comment.line));
        here.any(|comment| {
            comment
                .codes
                .as_ref()
                .is_none_or(|codes| codes.iter().any(|(name, _)| *name == code.name()))
        })
    }

    /// The end of the last code that the line already silences.
    pub fn end_of_codes(&self, offset: TextSize) -> Option<TextSize> {
        let comment =
            self.comments.iter().find(|comment| comment.line == self.lines.line(offset.into()))?;
        comment.codes.as_ref()?.last().map(|&(name, start)| start + TextSize::of(name))
    }

    pub fn mistakes(&self) -> impl Iterator<Item = Diagnostic> {
        let named = self.comments.iter().flat_map(|comment| comment.codes.iter().flatten());
        named.filter(|(name, _)| Code::named(name).is_none()).map(|&(name, start)| {
            let advice = match nearest(name, &Code::names()) {
                Some(right) => format!("did you mean `{right}`?"),
                None => "`tenon explain` lists the codes".to_owned(),
            };
            let place = Place { file: self.file, range: TextRange::at(start, TextSize::of(name)) };
            Diagnostic::new(
                Code::UnknownCode,
                place,
                format!("unknown diagnostic code `{name}`; {advice}"),
            )
        })
    }
}

/// Reads what follows the mark, up to the comment's `end`.
fn codes(directive: &str, end: TextSize) -> Option<Option<Vec<(&str, TextSize)>>> {
    let rest = directive.trim_start().strip_prefix("ignore")?;
    let Some(list) = rest.trim_start().strip_prefix('[') else {
        return (rest.is_empty() || rest.starts_with([' ', '\t', '#'])).then_some(None);
    };
    let mut start = end - TextSize::of(list);
    let mut names = Vec::new();
    for item in list.split(']').next()?.split(',') {
        if !item.trim().is_empty() {
            names.push((item.trim(), start + TextSize::of(item) - TextSize::of(item.trim_start())));
        }
        start += TextSize::of(item) + TextSize::of(',');
    }
    Some(Some(names))
}
