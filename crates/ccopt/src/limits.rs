//! The limits on the size of a model.

/// The most variables in a model, and the most random terms.
pub(crate) const MAX_DIMENSION: usize = 10_000_000;
/// The most terms that one product may expand to.
pub(crate) const MAX_TERMS: usize = 25_000_000;
/// The most axes of an array.
pub(crate) const MAX_RANK: usize = 4;
/// The most sides that `abs`, `max` and `min` of random terms may split one chance row into.
pub(crate) const MAX_PIECES: usize = 100_000;
/// The most variables that the cross terms of a quadratic row may tie together. They are factored
/// as one dense matrix.
pub(crate) const MAX_COUPLED: usize = 3_000;
