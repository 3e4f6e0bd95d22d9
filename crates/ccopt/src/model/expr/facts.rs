//! What the form of an expression shows, without expanding it.

use super::handle::Monomial;

/// A claim that is false here may yet be true of the expression, since its terms may cancel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Facts {
    /// The most variables in a term. An atom counts as one.
    pub(crate) degree: u8,
    /// The most random factors in a term.
    pub(crate) randomness: u8,
    pub(crate) has_atoms: bool,
    pub(crate) is_convex: bool,
    pub(crate) is_concave: bool,
    pub(crate) is_nonnegative: bool,
    pub(crate) is_nonpositive: bool,
    /// One more than the greatest index of a variable, and of a random term.
    pub(crate) extent: [u32; 2],
}

impl Facts {
    /// Those of a number plus these terms. Every row of a large model passes through here.
    pub(super) fn of_terms(constant: f64, terms: &[(Monomial, f64)]) -> Self {
        let (mut variables, mut noises, mut linear, mut pairs) = (0, 0, 0, 0);
        let (mut convex, mut concave) = (0, 0);
        for &(Monomial { noise, first, second }, coefficient) in terms {
            variables = variables.max(second.or(first).map_or(0, |index| index + 1));
            noises = noises.max(noise.map_or(0, |index| index + 1));
            if second.is_none() {
                linear += 1;
                continue;
            }
            pairs += 1;
            if first == second && noise.is_none() {
                *(if coefficient < 0.0 { &mut concave } else { &mut convex }) += 1;
            }
        }
        Self {
            degree: u8::from(variables > 0) + u8::from(pairs > 0),
            randomness: (noises > 0).into(),
            has_atoms: false,
            is_convex: convex == pairs,
            is_concave: concave == pairs,
            is_nonnegative: constant >= 0.0 && linear == 0 && convex == pairs,
            is_nonpositive: constant <= 0.0 && linear == 0 && concave == pairs,
            extent: [variables, noises],
        }
    }

    /// Those of this multiple of the expression.
    pub(crate) fn times(self, weight: f64) -> Self {
        match weight < 0.0 {
            true => Self {
                is_convex: self.is_concave,
                is_concave: self.is_convex,
                is_nonnegative: self.is_nonpositive,
                is_nonpositive: self.is_nonnegative,
                ..self
            },
            false => self,
        }
    }

    /// Those of the sum of two expressions.
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            degree: self.degree.max(other.degree),
            randomness: self.randomness.max(other.randomness),
            has_atoms: self.has_atoms || other.has_atoms,
            is_convex: self.is_convex && other.is_convex,
            is_concave: self.is_concave && other.is_concave,
            is_nonnegative: self.is_nonnegative && other.is_nonnegative,
            is_nonpositive: self.is_nonpositive && other.is_nonpositive,
            extent: [self.extent[0].max(other.extent[0]), self.extent[1].max(other.extent[1])],
        }
    }

    pub(crate) fn is_affine(self) -> bool {
        self.is_convex && self.is_concave
    }

    pub(crate) fn is_random(self) -> bool {
        self.randomness > 0
    }
}
