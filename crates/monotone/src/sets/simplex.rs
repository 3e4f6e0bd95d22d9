use crate::ConvexSet;
use crate::error::{self, Result};
use crate::operator::impl_dimension;

/// The simplex `z ≥ 0`, `Σz = total`.
#[derive(Clone, Debug)]
pub struct Simplex {
    dimension: usize,
    total: f64,
}

impl Simplex {
    /// The probability simplex, whose total is 1.
    pub fn new(dimension: usize) -> Result<Self> {
        Self::with_total(dimension, 1.0)
    }

    /// The simplex with any positive total.
    pub fn with_total(dimension: usize, total: f64) -> Result<Self> {
        error::positive("the dimension of a simplex", dimension as f64)?;
        Ok(Self { dimension, total: error::positive("the total", total)? })
    }
}

impl_dimension!(Simplex, |this| this.dimension);

impl ConvexSet for Simplex {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.dimension, z)?;
        let (largest, depth) = threshold(z, self.total);
        z.iter_mut().for_each(|z| *z = (*z - largest + depth).max(0.0));
        Ok(())
    }
}

/// The largest entry, and the depth below it of the level `t` where `Σ max(zᵢ − t, 0) = total`.
///
/// Newton's method on this convex, piecewise linear equation drops entries in each pass and ends
/// exactly. Measuring from the largest entry keeps `total` from being lost among huge entries.
pub(crate) fn threshold(z: &[f64], total: f64) -> (f64, f64) {
    let largest = z.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let (mut depth, mut kept) = (total, usize::MAX);
    loop {
        let (count, sum) = z
            .iter()
            .map(|z| largest - z)
            .filter(|&gap| gap <= depth)
            .fold((0, 0.0), |(count, sum), gap| (count + 1, sum + gap));
        if count >= kept {
            return (largest, depth);
        }
        (depth, kept) = ((total + sum) / count as f64, count);
    }
}
