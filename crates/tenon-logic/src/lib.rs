//! Symbolic sizes and predicates, their normal form and printing.
//!
//! An [`Int`] is a polynomial over variables and a few operators; a [`Pred`] compares them with
//! zero. Constructors keep both in normal form, so that equal sizes are nearly always equal values.
//! [`Facts`] rewrites them further under what is known on a path. Nothing here knows of Python or
//! Z3.

mod atom;
mod bounds;
mod division;
mod facts;
mod int;
mod memo;
mod pred;
mod print;
mod rewrite;
mod table;
mod term;

pub use atom::{Atom, Floor, Op, Var};
pub use bounds::Bounds;
pub use facts::Facts;
pub use int::Int;
pub use memo::take_work;
pub use pred::Pred;
pub use print::{Names, Printer};
pub use term::{Factors, Term};
