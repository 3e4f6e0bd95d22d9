//! Runs the readers of `formats`, and takes over what they report.

use std::path::Path;

use super::error::{Error, Warning};

/// Runs a reader, and adds its warnings to `warnings`.
pub(super) fn run<T>(
    warnings: &mut Vec<Warning>,
    read: impl FnOnce(&mut Vec<formats::Warning>) -> Result<T, formats::Error>,
) -> Result<T, Error> {
    let mut found = Vec::new();
    let outcome = read(&mut found).map_err(Error::of_format);
    warnings.extend(found.into_iter().map(|warning| Warning::new(warning.line, warning.message)));
    outcome
}

/// Reads a file and hands its text to `parse`. Errors and warnings that name no file get this one.
pub(super) fn with_file<T>(
    path: &Path,
    warnings: &mut Vec<Warning>,
    parse: impl FnOnce(&str, &mut Vec<Warning>) -> Result<T, Error>,
) -> Result<T, Error> {
    about_file(path, warnings, |warnings| {
        parse(&run(warnings, |found| formats::text::read(path, found))?, warnings)
    })
}

/// Gives this file's name to the errors and warnings of `work` that name none.
pub(super) fn about_file<T>(
    path: &Path,
    warnings: &mut Vec<Warning>,
    work: impl FnOnce(&mut Vec<Warning>) -> Result<T, Error>,
) -> Result<T, Error> {
    let first = warnings.len();
    let mut outcome = work(warnings);
    let warned = warnings[first..].iter_mut().map(|warning| &mut warning.place);
    for place in warned.chain(outcome.as_mut().err().map(Error::place_mut)) {
        place.file.get_or_insert_with(|| path.to_owned());
    }
    outcome
}
