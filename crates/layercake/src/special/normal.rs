//! The standard normal density, distribution function and quantile.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

/// The standard normal density.
pub fn normal_pdf(z: f64) -> f64 {
    0.5 * FRAC_1_SQRT_2 * FRAC_2_SQRT_PI * (-0.5 * z * z).exp()
}

/// `P(Z ≤ z)` for a standard normal `Z`.
pub fn normal_cdf(z: f64) -> f64 {
    normal_tail(-z)
}

/// `P(Z > z)` for a standard normal `Z`.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// The `z` with `P(Z ≤ z) = p`: infinite at 0 and 1, and NaN outside `[0, 1]`.
///
/// For a small upper tail `r`, use `-normal_quantile(r)`: forming `1 − r` loses its digits.
pub fn normal_quantile(p: f64) -> f64 {
    let centred = p - 0.5;
    if centred.abs() <= 0.425 {
        return centred * rational(&CENTRE, 0.180625 - centred * centred);
    }
    let depth = (-p.min(1.0 - p).ln()).sqrt();
    let size = if depth <= 5.0 {
        rational(&NEAR_TAIL, depth - 1.6)
    } else if depth == f64::INFINITY {
        depth
    } else {
        rational(&FAR_TAIL, depth - 5.0)
    };
    size.copysign(centred)
}

/// Pairs of numerator and denominator coefficients, from the constant term up.
pub(crate) type Rational = [(f64, f64); 8];

fn rational(coefficients: &Rational, x: f64) -> f64 {
    let (top, bottom) =
        coefficients.iter().rev().fold((0.0, 0.0), |(n, d), (a, b)| (n * x + a, d * x + b));
    top / bottom
}

// The coefficients are those of Wichura's algorithm AS 241.
pub(crate) const CENTRE: Rational = [
    (3.3871328727963665, 1.0),
    (133.14166789178438, 42.31333070160091),
    (1971.5909503065513, 687.1870074920579),
    (13731.69376550946, 5394.196021424751),
    (45921.95393154987, 21213.794301586597),
    (67265.7709270087, 39307.89580009271),
    (33430.57558358813, 28729.085735721943),
    (2509.0809287301227, 5226.495278852854),
];
pub(crate) const NEAR_TAIL: Rational = [
    (1.4234371107496835, 1.0),
    (4.630337846156546, 2.053191626637759),
    (5.769497221460691, 1.6763848301838038),
    (3.6478483247632045, 0.6897673349851),
    (1.2704582524523684, 0.14810397642748008),
    (0.2417807251774506, 0.015198666563616457),
    (0.022723844989269184, 0.0005475938084995345),
    (0.0007745450142783414, 1.0507500716444169e-09),
];
pub(crate) const FAR_TAIL: Rational = [
    (6.657904643501103, 1.0),
    (5.463784911164114, 0.599832206555888),
    (1.7848265399172913, 0.1369298809227358),
    (0.29656057182850487, 0.014875361290850615),
    (0.026532189526576124, 0.0007868691311456133),
    (0.0012426609473880784, 1.8463183175100548e-05),
    (2.7115555687434876e-05, 1.421511758316446e-07),
    (2.0103343992922881e-07, 2.0442631033899397e-15),
];
