//! The numbers that size the samples of the check. None of them can make an interval wrong.

/// The half-width wanted of the interval of a binding constraint, as a share of its risk. The
/// interval and the search's own error must fit between 98% and 100% of the allowed risk.
pub(crate) const HALF_WIDTH: f64 = 0.0065;
/// The widest interval that is planned for. Beyond it a search would have no risk left to use.
pub(crate) const MOST_WIDTH: f64 = 0.4;
/// The half-width that is enough for a lone constraint that does not bind.
pub(super) const SLACK_WIDTH: f64 = 0.02;
/// A risk that is maximised away is measured no more closely than this.
pub(crate) const NEGLIGIBLE: f64 = 3e-7;
/// The most work for one interval, in units of a constraint's cost of a draw: some ten seconds.
pub(super) const MOST_WORK: f64 = 6e9;
/// The first draws of a pilot, and the fewest of an interval that has one. Fewer cost no less.
pub(super) const PILOT_DRAWS: u64 = 8_192;
/// Guides draw from a stream that no reported interval uses.
pub(super) const PILOT_STREAM: u64 = u64::MAX;
/// Only the estimate of a pilot is used, so any confidence serves.
pub(super) const PILOT_CONFIDENCE: f64 = 0.999;
/// An interval that a start has planned takes this share more than the earlier one needed. It covers
/// a small change of the variance, and the error that is set aside for a second sample.
pub(super) const PLANNED_SPARE: f64 = 0.08;
/// The share of its chance of error that such an interval has. A second sample is seldom needed.
pub(super) const PLANNED_SHARE: f64 = 0.9;
/// Its fewest draws, which still serve as a pilot.
pub(super) const LEAST_PLANNED: u64 = 4_096;
/// The pilot once the solve has been told to stop.
pub(super) const HURRIED_DRAWS: u64 = 256;
/// The share of the time left that a sample is planned to take, so that it is seldom cut short.
pub(super) const TIME_SHARE: f64 = 0.6;
/// A pilot whose standard error is this share of its risk tells the variance well enough.
pub(super) const PILOT_ERROR: f64 = 0.2;
/// Until then it grows by this factor,
pub(super) const PILOT_GROWTH: u64 = 8;
/// up to the draws that would see so many failures at the allowed risk,
pub(super) const PILOT_HITS: f64 = 30.0;
/// or up to one in so many of the most draws.
pub(super) const PILOT_DIVISOR: u64 = 64;
/// What stands for the allowed risk of an event whose probability is maximised.
pub(super) const UNKNOWN_RISK: f64 = 1e-5;
/// The standard error of a rough risk, as a share of it.
pub(super) const ROUGH_ERROR: f64 = 0.01;
/// The steps in which a half-width grows until it can be afforded.
pub(super) const WIDENING: f64 = 1.2;
/// A risk is taken to be clear of its limit by its distance less so many standard errors, and its
/// interval may take one in so many parts of that.
pub(super) const SURE: f64 = 3.0;
