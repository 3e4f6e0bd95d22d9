//! The observations that a model's laws are fitted to, and what speaks against a fit.

mod fit;
mod screen;
mod serial;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

use formats::number::Decimal;
use formats::table::{Data, Options, Samples, Sheet};

pub(super) use self::fit::misfits;
pub(super) use self::serial::dependence;
use super::error::{Error, Warning};
use super::limits::{self, FILE_BYTES, VALUES};
use super::source;

/// The mark that the key `decimal` names.
pub(super) fn decimal(mark: Option<&str>) -> Result<Option<Decimal>, Error> {
    match mark {
        None => Ok(None),
        Some(".") => Ok(Some(Decimal::Point)),
        Some(",") => Ok(Some(Decimal::Comma)),
        Some(other) => Err(Error::not_among("decimal mark", other, &[".", ","])),
    }
}

/// A file, and what decides its layout: the options, and whether it is read as data.
type Reading = (PathBuf, Option<Decimal>, Option<bool>, [bool; 2]);

/// The CSV files that a model has read, so that many entries may pick from one.
#[derive(Debug, Default)]
pub(super) struct Sheets {
    sheets: HashMap<Reading, Sheet>,
    bytes: usize,
    cells_read: usize,
    cells_used: usize,
}

fn charge(count: &mut usize, more: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    *count += more;
    limits::check(*count, limit, what)
}

impl Sheets {
    pub(super) fn samples(
        &mut self,
        path: &Path,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Samples, Error> {
        let sheet = self.sheet(path, options, false, warnings)?;
        let samples = source::run(warnings, |found| sheet.samples(options, found))?;
        self.take(samples.values.len()).map(|()| samples)
    }

    pub(super) fn data(
        &mut self,
        path: &Path,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Data, Error> {
        let sheet = self.sheet(path, options, true, warnings)?;
        let data = source::run(warnings, |found| sheet.data(options, found))?;
        self.take(data.values.len()).map(|()| data)
    }

    fn take(&mut self, cells: usize) -> Result<(), Error> {
        charge(&mut self.cells_used, cells, VALUES, "cells used by all data and laws")
    }

    fn sheet(
        &mut self,
        path: &Path,
        options: &Options<'_>,
        is_data: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<&Sheet, Error> {
        let parse = |text: &str, warnings: &mut Vec<Warning>| {
            charge(&mut self.bytes, text.len(), FILE_BYTES, "bytes in all CSV files")?;
            let parse = if is_data { Sheet::parse_data } else { Sheet::parse };
            let sheet = source::run(warnings, |found| parse(text, options, found))?;
            charge(&mut self.cells_read, sheet.size(), VALUES, "cells in all CSV files")?;
            Ok(sheet)
        };
        let kinds = [options.columns.is_some(), is_data];
        Ok(match self.sheets.entry((path.to_owned(), options.decimal, options.header, kinds)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(source::with_file(path, warnings, parse)?),
        })
    }
}
