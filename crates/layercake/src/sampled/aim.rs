//! Importance sampling for one slab: each draw is aimed at the slab's face.
//!
//! Split the latent numbers into s along the slab's direction u, and the rest. A probe at a fixed s
//! tells how far the rest helps or hinders, and so where this line meets the face. Then s is drawn
//! about that place. A poor prediction costs variance and nothing else.

use super::pilot::{LEAST_DRAWS, first_shift, pays, unshifted_share};
use super::source::{Batch, Proposal, Source};
use super::tilt::{Component, latent_direction};
use crate::density::radius::Radius;
use crate::density::rays::Structure;
use crate::dot::{add_scaled, dot};
use crate::error::Result;
use crate::simd::*;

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
const LARGEST_OFFSET: f64 = 3.0;

/// With probability α the latent numbers stay as they are. Otherwise those across u are multiplied
/// by τ, and s comes from a component whose shift is moved by β·(d − d̄), where d is the logarithm
/// of the probe's height. Only |s| is used, so integrands must be even. No weight exceeds 1/α.
#[derive(Debug, Clone)]
pub(super) struct Aim {
    y: Vec<f64>,
    unit: Vec<f64>,
    /// α.
    pub(super) unshifted: f64,
    /// τ.
    shrinkage: f64,
    /// The s of the probe.
    anchor: f64,
    /// β and d̄.
    slope: f64,
    centre: f64,
    /// One fitted to the risk, and a narrow one to its gradient, which lives near the face.
    components: [Component; 2],
}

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

    fn offset(&self, probe: f64) -> f64 {
        (self.slope * (probe - self.centre)).clamp(-LARGEST_OFFSET, LARGEST_OFFSET)
    }

    /// Moves each draw as its entry of the batch's weights, a uniform number, picks, and replaces
    /// that entry by the draw's weight. The batch's projections get the rows of [`Round::latent`].
    pub(super) fn apply(
        &self,
        source: &Source,
        latent: &mut [f64],
        batch: &mut Batch,
    ) -> Result<()> {
        let (n, count) = (self.unit.len(), batch.radii.len());
        batch.projections.resize(3 * count, 0.0);
        let (along, rest) = batch.projections.split_at_mut(count);
        let (probes, across) = rest.split_at_mut(count);
        for (i, z) in latent.chunks_exact_mut(n).enumerate() {
            let factor = if batch.weights[i] < self.unshifted { 1.0 } else { self.shrinkage };
            along[i] = dot(&self.unit, z);
            across[i] = factor * factor * (dot(z, z) - along[i] * along[i]).max(0.0);
            let step = self.anchor - factor * along[i];
            z.iter_mut().zip(&self.unit).for_each(|(z, u)| *z = factor * *z + step * u);
        }
        // The probe sees the same further random numbers as the draw will.
        source.draw(latent, &mut batch.rng.clone(), &mut batch.points, &mut batch.radii)?;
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
