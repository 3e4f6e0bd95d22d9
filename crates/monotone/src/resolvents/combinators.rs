//! New operators from old, with the resolvent carried along.

use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{Operator, Resolvent, SetValued, vector};

/// The operator `z ↦ weight·T(z)`.
#[derive(Clone, Debug)]
pub struct Scaled<T> {
    operator: T,
    weight: f64,
}

impl<T> Scaled<T> {
    /// Multiplies `operator` by a positive weight.
    pub fn new(operator: T, weight: f64) -> Result<Self> {
        Ok(Self { operator, weight: error::positive("the weight", weight)? })
    }
}

impl_dimension!(Scaled<T>, |this| this.operator.dimension());

impl<T: Resolvent> Resolvent for Scaled<T> {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        self.operator.resolve(error::positive("the step", step)? * self.weight, z)
    }
}

impl<T: Operator> Operator for Scaled<T> {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.operator.apply(z, value).map(|()| vector::scale(value, self.weight))
    }
}

impl<T: SetValued> SetValued for Scaled<T> {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.operator.select(z, value).map(|()| vector::scale(value, self.weight))
    }
}

/// The operator `z ↦ T(z − origin) + offset`: the graph of `T`, moved.
#[derive(Clone, Debug)]
pub struct Shifted<T> {
    operator: T,
    origin: Vec<f64>,
    offset: Vec<f64>,
}

impl<T: crate::Dimension> Shifted<T> {
    /// Moves the arguments of `operator` by `origin` and its values by `offset`.
    pub fn new(operator: T, origin: Vec<f64>, offset: Vec<f64>) -> Result<Self> {
        error::vector("the origin", operator.dimension(), &origin)?;
        error::vector("the offset", operator.dimension(), &offset)?;
        Ok(Self { operator, origin, offset })
    }

    fn evaluate(
        &self,
        z: &[f64],
        value: &mut [f64],
        unshifted: impl FnOnce(&T, &[f64], &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        error::evaluation(self.origin.len(), z, value)?;
        let moved: Vec<f64> = z.iter().zip(&self.origin).map(|(z, origin)| z - origin).collect();
        unshifted(&self.operator, &moved, value)?;
        vector::add_scaled(value, 1.0, &self.offset);
        Ok(())
    }
}

impl_dimension!(Shifted<T>, |this| this.origin.len());

impl<T: Resolvent> Resolvent for Shifted<T> {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.origin.len(), step, z)?;
        vector::add_scaled(z, -1.0, &self.origin);
        vector::add_scaled(z, -step, &self.offset);
        self.operator.resolve(step, z)?;
        vector::add_scaled(z, 1.0, &self.origin);
        Ok(())
    }
}

impl<T: Operator> Operator for Shifted<T> {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.evaluate(z, value, T::apply)
    }
}

impl<T: SetValued> SetValued for Shifted<T> {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.evaluate(z, value, T::select)
    }
}

/// The inverse `T⁻¹`; for a subdifferential, that of the conjugate function.
///
/// Its resolvent comes from Moreau's identity, `J_{αT⁻¹}(z) = z − α·J_{T/α}(z/α)`.
#[derive(Clone, Debug)]
pub struct Inverse<T>(pub T);

impl_dimension!(Inverse<T>, |this| this.0.dimension());

impl<T: Resolvent> Resolvent for Inverse<T> {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.0.dimension(), step, z)?;
        let mut dual: Vec<f64> = z.iter().map(|z| z / step).collect();
        self.0.resolve(step.recip(), &mut dual)?;
        vector::add_scaled(z, -step, &dual);
        Ok(())
    }
}
