//! Rows: comparisons of expressions.

use super::{Expr, Random, Variable};

/// A comparison of expressions, for [`Model::constraint`](crate::Model::constraint) or
/// [`Model::chance`](crate::Model::chance). Make one with [`Expr::le`], [`Expr::ge`],
/// [`Expr::equals`] or [`Expr::between`], which variables and random terms have too.
#[derive(Debug, Clone)]
#[must_use = "a row does nothing until it is given to a model"]
pub struct Row {
    pub(super) relation: Relation,
}

#[derive(Debug, Clone)]
pub(super) enum Relation {
    /// The expression is at most zero.
    AtMostZero(Expr),
    /// The expression is zero.
    Zero(Expr),
    /// Both expressions are at most zero: `lower - body` and `body - upper`.
    Between(Expr, Expr),
}

/// A row is also a list of one row, so that [`Model::chance`](crate::Model::chance) takes either.
impl IntoIterator for Row {
    type Item = Self;
    type IntoIter = std::iter::Once<Self>;

    fn into_iter(self) -> Self::IntoIter {
        std::iter::once(self)
    }
}

macro_rules! comparisons {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// The row `self <= upper`.
            pub fn le(self, upper: impl Into<Expr>) -> Row {
                Row { relation: Relation::AtMostZero(self - upper) }
            }

            /// The row `self >= lower`.
            pub fn ge(self, lower: impl Into<Expr>) -> Row {
                Row { relation: Relation::AtMostZero(lower.into() - self) }
            }

            /// The row `self = value`.
            pub fn equals(self, value: impl Into<Expr>) -> Row {
                Row { relation: Relation::Zero(self - value) }
            }

            /// The row `lower <= self <= upper`.
            pub fn between(self, lower: impl Into<Expr>, upper: impl Into<Expr>) -> Row {
                Row { relation: Relation::Between(lower.into() - Expr::from(&self), self - upper) }
            }
        }
    )*};
}
comparisons!(Expr, Variable, Random);
