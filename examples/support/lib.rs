//! Code that the examples share.

mod plot;

pub use plot::{Line, LogPlot, figure_path};
