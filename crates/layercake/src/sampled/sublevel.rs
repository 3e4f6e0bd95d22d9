//! The event c(x, ζ) ≤ 1 for a homogeneous function c.

use std::fmt::Debug;

use super::batch::Batch;
use super::source::{Integrand, Source};
use super::{Check, Estimate};
use super::{Purpose, Sampling, Stop};
use crate::density::Density;
use crate::density::radius::Radius;
use crate::dot::{add_scaled, dot};
use crate::error::{Result, check_finite, check_length, check_positive, require};

/// A function c(x, ζ) that is positively homogeneous in ζ: c(x, rζ) = rᵏ·c(x, ζ) for r > 0.
///
/// It need not be symmetric or convex, and may be a maximum of several functions of one degree.
/// The methods are only called with slices of the stated lengths.
pub trait Homogeneous: Debug + Send + Sync {
    /// The length of ζ.
    fn dimension(&self) -> usize;

    /// The length of x.
    fn variables(&self) -> usize;

    /// The degree k > 0.
    fn degree(&self) -> f64;

    /// The value c(x, ζ).
    fn value(&self, x: &[f64], noise: &[f64]) -> f64;

    /// Writes the gradient of c in x, or at a kink any Clarke subgradient, to `gradient`, which
    /// holds zeros on entry.
    fn gradient(&self, x: &[f64], noise: &[f64], gradient: &mut [f64]);
}

/// The function c(x, ζ) = |ζ·x|ᵏ. Every degree k gives the event of a [`Slab`](super::Slab).
#[derive(Debug, Clone, Copy)]
pub struct AbsoluteDot {
    dimension: usize,
    degree: f64,
}

impl AbsoluteDot {
    /// The function for vectors of length `dimension`, with `degree` k > 0.
    pub fn new(dimension: usize, degree: f64) -> Result<Self> {
        check_positive("the degree", degree)?;
        Ok(Self { dimension, degree })
    }
}

impl Homogeneous for AbsoluteDot {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn variables(&self) -> usize {
        self.dimension
    }

    fn degree(&self) -> f64 {
        self.degree
    }

    fn value(&self, x: &[f64], noise: &[f64]) -> f64 {
        dot(x, noise).abs().powf(self.degree)
    }

    fn gradient(&self, x: &[f64], noise: &[f64], gradient: &mut [f64]) {
        let height = dot(x, noise);
        if height != 0.0 {
            add_scaled(gradient, self.degree * height.abs().powf(self.degree) / height, noise);
        }
    }
}

/// The event c(x, ζ) ≤ 1 at a given x.
///
/// ```
/// use layercake::density::Radial;
/// use layercake::sampled::{Homogeneous, Sampling, Sublevel};
///
/// /// c(x, ζ) = x₀ζ₀² + x₁ζ₁².
/// #[derive(Debug)]
/// struct Energy;
///
/// impl Homogeneous for Energy {
///     fn dimension(&self) -> usize { 2 }
///     fn variables(&self) -> usize { 2 }
///     fn degree(&self) -> f64 { 2.0 }
///     fn value(&self, x: &[f64], z: &[f64]) -> f64 {
///         x[0] * z[0] * z[0] + x[1] * z[1] * z[1]
///     }
///     fn gradient(&self, _: &[f64], z: &[f64], gradient: &mut [f64]) {
///         gradient.copy_from_slice(&[z[0] * z[0], z[1] * z[1]]);
///     }
/// }
///
/// let event = Sublevel::new(&Energy, &[0.125, 0.125])?;
/// let risk = event.risk(&Radial::normal(2)?, &Sampling::new(1_000))?;
/// assert!((risk.value - (-4.0f64).exp()).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Sublevel<'a> {
    pub(super) function: &'a dyn Homogeneous,
    pub(super) x: &'a [f64],
}

impl<'a> Sublevel<'a> {
    /// The event at `x`. The function's degree is spot-checked there.
    pub fn new(function: &'a dyn Homogeneous, x: &'a [f64]) -> Result<Self> {
        let (n, degree) = (function.dimension(), function.degree());
        require((1..=1_000_000).contains(&n), "the dimension", "from 1 to 1,000,000", n as f64)?;
        check_positive("the degree", degree)?;
        check_length("x", x.len(), function.variables())?;
        check_finite("x", x)?;
        for phase in [1.0, -2.3] {
            let mut noise: Vec<f64> = (1..=n).map(|i| (phase * i as f64).sin()).collect();
            let near = function.value(x, &noise);
            noise.iter_mut().for_each(|z| *z *= 2.0);
            let far = function.value(x, &noise) / degree.exp2();
            let holds = near == far || (far - near).abs() <= 1e-6 * near.abs() + 1e-12;
            require(
                holds,
                "c(x, 2ζ)/c(x, ζ)",
                "2 to the power of the degree",
                degree.exp2() * far / near,
            )?;
        }
        Ok(Self { function, x })
    }

    /// The risk P(c(x, ζ) > 1) and its gradient in x.
    pub fn risk(&self, density: &dyn Density, sampling: &Sampling<impl Stop>) -> Result<Estimate> {
        Estimate::of(
            &Source::new(density, self.function.dimension(), sampling.plan(), Purpose::Search)?,
            self,
        )
    }

    /// The risk with an interval at the given confidence.
    pub fn check(
        &self,
        density: &dyn Density,
        sampling: &Sampling<impl Stop>,
        confidence: f64,
    ) -> Result<Check> {
        let source =
            Source::new(density, self.function.dimension(), sampling.plan(), Purpose::Check)?;
        Check::of(&source, self, confidence)
    }

    /// Adds `factor` times the gradient of c at `noise` to `sum`, unless that is empty.
    pub(super) fn add_gradient(
        &self,
        sum: &mut [f64],
        factor: f64,
        noise: &[f64],
        scratch: &mut Vec<f64>,
    ) {
        if factor != 0.0 && !sum.is_empty() {
            scratch.clear();
            scratch.resize(sum.len(), 0.0);
            self.function.gradient(self.x, noise, scratch);
            add_scaled(sum, factor, scratch);
        }
    }
}

impl Integrand for Sublevel<'_> {
    fn width(&self) -> usize {
        self.x.len()
    }

    fn evaluate(&self, law: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]) {
        let degree = self.function.degree();
        let mut scratch = std::mem::take(&mut batch.scratch);
        for ((point, radius, weight), value) in batch.draws().zip(values) {
            let c = self.function.value(self.x, point);
            *value = if c.is_nan() { c } else { 0.0 };
            if c > 0.0 {
                let (tail, slope) = law.tail(radius * c.powf(-degree.recip()));
                *value = weight * tail;
                self.add_gradient(gradient, weight * slope / (degree * c), point, &mut scratch);
            }
        }
        batch.scratch = scratch;
    }
}
