//! Rounds on the valid cuts alone.
//!
//! Where a row has few terms that matter, its gauge is nearly polyhedral: an ellipsoid fits it
//! badly, and a few cuts fit it well. Their program is a relaxation, so it also gives a bound.

use conic::{Outcome, Solved};

use super::handlers::Approximation;
use super::rules::Tolerance;
use super::subproblem::Subproblem;
use super::tuning::{CLOSE, PAYING};
use super::{Result, Search, Termination};

/// What a solve of the relaxation gave.
pub(super) enum Relaxed {
    Ended(Termination),
    /// Its answer, and the violation there. Every handler could compute that.
    Point(Vec<f64>, f64),
    Nothing,
}

impl Relaxed {
    pub(super) fn termination(self) -> Option<Termination> {
        match self {
            Self::Ended(termination) => Some(termination),
            Self::Point(..) | Self::Nothing => None,
        }
    }
}

impl Search<'_> {
    /// Solves the relaxation for a bound, and cuts off its answer.
    pub(super) fn solve_relaxation(&mut self, tolerance: Tolerance) -> Result<Relaxed> {
        let subproblem = self.relaxation();
        Ok(match self.solve(&subproblem.program, tolerance) {
            Outcome::Solved(solved) => {
                self.best.raise(solved.bound);
                self.warm_start = solved.warm_start(self.base.cost.len());
                let x = solved.x[..self.base.cost.len()].to_vec();
                let violation = self.separate(&subproblem, &solved)?;
                violation.map_or(Relaxed::Nothing, |violation| Relaxed::Point(x, violation))
            }
            Outcome::Infeasible(duals) => {
                Relaxed::Ended(Termination::Infeasible(self.conflict(&subproblem, &duals)))
            }
            Outcome::Unbounded(ray) if self.approximation() != Approximation::Local => {
                self.test_ray(ray)?.map_or(Relaxed::Nothing, Relaxed::Ended)
            }
            Outcome::Stopped(_) => Relaxed::Ended(Termination::Stopped),
            Outcome::Unbounded(_) | Outcome::Failed(_) => Relaxed::Nothing,
        })
    }

    /// Cuts off an answer, or keeps it. Returns its violation if every handler computes it.
    pub(super) fn separate(
        &mut self,
        subproblem: &Subproblem,
        solved: &Solved,
    ) -> Result<Option<f64>> {
        let x = &solved.x[..self.base.cost.len()];
        let violations: Option<Vec<f64>> =
            self.each(|_, handler, cuts| handler.separate(x, cuts))?.into_iter().collect();
        let violation =
            violations.map(|all| all.into_iter().fold(self.base.violation(x, 1.0), f64::max));
        violation.into_iter().for_each(|violation| self.keep(subproblem, solved, violation));
        Ok(violation)
    }

    /// Tightens the relaxation for as long as its answers close in quickly. If they come nearer
    /// than the models have, the models move to the last of them.
    pub(super) fn cutting_planes(&mut self) -> Result<Option<Termination>> {
        let (mut earlier, mut nearest) = ([f64::INFINITY; 2], None);
        let mut is_close = self.cut_violation.min(self.previous.model_error) <= CLOSE;
        loop {
            let tolerance = if is_close { Tolerance::Polished } else { Tolerance::Tight };
            let (x, violation) = match self.solve_relaxation(tolerance)? {
                Relaxed::Point(x, violation) => (x, violation),
                Relaxed::Ended(termination) => return Ok(Some(termination)),
                Relaxed::Nothing => break,
            };
            self.count_round(Some(self.base.objective(&x)), Some(&x));
            if self.targets.meets_gap(self.best.error()) {
                return Ok(Some(Termination::Converged));
            }
            self.cut_violation = violation;
            nearest = (violation < self.previous.model_error).then_some(x);
            if violation >= PAYING * earlier[0] || is_close && violation <= self.targets.tight() {
                break;
            }
            (earlier, is_close) = ([earlier[1], violation], violation <= CLOSE);
        }
        self.move_to(nearest).map(|()| None)
    }
}
