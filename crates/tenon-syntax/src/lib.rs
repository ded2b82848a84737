//! A lossless, error-recovering parser for Python.

mod words;

pub use rowan::{TextRange, TextSize};
pub use words::mentions;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Python {}

impl rowan::Language for Python {
    type Kind = u16;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> u16 {
        raw.0
    }

    fn kind_to_raw(kind: u16) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Python>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: rowan::GreenNode,
    errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

pub fn parse(text: &str) -> Parse {
    let kind = rowan::SyntaxKind(0);
    Parse { green: rowan::GreenNode::new(kind, [rowan::GreenToken::new(kind, text).into()]), errors: Vec::new() }
}
