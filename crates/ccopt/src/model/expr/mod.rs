//! Expressions: polynomials in the variables and the random terms, and convex functions of those.

mod compose;
mod convexity;
mod facts;
mod handle;
mod node;
mod operators;
mod product;
mod quadratic;
mod squares;

use std::sync::Arc;

pub(crate) use convexity::Flaw;
pub(crate) use facts::Facts;
pub(crate) use handle::{Monomial, Owner};
pub use handle::{Random, Variable};
pub(crate) use node::{Node, Operation};

use crate::ExprError;
use crate::limits::MAX_TERMS;

/// Fewer terms than this are not worth merging as an expression grows.
const FEW_TERMS: usize = 16;

/// A sum of terms, each a number times at most one [`Random`] and two [`Variable`]s, or times a
/// convex function such as [`abs`](Self::abs).
///
/// Build one with `+`, `-`, `*`, division by a number, [`sum`] and [`dot`], or reduce an
/// [`Array`](crate::Array). An operation with no meaning, such as a product of three variables, does
/// not panic: the expression carries the [error](Self::error), and the model returns it when it is
/// given the expression.
///
/// Like terms are merged as it grows, so a recursion takes room for its distinct terms only. A
/// product such as `(x - 1e9).squared()` stays unexpanded, and keeps its digits.
#[derive(Debug, Clone, Default)]
pub struct Expr {
    pub(crate) constant: f64,
    /// May repeat a monomial until [`Self::merged`].
    pub(crate) terms: Vec<(Monomial, f64)>,
    /// Nodes with their weights. They too may repeat.
    pub(crate) parts: Vec<(Arc<Node>, f64)>,
    /// The terms and parts at the last merge. The next is due at twice as many, so that a long sum
    /// takes nearly linear time.
    distinct: usize,
    pub(crate) owner: Option<Owner>,
    fault: Option<Box<ExprError>>,
}

impl Expr {
    /// Why a model would not take this expression, whatever it is used for. One with a
    /// [`RandomProduct`](ExprError::RandomProduct) may still have a [mean](crate::Model::mean).
    pub fn error(&self) -> Option<ExprError> {
        let is_twice_random = self.parts.iter().any(|part| part.0.facts.randomness > 1);
        self.fault().or(is_twice_random.then_some(ExprError::RandomProduct))
    }

    /// The value of an expression that has no variable and no random term.
    pub fn as_constant(&self) -> Option<f64> {
        (self.fault.is_none() && self.len() == 0).then_some(self.constant)
    }

    /// This expression times itself.
    pub fn squared(self) -> Self {
        self.clone().times(self)
    }

    pub(crate) fn term(owner: Owner, monomial: Monomial, coefficient: f64) -> Self {
        Self::of_terms(owner, vec![(monomial, coefficient)])
    }

    pub(crate) fn of_terms(owner: Owner, terms: Vec<(Monomial, f64)>) -> Self {
        Self { distinct: terms.len(), terms, owner: Some(owner), ..Self::default() }
    }

    /// Why it has no value at all.
    pub(crate) fn fault(&self) -> Option<ExprError> {
        self.fault.as_deref().copied()
    }

    pub(crate) fn checked(self) -> Result<Self, ExprError> {
        self.fault().map_or(Ok(self), Err)
    }

    /// Zero, with this expression's model and error.
    pub(crate) fn empty(&self) -> Self {
        Self { owner: self.owner, fault: self.fault.clone(), ..Self::default() }
    }

    /// The number of its terms and parts.
    pub(crate) fn len(&self) -> usize {
        self.terms.len() + self.parts.len()
    }

    /// The number of terms that it would have with its products multiplied out.
    pub(crate) fn size(&self) -> usize {
        let length = |factor: &Self| factor.len() + usize::from(factor.constant != 0.0);
        let size = |node: &Node| node.factors().map_or(1, |[a, b]| length(a) * length(b));
        self.parts.iter().map(|part| size(&part.0)).fold(self.terms.len(), usize::saturating_add)
    }

    pub(crate) fn facts(&self) -> Facts {
        let parts = self.parts.iter().map(|(node, weight)| node.facts.times(*weight));
        parts.fold(Facts::of_terms(self.constant, &self.terms), Facts::plus)
    }

    /// One of its random terms, if it has any.
    pub(crate) fn some_random_term(&self) -> Option<usize> {
        let own = self.terms.iter().find_map(|term| term.0.noise);
        own.or(self.facts().extent[1].checked_sub(1)).map(|index| index as usize)
    }

    fn fail(&mut self, error: ExprError) {
        self.fault.get_or_insert_with(|| Box::new(error));
    }

    pub(crate) fn failed(mut self, error: ExprError) -> Self {
        self.fail(error);
        self
    }

    /// Takes on the other's model and error.
    fn join(&mut self, other: &Self) {
        other.fault().into_iter().for_each(|error| self.fail(error));
        other.owner.into_iter().for_each(|owner| self.belong_to(owner));
    }

    fn belong_to(&mut self, owner: Owner) {
        if *self.owner.get_or_insert(owner) != owner {
            self.fail(ExprError::OtherModel);
        }
    }

    pub(crate) fn plus(mut self, mut other: Self) -> Self {
        if other.terms.len() > self.terms.len() {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        if other.parts.len() > self.parts.len() {
            std::mem::swap(&mut self.parts, &mut other.parts);
        }
        self.distinct = self.distinct.max(other.distinct);
        self.add_multiple(1.0, &other);
        self
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.mapped(|c| -c))
    }

    /// Adds `weight` times another expression. A coefficient that overflows is found at the next
    /// merge.
    pub(crate) fn add_multiple(&mut self, weight: f64, other: &Self) {
        self.join(other);
        self.constant += weight * other.constant;
        self.terms.extend(other.terms.iter().map(|&(term, a)| (term, weight * a)));
        self.parts.extend(other.parts.iter().map(|(node, a)| (Arc::clone(node), weight * a)));
        if !self.constant.is_finite() {
            self.fail(ExprError::NotFinite);
        }
        self.merge_if_due();
    }

    /// As [`Self::add_multiple`], for one term.
    pub(crate) fn add_term(&mut self, owner: Owner, monomial: Monomial, coefficient: f64) {
        self.belong_to(owner);
        self.terms.push((monomial, coefficient));
        self.merge_if_due();
    }

    fn merge_if_due(&mut self) {
        if self.len() > 2 * self.distinct + FEW_TERMS {
            *self = std::mem::take(self).merged();
        }
    }

    /// Applies `change` to every coefficient.
    pub(crate) fn mapped(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        let mut is_finite = self.constant.is_finite();
        let weights = self.parts.iter_mut().map(|part| &mut part.1);
        for coefficient in self.terms.iter_mut().map(|term| &mut term.1).chain(weights) {
            *coefficient = change(*coefficient);
            is_finite &= coefficient.is_finite();
        }
        if is_finite { self } else { self.failed(ExprError::NotFinite) }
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

    /// The same expression with its monomials and nodes sorted and distinct, and no zero term.
    pub(crate) fn merged(mut self) -> Self {
        let is_merged = self.terms.is_sorted_by(|a, b| a.0 < b.0 && b.1.is_normal())
            && self.terms.first().is_none_or(|term| term.1.is_normal());
        if is_merged && self.parts.is_empty() && self.constant.is_finite() {
            self.distinct = self.len();
            return self;
        }
        conic::sparse::merge(&mut self.terms);
        self.parts.sort_by_key(|part| part.0.id);
        self.parts.dedup_by(|next, kept| {
            let is_same = next.0.id == kept.0.id;
            kept.1 += if is_same { next.1 } else { 0.0 };
            is_same
        });
        self.parts.retain(|part| part.1 != 0.0);
        self.distinct = self.len();
        self.mapped(|c| c)
    }
}

impl From<f64> for Expr {
    fn from(constant: f64) -> Self {
        Self { constant, ..Self::default() }.mapped(|c| c)
    }
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Self {
        Self::term(variable.owner, Monomial::variable(variable.index as usize), 1.0)
    }
}

impl From<Random> for Expr {
    fn from(random: Random) -> Self {
        Self::term(random.owner, Monomial::random(random.index as usize), 1.0)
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
