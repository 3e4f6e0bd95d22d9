//! Counts the rounds of a solve, and tells the observer of them in the user's terms.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Context;
use crate::standard::Constraint;
use crate::{Model, Progress, check};

/// What a method says of one round. Its objective and bound are those that it minimises.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Round<'a> {
    pub(crate) objective: Option<f64>,
    pub(crate) bound: Option<f64>,
    /// The chance constraints, and the round's point in their coordinates.
    pub(crate) point: Option<(&'a [Constraint], &'a [f64])>,
    pub(crate) cuts: usize,
    pub(crate) samples: u64,
}

/// Which objective and bound the observer sees.
#[derive(Debug, Clone, Copy)]
enum Shown {
    /// Those of each round.
    Round,
    /// Those of an outer method, whose rounds minimise something else.
    Outer(Option<f64>, Option<f64>),
    /// None: the rounds answer a side question.
    Nothing,
}

pub(super) struct Tally {
    /// What takes a minimised value to the user's objective.
    sign: f64,
    shown: Mutex<Shown>,
    rounds: AtomicUsize,
}

impl Tally {
    pub(super) fn new(model: &Model) -> Self {
        let shown = model.maximised_chance().map_or(Shown::Round, |_| Shown::Outer(None, None));
        Self { sign: model.objective.sign, shown: shown.into(), rounds: 0.into() }
    }

    fn shown(&self) -> MutexGuard<'_, Shown> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Context<'_> {
    pub(crate) fn rounds(&self) -> usize {
        self.tally.rounds.load(Ordering::Relaxed)
    }

    /// Runs `work`, whose rounds minimise something else than the user's objective.
    pub(crate) fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let earlier = std::mem::replace(&mut *self.tally.shown(), Shown::Nothing);
        let result = work();
        *self.tally.shown() = earlier;
        result
    }

    /// Records how far the maximisation of the model's probability has come.
    pub(crate) fn show_outer(&self, objective: Option<f64>, bound: Option<f64>) {
        if let shown @ Shown::Outer(..) = &mut *self.tally.shown() {
            *shown = Shown::Outer(objective, bound);
        }
    }

    pub(crate) fn count_round(&self, round: Round<'_>) {
        let (objective, bound) = match *self.tally.shown() {
            Shown::Round => (round.objective, round.bound),
            Shown::Outer(objective, bound) => (objective, bound),
            Shown::Nothing => (None, None),
        };
        let point =
            round.point.filter(|_| self.watch.observer.wants_risk() && !self.watch.stopped());
        let worst = point.and_then(|(all, x)| check::worst_risk(all, x, &self.next_look()));
        self.watch.observer.progress(&Progress {
            iterations: self.tally.rounds.fetch_add(1, Ordering::Relaxed) + 1,
            seconds: self.watch.seconds(),
            objective: objective.map(|value| self.tally.sign * value),
            bound: bound.map(|value| self.tally.sign * value),
            gap: bound.and(objective).map(|objective| conic::gap(objective, bound)),
            worst_risk: worst.map(|worst| worst.0),
            allowed_risk: worst.map(|worst| worst.1),
            cuts: round.cuts,
            samples: round.samples,
        });
    }
}
