//! Classes, the user's and the built-in ones.

use std::rc::Rc;

use tenon_hir::{ExprId, Name};

use super::{Code, Place};
use crate::state::Addr;
use crate::value::Library;
use crate::value::scope::{NamespaceId, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone)]
pub struct Class {
    pub name: Name,
    /// Starts with the class itself, and leaves out `object`.
    pub mro: Vec<ClassId>,
    /// The record of attributes that were set by running code.
    pub attributes: Addr,
    /// The members that are evaluated on demand.
    pub members: Option<NamespaceId>,
    pub code: Option<Rc<Code>>,
    pub scope: Option<Rc<Scope>>,
    pub place: Place,
    /// The built-in type that it is or extends.
    pub builtin: Option<Builtin>,
    /// The library whose array class it is or extends.
    pub array: Option<Library>,
    /// Whether a base is unknown, and so may supply any attribute.
    pub open: bool,
    /// Whether it defines `__getattribute__`, and `__setattr__`.
    pub intercepts_reads: bool,
    pub intercepts_writes: bool,
    /// Whether one has been met among its members. They come before an instance's own attributes.
    pub has_data_descriptors: bool,
    pub flavor: Flavor,
    /// Absent where it is `type`, or unknown.
    pub metaclass: Option<ClassId>,
}

/// What generates a class's constructor or members.
#[derive(Clone)]
pub enum Flavor {
    Plain,
    Dataclass { fields: Rc<Vec<Field>>, init: bool, frozen: bool },
    NamedTuple(Rc<Vec<Field>>),
    Enum,
    TypedDict,
}

/// A field of a dataclass or a named tuple.
#[derive(Clone)]
pub struct Field {
    pub name: Name,
    /// The class that declares it.
    pub owner: ClassId,
    pub annotation: Option<ExprId>,
    pub keyword_only: bool,
    /// An `InitVar`: passed to `__post_init__`, and not stored.
    pub init_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Object,
    Type,
    NoneType,
    Bool,
    Int,
    Float,
    Complex,
    Str,
    Bytes,
    Tuple,
    List,
    Set,
    FrozenSet,
    Dict,
    Slice,
    Range,
    Property,
}

impl Builtin {
    pub const ALL: [(&str, Builtin); 17] = [
        ("object", Builtin::Object),
        ("type", Builtin::Type),
        ("NoneType", Builtin::NoneType),
        ("bool", Builtin::Bool),
        ("int", Builtin::Int),
        ("float", Builtin::Float),
        ("complex", Builtin::Complex),
        ("str", Builtin::Str),
        ("bytes", Builtin::Bytes),
        ("tuple", Builtin::Tuple),
        ("list", Builtin::List),
        ("set", Builtin::Set),
        ("frozenset", Builtin::FrozenSet),
        ("dict", Builtin::Dict),
        ("slice", Builtin::Slice),
        ("range", Builtin::Range),
        ("property", Builtin::Property),
    ];

    /// The built-in classes come first in every evaluation, in the order of [`Builtin::ALL`].
    pub fn class(self) -> ClassId {
        ClassId(self as u32)
    }
}

impl ClassId {
    /// The built-in type that this class is, not one that it extends.
    pub fn builtin(self) -> Option<Builtin> {
        Builtin::ALL.get(self.0 as usize).map(|(_, builtin)| *builtin)
    }
}
