//! Arithmetic on affine functions of the variables.

use crate::compensated::Compensated;
use crate::conic::{Affine, Program, Row};
use crate::sparse;

impl Affine {
    pub(crate) fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub(crate) fn variable(index: usize) -> Self {
        Self { terms: vec![(index, 1.0)], constant: 0.0 }
    }

    /// `Σ weight × part`, merged.
    pub(crate) fn combination<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let mut total = Self::default();
        for (weight, part) in parts {
            total.terms.extend(part.terms.iter().map(|&(j, a)| (j, weight * a)));
            total.constant += weight * part.constant;
        }
        sparse::merge(&mut total.terms);
        total
    }

    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self::combination([(factor, self)])
    }

    /// This function plus `coefficient` times a variable that it does not have yet.
    pub(crate) fn with_term(mut self, variable: usize, coefficient: f64) -> Self {
        self.terms.push((variable, coefficient));
        self
    }

    pub(crate) fn at(&self, x: &[f64]) -> f64 {
        self.along(x) + self.constant
    }

    pub(crate) fn precisely_at(&self, x: &[f64]) -> Compensated {
        Compensated::dot(self.constant, &self.terms, x)
    }

    /// The sum of the magnitudes of its terms at `x`, and of its constant.
    pub(crate) fn magnitude(&self, x: &[f64]) -> f64 {
        sparse::magnitude(&self.terms, x) + self.constant.abs()
    }

    /// The same function of variables that are measured in these units.
    pub(crate) fn in_units(&self, units: &[f64]) -> Self {
        Self { terms: sparse::in_units(&self.terms, units), constant: self.constant }
    }

    /// The rate of change along a direction.
    pub(crate) fn along(&self, direction: &[f64]) -> f64 {
        sparse::dot(&self.terms, direction)
    }

    /// Its least and its greatest value within the bounds of the program's variables.
    pub(crate) fn range(&self, program: &Program) -> (f64, f64) {
        self.terms.iter().fold((self.constant, self.constant), |(least, most), &(j, a)| {
            let (low, high) = (a * program.lower[j], a * program.upper[j]);
            (least + low.min(high), most + low.max(high))
        })
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant == 0.0
    }

    /// The largest coefficient or constant, in magnitude.
    pub(crate) fn largest(&self) -> f64 {
        self.terms.iter().fold(self.constant.abs(), |most, term| most.max(term.1.abs()))
    }

    /// The factor that takes `other` to this function up to rounding, if there is one.
    pub(crate) fn ratio_to(&self, other: &Self) -> Option<f64> {
        let ratio = match (self.terms.first(), other.terms.first()) {
            (Some(a), Some(b)) => a.1 / b.1,
            _ => self.constant / other.constant,
        };
        (ratio.is_finite() && self.is_multiple(other, ratio)).then_some(ratio)
    }

    /// Whether this function is `factor` times `other` up to rounding. Both must be merged.
    pub(crate) fn is_multiple(&self, other: &Self, factor: f64) -> bool {
        let close = |a: f64, b: f64| (a - factor * b).abs() <= 1e-15 * a.abs();
        self.terms.len() == other.terms.len()
            && close(self.constant, other.constant)
            && self.terms.iter().zip(&other.terms).all(|(a, b)| a.0 == b.0 && close(a.1, b.1))
    }

    /// The row that says this function is at most zero.
    pub(crate) fn at_most_zero(self) -> Row {
        Row { terms: self.terms, lower: f64::NEG_INFINITY, upper: -self.constant }
    }
}
