//! Unknown values. Each remembers what has been asked of it, so that asking again gives the same
//! symbol.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use tenon_hir::{BinaryOp, CompareOp, Name};
use tenon_logic::{Int, Var};

use super::{ClassId, Place, Value};
use crate::value::Library;

/// Where a symbol comes from, which decides the verdict on an obligation that depends on it.
#[derive(Clone)]
pub enum Source {
    /// A parameter with no written refinement.
    Parameter(Place),
    /// A parameter whose written refinement is imprecise.
    Written(Place),
    /// A parameter that can take any value that the facts allow.
    Precise(Place),
    /// Stands for what changes from one pass of a loop or a recursion to the next.
    Varying(Place),
    Lost(Place, Reason),
}

impl Source {
    pub fn place(&self) -> Place {
        match self {
            Source::Parameter(place)
            | Source::Written(place)
            | Source::Precise(place)
            | Source::Varying(place)
            | Source::Lost(place, _) => *place,
        }
    }

    pub fn is_input(&self) -> bool {
        matches!(self, Source::Parameter(_) | Source::Written(_) | Source::Precise(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A call of something unknown.
    Call,
    /// A member of a library that is known through stubs, or of the standard library, for which
    /// there is no rule.
    NoRule,
    Import,
    Unsupported,
    Budget,
    /// An error was reported there.
    Error,
    /// Unknown code could have changed it.
    Forgotten,
    /// It differs too much between branches.
    Branches,
    /// It depends on the data.
    Data,
    /// A stub says why.
    Stated(Arc<str>),
}

/// What is known of an unknown value's type, short of its being `None`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Any,
    Array(Library),
    Int,
    /// Some number.
    Number,
    Float,
    Complex,
    Str,
    Bytes,
    Instance(ClassId),
}

/// A question about an unknown value.
#[derive(Clone, PartialEq)]
pub enum View {
    Int,
    Len,
    Shape,
    Truth,
    IsNone,
    IsInt,
    /// Whether it is passed where an operator takes a `bool`.
    IsFlag,
    IsArray(Library),
    IsInstance(Name),
    Has(Name),
    /// Not a question itself, but the note that the user's code has asked its type.
    Questioned,
    Attribute(Name),
    Item(Int),
    Key(Arc<str>),
    /// The result of a pure built-in function.
    Applied(&'static str),
    /// The result of a method of `str`, by its name and arguments.
    Method(Arc<str>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Binary(BinaryOp),
    Compare(CompareOp),
}

pub struct Opaque {
    /// When the unknown that it derives from was made.
    pub born: u32,
    /// Its identity, should it be an array.
    pub id: u32,
    pub kind: Kind,
    /// Whether it may be `None` despite its kind.
    pub optional: bool,
    /// The user's expression for it, such as `config.n_embd`.
    pub name: Option<Rc<str>>,
    pub source: Source,
    /// An operation that waits until the operands' types are known.
    pub deferred: Option<(Operator, Value, Value)>,
    pub views: RefCell<Vec<(View, Value)>>,
}

impl Opaque {
    /// An unknown of which nothing has been asked. `id` is the present time.
    pub fn new(id: u32, kind: Kind, name: Option<Rc<str>>, source: Source) -> Opaque {
        Opaque {
            born: id,
            id,
            kind,
            optional: false,
            name,
            source,
            deferred: None,
            views: RefCell::default(),
        }
    }

    /// The libraries of which it has been asked whether it is an array.
    pub fn asked_libraries(&self) -> Vec<Library> {
        self.views
            .borrow()
            .iter()
            .filter_map(
                |(view, _)| if let View::IsArray(library) = view { Some(*library) } else { None },
            )
            .collect()
    }

    pub fn seen(&self, view: &View) -> Option<Value> {
        self.views.borrow().iter().find(|(asked, _)| asked == view).map(|(_, value)| value.clone())
    }
}

/// A shape of unknown rank. Its sizes and their products get variables as they are needed.
pub struct Base {
    pub born: u32,
    pub rank: Var,
    /// The user's expression for the tensor.
    pub owner: Option<Rc<str>>,
    /// Its name in an annotation: `batch` for `*batch`.
    pub label: Option<Rc<str>>,
    pub source: Source,
    /// Whether every size is 1, as in `(1,) * x.ndim`.
    pub is_ones: Cell<bool>,
    /// By position, which is a constant, the rank less a constant, or any other term.
    pub sizes: RefCell<Vec<(Int, Var)>>,
    /// By start and length.
    pub products: RefCell<Vec<(Int, Int, Var)>>,
}
