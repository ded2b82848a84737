//! Groups tokens into logical lines.
//!
//! Brackets are paired first, so a line break is guessed at only after a bracket that is truly
//! never closed.

use crate::SyntaxKind::{self, *};
use crate::lexer::{BOM, Token};

/// A token that the parser sees.
#[derive(Clone, Copy)]
pub(crate) struct Significant {
    pub kind: SyntaxKind,
    /// Whether this is a bracket with a partner.
    pub is_paired: bool,
    /// The position among all tokens.
    pub index: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Indent {
    /// With tab stops every eight columns.
    pub columns: usize,
    /// With a tab as one column. Python rejects indentation on which the two measures disagree.
    pub characters: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub indent: Indent,
    /// Positions among the significant tokens.
    pub first: usize,
    pub newline: usize,
    /// The last bracket that the line opens and never closes.
    pub unclosed: Option<usize>,
}

pub(crate) struct Layout {
    /// Each line ends with `Newline`, and the last is followed by `Eof`.
    pub tokens: Vec<Significant>,
    pub lines: Vec<Line>,
}

/// Finds the logical lines, and turns every `Newline` that ends none into `Whitespace`.
pub(crate) fn lay_out(text: &str, all: &mut [Token]) -> Layout {
    let paired = pair_brackets(all);
    let mut tokens: Vec<Significant> = Vec::with_capacity(all.len() * 2 / 3);
    let mut lines = Vec::new();
    let (mut first, mut indent, mut unclosed) = (0, Indent::default(), None);
    let (mut depth, mut row_start) = (0_usize, 0);
    for index in 0..all.len() {
        let kind = all[index].kind;
        let token = Significant { kind, is_paired: paired[index], index: index as u32 };
        if kind == Newline {
            let ends_line = match &tokens[first..] {
                [] => false,
                line @ [.., last] => {
                    let row_is_blank = (all[last.index as usize].start as usize) < row_start;
                    depth == 0
                        && !row_is_blank
                        && (unclosed.is_none() || !goes_on(text, line, indent, all, index))
                }
            };
            row_start = all[index].end as usize;
            if ends_line {
                lines.push(Line {
                    indent,
                    first,
                    newline: tokens.len(),
                    unclosed: unclosed.take(),
                });
                tokens.push(token);
                first = tokens.len();
            } else {
                all[index].kind = Whitespace;
            }
        } else if !kind.is_trivia() {
            if tokens.len() == first {
                indent = measure(&text[row_start..]);
            }
            match (token.is_paired, kind.is_opening_bracket()) {
                (true, true) => depth += 1,
                (true, false) => depth -= 1,
                (false, true) => unclosed = Some(tokens.len()),
                (false, false) => {}
            }
            tokens.push(token);
        }
    }
    tokens.push(Significant { kind: Eof, is_paired: false, index: all.len() as u32 - 1 });
    Layout { tokens, lines }
}

/// Which tokens are brackets with a partner. No pair reaches across a line that only a statement
/// can start.
fn pair_brackets(tokens: &[Token]) -> Vec<bool> {
    let mut paired = vec![false; tokens.len()];
    // One stack for each shape of bracket.
    let mut open: [Vec<usize>; 3] = Default::default();
    let mut starts_row = true;
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| !token.kind.is_trivia()) {
        let mut close = |shape: usize| {
            let Some(partner) = open[shape].pop() else { return };
            (paired[partner], paired[index]) = (true, true);
            for stack in &mut open {
                while stack.pop_if(|inner| *inner > partner).is_some() {}
            }
        };
        match token.kind {
            RParen => close(0),
            RBracket => close(1),
            RBrace => close(2),
            LParen => open[0].push(index),
            LBracket => open[1].push(index),
            LBrace => open[2].push(index),
            kind if starts_row && kind.is_never_bracketed() => open.iter_mut().for_each(Vec::clear),
            _ => {}
        }
        starts_row = token.kind == Newline;
    }
    paired
}

/// Whether a `line` with an unclosed bracket seems to go on after the line break at `all[newline]`.
fn goes_on(
    text: &str,
    line: &[Significant],
    indent: Indent,
    all: &[Token],
    newline: usize,
) -> bool {
    let rest = &all[newline..];
    let Some(start) =
        rest.iter().position(|token| !token.kind.is_trivia() && token.kind != Newline)
    else {
        return false;
    };
    let next = rest[start].kind;
    if next.is_closing_bracket() {
        return true;
    }
    let row_start = rest[..start]
        .iter()
        .rfind(|token| token.kind == Newline)
        .map_or(0, |token| token.end as usize);
    if next.is_never_bracketed() || measure(&text[row_start..]).columns <= indent.columns {
        return false;
    }
    let [first, .., last] = line else { return true };
    if !first.kind.starts_header()
        && !matches!(&text[all[first.index as usize].span()], "match" | "case")
    {
        return true;
    }
    // Under a header, the block is indented too. Only a row that ends as a piece of a header does
    // is taken for one.
    let row = rest[start..].iter().map(|token| token.kind).take_while(|&kind| kind != Newline);
    last.kind != Colon
        && !next.starts_header()
        && matches!(row.filter(|kind| !kind.is_trivia()).last(), Some(Comma | Colon))
}

fn measure(row: &str) -> Indent {
    let mut indent = Indent::default();
    for byte in row.strip_prefix(BOM).unwrap_or(row).bytes() {
        indent = match byte {
            b' ' => Indent { columns: indent.columns + 1, characters: indent.characters + 1 },
            b'\t' => {
                Indent { columns: (indent.columns / 8 + 1) * 8, characters: indent.characters + 1 }
            }
            b'\x0c' => Indent::default(),
            // A continuation in the first column leaves the indentation to the next row.
            b'\\' | b'\r' | b'\n' if indent.columns == 0 => indent,
            _ => break,
        };
    }
    indent
}
