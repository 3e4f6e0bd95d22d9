//! A model file as it is being read: where its faults lie, and what its paths and numbers mean.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use formats::document::Document;
use formats::name::canonical;

use super::error::{Error, Warning};
use super::expression::Scope;
use super::numbers::Numbers;
use super::options::ReadOptions;
use crate::shape::Shape;
use crate::{Array, Model};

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

    /// As [`Self::at`], for a component of the array at `keys`.
    pub(super) fn at_component<T>(
        &self,
        keys: &[&str],
        shape: Shape,
        place: usize,
        outcome: Result<T, Error>,
    ) -> Result<T, Error> {
        outcome.map_err(|error| {
            let index: Vec<String> = shape.index(place).map(|i| i.to_string()).collect();
            let steps = keys.iter().copied().chain(index.iter().map(String::as_str));
            error.under(self.document, &steps.collect::<Vec<_>>())
        })
    }

    /// The value of the numbers at `keys`.
    pub(super) fn numbers(
        &self,
        keys: &[&str],
        numbers: &Numbers,
        (scope, model): (&Scope, &Model),
        warnings: &mut Vec<Warning>,
    ) -> Result<Array, Error> {
        let nested = match numbers {
            Numbers::One(number) => return Ok((*number).into()),
            Numbers::Array(nested) => nested,
            Numbers::Formula(text) => {
                let array = self.at(keys, scope.numbers(text, model))?;
                warnings.extend(self.doubt(scope, keys));
                return Ok(array);
            }
        };
        let mut values = nested.values.clone();
        for (place, text) in &nested.formulas {
            let number = scope.numbers(text, model).and_then(|array| one(&array));
            values[*place] = self.at_component(keys, nested.shape, *place, number)?;
            warnings.extend(self.doubt(scope, keys));
        }
        Ok(Array::of_numbers(nested.shape, values))
    }
}

/// The only number of an array of numbers.
pub(super) fn one(array: &Array) -> Result<f64, Error> {
    match array.numbers() {
        Some(&[number]) => Ok(number),
        _ => Err(Error::invalid(format!("expected one number, found the shape {}", array.shape))),
    }
}
