//! Finds the table in a sheet: its headings, its observations and its columns of numbers.

use std::collections::HashSet;

use super::cell::{self, Kind};
use super::grid::{Grid, Row};
use super::{index, summary};
use crate::error::{Error, Warning};
use crate::limits;
use crate::message::{listed, quoted};
use crate::number::Decimal;

/// How far down the headings may stand, and how many rows decide what a column holds.
pub(super) const HEAD: usize = 100;

/// What the caller knows about a table. The rest is guessed.
#[derive(Debug, Default)]
pub struct Options<'a> {
    /// The columns to use, by name and in this order.
    pub columns: Option<&'a [String]>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// Whether there is a row of column names.
    pub header: Option<bool>,
}

#[derive(Debug)]
pub(super) struct Table {
    /// The rows above the observations that have a heading, in order.
    pub headings: Vec<Row>,
    /// The index of the one of those that names the columns.
    pub names: Option<usize>,
    pub rows: Vec<Row>,
}

impl Table {
    pub(super) fn find(
        grid: Grid,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let Grid { rows: mut all, separator } = grid;
        let numeric = numeric_columns(&all, limits::COLUMNS)?;
        let (start, first) = first_observation(&all, &numeric, options);
        let mut rows = all.split_off(first);
        let mut headings = all.split_off(start);
        let is_unit = |cell: &str| cell.starts_with(['(', '[']) || cell == "%";
        let distinct = |row: &Row| {
            let cells = numeric
                .iter()
                .map(|&column| row.cell(column))
                .filter(|cell| !cell.is_empty() && !is_unit(cell));
            cells.collect::<HashSet<_>>().len()
        };
        let score = |row: &Row| (distinct(row), !is_comment(row), row.filled().count());
        let names = (0..headings.len()).rev().max_by_key(|&at| score(&headings[at]));
        rows.retain(|row| !is_comment(row) || count(row, &numeric, Kind::Number) > 0);
        if let Some(names) = names.map(|at| &mut headings[at]) {
            // Files that were joined end to end repeat their headings.
            rows.retain(|row| !row.cells().eq(names.cells()));
            // Between commas, a cell too many is more likely half of a number such as 12,5.
            if separator != Some(b',') && lacks_first_heading(names, &rows) {
                *names = names.indented();
            }
        }

        let footers = take_footers(&mut rows, &numeric, warnings);
        let others =
            headings.iter().enumerate().filter(|&(at, _)| Some(at) != names).map(|(_, row)| row);
        let titles = all
            .iter()
            .chain(others)
            .filter(|row| has_digit(row, &numeric) || is_dashes(row, &numeric));
        let mut skipped: Vec<&Row> = titles.chain(&footers).collect();
        if !skipped.is_empty() {
            skipped.sort_by_key(|row| row.line);
            let starts = skipped.iter().filter_map(|row| row.filled().next()).map(|(_, cell)| cell);
            let message = format!(
                "rows taken for titles, summaries or notes, and skipped: {}",
                listed(starts)
            );
            if rows.len() < 2 && !footers.is_empty() {
                return Err(too_few(rows.len(), &message).on_line(skipped[0].line));
            }
            warnings.push(Warning::new(Some(skipped[0].line), message));
        }
        if rows.len() < 2 {
            let rule = "each row is one, so a table that runs across must be transposed";
            return Err(too_few(rows.len(), rule));
        }
        if names.is_none() && options.header.is_none() {
            let message = "there are no column names, so this is the first observation; if it is \
                           not, set `header = true`";
            warnings.push(Warning::new(rows.first().map(|row| row.line), message));
        }
        Ok(Self { headings, names, rows })
    }

    pub(super) fn names(&self) -> Option<&Row> {
        self.names.map(|at| &self.headings[at])
    }

    pub(super) fn heading(&self, column: usize) -> &str {
        self.names().map_or("", |row| row.cell(column))
    }

    /// A column as a message names it.
    pub(super) fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => format!("column {}", quoted(heading)),
        }
    }

    /// Refuses a row that is wider than the table, whose cells may have slipped.
    pub(super) fn check_widths(&self) -> Result<(), Error> {
        let mut widths: Vec<usize> = self.rows.iter().map(Row::width).collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or_default();
        let named = self.names().map_or(usual, Row::width);
        let width = self.headings.iter().map(Row::width).fold(named, usize::max);
        let slipped = |row: &&Row| {
            (width..row.width()).any(|column| cell::kind(row.cell(column)) == Kind::Number)
        };
        match self.rows.iter().find(slipped) {
            Some(row) => Err(Error::invalid(format!(
                "this row has {} cells, but the table has {width} columns; a number with a comma \
                 in it needs quotes",
                row.width()
            ))
            .on_line(row.line)),
            None => Ok(()),
        }
    }
}

fn too_few(count: usize, hint: &str) -> Error {
    Error::invalid(format!("a covariance needs 2 observations or more; found {count}; {hint}"))
}

/// R writes no heading above its row names, which are labels or distinct row numbers.
pub(super) fn lacks_first_heading(names: &Row, rows: &[Row]) -> bool {
    let mut numbers = HashSet::new();
    let has_row_name = |row: &Row| {
        row.width() == names.width() + 1
            && (cell::kind(row.cell(0)) != Kind::Number
                || row.cell(0).parse::<usize>().is_ok_and(|number| numbers.insert(number)))
    };
    !names.cell(0).is_empty() && rows.iter().all(has_row_name)
}

/// Takes out the notes below the table, and its summaries.
fn take_footers(rows: &mut Vec<Row>, numeric: &[usize], warnings: &mut Vec<Warning>) -> Vec<Row> {
    let is_note = |row: &mut Row| {
        let (column, text) = row.filled().next().unwrap_or_default();
        let is_sentence = text.contains(": ") || (numeric != [column] && text.contains(' '));
        row.width() == column + 1
            && cell::kind(text) == Kind::Text
            && (row.after_blank || is_sentence)
    };
    let mut footers: Vec<Row> = std::iter::from_fn(|| rows.pop_if(is_note)).collect();
    footers.append(&mut summary::take(rows, numeric, warnings));
    // Under rows that all have a date, a few with none are summaries, whatever they are called.
    let dated = rows.iter().take_while(|row| row.is_dated()).count();
    let is_undated = |row: &Row| {
        !row.filled().next().is_some_and(|(column, label)| {
            !numeric.contains(&column) && label.starts_with(|c: char| c.is_ascii_digit())
        }) && !row.is_dated()
    };
    if rows.len() - dated <= dated.min(10) && rows[dated..].iter().all(is_undated) {
        footers.append(&mut rows.split_off(dated));
    }
    footers
}

pub(super) fn is_comment(row: &Row) -> bool {
    row.cell(0).starts_with("# ")
}

/// Whether the row says that no column has a unit.
fn is_dashes(row: &Row, columns: &[usize]) -> bool {
    columns.iter().all(|&column| matches!(row.cell(column), "-" | "–" | "—"))
}

/// Whether a word in these columns is a number with a fraction, as in `12.5` or `about 12.5`. Names
/// and units have none.
pub(super) fn has_fraction(row: &Row, columns: &[usize]) -> bool {
    let mut words = columns.iter().flat_map(|&column| row.cell(column).split(' '));
    words.any(|word| {
        word.contains(['.', ','])
            && word.ends_with(|c: char| c.is_ascii_digit())
            && cell::any_number(word).is_some()
    })
}

pub(super) fn count(row: &Row, columns: &[usize], kind: Kind) -> usize {
    columns.iter().filter(|&&column| cell::kind(row.cell(column)) == kind).count()
}

pub(super) fn has_digit(row: &Row, columns: &[usize]) -> bool {
    columns.iter().any(|&column| row.cell(column).contains(|c: char| c.is_ascii_digit()))
}

/// The columns that hold mostly numbers, judged away from the top, where the titles are.
pub(super) fn numeric_columns(all: &[Row], widest: usize) -> Result<Vec<usize>, Error> {
    let width = all.iter().map(Row::width).max().unwrap_or_default();
    limits::check(width, widest, "columns")?;
    limits::check(width.saturating_mul(all.len()), limits::VALUES, "cells")?;
    let mut votes = vec![(0, 0); width];
    let has_number = |row: &&Row| row.filled().any(|(_, cell)| cell::kind(cell) == Kind::Number);
    for (column, cell) in all.iter().rev().filter(has_number).take(HEAD / 4).flat_map(Row::filled) {
        match cell::kind(cell) {
            Kind::Number => votes[column].0 += 1,
            Kind::Date | Kind::Text => votes[column].1 += 1,
            Kind::Missing => {}
        }
    }
    let numeric: Vec<usize> =
        (0..width).filter(|&column| votes[column].0 >= votes[column].1.max(1)).collect();
    match all.last() {
        None => Err(Error::syntax("the file is empty")),
        Some(last) if numeric.is_empty() => {
            Err(Error::invalid("the file has no rows of numbers").on_line(last.line))
        }
        Some(_) => Ok(numeric),
    }
}

/// The indices of the first row of the table, and of its first observation.
fn first_observation(all: &[Row], numeric: &[usize], options: &Options<'_>) -> (usize, usize) {
    let has_text =
        |row: &Row| count(row, numeric, Kind::Text) + count(row, numeric, Kind::Date) > 0;
    let is_heading =
        |row: &Row| has_text(row) && count(row, numeric, Kind::Number) == 0 && !row.is_dated();
    let is_complete = |row: &Row| count(row, numeric, Kind::Number) == numeric.len();

    // Details of an export may hold numbers. They are set off by a blank row, or are narrower than
    // the table.
    let head = &all[..all.len().min(HEAD)];
    let is_detail =
        |row: &Row| !row.is_dated() && (!is_complete(row) || cell::kind(row.cell(0)) == Kind::Text);
    let details = head.iter().take_while(|row| is_detail(row)).count();
    let opens_table = |&index: &usize| {
        let (row, above) = (&head[index], &head[..index]);
        is_heading(row)
            && (row.after_blank || above.iter().all(|other| other.width() < row.width()))
    };
    let start = (0..details).rfind(opens_table).unwrap_or_default();

    let mut named = false;
    for (index, row) in all.iter().enumerate().skip(start) {
        let (numbers, missing) =
            (count(row, numeric, Kind::Number), count(row, numeric, Kind::Missing));
        let is_title = !named && numbers == 0 && !row.is_dated();
        let is_last_heading = || all.get(index + 1).is_some_and(|next| !is_heading(next));
        let is_observation = match options.header {
            _ if is_title || is_comment(row) => false,
            _ if is_heading(row) => {
                named && !row.after_blank && has_fraction(row, numeric) && is_last_heading()
            }
            _ if named => {
                let is_filler = is_dashes(row, numeric)
                    || numeric.iter().all(|&column| row.cell(column).is_empty());
                numbers > 0 || row.is_dated() || (missing == numeric.len() && !is_filler)
            }
            Some(header) => !header,
            None if row.is_dated() => true,
            None if has_text(row) => has_fraction(row, numeric),
            None => !has_numbers_for_names(row, &all[index + 1..], numeric, options),
        };
        if is_observation {
            return (start, index);
        }
        named |= 2 * numeric.iter().filter(|&&column| !row.cell(column).is_empty()).count()
            > numeric.len();
    }
    (start, all.len())
}

/// Whether a first row of numbers is a row of names, such as years, codes or 0, 1, 2.
fn has_numbers_for_names(
    row: &Row,
    below: &[Row],
    numeric: &[usize],
    options: &Options<'_>,
) -> bool {
    let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    let all_whole = |row: &Row| numeric.iter().all(|&column| is_whole(row.cell(column)));
    let values: Vec<f64> =
        numeric.iter().filter_map(|&column| cell::any_number(row.cell(column))).collect();
    let counts = values.len() >= 2 && values.windows(2).all(|two| two[1] == two[0] + 1.0);
    let above_dates = below.first().is_some_and(|next| cell::kind(next.cell(0)) == Kind::Date);
    let rises = values.len() >= 3 && values.is_sorted_by(|a, b| a < b);
    let are_dates = values.iter().all(|&value| index::is_packed_date(value))
        || (counts && values.iter().all(|&value| index::is_year(value)));
    options.columns.is_some()
        || above_dates
        || (rises && are_dates)
        || (counts && all_whole(row) && !below.iter().take(HEAD).all(all_whole))
}
