//! The event |ζ·y| ≤ t.

use super::aiming::aimed;
use super::batch::Batch;
use super::source::{Integrand, Source};
use super::{Check, Estimate};
use super::{Plan, Purpose, Sampling, Stop};
use crate::density::Density;
use crate::density::radius::Radius;
use crate::dot::{add_scaled, dot};
use crate::error::{Result, check_finite, require};

/// The event |ζ·y| ≤ t.
///
/// ```
/// use layercake::density::Radial;
/// use layercake::sampled::{Sampling, Slab};
///
/// // On the unit ball in three dimensions, P(|ζ₀| > t) = (1 − t)²(2 + t)/2.
/// let ball = Radial::uniform_ball(3, 2.0, 1.0)?;
/// let slab = Slab::new(&[1.0, 0.0, 0.0], 0.8)?;
///
/// let risk = slab.risk(&ball, &Sampling::new(20_000))?;
/// assert!((risk.value - 0.056).abs() < 4.0 * risk.standard_error);
///
/// let check = slab.check(&ball, &Sampling::new(20_000), 0.999)?;
/// assert!(check.lower <= 0.056 && 0.056 <= check.upper);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Slab<'a> {
    pub(super) y: &'a [f64],
    pub(super) half_width: f64,
}

impl<'a> Slab<'a> {
    /// The slab with normal `y` and `half_width` t ≥ 0.
    pub fn new(y: &'a [f64], half_width: f64) -> Result<Self> {
        check_finite("y", y)?;
        require(half_width >= 0.0, "the half-width", "nonnegative", half_width)?;
        Ok(Self { y, half_width })
    }

    /// The risk P(|ζ·y| > t) and its gradient g in y. The derivative in t is −g·y/t.
    pub fn risk(&self, density: &dyn Density, sampling: &Sampling<impl Stop>) -> Result<Estimate> {
        Estimate::of(&self.source(density, sampling.plan(), Purpose::Search)?, self)
    }

    /// The risk with an interval at the given confidence.
    pub fn check(
        &self,
        density: &dyn Density,
        sampling: &Sampling<impl Stop>,
        confidence: f64,
    ) -> Result<Check> {
        Check::of(&self.source(density, sampling.plan(), Purpose::Check)?, self, confidence)
    }

    fn source<'d>(
        &self,
        density: &'d dyn Density,
        sampling: Plan<'d>,
        purpose: Purpose,
    ) -> Result<Source<'d>> {
        let source = Source::new(density, self.y.len(), sampling, purpose)?;
        aimed(source, self.y, |spread| self.half_width / spread, |_, _| self.half_width)
    }
}

impl Integrand for Slab<'_> {
    fn width(&self) -> usize {
        self.y.len()
    }

    fn evaluate(&self, law: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]) {
        for ((point, radius, weight), value) in batch.draws().zip(values) {
            let height = dot(point, self.y);
            let exit = self.half_width / (height.abs() / radius);
            let (tail, slope) = if height == 0.0 { (0.0, 0.0) } else { law.tail(exit) };
            *value = weight * tail;
            if slope > 0.0 {
                add_scaled(gradient, weight * slope / height, point);
            }
        }
    }
}
