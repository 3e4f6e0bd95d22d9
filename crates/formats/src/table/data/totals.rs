//! Rows and columns that sum up a table of data. Both the label and the numbers must say so, since
//! a row called `mean` or `minimum` is often the very data that a model needs.

use crate::error::Warning;
use crate::message::quoted;
use crate::number::Decimal;
use crate::table::cell;
use crate::table::grid::Row;
use crate::table::layout::Table;
use crate::table::statistics::unit;
use crate::table::words::{Sense, Words};

/// Rounding excuses no more than this share of the parts' magnitudes.
const ROUNDING: f64 = 0.02;

/// What the label of a row or a column says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Label {
    /// `Total`, and nothing else.
    Total,
    /// `Total North`, or no label where the others have one.
    PerhapsTotal,
    Statistic,
    Ordinary,
}

impl Label {
    fn of(text: &str) -> Self {
        if !text.contains(char::is_alphabetic) {
            return Self::Ordinary;
        }
        let words = Words::of(text);
        match (words.any(&[Sense::Total]), words.is_statistic()) {
            (true, true) => Self::Total,
            (true, false) => Self::PerhapsTotal,
            (false, true) => Self::Statistic,
            // pandas calls its margins so.
            _ if text == "All" => Self::PerhapsTotal,
            _ if words.all(&[Sense::Perhaps]) => Self::Statistic,
            _ => Self::Ordinary,
        }
    }
}

/// Takes the totals out of `rows`, whose labels are in the column `side`.
pub(super) fn take_rows(
    rows: &mut Vec<Row>,
    side: usize,
    columns: &[usize],
    warnings: &mut Vec<Warning>,
) -> Vec<Row> {
    let mut labels: Vec<_> = rows.iter().map(|row| Label::of(row.cell(side))).collect();
    if let [above @ .., last] = &rows[..]
        && last.cell(side).is_empty()
        && above.iter().all(|row| !row.cell(side).is_empty())
    {
        labels[above.len()] = Label::PerhapsTotal;
    }
    let with = |mark| {
        let number =
            |row: usize, at: usize| cell::number_preferring(rows[row].cell(columns[at]), mark);
        summaries(&labels, columns.len(), number)
    };
    let mut found = with(Decimal::Point);
    let is_doubted = |found: &[bool], at: usize| labels[at] == Label::Total && !found[at];
    if (0..rows.len()).any(|at| is_doubted(&found, at)) {
        found = found.iter().zip(with(Decimal::Comma)).map(|(a, b)| a | b).collect();
    }
    if let Some(at) = (0..rows.len()).find(|&at| rows.len() > 1 && is_doubted(&found, at)) {
        let message = format!(
            "the row {} is not the sum of the others, and is read as data; delete it if it is not",
            quoted(rows[at].cell(side))
        );
        warnings.push(Warning::new(Some(rows[at].line), message));
    }
    let mut found = found.into_iter();
    rows.extract_if(.., |_| found.next() == Some(true)).collect()
}

/// Takes the totals out of `columns`, and out of `values`, which holds their rows.
pub(super) fn remove_columns(
    table: &Table,
    columns: &mut Vec<usize>,
    values: &mut Vec<f64>,
    warnings: &mut Vec<Warning>,
) {
    let labels: Vec<_> = columns.iter().map(|&column| Label::of(table.heading(column))).collect();
    let found =
        summaries(&labels, table.rows.len(), |at, row| Some(values[row * labels.len() + at]));
    for ((&column, &label), &is_found) in columns.iter().zip(&labels).zip(&found) {
        if is_found {
            warnings.push(table.skipped(column, "it sums up other columns"));
        } else if label == Label::Total && columns.len() > 1 {
            let what = format_args!("is not the sum of the others, and is read as data");
            warnings.push(table.about(column, what));
        }
    }
    if found.contains(&true) {
        let mut found = found.iter().cycle();
        columns.retain(|_| found.next() == Some(&false));
        values.retain(|_| found.next() == Some(&false));
    }
}

/// Which lines, rows or columns alike, sum up the ordinary lines: all of them, all before, or those
/// since the last total. `number` gives one of the `length` cells of a line.
fn summaries(
    labels: &[Label],
    length: usize,
    number: impl Fn(usize, usize) -> Option<f64>,
) -> Vec<bool> {
    let mut found = vec![false; labels.len()];
    if labels.iter().all(|&label| label == Label::Ordinary) {
        return found;
    }
    let number = &number;
    let cells = |line: usize| (0..length).map(move |at| number(line, at));
    let mut whole = Parts::new(length);
    for line in (0..labels.len()).filter(|&line| labels[line] == Label::Ordinary) {
        whole.add(cells(line));
    }
    let (mut before, mut block) = (Parts::new(length), Parts::new(length));
    for (line, &label) in labels.iter().enumerate() {
        if label != Label::Ordinary {
            let own: Vec<_> = cells(line).collect();
            let follows = line > 0 && found[line - 1];
            found[line] = [&whole, &before, &block].iter().any(|parts| parts.give(&own, label))
                || (follows && label == Label::Statistic && whole.have_spread(&own));
        }
        if found[line] {
            block = Parts::new(length);
        } else {
            let own: Vec<_> = cells(line).collect();
            before.add(own.iter().copied());
            block.add(own.into_iter());
        }
    }
    found
}

/// Some lines, added up cell by cell.
struct Parts {
    count: f64,
    sums: Vec<Sum>,
}

#[derive(Clone, Copy)]
struct Sum {
    values: f64,
    magnitudes: f64,
    squares: f64,
    least: f64,
    most: f64,
}

impl Parts {
    fn new(length: usize) -> Self {
        let (least, most) = (f64::INFINITY, f64::NEG_INFINITY);
        let none = Sum { values: 0.0, magnitudes: 0.0, squares: 0.0, least, most };
        Self { count: 0.0, sums: vec![none; length] }
    }

    fn add(&mut self, cells: impl Iterator<Item = Option<f64>>) {
        self.count += 1.0;
        for (sum, value) in self.sums.iter_mut().zip(cells) {
            let Some(value) = value else { continue };
            sum.values += value;
            sum.magnitudes += value.abs();
            sum.squares += value * value;
            (sum.least, sum.most) = (sum.least.min(value), sum.most.max(value));
        }
    }

    /// Whether `cells` are what their `label` says. A row of totals may have some other numbers,
    /// such as a weighted price.
    fn give(&self, cells: &[Option<f64>], label: Label) -> bool {
        let is_sum = |sum: &Sum, value: f64| {
            (sum.values - value).abs() <= room(value, self.count, sum.magnitudes)
        };
        let is_mean = |sum: &Sum, value: f64| {
            (sum.values / self.count - value).abs() <= room(value, 1.0, sum.magnitudes / self.count)
        };
        match label {
            Label::Total => self.count >= 1.0 && self.share(cells, is_sum) >= 0.5,
            Label::PerhapsTotal => self.count >= 2.0 && self.share(cells, is_sum) == 1.0,
            // The mean of a low and a high value is as likely to be data as they are.
            _ => self.count >= 3.0 && self.share(cells, is_mean) == 1.0,
        }
    }

    /// Whether `cells` are the parts' means, extremes, deviations, variances or count.
    fn have_spread(&self, cells: &[Option<f64>]) -> bool {
        let is_statistic = |sum: &Sum, value: f64| {
            let (count, mean) = (self.count, sum.values / self.count);
            let squares = (sum.squares - mean * sum.values).max(0.0);
            let (variance, biased) = (squares / (count - 1.0), squares / count);
            [mean, sum.least, sum.most, variance, variance.sqrt(), biased, biased.sqrt(), count]
                .iter()
                .any(|other| (other - value).abs() <= room(value, 0.0, value.abs()))
        };
        self.share(cells, is_statistic) == 1.0
    }

    /// The share of the numbers among `cells` that pass the test.
    fn share(&self, cells: &[Option<f64>], test: impl Fn(&Sum, f64) -> bool) -> f64 {
        let passes =
            |(sum, cell): &(&Sum, &Option<f64>)| cell.is_some_and(|value| test(sum, value));
        let passed = self.sums.iter().zip(cells).filter(passes).count();
        passed as f64 / cells.iter().flatten().count().max(1) as f64
    }
}

/// How far `value` may be from a statistic of this `size`, if it and `terms` others were rounded.
fn room(value: f64, terms: f64, size: f64) -> f64 {
    (0.5 * unit(value) * (1.0 + terms)).min(ROUNDING * size) + 1e-12 * size
}
