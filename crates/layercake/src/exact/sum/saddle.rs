//! The size of the inversion integrand, and its saddle point on the real axis.

use std::f64::consts::{PI, TAU};

use super::terms::{Jet, Kind, Terms};
use crate::simd::*;

/// Stands in for a zero argument, at which the closed forms are `0/0`.
const NEAR_ZERO: f64 = 1e-40;

/// The function `M(s) e^(−sx) / s^(depth + 1)`, where `M` generates the moments of the terms.
#[derive(Debug, Clone, Copy)]
pub(super) struct Integrand<'a> {
    pub(super) terms: Terms<'a>,
    pub(super) x: f64,
    /// The sum of the uniform weights, less `x`.
    pub(super) gap: f64,
    /// The variance of the uniform terms.
    pub(super) uniform_variance: f64,
    /// The variance of the other terms.
    pub(super) smooth_variance: f64,
    /// The first pole of `M` on the positive axis, or infinity.
    pub(super) pole: f64,
}

/// The point where the integrand is least along the real axis and greatest across it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Saddle {
    pub(super) tilt: f64,
    /// The root of the second derivative of the integrand's logarithm, a length on the `x` axis.
    pub(super) spread: f64,
    /// The saddle-point approximation of the integral, good to a small factor.
    pub(super) estimate: f64,
}

impl Integrand<'_> {
    fn order(&self) -> f64 {
        (self.terms.depth() + 1) as f64
    }

    /// Finds the saddle roughly. Any point near it gives the same integral.
    ///
    /// Returns `None` if Chernoff's bound, times the tilt to the given power, is below `floor`.
    pub(super) fn saddle(&self, power: i32, floor: f64) -> Option<Saddle> {
        let (x, order) = (self.x, self.order());
        let variance = self.uniform_variance + self.smooth_variance;
        let normal = (x + (x * x + 4.0 * variance * order).sqrt()) / (2.0 * variance);
        let mut tilt = normal.min(0.8 * self.pole);
        let (mut low, mut high) = (0.0, self.pole);
        let mut steps_left = 100;
        loop {
            let cumulant = vectorize!(simd => cumulant(simd, self.terms, tilt));
            let height = (cumulant.value + tilt * self.gap - order * tilt.ln()).exp();
            if height * tilt.powi(power + 1) < floor {
                return None;
            }
            let slope = (cumulant.slope - order) / tilt + self.gap;
            let bend = (cumulant.bend + order) / (tilt * tilt);
            steps_left -= 1;
            if slope * slope <= 0.1 * bend || steps_left == 0 {
                let estimate = height / (TAU * bend).sqrt();
                return Some(Saddle { tilt, spread: bend.sqrt(), estimate });
            }
            *(if slope < 0.0 { &mut low } else { &mut high }) = tilt;
            // Newton's step in the reciprocal of the distance to the nearer pole.
            let pole = if self.pole - tilt < tilt { self.pole } else { 0.0 };
            let next = pole + (tilt - pole) / (1.0 + slope / ((tilt - pole) * bend));
            tilt =
                if low < next && next < high { next } else { (0.5 * (low + high)).min(4.0 * tilt) };
        }
    }

    /// A bound on the logarithm of the integrand's modulus at `s = re + i·im`, free of ripples.
    pub(super) fn log_envelope(&self, re: f64, im: f64) -> f64 {
        vectorize!(simd => log_envelope(simd, self.terms, re, im)) + re * self.gap
            - 0.5 * self.order() * (re * re + im * im).ln()
    }
}

/// `K(c)`, `c K′(c)` and `c² K″(c)` for `K(s) = ln M(s) − s·(sum of the uniform weights)`.
#[inline(always)]
fn cumulant<S: Simd>(simd: S, terms: Terms, c: f64) -> Jet {
    let mut product = LogProduct::new(simd);
    let [mut value, mut slope, mut bend] = [splat(simd, 0.0); 3];
    for chunk in terms.of(Kind::Uniform).chunks(LANES) {
        let twice = (load(simd, chunk) * (2.0 * c)).max(NEAR_ZERO);
        let (decay, decay_m1) = exp_and_exp_m1(-twice);
        let m = -decay_m1 / twice;
        let ratio = decay / m;
        product.multiply(m);
        slope += ratio - 1.0;
        bend += (-ratio).mul_add(ratio + twice, 1.0);
    }
    for chunk in terms.of(Kind::Laplace).chunks(LANES) {
        let z = load(simd, chunk) * c;
        let m = (-z).mul_add(z, 1.0).recip();
        let first = z * z * m * 2.0;
        product.multiply(m);
        slope += first;
        bend += first.mul_add(first, first);
    }
    for chunk in terms.of(Kind::Logistic).chunks(LANES) {
        let angle = (load(simd, chunk) * (PI * c)).max(NEAR_ZERO);
        let (sin, cos) = sin_cos(angle);
        let m = angle / sin;
        product.multiply(m);
        slope += (-m).mul_add(cos, 1.0);
        bend += m.mul_sub(m, 1.0);
    }
    for chunk in terms.of(Kind::Normal).chunks(LANES) {
        let z = load(simd, chunk) * c;
        value += z * z * 0.5;
        slope += z * z;
        bend += z * z;
    }
    Jet {
        value: product.ln() + value.reduce_sum(),
        slope: slope.reduce_sum(),
        bend: bend.reduce_sum(),
    }
}

/// A bound on the real part of `K(re + i·im)`.
#[inline(always)]
fn log_envelope<S: Simd>(simd: S, terms: Terms, re: f64, im: f64) -> f64 {
    let mut squares = LogProduct::new(simd);
    let mut exponent = splat(simd, 0.0);
    for chunk in terms.of(Kind::Uniform).chunks(LANES) {
        let w = load(simd, chunk);
        let (a, b) = ((w * re).max(NEAR_ZERO), w * im);
        let (decay, decay_m1) = exp_and_exp_m1(a * -2.0);
        // sin²b is at most 1, and at most b²/(1 + b²/3).
        let ripple = (b * b / (b * b).mul_add(1.0 / 3.0, 1.0)).min(1.0);
        squares.multiply(decay.mul_add(ripple, decay_m1 * decay_m1 * 0.25) / a.mul_add(a, b * b));
    }
    for chunk in terms.of(Kind::Laplace).chunks(LANES) {
        let w = load(simd, chunk);
        let z = Complex { re: w * re, im: w * im };
        squares.multiply((z * z + -1.0).norm_squared().recip());
    }
    for chunk in terms.of(Kind::Logistic).chunks(LANES) {
        let w = load(simd, chunk) * PI;
        let (a, b) = (w * re, (w * im).max(NEAR_ZERO));
        let (decay, decay_m1) = exp_and_exp_m1(b * -2.0);
        let sin = sin_cos(a).0;
        squares
            .multiply(a.mul_add(a, b * b) / decay.mul_add(sin * sin, decay_m1 * decay_m1 * 0.25));
        exponent -= b;
    }
    for chunk in terms.of(Kind::Normal).chunks(LANES) {
        let w = load(simd, chunk);
        exponent += w * w * (0.5 * (re * re - im * im));
    }
    0.5 * squares.ln() + exponent.reduce_sum()
}
