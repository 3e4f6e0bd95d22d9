//! What a search does when its models admit no point: prove that none exists, or move the models
//! to where they need the least loosening.

use conic::Outcome;

use super::handlers::Approximation;
use super::rules::{Previous, Tolerance};
use super::tuning::{
    CUTS_GAIN, LEAST_LOOSENING, ROUNDING, SAME_LOOSENING, STANDSTILL, STRUGGLING_ROUND,
};
use super::{Result, Search, Termination};

/// The loosening that the last elastic program needed, and how many before it needed the same.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Standstill {
    loosening: f64,
    repeats: usize,
}

impl Standstill {
    fn after(earlier: Option<Self>, loosening: f64) -> Self {
        let is_same = |earlier: &Self| {
            loosening > LEAST_LOOSENING
                && (loosening - earlier.loosening).abs() <= SAME_LOOSENING * loosening
        };
        Self {
            loosening,
            repeats: earlier.filter(is_same).map_or(0, |earlier| earlier.repeats + 1),
        }
    }
}

impl Search<'_> {
    pub(super) fn restore(&mut self) -> Result<Option<Termination>> {
        self.previous = Previous::NONE;
        // Damping alone can put every feasible point out of a model's reach.
        if self.handlers.iter_mut().fold(false, |softened, handler| handler.soften() | softened) {
            return Ok(None);
        }
        let (before, is_exact) = (self.cut_violation, self.approximation() != Approximation::Local);
        let tolerance =
            if self.round > STRUGGLING_ROUND { Tolerance::Polished } else { Tolerance::Tight };
        let termination = if is_exact {
            self.cutting_planes()?
        } else {
            self.solve_relaxation(tolerance)?.termination()
        };
        if termination.is_some() || is_exact && self.cut_violation < CUTS_GAIN * before {
            return Ok(termination);
        }
        let mut elastic = self.model();
        elastic.make_elastic();
        let solved = match self.solve(&elastic.program, Tolerance::Tight) {
            Outcome::Solved(solved) => solved,
            Outcome::Stopped(_) => return Ok(Some(Termination::Stopped)),
            // The cuts of the relaxation may still lead somewhere.
            _ => return Ok(None),
        };
        self.visit(&elastic, &solved, false)?;
        self.linearise()?;
        let repeats =
            self.standstill.insert(Standstill::after(self.standstill, solved.objective)).repeats;
        if repeats == 0 {
            return Ok(None);
        }
        if self.handlers.iter().any(|handler| handler.approximation() == Approximation::Matched) {
            let share = ROUNDING[(repeats - 1) % ROUNDING.len()];
            let mut rounded =
                self.subproblem(|handler, subproblem| handler.write_rounded(share, subproblem));
            rounded.drop_objective();
            if let Outcome::Infeasible(duals) = self.solve(&rounded.program, Tolerance::Tight) {
                return Ok(Some(Termination::Infeasible(self.conflict(&rounded, &duals))));
            }
        }
        self.certify()?;
        self.samples_mut().for_each(|(_, sample)| sample.grow_if_it_matters());
        let cause = "no feasible point was found, and no proof that there is none";
        Ok((repeats >= STANDSTILL * if is_exact { 3 } else { 1 })
            .then(|| Termination::stalled(cause)))
    }
}
