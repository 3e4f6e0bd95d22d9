//! Code that the benchmarks share.

pub mod exact;
