//! Annotations as Python that runs on the project's version, whether or not jaxtyping is installed.
//!
//! An import that may fail goes under `try`, and an annotation that may not evaluate goes in
//! quotes. Unlike `if TYPE_CHECKING:`, this lets jaxtyping's run-time checker find the names where
//! it is installed.

use tenon_db::{Db, File, PythonVersion, settings};
use tenon_infer::{Annotation, Library};
use tenon_syntax::{SyntaxKind, TextRange, TextSize};

use super::Suggestion;
use super::calls::Calls;
use super::imports::{Imports, Needs, Presence};
use super::tools::{has_bare_beartype, has_jaxtyping};
use crate::edit::{TextEdit, sorted};
use crate::slots::{Slot, SlotKind, Written};

/// Writes annotations into one version of one file.
pub(crate) struct Writer {
    text: String,
    imports: Imports,
    version: PythonVersion,
    jaxtyping: Presence,
}

impl Writer {
    pub fn new(db: &dyn Db, file: File) -> Writer {
        let version = settings(db, file).target_version();
        let jaxtyping = if has_jaxtyping(db, file) { Presence::Sure } else { Presence::Unsure };
        Writer {
            text: file.text(db).to_owned(),
            imports: Imports::of(db, file),
            version,
            jaxtyping,
        }
    }

    /// The edits, imports included. `None` if the file uses a needed name for something else.
    pub fn write(&self, suggestions: &[Suggestion]) -> Option<Vec<TextEdit>> {
        let mut needs = Needs::default();
        let mut edits = suggestions
            .iter()
            .map(|suggestion| self.edit(suggestion, &mut needs))
            .collect::<Option<Vec<_>>>()?;
        for calls in suggestions.iter().filter_map(|suggestion| suggestion.calls.as_ref()) {
            if let Calls::Overloaded(protocol) = calls {
                let (needs, offset) = (&mut needs, protocol.offset);
                let mut names = InFile { writer: self, needs, offset, presence: Presence::Sure };
                let class =
                    protocol.definition(&self.text, &mut |name| type_name(name, &mut names));
                edits.push(class.filter(|_| names.presence == Presence::Sure)?);
            }
        }
        Some(sorted([self.imports.edits(&self.text, &needs), edits].concat()))
    }

    /// The edits that add a predicate to what is written in a slot.
    pub fn refine(&self, slot: Slot, predicate: &str) -> Option<Vec<TextEdit>> {
        let (range, mut needs) = (slot.written?.0, Needs::default());
        let written = &self.text[range];
        let quotes = ['"', '\''];
        let unquoted = quotes.iter().find_map(|&it| written.strip_prefix(it)?.strip_suffix(it));
        let base = unquoted.unwrap_or(written);
        let mut names =
            InFile { writer: self, needs: &mut needs, offset: slot.end, presence: Presence::Sure };
        let annotated = names.get(Wanted::Annotated)?;
        let parts = base.strip_prefix(&annotated).and_then(|it| it.strip_prefix('['));
        let parts = parts.and_then(|it| it.strip_suffix(']')).filter(|it| is_balanced(it));
        let parts = parts.map_or(base, |it| it.trim_end().trim_end_matches(','));
        let mut text = format!("{annotated}[{parts}, {predicate}]");
        if unquoted.is_some() || self.needs_quotes(slot, names.presence, &text) {
            text = quote(&text);
        }
        let edits = [self.imports.edits(&self.text, &needs), vec![TextEdit { range, text }]];
        Some(sorted(edits.concat()))
    }

    /// `torch.fx` writes the annotations of what it traces back as code, which it cannot do for a
    /// lambda.
    fn needs_quotes(&self, slot: Slot, presence: Presence, code: &str) -> bool {
        (presence == Presence::Unsure || slot.is_traced && code.contains("lambda "))
            && !self.imports.postpones_annotations()
    }

    fn edit(
        &self,
        Suggestion { slot, annotation, calls }: &Suggestion,
        needs: &mut Needs,
    ) -> Option<TextEdit> {
        if let (
            Some((_, Written::Axes { axes: range, .. })),
            Annotation::Array { axes, predicate: None, .. },
        ) = (slot.written, annotation)
        {
            return Some(TextEdit { range, text: inert(axes) });
        }
        let mut names = InFile { writer: self, needs, offset: slot.end, presence: Presence::Sure };
        let mut code = match calls {
            Some(Calls::Uniform(signature)) => {
                signature.spell(&mut |it| type_name(it, &mut names))?
            }
            Some(Calls::Overloaded(protocol)) => protocol.name.clone(),
            None => spell(annotation, &mut names)?,
        };
        if self.needs_quotes(*slot, names.presence, &code) {
            code = quote(&code);
        }
        Some(match (slot.written, slot.kind) {
            (Some((range, _)), _) => TextEdit { range, text: code },
            (None, SlotKind::Result) => TextEdit::insert(slot.end, format!(" -> {code}")),
            (None, SlotKind::Parameter { default: Some(default) })
                if &self.text[TextRange::new(slot.end, default.start())] == "=" =>
            {
                TextEdit {
                    range: TextRange::new(slot.end, default.start()),
                    text: format!(": {code} = "),
                }
            }
            (None, _) => TextEdit::insert(slot.end, format!(": {code}")),
        })
    }
}

/// The annotation as it reads where every name is at hand.
pub(crate) fn describe(annotation: &Annotation) -> String {
    spell(annotation, &mut Unqualified).unwrap_or_default()
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Builtin(&'a str),
    Typing(&'a str),
    Annotated,
    GenericTuple,
    Kind(&'a str),
    Array(Library),
}

impl<'a> Wanted<'a> {
    fn name(self) -> &'a str {
        match self {
            Wanted::Builtin(name) | Wanted::Typing(name) | Wanted::Kind(name) => name,
            Wanted::Annotated => "Annotated",
            Wanted::GenericTuple => "tuple",
            Wanted::Array(library) => library.class.as_str(),
        }
    }
}

trait Names {
    fn get(&mut self, wanted: Wanted) -> Option<String>;
    fn has_union_operator(&self) -> bool;
}

struct Unqualified;

impl Names for Unqualified {
    fn get(&mut self, wanted: Wanted) -> Option<String> {
        Some(wanted.name().to_owned())
    }

    fn has_union_operator(&self) -> bool {
        true
    }
}

struct InFile<'a> {
    writer: &'a Writer,
    needs: &'a mut Needs,
    offset: TextSize,
    /// The least sure of the names given so far.
    presence: Presence,
}

impl InFile<'_> {
    fn is_at_least(&self, minor: u8) -> bool {
        self.writer.version >= PythonVersion { major: 3, minor }
    }

    /// The first of `modules` is the one to import from.
    fn import(
        &mut self,
        modules: &[&str],
        member: &str,
        presence: Presence,
    ) -> Option<(String, Presence)> {
        let imports = &self.writer.imports;
        let found = imports.find(modules, member, self.offset);
        found.or_else(|| imports.add(modules.first()?, member, presence, self.offset, self.needs))
    }
}

impl Names for InFile<'_> {
    fn get(&mut self, wanted: Wanted) -> Option<String> {
        let member = wanted.name();
        let (name, presence) = match wanted {
            Wanted::GenericTuple if !self.is_at_least(9) => {
                self.import(&["typing"], "Tuple", Presence::Sure)?
            }
            Wanted::Builtin(_) | Wanted::GenericTuple => {
                (member.to_owned(), self.writer.imports.builtin(member))
            }
            Wanted::Typing("Callable") => {
                self.import(&["typing", "collections.abc"], member, Presence::Sure)?
            }
            Wanted::Typing(_) => self.import(&["typing"], member, Presence::Sure)?,
            Wanted::Annotated if self.is_at_least(9) => {
                self.import(&["typing", "typing_extensions"], member, Presence::Sure)?
            }
            Wanted::Annotated => self.import(&["typing_extensions"], member, Presence::Unsure)?,
            // beartype evaluates an annotation in quotes too.
            Wanted::Kind(_) => self
                .import(&["jaxtyping"], member, self.writer.jaxtyping)
                .filter(|(_, it)| *it == Presence::Sure || !has_bare_beartype(&self.writer.text))?,
            Wanted::Array(library) => self.import(&[&library.package], member, Presence::Unsure)?,
        };
        self.presence = self.presence.max(presence);
        Some(name)
    }

    fn has_union_operator(&self) -> bool {
        self.is_at_least(10)
    }
}

fn spell(annotation: &Annotation, names: &mut dyn Names) -> Option<String> {
    let mut all = |items: &[Annotation]| {
        items.iter().map(|item| spell(item, names)).collect::<Option<Vec<_>>>()
    };
    let (base, predicate) = match annotation {
        Annotation::None => return Some("None".into()),
        Annotation::Tuple(items) => {
            let items = if items.is_empty() { "()".into() } else { all(items)?.join(", ") };
            return Some(format!("{}[{items}]", names.get(Wanted::GenericTuple)?));
        }
        Annotation::Callable(result) => {
            let result = spell(result, names)?;
            return Some(format!("{}[..., {result}]", names.get(Wanted::Typing("Callable"))?));
        }
        Annotation::Union(alternatives) => {
            return Some(match &all(alternatives)?[..] {
                all if names.has_union_operator() => all.join(" | "),
                [one, none] if none == "None" => {
                    format!("{}[{one}]", names.get(Wanted::Typing("Optional"))?)
                }
                all => format!("{}[{}]", names.get(Wanted::Typing("Union"))?, all.join(", ")),
            });
        }
        Annotation::Array { library, kind, axes, predicate } => (
            format!(
                "{}[{}, \"{}\"]",
                names.get(Wanted::Kind(kind))?,
                names.get(Wanted::Array(*library))?,
                inert(axes)
            ),
            predicate,
        ),
        Annotation::Plain { base, predicate } if base == "Callable" => {
            (names.get(Wanted::Typing(base))?, predicate)
        }
        Annotation::Plain { base, predicate } => (names.get(Wanted::Builtin(base))?, predicate),
    };
    match predicate {
        Some(predicate) => Some(format!("{}[{base}, {predicate}]", names.get(Wanted::Annotated)?)),
        None => Some(base),
    }
}

/// Of the names that a function type is written with, those of `typing` are capitalised.
fn type_name(name: &str, names: &mut dyn Names) -> Option<String> {
    let is_builtin = name.starts_with(char::is_lowercase) && name != "overload";
    names.get(if is_builtin { Wanted::Builtin(name) } else { Wanted::Typing(name) })
}

/// False for the inside of `Annotated[a, b] | Annotated[c, d]`.
fn is_balanced(code: &str) -> bool {
    let step = |depth: u32, character| match character {
        '[' => Some(depth + 1),
        ']' => depth.checked_sub(1),
        _ => Some(depth),
    };
    code.chars().try_fold(0, step).is_some()
}

/// Linters read a string in an annotation as code, and would find undefined names in `"n"`. A
/// leading space, which jaxtyping ignores, stops them.
fn inert(axes: &str) -> String {
    let parse = tenon_syntax::parse(axes);
    let has_name = parse.syntax().descendants().any(|it| it.kind() == SyntaxKind::NameExpr);
    let is_code = parse.errors().is_empty() && has_name && !axes.starts_with('*');
    format!("{}{axes}", if is_code { " " } else { "" })
}

fn quote(code: &str) -> String {
    let escaped = code.replace('\\', "\\\\");
    if code.contains('"') {
        format!("'{}'", escaped.replace('\'', "\\'"))
    } else {
        format!("\"{escaped}\"")
    }
}

#[cfg(test)]
mod tests;
