//! Workloads for the sampled estimators. They run on the current rayon pool.

use layercake::Result;
use layercake::density::Radial;
use layercake::sampled::{Estimate, Sampling, Slab, quantile_gauge};

/// The risk P(|ζ·x| > 1) = 0.001, for ζ uniform on the unit 4-ball in 50 dimensions.
#[derive(Debug)]
pub struct BallWorkload {
    ball: Radial,
    x: Vec<f64>,
}

impl BallWorkload {
    /// Scales a direction with unequal entries until its risk is 0.001.
    pub fn new() -> Result<Self> {
        let ball = Radial::uniform_ball(50, 4.0, 1.0)?;
        let direction: Vec<f64> = (0..50).map(|i| 1.0 + f64::from(i) / 49.0).collect();
        let quantile =
            quantile_gauge(&ball, &direction, 1e-3, &Sampling::new(200_000).with_seed(1))?;
        Ok(Self { ball, x: direction.iter().map(|d| d / quantile.value).collect() })
    }

    /// The vector x.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The risk and its gradient from this many draws.
    pub fn risk(&self, draws: u64) -> Result<Estimate> {
        Slab::new(&self.x, 1.0)?.risk(&self.ball, &Sampling::new(draws))
    }

    /// The risk and its gradient, each with a standard error of at most 1% of its (Euclidean) size.
    pub fn to_one_percent(&self) -> Result<Estimate> {
        self.to_error(0.01)
    }

    /// The same for another relative error. It starts from a few draws, not knowing how many it
    /// needs.
    pub fn to_error(&self, relative_error: f64) -> Result<Estimate> {
        let norm = |vector: &[f64]| vector.iter().map(|v| v * v).sum::<f64>().sqrt();
        let mut draws = 16_384;
        loop {
            let estimate = self.risk(draws)?;
            let of_gradient = norm(&estimate.gradient_errors) / norm(&estimate.gradient);
            let excess = of_gradient.max(estimate.standard_error / estimate.value) / relative_error;
            if excess <= 1.0 {
                return Ok(estimate);
            }
            draws = (1.15 * excess * excess * draws as f64) as u64;
        }
    }
}
