//! The trait that every body implements.

use std::fmt::Debug;
use std::sync::Arc;

use rand::Rng;

use crate::error::{Result, check_batch};
use crate::frame::Frame;
use crate::linalg::with_scratch;
use crate::{ExactSampler, LogVolume, differences, norm, volume};

/// A compact convex set K in ℝⁿ with K = −K and the origin in its interior: the unit ball of a norm.
///
/// Only [`dimension`](Self::dimension) and [`gauge`](Self::gauge) are required. Everything else is
/// derived from them numerically unless the body knows better.
///
/// ```
/// use minkowski::Body;
///
/// /// The unit ball of the norm |x₀| + 2|x₁|.
/// #[derive(Debug)]
/// struct Rhombus;
///
/// impl Body for Rhombus {
///     fn dimension(&self) -> usize {
///         2
///     }
///     fn gauge(&self, point: &[f64]) -> f64 {
///         let [a, b] = point else { return f64::NAN };
///         a.abs() + 2.0 * b.abs()
///     }
/// }
///
/// assert!((Rhombus.support(&[1.0, 6.0])? - 3.0).abs() < 1e-6);
/// # Ok::<(), minkowski::Error>(())
/// ```
pub trait Body: Debug + Send + Sync {
    /// The dimension n of the space.
    fn dimension(&self) -> usize;

    /// The gauge, or Minkowski functional, ‖x‖ = inf {t > 0 : x/t ∈ K}.
    ///
    /// This is the inner loop of every sampler, so it returns NaN in place of an error: for a point
    /// of the wrong length, a NaN coordinate, or an iteration that failed.
    /// [`subgradient`](Self::subgradient) gives the same value or the cause.
    fn gauge(&self, point: &[f64]) -> f64;

    /// Whether the point lies in the body, boundary included.
    fn contains(&self, point: &[f64]) -> bool {
        self.gauge(point) <= 1.0
    }

    /// Writes the gauges of `points`, which are stored one after another, to `gauges`.
    ///
    /// Bodies that need working memory reuse a buffer of the thread, so only a thread's first call
    /// can allocate.
    fn gauges(&self, points: &[f64], gauges: &mut [f64]) -> Result<()> {
        check_batch(self.dimension(), points, gauges.len())?;
        for (point, gauge) in points.chunks_exact(self.dimension()).zip(gauges) {
            *gauge = self.gauge(point);
        }
        Ok(())
    }

    /// Writes a subgradient g of the gauge at x and returns the gauge: g·x = ‖x‖, and g·z ≤ ‖z‖
    /// for every z.
    ///
    /// The default takes central differences beside any kink, and is good to about 1e-6.
    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        differences::subgradient(self, point, subgradient)
    }

    /// The support function h(y) = max {y·x : x ∈ K}, which is the dual norm.
    fn support(&self, direction: &[f64]) -> Result<f64> {
        with_scratch(self.dimension(), |point| self.support_point(direction, point))
    }

    /// Writes a point of the body that maximises y·x and returns the maximum h(y).
    ///
    /// The default is a cutting-plane method on [`subgradient`](Self::subgradient). It closes the
    /// gap between its bounds to a relative 1e-10 or returns an error.
    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        Frame::around(self)?.maximize(self, direction, point)
    }

    /// The natural logarithm of the volume, where a formula gives it.
    fn exact_log_volume(&self) -> Option<f64> {
        None
    }

    /// The natural logarithm of the volume: exact where there is a formula, and otherwise estimated
    /// until its standard error is at most `target_error` (from 1e-4 to 1).
    ///
    /// The estimate comes from multilevel splitting inside an enclosing parallelotope. Its cost
    /// grows as `target_error`⁻², and is practical up to a few tens of dimensions.
    fn log_volume(&self, target_error: f64, rng: &mut dyn Rng) -> Result<LogVolume> {
        match self.exact_log_volume() {
            Some(value) => Ok(LogVolume { value, standard_error: 0.0 }),
            None => volume::estimate(self, target_error, rng),
        }
    }

    /// A source of independent uniform draws, where the body has a method of its own.
    ///
    /// To draw from a body use [`Sampler`](crate::Sampler), which calls this.
    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        None
    }

    /// The polar body, where it has a closed form. [`Polar`](crate::Polar) calls this.
    fn exact_polar(&self) -> Option<Arc<dyn Body>> {
        None
    }

    /// Normals aᵢ, one after another, such that the body is {x : |aᵢ·x| ≤ 1 for all i}, where
    /// they are at hand. They make hit-and-run about n times faster.
    fn facet_normals(&self) -> Option<&[f64]> {
        None
    }
}

impl<B: Body + ?Sized> norm::Norm for B {
    fn dimension(&self) -> usize {
        Body::dimension(self)
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        Body::gauge(self, point)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        Body::subgradient(self, point, subgradient)
    }
}

/// The methods of [`Body`], each passed on to the body `$inner`.
macro_rules! forward_body {
    ($this:ident => $inner:expr) => {
        fn dimension(&$this) -> usize {
            $inner.dimension()
        }
        fn gauge(&$this, point: &[f64]) -> f64 {
            $inner.gauge(point)
        }
        fn contains(&$this, point: &[f64]) -> bool {
            $inner.contains(point)
        }
        fn gauges(&$this, points: &[f64], gauges: &mut [f64]) -> $crate::Result<()> {
            $inner.gauges(points, gauges)
        }
        fn subgradient(&$this, point: &[f64], subgradient: &mut [f64]) -> $crate::Result<f64> {
            $inner.subgradient(point, subgradient)
        }
        fn support(&$this, direction: &[f64]) -> $crate::Result<f64> {
            $inner.support(direction)
        }
        fn support_point(&$this, direction: &[f64], point: &mut [f64]) -> $crate::Result<f64> {
            $inner.support_point(direction, point)
        }
        fn exact_log_volume(&$this) -> Option<f64> {
            $inner.exact_log_volume()
        }
        fn log_volume(
            &$this,
            target_error: f64,
            rng: &mut dyn rand::Rng,
        ) -> $crate::Result<$crate::LogVolume> {
            $inner.log_volume(target_error, rng)
        }
        fn exact_sampler(&$this) -> Option<Box<dyn $crate::ExactSampler>> {
            $inner.exact_sampler()
        }
        fn exact_polar(&$this) -> Option<std::sync::Arc<dyn $crate::Body>> {
            $inner.exact_polar()
        }
        fn facet_normals(&$this) -> Option<&[f64]> {
            $inner.facet_normals()
        }
    };
}
pub(crate) use forward_body;

impl<B: Body + ?Sized> Body for Arc<B> {
    forward_body!(self => (**self));
}
