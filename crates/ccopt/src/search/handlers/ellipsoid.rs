//! The ellipsoidal norm that matches a gauge at one point.

use conic::Affine;
use layercake::{ExactLaw, Result};

use super::tuning::*;
use crate::search::subproblem::Subproblem;
use crate::standard::NoisyRow;
use crate::vector::dot;

/// `Σ gᵢ·weightsᵢ`.
pub(super) fn along(gradient: &[f64], weights: &[Affine]) -> Affine {
    Affine::combination(gradient.iter().copied().zip(weights))
}

/// The norm `m(v)² = (g·v)² + minₛ Σ rᵢ²(vᵢ − s·yᵢ)²`.
///
/// With g the gradient of a gauge q at y and `rᵢ² = q·Dᵢ`, it has q's value and gradient along
/// the ray through y, and the curvature D. The free variable s keeps its cone sparse.
#[derive(Debug, Clone, Default)]
pub(super) struct Ellipsoid {
    /// y, at unit spread. With no anchor the norm is `‖r∘v‖`.
    pub(super) anchor: Vec<f64>,
    pub(super) gradient: Vec<f64>,
    roots: Vec<f64>,
}

impl Ellipsoid {
    /// `multiple` times the standard deviation of ζ·v.
    pub(super) fn round(multiple: f64, deviations: &[f64]) -> Self {
        Self {
            roots: deviations.iter().map(|deviation| multiple * deviation).collect(),
            ..Self::default()
        }
    }

    /// Matches a gauge at `anchor`, which has unit spread. Without a `curvature` there, it takes
    /// that of a normal law.
    pub(super) fn matching(
        anchor: Vec<f64>,
        gradient: Vec<f64>,
        curvature: Option<&[f64]>,
        deviations: &[f64],
    ) -> Self {
        let value = dot(&anchor, &gradient).max(0.0);
        let root = |(i, deviation): (usize, &f64)| {
            let ratio = curvature.map_or(1.0, |d| d[i] / (value * deviation * deviation));
            value * deviation * ratio.max(CURVATURES.0).min(CURVATURES.1).sqrt()
        };
        Self { roots: deviations.iter().enumerate().map(root).collect(), anchor, gradient }
    }

    /// Clears the entries that are only the cone solver's noise, which would upset its scaling.
    pub(super) fn denoised(mut self, deviations: &[f64]) -> Self {
        let level = self.level();
        for ((y, g), deviation) in self.anchor.iter_mut().zip(&mut self.gradient).zip(deviations) {
            if y.abs() * deviation < NOISY_TERM && g.abs() < NOISY_SLOPE * level * deviation {
                (*y, *g) = (0.0, 0.0);
            }
        }
        self
    }

    /// `prices·y / q(y)` at the anchor. It is greatest where the gradient is along the prices.
    pub(super) fn worth(&self, prices: &[f64]) -> f64 {
        dot(prices, &self.anchor) / self.level()
    }

    /// Multiplies the curvature.
    pub(super) fn stiffen(&mut self, factor: f64) {
        self.roots.iter_mut().for_each(|root| *root *= factor.sqrt());
    }

    /// The value at the anchor.
    pub(super) fn level(&self) -> f64 {
        dot(&self.anchor, &self.gradient)
    }

    /// `minₛ Σ rᵢ²(vᵢ − s·yᵢ)²`.
    fn across(&self, v: &[f64]) -> f64 {
        let weighted = |a: &[f64], b: &[f64]| -> f64 {
            self.roots.iter().zip(a).zip(b).map(|((r, a), b)| r * r * a * b).sum()
        };
        let length = weighted(&self.anchor, &self.anchor);
        if length == 0.0 {
            return weighted(v, v);
        }
        let share = weighted(&self.anchor, v) / length;
        self.roots
            .iter()
            .zip(v)
            .zip(&self.anchor)
            .map(|((r, v), y)| (r * (v - share * y)).powi(2))
            .sum()
    }

    pub(super) fn value(&self, v: &[f64]) -> f64 {
        (dot(&self.gradient, v).powi(2) + self.across(v)).sqrt()
    }

    /// How far the norm at `v` lies above its tangent at the anchor.
    pub(super) fn bend(&self, v: &[f64]) -> f64 {
        self.value(v) - dot(&self.gradient, v)
    }

    /// The curvature that the gradients show between the two anchors, as a multiple of this
    /// norm's, and this norm's bend over that step as a share of its value.
    pub(super) fn secant(&self, earlier: &Self) -> Option<(f64, f64)> {
        let step: Vec<f64> = self.anchor.iter().zip(&earlier.anchor).map(|(a, b)| a - b).collect();
        let change = dot(&self.gradient, &step) - dot(&earlier.gradient, &step);
        let (level, across) = (self.level(), self.across(&step));
        (!step.is_empty() && across > LEAST_SECANT * level * level)
            .then(|| (change * level / across, 0.5 * across / (level * level)))
    }

    /// The move of the anchor that would change the gradient by `change`.
    pub(super) fn newton_step<'a>(&'a self, change: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        let level = self.level();
        self.roots.iter().zip(change).map(move |(root, change)| level * change / (root * root))
    }

    /// `r∘weights`.
    pub(super) fn entries<'a>(
        &'a self,
        weights: &'a [Affine],
    ) -> impl Iterator<Item = Affine> + 'a {
        weights.iter().zip(&self.roots).map(|(weight, &root)| weight.scaled(root))
    }

    /// Writes `centre + m(weights) ≤ 0`.
    pub(super) fn write(&self, centre: &Affine, weights: &[Affine], subproblem: &mut Subproblem) {
        let mut entries = Vec::with_capacity(weights.len() + 2);
        entries.push(centre.scaled(-1.0));
        entries.extend(self.entries(weights));
        if !self.anchor.is_empty() {
            let share = subproblem.free_variable();
            for ((entry, root), y) in entries[1..]
                .iter_mut()
                .zip(&self.roots)
                .zip(&self.anchor)
                .filter(|part| *part.1 != 0.0)
            {
                entry.terms.push((share, -root * y));
            }
            entries.push(along(&self.gradient, weights));
        }
        subproblem.cone(entries, 1.0);
    }

    /// From the multipliers of the cone that [`Self::write`] wrote, the price of each weight.
    pub(super) fn prices(&self, duals: &[f64]) -> Vec<f64> {
        let radial = duals.get(self.roots.len() + 1).copied().unwrap_or(0.0);
        let price = |(i, root): (usize, &f64)| {
            -root * duals[i + 1] - radial * self.gradient.get(i).copied().unwrap_or(0.0)
        };
        self.roots.iter().enumerate().map(price).collect()
    }
}

/// The ellipsoid that matches the quantile of |ζ·y| at this risk, for a `y` that is not zero.
pub(super) fn matched(
    row: &NoisyRow,
    law: &dyn ExactLaw,
    y: &[f64],
    risk: f64,
) -> Result<Ellipsoid> {
    let spread = row.law.mix.spread(y);
    let anchor: Vec<f64> = y.iter().map(|y| y / spread).collect();
    let (mut gradient, mut curvature) = (vec![0.0; y.len()], vec![0.0; y.len()]);
    law.quantile_curvature(&anchor, risk, &mut gradient, &mut curvature)?;
    Ok(Ellipsoid::matching(anchor, gradient, Some(&curvature), &row.law.mix.deviations))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_norm_has_the_value_and_the_gradient_of_its_gauge() {
        // The gauge is the 4-norm.
        let (y, gauge) = ([0.6, 0.8], |y: [f64; 2]| (y[0].powi(4) + y[1].powi(4)).powf(0.25));
        let gradient = y.map(|entry| (entry / gauge(y)).powi(3));
        let norm = Ellipsoid::matching(y.to_vec(), gradient.to_vec(), None, &[1.0, 1.0]);
        assert_near(norm.value(&[1.8, 2.4]), 3.0 * gauge(y), 1e-14);
        assert_near(norm.value(&[0.6001, 0.7999]), gauge([0.6001, 0.7999]), 1e-7);
        assert!(norm.bend(&[0.8, 0.6]) > 0.0);
    }
}
