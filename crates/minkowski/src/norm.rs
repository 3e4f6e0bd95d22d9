//! What the numerical methods ask of a body.

use crate::error::Result;

/// The part of [`Body`](crate::Body) from which its default methods derive the rest.
pub(crate) trait Norm {
    fn dimension(&self) -> usize;

    fn gauge(&self, point: &[f64]) -> f64;

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64>;
}
