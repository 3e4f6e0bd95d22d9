//! Normal and Student t laws of any shape, as images of the spherical ones.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::{LinearImage, Radial};
use crate::error::Result;

impl LinearImage {
    /// The centred normal law with a positive semidefinite covariance.
    pub fn normal(covariance: &DMatrix<f64>) -> Result<Self> {
        let factor = factor(covariance)?;
        Self::new(Arc::new(Radial::normal(factor.ncols())?), factor)
    }

    /// The centred multivariate Student t law with a positive semidefinite shape matrix.
    pub fn student_t(shape: &DMatrix<f64>, dof: f64) -> Result<Self> {
        let factor = factor(shape)?;
        Self::new(Arc::new(Radial::student_t(factor.ncols(), dof)?), factor)
    }
}

/// A matrix A with AAᵀ = `matrix`, and at least one column.
fn factor(matrix: &DMatrix<f64>) -> Result<DMatrix<f64>> {
    let factor = crate::psd_factor(matrix)?;
    Ok(if factor.ncols() == 0 { DMatrix::zeros(matrix.nrows(), 1) } else { factor })
}
