//! What the readers report.

use std::fmt;
use std::ops::Range;

use crate::message::{hint, listed, quoted};
use crate::name::nearest;
use crate::place::{self, Place};

/// Text that could not be read: the place and the cause.
#[derive(Debug, thiserror::Error)]
pub struct Error(Box<(Place, Cause)>);

/// Why text could not be read.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    /// The operating system could not read the file.
    #[error("{0}")]
    Io(std::io::Error),
    /// The text does not follow its format.
    #[error("{0}")]
    Syntax(String),
    /// The kind of thing that was looked for, the name that was given, an existing name that is
    /// spelled much like it, and every existing name if there are few.
    #[error("unknown {} {}{}", .0, quoted(.1), hint(.2, .3))]
    Unknown(&'static str, String, Option<String>, Vec<String>),
    /// A well-formed value that makes no sense where it stands.
    #[error("{0}")]
    Invalid(String),
    /// What was counted, and the limit that it is past.
    #[error("over the limit of {1} {0}")]
    Limit(&'static str, usize),
    /// These variables are integers, and relaxing them was not asked for.
    #[error("integer variables: {}", listed(.0))]
    Integers(Vec<String>),
}

impl Error {
    /// `name` is none of the user's own `known` names.
    pub fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let nearest = nearest(name, known).map(str::to_owned);
        Cause::Unknown(what, name.to_owned(), nearest, Vec::new()).into()
    }

    /// `name` is none of a few fixed `choices`.
    pub fn not_among(what: &'static str, name: &str, choices: &[&str]) -> Self {
        let nearest = nearest(name, choices.iter().copied()).map(str::to_owned);
        let choices = choices.iter().map(|&choice| choice.to_owned()).collect();
        Cause::Unknown(what, name.to_owned(), nearest, choices).into()
    }

    /// Where the fault is, and what it is.
    pub fn into_parts(self) -> (Place, Cause) {
        *self.0
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Cause::Syntax(message.into()).into()
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Cause::Invalid(message.into()).into()
    }

    pub(crate) fn place(&self) -> &Place {
        &self.0.0
    }

    pub(crate) fn place_mut(&mut self) -> &mut Place {
        &mut self.0.0
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.0.1
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.place_mut().line.get_or_insert(line);
        self
    }

    /// Places the error at some bytes of `text`.
    pub(crate) fn at(mut self, text: &str, span: Range<usize>) -> Self {
        place::mark(self.place_mut(), text, span);
        self
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(Box::new((Place::default(), cause)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        place::write_prefix(self.place(), f)?;
        self.cause().fmt(f)
    }
}

/// Something that was read in one of several possible ways.
#[derive(Debug)]
pub struct Warning {
    /// The line that it is about, from 1.
    pub line: Option<usize>,
    /// What the user should be told.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(line: Option<usize>, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}
