//! The Yosida approximation.

use crate::error::{self, Result};
use crate::operator::impl_dimension;
use crate::{Operator, Resolvent, vector};

/// The Yosida approximation `T_α = (I − J_α)/α` of a maximal monotone operator.
///
/// It is single-valued, monotone and `1/α`-Lipschitz, and has the same zeros as `T`. So its norm
/// measures how far a point is from solving `0 ∈ T(z)`, even outside the domain of `T`.
///
/// ```
/// use monotone::{Yosida, resolvents::L1Norm};
///
/// let smoothed_sign = Yosida::new(L1Norm::new(1), 0.5)?;
/// assert_eq!(smoothed_sign.residual(&[3.0])?, 1.0);
/// assert_eq!(smoothed_sign.residual(&[0.25])?, 0.5);
/// # Ok::<(), monotone::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Yosida<T> {
    operator: T,
    step: f64,
}

impl<T: Resolvent> Yosida<T> {
    /// The approximation of `operator` with `α = step`.
    pub fn new(operator: T, step: f64) -> Result<Self> {
        Ok(Self { operator, step: error::positive("the step", step)? })
    }

    /// The Yosida residual `‖T_α(z)‖`.
    pub fn residual(&self, z: &[f64]) -> Result<f64> {
        let mut value = vec![0.0; z.len()];
        self.apply(z, &mut value)?;
        Ok(vector::norm(&value))
    }
}

impl_dimension!(Yosida<T>, |this| this.operator.dimension());

impl<T: Resolvent> Operator for Yosida<T> {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.operator.dimension(), z, value)?;
        value.copy_from_slice(z);
        self.operator.resolve(self.step, value)?;
        value.iter_mut().zip(z).for_each(|(value, z)| *value = (z - *value) / self.step);
        Ok(())
    }
}

impl<T: Resolvent> Resolvent for Yosida<T> {
    /// By the identity `(I + γT_α)⁻¹ = I − γT_{α+γ}`.
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        error::resolution(self.operator.dimension(), step, z)?;
        let mut resolved = z.to_vec();
        self.operator.resolve(self.step + step, &mut resolved)?;
        vector::move_toward(z, step / (self.step + step), &resolved);
        Ok(())
    }
}
