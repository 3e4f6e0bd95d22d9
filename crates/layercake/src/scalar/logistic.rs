//! The logistic law, with `m(z) = πz/sin(πz)`, which is `v/sinh(v)` at `v = −iπz`.

use std::f64::consts::{LN_2, PI};

use super::Scalar;
use super::law::Law;
use super::transform::{Cumulant, Envelope, NEAR_ZERO, Series, Transform, riccati, turned};
use crate::simd::*;

pub(crate) struct Logistic;

impl Law for Logistic {
    const NAME: &'static str = "logistic";
    const VARIANCE: f64 = PI * PI / 3.0;
    const IS_LOG_CONCAVE: bool = true;
    const KINKS: &'static [f64] = &[];
    type Term = Self;

    fn log_peak() -> f64 {
        -2.0 * LN_2
    }

    fn potential(z: f64) -> f64 {
        z + 2.0 * ((-z).exp().ln_1p() - LN_2)
    }

    fn tail(z: f64) -> (f64, f64) {
        let odds = (-z).exp();
        let below = (1.0 + odds).recip();
        (odds * below, odds * below * below)
    }

    fn quantile(tail: f64) -> (f64, f64) {
        ((1.0 / tail - 1.0).ln(), tail * (1.0 - tail))
    }

    #[inline(always)]
    fn level<S: Simd>(z: Vector<S>, share: Vector<S>) -> Vector<S> {
        // With p ∝ 1/(1 + cosh z), the level's hyperbolic cosine is 1 + excess.
        let (one, growth) = (splat(z.simd, 1.0), exp(z));
        let excess = ((growth + one / growth).mul_add(0.5, 1.0) / share - 2.0).max(0.0);
        ln(excess + (excess * (excess + 2.0)).sqrt() + 1.0)
    }
}

impl Transform for Logistic {
    const SCALAR: Scalar = Scalar::Logistic;
    const SERIES: Series = riccati(PI * PI, 1.0);
    const RADIUS: f64 = 1.0;
    const POLE: f64 = 1.0;
    const DECAY: f64 = 1.0;

    #[inline(always)]
    fn add_cumulant<S: Simd>(w: Vector<S>, s: f64, sums: &mut Cumulant<S>) {
        let angle = (w * (PI * s)).max(NEAR_ZERO);
        let (sin, cos) = sin_cos(angle);
        let m = angle / sin;
        sums.product.multiply(m);
        sums.slope += (-m).mul_add(cos, 1.0);
        sums.bend += m.mul_sub(m, 1.0);
    }

    #[inline(always)]
    fn add_envelope<S: Simd>(w: Vector<S>, re: f64, im: f64, bound: &mut Envelope<S>) {
        let w = w * PI;
        let (a, b) = (w * re, (w * im).max(NEAR_ZERO));
        let (decay, decay_m1) = exp_and_exp_m1(b * -2.0);
        let sin = sin_cos(a).0;
        let sin_squared = decay.mul_add(sin * sin, decay_m1 * decay_m1 * 0.25);
        bound.squares.multiply(a.mul_add(a, b * b) / sin_squared);
        bound.exponent -= b;
    }

    #[inline(always)]
    fn factor<S: Simd>(w: f64, s: Complex<S>, _: Complex<S>) -> Complex<S> {
        let v = turned(s, w);
        v.one_minus_decay().recip() * (v * 2.0)
    }

    #[inline(always)]
    fn log_derivatives<S: Simd>(w: f64, s: Complex<S>) -> (Complex<S>, Complex<S>) {
        let v = turned(s, w);
        let excess = v.coth_excess();
        (excess * -1.0, excess * (excess + 1.0) * 2.0 - v * v)
    }
}
