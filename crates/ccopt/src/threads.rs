//! The threads that a solve runs on.

use std::cell::Cell;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Settings};

thread_local! {
    /// The pool of this thread's last solve. Each caller keeps its own, so that solves on several
    /// threads do not wait for each other.
    static LAST: Cell<Option<ThreadPool>> = const { Cell::new(None) };
}

impl Settings {
    /// Validates the settings, and runs `work` on their number of threads.
    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        self.validate()?;
        let Some(threads) = self.threads else { return Ok(work()) };
        let last = LAST.try_with(Cell::take).ok().flatten();
        let pool = match last.filter(|pool| pool.current_num_threads() == threads) {
            Some(pool) => pool,
            None => (ThreadPoolBuilder::new().num_threads(threads).build())
                .map_err(|error| Error::Setting { field: "threads", cause: error.to_string() })?,
        };
        let result = pool.install(work);
        // A thread that is ending can keep nothing.
        _ = LAST.try_with(|last| last.set(Some(pool)));
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pool_is_kept_until_another_size_is_asked_for() {
        let run = |threads| {
            let settings = Settings { threads: Some(threads), ..Settings::default() };
            settings.in_pool(|| rayon::broadcast(|_| std::thread::current().id())).unwrap()
        };
        let (first, again, wider) = (run(2), run(2), run(3));
        assert_eq!((first.len(), wider.len()), (2, 3));
        assert_eq!(first, again);
    }
}
