//! The sum of squares.

use conic::{Affine, Cone};

use super::{Atom, Epigraph};

#[derive(Debug)]
pub(crate) struct Squares;

impl Atom for Squares {
    fn name(&self) -> &'static str {
        "a square"
    }

    fn value(&self, arguments: &[f64]) -> f64 {
        arguments.iter().map(|value| value * value).sum()
    }

    fn is_even(&self) -> bool {
        true
    }

    fn is_sum_of_squares(&self) -> bool {
        true
    }

    /// `‖a‖² ≤ t` is `‖(t − 1, 2a)‖ ≤ t + 1`.
    fn epigraph(&self) -> Epigraph {
        Epigraph::Cone(|level, arguments| {
            let shifted = |by: f64| Affine { constant: level.constant + by, ..level.clone() };
            let doubled = arguments.iter().map(|argument| argument.scaled(2.0));
            Cone { entries: [shifted(1.0), shifted(-1.0)].into_iter().chain(doubled).collect() }
        })
    }
}
