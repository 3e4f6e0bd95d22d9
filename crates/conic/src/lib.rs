#![doc = include_str!("../README.md")]
#![allow(missing_docs, missing_debug_implementations, reason = "the interface is internal")]

mod affine;
mod attempts;
mod backend;
mod certificate;
mod condense;
mod convexity;
mod elastic;
mod footprint;
pub mod guard;
mod magnitudes;
pub mod memory;
mod options;
mod outcome;
mod polish;
mod postsolve;
mod presolve;
mod program;
mod scaling;
pub mod sparse;
#[cfg(test)]
mod tests;

pub use affine::Affine;
pub use attempts::{least_violation, solve};
pub use certificate::bound;
pub use condense::{Condenser, States};
pub use convexity::is_positive_semidefinite;
pub use footprint::bytes;
pub use options::Options;
pub use outcome::{Outcome, Solved, WarmStart, gap};
pub use polish::mend;
pub use program::{Cone, Duals, Program, Row};
pub use scaling::{natural_units, power_of_two};
