//! Fitting a [`Tilt`] to an event by the cross-entropy method, on draws of a pilot's own.
//!
//! The fit is continuous in the event, so that estimates on common draws are too. For the same
//! reason a search gives all rows equal shares of the draws; a check shares them out by risk.

use super::source::{Integrand, Proposal, Source};
use super::tilt::{Component, Tilt};
use crate::density::rays::Structure;
use crate::error::Result;
use crate::simd::*;

/// With fewer draws than this, in all or for each row, a pilot does not pay.
pub(super) const LEAST_DRAWS: u64 = 2_048;
const LEAST_DRAWS_PER_ROW: u64 = 128;
const ROUNDS: u64 = 3;
/// So many times a round that has met no risk is repeated further out.
const RETRIES: u64 = 3;
/// The first guess is wide, since the rows' spreads say little about tails that are not normal.
const FIRST_SPREAD: f64 = 1.3;
const LARGEST_FIRST_SHIFT: f64 = 5.5;
/// A component as narrow as the failures it was fitted to would give the far tail large weights.
const WIDENING: f64 = 1.3;
const LEAST_SPREAD: f64 = 0.75;

/// A tilt on its way to being fitted.
#[derive(Debug)]
struct Pilot<'s, 'd> {
    source: &'s Source<'d>,
    tilt: Tilt,
    /// Which rows the latent numbers move.
    movable: Vec<bool>,
}

/// Sums over a round's draws, with value v and weight w.
#[derive(Debug, Default)]
struct Round {
    /// Σwv.
    risk: f64,
    /// Σ(wv)² and Σwv²: the second moments with the tilt and without.
    tilted: f64,
    plain: f64,
    /// Each component's part of Σwv, Σwv·s and Σwv·s², for s = ±uₖ·z.
    moments: Vec<[f64; 3]>,
}

impl<'s, 'd> Pilot<'s, 'd> {
    /// Starts from the shifts that would suit a normal law.
    fn new(source: &'s Source<'d>, rows: &[f64], limits: &[f64]) -> Self {
        let (mut tilt, spreads) = Tilt::along(&source.rays, rows, source.dimension);
        for ((component, spread), limit) in tilt.components.iter_mut().zip(&spreads).zip(limits) {
            if let Some(spread) = spread {
                *component = Component { share: component.share, ..first_shift(limit / spread) };
            }
        }
        tilt.unshifted = 0.1;
        Self { source, tilt, movable: spreads.iter().map(Option::is_some).collect() }
    }

    /// The fitted tilt, or `None` if it would not cut the variance.
    fn fit(mut self, integrand: &dyn Integrand) -> Result<Option<Tilt>> {
        let rows = self.movable.len() as u64;
        let draws = (self.source.sampling.draws / 64).clamp(128, 2_048).max(16 * rows);
        let draws = draws.max((self.source.sampling.draws / 48).min(256 * rows));
        let mut fitted = 0;
        for replicate in 0..ROUNDS + RETRIES {
            let round = self.run(integrand, replicate, draws)?;
            if round.tilted.is_normal() {
                self.update(&round);
                fitted += 1;
                if fitted == ROUNDS {
                    return Ok(self.finish(&round, draws as f64));
                }
            } else if fitted == 0 {
                let movable = self.tilt.components.iter_mut().zip(&self.movable).filter(|c| *c.1);
                movable.for_each(|(component, _)| component.shift += 1.0);
            }
        }
        Ok(None)
    }

    fn run(&self, integrand: &dyn Integrand, replicate: u64, draws: u64) -> Result<Round> {
        let mut round = Round { moments: vec![[0.0; 3]; self.movable.len()], ..Round::default() };
        let mut values = Vec::new();
        self.source.pilot(Some(Proposal::Tilt(self.tilt.clone()))).stream(
            replicate,
            draws,
            |batch| {
                values.resize(batch.radii.len(), 0.0);
                integrand.evaluate(&self.source.law, batch, &mut values, &mut []);
                for (value, weight) in values.iter_mut().zip(&batch.weights) {
                    round.risk += *value;
                    round.tilted += *value * *value;
                    round.plain += *value * *value / weight;
                    // Times a component's density ratio, this is its part of the weighted value.
                    *value *= weight * (1.0 - self.tilt.unshifted);
                }
                let rows =
                    self.tilt.components.iter().zip(batch.projections.chunks_exact(values.len()));
                for ((component, along), moments) in rows.zip(&mut round.moments) {
                    vectorize!(simd => add_moments(simd, component, along, &values, moments));
                }
            },
        )?;
        Ok(round)
    }

    /// One step of expectation–maximisation. The old component counts as much as one draw.
    fn update(&mut self, round: &Round) {
        let prior = round.tilted / round.risk;
        let total: f64 = round.moments.iter().map(|moments| moments[0] + prior).sum();
        let rows = self.tilt.components.iter_mut().zip(&round.moments).zip(&self.movable);
        for ((component, &[mass, first, second]), &movable) in rows {
            let Component { shift, spread, .. } = *component;
            let mean = (first + prior * shift) / (mass + prior);
            let square = (second + prior * (shift * shift + spread * spread)) / (mass + prior);
            if movable {
                component.shift = mean;
                component.spread = (WIDENING * (square - mean * mean).sqrt()).max(LEAST_SPREAD);
                component.spread = component.spread.min(FIRST_SPREAD);
            }
            if self.source.is_check() {
                component.share = 0.7 * (mass + prior) / total + 0.3 / self.movable.len() as f64;
            }
        }
    }

    fn finish(mut self, last: &Round, draws: f64) -> Option<Tilt> {
        let risk = last.risk / draws;
        for (component, moments) in self.tilt.components.iter_mut().zip(&last.moments) {
            // A row that adds little risk leaves its draws at the centre, where all rows use them.
            let relevance = (20.0 * moments[0] / (component.share * last.risk)).min(1.0);
            *component = component.faded(relevance);
        }
        self.tilt.unshifted = unshifted_share(self.source, risk);
        pays(self.source, risk, last.plain / draws, last.tilted / draws).then_some(self.tilt)
    }
}

/// The first guess for a row whose limit is `distance` times its spread.
pub(super) fn first_shift(distance: f64) -> Component {
    Component { shift: distance.clamp(0.0, LARGEST_FIRST_SHIFT), spread: FIRST_SPREAD, share: 1.0 }
}

/// The share α of the draws that are left as they are.
pub(super) fn unshifted_share(source: &Source, risk: f64) -> f64 {
    // A check's interval pays for the variance and for the largest weight 1/α. These odds balance
    // the two at a half-width of about 1% of the risk.
    let odds = if source.is_check() { 0.06 / risk.sqrt() } else { 0.0 };
    (odds / (1.0 + odds)).clamp(0.1, 0.9)
}

/// Whether to tilt, given the second moments of a draw's value without the tilt and with it.
pub(super) fn pays(source: &Source, risk: f64, plain: f64, tilted: f64) -> bool {
    // Quasi-random draws lose some of their evenness to a tilt, and most in few dimensions.
    let dimension = source.rays.latent_dimension() as f64;
    let least_gain = 1.5 + if source.is_quasi() { 64.0 / (dimension * dimension) } else { 0.0 };
    plain - risk * risk > least_gain * (tilted - risk * risk)
}

#[inline(always)]
fn add_moments<S: Simd>(
    simd: S,
    component: &Component,
    along: &[f64],
    values: &[f64],
    moments: &mut [f64; 3],
) {
    let mut sums = [splat(simd, 0.0); 3];
    for (along, values) in along.chunks(LANES).zip(values.chunks(LANES)) {
        let (along, values) = (load(simd, along), load(simd, values));
        let [plus, minus] = component.ratios(along, splat(simd, 0.0));
        sums[0] += values * (plus + minus);
        sums[1] += values * (plus - minus) * along;
        sums[2] += values * (plus + minus) * along * along;
    }
    for (moment, sum) in moments.iter_mut().zip(sums) {
        *moment += sum.reduce_sum();
    }
}

/// Tilts `source` toward rows whose nearer limits are `limits`, if that helps.
pub(super) fn tilt_toward(
    source: &mut Source,
    rows: &[f64],
    limits: &[f64],
    integrand: &dyn Integrand,
) -> Result<()> {
    let least_draws = LEAST_DRAWS.max(LEAST_DRAWS_PER_ROW * limits.len() as u64);
    // Where the origin fails a row the risk is at least one half.
    if source.can_tilt(least_draws) && limits.iter().all(|&limit| limit >= 0.0) {
        source.proposal = Pilot::new(source, rows, limits).fit(integrand)?.map(Proposal::Tilt);
    }
    Ok(())
}
