//! The numbers that steer the model of an event on cones.
//!
//! A bend is the second-order term of the logarithm of the risk, so about a share of the risk.

/// The most features of one event. Each replicate of a sample holds a square matrix of them, which
/// makes 64 MB.
pub(super) const MOST_FEATURES: (usize, &str) = (512, "at most 512");
/// Noise below this share of its typical size is too near the cone solver's error to be modelled.
pub(super) const FAINT: f64 = 1e-5;
/// Such cones are held safely at this share of the risk, which is lost in the sampling error.
pub(super) const FAINT_SHARE: f64 = 1e-4;
/// An event that uses this share of its aim may bind.
pub(super) const BINDING: f64 = 0.9;
/// A gradient whose error wastes this share of the risk is too noisy to follow.
pub(super) const NOISY: f64 = 0.04;
/// A ray that is not shown to be safe is modelled where it has grown to this multiple of the cones.
pub(super) const FAR_ALONG: f64 = 100.0;

// Where a model is anchored, in spreads of the cones

/// A risk within this of the aim, in the logarithm of its odds, is modelled where it was taken.
pub(super) const NEAR: f64 = 0.3;
/// Nearer to 1 than this, a risk has too few draws on its boundary.
pub(super) const GREATEST_AIM: f64 = 0.99;
/// The slack of the tightest cone at a usual risk, which is the first guess.
pub(super) const FIRST_DEPTH: f64 = 2.0;
/// The longest first step toward the aim. Later ones may be this multiple of the way so far.
pub(super) const REACH: f64 = 3.0;
/// Enough to walk to the far tail of a Cauchy law and halve a bracket there.
pub(super) const MOST_STEPS: usize = 50;

// Curvature

/// The draws that should carry an estimate of it, and the further ones for each feature.
pub(super) const CARRYING: (f64, f64) = (1_000.0, 20.0);
/// A cone is at an edge if its risk there is within this of the crossed one's, in logarithms.
pub(super) const EDGE: f64 = 0.25;
/// A feature whose curvature those draws show less than this share of gets the rest on its own.
pub(super) const SEEN: f64 = 0.5;
/// The share of its diagonal that is added to a matrix of moments, to outweigh its rounding.
pub(super) const RIDGE: f64 = 1e-10;
/// The bend that a step is expected to have, which scales its cone.
pub(super) const USUAL_BEND: f64 = 0.1;
/// The passes over the cones that find how far the model tightens each. It errs toward more risk.
pub(super) const SWEEPS: usize = 200;

// Probes of the true curvature

/// A probe goes at least far enough to bend this much, so that it stands out from the noise.
pub(super) const PROBE_BEND: f64 = 0.05;
/// A step that bends less is too short to matter at any curvature.
pub(super) const LEAST_BEND: f64 = 1e-5;
/// After a step that bends more, what was probed before no longer applies.
pub(super) const MOST_BEND: f64 = 2.0;
/// The least and the most that the curvature is taken to be, as a multiple of the estimate. Inside
/// the support of a bounded law it may be zero, and at an edge that was missed, infinite.
pub(super) const STIFFNESS: (f64, f64) = (0.03, 30.0);
/// The least if the event is not known to be convex, and so may curve the other way.
pub(super) const LEAST_LOCAL_STIFFNESS: f64 = 0.3;
/// The probes that a model is corrected by, the latest.
pub(super) const REMEMBERED: usize = 4;
/// The most that one probe divides a curvature by. A flat stretch may end at once.
pub(super) const SOFTENING: f64 = 4.0;

// Long steps

/// A step overshoots if it bends by this multiple of what the model says. At 2 it gains nothing.
pub(super) const OVERSHOOT: f64 = 1.5;
/// It may bend by this much more, or the noise and the first of a kink would stop it.
pub(super) const TOLERATED: f64 = 0.03;
/// The least share of such a step that is taken.
pub(super) const LEAST_SHARE: f64 = 1.0 / 32.0;
/// A step that bends more is taken whole. A slight error in it leaves no risk to judge it by.
pub(super) const FAR_BEND: f64 = 10.0;
/// An anchor leaves its tangent behind after a step that is more uncertain than this.
pub(super) const LONG_STEP: f64 = 0.02;
/// A tangent may be holding a point back if it leaves it less than this share of the risk.
pub(super) const TOUCHING: f64 = 1e-4;
