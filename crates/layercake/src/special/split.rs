//! What the incomplete beta and gamma functions share: their kernel, fraction and inverse.

use std::f64::consts::TAU;

/// One of the two tails of a distribution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// A distribution cut at a point, held in logarithms so that no tail underflows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    /// The tail that was computed. The other is its complement.
    pub(super) side: Side,
    pub(super) log_mass: f64,
    /// The log-density of `ln X` (gamma) or of `logit X` (beta) at the cut.
    pub(crate) log_density: f64,
}

impl Split {
    /// A cut with no mass on the given side.
    pub(super) fn empty(side: Side) -> Self {
        Self { side, log_mass: f64::NEG_INFINITY, log_density: f64::NEG_INFINITY }
    }

    pub(crate) fn mass(self, side: Side) -> f64 {
        let mass = if side == self.side { self.log_mass.exp() } else { -self.log_mass.exp_m1() };
        mass.clamp(0.0, 1.0)
    }

    fn log_mass(self, side: Side) -> f64 {
        if side == self.side { self.log_mass } else { self.mass(side).ln() }
    }
}

/// Finds the cut that leaves mass `p` on the given side of a log-concave law on the line.
///
/// The logarithm of either tail is concave, so Newton's method passes the root at most once.
pub(super) fn invert(
    split: impl Fn(f64) -> Split,
    side: Side,
    p: f64,
    mean: f64,
    spread: f64,
) -> f64 {
    let (side, p) = match side {
        _ if p <= 0.5 => (side, p),
        Side::Lower => (Side::Upper, 1.0 - p),
        Side::Upper => (Side::Lower, 1.0 - p),
    };
    let sign = if side == Side::Lower { 1.0 } else { -1.0 };
    let offset = sign * spread * super::normal_quantile(p);
    if !offset.is_finite() {
        return offset;
    }
    // The start is capped because the upper tail of ln X falls doubly exponentially.
    let mut cut = mean + offset.clamp(-3.0, 3.0);
    for _ in 0..200 {
        let at = split(cut);
        let log_mass = at.log_mass(side);
        let step = sign * (p.ln() - log_mass) * (log_mass - at.log_density).exp();
        if step.is_nan() {
            // The root lies where X itself rounds to an end of its range.
            break;
        }
        let reach = 2.0 + (cut - mean).abs();
        cut += step.clamp(-reach, reach);
        if step.abs() <= 1e-9 * spread.min(1.0) {
            break;
        }
    }
    cut
}

/// `ln(xᵃ e⁻ˣ / Γ(a))`, given also `excess = x − a`, without the cancellation of a large `a`.
pub(super) fn log_kernel(a: f64, x: f64, excess: f64) -> f64 {
    if a < 15.0 {
        return a * x.ln() - x - libm::lgamma(a);
    }
    let v = excess / (x + a);
    let deviance = if v.abs() < 0.1 {
        // ln(x/a) = 2 atanh v, whose first term cancels most of the excess.
        let series = (1..10).rev().fold(0.0, |sum, k| (sum + 1.0 / f64::from(2 * k + 1)) * v * v);
        v * (excess - 2.0 * a * series)
    } else {
        excess - a * (x / a).ln()
    };
    let stirling = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0]
        .iter()
        .fold(0.0, |sum, term| sum / (a * a) + term);
    0.5 * (a / TAU).ln() - stirling / a - deviance
}

/// The most terms of a series or fraction. About the root of the shape parameter are needed.
pub(super) const MAX_TERMS: u32 = 50_000_000;

/// `b₀ + a₁/(b₁ + a₂/(b₂ + …))` by Lentz's method, where `term(m)` gives `(aₘ, bₘ)`.
pub(super) fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut value, mut c, mut d) = (first, first, 0.0);
    for m in 1..MAX_TERMS {
        let (a, b) = term(f64::from(m));
        d = 1.0 / (b + a * d);
        c = b + a / c;
        value *= c * d;
        if (c * d - 1.0).abs() <= 2.0 * f64::EPSILON || value.is_nan() {
            return value;
        }
    }
    f64::NAN
}
