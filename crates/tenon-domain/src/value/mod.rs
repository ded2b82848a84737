//! The values of the evaluator.

mod array;
mod class;
mod dtype;
mod opaque;
mod scope;

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

pub use array::{Array, Declaration, Library, Promotion, Properties};
pub use class::{Builtin, Class, ClassId, Field, Flavor};
pub use dtype::{DType, DTypeKind};
pub use opaque::{Base, Kind, Opaque, Operator, Reason, Source, View};
pub use scope::{NamespaceId, Scope, ScopeKind};
use tenon_db::{BodyId, File, FileKind, Module};
use tenon_hir::{Body, ExprId, FunctionDef, Name};
use tenon_logic::{Int, Pred, Var};

use crate::state::Addr;

/// A [`Site`] in few bytes: `code` indexes the bodies that this evaluation has loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub code: u32,
    pub expr: ExprId,
}

impl Place {
    pub const NOWHERE: Place = Place { code: u32::MAX, expr: ExprId(0) };

    pub fn known(self) -> Option<Place> {
        (self != Place::NOWHERE).then_some(self)
    }
}

/// A loaded body.
pub struct Code {
    pub index: u32,
    pub id: BodyId,
    pub body: Arc<Body>,
    pub module: NamespaceId,
    pub kind: FileKind,
    /// Whether it is of the same project as the entry.
    pub is_in_project: bool,
}

impl Code {
    pub fn is_stub(&self) -> bool {
        self.kind != FileKind::Source
    }

    pub fn place(&self, expr: ExprId) -> Place {
        Place { code: self.index, expr }
    }
}

/// The items of a sequence. A [`Value::Many`] among them stands for any number of items.
pub type Items = Rc<Vec<Value>>;

// With a narrower tag, values are copied in unaligned pieces, which stalls the processor.
#[derive(Clone)]
#[repr(u64)]
pub enum Value {
    None,
    Ellipsis,
    NotImplemented,
    Bool(Pred),
    /// With the place in the user's code that it comes from.
    Int(Int, Place),
    Float(f64),
    /// A float that is exactly this numerator over this positive denominator.
    Ratio(Rc<(Int, Int)>),
    Str(Arc<str>),
    Tuple(Items),
    Slice(Rc<[Value; 3]>),
    Range(Rc<[Int; 3]>),
    Array(Rc<Array>),
    DType(Option<DType>),
    List(Addr),
    Set(Addr),
    Iterator(Addr),
    Dict(Addr),
    Object(Rc<Instance>),
    Class(ClassId),
    Module(Module),
    Function(Rc<Function>),
    Native(NativeId),
    /// A callable and the receiver that it gets first.
    Bound(Rc<(Value, Value)>),
    /// An unbound method that Rust supplies: of a built-in type, or a generated constructor.
    Method(ClassId, Name),
    Descriptor(Rc<Descriptor>),
    /// `super()`: the class to look past, and the receiver.
    Super(ClassId, Rc<Value>),
    /// A construct of `typing` or jaxtyping, with its arguments.
    Form(Rc<Form>),
    Choice(Rc<Choice>),
    Unknown(Rc<Opaque>),
    /// Only among [`Items`].
    Many(Rc<Many>),
    /// Only in a namespace: an import that nothing has needed yet.
    Import(Rc<Import>),
    /// Only in a [`Choice`] in a namespace or a dict: the side on which the name is not bound.
    Absent,
}

pub struct Instance {
    pub addr: Addr,
    pub class: ClassId,
    pub made: Place,
    /// The built-in value that an instance of a subclass of `dict`, `list` or `tuple` extends.
    pub inner: Option<Value>,
}

pub struct Function {
    pub def: Arc<FunctionDef>,
    /// The body that holds the definition.
    pub code: Rc<Code>,
    pub scope: Option<Rc<Scope>>,
    pub class: Option<ClassId>,
    /// By parameter. Literal defaults are evaluated at each call instead.
    pub defaults: Vec<Option<Value>>,
    pub attributes: Addr,
    pub own_code: OnceCell<Option<Rc<Code>>>,
}

impl Function {
    /// Whether the two have the same code and see the same variables.
    pub fn is_same_closure(&self, other: &Function) -> bool {
        let frame = |function: &Function| function.scope.as_ref().map(|scope| scope.frame);
        Arc::ptr_eq(&self.def, &other.def) && frame(self) == frame(other)
    }
}

pub enum Descriptor {
    Property { get: Value, set: Option<Value> },
    Static(Value),
    OfClass(Value),
}

pub struct Form {
    pub name: Name,
    pub arguments: Vec<Value>,
}

/// `then if guard else otherwise`, for values of different types.
pub struct Choice {
    pub guard: Pred,
    pub then: Value,
    pub otherwise: Value,
    pub leaves: u32,
}

pub enum Many {
    /// The sizes `base[start : start + len]` of a shape of unknown rank.
    Run {
        base: Rc<Base>,
        start: Int,
        len: Int,
    },
    /// Items that are there only where the guard holds, and their number once it has been asked.
    When(Pred, Vec<Value>, OnceCell<Int>),
    Repeat(Repeat),
}

/// A group of items, `times` times over. Each occurrence has its own copy of what was born in
/// `born`.
#[derive(Clone)]
pub struct Repeat {
    pub times: Int,
    pub len: Int,
    pub group: Vec<Value>,
    pub born: std::ops::Range<u32>,
    /// The variable in `group` that counts the occurrences, and its value in the first.
    pub index: Option<(Var, Int)>,
}

#[derive(PartialEq)]
pub struct Import {
    pub from: File,
    pub level: u32,
    pub module: Option<Name>,
    pub name: Option<Name>,
}

impl Value {
    pub const TRUE: Value = Value::Bool(Pred::TRUE);
    pub const FALSE: Value = Value::Bool(Pred::FALSE);

    pub fn bool(value: bool) -> Value {
        Value::Bool(Pred::Const(value))
    }

    pub fn int(value: impl Into<Int>) -> Value {
        Value::Int(value.into(), Place::NOWHERE)
    }

    pub fn count(value: usize) -> Value {
        Value::int(value as i64)
    }

    pub fn str(text: &str) -> Value {
        Value::Str(text.into())
    }

    pub fn tuple(items: Vec<Value>) -> Value {
        Value::Tuple(Rc::new(items))
    }

    pub fn many(many: Many) -> Value {
        Value::Many(Rc::new(many))
    }

    pub fn bound(callable: Value, receiver: Value) -> Value {
        Value::Bound(Rc::new((callable, receiver)))
    }

    pub fn form(name: &str, arguments: Vec<Value>) -> Value {
        Value::Form(Rc::new(Form { name: name.into(), arguments }))
    }

    pub fn choice(guard: Pred, then: Value, otherwise: Value) -> Value {
        let leaves = then.leaves() + otherwise.leaves();
        Value::Choice(Rc::new(Choice { guard, then, otherwise, leaves }))
    }

    pub fn leaves(&self) -> u32 {
        if let Value::Choice(choice) = self { choice.leaves } else { 1 }
    }

    pub fn any_leaf(&self, test: &impl Fn(&Value) -> bool) -> bool {
        match self {
            Value::Choice(choice) => choice.then.any_leaf(test) || choice.otherwise.any_leaf(test),
            leaf => test(leaf),
        }
    }

    /// The condition under which a name is bound, and its value then.
    pub fn present(&self) -> (Pred, Value) {
        match self {
            Value::Absent => (Pred::FALSE, Value::Absent),
            Value::Choice(choice) if self.any_leaf(&|leaf| matches!(leaf, Value::Absent)) => {
                let ((p, a), (q, b)) = (choice.then.present(), choice.otherwise.present());
                let value = match (a, b) {
                    (Value::Absent, only) | (only, Value::Absent) => only,
                    (a, b) => Value::choice(choice.guard.clone(), a, b),
                };
                (Pred::ite(&choice.guard, &p, &q), value)
            }
            _ => (Pred::TRUE, self.clone()),
        }
    }

    pub fn is_many(&self) -> bool {
        matches!(self, Value::Many(_))
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Value::None)
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Value::Str(text) = self { Some(text) } else { None }
    }

    /// The built-in value behind an instance of a subclass of one, or else the value itself.
    pub fn unwrapped(&self) -> &Value {
        match self {
            Value::Object(object) => object.inner.as_ref().unwrap_or(self),
            _ => self,
        }
    }

    /// Whether the two are certainly the same value, as far as the evaluator tells values apart.
    pub fn same(&self, other: &Value) -> bool {
        use Value::*;
        match (self, other) {
            (None, None)
            | (Ellipsis, Ellipsis)
            | (NotImplemented, NotImplemented)
            | (Absent, Absent) => true,
            (Bool(a), Bool(b)) => a == b,
            (Int(a, _), Int(b, _)) => a == b,
            (Float(a), Float(b)) => a.to_bits() == b.to_bits(),
            (Ratio(a), Ratio(b)) => a == b,
            (Str(a), Str(b)) => a == b,
            (Tuple(a), Tuple(b)) => Rc::ptr_eq(a, b) || same_items(a, b),
            (Slice(a), Slice(b)) => same_items(&**a, &**b),
            (Range(a), Range(b)) => a == b,
            (Array(a), Array(b)) => Rc::ptr_eq(a, b),
            (DType(a), DType(b)) => a == b,
            (List(a), List(b))
            | (Set(a), Set(b))
            | (Iterator(a), Iterator(b))
            | (Dict(a), Dict(b)) => a == b,
            (Object(a), Object(b)) => a.addr == b.addr,
            (Class(a), Class(b)) => a == b,
            (Module(a), Module(b)) => a == b,
            (Function(a), Function(b)) => Rc::ptr_eq(a, b),
            (Native(a), Native(b)) => a == b,
            (Bound(a), Bound(b)) => a.0.same(&b.0) && a.1.same(&b.1),
            (Method(a, x), Method(b, y)) => a == b && x == y,
            (Descriptor(a), Descriptor(b)) => Rc::ptr_eq(a, b),
            (Form(a), Form(b)) => a.name == b.name && same_items(&a.arguments, &b.arguments),
            (Choice(a), Choice(b)) => {
                Rc::ptr_eq(a, b)
                    || (a.guard == b.guard
                        && a.then.same(&b.then)
                        && a.otherwise.same(&b.otherwise))
            }
            (Unknown(a), Unknown(b)) => Rc::ptr_eq(a, b),
            (Many(a), Many(b)) => Rc::ptr_eq(a, b) || a.same(b),
            (Import(a), Import(b)) => a == b,
            _ => false,
        }
    }
}

impl Many {
    pub fn when(guard: Pred, items: Vec<Value>) -> Many {
        Many::When(guard, items, OnceCell::new())
    }

    fn same(&self, other: &Many) -> bool {
        match (self, other) {
            (Many::Run { base, start, len }, Many::Run { base: b, start: s, len: l }) => {
                Rc::ptr_eq(base, b) && start == s && len == l
            }
            (Many::When(p, a, _), Many::When(q, b, _)) => p == q && same_items(a, b),
            _ => false,
        }
    }

    pub fn len(&self) -> Int {
        match self {
            Many::Run { len, .. } | Many::Repeat(Repeat { len, .. }) => len.clone(),
            Many::When(guard, items, len) => {
                len.get_or_init(|| Int::ite(guard, &length(items), &Int::ZERO)).clone()
            }
        }
    }
}

pub fn same_items(a: &[Value], b: &[Value]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.same(b))
}

pub fn has_many(items: &[Value]) -> bool {
    items.iter().any(Value::is_many)
}

/// The number of items that a sequence stands for.
pub fn length(items: &[Value]) -> Int {
    let (mut total, mut plain, mut rest) = (Int::ZERO, 0, items);
    loop {
        (total, rest) = match rest {
            [] => return &total + plain,
            // The two sides of a join are often equally long.
            [Value::Many(a), Value::Many(b), rest @ ..]
                if let (Many::When(p, x, _), Many::When(q, y, _)) = (&**a, &**b)
                    && p.is_negation_of(q)
                    && let len = length(x)
                    && len == length(y) =>
            {
                (&total + &len, rest)
            }
            [Value::Many(many), rest @ ..] => (&total + &many.len(), rest),
            [_, rest @ ..] => {
                plain += 1;
                (total, rest)
            }
        };
    }
}

/// Whether every item is a size, or a run of them.
pub fn is_shape(items: &[Value]) -> bool {
    items.iter().all(|item| match item {
        Value::Int(..) => true,
        Value::Many(many) => match &**many {
            Many::Run { .. } => true,
            Many::When(_, items, _) => is_shape(items),
            Many::Repeat(_) => false,
        },
        _ => false,
    })
}

/// All the sizes of a shape of unknown rank.
pub fn whole(base: Rc<Base>) -> Value {
    Value::many(Many::Run { start: Int::ZERO, len: base.rank.into(), base })
}

/// An expression, or another place that lowering gave an id. The body's source map has its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub body: BodyId,
    pub expr: ExprId,
}

/// A function that Rust supplies, by its place in the interpreter's tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NativeId {
    pub table: u8,
    pub row: u8,
}
