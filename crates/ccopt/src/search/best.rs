//! The best point and the best bound of a search.

use conic::gap;

use super::tuning::CLEAN;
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

/// The best point and the best bound.
#[derive(Debug, Default)]
pub(super) struct Best {
    pub(super) point: Option<Candidate>,
    pub(super) bound: Option<f64>,
}

impl Best {
    pub(super) fn raise(&mut self, bound: Option<f64>) {
        if bound > self.bound {
            self.bound = bound;
        }
    }

    /// Takes the candidate unless the point so far is nearer to being both feasible and optimal.
    pub(super) fn offer(&mut self, candidate: Candidate) {
        let least = self.point.iter().fold(candidate.objective, |least, p| least.min(p.objective));
        // Against a distant bound, even the solver's noise would tell two objectives apart.
        let ideal = self.bound.map_or(least, |bound| bound.max(least));
        let fault = |point: &Candidate| {
            gap(point.objective, Some(ideal)).max(CLEAN) + point.violation.max(CLEAN)
        };
        if self.point.as_ref().is_none_or(|point| fault(&candidate) <= fault(point)) {
            self.point = Some(candidate);
        }
    }

    pub(super) fn gap(&self) -> f64 {
        self.point.as_ref().map_or(f64::INFINITY, |point| gap(point.objective, self.bound))
    }

    /// The worse of the point's violation and its gap.
    pub(super) fn error(&self) -> f64 {
        self.point.iter().fold(self.gap(), |gap, point| gap.max(point.violation))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_points_that_only_noise_tells_apart_the_latest_is_kept() {
        let point = |objective, violation| Candidate {
            x: Vec::new(),
            objective,
            violation,
            superoptimality: 0.0,
            multipliers: Vec::new(),
            kkt_residual: 0.0,
        };
        for bound in [None, Some(-50.0), Some(1.0)] {
            let mut best = Best { point: None, bound };
            let offers = [(1.0, 0.0), (1.0 + 1e-9, 0.0), (1.1, 0.0), (1.0, 1e-7)];
            offers.into_iter().for_each(|(cost, violation)| best.offer(point(cost, violation)));
            assert_eq!(best.point.unwrap().objective, 1.0 + 1e-9);
        }
    }
}
