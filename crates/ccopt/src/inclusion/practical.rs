//! VR-SPP in stages, with nothing to tune.
//!
//! A stage fits a [`metric`] to the latest point, runs Algorithm 1 in it with a constant inner step,
//! and goes on from the mean of its points or from the last. Stages grow longer while they gain
//! little, and batches grow once sampling error hides the residual.

use std::iter::zip;

use layercake::sampled::Sampling;
use monotone::algorithms::Schedule;
use monotone::{Error, Result};

use super::condition::{Evaluation, Origin};
use super::metric::{self, Anchor, Scaled};
use super::run::{Run, Termination, share_for};
use super::tuning::*;
use super::{Field, Form, kkt};
use crate::check::{self, HALF_WIDTH};
use crate::vector::norm;

pub(super) fn run(run: &mut Run<'_>) -> Result<Termination> {
    let mut stages = Stages::new(run)?;
    for _ in 0..MOST_STAGES {
        if run.context.watch.stopped() || run.fault.is_some() {
            return Ok(Termination::Stopped);
        }
        if let Some(end) = stages.advance(run)? {
            return Ok(end);
        }
    }
    Ok(Termination::WorkLimit)
}

/// A point as a stage sees it.
struct Iterate {
    z: Vec<f64>,
    evaluations: Vec<Evaluation>,
    /// The length of the natural residual.
    residual: f64,
    /// How much of that sampling error would explain.
    noise: f64,
}

struct Stages {
    units: Vec<f64>,
    start: Vec<f64>,
    /// At the latest point.
    evaluations: Vec<Evaluation>,
    moves: Vec<f64>,
    /// The distance to the conditions' limits at the start, in the variables' units.
    reach: f64,
    first_weight: f64,
    weight: f64,

    /// The factor by which steps are shortened after a stage has gone astray.
    backtracking: f64,
    iterations: u64,
    /// The draws of one estimate; zero if nothing is sampled.
    draws: u64,
    work: f64,
    /// The least KKT residual, and the stages since it last halved.
    record: (f64, usize),
}

impl Stages {
    fn new(run: &mut Run<'_>) -> Result<Self> {
        let (inclusion, count) = (run.inclusion, run.inclusion.variables());
        let (field, units) = (inclusion.field(Form::Gauge), metric::units(inclusion));
        let sampled = inclusion.conditions.iter().filter_map(|c| field.sampled_noise(c));
        let draws = sampled.map(|noise| noise.least_draws()).max().unwrap_or(0);
        let batch = run.fresh(draws);
        let evaluations = field.evaluate(run.x(), Some(batch))?;

        let mut gradient = vec![0.0; count];
        inclusion.cost(run.x(), &mut gradient);
        let positive = |length: f64| if length.is_normal() { length } else { 1.0 };
        let slope = positive(norm(zip(&gradient, &units).map(|(slope, unit)| slope * unit)));
        let reach =
            positive(norm(zip(&evaluations, &units[count..]).map(|(g, unit)| g.value * unit)));
        let each = reach / (count as f64).sqrt();
        Ok(Self {
            moves: units[..count].iter().map(|unit| each * unit).collect(),
            units,
            start: run.z.clone(),
            evaluations,
            reach,
            first_weight: slope / reach,
            weight: slope / reach,

            backtracking: 1.0,
            iterations: FIRST_STAGE,
            draws,
            work: 0.0,
            record: (f64::INFINITY, 0),
        })
    }

    /// Runs one stage. It returns an end if there is no use in another.
    fn advance(&mut self, run: &mut Run<'_>) -> Result<Option<Termination>> {
        let shares = run.shares.clone();
        let field = Field::new(run.inclusion, Form::Gauge, &shares);
        let work = (self.iterations * INNER_STEPS) as f64 * field.work(self.draws, Some(&run.z));
        if self.work > 0.0 && self.work + work > MOST_WORK {
            return Ok(Some(Termination::WorkLimit));
        }
        self.work += work;

        let anchor = Anchor {
            z: &run.z,
            evaluations: &self.evaluations,
            moves: &self.moves,
            weight: self.weight,
        };
        let mut scales = metric::fit(run.inclusion, &self.units, &anchor)?;
        scales.iter_mut().for_each(|scale| *scale /= self.backtracking.sqrt());
        let scaled = Scaled { field, scales: &scales };
        let before = norm(scaled.residual(&run.z, &self.evaluations)?);
        let count = run.inclusion.variables();
        let dual_norm = |z: &[f64]| norm(scaled.to_scaled(z).into_iter().skip(count));
        let first_dual = dual_norm(&run.z);
        let is_sound = |next: &Iterate| {
            let rounding = ROUNDING * norm(scaled.to_scaled(&next.z));
            let growth = if dual_norm(&next.z) > FEEDBACK * first_dual { FEEDBACK } else { ASTRAY };
            next.residual <= growth * before + CLEAR_NOISE * next.noise + rounding
        };
        let next = match self.explore(run, scaled) {
            Ok(next) if is_sound(&next) => next,
            Ok(_) | Err(Error::NotFinite { .. }) => {
                (self.backtracking, self.iterations) =
                    (BACKTRACKING * self.backtracking, FIRST_STAGE);
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        run.test_convexity(&next.z);
        self.backtracking = (RECOVERY * self.backtracking).max(1.0);
        zip(&mut self.moves, zip(&next.z, &run.z)).for_each(|(size, (a, b))| *size = (a - b).abs());
        (run.z, self.evaluations) = (next.z, next.evaluations);
        if run.context.watch.stopped() {
            return Ok(Some(Termination::Stopped));
        }
        if let Some(end) = self.reweigh(run) {
            return Ok(Some(end));
        }
        if next.noise > 0.0 && next.residual <= HIDDEN * next.noise {
            return self.grow_batches(run, field);
        }
        if next.residual > PROGRESS * before {
            self.iterations = (2 * self.iterations).min(LONGEST_STAGE);
        }

        let residual = kkt::residual(run.inclusion, &run.z, &self.evaluations)?;
        Ok((next.noise == 0.0 && self.is_solved(residual, run)).then_some(Termination::Converged))
    }

    /// Runs Algorithm 1, and returns the better of its mean and its last point. The mean cancels
    /// both the slow rotation of a saddle point's iterates and their sampling error.
    fn explore(&self, run: &mut Run<'_>, scaled: Scaled<'_>) -> Result<Iterate> {
        let schedule = Schedule::geometric(STEP_SIZE, INNER_STEPS, self.draws.max(1), 1.0)?;
        let (mut last, mut mean, mut count) = (run.z.clone(), run.z.clone(), 0.0);
        run.iterate(scaled, schedule, self.iterations, |z| {
            count += 1.0;
            zip(&mut mean, z).for_each(|(mean, z)| *mean += (z - *mean) / count);
            last.copy_from_slice(z);
        })?;
        let mean = self.measure(run, scaled, scaled.to_point(&scaled.to_scaled(&mean))?)?;
        if mean.residual <= HIDDEN * mean.noise {
            return Ok(mean);
        }
        let last = self.measure(run, scaled, last)?;
        Ok(if last.residual < mean.residual { last } else { mean })
    }

    fn measure(&self, run: &mut Run<'_>, scaled: Scaled<'_>, z: Vec<f64>) -> Result<Iterate> {
        let mut look = || -> Result<_> {
            let batch = run.fresh_unless_stopped(self.draws * self.iterations / 2);
            let evaluations =
                scaled.field.evaluate(&z[..run.inclusion.variables()], Some(batch))?;
            Ok((scaled.residual(&z, &evaluations)?, evaluations))
        };
        let (first, evaluations) = look()?;
        let second = if self.draws > 0 { look()?.0 } else { first.clone() };
        let half = |sign: f64| 0.5 * norm(zip(&first, &second).map(|(a, b)| a + sign * b));
        Ok(Iterate { residual: half(1.0), noise: half(-1.0), z, evaluations })
    }

    /// Moves the weight toward the ratio of the distances that the multipliers and the variables
    /// have come, at which each has as far to go as the other.
    fn reweigh(&mut self, run: &Run<'_>) -> Option<Termination> {
        let come = |range: std::ops::Range<usize>| {
            norm(range.map(|i| (run.z[i] - self.start[i]) / self.units[i]))
        };
        let count = run.inclusion.variables();
        let (primal, dual) = (come(0..count), come(count..run.z.len()));
        if primal + dual > 0.0 {
            self.weight *=
                (dual / primal / self.weight).sqrt().clamp(REWEIGHING.recip(), REWEIGHING);
            self.weight = self.weight.max(self.first_weight / (ENDLESS * ENDLESS));
        }
        // An optimum that is merely far away is approached, or lies at a bound.
        if self.iterations < LONGEST_STAGE {
            return None;
        }
        let program = &run.inclusion.standard.program;
        let limits = zip(&program.lower, &self.units).chain(zip(&program.upper, &self.units));
        let limits =
            limits.map(|(limit, unit)| (limit / unit).abs()).filter(|limit| limit.is_finite());
        if primal
            > limits
                .fold(ENDLESS * self.reach.max(1.0), |most, limit| most.max(BEYOND_BOUNDS * limit))
        {
            return Some(Termination::PrimalDiverges);
        }
        (dual > ENDLESS * self.first_weight * self.reach.max(primal))
            .then_some(Termination::DualDiverges)
    }

    fn is_solved(&mut self, residual: f64, run: &Run<'_>) -> bool {
        let ((least, idle), tolerance) = (self.record, run.context.settings.tolerance);
        self.record = if residual < PROGRESS * least { (residual, 0) } else { (least, idle + 1) };
        residual <= (AIM * tolerance).min(MOST_RESIDUAL)
            || residual <= tolerance && self.record.1 >= PATIENCE
    }

    /// Takes more draws, unless the last stage had enough for every row with a multiplier. Sets each
    /// row's aim by how closely its check will be able to measure it.
    fn grow_batches(&mut self, run: &mut Run<'_>, field: Field<'_>) -> Result<Option<Termination>> {
        let inclusion = run.inclusion;
        let mut look = run.context.next_look();
        look.error /=
            inclusion.conditions.iter().filter_map(|c| c.inexact_noise()).count().max(1) as f64;
        let mut needed: f64 = 0.0;
        for (index, condition) in inclusion.conditions.iter().enumerate() {
            let (Some(noise), Origin::Chance(owner)) =
                (field.sampled_noise(condition), condition.origin)
            else {
                continue;
            };
            if run.z[inclusion.variables() + index] == 0.0 || run.context.watch.stopped() {
                continue;
            }
            let mut width = HALF_WIDTH;
            if !noise.is_exact() {
                let constraint = &inclusion.standard.constraints[owner];
                width =
                    check::achievable_width(constraint, run.x(), &look).map_err(Error::external)?;
                run.shares[index] = share_for(width);
            }
            let sampling = Sampling::new(self.draws.max(PILOT_DRAWS)).with_seed(run.fresh(0).1);
            let variance = noise.relative_variance(run.x(), sampling).map_err(Error::external)?;
            needed = needed.max(variance / (ERROR_SHARE * width).powi(2));
        }
        // With no multiplier on a sampled row, the rest of the problem can still be solved closely.
        if needed == 0.0 {
            let residual = kkt::residual(inclusion, &run.z, &self.evaluations)?;
            return Ok(self.is_solved(residual, run).then_some(Termination::Converged));
        }
        let shortfall = needed / (self.draws * self.iterations * INNER_STEPS) as f64;
        self.draws = (self.draws as f64 * (SPARE_DRAWS * shortfall).clamp(1.0, MOST_GROWTH)) as u64;
        Ok((shortfall <= 1.0).then_some(Termination::Converged))
    }
}
