//! Decides obligations, with Z3 behind a cache.
