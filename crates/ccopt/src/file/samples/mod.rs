//! Observations from a CSV file, as spreadsheets save it.

mod cell;
mod columns;
mod fit;
mod grid;
mod layout;
#[cfg(test)]
mod tests;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

pub(super) use self::fit::misfits;
use self::layout::Table;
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
        if table.rows.len() < 2 {
            return Err(Error::invalid(format!(
                "a covariance needs 2 observations or more; found {}",
                table.rows.len()
            )));
        }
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
            return Err(Error::invalid("there is no column of numbers to use"));
        }
        limits::check(columns.len().saturating_mul(table.rows.len()), limits::VALUES, "cells")?;

        let shown: Vec<Option<Decimal>> =
            columns.iter().map(|&column| shown_mark(table, column)).collect();
        let of_file = shown
            .iter()
            .flatten()
            .next()
            .copied()
            .filter(|&first| shown.iter().flatten().all(|&mark| mark == first));
        let mut marks = Vec::new();
        for (&column, shown) in columns.iter().zip(shown) {
            let mark = options.decimal.or(shown).or(of_file);
            marks.push(
                mark.map_or_else(|| customary_mark(table, column, self.separator, warnings), Ok)?,
            );
        }

        let mut values = Vec::with_capacity(table.rows.len() * columns.len());
        for row in &table.rows {
            for (&column, &mark) in columns.iter().zip(&marks) {
                let cell = row.cell(column);
                values.push(
                    number::parse(cell, mark)
                        .ok_or_else(|| bad_cell(cell, &table.label(column)).on_line(row.line))?,
                );
            }
        }
        Ok(Samples { labels: columns.iter().map(|&column| table.label(column)).collect(), values })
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
    } else {
        format!("{} in {column} is not a finite number", quoted(cell))
    })
}

fn readings(cell: &str) -> (Option<f64>, Option<f64>) {
    (number::parse(cell, Decimal::Point), number::parse(cell, Decimal::Comma))
}

/// The decimal mark of a column, by the first few cells that can be read with only one.
fn shown_mark(table: &Table, column: usize) -> Option<Decimal> {
    let vote = |cell: &str| match readings(cell) {
        (Some(_), None) => Some(1),
        (None, Some(_)) => Some(-1),
        _ => None,
    };
    let votes = table
        .rows
        .iter()
        .filter_map(|row| vote(row.cell(column)))
        .take(9)
        .reduce(|a: i32, b| a + b)?;
    Some(if votes >= 0 { Decimal::Point } else { Decimal::Comma })
}

/// The mark for a column whose numbers all read both ways, as `1,234` and `1.234` do.
fn customary_mark(
    table: &Table,
    column: usize,
    separator: Option<u8>,
    warnings: &mut Vec<Warning>,
) -> Result<Decimal, Error> {
    let mut cells = table.rows.iter().map(|row| (row.line, row.cell(column)));
    let Some((line, cell)) =
        cells.find(|(_, cell)| matches!(readings(cell), (Some(a), Some(b)) if a != b))
    else {
        return Ok(Decimal::Point);
    };
    let doubt = format!(
        "{} in {} may have a decimal mark or a thousands mark",
        quoted(cell),
        table.label(column)
    );
    let all_have = |mark: char| table.rows.iter().all(|row| row.cell(column).contains(mark));
    match (cell.contains(','), separator) {
        (true, Some(b';')) => Ok(Decimal::Comma),
        (true, Some(b',')) => {
            warnings.push(Warning::new(
                Some(line),
                format!("{doubt}; it is read as thousands unless `decimal = \",\"`"),
            ));
            Ok(Decimal::Point)
        }
        (false, Some(b';')) if all_have('.') => {
            warnings.push(Warning::new(
                Some(line),
                format!("{doubt}; it is read as a fraction unless `decimal = \",\"`"),
            ));
            Ok(Decimal::Point)
        }
        (true, _) | (false, Some(b';')) => Err(Error::invalid(format!(
            "{doubt}; put `decimal = \".\"` or `decimal = \",\"` beside `samples`"
        ))
        .on_line(line)),
        (false, _) => Ok(Decimal::Point),
    }
}
