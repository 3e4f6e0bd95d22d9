//! The numbers that steer the model of an event.
//!
//! The budget is `−ln p`, and the moves of a side are in its standard deviations.

// Where a model is anchored

/// An evaluation within this of the budget, in logarithms, is modelled where it was taken. Any other
/// is first moved to the budget along each side's own law.
pub(super) const NEAR: f64 = 0.3;
/// Where the event holds less than this share of what it must, its gradient says too little.
pub(super) const INFORMED: f64 = 0.3;
/// Boole's model then adds this share of an even part of the risk to each side, so that none is
/// flat.
pub(super) const BOOLE_FLOOR: f64 = 0.1;
/// A side with less than this share of the risk is modelled where it has that share.
pub(super) const NEGLIGIBLE: f64 = 1e-7;
/// The greatest risk of a side with random coefficients. Its quantile is a norm only below a half.
pub(super) const CONVEX_RISK: f64 = 0.5 - 1e-4;
/// A side's quadratic model is trusted up to this multiple of its risk,
pub(super) const TRUSTED: f64 = 6.0;
/// or up to an even part of the whole risk over this, so that an idle side can come in.
pub(super) const TRUSTED_PART: f64 = 3.0;
/// The least move that counts, and that of the difference which gives a density's slope.
pub(super) const STEP: f64 = 1e-3;
/// The range of a tail's hazard rate, which for a normal law is about its distance from the mean.
pub(super) const HAZARD: (f64, f64) = (1.0, 4.0);
/// The least deviation of a row, as a share of its size. Moves are divided by it.
pub(super) const LEAST_SPREAD: f64 = 1e-7;
/// Sides whose weights agree to this share are one face.
pub(super) const PARALLEL: f64 = 1e-10;
/// The least slope of the risk that a violation is measured by.
pub(super) const LEAST_RATE: f64 = 1e-9;
/// An event that uses this share of its aim may bind.
pub(super) const BINDING: f64 = 0.9;

// Damping, in multiples of the sides' own curvature

/// The most that one step can raise it to from nothing.
pub(super) const FIRST_DAMPING: f64 = 2.0;
/// Less than this is not worth its cone.
pub(super) const LEAST_DAMPING: f64 = 1e-3;
/// More would only upset the scaling of the subproblem.
pub(super) const MOST_DAMPING: f64 = 1e6;
/// The share of the budget that the damping term is expected to take, which scales its cone.
pub(super) const DAMPING_SIZE: f64 = 0.1;
/// A side with no slope is damped by this share of its own density, so that its move is bounded.
pub(super) const DAMPED: f64 = 1e-3;
/// A squared step below this share of the budget shows no curvature in a computed risk,
pub(super) const EXACT_STEP: f64 = 1e-12;
/// and one below this none in a sampled risk.
pub(super) const SAMPLED_STEP: f64 = 1e-6;

// The error of a sampled model

/// A gradient whose error wastes this share of the risk is too noisy to follow.
pub(super) const NOISY: f64 = 0.04;
/// Once a side's risk has fallen by this much in logarithms, moving it further adds no error.
pub(super) const FADED: f64 = 1.5;
/// A side that others hide may still count by this share of its own density.
pub(super) const HIDDEN: f64 = 0.05;
/// The share of a face's edges that counts as its curvature, since its neighbours can move with it.
pub(super) const TIE: f64 = 0.3;

// Starts

/// The most damping that is taken from a start. Much more could pass for convergence.
pub(super) const RECALLED_DAMPING: f64 = 10.0;
/// No law has a density near this, so a greater slope is taken for damage.
pub(super) const STEEPEST_RECALLED: f64 = 1e6;

// Coupling

/// Faces that are all less correlated than this hardly hide each other.
pub(super) const WEAK: f64 = 0.5;
/// The edges that stand for all those of one face. Few keep the cone sparse.
pub(super) const EDGES: usize = 6;
/// The draws take about this many operations, and no more faces are coupled than it allows.
pub(super) const WORK: usize = 1 << 24;
/// The fewest draws that show anything, and the most that a curvature needs.
pub(super) const DRAWS: (usize, usize) = (8, 128);
/// Each edge is met from both its faces, so a half would be exact. Too much is safer than too
/// little.
pub(super) const EDGE_WEIGHT: f64 = 0.75;
/// An edge has at most this multiple of the density of its farther face.
pub(super) const FAR_FACE: f64 = 4.0;
/// The narrowest kernel, for faces that coincide.
pub(super) const LEAST_WIDTH: f64 = 1e-4;
/// Multiples of the golden ratio spread the starts of the faces' resampling evenly.
pub(super) const GOLDEN: f64 = 0.618;

// Cuts of an event with a common shock

/// Each takes a Hessian by quadrature, and three or four are usual.
pub(super) const NEWTON_STEPS: usize = 8;
/// Slopes that are within this share of the prices are as good as the quadrature.
pub(super) const MATCHED: f64 = 1e-9;
/// A side with less than this share of the prices is left where it is.
pub(super) const LEAST_PRICE: f64 = 1e-9;
/// A side with less than this share of the slope is idle.
pub(super) const IDLE: f64 = 1e-5;
/// Keeps the scaled Hessian positive definite in spite of its error.
pub(super) const RIDGE: f64 = 1e-4;

// Sketches of sampled laws

/// Each knot has the last one's risk over this.
pub(super) const RATIO: f64 = 3.0;
/// The fewest draws beyond the last knot that still place it.
pub(super) const LAST_HITS: usize = 12;
/// The draws wanted beyond the allowed risk.
pub(super) const RISK_HITS: f64 = 300.0;
/// The least distance between knots, which keeps the density finite.
pub(super) const KNOT_GAP: f64 = 1e-6;
/// The fewest draws, if there is room for them.
pub(super) const SKETCH_DRAWS: usize = 4_096;
/// The most numbers kept: 64 MB.
pub(super) const MOST_NUMBERS: usize = 1 << 23;
/// The most operations for sketching all the rows.
pub(super) const SKETCH_WORK: usize = 1 << 28;
