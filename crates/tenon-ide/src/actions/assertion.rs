//! Writing a run-time check into the source, as an `assert` above its statement.

use tenon_db::{Db, parse};
use tenon_infer::{Check, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, mentions};

use super::fixes::{Candidate, Remedy};
use crate::diagnostics::without_type_tests;
use crate::edit::{Layout, TextEdit};
use crate::instrument::{Condition, Placer, Position, Purpose};
use crate::outline::{is_primary, is_pure, nodes_around, tokens};
use crate::place::excerpt;
use crate::{Diagnostic, Place};

/// One assert for all that is needed of a value, below the assignment by which it enters.
pub(super) fn assert_on_entry(db: &dyn Db, diagnostic: &Diagnostic) -> Option<Candidate> {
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

/// `None` where an assert above the statement would not mean the same.
pub(super) fn write_assert(db: &dyn Db, site: Site, check: &Check) -> Option<Candidate> {
    let file = site.body.file;
    let (root, layout) = (parse(db, file).syntax(), Layout::new(file.text(db)));
    let Some(placed) = Placer::new(&root, Purpose::QuickFix).place(db, site, check) else {
        return with_variable(db, &root, site, check);
    };
    let Position::Before(statement) = placed.position else {
        return with_variable(db, &root, site, check);
    };
    let condition = Condition::new(&check.template)
        .filled(&Vec::from_iter(placed.operands.iter().map(operand)));
    let condition = without_type_tests(&condition);
    Some(Candidate {
        title: format!("Write `assert {}`", excerpt(condition, 80)),
        edits: vec![above(&layout, &statement, &[format!("assert {condition}")])?],
        remedy: Remedy::Assert,
    })
}

/// A value that is computed in the statement needs a name before it can be asserted.
///
/// ```python
/// out = np.load(path) @ w
/// ```
fn with_variable(db: &dyn Db, root: &SyntaxNode, site: Site, check: &Check) -> Option<Candidate> {
    let text = site.body.file.text(db);
    let node = |&expr| {
        let range = Place::of(db, Site { expr, ..site })?.range;
        nodes_around(root, range).find(|node| node.kind().is_expression())
    };
    let operands = check.operands.iter().map(node).collect::<Option<Vec<_>>>()?;
    let [computed] = &operands.iter().filter(|it| !is_pure(it)).collect::<Vec<_>>()[..] else {
        return None;
    };
    let statement = computed.ancestors().find(|node| node.kind().is_statement())?;
    if check.template.is_empty() || !runs_first(computed, &statement) {
        return None;
    }
    let mut names = ["value", "data", "operand"].into_iter();
    let name = names.find(|name| !mentions(text, name))?;
    let written = |it: &SyntaxNode| if it == *computed { name.to_owned() } else { operand(it) };
    let condition =
        Condition::new(&check.template).filled(&Vec::from_iter(operands.iter().map(written)));
    let condition = without_type_tests(&condition);
    let lines = [format!("{name} = {}", operand(computed)), format!("assert {condition}")];
    Some(Candidate {
        title: format!("Name the value and write `assert {}`", excerpt(condition, 80)),
        edits: vec![
            above(&Layout::new(text), &statement, &lines)?,
            TextEdit { range: computed.text_range(), text: name.to_owned() },
        ],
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
