//! Atoms of expressions, by the rule of disciplined convex programming (Grant, Boyd and Ye): a convex
//! function stays convex if each argument is affine, or convex where the function rises with it, or
//! concave where it falls.

use super::Expr;
use super::facts::Facts;
use super::node::Operation;
use crate::ExprError;
use crate::model::atoms::{Abs, Atom, Max, Squares};

const OF_EVEN: ExprError = ExprError::Argument(
    "this is not known to be convex: `abs`, `norm` and a square take what is linear, or convex and \
     never negative, such as `max(e, 0)`",
);
const OF_MAX: ExprError = ExprError::Argument(
    "this is neither convex nor concave by rule: `max` takes what is convex, and `min` what is \
     concave",
);
const OF_NOISE: ExprError = ExprError::Argument(
    "a square of `abs`, `max`, `min` or `norm` of random terms has no mean that can be computed, \
     and a chance row takes them unsquared",
);

impl Expr {
    /// The absolute value.
    pub fn abs(self) -> Self {
        Self::atom(&Abs, vec![self])
    }

    /// The greater of two.
    pub fn max(self, other: impl Into<Self>) -> Self {
        Self::atom(&Max, vec![self, other.into()])
    }

    /// The lesser of two.
    pub fn min(self, other: impl Into<Self>) -> Self {
        -(-self).max(-other.into())
    }

    /// There must be an argument.
    pub(crate) fn atom(atom: &'static dyn Atom, arguments: Vec<Self>) -> Self {
        let arguments: Vec<Self> = arguments.into_iter().map(Self::merged).collect();
        if let Some(numbers) = arguments.iter().map(Self::as_constant).collect::<Option<Vec<_>>>() {
            return atom.value(&numbers).into();
        }
        let admitted = arguments.into_iter().map(|argument| argument.admitted(atom));
        let arguments = match admitted.collect::<Result<Vec<_>, _>>() {
            Ok(arguments) => arguments,
            Err(error) => return Self::default().failed(error),
        };
        let each = || arguments.iter().map(Self::facts);
        let facts = Facts {
            degree: 1,
            has_atoms: true,
            is_convex: true,
            is_concave: false,
            is_nonnegative: atom.is_even() || each().any(|facts| facts.is_nonnegative),
            is_nonpositive: false,
            ..each().fold(Facts::of_terms(0.0, &[]), Facts::plus)
        };
        Self::node(Operation::Atom(atom), arguments, facts)
    }

    /// This argument, in a form that shows the atom to be convex in it. That of an even atom is
    /// affine or never negative.
    fn admitted(self, atom: &dyn Atom) -> Result<Self, ExprError> {
        let facts = self.facts();
        self.error().map_or(Ok(()), Err)?;
        match atom.is_even() {
            _ if facts.is_affine() => Ok(self),
            true if facts.is_convex && facts.is_nonnegative => Ok(self),
            true if facts.is_concave && facts.is_nonpositive => Ok(-self),
            true => Err(OF_EVEN),
            false => self.in_convex_form().map_err(|flaw| flaw.error().unwrap_or(OF_MAX)),
        }
    }

    /// The square of a merged expression that holds an atom.
    pub(super) fn square_of_atoms(self) -> Self {
        if let ([(node, weight)], [], 0.0) = (&self.parts[..], &self.terms[..], self.constant)
            && node.atom().is_some_and(|atom| atom.is_euclidean(node.arguments.len()))
            && node.arguments.iter().all(|argument| argument.facts().is_affine())
        {
            let squares = node.arguments.iter().map(|argument| argument.clone().squared());
            return squares.fold(self.empty(), Self::plus) * (weight * weight);
        }
        match self.facts().is_random() {
            true => self.empty().failed(OF_NOISE),
            false => Self::atom(&Squares, vec![self]),
        }
    }
}
