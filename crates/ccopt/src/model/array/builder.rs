//! The public methods and operators of an array.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::elementwise::{Binary, OfNumbers};
use super::index::Index;
use super::{Array, Outcome};
use crate::ExprError;
use crate::error::Misfit;
use crate::model::axis::Axis;
use crate::model::budget::Budget;
use crate::model::expr::{Expr, Random, Variable};
use crate::shape::Shape;

impl Array {
    pub(crate) fn then(self, operation: impl FnOnce(Self, &Budget) -> Outcome) -> Self {
        Self::carrying(self.checked().and_then(|array| operation(array, &Budget::default())))
    }

    fn with(
        self,
        other: impl Into<Self>,
        operation: impl FnOnce(Self, Self, &Budget) -> Outcome,
    ) -> Self {
        self.then(|array, budget| operation(array, other.into().checked()?, budget))
    }

    /// Why this array has no value, if it has none.
    pub fn error(&self) -> Option<ExprError> {
        self.expressions().iter().find_map(Expr::error)
    }

    /// The length of each axis. A scalar has none.
    pub fn shape(&self) -> Vec<usize> {
        self.shape.lengths().collect()
    }

    /// Its components, the last index running fastest, if all are numbers.
    pub fn numbers(&self) -> Option<&[f64]> {
        self.items.numbers()
    }

    /// The labels along an axis: its own, or those of any axis that it has been combined with.
    pub fn labels(&self, axis: usize) -> Option<&[String]> {
        self.axes.get(axis)?.as_ref()?.labels()
    }

    /// Gives an axis a label for each place. Variables and rows that meet it take the labels, and
    /// show them in results.
    pub fn with_labels(self, axis: usize, labels: impl IntoIterator<Item: Into<String>>) -> Self {
        self.then(|mut array, _| {
            let axis = array.axis(i64::try_from(axis).unwrap_or(i64::MAX))?;
            let length = array.shape.length(axis);
            let labels: Vec<String> = labels.into_iter().take(length + 1).map(Into::into).collect();
            if labels.len() != length {
                return Err(ExprError::Argument("an axis needs one label for each of its places"));
            }
            array.axes[axis] = Some(Axis::labelled(labels));
            Ok(array)
        })
    }

    /// The same components in another shape.
    pub fn reshape(&self, shape: &[usize]) -> Self {
        self.clone().then(|array, _| match Shape::new(shape.iter().copied()) {
            Some(shape) if shape.size() == array.shape.size() => Ok(array.with_shape(shape)),
            Some(shape) => Err(Misfit::Reshape(array.shape, shape).into()),
            None => Err(Misfit::Rank.into()),
        })
    }

    /// The expression of an array that has one component.
    pub fn scalar(self) -> Expr {
        self.into_scalar().unwrap_or_else(|error| Expr::default().failed(error))
    }

    /// A component, a slice or a selection.
    pub fn at(&self, index: impl Into<Index>) -> Self {
        self.clone().then(|array, budget| array.select(&index.into().0, budget))
    }

    /// The transpose.
    pub fn t(&self) -> Self {
        self.clone().then(Self::transposed)
    }

    /// The product of matrices and vectors, NumPy's `@`.
    pub fn matmul(&self, other: impl Into<Self>) -> Self {
        self.clone().with(other, Self::matrix_product)
    }

    /// The dot product of two vectors.
    pub fn dot(&self, other: impl Into<Self>) -> Expr {
        self.clone().with(other, Self::dot_product).scalar()
    }

    /// Joins arrays along an axis. One with fewer axes, such as a number before a vector, is a
    /// single slice.
    pub fn concat(arrays: impl IntoIterator<Item: Into<Self>>, axis: isize) -> Self {
        let arrays = arrays.into_iter().map(|array| array.into().checked());
        let join = |arrays| Self::join(arrays, axis as i64, &Budget::default());
        Self::carrying(arrays.collect::<Outcome<_>>().and_then(join))
    }

    /// The same array, for use in many places: each long component is then held once. This is what
    /// `[let]` does in a model file.
    pub fn share(self) -> Self {
        self.then(Self::shared)
    }

    /// The running totals along an axis.
    pub fn cumsum(&self, axis: isize) -> Self {
        self.clone().then(|array, budget| array.running_totals(Some(axis as i64), budget))
    }

    /// The differences of neighbours along an axis.
    pub fn diff(&self, axis: isize) -> Self {
        self.clone().then(|array, budget| array.differences(axis as i64, budget))
    }

    /// The absolute value of each component.
    pub fn abs(&self) -> Self {
        self.clone().then(Self::magnitudes)
    }

    /// The greater of two arrays, component by component.
    pub fn maximum(&self, other: impl Into<Self>) -> Self {
        self.clone().with(other, |a, b, budget| Self::greatest_of(vec![a, b], budget))
    }

    /// The lesser of two arrays, component by component.
    pub fn minimum(&self, other: impl Into<Self>) -> Self {
        self.clone().with(other, |a, b, budget| Self::least_of(vec![a, b], budget))
    }

    /// Each component to this power, which is 1 or 2 unless the component is a number.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        self.clone().with(exponent, |a, b, budget| a.combine(Binary::Power, b, budget))
    }

    /// The `p`-norm of all the components, where `p` is 1, 2 or infinite.
    pub fn norm(&self, p: f64) -> Expr {
        self.clone()
            .then(|array, budget| array.flattened().magnitude(Some(p), None, budget))
            .scalar()
    }

    /// The `p`-norm of each line along an axis.
    pub fn norm_along(&self, p: f64, axis: isize) -> Self {
        self.clone().then(|array, budget| array.magnitude(Some(p), Some(axis as i64), budget))
    }
}

macro_rules! reductions {
    ($($what:literal, $all:ident, $along:ident, $operation:ident;)*) => {
        impl Array {$(
            #[doc = concat!("The ", $what, " of all the components.")]
            pub fn $all(&self) -> Expr {
                self.clone().then(|array, budget| array.$operation(None, budget)).scalar()
            }

            #[doc = concat!("The ", $what, " of each line along an axis.")]
            pub fn $along(&self, axis: isize) -> Self {
                self.clone().then(|array, budget| array.$operation(Some(axis as i64), budget))
            }
        )*}
    };
}
reductions! {
    "sum", sum, sum_along, total;
    "greatest", max, max_along, greatest;
    "least", min, min_along, least;
}

macro_rules! of_numbers {
    ($($what:literal, $name:ident, $function:ident;)*) => {
        impl Array {$(
            #[doc = concat!("The ", $what, " of each component, which must be a number.")]
            pub fn $name(&self) -> Self {
                self.clone().then(|array, budget| array.apply(OfNumbers::$function, budget))
            }
        )*}
    };
}
of_numbers! {
    "square root", sqrt, Sqrt;
    "exponential", exp, Exp;
    "natural logarithm", ln, Log;
}

macro_rules! operators {
    ($($name:ident, $method:ident, $operation:ident;)*) => {$(
        operators!(@ $name, $method, $operation, Array);
        operators!(@ $name, $method, $operation, &Array);
    )*};
    (@ $name:ident, $method:ident, $operation:ident, $array:ty) => {
        impl<T: Into<Array>> $name<T> for $array {
            type Output = Array;
            fn $method(self, other: T) -> Array {
                Array::from(self).with(other, |a, b, budget| a.combine(Binary::$operation, b, budget))
            }
        }
        operators!(@ $name, $method, $array; f64, Variable, Random, Expr);
    };
    (@ $name:ident, $method:ident, $array:ty; $($scalar:ty),*) => {$(
        impl $name<$array> for $scalar {
            type Output = Array;
            fn $method(self, other: $array) -> Array {
                Array::from(self).$method(other)
            }
        }
    )*};
}
operators! {
    Add, add, Add;
    Sub, sub, Subtract;
    Mul, mul, Multiply;
    Div, div, Divide;
}

impl Neg for Array {
    type Output = Self;
    fn neg(self) -> Self {
        self.then(Self::negated)
    }
}

impl Neg for &Array {
    type Output = Array;
    fn neg(self) -> Array {
        -self.clone()
    }
}
