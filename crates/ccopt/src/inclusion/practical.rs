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
use super::metric::{self, Scaled, Site};
use super::run::{End, Run, share_for};
use super::{Field, Form, kkt, norm};
use crate::check::{self, HALF_WIDTH};

/// With α = 1 and a norm of 1, this step contracts a rotation fastest.
const STEP_SIZE: f64 = 0.5;
/// The fewest inner steps at which a slow rotation keeps most of the damping of a true resolvent.
const INNER_STEPS: u64 = 6;
/// The outer iterations of the first stage and of the longest.
const STAGE: (u64, u64) = (8, 2_048);
/// The most work, in the units of [`Field::work`]: some ten seconds.
const MOST_WORK: f64 = 1e10;
const MOST_STAGES: usize = 200;
/// The KKT residual that is aimed for, as a share of the tolerance.
const AIM: f64 = 1e-4;
/// Stages with no gain that end a run whose residual is within the tolerance.
const PATIENCE: usize = 3;
/// The standard error that is enough for a risk, as a share of the half-width of its check.
const ERROR_SHARE: f64 = 0.5;
const PILOT_DRAWS: u64 = 8_192;
/// A stage that multiplies the residual by this is run again with shorter steps.
const ASTRAY: f64 = 100.0;
/// So is one that multiplies both the residual and the multipliers by this. The gauges' curvature
/// grows with the multipliers, so steps that overshoot would otherwise overshoot more and more.
const FEEDBACK: f64 = 2.0;
/// Growth by this factor is taken to have no end.
const ENDLESS: f64 = 1e9;

pub(super) fn run(run: &mut Run<'_>) -> Result<End> {
    let mut stages = Stages::new(run)?;
    for _ in 0..MOST_STAGES {
        if run.context.watch.stopped() || run.fault.is_some() {
            return Ok(End::Stopped);
        }
        if let Some(end) = stages.advance(run)? {
            return Ok(end);
        }
    }
    Ok(End::Spent)
}

/// A point as a stage sees it.
struct Sighting {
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
    caution: f64,
    /// The factor by which steps are shortened after a stage has gone astray.
    brake: f64,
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
        let evaluations = field.read(run.x(), Some(batch))?;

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
            caution: 1.0,
            brake: 1.0,
            iterations: STAGE.0,
            draws,
            work: 0.0,
            record: (f64::INFINITY, 0),
        })
    }

    /// Runs one stage. It returns an end if there is no use in another.
    fn advance(&mut self, run: &mut Run<'_>) -> Result<Option<End>> {
        let shares = run.shares.clone();
        let field = Field::new(run.inclusion, Form::Gauge, &shares);
        let work = (self.iterations * INNER_STEPS) as f64 * field.work(self.draws, Some(&run.z));
        if self.work > 0.0 && self.work + work > MOST_WORK {
            return Ok(Some(End::Spent));
        }
        self.work += work;

        let Self { weight, caution, .. } = *self;
        let site =
            Site { z: &run.z, evaluations: &self.evaluations, moves: &self.moves, weight, caution };
        let mut scales = metric::fit(run.inclusion, &self.units, &site)?;
        scales.iter_mut().for_each(|scale| *scale /= self.brake.sqrt());
        let scaled = Scaled { field, scales: &scales };
        let before = norm(scaled.residual(&run.z, &self.evaluations)?);
        let count = run.inclusion.variables();
        let pull = |z: &[f64]| norm(scaled.to_scaled(z).into_iter().skip(count));
        let first_pull = pull(&run.z);
        let is_sound = |next: &Sighting| {
            let rounding = 1e-12 * norm(scaled.to_scaled(&next.z));
            let growth = if pull(&next.z) > FEEDBACK * first_pull { FEEDBACK } else { ASTRAY };
            next.residual <= growth * before + 4.0 * next.noise + rounding
        };
        let next = match self.explore(run, scaled) {
            Ok(next) if is_sound(&next) => next,
            Ok(_) | Err(Error::NotFinite { .. }) => {
                (self.brake, self.iterations) = (8.0 * self.brake, STAGE.0);
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        run.audit(&next.z);
        self.brake = (0.5 * self.brake).max(1.0);
        zip(&mut self.moves, zip(&next.z, &run.z)).for_each(|(size, (a, b))| *size = (a - b).abs());
        (run.z, self.evaluations) = (next.z, next.evaluations);
        if run.context.watch.stopped() {
            return Ok(Some(End::Stopped));
        }
        if let Some(end) = self.reweigh(run) {
            return Ok(Some(end));
        }
        if next.noise > 0.0 && next.residual <= 2.0 * next.noise {
            return self.grow_batches(run, field);
        }
        if next.residual > 0.5 * before {
            self.iterations = (2 * self.iterations).min(STAGE.1);
        }
        let factor = if next.residual > 0.9 * before { 2.0 } else { 0.8 };
        self.caution = (factor * self.caution).clamp(1.0, 16.0);
        let residual = kkt::residual(run.inclusion, &run.z, &self.evaluations)?;
        Ok((next.noise == 0.0 && self.is_solved(residual, run)).then_some(End::Settled))
    }

    /// Runs Algorithm 1, and returns the better of its mean and its last point. The mean cancels
    /// both the slow rotation of a saddle point's iterates and their sampling error.
    fn explore(&self, run: &mut Run<'_>, scaled: Scaled<'_>) -> Result<Sighting> {
        let schedule = Schedule::geometric(STEP_SIZE, INNER_STEPS, self.draws.max(1), 1.0)?;
        let (mut last, mut mean, mut count) = (run.z.clone(), run.z.clone(), 0.0);
        run.iterate(scaled, schedule, self.iterations, |z| {
            count += 1.0;
            zip(&mut mean, z).for_each(|(mean, z)| *mean += (z - *mean) / count);
            last.copy_from_slice(z);
        })?;
        let mean = self.sight(run, scaled, scaled.to_point(&scaled.to_scaled(&mean))?)?;
        if mean.residual <= 2.0 * mean.noise {
            return Ok(mean);
        }
        let last = self.sight(run, scaled, last)?;
        Ok(if last.residual < mean.residual { last } else { mean })
    }

    fn sight(&self, run: &mut Run<'_>, scaled: Scaled<'_>, z: Vec<f64>) -> Result<Sighting> {
        let mut look = || -> Result<_> {
            let batch = run.fresh_unless_stopped(self.draws * self.iterations / 2);
            let evaluations = scaled.field.read(&z[..run.inclusion.variables()], Some(batch))?;
            Ok((scaled.residual(&z, &evaluations)?, evaluations))
        };
        let (first, evaluations) = look()?;
        let second = if self.draws > 0 { look()?.0 } else { first.clone() };
        let half = |sign: f64| 0.5 * norm(zip(&first, &second).map(|(a, b)| a + sign * b));
        Ok(Sighting { residual: half(1.0), noise: half(-1.0), z, evaluations })
    }

    /// Moves the weight toward the ratio of the distances that the multipliers and the variables
    /// have come, at which each has as far to go as the other.
    fn reweigh(&mut self, run: &Run<'_>) -> Option<End> {
        let come = |range: std::ops::Range<usize>| {
            norm(range.map(|i| (run.z[i] - self.start[i]) / self.units[i]))
        };
        let count = run.inclusion.variables();
        let (primal, dual) = (come(0..count), come(count..run.z.len()));
        if primal + dual > 0.0 {
            self.weight *= (dual / primal / self.weight).sqrt().clamp(0.25, 4.0);
            self.weight = self.weight.max(self.first_weight / (ENDLESS * ENDLESS));
        }
        // An optimum that is merely far away is approached, or lies at a bound.
        if self.iterations < STAGE.1 {
            return None;
        }
        let program = &run.inclusion.standard.program;
        let limits = zip(&program.lower, &self.units).chain(zip(&program.upper, &self.units));
        let limits =
            limits.map(|(limit, unit)| (limit / unit).abs()).filter(|limit| limit.is_finite());
        if primal > limits.fold(ENDLESS * self.reach.max(1.0), |most, limit| most.max(1e3 * limit))
        {
            return Some(End::Runaway);
        }
        (dual > ENDLESS * self.first_weight * self.reach.max(primal)).then_some(End::Conflict)
    }

    fn is_solved(&mut self, residual: f64, run: &Run<'_>) -> bool {
        let ((least, idle), tolerance) = (self.record, run.context.settings.tolerance);
        self.record = if residual < 0.5 * least { (residual, 0) } else { (least, idle + 1) };
        residual <= (AIM * tolerance).min(1e-9)
            || residual <= tolerance && self.record.1 >= PATIENCE
    }

    /// Takes more draws, unless the last stage had enough for every row with a multiplier. Sets each
    /// row's aim by how closely its check will be able to measure it.
    fn grow_batches(&mut self, run: &mut Run<'_>, field: Field<'_>) -> Result<Option<End>> {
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
            return Ok(self.is_solved(residual, run).then_some(End::Settled));
        }
        let shortfall = needed / (self.draws * self.iterations * INNER_STEPS) as f64;
        self.draws = (self.draws as f64 * (1.2 * shortfall).clamp(1.0, 4.0)) as u64;
        Ok((shortfall <= 1.0).then_some(End::Settled))
    }
}
