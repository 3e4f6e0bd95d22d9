//! Importance sampling for one slab: each draw is aimed at the slab's face.
//!
//! Split the latent numbers into s along the slab's direction u, and the rest. A probe at a fixed s
//! tells how far the rest helps or hinders, and so where this line meets the face. Then s is drawn
//! about that place. A poor prediction costs variance and nothing else.

use super::batch::Batch;
use super::tilt::Component;
use crate::dot::{add_scaled, dot};
use crate::error::Result;
use crate::simd::*;

const LARGEST_OFFSET: f64 = 3.0;

/// With probability α the latent numbers stay as they are. Otherwise those across u are multiplied
/// by τ, and s comes from a component whose shift is moved by β·(d − d̄), where d is the logarithm
/// of the probe's height. Only |s| is used, so integrands must be even. No weight exceeds 1/α.
#[derive(Debug, Clone)]
pub(super) struct Aim {
    pub(super) y: Vec<f64>,
    pub(super) unit: Vec<f64>,
    /// α.
    pub(super) unshifted: f64,
    /// τ.
    pub(super) shrinkage: f64,
    /// The s of the probe.
    pub(super) anchor: f64,
    /// β and d̄.
    pub(super) slope: f64,
    pub(super) centre: f64,
    /// One fitted to the risk, and a narrow one to its gradient, which lives near the face.
    pub(super) components: [Component; 2],
}

impl Aim {
    pub(super) fn offset(&self, probe: f64) -> f64 {
        (self.slope * (probe - self.centre)).clamp(-LARGEST_OFFSET, LARGEST_OFFSET)
    }

    /// Moves each draw as its entry of the batch's weights, a uniform number, picks, and replaces
    /// that entry by the draw's weight. The batch's projections get three rows: each draw's s, its
    /// d, and its squared size across u. `draw` makes the batch's points and radii for the probes.
    pub(super) fn apply(
        &self,
        latent: &mut [f64],
        batch: &mut Batch,
        draw: impl FnOnce(&[f64], &mut Batch) -> Result<()>,
    ) -> Result<()> {
        let (n, count) = (self.unit.len(), batch.radii.len());
        batch.projections.resize(3 * count, 0.0);
        let (along, rest) = batch.projections.split_at_mut(count);
        let across = &mut rest[count..];
        for (i, z) in latent.chunks_exact_mut(n).enumerate() {
            let factor = if batch.weights[i] < self.unshifted { 1.0 } else { self.shrinkage };
            along[i] = dot(&self.unit, z);
            across[i] = factor * factor * (dot(z, z) - along[i] * along[i]).max(0.0);
            let step = self.anchor - factor * along[i];
            z.iter_mut().zip(&self.unit).for_each(|(z, u)| *z = factor * *z + step * u);
        }
        draw(latent, batch)?;
        let (along, rest) = batch.projections.split_at_mut(count);
        let (probes, across) = rest.split_at_mut(count);
        let points = batch.points.chunks_exact(self.y.len());
        let narrow_from = 1.0 - (1.0 - self.unshifted) * self.components[1].share;
        batch.scratch.resize(count, 0.0);
        for (i, (z, point)) in latent.chunks_exact_mut(n).zip(points).enumerate() {
            let height = dot(point, &self.y).abs() / batch.radii[i];
            probes[i] = if height.is_normal() { height.ln() } else { self.centre };
            batch.scratch[i] = self.offset(probes[i]);
            if batch.weights[i] >= self.unshifted {
                let component = &self.components[usize::from(batch.weights[i] >= narrow_from)];
                along[i] = component.shift + batch.scratch[i] + component.spread * along[i];
            }
            along[i] = along[i].abs();
            add_scaled(z, along[i] - self.anchor, &self.unit);
        }
        vectorize!(simd => self.weigh(simd, [along, &batch.scratch, across], &mut batch.weights));
        Ok(())
    }

    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, [along, offsets, across]: [&[f64]; 3], weights: &mut [f64]) {
        let log_scale = (self.unit.len() - 1) as f64 * self.shrinkage.ln();
        let rate = 0.5 * (1.0 - self.shrinkage.powi(-2));
        for start in (0..weights.len()).step_by(LANES) {
            let (along, offset) = (load(simd, &along[start..]), load(simd, &offsets[start..]));
            let mut sum = splat(simd, 0.0);
            for component in &self.components {
                let [plus, minus] = component.ratios(along, offset);
                sum += plus + minus;
            }
            sum *= exp(load(simd, &across[start..]).mul_add(rate, -log_scale));
            let ratio = sum.mul_add(1.0 - self.unshifted, self.unshifted);
            store(splat(simd, 1.0) / ratio, &mut weights[start..]);
        }
    }
}
