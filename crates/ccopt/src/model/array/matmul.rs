//! The matrix product.

use super::items::Items;
use super::{Array, Outcome};
use crate::error::Misfit;
use crate::model::axis::met;
use crate::model::budget::Budget;
use crate::model::expr::Expr;
use crate::shape::Shape;

/// The products of numbers, or with zeros, that take as long as one term does. They take no room.
const PLAIN_PRODUCTS: usize = 64;

impl Array {
    /// NumPy's `@`, for vectors and matrices.
    pub(crate) fn matrix_product(self, other: Self, budget: &Budget) -> Outcome {
        let (left, right) = (self.shape, other.shape);
        let is_plain = |shape: Shape| (1..=2).contains(&shape.rank());
        if !(is_plain(left)
            && is_plain(right)
            && left.lengths().next_back() == right.lengths().next())
        {
            return Err(Misfit::Product(left, right).into());
        }
        let (outer, inner) = (left.without(left.rank() - 1), right.length(0));
        let (rows, columns) = (outer.size(), right.without(0).size());
        let shape = Shape::new(outer.lengths().chain(right.lengths().skip(1))).unwrap_or_default();
        let (mut axes, mut others) = (self.axes, other.axes.into_iter());
        met(axes.pop().flatten(), others.next().flatten());
        axes.extend(others);

        budget.spend(shape.size().saturating_mul(inner) / PLAIN_PRODUCTS)?;
        let reused = |items: Items, uses| if uses > 1 { items.shared(budget) } else { Ok(items) };
        let (left, right) = (reused(self.items, columns)?, reused(other.items, rows)?);
        let entries = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
        let pairs =
            |(i, j): (usize, usize)| (0..inner).map(move |k| (i * inner + k, k * columns + j));
        if let (Some(a), Some(b)) = (left.numbers(), right.numbers()) {
            budget.spend(shape.size())?;
            let entry = |entry| pairs(entry).fold(0.0, |sum, (p, q)| sum + a[p] * b[q]);
            return Ok(Self { shape, axes, items: Items::finite(entries.map(entry).collect())? });
        }
        let terms = |k: usize| {
            let of_left: usize = (0..rows).map(|i| left.size(i * inner + k, &right)).sum();
            of_left.saturating_mul((0..columns).map(|j| right.size(k * columns + j, &left)).sum())
        };
        budget.spend((0..inner).map(terms).fold(0, usize::saturating_add))?;
        budget.spend_on_components(shape.size().saturating_sub(1))?;
        let entry = |entry| {
            let mut total = Expr::default();
            for (p, q) in pairs(entry) {
                match (left.number(p), right.number(q)) {
                    (Some(0.0), _) | (_, Some(0.0)) => {}
                    (Some(weight), _) => right.add_to(&mut total, weight, q),
                    (_, Some(weight)) => left.add_to(&mut total, weight, p),
                    (None, None) => total += left.get(p) * right.get(q),
                }
            }
            Ok(total.mapped(|c| c))
        };
        Ok(Self { shape, axes, items: Items::collect(entries.map(entry))? })
    }

    /// NumPy's `dot`, but that a scalar is a vector of one component, and a column one of several.
    pub(crate) fn dot_product(self, other: Self, budget: &Budget) -> Outcome {
        let as_vector = |array: Self| match array.shape.rank() {
            0 => array.with_shape(Shape::vector(1)),
            _ => array,
        };
        let (left, right) = (as_vector(self), as_vector(other));
        let is_column = |shape: Shape| shape.rank() > 0 && shape.length(0) == shape.size();
        match (left.shape.size(), right.shape.size()) {
            _ if !(is_column(left.shape) && is_column(right.shape)) => {
                left.matrix_product(right, budget)
            }
            (a, b) if a == b => left.flattened().matrix_product(right.flattened(), budget),
            (a, b) => Err(crate::ExprError::Lengths(a, b)),
        }
    }

    /// As a vector.
    pub(crate) fn flattened(self) -> Self {
        match (self.shape.rank(), self.shape.size()) {
            (1, _) => self,
            (_, size) => self.with_shape(Shape::vector(size)),
        }
    }
}
