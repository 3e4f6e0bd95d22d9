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
    pub(super) fn of_number(number: f64) -> Self {
        Self {
            degree: 0,
            randomness: 0,
            has_atoms: false,
            is_convex: true,
            is_concave: true,
            is_nonnegative: number >= 0.0,
            is_nonpositive: number <= 0.0,
            extent: [0; 2],
        }
    }

    pub(super) fn of_monomial(Monomial { noise, first, second }: Monomial) -> Self {
        let is_square = second.is_some() && first == second && noise.is_none();
        Self {
            degree: u8::from(first.is_some()) + u8::from(second.is_some()),
            randomness: noise.is_some().into(),
            has_atoms: false,
            is_convex: second.is_none() || is_square,
            is_concave: second.is_none(),
            is_nonnegative: is_square,
            is_nonpositive: false,
            extent: [second.or(first), noise].map(|index| index.map_or(0, |index| index + 1)),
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
            extent: [0, 1].map(|k| self.extent[k].max(other.extent[k])),
        }
    }

    pub(crate) fn is_affine(self) -> bool {
        self.is_convex && self.is_concave
    }

    pub(crate) fn is_random(self) -> bool {
        self.randomness > 0
    }
}
