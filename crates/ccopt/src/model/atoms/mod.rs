//! Atoms: the convex functions that expressions are composed of. Each states its value, its sign,
//! its monotonicity and its epigraph, and convexity follows from those by one rule.

mod abs;
mod max;
mod norm;
mod squares;

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use conic::{Affine, Cone};

pub(crate) use abs::Abs;
pub(crate) use max::Max;
pub(crate) use norm::Norm;
pub(crate) use squares::Squares;

/// A convex function of several numbers.
pub(crate) trait Atom: Debug + Send + Sync + RefUnwindSafe {
    /// What a message calls it.
    fn name(&self) -> &'static str;

    fn value(&self, arguments: &[f64]) -> f64;

    /// Whether it grows with the magnitude of each argument, and so is never negative. If not, it
    /// grows with each argument.
    fn is_even(&self) -> bool;

    /// Whether it is the Euclidean norm of so many arguments, so that its square is a polynomial.
    fn is_euclidean(&self, _arguments: usize) -> bool {
        false
    }

    /// Whether it is a polynomial itself, which a quadratic objective can take.
    fn is_sum_of_squares(&self) -> bool {
        false
    }

    fn epigraph(&self) -> Epigraph;
}

/// How `atom(arguments) ≤ level` is written.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Epigraph {
    /// Each of these multiples of each argument is at most the level.
    Pieces(&'static [f64]),
    /// A cone, made of the level and the arguments.
    Cone(fn(Affine, Vec<Affine>) -> Cone),
}
