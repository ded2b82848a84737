//! Questions about a file's tree that its lowered bodies cannot answer.

use tenon_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

pub(crate) fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    // `token_at_offset` goes through a node's children one by one, where this bisects them.
    let is_inside = root.text_range().contains(offset);
    is_inside.then(|| root.covering_element(TextRange::at(offset, 1.into())).into_token())?
}

pub(crate) fn comment_at(root: &SyntaxNode, offset: TextSize) -> Option<TextRange> {
    token_at(root, offset)
        .filter(|token| token.kind() == SyntaxKind::Comment)
        .map(|token| token.text_range())
}

/// The nodes that hold `range`, from the innermost.
pub(crate) fn nodes_around(
    root: &SyntaxNode,
    range: TextRange,
) -> impl Iterator<Item = SyntaxNode> + use<> {
    let ancestors =
        token_at(root, range.start()).into_iter().flat_map(|token| token.parent_ancestors());
    ancestors.filter(move |node| node.text_range().contains_range(range))
}

pub(crate) fn child(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    node.children().find(|child| child.kind() == kind)
}

/// Every token but blanks and comments.
pub(crate) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens()
        .filter_map(|element| element.into_token())
        .filter(|token| !token.kind().is_trivia())
}

/// The header of the function with this name, from `def` to the colon, and the end of its
/// parameters, where a result's annotation goes.
pub(crate) fn header_of(root: &SyntaxNode, name: TextRange) -> Option<(TextRange, TextSize)> {
    let function = nodes_around(root, name).find(|node| node.kind() == SyntaxKind::FunctionDef)?;
    let own = |kind| function.children_with_tokens().find(|it| it.kind() == kind);
    let parameters = child(&function, SyntaxKind::ParamList)?;
    let after = std::iter::successors(parameters.last_token(), SyntaxToken::next_token);
    let mut header = after.take_while(|token| token.kind() != SyntaxKind::Colon);
    let end = header.find(|token| token.kind() == SyntaxKind::RParen)?.text_range().end();
    let signs =
        [SyntaxKind::AsyncKw, SyntaxKind::DefKw, SyntaxKind::Colon].into_iter().filter_map(own);
    Some((signs.fold(name.cover_offset(end), |all, sign| all.cover(sign.text_range())), end))
}

/// Whether an attribute or an index may follow the expression as it is written.
pub(crate) fn is_primary(expression: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    matches!(expression.kind(), NameExpr | AttributeExpr | SubscriptExpr | CallExpr | ParenExpr)
}

/// Functions and methods that only ask about their operands.
const QUESTIONS: &[&str] = &[
    "abs",
    "all",
    "any",
    "dim",
    "int",
    "isinstance",
    "len",
    "list",
    "max",
    "min",
    "ndimension",
    "numel",
    "size",
    "tuple",
];

/// Whether the expression can be dropped, or evaluated once more, with no change to what the
/// program does.
pub(crate) fn is_pure(expression: &SyntaxNode) -> bool {
    expression.descendants().all(|node| match node.kind() {
        SyntaxKind::CallExpr => node
            .first_child()
            .and_then(|callee| callee.last_token())
            .is_some_and(|name| QUESTIONS.contains(&name.text())),
        SyntaxKind::WalrusExpr
        | SyntaxKind::YieldExpr
        | SyntaxKind::AwaitExpr
        | SyntaxKind::ErrorExpr => false,
        _ => true,
    })
}
