//! The maximum. A minimum is `−max(−e)`.

use super::{Atom, Epigraph};

#[derive(Debug)]
pub(crate) struct Max;

impl Atom for Max {
    fn name(&self) -> &'static str {
        "`max` or `min`"
    }

    fn value(&self, arguments: &[f64]) -> f64 {
        arguments.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    fn is_even(&self) -> bool {
        false
    }

    fn epigraph(&self) -> Epigraph {
        Epigraph::Pieces(&[1.0])
    }
}
