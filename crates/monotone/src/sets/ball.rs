use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{ConvexSet, vector};

/// The Euclidean ball `‖z − center‖ ≤ radius`.
#[derive(Clone, Debug)]
pub struct Ball {
    center: Vec<f64>,
    radius: f64,
}

impl Ball {
    /// The ball with this centre and radius. A radius of zero gives one point.
    pub fn new(center: Vec<f64>, radius: f64) -> Result<Self> {
        error::finite("the centre", &center)?;
        Ok(Self { center, radius: error::non_negative("the radius", radius)? })
    }
}

impl_dimension!(Ball, |this| this.center.len());

impl ConvexSet for Ball {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.center.len(), z)?;
        let distance = vector::distance(z, &self.center);
        if distance > self.radius {
            for (z, center) in z.iter_mut().zip(&self.center) {
                *z = center + (*z - center) / distance * self.radius;
            }
        }
        Ok(())
    }
}
