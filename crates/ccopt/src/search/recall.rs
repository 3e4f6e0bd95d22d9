//! What a sampled search leaves for a later solve, and how that solve takes it up.
//!
//! A recalled model only chooses the first point. It gives no cut, and is replaced by an evaluation
//! on the new data before any point is kept.

use super::handlers::{Aim, Formulation, Iterate};
use super::rules::Tolerance;
use super::{Result, Search};
use crate::context::Context;
use crate::solution::Snapshot;
use crate::standard::Frame;
use crate::start::Warm;

fn snapshot(start: &Warm, constraint: usize) -> Option<&Snapshot> {
    start.snapshots.get(constraint)?.as_ref()
}

impl<'a> Search<'a> {
    /// That of each sampled constraint, with its index.
    pub(crate) fn snapshots(&self) -> Vec<(usize, Snapshot)> {
        let each = self.owners.iter().zip(&self.handlers);
        each.filter_map(|(&owner, handler)| {
            let draws = handler.sample()?.draws_to_keep();
            Some((owner, Snapshot { draws, model: handler.remember() }))
        })
        .collect()
    }

    /// A search with the models of a start, at the rough aim. `None` unless it samples, and the
    /// start has a snapshot that fits each sampled constraint.
    pub(crate) fn recalling(
        context: &'a Context<'a>,
        frame: &'a Frame<'a>,
        start: &Warm,
    ) -> Option<Self> {
        let mut sampled = frame.constraints.iter().enumerate().filter(|(_, c)| !c.is_exact());
        if frame.problem.is_exact() || sampled.any(|(index, _)| snapshot(start, index).is_none()) {
            return None;
        }
        let mut search = Self::new(context, frame, Formulation::Joint, None).ok()?;
        search.recall(start).ok()?.then_some(search)
    }

    /// Takes up these aims and the start's draws, and runs one round. Returns whether that bears
    /// the start out.
    pub(crate) fn resume_at(&mut self, start: &Warm, aims: &[Aim]) -> bool {
        let error = self.certificate_error();
        for (owner, sample) in self.samples_mut() {
            sample.set_aim(aims[owner]);
            sample.recall(snapshot(start, owner).map_or(0, |snapshot| snapshot.draws), error);
        }
        self.tolerance = Tolerance::Loose;
        self.recall(start) == Ok(true)
            && self.step() == Ok(None)
            && self.samples().all(|(_, sample)| !sample.is_in_doubt())
    }

    /// Builds the sampled models from their snapshots, and moves the others to the start's point.
    fn recall(&mut self, start: &Warm) -> Result<bool> {
        let (x, owners) = (self.frame.coordinates(&start.x), self.owners.clone());
        let fits = self.each(|index, handler, cuts| match snapshot(start, owners[index]) {
            Some(snapshot) if handler.sample().is_some() => handler.recall(&snapshot.model, &x),
            _ => {
                let iterate = Iterate { x: &x, duals: None, struggling: false };
                handler.evaluate(&iterate, cuts).map(|_| true)
            }
        })?;
        self.latest = Some(x);
        Ok(fits.into_iter().all(|fits| fits))
    }
}
