//! The image of a body under a linear map.

use std::sync::Arc;

use nalgebra::DMatrix;
use rand::Rng;

use super::section::Section;
use crate::body::forward_body;
use crate::error::{Error, Result, check_query, check_size};
use crate::linalg::{
    apply, apply_transpose, check_spanning, log_abs_determinant, transform_points, with_scratch,
};
use crate::{Body, ExactSampler, Polar};

/// The body {Mx : x ∈ K}, for a matrix M of full row rank.
///
/// A square matrix keeps every closed form of K. A wide one casts a shadow of K in fewer
/// dimensions: its support function is h(Mᵀy), and its gauge is found by cutting planes.
///
/// ```
/// use minkowski::{Body, LinearImage, PBall, nalgebra::DMatrix};
///
/// let shear = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 0.0, 1.0]);
/// let parallelogram = LinearImage::new(PBall::new(2, f64::INFINITY)?, &shear)?;
/// assert_eq!(parallelogram.gauge(&[2.0, 1.0]), 1.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LinearImage(Arc<dyn Body>);

impl LinearImage {
    /// The image of the body under the matrix, which has a column for each of its dimensions.
    pub fn new(body: impl Body + 'static, matrix: &DMatrix<f64>) -> Result<Self> {
        check_size("each row of the matrix", body.dimension(), matrix.ncols())?;
        check_spanning(matrix, Error::Flat)?;
        if !matrix.is_square() {
            let polar = Section::new(Polar::new(body), matrix.clone())?;
            return Ok(Self(Arc::new(Polar::new(polar))));
        }
        let inverse = matrix.clone().lu().try_inverse().ok_or(Error::Flat)?;
        Ok(Self(Arc::new(Invertible { body: Arc::new(body), matrix: matrix.clone(), inverse })))
    }
}

impl Body for LinearImage {
    forward_body!(self => self.0);
}

#[derive(Debug)]
struct Invertible {
    body: Arc<dyn Body>,
    matrix: DMatrix<f64>,
    inverse: DMatrix<f64>,
}

impl Invertible {
    fn with_preimage<T>(&self, point: &[f64], query: impl FnOnce(&[f64]) -> T) -> Option<T> {
        (point.len() == self.dimension()).then(|| {
            with_scratch(point.len(), |preimage| {
                apply(&self.inverse, point, preimage);
                query(preimage)
            })
        })
    }
}

impl Body for Invertible {
    fn dimension(&self) -> usize {
        self.matrix.nrows()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.with_preimage(point, |x| self.body.gauge(x)).unwrap_or(f64::NAN)
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.with_preimage(point, |x| self.body.contains(x)) == Some(true)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension(), point, subgradient)?;
        apply(&self.inverse, point, subgradient);
        with_scratch(point.len(), |inner| {
            let gauge = self.body.subgradient(subgradient, inner)?;
            apply_transpose(&self.inverse, inner, subgradient);
            Ok(gauge)
        })
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        check_query(self.dimension(), direction, point)?;
        apply_transpose(&self.matrix, direction, point);
        with_scratch(direction.len(), |inner| {
            let support = self.body.support_point(point, inner)?;
            apply(&self.matrix, inner, point);
            Ok(support)
        })
    }

    fn exact_log_volume(&self) -> Option<f64> {
        Some(self.body.exact_log_volume()? + log_abs_determinant(&self.matrix))
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        let inner = self.body.exact_sampler()?;
        Some(Box::new(ImageSampler { inner, matrix: self.matrix.clone() }))
    }

    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        Some(Arc::new(Self {
            body: self.body.exact_polar()?,
            matrix: self.inverse.transpose(),
            inverse: self.matrix.transpose(),
        }))
    }
}

#[derive(Debug)]
struct ImageSampler {
    inner: Box<dyn ExactSampler>,
    matrix: DMatrix<f64>,
}

impl ExactSampler for ImageSampler {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        self.inner.uniform(rng, points);
        transform_points(&self.matrix, points);
    }

    fn cone(&self, rng: &mut dyn Rng, points: &mut [f64]) -> bool {
        self.inner.cone(rng, points).then(|| transform_points(&self.matrix, points)).is_some()
    }
}
