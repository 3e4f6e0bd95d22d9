//! What expressions evaluate to, and their arithmetic.

use std::cell::Cell;

use crate::file::error::Error;
use crate::file::limits;
use crate::{Expr, Random, Variable};

/// What a name stands for. A scalar is a vector of one component.
#[derive(Debug)]
pub(in crate::file) enum Symbol {
    Data(Vec<f64>),
    Variables(Vec<Variable>),
    /// With the columns that the law was fitted to, if any.
    Random(Vec<Random>, Vec<String>),
}

#[derive(Debug)]
pub(super) enum Value<'s> {
    Scalar(Expr),
    /// Not copied, so that `x[i]` costs the same for any length of `x`.
    Named(&'s Symbol),
    Vector(Vec<Expr>),
}

/// Counts the terms that expressions expand to, before they are made.
#[derive(Debug, Default)]
pub(super) struct Budget {
    of_file: Cell<usize>,
    of_expression: Cell<usize>,
}

impl Budget {
    pub(super) fn start_expression(&self) {
        self.of_file.set(self.of_file.get() + self.of_expression.take());
    }

    pub(super) fn spend(&self, terms: usize) -> Result<(), Error> {
        let spent = self.of_expression.get().saturating_add(terms);
        limits::check(spent, limits::EXPRESSION_TERMS, "terms in one expanded expression")?;
        self.of_expression.set(spent);
        limits::check(
            self.of_file.get() + spent,
            limits::TERMS,
            "terms in all the expanded expressions",
        )
    }

    pub(super) fn product(&self, left: Expr, right: Expr) -> Result<Expr, Error> {
        self.spend(left.size().max(1).saturating_mul(right.size().max(1)))?;
        Ok(left * right)
    }
}

/// The expression, unless it carries an error.
pub(super) fn checked(expression: Expr) -> Result<Expr, Error> {
    match expression.error() {
        Some(error) => Err(Error::invalid(error.to_string())),
        None => Ok(expression),
    }
}

impl Value<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Scalar(_) => 1,
            Self::Named(Symbol::Data(numbers)) => numbers.len(),
            Self::Named(Symbol::Variables(variables)) => variables.len(),
            Self::Named(Symbol::Random(terms, _)) => terms.len(),
            Self::Vector(items) => items.len(),
        }
    }

    /// Moves out a component, which must exist.
    pub(super) fn take(&mut self, index: usize) -> Expr {
        match self {
            Self::Scalar(expression) => std::mem::take(expression),
            Self::Named(Symbol::Data(numbers)) => numbers[index].into(),
            Self::Named(Symbol::Variables(variables)) => variables[index].into(),
            Self::Named(Symbol::Random(terms, _)) => terms[index].into(),
            Self::Vector(items) => std::mem::take(&mut items[index]),
        }
    }

    pub(super) fn scalar(mut self) -> Result<Expr, Error> {
        match self.len() {
            1 => Ok(self.take(0)),
            length => Err(Error::invalid(format!(
                "this is a vector of length {length}, where one value is needed; use v[i], \
                 sum(v) or dot(u, v)"
            ))),
        }
    }

    /// Applies `change` to each component.
    pub(super) fn map(
        mut self,
        budget: &Budget,
        change: impl Fn(Expr) -> Result<Expr, Error>,
    ) -> Result<Self, Error> {
        let length = self.len();
        if length == 1 {
            return change(self.take(0)).and_then(checked).map(Self::Scalar);
        }
        // A component of a vector takes the room of about three terms.
        budget.spend(3 * length)?;
        let change =
            |item: Expr| budget.spend(item.size()).and_then(|()| change(item)).and_then(checked);
        (0..length)
            .map(|index| change(self.take(index)))
            .collect::<Result<_, _>>()
            .map(Self::Vector)
    }

    /// Combines two values component by component. A scalar stands for each component.
    pub(super) fn combine(
        mut self,
        mut other: Self,
        budget: &Budget,
        operation: impl Fn(Expr, Expr) -> Result<Expr, Error>,
    ) -> Result<Self, Error> {
        let copy = |scalar: &Expr| budget.spend(scalar.size()).map(|()| scalar.clone());
        match (self.len(), other.len()) {
            (1, 1) => operation(self.take(0), other.take(0)).and_then(checked).map(Self::Scalar),
            (1, _) => {
                let left = self.take(0);
                other.map(budget, |right| operation(copy(&left)?, right))
            }
            (_, 1) => {
                let right = other.take(0);
                self.map(budget, |left| operation(left, copy(&right)?))
            }
            (length, same) if length == same => {
                budget.spend(4 * length)?;
                let items = (0..length)
                    .map(|index| operation(self.take(index), other.take(index)).and_then(checked));
                items.collect::<Result<_, _>>().map(Self::Vector)
            }
            _ => Err(mismatch(&self, &other)),
        }
    }

    pub(super) fn sum(mut self, budget: &Budget) -> Result<Expr, Error> {
        budget.spend(self.len())?;
        checked((0..self.len()).map(|index| self.take(index)).sum())
    }

    pub(super) fn dot(mut self, mut other: Self, budget: &Budget) -> Result<Expr, Error> {
        if self.len() != other.len() {
            return Err(mismatch(&self, &other));
        }
        let mut total = Expr::default();
        for index in 0..self.len() {
            if self.is_zero(index) || other.is_zero(index) {
                budget.spend(1)?;
            } else {
                total += budget.product(self.take(index), other.take(index))?;
            }
        }
        checked(total)
    }

    fn is_zero(&self, index: usize) -> bool {
        match self {
            Self::Named(Symbol::Data(numbers)) => numbers[index] == 0.0,
            Self::Vector(items) => items[index].as_constant() == Some(0.0),
            _ => false,
        }
    }
}

fn mismatch(left: &Value<'_>, right: &Value<'_>) -> Error {
    let mut message =
        format!("the vectors have different lengths, {} and {}", left.len(), right.len());
    for value in [left, right] {
        if let Value::Named(Symbol::Random(_, columns)) = value
            && !columns.is_empty()
        {
            let more = if columns.len() > 8 { ", ..." } else { "" };
            let first = columns[..columns.len().min(8)].join(", ");
            message += &format!("; the samples gave {first}{more}, and `columns` picks by name");
        }
    }
    Error::invalid(message)
}
