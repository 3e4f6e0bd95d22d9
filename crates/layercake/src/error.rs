//! The crate's error type, and the checks of input that raise it.

/// The smallest risk at which an [`ExactLaw`](crate::ExactLaw) gives a quantile.
pub const MIN_RISK: f64 = 1e-9;

/// The result of a fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a law could not be built or a question about it could not be answered.
///
/// Indices count from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector or matrix has the wrong size.
    #[error("{what} has length {found}, but {expected} is needed")]
    Length {
        /// The argument at fault.
        what: &'static str,
        /// The length that is needed.
        expected: usize,
        /// The length that was given.
        found: usize,
    },
    /// An entry of a vector is NaN or infinite.
    #[error("{what}[{index}] is {value}, but it must be finite")]
    NotFinite {
        /// The argument at fault.
        what: &'static str,
        /// The position of the entry.
        index: usize,
        /// The entry.
        value: f64,
    },
    /// A number is outside its range.
    #[error("{name} is {value}, but it must be {requirement}")]
    Parameter {
        /// The argument at fault.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The range in words, such as "positive and finite".
        requirement: &'static str,
    },
    /// A quantile was asked for at a risk that the exact oracles do not support.
    #[error("the risk {risk:e} is outside the supported range, {:e} to 1", MIN_RISK)]
    UnsupportedRisk {
        /// The risk that was given.
        risk: f64,
    },
    /// A matrix that must be square is not.
    #[error("the matrix has {rows} rows and {columns} columns, but it must be square")]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// An entry of a matrix is NaN or infinite.
    #[error("entry [{row}][{column}] of the matrix is not a finite number")]
    MatrixNotFinite {
        /// The row of the entry.
        row: usize,
        /// The column of the entry.
        column: usize,
    },
    /// An entry of a matrix differs from its mirror image.
    #[error("the matrix is not symmetric: entries [{row}][{column}] and [{column}][{row}] differ")]
    NotSymmetric {
        /// The row of the entry.
        row: usize,
        /// The column of the entry.
        column: usize,
    },
    /// A matrix gives some combination of the variables a negative variance.
    #[error(
        "the matrix is not positive semidefinite: \
         diagonal entry [{index}][{index}] is too small for the entries up to that row and column"
    )]
    NotPositiveSemidefinite {
        /// A row such that the leading block which ends with it is indefinite.
        index: usize,
    },
    /// A result is too large for an `f64`.
    #[error("{what} is too large for a floating-point number")]
    Overflow {
        /// The result.
        what: &'static str,
    },
    /// A computation did not reach its accuracy, so its result is withheld.
    #[error("{what} did not converge")]
    NotConverged {
        /// The computation.
        what: &'static str,
    },
    /// A user's log-density failed a spot check.
    #[error("the log-density is not {property}")]
    PropertyViolated {
        /// What it should be, such as "symmetric" or "concave".
        property: &'static str,
    },
    /// A method does not apply to the density or to the draws at hand.
    #[error("{what} needs {needs}")]
    Unavailable {
        /// The method.
        what: &'static str,
        /// What it lacks.
        needs: &'static str,
    },
    /// A sampler or a user's function gave NaN or an infinity.
    #[error("{what} is not a finite number")]
    NotANumber {
        /// The value at fault.
        what: &'static str,
    },
    /// The [`Stop`](crate::sampled::Stop) of a sampling run came due before the run was done.
    #[error("sampling was interrupted")]
    Interrupted,
    /// A body could not be built or sampled.
    #[error(transparent)]
    Body(#[from] minkowski::Error),
}

/// Refuses `value` unless it `holds` to the requirement.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
    value: f64,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Parameter { name, value, requirement }) }
}

/// Refuses a length other than the one expected.
pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

/// Refuses a vector of the wrong length, or with an entry that is not finite.
pub(crate) fn check_vector(what: &'static str, values: &[f64], expected: usize) -> Result<()> {
    check_length(what, values.len(), expected)?;
    check_finite(what, values)
}

/// Refuses a vector with an entry that is not finite.
pub(crate) fn check_finite(what: &'static str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::NotFinite { what, index, value: values[index] }),
        None => Ok(()),
    }
}

/// Refuses limits that are not one pair for each row, or are NaN.
pub(crate) fn check_limits(lower: &[f64], upper: &[f64], rows: usize) -> Result<()> {
    for (what, limits) in
        [("the vector of lower limits", lower), ("the vector of upper limits", upper)]
    {
        check_length(what, limits.len(), rows)?;
        limits.iter().try_for_each(|&l| require(!l.is_nan(), "each limit", "a number", l))?;
    }
    Ok(())
}

/// Refuses a number that is not positive and finite.
pub(crate) fn check_positive(name: &'static str, value: f64) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(Error::Parameter { name, value, requirement: "positive and finite" })
    }
}
