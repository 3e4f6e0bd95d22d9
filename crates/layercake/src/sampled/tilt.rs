//! Importance sampling: the latent normal numbers are shifted toward the rows at risk.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

use super::source::{Integrand, Source};
use crate::density::rays::Structure;
use crate::dot::{add_scaled, dot};
use crate::error::Result;

/// With fewer draws than this a pilot does not pay.
const LEAST_DRAWS: u64 = 2_048;
/// The multiples of the first guess at the shifts that the pilot tries.
const STRENGTHS: [f64; 6] = [0.0, 0.3, 0.55, 0.8, 1.05, 1.35];
/// The normal quantile of a risk of about 1e-10.
const LARGEST_SHIFT: f64 = 6.5;

/// The latent law α·N(0, I) + (1 − α)·meanₖ N(±μₖuₖ, I), with a unit vector uₖ for each row.
///
/// Only the + sign is drawn, so integrands must be even. No weight exceeds 1/α. Every row gets the
/// same share of the draws and only the shifts μₖ follow the arguments, which keeps estimates on
/// common draws continuous.
#[derive(Debug, Clone)]
pub(super) struct Tilt {
    /// A row for each uₖ.
    transposed: DMatrix<f64>,
    /// A column for each uₖ.
    units: DMatrix<f64>,
    shifts: Vec<f64>,
    /// α.
    unshifted: f64,
}

/// How far a row's nearer limit is.
#[derive(Debug, Clone, Copy)]
pub(super) enum Distance<'a> {
    /// In the units of each row; negative if the origin fails the row.
    Limits(&'a [f64]),
    /// As the normal quantile of the risk, for one row.
    Standard(f64),
}

impl Tilt {
    /// The shifts that would suit a normal law, or `None` where tilting cannot help.
    pub(super) fn guess(source: &Source, rows: &[f64], distance: Distance) -> Option<Self> {
        let (sampling, latent) = (&source.sampling, source.rays.latent_dimension());
        if !sampling.tilting || sampling.draws < LEAST_DRAWS || latent == 0 {
            return None;
        }
        let rows = rows.chunks_exact(source.dimension);
        let mut units = DMatrix::zeros(latent, rows.len());
        let mut shifts = Vec::with_capacity(rows.len());
        for (k, (row, unit)) in rows.zip(units.as_mut_slice().chunks_exact_mut(latent)).enumerate()
        {
            source.rays.latent_slope(row, unit);
            let spread = dot(unit, unit).sqrt();
            if !spread.is_normal() {
                unit.fill(0.0);
                shifts.push(f64::INFINITY);
                continue;
            }
            unit.iter_mut().for_each(|u| *u /= spread);
            shifts.push(match distance {
                Distance::Limits(limits) => limits[k] / spread,
                Distance::Standard(quantile) => quantile,
            });
        }
        let tail = |shift: f64| libm::erfc(shift.min(LARGEST_SHIFT) * FRAC_1_SQRT_2);
        let total: f64 = shifts.iter().map(|&shift| tail(shift)).sum();
        // Common risks gain little, the less so when the draws are shared between rows.
        let common = if shifts.len() == 1 { 0.5 } else { 0.1 };
        let fade = (2.0 - 2.0 * total / common).min(1.0);
        let count = shifts.len() as f64;
        for shift in &mut shifts {
            // A row that adds little risk keeps its draws near the centre, where all rows use them.
            let relevance = (10.0 * count * tail(*shift) / total).min(1.0);
            *shift =
                if shift.is_finite() { fade * relevance * shift.min(LARGEST_SHIFT) } else { 0.0 };
        }
        // A check's interval pays for the largest weight, and a rare risk pays most.
        let unshifted = if source.is_check() { (-0.06 * total.ln()).clamp(0.1, 0.6) } else { 0.1 };
        (fade > 0.0).then(|| Self { transposed: units.transpose(), units, shifts, unshifted })
    }

    pub(super) fn scaled(&self, strength: f64) -> Self {
        Self { shifts: self.shifts.iter().map(|shift| strength * shift).collect(), ..self.clone() }
    }

    /// Scales the shifts to about the least variance, as measured on draws of a pilot's own.
    pub(super) fn tuned(&self, source: &Source, integrand: &dyn Integrand) -> Result<Self> {
        let draws = (source.sampling.draws / 128).clamp(48, 1_024);
        let candidates = STRENGTHS.map(|strength| self.scaled(strength));
        let mut second_moments = [f64::MIN_POSITIVE; STRENGTHS.len()];
        let mut values = Vec::new();
        for (replicate, candidate) in (0..).zip(&candidates) {
            source.pilot(Some(candidate.clone())).stream(replicate, draws, |batch| {
                values.resize(batch.radii.len(), 0.0);
                batch.weights.fill(1.0);
                integrand.evaluate(&source.law, batch, &mut values, &mut []);
                let projections = batch.projections.chunks_exact(self.shifts.len());
                for (value, projections) in
                    values.iter().zip(projections).filter(|(v, _)| **v > 0.0)
                {
                    // All candidates are judged on the pooled draws, so that a weak one is not
                    // flattered by having seen nothing of the tail.
                    let ratios = candidates.each_ref().map(|tilt| tilt.density_ratio(projections));
                    let pooled: f64 = ratios.iter().sum();
                    for (moment, ratio) in second_moments.iter_mut().zip(ratios) {
                        *moment += value * value / (ratio * pooled);
                    }
                }
            })?;
        }
        // A soft minimum, for continuity.
        let least = second_moments.into_iter().fold(f64::INFINITY, f64::min);
        let votes = second_moments.map(|moment| (least / moment).powi(12));
        Ok(self.scaled(dot(&votes, &STRENGTHS) / votes.iter().sum::<f64>()))
    }

    /// Shifts each draw by the component that its entry of `weights`, a uniform number, picks, and
    /// replaces that entry by the draw's weight.
    pub(super) fn apply(
        &self,
        latent: &mut [f64],
        weights: &mut [f64],
        projections: &mut Vec<f64>,
    ) {
        let (n, rows) = self.units.shape();
        for (z, pick) in latent.chunks_exact_mut(n).zip(&*weights) {
            if *pick >= self.unshifted {
                let share = (pick - self.unshifted) / (1.0 - self.unshifted);
                let k = ((share * rows as f64) as usize).min(rows - 1);
                add_scaled(z, self.shifts[k], &self.units.as_slice()[k * n..][..n]);
            }
        }
        project(&self.transposed, latent, projections);
        for (weight, projections) in weights.iter_mut().zip(projections.chunks_exact(rows)) {
            *weight = self.density_ratio(projections).recip();
        }
    }

    /// The tilted density over the standard normal one, at a point with these components uₖ·z.
    fn density_ratio(&self, projections: &[f64]) -> f64 {
        let term =
            |(mu, s): (&f64, &f64)| (mu * (s - 0.5 * mu)).exp() + (-mu * (s + 0.5 * mu)).exp();
        let sum: f64 = self.shifts.iter().zip(projections).map(term).sum();
        self.unshifted + (1.0 - self.unshifted) * 0.5 * sum / self.shifts.len() as f64
    }

    pub(super) fn largest_weight(&self) -> f64 {
        self.density_ratio(&vec![0.0; self.shifts.len()]).recip()
    }
}

/// Writes `matrix` times each of `points` to `images`.
pub(super) fn project(matrix: &DMatrix<f64>, points: &[f64], images: &mut Vec<f64>) {
    let (rows, n) = matrix.shape();
    let count = points.len() / n;
    images.resize(rows * count, 0.0);
    if rows == 1 {
        let pairs = images.iter_mut().zip(points.chunks_exact(n));
        pairs.for_each(|(image, point)| *image = dot(matrix.as_slice(), point));
    } else {
        let points = DMatrixView::from_slice(points, n, count);
        DMatrixViewMut::from_slice(images, rows, count).gemm(1.0, matrix, &points, 0.0);
    }
}

/// Tilts `source` toward rows whose nearer limits are `limits`, if that helps.
pub(super) fn tilt_toward(
    source: &mut Source,
    rows: &[f64],
    limits: &[f64],
    integrand: &dyn Integrand,
) -> Result<()> {
    let guess = Tilt::guess(source, rows, Distance::Limits(limits));
    source.tilt = guess.map(|guess| guess.tuned(source, integrand)).transpose()?;
    Ok(())
}
