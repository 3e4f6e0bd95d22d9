//! The numbers that steer VR-SPP. The paper's own are in [`paper`](super::paper).

// Steps

/// The proximal step α. The metric sets its scale.
pub(super) const PROXIMAL_STEP: f64 = 1.0;
/// With α = 1 and a norm of 1, this step contracts a rotation fastest.
pub(super) const STEP_SIZE: f64 = 0.5;
/// The fewest inner steps at which a slow rotation keeps most of the damping of a true resolvent.
pub(super) const INNER_STEPS: u64 = 6;
/// A stage that multiplies the residual by this is run again with shorter steps.
pub(super) const ASTRAY: f64 = 100.0;
/// So is one that multiplies both the residual and the multipliers by this. The gauges' curvature
/// grows with the multipliers, so steps that overshoot would otherwise overshoot more and more.
pub(super) const FEEDBACK: f64 = 2.0;
/// What the steps are then divided by.
pub(super) const BACKTRACKING: f64 = 8.0;
/// Each sound stage multiplies that divisor by this.
pub(super) const RECOVERY: f64 = 0.5;
/// The share of a point, or of a row's size, that is only rounding.
pub(super) const ROUNDING: f64 = 1e-12;

// Stages

/// The outer iterations of the first stage: few, since its metric is a guess.
pub(super) const FIRST_STAGE: u64 = 8;
/// Stages double up to this while they make no progress,
pub(super) const LONGEST_STAGE: u64 = 2_048;
/// which is to leave less than this share of the residual.
pub(super) const PROGRESS: f64 = 0.5;
/// Ends a run whose stages are too cheap to reach the limit of work.
pub(super) const MOST_STAGES: usize = 200;
/// The most work, in nanoseconds as the field estimates them.
pub(super) const MOST_WORK: f64 = 1e10;
/// The KKT residual that is aimed for, as a share of the tolerance, since the bound loses some
/// digits,
pub(super) const AIM: f64 = 1e-4;
/// and at most this.
pub(super) const MOST_RESIDUAL: f64 = 1e-9;
/// Stages with no progress that end a run whose residual is within the tolerance.
pub(super) const PATIENCE: usize = 3;
/// Growth by this factor is taken to have no end,
pub(super) const ENDLESS: f64 = 1e9;
/// if it has also passed this multiple of every finite bound.
pub(super) const BEYOND_BOUNDS: f64 = 1e3;

// The metric

/// Ruiz's sweeps. Each halves the logarithm of what is left to scale.
pub(super) const EQUILIBRATIONS: usize = 10;
/// Steps of the power method. A norm that is a little low is caught by backtracking.
pub(super) const POWER_STEPS: usize = 16;
/// The most that one stage changes the weight of the variables against the multipliers by.
pub(super) const REWEIGHING: f64 = 4.0;
/// A gauge is taken to be no nearer to its kink than this share of the last stage's move.
pub(super) const STRIDE: f64 = 0.25;
/// With more variables than this, a user's objective is not probed along each axis.
pub(super) const MOST_AXES: usize = 256;
/// The length of a probe of a user's objective, as a share of the point's.
pub(super) const PROBE: f64 = 1e-5;
/// The share of its terms by which a user's objective may fall below a tangent.
pub(super) const CONVEXITY: f64 = 1e-6;
/// Less work than this, in nanoseconds, is not worth waking the thread pool.
pub(super) const SERIAL_WORK: f64 = 2e6;

// Sampling

/// The room that an aim leaves for the check, in half-widths: one, and both their errors.
pub(super) const ROOM: f64 = 2.4;
/// The least share of its risk that a row aims for.
pub(super) const LEAST_SHARE: f64 = 0.2;
/// The standard error that is enough for a risk, as a share of the half-width of its check.
pub(super) const ERROR_SHARE: f64 = 0.5;
/// A residual within this multiple of its sampling error is hidden by it.
pub(super) const HIDDEN: f64 = 2.0;
/// A change of more than this multiple is real.
pub(super) const CLEAR_NOISE: f64 = 4.0;
/// Batches grow by this multiple of their shortfall, so as not to fall just short,
pub(super) const SPARE_DRAWS: f64 = 1.2;
/// and at most by this, since the point still moves.
pub(super) const MOST_GROWTH: f64 = 4.0;
/// The fewest draws that tell a variance.
pub(super) const PILOT_DRAWS: u64 = 8_192;
/// The most draws once the solve has been told to stop.
pub(super) const HURRIED_DRAWS: u64 = 2_048;
/// The draws from which the KKT residual of a sampled row is reported.
pub(super) const RESIDUAL_DRAWS: u64 = 65_536;
/// The draws wanted beyond a quantile,
pub(super) const QUANTILE_HITS: f64 = 20.0;
/// within these totals. The estimator aims its draws at a rare tail.
pub(super) const QUANTILE_DRAWS: (u64, u64) = (256, 16_384);
/// The draws that take as long as finding a quantile's root.
pub(super) const ROOT_DRAWS: u64 = 4_096;
/// A quantile at a greater risk is too near zero to sample.
pub(super) const MOST_TAIL: f64 = 0.999;
/// A probability is raised to this, so that its square can divide.
pub(super) const LEAST_PROBABILITY: f64 = 1e-100;

// The step back

/// The common draws on which sampled rows are followed.
pub(super) const PROJECTION_DRAWS: u64 = 32_768;
/// A run that has not converged steps this many of their standard errors inside.
pub(super) const STEP_INSIDE: f64 = 3.0;
/// Each look has less of the chance of error than the last, and so needs more draws.
pub(super) const MOST_LOOKS: usize = 4;
/// A check's risk corrects the draws only down to this share of the allowed one.
pub(super) const LEAST_SEEN: f64 = 0.1;
/// How often the tangents are taken anew,
pub(super) const MOST_TANGENTS: usize = 40;
/// and how often once the solve must stop.
pub(super) const HURRIED_TANGENTS: usize = 6;
/// The coefficients that the projections on one set of tangents may visit,
pub(super) const SWEEP_WORK: usize = 20_000_000;
/// in at most so many sweeps.
pub(super) const MOST_SWEEPS: usize = 10_000;
/// A condition may stay broken by this share of its size,
pub(super) const SLIGHT: f64 = 1e-11;
/// or of its standard error.
pub(super) const SLIGHT_ERROR: f64 = 0.05;

// The bound

/// It is verified to this share of the user's tolerance,
pub(super) const BOUND_SHARE: f64 = 0.01;
/// and at least to this, as that of the default method is.
pub(super) const BOUND_TOLERANCE: f64 = 1e-8;
/// A normal of the set is used if it holds a step back by this share of the point.
pub(super) const LEAST_NORMAL: f64 = 1e-6;
