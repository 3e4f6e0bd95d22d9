//! The numbers that steer the handlers. An event has its own besides.
//!
//! Unless said otherwise, they are shares of the size of a row.

// Formulation

/// With up to this many chance constraints, leaving some out saves less than the rounds it costs.
pub(super) const FEW_CONSTRAINTS: usize = 32;
/// The share of each risk that a safe split uses. The rest covers the tolerance of its solve.
pub(super) const SAFE_SHARE: f64 = 0.999;
/// The share of its terms by which a row may rise along a ray: ten times what the ray is verified
/// to.
pub(super) const FLAT_RAY: f64 = 1e-11;
/// The share of its terms by which a weight may change along a ray, and count as still.
pub(super) const STILL_WEIGHT: f64 = 1e-12;

// Exact gauges

/// A row comes in when this multiple of its noise would break it, so mostly a round before it binds.
pub(super) const BROUGHT_IN: f64 = 2.0;
/// A model's error counts only where this multiple of the noise would break the row.
pub(super) const NEARLY_BINDING: f64 = 1.05;
/// Noise below this has no direction to speak of.
pub(super) const APEX: f64 = 1e-9;
/// A violation above the cone solver's tolerance has its cut enforced.
pub(super) const VIOLATED: f64 = 1e-8;
/// An amount below this is lost in the cone solver's error.
pub(super) const UNSEEN: f64 = 1e-10;
/// The share of its noise that a ray must have to spare under a law that may not be convex.
pub(super) const SPARE: f64 = 1e-6;
/// A step has overshot if q rose above its tangent by this multiple of what the model did.
pub(super) const OVERSHOOT: f64 = 2.0;
/// The most steps of a line search or of Newton's method on an anchor. Each calls the oracle.
pub(super) const MATCHING_STEPS: usize = 8;
/// A gradient within this share of the prices gives a bound far inside the gap that is aimed for.
pub(super) const MATCHED: f64 = 1e-10;
/// A share of an anchor's worth that the oracle's error cannot explain.
pub(super) const LEAST_GAIN: f64 = 1e-9;
/// The factor on a Newton step that has gained nothing.
pub(super) const BACKTRACKING: f64 = 0.3;

// Ellipsoids

/// The curvature of a gauge is kept within these multiples of a normal law's. At a small risk that
/// of uniform terms is nearly a 1-norm: flat in its large terms, and sharply bent in its small ones.
pub(super) const CURVATURES: (f64, f64) = (1e-5, 1e4);
/// A term with less than this share of the spread moves a gauge by about its square.
pub(super) const NOISY_TERM: f64 = 1e-5;
/// Such a term is cleared unless its share of the gradient is above this, as at a kink.
pub(super) const NOISY_SLOPE: f64 = 10.0 * NOISY_TERM;
/// A step whose squared length is below this share of the gauge's shows only rounding.
pub(super) const LEAST_SECANT: f64 = 1e-14;

// Separable events, in standard deviations and in units of −ln P

/// Each side starts with a cut where it has these shares of the allowed risk.
pub(super) const FIRST_CUTS: [f64; 8] = [1.0, 0.5, 0.2, 0.06, 0.02, 5e-3, 1e-3, 1e-4];
/// A cut comes with others at these shares of the way to its neighbours, which saves rounds.
pub(super) const AROUND: [f64; 4] = [-0.7, -0.3, 0.3, 0.7];
/// The farthest that those neighbours are taken to be.
pub(super) const MOST_REACH: f64 = 0.5;
/// A row is cut if its model is off by this share of an even part of the event's excess,
pub(super) const WORTH_A_CUT: f64 = 0.1;
/// and by this share of the budget, below which it is rounding.
pub(super) const LEAST_WORTH: f64 = 1e-12;
/// A violation from a slope stands if this multiple of it is enough. The rest is curvature.
pub(super) const CURVED: f64 = 1.2;
/// Where a row holds less often than this, its tangent is too steep for the cone solver.
pub(super) const MOST_COST: f64 = 20.0;
/// A tangent flatter than this share of the budget says nothing.
pub(super) const LEAST_SLOPE: f64 = 1e-9;

// Sample sizes, with errors as shares of the risk

/// The share of its risk that a search first aims for. So much room is cheap to check.
pub(super) const ROUGH_SHARE: f64 = 0.85;
/// The standard error that is enough for that aim.
pub(super) const ROUGH_ERROR: f64 = 0.02;
/// Fewer draws cost no less, beside the rest of a round.
pub(super) const FIRST_DRAWS: u64 = 4_096;
/// The failures that plain draws should see at first,
pub(super) const FIRST_HITS: f64 = 8.0;
/// if that takes at most one in so many of the most draws.
pub(super) const FIRST_DIVISOR: u64 = 256;
/// The most work for one evaluation, in units of a constraint's cost of a draw: a second or two.
pub(super) const MOST_WORK: f64 = 8e8;
/// Draws grow only if this multiple is needed, since the need is itself an estimate,
pub(super) const WORTH_GROWING: f64 = 1.15;
/// and then by this multiple of the need, so as not to fall just short.
pub(super) const SPARE_DRAWS: f64 = 1.1;
/// The least and the most that they grow by. Each growth restarts the search.
pub(super) const GROWTH: (f64, f64) = (2.0, 16.0);
/// The growth when restoration stands still. It halves the margins of a proof.
pub(super) const STANDSTILL_GROWTH: f64 = 4.0;
/// The growth when a ray seems to hold, but cannot be shown to.
pub(super) const RAY_GROWTH: f64 = 8.0;
/// A step that bends the model by less than this share of the aim's error needs no evaluation,
pub(super) const SMALL_STEP: f64 = 0.6;
/// nor does one within half the gradient's own loss, up to this.
pub(super) const MOST_LOSS: f64 = 0.1;
/// After so many evaluations on the same draws the steps are fitting their noise,
pub(super) const PATIENT_EVALUATIONS: i32 = 8;
/// and with each one more a step that is this much greater is ignored.
pub(super) const IMPATIENCE: f64 = 1.5;
/// A constraint may bind if it is within this many standard errors of its limit,
pub(super) const NEAR_ERRORS: f64 = 5.0;
/// and for a gauge this share of the risk besides.
pub(super) const NEAR_SHARE: f64 = 0.05;
/// Standard errors come from the spread of 32 replicates.
pub(super) const DEGREES_OF_FREEDOM: f64 = 31.0;
/// The least share of its estimate that a standard deviation is taken to be, in a proof.
pub(super) const ESTIMATED_SPREAD: f64 = 0.75;

// Starts

/// A side farther from the mean than so many deviations is recalled at this distance.
pub(super) const FARTHEST_RECALLED: f64 = 1e6;
/// A separable event is cut at these distances from where each side was. A change of 1% in the
/// prices moves a side by about half a hundredth of a deviation.
pub(super) const AROUND_RECALLED: [f64; 6] = [-0.05, -0.015, -0.005, 0.005, 0.015, 0.05];
/// A start keeps this multiple of the draws that were needed, since to fall short costs a second
/// evaluation on twice the draws.
pub(super) const KEPT_SPARE: f64 = 1.2;
/// The range of what it keeps, in multiples of the draws that were taken.
pub(super) const KEPT: (f64, f64) = (0.6, 1.3);
/// A need is known only to a third or so, and a start's draws are a second estimate of it. So they
/// grow only for this multiple.
pub(super) const WORTH_GROWING_RECALLED: f64 = 1.6;
/// A recalled model that errs by this share of the risk is no better than a rough run, whose
/// evaluations are far cheaper.
pub(super) const STALE: f64 = 0.15;

// Sampled gauges

/// A quantile at a greater risk is too near zero to sample.
pub(super) const MOST_TAIL: f64 = 0.999;
/// The most that one step divides and multiplies a learnt curvature by.
pub(super) const LEARNING: (f64, f64) = (3.0, 4.0);
/// The range of that curvature, in multiples of a normal law's.
pub(super) const STIFFNESS: (f64, f64) = (0.1, 100.0);
/// The draws for an elasticity or a first root, which need only be roughly right,
pub(super) const ROUGH_DRAWS: u64 = 4_096;
/// or one in so many of the sample's, if that is more.
pub(super) const ROUGH_DIVISOR: u64 = 32;

// The edge of a custom event, in logarithms

/// With more variables than this, finding the edge along each axis costs more than it saves.
pub(super) const MOST_AXES: usize = 64;
/// The longest step, since the risk is flat far from the edge.
pub(super) const EDGE_STEP: f64 = 2.0;
/// From this near, one more Newton step errs by less than the sample does.
pub(super) const NEAR_EDGE: f64 = 0.1;
/// A ray that is safe this far out is taken to be safe for ever.
pub(super) const FARTHEST: f64 = 70.0;
/// Enough to walk that far and then halve the bracket to nothing.
pub(super) const MOST_EDGE_STEPS: usize = 200;
