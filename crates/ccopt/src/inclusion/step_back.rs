//! From the last point of a run to one that passes the check.
//!
//! VR-SPP meets its conditions only in the limit. Its point is projected on each broken condition's
//! tangent and on `X` in turn, which ends at a feasible point about as far away as the nearest.

use std::iter::zip;

use conic::Affine;
use layercake::sampled::Sampling;
use monotone::{Batch, Error, Result};

use super::condition::{Evaluation, Origin};
use super::run::{Run, share_for};
use super::tuning::*;
use super::{Field, Inclusion, metric};
use crate::check::{Checked, HALF_WIDTH, Measured, Rejection, ZERO};
use crate::solve::step_back;
use crate::standard::Frame;
use crate::vector::largest;

/// Steps back from the run's point. If it `has_converged`, the run's many draws have placed it better
/// than the few of this module could, and sampled rows are taken to hold unless they clearly fail.
pub(super) fn restore(run: &mut Run<'_>, has_converged: bool) -> Result<Option<Checked>> {
    let (inclusion, context, batch) =
        (run.inclusion, run.context, run.fresh_unless_stopped(PROJECTION_DRAWS));
    let mut projection = Projection {
        x: run.x().to_vec(),
        shifts: vec![0.0; inclusion.conditions.len()],
        units: metric::units(inclusion),
        batch,
    };
    let evaluations = Field::sharpest(inclusion, &run.shares).evaluate(run.x(), Some(batch))?;
    for (shift, evaluation) in zip(&mut projection.shifts, evaluations) {
        let doubt = CLEAR_NOISE * evaluation.standard_error;
        if !has_converged {
            *shift = STEP_INSIDE * evaluation.standard_error;
        } else if (0.0..=doubt).contains(&evaluation.value) {
            *shift = -evaluation.value;
        }
    }
    let problem = inclusion.standard.problem();
    for _ in 0..if problem.is_exact() { 1 } else { MOST_LOOKS } {
        projection.project(run)?;
        let mut x = projection.x.clone();
        problem.program.clamp(&mut x);
        let x = step_back(&Frame::plain(problem), x, 0.0, &|| context.watch.overdue());
        match is_confined(inclusion, &x)?.then(|| context.check(problem, x)) {
            Some(Ok(point)) => return Ok(Some(point)),
            Some(Err(Rejection::TooRisky(measured))) => projection.learn(run, &measured)?,
            Some(Err(Rejection::Unmeasured(_))) | None => break,
        }
    }
    Ok(None)
}

/// Whether `x` is in `X`, to within the tolerance of a row.
pub(super) fn is_confined(inclusion: &Inclusion<'_>, x: &[f64]) -> Result<bool> {
    let mut nearest = x.to_vec();
    inclusion.project(&mut nearest)?;
    let slack = ZERO * largest(x).max(1.0);
    Ok(zip(x, nearest).all(|(x, nearest)| (x - nearest).abs() <= slack))
}

struct Projection {
    x: Vec<f64>,
    /// What is added to each evaluation, for the error of the common draws.
    shifts: Vec<f64>,
    units: Vec<f64>,
    batch: (Batch, u64),
}

/// A condition's tangent, and the value of it that is slight.
struct HalfSpace {
    tangent: Affine,
    slight: f64,
}

impl Projection {
    fn project(&mut self, run: &Run<'_>) -> Result<()> {
        let inclusion = run.inclusion;
        let field = Field::sharpest(inclusion, &run.shares);
        for count in 0..MOST_TANGENTS {
            if count >= HURRIED_TANGENTS && run.context.watch.stopped() {
                break;
            }
            let half_spaces =
                self.half_spaces(inclusion, &field.evaluate(&self.x, Some(self.batch))?);
            if !self.sweep(inclusion, &half_spaces)? {
                break;
            }
            let terms: usize =
                half_spaces.iter().map(|half_space| half_space.tangent.terms.len()).sum();
            for _ in 0..(SWEEP_WORK / (terms + self.x.len() + 1)).min(MOST_SWEEPS) {
                if !self.sweep(inclusion, &half_spaces)? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn half_spaces(&self, inclusion: &Inclusion<'_>, evaluations: &[Evaluation]) -> Vec<HalfSpace> {
        let half_spaces = zip(&inclusion.conditions, zip(evaluations, &self.shifts));
        let half_spaces = half_spaces.map(|(condition, (evaluation, shift))| {
            let mut tangent = condition.tangent(evaluation);
            tangent.constant += shift;
            let slight =
                (SLIGHT * condition.size(&self.x)).max(SLIGHT_ERROR * evaluation.standard_error);
            HalfSpace { tangent, slight }
        });
        half_spaces.collect()
    }

    /// Projects on each broken tangent and then on `X`. Returns whether the point moved.
    fn sweep(&mut self, inclusion: &Inclusion<'_>, half_spaces: &[HalfSpace]) -> Result<bool> {
        let (program, x, mut moved) = (&inclusion.standard.program, &mut self.x, false);
        let limits = |j: usize| match inclusion.set {
            Some(_) => (f64::NEG_INFINITY, f64::INFINITY),
            None => (program.lower[j], program.upper[j]),
        };
        for (condition, HalfSpace { tangent, slight }) in zip(&inclusion.conditions, half_spaces) {
            let excess = condition.excess(tangent.at(x));
            if excess.abs() <= *slight {
                continue;
            }
            // Variables that their bounds hold take no part in the step.
            let is_free = |j: usize, a: f64| match a * excess > 0.0 {
                true => x[j] > limits(j).0,
                false => x[j] < limits(j).1,
            };
            let free = tangent.terms.iter().filter(|&&(j, a)| is_free(j, a));
            let step = excess / free.map(|&(j, a)| (a * self.units[j]).powi(2)).sum::<f64>();
            for &(j, a) in tangent.terms.iter().filter(|_| step.is_finite()) {
                x[j] = (x[j] - step * a * self.units[j].powi(2)).max(limits(j).0).min(limits(j).1);
                moved = true;
            }
        }
        inclusion.project(x)?;
        Ok(moved)
    }

    /// Makes the common draws agree with a check that has failed, and lowers the aims that missed.
    fn learn(&mut self, run: &mut Run<'_>, measured: &[Measured]) -> Result<()> {
        for (index, condition) in run.inclusion.conditions.iter().enumerate() {
            let (Some(noise), Origin::Chance(owner)) =
                (condition.inexact_noise(), condition.origin)
            else {
                continue;
            };
            let Measured { risk, upper, .. } = measured[owner];
            if upper <= noise.risk {
                continue;
            }
            let width = ((upper - risk) / noise.risk).max(HALF_WIDTH);
            run.shares[index] = share_for(width).min(run.shares[index] * (1.0 - HALF_WIDTH));
            let (batch, seed) = self.batch;
            let sampling = Sampling::new(batch.size).with_seed(seed).with_stream(index as u64);
            let seen = risk.clamp(LEAST_SEEN * noise.risk, 0.5 * (1.0 + noise.risk));
            let room = noise.gauge(&self.x, seen, Some(sampling)).map_err(Error::external)?;
            self.shifts[index] = -condition.centre.at(&self.x) - room.value;
        }
        Ok(())
    }
}
