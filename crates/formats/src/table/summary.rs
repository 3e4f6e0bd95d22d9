//! Rows that summarise the observations, by their labels and by their numbers.

use std::cell::OnceCell;

use super::cell::{self, Kind};
use super::grid::Row;
use super::statistics::Statistics;
use super::words::{Sense, Words};
use crate::error::Warning;
use crate::message::quoted;
use crate::number::Decimal;

/// The most rows at either end of a table that their numbers alone can show to be summaries.
const FOOT: usize = 6;
/// The fewest observations beside such rows.
const FEWEST: usize = 4;
/// Each trial of a foot passes over all rows, so a table longer than this gets only one.
const LONG: usize = 200_000;
/// Rows are summaries if observations would match the statistics less often than this.
const EVIDENT: f64 = 1e-3;
/// Rows that are not shown to be summaries get a warning below this.
const SUSPECT: f64 = 1e-2;

/// What the label of a row says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Label {
    /// It names a statistic, and nothing else.
    Summary,
    /// It may name one, as `Max`, `25%` and `Total North` may.
    Doubtful,
    Ordinary,
}

/// Takes the summaries out of `rows`. A row that may be one, but is not shown to be, stays and gets
/// a warning.
pub(super) fn take(
    rows: &mut Vec<Row>,
    numeric: &[usize],
    warnings: &mut Vec<Warning>,
) -> Vec<Row> {
    let is_open = |row: &Row| row.cells().any(cell::reads_both_ways);
    let marks = match rows.iter().rev().take(FOOT).any(is_open) {
        true => &[Decimal::Point, Decimal::Comma][..],
        false => &[Decimal::Point],
    };
    let (named, mut suspect) = by_label(rows, numeric, marks);
    let mut named = named.into_iter();
    let mut summaries: Vec<Row> = rows.extract_if(.., |_| named.next() == Some(true)).collect();

    // The head is judged as the foot of the table upside down.
    for _ in 0..2 {
        let feet = marks.iter().filter_map(|&mark| foot(rows, numeric, mark));
        match feet.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((start, chance)) if chance < EVIDENT => summaries.extend(rows.drain(start..)),
            Some((start, chance)) if chance < SUSPECT => suspect = Some(rows[start].line),
            _ => {}
        }
        rows.reverse();
    }
    if let Some(row) = rows.iter().find(|row| Some(row.line) == suspect) {
        let message = format!(
            "the row that starts with {} may be a summary of the others, but is read as an \
             observation; delete it if it is not one",
            quoted(row.filled().next().unwrap_or_default().1)
        );
        warnings.push(Warning::new(suspect, message));
    }
    summaries
}

fn label(row: &Row, numeric: &[usize], has_percentages: bool) -> Label {
    let (at, first) = row.filled().next().unwrap_or_default();
    let words = |cell: &str| {
        let words = cell.contains(char::is_alphabetic).then(|| Words::of(cell))?;
        let may_summarise = words.any(&[Sense::Total, Sense::Statistic, Sense::Perhaps]);
        (may_summarise && cell::kind(cell) == Kind::Text).then_some(words)
    };
    let is_doubtful = |words: &Words| {
        words.any(&[Sense::Total, Sense::Statistic])
            || (words.any(&[Sense::Perhaps]) && words.all(&[Sense::Perhaps, Sense::Filler]))
    };
    let mut later =
        row.filled().filter(|(column, _)| *column != at && numeric.binary_search(column).is_err());
    match words(first) {
        Some(words) if words.is_statistic() => Label::Summary,
        Some(words) if is_doubtful(&words) => Label::Doubtful,
        _ if first.ends_with('%') && !has_percentages => Label::Doubtful,
        _ if later.any(|(_, cell)| words(cell).is_some_and(|words| words.any(&[Sense::Total]))) => {
            Label::Doubtful
        }
        _ => Label::Ordinary,
    }
}

/// Which rows have the label of a summary, and the line of one that is in doubt.
///
/// A doubtful label counts under another summary, at either end of the table if its numbers are
/// statistics of the whole, and anywhere if they evidently sum up the rows just above.
fn by_label(rows: &[Row], numeric: &[usize], marks: &[Decimal]) -> (Vec<bool>, Option<usize>) {
    let is_percentage = |row: &&Row| row.filled().next().is_some_and(|(_, c)| c.ends_with('%'));
    let has_percentages = 2 * rows.iter().filter(is_percentage).count() >= rows.len();
    let labels: Vec<_> = rows.iter().map(|row| label(row, numeric, has_percentages)).collect();
    let ordinary = || (0..rows.len()).filter(|&at| labels[at] == Label::Ordinary);
    let body = ordinary().next().zip(ordinary().next_back());
    let whole: Vec<_> = ordinary().map(|at| &rows[at]).collect();
    let whole: Vec<_> = marks.iter().map(|&mark| Body::new(&whole, numeric, mark)).collect();

    let (mut named, mut suspect, mut block) = (Vec::new(), None, Vec::new());
    for (at, (row, &label)) in rows.iter().zip(&labels).enumerate() {
        let is_outside = body.is_some_and(|(first, last)| at < first || at > last);
        let closes_block = |&mark: &Decimal| {
            Body::new(&block, numeric, mark).coincidence(row).is_some_and(|chance| chance < SUSPECT)
        };
        let is_summary = match label {
            Label::Doubtful => {
                named.last() == Some(&true)
                    || (is_outside && whole.iter().any(|body| body.coincidence(row).is_some()))
                    || marks.iter().any(closes_block)
            }
            other => other == Label::Summary,
        };
        match label {
            Label::Ordinary => block.push(row),
            _ => block.clear(),
        }
        if label == Label::Doubtful && is_outside && !is_summary {
            suspect = Some(row.line);
        }
        named.push(is_summary);
    }
    (named, suspect)
}

/// Where the last few rows start that are all statistics of the rows above, and the chance that
/// observations would look so.
fn foot(rows: &[Row], numeric: &[usize], mark: Decimal) -> Option<(usize, f64)> {
    let labels = |row: &Row| {
        row.filled().filter(|(_, cell)| matches!(cell::kind(cell), Kind::Text | Kind::Date)).count()
    };
    let counts = |column: usize| {
        let values = || rows.iter().map(|row| cell::any_number(row.cell(column)));
        values()
            .zip(values().skip(1))
            .all(|(a, b)| a.zip(b).is_some_and(|(a, b)| (b - a).abs() == 1.0))
    };
    let measured: Vec<usize> = numeric.iter().copied().filter(|&column| !counts(column)).collect();
    let judge = |start: usize| {
        let above: Vec<_> = rows[..start].iter().collect();
        let body = Body::new(&above, &measured, mark);
        let chance: Option<f64> = rows[start..].iter().map(|row| body.coincidence(row)).product();
        let (first, last) = (&rows[start], &rows[start - 1]);
        let lower = if first.line > last.line { first } else { last };
        let is_apart = (lower.after_blank && !rows[start / 2].after_blank)
            || first.filled().count() < last.filled().count();
        let odds = match (is_apart, labels(first)) {
            (true, _) => 0.01,
            (false, 0) => 1.0,
            (false, _) => 10.0,
        };
        Some((start, chance? * odds))
    };
    let starts = (FEWEST..rows.len()).rev().take(if rows.len() > LONG { 1 } else { FOOT });
    let undated = starts.take_while(|&start| !rows[start].is_dated());
    undated.filter_map(judge).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Observations, with the statistics of each column worked out when first asked for.
struct Body<'a> {
    rows: &'a [&'a Row],
    columns: Vec<(usize, OnceCell<Option<Statistics>>)>,
    mark: Decimal,
}

impl<'a> Body<'a> {
    fn new(rows: &'a [&'a Row], columns: &[usize], mark: Decimal) -> Self {
        Self { rows, columns: columns.iter().map(|&at| (at, OnceCell::new())).collect(), mark }
    }

    /// If `row` has numbers, and each is a statistic of its column: the chance of that for an
    /// observation.
    fn coincidence(&self, row: &Row) -> Option<f64> {
        let number = |row: &Row, column| cell::number_preferring(row.cell(column), self.mark);
        let mut chance = None;
        for (column, statistics) in &self.columns {
            let Some(value) = number(row, *column) else { continue };
            let values = || self.rows.iter().filter_map(|row| number(row, *column)).collect();
            let statistics = statistics.get_or_init(|| Statistics::of(values())).as_ref()?;
            *chance.get_or_insert(1.0) *= statistics.coincidence(value)?;
        }
        chance
    }
}
