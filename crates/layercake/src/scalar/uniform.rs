//! The uniform law on `[-1, 1]`, with `m(z) = sinh(z)/z`.

use std::f64::consts::{LN_2, PI};

use super::Scalar;
use super::law::Law;
use super::transform::{Cumulant, Envelope, NEAR_ZERO, Series, Transform, riccati};
use crate::simd::*;

pub(crate) struct Uniform;

impl Law for Uniform {
    const NAME: &'static str = "uniform";
    const VARIANCE: f64 = 1.0 / 3.0;
    const IS_LOG_CONCAVE: bool = true;
    const KINKS: &'static [f64] = &[-1.0, 1.0];
    const POWER: Option<f64> = Some(f64::INFINITY);
    type Term = Self;

    fn log_peak() -> f64 {
        -LN_2
    }

    fn potential(z: f64) -> f64 {
        if z > 1.0 { f64::INFINITY } else { 0.0 * z }
    }

    fn tail(z: f64) -> (f64, f64) {
        if z > 1.0 { (0.0, 0.0) } else { (0.5 * (1.0 - z), 0.5) }
    }

    fn quantile(tail: f64) -> (f64, f64) {
        (1.0 - 2.0 * tail, 0.5)
    }

    #[inline(always)]
    fn level<S: Simd>(z: Vector<S>, _: Vector<S>) -> Vector<S> {
        splat(z.simd, 1.0)
    }
}

impl Transform for Uniform {
    const SCALAR: Scalar = Scalar::Uniform;
    const SERIES: Series = riccati(1.0, -1.0);
    const RADIUS: f64 = PI;
    const POLE: f64 = f64::INFINITY;

    #[inline(always)]
    fn add_cumulant<S: Simd>(w: Vector<S>, s: f64, sums: &mut Cumulant<S>) {
        let twice = (w * (2.0 * s)).max(NEAR_ZERO);
        let (decay, decay_m1) = exp_and_exp_m1(-twice);
        let m = -decay_m1 / twice;
        let ratio = decay / m;
        sums.product.multiply(m);
        sums.slope += ratio - 1.0;
        sums.bend += (-ratio).mul_add(ratio + twice, 1.0);
    }

    #[inline(always)]
    fn add_envelope<S: Simd>(w: Vector<S>, re: f64, im: f64, bound: &mut Envelope<S>) {
        let (a, b) = ((w * re).max(NEAR_ZERO), w * im);
        let (decay, decay_m1) = exp_and_exp_m1(a * -2.0);
        // sin²b is at most 1, and at most b²/(1 + b²/3).
        let ripple = (b * b / (b * b).mul_add(1.0 / 3.0, 1.0)).min(1.0);
        let sinh_squared = decay.mul_add(ripple, decay_m1 * decay_m1 * 0.25);
        bound.squares.multiply(sinh_squared / a.mul_add(a, b * b));
    }

    #[inline(always)]
    fn factor<S: Simd>(w: f64, s: Complex<S>, reciprocal: Complex<S>) -> Complex<S> {
        (s * w).one_minus_decay() * (reciprocal * (0.5 / w))
    }

    #[inline(always)]
    fn log_derivatives<S: Simd>(w: f64, s: Complex<S>) -> (Complex<S>, Complex<S>) {
        let z = s * w;
        let rate = z.coth_excess();
        (rate, z * z - rate * 2.0)
    }
}
