//! What a cell of a spreadsheet holds.

use crate::file::number::{self, Decimal};
use crate::file::text::folded;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// Nothing, or a sign that a number is lacking.
    Missing,
    Date,
    Text,
}

/// The number in a cell, with whichever decimal mark it can have.
pub(super) fn any_number(cell: &str) -> Option<f64> {
    number::parse(cell, Decimal::Point).or_else(|| number::parse(cell, Decimal::Comma))
}

pub(super) fn kind(cell: &str) -> Kind {
    #[rustfmt::skip]
    const MISSING: &[&str] = &[
        "", "-", "–", "—", "--", ".", "?", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a",
        "#nv",
    ];
    let is_error =
        || cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell.starts_with("###"));
    if any_number(cell).is_some() {
        Kind::Number
    } else if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
        || cell.parse::<f64>().is_ok()
        || is_error()
    {
        Kind::Missing
    } else if is_date(cell) {
        Kind::Date
    } else {
        Kind::Text
    }
}

/// Whether text that is no number has the look of a date or a time, in any order of its parts.
fn is_date(cell: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let runs = cell.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).count();
    let names_month = || {
        let mut words = cell.split(|c: char| !c.is_alphabetic()).filter_map(|word| word.get(..3));
        words.any(|word| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(word)))
    };
    match cell.starts_with(|c: char| c.is_ascii_digit()) {
        true => {
            runs >= 3
                || (runs == 2 && cell.contains(['-', '/', ':', 'Q', 'W', '年']))
                || names_month()
        }
        false => runs >= 2 && names_month(),
    }
}

/// Whether a label marks its row as a summary of the others.
pub(super) fn is_summary(label: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: &[&str] = &[
        "variance", "standard deviation", "total", "totals", "grand total", "subtotal", "sum",
        "mean", "average", "avg", "median", "std", "stdev", "std dev", "min", "max", "count",
        "summe", "gesamt", "mittelwert", "totale", "итого", "合计", "合計",
    ];
    label.len() < 24
        && label.starts_with(char::is_alphabetic)
        && WORDS.contains(&folded(label).trim_end_matches([':', '.']))
}

/// Whether a heading suits a column that counts or dates the observations.
pub(super) fn is_index_heading(heading: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: &[&str] = &[
        "date", "dates", "datetime", "timestamp", "time", "t", "year", "quarter", "month",
        "week", "day", "hour", "period", "index", "id", "no", "nr", "row", "obs", "observation",
        "sample", "scenario", "unnamed", "datum", "jahr", "fecha", "data", "année", "дата",
        "日期",
    ];
    let heading = folded(heading);
    heading == "#" || heading.split(|c: char| !c.is_alphabetic()).any(|word| WORDS.contains(&word))
}

/// Whether a number is a date written as 20240131.
pub(super) fn is_packed_date(value: f64) -> bool {
    let (month, day) = ((value / 100.0).floor() % 100.0, value % 100.0);
    value.fract() == 0.0
        && (1.8e7..2.2e7).contains(&value)
        && (1.0..=12.0).contains(&month)
        && (1.0..=31.0).contains(&day)
}
