//! The tail and the density of an exact law as piecewise Chebyshev series.
//!
//! Pieces are halved until the series fit, so they shrink toward every kink and every sharp bend of
//! the density. That is also how those are found.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_PI, LN_2, PI};

use crate::{Error, ExactLaw, Result};

const DEGREE: usize = 16;
/// The error of a series, beside the least value on its piece.
const TOLERANCE: f64 = 1e-11;
/// The relative and the absolute error of the oracles. A series within them is kept if halving its
/// piece has cut the error by less than [`LEAST_GAIN`].
const ORACLE_ERROR: [f64; 2] = [1e-9, 1e-17];
const LEAST_GAIN: f64 = 8.0;
/// The table ends where the tail falls below this, which cannot show in a risk of 1e-12.
const LEAST_TAIL: f64 = 1e-24;
/// A piece this short, beside its place, holds a jump and few floating-point numbers.
const LEAST_LENGTH: f64 = 1e-14;
/// Pieces of smooth laws are longer than this.
const SHORT: f64 = 1.0 / 16.0;
/// A bend is sharp if the density changes by more than this within [`SURROUNDINGS`] lengths of the
/// shortest piece. Otherwise it is no more than a rounded kink.
const SHARP_CHANGE: f64 = 1e-4;
const SURROUNDINGS: f64 = 100.0;
/// Several times what the sum of a dozen uniform terms takes.
const MOST_PIECES: usize = 4_000;

/// A place where a function changes over a short distance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Feature {
    pub(super) place: f64,
    pub(super) width: f64,
}

impl Feature {
    /// The peak of a density, in units of its scale.
    pub(super) const PEAK: Self = Self { place: 0.0, width: 1.0 };
}

/// A symmetric law, in units of its scale.
#[derive(Debug)]
pub(super) struct Table {
    pieces: Vec<Piece>,
    pub(super) kinks: Vec<f64>,
    pub(super) features: Vec<Feature>,
}

#[derive(Debug)]
struct Piece {
    start: f64,
    end: f64,
    /// The coefficients of the tail and of the density.
    series: [[f64; 2]; DEGREE + 1],
}

type Oracle<'a> = dyn FnMut(f64) -> Result<[f64; 2]> + 'a;

impl Table {
    pub(super) fn new(law: &dyn ExactLaw, weights: &[f64], scale: f64) -> Result<Self> {
        let mut gradient = vec![0.0; weights.len()];
        let mut oracle = |z: f64| {
            let tail = law.tail_gradient(weights, z.abs() * scale, &mut gradient)?;
            let above = if z < 0.0 { 1.0 - 0.5 * tail.risk } else { 0.5 * tail.risk };
            Ok([above, 0.5 * tail.density * scale])
        };
        // A kink at the end of a piece would go unseen, so no end is zero or a round number.
        let (mut start, mut end) = (-FRAC_1_PI, LN_2);
        let mut pieces = Vec::new();
        while oracle(start)?[0] >= LEAST_TAIL {
            if !(end * scale).is_finite() {
                return Err(Error::Overflow { what: "the range of the linear form" });
            }
            cover(&mut oracle, start, end, [f64::INFINITY; 2], &mut pieces)?;
            (start, end) = (end, 2.0 * end);
        }
        let mut table = Self { pieces, kinks: Vec::new(), features: vec![Feature::PEAK] };
        table.find_bends();
        Ok(table)
    }

    /// The tail and the density at `z ≥ 0`.
    pub(super) fn at(&self, z: f64) -> (f64, f64) {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.end < z));
        piece.map_or((0.0, 0.0), |piece| piece.at(z))
    }

    /// Takes the ends of each piece that is shorter than its neighbours as kinks.
    fn find_bends(&mut self) {
        let length = |i: usize| self.pieces.get(i).map_or(f64::INFINITY, |p| p.end - p.start);
        for (i, &Piece { start, end, .. }) in self.pieces.iter().enumerate() {
            let width = length(i);
            // Lengths are equal to rounding, or differ by a factor near two or more.
            if width > SHORT || width > 1.2 * length(i.wrapping_sub(1)).min(length(i + 1)) {
                continue;
            }
            self.kinks.extend([start, end, -start, -end]);
            let [before, after] =
                [-SURROUNDINGS, SURROUNDINGS].map(|side| self.at((end + side * width).abs()).1);
            if (before - after).abs() > SHARP_CHANGE && !is_least(start, end) {
                self.features.extend([end, -end].map(|place| Feature { place, width }));
            }
        }
    }
}

fn is_least(start: f64, end: f64) -> bool {
    end - start <= LEAST_LENGTH * end.max(1.0)
}

/// Appends pieces from `start` to `end`. `before` holds the errors of the piece that was halved.
fn cover(
    oracle: &mut Oracle,
    start: f64,
    end: f64,
    before: [f64; 2],
    pieces: &mut Vec<Piece>,
) -> Result<()> {
    let (middle, radius) = (0.5 * (start + end), 0.5 * (end - start));
    let mut values = [[0.0; 2]; DEGREE + 1];
    for (j, value) in values.iter_mut().enumerate() {
        *value = oracle(middle + radius * cosine(j))?;
    }
    let series = interpolate(&values);
    let errors = [0, 1].map(|f| series[DEGREE - 2..].iter().map(|c| c[f].abs()).sum::<f64>());
    let fits = |f: usize| {
        let least = values.iter().map(|value| value[f]).fold(f64::INFINITY, f64::min);
        let slope = (values[0][f] - values[DEGREE][f]).abs() / radius;
        let floor = LEAST_TAIL / end.max(1.0) + 4.0 * f64::EPSILON * end.abs() * slope;
        let is_noise = errors[f] <= ORACLE_ERROR[0] * least + ORACLE_ERROR[1] / end.max(1.0)
            && errors[f] * LEAST_GAIN > before[f];
        errors[f] <= TOLERANCE * least + floor || is_noise
    };
    if pieces.len() >= MOST_PIECES || !(errors[0] + errors[1]).is_finite() {
        Err(Error::NotConverged { what: "the table of a linear form's law" })
    } else if (fits(0) && fits(1)) || is_least(start, end) {
        pieces.push(Piece { start, end, series });
        Ok(())
    } else {
        cover(oracle, start, middle, errors, pieces)?;
        cover(oracle, middle, end, errors, pieces)
    }
}

fn cosine(multiple: usize) -> f64 {
    (PI * (multiple % (2 * DEGREE)) as f64 / DEGREE as f64).cos()
}

/// The Chebyshev coefficients of the polynomials with these values at the points `cosine(j)`.
fn interpolate(values: &[[f64; 2]; DEGREE + 1]) -> [[f64; 2]; DEGREE + 1] {
    let share = |j: usize| if j == 0 || j == DEGREE { 0.5 } else { 1.0 };
    from_fn(|k| {
        from_fn(|f| {
            let sum: f64 = (0..=DEGREE).map(|j| share(j) * values[j][f] * cosine(j * k)).sum();
            2.0 * share(k) * sum / DEGREE as f64
        })
    })
}

impl Piece {
    /// Clenshaw's recurrence.
    fn at(&self, z: f64) -> (f64, f64) {
        let twice = 2.0 * ((z - self.start) - (self.end - z)) / (self.end - self.start);
        let (mut next, mut after) = ([0.0; 2], [0.0; 2]);
        for c in self.series[1..].iter().rev() {
            let sums = [c[0] - after[0] + twice * next[0], c[1] - after[1] + twice * next[1]];
            (next, after) = (sums, next);
        }
        let value = |f: usize| (self.series[0][f] - after[f] + 0.5 * twice * next[f]).max(0.0);
        (value(0), value(1))
    }
}
