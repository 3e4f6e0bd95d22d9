//! The image of a law under a matrix.

use std::sync::{Arc, OnceLock};

use minkowski::Body;
use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut, DVectorView};
use rand::Rng;

use super::level_set::LevelSet;
use super::radius::Radius;
use super::rays::{Layer, Rays, Structure};
use super::{Density, check_dense, check_dimension, count_points};
use crate::error::{Result, check_finite, check_length};

/// The law of Aζ.
///
/// The matrix may have any shape and rank. Draws and estimates work for all of them; the
/// potential and the level sets need it square and invertible.
///
/// ```
/// use layercake::density::{Density, LinearImage};
/// use nalgebra::DMatrix;
///
/// let singular = DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 2.0, 4.0]);
/// let noise = LinearImage::normal(&singular)?;
/// assert!((noise.covariance()? - singular).norm() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LinearImage {
    source: Arc<dyn Density>,
    matrix: DMatrix<f64>,
    /// A⁻¹ and ln |det A|, found on first use.
    inverse: OnceLock<Option<(DMatrix<f64>, f64)>>,
}

impl LinearImage {
    /// The law of `matrix` times a draw from `source`.
    pub fn new(source: Arc<dyn Density>, matrix: DMatrix<f64>) -> Result<Self> {
        check_dimension(matrix.nrows())?;
        check_dimension(source.dimension())?;
        check_length("a row of the matrix", matrix.ncols(), source.dimension())?;
        check_finite("matrix", matrix.as_slice())?;
        Ok(Self { source, matrix, inverse: OnceLock::new() })
    }

    fn inverse(&self) -> Option<&(DMatrix<f64>, f64)> {
        let invert = || {
            let lu = self.matrix.is_square().then(|| self.matrix.clone().lu())?;
            let inverse = lu.try_inverse()?;
            // The condition number of Skeel, which no scaling of the rows changes.
            let condition = (inverse.abs() * self.matrix.abs().column_sum()).max();
            let log_determinant = lu.u().diagonal().iter().map(|u| u.abs().ln()).sum();
            (condition < 1e14).then_some((inverse, log_determinant))
        };
        self.inverse.get_or_init(invert).as_ref()
    }

    /// Evaluates `f` at A⁻¹z.
    fn at_preimage(&self, point: &[f64], f: impl FnOnce(&[f64]) -> f64) -> f64 {
        match self.inverse() {
            Some((inverse, _)) if point.len() == inverse.ncols() => {
                f((inverse * DVectorView::from_slice(point, point.len())).as_slice())
            }
            _ => f64::NAN,
        }
    }

    /// Fills `points` with the images of the points that `draw` makes.
    fn map(&self, points: &mut [f64], draw: impl FnOnce(&mut [f64]) -> Result<()>) -> Result<()> {
        let (rows, columns) = self.matrix.shape();
        let count = count_points(rows, points)?;
        let mut sources = vec![0.0; count * columns];
        draw(&mut sources)?;
        let sources = DMatrixView::from_slice(&sources, columns, count);
        DMatrixViewMut::from_slice(points, rows, count).gemm(1.0, &self.matrix, &sources, 0.0);
        Ok(())
    }
}

impl Density for LinearImage {
    fn dimension(&self) -> usize {
        self.matrix.nrows()
    }

    fn potential(&self, point: &[f64]) -> f64 {
        self.at_preimage(point, |preimage| self.source.potential(preimage))
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        self.map(points, |sources| self.source.sample(rng, sources))
    }

    fn has_independent_draws(&self) -> bool {
        self.source.has_independent_draws()
    }

    fn is_log_concave(&self) -> bool {
        self.source.is_log_concave()
    }

    fn covariance(&self) -> Result<DMatrix<f64>> {
        check_dense(self.dimension())?;
        let covariance = self.source.covariance()?;
        check_length("the covariance", covariance.nrows(), self.matrix.ncols())?;
        check_length("the covariance", covariance.ncols(), self.matrix.ncols())?;
        Ok(&self.matrix * covariance * self.matrix.transpose())
    }

    fn log_peak(&self) -> Option<f64> {
        Some(self.source.log_peak()? - self.inverse()?.1)
    }

    fn level_gauge(&self, point: &[f64], depth: f64) -> f64 {
        self.at_preimage(point, |preimage| self.source.level_gauge(preimage, depth))
    }

    fn level_set(self: Arc<Self>, depth: f64) -> Result<Arc<dyn Body>> {
        if self.inverse().is_none() {
            return Ok(Arc::new(LevelSet::new(self, depth)?));
        }
        let source = Arc::clone(&self.source).level_set(depth)?;
        Ok(Arc::new(minkowski::LinearImage::new(source, &self.matrix)?))
    }

    fn rays(&self) -> Option<Rays<'_>> {
        Rays::structured(self)
    }
}

impl Structure for LinearImage {
    fn latent_dimension(&self) -> usize {
        Rays::of(&*self.source).latent_dimension()
    }

    fn latent_slope(&self, y: &[f64], slope: &mut [f64]) {
        let pulled_back = self.matrix.tr_mul(&DVectorView::from_slice(y, y.len()));
        Rays::of(&*self.source).latent_slope(pulled_back.as_slice(), slope);
    }

    fn radial_law(&self) -> Option<Radius> {
        Rays::of(&*self.source).radial_law()
    }

    fn level_dimension(&self) -> usize {
        Rays::of(&*self.source).level_dimension()
    }

    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        self.map(points, |sources| Rays::of(&*self.source).draw(layer, latent, rng, sources, radii))
    }
}
