//! The absolute value.

use super::{Atom, Epigraph};

/// The greatest magnitude among the arguments. Of several it is the ∞-norm.
#[derive(Debug)]
pub(crate) struct Abs;

impl Atom for Abs {
    fn name(&self) -> &'static str {
        "`abs`"
    }

    fn value(&self, arguments: &[f64]) -> f64 {
        crate::vector::largest(arguments)
    }

    fn is_even(&self) -> bool {
        true
    }

    fn is_euclidean(&self, arguments: usize) -> bool {
        arguments == 1
    }

    fn epigraph(&self) -> Epigraph {
        Epigraph::Pieces(&[-1.0, 1.0])
    }
}
