//! The unit ball of the p-norm.

use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::error::{Result, check_dimension, check_query, require};
use crate::linalg::{arg_largest, dot, largest, scale};
use crate::random::fill_signed_units;
use crate::sampling::Ziggurat;
use crate::{Body, ExactSampler};

/// Beyond this exponent a ball and the cube differ by less than rounding.
const CUBE_EXPONENT: f64 = 1e17;

/// The unit ball {x : Σ|xᵢ|ᵖ ≤ 1}, for 1 ≤ p ≤ ∞.
///
/// Everything is in closed form, and draws are exact: if the gᵢ have density ∝ exp(−|g|ᵖ) and e is
/// exponential, g / (Σ|gᵢ|ᵖ + e)^(1/p) is uniform on the ball. Use [`Scaled`](crate::Scaled) for
/// another radius.
///
/// ```
/// use minkowski::{Body, PBall};
///
/// let diamond = PBall::new(2, 1.0)?;
/// assert_eq!(diamond.gauge(&[3.0, -4.0]), 7.0);
/// assert_eq!(diamond.support(&[3.0, -4.0])?, 4.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PBall {
    dimension: usize,
    exponent: f64,
}

impl PBall {
    /// The unit ball of the norm with this exponent p, which may be [`f64::INFINITY`].
    pub fn new(dimension: usize, exponent: f64) -> Result<Self> {
        check_dimension(dimension)?;
        require(exponent >= 1.0, "the exponent p", "at least 1", exponent)?;
        Ok(Self { dimension, exponent })
    }

    /// The exponent p.
    pub fn exponent(&self) -> f64 {
        self.exponent
    }

    fn dual(&self) -> Self {
        let p = self.exponent;
        Self { exponent: if p >= CUBE_EXPONENT { 1.0 } else { p / (p - 1.0) }, ..*self }
    }
}

/// Σ|xᵢ|ᵖ.
#[inline]
fn power_sum(x: &[f64], p: f64) -> f64 {
    #[inline]
    fn sum(x: &[f64], power: impl Fn(f64) -> f64) -> f64 {
        let (blocks, rest) = x.as_chunks::<4>();
        let sums = blocks
            .iter()
            .fold([0.0; 4], |sums, block| std::array::from_fn(|k| sums[k] + power(block[k].abs())));
        sums.iter().sum::<f64>() + rest.iter().map(|x| power(x.abs())).sum::<f64>()
    }
    match p {
        1.0 => sum(x, |x| x),
        1.5 => sum(x, |x| x * x.sqrt()),
        2.0 => dot(x, x),
        3.0 => sum(x, |x| x * x * x),
        4.0 => sum(x, |x| (x * x) * (x * x)),
        _ if p <= 16.0 && f64::from(p as i32) == p => sum(x, |x| x.powi(p as i32)),
        _ => sum(x, |x| x.powf(p)),
    }
}

#[inline]
fn root(sum: f64, p: f64) -> f64 {
    match p {
        1.0 => sum,
        2.0 => sum.sqrt(),
        4.0 => sum.sqrt().sqrt(),
        _ => sum.powf(p.recip()),
    }
}

impl Body for PBall {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        let p = self.exponent;
        if point.len() != self.dimension {
            return f64::NAN;
        }
        if p < CUBE_EXPONENT {
            let sum = power_sum(point, p);
            if (1e-100..1e100).contains(&sum) {
                return root(sum, p);
            }
        }
        let top = largest(point.iter().copied());
        if p >= CUBE_EXPONENT || top == 0.0 || !top.is_finite() {
            return top;
        }
        top * root(point.iter().map(|x| (x.abs() / top).powf(p)).sum(), p)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension, point, subgradient)?;
        let (index, top) = arg_largest(point.iter().copied());
        subgradient.fill(0.0);
        if top == 0.0 {
            return Ok(0.0);
        }
        let p = self.exponent;
        if p >= CUBE_EXPONENT {
            subgradient[index] = top.signum();
            return Ok(top.abs());
        }
        // Powers of xᵢ / max |xᵢ| stay accurate at any p, where powers of xᵢ / ‖x‖ do not.
        let mut sum = 0.0;
        for (slope, x) in subgradient.iter_mut().zip(point).filter(|(_, x)| **x != 0.0) {
            let ratio = (x / top).abs();
            let power = if p == 2.0 { ratio } else { ratio.powf(p - 1.0) };
            sum += power * ratio;
            *slope = power.copysign(*x);
        }
        scale(subgradient, root(sum, p) / sum);
        Ok(self.gauge(point))
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.dual().subgradient(direction, point)
    }

    fn exact_log_volume(&self) -> Option<f64> {
        let (n, p) = (self.dimension as f64, self.exponent);
        Some(n * (2f64.ln() + libm::lgamma(1.0 + 1.0 / p)) - libm::lgamma(1.0 + n / p))
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        Some(if self.exponent >= CUBE_EXPONENT {
            Box::new(CubeSampler)
        } else {
            Box::new(BallSampler { ball: *self, coordinates: Ziggurat::new(self.exponent) })
        })
    }

    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        Some(Arc::new(self.dual()))
    }
}

#[derive(Debug)]
struct CubeSampler;

impl ExactSampler for CubeSampler {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        fill_signed_units(rng, points);
    }
}

#[derive(Debug)]
struct BallSampler {
    ball: PBall,
    coordinates: Ziggurat,
}

impl ExactSampler for BallSampler {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        let p = self.ball.exponent;
        self.coordinates.fill(rng, points);
        for point in points.chunks_exact_mut(self.ball.dimension) {
            let slack: f64 = rng.sample(Exp1);
            scale(point, root(power_sum(point, p) + slack, p).recip());
        }
    }

    fn cone(&self, rng: &mut dyn Rng, points: &mut [f64]) -> bool {
        self.coordinates.fill(rng, points);
        for point in points.chunks_exact_mut(self.ball.dimension) {
            scale(point, self.ball.gauge(point).recip());
        }
        true
    }
}
