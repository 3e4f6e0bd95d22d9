//! What the algorithms ask of a scalar law.

use rand::{Rng, RngExt};
use rand_distr::Open01;

use super::transform::Transform;
use crate::simd::*;

/// The law of a number `X`, at unit scale and with its mode at zero.
///
/// The functions describe the upper half of the law, `z ≥ 0`. Callers reflect it for the lower.
pub(crate) trait Law {
    /// The name in lower case.
    const NAME: &'static str;
    const VARIANCE: f64;
    const IS_LOG_CONCAVE: bool;
    /// The points of the whole line where the density is not smooth.
    const KINKS: &'static [f64];
    /// The `k` for which the potential is a multiple of `|z|ᵏ`, if there is one. It is infinite for
    /// a flat density. Independent copies of such a law have a density that depends on one norm.
    const POWER: Option<f64> = None;

    /// In a sum, `X` stands as the mean of [`COPIES`](Self::COPIES) independent terms of this law.
    type Term: Transform;
    const COPIES: usize = 1;

    /// The logarithm of the density `p` at zero.
    fn log_peak() -> f64;

    /// `ln p(0) − ln p(z)`, which is infinite outside the support.
    fn potential(z: f64) -> f64;

    /// `P(X > z)` and the density at a finite `z`.
    fn tail(z: f64) -> (f64, f64);

    /// The `z` with `P(X > z) = tail`, and the density there.
    fn quantile(tail: f64) -> (f64, f64);

    /// The point where the density has fallen to `share` times that at `z`.
    fn level<S: Simd>(z: Vector<S>, share: Vector<S>) -> Vector<S>;

    /// A draw from the whole law. The default gives a random sign to a random quantile.
    #[inline]
    fn sample(rng: &mut dyn Rng) -> f64 {
        let signed = 2.0 * rng.sample::<f64, _>(Open01) - 1.0;
        Self::quantile(0.5 * signed.abs()).0.copysign(signed)
    }
}
