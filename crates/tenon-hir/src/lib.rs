//! Lowered Python, and what can be read off it without evaluating it.

mod body;
pub mod effects;
pub mod lower;
mod name;
pub mod outline;
pub mod packed;
pub mod unparse;

pub use body::*;

/// An interned name, interned once.
#[macro_export]
macro_rules! name {
    ($text:expr) => {{
        static NAME: std::sync::LazyLock<$crate::Name> = std::sync::LazyLock::new(|| $text.into());
        *NAME
    }};
}
