//! Limits on evaluation. A step is about one expression. Past a limit the result is unknown.

/// For the top level of a script.
pub const SCRIPT: u64 = 5_000_000;
/// For a function or method evaluated on general arguments.
pub(crate) const FUNCTION: u64 = 400_000;
/// What a call in the entry's own code may spend even when the entry's budget is gone.
pub const OPERATION: u64 = 4_000;
/// For one statement of an imported module.
pub(crate) const IMPORT: u64 = 60_000;
/// What a counted loop may spend on unrolling before the rest of it is summarised.
pub(crate) const UNROLLING: u64 = 250_000;
/// The longest sequence that is written out item by item.
pub(crate) const LONGEST_SEQUENCE: usize = 4096;
/// The most parts that a tuple may have, counting those of the tuples in it.
pub(crate) const LARGEST_TUPLE: usize = 1 << 14;
/// The most names that a script's top level is followed with. Each of its statements copies them
/// all.
pub(crate) const MOST_GLOBALS: usize = 8192;
/// The most objects, collections and frames that one entry may make.
pub(crate) const MOST_CELLS: usize = 1 << 19;
/// Bytes of stack. The deepest calls of ordinary code take a small part of it.
pub(crate) const STACK: usize = 64 << 20;
/// The longest string whose value is kept.
pub(crate) const LONGEST_STRING: usize = 1 << 16;
/// A term with more atoms than this is replaced by a variable.
pub(crate) const HEAVIEST_TERM: u32 = 48;
/// What a call from a script may spend in other files without making an array.
pub(crate) const IDLE: u64 = 40_000;
/// What such a call may spend besides for each object that there is, since it may walk over a whole
/// model.
pub(crate) const IDLE_PER_OBJECT: u64 = 1_000;
/// Outside the entry's own code, a choice with more atoms than this is replaced by a variable.
pub(crate) const HEAVIEST_CHOICE: u32 = 10;
/// What a loop over plain data may spend without making an array before the rest of it is
/// summarised.
pub(crate) const TABULATING: u64 = 8_000;
