//! What the readers report.

use std::fmt;
use std::ops::Range;

use formats::document::Document;
use formats::message::{hint, listed, quoted};
use formats::place::{self, Place};

/// A file that could not be read: the place and the cause.
///
/// It displays on one line, as `file:line:column: key: cause`.
#[derive(Debug)]
pub struct Error(Box<(Place, Cause)>);

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The operating system could not read the file.
    #[error("cannot read the file: {0}")]
    Io(std::io::Error),
    /// The text does not follow its format.
    #[error("{0}")]
    Syntax(String),
    /// A name, key, law, row or column that does not exist.
    #[error("unknown {what} {}{}", quoted(.name), hint(.nearest, .choices))]
    #[non_exhaustive]
    Unknown {
        /// The kind of thing that was looked for.
        what: &'static str,
        /// The name that was given.
        name: String,
        /// An existing name that is spelled much like it.
        nearest: Option<String>,
        /// Every existing name, if there are few.
        choices: Vec<String>,
    },
    /// A well-formed value that makes no sense where it stands.
    #[error("{0}")]
    Invalid(String),
    /// The input is past one of the [`limits`](super::limits).
    #[error("over the limit of {limit} {what}")]
    #[non_exhaustive]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// An MPS or LP file has these integer variables, and relaxing them was not asked for.
    #[error("integer variables are not supported: {}; give --relax-integers to treat them as \
             continuous", listed(.0))]
    Integers(Vec<String>),
    /// The model refused what the file describes.
    #[error("{}", without_subject(.0))]
    Model(crate::Error),
}

/// The model's complaint, less the name that the place already gives.
fn without_subject(error: &crate::Error) -> String {
    match error {
        crate::Error::Law { cause, .. } | crate::Error::Objective { cause } => cause.clone(),
        other => other.to_string(),
    }
}

impl Error {
    /// Where the fault is.
    pub fn place(&self) -> &Place {
        &self.0.0
    }

    /// What the fault is.
    pub fn cause(&self) -> &Cause {
        &self.0.1
    }

    pub(super) fn place_mut(&mut self) -> &mut Place {
        &mut self.0.0
    }

    pub(super) fn syntax(message: impl Into<String>) -> Self {
        Cause::Syntax(message.into()).into()
    }

    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Cause::Invalid(message.into()).into()
    }

    /// `name` is none of the user's own `known` names.
    pub(super) fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::of_format(formats::Error::unknown(what, name, known))
    }

    /// `name` is none of a few fixed `choices`.
    pub(super) fn not_among(what: &'static str, name: &str, choices: &[&str]) -> Self {
        Self::of_format(formats::Error::not_among(what, name, choices))
    }

    /// Not a `From`, which would put an internal type into the public interface.
    pub(super) fn of_format(error: formats::Error) -> Self {
        let (place, cause) = error.into_parts();
        let cause = match cause {
            formats::Cause::Io(error) => Cause::Io(error),
            formats::Cause::Syntax(message) => Cause::Syntax(message),
            formats::Cause::Unknown(what, name, nearest, choices) => {
                Cause::Unknown { what, name, nearest, choices }
            }
            formats::Cause::Invalid(message) => Cause::Invalid(message),
            formats::Cause::Limit(what, limit) => Cause::Limit { what, limit },
            formats::Cause::Integers(names) => Cause::Integers(names),
        };
        Self(Box::new((place, cause)))
    }

    /// Places the error at the value that these keys lead to, unless it belongs elsewhere already.
    pub(super) fn under(mut self, document: &Document<'_>, keys: &[&str]) -> Self {
        if self.place().file.is_none() && self.place().key.is_none() {
            document.locate(self.place_mut(), keys);
        }
        self
    }

    /// The same place, with another cause.
    pub(super) fn because(mut self, cause: Cause) -> Self {
        self.0.1 = cause;
        self
    }

    pub(super) fn on_line(mut self, line: usize) -> Self {
        self.place_mut().line.get_or_insert(line);
        self
    }

    /// Places the error at some bytes of `text`.
    pub(super) fn at(mut self, text: &str, span: Range<usize>) -> Self {
        place::mark(self.place_mut(), text, span);
        self
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(Box::new((Place::default(), cause)))
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Cause::Model(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        place::write_prefix(self.place(), f)?;
        self.cause().fmt(f)
    }
}

impl std::error::Error for Error {}

/// Something that was read in one of several possible ways, or that weakens the result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub(super) place: Place,
    message: String,
    /// Whether it goes into the notes of the model, and so into those of every result.
    is_note: bool,
}

impl Warning {
    pub(super) fn new(line: Option<usize>, message: impl Into<String>) -> Self {
        let mut place = Place::default();
        place.line = line;
        Self { place, message: message.into(), is_note: true }
    }

    /// For a warning that each solve gives afresh, if it still applies then.
    pub(super) fn left_to_the_solver(self) -> Self {
        Self { is_note: false, ..self }
    }

    /// What the warning is about.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The warning without its place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        place::write_prefix(&self.place, f)?;
        f.write_str(&self.message)
    }
}

/// Has every result of the model tell these warnings.
pub(super) fn note(model: &mut crate::Model, warnings: &[Warning]) {
    let notes = warnings.iter().filter(|warning| warning.is_note).map(Warning::to_string);
    model.notes.splice(0..0, notes);
}
