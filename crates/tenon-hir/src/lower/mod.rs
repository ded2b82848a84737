//! Turns a syntax tree into [`Body`]s, and keeps the offsets apart from them in [`SourceMap`]s.
//!
//! The functions here recurse over the tree, whose depth [`tenon_syntax::limits`] bounds.

mod broken;
mod definitions;
mod effects;
mod expressions;
mod literals;
mod patterns;
mod scope;
mod statements;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scope::{Changes, Scope};
use tenon_syntax::{Parse, SyntaxKind, TextRange, View};
use unicode_normalization::UnicodeNormalization;

use crate::{Body, BodyKey, Expr, ExprId, Name, Stmt};

/// Every body of a file. The two maps have the same keys.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Lowered {
    pub bodies: FxHashMap<BodyKey, Arc<Body>>,
    pub maps: FxHashMap<BodyKey, SourceMap>,
    /// The expressions of each statement of the top level.
    pub spans: Vec<Range<u32>>,
}

/// Where the expressions of one body are in the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    ranges: Vec<TextRange>,
    /// Each run of expressions that share a statement, by its first.
    statements: Vec<(ExprId, TextRange)>,
}

impl SourceMap {
    /// Without surrounding parentheses, except those that make a tuple or a generator.
    pub fn range(&self, expr: ExprId) -> TextRange {
        self.ranges[expr.0 as usize]
    }

    /// The innermost statement around `expr`, with its blocks and decorators. An `elif` is a
    /// statement that runs to the end of its `if`.
    pub fn statement(&self, expr: ExprId) -> TextRange {
        self.statements[self.statements.partition_point(|(first, _)| *first <= expr) - 1].1
    }
}

/// A body with no statement, whose expressions are these integers of a text that is not Python.
pub fn lower_numbers(numbers: &[(i64, TextRange)]) -> (Arc<Body>, SourceMap) {
    let exprs = numbers.iter().map(|(value, _)| Expr::Int(*value)).collect();
    let ranges: Vec<TextRange> = numbers.iter().map(|(_, range)| *range).collect();
    let statements = (0..).map(ExprId).zip(ranges.iter().copied()).collect();
    (Arc::new(Body { exprs, ..Body::default() }), SourceMap { ranges, statements })
}

pub fn lower(parse: &Parse) -> Lowered {
    let mut file = File::default();
    Builder::new(&mut file, BodyKey::default()).finish(Scope::Module, Some(parse.view()));
    file.lowered
}

/// Lowers text that is one expression, such as a quoted annotation.
pub fn lower_expression(text: &str) -> Option<(Arc<Body>, ExprId)> {
    let parse = tenon_syntax::parse(&format!("_ = ({text}\n)"));
    let body = lower(&parse).bodies.remove(&BodyKey::default())?;
    let [Stmt::Assign { value, .. }] = *body.block else { return None };
    parse.errors().is_empty().then_some((body, value))
}

#[derive(Default)]
struct File {
    lowered: Lowered,
    /// How often each dotted path has been defined.
    definitions: FxHashMap<BodyKey, u32>,
}

/// One body in the making.
struct Builder<'f> {
    file: &'f mut File,
    key: BodyKey,
    exprs: Vec<Expr>,
    map: SourceMap,
    statement: TextRange,
    /// The position in the body's own block of the statement being lowered.
    position: u32,
    lambda_depth: u32,
    is_generator: bool,
    names: scope::Names,
}

impl<'f> Builder<'f> {
    fn new(file: &'f mut File, key: BodyKey) -> Self {
        Self {
            file,
            key,
            exprs: Vec::new(),
            map: SourceMap::default(),
            statement: TextRange::default(),
            position: 0,
            lambda_depth: 0,
            is_generator: false,
            names: scope::Names::default(),
        }
    }

    /// Lowers the statements of `block` and files the body. Gives what it changes in the scopes
    /// around it.
    fn finish(mut self, scope: Scope<'_>, block: Option<View<'_>>) -> Changes {
        let mut statements = Vec::new();
        for node in block.into_iter().flat_map(View::nodes) {
            self.position = statements.len() as u32;
            let first = self.exprs.len() as u32;
            self.statement(node, &mut statements);
            if let Scope::Module = scope {
                self.file.lowered.spans.resize(statements.len(), first..self.exprs.len() as u32);
            }
        }
        if let (None, Scope::Function { place, .. }) = (block, scope) {
            // Nothing is known of what a function returns while it has no block yet.
            self.statement = place;
            statements.push(Stmt::Return(self.add(Expr::Missing, place)));
        }
        let mut body = Body {
            exprs: self.exprs.into(),
            block: statements.into(),
            is_generator: self.is_generator,
            ..Body::default()
        };
        let changes = self.names.resolve(scope, &mut body);
        self.map.ranges.shrink_to_fit();
        self.map.statements.shrink_to_fit();
        self.file.lowered.bodies.insert(self.key, Arc::new(body));
        self.file.lowered.maps.insert(self.key, self.map);
        changes
    }

    fn add(&mut self, expr: Expr, range: TextRange) -> ExprId {
        let id = ExprId(self.exprs.len() as u32);
        self.exprs.push(expr);
        self.map.ranges.push(range);
        if self.map.statements.last().is_none_or(|(_, statement)| *statement != self.statement) {
            self.map.statements.push((id, self.statement));
        }
        id
    }
}

fn intern(text: &str) -> Name {
    if text.is_ascii() { Name::from(text) } else { Name::from(&text.nfkc().collect::<String>()) }
}

/// The first identifier among the children of `node`.
fn name_in(node: View<'_>) -> Name {
    intern(node.child(SyntaxKind::Name).map_or("", View::text))
}

/// The identifier after `as` among the children of `node`.
fn name_after_as(node: View<'_>) -> Option<Name> {
    node.after(SyntaxKind::AsKw)
        .filter(|token| token.kind() == SyntaxKind::Name)
        .map(|token| intern(token.text()))
}
