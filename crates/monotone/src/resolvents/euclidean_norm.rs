use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{Resolvent, SetValued, vector};

/// The function `‖z‖₂`, whose proximal map shrinks the whole vector toward zero.
#[derive(Clone, Debug)]
pub struct EuclideanNorm {
    dimension: usize,
}

impl EuclideanNorm {
    /// The function on vectors of this length.
    pub fn new(dimension: usize) -> Self {
        Self { dimension }
    }
}

impl_dimension!(EuclideanNorm, |this| this.dimension);

impl Resolvent for EuclideanNorm {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.dimension, step, z)?;
        let norm = vector::norm(z);
        vector::scale(z, if norm > step { 1.0 - step / norm } else { 0.0 });
        Ok(())
    }
}

impl SetValued for EuclideanNorm {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.dimension, z, value)?;
        let norm = vector::norm(z);
        for (value, z) in value.iter_mut().zip(z) {
            *value = if norm > 0.0 { z / norm } else { 0.0 };
        }
        Ok(())
    }
}
