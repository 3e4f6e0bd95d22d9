//! Observations from a CSV file, as spreadsheets save it.

mod cell;
mod columns;
mod decimal;
mod fit;
mod grid;
mod index;
mod layout;
mod serial;
mod statistics;
mod summary;
#[cfg(test)]
mod tests;
mod totals;
mod words;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

pub(super) use self::fit::misfits;
use self::layout::Table;
pub(super) use self::serial::dependence;
use super::error::{Error, Warning};
use super::number::{self, Decimal};
use super::place::quoted;
use super::{limits, text};

/// What the model file says about its samples.
#[derive(Debug, Default)]
pub(super) struct Options<'a> {
    pub columns: Option<&'a [String]>,
    pub decimal: Option<Decimal>,
    pub header: Option<bool>,
}

/// At least two observations of at least one column.
#[derive(Debug, PartialEq)]
pub(super) struct Samples {
    /// Each column as a message names it.
    pub labels: Vec<String>,
    /// The observations, one after another.
    pub values: Vec<f64>,
}

impl Samples {
    pub(super) fn observations(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.labels.len())
    }

    fn column(&self, column: usize) -> Vec<f64> {
        self.observations().map(|row| row[column]).collect()
    }

    /// The column with the highest score above `threshold`, and how a message names it.
    fn worst(&self, scores: impl Iterator<Item = f64>, threshold: f64) -> Option<(usize, String)> {
        let beyond: Vec<_> = scores.enumerate().filter(|&(_, score)| score > threshold).collect();
        let &(column, _) = beyond.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let which = match beyond.len() {
            1 => self.labels[column].clone(),
            many => format!("{} (the worst of {many})", self.labels[column]),
        };
        Some((column, which))
    }

    /// The standard deviations that chance gives some column in about one file of a thousand.
    fn deviations_by_chance(&self) -> f64 {
        (2.0 * (1e3 * self.labels.len() as f64).ln()).sqrt()
    }
}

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
        let sheet = match self.sheets.entry((
            path.to_owned(),
            options.decimal,
            options.header,
            options.columns.is_some(),
        )) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                slot.insert(text::with_file(path, warnings, |text, warnings| {
                    charge(
                        &mut self.bytes,
                        text.len(),
                        limits::FILE_BYTES,
                        "bytes in all files of samples",
                    )?;
                    let sheet = Sheet::parse(text, options, warnings)?;
                    // A row takes the room of about four cells.
                    let cells = sheet.table.rows.iter().map(|row| row.width().max(4)).sum();
                    charge(
                        &mut self.cells_read,
                        cells,
                        limits::VALUES,
                        "cells in all files of samples",
                    )
                    .map(|()| sheet)
                })?)
            }
        };
        let samples = sheet.samples(options, warnings)?;
        charge(&mut self.cells_used, samples.values.len(), limits::VALUES, "cells used by all laws")
            .map(|()| samples)
    }
}

/// A file whose table has been found.
#[derive(Debug)]
struct Sheet {
    table: Table,
    separator: Option<u8>,
}

impl Sheet {
    fn parse(
        text: &str,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let grid = grid::split(text, options.decimal)?;
        let separator = grid.separator;
        let table = Table::find(grid, options, warnings)?;
        table.check_widths()?;
        if separator.is_none()
            && let Some(row) = table.rows[usize::from(table.names().is_none())..]
                .iter()
                .find(|row| row.after_blank)
        {
            warnings.push(Warning::new(
                Some(row.line - 1),
                "an empty cell or a blank row is skipped, not read as zero",
            ));
        }
        Ok(Self { table, separator })
    }

    fn samples(
        &self,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Samples, Error> {
        let table = &self.table;
        let columns = match options.columns {
            Some(names) => limits::check(names.len(), limits::COLUMNS, "columns")
                .and_then(|()| table.pick(names))?,
            None => table.measurements(warnings),
        };
        if columns.is_empty() {
            return Err(Error::invalid(
                "there is no column of numbers to use, other than dates and indices; `columns` takes \
                 any column by name",
            ));
        }
        limits::check(columns.len().saturating_mul(table.rows.len()), limits::VALUES, "cells")?;

        let marks = match options.decimal {
            Some(mark) => vec![mark; columns.len()],
            None => decimal::marks(table, &columns, self.separator, warnings)?,
        };

        let mut numbers: Vec<_> =
            columns.iter().map(|&at| (at, Vec::with_capacity(table.rows.len()))).collect();
        for row in &table.rows {
            for ((column, values), &mark) in numbers.iter_mut().zip(&marks) {
                let cell = row.cell(*column);
                values.push(
                    number::parse(cell, mark)
                        .ok_or_else(|| bad_cell(cell, &table.label(*column)).on_line(row.line))?,
                );
            }
        }
        if options.columns.is_none() {
            warnings.extend(table.transposed(&columns));
            totals::remove(table, &mut numbers, warnings);
        }
        let observation = |row: usize| numbers.iter().map(move |(_, values)| values[row]);
        Ok(Samples {
            labels: numbers.iter().map(|&(column, _)| table.label(column)).collect(),
            values: (0..table.rows.len()).flat_map(observation).collect(),
        })
    }
}

fn bad_cell(cell: &str, column: &str) -> Error {
    Error::invalid(if cell.is_empty() {
        format!(
            "the cell in {column} is empty; fill it, delete the row, or leave the column out \
             with `columns`"
        )
    } else if cell::any_number(cell).is_some() {
        format!("{} in {column} does not have the decimal mark of the other numbers", quoted(cell))
    } else if cell::kind(cell) == cell::Kind::Date {
        format!(
            "{} in {column} is not a finite number; if the dates run across, transpose the table \
             so that each row is an observation",
            quoted(cell)
        )
    } else {
        format!("{} in {column} is not a finite number", quoted(cell))
    })
}
