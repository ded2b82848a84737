//! One assert's text: its condition with the operands filled in, and the values that its message
//! shows.

use tenon_syntax::SyntaxKind::*;
use tenon_syntax::SyntaxNode;

use super::PREFIX;
use crate::outline::tokens;

/// Stands for `$` while a template is parsed.
const OPERAND: &str = "_tenon_operand_";
/// What the evaluator writes only where no variable hides it.
const BUILTINS: &[&str] =
    &["len", "min", "max", "hasattr", "isinstance", "all", "str", "globals", "__import__"];
/// Attributes that ask about a value, which is then shown whole.
const MEASURES: &[&str] = &["shape", "ndim", "dtype", "size"];

pub(crate) struct Condition {
    root: SyntaxNode,
}

/// An expression's text, on one line and short enough for a sentence.
pub(super) fn label(node: &SyntaxNode) -> String {
    let text = node.to_string();
    let line = text.split(['\r', '\n']).next().unwrap_or_default();
    match line.len() == text.len() && line.chars().count() <= 40 {
        true => text,
        false => line.chars().take(37).chain("...".chars()).collect(),
    }
}

fn literal(text: &str) -> String {
    // Python reads every escape that JSON writes.
    serde_json::Value::from(text).to_string()
}

fn is_callee(node: &SyntaxNode) -> bool {
    node.parent().is_some_and(|parent| parent.kind() == CallExpr)
}

impl Condition {
    pub fn new(template: &str) -> Condition {
        Condition { root: tenon_syntax::parse(&template.replace('$', OPERAND)).syntax() }
    }

    /// Every identifier in it.
    pub(super) fn words(&self) -> Vec<String> {
        tokens(&self.root)
            .filter(|token| token.kind() == Name)
            .map(|token| token.text().to_owned())
            .collect()
    }

    fn free_names(&self) -> impl Iterator<Item = SyntaxNode> {
        let binder = |node: SyntaxNode| match node.kind() {
            ForClause | WalrusExpr => node.first_child(),
            Param => Some(node),
            _ => None,
        };
        let binders = self.root.descendants().filter_map(binder);
        let bound: Vec<String> =
            binders.flat_map(|node| tokens(&node)).map(|token| token.text().to_owned()).collect();
        self.root.descendants().filter(move |node| {
            let name = node.to_string();
            node.kind() == NameExpr
                && !bound.contains(&name)
                && !(is_callee(node) && BUILTINS.contains(&name.as_str()))
        })
    }

    /// The names that it reads where it stands.
    pub(super) fn variables(&self) -> Vec<String> {
        self.free_names()
            .map(|name| name.to_string())
            .filter(|name| !name.starts_with(OPERAND))
            .collect()
    }

    /// The variables, operands and attributes of these whose values decide it.
    fn witnesses(&self) -> Vec<String> {
        let is_field = |node: &SyntaxNode| {
            node.kind() == AttributeExpr
                && !is_callee(node)
                && (node.first_child().is_some_and(|owner| owner.text() == "self")
                    || node.last_token().is_some_and(|it| !MEASURES.contains(&it.text())))
        };
        let is_item = |node: &SyntaxNode| {
            node.kind() == SubscriptExpr
                && node.last_child().is_some_and(|it| it.kind() == LiteralExpr)
        };
        let mut paths = Vec::new();
        for name in self.free_names().filter(|name| !is_callee(name)) {
            let is_measured =
                |node: &SyntaxNode| node.parent().is_some_and(|it| it.kind() == AttributeExpr);
            let path = name
                .ancestors()
                .take_while(|it| *it == name || is_field(it) || (is_item(it) && is_measured(it)))
                .last();
            paths.extend(path.map(|path| path.to_string()).filter(|path| !paths.contains(path)));
        }
        paths
    }

    /// The expression, with these texts for the operands.
    pub fn filled(&self, operands: &[String]) -> String {
        fill(&self.root.to_string(), operands.iter())
    }

    /// `operands` are what the message calls each operand, and the expression for its value.
    pub(super) fn assert(&self, requirement: &str, operands: &[(String, String)]) -> String {
        let (labels, values): (Vec<String>, Vec<String>) = operands.iter().cloned().unzip();
        let (mut entries, mut names) = (Vec::new(), Vec::new());
        for path in self.witnesses() {
            let (name, value) = (
                fill(&path.replace(tenon_infer::INITIAL, "initial_"), labels.iter()),
                fill(&path, values.iter()),
            );
            if !names.contains(&(name.clone(), value.clone())) {
                // Two operands may be written alike, as in `f(read(), read())`.
                let alike = names.iter().filter(|(other, _)| *other == name).count();
                let key = if alike == 0 { name.clone() } else { format!("{name} #{}", alike + 1) };
                entries.push(format!("{}: {value}", literal(&key)));
                names.push((name, value));
            }
        }
        format!(
            "assert {}, {PREFIX}failure({}, {{{}}})",
            self.filled(&values),
            literal(requirement),
            entries.join(", ")
        )
    }
}

fn fill<'a>(text: &str, operands: impl Iterator<Item = &'a String> + Clone) -> String {
    let mut pieces = text.split(OPERAND);
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|letter: char| letter.is_ascii_digit());
        filled.extend(
            piece[..piece.len() - rest.len()]
                .parse()
                .ok()
                .and_then(|at| operands.clone().nth(at))
                .cloned(),
        );
        filled += rest;
    }
    filled
}
