//! How functions are called: what a run records of its calls, and what another may suppose of its
//! entry's arguments. All that follows from such a supposition is fit only for hints.

use std::sync::Arc;

use tenon_db::{BodyId, BodyKey};
use tenon_hir::Name;

use crate::report::{Dim, Library};

/// An argument, as far as shapes can depend on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Given<Size> {
    Unknown,
    /// The parameter's default, where that is no plain value.
    Default,
    None,
    Bool(bool),
    /// The bits of an `f64`.
    Float(u64),
    Str(Arc<str>),
    Int(Size),
    /// Of known rank.
    Array {
        library: Option<Library>,
        dtype: Option<&'static str>,
        sizes: Vec<Size>,
    },
    Tuple(Vec<Given<Size>>),
    List(Vec<Given<Size>>),
}

impl<Size> Given<Size> {
    pub fn map<New>(&self, convert: &mut impl FnMut(&Size) -> New) -> Given<New> {
        match self {
            Given::Unknown => Given::Unknown,
            Given::Default => Given::Default,
            Given::None => Given::None,
            Given::Bool(value) => Given::Bool(*value),
            Given::Float(bits) => Given::Float(*bits),
            Given::Str(text) => Given::Str(text.clone()),
            Given::Int(size) => Given::Int(convert(size)),
            Given::Array { library, dtype, sizes } => Given::Array {
                library: *library,
                dtype: *dtype,
                sizes: sizes.iter().map(convert).collect(),
            },
            Given::Tuple(items) => Given::Tuple(items.iter().map(|it| it.map(convert)).collect()),
            Given::List(items) => Given::List(items.iter().map(|it| it.map(convert)).collect()),
        }
    }
}

/// One call of a function of the user's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call<Size = Dim> {
    pub function: BodyId,
    pub arguments: Vec<(Name, Given<Size>)>,
}

/// A size that is supposed of an argument. It stays a symbol, so that it can go by a name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Axis {
    /// Axes of one function that have the same group are equal.
    pub group: Option<usize>,
    /// Where all callers agree.
    pub number: Option<i64>,
    pub name: Option<String>,
}

/// What is supposed of one function's parameters.
pub type FunctionUse = Vec<(Name, Given<Axis>)>;

/// What is supposed of the functions of an entry.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Uses {
    pub functions: Vec<(BodyKey, FunctionUse)>,
    pub options: Options,
}

/// What becomes of flags, strings, small numbers and `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Options {
    /// They may be anything, so every branch is taken.
    #[default]
    Open,
    /// As `Open`, and even a flag that the installed libraries decide is tried both ways.
    Doubted,
    /// They are as the callers pass them, or else have their defaults.
    Fixed,
}
