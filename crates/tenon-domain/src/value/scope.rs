//! Where variables live.

use std::rc::Rc;

use super::ClassId;
use crate::state::Addr;

/// A link in the chain of variables that code can see. The module's are not in the chain.
pub struct Scope {
    pub frame: Addr,
    pub kind: ScopeKind,
    pub parent: Option<Rc<Scope>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    Function,
    Comprehension,
    /// The top level of the script that is being run. Its frame holds the module's globals.
    Script,
    /// A class body that is being run. Its frame holds the class's attributes.
    Class(ClassId),
    /// One statement of a namespace that is evaluated on demand, which sees what earlier statements
    /// bound.
    Statement(NamespaceId, u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NamespaceId(pub u32);
