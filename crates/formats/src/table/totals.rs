//! Columns that add up other columns, which would count each observation twice.

use super::layout::Table;
use super::statistics::{finest_unit, moments};
use super::words::{Sense, Words};
use crate::error::Warning;

/// With fewer different values, a column that is not called a total may be a sum by chance.
const FEWEST: usize = 4;

/// Takes the totals out of `columns`, which holds each one's place in the table and its numbers.
pub(super) fn remove(
    table: &Table,
    columns: &mut Vec<(usize, Vec<f64>)>,
    warnings: &mut Vec<Warning>,
) {
    let mut kept: Vec<_> =
        columns.iter().map(|(at, values)| Column::new(table, *at, values)).collect();
    // Subtotals go first, from either side, so that a grand total then faces only its parts.
    for _ in 0..2 {
        let mut index = 0;
        while index < kept.len() {
            match reason(&kept, index) {
                Some(reason) => warnings.push(table.skipped(kept.remove(index).at, reason)),
                None => index += 1,
            }
        }
    }
    let is_named = |column: &&Column<'_>| column.words.is_statistic() && column.says_total();
    if kept.len() > 1 {
        let named = kept.iter().filter(is_named);
        warnings.extend(named.map(|column| table.doubted(column.at, "a total of the others")));
    }
    let kept: Vec<usize> = kept.iter().map(|column| column.at).collect();
    columns.retain(|(at, _)| kept.binary_search(at).is_ok());
}

/// Why the column at `index` is no component of its own, if it is not.
fn reason(columns: &[Column<'_>], index: usize) -> Option<&'static str> {
    let (column, before, after) = (&columns[index], &columns[..index], &columns[index + 1..]);
    let others = || before.iter().chain(after);
    let is_made = |average: bool| {
        column.combines(before.iter().rev(), average)
            || column.combines(after.iter(), average)
            || column.combines(others(), average)
    };
    // A total may take in parts that the table leaves out, but is then never less than the rest.
    let covers = |(row, &total): (usize, &f64)| {
        others().all(|other| other.values[row] >= 0.0)
            && total >= 0.99 * others().map(|other| other.values[row]).sum::<f64>()
    };
    let is_called_total = column.says_total() && column.words.is_statistic() && columns.len() > 2;
    if is_made(false) {
        Some("it is the total of other columns")
    } else if column.words.any(&[Sense::Statistic]) && is_made(true) {
        Some("it is the average of other columns")
    } else if is_called_total && column.values.iter().enumerate().all(covers) {
        Some("it seems to be a total that takes in the other columns")
    } else {
        None
    }
}

struct Column<'a> {
    at: usize,
    values: &'a [f64],
    words: Words,
    /// What rounding may have changed each value by.
    rounding: f64,
    deviation: f64,
    is_varied: bool,
}

impl<'a> Column<'a> {
    fn new(table: &Table, at: usize, values: &'a [f64]) -> Self {
        let mut seen = std::collections::HashSet::new();
        Self {
            at,
            values,
            words: Words::of(table.heading(at)),
            rounding: 0.5 * finest_unit(values.iter().copied()),
            deviation: (moments(values).1 / values.len() as f64).sqrt(),
            is_varied: values.iter().filter(|v| seen.insert(v.to_bits())).nth(FEWEST - 1).is_some(),
        }
    }

    fn says_total(&self) -> bool {
        self.words.any(&[Sense::Total])
    }

    /// Whether in every row this is the sum, or the average, of the first two or more of `parts`.
    fn combines<'p>(
        &self,
        parts: impl Iterator<Item = &'p Column<'p>> + Clone,
        average: bool,
    ) -> bool {
        let is_named = average || self.says_total();
        if !(is_named || self.is_varied) {
            return false;
        }
        // The row of the largest value sifts out nearly every run of parts.
        let size = |row: &usize| self.values[*row].abs();
        let Some(probe) = (0..self.values.len()).max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return false;
        };
        let (mut sum, mut rounding, mut varying) = (0.0, 0.0, 0);
        (1..).zip(parts.clone()).any(|(count, part)| {
            sum += part.values[probe];
            rounding += part.rounding;
            varying += usize::from(part.deviation > 0.0);
            let divisor = if average { count as f64 } else { 1.0 };
            // Rounding excuses a difference only where it is small beside the column's own spread.
            let room = self.rounding + rounding / divisor;
            let room =
                if room <= self.deviation * if is_named { 1.0 } else { 0.1 } { room } else { 0.0 };
            let agrees = |row: usize, sum: f64| {
                (sum / divisor - self.values[row]).abs() <= room + 1e-12 * size(&row)
            };
            let sum_in = |row: usize| parts.clone().take(count).map(|part| part.values[row]).sum();
            varying >= 2
                && agrees(probe, sum)
                && (0..self.values.len()).all(|row| agrees(row, sum_in(row)))
        })
    }
}
