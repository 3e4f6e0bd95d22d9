//! Expressions: polynomials in the variables and the random terms.

use super::MAX_TERMS;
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
    fn times(self, other: Self) -> Result<Self, ExprError> {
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

/// A sum of terms, each a number times at most one [`Random`] and two [`Variable`]s.
///
/// Build one with `+`, `-`, `*`, division by a number, [`sum`] and [`dot`]. An operation with no
/// meaning, such as a product of two random terms, does not panic: the expression carries the
/// [error](Self::error), and the model returns it when it is given the expression.
#[derive(Debug, Clone, Default)]
pub struct Expr {
    pub(crate) constant: f64,
    /// May repeat a monomial until [`Self::merged`], so that a long sum takes linear time.
    pub(crate) terms: Vec<(Monomial, f64)>,
    pub(crate) owner: Option<Owner>,
    error: Option<ExprError>,
}

impl Expr {
    /// Why this expression has no value, if it has none.
    pub fn error(&self) -> Option<ExprError> {
        self.error
    }

    /// The value of an expression that has no variable and no random term.
    pub fn as_constant(&self) -> Option<f64> {
        (self.error.is_none() && self.terms.is_empty()).then_some(self.constant)
    }

    /// This expression times itself.
    pub fn squared(self) -> Self {
        self.clone().times(self)
    }

    pub(crate) fn term(owner: Owner, monomial: Monomial) -> Self {
        Self { terms: vec![(monomial, 1.0)], owner: Some(owner), ..Self::default() }
    }

    fn fail(&mut self, error: ExprError) {
        self.error.get_or_insert(error);
    }

    pub(crate) fn failed(mut self, error: ExprError) -> Self {
        self.fail(error);
        self
    }

    /// Takes on the other's model and error.
    fn join(&mut self, other: &Self) {
        self.error = self.error.or(other.error);
        match (self.owner, other.owner) {
            (Some(a), Some(b)) if a != b => self.fail(ExprError::OtherModel),
            (a, b) => self.owner = a.or(b),
        }
    }

    pub(crate) fn plus(mut self, mut other: Self) -> Self {
        if other.terms.len() > self.terms.len() {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        self.join(&other);
        self.constant += other.constant;
        self.terms.append(&mut other.terms);
        if !self.constant.is_finite() {
            self.fail(ExprError::NotFinite);
        }
        self
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.mapped(|c| -c))
    }

    /// Applies `change` to every coefficient.
    pub(crate) fn mapped(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        self.terms.iter_mut().for_each(|(_, c)| *c = change(*c));
        if !(self.constant.is_finite() && self.terms.iter().all(|(_, c)| c.is_finite())) {
            self.fail(ExprError::NotFinite);
        }
        self
    }

    pub(crate) fn times(mut self, mut other: Self) -> Self {
        if self.terms.is_empty() {
            std::mem::swap(&mut self, &mut other);
        }
        self.join(&other);
        if other.terms.is_empty() {
            return self.mapped(|c| c * other.constant);
        }
        let (left, right) = (self.merged(), other.merged());
        let mut product = Self { owner: left.owner, error: left.error, ..Self::default() };
        if left.terms.len().saturating_mul(right.terms.len()) > MAX_TERMS {
            return product.failed(ExprError::TooLarge);
        }
        for (a, c) in left.all_terms() {
            for (b, d) in right.all_terms() {
                match a.times(b) {
                    Ok(monomial) => product.push(monomial, c * d),
                    Err(error) => return product.failed(error),
                }
            }
        }
        product.mapped(|c| c)
    }

    /// The terms, with a constant that is not zero as one of them.
    pub(crate) fn all_terms(&self) -> impl Iterator<Item = (Monomial, f64)> + '_ {
        let constant = (self.constant != 0.0).then_some((Monomial::default(), self.constant));
        self.terms.iter().copied().chain(constant)
    }

    pub(crate) fn push(&mut self, monomial: Monomial, coefficient: f64) {
        if monomial == Monomial::default() {
            self.constant += coefficient;
        } else {
            self.terms.push((monomial, coefficient));
        }
    }

    /// The same expression with its monomials sorted and distinct, and no zero term.
    pub(crate) fn merged(mut self) -> Self {
        crate::sparse::merge(&mut self.terms);
        self.mapped(|c| c)
    }
}

impl From<f64> for Expr {
    fn from(constant: f64) -> Self {
        Self {
            constant,
            error: (!constant.is_finite()).then_some(ExprError::NotFinite),
            ..Self::default()
        }
    }
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Self {
        Self::term(variable.owner, Monomial { first: Some(variable.index), ..Monomial::default() })
    }
}

impl From<Random> for Expr {
    fn from(random: Random) -> Self {
        Self::term(random.owner, Monomial { noise: Some(random.index), ..Monomial::default() })
    }
}

macro_rules! from_reference {
    ($($kind:ty),*) => {$(
        impl From<&$kind> for Expr {
            fn from(value: &$kind) -> Self {
                <$kind>::clone(value).into()
            }
        }
    )*};
}
from_reference!(f64, Variable, Random, Expr);

impl<T: Into<Expr>> std::iter::Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        items.map(Into::into).fold(Self::default(), Self::plus)
    }
}

/// The sum of numbers, variables, random terms or expressions.
pub fn sum(items: impl IntoIterator<Item: Into<Expr>>) -> Expr {
    items.into_iter().sum()
}

/// The dot product of two vectors of numbers, variables, random terms or expressions.
pub fn dot(
    left: impl IntoIterator<Item: Into<Expr>>,
    right: impl IntoIterator<Item: Into<Expr>>,
) -> Expr {
    let (mut left, mut right) = (left.into_iter().fuse(), right.into_iter().fuse());
    let (mut total, mut length) = (Expr::default(), 0);
    loop {
        match (left.next(), right.next()) {
            (Some(a), Some(b)) => total = total.plus(a.into().times(b.into())),
            (None, None) => return total,
            (a, b) => {
                // `take` ends the count of an endless iterator.
                let first = length + usize::from(a.is_some()) + left.take(MAX_TERMS).count();
                let second = length + usize::from(b.is_some()) + right.take(MAX_TERMS).count();
                return total.failed(ExprError::Lengths(first, second));
            }
        }
        length += 1;
    }
}
