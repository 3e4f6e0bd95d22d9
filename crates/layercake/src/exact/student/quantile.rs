//! The quantile of a mixture.

use super::mixture::{Mixture, Slopes};
use crate::{Error, Result};

/// Within this of the risk, in logarithms, one more Newton step is exact to rounding, and the
/// derivatives are as good as the rule.
const NEWTON_REACH: f64 = 1e-9;
/// Newton's method has needed at most this many steps on smooth tails. After them every other step
/// bisects.
const FREE_STEPS: usize = 8;
/// Enough to bisect down to the last bit.
const MAX_STEPS: usize = 150;

/// The quantile and the derivatives of the tail there, by Newton's method on `ln risk` against
/// `ln t`, kept inside a bracket.
///
/// `parts` are the quantiles of independent parts of the sum. By Anderson's inequality none exceeds
/// that of the whole.
pub(super) fn quantile(mixture: &Mixture, risk: f64, parts: &[f64]) -> Result<(f64, Slopes)> {
    let (mut low, mut high) = (parts.iter().copied().fold(0.0, f64::max), f64::INFINITY);
    let mut t = parts.iter().copied().fold(0.0, f64::hypot);
    for count in 0..MAX_STEPS {
        let slopes = mixture.tail(t, risk)?;
        let excess = (slopes.tail.risk / risk).ln();
        let step = excess * slopes.tail.risk / (t * slopes.tail.density);
        let next = t * step.clamp(-1.0, 1.0).exp();
        *(if excess > 0.0 { &mut low } else { &mut high }) = t;
        if excess.abs() <= NEWTON_REACH && next.is_finite() {
            return Ok((next, slopes));
        }
        if step.abs() <= 2.0 * f64::EPSILON || high - low <= 4.0 * f64::EPSILON * t {
            return Ok((t, slopes));
        }
        let bisects = count >= FREE_STEPS && count % 2 == 0 && high.is_finite();
        let is_inside = low < next && next < high;
        t = if is_inside && !bisects { next } else { (0.5 * (low + high)).min(2.0 * t) };
    }
    Err(Error::NotConverged { what: "the quantile of a sum with Student t terms" })
}
