//! Shapes in few characters, for where they stand in the middle of the user's code.

use std::ops::Range;

use tenon_infer::Dim;

use super::shown::{Size, Value};
use super::{Draft, InlayHint};
use crate::place::excerpt;

/// Ever shorter ways to write a shape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wording {
    Names,
    /// `h//2`.
    Tight,
    /// With the callers' numbers for formulas.
    Plain,
    /// With their numbers for long names too.
    Numbers,
}

impl Value {
    pub(crate) fn spelled(&self, wording: Wording) -> String {
        let size = |Size { dim, number }: &Size| match (dim, number) {
            (Dim::Symbolic(size), Some(number))
                if wording >= Wording::Plain && size.contains(' ')
                    || wording == Wording::Numbers && size.len() > number.to_string().len() =>
            {
                number.to_string()
            }
            (Dim::Symbolic(size), _) if wording >= Wording::Tight && !size.contains(" if ") => {
                size.replace(' ', "")
            }
            _ => dim.to_string(),
        };
        let shape =
            |sizes: &Vec<Size>| format!("[{}]", Vec::from_iter(sizes.iter().map(size)).join(", "));
        match self {
            Value::Shapes(shapes) => Vec::from_iter(shapes.iter().map(shape)).join(" | "),
            Value::Needs(shapes) => {
                format!("needs {}", Value::Shapes(shapes.clone()).spelled(wording))
            }
            Value::Text(text) => text.clone(),
        }
    }
}

/// The hints of one line, within `limit` characters together. Some whole shapes are better than
/// parts of all, so hints go before sizes do.
pub(super) fn line(drafts: &[Draft], limit: usize) -> Vec<InlayHint> {
    let label = |draft: &Draft, wording| draft.hint.label.clone() + &draft.value.spelled(wording);
    let length = |draft: &Draft, wording| label(draft, wording).chars().count();
    let mut by_rank: Vec<usize> = (0..drafts.len()).collect();
    let is_repeat = |at: usize| drafts[..at].iter().any(|it| it.value == drafts[at].value);
    by_rank.sort_by_key(|&at| (is_repeat(at), drafts[at].hint.kind));
    let (mut kept, mut room) = (Vec::new(), limit);
    for &at in &by_rank {
        if let Some(left) = room.checked_sub(length(&drafts[at], Wording::Numbers)) {
            room = left;
            kept.push(at);
        }
    }
    kept.sort();
    let fits = |wording: &Wording| {
        kept.iter().map(|&at| length(&drafts[at], *wording)).sum::<usize>() <= limit
    };
    let wordings = [Wording::Names, Wording::Tight, Wording::Plain];
    let wording = wordings.into_iter().filter(|_| !kept.is_empty()).find(fits);
    kept.extend(by_rank.first().filter(|_| kept.is_empty()));
    let finish = |draft: &Draft| {
        let label = shorten(&label(draft, wording.unwrap_or(Wording::Numbers)), limit);
        InlayHint { label, ..draft.hint.clone() }
    };
    // With two sizes cut short, it is a riddle.
    let is_legible = |hint: &InlayHint| hint.label.matches('…').count() < 2;
    kept.into_iter().map(|at| finish(&drafts[at])).filter(is_legible).collect()
}

/// Sizes that the user has not named: `x.shape[0]` becomes `x₀`, and `*x.shape[:-1]` becomes `...`.
pub(crate) fn abbreviate(text: &str) -> String {
    let (mut short, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once(".shape") {
        short.push_str(before);
        let before_owner =
            short.trim_end_matches(|it: char| it.is_alphanumeric() || "_.".contains(it));
        let index = after.strip_prefix('[').and_then(|inside| inside.split_once(']'));
        rest = match (before_owner.strip_suffix('*'), index) {
            (Some(kept), _) if after.starts_with(['[', ']', ',']) => {
                short = format!("{kept}...");
                index.map_or(after, |(_, rest)| rest)
            }
            (None, Some((index, rest))) if index.parse::<i32>().is_ok() => {
                short.extend(index.chars().map(subscript));
                rest
            }
            _ => {
                short.push_str(".shape");
                after
            }
        };
    }
    short + rest
}

fn subscript(sign_or_digit: char) -> char {
    sign_or_digit
        .to_digit(10)
        .and_then(|digit| char::from_u32(u32::from('₀') + digit))
        .unwrap_or('₋')
}

/// Leaves out alternatives, then the longest sizes, until the label fits. The rank stays, and no
/// size is shown in part.
fn shorten(label: &str, limit: usize) -> String {
    let is_long = |label: &str| label.chars().count() > limit;
    let mut short = label.to_owned();
    if let Some((first, _)) =
        label.split_once("] | ").filter(|(first, _)| is_long(label) && !first.contains("(["))
    {
        short = format!("{first}] | …");
    }
    while is_long(&short) {
        let length = |size: &Range<usize>| short[size.clone()].chars().count();
        let Some(longest) =
            sizes(&short).into_iter().filter(|size| length(size) > 1).max_by_key(length)
        else {
            break;
        };
        // A long name loses its first words: `…value_heads`.
        let size = &short[longest.clone()];
        let is_name = !size.contains(|it: char| " */+-(".contains(it));
        match size.find('_').filter(|_| is_name) {
            Some(at) => short.replace_range(longest.start..=longest.start + at, "…"),
            None => short.replace_range(longest, "…"),
        }
    }
    excerpt(&short, limit)
}

/// Where the sizes of each shape are.
fn sizes(label: &str) -> Vec<Range<usize>> {
    let (mut sizes, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, character) in label.char_indices() {
        match (character, depth) {
            ('[', 0) => (depth, start) = (1, at + 1),
            (_, 0) => {}
            (' ', 1) if at == start => start += 1,
            (',' | ']', 1) => {
                sizes.push(start..at);
                (depth, start) = (if character == ',' { 1 } else { 0 }, at + 1);
            }
            ('[' | '(', _) => depth += 1,
            (']' | ')', _) => depth -= 1,
            _ => {}
        }
    }
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unnamed_sizes_are_abbreviated() {
        assert_eq!(abbreviate("[x.shape[0], 2 * self.w.shape[-12], t]"), "[x₀, 2 * self.w₋₁₂, t]");
        assert_eq!(abbreviate("[*x.shape[:-1], 4] -> [*größe.shape]"), "[..., 4] -> [...]");
        assert_eq!(
            abbreviate("[*batch, prod(x.shape[1:]), c.shapes]"),
            "[*batch, prod(x.shape[1:]), c.shapes]"
        );
    }

    #[test]
    fn long_labels_keep_their_rank() {
        assert_eq!(shorten(": [b, 16]", 9), ": [b, 16]");
        assert_eq!(shorten(": [b, 16, height // 2, width // 2]", 20), ": [b, 16, …, …]");
        assert_eq!(shorten(": [max(höhe, breite), 3]", 12), ": […, 3]");
        assert_eq!(shorten(": [b, 16] | [b, 32]", 14), ": [b, 16] | …");
        assert_eq!(shorten("-> ([b, hidden], [b, 2])", 20), "-> ([b, …], [b, 2])");
        assert_eq!(shorten(": [b, num_key_value_heads]", 20), ": [b, …value_heads]");
        assert_eq!(shorten(": [a, b, c, d, e]", 8), ": [a, b…");
    }
}
