//! Laws whose slab probabilities and quantiles are computed, not sampled.

mod elliptical;
mod factor;
mod signed;
mod student;
mod sum;

use std::fmt::Debug;

pub use elliptical::Elliptical;
pub use factor::psd_factor;
pub use signed::SignedLaw;
pub use student::{StudentSum, Term};
pub use sum::IndependentSum;

use crate::{Error, MIN_RISK, Result};

/// The tail at a threshold `t` of `|ζ·y|` or, from a [`SignedLaw`], of `ζ·y`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tail {
    /// The probability that it is above `t`.
    pub risk: f64,
    /// Its density at `t`, which is `−∂risk/∂t`.
    pub density: f64,
}

/// A random vector `ζ`, symmetric about the origin, with a deterministic oracle for `|ζ·y|`.
///
/// Risks are two-sided. It is the symmetric case of a [`SignedLaw`], whose one-sided methods every
/// implementation gets from these.
///
/// Every method refuses slices whose length is not [`dimension`](Self::dimension), weights that
/// are not finite, a threshold that is NaN, and a quantile that overflows. Weights may be zero,
/// some or all of them.
///
/// ```
/// use layercake::{ExactLaw, IndependentSum, Scalar};
///
/// // The sum of two uniform terms is triangular on [-2, 2].
/// let law = IndependentSum::new(vec![Scalar::Uniform; 2]);
/// assert!((law.tail(&[1.0, 1.0], 1.8)? - 0.01).abs() < 1e-12);
///
/// let mut gradient = [0.0; 2];
/// let quantile = law.quantile_gradient(&[1.0, 1.0], 0.01, &mut gradient)?;
/// assert!((quantile - 1.8).abs() < 1e-12 && (gradient[0] - 0.9).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
pub trait ExactLaw: SignedLaw + Debug + Send + Sync {
    /// The number of components of `ζ`.
    fn dimension(&self) -> usize;

    /// The risk `P(|ζ·y| > t)`, which is 1 for a negative `t`.
    ///
    /// No tail is too far. Below 1e-15 the result may be accurate only absolutely.
    fn tail(&self, y: &[f64], t: f64) -> Result<f64>;

    /// The risk and the density at `t`. Writes `∂risk/∂y` to `gradient`.
    fn tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail>;

    /// The `q` with `P(|ζ·y| > q) = risk`, for a risk from [`MIN_RISK`] to 1.
    ///
    /// As a function of `y` it is the gauge of the set `{y : P(|ζ·y| > 1) ≤ risk}`: even and
    /// positively homogeneous. For a log-concave or an elliptical law it is also convex, and so a
    /// seminorm. For a [`StudentSum`] that is not known.
    fn quantile(&self, y: &[f64], risk: f64) -> Result<f64>;

    /// The quantile. Writes `∂q/∂y` to `gradient`, or the subgradient zero where `q = 0`.
    fn quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64>;

    /// The quantile and its gradient. Writes a model of the Hessian `H` of `q` to `diagonal`.
    ///
    /// The model is a finite vector `D ≥ 0` with `vᵀHv ≈ minₛ Σ Dᵢ(vᵢ − s·yᵢ)²`. It is exact
    /// for an elliptical law with uncorrelated components, and zero where `q = 0`.
    fn quantile_curvature(
        &self,
        y: &[f64],
        risk: f64,
        gradient: &mut [f64],
        diagonal: &mut [f64],
    ) -> Result<f64>;

    /// The probability `P(|ζ·y| ≤ t)`. Near one, [`tail`](Self::tail) keeps more digits.
    fn probability(&self, y: &[f64], t: f64) -> Result<f64> {
        Ok(1.0 - self.tail(y, t)?)
    }
}

fn check_risk(risk: f64) -> Result<()> {
    // 1 − 0.999999999 falls a relative 3e-8 short of 1e-9, and is meant to be it.
    let supported = MIN_RISK * (1.0 - 1e-6)..=1.0;
    if supported.contains(&risk) { Ok(()) } else { Err(Error::UnsupportedRisk { risk }) }
}

/// Refuses a result that has overflowed.
fn representable(what: &'static str, value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::Overflow { what }) }
}

/// The tail where the threshold alone decides it. `vanishes` says that `ζ·y` is surely zero.
fn trivial_tail(t: f64, vanishes: bool) -> Result<Option<Tail>> {
    if t.is_nan() {
        return Err(Error::Parameter { name: "the threshold", value: t, requirement: "a number" });
    }
    let risk = if t < 0.0 { 1.0 } else { 0.0 };
    Ok((t < 0.0 || t == f64::INFINITY || vanishes).then_some(Tail { risk, density: 0.0 }))
}

/// A power of two near the largest entry, by which `y` can be divided without rounding.
fn binary_scale(y: &[f64]) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let bits = y.iter().map(|value| value.to_bits() & EXPONENT).max().unwrap_or(0);
    f64::from_bits(bits).max(f64::MIN_POSITIVE)
}
