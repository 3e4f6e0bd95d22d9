//! The Laplace law, with `m(z) = 1/(1 − z²)`.

use std::f64::consts::LN_2;

use super::Scalar;
use super::law::Law;
use super::transform::{Cumulant, Envelope, ORDER, Series, Transform};
use crate::simd::*;

pub(crate) struct Laplace;

impl Law for Laplace {
    const NAME: &'static str = "laplace";
    const VARIANCE: f64 = 2.0;
    const IS_LOG_CONCAVE: bool = true;
    const KINKS: &'static [f64] = &[0.0];
    const POWER: Option<f64> = Some(1.0);
    type Term = Self;

    fn log_peak() -> f64 {
        -LN_2
    }

    fn potential(z: f64) -> f64 {
        z
    }

    fn tail(z: f64) -> (f64, f64) {
        let tail = 0.5 * (-z).exp();
        (tail, tail)
    }

    fn quantile(tail: f64) -> (f64, f64) {
        (-(2.0 * tail).ln(), tail)
    }

    #[inline(always)]
    fn level<S: Simd>(z: Vector<S>, share: Vector<S>) -> Vector<S> {
        z - ln(share)
    }
}

impl Transform for Laplace {
    const SCALAR: Scalar = Scalar::Laplace;
    const SERIES: Series = [2.0; ORDER];
    const RADIUS: f64 = 1.0;
    const POLE: f64 = 1.0;

    #[inline(always)]
    fn add_cumulant<S: Simd>(w: Vector<S>, s: f64, sums: &mut Cumulant<S>) {
        let z = w * s;
        let m = (-z).mul_add(z, 1.0).recip();
        let first = z * z * m * 2.0;
        sums.product.multiply(m);
        sums.slope += first;
        sums.bend += first.mul_add(first, first);
    }

    #[inline(always)]
    fn add_envelope<S: Simd>(w: Vector<S>, re: f64, im: f64, bound: &mut Envelope<S>) {
        let z = Complex { re: w * re, im: w * im };
        bound.squares.multiply((z * z + -1.0).norm_squared().recip());
    }

    #[inline(always)]
    fn factor<S: Simd>(w: f64, s: Complex<S>, _: Complex<S>) -> Complex<S> {
        transform(s * w)
    }

    #[inline(always)]
    fn log_derivatives<S: Simd>(w: f64, s: Complex<S>) -> (Complex<S>, Complex<S>) {
        let z = s * w;
        let rate = z * z * transform(z) * 2.0;
        (rate, rate * (rate * 2.0 + 1.0))
    }
}

#[inline(always)]
fn transform<S: Simd>(z: Complex<S>) -> Complex<S> {
    (z * z * -1.0 + 1.0).recip()
}
