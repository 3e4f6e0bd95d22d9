use crate::error::{self, Result};
use crate::{Algorithm, Resolvent, Step, vector};

/// Douglas–Rachford splitting for `0 ∈ A(x) + B(x)`.
///
/// The update is `x = J_{αA}(z)`, `y = J_{αB}(2x − z)`, `z ← z + y − x`. The point is `x`, which
/// is in the domain of `A`. The residual `‖x − y‖/α` is the norm of an element of `A(x) + B(y)`.
///
/// ```
/// use monotone::algorithms::DouglasRachford;
/// use monotone::nalgebra::DMatrix;
/// use monotone::resolvents::{L1Norm, NormalCone};
/// use monotone::sets::AffineSet;
/// use monotone::{Algorithm, Driver, Stop};
///
/// // Basis pursuit: the solution of x₀ + 2x₁ = 4 of least 1-norm.
/// let line = AffineSet::new(&DMatrix::from_row_slice(1, 2, &[1.0, 2.0]), &[4.0])?;
/// let mut method = DouglasRachford::new(L1Norm::new(2), NormalCone(line), 1.0, &[0.0; 2])?;
/// assert_eq!(Driver::new().run(&mut method)?.stop, Stop::Converged);
/// assert!(method.point()[0] == 0.0 && (method.point()[1] - 2.0).abs() < 1e-7);
/// # Ok::<(), monotone::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DouglasRachford<A, B> {
    first: A,
    second: B,
    step: f64,
    governing: Vec<f64>,
    shadow: Vec<f64>,
    reflected: Vec<f64>,
}

impl<A: Resolvent, B: Resolvent> DouglasRachford<A, B> {
    /// The method for `first + second`, with `α = step`.
    pub fn new(first: A, second: B, step: f64, start: &[f64]) -> Result<Self> {
        error::dimension("the second operator", first.dimension(), second.dimension())?;
        error::vector("the start", first.dimension(), start)?;
        let step = error::positive("the step", step)?;
        let [governing, shadow, reflected] = [start; 3].map(<[f64]>::to_vec);
        Ok(Self { first, second, step, governing, shadow, reflected })
    }
}

impl<A: Resolvent, B: Resolvent> Algorithm for DouglasRachford<A, B> {
    fn step(&mut self) -> Result<Step> {
        self.shadow.copy_from_slice(&self.governing);
        self.first.resolve(self.step, &mut self.shadow)?;
        self.reflected.copy_from_slice(&self.governing);
        vector::move_toward(&mut self.reflected, 2.0, &self.shadow);
        self.second.resolve(self.step, &mut self.reflected)?;
        for ((z, y), x) in self.governing.iter_mut().zip(&self.reflected).zip(&self.shadow) {
            *z += y - x;
        }
        Ok(Step::Bounded(vector::distance(&self.shadow, &self.reflected) / self.step))
    }

    fn point(&self) -> &[f64] {
        &self.shadow
    }
}
