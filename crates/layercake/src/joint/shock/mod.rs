//! Rows that are independent given one common shock.
//!
//! `mesh` holds the method. It asks `landmarks` where a `rule` can be trusted, and `integrand` for
//! each panel's part. `marginal` and `table` evaluate the laws.

mod hessian;
mod integrand;
mod landmarks;
mod marginal;
mod mesh;
mod rule;
mod table;

use nalgebra::DMatrix;

use self::integrand::{Integrand, Row, SIGNS};
pub use self::marginal::Marginal;
use self::mesh::Mesh;

use crate::error::{Error, Result, check_limits, require};

/// The Hessian of this many rows takes 128 MB.
const MOST_HESSIAN_ROWS: usize = 2_048;

/// The events `lowerᵢ ≤ ownᵢ + loadingᵢ·shock ≤ upperᵢ` for all rows i, where the shock and the
/// rows' own noises are independent.
///
/// The risk is one integral over the shock, and nothing is sampled. It is right to a relative 1e-10
/// down to 1e-12, and each derivative to 1e-9 of the largest; a call that cannot reach that fails
/// with [`Error::NotConverged`]. Limits may be infinite. Where a lower limit is not below its upper
/// one the risk is 1, and its derivatives are given as zero.
///
/// The work is linear in the rows if their own noises are smooth, and up to quadratic if those have
/// kinks, as uniform, triangular and Laplace laws do. Kinks are placed to rounding, so the derivative
/// for a uniform own noise has a further relative error of 1e-16 times its limit over its scale.
///
/// ```
/// use layercake::Scalar;
/// use layercake::joint::{CommonShock, Marginal};
///
/// // Twenty normal variables with correlation ½ are all negative with probability 1/21.
/// let normal = Marginal::scalar(Scalar::Normal, 1.0)?;
/// let event = CommonShock::new(normal.clone(), vec![(normal, 1.0); 20])?;
/// let risk = event.risk(&[f64::NEG_INFINITY; 20], &[0.0; 20])?;
/// assert!((risk - 20.0 / 21.0).abs() < 1e-10);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct CommonShock {
    shock: Marginal,
    rows: Vec<(Marginal, f64)>,
}

/// The risk of a [`CommonShock`], with its gradient in the limits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ShockEstimate {
    /// The probability that some row fails.
    pub risk: f64,
    /// The derivative of the risk in each lower limit.
    pub lower_gradient: Vec<f64>,
    /// The derivative of the risk in each upper limit.
    pub upper_gradient: Vec<f64>,
}

impl ShockEstimate {
    fn new(risk: f64, slopes: &[[f64; 2]]) -> Self {
        let [lower_gradient, upper_gradient] =
            [0, 1].map(|side| slopes.iter().map(|slopes| SIGNS[side] * slopes[side]).collect());
        Self { risk: risk.min(1.0), lower_gradient, upper_gradient }
    }

    fn of(mesh: &Mesh) -> Self {
        Self::new(mesh.risk(), &mesh.slopes())
    }

    fn sure_failure(rows: usize) -> Self {
        Self::new(1.0, &vec![[0.0; 2]; rows])
    }
}

impl CommonShock {
    /// The `rows` are each one's own noise and its loading, which may have any sign or be zero.
    pub fn new(shock: Marginal, rows: Vec<(Marginal, f64)>) -> Result<Self> {
        require(!rows.is_empty(), "the number of rows", "positive", 0.0)?;
        if let Some(index) = rows.iter().position(|row| !row.1.is_finite()) {
            return Err(Error::NotFinite { what: "the loadings", index, value: rows[index].1 });
        }
        Ok(Self { shock, rows })
    }

    /// The probability that some row fails.
    pub fn risk(&self, lower: &[f64], upper: &[f64]) -> Result<f64> {
        let Some(integrand) = self.integrand(lower, upper)? else { return Ok(1.0) };
        Ok(Mesh::new(&integrand, false)?.risk().min(1.0))
    }

    /// The risk and its gradient in the limits.
    pub fn gradient(&self, lower: &[f64], upper: &[f64]) -> Result<ShockEstimate> {
        Ok(match self.integrand(lower, upper)? {
            Some(integrand) => ShockEstimate::of(&Mesh::new(&integrand, true)?),
            None => ShockEstimate::sure_failure(self.rows.len()),
        })
    }

    /// The risk, its gradient, and its Hessian in all limits, the lower ones first, for up to 2,048
    /// rows. The Hessian is right to about 1e-4 of its largest entry, and zero for infinite limits.
    pub fn hessian(&self, lower: &[f64], upper: &[f64]) -> Result<(ShockEstimate, DMatrix<f64>)> {
        let count = self.rows.len();
        let holds = count <= MOST_HESSIAN_ROWS;
        require(holds, "the number of rows", "at most 2,048 for a Hessian", count as f64)?;
        let Some(integrand) = self.integrand(lower, upper)? else {
            return Ok((ShockEstimate::sure_failure(count), DMatrix::zeros(2 * count, 2 * count)));
        };
        let mesh = Mesh::new(&integrand, true)?;
        let hessian = hessian::hessian(integrand, &mesh)?;
        if hessian.iter().any(|entry| !entry.is_finite()) {
            return Err(Error::Overflow { what: "the Hessian of the risk" });
        }
        Ok((ShockEstimate::of(&mesh), hessian))
    }

    /// The rows under these limits, or `None` if some row cannot hold.
    fn integrand(&self, lower: &[f64], upper: &[f64]) -> Result<Option<Integrand<'_>>> {
        check_limits(lower, upper, self.rows.len())?;
        if lower.iter().zip(upper).any(|(lower, upper)| lower >= upper) {
            return Ok(None);
        }
        let shock = self.shock.curve()?;
        let rows = self.rows.iter().enumerate().map(|(i, &(ref own, loading))| {
            let own = own.curve()?;
            let spread = own.scale.max(loading.abs() * shock.scale);
            Ok(Row { own, loading, limits: [lower[i], upper[i]], spread })
        });
        Ok(Some(Integrand { shock, rows: rows.collect::<Result<_>>()? }))
    }
}
