//! Bad input, as the user is told of it.

use std::fmt::Display;
use std::path::Path;

use ccopt::file::{self, Cause, Excerpt};

/// What makes the command exit with status 2.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) message: String,
    pub(crate) excerpt: Option<Excerpt>,
}

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), excerpt: None }
    }

    pub(crate) fn about(file: &Path, cause: impl Display) -> Self {
        Self::new(format_args!("{}: {cause}", file.display()))
    }

    /// The library's refusal of the model in `file`, or of a flag.
    pub(crate) fn refused(file: &Path, error: ccopt::Error) -> Self {
        match error {
            ccopt::Error::Setting { .. } => error.into(),
            _ => Self::about(file, error),
        }
    }
}

/// A setting is named by its flag.
impl From<ccopt::Error> for Failure {
    fn from(error: ccopt::Error) -> Self {
        match error {
            ccopt::Error::Setting { field, cause } => {
                Self::new(format_args!("--{}: {cause}", field.replace('_', "-")))
            }
            other => Self::new(other),
        }
    }
}

impl From<file::Error> for Failure {
    fn from(error: file::Error) -> Self {
        match error.cause() {
            Cause::Model(setting @ ccopt::Error::Setting { .. }) => setting.clone().into(),
            _ => Self { message: error.to_string(), excerpt: error.place().excerpt.clone() },
        }
    }
}
