//! The crate's error type and the checks that raise it.

/// Why a body could not be built or a query could not be answered.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its range.
    #[error("{name} must be {requirement}, but is {value}")]
    InvalidParameter {
        /// The argument.
        name: &'static str,
        /// What it must be.
        requirement: &'static str,
        /// What it is.
        value: f64,
    },
    /// A slice or a matrix has the wrong size.
    #[error("{name} has size {found}, where {expected} is needed")]
    DimensionMismatch {
        /// The argument.
        name: &'static str,
        /// The size that is needed.
        expected: usize,
        /// The size that was given.
        found: usize,
    },
    /// A shape matrix is not symmetric and positive definite.
    #[error("the shape matrix is not symmetric and positive definite")]
    NotPositiveDefinite,
    /// The set contains a whole line, to working precision.
    #[error("the set is unbounded: its normals do not span the space")]
    Unbounded,
    /// The set lies in a proper subspace, to working precision.
    #[error("the set is flat: it has no interior around the origin")]
    Flat,
    /// A function given by the caller failed a spot check.
    #[error("the function is not {property}")]
    PropertyViolated {
        /// The property that it was stated to have.
        property: &'static str,
    },
    /// An iteration stopped short of its accuracy.
    #[error("the {quantity} did not converge")]
    NotConverged {
        /// What was being computed.
        quantity: &'static str,
    },
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// The largest dimension of any body.
const MAX_DIMENSION: usize = 10_000_000;
/// The largest dimension in which square matrices are formed.
const MAX_DENSE_DIMENSION: usize = 4_096;

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
    value: f64,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::InvalidParameter { name, requirement, value }) }
}

pub(crate) fn check_dimension(n: usize) -> Result<()> {
    require((1..=MAX_DIMENSION).contains(&n), "the dimension", "from 1 to 10,000,000", n as f64)
}

pub(crate) fn check_dense_dimension(n: usize) -> Result<()> {
    let holds = (1..=MAX_DENSE_DIMENSION).contains(&n);
    require(holds, "the dimension", "from 1 to 4,096 where a dense matrix is needed", n as f64)
}

pub(crate) fn check_positive(name: &'static str, value: f64) -> Result<()> {
    require(value.is_normal() && value > 0.0, name, "positive and finite", value)
}

pub(crate) fn check_finite(name: &'static str, values: &[f64]) -> Result<()> {
    values.iter().try_for_each(|&value| require(value.is_finite(), name, "finite", value))
}

pub(crate) fn check_size(name: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::DimensionMismatch { name, expected, found }) }
}

/// Checks the arguments of a query that maps a vector to a vector.
pub(crate) fn check_query(n: usize, input: &[f64], output: &[f64]) -> Result<()> {
    check_size("the input vector", n, input.len())?;
    check_size("the output vector", n, output.len())?;
    check_finite("each coordinate", input)
}

/// Checks that `points` holds `count` points of dimension `n`.
pub(crate) fn check_batch(n: usize, points: &[f64], count: usize) -> Result<()> {
    check_dimension(n)?;
    check_size("the batch of points", n.saturating_mul(count), points.len())
}
