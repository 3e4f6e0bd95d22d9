//! A checked point, with its objective and its multipliers.

use crate::check::{Checked, Measured};
use crate::search::Candidate;
use crate::solution::Snapshot;
use crate::standard::{Constraint, Frame};

/// A constraint binds if loosening it by its own size would gain this share of the objective.
const BINDING: f64 = 1e-5;
/// A gain down to the cone solver's tolerance counts too, if the constraint is near its limit.
const BARELY_BINDING: f64 = 1e-8;
/// The share of the allowed risk that is near the limit.
const NEAR_LIMIT: f64 = 0.9;

#[derive(Debug, Clone)]
pub(crate) struct Incumbent {
    pub(crate) point: Checked,
    /// The value that is minimised.
    pub(crate) objective: f64,
    /// One for each chance constraint.
    pub(crate) multipliers: Vec<f64>,
    /// Whether each chance constraint holds the objective back.
    pub(crate) binding: Vec<bool>,
    pub(crate) kkt_residual: f64,
    /// See [`Candidate::superoptimality`].
    pub(crate) superoptimality: f64,
    /// Whether its search converged here, and only a search from elsewhere could do better.
    pub(crate) is_stationary: bool,
    /// What a later solve may reuse of the constraints, by their indices.
    pub(crate) snapshots: Vec<(usize, Snapshot)>,
}

impl Incumbent {
    /// `point` is the candidate's own, once checked.
    pub(crate) fn new(frame: &Frame<'_>, candidate: Candidate, point: Checked) -> Self {
        let binding = binding(frame, &candidate, point.measured());
        let Candidate { objective, multipliers, kkt_residual, superoptimality, .. } = candidate;
        Self {
            point,
            objective,
            multipliers,
            binding,
            kkt_residual,
            superoptimality,
            is_stationary: false,
            snapshots: Vec::new(),
        }
    }
}

/// Which chance constraints hold the objective back at a candidate with these risks.
pub(crate) fn binding(
    frame: &Frame<'_>,
    candidate: &Candidate,
    measured: &[Measured],
) -> Vec<bool> {
    let d = frame.coordinates(&candidate.x);
    let binds = |(index, constraint): (usize, &Constraint)| {
        let size = constraint.rows.iter().map(|row| row.size(&d)).reduce(f64::max).unwrap_or(1.0);
        let gain = candidate.multipliers[index] * size / candidate.objective.abs().max(1.0);
        let is_near = measured[index].risk >= NEAR_LIMIT * constraint.risk();
        gain > if is_near { BARELY_BINDING } else { BINDING }
    };
    frame.constraints.iter().enumerate().map(binds).collect()
}
