//! What all the searches of one solve share: settings, clock, and the chance of being wrong.

mod progress;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use progress::Round;
use progress::Tally;

use crate::check::{self, Checked, Look, Rejection};
use crate::solution::Snapshot;
use crate::standard::Problem;
use crate::start::Warm;
use crate::watch::Watch;
use crate::{Model, Observer, Settings};

/// The part of the chance of error that goes to intervals. The rest goes to bounds and proofs.
const FOR_INTERVALS: f64 = 0.8;

pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) watch: Watch<'a>,
    /// The seed of the searches and the checks. A start changes it from the user's.
    pub(crate) seed: u64,
    /// The solves that led to the start.
    pub(crate) earlier_solves: u32,
    /// See [`Look::planned`].
    planned: Vec<u64>,
    tally: Tally,
    looks: AtomicU64,
    certificates: AtomicU64,
}

/// The share of the kth of any number of occasions, from 0. The shares 1/((k + 1)(k + 2)) add up to
/// 1.
fn share(occasion: u64) -> f64 {
    ((occasion + 1) as f64 * (occasion + 2) as f64).recip()
}

impl<'a> Context<'a> {
    /// Starts the clock of a solve of this model.
    pub(crate) fn new(model: &Model, settings: &'a Settings, observer: &'a dyn Observer) -> Self {
        let (watch, tally) = (Watch::start(observer, settings.time_limit), Tally::new(model));
        let (seed, looks, certificates) = (settings.seed, 0.into(), 0.into());
        Self {
            settings,
            watch,
            seed,
            earlier_solves: 0,
            planned: Vec::new(),
            tally,
            looks,
            certificates,
        }
    }

    /// Turns to draws that this start was not fitted to, in the numbers that it suggests.
    pub(crate) fn begin_at(&mut self, start: &Warm) {
        (self.seed, self.earlier_solves) = (start.reseed(self.settings.seed), start.solves);
        let planned =
            |snapshot: &Option<Snapshot>| snapshot.as_ref().map_or(0, |own| own.check_draws);
        self.planned = start.snapshots.iter().map(planned).collect();
    }

    /// Whether the bound shows the objective to be optimal.
    pub(crate) fn closes(&self, objective: f64, bound: Option<f64>) -> bool {
        conic::gap(objective, bound) <= self.settings.tolerance
    }

    /// Checks a point, on fresh draws if the problem needs any.
    pub(crate) fn check(&self, problem: Problem<'_>, x: Vec<f64>) -> Result<Checked, Rejection> {
        check::check(problem, x, || self.look(!problem.is_exact()))
    }

    /// The look that comes next. One that `is_taken` spends its draws and its share of the chance
    /// of error.
    pub(crate) fn look(&self, is_taken: bool) -> Look<'_> {
        let number = self.looks.fetch_add(u64::from(is_taken), Ordering::Relaxed);
        let error = FOR_INTERVALS * (1.0 - self.settings.confidence) * share(number);
        // A later look has less of the chance of error than a start has planned for.
        let planned = if number == 0 { &self.planned[..] } else { &[] };
        Look { seed: self.seed, number, error, planned, watch: &self.watch }
    }

    /// The look that comes next, to plan with.
    pub(crate) fn next_look(&self) -> Look<'_> {
        self.look(false)
    }

    /// The chance with which the next sampled bound or proof may be wrong.
    pub(crate) fn certificate_error(&self) -> f64 {
        (1.0 - FOR_INTERVALS)
            * (1.0 - self.settings.confidence)
            * share(self.certificates.fetch_add(1, Ordering::Relaxed))
    }
}
