//! Questions about a file's tree that its lowered bodies cannot answer.

use tenon_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

pub(crate) fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    root.text_range().contains(offset).then(|| root.token_at_offset(offset).right_biased())?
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

/// Where a result's annotation goes: after the parameters of the function with this name.
pub(crate) fn end_of_parameters(root: &SyntaxNode, name: TextRange) -> Option<TextSize> {
    let function = nodes_around(root, name).find(|node| node.kind() == SyntaxKind::FunctionDef)?;
    let parameters = child(&function, SyntaxKind::ParamList)?;
    let after = std::iter::successors(parameters.last_token(), SyntaxToken::next_token);
    let mut header = after.take_while(|token| token.kind() != SyntaxKind::Colon);
    header.find(|token| token.kind() == SyntaxKind::RParen).map(|token| token.text_range().end())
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
