//! The monotone crate.
