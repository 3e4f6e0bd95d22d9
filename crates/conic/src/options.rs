//! What a solve is asked for.

use crate::condense::Condenser;
use crate::guard::Stop;
use crate::outcome::WarmStart;

/// A point is usable within this multiple of the tolerance,
const USABLE: f64 = 1e3;
/// taken within this range. The caller's next round mends the rest.
const USABLE_RANGE: (f64, f64) = (1e-5, 0.1);

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The target for the violation and for the gap, relative to max(1, |objective|).
    pub tolerance: f64,
    /// Whether to polish and retry until the target is met, or to take the first usable point.
    pub thorough: bool,
    /// What the solve of a like program found.
    pub warm_start: Option<&'a WarmStart>,
    /// A way to make the program smaller, which is tried first.
    pub condenser: Option<Condenser<'a>>,
    pub stop: Stop<'a>,
    /// Told why, if the memory for the solve cannot be had.
    pub give_up: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Options<'a> {
    /// Takes the first usable point, with no help from an earlier solve.
    pub fn new(tolerance: f64, stop: Stop<'a>) -> Self {
        Self {
            tolerance,
            thorough: false,
            warm_start: None,
            condenser: None,
            stop,
            give_up: &|_| (),
        }
    }

    /// The violation that a point may have and still be taken, if the solve is not thorough.
    pub(crate) fn usable_violation(&self) -> f64 {
        (USABLE * self.tolerance).clamp(USABLE_RANGE.0, USABLE_RANGE.1)
    }
}
