//! The components of an array, in order.

use std::sync::Arc;

use crate::ExprError;
use crate::model::budget::Budget;
use crate::model::expr::{Expr, Monomial, Owner};

/// Most of a large model is numbers, and numbers times variables. Those need no expression each.
#[derive(Debug, Clone)]
pub(super) enum Items {
    /// One component, held with no allocation.
    One(Expr),
    /// They are finite, but for an `inf` that was written as such.
    Numbers(Arc<Vec<f64>>),
    Terms(Owner, Arc<Vec<(Monomial, f64)>>),
    Exprs(Arc<Vec<Expr>>),
}

impl Items {
    /// Numbers that were computed.
    pub(super) fn finite(numbers: Vec<f64>) -> Result<Self, ExprError> {
        match numbers.iter().all(|number| number.is_finite()) {
            true => Ok(Self::Numbers(numbers.into())),
            false => Err(ExprError::NotFinite),
        }
    }

    /// So many multiples of single terms, each with its factor.
    pub(super) fn scaled(
        owner: Owner,
        count: usize,
        terms: impl Iterator<Item = ((Monomial, f64), f64)>,
    ) -> Result<Self, ExprError> {
        let mut scaled = Vec::with_capacity(count);
        scaled.extend(terms.map(|((monomial, a), factor)| (monomial, factor * a)));
        match scaled.iter().all(|term| term.1.is_finite()) {
            true => Ok(Self::Terms(owner, Arc::new(scaled))),
            false => Err(ExprError::NotFinite),
        }
    }

    pub(super) fn collect(
        expressions: impl Iterator<Item = Result<Expr, ExprError>>,
    ) -> Result<Self, ExprError> {
        let mut all = Vec::with_capacity(expressions.size_hint().0);
        for expression in expressions {
            all.push(expression?.checked()?);
        }
        Ok(match all.iter().map(Expr::as_constant).collect::<Option<Vec<_>>>() {
            _ if all.len() == 1 => Self::One(all.remove(0)),
            Some(numbers) => Self::Numbers(numbers.into()),
            None => Self::Exprs(all.into()),
        })
    }

    pub(super) fn numbers(&self) -> Option<&[f64]> {
        match self {
            Self::One(one) => one.as_constant().map(|_| std::slice::from_ref(&one.constant)),
            Self::Numbers(numbers) => Some(numbers),
            Self::Terms(..) | Self::Exprs(_) => None,
        }
    }

    /// Those that are held as expressions.
    pub(super) fn held(&self) -> &[Expr] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Exprs(all) => all,
            Self::Numbers(_) | Self::Terms(..) => &[],
        }
    }

    pub(super) fn get(&self, place: usize) -> Expr {
        match self {
            Self::Numbers(numbers) => numbers[place].into(),
            Self::Terms(owner, terms) => Expr::term(*owner, terms[place].0, terms[place].1),
            Self::One(_) | Self::Exprs(_) => self.held()[place].clone(),
        }
    }

    /// The component, if it is a number.
    pub(super) fn number(&self, place: usize) -> Option<f64> {
        match self {
            Self::Numbers(numbers) => Some(numbers[place]),
            Self::Terms(..) => None,
            Self::One(_) | Self::Exprs(_) => self.held()[place].as_constant(),
        }
    }

    /// The terms that the component takes in a product with one of `other`. A zero takes none.
    pub(super) fn size(&self, place: usize, other: &Self) -> usize {
        match (self.number(place), self) {
            (Some(number), _) => usize::from(number != 0.0),
            (None, Self::Terms(..)) => 1,
            (None, _) if other.numbers().is_some() => self.held()[place].len(),
            (None, _) => self.held()[place].size(),
        }
    }

    /// The terms that reading it copies. Those of a result that no name holds are freed instead.
    pub(super) fn terms_to_copy(&self) -> usize {
        match self {
            Self::Exprs(all) if Arc::strong_count(all) > 1 => all.iter().map(Expr::len).sum(),
            _ => 0,
        }
    }

    /// The sum of the components at these places.
    pub(super) fn total(&self, places: impl Iterator<Item = usize>) -> Expr {
        if let Self::Terms(owner, terms) = self {
            return Expr::of_terms(*owner, places.map(|place| terms[place]).collect());
        }
        let mut total = Expr::default();
        places.for_each(|place| self.add_to(&mut total, 1.0, place));
        total
    }

    pub(super) fn add_to(&self, total: &mut Expr, weight: f64, place: usize) {
        match self {
            Self::Numbers(numbers) => total.add_multiple(weight, &numbers[place].into()),
            Self::Terms(owner, terms) => {
                total.add_term(*owner, terms[place].0, weight * terms[place].1);
            }
            Self::One(_) | Self::Exprs(_) => total.add_multiple(weight, &self.held()[place]),
        }
    }

    /// The same, with each component cheap to copy.
    pub(super) fn shared(self, budget: &Budget) -> Result<Self, ExprError> {
        Ok(match self {
            Self::One(one) => Self::One(one.shared()),
            Self::Exprs(all) if all.iter().any(Expr::is_worth_sharing) => {
                let count = all.len();
                Self::Exprs(Arc::new(
                    Self::Exprs(all).take(count, budget)?.map(Expr::shared).collect(),
                ))
            }
            other => other,
        })
    }

    /// All `count` components. They are moved out, unless another array has them too.
    pub(super) fn take(
        self,
        count: usize,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = Expr>>, ExprError> {
        Ok(match self {
            Self::One(one) => Box::new(std::iter::once(one)),
            Self::Exprs(all) => match Arc::try_unwrap(all) {
                Ok(own) => Box::new(own.into_iter()),
                Err(all) => {
                    budget.spend(all.iter().map(Expr::len).sum())?;
                    Box::new((0..count).map(move |place| all[place].clone()))
                }
            },
            other => Box::new((0..count).map(move |place| other.get(place))),
        })
    }

    /// The `count` components at these places.
    pub(super) fn gather(
        &self,
        places: impl Iterator<Item = usize>,
        count: usize,
        budget: &Budget,
    ) -> Result<Self, ExprError> {
        budget.spend(count)?;
        match self {
            Self::Numbers(numbers) => {
                Ok(Self::Numbers(Arc::new(places.map(|k| numbers[k]).collect())))
            }
            Self::Terms(owner, terms) => {
                Ok(Self::Terms(*owner, Arc::new(places.map(|k| terms[k]).collect())))
            }
            Self::One(_) | Self::Exprs(_) => {
                budget.spend_on_components(count)?;
                let copy =
                    |place: usize| budget.spend(self.held()[place].len()).map(|()| self.get(place));
                Self::collect(places.map(copy))
            }
        }
    }
}
