//! Fitting an [`Aim`] to a slab, on draws of a pilot's own.

use super::aim::Aim;
use super::pilot::{LEAST_DRAWS, first_shift, pays, unshifted_share};
use super::source::{Proposal, Source};
use super::tilt::{Component, latent_direction};
use crate::density::radius::Radius;
use crate::density::rays::Structure;
use crate::dot::dot;
use crate::error::Result;

const ROUNDS: u64 = 4;
/// So many times a round that has met no risk is repeated further out.
const RETRIES: u64 = 3;
/// Above this risk there is nothing to gain.
const COMMON_RISK: f64 = 0.4;
/// A component as narrow as the draws it was fitted to would give the outliers large weights.
const WIDENING: f64 = 1.3;
const LEAST_SPREADS: [f64; 2] = [0.33, 0.04];
/// Below 1/√2 the weights of the draws across u would have no variance but for their bound.
const LEAST_SHRINKAGE: f64 = 0.75;

/// A round of the pilot: each draw's height |θ·y| and weight, and its s, d and squared size across u.
#[derive(Default)]
struct Round {
    heights: Vec<(f64, f64)>,
    latent: [Vec<f64>; 3],
}

/// The source, aimed at the slab with normal `y` if that helps.
///
/// `distance` maps the spread of ζ·y to a guess at the normal quantile of the risk. `half_width`
/// gives the slab's, and may find it from weighted heights and the law of their radii.
pub(super) fn aimed<'d>(
    source: Source<'d>,
    y: &[f64],
    distance: impl FnOnce(f64) -> f64,
    half_width: impl Fn(&Radius, &[(f64, f64)]) -> f64,
) -> Result<Source<'d>> {
    let mut local = source.localized();
    local.proposal = Aim::fit(&local, y, distance, half_width)?.map(Proposal::Aim);
    Ok(if local.proposal.is_some() { local } else { source })
}

impl Aim {
    /// Fits an aim by the cross-entropy method, unless it would not cut the variance.
    fn fit(
        source: &Source,
        y: &[f64],
        distance: impl FnOnce(f64) -> f64,
        half_width: impl Fn(&Radius, &[(f64, f64)]) -> f64,
    ) -> Result<Option<Self>> {
        let Some(mut aim) = Self::guess(source, y, distance) else { return Ok(None) };
        let draws = (source.sampling.draws / 64).clamp(192, 1_024);
        let (mut fitted, mut evidence) = (0, 0.0);
        for replicate in 0..ROUNDS + RETRIES {
            let round = aim.run(source, replicate, draws)?;
            let t = half_width(&source.law, &round.heights);
            let weighted = round.heights.iter().map(|&(height, weight)| {
                let (tail, slope) =
                    if height > 0.0 { source.law.tail(t / height) } else { (0.0, 0.0) };
                (weight * tail, weight * slope)
            });
            let (values, slopes): (Vec<f64>, Vec<f64>) = weighted.unzip();
            let (risk, tilted) = (values.iter().sum::<f64>() / draws as f64, dot(&values, &values));
            if risk > COMMON_RISK {
                break;
            }
            if !tilted.is_normal() {
                aim.components.iter_mut().for_each(|c| c.shift += f64::from(fitted == 0));
                continue;
            }
            let old = aim.clone();
            aim.update(&round, &values, &slopes, fitted == 0);
            // A late round that one draw dominates must not undo the fit.
            let effective = Weights::new(&values).effective;
            evidence = effective + if fitted >= 2 { 0.7 * evidence } else { 0.0 };
            aim.blend(&old, 1.0 - effective / evidence);
            fitted += 1;
            if fitted == ROUNDS {
                let plain: f64 =
                    values.iter().zip(&round.heights).map(|(v, (_, w))| v * v / w).sum();
                aim.unshifted = unshifted_share(source, risk);
                let pays = pays(source, risk, plain / draws as f64, tilted / draws as f64);
                return Ok(pays.then_some(aim));
            }
        }
        Ok(None)
    }

    fn guess(source: &Source, y: &[f64], distance: impl FnOnce(f64) -> f64) -> Option<Self> {
        if !source.can_tilt(LEAST_DRAWS) {
            return None;
        }
        let mut unit = vec![0.0; source.rays.latent_dimension()];
        let first = first_shift(distance(latent_direction(&source.rays, y, &mut unit)?));
        let narrow = if source.is_check() { 0.1 } else { 0.35 };
        Some(Self {
            y: y.to_vec(),
            unit,
            unshifted: 0.1,
            shrinkage: 1.0,
            anchor: first.shift,
            slope: 0.0,
            centre: 0.0,
            components: [1.0 - narrow, narrow].map(|share| Component { share, ..first }),
        })
    }

    fn run(&self, source: &Source, replicate: u64, draws: u64) -> Result<Round> {
        let mut round = Round::default();
        source.pilot(Some(Proposal::Aim(self.clone()))).stream(replicate, draws, |batch| {
            round.heights.extend(batch.heights(&self.y));
            let records = batch.projections.chunks_exact(batch.radii.len());
            round.latent.iter_mut().zip(records).for_each(|(all, new)| all.extend(new));
        })?;
        Ok(round)
    }

    /// Matches the moments of the draws, weighted by their `values` or their `slopes`. The fewer
    /// draws carry the weight, the less is changed.
    fn update(&mut self, round: &Round, values: &[f64], slopes: &[f64], is_first: bool) {
        let [along, probes, across] = &round.latent;
        let by_value = Weights::new(values);
        let trust = by_value.effective / (by_value.effective + 3.0);
        if self.unit.len() > 1 {
            let size = (by_value.mean(|i| across[i]) / (self.unit.len() - 1) as f64).sqrt();
            self.shrinkage = (1.0 + trust * (size - 1.0)).max(LEAST_SHRINKAGE);
        }
        // The first round moves the anchor, which would void a regression on its probes.
        if !is_first {
            self.centre = by_value.mean(|i| probes[i]);
            let variance = by_value.mean(|i| (probes[i] - self.centre).powi(2)) + 1e-6;
            self.slope = trust * by_value.mean(|i| (probes[i] - self.centre) * along[i]) / variance;
        }
        let residuals: Vec<f64> =
            along.iter().zip(probes).map(|(s, &d)| s - self.offset(d)).collect();
        let by_slope = Weights::new(if dot(slopes, slopes).is_normal() { slopes } else { values });
        let fits = [by_value, by_slope].into_iter().zip(LEAST_SPREADS);
        for (component, (weights, least)) in self.components.iter_mut().zip(fits) {
            component.shift = weights.mean(|i| residuals[i]);
            let spread = weights.mean(|i| (residuals[i] - component.shift).powi(2)).sqrt();
            let doubt = component.spread * (2.0 / (weights.effective + 2.0)).sqrt();
            component.spread = (WIDENING * spread).hypot(doubt).max(least);
        }
        if is_first {
            self.anchor = self.components[1].shift;
        }
    }

    /// Moves the given share of the way to `other`.
    fn blend(&mut self, other: &Self, share: f64) {
        let mix = |own: &mut f64, other: f64| *own += share * (other - *own);
        mix(&mut self.shrinkage, other.shrinkage);
        mix(&mut self.slope, other.slope);
        mix(&mut self.centre, other.centre);
        for (own, other) in self.components.iter_mut().zip(&other.components) {
            mix(&mut own.shift, other.shift);
            mix(&mut own.spread, other.spread);
        }
    }
}

/// Nonnegative weights, not all zero.
struct Weights<'a> {
    weights: &'a [f64],
    total: f64,
    /// About how many draws carry them.
    effective: f64,
}

impl<'a> Weights<'a> {
    fn new(weights: &'a [f64]) -> Self {
        let total: f64 = weights.iter().sum();
        Self { weights, total, effective: total * total / dot(weights, weights) }
    }

    fn mean(&self, f: impl Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(i, weight)| weight * f(i)).sum::<f64>() / self.total
    }
}
