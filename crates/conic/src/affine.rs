//! Affine functions of the variables.

use crate::sparse;

/// What a few multiplications do to a coefficient, as a share of it.
const ROUNDING: f64 = 1e-15;

/// `Σ coefficient × variable + constant`. A variable may appear more than once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Affine {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Affine {
    pub fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn variable(index: usize) -> Self {
        Self { terms: vec![(index, 1.0)], constant: 0.0 }
    }

    /// `Σ weight × part`, merged.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let mut total = Self::default();
        for (weight, part) in parts {
            total.terms.extend(part.terms.iter().map(|&(j, a)| (j, weight * a)));
            total.constant += weight * part.constant;
        }
        sparse::merge(&mut total.terms);
        total
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::combination([(factor, self)])
    }

    /// This function plus `coefficient` times a variable that it does not have yet.
    pub fn with_term(mut self, variable: usize, coefficient: f64) -> Self {
        self.terms.push((variable, coefficient));
        self
    }

    pub fn at(&self, x: &[f64]) -> f64 {
        self.along(x) + self.constant
    }

    /// The sum of the magnitudes of its terms at `x`, and of its constant.
    pub fn magnitude(&self, x: &[f64]) -> f64 {
        sparse::magnitude(&self.terms, x) + self.constant.abs()
    }

    /// The same function of variables that are measured in these units.
    pub fn in_units(&self, units: &[f64]) -> Self {
        Self { terms: sparse::in_units(&self.terms, units), constant: self.constant }
    }

    /// The rate of change along a direction.
    pub fn along(&self, direction: &[f64]) -> f64 {
        sparse::dot(&self.terms, direction)
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant == 0.0
    }

    /// The largest coefficient or constant, in magnitude.
    pub fn largest(&self) -> f64 {
        self.terms.iter().fold(self.constant.abs(), |most, term| most.max(term.1.abs()))
    }

    /// The factor that takes `other` to this function up to rounding, if there is one.
    pub fn ratio_to(&self, other: &Self) -> Option<f64> {
        let ratio = match (self.terms.first(), other.terms.first()) {
            (Some(a), Some(b)) => a.1 / b.1,
            _ => self.constant / other.constant,
        };
        (ratio.is_finite() && self.is_multiple(other, ratio)).then_some(ratio)
    }

    /// Whether this function is `factor` times `other` up to rounding. Both must be merged.
    pub fn is_multiple(&self, other: &Self, factor: f64) -> bool {
        let close = |a: f64, b: f64| (a - factor * b).abs() <= ROUNDING * a.abs();
        self.terms.len() == other.terms.len()
            && close(self.constant, other.constant)
            && self.terms.iter().zip(&other.terms).all(|(a, b)| a.0 == b.0 && close(a.1, b.1))
    }
}
