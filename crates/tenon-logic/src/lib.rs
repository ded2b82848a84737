//! Symbolic sizes and predicates, their normal form and printing.
