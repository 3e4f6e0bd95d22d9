//! The sampled quantile gauge.

use super::aiming::aimed;
use super::estimate::mean_and_error;
use super::source::{Replicate, Source};
use super::{Estimate, Slab};
use super::{Plan, Purpose, Sampling, Stop};
use crate::density::Density;
use crate::density::radius::Radius;
use crate::dot::dot;
use crate::error::{Error, Result, check_finite, require};
use crate::root::increasing_root;
use crate::special::normal_quantile;

/// So many draws are kept in memory, to find a first root exactly.
const STORED_DRAWS: u64 = 4_096;
/// Each later stage has this many times the draws of the one before.
const GROWTH: u64 = 16;
/// One Newton step ends a stage if the risk is within this of its target, in logarithms.
const NEWTON_REACH: f64 = 0.3;
const MAX_PASSES: usize = 80;

/// The quantile gauge q(y), for which P(|ζ·y| > q(y)) = `risk`, and its gradient, on common draws.
///
/// The estimate is positively homogeneous in y and satisfies Euler's identity ∇q·y = q. It costs
/// little more than one [`Slab::risk`]: the root is found on a few of the draws and corrected by a
/// Newton step on all of them, whose error is of the order of the squared standard error.
///
/// The risk is from 1e-10 to below 1. Where [tilting](Sampling::tilting) does not apply, the draws
/// must be many times 1/`risk`; see [`Estimate::has_collapsed`].
///
/// ```
/// use layercake::density::Radial;
/// use layercake::sampled::{Sampling, quantile_gauge};
///
/// let q = quantile_gauge(&Radial::normal(2)?, &[3.0, 4.0], 0.05, &Sampling::new(20_000))?;
/// assert!((q.value - 5.0 * 1.959_964).abs() < 0.01);
/// assert!((3.0 * q.gradient[0] + 4.0 * q.gradient[1] - q.value).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
pub fn quantile_gauge(
    density: &dyn Density,
    y: &[f64],
    risk: f64,
    sampling: &Sampling<impl Stop>,
) -> Result<Estimate> {
    estimate_quantile(density, y, risk, sampling.plan())
}

fn estimate_quantile(
    density: &dyn Density,
    y: &[f64],
    risk: f64,
    sampling: Plan,
) -> Result<Estimate> {
    check_finite("y", y)?;
    require((1e-10..1.0).contains(&risk), "the risk", "from 1e-10 to below 1", risk)?;
    let source = Source::new(density, y.len(), sampling, Purpose::Search)?;
    let size = y.iter().fold(f64::MIN_POSITIVE, |size, y| y.abs().max(size));
    let y: Vec<f64> = y.iter().map(|y| y / size).collect();

    let distance = |_| -normal_quantile(0.5 * risk);
    let source = aimed(source, &y, distance, |law, heights| root(law, heights, risk))?;
    let mut quantile = stored_root(&source, &y, risk, sampling.draws.min(STORED_DRAWS))?;
    if quantile == 0.0 {
        let mut estimate = Estimate::of(&source, &Slab { y: &y, half_width: f64::INFINITY })?;
        estimate.effective_draws = estimate.draws as f64;
        return Ok(estimate);
    }
    let earlier = |draws: &u64| Some(draws / GROWTH).filter(|&draws| draws > 2 * STORED_DRAWS);
    let stages: Vec<u64> = std::iter::successors(earlier(&sampling.draws), earlier).collect();
    for &draws in stages.iter().rev() {
        quantile = refine(&source, &y, risk, draws, quantile)?.0;
    }
    let (quantile, replicates) = refine(&source, &y, risk, sampling.draws, quantile)?;

    // By implicit differentiation ∇q = q·g/(g·y), for the gradient g of the risk.
    let mut estimate = Estimate::pool(&source, sampling.draws, &replicates);
    let slope = dot(&estimate.gradient, &y);
    let slopes = replicates.into_iter().map(|r| Replicate { mean: dot(&r.gradient, &y), ..r });
    let slopes: Vec<_> = slopes.collect();
    for (i, (entry, error)) in
        estimate.gradient.iter_mut().zip(&mut estimate.gradient_errors).enumerate()
    {
        let ratio = *entry / slope;
        *entry = quantile * ratio;
        *error = quantile / slope * mean_and_error(&slopes, |r| r.gradient[i] - ratio * r.mean).1;
    }
    estimate.value = size * quantile;
    estimate.standard_error *= estimate.value / slope;
    Ok(estimate)
}

/// The exact root of the sampled risk on the first `draws` draws.
fn stored_root(source: &Source, y: &[f64], risk: f64, draws: u64) -> Result<f64> {
    let (replicates, each) = source.split(draws);
    let mut stored = Vec::new();
    for replicate in 0..replicates {
        source.stream(replicate, each, |batch| {
            stored.extend(batch.heights(y));
        })?;
    }
    Ok(root(&source.law, &stored, risk))
}

/// The half-width at which draws with these heights and weights have the given risk.
fn root(law: &Radius, heights: &[(f64, f64)], risk: f64) -> f64 {
    let largest = heights.iter().map(|draw| draw.0).fold(0.0, f64::max);
    if largest == 0.0 {
        return 0.0;
    }
    let target = risk * heights.len() as f64;
    let positive = || heights.iter().filter(|draw| draw.0 > 0.0);
    let sum = |t: f64| positive().map(|(height, w)| w * law.tail(t / height).0).sum::<f64>();
    increasing_root(|t| (target / sum(t)).ln(), largest * law.mean_square().sqrt())
}

/// Newton's method on ln risk against ln t, kept inside a bracket. Returns the root, and the
/// replicates of the last pass.
fn refine(
    source: &Source,
    y: &[f64],
    risk: f64,
    draws: u64,
    start: f64,
) -> Result<(f64, Vec<Replicate>)> {
    let (mut low, mut high, mut t) = (0.0, f64::INFINITY, start);
    for _ in 0..MAX_PASSES {
        let replicates = source.integrate(&Slab { y, half_width: t }, draws)?;
        let (value, _) = mean_and_error(&replicates, |r| r.mean);
        let (slope, _) = mean_and_error(&replicates, |r| dot(&r.gradient, y));
        let excess = (value / risk).ln();
        let step = excess * value / slope;
        if excess.abs() <= NEWTON_REACH && step.abs() <= NEWTON_REACH {
            return Ok((t * step.exp(), replicates));
        }
        *(if excess > 0.0 { &mut low } else { &mut high }) = t;
        t *= step.clamp(-1.0, 1.0).exp();
        if !(low < t && t < high) {
            t = if low == 0.0 { 0.9 * high } else { (low * high).sqrt().min(2.0 * low) };
        }
    }
    Err(Error::Unavailable { what: "the sampled quantile", needs: "more draws at this risk" })
}
