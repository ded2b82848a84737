//! Changes to a text, and the facts about its layout that new lines must follow.

use tenon_db::LineIndex;
use tenon_syntax::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    pub fn insert(at: TextSize, text: String) -> TextEdit {
        TextEdit { range: TextRange::empty(at), text }
    }

    /// The one edit that makes `after` of `before`. `None` if they are the same.
    pub fn between(before: &str, after: &str) -> Option<TextEdit> {
        let same = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        };
        let front = same(&mut before.chars().zip(after.chars()));
        let back = same(&mut before[front..].chars().rev().zip(after[front..].chars().rev()));
        let range = TextRange::new((front as u32).into(), ((before.len() - back) as u32).into());
        (before != after)
            .then(|| TextEdit { range, text: after[front..after.len() - back].to_owned() })
    }

    /// Where the new text is once the edit is made.
    pub fn written(&self) -> TextRange {
        TextRange::at(self.range.start(), TextSize::of(&self.text))
    }

    /// Where a range of the old text is once the edit is made.
    pub fn carry(&self, range: TextRange) -> TextRange {
        let edits = std::slice::from_ref(self);
        TextRange::empty(moved(range.start(), edits)).cover_offset(moved(range.end(), edits))
    }
}

/// Puts edits in the order of the text. Insertions at one offset keep their order.
pub(crate) fn sorted(mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    edits
}

/// The text after edits that are in order and do not overlap.
pub fn apply(text: &str, edits: &[TextEdit]) -> String {
    let mut edited = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        edited.push_str(text.get(done..edit.range.start().into()).unwrap_or_default());
        edited.push_str(&edit.text);
        done = done.max(edit.range.end().into());
    }
    edited + text.get(done..).unwrap_or_default()
}

/// Where the code that starts at `offset` is after the edits. Code that was replaced is where its
/// replacement is.
pub(crate) fn moved(offset: TextSize, edits: &[TextEdit]) -> TextSize {
    let replaced = edits.iter().find(|edit| edit.range.contains(offset));
    let offset = replaced.map_or(offset, |edit| edit.range.start());
    let earlier = edits.iter().filter(|edit| edit.range.end() <= offset);
    earlier.fold(offset, |offset, edit| offset + TextSize::of(&edit.text) - edit.range.len())
}

pub(crate) struct Layout<'a> {
    text: &'a str,
    lines: LineIndex<'a>,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str) -> Layout<'a> {
        Layout { text, lines: LineIndex::new(text) }
    }

    /// The file's own line end.
    pub fn newline(&self) -> &'static str {
        match self.text.as_bytes()[self.lines.line_range(0).end as usize..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }

    /// One level of the file's own indentation.
    pub fn step(&self) -> &'a str {
        let pairs = (1..self.lines.line_count())
            .map(|line| (self.lines.line_text(line - 1), self.lines.line_text(line)));
        let mut openings =
            pairs.filter(|(header, _)| margin(header).is_empty() && header.ends_with(':'));
        openings
            .find_map(|(_, first)| Some(margin(first)).filter(|step| !step.is_empty()))
            .unwrap_or("    ")
    }

    /// The line that holds `offset`, without its line end.
    pub fn line(&self, offset: TextSize) -> TextRange {
        let range = self.lines.line_range(self.lines.line(offset.into()));
        TextRange::new(range.start.into(), range.end.into())
    }

    /// The start of the line after the one that holds `offset`, or the end of the text.
    pub fn next_line(&self, offset: TextSize) -> TextSize {
        self.lines.line_range(self.lines.line(offset.into()) + 1).start.into()
    }

    /// The indentation before `offset`, if nothing else comes before it on its line.
    pub fn indent(&self, offset: TextSize) -> Option<&'a str> {
        let before = self.text.get(self.line(offset).start().into()..offset.into())?;
        (margin(before) == before).then_some(before)
    }
}

fn margin(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t', '\x0c']).len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_follow_edits() {
        let replace = TextEdit { range: TextRange::new(4.into(), 7.into()), text: "2".into() };
        let edits = sorted(vec![replace, TextEdit::insert(0.into(), "# é\n".into())]);
        assert_eq!(apply("x = 100 + y", &edits), "# é\nx = 2 + y");
        assert_eq!([0, 5, 10].map(|offset| u32::from(moved(offset.into(), &edits))), [5, 9, 13]);
    }

    #[test]
    fn layout_is_the_files_own() {
        let layout = Layout::new("import a\r\ndef f():\r\n\treturn 1\r\n");
        assert_eq!((layout.newline(), layout.step()), ("\r\n", "\t"));
        assert_eq!((layout.indent(21.into()), layout.indent(28.into())), (Some("\t"), None));
    }
}
