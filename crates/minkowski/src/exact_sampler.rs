//! The trait of a method that draws exactly.

use std::fmt::Debug;

use rand::Rng;

/// A body's own method for independent, exactly uniform draws; see
/// [`Body::exact_sampler`](crate::Body::exact_sampler).
///
/// `points` holds a whole number of points, one after another.
pub trait ExactSampler: Debug + Send + Sync {
    /// Fills `points` with uniform draws from the body.
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]);

    /// Fills `points` with draws from the cone measure and returns true, if that is quicker than
    /// dividing uniform draws by their gauges. The default does nothing and returns false.
    fn cone(&self, _rng: &mut dyn Rng, _points: &mut [f64]) -> bool {
        false
    }
}
