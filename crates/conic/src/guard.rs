//! Runs code of other crates, which knows nothing of a stop or of the rule against printing.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Polled during long work; true ends it.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// The intervals for which stopped work is waited for.
const PATIENCE: u32 = 10;

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// The result of `work`, or `None` if it panicked. That panic reaches no hook, so nothing is printed.
fn quietly<T>(work: impl FnOnce() -> T) -> Option<T> {
    static FILTER: Once = Once::new();
    if !std::thread::panicking() {
        FILTER.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_QUIET.get() {
                    hook(info);
                }
            }));
        });
    }
    let was_quiet = IS_QUIET.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_QUIET.set(was_quiet);
    result.ok()
}

/// The result of `work`, or `None` if it panicked or was left behind. Work that `is_long` runs on a
/// thread of its own, which is left to end by itself soon after `stop` says so: one factorisation
/// can take seconds, and cannot be broken off.
pub fn until<T: Send + 'static>(
    stop: Stop<'_>,
    is_long: bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    if !is_long {
        return quietly(work);
    }
    let ((give, take), (done, result)) = (channel::<Box<dyn FnOnce() -> T + Send>>(), channel());
    let worker = move || take.recv().map(|work| done.send(quietly(work)).is_ok());
    if std::thread::Builder::new().spawn(worker).is_err() {
        return quietly(work);
    }
    give.send(Box::new(work)).ok()?;
    // The work may end soon by itself, with something to show.
    let mut patience = PATIENCE;
    loop {
        match result.recv_timeout(WATCH_INTERVAL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if !stop() => {}
            Err(RecvTimeoutError::Timeout) if patience > 0 => patience -= 1,
            Err(_) => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_absent_result_on_either_thread() {
        for is_long in [false, true] {
            assert_eq!(until(&|| false, is_long, || 7), Some(7));
            let is_quiet = until(&|| false, is_long, || IS_QUIET.get());
            assert_eq!((is_quiet, IS_QUIET.get()), (Some(true), false));
            assert_eq!(until(&|| false, is_long, || -> u8 { panic!("inside") }), None);
        }
    }

    #[test]
    fn work_that_does_not_end_is_left_behind() {
        let (release, held) = channel::<()>();
        assert_eq!(until(&|| true, true, move || held.recv().is_err()), None);
        drop(release);
    }
}
