//! Code that the examples share.

mod plot;

pub use plot::{Line, LogPlot, figure_path};

/// Runs the Rust example of the project's README.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
