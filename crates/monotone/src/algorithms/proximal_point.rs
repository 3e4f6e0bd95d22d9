use crate::error::{self, Result};
use crate::{Algorithm, Resolvent, Step, vector};

/// The proximal point method with an exact resolvent `J = (I + αT)⁻¹`.
///
/// | variant | update | `‖T_α(z_k)‖` at most, for `d` the distance from `z₀` to the zeros |
/// | --- | --- | --- |
/// | [`new`](Self::new) | `z ← Jz` | `d / (α√(k+1))` |
/// | [`relaxed`](Self::relaxed) | `z ← z + ρ(Jz − z)` | `d / (α√(ρ(2−ρ)(k+1)))` |
/// | [`anchored`](Self::anchored) | `z ← z₀/(k+2) + (2Jz − z)(k+1)/(k+2)` | `d / (α(k+1))` |
///
/// The point is `Jz_k`, which is in the domain of `T`. The residual is `‖T_α(z_k)‖`, the norm of an
/// element of `T` at that point.
#[derive(Clone, Debug)]
pub struct ProximalPoint<T> {
    operator: T,
    step: f64,
    relaxation: f64,
    anchor: Option<Vec<f64>>,
    iterations: u64,
    iterate: Vec<f64>,
    resolved: Vec<f64>,
}

impl<T: Resolvent> ProximalPoint<T> {
    /// The plain method, with `α = step`.
    pub fn new(operator: T, step: f64, start: &[f64]) -> Result<Self> {
        error::vector("the start", operator.dimension(), start)?;
        Ok(Self {
            operator,
            step: error::positive("the step", step)?,
            relaxation: 1.0,
            anchor: None,
            iterations: 0,
            iterate: start.to_vec(),
            resolved: start.to_vec(),
        })
    }

    /// The relaxed method, with `ρ = relaxation` strictly between 0 and 2.
    pub fn relaxed(operator: T, step: f64, relaxation: f64, start: &[f64]) -> Result<Self> {
        let holds = relaxation > 0.0 && relaxation < 2.0;
        error::require("the relaxation", "strictly between 0 and 2", relaxation, holds)?;
        Ok(Self { relaxation, ..Self::new(operator, step, start)? })
    }

    /// Halpern's iteration, anchored at the start. It tends to the zero nearest to the start.
    ///
    /// Its worst case is the best of the three, but it never converges linearly.
    pub fn anchored(operator: T, step: f64, start: &[f64]) -> Result<Self> {
        let anchor = Some(start.to_vec());
        Ok(Self { relaxation: 2.0, anchor, ..Self::new(operator, step, start)? })
    }
}

impl<T: Resolvent> Algorithm for ProximalPoint<T> {
    fn step(&mut self) -> Result<Step> {
        self.resolved.copy_from_slice(&self.iterate);
        self.operator.resolve(self.step, &mut self.resolved)?;
        let residual = vector::distance(&self.iterate, &self.resolved) / self.step;
        vector::move_toward(&mut self.iterate, self.relaxation, &self.resolved);
        if let Some(anchor) = &self.anchor {
            vector::move_toward(&mut self.iterate, 1.0 / (self.iterations + 2) as f64, anchor);
        }
        self.iterations += 1;
        Ok(Step::Bounded(residual))
    }

    fn point(&self) -> &[f64] {
        &self.resolved
    }
}
