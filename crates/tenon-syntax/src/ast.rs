//! Typed nodes over the tree, for code that edits source text.
//!
//! [`covering`] leads from a range to a node. A part that did not parse is absent, or is an
//! [`Expr`] of the kind `ErrorExpr`. Lambdas share [`ParamList`] and [`Param`] with functions.

pub use rowan::ast::AstNode;

use crate::{Python, SyntaxElement, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange};

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident $(if $test:expr)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(pub(crate) SyntaxNode);

        impl $name {
            pub fn range(&self) -> TextRange {
                self.0.text_range()
            }
        }

        impl AstNode for $name {
            type Language = Python;

            fn can_cast(kind: K) -> bool {
                nodes!(@test kind $name $($test)?)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
    (@test $kind:ident $name:ident) => { $kind == K::$name };
    (@test $kind:ident $name:ident $test:expr) => { $test($kind) };
}

nodes! {
    Module;
    Block;
    /// Any statement, without its line break.
    Stmt if K::is_statement;
    /// Any expression.
    Expr if K::is_expression;
    /// With its decorators.
    FunctionDef;
    /// With its decorators.
    ClassDef;
    Decorator;
    ParamList;
    Param;
    AssignStmt;
    AnnAssignStmt;
    ReturnStmt;
    ImportStmt;
    ImportFromStmt;
    Alias;
    IfStmt;
    ElifClause;
    ElseClause;
    CallExpr;
    ArgList;
    KeywordArg;
    AttributeExpr;
    SubscriptExpr;
    ConditionalExpr;
}

/// The innermost node of type `N` that covers `range`.
pub fn covering<N: AstNode<Language = Python>>(root: &SyntaxNode, range: TextRange) -> Option<N> {
    if !root.text_range().contains_range(range) {
        return None;
    }
    root.covering_element(range).ancestors().find_map(N::cast)
}

fn children<N: AstNode<Language = Python>>(
    parent: &SyntaxNode,
) -> impl Iterator<Item = N> + use<N> {
    parent.children().filter_map(N::cast)
}

fn child<N: AstNode<Language = Python>>(parent: &SyntaxNode) -> Option<N> {
    children(parent).next()
}

fn tokens(parent: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    parent.children_with_tokens().filter_map(SyntaxElement::into_token)
}

fn token(parent: &SyntaxNode, kind: K) -> Option<SyntaxToken> {
    tokens(parent).find(|token| token.kind() == kind)
}

fn expr_after(parent: &SyntaxNode, kind: K) -> Option<Expr> {
    let mut following = token(parent, kind)?.siblings_with_tokens(rowan::Direction::Next).skip(1);
    Expr::cast(following.find(|element| !element.kind().is_trivia())?.into_node()?)
}

/// Declares the methods that fetch one kind of child.
macro_rules! parts {
    ($($owner:ident { $($(#[$doc:meta])* $method:ident: $how:ident $what:ident,)* })*) => {$(
        impl $owner {$(
            parts!(@method $(#[$doc])* $method $how $what);
        )*}
    )*};
    (@method $(#[$doc:meta])* $method:ident one $node:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$node> {
            child(&self.0)
        }
    };
    (@method $(#[$doc:meta])* $method:ident many $node:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> impl Iterator<Item = $node> + use<> {
            children(&self.0)
        }
    };
    (@method $(#[$doc:meta])* $method:ident token $kind:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<SyntaxToken> {
            token(&self.0, K::$kind)
        }
    };
    (@method $(#[$doc:meta])* $method:ident after $kind:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<Expr> {
            expr_after(&self.0, K::$kind)
        }
    };
}

parts! {
    Module { statements: many Stmt, }
    Block { statements: many Stmt, }
    FunctionDef {
        decorators: many Decorator,
        name: token Name,
        param_list: one ParamList,
        returns: after Arrow,
        /// The colon that ends the header.
        colon: token Colon,
        body: one Block,
    }
    ClassDef { decorators: many Decorator, name: token Name, arg_list: one ArgList, body: one Block, }
    Decorator { value: one Expr, }
    ParamList { params: many Param, }
    Param { name: token Name, annotation: after Colon, equals: token Eq, default: after Eq, }
    AnnAssignStmt { target: one Expr, annotation: after Colon, value: after Eq, }
    ReturnStmt { value: one Expr, }
    ImportStmt { aliases: many Alias, }
    ImportFromStmt { aliases: many Alias, star: token Star, }
    Alias {
        /// The name after `as`.
        rename: token Name,
    }
    IfStmt { test: one Expr, body: one Block, elif_clauses: many ElifClause, else_clause: one ElseClause, }
    ElifClause { test: one Expr, body: one Block, }
    ElseClause { body: one Block, }
    CallExpr { callee: one Expr, arg_list: one ArgList, }
    ArgList {
        /// The arguments with no keyword, `*values` among them.
        positional: many Expr,
        keywords: many KeywordArg,
    }
    KeywordArg { name: token Name, value: one Expr, }
    AttributeExpr { object: one Expr, name: token Name, }
    SubscriptExpr { object: one Expr, index: after LBracket, }
    ConditionalExpr { then: one Expr, test: after IfKw, orelse: after ElseKw, }
}

impl Block {
    /// Whether the block is on its header's line, as in `if done: return`.
    pub fn is_inline(&self) -> bool {
        let before = self.0.siblings_with_tokens(rowan::Direction::Prev).skip(1);
        before.map(|element| element.kind()).find(|kind| !kind.is_trivia()) != Some(K::Newline)
    }
}

impl Stmt {
    /// Whether this is a string alone, as a docstring is.
    pub fn is_string(&self) -> bool {
        self.0.kind() == K::ExprStmt
            && self
                .0
                .first_child()
                .is_some_and(|value| value.kind() == K::StringExpr && value.first_child().is_none())
    }
}

impl Expr {
    /// The expression inside any parentheses that only group.
    pub fn without_parentheses(&self) -> Self {
        let inner =
            |outer: &Self| if outer.0.kind() == K::ParenExpr { child(&outer.0) } else { None };
        std::iter::successors(inner(self), inner).last().unwrap_or_else(|| self.clone())
    }
}

impl AssignStmt {
    pub fn targets(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0).filter(|target: &Expr| target.0.next_sibling().is_some())
    }

    pub fn value(&self) -> Option<Expr> {
        self.0.last_child().and_then(Expr::cast)
    }
}

impl ImportFromStmt {
    /// The number of leading dots.
    pub fn level(&self) -> usize {
        tokens(&self.0)
            .filter(|token| matches!(token.kind(), K::Dot | K::Ellipsis))
            .map(|dots| dots.text().len())
            .sum()
    }

    /// The dotted name after the leading dots.
    pub fn module(&self) -> Option<String> {
        dotted_name(&self.0)
    }
}

impl Alias {
    /// What is imported. It may be dotted in a plain `import`.
    pub fn name(&self) -> Option<String> {
        dotted_name(&self.0)
    }
}

fn dotted_name(parent: &SyntaxNode) -> Option<String> {
    let name = parent.children().find(|node| node.kind() == K::DottedName)?;
    Some(
        tokens(&name)
            .filter(|token| !token.kind().is_trivia())
            .map(|token| token.text().to_owned())
            .collect(),
    )
}
