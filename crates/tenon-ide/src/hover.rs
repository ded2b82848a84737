//! What is known about the expression under the cursor. A type checker's hover stands beside this
//! one, so where there is nothing to say about shapes, nothing is said.

use tenon_db::{Database, File, FileKind, parse};
use tenon_infer::{Described, Lost, Observation, Role, Signature, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize, mentions};

use crate::brief::abbreviate;
use crate::callers::values_in_calls;
use crate::outline::token_at;
use crate::place::excerpt;
use crate::reports::General;
use crate::{Markup, Place, show_array};

const MAX_CALLED_VALUES: usize = 4;
/// A longer signature has its result on a line of its own.
const MAX_LINE: usize = 72;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub contents: Markup,
}

pub fn hover(db: &Database, file: File, offset: TextSize) -> Option<Hover> {
    let token = pointed_at(&parse(db, file).syntax(), offset)?;
    let reader = Reader { db, file, general: General::of(db, file) };
    let parent = token.parent()?;
    let expression = match parent.kind() {
        FunctionDef | Param if token.kind() == Name => {
            return reader.hover(token.text_range(), None);
        }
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
    general: General<'db>,
}

impl Reader<'_> {
    /// There is no `expression` for the name of a function or of a parameter.
    fn hover(&self, range: TextRange, expression: Option<&SyntaxNode>) -> Option<Hover> {
        let is_here =
            |site: Site| Place::of(self.db, site).is_some_and(|place| place.range == range);
        let mut contents = Markup::default();
        if let Some(signature) =
            self.general.signatures.iter().find(|signature| is_here(signature.site))
        {
            write_signature(&mut contents, signature);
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
        match &observation.value {
            Described::Array(array) => {
                let words = [&[show_array(array)], &array.properties[..]].concat().join(", ");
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
                    write_signature(contents, signature);
                }
            }
            Described::Unknown(lost) if expression.is_some_and(|it| self.may_be_array(it)) => {
                contents.prose(&format!("If this is a tensor, its shape {}.", self.loss(lost)));
            }
            Described::Unknown(_) => {}
        }
        let called = values_in_calls(self.db, observation);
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
