//! Working vectors that a thread reuses from one call to the next.
//!
//! An allocator hands long vectors back to the system, and faulting their pages in again takes as
//! long as the oracle itself.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

thread_local! {
    static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

/// A vector whose memory stays with the thread when it is dropped.
#[derive(Debug)]
pub(super) struct Buffer(Vec<f64>);

impl Buffer {
    pub(super) fn zeros(count: usize) -> Self {
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop());
        let mut values = spare.ok().flatten().unwrap_or_default();
        values.clear();
        values.resize(count, 0.0);
        Self(values)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // While a thread is ending there is nowhere to keep it, and it is freed.
        let _ = SPARE.try_with(|spare| spare.borrow_mut().push(std::mem::take(&mut self.0)));
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}
