//! One round of the search: solve the models, move to the answer, and decide what comes next.

use conic::{Outcome, Solved};

use super::cutting::CLOSE;
use super::draft::Draft;
use super::pieces::Reading;
use super::record::{USABLE, gap};
use super::screen::Screen;
use super::{Care, Ending, Fidelity, ROUGH, Result, STRUGGLING, Search};

/// From this round on, models whose error is above this share of the last are helped by cuts.
const LAGGING: (usize, f64) = (3, 0.3);

impl Search<'_> {
    /// One round. It returns an ending if there is no use in another.
    pub(super) fn step(&mut self) -> Result<Option<Ending>> {
        self.round += 1;
        let (fidelity, draft) =
            (self.fidelity(), self.draft(|piece, draft| piece.write_model(draft)));
        let screened = self.screen.apply(&draft.program).filter(|_| fidelity == Fidelity::Matched);
        let outcome = self.solve(screened.as_ref().unwrap_or(&draft.program), self.care);
        let objective =
            if let Outcome::Solved(solved) = &outcome { Some(solved.objective) } else { None };
        let variables = self.base.cost.len();
        if screened.is_some()
            && !matches!(&outcome, Outcome::Solved(solved) if self.screen.stands(&draft, solved, variables))
        {
            self.screen = Screen::default();
        }
        let ending = match outcome {
            Outcome::Solved(mut solved)
                if self.care == Care::Rough && fidelity == Fidelity::Matched =>
            {
                let screen = Screen::new(&draft, &mut solved, variables);
                let ending = self.advance(draft, &solved, fidelity)?;
                if self.care > Care::Rough {
                    self.screen = screen.beyond(self.model_error);
                }
                ending
            }
            Outcome::Solved(solved) => self.advance(draft, &solved, fidelity)?,
            Outcome::Infeasible(_) | Outcome::Failed(_) if screened.is_some() => None,
            Outcome::Infeasible(duals) if fidelity <= Fidelity::Outer => {
                Some(Ending::Infeasible(self.culprits(&draft, &duals)))
            }
            Outcome::Failed(cause) if fidelity == Fidelity::Exact => Some(Ending::Stalled(cause)),
            Outcome::Infeasible(_) | Outcome::Failed(_) => self.restore()?,
            Outcome::Unbounded(ray) => self.follow(ray)?,
            Outcome::Stopped(iterate) => {
                let iterate = iterate.map(|x| x[..variables].to_vec());
                self.latest = self.latest.take().or(iterate);
                Some(Ending::Stopped)
            }
        };
        self.count_round(objective);
        Ok(ending)
    }

    /// The models were right, so mending the answer's own violation saves solving them again.
    fn polish(&mut self, draft: &Draft, solved: &Solved, reading: &mut Reading) -> Result<()> {
        if solved.violation > 2.0 * self.finest() {
            let mut polished = solved.clone();
            conic::mend(&draft.program, &mut polished.x, self.finest(), &|| {
                self.context.watch.stopped()
            });
            reading.violation = self.cut_off(draft, &polished)?.unwrap_or(reading.violation);
        }
        Ok(())
    }

    /// Moves to the answer of a round whose models had this `fidelity`.
    fn advance(
        &mut self,
        draft: Draft,
        solved: &Solved,
        fidelity: Fidelity,
    ) -> Result<Option<Ending>> {
        let (is_accurate, target) = (self.care > Care::Rough, self.target());
        let mut reading = self.visit(&draft, solved, is_accurate)?;
        if self.care == Care::Accurate
            && fidelity == Fidelity::Matched
            && reading.error <= 2.0 * self.finest()
        {
            self.polish(&draft, solved, &mut reading)?;
        }
        self.elastic = (f64::INFINITY, 0);
        let was_thorough = self.care == Care::Thorough;
        self.warm_start = solved.warm_start(self.base.cost.len());
        self.care = match reading.error {
            error if error > ROUGH.1 && !is_accurate => Care::Rough,
            // The models are right, so whatever still falls short is the cone solver's.
            error if error <= 2.0 * self.finest() && is_accurate && !reading.unsettled => {
                Care::Thorough
            }
            _ if self.fidelity() <= Fidelity::Outer => Care::Thorough,
            _ => Care::Accurate,
        };
        if fidelity <= Fidelity::Outer {
            self.record.raise(solved.bound);
        }
        let is_feasible = is_accurate && reading.violation <= USABLE && !reading.unsettled;
        let earlier =
            std::mem::replace(&mut self.standing, is_feasible.then_some(solved.objective));
        if fidelity == Fidelity::Local {
            if !is_feasible {
                return Ok(None);
            }
            self.substitutes()?;
            let is_stationary = gap(solved.objective, earlier) <= 2.0 * target
                && (reading.violation <= 2.0 * self.finest() || self.round > STRUGGLING.1);
            if is_stationary && self.grow() {
                return self.restart().map(|()| None);
            }
            return Ok(is_stationary.then_some(Ending::Converged));
        }
        if fidelity == Fidelity::Matched {
            let (is_slow, earlier_gap) = (self.round > STRUGGLING.1, self.record.gap());
            if is_feasible || is_slow {
                self.bound_by_substitutes(draft, solved)?;
            }
            let earlier_error = std::mem::replace(&mut self.model_error, reading.error);
            let lags =
                self.round >= LAGGING.0 && reading.error > (LAGGING.1 * earlier_error).max(CLOSE);
            let is_stuck = (is_feasible && earlier.is_some() || is_slow)
                && self.record.gap() >= (LAGGING.1 * earlier_gap).max(2.0 * target);
            let ending = match (lags, is_stuck) {
                (true, _) => self.cut_while_it_pays()?,
                (_, true) => self.tighten(Care::Thorough)?.ending(),
                _ => None,
            };
            if ending.is_some() {
                return Ok(ending);
            }
        }
        // With nothing to mend, the next program would be the same.
        let is_final = was_thorough
            && (fidelity == Fidelity::Exact || fidelity == Fidelity::Outer && reading.error == 0.0);
        let is_spent = was_thorough
            && reading.error <= 2.0 * self.finest()
            && self.record.gap() <= 10.0 * target;
        Ok(match self.record.error() {
            error
                if error <= 2.0 * target && reading.violation <= 2.0 * self.finest()
                    || error <= if was_thorough { 10.0 } else { 2.0 } * self.finest() =>
            {
                Some(Ending::Converged)
            }
            error if (is_final || is_spent) && error <= self.context.settings.tolerance => {
                Some(Ending::Converged)
            }
            _ => is_final.then(|| {
                Ending::Stalled("the cone solver could not reach the tolerance".to_owned())
            }),
        })
    }
}
