//! A model file as it is being read: where its faults lie, and what its paths and levels mean.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use formats::document::Document;
use formats::name::canonical;

use super::error::{Error, Warning};
use super::expression::Scope;
use super::options::ReadOptions;
use super::values::Number;
use crate::Level;

/// A model file, and where it stands.
pub(super) struct Reader<'a> {
    pub document: &'a Document<'a>,
    /// The folder that the file's paths are relative to.
    pub folder: &'a Path,
    pub options: &'a ReadOptions,
    /// The files that have been read.
    pub files: &'a RefCell<Vec<PathBuf>>,
}

impl Reader<'_> {
    /// Places the error, if there is one, at these keys.
    pub(super) fn at<T>(
        &self,
        keys: &[&str],
        outcome: Result<T, impl Into<Error>>,
    ) -> Result<T, Error> {
        outcome.map_err(|error| error.into().under(self.document, keys))
    }

    pub(super) fn refuse<T>(&self, keys: &[&str], message: impl Into<String>) -> Result<T, Error> {
        self.at(keys, Err(Error::invalid(message)))
    }

    pub(super) fn warning(&self, keys: &[&str], message: String) -> Warning {
        let mut warning = Warning::new(None, message);
        self.document.locate(&mut warning.place, keys);
        warning
    }

    /// The path of a file that the model names, perhaps with the backslashes of Windows. It counts
    /// as read from here on.
    pub(super) fn referenced(&self, name: &str) -> Result<PathBuf, Error> {
        let spellings =
            [name.to_owned(), name.trim().replace('\\', "/"), canonical(name).into_owned()];
        let found = spellings.iter().map(|name| self.folder.join(name)).find(|path| path.is_file());
        let Some(path) = found else {
            let hint = if name.contains(char::is_control) {
                "; a backslash starts an escape, so write `/`"
            } else {
                ""
            };
            let path = self.folder.join(name).display().to_string().replace(char::is_control, " ");
            return Err(Error::invalid(format!("there is no file `{path}`{hint}")));
        };
        let mut files = self.files.borrow_mut();
        if !files.contains(&path) {
            files.push(path.clone());
        }
        Ok(path)
    }

    /// The warning, if there is one, about the expression at `keys` that `scope` has just evaluated.
    pub(super) fn doubt(&self, scope: &Scope, keys: &[&str]) -> Option<Warning> {
        scope.take_doubt().map(|message| self.warning(keys, message))
    }

    /// The level at `keys`, if it has one, or the risk that overrides it.
    pub(super) fn level(
        &self,
        keys: [&str; 2],
        risk: Option<Number>,
        probability: Option<Number>,
    ) -> Result<Option<Level>, Error> {
        let stated = match (risk, probability) {
            (Some(_), Some(_)) => {
                return self.refuse(&keys, "give `risk` or `probability`, not both");
            }
            (Some(risk), None) => Some(Level::Risk(risk.0)),
            (None, probability) => probability.map(|probability| Level::Probability(probability.0)),
        };
        Ok(stated.map(|stated| self.options.risk.map_or(stated, Level::Risk)))
    }
}
