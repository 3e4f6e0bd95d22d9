//! Which columns of a table to use.

use super::cell::{self, Kind};
use super::grid::Row;
use super::index::{self, Column, Role};
use super::layout::{HEAD, Table};
use super::words::{Sense, Words};
use crate::error::{Error, Warning};
use crate::message::quoted;
use crate::name::folded;

impl Table {
    /// The columns with these names. Case and surrounding spaces count only where they must.
    pub(super) fn pick(&self, wanted: &[String]) -> Result<Vec<usize>, Error> {
        let Some(names) = self.names() else {
            return Err(Error::invalid(
                "`columns` picks by name, but the file has no row of column names",
            ));
        };
        let rows = std::iter::once(names).chain(self.headings.iter().rev().take(HEAD));
        let rows: Vec<Vec<_>> = rows
            .map(|row| {
                row.filled()
                    .map(|(column, cell)| (column, cell, folded(cell.trim_start_matches("# "))))
                    .collect()
            })
            .collect();
        let find = |name: &String| {
            let loose = folded(name.trim_start_matches("# "));
            for cells in &rows {
                let mut found: Vec<_> = cells.iter().filter(|(.., cell)| *cell == loose).collect();
                if found.iter().any(|(_, cell, _)| cell == name) {
                    found.retain(|(_, cell, _)| cell == name);
                }
                match found[..] {
                    [] => {}
                    [(column, ..)] => return Ok(*column),
                    _ => {
                        return Err(Error::invalid(format!(
                            "several columns are named {}",
                            quoted(name)
                        )));
                    }
                }
            }
            Err(Error::unknown("column", name, names.filled().map(|(_, cell)| cell)))
        };
        wanted.iter().map(find).collect::<Result<_, _>>().map_err(|error| error.on_line(names.line))
    }

    /// Every column but those of dates, labels, identifiers and row numbers.
    pub(super) fn measurements(&self, warnings: &mut Vec<Warning>) -> Vec<usize> {
        let width = self.rows.iter().chain(self.names()).map(Row::width).max().unwrap_or_default();
        let (mut columns, mut is_first) = (Vec::new(), true);
        for column in 0..width {
            let cells = || self.rows.iter().map(|row| row.cell(column));
            let mut skip = |reason: &str| warnings.push(self.skipped(column, reason));
            let kinds: Vec<Kind> =
                cells().filter(|cell| !cell.is_empty()).take(HEAD).map(cell::kind).collect();
            let tally = |kind: Kind| kinds.iter().filter(|&&other| other == kind).count();
            if kinds.is_empty() {
                if !self.heading(column).is_empty() {
                    skip("all its cells are empty");
                }
            } else if tally(Kind::Text) + tally(Kind::Date) > tally(Kind::Number) {
                let looks_numeric = |cell: &str| {
                    cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
                };
                if tally(Kind::Date) == 0 && cells().take(HEAD).any(looks_numeric) {
                    skip("most of its cells are not plain numbers");
                }
            } else {
                match self.role(column, is_first) {
                    Role::Counts => skip("it seems to be an index that counts the rows"),
                    Role::Dates => skip("it seems to date the rows"),
                    Role::Identifies => skip("it seems to identify the rows"),
                    Role::Doubtful => {
                        warnings.push(self.doubted(column, "an index"));
                        columns.push(column);
                    }
                    Role::Measures => columns.push(column),
                }
            }
            is_first &= kinds.is_empty();
        }
        columns
    }

    fn role(&self, column: usize, is_first: bool) -> Role {
        let numbers = self.rows.iter().map(|row| cell::any_number(row.cell(column)));
        let has_company = self.rows.iter().any(|row| row.filled().nth(1).is_some());
        let heading = self.names().map(|row| row.cell(column));
        match numbers.collect::<Option<Vec<_>>>() {
            Some(values) if has_company => Column { heading, is_first, values: &values }.role(),
            _ => Role::Measures,
        }
    }

    pub(super) fn skipped(&self, column: usize, reason: &str) -> Warning {
        self.about(column, format_args!("is skipped: {reason}"))
    }

    /// The warning for a column that is used, though it may be something other than data.
    pub(super) fn doubted(&self, column: usize, other: &str) -> Warning {
        self.about(column, format_args!("may be {other}, but is read as a component of its own"))
    }

    pub(super) fn about(&self, column: usize, what: std::fmt::Arguments<'_>) -> Warning {
        let message = format!("{} {what}; `columns` picks by name", self.label(column));
        Warning::new(self.names().map(|row| row.line), message)
    }

    /// A warning if the observations seem to run across, with these `columns` as their dates.
    pub(super) fn transposed(&self, columns: &[usize]) -> Option<Warning> {
        let is_date = |&&column: &&usize| {
            let (heading, words) = (self.heading(column), Words::of(self.heading(column)));
            let is_number = |value: f64| index::is_year(value) || index::is_packed_date(value);
            cell::kind(heading) == Kind::Date
                || heading.parse().is_ok_and(is_number)
                || words.any(&[Sense::Season])
                || (words.any(&[Sense::Calendar, Sense::Date])
                    && heading.ends_with(char::is_numeric))
        };
        let (width, count) = (columns.len(), self.rows.len());
        let has_dates = 2 * columns.iter().filter(is_date).count() > width;
        let sign = match (has_dates, width > count) {
            _ if width < 3 || self.rows.iter().all(Row::is_dated) => return None,
            (true, _) if 3 * width >= count => "its headings are dates",
            (_, true) => "it has more columns than rows",
            _ => return None,
        };
        let message = format!(
            "the table may be transposed, as {sign}: it is read as {count} observations of {width} \
             components, with a row for each observation"
        );
        Some(Warning::new(self.names().map(|row| row.line), message))
    }
}
