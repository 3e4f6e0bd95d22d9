//! Variables and random terms, and the monomials that they make.

use crate::ExprError;

/// Tells the handles of one model from those of another.
pub(crate) type Owner = u32;

/// A decision variable. Make one with [`Model::variable`](crate::Model::variable).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable {
    pub(crate) owner: Owner,
    pub(crate) index: u32,
}

/// One component of a random vector. Make some with [`Model::random`](crate::Model::random).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Random {
    pub(crate) owner: Owner,
    pub(crate) index: u32,
}

/// The factors of a term. `first` is filled before `second`, and never exceeds it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial {
    pub(crate) noise: Option<u32>,
    pub(crate) first: Option<u32>,
    pub(crate) second: Option<u32>,
}

impl Monomial {
    pub(crate) fn variable(index: usize) -> Self {
        Self { first: Some(index as u32), ..Self::default() }
    }

    pub(crate) fn random(index: usize) -> Self {
        Self { noise: Some(index as u32), ..Self::default() }
    }

    pub(super) fn times(self, other: Self) -> Result<Self, ExprError> {
        if self.noise.is_some() && other.noise.is_some() {
            return Err(ExprError::RandomProduct);
        }
        let mut factors =
            [self.first, self.second, other.first, other.second].into_iter().flatten();
        let (first, second) = match (factors.next(), factors.next(), factors.next()) {
            (_, _, Some(_)) => return Err(ExprError::Degree),
            (Some(a), Some(b), _) => (Some(a.min(b)), Some(a.max(b))),
            (a, ..) => (a, None),
        };
        Ok(Self { noise: self.noise.or(other.noise), first, second })
    }
}
