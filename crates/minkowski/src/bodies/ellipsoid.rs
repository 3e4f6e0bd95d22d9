//! Ellipsoids.

use nalgebra::DMatrix;

use crate::body::forward_body;
use crate::error::{Error, Result, check_dense_dimension, check_finite, check_size};
use crate::{Body, LinearImage, PBall};

/// The ellipsoid {x : xᵀS⁻¹x ≤ 1}. Everything is in closed form, and draws are exact.
///
/// ```
/// use minkowski::{Body, Ellipsoid, nalgebra::DMatrix};
///
/// let ellipse = Ellipsoid::new(&DMatrix::from_row_slice(2, 2, &[4.0, 0.0, 0.0, 1.0]))?;
/// assert_eq!(ellipse.gauge(&[2.0, 0.0]), 1.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Ellipsoid(LinearImage);

impl Ellipsoid {
    /// The ellipsoid of the symmetric positive definite matrix S, whose eigenvalues are the
    /// squares of the semi-axes.
    pub fn new(shape: &DMatrix<f64>) -> Result<Self> {
        let n = shape.nrows();
        check_dense_dimension(n)?;
        check_size("each row of the shape matrix", n, shape.ncols())?;
        check_finite("each entry of the shape matrix", shape.as_slice())?;
        let extent = shape.diagonal().map(f64::sqrt);
        let symmetric = (0..n).all(|i| {
            (0..i).all(|j| (shape[(i, j)] - shape[(j, i)]).abs() <= 1e-9 * extent[i] * extent[j])
        });
        let factor = shape.clone().cholesky().map(|cholesky| cholesky.unpack());
        // Rounding leaves a singular matrix with pivots near 1e-8 of its extent.
        let factor = factor.filter(|l| symmetric && (0..n).all(|i| l[(i, i)] > 1e-7 * extent[i]));
        LinearImage::new(PBall::new(n, 2.0)?, &factor.ok_or(Error::NotPositiveDefinite)?).map(Self)
    }
}

impl Body for Ellipsoid {
    forward_body!(self => self.0);
}
