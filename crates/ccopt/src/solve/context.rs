//! What all the searches of one solve share: settings, clock, and the chance of being wrong.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use crate::check::Look;
use crate::observer::Watch;
use crate::{Observer, Settings};

/// The part of the chance of error that goes to intervals. The rest goes to bounds and proofs.
const FOR_INTERVALS: f64 = 0.8;

pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) watch: Watch<'a>,
    /// What takes a minimised value to the user's objective, if it is the user's objective.
    sign: Option<f64>,
    is_hidden: AtomicBool,
    rounds: AtomicUsize,
    looks: AtomicU64,
    certificates: AtomicU64,
}

/// The share of the kth of any number of occasions, from 0. The shares 1/((k + 1)(k + 2)) add up to 1.
fn share(occasion: u64) -> f64 {
    ((occasion + 1) as f64 * (occasion + 2) as f64).recip()
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        observer: &'a dyn Observer,
        sign: Option<f64>,
    ) -> Self {
        let watch = Watch::start(observer, settings.time_limit);
        Self {
            settings,
            watch,
            sign,
            is_hidden: false.into(),
            rounds: 0.into(),
            looks: 0.into(),
            certificates: 0.into(),
        }
    }

    pub(crate) fn rounds(&self) -> usize {
        self.rounds.load(Ordering::Relaxed)
    }

    /// From now on the searches minimise something else than the user's objective.
    pub(crate) fn hide_objective(&self) {
        self.is_hidden.store(true, Ordering::Relaxed);
    }

    /// Counts a round, and shows the observer its minimised objective and bound.
    pub(crate) fn count_round(&self, objective: Option<f64>, bound: Option<f64>) {
        let rounds = self.rounds.fetch_add(1, Ordering::Relaxed) + 1;
        let shown = |value: Option<f64>| {
            Some(self.sign? * value?).filter(|_| !self.is_hidden.load(Ordering::Relaxed))
        };
        self.watch.report(rounds, shown(objective), shown(bound));
    }

    /// The look that comes next, without taking it.
    pub(crate) fn next_look(&self) -> Look<'_> {
        let number = self.looks.load(Ordering::Relaxed);
        let error = FOR_INTERVALS * (1.0 - self.settings.confidence) * share(number);
        Look { seed: self.settings.seed, number, error, watch: &self.watch }
    }

    /// Takes a look: draws of its own, and its share of the chance of error.
    pub(crate) fn look(&self) -> Look<'_> {
        let look = self.next_look();
        self.looks.fetch_add(1, Ordering::Relaxed);
        look
    }

    /// The chance with which the next sampled bound or proof may be wrong.
    pub(crate) fn certificate_error(&self) -> f64 {
        (1.0 - FOR_INTERVALS)
            * (1.0 - self.settings.confidence)
            * share(self.certificates.fetch_add(1, Ordering::Relaxed))
    }
}
