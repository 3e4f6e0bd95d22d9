//! The Euclidean norm.

use conic::Cone;

use super::{Atom, Epigraph};

#[derive(Debug)]
pub(crate) struct Norm;

impl Atom for Norm {
    fn name(&self) -> &'static str {
        "`norm`"
    }

    fn value(&self, arguments: &[f64]) -> f64 {
        crate::vector::norm(arguments.iter().copied())
    }

    fn is_even(&self) -> bool {
        true
    }

    fn is_euclidean(&self, _: usize) -> bool {
        true
    }

    fn epigraph(&self) -> Epigraph {
        Epigraph::Cone(|level, arguments| Cone {
            entries: [level].into_iter().chain(arguments).collect(),
        })
    }
}
