use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{Resolvent, SetValued};

/// The function `Σ|zᵢ|`, whose proximal map is soft thresholding.
#[derive(Clone, Debug)]
pub struct L1Norm {
    dimension: usize,
}

impl L1Norm {
    /// The function on vectors of this length.
    pub fn new(dimension: usize) -> Self {
        Self { dimension }
    }
}

impl_dimension!(L1Norm, |this| this.dimension);

impl Resolvent for L1Norm {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.dimension, step, z)?;
        z.iter_mut().for_each(|z| *z -= z.clamp(-step, step));
        Ok(())
    }
}

impl SetValued for L1Norm {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.dimension, z, value)?;
        for (value, &z) in value.iter_mut().zip(z) {
            *value = if z == 0.0 { 0.0 } else { z.signum() };
        }
        Ok(())
    }
}
