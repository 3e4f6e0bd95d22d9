//! Arrays of expressions, with NumPy's rules. The model file and the builder both use this layer, so
//! shapes, atoms and their errors are written once.
//!
//! Each operation counts what it will make against a [`Budget`], and returns an error. The public
//! methods in `builder` give it a budget of its own, and leave the error in the array.

mod builder;
mod convert;
mod elementwise;
mod index;
mod items;
mod join;
mod matmul;
mod reduce;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use elementwise::{Binary, OfNumbers};
pub use index::Index;
pub(crate) use index::Subscript;
use items::Items;

use super::axis::{Axes, Axis, align, broadcast};
use super::budget::Budget;
use super::expr::{Expr, Monomial, Owner};
use crate::ExprError;
use crate::error::Misfit;
use crate::shape::Shape;

type Outcome<T = Array> = Result<T, ExprError>;

/// An array of numbers or expressions, which broadcasts, slices and reduces as NumPy's does.
///
/// Make one from numbers, variables or expressions, or with [`Model::array`](crate::Model::array)
/// and [`Model::random_array`](crate::Model::random_array). Like an [`Expr`], it carries the
/// [error](Self::error) of an operation with no meaning, and the model returns that.
///
/// A copy is cheap. Long sums are shared, not copied, so a running total takes room in proportion to
/// its length.
///
/// ```
/// use ccopt::{Array, Law, Level, Model};
///
/// let cost = Array::from([[4.0, 3.0, 7.0], [6.0, 6.0, 4.0]]).with_labels(0, ["mill", "port"]);
/// let mut model = Model::new();
/// let ship = model.array("ship", &[2, 3], 0.0..)?;
/// let demand = model.random_array("demand", &[3], Law::uniform().range(10.0, 20.0))?;
/// model.minimize((cost * &ship).sum())?;
/// model.constraint("supplied", ship.sum_along(1).le([40.0, 45.0]))?;
/// model.chance_each("served", ship.sum_along(0).ge(demand), [Level::Risk(0.1)])?;
///
/// let solution = model.solve()?;
/// let sent = solution.point().map(|point| point.evaluate(ship.sum_along(1))).unwrap_or_default();
/// assert!(sent.numbers().is_some_and(|sent| (sent[0] - 38.0).abs() < 1e-4));
/// assert_eq!(sent.labels(0).map(|labels| labels[0].as_str()), Some("mill"));
/// # Ok::<(), ccopt::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use = "an array does nothing until it is part of a model"]
pub struct Array {
    pub(crate) shape: Shape,
    pub(crate) axes: Axes,
    items: Items,
}

/// The number zero.
impl Default for Array {
    fn default() -> Self {
        Expr::default().into()
    }
}

impl Array {
    /// One whose axes have no labels.
    fn new(shape: Shape, items: Items) -> Self {
        Self { shape, axes: vec![None; shape.rank()], items }
    }

    /// There must be as many numbers as the shape has components.
    pub(crate) fn of_numbers(shape: Shape, numbers: Vec<f64>) -> Self {
        Self::new(shape, Items::Numbers(numbers.into()))
    }

    /// A run of variables or of random terms.
    pub(crate) fn of_handles(
        owner: Owner,
        monomial: fn(usize) -> Monomial,
        range: Range<usize>,
        (shape, axes): (Shape, Axes),
    ) -> Self {
        let terms = range.map(|index| (monomial(index), 1.0)).collect();
        Self { shape, axes, items: Items::Terms(owner, Arc::new(terms)) }
    }

    /// The same components with this shape, which has as many.
    pub(crate) fn with_shape(self, shape: Shape) -> Self {
        Self::new(shape, self.items)
    }

    pub(crate) fn checked(self) -> Outcome {
        match &self.items {
            Items::One(one) => one.fault().map_or(Ok(self), Err),
            _ => Ok(self),
        }
    }

    /// Its one component.
    pub(crate) fn into_scalar(self) -> Outcome<Expr> {
        match self.items {
            Items::One(one) => one.checked(),
            items if self.shape.size() == 1 => items.get(0).checked(),
            _ => Err(Misfit::NotScalar(self.shape).into()),
        }
    }

    /// The same array, with each component cheap to copy.
    pub(crate) fn shared(self, budget: &Budget) -> Outcome {
        Ok(Self { items: self.items.shared(budget)?, ..self })
    }

    /// The components that are more than a number or a multiple of one variable.
    pub(crate) fn expressions(&self) -> &[Expr] {
        self.items.held()
    }

    pub(crate) fn is_random(&self) -> bool {
        match &self.items {
            Items::Terms(_, terms) => terms.iter().any(|term| term.0.noise.is_some()),
            items => items.held().iter().any(|item| item.facts().is_random()),
        }
    }

    /// Its components, broadcast to a shape that they fit.
    pub(crate) fn spread(
        self,
        whole: Shape,
        budget: &Budget,
    ) -> Outcome<Box<dyn Iterator<Item = Expr>>> {
        let (shape, count) = (self.shape, self.shape.size());
        if count == whole.size() {
            return self.items.take(count, budget);
        }
        let items = self.items.shared(budget)?;
        let terms: usize = items.held().iter().map(Expr::len).sum();
        budget.spend(terms.saturating_mul(whole.size() / count.max(1)))?;
        Ok(Box::new(shape.spread_over(whole).map(move |place| items.get(place))))
    }

    /// Applies `change` to each component.
    pub(crate) fn map(self, budget: &Budget, change: impl FnMut(Expr) -> Outcome<Expr>) -> Outcome {
        let Self { shape, axes, items } = self;
        budget.spend_on_components(shape.size().saturating_sub(1))?;
        Ok(Self {
            shape,
            axes,
            items: Items::collect(items.take(shape.size(), budget)?.map(change))?,
        })
    }

    /// Its numbers, broadcast to a shape. Its axes meet those of that shape.
    pub(crate) fn numbers_for(&self, whole: Shape, axes: &mut Axes) -> Outcome<Vec<f64>> {
        let numbers = self.numbers().ok_or(self.error().unwrap_or(NOT_NUMBERS))?;
        if self.shape.common(whole) != Some(whole) {
            return Err(Misfit::Into(self.shape, whole).into());
        }
        align((self.shape, &self.axes), whole, axes);
        Ok(match *numbers {
            [number] => vec![number; whole.size()],
            _ => self.shape.spread_over(whole).map(|place| numbers[place]).collect(),
        })
    }

    /// The shape that these arrays broadcast to, and its axes.
    pub(crate) fn common<'a>(
        arrays: impl Iterator<Item = &'a Self> + Clone,
    ) -> Outcome<(Shape, Axes)> {
        broadcast(arrays.map(|array| (array.shape, &array.axes)))
    }

    /// Two labels that would meet in a matrix product, or else by broadcasting, if their axes have
    /// the same labels in another order.
    pub(crate) fn disorder<'a>(
        &'a self,
        other: &'a Self,
        is_product: bool,
    ) -> Option<[&'a str; 2]> {
        let met = other.axes.iter().take(if is_product { 1 } else { usize::MAX }).rev();
        self.axes.iter().rev().zip(met).find_map(|(a, b)| a.as_ref()?.disorder(b.as_ref()?))
    }

    /// An axis as NumPy counts it: from the end if it is negative.
    fn axis(&self, axis: i64) -> Outcome<usize> {
        let rank = self.shape.rank() as i64;
        match (-rank..rank).contains(&axis) {
            true => Ok(axis.rem_euclid(rank) as usize),
            false => Err(Misfit::Axis(axis, self.shape).into()),
        }
    }

    /// The axis that has the labels at these places of one of its own.
    fn part_of_axis(&self, axis: usize, places: impl Iterator<Item = usize>) -> Option<Axis> {
        let labels = self.labels(axis)?;
        Some(Axis::labelled(places.map(|place| labels[place].clone()).collect()))
    }
}

const NOT_NUMBERS: ExprError =
    ExprError::Argument("this must be made of numbers alone, with no variable or random term");
