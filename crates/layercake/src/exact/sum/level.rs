//! What is left of a sum after its largest uniform terms have been peeled off.

use super::series::{Expansion, Moments};
use super::terms::{Compensated, Jet, Share, Terms};
use crate::Scalar;
use crate::scalar::transform::ORDER;

/// The most terms that are peeled off. Each adds a power of `1/s` to the integrand, so a short
/// contour serves long before this depth.
pub(super) const MAX_DEPTH: usize = ORDER;

/// A weight above this share of the largest is of its order.
const LEADING_SHARE: f64 = 0.05;

/// A summary of the remaining terms, whose sum is `R`.
#[derive(Debug)]
pub(super) struct Level {
    depth: usize,
    /// The sum of the uniform weights.
    pub(super) support: Compensated,
    pub(super) uniform_variance: f64,
    /// The number of uniform weights that are of the order of the largest.
    pub(super) leaders: usize,
    /// The sum of the other uniform weights.
    pub(super) rest: f64,
    /// The largest uniform weight.
    pub(super) largest: f64,
    /// `E[R^(2q)]/(2q)!` for `2q` up to the depth, once they have been needed.
    even_moments: Option<[f64; MAX_DEPTH / 2 + 1]>,
    /// What the polynomials at this level add to the derivatives in the remaining weights.
    pub(super) pending: Option<Moments>,
}

impl Level {
    pub(super) fn new(terms: Terms) -> Self {
        let (mut support, mut squares, mut largest) = (Compensated::default(), 0.0, 0.0);
        for &w in terms.of(Scalar::Uniform) {
            support.add(w);
            squares += w * w;
            largest = if w > largest { w } else { largest };
        }
        let (mut leaders, mut rest) = (0, 0.0);
        for &w in terms.of(Scalar::Uniform) {
            let leads = w > LEADING_SHARE * largest;
            leaders += usize::from(leads);
            rest += if leads { 0.0 } else { w };
        }
        Self {
            depth: terms.depth(),
            support,
            uniform_variance: squares / 3.0,
            leaders,
            rest,
            largest,
            even_moments: None,
            pending: None,
        }
    }

    /// `E(R − x)ʲ/j!` at depth `j`, for `x < 0`, where its terms are all positive.
    ///
    /// Given a share, it also records the derivatives in the weights.
    pub(super) fn polynomial(&mut self, terms: Terms, x: f64, share: Option<Share>) -> Jet {
        let depth = self.depth;
        let moments = self.even_moments.get_or_insert_with(|| even_moments(terms));
        let mut powers = [1.0; MAX_DEPTH + 1];
        for k in 1..=depth {
            powers[k] = powers[k - 1] * (-x / k as f64);
        }
        // The same polynomial with its degree lowered, which is a derivative up to its sign.
        let lowered = |by: usize| {
            depth.checked_sub(by).map_or(0.0, |degree| {
                (0..=degree / 2).map(|q| moments[q] * powers[degree - 2 * q]).sum()
            })
        };
        if let Some(share) = share.filter(|_| depth >= 2) {
            let pending = self.pending.get_or_insert_default();
            for q in 0..depth / 2 {
                pending.add(q, share, lowered(2 * q + 2), -lowered(2 * q + 3));
            }
        }
        Jet { value: lowered(0), slope: -lowered(1), bend: lowered(2) }
    }
}

/// Exponentiates the cumulant series.
fn even_moments(terms: Terms) -> [f64; MAX_DEPTH / 2 + 1] {
    let mut moments = [1.0; MAX_DEPTH / 2 + 1];
    if terms.depth() >= 2 {
        let cumulants = Expansion::FORMAL.cumulants(terms);
        for q in 1..=terms.depth() / 2 {
            let sum: f64 = (1..=q).map(|k| k as f64 * cumulants[k - 1] * moments[q - k]).sum();
            moments[q] = sum / q as f64;
        }
    }
    moments
}
