//! Symmetric polytopes given by their facets.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::error::{Error, Result, check_query};
use crate::frame::Frame;
use crate::linalg::{arg_largest, check_spanning, dot, largest, log_abs_determinant};
use crate::{Body, ExactSampler, LinearImage, PBall};

/// The polytope {x : |aᵢ·x| ≤ 1 for all i}.
///
/// The gauge is maxᵢ |aᵢ·x| and the support function is a linear program. With as many normals as
/// dimensions it is a parallelotope, with an exact volume and direct draws. Otherwise
/// [`Sampler`](crate::Sampler) rejects from a parallelotope made of the polytope's own facets, or
/// falls back on hit-and-run.
///
/// ```
/// use minkowski::{Body, FacetPolytope, nalgebra::DMatrix};
///
/// let normals = DMatrix::from_row_slice(3, 2, &[1.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
/// let hexagon = FacetPolytope::new(&normals)?;
/// assert_eq!(hexagon.gauge(&[1.0, 1.0]), 2.0);
/// assert!((hexagon.support(&[2.0, 1.0])? - 2.0).abs() < 1e-12);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FacetPolytope {
    /// One normal in each column.
    normals: DMatrix<f64>,
    frame: Frame,
}

impl FacetPolytope {
    /// The polytope with one normal aᵢ in each row. The normals must span the space; redundant
    /// ones do no harm.
    pub fn new(normals: &DMatrix<f64>) -> Result<Self> {
        let normals = normals.transpose();
        check_spanning(&normals, Error::Unbounded)?;
        let mut polytope = Self { normals, frame: Frame::unset() };
        polytope.frame = Frame::around(&polytope)?;
        Ok(polytope)
    }

    fn products(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.normals.as_slice().chunks_exact(self.dimension()).map(|normal| dot(normal, point))
    }
}

impl Body for FacetPolytope {
    fn dimension(&self) -> usize {
        self.normals.nrows()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        if point.len() == self.dimension() { largest(self.products(point)) } else { f64::NAN }
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.dimension() && self.products(point).all(|product| product.abs() <= 1.0)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension(), point, subgradient)?;
        let (facet, product) = arg_largest(self.products(point));
        for (slope, normal) in subgradient.iter_mut().zip(self.normals.column(facet)) {
            *slope = product.signum() * normal;
        }
        Ok(product.abs())
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.frame.maximize(self, direction, point)
    }

    fn exact_log_volume(&self) -> Option<f64> {
        let cube = self.dimension() as f64 * 2f64.ln();
        self.normals.is_square().then(|| cube - log_abs_determinant(&self.normals))
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        // The frame of a parallelotope is the parallelotope.
        let axes = self.normals.is_square().then_some(&self.frame.axes)?;
        LinearImage::new(PBall::new(self.dimension(), f64::INFINITY).ok()?, axes)
            .ok()?
            .exact_sampler()
    }

    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        let vertices = self.normals.is_square().then_some(&self.normals)?;
        Some(Arc::new(LinearImage::new(PBall::new(self.dimension(), 1.0).ok()?, vertices).ok()?))
    }

    fn facet_normals(&self) -> Option<&[f64]> {
        Some(self.normals.as_slice())
    }
}
