//! From a YAML parser's events to a tree, with the plain scalars and merge keys of YAML 1.1.

use std::sync::{Arc, LazyLock};

use regex_lite::Regex;
use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle, Tag};

use super::{DocumentFormat, Node};
use crate::lines::{ColumnUnit, LineIndex, Position};

/// These count an alias as all that it stands for: ten lines can stand for a billion values.
const MAX_NODES: usize = 200_000;
const MAX_DEPTH: usize = 64;

#[derive(Clone)]
struct Item {
    node: Arc<Node>,
    size: usize,
    depth: usize,
    is_merge_key: bool,
}

/// A sequence or a mapping whose end is still to come.
struct Open {
    items: Vec<Item>,
    anchor: usize,
    is_tagged: bool,
}

pub(super) fn parse(text: &str, format: DocumentFormat) -> Option<Arc<Node>> {
    let lines = LineIndex::new(text);
    let mut anchors: FxHashMap<usize, Item> = FxHashMap::default();
    let mut open: Vec<Open> = Vec::new();
    let (mut root, mut total) = (None, 0);
    for event in Parser::new_from_str(text) {
        let (event, span) = event.ok()?;
        let (item, anchor) = match event {
            Event::SequenceStart(anchor, tag) | Event::MappingStart(anchor, tag) => {
                open.push(Open { items: Vec::new(), anchor, is_tagged: tag.is_some() });
                if open.len() > MAX_DEPTH {
                    return None;
                }
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Open { items, anchor, is_tagged } = open.pop()?;
                let size = 1 + items.iter().map(|item| item.size).sum::<usize>();
                let depth = 1 + items.iter().map(|item| item.depth).max().unwrap_or(0);
                let node = match event {
                    _ if is_tagged => Node::Unknown,
                    Event::MappingEnd => mapping(&items).unwrap_or(Node::Unknown),
                    _ => Node::List(items.into_iter().map(|item| item.node).collect()),
                };
                (Item { node: Arc::new(node), size, depth, is_merge_key: false }, anchor)
            }
            Event::Scalar(word, style, anchor, tag) => {
                let offset = || {
                    let line = span.start.line().saturating_sub(1) as u32;
                    let position = Position { line, column: span.start.col() as u32 };
                    lines.offset(position, ColumnUnit::Character) as usize
                };
                let is_plain = style == ScalarStyle::Plain;
                let node = match tag.as_deref() {
                    None if is_plain => plain(&word, format, offset),
                    None => Node::Str(word.as_ref().into()),
                    Some(tag) => tagged(tag, &word, offset),
                };
                let is_merge_key = is_plain && word == "<<";
                (Item { node: Arc::new(node), size: 1, depth: 0, is_merge_key }, anchor)
            }
            // An alias inside what it names has no finished node.
            Event::Alias(anchor) => {
                let item = anchors.get(&anchor)?.clone();
                total += item.size;
                (item, 0)
            }
            _ => continue,
        };
        total += 1;
        if total > MAX_NODES || item.depth > MAX_DEPTH {
            return None;
        }
        if anchor != 0 {
            anchors.insert(anchor, item.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.items.push(item),
            // Loading a stream of several documents as one fails.
            None if root.is_some() => return None,
            None => root = Some(item.node),
        }
    }
    Some(root.unwrap_or_else(|| Arc::new(Node::Null)))
}

/// A mapping's own keys beat merged ones, and in `<<: [*a, *b]` those of `a` beat those of `b`.
fn mapping(items: &[Item]) -> Option<Node> {
    let (mut merged, mut own) = (Vec::new(), Vec::new());
    for [key, value] in items.as_chunks().0 {
        if !key.is_merge_key {
            own.push((key.node.clone(), value.node.clone()));
            continue;
        }
        let sources = match &*value.node {
            Node::List(sources) => sources.as_slice(),
            _ => std::slice::from_ref(&value.node),
        };
        for source in sources.iter().rev() {
            let Node::Map(entries) = &**source else { return None };
            merged.extend_from_slice(entries);
        }
    }
    merged.append(&mut own);
    Some(Node::Map(merged))
}

fn tagged(tag: &Tag, word: &str, offset: impl Fn() -> usize) -> Node {
    match tag.suffix.as_str() {
        _ if !tag.is_yaml_core_schema() => Node::Unknown,
        "str" => Node::Str(word.into()),
        "float" => Node::float(word),
        "int" => Node::int(integer(word), offset()),
        _ => Node::Unknown,
    }
}

fn plain(word: &str, format: DocumentFormat, offset: impl Fn() -> usize) -> Node {
    static PATTERNS: LazyLock<[Regex; 4]> = LazyLock::new(|| {
        [
            r"[-+]?(0b[01_]+|0x[0-9a-fA-F_]+|0[0-7_]*|[1-9][0-9_]*)",
            r"([-+]?\d[\d_]*\.|\.\d)[\d_]*([eE][-+]\d+)?",
            r"[-+]?\d+(_\d+)*(\.[\d_]*)?[eE][-+]?\d+",
            // Base 60, and dates.
            r"[-+]?\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?|\d{4}-\d\d?-\d\d?([Tt \t].*)?",
        ]
        .map(|pattern| Regex::new(&format!("^(?:{pattern})$")).expect("the pattern is valid"))
    });
    match word {
        "" | "~" | "null" | "Null" | "NULL" => return Node::Null,
        "true" | "True" | "TRUE" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" => {
            return Node::Bool(true);
        }
        "false" | "False" | "FALSE" | "no" | "No" | "NO" | "off" | "Off" | "OFF" => {
            return Node::Bool(false);
        }
        ".nan" | ".NaN" | ".NAN" => return Node::float("nan"),
        _ if !word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first)) => {
            return Node::Str(word.into());
        }
        _ => {}
    }
    let [int, float, bare_exponent, other] = &*PATTERNS;
    if int.is_match(word) {
        Node::int(integer(word), offset())
    } else if float.is_match(word)
        || (format == DocumentFormat::YamlWithBareExponents && bare_exponent.is_match(word))
    {
        Node::float(&word.replace('_', ""))
    } else if let ".inf" | ".Inf" | ".INF" = word.strip_prefix(['+', '-']).unwrap_or(word) {
        Node::float(&word.replace('.', ""))
    } else if other.is_match(word) {
        Node::Unknown
    } else {
        Node::Str(word.into())
    }
}

fn integer(word: &str) -> Option<i64> {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word).replace('_', "");
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'b', ..] => (2, &digits[2..]),
        [b'0', b'x', ..] => (16, &digits[2..]),
        [b'0', ..] => (8, &digits[..]),
        _ => (10, &digits[..]),
    };
    let size = i64::from_str_radix(digits, radix).ok()?;
    if word.starts_with('-') { size.checked_neg() } else { Some(size) }
}
