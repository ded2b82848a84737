//! What is known about the expression under the cursor. A type checker's hover stands beside this
//! one, so where there is nothing to say about shapes, nothing is said.

mod callers;
mod table;

use std::cell::OnceCell;

use tenon_db::{Database, File, FileKind, is_first_party, parse};
use tenon_infer::{Described, Lost, Observation, Role, Signature, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize, mentions};

use self::callers::values_in_calls;
use self::table::layer_table;
use crate::hints::{Shown, Value, Wording, abbreviate, shown};
use crate::outline::token_at;
use crate::place::excerpt;
use crate::record::write_seen;
use crate::reports::General;
use crate::shapes::{is_informative, show_details, show_shapes};
use crate::slots::Slots;
use crate::usage::AsUsed;
use crate::{Markup, Place, Usage};

const MAX_CALLED_VALUES: usize = 4;
/// A longer signature has its result on a line of its own.
const MAX_LINE: usize = 72;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub contents: Markup,
}

pub fn hover(db: &Database, file: File, usage: &Usage, offset: TextSize) -> Option<Hover> {
    let token = pointed_at(&parse(db, file).syntax(), offset)?;
    let reader = Reader { db, file, usage, general: General::of(db, file), shown: OnceCell::new() };
    let parent = token.parent()?;
    let expression = match parent.kind() {
        FunctionDef | Param if token.kind() == Name => {
            return reader.hover(token.text_range(), None);
        }
        ClassDef if token.kind() == Name => return reader.model(token.text_range()),
        ArgList if token.kind() != Comma => parent.parent()?,
        ParenExpr => parent.descendants().find(|inner| inner.kind() != ParenExpr)?,
        kind if kind.is_expression() => parent,
        _ => return None,
    };
    // The name of an operator stands for its result.
    let call = call_of(&expression);
    [expression]
        .into_iter()
        .chain(call)
        .find_map(|node| reader.hover(node.text_range(), Some(&node)))
}

/// A cursor just past a word or a bracket still points at it.
fn pointed_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let after =
        token_at(root, offset).filter(|token| !token.kind().is_trivia() && token.kind() != Newline);
    let is_ending = |token: &SyntaxToken| token.kind() == Name || token.kind().is_closing_bracket();
    match after {
        Some(token) if !matches!(token.kind(), Comma | Colon) => Some(token),
        _ => token_at(root, offset.checked_sub(1.into())?).filter(is_ending),
    }
}

fn call_of(callee: &SyntaxNode) -> Option<SyntaxNode> {
    callee.parent().filter(|parent| parent.kind() == CallExpr)
}

struct Reader<'db> {
    db: &'db Database,
    file: File,
    usage: &'db Usage,
    general: General<'db>,
    shown: OnceCell<Vec<Shown>>,
}

impl Reader<'_> {
    /// What the hints are made of.
    fn shown(&self) -> &[Shown] {
        let (db, file) = (self.db, self.file);
        self.shown.get_or_init(|| {
            shown(db, file, &Slots::of(db, file), &AsUsed::of(db, file, self.usage))
        })
    }

    /// For the name of a class: what calling an instance does.
    fn model(&self, name: TextRange) -> Option<Hover> {
        let class = &self.file.text(self.db)[name];
        let runs =
            |it: &&Signature| matches!(it.name.strip_prefix(class), Some(".forward" | ".__call__"));
        let mut contents = Markup::default();
        self.write_function(
            &mut contents,
            self.general.signatures.iter().map(|it| &**it).find(runs)?,
        );
        Some(Hover { range: name, contents })
    }

    fn write_function(&self, contents: &mut Markup, signature: &Signature) {
        write_signature(contents, signature);
        let (db, file) = (self.db, signature.site.body.file);
        let slots = Slots::of(db, file);
        let Some(function) = slots.functions.iter().find(|it| it.name == signature.site) else {
            return;
        };
        let table = match file == self.file {
            true => layer_table(db, function.body, &self.general, self.shown()),
            false if !is_first_party(db, file) => None,
            false => {
                let used = AsUsed::of(db, file, &Usage::of(db, file));
                layer_table(
                    db,
                    function.body,
                    &General::of(db, file),
                    &shown(db, file, &slots, &used),
                )
            }
        };
        if let Some(table) = table {
            contents.prose("Layer by layer:");
            contents.code(&table);
        }
    }

    /// There is no `expression` for the name of a function or of a parameter.
    fn hover(&self, range: TextRange, expression: Option<&SyntaxNode>) -> Option<Hover> {
        let is_here =
            |site: Site| Place::of(self.db, site).is_some_and(|place| place.range == range);
        let mut contents = Markup::default();
        if let Some(signature) =
            self.general.signatures.iter().find(|signature| is_here(signature.site))
        {
            self.write_function(&mut contents, signature);
        } else {
            let mut here: Vec<_> =
                self.general.observations.iter().filter(|it| is_here(it.site)).collect();
            // The target of `x += y` is also read; what it becomes is the news.
            here.sort_by_key(|observation| {
                (observation.role == Role::Layer, observation.role == Role::Expression)
            });
            here.dedup_by_key(|observation| observation.role == Role::Layer);
            for observation in here {
                self.write(&mut contents, &self.file.text(self.db)[range], expression, observation);
            }
        }
        write_seen(self.db, Place { file: self.file, range }, &mut contents);
        (!contents.plain.is_empty()).then_some(Hover { range, contents })
    }

    fn write(
        &self,
        contents: &mut Markup,
        code: &str,
        expression: Option<&SyntaxNode>,
        observation: &Observation,
    ) {
        let subject =
            if observation.role == Role::Layer { "output".into() } else { excerpt(code, 40) };
        let is_data = matches!(observation.value, Described::Array(_) | Described::Unknown(_));
        let is_here = |it: &&Shown| (it.site, it.role) == (observation.site, observation.role);
        let used = is_data.then(|| self.shown().iter().find(is_here)).flatten();
        let used = used.filter(|it| matches!(it.value, Value::Shapes(_)));
        match &observation.value {
            Described::Array(array) if let Some(used) = used => {
                contents.code(&stacked(&subject, &used.in_full()));
                let general = show_shapes(&array.shapes);
                let is_told = array.shapes.iter().all(|shape| is_informative(shape));
                if is_told && general != used.value.spelled(Wording::Names) {
                    contents.prose(&format!("In general: `{general}`"));
                }
                if let Some(lost) =
                    array.lost.as_ref().filter(|_| used.in_full().contains(['?', '.']))
                {
                    contents.prose(&format!("The shape {}.", self.loss(lost)));
                }
            }
            Described::Unknown(_) if let Some(used) = used => {
                contents.code(&stacked(&subject, &used.in_full()))
            }
            Described::Array(array) => {
                let words = show_shapes(&array.shapes) + &show_details(array);
                contents.code(&stacked(&subject, &words));
                if let Some(lost) = &array.lost {
                    contents.prose(&format!("The shape {}.", self.loss(lost)));
                }
            }
            Described::Text(text) if text == code => {}
            Described::Text(text) => contents.code(&stacked(&subject, text)),
            Described::Layer(text) => contents.code(&folded(&abbreviate(text))),
            Described::Definition(_)
                if code == "self" && expression.and_then(call_of).is_none() => {}
            Described::Definition(name) => {
                if let Some(signature) = General::of(self.db, name.body.file).signature(*name) {
                    self.write_function(contents, signature);
                }
            }
            Described::Unknown(lost) if expression.is_some_and(|it| self.may_be_array(it)) => {
                contents.prose(&format!("If this is a tensor, its shape {}.", self.loss(lost)));
            }
            Described::Unknown(_) => {}
        }
        if let Described::Array(array) = &observation.value
            && !array.required.is_empty()
        {
            contents.prose(&format!(
                "Later code needs `{}`.",
                abbreviate(&show_shapes(&array.required))
            ));
        }
        let mut called = values_in_calls(self.db, observation);
        if matches!((&called[..], used), ([only], Some(used)) if *only == used.value.spelled(Wording::Names))
        {
            called.clear();
        }
        if !called.is_empty() {
            let shown: Vec<_> =
                called.iter().take(MAX_CALLED_VALUES).map(|value| format!("`{value}`")).collect();
            let hidden = called.len() - shown.len();
            let more = if hidden > 0 { format!(" and {hidden} more") } else { String::new() };
            contents.prose(&format!("In this project's calls: {}{more}", shown.join(", ")));
        }
    }

    /// Most unknown values are modules, functions, options and the like.
    fn may_be_array(&self, expression: &SyntaxNode) -> bool {
        let (text, observations) = (self.file.text(self.db), &self.general.observations);
        let code = &text[expression.text_range()];
        let binds = |observation: &&Observation| {
            matches!(observation.role, Role::Binding | Role::Target)
                && Place::of(self.db, observation.site)
                    .is_some_and(|place| place.text(self.db) == code)
        };
        let is_data = match expression.kind() {
            NameExpr | AttributeExpr => observations.iter().any(binds),
            _ => expression.parent().is_some_and(|parent| parent.kind() != ExprStmt),
        };
        let has_arrays = ["torch", "numpy"].iter().any(|library| mentions(text, library))
            || observations
                .iter()
                .any(|observation| matches!(observation.value, Described::Array(_)));
        has_arrays && is_data && call_of(expression).is_none()
    }

    fn loss(&self, lost: &Lost) -> String {
        let place = lost.site.and_then(|site| Place::of(self.db, site));
        let Some(place) = place.filter(|place| place.file.kind(self.db) != FileKind::BuiltinStub)
        else {
            return format!("is unknown: {}", lost.reason);
        };
        let name = place.file.path(self.db).file_name().filter(|_| place.file != self.file);
        let elsewhere = name.map(|name| format!(" of `{}`", name.display())).unwrap_or_default();
        format!("was lost on line {}{elsewhere}: {}", place.start(self.db).line, lost.reason)
    }
}

fn write_signature(contents: &mut Markup, signature: &Signature) {
    contents.code(&folded(&format!("{}{}", signature.name, signature.text)));
    for (heading, lines) in
        [("Requires:", &signature.preconditions), ("Invariants:", &signature.invariants)]
    {
        if !lines.is_empty() {
            contents.prose(heading);
            contents.code(&lines.join("\n"));
        }
    }
}

/// Editors colour `->` as a mistake where there is no `def`.
fn folded(signature: &str) -> String {
    signature.replace(" -> ", if signature.len() > MAX_LINE { "\n    → " } else { " → " })
}

/// Alternatives that are too long for one line go under each other.
fn stacked(subject: &str, value: &str) -> String {
    let line = format!("{subject}: {value}");
    let margin = " ".repeat(subject.chars().count());
    if line.len() > MAX_LINE { line.replace("] | [", &format!("]\n{margin}| [")) } else { line }
}
