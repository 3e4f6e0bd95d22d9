//! Risks that are sampled, with intervals that hold at any sample size.

use std::time::Instant;

use layercake::sampled::Check;

use super::exact::loosened_risk;
use super::trial::{Trial, trial};
use super::tuning::*;
use super::{Basis, FEASIBILITY, Measured};
use crate::standard::Constraint;
use crate::watch::{Sampling, Watch};

/// One occasion of sampling. Each has its own draws, and its own share of the chance of error.
#[derive(Clone, Copy)]
pub(crate) struct Look<'a> {
    pub(crate) seed: u64,
    /// Counts the looks of one solve.
    pub(crate) number: u64,
    /// The chance that some interval of this look is wrong.
    pub(crate) error: f64,
    /// For each constraint, the draws that a start expects its interval to need, or 0.
    pub(crate) planned: &'a [u64],
    pub(crate) watch: &'a Watch<'a>,
}

fn most_draws(constraint: &Constraint) -> u64 {
    ((MOST_WORK / constraint.cost_of_draw()) as u64).max(PILOT_DRAWS)
}

/// A small sample that tells how many draws are needed, and is not reported.
fn pilot(
    trial: &Trial<'_>,
    constraint: &Constraint,
    sampling: Sampling<'_>,
    watch: &Watch<'_>,
) -> layercake::Result<Check> {
    let enough = (PILOT_HITS / constraint.level.map_or(UNKNOWN_RISK, |level| level.risk())) as u64;
    let mut sampling = sampling;
    loop {
        let check = trial(&sampling, PILOT_CONFIDENCE)?;
        let is_informed = check.risk > 0.0 && check.standard_error <= PILOT_ERROR * check.risk;
        if is_informed
            || sampling.draws >= enough.min(most_draws(constraint) / PILOT_DIVISOR)
            || watch.stopped()
        {
            return Ok(check);
        }
        sampling.draws *= PILOT_GROWTH;
    }
}

/// The risk at `x` to a few percent, where that is cheap. It is a guide, and is not reported.
pub(crate) fn rough_risk(
    constraint: &Constraint,
    x: &[f64],
    look: &Look<'_>,
) -> layercake::Result<f64> {
    if let Some(risk) = super::exact_risk(constraint, x) {
        return Ok(risk);
    }
    let sampling = |draws: u64| look.sampling(draws, PILOT_STREAM);
    let trial = trial(constraint, x, look.watch)?;
    let pilot = pilot(&trial, constraint, sampling(PILOT_DRAWS), look.watch)?;
    let needed = pilot.draws as f64 * (pilot.standard_error / (ROUGH_ERROR * pilot.risk)).powi(2);
    let draws = (needed as u64).min(most_draws(constraint) / PILOT_DIVISOR);
    Ok(if draws > pilot.draws { trial(&sampling(draws), PILOT_CONFIDENCE)? } else { pilot }.risk)
}

/// The risk at a search's point `x` of the constraint that uses most of what it is allowed, and what
/// it is allowed. It is a guide, from a pilot sample at most.
pub(crate) fn worst_risk(
    constraints: &[Constraint],
    x: &[f64],
    look: &Look<'_>,
) -> Option<(f64, f64)> {
    let risk = |constraint: &Constraint| {
        // Where the noise all but vanishes, a solver's tolerance is many deviations.
        let is_at_apex = constraint.rows.iter().any(|row| row.is_near_apex(x, FEASIBILITY));
        let computed = loosened_risk(constraint, x, if is_at_apex { FEASIBILITY } else { 0.0 });
        let sampling = look.sampling(PILOT_DRAWS, PILOT_STREAM);
        let sampled =
            || Some(trial(constraint, x, look.watch).ok()?(&sampling, PILOT_CONFIDENCE).ok()?.risk);
        Some((computed.or_else(sampled)?, constraint.risk()))
    };
    constraints.iter().filter_map(risk).max_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)))
}

/// The half-width that a look can afford near `x`, as a share of the allowed risk.
pub(crate) fn achievable_width(
    constraint: &Constraint,
    x: &[f64],
    look: &Look<'_>,
) -> layercake::Result<f64> {
    let sampling = look.sampling(PILOT_DRAWS, PILOT_STREAM);
    let pilot = pilot(&trial(constraint, x, look.watch)?, constraint, sampling, look.watch)?;
    let mut width = HALF_WIDTH;
    while width < MOST_WIDTH
        && pilot.draws_for(width * constraint.risk(), 1.0 - look.error)? > most_draws(constraint)
    {
        width *= WIDENING;
    }
    Ok(width)
}

impl<'a> Look<'a> {
    fn sampling(&self, draws: u64, stream: u64) -> Sampling<'a> {
        self.watch.sampling(draws).with_seed(self.seed).with_stream(stream)
    }

    /// Measures constraint `index`, one of `count` that share this look.
    pub(super) fn measure(
        &self,
        constraint: &Constraint,
        x: &[f64],
        index: usize,
        count: usize,
    ) -> layercake::Result<Measured> {
        let (least, most) = super::cones::risk_limits(constraint, x);
        let within = |risk: f64| risk.max(least).min(most);
        match self.sample(constraint, x, index, count) {
            Ok((Check { risk, lower, upper, standard_error, rests_on_mixing, .. }, needed)) => {
                Ok(Measured {
                    risk: within(risk),
                    lower: within(lower),
                    upper: within(upper),
                    basis: Basis::Sampled { standard_error, rests_on_mixing, needed },
                })
            }
            Err(_) if most <= constraint.risk() && most < 1.0 => {
                Ok(Measured { risk: most, lower: least, upper: most, basis: Basis::Bounded })
            }
            Err(error) => Err(error),
        }
    }

    /// An interval, and the draws that it shows its width to need.
    fn sample(
        &self,
        constraint: &Constraint,
        x: &[f64],
        index: usize,
        count: usize,
    ) -> layercake::Result<(Check, u64)> {
        if self.watch.overdue() {
            return Err(layercake::Error::Interrupted);
        }
        let trial = trial(constraint, x, self.watch)?;
        let confidence =
            |share: f64| (1.0 - share * self.error / count as f64).min(1.0 - f64::EPSILON);
        let needed = |check: &Check, share: f64| {
            let draws =
                check.draws_for(wanted_width(constraint, check, count), confidence(share))?;
            Ok::<_, layercake::Error>(draws.min(most_draws(constraint)))
        };
        let stream = (self.number << 40) + 2 * index as u64;
        let fewest = if self.watch.stopped() { HURRIED_DRAWS } else { PILOT_DRAWS };
        let started = Instant::now();
        // A planned sample that proves too small is the pilot. Either may be reported, so the two
        // share the chance of error.
        let (pilot, share) = match self.plan(constraint, index) {
            Some(draws) => {
                let check = trial(&self.sampling(draws, stream), confidence(PLANNED_SHARE))?;
                if needed(&check, PLANNED_SHARE)? <= check.draws {
                    return needed(&check, 1.0).map(|draws| (check, draws));
                }
                (check, 1.0 - PLANNED_SHARE)
            }
            None => (pilot(&trial, constraint, self.sampling(fewest, stream), self.watch)?, 1.0),
        };
        let pace = pilot.draws as f64 / started.elapsed().as_secs_f64();
        let mut draws = needed(&pilot, share)?.max(PILOT_DRAWS);
        if let Some(seconds) = self.watch.seconds_left() {
            let part = if self.watch.stopped() { TIME_SHARE / count as f64 } else { TIME_SHARE };
            draws = draws.min((pace * part * seconds) as u64).max(fewest);
        }
        let check = trial(&self.sampling(draws, stream + 1), confidence(share))?;
        needed(&check, 1.0).map(|draws| (check, draws))
    }

    /// The draws of an interval that takes no pilot, where that saves any.
    fn plan(&self, constraint: &Constraint, index: usize) -> Option<u64> {
        let expected = *self.planned.get(index).filter(|_| !self.watch.stopped())?;
        let spare = (PLANNED_SPARE * expected as f64) as u64;
        (expected > 0 && spare < PILOT_DRAWS)
            .then(|| (expected + spare).clamp(LEAST_PLANNED, most_draws(constraint)))
    }
}

/// The half-width for a constraint that is one of `count`, whose risk is about that of `pilot`.
fn wanted_width(constraint: &Constraint, pilot: &Check, count: usize) -> f64 {
    let Some(allowed) = constraint.level.map(|level| level.risk()) else {
        return (HALF_WIDTH * pilot.risk.min(0.5)).max(NEGLIGIBLE);
    };
    let distance = (allowed - pilot.risk).abs() - SURE * pilot.standard_error;
    (distance / SURE).min(SLACK_WIDTH * allowed * count as f64).max(HALF_WIDTH * allowed)
}
