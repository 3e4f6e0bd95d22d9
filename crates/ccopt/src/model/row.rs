//! Rows: comparisons of expressions, or of arrays.

use std::convert::Infallible;

use super::array::Array;
use super::axis::{Axes, broadcast};
use super::budget::Budget;
use super::expr::{Expr, Random, Variable};
use crate::ExprError;
use crate::shape::Shape;

/// A comparison of expressions, for [`Model::constraint`](crate::Model::constraint) or
/// [`Model::chance`](crate::Model::chance). Make one with [`Expr::le`], [`Expr::ge`],
/// [`Expr::equals`] or [`Expr::between`], which variables and random terms have too. That of two
/// [`Array`]s has a row for each component.
#[derive(Debug, Clone)]
#[must_use = "a row does nothing until it is given to a model"]
pub struct Row {
    pub(crate) shape: Shape,
    pub(super) axes: Axes,
    /// One for each component.
    pub(super) relations: Vec<Relation>,
}

#[derive(Debug, Clone)]
pub(crate) enum Relation<T = Expr> {
    /// The expression is at most zero.
    AtMostZero(T),
    /// The expression is zero.
    Zero(T),
    /// Both expressions are at most zero: `lower - body` and `body - upper`.
    Between(T, T),
}

impl<T> Relation<T> {
    pub(crate) fn sides(&self) -> impl Iterator<Item = &T> {
        let (first, second) = match self {
            Self::AtMostZero(side) | Self::Zero(side) => (side, None),
            Self::Between(below, above) => (below, Some(above)),
        };
        std::iter::once(first).chain(second)
    }

    pub(super) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Relation<U> {
        let Ok(changed) = self.try_map(|side| Ok::<_, Infallible>(change(side)));
        changed
    }

    pub(super) fn try_map<U, E>(
        self,
        mut change: impl FnMut(T) -> Result<U, E>,
    ) -> Result<Relation<U>, E> {
        Ok(match self {
            Self::AtMostZero(side) => Relation::AtMostZero(change(side)?),
            Self::Zero(side) => Relation::Zero(change(side)?),
            Self::Between(below, above) => Relation::Between(change(below)?, change(above)?),
        })
    }
}

/// How the arrays of a row are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    /// Each is at most the next. There are two or three.
    Ascending,
    /// There are two.
    Equal,
}

impl From<Relation> for Row {
    fn from(relation: Relation) -> Self {
        Self { shape: Shape::SCALAR, axes: Axes::new(), relations: vec![relation] }
    }
}

impl Row {
    /// Compares arrays component by component.
    pub(crate) fn compare(
        arrays: Vec<Array>,
        sense: Sense,
        budget: &Budget,
    ) -> Result<Self, ExprError> {
        let (shape, axes) = Array::common(arrays.iter())?;
        budget.spend_on_components(shape.size().saturating_sub(1))?;
        let spread = arrays.into_iter().map(|array| array.checked()?.spread(shape, budget));
        let mut spread = spread.collect::<Result<Vec<_>, _>>()?;
        let relation = |_| -> Result<Relation, ExprError> {
            let mut sides = spread.iter_mut().flat_map(Iterator::next);
            let (first, second) =
                (sides.next().unwrap_or_default(), sides.next().unwrap_or_default());
            Ok(match (sense, sides.next()) {
                (Sense::Equal, _) => Relation::Zero(first - second),
                (Sense::Ascending, None) => Relation::AtMostZero(first - second),
                (Sense::Ascending, Some(third)) => {
                    budget.spend(second.len())?;
                    Relation::Between(first - &second, second - third)
                }
            })
        };
        Ok(Self {
            shape,
            axes,
            relations: (0..shape.size()).map(relation).collect::<Result<_, _>>()?,
        })
    }

    /// The shape that these rows broadcast to, its axes, and the relations at each component.
    pub(super) fn side_by_side(
        rows: Vec<Self>,
        budget: &Budget,
    ) -> Result<(Shape, Axes, Vec<Vec<Relation>>), ExprError> {
        let (shape, axes) = Self::common(&rows)?;
        budget.spend_on_components(shape.size().saturating_mul(rows.len()))?;
        let mut components = vec![Vec::new(); shape.size()];
        for row in rows {
            if row.shape.size() == shape.size() {
                components.iter_mut().zip(row.relations).for_each(|(all, own)| all.push(own));
                continue;
            }
            let relations: Vec<_> =
                row.relations.into_iter().map(|r| r.map(Expr::shared)).collect();
            for (all, place) in components.iter_mut().zip(row.shape.spread_over(shape)) {
                budget.spend(relations[place].sides().map(Expr::len).sum())?;
                all.push(relations[place].clone());
            }
        }
        Ok((shape, axes, components))
    }

    /// The shape that these rows broadcast to, and its axes.
    pub(crate) fn common(rows: &[Self]) -> Result<(Shape, Axes), ExprError> {
        broadcast(rows.iter().map(|row| (row.shape, &row.axes)))
    }

    /// The row, or one that carries the error.
    fn of(arrays: Vec<Array>, sense: Sense) -> Self {
        Self::compare(arrays, sense, &Budget::default())
            .unwrap_or_else(|error| Relation::AtMostZero(Expr::default().failed(error)).into())
    }
}

/// A row is also a list of one row, so that [`Model::chance`](crate::Model::chance) takes either.
impl IntoIterator for Row {
    type Item = Self;
    type IntoIter = std::iter::Once<Self>;

    fn into_iter(self) -> Self::IntoIter {
        std::iter::once(self)
    }
}

impl Array {
    /// The rows `self <= upper`.
    pub fn le(&self, upper: impl Into<Self>) -> Row {
        Row::of(vec![self.clone(), upper.into()], Sense::Ascending)
    }

    /// The rows `self >= lower`.
    pub fn ge(&self, lower: impl Into<Self>) -> Row {
        lower.into().le(self)
    }

    /// The rows `self = value`.
    pub fn equals(&self, value: impl Into<Self>) -> Row {
        Row::of(vec![self.clone(), value.into()], Sense::Equal)
    }

    /// The rows `lower <= self <= upper`.
    pub fn between(&self, lower: impl Into<Self>, upper: impl Into<Self>) -> Row {
        Row::of(vec![lower.into(), self.clone(), upper.into()], Sense::Ascending)
    }
}

macro_rules! comparisons {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// The row `self <= upper`.
            pub fn le(self, upper: impl Into<Expr>) -> Row {
                Relation::AtMostZero(self - upper).into()
            }

            /// The row `self >= lower`.
            pub fn ge(self, lower: impl Into<Expr>) -> Row {
                Relation::AtMostZero(lower.into() - self).into()
            }

            /// The row `self = value`.
            pub fn equals(self, value: impl Into<Expr>) -> Row {
                Relation::Zero(self - value).into()
            }

            /// The row `lower <= self <= upper`.
            pub fn between(self, lower: impl Into<Expr>, upper: impl Into<Expr>) -> Row {
                Relation::Between(lower.into() - Expr::from(&self), self - upper).into()
            }
        }
    )*};
}
comparisons!(Expr, Variable, Random);
