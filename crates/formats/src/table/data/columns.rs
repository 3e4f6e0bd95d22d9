//! Which columns of a table of data label its rows, and which hold its numbers.

use super::is_number;
use super::numbering::{Numbering, Verdict, are_fractions, names_a_dimension};
use crate::error::Warning;
use crate::table::cell::{self, Kind};
use crate::table::grid::Row;
use crate::table::index;
use crate::table::layout::Table;
use crate::table::words::{Sense, Words};

/// The first column that labels the rows, and the columns of data.
pub(super) fn sort_out(table: &Table, warnings: &mut Vec<Warning>) -> (Option<usize>, Vec<usize>) {
    let width = table.rows.iter().chain(table.names()).map(Row::width).max().unwrap_or_default();
    let is_numeric = |&at: &usize| table.rows.iter().any(|row| is_number(row.cell(at)));
    let last = (0..width).rfind(is_numeric).unwrap_or_default();
    let (mut labels, mut data) = (None, Vec::new());
    for at in 0..width {
        let column = Column { table, at, is_first: labels.is_none() && data.is_empty() };
        if column.cells().all(str::is_empty) {
            let is_named = !table.heading(at).is_empty();
            warnings.extend(is_named.then(|| table.skipped(at, "all its cells are empty")));
        } else if column.is_text() {
            if !column.is_first || column.looks_numeric() {
                warnings.push(table.skipped(at, "it holds text"));
            }
            labels.get_or_insert(at);
        } else if data.is_empty() && at < last && column.labels_rows(warnings) {
            labels.get_or_insert(at);
        } else {
            data.push(at);
        }
    }
    (labels, data)
}

struct Column<'a> {
    table: &'a Table,
    at: usize,
    is_first: bool,
}

impl Column<'_> {
    fn cells(&self) -> impl Iterator<Item = &str> {
        self.table.rows.iter().map(|row| row.cell(self.at))
    }

    /// Only the first column may mix numbers among its labels. In any other the text is an error.
    fn is_text(&self) -> bool {
        let tally = |kind| self.cells().filter(|cell| cell::kind(cell) == kind).count();
        (self.is_first || !self.cells().any(is_number))
            && tally(Kind::Text) + tally(Kind::Date) > tally(Kind::Number)
    }

    fn looks_numeric(&self) -> bool {
        self.cells().any(|cell| {
            cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
                && cell::kind(cell) != Kind::Date
        })
    }

    /// Whether a column of numbers, with no data to its left, is an index, dates or ids.
    fn labels_rows(&self, warnings: &mut Vec<Warning>) -> bool {
        let verdict = self.verdict();
        warnings.extend(match verdict {
            Verdict::Names => Some(self.table.skipped(self.at, "it seems to label the rows")),
            Verdict::Doubtful => Some(
                self.table.about(self.at, format_args!("may label the rows, but is read as data")),
            ),
            Verdict::Data => None,
        });
        verdict == Verdict::Names
    }

    fn verdict(&self) -> Verdict {
        let Self { table, at, is_first } = *self;
        let (heading, words) = (table.heading(at), Words::of(table.heading(at)));
        let is_unnamed = table.names().is_some() && index::is_unnamed(heading);
        let is_corner = || !is_number(heading) && is_number(table.heading(at + 1));
        if is_first && (is_unnamed || (is_corner() && names_a_dimension(heading))) {
            return Verdict::Names;
        }
        let Some(numbering) = Numbering::of(self.cells()) else { return Verdict::Data };
        let is_labelled = is_unnamed || names_a_dimension(heading) || (is_first && is_corner());
        let is_id = (words.ends_in(Sense::Id) || words.starts_with("id"))
            && (is_first || words.len() > 1 || numbering.is_distinct());
        if is_id
            || (words.all(&[Sense::Date]) && numbering.could_be_dates())
            || (is_labelled && numbering.mostly_counts())
            || (is_unnamed && numbering.counts())
        {
            return Verdict::Names;
        }
        let beside = table.rows.iter().flat_map(|row| row.cells().skip(at + 1));
        // Under a heading of its own, a column is data however much it differs from the rest.
        let beside_fractions = (is_labelled || table.names().is_none()) && are_fractions(beside);
        match numbering.verdict(is_labelled, beside_fractions) {
            verdict if is_first => verdict,
            // The rows have their labels, so this may be the time that each job takes.
            Verdict::Names => Verdict::Doubtful,
            _ => Verdict::Data,
        }
    }
}
