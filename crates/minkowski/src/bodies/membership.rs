//! Bodies known only by a membership test.

use std::fmt;
use std::sync::Arc;

use crate::Body;
use crate::error::{Error, Result, check_dense_dimension};
use crate::linalg::{largest, scale, with_scratch};
use crate::random::{fill_signed_units, pilot_rng};

const SPOT_CHECKS: usize = 32;

type Test = dyn Fn(&[f64]) -> bool + Send + Sync;

/// A body known only by a test of whether a point lies in it.
///
/// The gauge brackets the boundary along a ray and bisects to the last bit, in about 60 tests.
/// Subgradients and the support function are numerical, and good to about 1e-6. Drawing from the
/// body needs only single tests.
///
/// ```
/// use minkowski::{Body, MembershipBody};
///
/// let disc = MembershipBody::new(2, |x| x[0] * x[0] + x[1] * x[1] <= 1.0)?;
/// assert!((disc.gauge(&[3.0, 4.0]) - 5.0).abs() < 1e-14);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Clone)]
pub struct MembershipBody {
    dimension: usize,
    test: Arc<Test>,
}

impl MembershipBody {
    /// The set of points that pass `test`, which is only ever given points of this dimension.
    ///
    /// The set must be bounded, convex and symmetric, with the origin in its interior. Each of
    /// these is spot-checked, which catches plain mistakes and proves nothing.
    pub fn new(
        dimension: usize,
        test: impl Fn(&[f64]) -> bool + Send + Sync + 'static,
    ) -> Result<Self> {
        check_dense_dimension(dimension)?;
        let body = Self { dimension, test: Arc::new(test) };
        body.spot_check()?;
        Ok(body)
    }

    fn spot_check(&self) -> Result<()> {
        let n = self.dimension;
        let mut rng = pilot_rng();
        let mut previous = vec![0.0; n];
        for check in 0..n + SPOT_CHECKS {
            let mut point: Vec<f64> = (0..n).map(|i| f64::from(i == check)).collect();
            if check >= n {
                fill_signed_units(&mut rng, &mut point);
            }
            match self.gauge(&point) {
                0.0 => return Err(Error::Unbounded),
                f64::INFINITY => return Err(Error::Flat),
                gauge => scale(&mut point, -gauge.recip()),
            }
            if (self.gauge(&point) - 1.0).abs() > 1e-6 {
                return Err(Error::PropertyViolated { property: "the test of a symmetric set" });
            }
            previous.iter_mut().zip(&point).for_each(|(a, b)| *a = 0.5 * (*a + b));
            if self.gauge(&previous) > 1.0 + 1e-6 {
                return Err(Error::PropertyViolated { property: "the test of a convex set" });
            }
            previous = point;
        }
        Ok(())
    }
}

impl Body for MembershipBody {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.dimension && point.iter().all(|x| x.is_finite()) && (self.test)(point)
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        let size = largest(point.iter().copied());
        if point.len() != self.dimension {
            return f64::NAN;
        }
        if size == 0.0 || !size.is_finite() {
            return size;
        }
        with_scratch(self.dimension, |trial| {
            let mut inside = |t: f64| {
                trial.iter_mut().zip(point).for_each(|(trial, x)| *trial = x / size / t);
                (self.test)(trial)
            };
            // Bodies are taken to reach between 2⁻²⁵⁶ and 2²⁵⁶ from the origin.
            let starts_inside = inside(1.0);
            let (mut near, mut far) = (1.0, if starts_inside { 0.5 } else { 2.0 });
            while inside(far) == starts_inside {
                if !(1e-70..1e70).contains(&far) {
                    return if starts_inside { 0.0 } else { f64::INFINITY };
                }
                (near, far) = (far, far * far);
            }
            // Positive floats are ordered as their bits are.
            let (mut low, mut high) = (far.min(near).to_bits(), far.max(near).to_bits());
            while high - low > 1 {
                let middle = low.midpoint(high);
                *(if inside(f64::from_bits(middle)) { &mut high } else { &mut low }) = middle;
            }
            size * f64::from_bits(high)
        })
    }
}

impl fmt::Debug for MembershipBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MembershipBody").field("dimension", &self.dimension).finish_non_exhaustive()
    }
}
