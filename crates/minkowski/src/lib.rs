//! The minkowski crate.
