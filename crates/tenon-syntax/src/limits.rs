//! Limits on nesting. They bound the depth of every tree, so code that walks one may recurse.
//!
//! Past a limit the parser reports an error and keeps the text as a flat run of tokens.

/// The height of one expression's tree. Each operator or attribute in a chain adds a level.
pub const EXPRESSION_HEIGHT: usize = 1000;

/// Brackets, prefix operators, lambdas and conditionals inside one another. CPython allows 200
/// brackets.
pub const EXPRESSION_NESTING: usize = 400;

/// Blocks inside one another, as in CPython.
pub const BLOCK_NESTING: usize = 100;

/// The `elif`s that lead to one statement, in all the `if` statements around it.
pub const ELIF_CHAIN: usize = 1000;
