//! The limits on the size of a model.

/// The most variables in a model, and the most random terms.
pub(crate) const MAX_DIMENSION: usize = 10_000_000;
/// The most terms that one product may expand to.
pub(crate) const MAX_TERMS: usize = 25_000_000;
