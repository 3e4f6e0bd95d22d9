//! The largest inputs that the readers take. Past one of these they stop with [`Cause::Limit`].

pub use formats::limits::{
    COLUMNS, DATA_COLUMNS, DIMENSION, FILE_BYTES, LINE_BYTES, NESTING, TOML_TOKENS, VALUES,
};

use super::error::{Cause, Error};

/// Terms that one row or objective expands to.
pub const EXPRESSION_TERMS: usize = 5_000_000;
/// Terms that the products and vectors of a model file's expressions expand to, all together.
pub const TERMS: usize = 20_000_000;

pub(super) fn check(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count > limit { Err(Cause::Limit { what, limit }.into()) } else { Ok(()) }
}
