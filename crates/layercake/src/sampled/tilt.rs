//! Importance sampling: the latent normal numbers are moved toward the rows at risk.

use nalgebra::DMatrix;

use crate::density::rays::{Rays, Structure};
use crate::dot::{add_scaled, dot, project};
use crate::simd::*;

/// The latent law α·N(0, I) + (1 − α)·Σₖ shareₖ·Nₖ. Along the unit vector uₖ of row k the law Nₖ is
/// N(±μₖ, σₖ²), and across it standard normal.
///
/// Only the + sign is drawn, so integrands must be even. No weight exceeds 1/α.
#[derive(Debug, Clone)]
pub(super) struct Tilt {
    /// A column for each uₖ, which is zero for a row that no latent number moves.
    units: DMatrix<f64>,
    pub(super) components: Vec<Component>,
    /// α.
    pub(super) unshifted: f64,
}

/// The part of a [`Tilt`] that serves one row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Component {
    /// μ.
    pub(super) shift: f64,
    /// σ.
    pub(super) spread: f64,
    pub(super) share: f64,
}

impl Component {
    /// The component that is standard normal at `strength` 0, and this one at 1.
    pub(super) fn faded(self, strength: f64) -> Self {
        Self { shift: strength * self.shift, spread: 1.0 + strength * (self.spread - 1.0), ..self }
    }

    /// The share times the densities of the + and − halves over the standard normal one, with
    /// `offset` added to the shift.
    #[inline(always)]
    pub(super) fn ratios<S: Simd>(&self, along: Vector<S>, offset: Vector<S>) -> [Vector<S>; 2] {
        let (precision, factor) = (self.spread.recip(), 0.5 * self.share / self.spread);
        let shift = offset + self.shift;
        let (plus, minus) = ((along - shift) * precision, (along + shift) * precision);
        let square = along * along;
        // The floor keeps subnormal numbers, and their cost, out of the sums.
        let plus = ((square - plus * plus) * 0.5).max(-200.0);
        let minus = ((square - minus * minus) * 0.5).max(-200.0);
        [exp(plus) * factor, exp(minus) * factor]
    }
}

impl Tilt {
    /// A tilt that moves nothing yet, and each row's spread by [`latent_direction`].
    pub(super) fn along(rays: &Rays, rows: &[f64], dimension: usize) -> (Self, Vec<Option<f64>>) {
        let (latent, count) = (rays.latent_dimension(), rows.len() / dimension);
        let mut units = DMatrix::zeros(latent, count);
        let pairs = rows.chunks_exact(dimension).zip(units.as_mut_slice().chunks_exact_mut(latent));
        let spreads = pairs.map(|(row, unit)| latent_direction(rays, row, unit)).collect();
        let neutral = Component { shift: 0.0, spread: 1.0, share: (count as f64).recip() };
        (Self { units, components: vec![neutral; count], unshifted: 1.0 }, spreads)
    }

    /// Moves each draw by the component that its entry of `weights`, a uniform number, picks, and
    /// replaces that entry by the draw's weight. Writes uₖ·z to `projections`, row by row.
    pub(super) fn apply(
        &self,
        latent: &mut [f64],
        weights: &mut [f64],
        projections: &mut Vec<f64>,
    ) {
        let n = self.units.nrows();
        let mut end = self.unshifted;
        let ends = self.components.iter().map(|component| {
            end += (1.0 - self.unshifted) * component.share;
            end
        });
        let ends: Vec<f64> = ends.collect();
        for (z, &pick) in latent.chunks_exact_mut(n).zip(&*weights) {
            if pick >= self.unshifted {
                let k = ends.partition_point(|&end| end <= pick).min(ends.len() - 1);
                let Component { shift, spread, .. } = self.components[k];
                let unit = &self.units.as_slice()[k * n..][..n];
                add_scaled(z, shift + (spread - 1.0) * dot(unit, z), unit);
            }
        }
        project(&self.units, latent, projections);
        vectorize!(simd => self.weigh(simd, projections, weights));
    }

    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, projections: &[f64], weights: &mut [f64]) {
        let count = weights.len();
        for start in (0..count).step_by(LANES) {
            let mut sum = splat(simd, 0.0);
            for (component, along) in self.components.iter().zip(projections.chunks_exact(count)) {
                let [plus, minus] = component.ratios(load(simd, &along[start..]), splat(simd, 0.0));
                sum += plus + minus;
            }
            let ratio = sum.mul_add(1.0 - self.unshifted, self.unshifted);
            store(splat(simd, 1.0) / ratio, &mut weights[start..]);
        }
    }
}

/// Writes the latent unit vector along which ζ·`row` grows, and returns the spread of ζ·`row` that
/// it explains. Where there is none it writes zeros.
pub(super) fn latent_direction(rays: &Rays, row: &[f64], unit: &mut [f64]) -> Option<f64> {
    rays.latent_slope(row, unit);
    let square = dot(unit, unit);
    let spread = square.is_normal().then_some(square.sqrt());
    unit.iter_mut().for_each(|u| *u = spread.map_or(0.0, |spread| *u / spread));
    spread
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::density::Radial;
    use crate::special::normal_pdf;

    #[test]
    fn a_weight_is_the_ratio_of_the_two_densities() -> crate::Result<()> {
        let normal = Radial::normal(2)?;
        let (mut tilt, _) = Tilt::along(&Rays::of(&normal), &[3.0, 4.0, 0.0, -2.0], 2);
        tilt.unshifted = 0.2;
        tilt.components = vec![
            Component { shift: 2.0, spread: 0.5, share: 0.7 },
            Component { shift: 3.0, spread: 1.4, share: 0.3 },
        ];
        let mut latent: Vec<f64> = (0..22).map(|i| 2.0 * f64::from(i).sin()).collect();
        let mut weights: Vec<f64> = (0..11).map(|i| f64::from(i) / 11.0).collect();
        tilt.apply(&mut latent, &mut weights, &mut Vec::new());
        for (z, weight) in latent.chunks(2).zip(weights) {
            let mut ratio = 0.2;
            for (c, s) in tilt.components.iter().zip([0.6 * z[0] + 0.8 * z[1], -z[1]]) {
                let half = |sign: f64| 0.5 * normal_pdf((s - sign * c.shift) / c.spread) / c.spread;
                ratio += 0.8 * c.share * (half(1.0) + half(-1.0)) / normal_pdf(s);
            }
            assert!((weight * ratio - 1.0).abs() < 1e-12);
        }
        Ok(())
    }
}
