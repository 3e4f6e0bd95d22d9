//! Rounds on the valid cuts alone.
//!
//! Where a row has few terms that matter, its gauge is nearly polyhedral: an ellipsoid fits it
//! badly, and a few cuts fit it well. Their program is a relaxation, so it also gives a bound.

use conic::{Outcome, Solved};

use super::draft::Draft;
use super::{Care, Ending, Fidelity, Result, Search};

/// Cuts go on while every two rounds leave less than this share of the violation.
const PAYING: f64 = 0.25;
/// Below this violation the next answer may be the last, so it is solved thoroughly.
pub(super) const CLOSE: f64 = 1e-6;

/// What a solve of the relaxation gave.
pub(super) enum Relaxed {
    Ended(Ending),
    /// Its answer, and the violation there if every piece computes it.
    Point(Vec<f64>, Option<f64>),
    Nothing,
}

impl Relaxed {
    pub(super) fn ending(self) -> Option<Ending> {
        match self {
            Self::Ended(ending) => Some(ending),
            Self::Point(..) | Self::Nothing => None,
        }
    }
}

impl Search<'_> {
    /// Solves the relaxation for a bound, and cuts off its answer.
    pub(super) fn tighten(&mut self, care: Care) -> Result<Relaxed> {
        let draft = self.draft(|piece, draft| piece.write_relaxation(draft));
        Ok(match self.solve(&draft.program, care) {
            Outcome::Solved(solved) => {
                self.record.raise(solved.bound);
                self.warm_start = solved.warm_start(self.base.cost.len());
                let x = solved.x[..self.base.cost.len()].to_vec();
                let violation = self.cut_off(&draft, &solved)?;
                Relaxed::Point(x, violation)
            }
            Outcome::Infeasible(duals) => {
                Relaxed::Ended(Ending::Infeasible(self.culprits(&draft, &duals)))
            }
            Outcome::Unbounded(ray) if self.fidelity() != Fidelity::Local => {
                self.follow(ray)?.map_or(Relaxed::Nothing, Relaxed::Ended)
            }
            Outcome::Stopped(_) => Relaxed::Ended(Ending::Stopped),
            Outcome::Unbounded(_) | Outcome::Failed(_) => Relaxed::Nothing,
        })
    }

    /// Cuts off an answer, or keeps it. Returns its violation if every piece computes it.
    pub(super) fn cut_off(&mut self, draft: &Draft, solved: &Solved) -> Result<Option<f64>> {
        let x = &solved.x[..self.base.cost.len()];
        let violations: Option<Vec<f64>> =
            self.each(|_, piece| piece.cut(x))?.into_iter().collect();
        let violation =
            violations.map(|all| all.into_iter().fold(self.base.violation(x, 1.0), f64::max));
        violation.into_iter().for_each(|violation| self.keep(draft, solved, violation));
        Ok(violation)
    }

    /// Tightens the relaxation for as long as its answers close in quickly. If they come nearer
    /// than the models have, the models move to the last of them.
    pub(super) fn cut_while_it_pays(&mut self) -> Result<Option<Ending>> {
        let (mut earlier, mut nearest) = ([f64::INFINITY; 2], None);
        let mut is_close = self.cut_violation.min(self.model_error) <= CLOSE;
        loop {
            let (x, violation) =
                match self.tighten(if is_close { Care::Thorough } else { Care::Accurate })? {
                    Relaxed::Ended(ending) => return Ok(Some(ending)),
                    Relaxed::Point(x, Some(violation)) => (x, violation),
                    Relaxed::Point(_, None) | Relaxed::Nothing => break,
                };
            self.count_round(Some(self.base.objective(&x)));
            if self.record.error() <= 2.0 * self.target() {
                return Ok(Some(Ending::Converged));
            }
            self.cut_violation = violation;
            nearest = (violation < self.model_error).then_some(x);
            if violation >= PAYING * earlier[0] || is_close && violation <= self.finest() {
                break;
            }
            (earlier, is_close) = ([earlier[1], violation], violation <= CLOSE);
        }
        nearest.map_or(Ok(()), |x| self.move_to(&x)).map(|()| None)
    }
}
