//! Writing a run-time check into the source, as an `assert` above its statement.

use tenon_db::{Db, parse};
use tenon_infer::{Check, INITIAL, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, mentions};

use super::fixes::{Candidate, Remedy};
use crate::diagnostics::without_type_tests;
use crate::edit::{Layout, TextEdit};
use crate::instrument::{Condition, Placer, Position, Purpose};
use crate::outline::{is_primary, is_pure, nodes_around, tokens};
use crate::place::excerpt;
use crate::{Diagnostic, Place};

#[cfg(test)]
mod tests;

/// One assert for all that is needed of a value, below the assignment by which it enters.
fn assert_on_entry(db: &dyn Db, diagnostic: &Diagnostic) -> Option<Candidate> {
    let (Place { file, range }, condition) = (diagnostic.place, diagnostic.assertion.as_deref()?);
    let (text, root) = (file.text(db), parse(db, file).syntax());
    let statement = nodes_around(&root, range).find(|node| node.kind().is_statement())?;
    let target = statement.first_child().filter(|it| it.kind() == NameExpr)?.to_string();
    let is_bound = statement.kind() == AssignStmt && statement.last_child()?.text_range() == range;
    let layout = Layout::new(text);
    let indent = layout.indent(statement.text_range().start())?;
    let line = format!("{}{indent}assert {condition}", layout.newline());
    let is_last_on_line =
        statement.next_sibling().is_none_or(|it| layout.indent(it.text_range().start()).is_some());
    (is_bound && is_last_on_line && mentions(condition, &target)).then(|| Candidate {
        title: format!("Write `assert {}`", excerpt(condition, 80)),
        edits: vec![TextEdit::insert(layout.line(range.end()).end(), line)],
        remedy: Remedy::Assert,
    })
}

/// The ways to write it, the plainest first. There is none where an assert above the statement
/// would not mean the same.
pub(super) fn asserts(
    db: &dyn Db,
    diagnostic: &Diagnostic,
    site: Site,
    check: &Check,
) -> Vec<Candidate> {
    let root = parse(db, site.body.file).syntax();
    let is_target = Place::of(db, site).is_some_and(|place| {
        let node = nodes_around(&root, place.range).find(|node| node.kind().is_statement());
        node.filter(|it| it.kind() == ForStmt)
            .and_then(|it| it.first_child())
            .is_some_and(|target| target.text_range().contains_range(place.range))
    });
    let mut found = Vec::from_iter(assert_on_entry(db, diagnostic));
    if !is_target && !check.template.contains(INITIAL) {
        found.extend(above_operation(db, &root, site, check));
        found.extend(with_variables(db, &root, site, check));
    }
    found
}

fn above_operation(db: &dyn Db, root: &SyntaxNode, site: Site, check: &Check) -> Option<Candidate> {
    let layout = Layout::new(site.body.file.text(db));
    let placed = Placer::new(root, Purpose::QuickFix).place(db, site, check)?;
    let Position::Before(statement) = placed.position else { return None };
    let condition = Condition::new(&check.template)
        .filled(&Vec::from_iter(placed.operands.iter().map(operand)));
    let condition = without_type_tests(&condition);
    Some(Candidate {
        title: format!("Write `assert {}`", excerpt(condition, 80)),
        edits: vec![above(&layout, &statement, &[format!("assert {condition}")])?],
        remedy: Remedy::Assert,
    })
}

/// A value that is computed in the statement needs a name before it can be asserted. So does a
/// pure expression, if evaluating it again gives another unknown.
///
/// ```python
/// out = np.load(path) @ w
/// ```
fn with_variables(db: &dyn Db, root: &SyntaxNode, site: Site, check: &Check) -> Option<Candidate> {
    let text = site.body.file.text(db);
    let node = |&expr| {
        let range = Place::of(db, Site { expr, ..site })?.range;
        nodes_around(root, range).find(|node| node.kind().is_expression())
    };
    let operands = check.operands.iter().map(node).collect::<Option<Vec<_>>>()?;
    let mut computed: Vec<_> = operands.iter().filter(|it| !is_pure(it)).collect();
    if computed.is_empty() {
        computed.extend(operands.iter().filter(|it| it.first_child().is_some()));
    }
    let statement = computed.first()?.ancestors().find(|node| node.kind().is_statement())?;
    let are_apart = computed.is_sorted_by(|a, b| a.text_range().end() <= b.text_range().start());
    if check.template.is_empty()
        || !are_apart
        || !computed.iter().all(|it| runs_first(it, &statement))
    {
        return None;
    }
    let mut names =
        ["value", "other", "data", "operand"].into_iter().filter(|it| !mentions(text, it));
    let named: Vec<_> =
        computed.into_iter().map(|it| Some((it, names.next()?))).collect::<Option<_>>()?;
    let written = |node: &SyntaxNode| match named.iter().find(|(it, _)| *it == node) {
        Some((_, name)) => (*name).to_owned(),
        None => operand(node),
    };
    let condition =
        Condition::new(&check.template).filled(&Vec::from_iter(operands.iter().map(written)));
    let condition = without_type_tests(&condition);
    let bindings = named.iter().map(|(node, name)| format!("{name} = {}", operand(node)));
    let lines: Vec<_> = bindings.chain([format!("assert {condition}")]).collect();
    let uses = named
        .iter()
        .map(|(node, name)| TextEdit { range: node.text_range(), text: (*name).to_owned() });
    let values = if named.len() == 1 { "value" } else { "values" };
    Some(Candidate {
        title: format!("Name the {values} and write `assert {}`", excerpt(condition, 80)),
        edits: [above(&Layout::new(text), &statement, &lines)?].into_iter().chain(uses).collect(),
        remedy: Remedy::Assert,
    })
}

/// Whether the statement always evaluates the expression, once, and before anything with an effect.
fn runs_first(expression: &SyntaxNode, statement: &SyntaxNode) -> bool {
    let mut around = expression.ancestors().skip(1).take_while(|node| node != statement);
    let is_direct = around.all(|node| {
        matches!(
            node.kind(),
            BinaryExpr | UnaryExpr | ParenExpr | TupleExpr | ListExpr | AttributeExpr | CallExpr
        ) || matches!(node.kind(), ArgList | KeywordArg | SubscriptExpr)
    });
    let start = expression.text_range().start();
    let mut earlier = statement.descendants().filter(|node| node.text_range().end() <= start);
    matches!(statement.kind(), AssignStmt | AnnAssignStmt | ExprStmt | ReturnStmt)
        && is_direct
        && earlier.all(|node| is_pure(&node))
        && tokens(expression).all(|token| token.kind() != ColonEq)
}

fn above(layout: &Layout, statement: &SyntaxNode, lines: &[String]) -> Option<TextEdit> {
    let start = statement.text_range().start();
    let indent = layout.indent(start)?;
    let lines = lines.iter().map(|line| format!("{indent}{line}{}", layout.newline()));
    Some(TextEdit::insert(layout.line(start).start(), lines.collect()))
}

fn operand(node: &SyntaxNode) -> String {
    let text = node.to_string();
    if is_primary(node) && !text.contains(['\r', '\n']) { text } else { format!("({text})") }
}
