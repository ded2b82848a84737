//! What serde_json leaves out: the places of values, and the `NaN` and `Infinity` that Python
//! writes.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use serde::de::IgnoredAny;

use super::Node;

const MAX_DEPTH: usize = 64;

/// The brackets, strings and bare words of a JSON text. Commas and colons are passed over.
pub(crate) fn tokens(json: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_gap = |byte: &u8| b" \t\r\n,:".contains(byte);
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + json[end..].iter().position(|byte| !is_gap(byte))?;
        end = start + 1;
        match json[start] {
            b'[' | b']' | b'{' | b'}' => {}
            b'"' => loop {
                end += memchr::memchr2(b'"', b'\\', json.get(end..)?)? + 1;
                if json[end - 1] == b'"' {
                    break;
                }
                end = (end + 1).min(json.len());
            },
            _ => {
                let is_word = |byte: &&u8| !is_gap(byte) && !b"[]{}\"".contains(byte);
                end += json[end..].iter().take_while(is_word).count();
            }
        }
        Some(start..end)
    })
}

/// The text with a zero for each `NaN` and `Infinity`, so that all else keeps its place.
pub(crate) fn standard(json: &[u8]) -> Cow<'_, [u8]> {
    let mut standard = Cow::Borrowed(json);
    for token in tokens(json) {
        if let b"NaN" | b"Infinity" | b"-Infinity" = &json[token.clone()] {
            let word = &mut standard.to_mut()[token];
            word.fill(b' ');
            word[0] = b'0';
        }
    }
    standard
}

pub(super) fn parse(text: &str) -> Option<Arc<Node>> {
    serde_json::from_slice::<IgnoredAny>(&standard(text.as_bytes())).ok()?;
    // The items so far of each array and object that is open. An object's keys are items too.
    let mut open: Vec<Vec<Arc<Node>>> = Vec::new();
    for range in tokens(text.as_bytes()) {
        let node = match &text[range.clone()] {
            "[" | "{" if open.len() == MAX_DEPTH => return None,
            "[" | "{" => {
                open.push(Vec::new());
                continue;
            }
            "]" => Node::List(open.pop()?),
            "}" => {
                let mut items = open.pop()?.into_iter();
                Node::Map(std::iter::from_fn(|| items.next().zip(items.next())).collect())
            }
            "null" => Node::Null,
            "true" => Node::Bool(true),
            "false" => Node::Bool(false),
            // Half a surrogate pair is no Rust string.
            word if word.starts_with('"') => serde_json::from_str::<String>(word)
                .map_or(Node::Unknown, |string| Node::Str(string.into())),
            word if word.contains(['.', 'e', 'E', 'N', 'I']) => Node::float(word),
            word => Node::int(word.parse().ok(), range.start),
        };
        match open.last_mut() {
            Some(items) => items.push(Arc::new(node)),
            None => return Some(Arc::new(node)),
        }
    }
    None
}
