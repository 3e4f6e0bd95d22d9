//! What the readers report.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use super::place::{Excerpt, Place, listed, quoted};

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
    /// An MPS file has these integer variables, and relaxing them was not asked for.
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

fn hint(nearest: &Option<String>, choices: &[String]) -> String {
    let choices = || choices.iter().map(|choice| quoted(choice)).collect::<Vec<_>>().join(", ");
    match (nearest, choices()) {
        (Some(nearest), all) if all.is_empty() => format!("; did you mean {}?", quoted(nearest)),
        (Some(nearest), all) => {
            format!("; did you mean {}? The choices are {all}", quoted(nearest))
        }
        (None, all) if all.is_empty() => String::new(),
        (None, all) => format!("; the choices are {all}"),
    }
}

/// The candidate that is spelled most like `name`, if any is close.
pub(super) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // The distance is quadratic in the lengths, and nobody mistypes a name longer than this.
    const LONGEST: usize = 100;
    let name = name.to_lowercase();
    let reach = name.chars().count().div_ceil(3);
    let comparable = |other: &&str| other.len() <= LONGEST && name.len() <= LONGEST;
    let distance = |other: &str| {
        let other = other.to_lowercase();
        let abbreviates = name.len().min(other.len()) >= 3
            && (other.starts_with(&name) || name.starts_with(&other));
        strsim::osa_distance(&name, &other).min(if abbreviates { reach } else { usize::MAX })
    };
    let scored = candidates
        .into_iter()
        .filter(comparable)
        .take(200_000)
        .map(|other| (distance(other), other));
    scored
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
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
        let nearest = nearest(name, known).map(str::to_owned);
        Cause::Unknown { what, name: name.to_owned(), nearest, choices: Vec::new() }.into()
    }

    /// `name` is none of a few fixed `choices`.
    pub(super) fn not_among(what: &'static str, name: &str, choices: &[&str]) -> Self {
        let nearest = nearest(name, choices.iter().copied()).map(str::to_owned);
        let choices = choices.iter().map(|&choice| choice.to_owned()).collect();
        Cause::Unknown { what, name: name.to_owned(), nearest, choices }.into()
    }

    /// Names the file, unless the error already belongs to another that this one refers to.
    pub(super) fn in_file(mut self, file: &Path) -> Self {
        self.place_mut().file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(super) fn on_line(mut self, line: usize) -> Self {
        self.place_mut().line.get_or_insert(line);
        self
    }

    /// Places the error at some bytes of `text`.
    pub(super) fn at(mut self, text: &str, span: Range<usize>) -> Self {
        let place = self.place_mut();
        place.point_at(text, span.start);
        place.excerpt = Some(Excerpt::new(text, span));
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
        self.place().write_prefix(f)?;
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
        Self { place: Place { line, ..Place::default() }, message: message.into(), is_note: true }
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
        self.place.write_prefix(f)?;
        f.write_str(&self.message)
    }
}

/// Has every result of the model tell these warnings.
pub(super) fn note(model: &mut crate::Model, warnings: &[Warning]) {
    let notes = warnings.iter().filter(|warning| warning.is_note).map(Warning::to_string);
    model.notes.splice(0..0, notes);
}
