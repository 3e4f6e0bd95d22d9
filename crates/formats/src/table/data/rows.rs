//! Finds a table of data in a sheet: its row of names, and its rows of numbers.

use super::heading::{Top, is_unit};
use super::{is_number, totals};
use crate::error::{Error, Warning};
use crate::limits;
use crate::message::listed;
use crate::table::cell::{self, Kind};
use crate::table::grid::{Grid, Row};
use crate::table::layout::{
    Options, Table, count, has_digit, is_comment, lacks_first_heading, numeric_columns,
};

pub(in crate::table) fn find(
    grid: Grid,
    options: &Options<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Table, Error> {
    let Grid { rows: mut all, separator } = grid;
    let numeric = numeric_columns(&all, limits::DATA_COLUMNS)?;
    let has_number = |row: &Row| numeric.iter().any(|&column| is_number(row.cell(column)));
    let starts = all.iter().filter(|row| has_number(row)).filter_map(|row| row.filled().next());
    let side = starts.map(|(column, _)| column).min().unwrap_or_default();
    indent_names(&mut all, separator, has_number);

    let top = Top { all: &all, numeric: &numeric, side };
    let words = top.words();
    let names =
        words.or_else(|| top.numbers(options, warnings)).or_else(|| top.too_few_words(options));
    let inner = top.inner().to_vec();
    let is_data = |row: &Row| match names {
        Some(_) => has_number(row) || !is_subheading(row, &inner),
        None => !is_comment(row) && (has_number(row) || has_gaps(row, &inner)),
    };
    let start = names.map_or(0, |at| at + 1);
    let first = (start..all.len()).find(|&at| is_data(&all[at])).unwrap_or(all.len());
    let mut rows = all.split_off(first);
    let mut skipped = all.split_off(start);
    let headings: Vec<Row> = names.and_then(|_| all.pop()).into_iter().collect();

    let says_more = |row: &Row| !inner.iter().all(|&column| is_unit(row.cell(column)));
    skipped.retain(|row| {
        has_digit(row, &numeric) || (!is_comment(row) && (names.is_none() || says_more(row)))
    });
    skipped.extend(all.into_iter().filter(|row| has_digit(row, &numeric)));
    // Files that were joined end to end repeat their headings.
    let is_repeated = |row: &Row| words.is_some() && row.cells().eq(headings[0].cells());
    rows.retain(|row| !is_repeated(row) && (!is_comment(row) || has_number(row)));
    skipped.extend(std::iter::from_fn(|| rows.pop_if(|row| is_note(row, &numeric))));
    skipped.append(&mut totals::take_rows(&mut rows, side, &inner, warnings));
    report(skipped, warnings);

    if rows.is_empty() {
        let error = Error::invalid("there are no rows of numbers under these column names");
        return Err(error.on_line(headings.first().map_or(1, |row| row.line)));
    }
    Ok(Table { headings, names: names.map(|_| 0), rows })
}

/// Gives a blank corner to a first row that has no cell for it, as R and aligned text write it.
fn indent_names(all: &mut [Row], separator: Option<u8>, has_number: impl Fn(&Row) -> bool) {
    let is_title = |row: &Row| is_comment(row) || (row.width() == 1 && !has_number(row));
    let start = all.iter().take_while(|row| is_title(row)).count();
    let Some((names, rows)) = all[start..].split_first_mut() else { return };
    // Between commas, a cell too many may be half of a number such as 12,5.
    let has_point = |row: &Row| row.cells().any(|cell| cell.contains('.') && is_number(cell));
    let is_words = || !names.cells().any(is_number);
    let is_over_labels = || is_number(names.cell(0)) && !is_number(rows[0].cell(0));
    if !rows.is_empty()
        && lacks_first_heading(names, rows)
        && (is_words() || is_over_labels())
        && (separator != Some(b',') || rows.iter().any(has_point))
    {
        *names = names.indented();
    }
}

/// Whether a row under the names has words, units or only dashes, and nothing like a number.
fn is_subheading(row: &Row, inner: &[usize]) -> bool {
    let cells = || inner.iter().map(|&column| row.cell(column));
    let has_words = cells().any(|cell| cell::kind(cell) == Kind::Text);
    let starts_with_digit = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
    let is_dashes = inner.len() > 1 && row.cells().all(|cell| matches!(cell, "" | "-" | "–" | "—"));
    is_comment(row) || is_dashes || (has_words && !cells().any(starts_with_digit))
}

/// Whether the row says that a number is lacking, as `n/a` does.
fn has_gaps(row: &Row, inner: &[usize]) -> bool {
    let empty = inner.iter().filter(|&&column| row.cell(column).is_empty()).count();
    count(row, inner, Kind::Missing) > empty
}

fn is_note(row: &Row, numeric: &[usize]) -> bool {
    let (column, text) = row.filled().next().unwrap_or_default();
    let is_sentence = text.contains(": ") || (numeric != [column] && text.contains(' '));
    row.width() == column + 1 && cell::kind(text) == Kind::Text && (row.after_blank || is_sentence)
}

fn report(mut skipped: Vec<Row>, warnings: &mut Vec<Warning>) {
    skipped.sort_by_key(|row| row.line);
    let Some(first) = skipped.first() else { return };
    let starts = skipped.iter().filter_map(|row| row.filled().next()).map(|(_, cell)| cell);
    let message =
        format!("rows taken for titles, totals or notes, and skipped: {}", listed(starts));
    warnings.push(Warning::new(Some(first.line), message));
}
