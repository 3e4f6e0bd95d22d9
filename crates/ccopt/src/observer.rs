//! Watching a solve, and stopping it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Where a solve stands.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Rounds finished.
    pub iterations: usize,
    /// Seconds since the solve began.
    pub seconds: f64,
    /// The objective at the latest point, which may not be feasible.
    pub objective: Option<f64>,
    /// The best bound so far.
    pub bound: Option<f64>,
}

/// Sees the progress of a solve, and may cancel it.
///
/// An [`AtomicBool`] is an observer that cancels once it is set, and `()` is one that does nothing.
pub trait Observer: Sync {
    /// Called after each round.
    fn progress(&self, _progress: &Progress) {}

    /// Asked often, from any thread. Once it is true, the solve returns its best checked point.
    fn cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl Observer for AtomicBool {
    fn cancelled(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// The clock and the observer of one solve.
pub(crate) struct Watch<'a> {
    observer: &'a dyn Observer,
    started: Instant,
    time_limit: Option<f64>,
}

impl<'a> Watch<'a> {
    pub(crate) fn start(observer: &'a dyn Observer, time_limit: Option<f64>) -> Self {
        Self { observer, started: Instant::now(), time_limit }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Why the solve must stop now, if it must.
    pub(crate) fn interruption(&self) -> Option<&'static str> {
        if self.observer.cancelled() {
            Some("the solve was cancelled")
        } else if self.time_limit.is_some_and(|limit| self.seconds() >= limit) {
            Some("the time limit was reached")
        } else {
            None
        }
    }

    pub(crate) fn stopped(&self) -> bool {
        self.interruption().is_some()
    }

    /// The time that remains, if it is limited.
    pub(crate) fn seconds_left(&self) -> Option<f64> {
        if self.stopped() { Some(0.0) } else { self.time_limit.map(|limit| limit - self.seconds()) }
    }

    pub(crate) fn report(&self, iterations: usize, objective: Option<f64>, bound: Option<f64>) {
        self.observer.progress(&Progress { iterations, seconds: self.seconds(), objective, bound });
    }
}
