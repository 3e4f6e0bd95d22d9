//! The size of the inversion integrand, and its saddle point on the real axis.

use std::f64::consts::TAU;

use super::terms::{Jet, Terms};
use crate::scalar::for_each_term;
use crate::scalar::transform::{Cumulant, Envelope, Transform};
use crate::simd::*;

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
    let mut sums = Cumulant::new(simd);
    for_each_term!(T => {
        for chunk in terms.of(T::SCALAR).chunks(LANES) {
            T::add_cumulant(load(simd, chunk), c, &mut sums);
        }
    });
    Jet { value: sums.value(), slope: sums.slope.reduce_sum(), bend: sums.bend.reduce_sum() }
}

/// A bound on the real part of `K(re + i·im)`.
#[inline(always)]
fn log_envelope<S: Simd>(simd: S, terms: Terms, re: f64, im: f64) -> f64 {
    let mut bound = Envelope::new(simd);
    for_each_term!(T => {
        for chunk in terms.of(T::SCALAR).chunks(LANES) {
            T::add_envelope(load(simd, chunk), re, im, &mut bound);
        }
    });
    bound.ln()
}
