//! The tail of a weighted sum as a mean over the divisors of its Student t blocks.
//!
//! Given the divisors, the blocks and the normal terms add up to one normal term of variance
//! `V = σ² + Σ rⱼ²vⱼ`, where `rⱼ` is the norm of block j's weights.

use super::divisor::{Divisor, LEAST_MASS};
use crate::Result;
use crate::dot::add_scaled;
use crate::exact::{ExactLaw, IndependentSum, Tail};
use crate::simd::*;

/// With one block, nodes whose mass is below this share of the risk are left out.
const NEGLIGIBLE_SHARE: f64 = 1e-13;
/// Each further block multiplies the places where nodes are left out by about this.
const BRANCHING: f64 = 50.0;
/// The deviation, beside a largest weight near one, that stands in for zero in `∂risk/∂V`.
const PROBE_DEVIATION: f64 = 1e-5;
/// No normal tail reaches this many deviations.
const FAR: f64 = 40.0;

/// A weighted sum, in a unit near its largest weight.
pub(super) struct Mixture<'a> {
    /// Each block's divisor and `rⱼ²`.
    pub(super) blocks: Vec<(&'a Divisor, f64)>,
    /// `σ²`.
    pub(super) variance: f64,
    /// The terms that are not normal, and then one that is.
    pub(super) others: &'a IndependentSum,
    /// The weights of the terms that are not normal.
    pub(super) weights: Vec<f64>,
}

/// A tail with its derivatives.
pub(super) struct Slopes {
    pub(super) tail: Tail,
    /// `2·∂risk/∂σ²`: times the weight of a normal term, it is the derivative in that weight.
    pub(super) normal: f64,
    /// `2·∂risk/∂rⱼ²`.
    pub(super) blocks: Vec<f64>,
    /// The derivatives in the weights of the terms that are not normal.
    pub(super) others: Vec<f64>,
}

/// The least mass of a node that counts beside this risk.
pub(super) fn least_mass(risk: f64, blocks: usize) -> f64 {
    (risk * NEGLIGIBLE_SHARE * BRANCHING.powi(1 - blocks.max(1) as i32)).max(LEAST_MASS)
}

/// Takes from `budget` the number of nodes of the product rule with a mass of at least `least`.
/// Returns what is left, unless the budget does not suffice.
pub(super) fn spend(budget: usize, divisors: &[&Divisor], least: f64) -> Option<usize> {
    match divisors {
        [] => Some(budget),
        [last] => budget.checked_sub(last.count(least).next_multiple_of(LANES)),
        [first, rest @ ..] => first.masses[..first.count(least)]
            .iter()
            .try_fold(budget, |budget, mass| spend(budget, rest, least / mass)),
    }
}

impl Mixture<'_> {
    pub(super) fn has_others(&self) -> bool {
        self.weights.iter().any(|&weight| weight != 0.0)
    }

    pub(super) fn vanishes(&self) -> bool {
        self.variance == 0.0 && !self.has_others() && self.blocks.iter().all(|b| b.1 == 0.0)
    }

    /// The tail at `t ≥ 0`. Its error is small beside itself or beside `floor`.
    pub(super) fn tail(&self, t: f64, floor: f64) -> Result<Slopes> {
        let active: Vec<_> = (0..self.blocks.len()).filter(|&j| self.blocks[j].1 > 0.0).collect();
        let mut weights = self.weights.clone();
        weights.push(0.0);
        let mut walk = Walk {
            mixture: self,
            t,
            floor,
            depth: active.len(),
            has_others: self.has_others(),
            gradient: vec![0.0; weights.len()],
            weights,
            sums: Slopes {
                tail: Tail { risk: 0.0, density: 0.0 },
                normal: 0.0,
                blocks: vec![0.0; self.blocks.len()],
                others: vec![0.0; self.weights.len()],
            },
        };
        let normal = walk.descend(&active, 1.0, self.variance)?;
        let mut slopes = Slopes { normal, ..walk.sums };
        for (slope, (divisor, square)) in slopes.blocks.iter_mut().zip(&self.blocks) {
            if *square == 0.0 {
                *slope = normal * divisor.mean();
            }
        }
        slopes.tail.risk = slopes.tail.risk.min(1.0);
        Ok(slopes)
    }
}

/// A pass over the nodes of the product rule.
struct Walk<'a> {
    mixture: &'a Mixture<'a>,
    t: f64,
    floor: f64,
    /// The number of blocks that have a weight.
    depth: usize,
    has_others: bool,
    /// The argument and the gradient of [`Mixture::others`].
    weights: Vec<f64>,
    gradient: Vec<f64>,
    sums: Slopes,
}

impl Walk<'_> {
    /// Sums over the divisors of `blocks`, given those of the blocks before them, which have this
    /// `mass` and lead to this `variance`. Returns the sum of `2·∂risk/∂V`.
    fn descend(&mut self, blocks: &[usize], mass: f64, variance: f64) -> Result<f64> {
        let [block, rest @ ..] = blocks else { return self.add_node(mass, variance) };
        let (divisor, square) = self.mixture.blocks[*block];
        if rest.is_empty() && !self.has_others {
            let count = divisor.count(self.least_mass() / mass);
            let nodes = [&divisor.masses[..count], &divisor.variances[..count]];
            let sums = vectorize!(simd => normal_sums(simd, nodes, variance, square, self.t));
            let [risk, density, by_variance, by_square] = sums.map(|sum| 2.0 * mass * sum);
            self.sums.tail.risk += risk;
            self.sums.tail.density += density;
            self.sums.blocks[*block] += by_square;
            return Ok(by_variance);
        }
        let mut total = 0.0;
        for (share, v) in divisor.masses.iter().zip(&divisor.variances) {
            if mass * share < self.least_mass() {
                break;
            }
            let by_variance = self.descend(rest, mass * share, variance + square * v)?;
            self.sums.blocks[*block] += by_variance * v;
            total += by_variance;
        }
        Ok(total)
    }

    fn least_mass(&self) -> f64 {
        least_mass(self.floor.max(self.sums.tail.risk), self.depth)
    }

    fn add_node(&mut self, mass: f64, variance: f64) -> Result<f64> {
        let mut deviation = variance.sqrt();
        let tail = self.conditional_tail(deviation)?;
        self.sums.tail.risk += mass * tail.risk;
        self.sums.tail.density += mass * tail.density;
        add_scaled(&mut self.sums.others, mass, &self.gradient);
        if deviation == 0.0 {
            deviation = PROBE_DEVIATION;
            self.conditional_tail(deviation)?;
        }
        Ok(mass * self.gradient[self.sums.others.len()] / deviation)
    }

    fn conditional_tail(&mut self, deviation: f64) -> Result<Tail> {
        self.weights[self.sums.others.len()] = deviation;
        self.mixture.others.tail_gradient(&self.weights, self.t, &mut self.gradient)
    }
}

/// Over nodes with `V = base + square·v`: the one-sided normal tail at `t`, its density, and twice
/// its derivatives in `base` and `square`.
#[inline(always)]
fn normal_sums<S: Simd>(
    simd: S,
    [masses, variances]: [&[f64]; 2],
    base: f64,
    square: f64,
    t: f64,
) -> [f64; 4] {
    let mut sums = [splat(simd, 0.0); 4];
    for (masses, variances) in masses.chunks(LANES).zip(variances.chunks(LANES)) {
        let (mass, v) = (load(simd, masses), load(simd, variances));
        // The floor keeps the lanes that hold no node finite.
        let precision = splat(simd, 1.0) / v.mul_add(square, base).max(f64::MIN_POSITIVE).sqrt();
        let z = (precision * t).min(FAR);
        let density = mass * normal_density(z) * precision;
        let by_variance = density * z * precision;
        sums[0] += mass * normal_split(z).1;
        sums[1] += density;
        sums[2] += by_variance;
        sums[3] += by_variance * v;
    }
    [sums[0].reduce_sum(), sums[1].reduce_sum(), sums[2].reduce_sum(), sums[3].reduce_sum()]
}
