//! One small trait for each way in which an operator can be known.

use std::fmt;

use rand_chacha::ChaCha8Rng;

use crate::error::{self, Error, Result};

/// Something that lives in, or acts on, a Euclidean space.
pub trait Dimension {
    /// The length of the vectors in that space.
    fn dimension(&self) -> usize;
}

/// A single-valued monotone operator: `⟨F(z) − F(w), z − w⟩ ≥ 0`.
///
/// Monotonicity is the implementer's promise, here and in the other traits.
pub trait Operator: Dimension {
    /// Writes `F(z)` to `value`.
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()>;
}

/// A set-valued monotone operator, known by one element of each `T(z)`.
pub trait SetValued: Dimension {
    /// Writes an element of `T(z)` to `value`, or gives [`Error::OutsideDomain`] if there is none.
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()>;
}

/// A monotone operator known by sampling, such as an expectation or a function of one.
pub trait Stochastic: Dimension {
    /// Writes to `value` an estimate of an element of `T(z)` from `batch.size` fresh draws.
    ///
    /// The estimate may be biased, if its mean squared error vanishes as the batch grows.
    fn estimate(
        &self,
        z: &[f64],
        batch: Batch,
        rng: &mut ChaCha8Rng,
        value: &mut [f64],
    ) -> Result<()>;
}

/// A maximal monotone operator, known by its resolvent `J_α = (I + αT)⁻¹`.
pub trait Resolvent: Dimension {
    /// Replaces `z` by `J_step(z)`: the one `y` for which `(z − y)/step ∈ T(y)`.
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()>;
}

/// A closed convex set that is not empty, known by its Euclidean projection.
pub trait ConvexSet: Dimension {
    /// Replaces `z` by the nearest point of the set.
    fn project(&self, z: &mut [f64]) -> Result<()>;
}

/// What a schedule asks of one call of [`Stochastic::estimate`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Batch {
    /// The number of draws.
    pub size: u64,
    /// What an operator that divides by a sample mean should add to the divisor. Others ignore it.
    pub regularizer: f64,
}

impl Batch {
    /// A batch of `size` draws, with no regulariser.
    pub fn new(size: u64) -> Self {
        Self { size, regularizer: 0.0 }
    }
}

/// An [`Operator`] given by a closure `|z, value|`.
#[derive(Clone)]
pub struct FnOperator<F> {
    dimension: usize,
    map: F,
}

impl<F: Fn(&[f64], &mut [f64])> FnOperator<F> {
    /// The operator on vectors of length `dimension` that `map` evaluates.
    pub fn new(dimension: usize, map: F) -> Self {
        Self { dimension, map }
    }
}

impl<F> fmt::Debug for FnOperator<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnOperator").field("dimension", &self.dimension).finish_non_exhaustive()
    }
}

impl<F> Dimension for FnOperator<F> {
    fn dimension(&self) -> usize {
        self.dimension
    }
}

impl<F: Fn(&[f64], &mut [f64])> Operator for FnOperator<F> {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        error::evaluation(self.dimension, z, value)?;
        (self.map)(z, value);
        Ok(())
    }
}

/// A [`SetValued`] operator as a [`Stochastic`] one with no noise.
///
/// This hands a discontinuous operator, on which a line search would fail, to
/// [`StochasticApproximation`](crate::algorithms::StochasticApproximation).
#[derive(Clone, Debug)]
pub struct Noiseless<T>(pub T);

impl<T: Dimension> Dimension for Noiseless<T> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }
}

impl<T: SetValued> Stochastic for Noiseless<T> {
    fn estimate(&self, z: &[f64], _: Batch, _: &mut ChaCha8Rng, value: &mut [f64]) -> Result<()> {
        self.0.select(z, value)
    }
}

impl Error {
    /// Wraps the failure of an operator or a set written outside this crate.
    pub fn external(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::External(cause.into())
    }
}

/// Implements a trait of one method for references and boxes.
macro_rules! through_pointers {
    ($name:ident::$method:ident($($argument:ident: $kind:ty),*) -> $output:ty) => {
        impl<T: $name + ?Sized> $name for &T {
            fn $method(&self, $($argument: $kind),*) -> $output {
                (**self).$method($($argument),*)
            }
        }
        impl<T: $name + ?Sized> $name for Box<T> {
            fn $method(&self, $($argument: $kind),*) -> $output {
                (**self).$method($($argument),*)
            }
        }
    };
}

through_pointers!(Dimension::dimension() -> usize);
through_pointers!(Operator::apply(z: &[f64], value: &mut [f64]) -> Result<()>);
through_pointers!(SetValued::select(z: &[f64], value: &mut [f64]) -> Result<()>);
through_pointers!(Resolvent::resolve(step: f64, z: &mut [f64]) -> Result<()>);
through_pointers!(ConvexSet::project(z: &mut [f64]) -> Result<()>);
through_pointers!(Stochastic::estimate(
    z: &[f64], batch: Batch, rng: &mut ChaCha8Rng, value: &mut [f64]
) -> Result<()>);

/// Implements [`Dimension`] by an expression in `self`.
macro_rules! impl_dimension {
    ($name:ident $(<$inner:ident>)?, |$this:ident| $dimension:expr) => {
        impl$(<$inner: $crate::Dimension>)? $crate::Dimension for $name$(<$inner>)? {
            fn dimension(&self) -> usize {
                let $this = self;
                $dimension
            }
        }
    };
}
pub(crate) use impl_dimension;
