//! A value and a gradient with their standard errors.

use super::source::{Integrand, Replicate, Source};
use crate::error::Result;

/// A sampled value with its gradient.
///
/// The standard errors come from the spread of up to 32 independent replicates, and are infinite
/// for a single draw. They are a guide: for a guarantee take a [`Check`](super::Check).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate. A weighted estimate of a probability is not clipped to 1.
    pub value: f64,
    /// The standard error of `value`.
    pub standard_error: f64,
    /// The estimate of the (Clarke) gradient.
    pub gradient: Vec<f64>,
    /// The standard error of each entry of `gradient`.
    pub gradient_errors: Vec<f64>,
    /// The number of draws.
    pub draws: u64,
    /// (Σv)²/Σv² over the draws' values v: about how many of them carry the estimate.
    pub effective_draws: f64,
    /// Whether the draws came from Markov chains, so that the estimate is unbiased only as far as
    /// they have mixed.
    pub rests_on_mixing: bool,
}

impl Estimate {
    /// Whether fewer than 100 draws carry the estimate. The value and its standard error may then
    /// both be far too small.
    pub fn has_collapsed(&self) -> bool {
        self.effective_draws < 100.0
    }

    pub(super) fn of(source: &Source, integrand: &dyn Integrand) -> Result<Self> {
        let draws = source.sampling.draws;
        Ok(Self::pool(source, draws, &source.integrate(integrand, draws)?))
    }

    pub(super) fn pool(source: &Source, draws: u64, replicates: &[Replicate]) -> Self {
        let draws = source.split(draws).1 * replicates.len() as u64;
        let (value, standard_error) = mean_and_error(replicates, |r| r.mean);
        let (mean_square, _) = mean_and_error(replicates, |r| r.mean_square);
        let entries = 0..replicates[0].gradient.len();
        let (gradient, gradient_errors) =
            entries.map(|i| mean_and_error(replicates, |r| r.gradient[i])).unzip();
        let effective_draws =
            if mean_square > 0.0 { draws as f64 * value * value / mean_square } else { 0.0 };
        let rests_on_mixing = !source.independent;
        Self {
            value,
            standard_error,
            gradient,
            gradient_errors,
            draws,
            effective_draws,
            rests_on_mixing,
        }
    }
}

/// The mean of `f` over the replicates, and its standard error.
pub(crate) fn mean_and_error<R>(replicates: &[R], f: impl Fn(&R) -> f64) -> (f64, f64) {
    let count = replicates.len() as f64;
    let mean = replicates.iter().map(&f).sum::<f64>() / count;
    let squares: f64 = replicates.iter().map(|r| (f(r) - mean).powi(2)).sum();
    (mean, if count > 1.0 { (squares / (count * (count - 1.0))).sqrt() } else { f64::INFINITY })
}
