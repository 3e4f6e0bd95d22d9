//! Which columns of a table to use.

use super::cell::{self, Kind};
use super::grid::Row;
use super::layout::{HEAD, Table};
use crate::file::error::{Error, Warning};
use crate::file::place::quoted;
use crate::file::text::folded;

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

    /// Every column but those of dates and labels.
    pub(super) fn measurements(&self, warnings: &mut Vec<Warning>) -> Vec<usize> {
        let width = self.rows.iter().chain(self.names()).map(Row::width).max().unwrap_or_default();
        let mut columns = Vec::new();
        for column in 0..width {
            let cells = || self.rows.iter().map(|row| row.cell(column));
            let mut skip = |reason: &str| {
                let message =
                    format!("{} is skipped: {reason}; `columns` picks by name", self.label(column));
                warnings.push(Warning::new(self.names().map(|row| row.line), message));
            };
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
            } else if self.is_index(column) {
                skip("it seems to count or date the rows");
            } else {
                columns.push(column);
            }
        }
        columns
    }

    /// Whether a column of numbers dates or counts the rows.
    fn is_index(&self, column: usize) -> bool {
        let heading = self.heading(column);
        let values = || self.rows.iter().map_while(|row| cell::any_number(row.cell(column)));
        let steps = || values().zip(values().skip(1)).map(|(a, b)| b - a);
        if self.rows.iter().all(|row| row.filled().count() == 1) {
            return false;
        }
        let ordered = steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0);
        let whole = values().all(|value| value.fract() == 0.0);
        let unnamed = heading.is_empty() && self.names().is_some();
        let is_date = match folded(heading).as_str() {
            "date" | "datum" | "year" | "timestamp" => true,
            "quarter" | "month" | "week" | "day" | "hour" => whole,
            _ => false,
        };
        let counts = steps().all(|step| step == 1.0) && (self.rows.len() >= 10 || unnamed);
        let named = cell::is_index_heading(heading) && ordered && (whole || self.rows.len() >= 10);
        (is_date || named || (whole && counts) || values().all(cell::is_packed_date))
            && values().count() == self.rows.len()
    }
}
