//! The probability as a product of conditional ones: Genz's separation of variables.
//!
//! In a basis found by Gram–Schmidt, row k involves only the first k coordinates. Given the earlier
//! ones, each coordinate must therefore lie in an interval. The kernel draws it there, and returns
//! the product of the intervals' masses. Rows that depend on earlier rows narrow the interval of
//! the last coordinate that they involve. The gradient is that of the product, in reverse mode.

use std::ops::Range;

use super::integrate::{Kernel, combine};
use super::rows::Rows;
use crate::dot::{add_scaled, dot};
use crate::error::Result;
use crate::sampled::{Stop, poll};
use crate::simd::*;
use crate::special::{normal_pdf, normal_tail};

/// A row with less variance left than this depends on the rows before it.
const LEAST_VARIANCE: f64 = 1e-20;

/// A row as limits on the coordinate of its stage: lower ≤ yₖ + Σ weightⱼ·yⱼ ≤ upper, over j < k.
#[derive(Debug)]
struct Band {
    row: usize,
    /// The row's coefficient of yₖ, by which everything here has been divided.
    pivot: f64,
    weights: Vec<f64>,
    lower: f64,
    upper: f64,
}

#[derive(Debug)]
pub(super) struct Conditioning {
    bands: Vec<Band>,
    /// The bands of each coordinate.
    stages: Vec<Range<usize>>,
}

/// A row that awaits its stage.
struct Pending {
    row: usize,
    /// Its part orthogonal to the coordinates so far, and that part's length.
    residual: Vec<f64>,
    spread: f64,
    weights: Vec<f64>,
    /// Its value where those coordinates take their conditional means.
    expected: f64,
}

impl Conditioning {
    /// The limits are in standard deviations. The least likely row is taken next at each stage,
    /// which is the order of Gibson, Glasbey and Elston.
    pub(super) fn new(rows: &Rows, lower: &[f64], upper: &[f64], stop: &dyn Stop) -> Result<Self> {
        let mut pending: Vec<Pending> = (0..rows.count())
            .filter(|&row| lower[row].is_finite() || upper[row].is_finite())
            .map(|row| {
                let residual = rows.direction(row).to_vec();
                Pending { row, residual, spread: 1.0, weights: Vec::new(), expected: 0.0 }
            })
            .collect();
        let interval =
            |p: &Pending| [lower, upper].map(|limits| (limits[p.row] - p.expected) / p.spread);
        let (mut bands, mut stages) = (Vec::new(), Vec::new());
        while let Some((_, next)) =
            pending.iter().map(|p| (mass(interval(p)), p)).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            poll(stop)?;
            let axis: Vec<f64> = next.residual.iter().map(|x| x / next.spread).collect();
            let (chosen, mean) = (next.row, truncated_mean(interval(next)));
            let start = bands.len();
            pending.retain_mut(|p| {
                let pivot = dot(&p.residual, &axis);
                add_scaled(&mut p.residual, -pivot, &axis);
                let variance = dot(&p.residual, &p.residual);
                let stays = p.row != chosen && variance > LEAST_VARIANCE;
                if stays {
                    p.weights.push(pivot);
                    (p.spread, p.expected) = (variance.sqrt(), p.expected + pivot * mean);
                } else {
                    let (a, b) = (lower[p.row] / pivot, upper[p.row] / pivot);
                    let weights = p.weights.iter().map(|weight| weight / pivot).collect();
                    bands.push(Band {
                        row: p.row,
                        pivot,
                        weights,
                        lower: a.min(b),
                        upper: a.max(b),
                    });
                }
                stays
            });
            stages.push(start..bands.len());
        }
        Ok(Self { bands, stages })
    }

    /// An event of probability zero, with a zero gradient.
    pub(super) fn impossible() -> Self {
        let (lower, upper) = (f64::INFINITY, f64::INFINITY);
        let band = Band { row: 0, pivot: 1.0, weights: Vec::new(), lower, upper };
        Self { bands: vec![band], stages: std::iter::once(0..1).collect() }
    }
}

fn mass([a, b]: [f64; 2]) -> f64 {
    if a > 0.0 { normal_tail(a) - normal_tail(b) } else { normal_tail(-b) - normal_tail(-a) }
}

fn truncated_mean([a, b]: [f64; 2]) -> f64 {
    let mean = (normal_pdf(a) - normal_pdf(b)) / mass([a, b]);
    (if mean.is_finite() { mean } else { 0.0 }).max(a).min(b).clamp(-40.0, 40.0)
}

impl Kernel for Conditioning {
    const IS_PROBABILITY: bool = true;

    fn dimension(&self) -> usize {
        self.stages.len()
    }

    fn memory(&self) -> usize {
        5 * self.stages.len() + self.bands.len()
    }

    fn width(&self) -> usize {
        2 * self.bands.len()
    }

    /// The mass of the first band, which no draw affects.
    fn bound(&self) -> f64 {
        self.bands.first().map_or(1.0, |band| mass([band.lower, band.upper]))
    }

    #[inline(always)]
    fn evaluate<S: Simd>(
        &self,
        simd: S,
        point: &mut [Vector<S>],
        memory: &mut [Vector<S>],
        sums: &mut [Vector<S>],
    ) -> Vector<S> {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let (shifts, memory) = memory.split_at_mut(self.bands.len());
        let (coordinates, memory) = memory.split_at_mut(self.stages.len());
        let (adjoints, memory) = memory.split_at_mut(self.stages.len());
        let intervals = memory.as_chunks_mut::<3>().0;
        let mut product = one;
        for (k, stage) in self.stages.iter().enumerate() {
            let (mut a, mut b) = (splat(simd, f64::NEG_INFINITY), splat(simd, f64::INFINITY));
            for i in stage.clone() {
                let band = &self.bands[i];
                shifts[i] = combine(simd, &band.weights, coordinates);
                (a, b) = (a.max(-shifts[i] + band.lower), b.min(-shifts[i] + band.upper));
            }
            let ((below_a, above_a), (below_b, above_b)) = (normal_split(a), normal_split(b));
            let mass = a.simd_gt(0.0).select(above_a - above_b, below_b - below_a).max(0.0);
            let u = point[k];
            coordinates[k] =
                normal_quantile(u.mul_add(mass, below_a), (one - u).mul_add(mass, above_b));
            (intervals[k], adjoints[k]) = ([a, b, mass], zero);
            product *= mass;
            product = product.simd_gt(LEAST_TAIL).select(product, zero);
        }
        if sums.is_empty() {
            return product;
        }
        for (k, stage) in self.stages.iter().enumerate().rev() {
            let ([a, b, mass], u) = (intervals[k], point[k]);
            let by_mass = product / mass.max(LEAST_TAIL);
            let by_level = adjoints[k] / normal_density(coordinates[k]).max(LEAST_TAIL);
            let mut by_a = by_level.mul_add(one - u, -by_mass) * normal_density(a);
            let mut by_b = by_level.mul_add(u, by_mass) * normal_density(b);
            for i in stage.clone() {
                // The first band that attains an end of the interval takes its derivative.
                let band = &self.bands[i];
                let by_lower = (-shifts[i] + band.lower).simd_eq(a).select(by_a, zero);
                let by_upper = (-shifts[i] + band.upper).simd_eq(b).select(by_b, zero);
                (by_a, by_b) = (by_a - by_lower, by_b - by_upper);
                sums[2 * i] += by_lower;
                sums[2 * i + 1] += by_upper;
                let by_shift = -(by_lower + by_upper);
                for (adjoint, &weight) in adjoints.iter_mut().zip(&band.weights) {
                    *adjoint = by_shift.mul_add(weight, *adjoint);
                }
            }
        }
        product
    }

    fn gradient(&self, means: &[f64], gradient: &mut [f64]) {
        for (band, ends) in self.bands.iter().zip(means.as_chunks::<2>().0) {
            let flipped = usize::from(band.pivot < 0.0);
            gradient[band.row] = -ends[flipped] / band.pivot;
            gradient[gradient.len() / 2 + band.row] = -ends[1 - flipped] / band.pivot;
        }
    }
}
