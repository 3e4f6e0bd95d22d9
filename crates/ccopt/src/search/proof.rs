//! Bounds, infeasibility and rays, each established on valid cuts or on the true constraints.

use conic::{Duals, Solved};

use super::handlers::Approximation;
use super::kkt::Gradient;
use super::rules::Tolerance;
use super::subproblem::{Linearisation, Subproblem};
use super::tuning::UNCANCELLED;
use super::{Result, Search, Termination};

/// What a proof of infeasibility rests on, by index.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ConflictSet {
    pub(crate) rows: Vec<usize>,
    pub(crate) constraints: Vec<usize>,
    /// The variables whose bounds it needs.
    pub(crate) bounds: Vec<usize>,
}

impl Search<'_> {
    /// Has each handler find valid rows that do what its cone did, and keep them as cuts.
    pub(super) fn linearise(&mut self) -> Result<Vec<Option<Linearisation>>> {
        self.each(|_, handler, cuts| handler.linearise(cuts))
    }

    /// With those rows in place of the cones, the round's own multipliers give a valid bound.
    pub(super) fn bound_by_linearisation(
        &mut self,
        subproblem: Subproblem,
        solved: &Solved,
    ) -> Result<()> {
        let (program, duals) = subproblem.with_linearisations(&solved.duals, self.linearise()?);
        let stop = || self.context.watch.stopped();
        self.best.raise(conic::bound(&program, &solved.x, &duals, self.targets.gap(), &stop));
        Ok(())
    }

    /// Raises the bound of a search whose models are local or sampled. Sampled handlers first add a
    /// cut from fresh draws.
    pub(crate) fn certify_bound(&mut self) {
        if self.approximation() == Approximation::Local && !self.context.watch.stopped() {
            // A failure here costs only the bound.
            let _ = self.certify().and_then(|()| self.solve_relaxation(Tolerance::Polished));
        }
    }

    pub(super) fn certify(&mut self) -> Result<()> {
        let Some(x) = self.latest.clone().filter(|_| self.is_sampled()) else { return Ok(()) };
        let error = self.certificate_error();
        self.each(|_, handler, cuts| handler.certify(&x, error, cuts)).map(|_| ())
    }

    /// The chance with which each sampled handler's part of the next proof may be wrong.
    pub(super) fn certificate_error(&self) -> f64 {
        self.context.certificate_error() / self.samples().count().max(1) as f64
    }

    /// Tests a ray of the models on the true constraints.
    pub(super) fn test_ray(&mut self, mut ray: Vec<f64>) -> Result<Option<Termination>> {
        self.previous.objective = None;
        ray.truncate(self.base.cost.len());
        let error = self.certificate_error();
        let holds = self.each(|_, handler, cuts| handler.test_ray(&ray, error, cuts))?;
        Ok(holds
            .into_iter()
            .all(|holds| holds)
            .then(|| Termination::Ray(self.frame.direction(&ray))))
    }

    /// The rows, constraints and bounds that a Farkas certificate of this program uses.
    pub(super) fn conflict(&self, subproblem: &Subproblem, duals: &Duals) -> ConflictSet {
        let (base, first) = (self.base, subproblem.first_row());
        let crossed: Vec<usize> =
            (0..base.cost.len()).filter(|&j| base.lower[j] > base.upper[j]).collect();
        if !crossed.is_empty() {
            return ConflictSet { bounds: crossed, ..ConflictSet::default() };
        }
        let tags = subproblem.tagged(duals);
        let mut constraints: Vec<usize> =
            tags.filter(|tag| tag.1 != 0.0).map(|tag| self.owners[tag.0.handler]).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let gradient = Gradient::of_constraints(subproblem, duals, base.cost.len(), |_| false).0;
        let is_held = |&j: &usize| gradient[j].0.abs() > UNCANCELLED * gradient[j].1;
        ConflictSet {
            rows: (0..first).filter(|&i| duals.rows[i] != 0.0).collect(),
            constraints,
            bounds: (0..base.cost.len()).filter(is_held).collect(),
        }
    }
}
