//! JSON, YAML and TOML as one kind of tree, as Python's libraries read them.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{json, yaml};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DocumentFormat {
    Json,
    Toml,
    /// Version 1.1, in which `1e-3` is a string.
    Yaml,
    /// The same, but `1e-3` is a float.
    YamlWithBareExponents,
}

/// A YAML alias shares the node that it names, as Python's objects then do.
#[derive(Debug, PartialEq, Eq)]
pub enum Node {
    Null,
    Bool(bool),
    Int {
        value: i64,
        /// Of its first byte in the text.
        offset: u32,
    },
    /// The bits of an `f64`.
    Float(u64),
    Str(Arc<str>),
    List(Vec<Arc<Node>>),
    /// In order. Of two equal keys the later value counts.
    Map(Vec<(Arc<Node>, Arc<Node>)>),
    /// A date, a tagged value or a huge integer.
    Unknown,
}

impl Node {
    pub(super) fn int(value: Option<i64>, offset: usize) -> Node {
        value.map_or(Node::Unknown, |value| Node::Int { value, offset: offset as u32 })
    }

    pub(super) fn float(text: &str) -> Node {
        text.parse().map_or(Node::Unknown, |value: f64| Node::Float(value.to_bits()))
    }
}

pub fn parse_document(text: &str, format: DocumentFormat) -> Option<Arc<Node>> {
    match format {
        DocumentFormat::Json => json::parse(text),
        DocumentFormat::Toml => Some(Arc::new(toml_table(DeTable::parse(text).ok()?.get_ref()))),
        DocumentFormat::Yaml | DocumentFormat::YamlWithBareExponents => yaml::parse(text, format),
    }
}

fn toml_table(table: &DeTable<'_>) -> Node {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let key = |key: &str| Arc::new(Node::Str(key.into()));
    Node::Map(entries.into_iter().map(|(name, it)| (key(name.get_ref()), toml_value(it))).collect())
}

fn toml_value(value: &Spanned<DeValue<'_>>) -> Arc<Node> {
    Arc::new(match value.get_ref() {
        DeValue::String(text) => Node::Str(text.as_ref().into()),
        DeValue::Integer(digits) => {
            Node::int(i64::from_str_radix(digits.as_str(), digits.radix()).ok(), value.span().start)
        }
        DeValue::Float(number) => Node::float(number.as_str()),
        DeValue::Boolean(value) => Node::Bool(*value),
        DeValue::Datetime(_) => Node::Unknown,
        DeValue::Array(items) => Node::List(items.iter().map(toml_value).collect()),
        DeValue::Table(table) => toml_table(table),
    })
}
