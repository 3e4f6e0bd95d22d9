//! The polar of a body.

use std::sync::Arc;

use crate::Body;
use crate::body::forward_body;
use crate::error::Result;

/// The polar body K° = {y : y·x ≤ 1 for all x ∈ K}: the unit ball of the dual norm.
///
/// Gauge and support function change places. The polars of balls, boxes, ellipsoids and their
/// invertible images keep their closed forms.
///
/// ```
/// use minkowski::{Body, Cuboid, Polar};
///
/// let rhombus = Polar::new(Cuboid::new(vec![1.0, 2.0])?);
/// assert_eq!(rhombus.gauge(&[1.0, -1.0]), 3.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Polar(Arc<dyn Body>);

impl Polar {
    /// The polar of the body.
    pub fn new(body: impl Body + 'static) -> Self {
        Self(body.exact_polar().unwrap_or_else(|| Arc::new(Dual(Arc::new(body)))))
    }
}

impl Body for Polar {
    forward_body!(self => self.0);
}

#[derive(Debug)]
struct Dual(Arc<dyn Body>);

impl Body for Dual {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.0.support(point).unwrap_or(f64::NAN)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        self.0.support_point(point, subgradient)
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.0.subgradient(direction, point)
    }

    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        Some(Arc::clone(&self.0))
    }
}
