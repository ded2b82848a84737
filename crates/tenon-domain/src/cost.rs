//! What each kind of work costs, in steps. A term costs its weight besides.

/// An expression, a pass of a loop, or a visit to one value.
pub const STEP: u64 = 1;
/// A look at one value under the facts.
pub const SIMPLIFY: u64 = 2;
pub const CALL: u64 = 4;
/// Adding a fact, or supposing one.
pub const FACT: u64 = 4;
pub const FORK: u64 = 10;
pub const JOIN: u64 = 20;
/// Compiling a regular expression.
pub const REGEX: u64 = 50;
/// A question to the solver.
pub const QUESTION: u64 = 200;

/// What an undecided branch in code that a general entry calls counts as. Concrete models have few
/// and are followed far; where everything is open, going on tells little that the callee's own
/// entry does not.
pub const UNDECIDED_BRANCH: u64 = 4_000;

/// What an undecided branch in another file counts as in a script.
pub const UNDECIDED_LIBRARY_BRANCH: u64 = 300;

/// What a shape whose rank had to be given up counts as there.
pub const LOST_RANK: u64 = 8_000;

/// How many times more a new loss of precision counts unless general shapes are wanted. Imprecise
/// code yields shapes, but seldom errors.
pub const VERDICT_FACTOR: u64 = 8;

/// Building a dict.
pub fn hash(entries: usize) -> u64 {
    entries as u64 / 4
}

/// Copying a sequence.
pub fn copy(items: usize) -> u64 {
    items as u64 / 8
}

/// Looking for a key.
pub fn search(entries: usize) -> u64 {
    entries as u64 / 16
}

/// Writing a dict back.
pub fn store(entries: usize) -> u64 {
    entries as u64 / 32
}

/// Reading text, or counting parts.
pub fn scan(parts: usize) -> u64 {
    parts as u64 / 64
}
