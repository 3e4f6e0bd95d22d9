//! The regularised incomplete gamma function and its inverses, for a shape `a > 0`.

use super::split::{MAX_TERMS, Side, Split, continued_fraction, invert, log_kernel};

/// `P(X > x)` for `X` gamma-distributed at unit scale.
pub(crate) fn gamma_tail(a: f64, x: f64) -> f64 {
    gamma_split(a, x).mass(Side::Upper)
}

/// The `x` with `P(X > x) = p`.
pub(crate) fn gamma_upper_quantile(a: f64, p: f64) -> f64 {
    quantile(a, Side::Upper, p)
}

pub(super) fn quantile(a: f64, side: Side, p: f64) -> f64 {
    a * invert(|u| gamma_split(a, a * u.exp()), side, p, 0.0, a.sqrt().recip()).exp()
}

pub(super) fn gamma_split(a: f64, x: f64) -> Split {
    if x <= 0.0 {
        return Split::empty(Side::Lower);
    }
    if x == f64::INFINITY {
        return Split::empty(Side::Upper);
    }
    let excess = x - a;
    let log_density = log_kernel(a, x, excess);
    if excess < 1.0 {
        let (mut term, mut sum) = (1.0, 1.0);
        for m in 1..MAX_TERMS {
            term *= x / (a + f64::from(m));
            sum += term;
            if term < 1e-17 * sum {
                break;
            }
        }
        Split { side: Side::Lower, log_mass: log_density + (sum / a).ln(), log_density }
    } else {
        let fraction = continued_fraction(excess + 1.0, |m| (m * (a - m), excess + 2.0 * m + 1.0));
        Split { side: Side::Upper, log_mass: log_density - fraction.ln(), log_density }
    }
}
