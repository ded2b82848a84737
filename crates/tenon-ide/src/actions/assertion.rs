//! Writing a run-time check into the source, as an `assert` above its statement.

use tenon_db::{Db, parse};
use tenon_infer::{Check, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, TextRange};

use crate::Place;
use crate::edit::{Layout, TextEdit};
use crate::outline::{is_pure, nodes_around, tokens};

/// The assert's expression and its edit. `None` where an assert above the statement would not mean the same.
pub(super) fn write_assert(db: &dyn Db, site: Site, check: &Check) -> Option<(String, TextEdit)> {
    let place = Place::of(db, site)?;
    let (root, layout) = (parse(db, place.file).syntax(), Layout::new(place.file.text(db)));
    let statement = sure_to_evaluate(&root, place.range)?;
    let mut condition = check.template.clone();
    // From the last, so that `$1` is not taken for the start of `$10`.
    for (number, &expr) in check.operands.iter().enumerate().rev() {
        let mark = format!("${number}");
        if condition.contains(&mark) {
            condition = condition.replace(&mark, &operand(&root, Place::of(db, Site { expr, ..site })?.range)?);
        }
    }
    let start = statement.text_range().start();
    let line = format!("{}assert {condition}{}", layout.indent(start)?, layout.newline());
    Some((condition, TextEdit::insert(layout.line(start).start(), line)))
}

/// The statement around `range`, if it evaluates that once each time it runs, with the names that it starts with.
fn sure_to_evaluate(root: &SyntaxNode, range: TextRange) -> Option<SyntaxNode> {
    for node in nodes_around(root, range) {
        match node.kind() {
            _ if node.kind().is_expression() && node.text_range() == range => {}
            BoolExpr | ConditionalExpr | LambdaExpr | ListCompExpr | SetCompExpr | DictCompExpr | GeneratorExpr => {
                break;
            }
            WhileStmt | ElifClause | ExceptClause | CaseClause | FunctionDef => break,
            kind if kind.is_statement() => {
                let mut earlier = tokens(&node).take_while(|token| token.text_range().start() < range.end());
                return (!earlier.any(|token| matches!(token.kind(), ColonEq | AsKw))).then_some(node);
            }
            _ => {}
        }
    }
    None
}

fn operand(root: &SyntaxNode, range: TextRange) -> Option<String> {
    let node = nodes_around(root, range).next().filter(|node| node.text_range() == range && is_pure(node))?;
    let text = node.to_string();
    let is_primary =
        matches!(node.kind(), NameExpr | AttributeExpr | SubscriptExpr | CallExpr) && !text.contains(['\r', '\n']);
    Some(if is_primary { text } else { format!("({text})") })
}
