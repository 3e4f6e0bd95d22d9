//! The numbers that steer the search for the greatest probability.

/// Ten or so trials are usual. This ends a search that gains ever less.
pub(super) const MOST_TRIALS: usize = 40;
/// Dinkelbach's steps converge within this many trials unless they have turned linear.
pub(super) const PLAIN_TRIALS: usize = 6;
/// The first trial risk: usual for a model, and cheap to sample.
pub(super) const FIRST_RISK: f64 = 0.1;
/// The greatest, short of 1 so that its quantile is finite.
pub(super) const GREATEST_RISK: f64 = 1.0 - 1e-6;
/// The first step below the incumbent's risk, as a share of the tolerance. A proof there gives a
/// bound about as close as that of any other solve.
pub(super) const FIRST_STEP: f64 = 0.02;
/// The widest step at which a proof still closes the gap, as a share of the tolerance.
pub(super) const WIDEST_STEP: f64 = 0.95;
/// A step that proves nothing was lost in the cone solver's error, and grows by this factor.
pub(super) const WIDENING: f64 = 9.0;
/// A secant goes at least this share of the way up from the bound, so that the bracket shrinks.
pub(super) const SAFEGUARD: f64 = 0.1;
/// An approach on few draws goes on while each trial leaves less than this share of the risk.
pub(super) const GAINING: f64 = 0.8;
/// A risk can be proved the least if a check comes within this multiple of its usual half-width.
pub(super) const MEASURABLE: f64 = 1.5;
/// The most that one trial tightens the rows by, in standard deviations. It keeps the margin finite.
pub(super) const DEEPEST: f64 = 10.0;
/// A row whose noise has vanished keeps this share of its typical deviation, or no margin moves it.
pub(super) const LEAST_SPREAD: f64 = 1e-4;
/// The step, in standard deviations, of the difference that gives the slope of a risk.
pub(super) const SLOPE_STEP: f64 = 1e-4;
