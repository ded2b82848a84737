//! The intrinsics that read a scenario's configuration and data files.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_db::File;
use tenon_db::data::{
    self, ArrayHeader, Column, ColumnType, Dialect, DocumentFormat, EntryKind, Header,
    HeaderFormat, Node,
};
use tenon_domain::cost;
use tenon_domain::value::{Place, Reason, Value};

use super::scenarios::{text, text_or_none};
use super::{Native, Outcome, raw};
use crate::eval::Args;
use crate::scenario::Range;
use crate::{Eval, Machine, budget};

/// The most values that are made of one document. A larger one is data, and is unknown.
const MOST_VALUES: usize = 20_000;

pub(super) static INTRINSICS: &[Native] = &[
    raw("path_kind", |vm, args| {
        let found = text(args, 0, "path").and_then(|path| vm.find_data(path, Range::Anywhere));
        let kind = found.and_then(|found| data::entry_kind(vm.db, found));
        Ok(Some(text_or_none(kind.map(|it| if it == EntryKind::File { "file" } else { "folder" }))))
    }),
    raw("list_folder", |vm, args| {
        let found = vm.open_data(args, Range::Project);
        let names = found.and_then(|found| data::folder_names(vm.db, found));
        Ok(Some(names.map_or(Value::None, |names| {
            vm.new_list(names.iter().map(|name| Value::str(name)).collect())
        })))
    }),
    raw("file_text", |vm, args| {
        let Some(file) = vm.open_text(args) else { return Ok(Some(Value::None)) };
        vm.spend(cost::scan(file.text(vm.db).len()))?;
        let text: Arc<str> = file.text(vm.db).replace("\r\n", "\n").replace('\r', "\n").into();
        vm.world.texts.retain(|(_, known)| *known != file);
        vm.world.texts.push((text.clone(), file));
        Ok(Some(Value::Str(text)))
    }),
    raw("file_document", |vm, args| {
        let Some(format) = document_format(args) else { return Ok(None) };
        let file = vm.open_text(args);
        let root = file.and_then(|file| data::file_document(vm.db, file, format));
        vm.document(root, file).map(Some)
    }),
    raw("parse_document", |vm, args| {
        let Some(format) = document_format(args) else { return Ok(None) };
        let text = text(args, 0, "text");
        let read = vm.world.texts.iter().find(|(known, _)| Some(&**known) == text);
        let file = read.map(|(_, file)| *file);
        let root = match file {
            Some(file) => data::file_document(vm.db, file, format),
            None => text.and_then(|text| data::parse_document(text, format)),
        };
        vm.document(root, file).map(Some)
    }),
    raw("file_header", file_header),
    raw("note_written", |vm, args| {
        let places = text(args, 0, "path").map(|path| vm.places_of(path));
        vm.world.written.extend(places.into_iter().flatten());
        Ok(Some(Value::None))
    }),
    raw("forget_working_folder", |vm, _| {
        vm.world.has_moved = true;
        Ok(Some(Value::None))
    }),
];

fn document_format(args: &Args) -> Option<DocumentFormat> {
    let has_bare_exponents = args.keyword("bare_exponents").is_some_and(|it| it.same(&Value::TRUE));
    match text(args, 1, "format")? {
        "json" => Some(DocumentFormat::Json),
        "toml" => Some(DocumentFormat::Toml),
        "yaml" if has_bare_exponents => Some(DocumentFormat::YamlWithBareExponents),
        "yaml" => Some(DocumentFormat::Yaml),
        _ => None,
    }
}

fn file_header(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let (format, range) = match text(args, 1, "format") {
        Some("npy") => (Some(HeaderFormat::Npy), Range::Anywhere),
        Some("npz") => (Some(HeaderFormat::Npz), Range::Anywhere),
        Some("safetensors") => (Some(HeaderFormat::Safetensors), Range::Anywhere),
        Some("image") => (Some(HeaderFormat::Image), Range::Anywhere),
        Some("csv") => (dialect(vm, args).map(HeaderFormat::Csv), Range::Project),
        _ => return Ok(None),
    };
    let header =
        format.and_then(|format| data::file_header(vm.db, vm.open_data(args, range)?, format));
    Ok(Some(header.map_or(Value::None, |header| vm.header(header))))
}

fn dialect(vm: &Machine<'_>, args: &Args) -> Option<Dialect> {
    // The outer `None` is for an option that cannot be followed.
    let byte = |value: &Value| match value {
        Value::None => Some(None),
        Value::Str(text) if text.len() <= 1 => Some(text.bytes().next()),
        _ => None,
    };
    let number = |name, default| args.keyword(name).map_or(Some(default), |it| vm.known_int(it));
    Some(Dialect {
        delimiter: args.keyword("delimiter").map_or(Some(Some(b',')), byte)?,
        has_header: number("header", 1)? != 0,
        skipped_lines: number("skip_rows", 0)?.try_into().ok()?,
        comment: args.keyword("comment").map_or(Some(None), byte)?,
    })
}

/// The making of one document's values.
struct Document {
    file: Option<File>,
    /// An alias in YAML gives the same list or dict again.
    made: FxHashMap<*const Node, Value>,
}

impl Machine<'_> {
    /// The file that the first argument names. That it is as it is becomes a premise.
    fn open_data(&mut self, args: &Args, range: Range) -> Option<data::DataFile> {
        let found = self.find_data(text(args, 0, "path")?, range)?;
        self.grants(&self.quote_path(found.path(self.db)), None).then_some(found)
    }

    fn open_text(&mut self, args: &Args) -> Option<File> {
        data::text_file(self.db, self.open_data(args, Range::Project)?)
    }

    fn document(&mut self, root: Option<Arc<Node>>, file: Option<File>) -> Eval {
        let mut room = MOST_VALUES;
        let Some(root) = root.filter(|root| fits(root, &mut room)) else {
            self.may_raise();
            return Ok(self.lost(Reason::Stated("reads it at run time".into())));
        };
        self.spend(cost::hash(MOST_VALUES - room))?;
        Ok(self.node(&root, None, &mut Document { file, made: FxHashMap::default() }))
    }

    /// `key` is the innermost one that the node is under.
    fn node(&mut self, node: &Node, key: Option<&str>, document: &mut Document) -> Value {
        if let Some(value) = document.made.get(&std::ptr::from_ref(node)) {
            return value.clone();
        }
        let value = match node {
            Node::Null => return Value::None,
            Node::Bool(value) => return Value::bool(*value),
            Node::Float(bits) => return Value::Float(f64::from_bits(*bits)),
            Node::Str(text) => return Value::Str(text.clone()),
            Node::Int { value, offset } => match (document.file, key) {
                (Some(file), Some(key)) => self.setting(file, key, *value, *offset),
                _ => Value::int(*value),
            },
            Node::List(items) if items.len() <= budget::LONGEST_SEQUENCE => {
                let items = items.iter().map(|item| self.node(item, key, document)).collect();
                self.new_list(items)
            }
            Node::Map(entries) => {
                let entry = |(key, value): &(Arc<Node>, Arc<Node>)| {
                    let name = if let Node::Str(name) = &**key { Some(&**name) } else { None };
                    (self.node(key, None, document), self.node(value, name, document))
                };
                let (entries, mut table) = (entries.iter().map(entry).collect(), Vec::new());
                self.table_extend(&mut table, entries);
                self.new_dict(table)
            }
            Node::List(_) | Node::Unknown => self.any_like(&Value::None),
        };
        document.made.insert(node, value.clone());
        value
    }

    /// A number of a configuration, which knows where it is written.
    fn setting(&mut self, file: File, key: &str, value: i64, offset: u32) -> Value {
        let place = data::number_at(self.db, file, offset)
            .and_then(|(body, expr)| Some(self.load_numbers(body)?.place(expr)));
        let place = place.unwrap_or(Place::NOWHERE);
        let number = Value::Int(value.into(), place);
        let words = format!("`{key}: {value}` in {}", self.quote_path(file.path(self.db)));
        if self.grants(&words, self.site(place)) { number } else { self.any_like(&number) }
    }

    fn header(&mut self, header: &Header) -> Value {
        match header {
            Header::Array(array) => self.array_header(array),
            Header::Arrays(arrays) => {
                let entry =
                    |(name, array): &(String, _)| (Value::str(name), self.array_header(array));
                let table = arrays.iter().map(entry).collect();
                self.new_dict(table)
            }
            Header::Image(image) => self.fields([
                ("width", Value::int(i64::from(image.width))),
                ("height", Value::int(i64::from(image.height))),
                ("mode", text_or_none(image.mode)),
                ("format", Value::str(image.format)),
                ("turned", Value::bool(image.may_turn)),
            ]),
            Header::Table(table) => {
                let mut list = |item: fn((usize, &Column)) -> Option<Value>| {
                    let items = table.columns.iter().enumerate().map(item);
                    self.new_list(items.map(|item| item.unwrap_or(Value::None)).collect())
                };
                let fields = [
                    (
                        "columns",
                        list(|(at, it)| {
                            Some(it.name.as_deref().map_or(Value::count(at), Value::str))
                        }),
                    ),
                    ("rows", table.rows.map_or(Value::None, Value::count)),
                    ("types", list(|(_, it)| it.kind.map(|kind| Value::str(type_name(kind))))),
                    ("missing", list(|(_, it)| it.has_missing.map(Value::bool))),
                    ("distinct", list(|(_, it)| it.distinct.map(Value::count))),
                ];
                self.fields(fields)
            }
        }
    }

    fn array_header(&mut self, array: &ArrayHeader) -> Value {
        let shape = Value::tuple(array.shape.iter().map(|size| Value::int(*size)).collect());
        self.fields([("shape", shape), ("dtype", text_or_none(array.dtype.as_ref()))])
    }

    fn fields<const N: usize>(&mut self, fields: [(&str, Value); N]) -> Value {
        self.new_dict(fields.into_iter().map(|(name, value)| (Value::str(name), value)).collect())
    }
}

fn fits(node: &Node, room: &mut usize) -> bool {
    let Some(left) = room.checked_sub(1) else { return false };
    *room = left;
    match node {
        Node::List(items) => items.iter().all(|item| fits(item, room)),
        Node::Map(entries) => {
            entries.iter().all(|(key, value)| fits(key, room) && fits(value, room))
        }
        _ => true,
    }
}

fn type_name(kind: ColumnType) -> &'static str {
    match kind {
        ColumnType::Int => "int",
        ColumnType::Float => "float",
        ColumnType::Bool => "bool",
        ColumnType::Str => "str",
    }
}
