//! Observations or a table of data from a CSV file, as spreadsheets save it.

mod cell;
mod columns;
mod data;
mod decimal;
mod grid;
mod index;
mod layout;
mod statistics;
mod summary;
#[cfg(test)]
mod tests;
mod totals;
mod words;

pub use self::data::Data;
pub use self::layout::Options;
use self::layout::Table;
use crate::error::{Error, Warning};
use crate::message::quoted;
use crate::{limits, number};

/// At least two observations of at least one column.
#[derive(Debug)]
pub struct Samples {
    /// Each column as a message names it.
    pub labels: Vec<String>,
    /// Their headings, if the table has any.
    pub names: Option<Vec<String>>,
    /// The observations, one after another.
    pub values: Vec<f64>,
}

impl Samples {
    /// The rows of the table.
    pub fn observations(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.labels.len())
    }
}

/// A file whose table has been found.
#[derive(Debug)]
pub struct Sheet {
    table: Table,
    separator: Option<u8>,
}

impl Sheet {
    /// Finds the table in `text`. Of `options.columns`, only whether it is given counts here.
    pub fn parse(
        text: &str,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let grid = grid::split(text, |text| grid::detect(text, options.decimal))?;
        let separator = grid.separator;
        let table = Table::find(grid, options, warnings)?;
        Self::new(table, separator, warnings)
    }

    /// Finds a table of data in `text`. Of `options.columns`, only whether it is given counts here.
    pub fn parse_data(
        text: &str,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let grid = grid::split(text, |text| data::separator(text, options.decimal))?;
        let separator = grid.separator;
        Self::new(data::find(grid, options, warnings)?, separator, warnings)
    }

    fn new(
        table: Table,
        separator: Option<u8>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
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

    /// The memory that the table takes, in cells. A row takes the room of about four.
    pub fn size(&self) -> usize {
        self.table.rows.iter().map(|row| row.width().max(4)).sum()
    }

    /// The numbers in the columns that `options` names, or else in all but labels and totals. The
    /// sheet is one from [`Sheet::parse_data`].
    pub fn data(&self, options: &Options<'_>, warnings: &mut Vec<Warning>) -> Result<Data, Error> {
        data::read(&self.table, self.separator, options, warnings)
    }

    /// The numbers in the columns that `options` names, or else in those that hold measurements.
    pub fn samples(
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
            None => decimal::marks(table, &columns, self.separator, "samples", warnings)?,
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
            names: table
                .names()
                .map(|row| numbers.iter().map(|at| row.cell(at.0).to_owned()).collect()),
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
