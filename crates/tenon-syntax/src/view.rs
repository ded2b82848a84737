//! A borrowed view of the tree for passes that visit all of it. Unlike [`crate::SyntaxNode`] it
//! allocates nothing, and it cannot go up.

use rowan::{GreenNodeData, GreenTokenData, Language, NodeOrToken, TextRange, TextSize};

use crate::{Python, SyntaxKind};

/// A node or a token.
#[derive(Clone, Copy)]
pub struct View<'a> {
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    kind: SyntaxKind,
    range: TextRange,
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn new(
        green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
        start: TextSize,
    ) -> Self {
        let (kind, len) = match green {
            NodeOrToken::Node(node) => (node.kind(), node.text_len()),
            NodeOrToken::Token(token) => (token.kind(), token.text_len()),
        };
        Self { green, kind: Python::kind_from_raw(kind), range: TextRange::at(start, len) }
    }

    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.kind
    }

    #[inline]
    pub fn range(self) -> TextRange {
        self.range
    }

    #[inline]
    pub fn is_node(self) -> bool {
        matches!(self.green, NodeOrToken::Node(_))
    }

    /// The text of a token. A node has none.
    #[inline]
    pub fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    /// The child nodes and tokens, without whitespace and comments.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children {
            green: self.green.into_node().map(GreenNodeData::children),
            offset: self.range.start(),
        }
    }

    #[inline]
    pub fn nodes(self) -> impl Iterator<Item = View<'a>> {
        self.children().filter(|child| child.is_node())
    }

    #[inline]
    pub fn child(self, kind: SyntaxKind) -> Option<View<'a>> {
        self.children().find(|child| child.kind == kind)
    }

    #[inline]
    pub fn all(self, kind: SyntaxKind) -> impl Iterator<Item = View<'a>> {
        self.children().filter(move |child| child.kind == kind)
    }

    /// The child that comes right after the first child of the given kind.
    #[inline]
    pub fn after(self, kind: SyntaxKind) -> Option<View<'a>> {
        self.children().skip_while(|child| child.kind != kind).nth(1)
    }
}

#[derive(Clone)]
pub struct Children<'a> {
    green: Option<rowan::Children<'a>>,
    offset: TextSize,
}

impl<'a> Iterator for Children<'a> {
    type Item = View<'a>;

    #[inline]
    fn next(&mut self) -> Option<View<'a>> {
        loop {
            let child = View::new(self.green.as_mut()?.next()?, self.offset);
            self.offset = child.range.end();
            if !child.kind.is_trivia() {
                return Some(child);
            }
        }
    }
}
