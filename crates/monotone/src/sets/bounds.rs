use crate::ConvexSet;
use crate::error::{self, Error, Result};
use crate::operator::impl_dimension;

/// The box `lower ≤ z ≤ upper`. A bound may be infinite.
#[derive(Clone, Debug)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Bounds {
    /// The box with these corners.
    pub fn new(lower: Vec<f64>, upper: Vec<f64>) -> Result<Self> {
        error::dimension("the upper corner", lower.len(), upper.len())?;
        for (index, (&low, &high)) in lower.iter().zip(&upper).enumerate() {
            if !(low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY) {
                let cause = format!("entry {index} must lie between {low} and {high}");
                return Err(Error::EmptySet { cause });
            }
        }
        Ok(Self { lower, upper })
    }
}

impl_dimension!(Bounds, |this| this.lower.len());

impl ConvexSet for Bounds {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.lower.len(), z)?;
        for ((z, &low), &high) in z.iter_mut().zip(&self.lower).zip(&self.upper) {
            *z = z.max(low).min(high);
        }
        Ok(())
    }
}
