//! Operations along an axis: sums, extremes, norms, running totals and differences.

use std::iter::StepBy;
use std::ops::Range;

use super::elementwise::Binary;
use super::index::Subscript;
use super::items::Items;
use super::{Array, Outcome};
use crate::ExprError;
use crate::error::Misfit;
use crate::model::atoms::{Abs, Atom, Max, Norm};
use crate::model::budget::Budget;
use crate::model::expr::Expr;

const ORDER: ExprError = ExprError::Argument("the order of a norm is 1, 2 or inf");
const SPECTRAL: ExprError = ExprError::Argument(
    "the 2-norm of a matrix is not supported; `norm(m)` is the Frobenius norm, and `axis` gives \
     the norm of each row or column",
);

/// The places of a line of components.
type Lane = StepBy<Range<usize>>;

impl Array {
    /// The array and one of its axes; with none given, all its components as a vector.
    fn with_axis(self, axis: Option<i64>) -> Outcome<(Self, usize)> {
        match axis {
            Some(axis) => self.axis(axis).map(|axis| (self, axis)),
            None => Ok((self.flattened(), 0)),
        }
    }

    /// The places of each line of components along an axis.
    fn lanes(&self, axis: usize) -> impl Iterator<Item = Lane> + use<> {
        let (length, stride) = (self.shape.length(axis), self.shape.stride(axis));
        (0..self.shape.without(axis).size()).map(move |lane| {
            let first = lane / stride * stride * length + lane % stride;
            (first..first + length * stride).step_by(stride)
        })
    }

    /// Makes one expression of each line along an axis.
    fn reduce(
        self,
        axis: Option<i64>,
        budget: &Budget,
        mut reduce: impl FnMut(&Items, Lane) -> Expr,
    ) -> Outcome {
        let (array, axis) = self.with_axis(axis)?;
        let shape = array.shape.without(axis);
        budget.spend_on_components(shape.size().saturating_sub(1))?;
        budget.spend(array.shape.size().max(array.items.terms_to_copy()))?;
        let each = array.lanes(axis).map(|lane| Ok(reduce(&array.items, lane)));
        let (items, mut axes) = (Items::collect(each)?, array.axes);
        axes.remove(axis);
        Ok(Self { shape, axes, items })
    }

    pub(crate) fn total(self, axis: Option<i64>, budget: &Budget) -> Outcome {
        self.reduce(axis, budget, Items::total)
    }

    fn atom(self, atom: &'static dyn Atom, axis: Option<i64>, budget: &Budget) -> Outcome {
        budget.spend_on_components(self.shape.size())?;
        self.reduce(axis, budget, |items, lane| {
            Expr::atom(atom, lane.map(|place| items.get(place)).collect())
        })
    }

    pub(crate) fn greatest(self, axis: Option<i64>, budget: &Budget) -> Outcome {
        match self.shape.size() {
            0 => Err(Misfit::Empty(self.shape).into()),
            _ => self.atom(&Max, axis, budget),
        }
    }

    pub(crate) fn least(self, axis: Option<i64>, budget: &Budget) -> Outcome {
        self.negated(budget)?.greatest(axis, budget)?.negated(budget)
    }

    /// NumPy's `linalg.norm`.
    pub(crate) fn magnitude(
        self,
        order: Option<f64>,
        axis: Option<i64>,
        budget: &Budget,
    ) -> Outcome {
        let is_matrix = axis.is_none() && self.shape.rank() > 1;
        let of_lines = |array: Self, axis| {
            array.magnitudes(budget)?.total(Some(axis), budget)?.greatest(None, budget)
        };
        match order {
            Some(1.0) if is_matrix => of_lines(self, 0),
            Some(f64::INFINITY) if is_matrix => of_lines(self, 1),
            Some(2.0) if is_matrix => Err(SPECTRAL),
            None | Some(2.0) => self.atom(&Norm, axis, budget),
            Some(1.0) => self.magnitudes(budget)?.total(axis, budget),
            Some(f64::INFINITY) => self.atom(&Abs, axis, budget),
            Some(_) => Err(ORDER),
        }
    }

    /// Each total shares the one before it.
    pub(crate) fn running_totals(self, axis: Option<i64>, budget: &Budget) -> Outcome {
        let (array, axis) = self.with_axis(axis)?;
        budget.spend_on_components(array.shape.size())?;
        budget.spend(array.items.terms_to_copy())?;
        let mut totals = vec![Expr::default(); array.shape.size()];
        for lane in array.lanes(axis) {
            let mut total = Expr::default();
            for place in lane {
                array.items.add_to(&mut total, 1.0, place);
                total = total.shared();
                budget.spend(total.len())?;
                totals[place] = total.clone();
            }
        }
        Ok(Self { items: Items::collect(totals.into_iter().map(Ok))?, ..array })
    }

    /// Each component less the one before it. It has the label of the later.
    pub(crate) fn differences(self, axis: i64, budget: &Budget) -> Outcome {
        let before = vec![Subscript::Slice(None, None, 1); self.axis(axis)?];
        let part = |start, end| {
            self.select(&[&before[..], &[Subscript::Slice(start, end, 1)]].concat(), budget)
        };
        part(Some(1), None)?.combine(Binary::Subtract, part(None, Some(-1))?, budget)
    }
}
