//! The best points and the best bound of a search.

use conic::gap;

use super::tuning::{CLEAN, KEPT_POINTS};
use crate::standard::Problem;

/// A point that the search takes to be feasible.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) x: Vec<f64>,
    /// The value that is minimised.
    pub(crate) objective: f64,
    pub(crate) violation: f64,
    /// What the objective owes to broken linear rows, at their multipliers.
    pub(crate) superoptimality: f64,
    /// One for each chance constraint.
    pub(crate) multipliers: Vec<f64>,
    pub(crate) kkt_residual: f64,
}

impl Candidate {
    /// A point with no multipliers.
    pub(crate) fn at(problem: Problem<'_>, x: Vec<f64>) -> Self {
        let (objective, multipliers) =
            (problem.objective(&x), vec![0.0; problem.constraints.len()]);
        Self {
            x,
            objective,
            violation: 0.0,
            superoptimality: 0.0,
            multipliers,
            kkt_residual: f64::NAN,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    points: Vec<Candidate>,
    pub(super) bound: Option<f64>,
}

impl Candidates {
    pub(super) fn raise(&mut self, bound: Option<f64>) {
        if bound > self.bound {
            self.bound = bound;
        }
    }

    pub(super) fn add(&mut self, candidate: Candidate) {
        self.points.insert(0, candidate);
        if self.points.len() > KEPT_POINTS {
            let worst = (1..=KEPT_POINTS).max_by(|&a, &b| {
                self.fault(&self.points[a]).total_cmp(&self.fault(&self.points[b]))
            });
            self.points.remove(worst.unwrap_or(KEPT_POINTS));
        }
    }

    pub(super) fn forget_points(&mut self) {
        self.points.clear();
    }

    /// How far a point is from the best objective that can be trusted, and from being feasible.
    fn fault(&self, candidate: &Candidate) -> f64 {
        let least = self.points.iter().map(|point| point.objective).fold(f64::INFINITY, f64::min);
        gap(candidate.objective, Some(self.bound.unwrap_or(least))).max(CLEAN)
            + candidate.violation.max(CLEAN)
    }

    /// Among equals, the latest.
    pub(super) fn best(&self) -> Option<&Candidate> {
        self.points.iter().min_by(|a, b| self.fault(a).total_cmp(&self.fault(b)))
    }

    /// The best point's gap.
    pub(super) fn gap(&self) -> f64 {
        self.best().map_or(f64::INFINITY, |best| gap(best.objective, self.bound))
    }

    /// The worse of the best point's violation and its gap.
    pub(super) fn error(&self) -> f64 {
        self.best()
            .map_or(f64::INFINITY, |best| gap(best.objective, self.bound).max(best.violation))
    }
}
