//! The observations that a model's laws are fitted to, and what speaks against a fit.

mod fit;
mod screen;
mod serial;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

use formats::number::Decimal;
use formats::table::{Options, Samples, Sheet};

pub(super) use self::fit::misfits;
pub(super) use self::serial::dependence;
use super::error::{Error, Warning};
use super::limits::{self, FILE_BYTES, VALUES};
use super::source;

/// The files of samples that a model has read, so that many laws may pick from one.
#[derive(Debug, Default)]
pub(super) struct Sheets {
    /// By the path, and by the options that decide the layout.
    sheets: HashMap<(PathBuf, Option<Decimal>, Option<bool>, bool), Sheet>,
    bytes: usize,
    cells_read: usize,
    cells_used: usize,
}

impl Sheets {
    pub(super) fn samples(
        &mut self,
        path: &Path,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Samples, Error> {
        let charge = |count: &mut usize, more: usize, limit, what| {
            *count += more;
            limits::check(*count, limit, what)
        };
        let parse = |text: &str, warnings: &mut Vec<Warning>| {
            charge(&mut self.bytes, text.len(), FILE_BYTES, "bytes in all files of samples")?;
            let sheet = source::run(warnings, |found| Sheet::parse(text, options, found))?;
            charge(&mut self.cells_read, sheet.size(), VALUES, "cells in all files of samples")?;
            Ok(sheet)
        };
        let key = (path.to_owned(), options.decimal, options.header, options.columns.is_some());
        let sheet = match self.sheets.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(source::with_file(path, warnings, parse)?),
        };
        let samples = source::run(warnings, |found| sheet.samples(options, found))?;
        charge(&mut self.cells_used, samples.values.len(), VALUES, "cells used by all laws")?;
        Ok(samples)
    }
}
