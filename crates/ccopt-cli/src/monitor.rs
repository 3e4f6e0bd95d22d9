//! The progress line, and Ctrl-C.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ccopt::{Observer, Progress};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::{format, log};

/// A solve that ends sooner than this shows no progress.
const QUIET: Duration = Duration::from_millis(400);
/// The shell's status for a command ended by SIGINT.
const INTERRUPTED_STATUS: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether work is under way that a first Ctrl-C must not cut off.
static SHIELDED: AtomicBool = AtomicBool::new(false);

/// Runs `work` so that the first Ctrl-C is only recorded. A second ends the process, as any does
/// outside such work.
pub(crate) fn shielded<T>(work: impl FnOnce() -> T) -> T {
    static HANDLER: Once = Once::new();
    SHIELDED.store(true, Ordering::SeqCst);
    // This fails, and changes nothing, where SIGINT is ignored.
    HANDLER.call_once(|| {
        _ = ctrlc::try_set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::SeqCst) || !SHIELDED.load(Ordering::SeqCst) {
                std::process::exit(INTERRUPTED_STATUS);
            }
        })
    });
    let result = work();
    SHIELDED.store(false, Ordering::SeqCst);
    result
}

/// Watches the solves of one command.
#[derive(Debug, Clone)]
pub(crate) struct Monitor {
    line: ProgressBar,
    logs: bool,
}

impl Monitor {
    /// The same for a solve on the side, whose rounds do not belong in the log.
    pub(crate) fn without_log(&self) -> Self {
        Self { logs: false, ..self.clone() }
    }
}

/// Runs `work` with a log or, if standard error is a terminal, a progress line. The first Ctrl-C asks
/// it to stop, and the second ends the process.
pub(crate) fn watch<T>(logs: bool, work: impl FnOnce(&Monitor) -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {prefix}{wide_msg}");
    let line = ProgressBar::hidden()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message("solving");
    let monitor = Monitor { line: line.clone(), logs };
    std::thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let goes_on = |wait| done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !logs && goes_on(QUIET) {
                line.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(Duration::from_millis(100)) {
                    if INTERRUPTED.load(Ordering::Relaxed) {
                        line.set_prefix("stopping (Ctrl-C again to quit at once): ");
                    }
                    line.tick();
                }
                line.finish_and_clear();
            }
        });
        shielded(|| work(&monitor))
    })
}

impl Observer for Monitor {
    fn progress(&self, progress: &Progress) {
        if self.logs {
            return log::round(progress);
        }
        let mut message = format!("round {}", progress.iterations);
        for (label, value) in [("objective", progress.objective), ("bound", progress.bound)] {
            message.extend(value.map(|value| format!(", {label} {}", format::objective(value))));
        }
        self.line.set_message(message);
    }

    fn wants_risk(&self) -> bool {
        self.logs
    }

    fn cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}
