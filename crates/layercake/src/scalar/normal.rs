//! The standard normal law, with `m(z) = exp(z²/2)`.

use std::f64::consts::TAU;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::Scalar;
use super::law::Law;
use super::transform::{Cumulant, Envelope, ORDER, Series, Transform};
use crate::simd::*;
use crate::special;

pub(crate) struct Normal;

impl Law for Normal {
    const NAME: &'static str = "normal";
    const VARIANCE: f64 = 1.0;
    const IS_LOG_CONCAVE: bool = true;
    const KINKS: &'static [f64] = &[];
    const POWER: Option<f64> = Some(2.0);
    type Term = Self;

    fn log_peak() -> f64 {
        -0.5 * TAU.ln()
    }

    fn potential(z: f64) -> f64 {
        0.5 * z * z
    }

    fn tail(z: f64) -> (f64, f64) {
        (special::normal_tail(z), special::normal_pdf(z))
    }

    fn quantile(tail: f64) -> (f64, f64) {
        let z = -special::normal_quantile(tail);
        (z, special::normal_pdf(z))
    }

    #[inline(always)]
    fn level<S: Simd>(z: Vector<S>, share: Vector<S>) -> Vector<S> {
        (z * z - ln(share) * 2.0).abs().sqrt()
    }

    #[inline]
    fn sample(rng: &mut dyn Rng) -> f64 {
        rng.sample(StandardNormal)
    }
}

impl Transform for Normal {
    const SCALAR: Scalar = Scalar::Normal;
    const SERIES: Series = {
        let mut series = [0.0; ORDER];
        series[0] = 1.0;
        series
    };
    const RADIUS: f64 = f64::INFINITY;
    const POLE: f64 = f64::INFINITY;

    #[inline(always)]
    fn add_cumulant<S: Simd>(w: Vector<S>, s: f64, sums: &mut Cumulant<S>) {
        let z = w * s;
        sums.exponent += z * z * 0.5;
        sums.slope += z * z;
        sums.bend += z * z;
    }

    #[inline(always)]
    fn add_envelope<S: Simd>(w: Vector<S>, re: f64, im: f64, bound: &mut Envelope<S>) {
        bound.exponent += w * w * (0.5 * (re * re - im * im));
    }

    #[inline(always)]
    fn factor<S: Simd>(w: f64, s: Complex<S>, _: Complex<S>) -> Complex<S> {
        (s * s * (0.5 * w * w)).exp()
    }

    #[inline(always)]
    fn log_derivatives<S: Simd>(w: f64, s: Complex<S>) -> (Complex<S>, Complex<S>) {
        let square = s * s * (w * w);
        (square, square * (square + 1.0))
    }
}
