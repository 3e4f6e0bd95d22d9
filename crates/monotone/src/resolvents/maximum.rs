use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{Resolvent, SetValued, sets};

/// The function `maxᵢ zᵢ`, whose proximal map levels the largest entries.
#[derive(Clone, Debug)]
pub struct Maximum {
    dimension: usize,
}

impl Maximum {
    /// The function on vectors of this length.
    pub fn new(dimension: usize) -> Self {
        Self { dimension }
    }
}

impl_dimension!(Maximum, |this| this.dimension);

impl Resolvent for Maximum {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.dimension, step, z)?;
        let (largest, depth) = sets::threshold(z, step);
        z.iter_mut().for_each(|z| *z = z.min(largest - depth));
        Ok(())
    }
}

impl SetValued for Maximum {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.dimension, z, value)?;
        value.fill(0.0);
        if let Some(largest) = (0..z.len()).max_by(|&i, &j| z[i].total_cmp(&z[j])) {
            value[largest] = 1.0;
        }
        Ok(())
    }
}
