use crate::error::{self, Error, Result};
use crate::operator::impl_dimension;
use crate::{ConvexSet, Resolvent, SetValued, vector};

/// How far from the set, relative to its length, rounding may leave a point that is in it.
const ROUNDING: f64 = 1e-12;

/// The normal cone of a set. Its resolvent, at any step, is the projection.
#[derive(Clone, Debug)]
pub struct NormalCone<C>(pub C);

impl_dimension!(NormalCone<C>, |this| this.0.dimension());

impl<C: ConvexSet> Resolvent for NormalCone<C> {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::positive("the step", step)?;
        self.0.project(z)
    }
}

impl<C: ConvexSet> SetValued for NormalCone<C> {
    /// Selects zero at a point of the set.
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.0.dimension(), z, value)?;
        value.copy_from_slice(z);
        self.0.project(value)?;
        if vector::distance(value, z) > ROUNDING * (1.0 + vector::norm(z)) {
            return Err(Error::OutsideDomain);
        }
        value.fill(0.0);
        Ok(())
    }
}
