//! Asking a sampling run to end early.

use crate::error::{Error, Result};

/// Says when to abandon a run; see [`Sampling::until`](super::Sampling::until).
///
/// It is polled often and from several threads, so it should be as cheap as reading a flag or the
/// clock. Once due it should stay due: each thread ends at its own next poll.
pub trait Stop: Sync {
    /// Whether the run should end now.
    fn is_due(&self) -> bool;
}

/// Never due.
impl Stop for () {
    fn is_due(&self) -> bool {
        false
    }
}

impl<F: Fn() -> bool + Sync> Stop for F {
    fn is_due(&self) -> bool {
        self()
    }
}

/// Fails once the stop is due.
pub(crate) fn poll(stop: &dyn Stop) -> Result<()> {
    if stop.is_due() { Err(Error::Interrupted) } else { Ok(()) }
}
