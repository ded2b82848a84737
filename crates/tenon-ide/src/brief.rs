//! Shapes in few characters, for where they stand in the middle of the user's code.

use std::ops::Range;

use crate::place::excerpt;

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
pub(crate) fn shorten(label: &str, limit: usize) -> String {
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
        short.replace_range(longest, "…");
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
        assert_eq!(shorten(": [a, b, c, d, e]", 8), ": [a, b…");
    }
}
