//! Diagnostics, hover, hints and fixes as plain data.
