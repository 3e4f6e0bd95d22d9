//! Elliptical laws, whose quantile is a constant times a Euclidean norm.

use nalgebra::{DMatrix, DVector};

use super::factor::check_entries;
use super::{ExactLaw, Tail, binary_scale, check_risk, psd_factor, representable, trivial_tail};
use crate::Result;
use crate::error::{check_length, check_positive, check_vector};
use crate::special::{
    Side, beta_logit_quantile, beta_split, normal_pdf, normal_quantile, normal_tail,
};

/// A normal, Student t or uniform law whose level sets are ellipsoids.
///
/// Each constructor gives the spherical law `ξ`. A shape matrix `S` turns it into `S^½ ξ`, for
/// which `ζ·y` is distributed as `√(yᵀSy)` times one component of `ξ`.
///
/// ```
/// use layercake::{Elliptical, ExactLaw};
/// use nalgebra::DMatrix;
///
/// // Perfectly correlated components: their difference carries no risk.
/// let law = Elliptical::normal(2).with_shape(&DMatrix::from_element(2, 2, 1.0))?;
/// assert!((law.quantile(&[1.0, 1.0], 0.05)? - 2.0 * 1.959964).abs() < 1e-6);
/// assert_eq!(law.quantile(&[1.0, -1.0], 0.05)?, 0.0);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Elliptical {
    dimension: usize,
    marginal: Marginal,
    factor: Option<DMatrix<f64>>,
}

impl Elliptical {
    /// The standard normal law. Its shape matrix is its covariance.
    pub fn normal(dimension: usize) -> Self {
        Self { dimension, marginal: Marginal::Normal, factor: None }
    }

    /// The multivariate Student t law, with `dof` degrees of freedom (positive and finite).
    ///
    /// For `dof > 2` its covariance is `dof/(dof − 2)` times its shape matrix. It is not
    /// log-concave, but its quantile is still a seminorm.
    pub fn student_t(dimension: usize, dof: f64) -> Result<Self> {
        check_positive("the number of degrees of freedom", dof)?;
        // Beyond this the two laws agree to rounding at every supported risk.
        let marginal = if dof > 1e18 { Marginal::Normal } else { Marginal::Student { dof } };
        Ok(Self { dimension, marginal, factor: None })
    }

    /// The uniform law on the Euclidean unit ball.
    ///
    /// With a shape matrix `S` it is uniform on the ellipsoid `zᵀS⁻¹z ≤ 1`.
    pub fn uniform_ball(dimension: usize) -> Self {
        let marginal = Marginal::Ball { shape: 0.5 * (dimension as f64 + 1.0) };
        Self { dimension, marginal, factor: None }
    }

    /// Sets the shape matrix, which may be singular. [`psd_factor`] says what is refused.
    pub fn with_shape(self, shape: &DMatrix<f64>) -> Result<Self> {
        check_length("a column of the shape matrix", shape.nrows(), self.dimension)?;
        self.with_factor(psd_factor(shape)?)
    }

    /// Sets the shape matrix to `F Fᵀ`, where `F` has a row for each component.
    pub fn with_factor(self, factor: DMatrix<f64>) -> Result<Self> {
        check_length("a column of the factor", factor.nrows(), self.dimension)?;
        check_entries(&factor)?;
        Ok(Self { factor: Some(factor), ..self })
    }

    /// The norm `√(yᵀSy)`, with its gradient if that is wanted.
    fn norm(&self, y: &[f64], gradient: Option<&mut [f64]>) -> Result<f64> {
        check_vector("y", y, self.dimension)?;
        let mut image = DVector::from_column_slice(y);
        if let Some(factor) = &self.factor {
            image = factor.tr_mul(&image);
        }
        let scale = binary_scale(image.as_slice());
        image /= scale;
        let length = image.norm();
        if let Some(gradient) = gradient {
            check_length("the gradient", gradient.len(), self.dimension)?;
            if length > 0.0 {
                image /= length;
            }
            if let Some(factor) = &self.factor {
                image = factor * image;
            }
            gradient.copy_from_slice(image.as_slice());
        }
        representable("the scale of the weighted sum", length * scale)
    }

    fn tail_at(&self, norm: f64, t: f64) -> Result<Tail> {
        if let Some(tail) = trivial_tail(t, norm == 0.0)? {
            return Ok(tail);
        }
        if let Marginal::Student { dof } = self.marginal
            && t / norm > power_law_start(dof)
        {
            let start = power_law_start(dof);
            let fall = (-dof * (t.ln() - norm.ln() - start.ln())).exp();
            let risk = self.marginal.tail(start).risk * fall;
            return Ok(Tail { risk, density: dof * risk / t });
        }
        let unit = self.marginal.tail(t / norm);
        Ok(Tail { risk: unit.risk, density: unit.density / norm })
    }

    /// The norm of `y` and the quantile at unit norm. Writes the gradient of their product.
    fn factored_quantile(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<(f64, f64)> {
        let unit = self.marginal.quantile(risk)?;
        let norm = self.norm(y, Some(gradient))?;
        representable("the quantile", norm * unit)?;
        gradient.iter_mut().for_each(|entry| *entry *= unit);
        Ok((norm, unit))
    }
}

impl ExactLaw for Elliptical {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn tail(&self, y: &[f64], t: f64) -> Result<f64> {
        Ok(self.tail_at(self.norm(y, None)?, t)?.risk)
    }

    fn tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail> {
        let norm = self.norm(y, Some(gradient))?;
        let tail = self.tail_at(norm, t)?;
        let slope =
            if tail.density * t > 0.0 { (tail.density * t / norm).min(f64::MAX) } else { 0.0 };
        gradient.iter_mut().for_each(|entry| *entry *= slope);
        Ok(tail)
    }

    fn quantile(&self, y: &[f64], risk: f64) -> Result<f64> {
        representable("the quantile", self.marginal.quantile(risk)? * self.norm(y, None)?)
    }

    fn quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64> {
        self.factored_quantile(y, risk, gradient).map(|(norm, unit)| norm * unit)
    }

    fn quantile_curvature(
        &self,
        y: &[f64],
        risk: f64,
        gradient: &mut [f64],
        diagonal: &mut [f64],
    ) -> Result<f64> {
        check_length("the diagonal", diagonal.len(), self.dimension)?;
        let (norm, unit) = self.factored_quantile(y, risk, gradient)?;
        for (i, entry) in diagonal.iter_mut().enumerate() {
            let shape = self.factor.as_ref().map_or(1.0, |factor| factor.row(i).norm_squared());
            *entry = if norm > 0.0 { (unit * shape / norm).min(f64::MAX) } else { 0.0 };
        }
        Ok(norm * unit)
    }
}

/// The law of one component `Z` of the spherical vector.
#[derive(Debug, Clone, Copy)]
enum Marginal {
    Normal,
    /// `Z²/(dof + Z²)` is beta with shapes `1/2` and `dof/2`.
    Student {
        dof: f64,
    },
    /// `Z²` is beta with shapes `1/2` and `shape`.
    Ball {
        shape: f64,
    },
}

/// From here on a Student t tail is a power of `z` to rounding, which holds where `z²` overflows.
fn power_law_start(dof: f64) -> f64 {
    1e20 * dof.sqrt()
}

impl Marginal {
    fn tail(self, z: f64) -> Tail {
        // Both beta laws have a finite density at zero, which is reached from just above it.
        const NEAR_ZERO: f64 = 1e-100;
        let (split, logit_slope) = match self {
            Self::Normal => {
                return Tail { risk: 2.0 * normal_tail(z), density: 2.0 * normal_pdf(z) };
            }
            Self::Student { dof } => {
                let above = z.max(NEAR_ZERO * dof.sqrt());
                let odds = (above / dof.sqrt()).powi(2);
                let (x, y) = (1.0 / (1.0 + 1.0 / odds), 1.0 / (1.0 + odds));
                (beta_split(0.5, 0.5 * dof, x, y), 2.0 / above)
            }
            Self::Ball { .. } if z >= 1.0 => return Tail { risk: 0.0, density: 0.0 },
            Self::Ball { shape } => {
                let (above, rest) = (z.max(NEAR_ZERO), (1.0 - z) * (1.0 + z));
                (beta_split(0.5, shape, above * above, rest), 2.0 / (above * rest))
            }
        };
        Tail { risk: split.mass(Side::Upper), density: split.log_density.exp() * logit_slope }
    }

    fn quantile(self, risk: f64) -> Result<f64> {
        check_risk(risk)?;
        let logit = |shape| beta_logit_quantile(0.5, shape, Side::Upper, risk);
        Ok(match self {
            Self::Normal => normal_quantile(0.5 * risk).abs(),
            Self::Student { dof } => {
                let start = power_law_start(dof);
                let excess = self.tail(start).risk / risk;
                if excess > 1.0 {
                    representable("the quantile", start * excess.powf(dof.recip()))?
                } else {
                    dof.sqrt() * (0.5 * logit(0.5 * dof)).exp()
                }
            }
            Self::Ball { shape } => (1.0 + (-logit(shape)).exp()).sqrt().recip(),
        })
    }
}
