//! A lossless, error-recovering parser for Python.
