use crate::error::{self, Result};
use crate::{Algorithm, Step, vector};

/// An error this small, relative to the iterate, is accepted under any rule: rounding may allow no
/// better.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// An iteration that tends to the resolvent `J_α(center)` of an operator.
pub trait InnerSolver {
    /// Turns to `J_step(center)`, for the outer iteration numbered `outer`, from 0.
    fn restart(&mut self, outer: u64, step: f64, center: &[f64]) -> Result<()>;

    /// Takes one inner step.
    fn advance(&mut self) -> Result<Accuracy>;

    /// The present approximation of the resolvent; the start, before any step.
    fn approximation(&self) -> &[f64];
}

/// What an [`InnerSolver`] knows of its approximation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// It is at most this far from the resolvent. An [`ErrorRule`] decides if that will do.
    Within(f64),
    /// Nothing: the solver follows a schedule, and has steps left.
    Unfinished,
    /// The solver has finished its schedule, which stands in for an error rule.
    Finished,
}

/// When an approximation `y` of `J(z_k)` is good enough. Both of Rockafellar's rules use the
/// summable sequence `e_k = first/(k+1)^decay`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorRule {
    first: f64,
    decay: f64,
    relative: bool,
}

impl ErrorRule {
    /// `‖y − J(z_k)‖ ≤ e_k`, with `decay > 1`.
    pub fn summable(first: f64, decay: f64) -> Result<Self> {
        Ok(Self {
            first: error::positive("the first error", first)?,
            decay: error::require("the decay", "above 1", decay, decay > 1.0)?,
            relative: false,
        })
    }

    /// `‖y − J(z_k)‖ ≤ e_k·‖y − z_k‖`, with `decay > 1`. It needs no sense of scale, and keeps
    /// linear convergence where the exact method has it.
    pub fn relative(first: f64, decay: f64) -> Result<Self> {
        Ok(Self { relative: true, ..Self::summable(first, decay)? })
    }

    fn allowance(&self, outer: u64, moved: f64) -> f64 {
        let term = self.first / ((outer + 1) as f64).powf(self.decay);
        if self.relative { term * moved } else { term }
    }
}

impl Default for ErrorRule {
    /// The relative rule with `e_k = 0.9/(k+1)^1.1`.
    fn default() -> Self {
        Self { first: 0.9, decay: 1.1, relative: true }
    }
}

/// The inexact proximal point method, `z_{k+1} = J_α(z_k) + e_k`.
///
/// Around [`StochasticApproximation`](super::StochasticApproximation) this is VR-SPP, Algorithm 1
/// of Zhang, Shanbhag, Lagoa and Bardakci.
///
/// Where the inner solver bounds its error by `e`, the residual `(‖z_{k+1} − z_k‖ + 2e)/α` bounds
/// the Yosida residual of the new point. Otherwise `‖z_{k+1} − z_k‖/α` is given as an estimate.
///
/// ```
/// use monotone::algorithms::{ErrorRule, Extragradient, InexactProximalPoint};
/// use monotone::sets::Orthant;
/// use monotone::{Algorithm, Driver, FnOperator, Stop};
///
/// // The saddle point of x + λ(2 − x) over x, λ ≥ 0.
/// let field = FnOperator::new(2, |z, value| value.copy_from_slice(&[1.0 - z[1], z[0] - 2.0]));
/// let inner = Extragradient::new(field, Orthant::new(2), &[0.0; 2])?;
/// let mut method = InexactProximalPoint::new(inner, 5.0)?.rule(ErrorRule::summable(0.1, 4.0)?);
/// assert_eq!(Driver::new().tolerance(1e-6).run(&mut method)?.stop, Stop::Converged);
/// assert!((method.point()[0] - 2.0).abs() < 1e-5);
/// # Ok::<(), monotone::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InexactProximalPoint<S> {
    inner: S,
    step: f64,
    rule: ErrorRule,
    outer: u64,
    center: Vec<f64>,
}

impl<S: InnerSolver> InexactProximalPoint<S> {
    /// The method with `α = step` and the default rule, from the inner solver's start.
    pub fn new(mut inner: S, step: f64) -> Result<Self> {
        let center = inner.approximation().to_vec();
        inner.restart(0, error::positive("the step", step)?, &center)?;
        Ok(Self { inner, step, rule: ErrorRule::default(), outer: 0, center })
    }

    /// Sets the rule for an inner solver that bounds its error.
    #[must_use]
    pub fn rule(self, rule: ErrorRule) -> Self {
        Self { rule, ..self }
    }

    /// The inner solver.
    pub fn inner(&self) -> &S {
        &self.inner
    }
}

impl<S: InnerSolver> Algorithm for InexactProximalPoint<S> {
    fn step(&mut self) -> Result<Step> {
        let accuracy = self.inner.advance()?;
        let next = self.inner.approximation();
        error::dimension("the approximation", self.center.len(), next.len())?;
        let moved = vector::distance(next, &self.center);
        let step = match accuracy {
            Accuracy::Finished => Step::Estimated(moved / self.step),
            Accuracy::Within(error)
                if error <= self.rule.allowance(self.outer, moved)
                    || error <= ROUNDING * self.step.max(1.0) * vector::norm(next) =>
            {
                Step::Bounded((moved + 2.0 * error) / self.step)
            }
            Accuracy::Within(_) | Accuracy::Unfinished => return Ok(Step::Inner),
        };
        self.center.copy_from_slice(next);
        self.outer += 1;
        self.inner.restart(self.outer, self.step, &self.center)?;
        Ok(step)
    }

    fn point(&self) -> &[f64] {
        &self.center
    }
}
