//! Volumes by multilevel splitting.
//!
//! With C an enclosing parallelotope, vol K / vol C is the product of the shares of C ∩ sⱼK that lie
//! in C ∩ sⱼ₊₁K, for levels that fall to s = 1. A pilot run sets each level so that about half of a
//! population survives it. With the levels fixed, a run's product is unbiased however slowly its
//! chains mix, and independent runs give the error bar.

use rand::{Rng, RngExt};

use crate::error::{Error, Result, require};
use crate::frame::{Frame, MARGIN};
use crate::linalg::{add_scaled, apply};
use crate::norm::Norm;
use crate::random::{draw_on_chord, fill_signed_units};

const POPULATION: usize = 256;
const LEAST_RUNS: usize = 16;
const MAX_LEVELS: usize = 2_000;

/// The natural logarithm of a volume, with its error bar.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LogVolume {
    /// The logarithm.
    pub value: f64,
    /// Its standard error, which is the relative error of the volume. It is zero for a formula.
    pub standard_error: f64,
}

pub(crate) fn estimate<B: Norm + ?Sized>(
    body: &B,
    target_error: f64,
    rng: &mut dyn Rng,
) -> Result<LogVolume> {
    let in_range = (1e-4..=1.0).contains(&target_error);
    require(in_range, "the target error", "from 1e-4 to 1", target_error)?;
    let frame = Frame::tightest(body)?;
    let mut population = Population::new(body, &frame);
    let levels = population.choose_levels(rng)?;
    let typical = -(levels.len() as f64) * std::f64::consts::LN_2;
    let (mut sum, mut squares) = (0.0, 0.0);
    let most_runs = LEAST_RUNS + (100.0 * levels.len() as f64 / target_error.powi(2)) as usize;
    for runs in 1..=most_runs {
        let share = (population.log_share(&levels, rng) - typical).exp();
        sum += share;
        squares += share * share;
        let count = runs as f64;
        let variance = (count * squares / (sum * sum) - 1.0) / (count - 1.0);
        // Even if every point survived, a share of one in their number may have been missed.
        let standard_error = variance.abs().sqrt().max(1.0 / (count * POPULATION as f64));
        if runs >= LEAST_RUNS && sum > 0.0 && standard_error <= target_error {
            let value = frame.log_volume() + typical + (sum / count).ln();
            return Ok(LogVolume { value, standard_error });
        }
    }
    Err(Error::NotConverged { quantity: "volume estimate" })
}

/// Points of the parallelotope, in its own coordinates, with their gauges.
struct Population<'a, B: ?Sized> {
    body: &'a B,
    axes: nalgebra::DMatrix<f64>,
    coordinates: Vec<f64>,
    gauges: Vec<f64>,
    point: Vec<f64>,
    trial: Vec<f64>,
}

impl<'a, B: Norm + ?Sized> Population<'a, B> {
    fn new(body: &'a B, frame: &Frame) -> Self {
        let n = body.dimension();
        Self {
            body,
            axes: &frame.axes * MARGIN,
            coordinates: vec![0.0; n * POPULATION],
            gauges: vec![0.0; POPULATION],
            point: vec![0.0; n],
            trial: vec![0.0; n],
        }
    }

    fn scatter(&mut self, rng: &mut dyn Rng) {
        fill_signed_units(rng, &mut self.coordinates);
        let members = self.coordinates.chunks_exact(self.point.len());
        for (member, gauge) in members.zip(&mut self.gauges) {
            apply(&self.axes, member, &mut self.point);
            *gauge = self.body.gauge(&self.point);
        }
    }

    fn choose_levels(&mut self, rng: &mut dyn Rng) -> Result<Vec<f64>> {
        self.scatter(rng);
        let mut levels = Vec::new();
        while levels.len() < MAX_LEVELS && self.gauges.iter().all(|gauge| gauge.is_finite()) {
            let mut sorted = self.gauges.clone();
            sorted.sort_by(f64::total_cmp);
            // Counting is much cheaper than moving, so the last level may be a steep one.
            if sorted[POPULATION / 16] <= 1.0 {
                levels.push(1.0);
                return Ok(levels);
            }
            levels.push(sorted[POPULATION / 2]);
            self.descend(sorted[POPULATION / 2], rng);
        }
        Err(Error::NotConverged { quantity: "volume estimate" })
    }

    fn log_share(&mut self, levels: &[f64], rng: &mut dyn Rng) -> f64 {
        self.scatter(rng);
        let mut log_share = 0.0;
        for &level in levels {
            let survivors = self.gauges.iter().filter(|&&gauge| gauge <= level).count();
            log_share += (survivors as f64 / POPULATION as f64).ln();
            if survivors == 0 || level <= 1.0 {
                break;
            }
            self.descend(level, rng);
        }
        log_share
    }

    /// Replaces the members above the level by copies of others, and moves each by one sweep.
    fn descend(&mut self, level: f64, rng: &mut dyn Rng) {
        let n = self.point.len();
        let (survivors, lost): (Vec<_>, Vec<_>) =
            (0..POPULATION).partition(|&i| self.gauges[i] <= level);
        for i in lost {
            let parent = survivors[rng.random_range(0..survivors.len())];
            self.coordinates.copy_within(parent * n..(parent + 1) * n, i * n);
            self.gauges[i] = self.gauges[parent];
        }
        for (member, gauge) in self.coordinates.chunks_exact_mut(n).zip(&mut self.gauges) {
            apply(&self.axes, member, &mut self.point);
            for (coordinate, axis) in member.iter_mut().zip(self.axes.as_slice().chunks_exact(n)) {
                let step = draw_on_chord(-1.0 - *coordinate, 1.0 - *coordinate, rng, |step| {
                    self.trial.copy_from_slice(&self.point);
                    add_scaled(&mut self.trial, step, axis);
                    let trial_gauge = self.body.gauge(&self.trial);
                    if trial_gauge <= level {
                        *gauge = trial_gauge;
                    }
                    trial_gauge <= level
                });
                *coordinate += step;
                add_scaled(&mut self.point, step, axis);
            }
        }
    }
}
