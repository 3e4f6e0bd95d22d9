//! Which row of a table of data holds the names of its columns.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::numbering::{Numbering, Verdict, are_fractions, names_a_dimension};
use crate::error::Warning;
use crate::table::cell::{self, Kind};
use crate::table::grid::Row;
use crate::table::layout::{HEAD, Options, count, has_fraction, is_comment};
use crate::table::words::Words;

/// The top of a sheet.
pub(super) struct Top<'a> {
    pub all: &'a [Row],
    /// The columns that hold mostly numbers.
    pub numeric: &'a [usize],
    /// The first column of the table, which may label the rows.
    pub side: usize,
}

impl Top<'_> {
    /// The columns of numbers that need a heading if the table has any. The corner may be blank.
    pub(super) fn inner(&self) -> &[usize] {
        match self.numeric {
            [first, rest @ ..] if *first == self.side && !rest.is_empty() => rest,
            all => all,
        }
    }

    /// The index of the row of names, if those are mostly words or dates.
    pub(super) fn words(&self) -> Option<usize> {
        let head = &self.all[..self.all.len().min(HEAD)];
        let is_complete = |row: &Row| {
            !is_comment(row) && self.numeric.iter().all(|&at| super::is_number(row.cell(at)))
        };
        let mut end = head.iter().position(is_complete).unwrap_or(head.len());
        // One detail of an export, such as `Year,2024`, is as wide as a table of one column.
        let opens = |at: usize| head[at].after_blank && self.is_words(&head[at]);
        if head.get(end).is_some_and(|row| row.filled().count() == 2) {
            let next = (end + 1..head.len()).find(|&at| is_complete(&head[at]));
            end = next.filter(|&next| (end + 1..next).any(opens)).unwrap_or(end);
        }
        let score = |&at: &usize| {
            let row = &head[at];
            let names = self.inner().iter().map(|&at| row.cell(at)).filter(|cell| !is_unit(cell));
            (names.collect::<HashSet<_>>().len(), !is_comment(row), row.after_blank, Reverse(at))
        };
        let found: Vec<usize> = (0..end).filter(|&at| self.is_words(&head[at])).collect();
        if let [only] = found[..] { Some(only) } else { found.into_iter().max_by_key(score) }
    }

    /// The index of a row of words that is narrower than the numbers under it, which may have
    /// slipped.
    pub(super) fn too_few_words(&self, options: &Options<'_>) -> Option<usize> {
        let first = self.all.iter().position(|row| row.cells().any(super::is_number))?;
        let is_names = |row: &Row| !is_comment(row) && count(row, self.inner(), Kind::Text) > 0;
        first.checked_sub(1).filter(|&at| options.header.is_none() && is_names(&self.all[at]))
    }

    fn is_words(&self, row: &Row) -> bool {
        let (mut words, mut numbers) = (0, 0);
        for &column in self.numeric {
            match cell::kind(row.cell(column)) {
                Kind::Text | Kind::Date => words += 1,
                Kind::Number => numbers += 1,
                Kind::Missing => {}
            }
        }
        let is_mixed_names = || self.is_distinct(row) && !has_fraction(row, self.numeric);
        self.spans(row) && words > numbers && (numbers == 0 || is_mixed_names())
    }

    fn spans(&self, row: &Row) -> bool {
        let filled = self.inner().iter().filter(|&&column| !row.cell(column).is_empty());
        2 * filled.count() > self.inner().len()
    }

    fn is_distinct(&self, row: &Row) -> bool {
        let mut seen = HashSet::new();
        self.inner().iter().all(|&column| seen.insert(row.cell(column)))
    }

    /// The index of the row of names, if those are numbers such as hours or years.
    pub(super) fn numbers(
        &self,
        options: &Options<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Option<usize> {
        let at = self.all.iter().position(|row| self.spans(row) && !is_comment(row))?;
        let (row, below) = (&self.all[at], &self.all[at + 1..]);
        if let Some(header) = options.header.or(options.columns.map(|_| true)) {
            return header.then_some(at);
        }
        let side = below.first()?.cell(self.side);
        let has_labels = matches!(cell::kind(side), Kind::Text | Kind::Date);
        if has_labels && row.cell(self.side).is_empty() {
            return Some(at);
        }
        let verdict = self.verdict(row, below, has_labels);
        let message = match verdict {
            Verdict::Names => {
                "this row of numbers is taken for the column names; if it is data, set \
                 `header = false`"
            }
            Verdict::Doubtful => {
                "this row is read as data; if it holds the column names, set `header = true`"
            }
            Verdict::Data => return None,
        };
        warnings.push(Warning::new(Some(row.line), message));
        (verdict == Verdict::Names).then_some(at)
    }

    fn verdict(&self, row: &Row, below: &[Row], has_labels: bool) -> Verdict {
        let corner = row.cell(self.side);
        let labels = || below.iter().take(HEAD).map(|row| row.cell(self.side));
        let is_summary = |cell: &str| Words::of(cell).is_statistic();
        let columns = if super::is_number(corner) { self.numeric } else { self.inner() };
        let cells = || columns.iter().map(|&column| row.cell(column));
        let names = cells().filter(|cell| super::is_number(cell) || !is_summary(cell));
        let numbering = Numbering::of(names);
        let has_summary = || count(row, self.inner(), Kind::Text) > 0;

        if !has_labels && !super::is_number(corner) {
            // The rows are numbered too, or else the first cell is lacking.
            let side = Numbering::of(labels().filter(|label| !is_summary(label)));
            let is_numbered = numbering.is_some() && side.is_some_and(|side| side.is_distinct());
            let is_corner = cell::kind(corner) == Kind::Text || (corner.is_empty() && is_numbered);
            return if is_corner && self.is_distinct(row) { Verdict::Names } else { Verdict::Data };
        }
        let Some(numbering) = numbering else { return Verdict::Data };
        if has_summary() {
            return Verdict::Names;
        }
        let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
        let is_apart = !has_digit(corner) && below.len() > 1 && labels().all(has_digit);
        let body = below.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
        numbering
            .verdict(has_labels && (is_apart || names_a_dimension(corner)), are_fractions(body))
    }
}

/// Whether a cell under a heading is empty or gives a unit.
pub(super) fn is_unit(cell: &str) -> bool {
    matches!(cell, "" | "%") || cell.starts_with(['(', '['])
}
