//! The value, gradient and Hessian of an expression that has no random term.
//!
//! Products are evaluated factor by factor, with compensation. Expanded, `(x − 1e9)²` would lose
//! every digit near its minimum.

use conic::sparse;

use super::{Expr, Monomial};
use crate::ExprError;
use crate::compensated::Compensated;
use crate::limits::MAX_TERMS;

/// The most multiplications in forming a Hessian: some ten seconds.
const MOST_WORK: u64 = 10_000_000_000;

impl Expr {
    pub(super) fn value(&self, x: &[f64]) -> Compensated {
        let mut total = Compensated::from(self.constant);
        for &(monomial, coefficient) in &self.terms {
            let variables = [monomial.first, monomial.second].into_iter().flatten();
            total += variables.fold(Compensated::from(coefficient), |term, j| term * x[j as usize]);
        }
        for product in &self.products {
            let [left, right] = product.factors();
            total += left.value(x) * right.value(x) * product.weight;
        }
        total
    }

    pub(super) fn gradient(&self, x: &[f64]) -> Vec<f64> {
        let mut gradient = vec![Compensated::default(); x.len()];
        for &(monomial, coefficient) in &self.terms {
            match (monomial.first.map(|i| i as usize), monomial.second.map(|j| j as usize)) {
                (Some(i), Some(j)) => {
                    gradient[i] += Compensated::from(coefficient) * x[j];
                    gradient[j] += Compensated::from(coefficient) * x[i];
                }
                (i, _) => i.into_iter().for_each(|i| gradient[i] += coefficient),
            }
        }
        for product in &self.products {
            let [left, right] = product.factors();
            for (factor, other) in [(left, right), (right, left)] {
                let slope = other.value(x) * product.weight;
                factor.linear_terms().for_each(|(j, a)| gradient[j] += slope * a);
            }
        }
        gradient.into_iter().map(Compensated::value).collect()
    }

    /// The terms of an affine expression.
    fn linear_terms(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.terms.iter().filter_map(|&(monomial, a)| Some((monomial.first? as usize, a)))
    }

    /// Whether its form alone shows it to be convex.
    pub(super) fn is_sum_of_squares(&self) -> bool {
        let is_convex = |(term, weight): &(Monomial, f64)| {
            term.second.is_none() || term.first == term.second && *weight > 0.0
        };
        self.terms.iter().all(is_convex)
            && self.products.iter().all(|product| {
                let [left, right] = product.factors();
                product.weight > 0.0 && left.terms == right.terms
            })
    }

    /// The upper triangle of the Hessian in `variables` variables.
    ///
    /// It is summed one row at a time, so overlapping squares take no more room than the result.
    pub(super) fn hessian(&self, variables: usize) -> Result<Vec<(usize, usize, f64)>, ExprError> {
        if self.size() as u64 > MOST_WORK {
            return Err(ExprError::TooLarge);
        }
        let mut entries = Vec::new();
        for &(monomial, value) in &self.terms {
            if let (Some(i), Some(j)) = (monomial.first, monomial.second) {
                entries.push(((i as usize, j as usize), if i == j { 2.0 * value } else { value }));
            }
        }
        // Each is a row of the Hessian, and a multiple of a factor's terms that is added to it.
        let mut parts = Vec::new();
        for product in &self.products {
            let [left, right] = product.factors();
            let orders = match left.terms == right.terms {
                true => &[(left, right, 2.0)][..],
                false => &[(left, right, 1.0), (right, left, 1.0)],
            };
            for &(factor, other, count) in orders {
                let weight = count * product.weight;
                parts.extend(factor.linear_terms().map(|(i, a)| (i, weight * a, &other.terms)));
            }
        }
        parts.sort_by_key(|part| part.0);
        let (mut sums, mut filled) = (vec![0.0; variables], Vec::new());
        for row in parts.chunk_by(|a, b| a.0 == b.0) {
            let i = row[0].0;
            for &(_, multiple, terms) in row {
                let start = terms.partition_point(|term| term.0.first < Some(i as u32));
                for &(monomial, a) in &terms[start..] {
                    let j = monomial.first.unwrap_or(0) as usize;
                    if sums[j] == 0.0 {
                        filled.push(j);
                    }
                    sums[j] += multiple * a;
                }
            }
            entries.extend(filled.drain(..).map(|j| ((i, j), std::mem::take(&mut sums[j]))));
            if entries.len() > MAX_TERMS + self.terms.len() {
                return Err(ExprError::TooLarge);
            }
        }
        sparse::merge(&mut entries);
        if !entries.iter().all(|entry| entry.1.is_finite()) {
            return Err(ExprError::NotFinite);
        }
        Ok(entries.into_iter().map(|((i, j), value)| (i, j, value)).collect())
    }
}
