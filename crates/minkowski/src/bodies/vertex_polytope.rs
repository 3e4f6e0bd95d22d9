//! Symmetric polytopes given by their vertices.

use nalgebra::DMatrix;

use crate::body::forward_body;
use crate::error::{Error, Result};
use crate::{Body, FacetPolytope, Polar};

/// The convex hull of the points ±vᵢ.
///
/// The support function is maxᵢ |vᵢ·y| and the gauge is a linear program. With as many vertices as
/// dimensions everything is in closed form.
///
/// ```
/// use minkowski::{Body, VertexPolytope, nalgebra::DMatrix};
///
/// let vertices = DMatrix::from_row_slice(3, 2, &[1.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
/// let hexagon = VertexPolytope::new(&vertices)?;
/// assert!((hexagon.gauge(&[1.0, -1.0]) - 2.0).abs() < 1e-12);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct VertexPolytope(Polar);

impl VertexPolytope {
    /// The polytope with one point vᵢ in each row. The points must span the space; those that are
    /// not vertices do no harm.
    pub fn new(vertices: &DMatrix<f64>) -> Result<Self> {
        match FacetPolytope::new(vertices) {
            Err(Error::Unbounded) => Err(Error::Flat),
            polar => Ok(Self(Polar::new(polar?))),
        }
    }
}

impl Body for VertexPolytope {
    forward_body!(self => self.0);
}
