//! Counts the terms that an operation will make, before it makes them.

use std::cell::Cell;

use crate::ExprError;
use crate::limits::MAX_TERMS;

#[derive(Debug)]
pub(crate) struct Budget {
    limit: usize,
    asked: Cell<usize>,
}

/// That of one operation of the builder.
impl Default for Budget {
    fn default() -> Self {
        Self::new(MAX_TERMS)
    }
}

impl Budget {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, asked: Cell::new(0) }
    }

    pub(crate) fn spend(&self, terms: usize) -> Result<(), ExprError> {
        self.asked.set(self.asked.get().saturating_add(terms));
        if self.asked.get() > self.limit { Err(ExprError::TooLarge) } else { Ok(()) }
    }

    /// Spends the room of so many expressions, apart from their terms.
    pub(crate) fn spend_on_components(&self, count: usize) -> Result<(), ExprError> {
        self.spend(count.saturating_mul(3))
    }

    /// What has been spent, or asked for in vain.
    pub(crate) fn asked(&self) -> usize {
        self.asked.get()
    }
}
