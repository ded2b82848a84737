//! Writing a run-time check into the source, as an `assert` above its statement.

use tenon_db::{Db, parse};
use tenon_infer::{Check, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::SyntaxNode;

use crate::edit::{Layout, TextEdit};
use crate::instrument::{Condition, Placer, Position, Purpose};

/// The assert's expression and its edit. `None` where an assert above the statement would not mean
/// the same.
pub(super) fn write_assert(db: &dyn Db, site: Site, check: &Check) -> Option<(String, TextEdit)> {
    let file = site.body.file;
    let (root, layout) = (parse(db, file).syntax(), Layout::new(file.text(db)));
    let placed = Placer::new(&root, Purpose::QuickFix).place(db, site, check)?;
    let Position::Before(statement) = placed.position else { return None };
    let condition = Condition::new(&check.template)
        .filled(&Vec::from_iter(placed.operands.iter().map(operand)));
    let start = statement.text_range().start();
    let line = format!("{}assert {condition}{}", layout.indent(start)?, layout.newline());
    Some((condition, TextEdit::insert(layout.line(start).start(), line)))
}

fn operand(node: &SyntaxNode) -> String {
    let text = node.to_string();
    let is_primary = matches!(node.kind(), NameExpr | AttributeExpr | SubscriptExpr | CallExpr)
        && !text.contains(['\r', '\n']);
    if is_primary { text } else { format!("({text})") }
}
