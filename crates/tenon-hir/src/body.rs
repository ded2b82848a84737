//! Lowered Python: what the evaluator reads.
//!
//! A [`Body`] holds no offsets, so an edit elsewhere in the file leaves it equal and salsa stops
//! there. Comments, docstrings and parentheses are gone.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// Identifiers are in NFKC form. Private names (`__x`) are not mangled.
pub use crate::name::Name;

/// Names a body within its file: `""` for the module, else the dotted path of definitions, as in
/// `Net.forward`. A path that is defined again gets `#2`, `#3` and so on.
pub type BodyKey = Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ExprId(pub u32);

/// As the only `i32` of a body, so that [`Outline`](crate::outline::Outline) can tell it from the
/// rest.
impl Hash for ExprId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_i32(self.0.cast_signed());
    }
}

pub type Block = Box<[Stmt]>;

/// The statements of one module, class or `def`. As in CPython, a definition's decorators,
/// defaults, annotations and bases belong to the enclosing body. Lambdas and comprehensions stay in
/// the body that contains them.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Body {
    pub exprs: Box<[Expr]>,
    pub block: Block,
    pub globals: Box<[Name]>,
    pub nonlocals: Box<[Name]>,
    pub is_generator: bool,
    /// Present for modules and classes, whose names are evaluated on demand.
    pub index: Option<Box<ScopeIndex>>,
}

impl std::ops::Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

/// Which statements of a module or class body matter for each name. Positions index
/// [`Body::block`], ascending; a compound statement counts for everything nested in it, short of
/// other bodies.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ScopeIndex {
    /// Statements that bind or delete the name. A bare `x: int` binds nothing.
    pub binders: FxHashMap<Name, Vec<u32>>,
    /// Statements that may change the name's value in place: a store to or `del` of an attribute or
    /// item rooted at it, an expression statement that calls a method rooted at it, `setattr(name,
    /// ...)`, or a decorator that calls a method of it.
    pub mutators: FxHashMap<Name, Vec<u32>>,
    /// Statements that contain `from ... import *`.
    pub stars: Vec<u32>,
    /// In a module: names that one of its functions declares `global` and assigns.
    pub rebound_by_functions: FxHashSet<Name>,
    /// In a module: names that one of its functions changes in place without binding them itself,
    /// by a store to an item or attribute or by a mutating method of `list`, `dict` or `set`.
    pub mutated_by_functions: FxHashSet<Name>,
    /// In a class: `(method, field)` for each field of the first parameter that a method other than
    /// `__init__` and `__post_init__` assigns or deletes, stores an item in, or calls a mutating
    /// method of `list`, `dict` or `set` on.
    pub changed_fields: Vec<(Name, Name)>,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stmt {
    Expr(ExprId),
    Assign {
        targets: Box<[ExprId]>,
        value: ExprId,
    },
    AugAssign {
        target: ExprId,
        op: BinaryOp,
        value: ExprId,
    },
    AnnAssign {
        target: ExprId,
        annotation: ExprId,
        value: Option<ExprId>,
    },
    /// A bare `return` has a `None` expression that spans the keyword.
    Return(ExprId),
    /// A bare `raise` has a `Missing` expression that spans the keyword.
    Raise(ExprId),
    Assert {
        test: ExprId,
        message: Option<ExprId>,
    },
    Delete(Box<[ExprId]>),
    /// `elif` is an `If` alone in `orelse`.
    If {
        test: ExprId,
        then: Block,
        orelse: Block,
    },
    While {
        test: ExprId,
        body: Block,
        orelse: Block,
    },
    For {
        target: ExprId,
        iterable: ExprId,
        body: Block,
        orelse: Block,
    },
    With {
        items: Box<[WithItem]>,
        body: Block,
    },
    Try(Box<Try>),
    Match {
        subject: ExprId,
        cases: Box<[Case]>,
    },
    Function(Arc<FunctionDef>),
    Class(Arc<ClassDef>),
    Import(Box<[Alias]>),
    /// `level` counts the leading dots. A star import has one alias named `*`.
    ImportFrom {
        level: u32,
        module: Option<Name>,
        names: Box<[Alias]>,
    },
    Break,
    Continue,
    /// A statement that did not parse, with every identifier in it that it may have been about to
    /// bind or change: those left of an `=`, or the root of a method call.
    Broken(Box<[Name]>),
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Alias {
    /// Dotted in a plain `import`.
    pub name: Name,
    pub rename: Option<Name>,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct WithItem {
    pub manager: ExprId,
    pub target: Option<ExprId>,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Try {
    pub body: Block,
    pub handlers: Box<[Handler]>,
    pub orelse: Block,
    pub finally: Block,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Handler {
    pub class: Option<ExprId>,
    pub name: Option<Name>,
    pub body: Block,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: Block,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pattern {
    /// A literal or a dotted name.
    Value(ExprId),
    /// `p as name`, a capture (no pattern) or `_` (neither).
    As(Option<Box<Pattern>>, Option<Name>),
    Or(Box<[Pattern]>),
    Sequence(Box<[Pattern]>),
    Star(Option<Name>),
    Mapping {
        items: Box<[(ExprId, Pattern)]>,
        rest: Option<Name>,
    },
    Class {
        class: ExprId,
        positional: Box<[Pattern]>,
        keywords: Box<[(Name, Pattern)]>,
    },
}

/// A `def` or a `lambda`.
#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FunctionDef {
    /// `<lambda>` for a lambda.
    pub name: Name,
    /// A `Missing` expression that spans the name, or the `lambda` keyword.
    pub place: ExprId,
    pub decorators: Box<[ExprId]>,
    pub params: Box<[Param]>,
    pub returns: Option<ExprId>,
    pub is_async: bool,
    pub code: FunctionCode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FunctionCode {
    Body(BodyKey),
    Lambda(ExprId),
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Param {
    pub name: Name,
    /// A `Missing` expression that spans the name.
    pub place: ExprId,
    pub kind: ParamKind,
    pub annotation: Option<ExprId>,
    pub default: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ParamKind {
    PositionalOnly,
    Ordinary,
    VarPositional,
    KeywordOnly,
    VarKeyword,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ClassDef {
    pub name: Name,
    /// A `Missing` expression that spans the name.
    pub place: ExprId,
    pub decorators: Box<[ExprId]>,
    pub arguments: Box<[Argument]>,
    pub body: BodyKey,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Expr {
    /// Text that did not parse, or a place that is no expression.
    Missing,
    None,
    Ellipsis,
    Bool(bool),
    Int(i64),
    /// An integer literal past `i64`.
    BigInt,
    /// The bits of an `f64`, so that bodies compare with `Eq`.
    Float(u64),
    /// As it is written.
    Imaginary(Arc<str>),
    /// Decoded, with adjacent literals joined.
    Str(Arc<str>),
    Bytes,
    FString(Box<[FStringPart]>),
    /// A t-string, with its interpolated expressions.
    Template(Box<[ExprId]>),
    Name(Name),
    Attribute(ExprId, Name),
    /// Several indices make one `Tuple`.
    Subscript(ExprId, ExprId),
    Slice {
        lower: Option<ExprId>,
        upper: Option<ExprId>,
        step: Option<ExprId>,
    },
    Call(ExprId, Box<[Argument]>),
    Unary(UnaryOp, ExprId),
    Binary(ExprId, BinaryOp, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Compare(ExprId, Box<[(CompareOp, ExprId)]>),
    Conditional {
        test: ExprId,
        then: ExprId,
        orelse: ExprId,
    },
    Walrus(Name, ExprId),
    Lambda(Arc<FunctionDef>),
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Set(Box<[ExprId]>),
    /// An item with no key is `**value`.
    Dict(Box<[(Option<ExprId>, ExprId)]>),
    Comprehension(Box<Comprehension>),
    Starred(ExprId),
    Await(ExprId),
    Yield(Option<ExprId>),
    YieldFrom(ExprId),
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FStringPart {
    Text(Arc<str>),
    /// `plain` is false where a conversion, a format or `=` changes how the value prints.
    Field {
        value: ExprId,
        plain: bool,
        /// The format, if the field has only that, and it is written out.
        spec: Option<Arc<str>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Argument {
    Positional(ExprId),
    Keyword(Name, ExprId),
    Star(ExprId),
    DoubleStar(ExprId),
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Comprehension {
    pub kind: ComprehensionKind,
    /// The value, in a dict comprehension.
    pub element: ExprId,
    pub clauses: Box<[Clause]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ComprehensionKind {
    List,
    Set,
    Generator,
    Dict { key: ExprId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Clause {
    For { target: ExprId, iterable: ExprId },
    If(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum UnaryOp {
    Not,
    Neg,
    Pos,
    Invert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    MatMul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    LShift,
    RShift,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CompareOp {
    Eq,
    NotEq,
    Lt,
    LtEq,
    Gt,
    GtEq,
    Is,
    IsNot,
    In,
    NotIn,
}
