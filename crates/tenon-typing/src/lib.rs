//! Gradual function types, read off lowered code with no evaluation.
//!
//! A function is taken as a term of the gradually typed lambda calculus: the type of each
//! expression follows from those of the parameters, and the function passes if what it calls is
//! callable and each argument is consistent with its parameter. Making a type less precise never
//! makes it fail, which all the answers here rest on.

mod annotation;
mod collect;
mod program;
mod space;
mod types;
mod uses;

pub use self::collect::definition_at;
pub use self::program::Program;
pub use self::space::Space;
pub use self::types::Type;
