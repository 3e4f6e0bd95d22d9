//! The functions of the language: what each takes, and which operation on arrays it is.

use crate::model::{Budget, OfNumbers};
use crate::{Array, ExprError, Model};

/// The arguments of a call.
pub(super) struct Call<'a> {
    /// As many as its function takes.
    pub(super) values: Vec<Array>,
    pub(super) axis: Option<i64>,
    pub(super) model: &'a Model,
    pub(super) budget: &'a Budget,
}

type Outcome = Result<Array, ExprError>;

pub(super) struct Function {
    pub(super) name: &'static str,
    /// The fewest and the most arguments, apart from `axis=`.
    pub(super) arity: (usize, usize),
    pub(super) takes_axis: bool,
    pub(super) apply: fn(Call<'_>) -> Outcome,
}

const fn plain(name: &'static str, arity: usize, apply: fn(Call<'_>) -> Outcome) -> Function {
    Function { name, arity: (arity, arity), takes_axis: false, apply }
}

const fn along(name: &'static str, most: usize, apply: fn(Call<'_>) -> Outcome) -> Function {
    Function { name, arity: (1, most), takes_axis: true, apply }
}

pub(super) const FUNCTIONS: [Function; 14] = [
    along("sum", 2, |mut call| call.first().total(call.axis_or_next()?, call.budget)),
    plain("dot", 2, |mut call| call.first().dot_product(call.first(), call.budget)),
    along("cumsum", 2, |mut call| call.first().running_totals(call.axis_or_next()?, call.budget)),
    along("diff", 1, |mut call| call.first().differences(call.axis.unwrap_or(-1), call.budget)),
    along("concat", usize::MAX, |call| {
        Array::join(call.values, call.axis.unwrap_or(0), call.budget)
    }),
    plain("abs", 1, |mut call| call.first().magnitudes(call.budget)),
    along("max", usize::MAX, |call| call.extreme(Array::greatest, Array::greatest_of)),
    along("min", usize::MAX, |call| call.extreme(Array::least, Array::least_of)),
    along("norm", 2, norm),
    plain("mean", 1, |mut call| call.first().means(call.model, call.budget)),
    plain("variance", 1, |mut call| call.first().variances(call.model, call.budget)),
    plain("sqrt", 1, |mut call| call.first().apply(OfNumbers::Sqrt, call.budget)),
    plain("exp", 1, |mut call| call.first().apply(OfNumbers::Exp, call.budget)),
    plain("log", 1, |mut call| call.first().apply(OfNumbers::Log, call.budget)),
];

impl Call<'_> {
    /// Takes the first argument that is left.
    fn first(&mut self) -> Array {
        self.values.remove(0)
    }

    fn axis_or_next(&self) -> Result<Option<i64>, ExprError> {
        match (self.values.first(), self.axis) {
            (Some(_), Some(_)) => Err(ExprError::Argument("the axis is given twice")),
            (Some(next), None) => next.whole_number().map(Some),
            (None, axis) => Ok(axis),
        }
    }

    /// That `within` one array, or `among` several.
    fn extreme(
        mut self,
        within: fn(Array, Option<i64>, &Budget) -> Outcome,
        among: fn(Vec<Array>, &Budget) -> Outcome,
    ) -> Outcome {
        match (self.values.len(), self.axis) {
            (1, axis) => within(self.first(), axis, self.budget),
            (_, None) => among(self.values, self.budget),
            (_, Some(_)) => Err(ExprError::Argument(
                "several arguments are compared component by component, and take no `axis`",
            )),
        }
    }
}

fn norm(mut call: Call<'_>) -> Outcome {
    let vector = call.first();
    let order = call.values.first().map(|order| match order.numbers() {
        Some(&[order]) => order,
        _ => f64::NAN,
    });
    vector.magnitude(order, call.axis, call.budget)
}
