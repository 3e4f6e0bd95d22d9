//! Code that the benchmarks share.

pub mod exact;
pub mod models;
pub mod sampling;
