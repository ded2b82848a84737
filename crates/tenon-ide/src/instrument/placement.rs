//! Where a check can go so that nothing is evaluated twice, earlier, or when it would not have
//! been.

use rustc_hash::FxHashSet;
use tenon_db::Db;
use tenon_infer::{Check, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::SyntaxNode;
use tenon_syntax::ast::{self, AstNode};

use super::patches::stored_attributes;
use crate::Place;
use crate::outline::{is_pure, nodes_around, tokens};

pub(crate) struct Placed {
    pub site: SyntaxNode,
    pub check: Check,
    /// What `$0`, `$1` and so on stand for.
    pub operands: Vec<SyntaxNode>,
    pub position: Position,
}

pub(crate) enum Position {
    /// An `assert` before this statement, which reads the operands again.
    Before(SyntaxNode),
    /// A call around `last`, after which nothing with an effect is evaluated before the operation.
    /// It is handed the values of the `kept` operands, and reads the others again.
    Around { last: SyntaxNode, kept: Vec<SyntaxNode> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Nobody looks at the assert, so the program must not be able to tell.
    Instrumenting,
    /// The user takes the assert into the source, and may well have it come before other calls or
    /// index twice.
    QuickFix,
}

pub(crate) struct Placer {
    root: SyntaxNode,
    purpose: Purpose,
    /// The attributes of `self` that are plain data.
    fields: FxHashSet<String>,
    /// The variables that a call or a `:=` can rebind in the middle of an expression.
    shared: FxHashSet<String>,
}

/// Whether evaluating it has no effect, and raises nothing that a program would count on catching.
fn is_inert(expression: &SyntaxNode) -> bool {
    let is_harmless = |node: SyntaxNode| match node.kind() {
        SubscriptExpr => node
            .first_child()
            .and_then(|owner| owner.last_token())
            .is_some_and(|it| it.text() == "shape"),
        BinaryExpr => !node
            .children_with_tokens()
            .any(|part| matches!(part.kind(), Slash | DoubleSlash | Percent)),
        CallExpr => node
            .first_child()
            .and_then(|it| it.last_token())
            .is_some_and(|it| QUERIES.contains(&it.text())),
        StarredExpr | DoubleStarred | ListCompExpr | SetCompExpr | DictCompExpr | GeneratorExpr => {
            false
        }
        _ => true,
    };
    expression.kind() == LambdaExpr
        || (is_pure(expression) && expression.descendants().all(is_harmless))
}

const QUERIES: &[&str] = &["dim", "len", "numel", "size"];

/// Adds what is evaluated for an operand, in order: the parts that are written out, then the whole
/// if it is wanted.
fn add_steps(node: SyntaxNode, wanted: &[SyntaxNode], steps: &mut Vec<SyntaxNode>) {
    let has_parts =
        matches!(node.kind(), TupleExpr | ListExpr | SliceExpr | ParenExpr | StarredExpr);
    if has_parts {
        node.children().for_each(|part| add_steps(part, wanted, steps));
    }
    if !has_parts || wanted.contains(&node) {
        steps.push(node);
    }
}

/// The value, if the node is the first target of an assignment.
fn assigned_value(node: &SyntaxNode) -> Option<SyntaxNode> {
    node.parent()
        .filter(|parent| parent.kind() == AssignStmt && node.prev_sibling().is_none())?
        .last_child()
}

/// If the node is a name that a `for`, a `with` or an unpacking binds: the statement that runs
/// next, if there is just one.
fn statement_after_binding(name: &SyntaxNode) -> Option<Option<SyntaxNode>> {
    let is_part = |node: &SyntaxNode| {
        node == name || matches!(node.kind(), TupleExpr | ListExpr | ParenExpr | StarredExpr)
    };
    let target = name.ancestors().take_while(is_part).last().filter(|_| name.kind() == NameExpr)?;
    let holder = target.parent()?;
    let first_inside =
        |statement: SyntaxNode| statement.children().find(|it| it.kind() == Block)?.first_child();
    match holder.kind() {
        ForStmt if target.prev_sibling().is_none() => Some(first_inside(holder)),
        WithItem if target.prev_sibling().is_some() => Some(holder.parent().and_then(first_inside)),
        AssignStmt if target.next_sibling().is_some() => Some(holder.next_sibling()),
        _ => None,
    }
}

fn is_augmented_target(node: &SyntaxNode) -> bool {
    let outermost =
        node.ancestors().take_while(|outer| outer == node || outer.kind() == ParenExpr).last();
    outermost.is_some_and(|it| {
        it.prev_sibling().is_none() && it.parent().is_some_and(|it| it.kind() == AugAssignStmt)
    })
}

impl Placer {
    pub fn new(root: &SyntaxNode, purpose: Purpose) -> Placer {
        let stored = stored_attributes(root).into_iter().filter(|(_, is_own)| *is_own);
        let (mut fields, mut shared): (FxHashSet<_>, _) =
            (stored.map(|(name, _)| name).collect(), FxHashSet::default());
        for node in root.descendants() {
            match node.kind() {
                GlobalStmt | NonlocalStmt => {
                    shared.extend(tokens(&node).map(|name| name.text().to_owned()))
                }
                WalrusExpr => shared.extend(node.first_token().map(|name| name.text().to_owned())),
                _ => {
                    if let Some(property) =
                        ast::FunctionDef::cast(node).and_then(|function| function.name())
                    {
                        fields.remove(property.text());
                    }
                }
            }
        }
        Placer { root: root.clone(), purpose, fields, shared }
    }

    /// `None` where there is no such place, or no one assert is right for every pass of a loop.
    pub fn place(&self, db: &dyn Db, site: Site, check: &Check) -> Option<Placed> {
        let node = |expr| {
            let range =
                Place::of(db, Site { expr, ..site }).filter(|_| !check.template.is_empty())?.range;
            nodes_around(&self.root, range)
                .find(|node| node.kind().is_expression() && node.text_range() == range)
        };
        let nodes = |exprs: &[_]| exprs.iter().copied().map(node).collect::<Option<Vec<_>>>();
        let (site, operands, mut inputs) =
            (node(site.expr)?, nodes(&check.operands)?, nodes(&check.inputs)?);
        if let Some(next) = statement_after_binding(&site).filter(|_| operands.contains(&site)) {
            return Some(Placed {
                site,
                check: check.clone(),
                operands,
                position: Position::Before(next?),
            });
        }
        // Python evaluates `*values` before any keyword argument.
        let is_keyword = |input: &SyntaxNode| {
            let holder = input.ancestors().skip(1).find(|outer| outer.kind() != ParenExpr);
            *input != site
                && holder.is_some_and(|holder| matches!(holder.kind(), KeywordArg | DoubleStarred))
        };
        inputs.sort_by_key(is_keyword);
        if inputs.is_empty() {
            inputs.extend(assigned_value(&site));
        }
        let mut steps = Vec::new();
        inputs.into_iter().for_each(|input| add_steps(input, &operands, &mut steps));
        let can_repeat = |operand| match self.purpose {
            Purpose::Instrumenting => self.can_read_again(operand),
            Purpose::QuickFix => is_pure(operand),
        };
        let can_follow: fn(&SyntaxNode) -> bool = match self.purpose {
            Purpose::Instrumenting => is_inert,
            Purpose::QuickFix => |node| node.descendants().all(|part| part.kind() != WalrusExpr),
        };
        let is_plain = operands.iter().all(can_repeat) && steps.iter().all(can_follow);
        let position = match statement_that_starts_with(&site, can_follow).filter(|_| is_plain) {
            Some(statement) => Position::Before(statement),
            None => self.inside(&site, &operands, &steps)?,
        };
        Some(Placed { site, check: check.clone(), operands, position })
    }

    fn inside(
        &self,
        site: &SyntaxNode,
        operands: &[SyntaxNode],
        steps: &[SyntaxNode],
    ) -> Option<Position> {
        // A later link of `a < b < c` is reached only if the earlier ones hold.
        let matters = |step: &SyntaxNode| {
            site.kind() == CompareExpr || operands.contains(step) || !is_inert(step)
        };
        let last = steps
            .iter()
            .rposition(matters)
            .max(steps.iter().position(|step| !is_augmented_target(step)))?;
        let is_stable = |(at, step): &(usize, &SyntaxNode)| {
            let is_private = step.kind() == NameExpr && !self.shared.contains(&step.to_string());
            is_private || (self.can_read_again(step) && steps[at + 1..].iter().all(is_inert))
        };
        let earlier = steps[..last].iter().enumerate().filter(|(_, step)| operands.contains(step));
        let kept: Vec<SyntaxNode> =
            earlier.filter(|step| !is_stable(step)).map(|(_, step)| step.clone()).collect();
        // `f"{x @ w=}"` prints its own text.
        let is_shown = site.ancestors().any(|outer| {
            outer.kind() == FStringField && outer.children_with_tokens().any(|it| it.kind() == Eq)
        });
        let is_possible = !is_shown
            && operands.iter().all(|it| steps.contains(it))
            && !kept.iter().any(is_augmented_target);
        is_possible.then(|| Position::Around { last: steps[last].clone(), kept })
    }

    /// Whether evaluating it runs none of the program's code, and costs next to nothing.
    fn can_read_again(&self, node: &SyntaxNode) -> bool {
        let Some(owner) = node.first_child() else { return node.kind() == NameExpr };
        let last_word = |node: &SyntaxNode| {
            node.last_token().map(|token| token.text().to_owned()).unwrap_or_default()
        };
        let is_plain = match node.kind() {
            AttributeExpr if owner.text() == "self" => self.fields.contains(&last_word(node)),
            AttributeExpr => last_word(node) == "shape" && self.can_read_again(&owner),
            SubscriptExpr => is_inert(node) && self.can_read_again(&owner),
            _ => false,
        };
        is_plain && !node.to_string().contains(['\r', '\n'])
    }
}

/// The statement around an operation, if it reaches the operation once each time it runs, having
/// evaluated only what can follow an assert.
fn statement_that_starts_with(
    site: &SyntaxNode,
    can_follow: fn(&SyntaxNode) -> bool,
) -> Option<SyntaxNode> {
    for node in site.ancestors() {
        let parent = node.parent()?;
        let mut earlier = std::iter::successors(node.prev_sibling(), SyntaxNode::prev_sibling);
        let is_first = node.prev_sibling().is_none();
        let is_sure = match parent.kind() {
            AssignStmt | AnnAssignStmt if node.next_sibling().is_none() => true,
            AssignStmt => assigned_value(&node).is_some_and(|value| can_follow(&value)),
            ForStmt => node.kind().is_expression() && !is_first,
            CompareExpr if parent.children().count() > 2 => false,
            ArgList => parent.children().all(|argument| argument == node || can_follow(&argument)),
            BoolExpr | IfStmt | MatchStmt | WithStmt | WithItem => is_first,
            ExprStmt | ReturnStmt | AugAssignStmt | ParenExpr | TupleExpr | ListExpr
            | AttributeExpr | SubscriptExpr | SliceExpr | CallExpr | KeywordArg | UnaryExpr
            | BinaryExpr | CompareExpr | StarredExpr | AwaitExpr | YieldExpr => {
                earlier.all(|before| can_follow(&before))
            }
            _ => false,
        };
        if !is_sure || (node == *site && site.kind() == CompareExpr && site.children().count() > 2)
        {
            return None;
        } else if parent.kind().is_statement() {
            return Some(parent);
        }
    }
    None
}
