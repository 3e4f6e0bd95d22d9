//! A body stretched along the coordinate axes.

use std::sync::Arc;

use rand::Rng;

use crate::error::{Result, check_dimension, check_positive, check_query, check_size};
use crate::linalg::with_scratch;
use crate::{Body, ExactSampler};

/// The body {(s₁x₁, …, sₙxₙ) : x ∈ K}, with one factor for all axes or one for each.
///
/// ```
/// use minkowski::{Body, PBall, Scaled};
///
/// let disc = Scaled::new(PBall::new(2, 2.0)?, 0.5)?;
/// assert_eq!(disc.gauge(&[3.0, 4.0]), 10.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Scaled {
    body: Arc<dyn Body>,
    factors: Arc<[f64]>,
}

impl Scaled {
    /// The body enlarged by a positive factor.
    pub fn new(body: impl Body + 'static, factor: f64) -> Result<Self> {
        check_dimension(body.dimension())?;
        let factors = vec![factor; body.dimension()];
        Self::along_axes(body, factors)
    }

    /// The body stretched by a positive factor along each axis.
    pub fn along_axes(body: impl Body + 'static, factors: Vec<f64>) -> Result<Self> {
        check_dimension(body.dimension())?;
        check_size("the vector of factors", body.dimension(), factors.len())?;
        factors.iter().try_for_each(|&factor| check_positive("each scale", factor))?;
        Ok(Self { body: Arc::new(body), factors: factors.into() })
    }

    /// Runs a query of the inner body with the scaling `by` applied to its input and its output.
    fn conjugate(
        &self,
        by: fn(f64, f64) -> f64,
        query: impl FnOnce(&[f64], &mut [f64]) -> Result<f64>,
        input: &[f64],
        output: &mut [f64],
    ) -> Result<f64> {
        check_query(self.dimension(), input, output)?;
        let value = self.with_rescaled(by, input, |inner| query(inner, output))?;
        output.iter_mut().zip(&*self.factors).for_each(|(x, &factor)| *x = by(*x, factor));
        Ok(value)
    }

    fn with_rescaled<T>(
        &self,
        by: impl Fn(f64, f64) -> f64,
        input: &[f64],
        query: impl FnOnce(&[f64]) -> T,
    ) -> T {
        // A wrong length is kept, for the inner body to refuse.
        with_scratch(input.len(), |inner| {
            for (inner, (&x, &factor)) in inner.iter_mut().zip(input.iter().zip(&*self.factors)) {
                *inner = by(x, factor);
            }
            query(inner)
        })
    }
}

impl Body for Scaled {
    fn dimension(&self) -> usize {
        self.factors.len()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.with_rescaled(|x, s| x / s, point, |inner| self.body.gauge(inner))
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.with_rescaled(|x, s| x / s, point, |inner| self.body.contains(inner))
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        self.conjugate(|x, s| x / s, |x, out| self.body.subgradient(x, out), point, subgradient)
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.conjugate(|y, s| y * s, |y, out| self.body.support_point(y, out), direction, point)
    }

    fn exact_log_volume(&self) -> Option<f64> {
        Some(self.body.exact_log_volume()? + self.factors.iter().map(|s| s.ln()).sum::<f64>())
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        let inner = self.body.exact_sampler()?;
        Some(Box::new(ScaledSampler { inner, factors: Arc::clone(&self.factors) }))
    }

    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        let body = self.body.exact_polar()?;
        Some(Arc::new(Self { body, factors: self.factors.iter().map(|s| s.recip()).collect() }))
    }
}

#[derive(Debug)]
struct ScaledSampler {
    inner: Box<dyn ExactSampler>,
    factors: Arc<[f64]>,
}

impl ScaledSampler {
    fn stretch(&self, points: &mut [f64]) {
        for point in points.chunks_exact_mut(self.factors.len()) {
            point.iter_mut().zip(&*self.factors).for_each(|(x, factor)| *x *= factor);
        }
    }
}

impl ExactSampler for ScaledSampler {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        self.inner.uniform(rng, points);
        self.stretch(points);
    }

    fn cone(&self, rng: &mut dyn Rng, points: &mut [f64]) -> bool {
        self.inner.cone(rng, points).then(|| self.stretch(points)).is_some()
    }
}
