//! What the two schedules share: the state of a run, and Algorithm 1 under the solve's watch.

use std::iter::zip;
use std::ops::ControlFlow;

use monotone::algorithms::{InexactProximalPoint, Schedule, StochasticApproximation};
use monotone::resolvents::NormalCone;
use monotone::{Batch, ChaCha8Rng, Dimension, Driver, Step};
use rand::{RngExt, SeedableRng};

use super::Inclusion;
use super::metric::Scaled;
use super::tuning::*;
use crate::Error;
use crate::check::HALF_WIDTH;
use crate::context::{Context, Round};
use crate::vector::{dot, norm};

/// Why a run ended.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Termination {
    /// The residual is as small as was asked for, or as sampling can tell.
    Converged,
    WorkLimit,
    Stopped,
    /// The variables grow without end.
    PrimalDiverges,
    /// The multipliers do.
    DualDiverges,
    Broken(String),
}

pub(super) struct Run<'a> {
    pub(super) inclusion: &'a Inclusion<'a>,
    pub(super) context: &'a Context<'a>,
    /// The latest point. Between schedules its multipliers are those of the gauges.
    pub(super) z: Vec<f64>,
    /// The share of its risk that each condition aims for. It is below 1 where the check samples.
    pub(super) shares: Vec<f64>,
    /// What the points so far have shown to be wrong with a user's objective.
    pub(super) fault: Option<Error>,
    rng: ChaCha8Rng,
}

/// The share of a risk that leaves room for an interval of this half-width, and for the errors of
/// both the search and the check.
pub(super) fn share_for(width: f64) -> f64 {
    (1.0 - ROOM * width).max(LEAST_SHARE)
}

impl<'a> Run<'a> {
    /// A run that stands at the point of `X` nearest to the origin, with no multipliers.
    pub(super) fn new(
        inclusion: &'a Inclusion<'a>,
        context: &'a Context<'a>,
    ) -> Result<Self, Error> {
        let mut z = vec![0.0; inclusion.dimension()];
        let x = &mut z[..inclusion.variables()];
        let cause = |error| format!("the projection on the set failed: {error}");
        inclusion.project(x).map_err(|error| Error::Unsupported { cause: cause(error) })?;
        let mut gradient = vec![0.0; x.len()];
        let value = inclusion.cost(x, &mut gradient);
        if !gradient.iter().chain([&value]).all(|entry| entry.is_finite()) {
            let cause = "it or its gradient is not finite at the allowed point nearest to zero";
            return Err(Error::Objective { cause: cause.to_owned() });
        }
        let shares = inclusion
            .conditions
            .iter()
            .map(|condition| condition.inexact_noise().map_or(1.0, |_| share_for(HALF_WIDTH)));
        let rng = ChaCha8Rng::seed_from_u64(context.settings.seed);
        Ok(Self { inclusion, context, z, shares: shares.collect(), fault: None, rng })
    }

    pub(super) fn x(&self) -> &[f64] {
        &self.z[..self.inclusion.variables()]
    }

    /// A batch of this size, with a seed that has not been used.
    pub(super) fn fresh(&mut self, draws: u64) -> (Batch, u64) {
        (Batch::new(draws), self.rng.random())
    }

    /// The same, but a small batch once the solve has been told to stop.
    pub(super) fn fresh_unless_stopped(&mut self, draws: u64) -> (Batch, u64) {
        self.fresh(if self.context.watch.stopped() { draws.min(HURRIED_DRAWS) } else { draws })
    }

    /// Runs Algorithm 1 from the latest point for so many outer iterations, or until the solve must
    /// stop, and shows each new point to `visit`.
    pub(super) fn iterate(
        &mut self,
        scaled: Scaled<'_>,
        schedule: Schedule,
        iterations: u64,
        mut visit: impl FnMut(&[f64]),
    ) -> monotone::Result<()> {
        let (start, seed) = (scaled.to_scaled(&self.z), self.rng.random());
        let inner =
            StochasticApproximation::new(scaled, NormalCone(scaled), schedule, seed, &start)?;
        let mut method = InexactProximalPoint::new(inner, PROXIMAL_STEP)?;
        let mut outer = 0;
        let driver = Driver::new().max_iterations(iterations).max_steps(u64::MAX);
        let _ = driver.observe(&mut method, |progress| {
            if progress.step != Step::Inner
                && let Ok(z) = scaled.to_point(progress.point)
            {
                let x = &z[..self.inclusion.variables()];
                self.context.count_round(Round {
                    objective: Some(self.inclusion.cost_at(x)).filter(|cost| cost.is_finite()),
                    point: Some((&self.inclusion.standard.constraints, x)),
                    samples: scaled.field.sampled_conditions() * schedule.batch(outer, 1).size,
                    ..Round::default()
                });
                outer += 1;
                visit(&z);
            }
            match self.context.watch.stopped() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        Ok(())
    }

    /// Tests a user's objective on the way from the latest point to `z`: a convex function rises by
    /// no less than its tangent at the start says, and by no more than that at the end.
    pub(super) fn test_convexity(&mut self, z: &[f64]) {
        let Some(objective) = self.inclusion.objective() else { return };
        let (from, to) = (self.x(), &z[..self.inclusion.variables()]);
        let step: Vec<f64> = zip(to, from).map(|(to, from)| to - from).collect();
        let [(before, least, size), (after, most, other_size)] = [from, to].map(|x| {
            let mut gradient = vec![0.0; x.len()];
            let value = objective.evaluate(x, &mut gradient);
            let size = value.abs() + norm(gradient.iter().copied()) * norm(x.iter().copied());
            (value, dot(&gradient, &step), size)
        });
        let (rise, slack) = (after - before, CONVEXITY * (size + other_size).max(1.0));
        if rise < least - slack || rise > most + slack {
            let cause = format!(
                "it is not convex, or its gradient is wrong: between two points it changes by \
                 {rise:.6e}, and their gradients give {least:.6e} and {most:.6e}"
            );
            self.fault.get_or_insert(Error::Objective { cause });
        }
    }
}
