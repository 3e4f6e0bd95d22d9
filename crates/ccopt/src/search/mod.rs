//! The matching-ellipsoid method.
//!
//! Each round has every handler write a convex model of its constraint, solves that subproblem, and
//! shows the answer to the handlers, which move their models there. The models are not relaxations,
//! so a bound, an infeasibility or a ray is taken from them only after [`proof`] has established it.

mod best;
mod cuts;
mod cutting;
mod handlers;
mod kkt;
mod proof;
mod recall;
mod restoration;
mod round;
mod rules;
mod screen;
mod subproblem;
#[cfg(test)]
mod tests;
mod tuning;

use std::cell::OnceCell;

use conic::{Outcome, Program, Solved};
use rayon::prelude::*;

use best::Best;
pub(crate) use best::Candidate;
use cuts::{Cut, Cuts, Validity};
pub(crate) use handlers::{Aim, Formulation, Precision};
use handlers::{Approximation, Built, Evaluation, Handler, Iterate, Sample};
pub(crate) use proof::ConflictSet;
use restoration::Standstill;
use rules::{Convergence, Patience, Previous, Targets, Tolerance};
use screen::Screen;
use subproblem::{OwnDuals, Subproblem};
use tuning::{CLOSER, LOOSE, LOOSEST, MOST_ROUNDS, PROBING, STRUGGLING_ROUND, USABLE};

use crate::context::{self, Context};
use crate::standard::Frame;

type Result<T> = layercake::Result<T>;

/// How a search ended. Its best point and bound stay in the search.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Termination {
    /// The bound closes the gap or, if the models are local or sampled, the point is stationary.
    Converged,
    Infeasible(ConflictSet),
    /// Every feasible point stays feasible along this ray, and improves. There may be none.
    Ray(Vec<f64>),
    Stopped,
    /// Why it went no further.
    Stalled(String),
}

impl Termination {
    fn stalled(cause: &str) -> Self {
        Self::Stalled(cause.to_owned())
    }
}

impl From<layercake::Error> for Termination {
    fn from(error: layercake::Error) -> Self {
        match error {
            layercake::Error::Interrupted => Self::Stopped,
            error => Self::Stalled(error.to_string()),
        }
    }
}

/// It works in the coordinates of its frame, and takes and gives points in the problem's own.
pub(crate) struct Search<'a> {
    context: &'a Context<'a>,
    frame: &'a Frame<'a>,
    formulation: Formulation,
    /// The objective, the bounds and the linear rows.
    base: &'a Program,
    handlers: Vec<Box<dyn Handler<'a> + 'a>>,
    /// The constraint of each handler.
    owners: Vec<usize>,
    /// The cuts of each handler.
    pool: Vec<Cuts>,
    best: Best,
    /// The latest point, feasible or not.
    latest: Option<Vec<f64>>,
    targets: Targets,
    /// That of the next round.
    tolerance: Tolerance,
    /// Rounds since the search began, or since its draws last grew.
    round: usize,
    previous: Previous,
    /// The violation at the last answer of the cuts alone.
    cut_violation: f64,
    /// While the models admit no point, what restoration has come to.
    standstill: Option<Standstill>,
    warm_start: conic::WarmStart,
    screen: Screen,
    /// The states of the base, once a round has had a point to condense it about.
    states: OnceCell<Option<conic::States>>,
}

impl<'a> Search<'a> {
    /// Places the models at `start`, if a point is thought to be near the optimum.
    pub(crate) fn new(
        context: &'a Context<'a>,
        frame: &'a Frame<'a>,
        formulation: Formulation,
        start: Option<&[f64]>,
    ) -> Result<Self> {
        let Built { handlers, owners, pool } =
            handlers::build(&frame.program, &frame.constraints, formulation, context)?;
        let is_exact =
            handlers.iter().all(|handler| handler.approximation() == Approximation::Exact);
        let mut search = Self {
            context,
            frame,
            formulation,
            base: &frame.program,
            handlers,
            owners,
            pool,
            best: Best::default(),
            latest: None,
            targets: Targets { accepted: context.settings.tolerance, factor: 1.0 },
            tolerance: if is_exact { Tolerance::Polished } else { Tolerance::Loose },
            round: 0,
            previous: Previous::NONE,
            cut_violation: f64::INFINITY,
            standstill: None,
            warm_start: conic::WarmStart::default(),
            screen: Screen::default(),
            states: OnceCell::new(),
        };
        search.move_to(start.map(|x| frame.coordinates(x)))?;
        Ok(search)
    }

    pub(crate) fn best(&self) -> Option<Candidate> {
        let best = self.best.point.as_ref()?;
        Some(Candidate { x: self.frame.point(&best.x), ..best.clone() })
    }

    pub(crate) fn bound(&self) -> Option<f64> {
        self.best.bound
    }

    /// The best point, or else the latest.
    pub(crate) fn position(&self) -> Option<Vec<f64>> {
        let best = self.best.point.as_ref().map(|best| &best.x[..]);
        Some(self.frame.point(best.or(self.latest.as_deref())?))
    }

    /// About where the answer lies: that of the first models or, if they have none, the point that
    /// comes nearest to meeting them.
    pub(crate) fn probe(&self) -> Option<Vec<f64>> {
        let (program, stop) = (self.model().program, || self.context.watch.stopped());
        let give_up = &|reason: &str| self.context.watch.interrupt(reason);
        let options = conic::Options { give_up, ..conic::Options::new(PROBING, &stop) };
        let d = match conic::solve(&program, &options) {
            Outcome::Solved(solved) => solved.x,
            Outcome::Stopped(_) => return None,
            _ => conic::least_violation(&program, &options)?,
        };
        Some(self.frame.point(&d[..self.base.cost.len()]))
    }

    pub(crate) fn is_sampled(&self) -> bool {
        self.samples().next().is_some()
    }

    /// How well each constraint's sampled model is known.
    pub(crate) fn precisions(&self) -> Vec<Precision> {
        let mut precisions = vec![Precision::default(); self.frame.constraints.len()];
        self.samples().for_each(|(owner, sample)| precisions[owner] = sample.binding_precision());
        precisions
    }

    /// Runs rounds until the search ends.
    pub(crate) fn run(&mut self) -> Termination {
        self.rounds().unwrap_or_else(Termination::from)
    }

    /// Forgets the points so far, and runs on to a smaller error.
    pub(crate) fn run_closer(&mut self) -> Termination {
        self.targets.factor *= CLOSER;
        self.restart().map_or_else(Termination::from, |()| self.run())
    }

    /// Forgets the points so far, and runs again with these aims for each constraint's sampling.
    pub(crate) fn run_at(&mut self, aims: &[Aim]) -> Termination {
        self.samples_mut().for_each(|(owner, sample)| sample.set_aim(aims[owner]));
        self.grow();
        self.restart().map_or_else(Termination::from, |()| self.run())
    }

    fn rounds(&mut self) -> Result<Termination> {
        let mut patience = Patience::NEW;
        for _ in 0..MOST_ROUNDS {
            if self.context.watch.stopped() {
                return Ok(Termination::Stopped);
            }
            if let Some(termination) = self.step()? {
                return Ok(termination);
            }
            let error = self.best.error();
            let has_gap = error.is_finite() && self.approximation() != Approximation::Local;
            match patience.after(self.round, error, has_gap, self.targets) {
                Convergence::Open => {}
                Convergence::Converged => return Ok(Termination::Converged),
                Convergence::Stalled => break,
            }
        }
        Ok(Termination::stalled("the search made no more progress"))
    }

    /// Shows the answer of a subproblem to the handlers, and keeps it if it is feasible and `counts`.
    fn visit(
        &mut self,
        subproblem: &Subproblem,
        solved: &Solved,
        counts: bool,
    ) -> Result<Evaluation> {
        let x = &solved.x[..self.base.cost.len()];
        let mut found =
            self.evaluate(x, &subproblem.duals_by_handler(&solved.duals, self.handlers.len()))?;
        found.violation = found.violation.max(self.base.violation(x, 1.0));
        if !found.unsettled && (counts || self.best.point.is_none()) {
            self.keep(subproblem, solved, found.violation);
        }
        Ok(found)
    }

    fn move_to(&mut self, d: Option<Vec<f64>>) -> Result<()> {
        d.map_or(Ok(()), |d| self.evaluate(&d, &[]).map(|_| ()))
    }

    fn evaluate(&mut self, x: &[f64], duals: &[OwnDuals]) -> Result<Evaluation> {
        self.latest = Some(x.to_vec());
        let struggling = self.round > STRUGGLING_ROUND;
        let all = self.each(|index, handler, cuts| {
            handler.evaluate(&Iterate { x, duals: duals.get(index), struggling }, cuts)
        })?;
        Ok(all.into_iter().fold(Evaluation::default(), Evaluation::worst))
    }

    fn keep(&mut self, subproblem: &Subproblem, solved: &Solved, violation: f64) {
        if violation > USABLE {
            return;
        }
        let x = solved.x[..self.base.cost.len()].to_vec();
        let by_handler = subproblem.multipliers(&solved.duals, self.handlers.len());
        let tangents: Vec<_> = self.handlers.iter().map(|handler| handler.tangent()).collect();
        let kkt_residual =
            kkt::residual(subproblem, &solved.duals, &x, &tangents, &by_handler).max(violation);
        let mut multipliers = vec![0.0; self.frame.constraints.len()];
        by_handler.iter().zip(&self.owners).for_each(|(own, &owner)| multipliers[owner] += own);
        if self.is_sampled() {
            // Sampling does not say which of two points is the more feasible.
            self.best.point = None;
        }
        let (objective, superoptimality) =
            (self.base.objective(&x), kkt::superoptimality(self.base, &solved.duals, &x));
        self.best.offer(Candidate {
            x,
            objective,
            violation,
            superoptimality,
            multipliers,
            kkt_residual,
        });
    }

    /// The sample of each handler that has one, with its constraint.
    fn samples(&self) -> impl Iterator<Item = (usize, &Sample<'a>)> {
        self.owners.iter().zip(&self.handlers).filter_map(|(&owner, h)| Some((owner, h.sample()?)))
    }

    fn samples_mut(&mut self) -> impl Iterator<Item = (usize, &mut Sample<'a>)> {
        let each = self.owners.iter().zip(&mut self.handlers);
        each.filter_map(|(&owner, handler)| Some((owner, handler.sample_mut()?)))
    }

    /// Gives more draws to the handlers that need them. Returns whether any did.
    fn grow(&mut self) -> bool {
        self.samples_mut().fold(false, |grew, (_, sample)| sample.grow() | grew)
    }

    /// Evaluates the handlers again where the search stands, after their draws or aims have changed.
    fn restart(&mut self) -> Result<()> {
        self.best.point = None;
        (self.round, self.previous.objective, self.standstill) = (0, None, None);
        self.move_to(self.latest.clone())
    }

    /// Asks every handler, in parallel.
    fn each<T: Send>(
        &mut self,
        ask: impl Fn(usize, &mut dyn Handler<'a>, &mut Cuts) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // Waking the threads would cost a small model a tenth of its time.
        if let [handler] = &mut self.handlers[..] {
            return Ok(vec![ask(0, &mut **handler, &mut self.pool[0])?]);
        }
        let each = self.handlers.par_iter_mut().zip(&mut self.pool).enumerate();
        let answers: Vec<_> =
            each.map(|(index, (handler, cuts))| ask(index, &mut **handler, cuts)).collect();
        answers.into_iter().collect()
    }

    /// The subproblem of the handlers' models, and of the cuts that are enforced.
    fn model(&self) -> Subproblem {
        self.subproblem(|handler, to| handler.write_model(to), |cut| cut.is_enforced)
    }

    /// The subproblem that every feasible point satisfies.
    fn relaxation(&self) -> Subproblem {
        self.subproblem(
            |handler, to| handler.write_relaxation(to),
            |cut| cut.validity == Validity::Global,
        )
    }

    fn subproblem(
        &self,
        write: fn(&dyn Handler<'a>, &mut Subproblem),
        takes: fn(&Cut) -> bool,
    ) -> Subproblem {
        let mut subproblem = Subproblem::new(self.base);
        for (index, (handler, cuts)) in self.handlers.iter().zip(&self.pool).enumerate() {
            subproblem.begin(index, handler.scale());
            write(&**handler, &mut subproblem);
            cuts.iter().filter(|cut| takes(cut)).for_each(|cut| subproblem.cut(cut));
        }
        subproblem
    }

    fn solve(&self, program: &Program, tolerance: Tolerance) -> Outcome {
        let watch = &self.context.watch;
        let target = match tolerance {
            Tolerance::Loose if self.handlers.len() == 1 => LOOSEST,
            Tolerance::Loose => LOOSE,
            Tolerance::Tight | Tolerance::Polished => self.targets.tight(),
        };
        let condenser = self.latest.as_deref().and_then(|near| {
            let states = self.states.get_or_init(|| conic::States::of(self.base)).as_ref()?;
            Some(conic::Condenser { states, near })
        });
        let stop = || watch.stopped();
        let options = conic::Options {
            thorough: tolerance == Tolerance::Polished,
            warm_start: Some(&self.warm_start),
            condenser,
            give_up: &|reason| watch.interrupt(reason),
            ..conic::Options::new(target, &stop)
        };
        conic::solve(program, &options)
    }

    /// Counts a round. The bound of a restriction is none on the problem, and is not shown.
    fn count_round(&self, objective: Option<f64>, x: Option<&[f64]>) {
        let is_restricted = matches!(self.formulation, Formulation::Boole | Formulation::Safe);
        self.context.count_round(context::Round {
            objective,
            bound: self.bound().filter(|_| !is_restricted),
            point: x.map(|x| (&self.frame.constraints[..], x)),
            cuts: self.pool.iter().map(|cuts| cuts.iter().len()).sum(),
            samples: self.samples().map(|(_, sample)| sample.draws()).sum(),
        });
    }

    /// The weakest of the handlers'.
    fn approximation(&self) -> Approximation {
        self.handlers
            .iter()
            .map(|handler| handler.approximation())
            .max()
            .unwrap_or(Approximation::Exact)
    }
}
