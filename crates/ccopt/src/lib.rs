//! The ccopt crate.
