//! The symmetric log-concave laws of one variable.

use std::f64::consts::PI;
use std::fmt;

/// A symmetric log-concave law on the line, centred at zero and at unit scale.
///
/// Another scale is a factor in the weight that multiplies the term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scalar {
    /// Density `1/2` on `[-1, 1]`.
    Uniform,
    /// Density `1 − |z|` on `[-1, 1]`.
    Triangular,
    /// Density `exp(−|z|)/2`.
    Laplace,
    /// Density `exp(−z)/(1 + exp(−z))²`.
    Logistic,
    /// Density `exp(−z²/2)/√(2π)`.
    Normal,
}

impl Scalar {
    /// Every law, in the order in which to list them.
    pub const ALL: &'static [Self] =
        &[Self::Normal, Self::Laplace, Self::Logistic, Self::Uniform, Self::Triangular];

    /// The variance at unit scale.
    pub const fn variance(self) -> f64 {
        match self {
            Self::Uniform => 1.0 / 3.0,
            Self::Triangular => 1.0 / 6.0,
            Self::Laplace => 2.0,
            Self::Logistic => PI * PI / 3.0,
            Self::Normal => 1.0,
        }
    }

    /// The law's name in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Triangular => "triangular",
            Self::Laplace => "laplace",
            Self::Logistic => "logistic",
            Self::Normal => "normal",
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
