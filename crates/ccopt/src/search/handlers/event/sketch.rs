//! The tail of a row with no exact oracle, sketched from plain draws. Only its rough shape
//! matters, since the value and the slope of an event's model are sampled anew.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Result;
use super::tuning::*;
use crate::standard::{Constraint, Mix};

/// Plain draws of an event's noise.
#[derive(Debug)]
pub(super) struct Draws<'a> {
    coordinates: &'a [usize],
    points: Vec<f64>,
}

impl<'a> Draws<'a> {
    pub(super) fn new(constraint: &'a Constraint) -> Result<Self> {
        let coordinates = &constraint.mix.coordinates[..];
        let most =
            MOST_NUMBERS.min(SKETCH_WORK / constraint.rows.len().max(1)) / coordinates.len().max(1);
        let count = ((RISK_HITS / constraint.risk()) as usize).min(most).max(SKETCH_DRAWS);
        let count =
            count.min(MOST_NUMBERS / coordinates.len().max(1)).max(RATIO as usize * LAST_HITS);
        let mut points = vec![0.0; count * coordinates.len()];
        constraint.mix.density()?.sample(&mut ChaCha8Rng::seed_from_u64(0), &mut points)?;
        Ok(Self { coordinates, points })
    }

    /// The tail of ζ·y, for the part `mix` of the event's noise.
    pub(super) fn sketch(&self, mix: &Mix, y: &[f64]) -> Sketch {
        let place =
            |coordinate: &usize| self.coordinates.partition_point(|other| other < coordinate);
        let terms: Vec<(usize, f64)> =
            mix.coordinates.iter().map(place).zip(y.iter().copied()).collect();
        let points = self.points.chunks(self.coordinates.len());
        let mut sizes: Vec<f64> =
            points.map(|point| conic::sparse::dot(&terms, point).abs()).collect();
        let (mut knots, mut beyond, mut last) = (vec![0.0], &mut sizes[..], 0.0);
        while beyond.len() >= RATIO as usize * LAST_HITS {
            let rank = beyond.len() - beyond.len() / RATIO as usize - 1;
            let (_, knot, rest) = beyond.select_nth_unstable_by(rank, f64::total_cmp);
            last = knot.max(last + KNOT_GAP);
            knots.push(last);
            beyond = rest;
        }
        Sketch { knots }
    }
}

/// A symmetric law whose tail is exponential between knots, and beyond the last. The risk at knot
/// k is ½·[`RATIO`]⁻ᵏ.
#[derive(Debug, Clone)]
pub(super) struct Sketch {
    /// At least two, increasing from zero.
    knots: Vec<f64>,
}

impl Default for Sketch {
    /// About a Laplace law with unit variance.
    fn default() -> Self {
        Self { knots: vec![0.0, 0.8] }
    }
}

impl Sketch {
    /// The start and the length of the stretch from knot `k`, or of the last, and its index.
    fn stretch(&self, k: usize) -> (f64, f64, f64) {
        let k = k.min(self.knots.len() - 2);
        (self.knots[k], self.knots[k + 1] - self.knots[k], k as f64)
    }

    /// The risk beyond `z`, and the density there.
    pub(super) fn tail(&self, z: f64) -> (f64, f64) {
        let passed = self.knots.partition_point(|&knot| knot <= z.abs());
        let (start, length, k) = self.stretch(passed.saturating_sub(1));
        let risk = 0.5 * RATIO.powf(-k - (z.abs() - start) / length);
        (if z >= 0.0 { risk } else { 1.0 - risk }, risk * RATIO.ln() / length)
    }

    pub(super) fn quantile(&self, risk: f64) -> f64 {
        let depth = (0.5 / risk.min(1.0 - risk)).log(RATIO);
        let (start, length, k) = self.stretch(depth as usize);
        (start + (depth - k) * length).copysign(0.5 - risk)
    }
}
