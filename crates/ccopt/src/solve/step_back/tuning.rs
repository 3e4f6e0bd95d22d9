//! The numbers that steer the step back.

// Margins

/// The share of the tolerance that a point may cost for having its faint noise made to vanish.
pub(super) const SLIGHT: f64 = 0.05;
/// In large units, a variable may be this far from the bound or the zero that it is meant to be at.
/// These are tried only if all else fails.
pub(super) const WIDER_ZEROS: [f64; 2] = [1e-4, 1e-1];
/// The first margin of a constraint that fails, as a share of a row's terms: about the oracles'
/// error.
pub(super) const FIRST_MARGIN: f64 = 1e-13;
/// The factor by which it grows with each failure.
pub(super) const GROWTH: f64 = 4.0;
/// By then a margin is 1e-4 of a row's terms, and the point is no longer near.
pub(super) const MOST_STEPS: usize = 16;
/// Each failure also earns this share of what rounding the point can do to the row.
pub(super) const ROUNDING_MARGIN: f64 = 0.125;
/// The shares of its size by which a linear row may come to be broken, and may stay broken. Twice
/// the second is still within the check's tolerance.
pub(super) const LINEAR_ROOM: (f64, f64) = (1e-8, 4e-7);
/// A constraint that uses this share of its risk is held too, lest the step break it.
pub(super) const NEAR_LIMIT: f64 = 0.5;
/// A side with this multiple of the whole risk is too far out for the tangent of −ln P to mend.
pub(super) const FAR_OUT: f64 = 2.0;
/// The share of its constraint's risk that is left to a row whose noise is meant to vanish.
pub(super) const APEX_SHARE: f64 = 1e-6;

// The correction, in its own unit

/// That unit, as a multiple of the longest way to any one half-space. Rows that meet at an angle
/// need a longer way together.
pub(super) const UNIT: f64 = 30.0;
/// The most that a variable may change by. Rows farther off than this are left out.
pub(super) const TRUST: f64 = 300.0;
/// The margin of every half-space, so that mending one does not break the next.
pub(super) const MARGIN: f64 = 1e-3;
/// What a projection aims to leave of a violation: well within that margin.
pub(super) const PRECISION: f64 = 1e-5;
/// That of the cone solver, where no projection serves.
pub(super) const TOLERANCE: f64 = 1e-8;
