//! What can be wrong with a model or with the settings.

use thiserror::Error;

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
    /// Two random terms were multiplied.
    #[error("a product of two random terms; a term may have one random factor")]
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
    /// A product expands to too many terms.
    #[error("a product expands to more than {} terms", crate::limits::MAX_TERMS)]
    TooLarge,
    /// Variables or random terms of different models were combined.
    #[error("it uses a variable or a random term of another model")]
    OtherModel,
}
