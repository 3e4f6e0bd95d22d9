//! Multiplication. A product is multiplied out unless that would cost digits or room.

use super::Expr;
use super::facts::Facts;
use super::node::{Node, Operation};
use crate::ExprError;
use crate::limits::MAX_TERMS;

const OF_ATOM: ExprError = ExprError::Argument(
    "`abs`, `max`, `min` and `norm` can be multiplied only by a number, or squared: any other \
     product is not known to be convex",
);

impl Expr {
    pub(crate) fn times(mut self, mut other: Self) -> Self {
        if self.len() == 0 || other.has_products() {
            std::mem::swap(&mut self, &mut other);
        }
        self.join(&other);
        if other.len() == 0 {
            return self.mapped(|c| c * other.constant);
        }
        if self.len() + other.len() == 2 && self.parts.is_empty() && other.parts.is_empty() {
            // Most products in a large file are of two single terms.
            let term = self.terms[0].0.times(other.terms[0].0);
            if let (Ok(term), 0.0, 0.0) = (term, self.constant, other.constant) {
                self.terms[0] = (term, self.terms[0].1 * other.terms[0].1);
                return self.merged();
            }
        }
        let (left, right) = (self.merged(), other.merged());
        if left.len() == 0 || right.len() == 0 {
            return left.times(right);
        }
        let (a, b) = (left.facts(), right.facts());
        if a.has_atoms || b.has_atoms {
            return match left.constant == right.constant && left.differs_by_a_number(&right) {
                true => left.square_of_atoms(),
                false => left.empty().failed(OF_ATOM),
            };
        }
        if a.degree + b.degree > 2 || a.randomness + b.randomness > 2 {
            // It has no value, unless terms cancel.
            return left.expanded().multiplied_out(&right.expanded());
        }
        // A factor may hold a shared sum, unless that may hold a product.
        let open =
            |factor: Self| factor.opened(|node| node.facts.degree + node.facts.randomness > 1);
        let (left, right) =
            if b.randomness > 1 { (open(right), open(left)) } else { (open(left), open(right)) };
        match (left.has_products(), right.has_products()) {
            (true, _) => left.distributed(&right.expanded()),
            (_, true) => right.distributed(&left.expanded()),
            _ => left.simple_product(right),
        }
    }

    /// The terms that its product with `other` takes, or will take once it is used.
    pub(crate) fn cost_of_product(&self, other: &Self) -> usize {
        if self.len() == 0 || other.len() == 0 {
            return (self.len() + other.len()).max(1);
        }
        let (a, b) = (self.size(), other.size());
        let is_square = a > 2 && self.differs_by_a_number(other) && !self.has_products();
        if is_square { a + b } else { a.saturating_mul(b) }
    }

    fn has_products(&self) -> bool {
        self.parts.iter().any(|part| part.0.factors().is_some())
    }

    /// Whether two merged expressions have the same terms, but for their constants.
    pub(crate) fn differs_by_a_number(&self, other: &Self) -> bool {
        let key = |part: &(std::sync::Arc<Node>, f64)| (part.0.id, part.1);
        self.terms == other.terms && self.parts.iter().map(key).eq(other.parts.iter().map(key))
    }

    /// The product of two merged factors that hold no atom and no product.
    fn simple_product(self, other: Self) -> Self {
        let (a, b) = (self.facts(), other.facts());
        let is_long = |factor: &Self| factor.all_terms().nth(1).is_some();
        let is_kept = a.is_random() && b.is_random()
            || !(self.parts.is_empty() && other.parts.is_empty())
            || (a.degree, b.degree) == (1, 1) && (is_long(&self) || is_long(&other));
        if !is_kept {
            return self.multiplied_out(&other);
        }
        let (degree, randomness) = (a.degree + b.degree, a.randomness + b.randomness);
        let is_square = randomness == 0 && self.differs_by_a_number(&other);
        let facts = Facts {
            degree,
            randomness,
            is_convex: degree < 2 || is_square,
            is_concave: degree < 2,
            is_nonnegative: is_square && self.constant == other.constant,
            is_nonpositive: false,
            ..a.plus(b)
        };
        let largest = |factor: &Self| factor.all_terms().fold(0.0, |most, t| t.1.abs().max(most));
        let is_finite = (largest(&self) * largest(&other)).is_finite();
        let product = Self::node(Operation::Product, vec![self, other], facts);
        if is_finite { product } else { product.failed(ExprError::NotFinite) }
    }

    /// Multiplies each product by an expanded `factor`, which joins the side that has room for it.
    fn distributed(mut self, factor: &Self) -> Self {
        let products: Vec<_> = self.parts.extract_if(.., |p| p.0.factors().is_some()).collect();
        let is_random = factor.facts().is_random();
        let fullness = |side: &&Self| {
            let facts = side.facts();
            if is_random { facts.randomness } else { facts.degree }
        };
        let scaled = products.iter().filter_map(|(node, weight)| {
            let mut sides = node.factors()?;
            sides.sort_by_key(fullness);
            let joined = sides[0].clone().expanded().multiplied_out(factor).merged();
            Some(joined.times(sides[1].clone()) * *weight)
        });
        scaled.fold(self.times(factor.clone()), Self::plus)
    }

    /// The product, term by term, of two expressions that hold no nodes.
    fn multiplied_out(&self, other: &Self) -> Self {
        let mut product = self.empty();
        product.join(other);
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

    /// The same expression, merged, with no node but its atoms.
    pub(crate) fn expanded(self) -> Self {
        self.opened(|_| true).with_products_out(|factor| factor.clone().opened(|_| true))
    }

    /// Multiplies out the products at its top, after `plain` has taken the nodes from their factors.
    pub(crate) fn with_products_out(mut self, mut plain: impl FnMut(&Self) -> Self) -> Self {
        if !self.has_products() {
            return self;
        }
        let Some(products) = self.take_products(&mut plain, |a, b| (a + 1).saturating_mul(b + 1))
        else {
            return self.empty().failed(ExprError::TooLarge);
        };
        for ([left, right], weight) in products {
            self += left.multiplied_out(&right) * weight;
        }
        self.merged()
    }

    /// The same expression, with each factor of its products changed for an equal one.
    pub(super) fn with_factors(mut self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let Some(products) = self.take_products(&mut change, usize::saturating_add) else {
            return self.empty().failed(ExprError::TooLarge);
        };
        for ([left, right], weight) in products {
            self.add_multiple(weight, &left.times(right));
        }
        self.merged()
    }

    /// Takes out its products with their factors changed, unless those would `cost` too many terms
    /// by their lengths. They are counted before any is kept.
    fn take_products(
        &mut self,
        change: &mut impl FnMut(&Self) -> Self,
        cost: fn(usize, usize) -> usize,
    ) -> Option<Vec<([Self; 2], f64)>> {
        let mut length = |factor: &Self| {
            if factor.parts.is_empty() { factor.len() } else { change(factor).len() }
        };
        let mut costs = self.products().map(|([left, right], _)| cost(length(left), length(right)));
        costs.try_fold(MAX_TERMS, usize::checked_sub)?;
        drop(costs);
        let products = self.products().map(|(factors, weight)| (factors.map(&mut *change), weight));
        let products = products.collect();
        self.parts.retain(|part| part.0.factors().is_none());
        Some(products)
    }
}
