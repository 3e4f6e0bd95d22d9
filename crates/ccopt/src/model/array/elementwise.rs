//! Operations on each component, with broadcasting.

use std::sync::Arc;

use super::items::Items;
use super::{Array, Outcome};
use crate::ExprError;
use crate::model::atoms::{Abs, Max};
use crate::model::budget::Budget;
use crate::model::expr::Expr;

const BY_ZERO: ExprError = ExprError::Argument("a division by zero");
const BY_UNKNOWN: ExprError =
    ExprError::Argument("a division by a variable or a random term; only numbers can divide");
const POWER: ExprError = ExprError::Argument("the only power of a variable is `^2`");
const NEGATIVE_BASE: ExprError =
    ExprError::Argument("a negative number has no root, and no fractional power");
const LOGARITHM: ExprError = ExprError::Argument("only a positive number has a logarithm");
const OF_UNKNOWN: ExprError = ExprError::Argument(
    "`sqrt`, `exp` and `log` take numbers alone; the root of a sum of squares is `norm(v)`",
);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// A function that takes no variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OfNumbers {
    Sqrt,
    Exp,
    Log,
}

impl Binary {
    fn of_numbers(self, a: f64, b: f64) -> Outcome<f64> {
        Ok(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => return Err(BY_ZERO),
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power if a < 0.0 && b.fract() != 0.0 => return Err(NEGATIVE_BASE),
            Self::Power => a.powf(b),
        })
    }

    fn of(self, a: Expr, b: Expr, budget: &Budget) -> Outcome<Expr> {
        let product = |a: Expr, b: Expr| budget.spend(a.cost_of_product(&b)).map(|()| a * b);
        match (self, a.as_constant(), b.as_constant()) {
            (_, Some(a), Some(b)) => budget.spend(1).and(self.of_numbers(a, b)).map(Expr::from),
            (Self::Add, ..) => budget.spend(1).map(|()| a + b),
            (Self::Subtract, ..) => budget.spend(1).map(|()| a - b),
            (Self::Multiply, ..) => product(a, b),
            (Self::Divide, _, Some(0.0)) => Err(BY_ZERO),
            (Self::Divide, _, Some(divisor)) => budget.spend(a.len()).map(|()| a / divisor),
            (Self::Divide, ..) => Err(b.fault().unwrap_or(BY_UNKNOWN)),
            (Self::Power, _, Some(2.0)) => product(a.clone(), a),
            (Self::Power, _, Some(1.0)) => Ok(a),
            (Self::Power, ..) => Err(a.fault().or(b.fault()).unwrap_or(POWER)),
        }
    }
}

impl Array {
    pub(crate) fn combine(self, operation: Binary, other: Self, budget: &Budget) -> Outcome {
        if self.shape.rank() + other.shape.rank() == 0 {
            let (a, b) = (self.into_scalar()?, other.into_scalar()?);
            return operation.of(a, b, budget)?.checked().map(Self::from);
        }
        let (shape, axes) = Self::common([&self, &other].into_iter())?;
        let places = self.shape.spread_over(shape).zip(other.shape.spread_over(shape));
        let items = match (self.numbers(), other.numbers(), &self.items, &other.items) {
            (Some(a), Some(b), ..) => {
                budget.spend(shape.size())?;
                let each = places.map(|(i, j)| operation.of_numbers(a[i], b[j]));
                Items::finite(each.collect::<Outcome<_>>()?)?
            }
            (Some(factors), _, _, Items::Terms(owner, terms)) if operation == Binary::Multiply => {
                budget.spend(shape.size())?;
                Items::scaled(*owner, shape.size(), places.map(|(i, j)| (terms[j], factors[i])))?
            }
            (_, Some(factors), Items::Terms(owner, terms), _) if operation == Binary::Multiply => {
                budget.spend(shape.size())?;
                Items::scaled(*owner, shape.size(), places.map(|(i, j)| (terms[i], factors[j])))?
            }
            _ => {
                budget.spend_on_components(shape.size())?;
                let pairs = self.spread(shape, budget)?.zip(other.spread(shape, budget)?);
                Items::collect(pairs.map(|(a, b)| operation.of(a, b, budget)))?
            }
        };
        Ok(Self { shape, axes, items })
    }

    /// Unlike a product, it leaves an infinite number infinite.
    pub(crate) fn negated(self, budget: &Budget) -> Outcome {
        match &self.items {
            Items::Numbers(numbers) => {
                budget.spend(numbers.len())?;
                let items = Items::Numbers(Arc::new(numbers.iter().map(|a| -a).collect()));
                Ok(Self { items, ..self })
            }
            Items::One(_) => self.map(budget, |item| Ok(-item)),
            _ => self.combine(Binary::Multiply, (-1.0).into(), budget),
        }
    }

    pub(crate) fn apply(self, function: OfNumbers, budget: &Budget) -> Outcome {
        let numbers = self.numbers().ok_or(OF_UNKNOWN)?;
        budget.spend(numbers.len())?;
        let value = |&number: &f64| match function {
            OfNumbers::Sqrt if number < 0.0 => Err(NEGATIVE_BASE),
            OfNumbers::Sqrt => Ok(number.sqrt()),
            OfNumbers::Exp => Ok(number.exp()),
            OfNumbers::Log if number <= 0.0 => Err(LOGARITHM),
            OfNumbers::Log => Ok(number.ln()),
        };
        let items = Items::finite(numbers.iter().map(value).collect::<Outcome<_>>()?)?;
        Ok(Self { items, ..self })
    }

    pub(crate) fn magnitudes(self, budget: &Budget) -> Outcome {
        budget.spend_on_components(self.shape.size())?;
        self.map(budget, |item| Ok(Expr::atom(&Abs, vec![item])))
    }

    /// The greatest of several arrays, component by component.
    pub(crate) fn greatest_of(arrays: Vec<Self>, budget: &Budget) -> Outcome {
        let (shape, axes) = Self::common(arrays.iter())?;
        if let Some(all) = arrays.iter().map(Self::numbers).collect::<Option<Vec<_>>>() {
            budget.spend(shape.size().saturating_mul(all.len()))?;
            let mut most = vec![f64::NEG_INFINITY; shape.size()];
            for (array, numbers) in arrays.iter().zip(all) {
                let each = most.iter_mut().zip(array.shape.spread_over(shape));
                each.for_each(|(most, place)| *most = most.max(numbers[place]));
            }
            return Ok(Self { shape, axes, items: Items::Numbers(most.into()) });
        }
        budget.spend_on_components(shape.size().saturating_mul(arrays.len() + 1))?;
        let spread = arrays.into_iter().map(|array| array.spread(shape, budget));
        let mut spread = spread.collect::<Outcome<Vec<_>>>()?;
        let greatest =
            |_| Ok(Expr::atom(&Max, spread.iter_mut().flat_map(Iterator::next).collect()));
        Ok(Self { shape, axes, items: Items::collect((0..shape.size()).map(greatest))? })
    }

    pub(crate) fn least_of(arrays: Vec<Self>, budget: &Budget) -> Outcome {
        let negated = arrays.into_iter().map(|array| array.negated(budget));
        Self::greatest_of(negated.collect::<Outcome<_>>()?, budget)?.negated(budget)
    }
}
