//! The largest inputs that the readers take. Past one of these they stop with [`Cause::Limit`].

use crate::error::{Cause, Error};

/// Bytes in a file, both before and after decompression.
pub const FILE_BYTES: usize = 256 << 20;
/// Bytes in a line of a CSV file.
pub const LINE_BYTES: usize = 1 << 20;
/// Levels of nesting, in an expression and in a TOML or JSON document.
pub const NESTING: usize = 64;
/// Values in a TOML or JSON document, cells in a CSV file, and terms in an MPS or LP file.
pub const VALUES: usize = 10_000_000;
/// Tokens in a TOML document, whose parser needs far more memory for each than that of JSON.
pub const TOML_TOKENS: usize = 5_000_000;
/// Variables in a model. Its random components, the keys of a JSON object, the rows of a program
/// and the lines of a CSV file each have the same limit.
pub const DIMENSION: usize = 2_000_000;
/// Columns of a CSV file of samples, and columns that are picked by name.
pub const COLUMNS: usize = 5_000;
/// Columns of a CSV file of data.
pub const DATA_COLUMNS: usize = 100_000;

pub(crate) fn check(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count > limit { Err(Cause::Limit(what, limit).into()) } else { Ok(()) }
}
