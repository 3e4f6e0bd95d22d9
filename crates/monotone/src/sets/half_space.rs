use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{ConvexSet, vector};

/// The half-space `normal·z ≤ offset`.
#[derive(Clone, Debug)]
pub struct HalfSpace {
    unit_normal: Vec<f64>,
    offset: f64,
}

impl HalfSpace {
    /// The half-space with this outward normal, which must not be zero.
    pub fn new(mut normal: Vec<f64>, offset: f64) -> Result<Self> {
        error::finite("the normal", &normal)?;
        let length = error::positive("the length of the normal", vector::norm(&normal))?;
        normal.iter_mut().for_each(|entry| *entry /= length);
        let offset = error::require("the offset", "finite", offset / length, true)?;
        Ok(Self { unit_normal: normal, offset })
    }
}

impl_dimension!(HalfSpace, |this| this.unit_normal.len());

impl ConvexSet for HalfSpace {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.unit_normal.len(), z)?;
        let excess = vector::dot(&self.unit_normal, z) - self.offset;
        if excess > 0.0 {
            vector::add_scaled(z, -excess, &self.unit_normal);
        }
        Ok(())
    }
}
