//! What a solution file holds, and what all their readers share.

use crate::error::Error;
use crate::limits;
use crate::message::quoted;

/// The values in a solution file.
#[derive(Debug, Clone, Default)]
pub struct Point {
    /// In the file's order. Either all have a name, or none.
    pub entries: Vec<Entry>,
    /// Whether a variable that is not listed is zero.
    pub omits_zeros: bool,
}

/// The value of one variable.
#[derive(Debug, Clone)]
pub struct Entry {
    /// `None` in a layout that goes by the order of the columns.
    pub name: Option<String>,
    /// A finite number.
    pub value: f64,
    /// The line that gives it.
    pub line: usize,
}

impl Point {
    pub(super) fn push(&mut self, entry: Entry) -> Result<(), Error> {
        limits::check(self.entries.len() + 1, limits::DIMENSION, "variables")
            .map_err(|error| error.on_line(entry.line))?;
        self.entries.push(entry);
        Ok(())
    }

    /// Refuses a list that is not as long as the file says on this `line`.
    pub(super) fn with_length(self, length: usize, line: usize) -> Result<Self, Error> {
        let found = self.entries.len();
        if found == length {
            return Ok(self);
        }
        let message = format!(
            "{length} values should follow, but {found} do; the file may have been cut off"
        );
        Err(Error::syntax(message).on_line(line))
    }
}

impl Entry {
    pub(super) fn new(name: Option<&str>, value: &str, line: usize) -> Result<Self, Error> {
        let Some(value) = value.parse().ok().filter(|value: &f64| value.is_finite()) else {
            let message = format!("expected a finite number, found {}", quoted(value));
            return Err(Error::syntax(message).on_line(line));
        };
        Ok(Self { name: name.map(str::to_owned), value, line })
    }
}

/// The lines that are not blank, each with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim_end)).filter(|(_, line)| !line.is_empty())
}

/// A line without its last word, and that word. A name may hold spaces, so lines are read from the
/// right.
pub(super) fn last_word(line: &str) -> Option<(&str, &str)> {
    line.trim().rsplit_once(char::is_whitespace).map(|(rest, word)| (rest.trim_end(), word))
}

pub(super) fn says_infeasible(status: &str) -> bool {
    status.to_lowercase().contains("infeasible")
}

/// The error for a file in which the solver reports that it has no point.
pub(super) fn no_point(status: &str, line: usize) -> Error {
    let message =
        format!("the file holds no feasible point: its solver says {}", quoted(status.trim()));
    Error::invalid(message).on_line(line)
}

pub(super) fn expected(what: &str, (number, line): (usize, &str)) -> Error {
    Error::syntax(format!("expected {what}, found {}", quoted(line.trim()))).on_line(number)
}

/// The error for a file that ends before `what`.
pub(super) fn cut_off(what: &str, text: &str) -> Error {
    let last = lines(text).last().map_or(1, |(number, _)| number);
    Error::syntax(format!("the file ends before {what}; it may have been cut off")).on_line(last)
}
