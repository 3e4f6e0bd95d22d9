//! One round of the search: solve the subproblem, move to its answer, and act on the
//! [rules](super::rules).

use conic::{Outcome, Solved};

use super::handlers::Approximation;
use super::rules::{Convergence, Local, Remedy, Round, Tolerance};
use super::screen::Screen;
use super::subproblem::Subproblem;
use super::{Result, Search, Termination};

impl Search<'_> {
    /// One round. It returns a termination if there is no use in another.
    pub(super) fn step(&mut self) -> Result<Option<Termination>> {
        self.round += 1;
        let (approximation, subproblem) = (self.approximation(), self.model());
        let is_matched = approximation == Approximation::Matched;
        let screened = self.screen.apply(&subproblem.program).filter(|_| is_matched);
        let outcome = self.solve(screened.as_ref().unwrap_or(&subproblem.program), self.tolerance);
        let solved = if let Outcome::Solved(solved) = &outcome { Some(solved) } else { None };
        let (objective, variables) = (solved.map(|solved| solved.objective), self.base.cost.len());
        if screened.is_some()
            && !solved.is_some_and(|solved| self.screen.stands(&subproblem, solved, variables))
        {
            self.screen = Screen::default();
        }
        let termination = match outcome {
            Outcome::Solved(mut solved) if is_matched && self.tolerance == Tolerance::Loose => {
                let screen = Screen::new(&subproblem, &mut solved, variables);
                let termination = self.advance(subproblem, &solved, approximation)?;
                if self.tolerance != Tolerance::Loose {
                    self.screen = screen.beyond(self.previous.model_error);
                }
                termination
            }
            Outcome::Solved(solved) => self.advance(subproblem, &solved, approximation)?,
            Outcome::Infeasible(_) | Outcome::Failed(_) if screened.is_some() => None,
            Outcome::Infeasible(duals) if approximation <= Approximation::Outer => {
                Some(Termination::Infeasible(self.conflict(&subproblem, &duals)))
            }
            Outcome::Failed(cause) if approximation == Approximation::Exact => {
                Some(Termination::Stalled(cause))
            }
            Outcome::Infeasible(_) | Outcome::Failed(_) => self.restore()?,
            Outcome::Unbounded(ray) => self.test_ray(ray)?,
            Outcome::Stopped(iterate) => {
                self.latest = self.latest.take().or(iterate.map(|x| x[..variables].to_vec()));
                Some(Termination::Stopped)
            }
        };
        self.count_round(objective, self.latest.as_deref().filter(|_| objective.is_some()));
        Ok(termination)
    }

    /// Moves to the answer of a subproblem whose models had this `approximation`.
    fn advance(
        &mut self,
        subproblem: Subproblem,
        solved: &Solved,
        approximation: Approximation,
    ) -> Result<Option<Termination>> {
        let Self { round: number, tolerance, targets, previous, .. } = *self;
        let found = self.visit(&subproblem, solved, tolerance != Tolerance::Loose)?;
        let mut round = Round {
            number,
            approximation,
            tolerance,
            targets,
            objective: solved.objective,
            found,
            previous,
        };
        if (tolerance, approximation) == (Tolerance::Tight, Approximation::Matched) && round.fits()
        {
            round.found.violation = self.polish(&subproblem, solved)?.unwrap_or(found.violation);
        }
        (self.standstill, self.warm_start) = (None, solved.warm_start(self.base.cost.len()));
        self.tolerance = round.next_tolerance(self.approximation());
        self.previous.objective = round.is_feasible().then_some(solved.objective);
        match approximation {
            Approximation::Exact | Approximation::Outer => self.best.raise(solved.bound),
            Approximation::Matched => {
                if let Some(termination) = self.advance_matched(&round, subproblem, solved)? {
                    return Ok(Some(termination));
                }
            }
            Approximation::Local => return self.advance_local(round.local(self.is_sampled_only())),
        }
        Ok(match round.convergence(self.best.gap(), self.best.error()) {
            Convergence::Open => None,
            Convergence::Converged => Some(Termination::Converged),
            Convergence::Stalled => {
                Some(Termination::stalled("the cone solver could not reach the tolerance"))
            }
        })
    }

    /// The models were right, so mending the answer's own violation saves solving them again.
    fn polish(&mut self, subproblem: &Subproblem, solved: &Solved) -> Result<Option<f64>> {
        if self.targets.meets_tight(solved.violation) {
            return Ok(None);
        }
        let (mut polished, stop) = (solved.clone(), || self.context.watch.stopped());
        conic::mend(&subproblem.program, &mut polished.x, self.targets.tight(), &stop);
        self.separate(subproblem, &polished)
    }

    fn advance_matched(
        &mut self,
        round: &Round,
        subproblem: Subproblem,
        solved: &Solved,
    ) -> Result<Option<Termination>> {
        let before = self.best.gap();
        if round.may_bound() {
            self.bound_by_linearisation(subproblem, solved)?;
        }
        self.previous.model_error = round.found.error;
        match round.remedy(before, self.best.gap()) {
            Remedy::None => Ok(None),
            Remedy::CuttingPlanes => self.cutting_planes(),
            Remedy::Relaxation => Ok(self.solve_relaxation(Tolerance::Polished)?.termination()),
        }
    }

    /// Whether its local models are all sampled, so that a point which leaves them settled leaves
    /// them as they were.
    fn is_sampled_only(&self) -> bool {
        let mut computed = self.handlers.iter().filter(|handler| handler.sample().is_none());
        computed.all(|handler| handler.approximation() <= Approximation::Outer)
    }

    fn advance_local(&mut self, local: Local) -> Result<Option<Termination>> {
        if local != Local::Infeasible {
            self.linearise()?;
        }
        match local {
            Local::Infeasible | Local::Moving => Ok(None),
            Local::Stationary if self.grow() => self.restart().map(|()| None),
            Local::Stationary => Ok(Some(Termination::Converged)),
        }
    }
}
