//! The value, gradient and Hessian of a quadratic: an expression with no random term, whose only
//! nodes are products of factors that have none.
//!
//! Products are evaluated factor by factor, with compensation. Expanded, `(x − 1e9)²` would lose
//! every digit near its minimum.

use conic::{Affine, sparse};

use super::Expr;
use super::handle::Monomial;
use crate::ExprError;
use crate::compensated::Compensated;
use crate::limits::MAX_TERMS;

/// The most multiplications in forming a Hessian: some ten seconds.
const MOST_WORK: u64 = 10_000_000_000;

/// The entries of an upper triangle.
pub(super) type Hessian = Vec<(usize, usize, f64)>;

impl Expr {
    pub(crate) fn value(&self, x: &[f64]) -> Compensated {
        let mut total = Compensated::from(self.constant);
        let counts = |term: &&(Monomial, f64)| term.0.first.is_none_or(|j| x[j as usize] != 0.0);
        for &(monomial, coefficient) in self.terms.iter().filter(counts) {
            let variables = [monomial.first, monomial.second].into_iter().flatten();
            total += variables.fold(Compensated::from(coefficient), |term, j| term * x[j as usize]);
        }
        for ([left, right], weight) in self.products() {
            total += left.value(x) * right.value(x) * weight;
        }
        total
    }

    pub(crate) fn gradient(&self, x: &[f64]) -> Vec<f64> {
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
        for ([left, right], weight) in self.products() {
            for (factor, other) in [(left, right), (right, left)] {
                let slope = other.value(x) * weight;
                factor.linear_terms().for_each(|(j, a)| gradient[j] += slope * a);
            }
        }
        gradient.into_iter().map(Compensated::value).collect()
    }

    /// The terms of an affine expression.
    pub(crate) fn linear_terms(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.terms.iter().filter_map(|&(monomial, a)| Some((monomial.first? as usize, a)))
    }

    /// Whether it has no node, and no term but those of one variable.
    pub(crate) fn is_linear(&self) -> bool {
        self.parts.is_empty() && self.terms.iter().all(|t| t.0.second.or(t.0.noise).is_none())
    }

    /// One that [is linear](Self::is_linear), as such.
    pub(crate) fn affine(&self) -> Affine {
        let mut terms = Vec::with_capacity(self.terms.len());
        terms.extend(self.linear_terms());
        Affine { terms, constant: self.constant }
    }

    /// The factors and the weight of each product at its top.
    pub(crate) fn products(&self) -> impl Iterator<Item = ([&Self; 2], f64)> {
        self.parts.iter().filter_map(|(node, weight)| Some((node.factors()?, *weight)))
    }

    /// The upper triangle of the Hessian, by rows.
    ///
    /// It is summed one row at a time, so overlapping squares take no more room than the result.
    pub(crate) fn hessian(&self) -> Result<Hessian, ExprError> {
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
        for ([left, right], weight) in self.products() {
            let orders = match left.terms == right.terms {
                true => &[(left, right, 2.0)][..],
                false => &[(left, right, 1.0), (right, left, 1.0)],
            };
            for &(factor, other, count) in orders {
                let weight = count * weight;
                parts.extend(factor.linear_terms().map(|(i, a)| (i, weight * a, &other.terms)));
            }
        }
        parts.sort_by_key(|part| part.0);
        let columns = || parts.iter().map(|part| part.0);
        let (least, most) = (columns().next().unwrap_or(0), columns().next_back().unwrap_or(0));
        let (mut sums, mut filled) = (vec![0.0; most + 1 - least], Vec::new());
        for row in parts.chunk_by(|a, b| a.0 == b.0) {
            let i = row[0].0;
            for &(_, multiple, terms) in row {
                let start = terms.partition_point(|term| term.0.first < Some(i as u32));
                for &(monomial, a) in &terms[start..] {
                    let j = monomial.first.unwrap_or(0) as usize - least;
                    if sums[j] == 0.0 {
                        filled.push(j);
                    }
                    sums[j] += multiple * a;
                }
            }
            entries
                .extend(filled.drain(..).map(|j| ((i, least + j), std::mem::take(&mut sums[j]))));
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
