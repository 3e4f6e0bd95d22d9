//! The quantile of a weighted sum.

use super::inversion::{Inversion, NOT_CONVERGED};
use super::terms::Jet;
use crate::Result;
use crate::special::normal_quantile;

/// The `t` with `P(|sum| > t) = risk`, for a risk below one.
pub(super) fn quantile(sum: &mut Inversion, risk: f64) -> Result<f64> {
    let target = 0.5 * risk;
    let deviation = sum.deviation();
    // Adding symmetric unimodal noise to a uniform term only raises its quantile, and a
    // log-concave tail falls by a factor e in each deviation.
    let mut low = sum.largest_uniform() * (1.0 - risk);
    let mut high = sum.edge().min(deviation * (2.0 - risk.ln()));
    let mut t = (-deviation * normal_quantile(target)).min(0.2 * low + 0.8 * high).max(low);
    for _ in 0..200 {
        let jet = sum.tail(t)?;
        *(if jet.value > target { &mut low } else { &mut high }) = t;
        let shortfall = (target / jet.value).ln();
        let next = t + step(jet, shortfall);
        // The step is of third order where the tail is smooth, and of second order at a knot.
        if shortfall.abs() <= 1e-7 || (next - t).abs() <= 2.0 * f64::EPSILON * t {
            return Ok(next.max(0.0));
        }
        t = if low <= next && next < high { next } else { 0.5 * (low + high) };
        if high - low <= 2.0 * f64::EPSILON * high {
            return Ok(high);
        }
    }
    Err(NOT_CONVERGED)
}

/// The step that changes the tail's logarithm by `change`, if the tail is a power of the distance
/// to an edge. That is exact at the edge of a bounded support, and in the limit for an exponential.
fn step(jet: Jet, change: f64) -> f64 {
    let hazard = -jet.slope / jet.value;
    let inverse_power = (1.0 - jet.bend / (hazard * hazard * jet.value)).clamp(1e-9, 1.0);
    -(inverse_power * change).exp_m1() / (inverse_power * hazard)
}
