//! Arrays from numbers, variables, random terms and expressions.

use super::items::Items;
use super::{Array, Outcome};
use crate::model::budget::Budget;
use crate::model::expr::{Expr, Random, Variable};
use crate::shape::Shape;

impl From<Expr> for Array {
    fn from(expression: Expr) -> Self {
        Self::new(Shape::SCALAR, Items::One(expression))
    }
}

/// An infinite number may stand in a bound.
impl From<f64> for Array {
    fn from(number: f64) -> Self {
        match number.is_infinite() {
            true => Self::of_numbers(Shape::SCALAR, vec![number]),
            false => Expr::from(number).into(),
        }
    }
}

macro_rules! from_scalars {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Array {
            fn from(value: $kind) -> Self {
                Expr::from(value).into()
            }
        }
    )*};
}
from_scalars!(Variable, Random);

impl<T: Clone + Into<Self>> From<&T> for Array {
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

/// Items of one shape make an array with one more axis.
impl<T: Into<Self>> FromIterator<T> for Array {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter().map(|item| item.into().checked());
        let stack = |items| Self::stack(items, &Budget::default());
        Self::carrying(items.collect::<Outcome<_>>().and_then(stack))
    }
}

impl<T: Into<Self>> From<Vec<T>> for Array {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Array {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Clone + Into<Self>> From<&[T]> for Array {
    fn from(items: &[T]) -> Self {
        items.iter().cloned().collect()
    }
}

impl Array {
    /// The array, or one that carries the error.
    pub(crate) fn carrying(outcome: Outcome) -> Self {
        outcome.unwrap_or_else(|error| Expr::default().failed(error).into())
    }
}
