//! What can be wrong with a model or with the settings.

use thiserror::Error;

use crate::limits::MAX_RANK;
use crate::shape::Shape;

/// Bad input. How a solve ended is never an error: see [`Outcome`](crate::Outcome).
#[derive(Debug, Clone, PartialEq, Error)]
#[non_exhaustive]
pub enum Error {
    /// A variable, a random vector or a constraint has an empty name, or one that is taken.
    #[error("the name `{name}` {cause}")]
    Name {
        /// The name.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A variable's size or bounds are wrong.
    #[error("variable `{name}`: {cause}")]
    Variable {
        /// The variable.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A law's parameters are wrong.
    #[error("random `{name}`, `{parameter}`: {cause}")]
    Law {
        /// The random vector.
        name: String,
        /// The parameter, by the name of its [`Law`](crate::Law) method.
        parameter: &'static str,
        /// What is wrong with it.
        cause: String,
    },
    /// A constraint's rows are wrong.
    #[error("constraint `{name}`: {cause}")]
    Constraint {
        /// The constraint.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A chance constraint's risk or probability is wrong.
    #[error("chance constraint `{name}`: {cause}")]
    Level {
        /// The chance constraint.
        name: String,
        /// What is wrong with its level.
        cause: String,
    },
    /// The objective is wrong, or is not convex for its sense.
    #[error("objective: {cause}")]
    Objective {
        /// What is wrong with it.
        cause: String,
    },
    /// A setting is out of range.
    #[error("setting `{field}`: {cause}")]
    Setting {
        /// The field of [`Settings`](crate::Settings).
        field: &'static str,
        /// What is wrong with its value.
        cause: String,
    },
    /// The model is sound, but the method or operation asked for does not apply to it.
    #[error("{cause}")]
    Unsupported {
        /// What does not apply, and why.
        cause: String,
    },
}

/// Why an expression has no value. Operators cannot return an error, so the expression carries
/// it until the model is given the expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ExprError {
    /// Random terms were multiplied. A product of two has a mean, and no other use.
    #[error(
        "a product of two random terms; a term may have one random factor, or two inside `mean`"
    )]
    RandomProduct,
    /// More than two variables were multiplied.
    #[error("a product of more than two variables")]
    Degree,
    /// A coefficient is NaN or infinite.
    #[error("a coefficient is NaN or infinite")]
    NotFinite,
    /// [`dot`](crate::dot) was given vectors of these two lengths.
    #[error("a dot product of vectors of lengths {0} and {1}")]
    Lengths(usize, usize),
    /// A product or an array expands to too many terms.
    #[error("it expands to more than {} terms", crate::limits::MAX_TERMS)]
    TooLarge,
    /// Variables or random terms of different models were combined.
    #[error("it uses a variable or a random term of another model")]
    OtherModel,
    /// The shapes of arrays do not fit, or an index is not in one.
    #[error(transparent)]
    Shape(ShapeError),
    /// A function was given what it does not take, such as an argument that would not leave it
    /// convex.
    #[error("{0}")]
    Argument(&'static str),
}

/// What is wrong with the shapes in an operation on [`Array`](crate::Array)s. Its text gives them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Error)]
#[error(transparent)]
pub struct ShapeError(Misfit);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Error)]
pub(crate) enum Misfit {
    #[error("the shapes {0} and {1} do not broadcast: {clash}", clash = clash(*.0, *.1))]
    Broadcast(Shape, Shape),
    #[error("its shape is {0}, which does not broadcast to {1}")]
    Into(Shape, Shape),
    #[error(
        "a matrix product of the shapes {0} and {1}: it takes vectors and matrices, and the last \
         length of the left must be the first of the right"
    )]
    Product(Shape, Shape),
    #[error("the shapes {0} and {1} cannot be joined along axis {2}")]
    Join(Shape, Shape, usize),
    #[error("the shape {0} has another number of components than {1}")]
    Reshape(Shape, Shape),
    #[error("index {0} is out of range: axis {1} of the shape {2} has length {length}, and indices count from 0", length = .2.length(*.1))]
    Index(i64, usize, Shape),
    #[error("{0} indices are too many for the shape {1}")]
    Indices(usize, Shape),
    #[error("the shape {1} has no axis {0}; axes count from 0")]
    Axis(i64, Shape),
    #[error("this has the shape {0}, where one value is needed; index it, or take its `sum`")]
    NotScalar(Shape),
    #[error("this has the shape {0}, and so no value to choose from")]
    Empty(Shape),
    #[error("an array may have at most {MAX_RANK} axes")]
    Rank,
}

/// The last pair of lengths that keeps two shapes from broadcasting.
fn clash(left: Shape, right: Shape) -> String {
    let mut pairs = left.lengths().rev().zip(right.lengths().rev());
    let (a, b) = pairs.find(|&(a, b)| a != b && a != 1 && b != 1).unwrap_or_default();
    format!("they have different lengths, {a} and {b}, along one axis")
}

impl From<Misfit> for ExprError {
    fn from(misfit: Misfit) -> Self {
        Self::Shape(ShapeError(misfit))
    }
}
