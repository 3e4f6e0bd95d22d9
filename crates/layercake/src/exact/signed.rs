//! The oracle for `ζ·y` with its sign, which needs no symmetry.

use std::fmt::Debug;

use super::{ExactLaw, Tail};
use crate::Result;

/// A random vector `ζ` with a deterministic oracle for the upper tail of `ζ·y`.
///
/// The lower tail is the upper tail at `−y`. Every [`ExactLaw`] is a signed law, and refuses the same
/// input as one.
///
/// ```
/// use layercake::{IndependentSum, Scalar, SignedLaw};
///
/// // 2ζ is uniform on [-2, 2].
/// let law = IndependentSum::new(vec![Scalar::Uniform]);
/// assert!((law.upper_tail(&[2.0], -1.0)? - 0.75).abs() < 1e-12);
///
/// let mut gradient = [0.0];
/// let quantile = law.upper_quantile_gradient(&[2.0], 0.75, &mut gradient)?;
/// assert!((quantile + 1.0).abs() < 1e-12 && (gradient[0] + 0.5).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
pub trait SignedLaw: Debug + Send + Sync {
    /// The risk `P(ζ·y > t)`.
    fn upper_tail(&self, y: &[f64], t: f64) -> Result<f64>;

    /// That risk, and the density of `ζ·y` at `t`. Writes `∂risk/∂y` to `gradient`.
    fn upper_tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail>;

    /// The `q` with `P(ζ·y > q) = risk`, for a risk that is at least half of
    /// [`MIN_RISK`](crate::MIN_RISK) from both 0 and 1. It is positively homogeneous in `y`.
    fn upper_quantile(&self, y: &[f64], risk: f64) -> Result<f64>;

    /// That quantile. Writes `∂q/∂y` to `gradient`.
    fn upper_quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64>;
}

/// Under symmetry each tail of `ζ·y` is half of that of `|ζ·y|`.
impl<L: ExactLaw + ?Sized> SignedLaw for L {
    fn upper_tail(&self, y: &[f64], t: f64) -> Result<f64> {
        Ok(one_sided(self.tail(y, t.abs())?, t))
    }

    fn upper_tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail> {
        let Tail { risk, density } = self.tail_gradient(y, t.abs(), gradient)?;
        let factor = if t >= 0.0 { 0.5 } else { -0.5 };
        gradient.iter_mut().for_each(|slope| *slope *= factor);
        Ok(Tail { risk: one_sided(risk, t), density: 0.5 * density })
    }

    fn upper_quantile(&self, y: &[f64], risk: f64) -> Result<f64> {
        let (sign, risk) = two_sided(risk);
        Ok(sign * self.quantile(y, risk)?)
    }

    fn upper_quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64> {
        let (sign, risk) = two_sided(risk);
        let magnitude = self.quantile_gradient(y, risk, gradient)?;
        gradient.iter_mut().for_each(|slope| *slope *= sign);
        Ok(sign * magnitude)
    }
}

/// `P(ζ·y > t)` from `P(|ζ·y| > |t|)`.
fn one_sided(risk: f64, t: f64) -> f64 {
    if t >= 0.0 { 0.5 * risk } else { 1.0 - 0.5 * risk }
}

/// The sign of the quantile at a one-sided risk, and the risk of `|ζ·y|` beyond it.
fn two_sided(risk: f64) -> (f64, f64) {
    if risk <= 0.5 { (1.0, 2.0 * risk) } else { (-1.0, 2.0 * (1.0 - risk)) }
}
