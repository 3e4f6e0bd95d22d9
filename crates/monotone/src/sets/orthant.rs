use crate::ConvexSet;
use crate::error::{self, Result};
use crate::operator::impl_dimension;

/// The non-negative orthant `z ≥ 0`.
#[derive(Clone, Debug)]
pub struct Orthant {
    dimension: usize,
}

impl Orthant {
    /// The orthant of this dimension.
    pub fn new(dimension: usize) -> Self {
        Self { dimension }
    }
}

impl_dimension!(Orthant, |this| this.dimension);

impl ConvexSet for Orthant {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.dimension, z)?;
        z.iter_mut().for_each(|z| *z = z.max(0.0));
        Ok(())
    }
}
