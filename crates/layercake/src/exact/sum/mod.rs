//! Weighted sums of independent terms.
//!
//! `inversion` holds the method. It asks `saddle` and `contour` for a path of integration,
//! `quadrature` and `series` for the integral along it, and `level` for the polynomial pieces.
//! They know a law by its [`Transform`], and name only the uniform, whose terms are peeled off.

mod buffer;
mod contour;
mod curvature;
mod inversion;
mod level;
mod quadrature;
mod quantile;
mod saddle;
mod series;
mod terms;
#[cfg(test)]
mod twins;

use self::buffer::Buffer;
use self::inversion::Inversion;
use self::terms::Bounds;
use super::{ExactLaw, Tail, binary_scale, check_risk, representable, trivial_tail};
use crate::error::{check_length, check_vector};
use crate::scalar::law::Law;
use crate::scalar::transform::Transform;
use crate::scalar::{for_each_term, with_law, with_term};
use crate::{Result, Scalar};

/// A weight this much smaller than the largest cannot move a threshold by one bit.
const NEGLIGIBLE_WEIGHT: f64 = 1e-17;

/// A vector of independent [`Scalar`] components, in any mix.
///
/// Tails down to [`MIN_RISK`](crate::MIN_RISK) are right to a relative 1e-9 or so, however many
/// terms there are and however their weights are spread. The work is linear in the number of terms.
///
/// ```
/// use layercake::{ExactLaw, IndependentSum, Scalar};
///
/// // For two Laplace terms of equal weight, P(|sum| > t) = (1 + t/2) exp(−t).
/// let law = IndependentSum::new(vec![Scalar::Laplace; 2]);
/// let risk = law.tail(&[1.0, -1.0], 16.0)?;
/// assert!((risk / (9.0 * f64::exp(-16.0)) - 1.0).abs() < 1e-9);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct IndependentSum {
    laws: Vec<Scalar>,
    /// The component behind each term, with the terms grouped by kind.
    components: Vec<usize>,
    bounds: Bounds,
}

impl IndependentSum {
    /// The vector whose components have these laws.
    pub fn new(laws: Vec<Scalar>) -> Self {
        let mut components = Vec::with_capacity(laws.len());
        let mut bounds = [0; _];
        for_each_term!(T => {
            for (component, &law) in laws.iter().enumerate() {
                if with_term!(law, Its => Its::SCALAR) == T::SCALAR {
                    let copies = with_law!(law, L => L::COPIES);
                    components.extend(std::iter::repeat_n(component, copies));
                }
            }
            bounds[T::SCALAR as usize + 1..].fill(components.len());
        });
        Self { laws, components, bounds }
    }

    /// The share of a component's weight that each of its terms has.
    fn share(&self, component: usize) -> f64 {
        with_law!(self.laws[component], L => 1.0 / L::COPIES as f64)
    }

    /// The sum `ζ·y` in a unit near its largest weight, and that unit.
    fn prepare(&self, y: &[f64]) -> Result<(Inversion, f64)> {
        check_vector("y", y, self.dimension())?;
        let unit = binary_scale(y);
        let mut weights = Buffer::zeros(self.components.len());
        for (weight, &i) in weights.iter_mut().zip(&self.components) {
            let size = y[i].abs() * unit.recip() * self.share(i);
            *weight = if size < NEGLIGIBLE_WEIGHT { 0.0 } else { size };
        }
        Ok((Inversion::new(weights, self.bounds), unit))
    }

    /// Turns derivatives in the weights of the terms into `factor` times a gradient in `y`.
    fn gather(&self, first: &[f64], factor: f64, y: &[f64], gradient: &mut [f64]) {
        for (&i, first) in self.components.iter().zip(first) {
            gradient[i] += (first * factor * self.share(i)).max(0.0).copysign(y[i]);
        }
    }

    /// The quantile, with as many of its derivatives as are wanted.
    fn solve(
        &self,
        y: &[f64],
        risk: f64,
        gradient: Option<&mut [f64]>,
        diagonal: Option<&mut [f64]>,
    ) -> Result<f64> {
        check_risk(risk)?;
        let (mut sum, unit) = self.prepare(y)?;
        if risk == 1.0 || sum.deviation() == 0.0 {
            return Ok(0.0);
        }
        let quantile = quantile::quantile(&mut sum, risk)?;
        if let Some(gradient) = gradient {
            let (jet, weights, derivatives) = sum.differentiate(quantile)?;
            self.gather(&derivatives.first, -jet.slope.recip(), y, gradient);
            if let Some(diagonal) = diagonal {
                let model = curvature::diagonal_model(&weights, quantile, jet, derivatives);
                for (&i, entry) in self.components.iter().zip(&*model) {
                    diagonal[i] =
                        (diagonal[i] + entry * self.share(i).powi(2) / unit).min(f64::MAX);
                }
            }
        }
        representable("the quantile", quantile * unit)
    }

    fn clear(&self, what: &'static str, output: &mut [f64]) -> Result<()> {
        check_length(what, output.len(), self.dimension())?;
        output.fill(0.0);
        Ok(())
    }
}

impl ExactLaw for IndependentSum {
    fn dimension(&self) -> usize {
        self.laws.len()
    }

    fn tail(&self, y: &[f64], t: f64) -> Result<f64> {
        let (mut sum, unit) = self.prepare(y)?;
        match trivial_tail(t, sum.deviation() == 0.0)? {
            Some(tail) => Ok(tail.risk),
            None => Ok((2.0 * sum.tail(t / unit)?.value).clamp(0.0, 1.0)),
        }
    }

    fn tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail> {
        self.clear("the gradient", gradient)?;
        let (sum, unit) = self.prepare(y)?;
        if let Some(tail) = trivial_tail(t, sum.deviation() == 0.0)? {
            return Ok(tail);
        }
        let (jet, _, derivatives) = sum.differentiate(t / unit)?;
        self.gather(&derivatives.first, 2.0 / unit, y, gradient);
        Ok(Tail {
            risk: (2.0 * jet.value).clamp(0.0, 1.0),
            density: (-2.0 * jet.slope / unit).max(0.0),
        })
    }

    fn quantile(&self, y: &[f64], risk: f64) -> Result<f64> {
        self.solve(y, risk, None, None)
    }

    fn quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64> {
        self.clear("the gradient", gradient)?;
        self.solve(y, risk, Some(gradient), None)
    }

    fn quantile_curvature(
        &self,
        y: &[f64],
        risk: f64,
        gradient: &mut [f64],
        diagonal: &mut [f64],
    ) -> Result<f64> {
        self.clear("the gradient", gradient)?;
        self.clear("the diagonal", diagonal)?;
        self.solve(y, risk, Some(gradient), Some(diagonal))
    }
}
