//! The clock of a solve, and its stop.

use std::sync::OnceLock;
use std::time::Instant;

use layercake::sampled::Stop;

use crate::Observer;

/// The seconds that a solve has for checking its best point, once it has been told to stop.
const GRACE: f64 = 0.5;

/// The clock and the observer of one solve.
pub(crate) struct Watch<'a> {
    pub(crate) observer: &'a dyn Observer,
    started: Instant,
    time_limit: Option<f64>,
    /// Why the solve must stop, and the time at which that was first seen.
    interruption: OnceLock<(String, f64)>,
}

/// Ends a sample when the solve must stop or, if it began after that, when the grace is over.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    watch: &'a Watch<'a>,
    has_grace: bool,
}

impl std::fmt::Debug for Deadline<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Deadline").field("has_grace", &self.has_grace).finish_non_exhaustive()
    }
}

impl Stop for Deadline<'_> {
    fn is_due(&self) -> bool {
        if self.has_grace { self.watch.overdue() } else { self.watch.stopped() }
    }
}

/// Draws under the watch of a solve.
pub(crate) type Sampling<'a> = layercake::sampled::Sampling<Deadline<'a>>;

impl<'a> Watch<'a> {
    pub(crate) fn start(observer: &'a dyn Observer, time_limit: Option<f64>) -> Self {
        Self { observer, started: Instant::now(), time_limit, interruption: OnceLock::new() }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Stops the solve for this reason, unless it has been stopped already.
    pub(crate) fn interrupt(&self, reason: &str) {
        self.interruption.get_or_init(|| (reason.to_owned(), self.seconds()));
    }

    /// Why the solve must stop now, if it must.
    pub(crate) fn interruption(&self) -> Option<&str> {
        if self.observer.cancelled() {
            self.interrupt("the solve was cancelled");
        } else if let Some(limit) = self.time_limit.filter(|&limit| self.seconds() >= limit) {
            self.interruption.get_or_init(|| ("the time limit was reached".to_owned(), limit));
        }
        self.interruption.get().map(|(reason, _)| reason.as_str())
    }

    pub(crate) fn stopped(&self) -> bool {
        self.interruption().is_some()
    }

    /// Whether even the check of the best point must stop.
    pub(crate) fn overdue(&self) -> bool {
        self.stopped() && self.seconds_left() <= Some(0.0)
    }

    /// The time until the solve must stop or, after that, until it is overdue.
    pub(crate) fn seconds_left(&self) -> Option<f64> {
        let grace = self.interruption.get().map(|(_, since)| since + GRACE);
        grace.or(self.time_limit).map(|end| (end - self.seconds()).max(0.0))
    }

    /// The end of work that begins now.
    pub(crate) fn deadline(&'a self) -> Deadline<'a> {
        Deadline { watch: self, has_grace: self.stopped() }
    }

    pub(crate) fn sampling(&'a self, draws: u64) -> Sampling<'a> {
        layercake::sampled::Sampling::new(draws).until(self.deadline())
    }
}
