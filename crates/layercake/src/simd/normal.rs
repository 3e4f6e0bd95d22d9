//! The standard normal law on a vector, without branches.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, LN_2};

use super::math::mantissa_and_exponent;
use super::{Vector, exp, polynomial, splat};
use crate::special::{CENTRE, FAR_TAIL, NEAR_TAIL, Rational};
use fearless_simd::prelude::*;

/// Beyond this the density and the tail are taken as zero, which keeps subnormal numbers, and
/// their cost, out of the kernels.
const REACH: f64 = 30.0;
/// About the tail at [`REACH`].
pub(crate) const LEAST_TAIL: f64 = 1e-200;

/// (x + 5)·P(Z > x)/exp(−x²/2) in powers of (x − 5)/(x + 5): a Chebyshev fit on 0 ≤ x ≤ 38.
const SCALED_TAIL: [f64; 18] = [
    0.7691930497500762,
    -0.6653825028897882,
    0.49530561596737277,
    -0.3135331566917176,
    0.1650203662517056,
    -0.0691186382438476,
    0.02079506589104962,
    -0.002993381546765715,
    -0.0007978650504056826,
    0.0005449254689724892,
    -5.9382610984479354e-05,
    -4.984588491110347e-05,
    1.666607292458332e-05,
    4.128929745680547e-06,
    -2.692409163080157e-06,
    -4.7273326006951143e-07,
    3.1861795381398984e-07,
    8.60720950201018e-08,
];

/// exp(−x²/2).
#[inline(always)]
fn bell<S: Simd>(x: Vector<S>) -> Vector<S> {
    let near = x.abs().min(REACH);
    near.simd_lt(REACH).select(exp(near * near * -0.5), splat(x.simd, 0.0))
}

#[inline(always)]
pub(crate) fn normal_density<S: Simd>(x: Vector<S>) -> Vector<S> {
    bell(x) * (0.5 * FRAC_1_SQRT_2 * FRAC_2_SQRT_PI)
}

/// P(Z < x) and P(Z > x), each to a relative 1e-12.
#[inline(always)]
pub(crate) fn normal_split<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let one = splat(x.simd, 1.0);
    let inverse = one / (x.abs().min(REACH) + 5.0);
    let small = bell(x) * inverse * polynomial(inverse.mul_add(-10.0, 1.0), &SCALED_TAIL);
    let negative = x.simd_lt(0.0);
    (negative.select(small, one - small), negative.select(one - small, small))
}

/// The x with P(Z < x) = `below` and P(Z > x) = `above`, by Wichura's rational functions.
#[inline(always)]
pub(crate) fn normal_quantile<S: Simd>(below: Vector<S>, above: Vector<S>) -> Vector<S> {
    let centred = (below - above) * 0.5;
    let (mut top, mut bottom) = fraction(&CENTRE, (-centred).mul_add(centred, 0.180625));
    top *= centred.abs();
    let least = below.min(above).max(LEAST_TAIL);
    let outer = least.simd_lt(0.075);
    let depth = (-ln(least)).sqrt();
    let near = fraction(&NEAR_TAIL, depth - 1.6);
    (top, bottom) = (outer.select(near.0, top), outer.select(near.1, bottom));
    let remote = depth.simd_gt(5.0);
    if remote.any_true() {
        let far = fraction(&FAR_TAIL, depth - 5.0);
        (top, bottom) = (remote.select(far.0, top), remote.select(far.1, bottom));
    }
    (top / bottom).copysign(centred)
}

#[inline(always)]
fn fraction<S: Simd>(coefficients: &Rational, x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let (mut top, mut bottom) =
        (splat(x.simd, coefficients[7].0), splat(x.simd, coefficients[7].1));
    for k in (0..7).rev() {
        (top, bottom) = (top.mul_add(x, coefficients[k].0), bottom.mul_add(x, coefficients[k].1));
    }
    (top, bottom)
}

/// The logarithm of a positive normal number, to an absolute 1e-14, by the series of artanh.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: Vector<S>) -> Vector<S> {
    const SERIES: [f64; 9] = [
        2.0,
        2.0 / 3.0,
        2.0 / 5.0,
        2.0 / 7.0,
        2.0 / 9.0,
        2.0 / 11.0,
        2.0 / 13.0,
        2.0 / 15.0,
        2.0 / 17.0,
    ];
    let (mantissa, exponent) = mantissa_and_exponent(x);
    let centred = mantissa * FRAC_1_SQRT_2;
    let ratio = (centred - 1.0) / (centred + 1.0);
    ratio.mul_add(polynomial(ratio * ratio, &SERIES), (exponent + 0.5) * LN_2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::vectorize;
    use crate::special::{normal_cdf, normal_pdf, normal_tail};

    #[test]
    fn vector_functions_match_their_scalar_twins() {
        for step in -2999..3000 {
            let x = f64::from(step) / 100.0;
            let (below, above, slope, inverse) = vectorize!(simd => {
                let (below, above) = normal_split(splat(simd, x));
                (below[0], above[1], normal_density(splat(simd, x))[2], normal_quantile(below, above)[7])
            });
            assert!((below / normal_cdf(x) - 1.0).abs() < 1e-12, "{x}");
            assert!((above / normal_tail(x) - 1.0).abs() < 1e-12, "{x}");
            assert!((slope / normal_pdf(x) - 1.0).abs() < 1e-12, "{x}");
            assert!((inverse - x).abs() < 1e-12, "{x}");
        }
    }

    #[test]
    fn infinite_arguments_have_no_tail() {
        let (below, above) = vectorize!(simd => {
            let (below, above) = normal_split(splat(simd, f64::INFINITY));
            (below[0], above[0])
        });
        assert_eq!((below, above), (1.0, 0.0));
    }
}
