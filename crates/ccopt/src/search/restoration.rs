//! What a search does when its models admit no point: prove that none exists, or move the models
//! to where they need the least loosening.

use conic::Outcome;

use super::handlers::Approximation;
use super::rules::{Previous, Tolerance};
use super::tuning::{LEAST_LOOSENING, SAME_LOOSENING, STANDSTILL};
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
        let termination = match self.approximation() {
            Approximation::Local => self.solve_relaxation(Tolerance::Tight)?.termination(),
            _ => self.cutting_planes()?,
        };
        if termination.is_some() {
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
        self.certify()?;
        self.samples_mut().for_each(|(_, sample)| sample.grow_if_it_matters());
        let cause = "no feasible point was found, and no proof that there is none";
        Ok((repeats >= STANDSTILL).then(|| Termination::stalled(cause)))
    }
}
