//! The layercake crate.
