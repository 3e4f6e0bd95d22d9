//! The ccopt crate.

mod conic;
