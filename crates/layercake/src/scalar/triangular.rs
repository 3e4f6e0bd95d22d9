//! The triangular law on `[-1, 1]`, which is that of the mean of two uniform terms.

use super::law::Law;
use super::uniform::Uniform;
use crate::simd::*;

pub(crate) struct Triangular;

impl Law for Triangular {
    const NAME: &'static str = "triangular";
    const VARIANCE: f64 = 1.0 / 6.0;
    const IS_LOG_CONCAVE: bool = true;
    const KINKS: &'static [f64] = &[-1.0, 0.0, 1.0];
    type Term = Uniform;
    const COPIES: usize = 2;

    fn log_peak() -> f64 {
        0.0
    }

    fn potential(z: f64) -> f64 {
        if z > 1.0 { f64::INFINITY } else { -(-z).ln_1p() }
    }

    fn tail(z: f64) -> (f64, f64) {
        if z > 1.0 { (0.0, 0.0) } else { (0.5 * (1.0 - z) * (1.0 - z), 1.0 - z) }
    }

    fn quantile(tail: f64) -> (f64, f64) {
        let density = (2.0 * tail).sqrt();
        (1.0 - density, density)
    }

    #[inline(always)]
    fn level<S: Simd>(z: Vector<S>, share: Vector<S>) -> Vector<S> {
        let one = splat(z.simd, 1.0);
        one - share * (one - z)
    }
}
