//! The time limit of a whole command, and work that has no way to stop by itself.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::failure::Failure;

/// How often the reason to give up is looked at.
const POLL: Duration = Duration::from_millis(20);
/// As much as the main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A limit in seconds, if there is one, that counts from when it was made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline {
    started: Instant,
    limit: Option<f64>,
}

impl Deadline {
    pub(crate) fn start(limit: Option<f64>) -> Self {
        Self { started: Instant::now(), limit }
    }

    pub(crate) fn seconds_left(&self) -> Option<f64> {
        self.limit.map(|limit| (limit - self.started.elapsed().as_secs_f64()).max(0.0))
    }

    pub(crate) fn has_passed(&self) -> bool {
        self.seconds_left() == Some(0.0)
    }

    pub(crate) fn later_by(self, seconds: f64) -> Self {
        Self { limit: self.limit.map(|limit| limit + seconds), ..self }
    }
}

/// The result of `work`, or `None` as soon as `gives_up` is true. Work that is given up goes on in
/// its thread until the process ends, so it must write nothing.
pub(crate) fn unless<T: Send + 'static>(
    gives_up: impl Fn() -> bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
    if gives_up() {
        return Ok(None);
    }
    let (working, done) = mpsc::channel::<()>();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let _working = working;
        work()
    });
    let worker =
        worker.map_err(|error| Failure::new(format_args!("cannot start a thread: {error}")))?;
    while done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if gives_up() {
            return Ok(None);
        }
    }
    Ok(Some(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))))
}
