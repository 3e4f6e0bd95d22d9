//! The one loop that runs every algorithm.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::error::{self, Result};

/// An iterative method for `0 ∈ T(z)`, reduced to its step. A [`Driver`] owns the loop.
pub trait Algorithm {
    /// Does a short piece of work. A method with an inner loop takes one inner step, so that the
    /// driver's limits reach that loop too.
    fn step(&mut self) -> Result<Step>;

    /// The latest answer; the start, before the first iteration is complete.
    fn point(&self) -> &[f64];
}

/// What one call of [`Algorithm::step`] achieved. Each algorithm's page defines its residual.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Work inside an iteration; the point has not changed.
    Inner,
    /// A new point, whose residual is at most this.
    Bounded(f64),
    /// A new point, and a guess at its residual that proves nothing.
    Estimated(f64),
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// A bound on the residual met the tolerance. An estimate never ends a run this way.
    Converged,
    /// The iterations ran out.
    IterationLimit,
    /// The steps, inner ones included, ran out.
    StepLimit,
    /// The time ran out.
    TimeLimit,
    /// The observer asked to stop.
    Cancelled,
}

/// The state of a run, as an observer sees it after each step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What the last step achieved.
    pub step: Step,
    /// The iterations complete.
    pub iterations: u64,
    /// The latest answer.
    pub point: &'a [f64],
}

/// How a run ended. The answer is the algorithm's [`point`](Algorithm::point).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use = "the run may have ended without converging"]
pub struct Outcome {
    /// The reason.
    pub stop: Stop,
    /// The iterations complete.
    pub iterations: u64,
    /// The steps taken, inner ones included.
    pub steps: u64,
    /// The last bound or estimate of the residual; infinite if no iteration was completed.
    pub residual: f64,
}

/// Runs an [`Algorithm`] to a tolerance, within limits, under an observer.
///
/// The algorithm keeps its state, so a second run goes on where the first stopped.
#[derive(Clone, Debug)]
#[must_use]
pub struct Driver {
    tolerance: f64,
    max_iterations: u64,
    max_steps: u64,
    time_limit: Option<Duration>,
}

impl Default for Driver {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_iterations: u64::MAX, max_steps: 1_000_000, time_limit: None }
    }
}

impl Driver {
    /// A tolerance of 1e-8, a million steps and no other limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops when the residual is known to be at most `tolerance`.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Limits the (outer) iterations.
    pub fn max_iterations(self, max_iterations: u64) -> Self {
        Self { max_iterations, ..self }
    }

    /// Limits the steps, inner ones included.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Limits the wall time. The clock is read between steps.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Steps `algorithm` until it converges or meets a limit.
    pub fn run(&self, algorithm: &mut (impl Algorithm + ?Sized)) -> Result<Outcome> {
        self.observe(algorithm, |_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run), but calls `observer` after each step, and stops if it breaks.
    pub fn observe(
        &self,
        algorithm: &mut (impl Algorithm + ?Sized),
        mut observer: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        error::non_negative("the tolerance", self.tolerance)?;
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let (mut iterations, mut steps, mut residual) = (0, 0, f64::INFINITY);
        let stop = loop {
            if iterations >= self.max_iterations {
                break Stop::IterationLimit;
            }
            if steps >= self.max_steps {
                break Stop::StepLimit;
            }
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                break Stop::TimeLimit;
            }
            let step = algorithm.step()?;
            steps += 1;
            if let Step::Bounded(value) | Step::Estimated(value) = step {
                error::finite("the iterate", algorithm.point())?;
                iterations += 1;
                residual = value;
            }
            let wish = observer(Progress { step, iterations, point: algorithm.point() });
            if matches!(step, Step::Bounded(bound) if bound <= self.tolerance) {
                break Stop::Converged;
            }
            if wish.is_break() {
                break Stop::Cancelled;
            }
        };
        Ok(Outcome { stop, iterations, steps, residual })
    }
}
