//! Risks that are sampled, with intervals that hold at any sample size.

use std::time::Instant;

use layercake::sampled::{Check, Sampling, Slab, Sublevel};

use super::Measured;
use super::exact::{give, row_risk};
use crate::observer::Watch;
use crate::standard::{Constraint, JointRows, Kind};

/// The half-width wanted of the interval of a binding constraint, as a share of its risk. The
/// interval and the search's own error must fit between 98% and 100% of the allowed risk.
pub(crate) const HALF_WIDTH: f64 = 0.0065;
/// The half-width that is enough for a lone constraint that does not bind.
const SLACK_WIDTH: f64 = 0.02;
/// A risk that is maximised away is measured no more closely than this.
pub(crate) const NEGLIGIBLE: f64 = 3e-7;
/// The most work for one interval, in units of [`Constraint::cost_of_draw`]: some ten seconds.
const MOST_WORK: f64 = 6e9;
const PILOT_DRAWS: u64 = 8_192;
/// The time that a look may take once the solve has been told to stop.
const GRACE_SECONDS: f64 = 0.5;

/// One occasion of sampling. Each has its own draws, and its own share of the chance of error.
#[derive(Clone, Copy)]
pub(crate) struct Look<'a> {
    pub(crate) seed: u64,
    /// Counts the looks of one solve.
    pub(crate) number: u64,
    /// The chance that some interval of this look is wrong.
    pub(crate) error: f64,
    pub(crate) watch: &'a Watch<'a>,
}

type Trial<'a> = Box<dyn Fn(&Sampling, f64) -> layercake::Result<Check> + 'a>;

fn trial<'a>(constraint: &'a Constraint, x: &[f64]) -> layercake::Result<Trial<'a>> {
    if let Some(event) = &constraint.custom {
        let arguments = event.arguments(x);
        return Ok(Box::new(move |sampling, confidence| {
            Sublevel::new(&*event.function, &arguments)?.check(
                &*event.density,
                sampling,
                confidence,
            )
        }));
    }
    let weights: Vec<Vec<f64>> = constraint.rows.iter().map(|row| row.weights_at(x)).collect();
    let sides = constraint.rows.iter().map(|row| {
        let give = give(row, x);
        row.sides.iter().map(|side| side.at(x) - give).collect()
    });
    let sides: Vec<Vec<f64>> = sides.collect();
    if constraint.kind == Kind::Slab && sides[0][0] < 0.0 {
        let density = constraint.mix.density()?;
        return Ok(Box::new(move |sampling, confidence| {
            Slab::new(&weights[0], -sides[0][0])?.check(density, sampling, confidence)
        }));
    }
    let rows = JointRows::new(constraint, &weights, false)?;
    Ok(Box::new(move |sampling, confidence| rows.check(&sides, sampling, confidence)))
}

fn most_draws(constraint: &Constraint) -> u64 {
    ((MOST_WORK / constraint.cost_of_draw()) as u64).max(PILOT_DRAWS)
}

/// A small sample that tells how many draws are needed, and is not reported.
fn pilot(
    trial: &Trial<'_>,
    constraint: &Constraint,
    sampling: Sampling,
    watch: &Watch<'_>,
) -> layercake::Result<Check> {
    let enough = (30.0 / constraint.level.map_or(1e-5, |level| level.risk())) as u64;
    let mut sampling = sampling;
    loop {
        let check = trial(&sampling, 0.999)?;
        let is_informed = check.risk > 0.0 && check.standard_error <= 0.2 * check.risk;
        if is_informed
            || sampling.draws >= enough.min(most_draws(constraint) / 64)
            || watch.stopped()
        {
            return Ok(check);
        }
        sampling.draws *= 8;
    }
}

/// The risk at `x` to a few percent, where that is cheap. It is a guide, and is not reported.
pub(crate) fn rough_risk(
    constraint: &Constraint,
    x: &[f64],
    look: &Look<'_>,
) -> layercake::Result<f64> {
    let sampling = |draws: u64| Sampling::new(draws).with_seed(look.seed).with_stream(u64::MAX);
    let trial = trial(constraint, x)?;
    let pilot = pilot(&trial, constraint, sampling(PILOT_DRAWS), look.watch)?;
    let needed = pilot.draws as f64 * (pilot.standard_error / (0.01 * pilot.risk)).powi(2);
    let draws = (needed as u64).min(most_draws(constraint) / 64);
    Ok(if draws > pilot.draws { trial(&sampling(draws), 0.999)? } else { pilot }.risk)
}

/// The half-width that a look can afford near `x`, as a share of the allowed risk.
pub(crate) fn achievable_width(
    constraint: &Constraint,
    x: &[f64],
    look: &Look<'_>,
) -> layercake::Result<f64> {
    let sampling = Sampling::new(PILOT_DRAWS).with_seed(look.seed).with_stream(u64::MAX);
    let pilot = pilot(&trial(constraint, x)?, constraint, sampling, look.watch)?;
    let mut width = HALF_WIDTH;
    while width < 0.4
        && pilot.draws_for(width * constraint.risk(), 1.0 - look.error)? > most_draws(constraint)
    {
        width *= 1.2;
    }
    Ok(width)
}

impl Look<'_> {
    /// Measures constraint `index`, one of `count` that share this look.
    pub(super) fn measure(
        &self,
        constraint: &Constraint,
        x: &[f64],
        index: usize,
        count: usize,
    ) -> layercake::Result<Measured> {
        let trial = trial(constraint, x)?;
        let confidence = (1.0 - self.error / count as f64).min(1.0 - f64::EPSILON);
        let stream = (self.number << 40) + 2 * index as u64;
        let sampling =
            |draws: u64, stream: u64| Sampling::new(draws).with_seed(self.seed).with_stream(stream);
        let started = Instant::now();
        let pilot = pilot(&trial, constraint, sampling(PILOT_DRAWS, stream), self.watch)?;
        let pace = pilot.draws as f64 / started.elapsed().as_secs_f64();

        let allowed = constraint.level.map_or(pilot.risk.clamp(1e-7, 0.5), |level| level.risk());
        let distance = (allowed - pilot.risk).abs() - 3.0 * pilot.standard_error;
        let width =
            (distance / 3.0).min(SLACK_WIDTH * allowed * count as f64).max(HALF_WIDTH * allowed);
        let width = constraint.level.map_or((HALF_WIDTH * allowed).max(NEGLIGIBLE), |_| width);
        let mut draws =
            pilot.draws_for(width, confidence)?.clamp(PILOT_DRAWS, most_draws(constraint));
        if let Some(seconds) = self.watch.seconds_left() {
            draws = draws
                .min((pace * (seconds + GRACE_SECONDS / count as f64)) as u64)
                .max(PILOT_DRAWS);
        }
        let check = trial(&sampling(draws, stream + 1), confidence)?;

        // The risks of the rows alone, where they are exact, bound the risk of all for certain.
        let alone: Option<Vec<f64>> =
            constraint.rows.iter().map(|row| row_risk(row, x, 0.0)).collect();
        let (least, most) = match alone.filter(|risks| !risks.is_empty()) {
            Some(risks) => (risks.iter().copied().fold(0.0, f64::max), risks.iter().sum()),
            None => (0.0, 1.0),
        };
        let within = |risk: f64| risk.max(least).min(most);
        Ok(Measured {
            risk: within(check.risk),
            lower: within(check.lower),
            upper: within(check.upper),
            standard_error: Some(check.standard_error),
            rests_on_mixing: check.rests_on_mixing,
        })
    }
}
