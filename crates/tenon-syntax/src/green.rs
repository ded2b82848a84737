//! Builds the green tree from the parser's flat list of nodes, without recursion.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use crate::parser::Span;

type Element = NodeOrToken<GreenNode, GreenToken>;

/// `spans` lists children before their parents. Trivia between two tokens goes to the innermost
/// node that has both.
pub(crate) fn build(text: &str, tokens: &[Token], spans: &[Span]) -> GreenNode {
    let mut builder = Builder {
        text,
        tokens,
        next: 0,
        pending: Vec::new(),
        fixed: vec![None; Whitespace as usize],
        shared: FxHashMap::with_capacity_and_hasher(
            (tokens.len() / 8).min(4096),
            Default::default(),
        ),
    };
    spans.iter().for_each(|span| builder.node(span));
    builder.take_tokens(tokens.len());
    GreenNode::new(Module.into(), builder.pending.into_iter().map(|(_, element)| element))
}

struct Builder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    next: usize,
    /// Elements that have no parent yet, each with the position after its last token.
    pending: Vec<(usize, Element)>,
    /// Equal tokens and equal one-token nodes are allocated once.
    fixed: Vec<Option<GreenToken>>,
    shared: FxHashMap<(SyntaxKind, &'a str), Element>,
}

impl Builder<'_> {
    fn node(&mut self, span: &Span) {
        let (start, end) = (span.start as usize, span.end as usize);
        let node = if matches!(span.kind, NameExpr | LiteralExpr) {
            self.take_tokens(start);
            self.next = end;
            let token = self.tokens[start];
            let text = &self.text[token.span()];
            let leaf = || {
                GreenNode::new(span.kind.into(), [GreenToken::new(token.kind.into(), text).into()])
                    .into()
            };
            self.shared.entry((span.kind, text)).or_insert_with(leaf).clone()
        } else {
            self.take_tokens(end);
            let first = self
                .pending
                .iter()
                .rposition(|(end, _)| *end <= start)
                .map_or(0, |before| before + 1);
            GreenNode::new(
                span.kind.into(),
                self.pending.drain(first..).map(|(_, element)| element),
            )
            .into()
        };
        self.pending.push((end, node));
    }

    fn take_tokens(&mut self, end: usize) {
        while self.next < end {
            let token = self.tokens[self.next];
            self.next += 1;
            let text = &self.text[token.span()];
            let new = || GreenToken::new(token.kind.into(), text);
            let element = match self.fixed.get_mut(token.kind as usize) {
                Some(slot) => slot.get_or_insert_with(new).clone().into(),
                None if text.is_empty() => continue,
                None if matches!(token.kind, Comment | FStringText) || text.len() > 64 => {
                    new().into()
                }
                None => {
                    self.shared.entry((token.kind, text)).or_insert_with(|| new().into()).clone()
                }
            };
            self.pending.push((self.next, element));
        }
    }
}
