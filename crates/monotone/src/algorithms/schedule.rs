use crate::Batch;
use crate::error::{self, Result};

/// The inner steps, step sizes and batches of
/// [`StochasticApproximation`](super::StochasticApproximation).
///
/// Outer iterations count from `k = 0` and inner steps from `j = 1`.
///
/// ```
/// use monotone::algorithms::Schedule;
///
/// let schedule = Schedule::polynomial(1.0, 1.5)?;
/// assert_eq!(schedule.inner_steps(2), 27);
/// assert_eq!(schedule.step_size(4), 0.25);
/// assert_eq!((schedule.batch(2, 4).size, schedule.batch(2, 4).regularizer), (16, 0.5));
/// # Ok::<(), monotone::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule(Kind);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Polynomial { theta: f64, exponent: f64 },
    Geometric { step_size: f64, inner_steps: u64, first_batch: f64, growth: f64 },
}

impl Schedule {
    /// The schedule of Theorem 4 of Zhang, Shanbhag, Lagoa and Bardakci, with `a = exponent`:
    /// `M_k = ⌈(k+1)^(2a)⌉` inner steps of size `γ_j = θ/j`, on batches of `N_j = ⌈γ_j⁻²⌉` draws
    /// with the regulariser `ε_j = N_j^(−1/4)`.
    ///
    /// It needs `a > 1` and `θ > α/2`, and then converges almost surely. It is made for that proof:
    /// `K` outer iterations take on the order of `K^(6a+1)` draws.
    pub fn polynomial(theta: f64, exponent: f64) -> Result<Self> {
        Ok(Self(Kind::Polynomial {
            theta: error::positive("theta", theta)?,
            exponent: error::require("the exponent", "above 1", exponent, exponent > 1.0)?,
        }))
    }

    /// A fixed number of inner steps of one size, of which the later half is averaged, on batches
    /// of `⌈first_batch·growth^k⌉` draws with no regulariser.
    ///
    /// For an `L`-Lipschitz operator, a step size of `α/(1 + αL)²` is safe, and the inner steps
    /// should number a few times `α/step_size`.
    pub fn geometric(
        step_size: f64,
        inner_steps: u64,
        first_batch: u64,
        growth: f64,
    ) -> Result<Self> {
        error::positive("the number of inner steps", inner_steps as f64)?;
        Ok(Self(Kind::Geometric {
            step_size: error::positive("the step size", step_size)?,
            inner_steps,
            first_batch: error::positive("the first batch", first_batch as f64)?,
            growth: error::require("the growth", "at least 1", growth, growth >= 1.0)?,
        }))
    }

    /// `M_k`, the number of inner steps in outer iteration `k`.
    pub fn inner_steps(&self, outer: u64) -> u64 {
        match self.0 {
            Kind::Polynomial { exponent, .. } => {
                (outer as f64 + 1.0).powf(2.0 * exponent).ceil() as u64
            }
            Kind::Geometric { inner_steps, .. } => inner_steps,
        }
    }

    /// `γ_j`, the size of inner step `j`.
    pub fn step_size(&self, inner: u64) -> f64 {
        match self.0 {
            Kind::Polynomial { theta, .. } => theta / inner as f64,
            Kind::Geometric { step_size, .. } => step_size,
        }
    }

    /// `N_j` and `ε_j` for inner step `j` of outer iteration `k`.
    pub fn batch(&self, outer: u64, inner: u64) -> Batch {
        match self.0 {
            Kind::Polynomial { theta, .. } => {
                let size = (inner as f64 / theta).powi(2).ceil().max(1.0);
                Batch { size: size as u64, regularizer: size.powf(-0.25) }
            }
            Kind::Geometric { first_batch, growth, .. } => {
                Batch::new((first_batch * growth.powf(outer as f64)).ceil() as u64)
            }
        }
    }

    /// The weight of inner iterate `j` in the running answer; 1 forgets those before it.
    pub(super) fn weight(&self, inner: u64) -> f64 {
        match self.0 {
            Kind::Polynomial { .. } => 1.0,
            Kind::Geometric { inner_steps, .. } => {
                1.0 / inner.saturating_sub(inner_steps / 2).max(1) as f64
            }
        }
    }

    /// Checks the schedule against the proximal step `α`.
    pub(super) fn admit(&self, step: f64) -> Result<f64> {
        match self.0 {
            Kind::Polynomial { theta, .. } => {
                error::require("theta", "above half the proximal step", theta, theta > step / 2.0)
            }
            Kind::Geometric { step_size, .. } => {
                let holds = step_size <= step;
                error::require("the step size", "at most the proximal step", step_size, holds)
            }
        }
    }
}
