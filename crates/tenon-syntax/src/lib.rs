//! A lossless, error-recovering parser for Python 3.8 to 3.14.
//!
//! [`parse`] never fails: it gives a tree that holds every byte of the text, and a list of errors.
//! No node but the module starts or ends with whitespace, a comment or a line break. [`limits`]
//! bounds the depth of the tree.

pub mod ast;
mod green;
mod kind;
mod layout;
mod lexer;
pub mod limits;
mod parser;
mod precedence;
mod view;
mod words;

pub use kind::{Python, SyntaxKind};
pub use precedence::Precedence;
pub use rowan::{TextRange, TextSize};
pub use view::View;
pub use words::mentions;

pub type SyntaxNode = rowan::SyntaxNode<Python>;
pub type SyntaxToken = rowan::SyntaxToken<Python>;
pub type SyntaxElement = rowan::SyntaxElement<Python>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Empty where something is missing at the end of a line.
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

    pub fn module(&self) -> ast::Module {
        ast::Module(self.syntax())
    }

    pub fn view(&self) -> View<'_> {
        View::new(rowan::NodeOrToken::Node(&self.green), 0.into())
    }

    /// In the order of the text, and at most one for each logical line.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

/// Parses a module. Offsets have 32 bits, so a text of 4 GiB or more gives an empty tree and an
/// error.
pub fn parse(text: &str) -> Parse {
    if text.len() >= u32::MAX as usize {
        let error = SyntaxError {
            range: TextRange::default(),
            message: "this file is 4 GiB or larger".into(),
        };
        return Parse { errors: vec![error], ..parse("") };
    }
    let mut tokens = lexer::lex(text);
    let layout = layout::lay_out(text, &mut tokens);
    let (spans, errors) = parser::parse(text, &mut tokens, &layout);
    Parse { green: green::build(text, &tokens, &spans), errors }
}
