use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{ConvexSet, vector};

/// The cone of points `(t, v)` with `‖v‖ ≤ t`; `t` is the first entry.
#[derive(Clone, Debug)]
pub struct SecondOrderCone {
    dimension: usize,
}

impl SecondOrderCone {
    /// The cone of this dimension, `t` included.
    pub fn new(dimension: usize) -> Result<Self> {
        error::positive("the dimension of a cone", dimension as f64)?;
        Ok(Self { dimension })
    }
}

impl_dimension!(SecondOrderCone, |this| this.dimension);

impl ConvexSet for SecondOrderCone {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.dimension, z)?;
        let (height, radius) = (z[0], vector::norm(&z[1..]));
        if radius <= -height {
            z.fill(0.0);
        } else if radius > height {
            let middle = f64::midpoint(height, radius);
            z[0] = middle;
            vector::scale(&mut z[1..], middle / radius);
        }
        Ok(())
    }
}
