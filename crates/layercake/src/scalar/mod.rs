//! The laws of one variable.
//!
//! Each has a file that implements [`Law`], and a line in the table below. The algorithms reach a
//! law through the table's macros, so each is compiled for every law.

pub(crate) mod laplace;
pub(crate) mod law;
pub(crate) mod logistic;
pub(crate) mod normal;
#[cfg(test)]
mod tests;
pub(crate) mod transform;
pub(crate) mod triangular;
pub(crate) mod uniform;

use std::fmt;

use self::law::Law;

/// Defines [`Scalar`], and the macros that turn one into its type.
macro_rules! table {
    ($($(#[$doc:meta])* $file:ident::$name:ident at $place:literal,)*) => {
        /// A symmetric log-concave law on the line, centred at zero and at unit scale.
        ///
        /// Another scale is a factor in the weight that multiplies the term.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Scalar {
            $($(#[$doc])* $name,)*
        }

        impl Scalar {
            /// Every law, in the order in which to list them.
            pub const ALL: &'static [Self] = &{
                let mut all = [$(Self::$name),*];
                $(all[$place] = Self::$name;)*
                all
            };
        }

        /// Evaluates an expression with `$law` as the type that implements a [`Scalar`].
        macro_rules! with_law {
            ($scalar:expr, $law:ident => $body:expr) => {
                match $scalar {
                    $(crate::scalar::Scalar::$name => {
                        type $law = crate::scalar::$file::$name;
                        $body
                    })*
                }
            };
        }
        pub(crate) use with_law;

        /// Runs a block with `$term` as each law that is its own [`Law::Term`], in the table's order.
        macro_rules! for_each_term {
            ($term:ident => $body:block) => {
                $(if <crate::scalar::$file::$name as crate::scalar::law::Law>::COPIES == 1 {
                    type $term = <crate::scalar::$file::$name as crate::scalar::law::Law>::Term;
                    $body
                })*
            };
        }
        pub(crate) use for_each_term;
    };
}

// Each line has a law's file, its type, and its place in `Scalar::ALL`. A new law goes last, since
// the order of the lines is that in which terms are summed.
table! {
    /// Density `1/2` on `[-1, 1]`.
    uniform::Uniform at 3,
    /// Density `1 − |z|` on `[-1, 1]`.
    triangular::Triangular at 4,
    /// Density `exp(−|z|)/2`.
    laplace::Laplace at 1,
    /// Density `exp(−z)/(1 + exp(−z))²`.
    logistic::Logistic at 2,
    /// Density `exp(−z²/2)/√(2π)`.
    normal::Normal at 0,
}

/// Evaluates an expression with `$term` as the [`Law::Term`] of a [`Scalar`].
macro_rules! with_term {
    ($scalar:expr, $term:ident => $body:expr) => {
        crate::scalar::with_law!($scalar, Whole => {
            type $term = <Whole as crate::scalar::law::Law>::Term;
            $body
        })
    };
}
pub(crate) use with_term;

impl Scalar {
    /// The number of laws, and the length of an array with an entry for each line of the table.
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// The variance at unit scale.
    pub const fn variance(self) -> f64 {
        with_law!(self, L => L::VARIANCE)
    }

    /// The law's name in lower case.
    pub const fn name(self) -> &'static str {
        with_law!(self, L => L::NAME)
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
