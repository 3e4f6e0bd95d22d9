use crate::error::{self, Error, Result};
use crate::operator::impl_dimension;
use crate::{Resolvent, SetValued};

/// The function `−Σ ln zᵢ` on `z > 0`.
#[derive(Clone, Debug)]
pub struct LogBarrier {
    dimension: usize,
}

impl LogBarrier {
    /// The function on vectors of this length.
    pub fn new(dimension: usize) -> Self {
        Self { dimension }
    }
}

impl_dimension!(LogBarrier, |this| this.dimension);

impl Resolvent for LogBarrier {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.dimension, step, z)?;
        for z in z {
            // The positive root of y² − zy − step, in the form that does not cancel.
            let far = f64::midpoint(z.abs(), z.hypot(2.0 * step.sqrt()));
            *z = if *z >= 0.0 { far } else { step / far };
        }
        Ok(())
    }
}

impl SetValued for LogBarrier {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.dimension, z, value)?;
        if z.iter().any(|&z| z <= 0.0) {
            return Err(Error::OutsideDomain);
        }
        value.iter_mut().zip(z).for_each(|(value, z)| *value = -z.recip());
        Ok(())
    }
}
