//! The draws that are made and used together.

use rand_chacha::ChaCha8Rng;

use crate::dot::dot;

/// Some draws. The direction of each is its point divided by its radius.
#[derive(Debug)]
pub(super) struct Batch {
    pub(super) points: Vec<f64>,
    pub(super) radii: Vec<f64>,
    pub(super) weights: Vec<f64>,
    /// What the proposal records of the latent numbers, for its pilot.
    pub(super) projections: Vec<f64>,
    pub(super) rng: ChaCha8Rng,
    /// Working memory for the integrand.
    pub(super) scratch: Vec<f64>,
}

impl Batch {
    /// Each draw's height |θ·y|, for its direction θ, and its weight.
    pub(super) fn heights(&self, y: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        self.draws().map(|(point, radius, weight)| (dot(point, y).abs() / radius, weight))
    }

    /// Each draw's point, radius and weight.
    pub(super) fn draws(&self) -> impl Iterator<Item = (&[f64], f64, f64)> {
        let points = self.points.chunks_exact(self.points.len() / self.radii.len());
        points.zip(&self.radii).zip(&self.weights).map(|((point, r), w)| (point, *r, *w))
    }
}
