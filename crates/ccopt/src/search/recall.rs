//! What a search leaves for a later solve, and how that solve takes it up.
//!
//! A recalled model only chooses the first point. An evaluation on the new data replaces it before
//! any point is kept, and a recalled cut is only a place at which to derive one.

use super::handlers::{Aim, Formulation, Iterate, Sample};
use super::rules::Tolerance;
use super::tuning::ROUGH_RUN;
use super::{Result, Search};
use crate::check::{Basis, Measured};
use crate::context::Context;
use crate::solution::Snapshot;
use crate::standard::Frame;
use crate::start::Warm;

fn snapshot(start: &Warm, constraint: usize) -> Option<&Snapshot> {
    start.snapshots.get(constraint)?.as_ref()
}

impl<'a> Search<'a> {
    /// That of each sampled constraint or event with its index, once a check has `measured` them.
    pub(crate) fn snapshots(&self, measured: &[Measured]) -> Vec<(usize, Snapshot)> {
        let mut snapshots = Vec::new();
        for (&owner, handler) in self.owners.iter().zip(&self.handlers) {
            let (draws, model) =
                (handler.sample().map_or(0, Sample::draws_to_keep), handler.remember());
            let check_draws = match measured[owner].basis {
                Basis::Sampled { needed, .. } => needed,
                Basis::Computed | Basis::Bounded => 0,
            };
            if draws > 0 || !model.is_empty() {
                snapshots.push((owner, Snapshot { draws, check_draws, model }));
            }
        }
        snapshots
    }

    /// A search for a start to [resume](Self::resume_at). `None` unless the start has a snapshot
    /// of each sampled constraint.
    pub(crate) fn for_start(
        context: &'a Context<'a>,
        frame: &'a Frame<'a>,
        start: &Warm,
    ) -> Option<Self> {
        let mut sampled = frame.constraints.iter().enumerate().filter(|(_, c)| !c.is_exact());
        if sampled.any(|(index, _)| snapshot(start, index).is_none()) {
            return None;
        }
        Self::new(context, frame, Formulation::Joint, None).ok()
    }

    /// The answer of the start's models at the rough aim, for a stop to fall back on. There is none
    /// if the start's draws are so few that the check ends about when a rough run would.
    pub(crate) fn rough_point(&mut self, start: &Warm) -> Option<Vec<f64>> {
        let is_long = self.samples().any(|(owner, sample)| {
            snapshot(start, owner).is_some_and(|own| {
                own.draws.saturating_add(own.check_draws) > ROUGH_RUN * sample.draws()
            })
        });
        (is_long && self.recall(start).ok()?).then(|| self.probe())?
    }

    /// Takes up these aims and the start's models and draws, and runs one round. Returns whether
    /// that bears the start out.
    pub(crate) fn resume_at(&mut self, start: &Warm, aims: &[Aim]) -> bool {
        let error = self.certificate_error();
        for (owner, sample) in self.samples_mut() {
            sample.set_aim(aims[owner]);
            sample.recall(snapshot(start, owner).map_or(0, |snapshot| snapshot.draws), error);
        }
        let is_borne_out = self.recall(start) == Ok(true)
            && self.step() == Ok(None)
            && self.samples().all(|(_, sample)| !sample.is_in_doubt());
        // The next round is likely to be the last.
        self.tolerance = Tolerance::Polished;
        is_borne_out
    }

    /// Builds the models that have snapshots, and moves the others to the start's point. Returns
    /// whether all the sampled ones were built.
    pub(crate) fn recall(&mut self, start: &Warm) -> Result<bool> {
        let (x, owners) = (self.frame.coordinates(&start.x), self.owners.clone());
        let fits = self.each(|index, handler, cuts| {
            let numbers = snapshot(start, owners[index]).map(|snapshot| &snapshot.model);
            let is_built =
                numbers.map_or(Ok(false), |numbers| handler.recall(numbers, &x, cuts))?;
            if is_built || handler.sample().is_some() {
                return Ok(is_built);
            }
            handler.evaluate(&Iterate { x: &x, duals: None, struggling: false }, cuts).map(|_| true)
        })?;
        self.latest = Some(x);
        Ok(fits.into_iter().all(|fits| fits))
    }
}
