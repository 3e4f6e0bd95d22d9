//! The crate's error type and the input checks that raise it.

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input, or a breakdown from which an algorithm cannot go on.
///
/// Running out of steps or time is not an error: see [`Stop`](crate::Stop).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector, matrix or operator has the wrong size.
    #[error("{what} has dimension {found}, but {expected} is needed")]
    Dimension {
        /// The object of the wrong size.
        what: &'static str,
        /// The size needed.
        expected: usize,
        /// The size given.
        found: usize,
    },
    /// A number is outside its range.
    #[error("{name} must be {requirement}, but is {value}")]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// Its range, in words.
        requirement: &'static str,
        /// The value given.
        value: f64,
    },
    /// An input or an iterate holds a NaN or an infinity.
    #[error("entry {index} of {what} is not finite")]
    NotFinite {
        /// The vector or matrix.
        what: &'static str,
        /// The position of the entry, by columns in a matrix.
        index: usize,
    },
    /// The description of a set admits no point.
    #[error("the set is empty: {cause}")]
    EmptySet {
        /// The conditions that conflict.
        cause: String,
    },
    /// The symmetric part of a matrix has a negative eigenvalue.
    #[error("the linear map is not monotone: its symmetric part has the eigenvalue {eigenvalue}")]
    NotMonotone {
        /// The least eigenvalue.
        eigenvalue: f64,
    },
    /// An element of `T(z)` was asked for where that set is empty.
    #[error("the point is outside the operator's domain")]
    OutsideDomain,
    /// A matrix factorisation broke down.
    #[error("the {what} could not be computed")]
    Factorization {
        /// The factorisation.
        what: &'static str,
    },
    /// No step passed the line search, as happens where the operator jumps.
    #[error("the line search found no step; the operator may be discontinuous here")]
    LineSearch,
    /// An operator or set written outside this crate failed.
    #[error(transparent)]
    External(Box<dyn std::error::Error + Send + Sync>),
}

pub(crate) fn dimension(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Dimension { what, expected, found }) }
}

pub(crate) fn finite(what: &'static str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::NotFinite { what, index }),
        None => Ok(()),
    }
}

/// Checks that `values` is a finite vector of the expected length.
pub(crate) fn vector(what: &'static str, expected: usize, values: &[f64]) -> Result<()> {
    dimension(what, expected, values.len())?;
    finite(what, values)
}

/// Checks the arguments of an evaluation: a point, and a buffer for the value there.
pub(crate) fn evaluation(expected: usize, z: &[f64], value: &[f64]) -> Result<()> {
    vector("the point", expected, z)?;
    dimension("the output", expected, value.len())
}

/// Checks the arguments of a resolvent.
pub(crate) fn resolution(expected: usize, step: f64, z: &[f64]) -> Result<()> {
    positive("the step", step)?;
    vector("the point", expected, z)
}

/// Passes `value` on if it is finite and `holds`.
pub(crate) fn require(
    name: &'static str,
    requirement: &'static str,
    value: f64,
    holds: bool,
) -> Result<f64> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::Parameter { name, requirement, value })
    }
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64> {
    require(name, "positive and finite", value, value > 0.0)
}

pub(crate) fn non_negative(name: &'static str, value: f64) -> Result<f64> {
    require(name, "finite and not negative", value, value >= 0.0)
}
