//! Expressions: polynomials in the variables and the random terms.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use crate::ExprError;
use crate::limits::MAX_TERMS;

/// Fewer terms than this are not worth merging as an expression grows.
const FEW_TERMS: usize = 16;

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

/// `weight × left × right`, for merged factors that are affine in the variables.
#[derive(Debug, Clone)]
pub(super) struct Product {
    pub(super) weight: f64,
    factors: Arc<[Expr; 2]>,
}

impl Product {
    fn new(left: Expr, right: Expr) -> Self {
        Self { weight: 1.0, factors: Arc::new([left, right]) }
    }

    pub(super) fn factors(&self) -> &[Expr; 2] {
        &self.factors
    }

    /// Whether the terms that it expands to are finite.
    fn is_finite(&self) -> bool {
        let largest = |factor: &Expr| factor.all_terms().fold(0.0, |most, t| t.1.abs().max(most));
        self.factors.iter().map(largest).product::<f64>().is_finite()
    }

    fn size(&self) -> usize {
        self.factors.iter().map(|f| f.terms.len() + usize::from(f.constant != 0.0)).product()
    }

    /// Adds up the copies of one product, and drops those of no weight.
    fn merge(products: &mut Vec<Self>) {
        if products.is_empty() {
            return;
        }
        let mut places = HashMap::new();
        for product in std::mem::take(products) {
            match places.entry(Arc::as_ptr(&product.factors)) {
                Entry::Vacant(place) => {
                    place.insert(products.len());
                    products.push(product);
                }
                Entry::Occupied(place) => products[*place.get()].weight += product.weight,
            }
        }
        products.retain(|product| product.weight != 0.0);
    }
}

/// A sum of terms, each a number times at most one [`Random`] and two [`Variable`]s.
///
/// Build one with `+`, `-`, `*`, division by a number, [`sum`] and [`dot`]. An operation with no
/// meaning, such as a product of two random terms, does not panic: the expression carries the
/// [error](Self::error), and the model returns it when it is given the expression.
///
/// Like terms are merged as it grows, so a recursion takes room for its distinct terms only. A
/// product such as `(x - 1e9).squared()` stays unexpanded, and keeps its digits.
#[derive(Debug, Clone, Default)]
pub struct Expr {
    pub(crate) constant: f64,
    /// May repeat a monomial until [`Self::merged`].
    pub(crate) terms: Vec<(Monomial, f64)>,
    pub(super) products: Vec<Product>,
    /// The terms and products at the last merge. The next is due at twice as many, so that a long
    /// sum takes nearly linear time.
    distinct: usize,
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
        (self.error.is_none() && self.len() == 0).then_some(self.constant)
    }

    /// This expression times itself.
    pub fn squared(self) -> Self {
        self.clone().times(self)
    }

    pub(crate) fn term(owner: Owner, monomial: Monomial) -> Self {
        Self { terms: vec![(monomial, 1.0)], owner: Some(owner), ..Self::default() }
    }

    fn len(&self) -> usize {
        self.terms.len() + self.products.len()
    }

    /// The number of terms that it would have with its products multiplied out.
    pub(crate) fn size(&self) -> usize {
        self.products.iter().map(Product::size).fold(self.terms.len(), usize::saturating_add)
    }

    /// The factors of its terms, and of the terms inside its products.
    pub(crate) fn monomials(&self) -> impl Iterator<Item = Monomial> + '_ {
        let inner = self.products.iter().flat_map(Product::factors).flat_map(|f| &f.terms);
        self.terms.iter().chain(inner).map(|term| term.0)
    }

    fn has_noise(&self) -> bool {
        self.monomials().any(|monomial| monomial.noise.is_some())
    }

    /// The most variables in a term.
    fn degree(&self) -> usize {
        let degree = |(monomial, _): &(Monomial, f64)| {
            usize::from(monomial.first.is_some()) + usize::from(monomial.second.is_some())
        };
        if self.products.is_empty() { self.terms.iter().map(degree).max().unwrap_or(0) } else { 2 }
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
        if other.products.len() > self.products.len() {
            std::mem::swap(&mut self.products, &mut other.products);
        }
        self.join(&other);
        self.constant += other.constant;
        self.terms.append(&mut other.terms);
        self.products.append(&mut other.products);
        self.distinct = self.distinct.max(other.distinct);
        if !self.constant.is_finite() {
            self.fail(ExprError::NotFinite);
        }
        if self.len() > 2 * self.distinct + FEW_TERMS { self.merged() } else { self }
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.mapped(|c| -c))
    }

    /// Applies `change` to every coefficient.
    pub(crate) fn mapped(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        let mut is_finite = self.constant.is_finite();
        let weights = self.products.iter_mut().map(|product| &mut product.weight);
        for coefficient in self.terms.iter_mut().map(|term| &mut term.1).chain(weights) {
            *coefficient = change(*coefficient);
            is_finite &= coefficient.is_finite();
        }
        if is_finite { self } else { self.failed(ExprError::NotFinite) }
    }

    pub(crate) fn times(mut self, mut other: Self) -> Self {
        if self.len() == 0 || !other.products.is_empty() {
            std::mem::swap(&mut self, &mut other);
        }
        self.join(&other);
        if other.len() == 0 {
            return self.mapped(|c| c * other.constant);
        }
        let (mut left, right) = (self.merged(), other.merged());
        let is_long = |factor: &Self| factor.all_terms().nth(1).is_some();
        let is_defined = !(left.has_noise() && right.has_noise())
            && left.size().saturating_mul(right.size()) <= MAX_TERMS;
        match (left.degree(), right.degree()) {
            (1, 1) if is_defined && (is_long(&left) || is_long(&right)) => {
                let (owner, error) = (left.owner, left.error);
                let product = Product::new(left, right);
                let error = error.or((!product.is_finite()).then_some(ExprError::NotFinite));
                Self { products: vec![product], owner, error, ..Self::default() }
            }
            (2, 0) if is_defined => {
                let products = std::mem::take(&mut left.products);
                let scaled = |product: &Product| {
                    let [first, second] = product.factors();
                    first.clone().times(right.clone()).times(second.clone()) * product.weight
                };
                products.iter().map(scaled).fold(left.multiplied_out(&right), Self::plus)
            }
            _ => left.expanded().multiplied_out(&right.expanded()),
        }
    }

    /// The product, term by term, of two expressions that hold no products.
    fn multiplied_out(&self, other: &Self) -> Self {
        let error = self.error.or(other.error);
        let mut product = Self { owner: self.owner, error, ..Self::default() };
        if self.terms.len().saturating_mul(other.terms.len()) > MAX_TERMS {
            return product.failed(ExprError::TooLarge);
        }
        for (a, c) in self.all_terms() {
            for (b, d) in other.all_terms() {
                match a.times(b) {
                    Ok(monomial) => product.push(monomial, c * d),
                    Err(error) => return product.failed(error),
                }
            }
        }
        product.mapped(|c| c)
    }

    /// The same expression, merged, with its products multiplied out.
    pub(crate) fn expanded(mut self) -> Self {
        if !self.products.is_empty() && self.size() > MAX_TERMS {
            self.products.clear();
            return self.failed(ExprError::TooLarge);
        }
        for product in std::mem::take(&mut self.products) {
            let [left, right] = product.factors();
            self += left.multiplied_out(right) * product.weight;
        }
        self.merged()
    }

    /// The expression with each random term replaced by its `mean`.
    pub(super) fn at_mean(mut self, mean: &impl Fn(usize) -> f64) -> Self {
        for (monomial, coefficient) in std::mem::take(&mut self.terms) {
            let mean = monomial.noise.map_or(1.0, |index| mean(index as usize));
            self.push(Monomial { noise: None, ..monomial }, coefficient * mean);
        }
        // Only one factor of a product is random, so the mean of the product is that of the means.
        for product in std::mem::take(&mut self.products) {
            let [left, right] = product.factors().clone().map(|factor| factor.at_mean(mean));
            self += left.times(right) * product.weight;
        }
        self.merged()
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
        conic::sparse::merge(&mut self.terms);
        Product::merge(&mut self.products);
        self.distinct = self.len();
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
