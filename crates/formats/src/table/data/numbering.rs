//! Whether the numbers along the top or down the side of a table name its columns or its rows.

use crate::table::cell;
use crate::table::index::{is_packed_date, is_year};
use crate::table::words::Sense::{Calendar, Counter, Date, Entity, Id};
use crate::table::words::Words;

/// From this many on, numbers that count up beside fractions need no label to be names.
const LONG: usize = 6;

/// Words that say what the rows or the columns of a table stand for, besides those of samples.
#[rustfmt::skip]
const DIMENSIONS: &[&str] = &[
    "from", "to", "name", "source", "origin", "destination", "depot", "warehouse", "factory",
    "supplier", "market", "region", "zone", "city", "node", "bus", "location", "facility",
    "machine", "job", "task", "worker", "unit", "generator", "asset", "food", "slot", "step",
    "stage", "stunde", "periode", "heure", "hora", "ora", "werk", "standort",
];

/// What the evidence says of a row or a column of numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Names,
    /// They are taken as data, but have something of names.
    Doubtful,
    Data,
}

/// Whether a label says only what is numbered, as `hour`, `Site no.` and `from\to` do.
pub(super) fn names_a_dimension(label: &str) -> bool {
    label.contains('\\')
        || Words::of(label).all_or(&[Date, Calendar, Counter, Entity, Id], DIMENSIONS)
}

/// Whether most of the first few of these cells are numbers that are not whole.
pub(super) fn are_fractions<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers = cells.take(200).filter_map(cell::any_number);
    numbers.map(|value| if value.fract() == 0.0 { -1 } else { 1 }).sum::<i32>() > 0
}

/// Whole numbers, in the order of the table.
#[derive(Debug)]
pub(super) struct Numbering(Vec<f64>);

impl Numbering {
    /// `None` unless there are cells, and each is a whole number that is not negative.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let whole = |cell| cell::any_number(cell).filter(|v| v.fract() == 0.0 && *v >= 0.0);
        cells.map(whole).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()).map(Self)
    }

    /// `is_labelled` if a label says that something is numbered here, and `beside_fractions` if the
    /// table's other numbers are mostly not whole.
    pub(super) fn verdict(&self, is_labelled: bool, beside_fractions: bool) -> Verdict {
        let (length, is_long) = (self.0.len(), self.0.len() >= LONG);
        let counts = self.counts() && length >= 3;
        let is_names = match is_labelled {
            true => {
                self.counts()
                    || self.are_dates()
                    || (self.rises() && (is_long || (length >= 3 && beside_fractions)))
            }
            // pandas counts from 0.
            false => beside_fractions && counts && (is_long || self.0[0] == 0.0),
        };
        let stands_out = is_labelled || (beside_fractions && length >= 3);
        match is_names {
            true => Verdict::Names,
            false if counts || self.are_dates() => Verdict::Doubtful,
            false if stands_out && self.is_distinct() => Verdict::Doubtful,
            false => Verdict::Data,
        }
    }

    /// Whether the numbers go up by one from 0 or 1.
    pub(super) fn counts(&self) -> bool {
        self.0.len() >= 2 && self.0[0] <= 1.0 && self.steps().all(|step| step == 1.0)
    }

    /// Whether there are many numbers, and most go up by one, as hours do over several days.
    pub(super) fn mostly_counts(&self) -> bool {
        let ones = self.steps().filter(|&step| step == 1.0).count();
        self.0.len() >= LONG && 3 * ones >= 2 * self.0.len()
    }

    /// Whether each number could be a year, or a date such as 202401.
    pub(super) fn could_be_dates(&self) -> bool {
        self.0.iter().all(|&value| is_year(value) || is_packed_date(value))
    }

    pub(super) fn is_distinct(&self) -> bool {
        let mut seen = std::collections::HashSet::new();
        self.0.iter().all(|value| seen.insert(value.to_bits()))
    }

    fn are_dates(&self) -> bool {
        let is_close = self.0[0] > 1e5 || self.steps().all(|step| step <= 10.0);
        self.could_be_dates() && self.rises() && is_close
    }

    fn rises(&self) -> bool {
        self.0.len() >= 2 && self.steps().all(|step| step > 0.0)
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        self.0.windows(2).map(|two| two[1] - two[0])
    }
}
