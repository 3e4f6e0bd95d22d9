//! A risk with a confidence interval.

use super::estimate::mean_and_error;
use super::source::{CHECK_CHAIN, Integrand, Source};
use crate::confidence::{check_confidence, half_width};
use crate::error::{Result, check_positive};
use crate::root::increasing_root;

/// A risk with an interval that holds at any sample size, by
/// [`bounded_mean`](crate::confidence::bounded_mean).
///
/// The confidence is that of one look. A caller who looks again must take another stream, and
/// share the chance of error between the looks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The estimate of the risk.
    pub risk: f64,
    /// The lower end of the interval, wrong with probability at most (1 − confidence)/2.
    pub lower: f64,
    /// The upper end of the interval, wrong with probability at most (1 − confidence)/2.
    pub upper: f64,
    /// The standard error of `risk`.
    pub standard_error: f64,
    /// The number of draws.
    pub draws: u64,
    /// Whether the draws came from Markov chains. The interval then takes the means of independent
    /// chains, of 64 draws each, as its data, and is valid only as far as the chains have mixed.
    pub rests_on_mixing: bool,
    /// The variance and the largest possible value of one independent unit.
    variance: f64,
    bound: f64,
}

impl Check {
    /// About how many draws a check of the same event needs for an interval of this half-width.
    ///
    /// It extrapolates from this check's variance, so it is too low if no draw has met the risk.
    pub fn draws_for(&self, half_width_wanted: f64, confidence: f64) -> Result<u64> {
        check_positive("the half-width", half_width_wanted)?;
        check_confidence(confidence)?;
        let slack =
            |units| half_width_wanted - half_width(units, self.variance, self.bound, confidence);
        let units = increasing_root(slack, 1e4).ceil().max(1.0);
        Ok((units * unit(self.rests_on_mixing) as f64) as u64)
    }

    pub(super) fn of(source: &Source, integrand: &dyn Integrand, confidence: f64) -> Result<Self> {
        Self::within(source, integrand, 1.0, confidence)
    }

    /// The check of an integrand that is at `most` so much before it is weighted.
    pub(super) fn within(
        source: &Source,
        integrand: &dyn Integrand,
        most: f64,
        confidence: f64,
    ) -> Result<Self> {
        check_confidence(confidence)?;
        let replicates = source.integrate(integrand, source.sampling.draws)?;
        let draws = source.split(source.sampling.draws).1 * replicates.len() as u64;
        let rests_on_mixing = !source.independent;
        let (mean, _) = mean_and_error(&replicates, |r| r.mean);
        let (mean_square, _) = mean_and_error(&replicates, |r| {
            if rests_on_mixing { r.batch_mean_square } else { r.mean_square }
        });
        let variance = (mean_square - mean * mean).max(0.0);
        let bound = most * source.largest_weight();
        let units = draws / unit(rests_on_mixing);
        let check = Self::from_moments(units, mean, variance, bound, confidence)?;
        Ok(Self { draws, rests_on_mixing, ..check })
    }

    /// The check from independent, identically distributed values in [0, `bound`].
    pub(crate) fn from_moments(
        draws: u64,
        mean: f64,
        variance: f64,
        bound: f64,
        confidence: f64,
    ) -> Result<Self> {
        check_confidence(confidence)?;
        let margin = half_width(draws as f64, variance, bound, confidence);
        Ok(Self {
            risk: mean.min(1.0),
            lower: (mean - margin).clamp(0.0, 1.0),
            upper: (mean + margin).min(1.0),
            standard_error: (variance / draws as f64).sqrt(),
            draws,
            rests_on_mixing: false,
            variance,
            bound,
        })
    }
}

/// The draws in one independent unit.
fn unit(rests_on_mixing: bool) -> u64 {
    if rests_on_mixing { CHECK_CHAIN as u64 } else { 1 }
}
