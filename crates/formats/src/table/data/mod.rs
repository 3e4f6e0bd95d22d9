//! A table of data, such as costs. Its rows are no draws from a law, so chance says nothing about
//! them: a row or a column of numbers is left out only where a label speaks for that.

mod columns;
mod heading;
mod numbering;
mod rows;
#[cfg(test)]
mod tests;
mod totals;

pub(super) use self::rows::find;
use super::cell::{self, Kind};
use super::layout::{Options, Table};
use super::{bad_cell, decimal, grid};
use crate::error::{Error, Warning};
use crate::limits;
use crate::message::quoted;
use crate::number::{self, Decimal};

/// A table of finite numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Data {
    /// The number of rows, at least 1.
    pub rows: usize,
    /// The number of columns, at least 1.
    pub columns: usize,
    /// The rows, one after another.
    pub values: Vec<f64>,
    /// The cells of the first column that labels the rows. They may be empty or repeated.
    pub row_names: Option<Vec<String>>,
    /// The headings. They may be empty or repeated.
    pub column_names: Option<Vec<String>>,
}

/// The separator. In a short table the titles may outnumber the rows that have it.
pub(super) fn separator(text: &str, decimal: Option<Decimal>) -> Option<u8> {
    grid::detect(text, decimal).or_else(|| {
        let lines = || text.lines().take(200);
        let splits = |&mark: &u8| {
            let is_row = |line: &str| line.split(char::from(mark)).skip(1).any(is_number);
            lines().any(is_row)
        };
        b";\t|,".iter().copied().find(splits).filter(|_| !lines().any(is_number))
    })
}

fn is_number(cell: &str) -> bool {
    cell::any_number(cell).is_some()
}

pub(super) fn read(
    table: &Table,
    separator: Option<u8>,
    options: &Options<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Data, Error> {
    let mut remarks = Vec::new();
    let (labels, mut columns) = columns::sort_out(table, &mut remarks);
    match options.columns {
        Some(names) => {
            limits::check(names.len(), limits::COLUMNS, "columns")?;
            columns = table.pick(names)?;
        }
        None => warnings.append(&mut remarks),
    }
    if columns.is_empty() {
        return Err(Error::invalid("there is no column of numbers to use"));
    }
    limits::check(columns.len().saturating_mul(table.rows.len()), limits::VALUES, "cells")?;

    let marks = match options.decimal.or_else(|| evident_mark(table, &columns, separator)) {
        Some(mark) => vec![mark; columns.len()],
        None => decimal::marks(table, &columns, separator, "file", warnings)?,
    };
    let mut values = numbers(table, &columns, &marks)?;
    if options.columns.is_none() {
        totals::remove_columns(table, &mut columns, &mut values, warnings);
    }
    let heading = |&column: &usize| table.heading(column).trim_start_matches("# ").to_owned();
    Ok(Data {
        rows: table.rows.len(),
        columns: columns.len(),
        values,
        row_names: labels.map(|at| table.rows.iter().map(|row| row.cell(at).to_owned()).collect()),
        column_names: table.names().map(|_| columns.iter().map(heading).collect()),
    })
}

/// The decimal mark of the whole table, if some number shows it or it cannot matter.
fn evident_mark(table: &Table, columns: &[usize], separator: Option<u8>) -> Option<Decimal> {
    let cells = || table.rows.iter().flat_map(|row| columns.iter().map(|&at| row.cell(at)));
    let has = |cell: &str, mark: u8| cell.bytes().any(|byte| byte == mark);
    let is_unmarked = |cell: &&str| cell.bytes().all(|b| b.is_ascii() && b != b'.' && b != b',');
    let shown = |cell: &str| match cell::readings(cell) {
        (Some(_), None) => Some(Decimal::Point),
        (None, Some(_)) => Some(Decimal::Comma),
        _ => None,
    };
    let mut marked = cells().filter(|cell| !is_unmarked(cell)).peekable();
    let Some(first) = marked.peek() else { return Some(Decimal::Point) };
    // Between commas, points in every cell are a fixed number of decimals.
    let is_fixed =
        || separator == Some(b',') && cells().all(|cell| has(cell, b'.') && !has(cell, b','));
    shown(first).or_else(|| is_fixed().then_some(Decimal::Point)).or_else(|| marked.find_map(shown))
}

fn numbers(table: &Table, columns: &[usize], marks: &[Decimal]) -> Result<Vec<f64>, Error> {
    let mut values = Vec::with_capacity(columns.len() * table.rows.len());
    for (at, row) in table.rows.iter().enumerate() {
        for (&column, &mark) in columns.iter().zip(marks) {
            let cell = row.cell(column);
            let may_be_heading = at == 0 && table.names().is_none();
            let error = || no_number(cell, &table.label(column), may_be_heading).on_line(row.line);
            values.push(number::parse(cell, mark).ok_or_else(error)?);
        }
    }
    Ok(values)
}

fn no_number(cell: &str, column: &str, may_be_heading: bool) -> Error {
    if !matches!(cell::kind(cell), Kind::Text | Kind::Date) {
        return bad_cell(cell, column);
    }
    let hint = if may_be_heading { "; if this row holds names, set `header = true`" } else { "" };
    Error::invalid(format!("{} in {column} is not a finite number{hint}", quoted(cell)))
}
