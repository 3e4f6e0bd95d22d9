//! Watching a solve, and stopping it.

use std::sync::atomic::{AtomicBool, Ordering};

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
    /// The distance between those two, as a share of max(1, |objective|).
    pub gap: Option<f64>,
    /// At the latest point, the risk of the chance constraint that uses most of what it is allowed,
    /// if the observer [wants it](Observer::wants_risk). It is a guide: a sampled one comes from few
    /// draws, and only the solution's is checked.
    pub worst_risk: Option<f64>,
    /// The risk that the same constraint is allowed.
    pub allowed_risk: Option<f64>,
    /// The cuts in the pool.
    pub cuts: usize,
    /// The draws behind one evaluation of all the sampled constraints.
    pub samples: u64,
}

/// Sees the progress of a solve, and may cancel it.
///
/// An [`AtomicBool`] is an observer that cancels once it is set, and `()` is one that does nothing.
pub trait Observer: Sync {
    /// Called after each round.
    fn progress(&self, _progress: &Progress) {}

    /// Whether [`Progress::worst_risk`] is to be found, which takes time. No result depends on it.
    fn wants_risk(&self) -> bool {
        false
    }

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
