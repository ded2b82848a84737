//! Queries on one file's text: its tree, its lowered bodies, and what can be told without parsing.

use std::sync::Arc;

use tenon_hir::packed::Packed;
use tenon_syntax::{Parse, SyntaxError, mentions};

use crate::data::numbers::{NUMBERS, lowered_numbers};
use crate::hir::effects::some_expression;
use crate::hir::{Body, BodyKey, Name};
use crate::lower::{Lowered, SourceMap, lower};
use crate::percent::without_magics;
use crate::{Db, File, FileKind, line_index};
use tenon_hir::{Argument, Expr, name};

/// A module, class or function body. It stays the same across edits, for as long as the definition
/// keeps its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BodyId {
    pub file: File,
    pub key: BodyKey,
}

/// The file's tree. Trees are large, so only those of open buffers are kept: any other file is
/// parsed on each call.
pub fn parse(db: &dyn Db, file: File) -> Parse {
    if file.is_open(db) { parse_buffer(db, file).clone() } else { parse_text(file.text(db)) }
}

/// What is valid Python has no magics, whatever its strings and comments hold.
fn parse_text(text: &str) -> Parse {
    let parse = tenon_syntax::parse(text);
    let masked = if parse.errors().is_empty() { None } else { without_magics(text) };
    masked.filter(|masked| masked != text).map_or(parse, |masked| tenon_syntax::parse(&masked))
}

#[salsa::tracked(no_eq, lru = 32)]
fn parse_buffer(db: &dyn Db, file: File) -> Parse {
    parse_text(file.text(db))
}

/// All that is kept of a parse.
#[salsa::tracked(no_eq)]
fn lower_file(db: &dyn Db, file: File) -> (Lowered, Vec<SyntaxError>) {
    let parse = parse(db, file);
    let mut errors = parse.errors().to_vec();
    // A cell of prose or of shell commands is one mistake.
    if let Some(notebook) = file.notebook(db) {
        let lines = line_index(db, file);
        errors.dedup_by_key(|error| notebook.locate(lines.line(error.range.start().into())).cell);
    }
    (lower(&parse), errors)
}

/// Every body of the file. A query that reads this runs again on any edit to the file; [`body`] is
/// finer.
pub fn lowered(db: &dyn Db, file: File) -> &Lowered {
    &lower_file(db, file).0
}

pub fn syntax_errors(db: &dyn Db, file: File) -> &[SyntaxError] {
    &lower_file(db, file).1
}

/// In an open buffer, a query that reads this runs again only if that very body changes. Other
/// files seldom change, and are spared a query for each body.
pub fn body(db: &dyn Db, id: BodyId) -> Option<Arc<Body>> {
    match id.key == name!(NUMBERS) {
        true => Some(lowered_numbers(db, id.file).0.clone()),
        false => Bodies::of(db, id.file).get(id.key),
    }
}

/// [`body`], for a reader of many bodies of one file.
#[derive(Clone, Copy)]
pub struct Bodies<'db>(Store<'db>);

#[derive(Clone, Copy)]
enum Store<'db> {
    Buffer(&'db dyn Db, File),
    Packed(&'db Packed),
    Lowered(&'db Lowered),
}

impl<'db> Bodies<'db> {
    pub fn of(db: &'db dyn Db, file: File) -> Bodies<'db> {
        Bodies(if file.is_open(db) {
            Store::Buffer(db, file)
        } else if file.kind(db) == FileKind::BuiltinStub
            && let Some(packed) = packed(db, file)
        {
            Store::Packed(packed)
        } else {
            Store::Lowered(lowered(db, file))
        })
    }

    pub fn get(self, key: BodyKey) -> Option<Arc<Body>> {
        match self.0 {
            Store::Buffer(db, file) if key.is_empty() => select_top_level(db, file),
            Store::Buffer(db, file) => select_body(db, file, key),
            Store::Packed(packed) => packed.body(key),
            Store::Lowered(lowered) => lowered.bodies.get(&key).cloned(),
        }
    }
}

#[salsa::tracked(no_eq)]
fn packed(db: &dyn Db, file: File) -> Option<Packed> {
    crate::embedded::bodies(file.path(db))
}

#[salsa::tracked(returns(clone))]
fn select_top_level(db: &dyn Db, file: File) -> Option<Arc<Body>> {
    lowered(db, file).bodies.get(&BodyKey::default()).cloned()
}

/// Salsa does not always free the query for a name that is out of use, so the number of bodies is
/// capped.
#[salsa::tracked(returns(clone), lru = 4096)]
fn select_body(db: &dyn Db, file: File, key: BodyKey) -> Option<Arc<Body>> {
    lowered(db, file).bodies.get(&key).cloned()
}

/// A query that reads this runs again on any edit to the file.
pub fn source_map(db: &dyn Db, id: BodyId) -> Option<&SourceMap> {
    if id.key == NUMBERS {
        return Some(&lowered_numbers(db, id.file).1);
    }
    lowered(db, id.file).maps.get(&id.key)
}

/// For a notebook, the cell of each statement of the top level. An import has none, as it has no
/// expression to tell its place.
#[salsa::tracked(returns(deref))]
pub fn statement_cells(db: &dyn Db, file: File) -> Vec<Option<u32>> {
    let top = BodyId { file, key: BodyKey::default() };
    let Some(notebook) = file.notebook(db) else { return Vec::new() };
    let (Some(body), Some(map)) = (body(db, top), source_map(db, top)) else { return Vec::new() };
    let lines = line_index(db, file);
    let cell = |stmt| {
        let range = map.range(some_expression(stmt)?);
        Some(notebook.locate(lines.line(range.start().into())).cell)
    };
    body.block.iter().map(cell).collect()
}

/// False only if `import *` cannot take the name from the module. Nothing is parsed.
#[salsa::tracked(returns(copy))]
pub fn may_export(db: &dyn Db, file: File, name: Name) -> bool {
    let text = file.text(db);
    if let Some(listed) = literal_exports(db, file) {
        return mentions(listed, &name);
    }
    // An identifier may be spelled in any way that has the same normal form.
    mentions(text, &name) || has_star_import(db, file) || (!name.is_ascii() && !text.is_ascii())
}

/// Whether `__all__` is a plain list of strings, so that [`may_export`] is exact.
pub fn lists_exports(db: &dyn Db, file: File) -> bool {
    literal_exports(db, file).is_some()
}

/// Whether the text has this word anywhere.
#[salsa::tracked(returns(copy))]
pub fn mentions_name(db: &dyn Db, file: File, name: Name) -> bool {
    mentions(file.text(db), &name)
}

/// The items of `__all__`, if the text names it once, to give it a plain list of strings.
#[salsa::tracked(returns(as_deref))]
fn literal_exports(db: &dyn Db, file: File) -> Option<String> {
    let text = file.text(db);
    let mut uses = memchr::memmem::find_iter(text.as_bytes(), "__all__");
    let at = uses.next().filter(|_| uses.next().is_none())?;
    // It may be commented out, conditional, or inside a string.
    let before = &text[..at];
    let count = |quote| memchr::memmem::find_iter(before.as_bytes(), quote).count();
    let is_in_string = ["\"\"\"", "'''"].into_iter().any(|quote| count(quote) % 2 == 1);
    if is_in_string || !(before.is_empty() || before.ends_with(['\n', '\r'])) {
        return None;
    }
    let (items, after) = text[at..].strip_prefix("__all__ = [")?.split_once(']')?;
    let is_plain =
        items.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_\"', \t\r\n".contains(&byte));
    (is_plain && after.chars().next().is_none_or(|next| next == '\n' || next == '\r'))
        .then(|| items.to_owned())
}

#[salsa::tracked(returns(copy))]
fn has_star_import(db: &dyn Db, file: File) -> bool {
    let text = file.text(db);
    let is_gap = |character: char| character.is_whitespace() || character == '\\';
    memchr::memmem::find_iter(text.as_bytes(), "import")
        .any(|at| text[at + "import".len()..].trim_start_matches(is_gap).starts_with('*'))
}

#[salsa::tracked(returns(copy))]
pub fn mentions_refinements(db: &dyn Db, file: File) -> bool {
    let text = file.text(db);
    mentions(text, "Annotated") || mentions(text, "jaxtyping")
}

/// Whether any code of the file reads an attribute of this name.
#[salsa::tracked(returns(copy))]
pub fn names_attribute(db: &dyn Db, file: File, name: Name) -> bool {
    lowered(db, file).bodies.values().any(|body| reads_attribute(body, name))
}

/// Whether code of the file, other than a class's own, reads an attribute named like one of its
/// methods.
#[salsa::tracked(returns(copy))]
pub fn is_called_outside(db: &dyn Db, class: BodyId, method: Name) -> bool {
    let is_own = |key: &BodyKey| {
        key.strip_prefix(class.key.as_str()).is_some_and(|rest| rest.starts_with('.'))
            || key.ends_with(".__init__")
    };
    lowered(db, class.file)
        .bodies
        .iter()
        .any(|(key, body)| !is_own(key) && reads_attribute(body, method))
}

fn reads_attribute(body: &Body, name: Name) -> bool {
    body.exprs.iter().any(|expr| matches!(expr, Expr::Attribute(_, own) if *own == name))
}

/// The names that come before this one among the arguments of the file's calls.
#[salsa::tracked(returns(deref))]
pub fn names_passed_before(db: &dyn Db, file: File, name: Name) -> Vec<Name> {
    let mut found = Vec::new();
    for body in lowered(db, file).bodies.values() {
        let name_of = |argument: &Argument| match *argument {
            Argument::Positional(expr) if let Expr::Name(name) = body[expr] => Some(name),
            _ => None,
        };
        for expr in &body.exprs {
            if let Expr::Call(_, arguments) = expr
                && let Some(at) = arguments.iter().position(|it| name_of(it) == Some(name))
            {
                found.extend(arguments[..at].iter().filter_map(name_of));
            }
        }
    }
    found
}
