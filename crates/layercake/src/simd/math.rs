//! Elementary functions of a vector, without branches, to a few units in the last place.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI};

use super::{Vector, splat};
use fearless_simd::prelude::*;

/// Adding this rounds a number to an integer, which then stands in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const MANTISSA: u64 = (1 << 52) - 1;

/// A constant as a head, whose multiples by small integers are exact, and the rest.
const fn head_and_rest(value: f64, rounding_error: f64) -> (f64, f64) {
    let head = f64::from_bits(value.to_bits() & !0xff_ffff);
    (head, (value - head) + rounding_error)
}

const LN_2_PARTS: (f64, f64) = head_and_rest(LN_2, 2.3190468138462996e-17);
const PI_PARTS: (f64, f64) = head_and_rest(PI, 1.2246467991473532e-16);

/// The coefficients `signᵏ/(first + k·step)!`.
const fn taylor<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut k, mut order, mut factorial, mut power) = (0, 0, 1.0, 1.0);
    while k < N {
        while order < first + k * step {
            order += 1;
            factorial *= order as f64;
        }
        coefficients[k] = power / factorial;
        power *= sign;
        k += 1;
    }
    coefficients
}

/// The polynomial with these coefficients, from the constant term up.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const N: usize>(
    x: Vector<S>,
    coefficients: &[f64; N],
) -> Vector<S> {
    // The even and odd parts are independent chains, which halves the latency.
    let square = x * x;
    let mut upper = splat(x.simd, coefficients[N - 1]);
    let mut lower = splat(x.simd, coefficients[N - 2]);
    for k in (0..N - 2).rev() {
        (upper, lower) = (lower, upper.mul_add(square, coefficients[k]));
    }
    upper.mul_add(x, lower)
}

/// `eˣ` and `eˣ − 1`, with `x` clamped to `[-708, 709]`.
#[inline(always)]
pub(crate) fn exp_and_exp_m1<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let x = x.max(-708.0).min(709.0);
    let rounded = x.mul_add(LOG2_E, ROUNDER);
    let k = rounded - ROUNDER;
    let r = k.mul_add(-LN_2_PARTS.1, k.mul_add(-LN_2_PARTS.0, x));
    let small = r * polynomial(r, &const { taylor::<13>(1, 1, 1.0) });
    let scale = Vector::from_bits((rounded.to_bits() + 1023) << 52);
    (scale.mul_add(small, scale), scale.mul_add(small, scale - 1.0))
}

/// `eˣ`, with `x` clamped to `[-708, 709]`.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    exp_and_exp_m1(x).0
}

/// The sine and cosine. Beyond 1e7 the error is that of rounding `x`.
#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let rounded = x.mul_add(FRAC_1_PI, ROUNDER);
    let k = rounded - ROUNDER;
    let r = k.mul_add(-PI_PARTS.1, k.mul_add(-PI_PARTS.0, x)).max(-1.6).min(1.6);
    let square = r * r;
    let sin = r * polynomial(square, &const { taylor::<11>(1, 2, -1.0) });
    let cos = polynomial(square, &const { taylor::<11>(0, 2, -1.0) });
    let sign = rounded.to_bits() << 63;
    (Vector::from_bits(sin.to_bits() ^ sign), Vector::from_bits(cos.to_bits() ^ sign))
}

/// Splits a positive normal number into a mantissa in `[1, 2)` and a power of two.
#[inline(always)]
pub(super) fn mantissa_and_exponent<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let bits = x.to_bits();
    let biased = Vector::from_bits((bits >> 52) | ROUNDER.to_bits());
    (Vector::from_bits((bits & MANTISSA) | 1f64.to_bits()), biased - (ROUNDER + 1023.0))
}

/// The logarithm of a long product of positive factors, at the cost of one logarithm.
#[derive(Clone, Copy)]
pub(crate) struct LogProduct<S: Simd> {
    mantissa: Vector<S>,
    exponent: Vector<S>,
}

impl<S: Simd> LogProduct<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Self { mantissa: splat(simd, 1.0), exponent: splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(crate) fn multiply(&mut self, factors: Vector<S>) {
        let (mantissa, exponent) = mantissa_and_exponent(self.mantissa * factors);
        self.mantissa = mantissa;
        self.exponent += exponent;
    }

    #[inline(always)]
    pub(crate) fn ln(self) -> f64 {
        self.mantissa.reduce_product().ln() + LN_2 * self.exponent.reduce_sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{LANES, vectorize};

    #[test]
    fn vector_functions_match_their_scalar_twins() {
        for step in -2000..2000 {
            let x = 700.0 * (f64::from(step) / 2000.0).powi(7);
            let (e, m1, sin, cos) = vectorize!(simd => {
                let (e, m1) = exp_and_exp_m1(splat(simd, x));
                let (sin, cos) = sin_cos(splat(simd, x));
                (e[0], m1[1], sin[2], cos[7])
            });
            assert!((e - x.exp()).abs() <= 5e-16 * e, "exp {x}");
            assert!((m1 - x.exp_m1()).abs() <= 8e-16 * m1.abs(), "exp_m1 {x}");
            assert!((sin - x.sin()).abs() <= 6e-16 * x.abs().min(1.0), "sin {x}");
            assert!((cos - x.cos()).abs() <= 6e-16, "cos {x}");
        }
    }

    #[test]
    fn a_long_product_does_not_underflow() {
        let found = vectorize!(simd => {
            let mut product = LogProduct::new(simd);
            (0..100).for_each(|_| product.multiply(splat(simd, 1e-30)));
            product.ln()
        });
        assert!((found - 100.0 * LANES as f64 * 1e-30f64.ln()).abs() < 1e-9);
    }
}
