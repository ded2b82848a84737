//! Taking out what instrumenting has put in, even after the file has been edited or formatted.

use tenon_db::lower::lower;
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

use super::PREFIX;
use crate::edit::{Layout, sorted};
use crate::{TextEdit, apply};

/// One piece of inserted text.
enum Piece {
    /// Whole statements or decorators, up to where the next one starts.
    Lines(TextRange),
    /// A statement with its `;`, before another on the same line.
    Statement(TextRange),
    /// A call up to its first argument.
    Opening(TextRange),
    /// A call from the end of its first argument.
    Closing(TextRange),
}

/// `None` if there is nothing to take out.
pub(super) fn without_insertions(text: &str) -> Option<String> {
    let pieces = pieces(text)?;
    let [plain, safe] = [["", ""], ["(", ")"]].map(|[open, close]| {
        let edit = |piece: &Piece| match *piece {
            Piece::Lines(range) | Piece::Statement(range) => {
                TextEdit { range, text: String::new() }
            }
            Piece::Opening(range) => TextEdit { range, text: open.into() },
            Piece::Closing(range) => TextEdit { range, text: close.into() },
        };
        apply(text, &sorted(pieces.iter().map(edit).collect()))
    });
    // A formatter drops the operand's own parentheses once it is an argument.
    let meaning = |text: &str| lower(&tenon_syntax::parse(text)).bodies;
    Some(if meaning(&plain) == meaning(&safe) { plain } else { safe })
}

/// The same, with all that stays at the offset and on the line that it had.
pub(super) fn with_insertions_blanked(text: &str) -> Option<String> {
    let edit = |piece: &Piece| {
        let (range, start, end) = match *piece {
            Piece::Lines(range) => (range, "", ""),
            Piece::Statement(range) => (range, "(", ");"),
            Piece::Opening(range) => (range, "(", ""),
            Piece::Closing(range) => (range, "", ")"),
        };
        let inner = &text.as_bytes()
            [usize::from(range.start()) + start.len()..usize::from(range.end()) - end.len()];
        let blanks = inner
            .iter()
            .map(|&byte| if byte.is_ascii_whitespace() { char::from(byte) } else { ' ' });
        TextEdit { range, text: start.chars().chain(blanks).chain(end.chars()).collect() }
    };
    Some(apply(text, &sorted(pieces(text)?.iter().map(edit).collect())))
}

/// What follows the prefix in the name of the function that a call calls.
fn inserted_callee(call: &SyntaxNode) -> Option<String> {
    let callee =
        call.first_child().filter(|callee| call.kind() == CallExpr && callee.kind() == NameExpr)?;
    Some(callee.to_string().strip_prefix(PREFIX)?.to_owned())
}

fn pieces(text: &str) -> Option<Vec<Piece>> {
    let root = text.contains(PREFIX).then(|| tenon_syntax::parse(text).syntax())?;
    let (layout, mut pieces, mut done) = (Layout::new(text), Vec::new(), TextSize::default());
    for node in root.descendants() {
        let range = node.text_range();
        let last = node
            .last_child()
            .and_then(|last| last.descendants().find(|inner| inner.kind() != ParenExpr));
        let whole = match (node.kind(), last.as_ref().and_then(inserted_callee).as_deref()) {
            _ if range.start() < done => continue,
            (AssignStmt, _)
                if node.first_token().is_some_and(|it| it.text().starts_with(PREFIX)) =>
            {
                statement(&layout, &node)
            }
            (FunctionDef, _) if is_inserted_definition(&node) => definition(text, &layout, range),
            (AssertStmt, Some("failure"))
            | (AssignStmt, Some("wrap" | "each"))
            | (Decorator, Some("fields")) => statement(&layout, &node),
            _ => {
                let wraps = inserted_callee(&node).is_some_and(|name| {
                    matches!(name.as_str(), "keep" | "wrap" | "each") || name.starts_with("check_")
                });
                if let Some(operand) =
                    node.last_child().and_then(|list| list.first_child()).filter(|_| wraps)
                {
                    pieces.push(Piece::Opening(TextRange::new(
                        range.start(),
                        operand.text_range().start(),
                    )));
                    pieces.push(Piece::Closing(TextRange::new(
                        operand.text_range().end(),
                        range.end(),
                    )));
                }
                continue;
            }
        };
        if let Piece::Lines(range) | Piece::Statement(range) = whole {
            done = range.end();
        }
        pieces.push(whole);
    }
    (!pieces.is_empty()).then_some(pieces)
}

fn is_inserted_definition(function: &SyntaxNode) -> bool {
    let name = function.children_with_tokens().find(|part| part.kind() == Name);
    function.parent().is_some_and(|parent| parent.kind() == Module)
        && name.is_some_and(|it| it.to_string().starts_with(PREFIX))
}

/// A function's lines, with the two empty ones before them.
fn definition(text: &str, layout: &Layout<'_>, range: TextRange) -> Piece {
    let (newline, mut before) = (layout.newline(), &text[..range.start().into()]);
    for _ in 0..2 {
        before = before
            .strip_suffix(newline)
            .filter(|rest| rest.is_empty() || rest.ends_with(newline))
            .unwrap_or(before);
    }
    Piece::Lines(TextRange::new(TextSize::of(before), layout.next_line(range.end())))
}

fn semicolon_before(node: &SyntaxNode) -> Option<SyntaxToken> {
    let mut before = std::iter::successors(node.first_token(), SyntaxToken::prev_token).skip(1);
    before.find(|token| token.kind() != Whitespace).filter(|token| token.kind() == Semicolon)
}

fn statement(layout: &Layout<'_>, node: &SyntaxNode) -> Piece {
    let range = node.text_range();
    let mut after = std::iter::successors(node.last_token(), SyntaxToken::next_token).skip(1);
    match after.find(|token| token.kind() != Whitespace) {
        Some(semicolon) if semicolon.kind() == Semicolon => {
            let next = after
                .find(|token| token.kind() != Whitespace)
                .map(|token| token.text_range().start());
            Piece::Statement(TextRange::new(
                range.start(),
                next.unwrap_or(semicolon.text_range().end()),
            ))
        }
        _ if let Some(semicolon) = semicolon_before(node) => {
            Piece::Lines(range.cover(semicolon.text_range()))
        }
        // The user's comment stays.
        Some(comment) if comment.kind() == Comment => {
            Piece::Lines(range.cover_offset(comment.text_range().start()))
        }
        _ if layout.indent(range.start()).is_none() => Piece::Lines(range),
        _ => Piece::Lines(TextRange::new(
            layout.line(range.start()).start(),
            layout.next_line(range.end()),
        )),
    }
}
