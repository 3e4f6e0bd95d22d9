//! Columns of numbers that count, date or identify the rows, and measure nothing.

use std::ops::RangeInclusive;

use super::words::Sense::{Calendar, Counter, Date, Entity, Id};
use super::words::Words;

/// From this many rows on, an order or a regular step is not put down to chance.
const MANY: usize = 10;
const YEARS: RangeInclusive<f64> = 1800.0..=2200.0;
/// The days from 1968 to 2064, as spreadsheets number them.
const SERIAL_DAYS: RangeInclusive<f64> = 25_000.0..=60_000.0;
/// The seconds from 1985 to 2065, as Unix counts them.
const UNIX_SECONDS: RangeInclusive<f64> = 5e8..=3e9;

/// What a column of numbers is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Measures,
    /// It is taken to measure, but has something of an index.
    Doubtful,
    Counts,
    Dates,
    Identifies,
}

/// A column of numbers, in a table that has other columns.
#[derive(Debug)]
pub(super) struct Column<'a> {
    /// `None` if the table has no row of names.
    pub heading: Option<&'a str>,
    pub is_first: bool,
    pub values: &'a [f64],
}

impl Column<'_> {
    pub(super) fn role(&self) -> Role {
        let words = Words::of(self.heading.unwrap_or_default());
        let is_unnamed = self.heading.is_some_and(is_unnamed);
        if self.is_named_date(&words) || self.holds_dates() {
            Role::Dates
        } else if self.is_named_id(&words) {
            Role::Identifies
        } else if self.is_named_counter(&words, is_unnamed) || self.counts() {
            Role::Counts
        } else if self.is_first
            && (is_unnamed || (self.is_many() && self.is_whole() && self.is_ordered()))
        {
            Role::Doubtful
        } else {
            Role::Measures
        }
    }

    fn is_named_date(&self, words: &Words) -> bool {
        let is_calendar = words.any(&[Date, Calendar]) && words.all(&[Date, Calendar, Counter, Id]);
        let is_in_range = || self.within(&YEARS) || self.within(&SERIAL_DAYS);
        words.all(&[Date])
            || (is_calendar && self.is_whole())
            || (words.ends_in(Date) && !words.has(&["per", "to"]) && is_in_range())
    }

    fn is_named_id(&self, words: &Words) -> bool {
        let says_id = words.ends_in(Id) || words.starts_with("id");
        // Alone, `ID` may be Idaho among other states.
        let is_plain = self.is_first || words.len() > 1 || self.is_distinct();
        let numbers_things = words.any(&[Entity]) && words.all(&[Entity, Counter]);
        let is_numbered = words.len() > 1 && words.ends_in(Counter) && self.is_distinct();
        self.is_whole()
            && ((says_id && is_plain)
                || (numbers_things && (is_numbered || (self.is_first && self.is_in_sequence()))))
    }

    fn is_named_counter(&self, words: &Words, is_unnamed: bool) -> bool {
        let is_index = words.len() == 1 && words.has(&["index", "idx", "row", "obs", "nr"]);
        let is_shuffled = self.is_whole()
            && self.values.iter().all(|&value| value >= 0.0)
            && ((is_unnamed && (self.is_first || self.is_distinct()))
                || (is_index && self.is_first && self.is_distinct()));
        let senses = [Date, Calendar, Counter];
        let is_listed = match is_unnamed || words.all(&senses) {
            true => self.is_ordered(),
            false => words.any(&senses) && self.is_in_sequence(),
        };
        is_shuffled || (is_listed && (self.is_whole() || self.is_many()))
    }

    /// Whether the numbers mostly go up by one, with gaps or starting afresh, or are the first few
    /// whole numbers in any order.
    fn counts(&self) -> bool {
        let ones = if self.is_ordered() { 0.5 } else { 0.7 };
        let rise = if self.steps().all(|step| step < 0.0) { -1.0 } else { 1.0 };
        let length = self.values.len() as f64;
        self.is_many()
            && self.is_whole()
            && (self.steps().filter(|&step| step == rise).count() as f64 >= ones * (length - 1.0)
                || (self.within(&(0.0..=length)) && self.is_distinct()))
    }

    fn holds_dates(&self) -> bool {
        if self.values.iter().all(|&value| is_packed_date(value)) {
            // Measurements that hardly vary can all pass for the days of one month, in no order.
            let spans_months = self.steps().any(|step| step.abs() > 31.0);
            return spans_months || self.is_ordered() || !self.is_many();
        }
        let moves: Vec<f64> = self.steps().filter(|&step| step != 0.0).collect();
        let is_monotone = moves.iter().all(|&step| step > 0.0) || moves.iter().all(|&s| s < 0.0);
        let mostly = |is_usual: &dyn Fn(f64) -> bool| {
            3 * moves.iter().filter(|step| is_usual(step.abs())).count() >= 2 * moves.len()
        };
        let is_days = |days: f64| {
            days <= 1.0
                || (days.fract() == 0.0
                    && matches!(days as u32, 2..=4 | 7 | 14 | 28..=31 | 90..=92 | 365 | 366))
        };
        let is_unix = |per_second: f64| {
            let range = UNIX_SECONDS.start() * per_second..=UNIX_SECONDS.end() * per_second;
            let is_close = |step: f64| self.is_many() && step <= 32.0 * 86_400.0 * per_second;
            let is_even =
                |step: f64| step % (3600.0 * per_second) == 0.0 && step < 4e7 * per_second;
            self.within(&range) && mostly(&|step| is_even(step) || is_close(step))
        };
        let is_periodic = |years: f64| self.values.len() > 4 && mostly(&|step| step == years);
        moves.len() >= 2
            && is_monotone
            && (self.within(&YEARS) && (mostly(&|step| step <= 2.0) || is_periodic(5.0))
                || self.within(&SERIAL_DAYS) && mostly(&is_days)
                || [1.0, 1e3, 1e6, 1e9].into_iter().any(is_unix))
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        self.values.windows(2).map(|two| two[1] - two[0])
    }

    fn is_many(&self) -> bool {
        self.values.len() >= MANY
    }

    fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    fn is_ordered(&self) -> bool {
        self.steps().all(|step| step > 0.0) || self.steps().all(|step| step < 0.0)
    }

    /// Whether the numbers are in an order that chance would hardly give.
    fn is_in_sequence(&self) -> bool {
        self.is_ordered() && (self.values.len() > 6 || self.steps().all(|step| step.abs() == 1.0))
    }

    fn is_distinct(&self) -> bool {
        let mut seen = std::collections::HashSet::new();
        self.values.iter().all(|value| seen.insert(value.to_bits()))
    }

    fn within(&self, range: &RangeInclusive<f64>) -> bool {
        self.values.iter().all(|value| range.contains(value))
    }
}

/// Whether a heading is blank, or what pandas, R or readr make up for an index that has no name.
pub(super) fn is_unnamed(heading: &str) -> bool {
    matches!(heading, "" | "#" | "...1" | "level_0") || Words::of(heading).starts_with("unnamed")
}

/// Whether a number is a date written as 202401 or 20240131, perhaps with the time of day after it.
pub(super) fn is_packed_date(value: f64) -> bool {
    const PARTS: [RangeInclusive<u64>; 5] = [1..=12, 1..=31, 0..=24, 0..=59, 0..=59];
    let is_written_with = |parts: usize| {
        let digits = |after: usize| value as u64 / 100u64.pow(after as u32);
        YEARS.contains(&(digits(parts) as f64))
            && (0..parts).all(|at| PARTS[at].contains(&(digits(parts - 1 - at) % 100)))
    };
    value.fract() == 0.0 && (1..=PARTS.len()).any(is_written_with)
}

pub(super) fn is_year(value: f64) -> bool {
    value.fract() == 0.0 && YEARS.contains(&value)
}
